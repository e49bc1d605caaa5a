"""The account of every amount in a list's text: each ends as a price, a check, something harmless, or a finding."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas.domain import OPERATOR_COMPONENTS, SUPPLIER_COMPONENTS
from cenik_schemas.messages import Message
from ingest.extract.lists.draft import Draft
from ingest.extract.lists.statements import Printed, Standing, as_taught, readings_of, standing_of
from ingest.extract.meaning.components import TOTALS
from ingest.extract.meaning.readings import Reading
from ingest.extract.prose.amounts import Form
from ingest.extract.prose.conditional import is_for_some
from ingest.extract.prose.cues import CHANGES
from ingest.extract.prose.explaining import is_vat, sets_no_price
from ingest.extract.prose.harmless import changes_no_bill, is_contained, waived
from ingest.extract.prose.mentions import Mention, mentions_in
from ingest.extract.prose.paragraphs import Paragraph
from ingest.extract.prose.prices import MARKET, Stated, is_operators_part, read_price
from ingest.extract.prose.taught import taught_meaning
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding
from ingest.text import shorten, squeeze

SHOWN_LENGTH = 300  # characters of a sentence in a finding's message
LARGEST_PART = Decimal(30)  # CZK; the operator's whole fee has never been half of this
WAIVABLE = {"fee": "supplier_fee", "markup": "spot_markup", "energy": "energy"}  # by cue
CHANGING = CHANGES | {"part_time", "adding", "gift"}
# The prices that a word may speak of, where a sentence repeats one of them.
NAMES = {
    "jistic|prikon": ("breaker", "poze"),
    "distribuc": ("distribution", "regulated"),
    "kapacit": ("capacity",),
    "celk|soucet": (*TOTALS,),
    "stal[ye]|fixni": ("supplier_fee",),
    "silov|tarif|komodit": ("energy", "distribution"),
    "poze|podpor": ("poze", "poze_cap"),
    "prirazk|marz": ("spot_markup",),
}


class Account(NamedTuple):
    readings: tuple[Reading, ...]  # the prices that only the text gives
    folded: Decimal  # the gas operator's fee, where the distribution price includes it
    findings: tuple[Finding, ...]


class _Entry(NamedTuple):
    """An amount that is not harmless by its words alone, and the price that it gives, if any."""

    mention: Mention
    stated: Stated | None = None
    readings: Sequence[Reading] = ()
    target: str | None = None  # what a user's wordings make of it


def take_account(draft: Draft, wordings: Wordings) -> Account:
    entries = list(_entries(draft.text, draft, wordings))
    own = {entry.stated.meaning.component for entry in entries if entry.stated}
    # The lists for other areas account for their own text. Their prices hold here too, and so do their open terms.
    entries += [
        entry
        for entry in _entries(draft.shared, draft, wordings)
        if not entry.stated or entry.stated.meaning.component not in own or not entry.readings
    ]
    entries = _without_partial_markups(entries)
    priced = [entry for entry in entries if entry.readings]
    readings = tuple(reading for entry in priced for reading in entry.readings)
    printed = Printed((*draft.readings, *readings))
    findings = [_judge(entry, printed) for entry in entries if not entry.readings]
    fees = [entry for entry in priced if _is_gas_operators_fee(entry.readings[0])]
    findings += [_doubt_folding(entry, printed) for entry in fees]
    folded = [entry.readings[0].net for entry in fees if entry.stated and entry.stated.included]
    by_sentence = {(each.code, each.quote): each for each in reversed(findings) if each}
    return Account(readings, next(filter(None, folded), Decimal(0)), tuple(reversed(by_sentence.values())))


def _entries(text: Sequence[Paragraph], draft: Draft, wordings: Wordings) -> Iterator[_Entry]:
    tables = Printed(draft.readings)
    spot = any(MARKET.search(each.folded) for each in (*draft.text, *draft.shared))
    stated = None
    for mention in mentions_in(text):
        earlier, stated = stated if mention.earlier else None, None
        if target := taught_meaning(mention, wordings.tables["sentences"]):
            yield from _taught(mention, target, draft, wordings)
        elif sets_no_price(mention) or _is_part(mention):
            continue
        elif is_for_some(mention) or not (stated := read_price(mention, earlier, draft.commodity, wordings)):
            yield _Entry(mention)
        else:
            readings = readings_of(stated, draft.customers, wordings)
            standing = standing_of(stated, readings, tables, spot, wordings)
            if standing is Standing.OTHER or (standing is Standing.NEW and _would_count_twice(stated)):
                yield _Entry(mention, stated)
            elif standing is not Standing.REPEATS:
                yield _Entry(mention, stated, readings)


def _taught(mention: Mention, target: str, draft: Draft, wordings: Wordings) -> Iterator[_Entry]:
    """In a sentence that is taught whole, the VAT rate stays what it is."""
    if target != "ignore" and not is_vat(mention):
        stated = as_taught(mention, target, draft.commodity, wordings)
        yield _Entry(mention, stated, readings_of(stated, draft.customers, wordings) if stated else (), target)


def _is_part(mention: Mention) -> bool:
    return is_operators_part(mention) and max(mention.values) < LARGEST_PART


def _would_count_twice(stated: Stated) -> bool:
    """As the tax would in "Cena elektřiny zahrnuje daň 28,30 Kč/MWh", with no row of its own."""
    is_charge = stated.meaning.component in ("tax", "system_services")
    return is_charge and is_contained(stated.mention) and "celk" not in stated.mention.before


def _without_partial_markups(entries: list[_Entry]) -> list[_Entry]:
    """A markup for one tariff is sure only beside one for the other, and with none for both."""
    markups = [each for each in entries if each.readings and each.readings[0].key.component == "spot_markup"]
    periods = {reading.key.period for each in markups for reading in each.readings}
    has_low_tariff = any(each.stated and each.stated.meaning.period == "NT" for each in entries)
    has_each_tariff = None not in periods and "VT" in periods and has_low_tariff
    if periods <= {None} or has_each_tariff:
        return entries
    partial = [each.mention for each in markups if each.readings[0].key.period and not each.target]
    return [each._replace(readings=()) if each.mention in partial else each for each in entries]


def _judge(entry: _Entry, printed: Printed) -> Finding | None:
    """The finding for an amount that gave no price, unless it is harmless."""
    mention = entry.mention
    amount, sentence = squeeze(mention.text), shorten(mention.quote, SHOWN_LENGTH)
    if entry.target:
        message = Message(
            "the wordings make {amount} a {target}, which its figure, unit or tariff does not allow: “{sentence}”",
            amount=amount,
            target=entry.target,
            sentence=sentence,
        )
        return _quoting("unread_term", message, mention)
    if _is_harmless(entry, printed):
        return None
    if is_for_some(mention):
        message = Message("a term for some customers only is not billed: “{sentence}”", sentence=sentence)
        return _quoting("conditional_term", message, mention)
    message = Message(
        "{amount} may change a regular bill, and is not in the prices: “{sentence}”", amount=amount, sentence=sentence
    )
    return _quoting("unread_term", message, mention)


def _quoting(code: str, message: Message, mention: Mention) -> Finding:
    return Finding(code, message, mention.place, spot=mention.spot, quote=mention.quote)


def _is_harmless(entry: _Entry, printed: Printed) -> bool:
    mention = entry.mention
    component = entry.stated.meaning.component if entry.stated else None
    if component in (None, *SUPPLIER_COMPONENTS) and changes_no_bill(mention):
        return True
    if mention.form is Form.NOTHING:
        return all(_is_never_charged(cue, printed) for cue in waived(mention))
    if component in OPERATOR_COMPONENTS:
        return _is_operators_sum(mention, printed)
    return component not in printed.components and _repeats_a_price(mention, printed)


def _is_never_charged(cue: str, printed: Printed) -> bool:
    """As the fee of "Stálý plat neúčtujeme" is, in a list that prints it as 0."""
    return cue != "energy" and not any(printed.figures(WAIVABLE[cue]))


def _is_operators_sum(mention: Mention, printed: Printed) -> bool:
    """The operator's fee under another of its names, or the sum of the parts that the tables print."""
    fees = [
        [each.net for each in printed.of(name, mention.unit.name)[:1]] for name in OPERATOR_COMPONENTS if mention.unit
    ]
    nets = [net for found in fees for net in found if net is not None]
    return bool({*nets, sum(nets)} & set(mention.values)) and "adding" not in mention.cues


