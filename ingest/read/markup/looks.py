"""How an element's text looks, from its declared style and its parent's look."""

import re
from dataclasses import dataclass, field, replace

from tinycss2.color4 import parse_color

from ingest.read.markup.cascade import Declared
from ingest.read.markup.media import ROOT_FONT, pixels

Colour = tuple[float, ...]

LEGIBLE = 2.0  # pixels: smaller text or a smaller window shows nothing
OFF_SCREEN = -900.0  # pixels
FAINT = 0.05  # opacity, or the difference of two colours in each channel from 0 to 1
WHITE: Colour = (1.0, 1.0, 1.0)
_CLEAR: Colour = ()
_FONT_SIZES = {"xx-small": 9, "x-small": 10, "small": 13, "medium": 16, "large": 18, "x-large": 24, "xx-large": 32}
_RELATIVE_SIZES = {"smaller": "83%", "larger": "120%", "initial": "medium"}
_VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,([^()]*))?\)")
_CLIPPED = re.compile(r"rect\((?:\s*[01](?:px)?[\s,]*){4}\)|inset\(\s*(?:50|100)%\s*\)|circle\(\s*0\w*\s*\)")


@dataclass(frozen=True)
class Look:
    """What an element hands down to those within it."""

    visible: bool = True
    blotted: bool = False  # struck out, transparent or off the screen, which no descendant can undo
    size: float = ROOT_FONT
    raised: bool = False
    lowered: bool = False
    spaces: str = "normal"
    colour: Colour | None = (0.0, 0.0, 0.0)  # None where it is not known
    background: Colour | None = WHITE
    variables: dict[str, str] = field(default_factory=dict)

    @property
    def legible(self) -> bool:
        return self.visible and not self.blotted and self.size >= LEGIBLE and not self._blends

    @property
    def _blends(self) -> bool:
        if self.colour is None or self.background is None:
            return False
        return all(abs(one - other) < FAINT for one, other in zip(self.colour, self.background, strict=False))


def resolve(style: Declared, parent: Look) -> Declared:
    """The style with the values of its variables."""
    known = parent.variables | style

    def fill(value: str) -> str:
        for _ in range(3):  # a variable may name another
            value = _VARIABLE.sub(lambda match: known.get(match[1], match[2] or "").strip()[:200], value)
        return value

    return {name: fill(value) if "var(" in value else value for name, value in style.items()}


def look_of(style: Declared, parent: Look, inline: bool) -> Look:
    if not style:
        return parent
    size = _font_size(style.get("font-size", ""), parent.size)
    shift = _shift(style, size) if inline else 0
    own = {name: value for name, value in style.items() if name.startswith("--")}
    return replace(
        parent,
        visible={"visible": True, "hidden": False, "collapse": False}.get(style.get("visibility", ""), parent.visible),
        blotted=parent.blotted or "line-through" in style.get("text-decoration", "") or _is_out_of_sight(style),
        size=size,
        raised=parent.raised or shift > 0 or (shift == 0 and inline and _is_top_aligned(style, size, parent)),
        lowered=parent.lowered or shift < 0,
        spaces=style.get("white-space", parent.spaces),
        colour=parent.colour if style.get("color", "inherit") == "inherit" else _colour(style["color"]),
        background=_background(style, parent.background),
        variables=parent.variables | own if own else parent.variables,
    )


def _font_size(value: str, inherited: float) -> float:
    value = _RELATIVE_SIZES.get(value, value)
    size = _FONT_SIZES.get(value) or pixels(value, inherited)
    return inherited if size is None else size


def _shift(style: Declared, font: float) -> float:
    """How far above the line the text stands."""
    align = style.get("vertical-align", "")
    if "sups" in style.get("font-feature-settings", "") or style.get("font-variant-position") == "super":
        return font
    shift = {"super": font, "sub": -font}.get(align) or pixels(align, font) or 0
    if style.get("position") == "relative":
        shift += -(pixels(style.get("top", ""), font) or 0) or pixels(style.get("bottom", ""), font) or 0
    if moved := re.search(r"translatey\(([^)]*)\)", style.get("transform", "")):
        shift -= pixels(moved[1], font) or 0
    return shift if abs(shift) >= font / 6 else 0


def _is_top_aligned(style: Declared, size: float, parent: Look) -> bool:
    return style.get("vertical-align") in ("top", "text-top") and size < parent.size


def _is_out_of_sight(style: Declared) -> bool:
    placed = style.get("position") in ("absolute", "fixed", "relative")
    offsets = ("text-indent", "margin-left", *(("left", "top") if placed else ()))
    cuts = any(style.get(name) in ("hidden", "clip") for name in ("overflow", "overflow-x", "overflow-y"))
    window = ("width", "height", "max-width", "max-height") if cuts else ()
    cues = (
        _is_below(style.get("opacity", ""), FAINT),
        any(_is_below(style.get(name, ""), OFF_SCREEN) for name in offsets),
        any(_is_below(style.get(name, ""), LEGIBLE) for name in window),
        _CLIPPED.search(style.get("clip-path", "") + (style.get("clip", "") if placed else "")),
        re.search(r"scale[xy]?\(\s*0\s*[,)]", style.get("transform", "")),
        style.get("content-visibility") == "hidden",
    )
    return any(cues)


def _is_below(length: str, limit: float) -> bool:
    size = pixels(length) if length else None
    return size is not None and size < limit


def _colour(value: str) -> Colour | None:
    """Transparent is the empty tuple, which blends with any background."""
    colour = parse_color(value)
    if colour is None or isinstance(colour, str):
        return None
    if colour.alpha < FAINT:
        return _CLEAR
    known = colour.alpha == 1 and colour.space in ("srgb", "hsl", "hwb")
    return tuple(colour.to("srgb").coordinates) if known else None


def _background(style: Declared, behind: Colour | None) -> Colour | None:
    """Not known under a picture, nor for an element that may be placed over another."""
    if "background-image" in style or style.get("position") in ("absolute", "fixed"):
        return None
    if style.get("background", "none") in ("none", "inherit", "initial"):
        return behind
    colour = _colour(style["background"])
    return behind if colour == _CLEAR else colour
