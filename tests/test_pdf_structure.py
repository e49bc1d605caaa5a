"""PDFs: page boxes, annotations, form fields and layers count as a viewer shows them."""

import pytest

from ingest.errors import RefusedError
from ingest.read.formats import read_document
from ingest.read.pdf import rewriting
from tests.pdfs import PAPER, RECT, X, Y, annotated, build, form, label, outcome, table, text

READERS = ["pdfium", "pdfplumber", "camelot"]
STAMP = f"/Subtype /Stamp {RECT} /AP << /N 7 0 R >>"
FIELD = f"/Subtype /Widget /FT /Tx /T (fee) /DA (/F 8 Tf 0 g) {RECT}"


@pytest.mark.parametrize("annotation", [f"/Subtype /Link {RECT}", STAMP])
@pytest.mark.parametrize(
    "inherited", [PAPER, f"{PAPER} /Rotate 90", "/MediaBox [-50 -50 2000 900] /CropBox [10 10 842 595] /Rotate 270"]
)
def test_an_annotation_leaves_what_a_page_inherits(annotation, inherited):
    content = table() + text("Platnost do 30. 6. 2024", 900, 300)  # off the paper
    data = annotated(annotation, label("50,00"), content=content, page="", tree=inherited)
    assert outcome(data) == 50
    assert not any("30. 6." in cell.text for line in read_document(data).lines for cell in line.cells)


@pytest.mark.parametrize("reader", READERS)
def test_every_reader_keeps_to_an_inherited_box(reader):
    content = table() + text("99,00", 1000, Y)
    assert outcome(build(content, page="", tree="/MediaBox [-50 -50 2000 900] /CropBox [9 9 842 595]"), reader) == 50


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("unit", [10, 0.25])
def test_user_unit(unit, reader):
    content = f"{1 / unit} 0 0 {1 / unit} 0 0 cm " + table()
    assert outcome(build(content, page=f"/MediaBox [0 0 {842 / unit} {595 / unit}] /UserUnit {unit}"), reader) == 50


@pytest.mark.parametrize(("flags", "fee"), [(0, 99), (4, 99), (1, 99), (2, 50), (6, 50), (32, 50), (36, 50)])
@pytest.mark.parametrize("kind", ["Stamp", "FreeText", "Watermark"])
def test_flags_say_whether_an_annotation_is_shown(kind, flags, fee):
    assert outcome(annotated(f"/Subtype /{kind} {RECT} /AP << /N 7 0 R >> /F {flags}", label("99,00"))) == fee


@pytest.mark.parametrize("reader", READERS)
def test_every_reader_sees_a_stamp_and_not_what_it_covers(reader):
    assert outcome(annotated(STAMP, label("99,00")), reader) == 99


@pytest.mark.parametrize(
    ("annotation", "fee"),
    [
        ("/Subtype /Popup /AP << /N 7 0 R >>", 50),
        ("/Subtype /Text /Contents (99,00)", 50),
        ("/Subtype /Stamp /Contents (99,00)", 50),
        ("/Subtype /Highlight /Contents (99,00)", 50),
        ("/Subtype /Underline", 50),
        ("/Subtype /Square /C [1 0 0]", 50),
        ("/Subtype /StrikeOut /F 2", 50),
        ("/Subtype /Unheard /F 1 /AP << /N 7 0 R >>", 50),
        ("/Subtype /Stamp /AP << /D 7 0 R >>", 50),
        ("/Subtype /Stamp /AP << /N << /On 7 0 R >> >> /AS /Off", 50),
        ("/Subtype /Stamp /AP << /N << /On 7 0 R >> >> /AS /On", 99),
        ("/Subtype /FreeText /Contents (99,00) /DA (/F 8 Tf) /C [1 1 1]", 99),
    ],
)
def test_kinds_of_annotation(annotation, fee):
    assert outcome(annotated(f"{annotation} {RECT}", label("99,00"))) == fee


@pytest.mark.parametrize(
    ("annotation", "reason"),
    [
        ("/Subtype /StrikeOut", "struck out"),
        (f"/Subtype /StrikeOut /QuadPoints [{X} {Y + 7} {X + 21} {Y + 7} {X} {Y - 2} {X + 21} {Y - 2}]", "struck out"),
        ("/Subtype /Redact", "struck out"),
        (f"/Subtype /Line /L [{X} {Y} {X + 21} {Y + 6}]", "struck out"),
        (f"/Subtype /Ink /InkList [[{X} {Y} {X + 7} {Y + 6} {X + 14} {Y} {X + 21} {Y + 6}]]", "struck out"),
        ("/Subtype /Popup /Open true /Contents (od ledna 99,00)", "open note"),
    ],
)
def test_annotations_that_put_a_price_in_doubt(annotation, reason):
    assert reason in outcome(annotated(f"{annotation} {RECT}"))


