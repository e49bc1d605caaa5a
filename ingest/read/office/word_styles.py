"""The look of a run in a DOCX file, from its own properties and its styles (ECMA-376, part 1, 17.7)."""

import re
from functools import cache

from ingest.read.office.package import Xml, value_at
from ingest.read.runs import Run

Properties = dict[str, str]

WHITE = "FFFFFF"
RAISED = 3  # half-points above the line
_OFF = ("0", "false", "off")
_TOGGLES = ("vanish", "strike")  # set by both a paragraph's style and a run's, they cancel
_INHERITANCE = 20  # styles in one chain of parents


class Styles:
    def __init__(self, root: Xml) -> None:
        self._styles = {style.get("styleId", ""): style for style in root.iterfind("style")}
        self._defaults = _properties(root.find("docDefaults/rPrDefault/rPr"))
        usual = (name for name, each in self._styles.items() if each.get("default", "0") not in _OFF)
        self._usual = next((name for name in usual if self._styles[name].get("type") == "paragraph"), "")
        self._inherited = cache(self._resolve)

    def of_run(self, own: Xml | None, paragraph: Xml) -> Properties:
        """`own` is the element with the run's direct formatting."""
        outer = self._inherited(value_at(paragraph, "pPr/pStyle", default=self._usual))
        inner = self._inherited(value_at(own, "rStyle"))
        cancelled = {name: "0" for name in _TOGGLES if is_on(outer, name) and is_on(inner, name)}
        return self._defaults | outer | inner | cancelled | _properties(own)

    def is_shaded(self, name: str) -> bool:
        """Whether a style of a table or a paragraph, or one that it is based on, paints any background."""
        return any(_has_fill(shade) for style in self._chain(name) for shade in style.iter("shd"))

    def _chain(self, name: str) -> list[Xml]:
        chain: list[Xml] = []
        while name in self._styles and len(chain) < _INHERITANCE:
            chain.append(self._styles[name])
            name = value_at(chain[-1], "basedOn")
        return chain

    def _resolve(self, name: str) -> Properties:
        return {k: v for style in reversed(self._chain(name)) for k, v in _properties(style.find("rPr")).items()}

    def is_on_paper(self, run: Xml) -> bool:
        """Whether nothing is painted behind a run: no shading, no shape and no coloured page."""
        for each in (run, *run.iterancestors()):
            shades = (*each.iterfind("rPr/shd"), *each.iterfind("pPr/shd"), *each.iterfind("tcPr/shd"))
            style = value_at(each, "tblPr/tblStyle") or value_at(each, "pPr/pStyle")
            painted = any(map(_has_fill, (*shades, *each.iterfind("tblPr/shd")))) or self.is_shaded(style)
            if painted or each.tag in ("txbxContent", "hdr", "ftr") or each.find("background") is not None:
                return False
        return run.getroottree().find(".//anchor[@behindDoc='1']") is None


def is_on(properties: Properties, name: str) -> bool:
    return properties.get(name, "0") not in _OFF


def is_hidden(properties: Properties) -> bool:
    return any(is_on(properties, name) for name in ("vanish", "strike", "dstrike"))


def is_white(properties: Properties) -> bool:
    return properties.get("color", "").upper() == WHITE and properties.get("highlight", "none") == "none"


def styled(text: str, properties: Properties) -> Run:
    align, height = properties.get("vertAlign"), _half_points(properties.get("position", ""))
    raised, lowered = align == "superscript" or height >= RAISED, align == "subscript" or height <= -RAISED
    return Run(text, raised, _half_points(properties.get("sz", "")), lowered)


def _half_points(value: str) -> float:
    match = re.fullmatch(r"(-?\d+(?:\.\d+)?)(pt)?", value)
    return float(match[1]) * (2 if match[2] else 1) if match else 0


def _has_fill(shade: Xml) -> bool:
    return shade.get("fill", "auto").upper() not in ("AUTO", WHITE) or shade.get("val") not in ("clear", "nil")


def _properties(element: Xml | None) -> Properties:
    return {} if element is None else {each.tag: each.get("val", "1") for each in element}
