"""PDFium's functions for the loops that run once for each object or word of a page.

A page takes some 20,000 calls, and checking their arguments costs ctypes twice as much as PDFium's own work. These
functions check nothing: pass a handle as `pointer(address)`, never as an int, and a result's place as `byref(...)`.
"""

import ctypes
from collections.abc import Callable, Iterable
from itertools import repeat
from typing import Any

import pypdfium2.raw as raw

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
    """Room for the numbers that a function writes through its last arguments."""

    def __init__(self, kind: Any, count: int) -> None:
        self._array = (kind * count)()
        self.places = [ctypes.byref(self._array, at * ctypes.sizeof(kind)) for at in range(count)]
        self.read: Callable[[], list[Any]] = memoryview(self._array).cast("B").cast(kind._type_).tolist


def handle_of(helper: Any) -> Any:
    """The handle of one of pypdfium2's objects."""
    return pointer(ctypes.cast(helper.raw, ctypes.c_void_p).value)


def for_each(function: Callable[..., Any], handle: Any, indexes: Iterable[int]) -> list[Any]:
    return list(map(function, repeat(handle), indexes))