def _repeats_a_price(mention: Mention, printed: Printed) -> bool:
    """A figure of the list's own, in words that name its component, or at least charge for nothing else."""
    if not mention.values or mention.form is Form.PERCENT or mention.cues & CHANGING:
        return False
    if mention.is_difference and mention.is_sum:
        return False
    unit = mention.own_unit.name if mention.own_unit else None
    words = f"{mention.before} {mention.after}"
    named = [name for pattern, names in NAMES.items() if re.search(pattern, words) for name in names]
    figures = {figure for name in named for figure in printed.figures(name, unit)}
    # A round sum may equal one of the list's many prices by chance.
    if mention.values[0] % 1 and "charging" not in mention.cues:
        figures |= printed.figures(unit=unit)
    return mention.values[0] in figures or (unit is None and mention.values[0].scaleb(3) in figures)


def _is_gas_operators_fee(reading: Reading) -> bool:
    return reading.key.component == "market_operator" and reading.key.rate is None


def _doubt_folding(entry: _Entry, printed: Printed) -> Finding | None:
    """Without a word on it or a total, the fee may or may not be inside the distribution price."""
    is_said = entry.stated is not None and entry.stated.included is not None
    if is_said or "distribution" not in printed.components or not printed.components.isdisjoint(TOTALS):
        return None
    message = Message("the list does not say whether the distribution price includes the market operator's fee")
    return Finding("ambiguous", message, entry.mention.place)
