"""What a PDF page draws."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ingest.read.geometry import Box, Word

Colour = tuple[int, int, int, int]
Point = tuple[float, float]
Matrix = tuple[float, float, float, float, float, float]

SIGN_SIZE = 14.0  # points; a smaller shape may stand for a character


@dataclass(slots=True, eq=False)
class Drawn:
    """A text object, a shape or an image. `order` is its place in the painting order."""

    handle: Any
    order: int
    box: Box
    colour: Colour | None  # None where it has no single one
    masked: bool = False  # it may paint less than its box: clipped, in an optional layer, unfilled or no rectangle


@dataclass(slots=True, eq=False)
class Text(Drawn):
    words: list[Word] = field(default_factory=list)
    slanted: bool = False  # its one word stands for all of it
    mark: "Mark | None" = None  # the innermost one with an ActualText


@dataclass(slots=True, eq=False)
class Mark:
    """A stretch of marked content."""

    optional: bool
    actual_text: str


class Outline(NamedTuple):
    """A path with slanted or curved lines. Its points are read only where it comes near a figure."""

    handle: Any
    box: Box
    matrix: Matrix


@dataclass
class Content:
    texts: dict[int, Text] = field(default_factory=dict)  # by address, in painting order
    fills: list[Drawn] = field(default_factory=list)
    images: list[Drawn] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)  # thin lines, and the sides of rectangles
    outlines: list[Outline] = field(default_factory=list)
    specks: list[Drawn] = field(default_factory=list)  # shapes no larger than a character
    bands: list[Box] = field(default_factory=list)  # the middles of lines that are too thick to strike anything out
