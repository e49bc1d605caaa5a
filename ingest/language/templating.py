"""Jinja templates in a language."""

from collections.abc import Callable
from typing import Any

import jinja2
from markupsafe import Markup, escape

from cenik_schemas.messages import Message
from ingest.language.speech import FORMATS, Language

FILTERS = (*FORMATS, "show", "sentence", "figure", "crowns", "share", "key", "customer", "item", "finding")


def install(environment: jinja2.Environment, language: Language) -> jinja2.Environment:
    """Give an environment `_`, `ngettext`, `lang` and the language's methods as filters. It shows every message.

    `title` is Jinja's own filter, so that method is the filter `topic`.
    """
    environment.globals |= {"_": _escaping(language.gettext), "lang": language}
    environment.globals["ngettext"] = _escaping(language.ngettext)
    environment.filters |= {"topic" if name == "title" else name: getattr(language, name) for name in FILTERS}
    environment.finalize = lambda value: language.show(value) if isinstance(value, Message) else value
    return environment


def _escaping(translate: Callable[..., str]) -> Callable[..., str]:
    """A value may be markup, such as a link. Everything else is text."""

    def call(*arguments: Any, **values: Any) -> str:
        markup = {f"\0{name}\0": value for name, value in values.items() if isinstance(value, Markup)}
        text = translate(*arguments, **values | {mark.strip("\0"): mark for mark in markup})
        for mark, value in markup.items():
            text = escape(text).replace(mark, value)
        return text

    return call
