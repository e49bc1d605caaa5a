"""PDFium's functions for the loops that run once for each object or word of a page.

A page takes some 20,000 calls, and checking their arguments costs ctypes twice as much as PDFium's own work. These
functions check nothing: pass a handle as `pointer(address)`, never as an int, and take results through `Results`.
"""

import ctypes
from collections.abc import Callable, Iterable
from itertools import islice, repeat
from typing import Any

import pypdfium2.raw as raw

BATCH = 256  # calls

pointer: Callable[[int | None], Any] = ctypes.c_void_p.from_param


def _unchecked(function: Any, result: Any = ctypes.c_int) -> Callable[..., Any]:
    bare: Any = ctypes.cast(function, ctypes.PYFUNCTYPE(result))
    bare.argtypes = None
    return bare  # type: ignore[no-any-return]


page_object = _unchecked(raw.FPDFPage_GetObject, ctypes.c_void_p)
form_object = _unchecked(raw.FPDFFormObj_GetObject, ctypes.c_void_p)
count_form_objects = _unchecked(raw.FPDFFormObj_CountObjects)
object_type = _unchecked(raw.FPDFPageObj_GetType)
object_bounds = _unchecked(raw.FPDFPageObj_GetBounds)
object_matrix = _unchecked(raw.FPDFPageObj_GetMatrix)
set_active = _unchecked(raw.FPDFPageObj_SetIsActive)
fill_colour = _unchecked(raw.FPDFPageObj_GetFillColor)
stroke_colour = _unchecked(raw.FPDFPageObj_GetStrokeColor)
has_transparency = _unchecked(raw.FPDFPageObj_HasTransparency)
clip_path = _unchecked(raw.FPDFPageObj_GetClipPath, ctypes.c_void_p)
count_clips = _unchecked(raw.FPDFClipPath_CountPaths)
count_marks = _unchecked(raw.FPDFPageObj_CountMarks)
object_mark = _unchecked(raw.FPDFPageObj_GetMark, ctypes.c_void_p)
mark_name = _unchecked(raw.FPDFPageObjMark_GetName)
mark_bytes = _unchecked(raw.FPDFPageObjMark_GetParamBlobValue)
remove_mark_entry = _unchecked(raw.FPDFPageObjMark_RemoveParam)
draw_mode = _unchecked(raw.FPDFPath_GetDrawMode)
count_segments = _unchecked(raw.FPDFPath_CountSegments)
path_segment = _unchecked(raw.FPDFPath_GetPathSegment, ctypes.c_void_p)
segment_type = _unchecked(raw.FPDFPathSegment_GetType)
segment_point = _unchecked(raw.FPDFPathSegment_GetPoint)
render_mode = _unchecked(raw.FPDFTextObj_GetTextRenderMode)
text_font = _unchecked(raw.FPDFTextObj_GetFont, ctypes.c_void_p)
char_owner = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)
char_unicode = _unchecked(raw.FPDFText_GetUnicode, ctypes.c_uint)
char_origin = _unchecked(raw.FPDFText_GetCharOrigin)
char_matrix = _unchecked(raw.FPDFText_GetMatrix)
char_font_size = _unchecked(raw.FPDFText_GetFontSize, ctypes.c_double)
char_room = _unchecked(raw.FPDFText_GetLooseCharBox)
char_ink = _unchecked(raw.FPDFText_GetCharBox)
char_is_unmapped = _unchecked(raw.FPDFText_HasUnicodeMapError)
char_is_hyphen = _unchecked(raw.FPDFText_IsHyphen)


class Results:
    """Room for the numbers that a function writes through its last arguments, for many calls at a time."""

    def __init__(self, kind: Any, count: int, struct: bool = False) -> None:
        """`struct` says that the function takes one pointer for all its `count` numbers."""
        array, size = (kind * (count * BATCH))(), ctypes.sizeof(kind)
        self._count = count
        self._numbers = memoryview(array).cast("B").cast(kind._type_)
        offsets = (range(at * size, ctypes.sizeof(array), count * size) for at in range(1 if struct else count))
        self._places = [list(map(ctypes.byref, repeat(array), each)) for each in offsets]

    def columns(self, function: Callable[..., Any], *arguments: Iterable[Any]) -> list[list[Any]]:
        """Call a function as `map` does. Each column has one of its results for all calls, or 0 where a call failed."""
        columns: list[list[Any]] = [[] for _ in range(self._count)]
        remaining = [iter(each) for each in arguments]
        made = BATCH
        while made == BATCH:
            batch = (islice(each, BATCH) for each in remaining)
            outcomes = list(map(function, *batch, *self._places))
            made = len(outcomes)
            for at, column in enumerate(columns):
                found = self._numbers[at : made * self._count : self._count].tolist()
                column += (
                    found if all(outcomes) else [value * bool(ok) for value, ok in zip(found, outcomes, strict=True)]
                )
        return columns

    def rows(self, function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
        return list(zip(*self.columns(function, *arguments), strict=True))


TWO_FLOATS, FOUR_FLOATS = Results(ctypes.c_float, 2), Results(ctypes.c_float, 4)
TWO_DOUBLES, FOUR_DOUBLES = Results(ctypes.c_double, 2), Results(ctypes.c_double, 4)
TWO_INTS, FOUR_INTS = Results(ctypes.c_int, 2), Results(ctypes.c_uint, 4)
RECTANGLE, MATRIX = Results(ctypes.c_float, 4, struct=True), Results(ctypes.c_float, 6, struct=True)


def handle_of(helper: Any) -> Any:
    """The handle of one of pypdfium2's objects."""
    return pointer(ctypes.cast(helper.raw, ctypes.c_void_p).value)


def for_each(function: Callable[..., Any], handle: Any, indexes: Iterable[int]) -> list[Any]:
    return list(map(function, repeat(handle), indexes))
