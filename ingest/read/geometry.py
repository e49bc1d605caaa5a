"""Words and boxes on a page. Lengths are in points, and y grows downwards."""

from dataclasses import dataclass

ASCENT, DESCENT = 0.78, 0.22  # ems
RULE_THICKNESS = 2.5  # points

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(slots=True, eq=False)
class Word:
    """A piece of text, measured on the page turned by `turn`, where it reads from left to right."""

    text: str
    x0: float
    x1: float
    base: float
    size: float
    turn: int = 0
    spaced: bool = False  # a space precedes it, however tightly that is set

    @property
    def box(self) -> Box:
        return self.x0, self.base - ASCENT * self.size, self.x1, self.base + DESCENT * self.size

    @property
    def has_digit(self) -> bool:
        return any(map(str.isdecimal, self.text))


def turned(box: Box, turn: int) -> Box:
    """Where a box lies after its page is turned clockwise about the origin."""
    left, top, right, bottom = box
    if turn % 180:
        left, top, right, bottom = -bottom, left, -top, right
    return (-right, -bottom, -left, -top) if turn % 360 >= 180 else (left, top, right, bottom)


def edges(box: Box) -> list[Box]:
    """The rules that a drawn rectangle makes: itself when it is thin, else its four sides."""
    left, top, right, bottom = box
    if min(right - left, bottom - top) <= RULE_THICKNESS:
        return [box] if max(right - left, bottom - top) > RULE_THICKNESS else []
    return [
        (left, top, right, top),
        (left, bottom, right, bottom),
        (left, top, left, bottom),
        (right, top, right, bottom),
    ]


def overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def contains(outer: Box, inner: Box) -> bool:
    across = outer[0] <= inner[0] and inner[2] <= outer[2]
    return across and outer[1] <= inner[1] and inner[3] <= outer[3]


def centred_in(outer: Box, inner: Box) -> bool:
    return outer[0] <= (inner[0] + inner[2]) / 2 <= outer[2] and outer[1] <= (inner[1] + inner[3]) / 2 <= outer[3]


def around(*boxes: Box) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