def test_a_note_without_appearance_keeps_its_czech_letters():
    words = "Příliš vysoký účet"
    note = f"/Subtype /FreeText /Rect [30 100 300 130] /Contents <feff{words.encode('utf-16-be').hex()}>"
    assert read_document(annotated(note)).lines[-1].cells[0].text == words


@pytest.mark.parametrize(
    ("field", "renew", "expected"),
    [
        ("/V (99,00) /AP << /N 7 0 R >>", False, 99),
        ("/V (99) /AP << /N 7 0 R >>", False, 99),
        ("/V (70,00) /AP << /N 7 0 R >>", True, 70),
        ("/V (70,00)", False, 70),
        ("/Parent << /V (70,00) >>", True, 70),
        ("/FT /Ch /V (b) /Opt [[(a) (60,00)] [(b) (70,00)]]", True, 70),
    ],
)
def test_a_form_field(field, renew, expected):
    catalog = f"/AcroForm << /Fields [6 0 R] /NeedAppearances {str(renew).lower()} >>"
    assert outcome(annotated(f"{FIELD} {field}", label("99,00"), content=table(""), catalog=catalog)) == expected


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("value", ["70,00", "-99,00", ""])
def test_a_field_that_shows_another_value_holds_the_list(value, reader):
    data = annotated(f"{FIELD} /V ({value}) /AP << /N 7 0 R >>", label("99,00"), content=table(""))
    assert f'shows "99,00" but holds "{value}"' in outcome(data, reader)


ON, OFF = "8 0 R", "9 0 R"
LAYERS = [
    (ON, True),
    (OFF, False),
    (f"<< /Type /OCMD /OCGs [{ON} {OFF}] >>", True),
    (f"<< /Type /OCMD /OCGs [{ON} {OFF}] /P /AllOn >>", False),
    (f"<< /Type /OCMD /OCGs {ON} /P /AllOff >>", False),
    (f"<< /Type /OCMD /OCGs {OFF} /P /AnyOff >>", True),
    (f"<< /Type /OCMD /VE [/And {ON} [/Not {OFF}]] >>", True),
    (f"<< /Type /OCMD /VE [/Not {ON}] >>", False),
]


def layered(place, layer, config=f"/D << /OFF [{OFF}] >>", usage=""):
    cover = f"1 g {X - 2} {Y - 4} 50 14 re f 0 g " + text("99,00")
    groups = f"<< /Type /OCG /Name (new) {usage} >>", "<< /Type /OCG /Name (old) >>"
    options = {"catalog": f"/OCProperties << /OCGs [{ON} {OFF}] {config} >>"}
    if place == "annotation":
        return annotated(f"{STAMP} /OC {layer}", label("99,00"), *groups, **options)
    content = table() + ("/X Do" if place == "form" else f"/OC /L BDC {cover} EMC")
    resources = f"/XObject << /X 7 0 R >> /Properties << /L {layer} >>"
    return build(
        content, "null", form(cover, f"/BBox [0 0 842 595] /OC {layer}"), *groups, resources=resources, **options
    )


@pytest.mark.parametrize(("layer", "shown"), LAYERS)
@pytest.mark.parametrize("place", ["content", "form", "annotation"])
def test_optional_content(place, layer, shown):
    assert outcome(layered(place, layer)) == (99 if shown else 50)


@pytest.mark.parametrize("reader", READERS[1:])
@pytest.mark.parametrize("place", ["content", "form", "annotation"])
def test_second_readers_leave_a_hidden_layer_out(place, reader):
    assert outcome(layered(place, OFF), reader) == 50


@pytest.mark.parametrize(
    ("config", "fee"),
    [
        ("/D << /BaseState /OFF >>", 50),
        ("/D << >> /Configs [<< /Intent /View /BaseState /OFF >>]", 99),
        (f"/D << /AS [<< /Event /View /Category [/View] /OCGs [{ON}] >>] >>", 50),
    ],
)
def test_the_default_configuration_decides(config, fee):
    assert outcome(layered("content", ON, config, "/Usage << /View << /ViewState /OFF >> >>")) == fee


def test_a_figure_that_rewriting_loses_holds_the_list(monkeypatch):
    make_form = rewriting.make_form
    monkeypatch.setattr(rewriting, "make_form", lambda data, *rest: make_form(data.replace(b"(60,00)", b"(6)"), *rest))
    assert '"60,00" was lost' in outcome(annotated(STAMP, label("99,00")))


def test_a_damaged_annotation_is_a_clear_refusal():
    with pytest.raises(RefusedError, match="damaged"):
        read_document(annotated("/Subtype /Ink /Rect [0 0 9 9] /InkList 5"))
