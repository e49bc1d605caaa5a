"""A stored decision in a reader's language. Its changes are stored as English text, which programs rely on."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from cenik_schemas.messages import Message
from ingest.language import Language
from ingest.language.names import COMPONENTS, FIELDS, TOPICS
from ingest.report.waivers import loss
from ingest.store.dossier import Decision, Version

ACTIONS = {
    "accept": Message("Accepted"),
    "correct": Message("Corrected"),
    "enter": Message("Typed in"),
    "teach": Message("Explained"),
    "reject": Message("Rejected"),
    "withdraw": Message("Withdrawn"),
}
WHOLE_CHANGES = {
    "prices": Message("The prices were typed in by a person."),
    "all prices": Message("The VAT was taken off every price."),
}
_AMOUNT = re.compile(r"-?\d+\.\d+")


class Told(NamedTuple):
    headline: str
    changes: list[str]


def history(version: Version, lang: Language) -> list[Told]:
    if not version.decisions:
        return []
    names = {str(price.key): price.key for price in (*version.printed.prices, *version.current.prices)}
    return [
        Told(headline(decision, lang), [_change(each, names, version, lang) for each in decision.changes])
        for decision in version.decisions
    ]


def headline(decision: Decision, lang: Language) -> str:
    values = {"at": lang.moment(decision.at), "by": decision.by, "reason": decision.reason}
    return lang.gettext("{action} by {by} at {at}: {reason}", action=ACTIONS[decision.action], **values)


def _change(change: dict[str, Any], names: dict[str, Any], version: Version, lang: Language) -> str:
    what, printed, decided = change["what"], change["printed"], change["decided"]
    if what in WHOLE_CHANGES:
        return lang.show(WHOLE_CHANGES[what])
    if what in TOPICS:
        waiver = next((each for each in version.current.waivers if each.message == printed), None)
        cost = lang.sentence(loss(waiver)) if waiver else ""
        return f"{lang.gettext('Let stand: {topic}.', topic=lang.title(what))} {cost}".strip()
    if what == "wording":
        return lang.gettext('"{text}" means: {meaning}', text=printed, meaning=meaning_of(decided, lang))
    if what == "table":
        return lang.gettext("The chosen table: {caption}", caption=lang.place(decided))
    if what == "rates":
        return lang.gettext("The rates {rates} were swapped.", rates=printed)
    if what in FIELDS:
        name, old, new = lang.field(what), lang.header_value(what, printed), lang.header_value(what, decided)
    else:
        name = lang.key(names[what]) if what in names else what
        old, new = _amounts(printed or "", lang), _amounts(decided, lang)
    return f"{name}: {old or lang.gettext('not printed')} → {new}"


def meaning_of(target: str, lang: Language) -> str:
    """A meaning in the wordings, such as `energy VT`, in words."""
    component, _, tariff = target.partition(" ")
    if component not in COMPONENTS:
        return lang.gettext("Nothing that is billed regularly")
    return f"{lang.component(component)} {tariff}".strip()


def _amounts(text: str, lang: Language) -> str:
    if text == "removed":
        return lang.gettext("removed")
    return _AMOUNT.sub(lambda found: lang.figure(Decimal(found[0])), text).replace(" and ", "; ")
