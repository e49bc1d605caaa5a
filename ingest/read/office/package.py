"""The XML parts of an office file that is a ZIP archive."""

import posixpath
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

from cenik_schemas.messages import Message
from ingest import limits
from ingest.read.zipped import open_zip, read_entry

Xml: TypeAlias = etree._Element


class Package:
    def __init__(self, data: bytes) -> None:
        self._archive = open_zip(data)
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in self._archive.infolist()}
        size = sum(entry.file_size for entry in self._archive.infolist())
        limits.enforce(size, limits.UNPACKED_BYTES, Message("bytes unpacked"))
        self._elements = 0

    @property
    def names(self) -> list[str]:
        return [entry.filename for entry in self._entries.values()]

    def read(self, name: str) -> bytes:
        entry = self._entries.get(name.replace("\\", "/").lower())
        return read_entry(self._archive, entry) if entry else b""

    def xml(self, name: str) -> Xml:
        """A part without namespaces, which differ between versions of a format. An absent part is empty."""
        data = self.read(name)
        self._elements += data.count(b"<")
        limits.enforce(self._elements, limits.XML_TAGS, Message("elements"))
        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True, no_network=True)
        root = etree.fromstring(data or b"<absent/>", parser)
        etree.strip_elements(root, etree.Entity, with_tail=False)
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
            for key, value in element.items():
                if key[0] == "{":
                    name = str(key).rpartition("}")[2]
                    element.set(name, element.get(name, str(value)))
        return root

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind ("header") and name of each part that this one refers to, by the reference's id."""
        folder, name = posixpath.split(part)
        related = {}
        for link in self.xml(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target", "")))).lstrip("/")
            related[link.get("Id", "")] = link.get("Type", "").rpartition("/")[2], target
        return related

    def first_related(self, part: str, kind: str) -> str:
        return next((name for each, name in self.related(part).values() if each == kind), "")


def value_at(element: Xml | None, path: str, attribute: str = "val", default: str = "") -> str:
    found = None if element is None else element.find(path)
    return default if found is None else found.get(attribute, default)
