"""Keeping the catalogues in step with the source: `make catalogues`. Its arguments may name domains."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

from babel.messages import Catalog, pofile
from jinja2 import Environment, nodes

import cenik_schemas
from ingest.language import LANGUAGES, MESSAGES
from ingest.language.speech import FORMATS, has_words
from ingest.language.translations import Domain, as_tuple

PACKAGE = Path(__file__).parents[1]
DESK = Domain("desk", PACKAGE / "desk" / "locales")
DOMAINS = (MESSAGES, DESK)
TRANSLATED = LANGUAGES[1:]
KEYWORDS = {"Message": 1, "_": 1, "gettext": 1, "plural": 2, "ngettext": 2}  # how many templates each call takes

Id = str | tuple[str, ...]
Calls = Iterator[tuple[str, list[str]]]  # each with its name and arguments, empty unless they are literals


def _calls_in_python(source: str) -> Calls:
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
            yield name, [str(each.value) if isinstance(each, ast.Constant) else "" for each in call.args]


def _calls_in_page(source: str) -> Calls:
    for call in Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"]).parse(source).find_all(nodes.Call):
        name = getattr(call.node, "name", None) or getattr(call.node, "attr", "")
        yield name, [str(each.value) if isinstance(each, nodes.Const) else "" for each in call.args]


FINDERS = {".py": _calls_in_python, ".html": _calls_in_page}


def sources(domain: Domain) -> list[Path]:
    everything = (path for root in (PACKAGE, Path(cenik_schemas.__file__).parent) for path in root.rglob("*"))
    desk = set(PACKAGE.glob("desk/**/*"))
    return sorted(path for path in everything if path.suffix in FINDERS and (path in desk) == (domain == DESK))


def templates(domain: Domain) -> set[Id]:
    """What the domain's source says: single templates, and pairs of a singular and a plural."""
    calls = (call for path in sources(domain) for call in FINDERS[path.suffix](path.read_text(encoding="utf-8")))
    said = (tuple(arguments[: KEYWORDS[name]]) for name, arguments in calls if name in KEYWORDS)
    found = {each if each[1:] else each[0] for each in said if each and all(each)}
    in_pairs = {template for each in found if isinstance(each, tuple) for template in each}
    inherited = set() if domain == MESSAGES else templates(MESSAGES)  # every domain falls back on that one
    return {each for each in found - in_pairs - inherited if has_words(as_tuple(each)[-1])}


def update(domain: Domain, code: str) -> None:
    """Add new templates, and drop those that the source no longer has."""
    old = domain.read(code)
    new = Catalog(code, domain.name, "", "cenik-ingest", fuzzy=False)
    for each in templates(domain):
        known = old.get(as_tuple(each)[0])
        if known and as_tuple(known.id) == as_tuple(each):
            new.add(each, known.string, flags=known.flags, user_comments=known.user_comments)
        else:
            new.add(each)
    header = {"Language": code, "Plural-Forms": new.plural_forms, "Content-Type": "text/plain; charset=utf-8"}
    # Babel's own header has the time of writing, which would change the file on every run.
    lines = ['msgid ""\nmsgstr ""\n', *(f'"{name}: {value}\\n"\n' for name, value in header.items()), "\n"]
    lines += pofile.generate_po(new, omit_header=True, sort_by="message", width=0)
    domain.path(code).parent.mkdir(parents=True, exist_ok=True)
    domain.path(code).write_text("".join(lines).rstrip() + "\n", encoding="utf-8", newline="\n")


def problems(domain: Domain, code: str) -> Iterator[str]:
    """Templates that lack a translation, and translations whose fields differ from their template's."""
    catalog = domain.read(code)
    for each in sorted(templates(domain), key=as_tuple):
        first, last = as_tuple(each)[0], as_tuple(each)[-1]
        entry = catalog.get(first)
        if entry is None or entry.fuzzy or not all(as_tuple(entry.string)):
            yield f"not translated: {first}"
        elif as_tuple(entry.id) != as_tuple(each):
            yield f"the plural differs: {first}"
        elif not all(fits(text, last) for text in as_tuple(entry.string)):
            yield f"the fields differ: {first}"


def fits(translation: str, template: str) -> bool:
    """Whether it has the template's fields, and names only known formats."""
    theirs, ours = ([part for part in Formatter().parse(each) if part[1]] for each in (translation, template))
    return {part[1] for part in theirs} == {part[1] for part in ours} and all(p[2] in ("", *FORMATS) for p in theirs)


def main(names: list[str]) -> int:
    left = []
    for domain in (each for each in DOMAINS if each.name in names or not names):
        for code in TRANSLATED:
            update(domain, code)
            left += [f"{domain.path(code).name}: {problem}" for problem in problems(domain, code)]
    print("\n".join(left) or "Everything is translated.")
    return int(bool(left))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
