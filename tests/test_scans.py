"""Scans of our own lists: what is read, what is read again, and what is held."""

import io

import pypdfium2
from PIL import ImageDraw

import ingest
from tests.lists import SAMPLES, nets, read
from tests.test_pdf import pdf, scan

SCALE = 300 / 72


def blotted(name, *figures):
    """A scan of a sample, with ink over a digit of some figures."""
    page = pypdfium2.PdfDocument(SAMPLES / name)[0]
    text, picture = page.get_textpage(), page.render(scale=SCALE).to_pil().convert("L")
    for figure in figures:
        left, bottom, right, top = text.get_charbox(text.search(figure).get_next()[0] + 2)
        box = left - 1, page.get_height() - top, right + 1, page.get_height() - bottom
        ImageDraw.Draw(picture).ellipse([SCALE * each for each in box], fill=40)
    picture.save(data := io.BytesIO(), "PNG", dpi=(300, 300))
    return data.getvalue()


def test_a_garbled_regulated_figure_comes_from_the_book(ocr, put):
    (found,) = ingest.check(put("scan.png", blotted("electricity.pdf", "1 202,06"))).lists
    assert (found.errors, nets(found)) == ([], nets(read((SAMPLES / "electricity.pdf").read_bytes())))
    assert "D26d distribution VT" in [str(price.key) for price in found.prices if price.origin == "book"]


def test_a_garbled_price_of_the_suppliers_is_never_made_up(ocr, put):
    (found,) = ingest.check(put("scan.png", blotted("electricity.pdf", "2 810,00", "3 400,10"))).lists
    assert "D35d energy VT" in {str(key) for error in found.errors for key in error.keys}


def test_a_clear_misprint_is_not_read_away(ocr, put):
    (found,) = ingest.check(put("scan.png", blotted("misprint.pdf"))).lists
    assert [(each.code, str(each.price)) for each in found.errors] == [("vat_mismatch", "D02d breaker 3x25")]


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
