"""Reading and making PDF objects with pypdf, where a file may hold anything in any place."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NullObject,
    NumberObject,
    PdfObject,
)

Rectangle = tuple[float, float, float, float]  # left, bottom, right, top


@dataclass
class Sheet:
    """What is to be drawn over a page."""

    writer: PdfWriter
    number: int
    unit: float  # points in one of the page's units
    operators: list[str] = field(default_factory=list)
    resources: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))

    def name(self, kind: str, resource: PdfObject) -> str:
        """A new name by which the operators can use a resource."""
        name = f"/R{len(self.resources[kind])}"
        self.resources[kind][name] = getattr(resource, "indirect_reference", None) or self.writer._add_object(resource)
        return name

    def stream(self, operators: str) -> PdfObject:
        stream = DecodedStreamObject()
        stream.set_data(operators.encode("ascii"))
        return self.writer._add_object(stream)


def entry(holder: Any, *keys: str) -> Any:
    """The value at the end of a path of keys, or None."""
    for key in keys:
        holder = holder.get(key) if isinstance(holder, dict) else None
        holder = None if holder is None else holder.get_object()
    return None if isinstance(holder, NullObject) else holder


def number_list(value: Any) -> list[float]:
    items = [item.get_object() for item in value] if isinstance(value, list) else []
    return [float(item) for item in items if isinstance(item, int | float)]


def rectangle(value: Any) -> Rectangle | None:
    sides = number_list(value)[:4]
    if len(sides) < 4:
        return None
    return min(sides[::2]), min(sides[1::2]), max(sides[::2]), max(sides[1::2])


def numbers(*values: float) -> str:
    return " ".join(f"{value:.5f}" for value in values)


def to_pdf(value: Any) -> Any:
    """Python's dicts, lists and numbers as PDF's, and strings as names."""
    if isinstance(value, PdfObject):
        return getattr(value, "indirect_reference", None) or value
    if isinstance(value, dict):
        return DictionaryObject({NameObject(key): to_pdf(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return ArrayObject(map(to_pdf, value))
    if isinstance(value, str):
        return NameObject(value)
    return NumberObject(value) if isinstance(value, int) else FloatObject(value)


def make_form(operators: bytes, box: Rectangle, resources: Any) -> DecodedStreamObject:
    form = DecodedStreamObject()
    form.set_data(operators)
    form.update(to_pdf({"/Type": "/XObject", "/Subtype": "/Form", "/BBox": box, "/Resources": resources or {}}))
    return form
