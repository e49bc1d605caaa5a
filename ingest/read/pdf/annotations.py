"""Annotations and form fields, drawn as a viewer draws them on the screen (ISO 32000-1, 12.5 and 12.7)."""

import re
from typing import Any

from pypdf import PageObject
from pypdf.generic import DictionaryObject, NameObject, StreamObject

from cenik_schemas.messages import Message
from ingest.read.pdf import appearances
from ingest.read.pdf.files import Field, Notes
from ingest.read.pdf.syntax import Rectangle, Sheet, entry, number_list, numbers, rectangle, to_pdf
from ingest.text import shorten

INVISIBLE, HIDDEN, NO_VIEW = 1, 2, 32  # an annotation's flags
PASSWORD = 1 << 13  # a field's flag
FIELD_DEPTH = 32

# Icons, and marks that stress a text, say nothing themselves.
_SILENT = {"/Text", "/FileAttachment", "/Sound", "/Highlight", "/Underline", "/Squiggly"}
_CANCELLING = {"/StrikeOut", "/Redact"}
_STANDARD = {"/Link", "/FreeText", "/Stamp", "/Widget", "/Watermark", "/Caret", *appearances.SHAPES, *_CANCELLING}


def draw_annotations(page: PageObject, sheet: Sheet) -> Notes:
    notes = Notes()
    annotations = entry(page, "/Annots")
    for reference in annotations if isinstance(annotations, list) else []:
        annotation = reference.get_object()
        box = rectangle(entry(annotation, "/Rect"))
        if box is None or not _is_shown(annotation):
            continue
        if entry(annotation, "/Subtype") == "/Popup":
            notes.doubts += _open_note(annotation, sheet.number)
        elif operators := _operators(annotation, box, sheet, notes):
            layer = entry(annotation, "/OC")
            if isinstance(layer, DictionaryObject):
                operators = f"/OC {sheet.name('/Properties', layer)} BDC {operators} EMC"
            sheet.operators.append(f"q {operators} Q")
    return notes


def _is_shown(annotation: DictionaryObject) -> bool:
    """The Invisible flag hides only the types that the standard does not know."""
    kind, flags = str(entry(annotation, "/Subtype")), int(entry(annotation, "/F") or 0)
    hiding = HIDDEN | NO_VIEW | (0 if kind in _STANDARD else INVISIBLE)
    return kind not in _SILENT and not flags & hiding and entry(annotation, "/CA") != 0


def _open_note(popup: DictionaryObject, page: int) -> list[Message]:
    """Only some viewers show a note that was left open."""
    text = _text(entry(popup, "/Parent", "/Contents") or entry(popup, "/Contents"))
    if not (_is_true(entry(popup, "/Open")) and re.search(r"\d", text)):
        return []
    return [Message('page {page} has an open note that says "{text}"', page=page, text=shorten(text))]


def _operators(annotation: DictionaryObject, box: Rectangle, sheet: Sheet, notes: Notes) -> str:
    kind, look = str(entry(annotation, "/Subtype")), _appearance(annotation)
    if kind in _CANCELLING:
        return appearances.strike(annotation, box)
    if kind == "/Widget":
        look = _field_appearance(annotation, look, box, sheet, notes)
    elif look is None and kind == "/FreeText":
        text = _text(entry(annotation, "/Contents")) or re.sub("<[^>]*>", " ", _text(entry(annotation, "/RC")))
        style = appearances.Style(_text(entry(annotation, "/DA")), entry(annotation, "/Q"), entry(annotation, "/C"))
        look = appearances.text_box(text, box, style, int(entry(annotation, "/Rotate") or 0), wrapped=True)
    return appearances.shape(annotation, kind, box) if look is None else _placed(look, box, sheet)


def _appearance(annotation: DictionaryObject) -> StreamObject | None:
    """The normal appearance; of several, the one for the annotation's state."""
    look = entry(annotation, "/AP", "/N")
    if not isinstance(look, StreamObject):
        look = entry(look, str(entry(annotation, "/AS")))
    return look if isinstance(look, StreamObject) else None


def _field_appearance(
    widget: DictionaryObject, look: StreamObject | None, box: Rectangle, sheet: Sheet, notes: Notes
) -> StreamObject | None:
    """The stored picture of a field, or a new one from its value where there is none or the form asks for that."""
    form = entry(sheet.writer.root_object, "/AcroForm")
    if look is not None and "/Resources" not in look and entry(form, "/DR"):
        look[NameObject("/Resources")] = to_pdf(entry(form, "/DR"))
    value = _value(widget)
    if value is None:
        return look
    formatted = _inherited(widget, "/AA", "/F") is not None  # by a script, which is not run here
    if look is not None and (formatted or not _is_true(entry(form, "/NeedAppearances"))):
        left, bottom, right, top = (side * sheet.unit for side in box)
        notes.fields.append(Field((left, -top, right, -bottom), value))
        return look
    font, alignment = (_inherited(widget, key) or entry(form, key) for key in ("/DA", "/Q"))
    style = appearances.Style(_text(font), alignment, entry(widget, "/MK", "/BG"))
    return appearances.text_box(value, box, style, int(entry(widget, "/MK", "/R") or 0), wrapped=False)


def _value(widget: DictionaryObject) -> str | None:
    """What a text or choice field holds, in the words that it shows; None for any other field."""
    if _inherited(widget, "/FT") not in ("/Tx", "/Ch") or int(_inherited(widget, "/Ff") or 0) & PASSWORD:
        return None
    value = _inherited(widget, "/V")
    options = [option.get_object() for option in _inherited(widget, "/Opt") or []]
    shown = {_text(pair[0]): _text(pair[-1]) for pair in options if isinstance(pair, list) and pair}
    return " ".join(shown.get(text, text) for text in map(_text, value if isinstance(value, list) else [value]))


def _inherited(widget: DictionaryObject, *keys: str) -> Any:
    for _ in range(FIELD_DEPTH):
        if (value := entry(widget, *keys)) is not None:
            return value
        widget = entry(widget, "/Parent")
    return None


def _text(value: Any) -> str:
    value = None if value is None else value.get_object()
    data = value.get_data() if isinstance(value, StreamObject) else value
    if isinstance(data, bytes):
        return data.decode("utf-16" if data.startswith(b"\xfe\xff") else "utf-8-sig", "replace")
    return str(data) if isinstance(data, str | int | float) else ""


def _is_true(value: Any) -> bool:
    return getattr(value, "value", None) is True


def _placed(look: StreamObject, box: Rectangle, sheet: Sheet) -> str:
    """An appearance is stretched so that its box, after its own matrix, fills the annotation's rectangle."""
    inner = rectangle(entry(look, "/BBox"))
    if inner is None:
        return ""
    matrix = number_list(entry(look, "/Matrix"))
    a, b, c, d, e, f = matrix if len(matrix) == 6 else (1, 0, 0, 1, 0, 0)
    corners = [(x, y) for x in inner[::2] for y in inner[1::2]]
    xs, ys = [a * x + c * y + e for x, y in corners], [b * x + d * y + f for x, y in corners]
    if min(xs) == max(xs) or min(ys) == max(ys):
        return ""
    wide, high = (box[2] - box[0]) / (max(xs) - min(xs)), (box[3] - box[1]) / (max(ys) - min(ys))
    look[NameObject("/Subtype")] = NameObject("/Form")
    placement = numbers(wide, 0, 0, high, box[0] - wide * min(xs), box[1] - high * min(ys))
    return f"{placement} cm {sheet.name('/XObject', look)} Do"
