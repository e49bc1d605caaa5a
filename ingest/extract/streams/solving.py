"""Try every way to name the figures of a list, and accept the result if there is exactly one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING

from cenik_schemas.messages import Message
from cenik_schemas.records import Header, Key
from ingest.extract.judging import errors_in
from ingest.extract.lists.draft import Draft
from ingest.extract.streams.accounting import account_for
from ingest.extract.streams.claims import STEPS, Budget, Claim, ExhaustedError, UndecidedError
from ingest.extract.streams.columns import read_columns
from ingest.extract.streams.drafting import bare_draft, readings_of
from ingest.extract.streams.gas import gas_attempts
from ingest.extract.streams.heads import find_heads
from ingest.extract.streams.numbers import Numbers, figures_in, find_numbers
from ingest.extract.streams.parts import cut_parts
from ingest.extract.streams.power import Attempt, power_attempts
from ingest.extract.streams.rows import Row, read_rows
from ingest.extract.streams.scene import Scene
from ingest.extract.streams.text import Span, Text
from ingest.extract.tokens.customers import Found
from ingest.extract.tokens.wordings import Wordings
from ingest.model import Finding, PriceList
from ingest.read.document import Document

if TYPE_CHECKING:
    from ingest.book.book import Book

FEW_FAULTS = 6  # errors of a reading that is sound but for its misprints
MISPRINTS = {"vat_mismatch", "breaker_ladder", "total_mismatch", "implausible", "conflict"}
ABOUT_FIGURES = {*MISPRINTS, "missing_price", "band_gap", "unknown_row"}

Finish = Callable[[Sequence[Draft]], list[PriceList]]


@dataclass(frozen=True)
class Solution:
    """The lists of a document. One that was not solved has its header, no prices, and findings that say why."""

    lists: list[PriceList]
    solved: bool  # every figure of every list has its name, though a list may be held for a misprint or its prose
    figures: int


@dataclass(frozen=True)
class Part:
    span: Span
    heads: tuple[Found, ...]
    numbers: Numbers
    draft: Draft
    prose: PriceList  # what its words alone give


def solve(document: Document, wordings: Wordings, finish: Finish, book: "Book | None") -> Solution | None:
    """None for a document without rates or bands, or without figures."""
    text = Text(document.lines)
    parts = _parts(text, wordings, finish)
    if not parts:
        return None
    budget = Budget(STEPS)
    drafts = []
    for part in parts:
        header = part.prose.header
        stated = {each.key.component: each.net for each in part.prose.prices}
        scene = Scene(text, part.span, wordings, part.heads, part.numbers, header.vat_rate, _page(header, book), stated)
        drafts.append(_solve_list(scene, part.draft, finish, budget))
    solved = [bool(each.readings) for each in drafts]
    lists = [each if ok else _emptied(each) for each, ok in zip(finish(drafts), solved, strict=True)]
    return Solution(lists, all(solved), sum(_count(part.numbers) for part in parts))


def _count(numbers: Numbers) -> int:
    return sum(len(figures_in(run)) for run in numbers.runs)


def _emptied(price_list: PriceList) -> PriceList:
    """Without the few prices of its sentences, beside which every other price would be reported as missing."""
    kept = [each for each in price_list.findings if each.checked is False and not _follows_from_gaps(each)]
    sheet = price_list.sheet._replace(prices=(), totals=(), marks=(), formula=())
    return replace(price_list, sheet=sheet, findings=tuple(kept))


def _follows_from_gaps(finding: Finding) -> bool:
    return finding.code == "unread_term" or (finding.code == "missing_price" and finding.location is None)


def _parts(text: Text, wordings: Wordings, finish: Finish) -> list[Part]:
    """One list, unless its stretches name different days or areas."""
    whole = _part(text, (0, len(text.folded)), wordings, finish)
    if whole is None:
        return []
    spans = cut_parts(text, whole.numbers.runs)
    parts = [part for span in spans if (part := _part(text, span, wordings, finish))] if len(spans) > 1 else []
    areas = [each.prose.header.distributor for each in parts]
    names = {(each.prose.header.distributor, each.prose.header.valid_from) for each in parts}
    apart = len(parts) == len(spans) == len(names) and all(areas)
    if not apart or not (len(set(areas)) == len(areas) or all(day for _, day in names)):
        return [whole]
    return [
        replace(each, draft=replace(each.draft, only_area_differs=not each.prose.header.valid_from)) for each in parts
    ]


def _part(text: Text, span: Span, wordings: Wordings, finish: Finish) -> Part | None:
    heads = find_heads(text, span, wordings)
    numbers = find_numbers(text, span, heads) if heads else None
    if numbers is None or not numbers.runs:
        return None
    draft = bare_draft(text, span, numbers, heads)
    return Part(span, tuple(heads), numbers, draft, finish([draft])[0])


def _page(header: Header, book: "Book | None") -> dict[Key, Decimal]:
    day = header.regulated_from or header.valid_from
    if book is None or day is None or header.commodity is None:
        return {}
    return {figure.key: figure.net for figure in book.page(header.commodity, header.distributor, day).values()}


def _solve_list(scene: Scene, bare: Draft, finish: Finish, budget: Budget) -> Draft:
    try:
        draft = _only_reading(scene, bare, finish, budget)
    except ExhaustedError:
        reason = UndecidedError(Message("the figures can be combined in too many ways to try them all"))
    except UndecidedError as error:
        reason = error
    else:
        note = Message("the text has lost its table; its sums, VAT and order leave exactly one reading")
        return replace(draft, findings=(Finding("solved", note),))
    found = Message(
        "the text has lost its table, and its {figures} figures for {customers} could not be put back",
        figures=_count(scene.numbers),
        customers=tuple(map(str, bare.customers)),
    )
    place = scene.text.place(scene.runs[0][0].start if reason.at is None else reason.at)
    findings = (Finding("ambiguous", found, place), Finding(reason.code, reason.message, place, quote=reason.quote))
    return replace(bare, findings=findings)


def _only_reading(scene: Scene, bare: Draft, finish: Finish, budget: Budget) -> Draft:
    """Raises UndecidedError, with the reason of the attempt that came furthest, unless there is just one."""
    rows = read_rows(scene)
    sound: dict[frozenset[object], Draft] = {}
    reasons: list[tuple[int, UndecidedError]] = []
    for attempt in _attempts(scene, rows, budget):
        claims: list[Claim] = []
        try:
            claims = attempt()
            draft = _draft(account_for(claims, rows, scene), bare, scene)
        except UndecidedError as error:
            reasons.append((_progress(claims, scene), error))
            continue
        budget.spend(len(claims) * 20)
        (price_list,) = finish([draft])
        errors = [each for each in errors_in(price_list) if each.code in ABOUT_FIGURES]
        if not errors:
            sound.setdefault(frozenset((each.key, each.net) for each in price_list.prices), draft)
        elif _is_misprinted(claims, errors):
            return draft
        else:
            reasons.append((_progress(claims, scene), UndecidedError(errors[0].message, errors[0].code)))
    if len(sound) > 1:
        raise UndecidedError(Message("the figures can be read in {count} ways", count=len(sound)))
    if not sound:
        raise max(reversed(reasons), key=lambda each: each[0])[1]
    return next(iter(sound.values()))


def _progress(claims: Sequence[Claim], scene: Scene) -> int:
    """The figures that an attempt has named, if they are most of them."""
    count = len({number for each in claims for number in each.amount.numbers})
    return count if 2 * count > _count(scene.numbers) else 0


def _is_misprinted(claims: Sequence[Claim], errors: Sequence[Finding]) -> bool:
    """Labels name every figure, and a few figures fail their checks: no other reading may explain that away."""
    return all(each.label for each in claims) and len(errors) <= FEW_FAULTS and {e.code for e in errors} <= MISPRINTS


def _attempts(scene: Scene, rows: Sequence[Row], budget: Budget) -> Iterator[Attempt]:
    by_columns = read_columns(scene)
    taken = {number for each in by_columns for number in each.amount.numbers}
    by_rows = [claim for row in rows if row.alone and taken.isdisjoint(row.run) for claim in row.claims]
    labelled = [*by_columns, *by_rows]
    if labelled:
        yield lambda: labelled
    yield from gas_attempts(scene, budget) if scene.commodity == "gas" else power_attempts(scene, labelled, budget)


def _draft(claims: Sequence[Claim], bare: Draft, scene: Scene) -> Draft:
    priced = tuple(dict.fromkeys(each.customer for each in claims))
    customers = priced if scene.commodity == "gas" else tuple(dict.fromkeys((*bare.customers, *priced)))
    return replace(bare, customers=customers, readings=tuple(readings_of(claims, scene)))
