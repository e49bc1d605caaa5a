"""Which declarations of a page's style sheets win for an element."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import cssselect2
import tinycss2

from ingest.read.markup.media import applies

Element = Any  # cssselect2's wrapper, which has no annotations
Declared = dict[str, str]

_BROWSER = """
address, article, aside, blockquote, body, center, dd, details, div, dl, dt, fieldset, figcaption, figure, footer,
form, h1, h2, h3, h4, h5, h6, header, hgroup, hr, html, legend, li, main, menu, nav, ol, p, pre, section, summary,
textarea, ul, dialog, text { display: block }
table { display: table } caption { display: table-caption } tr { display: table-row } td, th { display: table-cell }
thead { display: table-header-group } tbody { display: table-row-group } tfoot { display: table-footer-group }
colgroup, col { display: table-column }
[hidden], datalist, defs, desc, dialog:not([open]), head, iframe, input[type=hidden], noembed, noframes, noscript, rp,
script, style, template, title, xml, audio, video, canvas, [popover] { display: none }
s, strike, del { text-decoration: line-through }
sup { vertical-align: super } sub { vertical-align: sub } small, sub, sup { font-size: smaller }
pre, textarea { white-space: pre }
a[href] { color: blue }
"""
# What the common frameworks do, for a page that was saved without the style sheets that it links to.
_FRAMEWORKS = """
.d-none:not([class*=" d-"]), .hidden:not([class*=":"]), .is-hidden, .sr-only, .visually-hidden, .screen-reader-text
{ display: none }
.line-through, .text-decoration-line-through { text-decoration: line-through }
"""
_ALIASES = {"text-decoration-line": "text-decoration", "background-color": "background"}
_FONT_SIZE = re.compile(r"(?:^|\s)(0|[\d.]+(?:[a-z]+|%)|[\w-]*(?:small|large)\w*|medium)(?=[\s/]|$)")
_UNLAYERED = 10**6  # ranks above every layer
_INLINE = (10**6, 0, 0)  # the specificity of a style attribute


class _Rule(NamedTuple):
    layer: int
    declarations: list[tuple[str, str, bool]]  # name, value, and whether it is important


class Cascade:
    def __init__(self, root: Element) -> None:
        self._matcher = cssselect2.Matcher()
        self._layers: dict[str, int] = {}
        self.incomplete = False  # whether the page uses a style sheet that it does not contain
        self._add_sheet(_BROWSER, -2)
        for element in root.etree_element.iter():
            self._add_element(element)
        if self.incomplete:
            self._add_sheet(_FRAMEWORKS, -1)

    def declared(self, element: Element) -> dict[str | None, Declared]:
        """The winning values for the element (under None) and for its "before" and "after"."""
        matches = list(self._matcher.match(element))
        if style := element.etree_element.get("style"):
            matches.append((_INLINE, 0, None, _Rule(_UNLAYERED, _declarations(tinycss2.parse_blocks_contents(style)))))
        ranked = [
            ((important, -rule.layer if important else rule.layer, specificity, order), pseudo, name, value)
            for specificity, order, pseudo, rule in matches
            for name, value, important in rule.declarations
        ]
        winners: dict[str | None, Declared] = {None: {}}
        for _, pseudo, name, value in sorted(ranked, key=lambda each: each[0]):
            winners.setdefault(pseudo, {})[name] = value
        return winners

    def _add_element(self, element: Any) -> None:
        tag = str(element.tag).rpartition("}")[2]
        if tag == "link" and "stylesheet" in element.get("rel", "").lower():
            self.incomplete |= applies(element.get("media", ""))
        elif tag == "style" and applies(element.get("media", "")) and "css" in (element.get("type") or "css").lower():
            self._add_sheet(element.text or "", _UNLAYERED)

    def _add_sheet(self, text: str, layer: int) -> None:
        self._add_rules(tinycss2.parse_stylesheet(text, skip_comments=True, skip_whitespace=True), layer, "")

    def _add_rules(self, nodes: list[Any], layer: int, parent: str) -> None:
        """`parent` is the selector of the rule in which these are nested, if any."""
        if parent and (declarations := _declarations(nodes)):
            for selector in _compiled(parent):
                self._matcher.add_selector(selector, _Rule(layer, declarations))
        for node in nodes:
            if node.type == "qualified-rule":
                selectors = _nested(tinycss2.serialize(node.prelude), parent)
                self._add_rules(tinycss2.parse_blocks_contents(node.content), layer, selectors)
            elif node.type == "at-rule":
                self._add_at_rule(node, layer, parent)

    def _add_at_rule(self, rule: Any, layer: int, parent: str) -> None:
        keyword, prelude = rule.lower_at_keyword, _serialized(rule.prelude)
        self.incomplete |= keyword == "import"
        if keyword == "layer":
            for name in prelude.split(","):
                layer = self._layers.setdefault(name.strip() or f" {len(self._layers)}", len(self._layers))
        if rule.content and _is_in_force(keyword, prelude):
            self._add_rules(tinycss2.parse_blocks_contents(rule.content), layer, parent)


def _is_in_force(keyword: str, prelude: str) -> bool:
    if keyword in ("media", "container"):
        return applies(prelude if keyword == "media" else re.sub(r"^(?!not )[\w-]+ ", "", prelude))
    return keyword == "layer" or (keyword == "supports" and not prelude.startswith("not"))


def _nested(selectors: str, parent: str) -> str:
    if not parent:
        return selectors
    parts = (part if "&" in part else f"& {part}" for part in re.split(r",(?![^()]*\))", selectors))
    return ",".join(parts).replace("&", f":is({parent})")


def _compiled(selectors: str) -> Iterator[Any]:
    """One selector that the library does not know, such as a browser's own, leaves the others of its list in force."""
    for selector in re.split(r",(?![^()]*\))(?![^\[\]]*\])", selectors):
        try:
            yield from cssselect2.compile_selector_list(selector)
        except (cssselect2.SelectorError, SyntaxError, NotImplementedError):
            continue


def _serialized(tokens: list[Any]) -> str:
    return str(tinycss2.serialize(token for token in tokens if token.type != "comment")).strip()


def _declarations(nodes: list[Any]) -> list[tuple[str, str, bool]]:
    found = []
    for node in (node for node in nodes if node.type == "declaration"):
        name, value = _ALIASES.get(node.lower_name, node.lower_name), _serialized(node.value)
        if name == "font":
            size = _FONT_SIZE.search(value.lower())
            name, value = "font-size", size[1] if size else "inherit"
        found.append((name, value if name == "content" else value.lower(), node.important))
    return found
