"""The text objects, shapes and images of a PDF page, from PDFium. Each fact is asked of all objects in one go."""

import ctypes
from collections import defaultdict
from itertools import compress
from operator import neg
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.geometry import RULE_THICKNESS, Box
from ingest.read.pdf import calls
from ingest.read.pdf.calls import pointer
from ingest.read.pdf.content import SIGN_SIZE, Content, Drawn, Mark, Matrix, Text
from ingest.read.pdf.paths import add_shapes, are_clipped, placements

FORM_DEPTH = 64  # PDFium itself follows fewer
MARK_BYTES = 4096
FILLED_TEXT = (raw.FPDF_TEXTRENDERMODE_FILL, raw.FPDF_TEXTRENDERMODE_FILL_STROKE)

_OPTIONAL = "OC\0".encode("utf-16-le")
_ENCODINGS = {b"\xfe\xff": "utf-16", b"\xff\xfe": "utf-16", b"\xef\xbb": "utf-8-sig"}  # by byte order mark


def read_objects(page: pdfium.PdfPage, layered: bool) -> Content:
    """`layered` says that the file has optional content, in which any form may lie: PDFium does not tell which."""
    walker = _Walker(layered)
    addresses = calls.for_each(calls.page_object, calls.handle_of(page), range(raw.FPDFPage_CountObjects(page)))
    walker.walk(addresses, None, False, 0)
    return walker.content


class _Walker:
    def __init__(self, layered: bool) -> None:
        self.content = Content()
        self._layered = layered
        self._order = 0
        self._marks: dict[int, Mark] = {}
        self._buffer, self._length = ctypes.create_string_buffer(MARK_BYTES), ctypes.c_ulong()
        self._room = self._buffer, ctypes.c_ulong(MARK_BYTES), ctypes.byref(self._length)

    def walk(self, addresses: list[int], matrix: Matrix | None, masked: bool, depth: int) -> None:
        limits.enforce(self._order + len(addresses), 5 * limits.CELLS, Message("objects on a page"))
        handles = list(map(pointer, addresses))
        found: dict[int, list[Any]] = defaultdict(list)
        kinds = map(calls.object_type, handles)
        for kind, address, handle, box in zip(kinds, addresses, handles, _boxes(handles, matrix), strict=True):
            self._order += 1
            if kind != raw.FPDF_PAGEOBJ_FORM:
                found[kind].append((address, handle, self._order, box))
            elif depth < FORM_DEPTH:
                inner = calls.for_each(calls.form_object, handle, range(calls.count_form_objects(handle)))
                self.walk(inner, placements([handle], matrix)[0], masked or self._masks_its_content(handle), depth + 1)
        self._add_paths(found.pop(raw.FPDF_PAGEOBJ_PATH, []), matrix, masked)
        if texts := found.pop(raw.FPDF_PAGEOBJ_TEXT, None):
            self._add_texts(texts, masked)
        for images in found.values():
            for _, handle, order, box in images:
                self._add_image(Drawn(handle, order, box, None))

    def _masks_its_content(self, form: Any) -> bool:
        optional = self._layered or any(mark.optional for mark in self._marks_of(form))
        return any((optional, calls.has_transparency(form), *are_clipped([form])))

    def _add_texts(self, found: list[tuple[int, Any, int, Box]], masked: bool) -> None:
        addresses, handles, orders, boxes = zip(*found, strict=True)
        unfilled = [masked or mode not in FILLED_TEXT for mode in map(calls.render_mode, handles)]
        doubtful = map(any, zip(unfilled, map(calls.has_transparency, handles), are_clipped(handles), strict=True))
        texts = list(map(Text, handles, orders, boxes, calls.FOUR_INTS.rows(calls.fill_colour, handles), doubtful))
        for text in compress(texts, map(calls.count_marks, handles)):
            for mark in self._marks_of(text.handle):
                text.masked |= mark.optional
                text.mark = mark if mark.actual_text.strip() else text.mark
        self.content.texts.update(zip(addresses, texts, strict=True))

    def _marks_of(self, handle: Any) -> list[Mark]:
        addresses = [calls.object_mark(handle, index) for index in range(calls.count_marks(handle))]
        return [self._marks.get(address) or self._take_mark(handle, address) for address in addresses]

    def _take_mark(self, handle: Any, address: int) -> Mark:
        """Read a mark and take away its ActualText, which PDFium would give in place of the glyphs that are seen."""
        mark, actual_text = pointer(address), ""
        optional = bool(calls.mark_name(mark, *self._room)) and self._written() == _OPTIONAL
        if calls.mark_bytes(mark, b"ActualText", *self._room):
            data = self._written()
            actual_text = data.decode(_ENCODINGS.get(data[:2], "latin-1"), "replace")
            calls.remove_mark_entry(handle, mark, b"ActualText")
        return self._marks.setdefault(address, Mark(optional, actual_text))

    def _written(self) -> bytes:
        length = self._length.value
        return self._buffer[:length] if length <= MARK_BYTES else b""  # type: ignore[return-value]

    def _add_image(self, image: Drawn) -> None:
        self.content.images.append(image)
        left, top, right, bottom = image.box
        short, long = sorted((right - left, bottom - top))
        if long < SIGN_SIZE:
            self.content.specks.append(image)
        if short <= RULE_THICKNESS < long:  # TeX and printer drivers draw rules so
            self.content.rules.append(image.box)

    def _add_paths(self, found: list[tuple[int, Any, int, Box]], matrix: Matrix | None, masked: bool) -> None:
        shapes = []
        for _, handle, order, box in found:
            width, height = box[2] - box[0], box[3] - box[1]
            if width < SIGN_SIZE and height < SIGN_SIZE:
                self.content.specks.append(Drawn(handle, order, box, None))
            if width > RULE_THICKNESS and height > RULE_THICKNESS:
                shapes.append(Drawn(handle, order, box, None, True))
            elif width > RULE_THICKNESS or height > RULE_THICKNESS:
                self.content.rules.append(box)
        add_shapes(self.content, shapes, matrix, masked or self._layered)


def _boxes(handles: list[Any], matrix: Matrix | None) -> list[Box]:
    lefts, bottoms, rights, tops = calls.FOUR_FLOATS.columns(calls.object_bounds, handles)
    if matrix is None:
        return list(zip(lefts, map(neg, tops), rights, map(neg, bottoms), strict=True))
    a, b, c, d, e, f = matrix
    boxes = []
    for left, bottom, right, top in zip(lefts, bottoms, rights, tops, strict=True):
        xs = [a * x + c * y + e for x in (left, right) for y in (bottom, top)]
        ys = [b * x + d * y + f for x in (left, right) for y in (bottom, top)]
        boxes.append((min(xs), -max(ys), max(xs), -min(ys)))
    return boxes
