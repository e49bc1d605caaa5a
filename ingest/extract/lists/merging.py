"""The readings of each key joined: net with gross, and repeats with one another."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from cenik_schemas.records import Key
from ingest.extract.meaning.readings import Reading
from ingest.extract.tokens.figures import in_vat_ratio

COMPARED = 20  # different readings of one key that a further one is compared with


class Merged(NamedTuple):
    """One price, and the tables that print it."""

    reading: Reading
    tables: frozenset[int | None]


def merge(readings: Sequence[Reading], says_gross: bool) -> list[Merged]:
    """Different prices of one key stay, for the checks to report. With `says_gross`, the text calls them all gross."""
    by_key: dict[Key, list[Reading]] = defaultdict(list)
    for reading in readings:
        by_key[reading.key].append(reading)
    twins = [pair for group in by_key.values() if len(group) > 1 for pair in _twins(group)]
    sided = {gross: _as_gross(gross) for _, gross in twins}
    sided |= {net: replace(net, assumed=False) for net, _ in twins if net not in sided}
    merged = [each for group in by_key.values() for each in _join_key([sided.get(each, each) for each in group])]
    # A table whose figures are the gross twins of another's is gross throughout, whatever its caption says.
    gross_tables = Counter(gross.table for _, gross in twins) - Counter(net.table for net, _ in twins)
    if says_gross and all(each.reading.gross is None for each in merged):
        gross_tables = Counter(each.reading.table for each in merged)
    return [
        each._replace(reading=_as_gross(each.reading))
        if each.reading.table in gross_tables and _may_be_gross(each.reading)
        else each
        for each in merged
    ]


def _may_be_gross(reading: Reading) -> bool:
    is_lone = bool(reading.net) and reading.gross is None
    return reading.assumed and is_lone and reading.key.component != "spot_factor"


def _as_gross(reading: Reading) -> Reading:
    return replace(reading, net=None, gross=reading.net)


def _twins(group: list[Reading]) -> list[tuple[Reading, Reading]]:
    """Net and gross, where a lone figure is another one of its key with VAT added."""
    lone = [(each.net, each) for each in group if each.net and each.gross is None][:COMPARED]
    pairs = []
    for amount, reading in lone:
        nets = [other for net, other in lone if abs(net) < abs(amount) and in_vat_ratio(abs(net), abs(amount))]
        pairs += [(net, reading) for net in nets[:1] if _may_be_gross(reading)]
    return pairs


def _join_key(group: list[Reading]) -> list[Merged]:
    if len(group) == 1:
        return [Merged(group[0], frozenset({group[0].table}))]
    if group[0].key.component == "surcharge":
        return _add_up(group)
    return _join(group)


def _join(group: list[Reading]) -> list[Merged]:
    merged: list[Merged] = []
    for reading in sorted(group, key=lambda reading: reading.net is None):
        fitting = [at for at, each in enumerate(merged[:COMPARED]) if _fits(reading, each.reading)]
        if not fitting:
            merged.append(Merged(reading, frozenset({reading.table})))
            continue
        at = max(
            fitting, key=lambda at: (_is_gross_of(reading, merged[at].reading), reading.table in merged[at].tables)
        )
        host, tables = merged[at]
        repeats = (reading.net is None) == (host.net is None)
        joined = replace(host, gross=reading.gross) if host.gross is None else host
        merged[at] = Merged(joined, tables | {reading.table} if repeats else tables)
    return merged


def _fits(reading: Reading, host: Reading) -> bool:
    same_gross = None in (reading.gross, host.gross) or reading.gross == host.gross
    return reading.net in (None, host.net) and same_gross


def _is_gross_of(reading: Reading, host: Reading) -> bool:
    return host.net is not None and reading.gross is not None and in_vat_ratio(host.net, reading.gross)


def _add_up(group: list[Reading]) -> list[Merged]:
    """Surcharges under different words are different charges, and a key has one price: their sum."""
    by_label: dict[str, list[Reading]] = defaultdict(list)
    for reading in group:
        by_label[reading.label].append(reading)
    charges = [each for found in by_label.values() for each in _join(found)]
    nets = [each.reading.net for each in charges if each.reading.net is not None]
    if not 1 < len(nets) == len(charges) == len(by_label):
        return charges
    first = charges[0]
    total = replace(first.reading, net=sum(nets, Decimal(0)), gross=None, label=" + ".join(by_label))
    return [first._replace(reading=total)]
