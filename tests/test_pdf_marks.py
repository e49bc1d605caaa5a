"""PDFs: struck-out and raised figures, signs with no text, lost letters, and the early refusal."""

import re

import pytest

from ingest.errors import RefusedError
from ingest.read.formats import read_document
from ingest.read.pdf import reading, screening
from tests.lists import GAS
from tests.pdfs import PAPER, SIZE, WIDTH, X, Y, build, outcome, places, stream, table, text, typeset

READERS = ["pdfium", "pdfplumber", "camelot"]
END = X + WIDTH
STRIKE = f"0.5 w {X} {Y + 2.5} m {END} {Y + 2.5} l S "
RULES = "".join(f"0.4 w 25 {y - 6} m 800 {y - 6} l S " for y in range(Y - 120, Y + 41, 20))


def cells(data, reader="pdfium"):
    return [cell.text for line in read_document(data, reader).lines for cell in line.cells]


@pytest.mark.parametrize(
    "drawing",
    [
        STRIKE,
        f"{X} {Y + 2.2} {WIDTH} 0.6 re f",
        f"1 0 0 RG 1.5 w {X - 3} {Y + 3} m {END + 3} {Y + 3} l S",
        f"0.5 w {X} {Y - 1} m {END} {Y + 7} l S",
        f"0.5 w {X} {Y - 1} m {END} {Y + 7} l {X} {Y + 7} m {END} {Y - 1} l S",
        f"q 0.96 0.28 -0.28 0.96 {X} {Y} cm 0 0 {WIDTH} 0.8 re f Q",
        f"0.5 w {X} {Y} m {X + 5} {Y + 5} {X + 12} {Y + 1} {END} {Y + 5} c S",
        f"{X} {Y + 2.2} {WIDTH} 0.6 re 30 100 200 0.6 re f",
        f"q {WIDTH} 0 0 0.6 {X} {Y + 2.2} cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 00> EI Q",
        RULES + f"0.4 w 25 {Y + 2.5} m 800 {Y + 2.5} l S",
    ],
)
@pytest.mark.parametrize("page", [PAPER, f"{PAPER} /Rotate 90"])
def test_a_struck_out_price_holds_the_list(drawing, page):
    assert re.search('"50,00".* is struck out', outcome(build(table() + drawing, page=page)))


@pytest.mark.parametrize("matrix", ["0 1 -1 0 842 0", "-1 0 0 -1 842 842", "0 -1 1 0 0 842"])
def test_a_strike_in_a_sideways_table(matrix):
    assert "struck out" in outcome(build(f"{matrix} cm {table()} {STRIKE}", page="/MediaBox [0 0 842 842]"))


@pytest.mark.parametrize(
    "drawing",
    [
        f"0.5 w {X} {Y - 1} m {END} {Y - 1} l S",  # an underline
        RULES,
        f"1 G {STRIKE} 0 G",  # white on white
        f"0.7 g {X - 9} {Y + 2.5} 60 9 re f 0 g",  # the edge of a shaded area
        f"0.8 G 12 w {X - 9} {Y + 2.5} m {X + 50} {Y + 2.5} l S",  # shading by a thick line
        f"{STRIKE} 1 g {X - 5} {Y - 5} 50 15 re f 0 g",  # painted over
        "0.95 G 1 w 0 190 m 400 590 l S",  # a faint ornament
    ],
)
def test_other_lines_strike_nothing_out(drawing):
    assert outcome(build(f"{drawing} {table()}")) == 50


def test_a_rule_drawn_on_through_a_merged_cell_strikes_nothing_out():
    document = read_document(build(RULES + table(text("50,00", X, Y - 8.5))))
    assert (document.unread, any(cell.text == "50,00" for line in document.lines for cell in line.cells)) == ([], True)


@pytest.mark.parametrize("reader", READERS)
def test_a_new_price_beside_the_struck_one_counts(reader):
    assert outcome(build(table(text("50,00 39,00")) + STRIKE), reader) == 39


@pytest.mark.parametrize("reader", READERS[:2])
@pytest.mark.parametrize("cell", ["50,00", r"50,00 \(60,50\)", "50,00 / 60,50"])
def test_no_reader_bills_what_is_left_of_a_struck_price(cell, reader):
    assert "struck out" in outcome(build(table(text(cell)) + STRIKE), reader)


def raised(figure, mark, size=5, rise=3):
    return f"BT /F {SIZE} Tf {X} {Y} Td ({figure}) Tj /F {size} Tf {rise} Ts ({mark}) Tj 0 Ts ET "


@pytest.mark.parametrize(
    ("fee", "expected"),
    [
        (raised("89", "1"), 89),
        (raised("89", r"12\)"), 89),
        (raised("89", "1,2"), 89),
        (raised("89", "*"), 89),
        (raised("89", "1", size=SIZE), 89),
        (raised("89,50", "12"), 89.5),
        (raised("89", "90"), 89.9),
        (raised("89,", "90"), 89.9),
        (raised("89", ",90"), 89.9),
        (raised("89", "90", rise=0), 89.9),
        (text("1", X - 2.8, Y + 1.2, 5) + text("89"), 89),
    ],
)
@pytest.mark.parametrize("reader", READERS[:2])
def test_raised_figures(fee, expected, reader):
    assert outcome(build(table(fee)), reader) == expected


def test_camelot_does_not_join_a_mark_to_its_figure():
    assert outcome(build(RULES + table(raised("89", "1"))), "camelot") == 89


@pytest.mark.parametrize("fee", [raised("89", "12") + text(r"12\) Jen pro nove smlouvy", 30, 200), raised("89", "905")])
def test_raised_digits_that_may_be_either_hold_the_list(fee):
    assert "hellers or a footnote mark" in outcome(build(table(fee)))


