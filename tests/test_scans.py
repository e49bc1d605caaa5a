"""Scans of our own lists: what is read, what is read again, and what is held."""

import io

import pypdfium2

import ingest
from tests.test_pdf import pdf, scan


def test_without_tesseract_another_try_is_due(put, monkeypatch):
    mixed = pypdfium2.PdfDocument(pdf())
    mixed.import_pages(pypdfium2.PdfDocument(scan()))
    mixed.save(both := io.BytesIO())
    mixed[0].render().to_pil().save(picture := io.BytesIO(), "PNG")
    paths = [put("scan.pdf", scan()), put("page.png", picture.getvalue()), put("mixed.pdf", both.getvalue())]
    monkeypatch.setenv("PATH", "")
    *refused, held = ingest.check(paths).files
    assert [(each.passing, "tesseract-ocr-ces" in each.refused) for each in refused] == [(True, True)] * 2
    assert (held.passing, held.lists[0].status) == (True, "held")
