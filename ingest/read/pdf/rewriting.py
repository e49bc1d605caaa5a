"""A PDF rewritten so that its pages draw all that a viewer shows, and every reader finds the same on them.

Annotations and form fields become page content, UserUnit is applied, and layers are stated in the one way in which
PDFium and ISO 32000 agree. PDFium's own flattening draws hidden annotations, and loses what a page inherits.
"""

import io
import logging
from typing import Any

from pypdf import PageObject, PdfWriter
from pypdf.errors import PyPdfError
from pypdf.generic import ArrayObject, DictionaryObject, NameObject

from cenik_schemas.messages import Message
from ingest.errors import RefusedError
from ingest.read.pdf.annotations import draw_annotations
from ingest.read.pdf.files import Notes
from ingest.read.pdf.syntax import Sheet, entry, make_form, numbers, rectangle, to_pdf

_DAMAGE = (
    PyPdfError,
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it logs each fault that it mends


def rewrite(data: bytes) -> tuple[bytes, dict[int, Notes]]:
    """The new file, and notes for each page that has changed."""
    try:
        writer = PdfWriter(io.BytesIO(data), incremental=True)
        _settle_layers(writer)
        notes = {number: _rewrite_page(writer, page, number) for number, page in enumerate(writer.pages, 1)}
        writer.write(rewritten := io.BytesIO())
    except _DAMAGE as error:
        raise RefusedError(Message("the PDF is damaged: {cause}", cause=str(error)[:200])) from error
    return rewritten.getvalue(), {number: each for number, each in notes.items() if each}


def _rewrite_page(writer: PdfWriter, page: PageObject, number: int) -> Notes | None:
    unit = entry(page, "/UserUnit")
    sheet = Sheet(writer, number, float(unit) if isinstance(unit, int | float) and unit > 0 else 1.0)
    notes = draw_annotations(page, sheet)
    page.pop("/Annots", None)
    if not sheet.operators and sheet.unit == 1:
        return notes if notes.doubts or notes.fields else None
    paper = rectangle(entry(page, "/MediaBox")) or (0, 0, 612, 792)
    contents = page.get_contents()
    # As a form, the old content keeps its resources, its patterns and any graphics state that it leaves open.
    old = make_form(b"" if contents is None else contents.get_data(), paper, entry(page, "/Resources"))
    scale = numbers(sheet.unit, 0, 0, sheet.unit, 0, 0)
    operators = [f"{scale} cm {sheet.name('/XObject', old)} Do", *sheet.operators]
    page[NameObject("/Contents")] = sheet.stream("\n".join(operators))
    page[NameObject("/Resources")] = to_pdf(sheet.resources)
    for key in ("/MediaBox", "/CropBox"):
        page[NameObject(key)] = to_pdf([side * sheet.unit for side in rectangle(entry(page, key)) or paper])
    page.pop("/UserUnit", None)
    return notes


def _settle_layers(writer: PdfWriter) -> None:
    """Only the default configuration says which layers are on, and a layer's usage counts only where that asks."""
    properties = entry(writer.root_object, "/OCProperties")
    if not isinstance(properties, DictionaryObject):
        return
    properties.pop("/Configs", None)
    automatic = [each.get_object() for each in entry(properties, "/D", "/AS") or []]
    on_view = [group for each in automatic if entry(each, "/Event") == "/View" for group in entry(each, "/OCGs") or []]
    for group in entry(properties, "/OCGs") or []:
        if group not in on_view and isinstance(group.get_object(), DictionaryObject):
            group.get_object().pop("/Usage", None)
    for membership in _memberships(writer.root_object):
        if isinstance(entry(membership, "/OCGs"), DictionaryObject):  # PDFium ignores the policy for a single group
            membership[NameObject("/OCGs")] = ArrayObject([membership.raw_get("/OCGs")])


def _memberships(root: DictionaryObject) -> list[DictionaryObject]:
    found: list[DictionaryObject] = []
    seen: set[int] = set()
    waiting: list[Any] = [entry(root, "/Pages")]
    while waiting:
        item = waiting.pop().get_object()
        if isinstance(item, dict | list) and id(item) not in seen:
            seen.add(id(item))
            waiting += item.values() if isinstance(item, dict) else item
            if isinstance(item, DictionaryObject) and entry(item, "/Type") == "/OCMD":
                found.append(item)
    return found