def remapped(fee, pairs):
    cmap = f"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfchar {pairs} endbfchar"
    return build(table(fee), stream(f"begincmap {cmap} endcmap"), font="/ToUnicode 6 0 R")


@pytest.mark.parametrize("reader", READERS[:2])
@pytest.mark.parametrize("code", ["0000", "0003", "0020", "00AD", "200B", "E000", "FFFD"])
def test_a_minus_with_no_text(code, reader):
    found = cells(remapped(text("\x9650,00"), f"<96> <{code}>"), reader)
    assert "-50,00" in found


@pytest.mark.parametrize("shape", [f"{X - 4} {Y + 2.2} 3 0.6 re f", f"0.5 w {X - 5} {Y + 2.5} m {X - 1} {Y + 2.5} l S"])
def test_a_minus_that_is_drawn(shape):
    assert "-50,00" in cells(build(table() + shape))


def test_dots_that_lead_to_a_price_are_no_sign():
    dashes = "".join(f"{X - 4 * at} {Y + 2.2} 2.4 0.5 re f " for at in range(1, 9))
    assert outcome(build(table() + dashes)) == 50


@pytest.mark.parametrize(
    "data",
    [
        remapped(text("\xb950,00"), "<B9> <0000>"),
        remapped(text("5\xb10,00"), "<B1> <E000>"),
        build(table() + f"{X - 2} {Y} 1 5.7 re f"),  # a 1, drawn
        build(table(text("50") + text("00", X + 11) + f"{X + 9.5} {Y - 1} 1 2 re f")),  # a comma, drawn
    ],
    ids=["before", "within", "digit", "comma"],
)
def test_another_sign_with_no_text_holds_the_list(data):
    assert "no readable text" in outcome(data)


@pytest.mark.parametrize("reader", READERS[:2])
@pytest.mark.parametrize("actual", ["(99,00)", "()", "( )", "<feff00390039>"])
def test_glyphs_count_and_not_their_actual_text(actual, reader):
    assert outcome(build(table(f"/Span << /ActualText {actual} >> BDC {text('50,00')} EMC")), reader) == 50


def test_actual_text_names_glyphs_that_have_no_text():
    marked = "/Span << /ActualText (51,00) >> BDC " + text("5\xb9,00") + " EMC"
    assert outcome(remapped(marked, "<B9> <E000>")) == 51


def test_digits_shared_with_a_hidden_price_are_kept():
    assert outcome(build(table(f"1 g {text('59,00')} 0 g {text('50,00')}"))) == 50


def test_a_partly_covered_figure_holds_the_list():
    assert "only a part" in outcome(build(table(text("150,00")) + f"1 g {X - 2} {Y - 2} 6.4 10 re f"))


@pytest.mark.parametrize(("words", "held"), [("VZOR 2024", False), ("Sleva 20,00 Kc", True)])
def test_a_slanted_amount_is_not_dropped_unnoticed(words, held):
    found = outcome(build(table() + f"0.8 0.6 -0.6 0.8 300 100 cm {text(words, 0, 0, 20)}"))
    assert "at a slant" in found if held else found == 50


def with_letters_as(replace):
    """The list in a font that draws Czech letters and maps them to something else."""
    data = typeset(lambda canvas: [canvas.drawString(x, y, words) for words, x, y in places()])
    for letter in "čěř":
        data = data.replace(b"<%04X>" % ord(letter), b"<%04X>" % replace(letter))
    return data


@pytest.mark.parametrize("reader", READERS)
def test_czech_letters_mapped_as_latin_1(reader):
    assert "Stálý plat Kč/měsíc" in cells(with_letters_as(lambda letter: letter.encode("cp1250")[0]), reader)


def test_czech_letters_mapped_to_nothing_are_named_and_the_figures_stay_text(ocr):
    document = read_document(with_letters_as({"č": 0, "ě": 0x20, "ř": 0x3F}.get))
    assert "Stálý plat Kč/měsíc" in [cell.text for line in document.lines for cell in line.cells]
    assert (document.scanned, document.unread) == ([], [])


def pages(*kinds):
    def draw(canvas):
        for kind in kinds:
            rows = [(f"{kind} {at},25 {at}1,50 {at}2,75", 30, 570 - 12 * at) for at in range(40)]
            for words, x, y in places() if kind is GAS else rows:
                canvas.drawString(x, y, words)
            font = canvas._fontname
            canvas.showPage()
            canvas.setFont(font, SIZE)

    return typeset(draw)


@pytest.mark.parametrize("row", ["Strompreis EUR/MWh", "Cena plynu EUR/kWh", "Výpis z účtu, celkem Kč"])
def test_figures_that_are_no_czech_list_are_refused_before_any_layout(row, monkeypatch):
    monkeypatch.setattr(reading, "arrange", None)
    with pytest.raises(RefusedError, match="not an energy price list"):
        read_document(pages(*[row] * 8))


def test_a_long_foreign_document_is_refused_from_a_sample(monkeypatch):
    looked, readable_text = [], screening._readable_text
    monkeypatch.setattr(screening, "_readable_text", lambda pdf, at: looked.append(at) or readable_text(pdf, at))
    with pytest.raises(RefusedError, match="not an energy price list"):
        read_document(pages(*["Revenue by quarter"] * 30))
    assert len(looked) == screening.SAMPLE


def test_a_list_among_pages_of_terms_is_read():
    terms = "Článek smlouvy, který platí"
    assert "Stálý plat Kč/měsíc" in cells(pages(terms, terms, GAS, *[terms] * 9))
