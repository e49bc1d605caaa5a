"""HTML text to a tree of what is displayed, each node with its look."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import cssselect2
import tinycss2
from tinyhtml5.parser import HTMLParser

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.markup.cascade import Cascade, Declared, Element
from ingest.read.markup.looks import Look, look_of, resolve

_LINE = "line in the source"  # an attribute that no page can have
_HINTS = {"bgcolor": "background", "background": "background-image", "color": "color", "text": "color"}
_FONT_SIZES = dict(zip("1234567", ("10px", "13px", "16px", "18px", "24px", "32px", "48px"), strict=True))


@dataclass
class Node:
    tag: str
    display: str
    style: Declared
    look: Look
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Node | str"] = field(default_factory=list)

    @property
    def nodes(self) -> list["Node"]:
        return [child for child in self.children if isinstance(child, Node)]

    @property
    def text(self) -> str:
        return "".join(child if isinstance(child, str) else child.text for child in self.children)


def build_tree(text: str, first_line: int) -> tuple[Node, bool]:
    """The page, and whether it uses a style sheet that it does not contain."""
    root = cssselect2.ElementWrapper.from_html_root(_parse(text, first_line))
    cascade = Cascade(root)
    canvas = Node("", "block", {}, Look(background=None) if cascade.incomplete else Look(), first_line)
    canvas.children += _displayed(root, canvas, cascade)
    return canvas, cascade.incomplete


def _parse(text: str, first_line: int) -> Any:
    """The parser records no positions and has no limits, so both are added where it makes an element."""
    parser = HTMLParser()
    insert, count = parser.tree.insert_element_normal, 0

    def insert_placed(token: dict[str, Any]) -> Any:
        nonlocal count
        count += 1
        limits.enforce(count, limits.CELLS, Message("elements"))
        limits.enforce(len(parser.tree.open_elements), limits.ELEMENT_DEPTH, Message("elements within one another"))
        line = parser.tokenizer.stream.position()[0] + first_line - 1
        return insert(token | {"data": {**token["data"], _LINE: str(line)}})

    parser.tree.insert_element_normal = insert_placed
    return parser.parse(io.StringIO(text))


def _displayed(element: Element, parent: Node, cascade: Cascade) -> list["Node | str"]:
    """The element as a node, or nothing if it takes no room."""
    source, styles = element.etree_element, cascade.declared(element)
    node = _node(element.local_name, _hinted(element) | styles[None], parent, source.attrib)
    if node.display == "none":
        return []
    node.children += _generated(styles.get("before", {}), node)
    if node.tag in ("input", "select"):
        node.children.append(_field_value(source))
    else:
        node.children.append(source.text or "")
        wrappers = {child.etree_element: child for child in element.iter_children()}
        for child in source:  # comments among them, which have no wrapper
            if child in wrappers:
                node.children += _displayed(wrappers[child], node, cascade)
            node.children.append(child.tail or "")
    node.children += _generated(styles.get("after", {}), node)
    return [node]


def _node(tag: str, declared: Declared, parent: Node, attributes: dict[str, str]) -> Node:
    style = resolve(declared, parent.look)
    display = style.get("display", "inline")
    display = {"inherit": parent.display, "initial": "inline", "unset": "inline", "": "inline"}.get(display, display)
    look = look_of(style, parent.look, inline=display in ("inline", "inline-block"))
    return Node(tag, display, style, look, int(attributes.get(_LINE, parent.line)), attributes)


def _hinted(element: Element) -> Declared:
    """The style that old attributes give, as in <font color=white size=1>."""
    attributes = element.etree_element.attrib
    style = {name: attributes[key].lower() for key, name in _HINTS.items() if key in attributes}
    if element.local_name == "font" and attributes.get("size") in _FONT_SIZES:
        style["font-size"] = _FONT_SIZES[attributes["size"]]
    return style


def _field_value(source: Any) -> str:
    options = [each for each in source.iter() if str(each.tag).endswith("}option")]
    if options:
        return "".join(next((each for each in options if "selected" in each.attrib), options[0]).itertext())
    return str(source.get("value", "")) if source.get("type", "text").lower() in ("text", "number") else ""


def _generated(style: Declared, parent: Node) -> Iterator[Node]:
    """The text that a style sheet puts before or after an element's own."""
    if "content" not in style:
        return
    node = _node("", style, parent, {})
    for token in tinycss2.parse_component_value_list(node.style["content"]):
        if token == "/":  # what follows is for screen readers
            break
        if token.type == "string":
            node.children.append(re.sub("[\ue000-\uf8ff]", "", token.value))  # without the pictures of icon fonts
        elif token.type == "function" and token.lower_name == "attr":
            node.children.append(parent.attributes.get(tinycss2.serialize(token.arguments).strip(), ""))
    if node.display != "none" and node.children:
        yield node
