"""Gettext catalogues, read from their .po files when first needed: there is no compiled file to go stale."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from babel.messages import Catalog


class Domain(NamedTuple):
    """A set of catalogues, one for each language but English."""

    name: str
    folder: Path

    def path(self, code: str) -> Path:
        return self.folder / code / "LC_MESSAGES" / f"{self.name}.po"

    def read(self, code: str) -> "Catalog":
        from babel.messages import Catalog, pofile

        if not self.path(code).exists():
            return Catalog(code, self.name)
        with self.path(code).open("rb") as file:
            return pofile.read_po(file, code, self.name)


class Translations(NamedTuple):
    forms: dict[str, tuple[str, ...]]  # by the English template, singular or plural
    form_for: Callable[[int], int]

    def of(self, template: str, count: int) -> str | None:
        forms = self.forms.get(template)
        return None if forms is None else forms[self.form_for(count) if forms[1:] else 0]


def as_tuple(texts: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """Babel gives a text alone, and a sequence where there are plural forms."""
    return (texts,) if isinstance(texts, str) else tuple(texts or ("",))


@cache
def load(code: str, domains: tuple[Domain, ...]) -> Translations:
    """The first domain that translates a template wins."""
    import gettext

    catalogs = [domain.read(code) for domain in reversed(domains)]
    forms = {
        template: as_tuple(entry.string)
        for catalog in catalogs
        for entry in catalog
        if entry.id and all(as_tuple(entry.string)) and not entry.fuzzy
        for template in as_tuple(entry.id)
    }
    return Translations(forms, gettext.c2py(catalogs[0].plural_expr))
