"""What OpenDocument spreadsheets and texts share: styles, and the text of a paragraph."""

import re
from collections.abc import Iterator

from cenik_schemas.messages import Message
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.office.package import Package, Xml
from ingest.read.runs import Run, join_runs

Style = dict[str, str]

PARAGRAPHS = ("p", "h")
SHAPES = ("frame", "custom-shape", "rect", "ellipse", "g")
_UNSEEN = ("annotation", "note", "tracked-changes", "hidden-text", "page-number", "page-count", "sheet-name", *SHAPES)
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_INHERITANCE = 20  # styles in one chain of parents


class OpenDocument:
    def __init__(self, data: bytes) -> None:
        package = Package(data)
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise RefusedError(Message("the file is protected by a password; save it without one"))
        self.content, self.common = package.xml("content.xml"), package.xml("styles.xml")
        self.settings = package.xml("settings.xml")
        if self.content.find("body") is None:
            raise RefusedError(Message("the file is damaged or cut short"))
        self._styles = {
            (root is self.common and group.tag == "automatic-styles", each.get("family"), each.get("name")): each
            for root in (self.common, self.content)
            for group in root
            for each in group
        }
        self._resolved: dict[tuple[bool, str, str | None], Style] = {}

    def definition(self, family: str | None, name: str | None, in_margin: bool = False) -> Xml | None:
        """Headers and footers have automatic styles of their own, whose names the content's may repeat."""
        own = self._styles.get((in_margin, family, name))
        return self._styles.get((False, family, name)) if own is None else own

    def style(self, family: str, name: str | None, in_margin: bool = False) -> Style:
        """All its properties, with those that it inherits."""
        key = in_margin, family, name
        if key not in self._resolved:
            style: Style = {}
            for _ in range(_INHERITANCE):
                found = self.definition(family, name, in_margin) if name else None
                if found is None:
                    break
                own = [found, *(each for each in found if each.tag.endswith("-properties"))]
                style = _simplified({str(k): str(v) for each in own for k, v in each.items()}) | style
                name = found.get("parent-style-name")
            self._resolved[key] = style
        return self._resolved[key]

    def text(self, paragraph: Xml, around: Style) -> str:
        in_margin = paragraph.getroottree().getroot() is self.common
        style = _within(around, self.style("paragraph", paragraph.get("style-name"), in_margin))
        return join_runs(self._runs(paragraph, style, in_margin))

    def _runs(self, element: Xml, style: Style, in_margin: bool) -> Iterator[Run]:
        yield styled(re.sub(r"[ \t\n]+", " ", element.text or ""), style)
        for child in element:
            if child.tag in _SPACES:
                yield styled(_SPACES[child.tag] * min(int(child.get("c", 1)), limits.COLUMNS), style)
            elif child.tag not in _UNSEEN:
                inner = _within(style, self.style("text", child.get("style-name"), in_margin))
                yield from self._runs(child, inner, in_margin)
            yield styled(re.sub(r"[ \t\n]+", " ", child.tail or ""), style)

    def margins(self, page: str | None, kind: str) -> list[Xml]:
        """The headers or footers, by `kind`, of the master page with this name."""
        pages = [each for each in self.common.iter("master-page") if each.get("name") == page]
        margins = (margin for each in pages for margin in each if margin.tag in (kind, f"{kind}-first"))
        return [margin for margin in margins if margin.get("display") != "false"]


def _simplified(own: Style) -> Style:
    """One property where two say the same, so that either of them overrides what is inherited."""
    if lines := [own[name] for name in ("text-line-through-style", "text-line-through-type") if name in own]:
        own["struck"] = "" if "none" in lines else "true"
    if own.get("use-window-font-color") == "true":
        own["color"] = "automatic"
    return own


def styled(text: str, style: Style) -> Run:
    """The text as a run, which is empty if it cannot be seen."""
    blends = style.get("color", "").lower() == style.get("background-color", "#ffffff").lower()
    if blends or style.get("struck") or style.get("display") == "none":
        return Run("")
    position = style.get("text-position", "0").split()[0]
    height = {"super": 1.0, "sub": -1.0}.get(position) or float(position.rstrip("%"))
    size = re.fullmatch(r"([\d.]+)pt", style.get("font-size", ""))
    return Run(text, height > 0, float(size[1]) if size else 0, height < 0)


def opaque(style: Style) -> Style:
    return {name: value for name, value in style.items() if (name, value) != ("background-color", "transparent")}


def _within(outer: Style, inner: Style) -> Style:
    return outer | opaque(inner) if inner else outer


def repeats(element: Xml, attribute: str) -> int:
    return max(1, int(element.get(f"number-{attribute}", 1)))


def members(table: Xml, tag: str) -> Iterator[Xml]:
    """A table's rows or columns, whatever groups they are in, without those of tables within it."""
    for child in table:
        if child.tag == tag:
            yield child
        elif child.tag in (f"{tag}s", f"{tag}-group", tag.replace("-", "-header-") + "s"):
            yield from members(child, tag)
