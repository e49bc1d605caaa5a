"""A small gas list as a PDF, written object by object, so that a test can put anything into it."""

import io

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from benchmarks.generator.formats.fonts import REGULAR, register_fonts
from tests.lists import GAS, nets, read

SIZE = 8
PAPER = "/MediaBox [0 0 842 595]"
FONTS = "/Font << /F 5 0 R >>"
FEE = "0-1.89 MWh supplier_fee"
X, Y = 290, 480  # where the first monthly fee stands
WIDTH = stringWidth("50,00", "Helvetica", SIZE)
RECT = f"/Rect [{X - 2} {Y - 4} {X + 48} {Y + 10}]"
NETS = nets(read(GAS))
_PLAIN = str.maketrans("áčéěířšúůýž", "aceeirsuuyz")


def places(source=GAS):
    """Each text of the list with its position."""
    lines = source.splitlines()
    for at, line in enumerate(lines[:3]):
        yield line, 30, 570 - 14 * at
    for at, line in enumerate(lines[3:]):
        for column, cell in enumerate(line.split("\t")):
            yield cell, 30 + 130 * column, Y + 20 - 20 * at


def text(words, x=X, y=Y, size=SIZE):
    return f"BT /F {size} Tf {x} {y} Td ({words}) Tj ET\n"


def table(fee=None, source=GAS):
    """The list's operators, with `fee` in place of those for the first monthly fee."""
    drawn = {(x, y): text(words.translate(_PLAIN), x, y) for words, x, y in places(source)}
    return "".join((drawn if fee is None else drawn | {(X, Y): fee + "\n"}).values())


def stream(operators, entries=""):
    return f"<< {entries} /Length {len(operators)} >>\nstream\n{operators}\nendstream"


def form(operators, entries="/BBox [0 0 842 595]"):
    return stream(operators, f"/Type /XObject /Subtype /Form /Resources << {FONTS} >> {entries}")


def label(words):
    """An appearance that covers the fee and shows other words."""
    return form("1 g 0 0 50 14 re f 0 g " + text(words, 2, 4), "/BBox [0 0 50 14]")


def build(content=None, *extra, page=PAPER, tree="", catalog="", resources="", font=""):
    """The objects in `extra` are numbered from 6. Resources are inherited, as they often are."""
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        f"<< /Type /Pages /Kids [3 0 R] /Count 1 /Resources << {FONTS} {resources} >> {tree} >>",
        f"<< /Type /Page /Parent 2 0 R /Contents 4 0 R {page} >>",
        stream(table() if content is None else content),
        f"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding {font} >>",
        *extra,
    ]
    body, offsets = "%PDF-1.7\n", ""
    for number, each in enumerate(objects, 1):
        offsets += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{each}\nendobj\n"
    count = len(objects) + 1
    end = f"trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {count}\n0000000000 65535 f \n{offsets}{end}".encode("latin-1")


def annotated(annotation, *extra, content=None, page=PAPER, **options):
    """The annotation is object 6."""
    return build(content, f"<< /Type /Annot {annotation} >>", *extra, page=f"{page} /Annots [6 0 R]", **options)


def typeset(draw):
    """A PDF with an embedded font that has Czech letters, and with its streams in plain text."""
    register_fonts()
    canvas = Canvas(data := io.BytesIO(), (842, 595), invariant=1, pageCompression=0)
    canvas.setFont(REGULAR, SIZE)
    draw(canvas)
    canvas.save()
    return data.getvalue()


def outcome(data, reader="pdfium"):
    """The first monthly fee, where the list passes with all its other prices; else why it is held."""
    found = read(data, reader)
    if found.errors:
        return " ".join(finding.message for finding in found.errors)
    prices = nets(found)
    assert prices | {FEE: NETS[FEE]} == NETS
    return float(prices[FEE])
