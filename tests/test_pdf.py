"""PDFs: what a reader of the page cannot see, scans, and the second readings."""

import io
from dataclasses import replace

import pypdfium2
import pytest
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.pdfgen.canvas import Canvas

import ingest
from benchmarks.generator.formats.fonts import REGULAR, register_fonts
from benchmarks.other_documents import KINDS, figures_pdf
from ingest.errors import RefusedError
from ingest.model import Finding
from ingest.pipeline.readings import Reading, prefer
from ingest.pipeline.workers import Pool
from tests.lists import POWER, POWER_HEAD, POWER_NET, SAMPLES, changed, codes, nets, power_rows, read, warnings

NETS = nets(read(POWER))
OLD_PRICE = (400, 700, "2500,00 (3025,00)")  # where the first price stands


def pdf(before=None, after=None, gross=True, **options):
    register_fonts()
    data = io.BytesIO()
    canvas = Canvas(data, invariant=1, **options)
    canvas.setFont(REGULAR, 10)
    if before:
        canvas.saveState()
        before(canvas)
        canvas.restoreState()
    for at, line in enumerate(POWER_HEAD.splitlines()):
        canvas.drawString(40, 790 - 14 * at, line)
    for at, (label, *cells) in enumerate(power_rows(gross)):
        canvas.drawString(40, 718 - 18 * at, label)
        for column, cell in enumerate(cells):
            canvas.drawRightString(400 + 130 * column, 718 - 18 * at, cell)
    if after:
        after(canvas)
    canvas.save()
    return data.getvalue()


def in_white(canvas):
    canvas.setFillGray(1)
    canvas.drawRightString(*OLD_PRICE)


def transparent(canvas):
    canvas.setFillAlpha(0)
    canvas.drawRightString(*OLD_PRICE)


def unpainted(canvas):
    canvas.drawRightString(*OLD_PRICE, mode=3)


def covered(canvas):
    canvas.drawRightString(*OLD_PRICE)
    canvas.setFillGray(0.9)
    canvas.rect(300, 695, 105, 16, stroke=0, fill=1)


def struck_twice(canvas):
    canvas.drawRightString(400.3, 700, "3000,00 (3630,00)")


@pytest.mark.parametrize("reader", ["pdfium", "pdfplumber"])
@pytest.mark.parametrize("trick", [in_white, transparent, unpainted, covered, struck_twice])
def test_only_what_is_seen_is_a_price(trick, reader):
    found = read(pdf(trick), reader)
    assert (found.status, nets(found)) == ("ok", NETS)


def test_two_visible_prices_in_one_place_hold_the_list(put):
    path = put("both.pdf", pdf(after=lambda canvas: canvas.drawRightString(*OLD_PRICE)))
    assert ingest.check(path).lists[0].status == "held"


@pytest.mark.parametrize("turn", [90, 180, 270])
def test_a_turned_page(turn):
    document = pypdfium2.PdfDocument(pdf())
    document[0].set_rotation(turn)
    document.save(data := io.BytesIO())
    assert nets(read(data.getvalue())) == NETS


def test_a_password_refuses_and_copy_protection_does_not():
    with pytest.raises(RefusedError, match="password"):
        read(pdf(encrypt=StandardEncryption("secret")))
    assert nets(read(pdf(encrypt=StandardEncryption("", "owner", canCopy=0)), "camelot")) == NETS


def scan(gross=True):
    picture = pypdfium2.PdfDocument(pdf(gross=gross))[0].render(scale=250 / 72).to_pil().convert("L")
    picture.rotate(0.6, 3, fillcolor=255).save(data := io.BytesIO(), "PDF", resolution=250, quality=90)
    return data.getvalue()


def test_a_scan_is_published_only_when_every_price_is_confirmed(ocr, put):
    confirmed, bare = ingest.check([put("gross.pdf", scan()), put("net.pdf", scan(gross=False))]).lists
    assert (confirmed.status, nets(confirmed), "ocr" in warnings(confirmed)) == ("ok", NETS, True)
    assert "ambiguous" in codes(bare)


def test_without_tesseract_the_refusal_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(RefusedError, match="tesseract-ocr-ces"):
        read(scan())


def test_camelot_confirms_a_misprint():
    (error,) = ingest.check(SAMPLES / "misprint.pdf").lists[0].errors
    assert (str(error.price), error.to_dict()["suggestion"]) == ("D02d breaker 3x25", {"gross": "262.57"})
    assert "camelot reads the same figure" in error.message


def test_camelot_points_out_a_misreading():
    held = read((SAMPLES / "misprint.pdf").read_bytes())
    seen = held.errors[0].spot._replace(text="217,00 (262,57)")
    chosen = prefer(Reading("pdfium", [held]), Reading("camelot", [held], seen=[seen]))
    assert "may be a misreading" in chosen.lists[0].errors[0].message


@pytest.mark.parametrize(
    ("first", "second", "wins"),
    [
        (changed(POWER, "Systémové služby (Kč/MWh)\t200,00 (242,00)\t200,00 (242,00)\n", ""), POWER, True),
        (changed(POWER, "3630,00", "3639,00"), POWER_NET, False),  # it has lost the gross prices
        (POWER + "Zelená energie (Kč/MWh)\t50,00\t50,00\n", POWER, False),  # it has lost a row
        (POWER + "Ceník platí od 1. 2. 2024.\n", POWER, False),  # it has lost a date
    ],
)
def test_a_second_reading_wins_only_if_it_has_lost_nothing(first, second, wins):
    chosen = prefer(Reading("pdfium", [read(first)]), Reading("pdfplumber", [read(second)]))
    assert (chosen.lists[0].status == "ok") is wins


def test_a_second_reading_that_is_held_never_wins():
    first = read(changed(POWER, "3630,00", "3639,00"))
    second = replace(read(POWER), findings=(Finding("ambiguous", "doubt"),))
    assert prefer(Reading("pdfium", [first]), Reading("pdfplumber", [second])).lists == [first]


@pytest.mark.parametrize("kind", KINDS)
def test_figures_under_no_rate_or_band_are_refused_without_a_second_reading(kind, put, monkeypatch):
    readers, submit = [], Pool.submit
    monkeypatch.setattr(Pool, "submit", lambda pool, *task: readers.append(task[2]) or submit(pool, *task))
    (result,) = ingest.check(put("other.pdf", figures_pdf(kind, 1))).files
    assert ("not an energy price list" in result.refused, readers) == (True, ["pdfium"])
