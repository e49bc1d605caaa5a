"""The numbers of a text that stood in a table, in runs. Those of sentences, dates and labels are left to the prose."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cenik_schemas.domain import VAT_RATES
from ingest.extract.streams.text import Span, Text
from ingest.extract.tokens.customers import Found
from ingest.extract.tokens.dates import dates_in
from ingest.extract.tokens.figures import in_vat_ratio, to_decimal
from ingest.extract.tokens.units import AFTER_FIGURE

LAST_MARK = 99  # the highest row number
FEWEST_MARKS = 5  # numbers that must count up before they are taken for row numbers in a list of whole crowns
LONG_RUN = 5  # whole numbers in a row that no sentence has
SENTENCE_START = 4  # words before an amount that show its line to be a sentence
LARGEST_BAND = 30_000  # CZK; a larger whole number is two prices: "107 222"
HIDDEN = "\x00"

PRICE_UNIT = (
    r"(?:kc|czk)(?:\s?/\s?|\sza\s(?=mes|den\b|rok\b|(?:1\s)?(?:[mk]wh|m3))(?:1\s)?)(?:1 ?000 ?|tis\.? ?)?"
    r"(?:pocet fazi|mes\.|m\s{0,2}3|[a-z]+)(?: ?/\s?(?:pocet fazi|[a-z]+\.?))*"
)
_VAT_FACTOR = "|".join(str(1 + rate).replace(".", "[,.]") for rate in VAT_RATES)
# "1,21 × plat" in a formula, and the legend "1,00 cena bez DPH / 1,21 cena s DPH".
_VAT_NOTE = re.compile(
    rf"(?<![\d,.])(?:{_VAT_FACTOR}) ?x(?= [a-z(])|(?<= )x ?(?:{_VAT_FACTOR})(?!\d)"
    rf"|(?<![\d,.])(?:1,00|{_VAT_FACTOR})(?= cena (?:bez|s|vc\w*\.?) dph)"
)
_NO_PRICE = re.compile(
    r"(?<![\d,.])[13]\s?[x*]\s?\d{1,3}(?![\d,.])(?: ?a\b)?"  # a breaker
    r"|(?:\+ ?420|\b(?:tel|fax|link|linc|volejte)\w*[.:]*)(?: ?\d){9}"  # a telephone
    r"|(?:/ ?|\bza )(?:1 ?000 ?|tis\.? ?)?m\s{0,2}3\b"
    r"|\b(?:radek|radk\w+|sloup\w+|r\.|sl\.) \(?\d{1,2}(?: ?(?:\+|-|az|a) ?\d{1,2}(?![\d,]))*"  # a formula
    r"|(?m:^(?:\S\n){0,40}[a-z_]\n[a-z_]\n(?:\S\n)+)"  # a remark in the margin, dumped one letter a line
)
_TOKEN = re.compile(
    r"(?:(?<![^\s(/;|])|(?<=\.\.)|(?<=\s-)(?=\())(?:(?P<open>[(\[] ?)?"
    r"(?P<number>-?(?:[1-9]\d?[ .]\d{3}(?=,[\d-])|[1-9]\d? \d{3}(?=\.\d)|[1-9] \d{3}(?!\d)|[1-9]\d{1,2} 0\d\d(?!\d)"
    r"|1\d\d \d{3}(?=,\d)|0|[1-9]\d{0,5})(?:[.,]\d{1,6})?)(?:,-+)?"
    rf"(?P<unit> {AFTER_FIGURE})?(?(open)(?: ?[)\]])?)(?:\*+|[1-9]\))*(?![^\s(/;|])|(?P<dash>-{{1,3}})(?![^\s(]))"
)
_FORMULA = re.compile(r" [+x] [a-z\d\x00]")
_BETWEEN = re.compile(r"[\s/;|]*")
_MEASURED = re.compile(r" ?(?:%|(?:kc|czk|eur|[mk]wh|m ?3|kpa|a)\b|€)")
_WRAPPED_UNIT = re.compile(r"\n(?:kc|czk|[mk]wh)\b")
_AFTER_LABEL = re.compile(rf"(?:{PRICE_UNIT}|\dx ?\d+ ?a(?: vcetne)?|{HIDDEN} vcetne|\b1 ?a|\bdph|\.\.\.)[\s)\]*:]*$")


@dataclass(frozen=True)
class Number:
    """A printed figure, or with no amount a dash."""

    amount: Decimal | None
    start: int
    end: int
    bracketed: bool = False
    unit: str = ""  # printed straight after it
    opens_formula: bool = False  # "83,20 + plat za jistič"

    @property
    def is_whole(self) -> bool:
        return self.amount is not None and self.amount.as_tuple().exponent == 0

    @property
    def may_be_mark(self) -> bool:
        return self.is_whole and not self.unit and 0 < (self.amount or 0) <= LAST_MARK


Run = tuple[Number, ...]


@dataclass(frozen=True)
class Numbers:
    runs: tuple[Run, ...]  # with nothing but white space and row numbers within each
    spent: tuple[Span, ...]  # row numbers and VAT factors, which need no other explanation


def find_numbers(text: Text, span: Span, heads: Sequence[Found]) -> Numbers:
    factors = [match.span() for match in _VAT_NOTE.finditer(text.folded, *span)]
    visible = _hide(text.folded, [*factors, *_no_prices(text.folded, span, heads)])
    everywhere = list(_runs(visible, span))
    head_ends = {head.end for head in heads}
    tabled = [run for each in everywhere if (run := _tabled_part(each, visible, text, head_ends))]
    marks = _marks(tabled, everywhere, visible[span[0] : span[1]])
    runs = (tuple(each for each in run if each not in marks) for run in tabled)
    spent = (*factors, *((mark.start, mark.end) for mark in marks))
    return Numbers(tuple(run for run in runs if figures_in(run)), spent)


def figures_in(run: Sequence[Number]) -> list[Number]:
    return [each for each in run if each.amount is not None]


def _no_prices(folded: str, span: Span, heads: Sequence[Found]) -> Iterator[Span]:
    start, end = span
    yield from ((head.start, head.end) for head in heads)
    yield from ((start + day.start, start + day.end) for day in dates_in(folded[start:end]))
    yield from (match.span() for match in _NO_PRICE.finditer(folded, start, end))


def _hide(folded: str, spans: Sequence[Span]) -> str:
    chars = list(folded)
    for start, end in spans:
        chars[start:end] = re.sub(r"[\d-]", HIDDEN, folded[start:end])
    return "".join(chars)


def _runs(visible: str, span: Span) -> Iterator[Run]:
    run: list[Number] = []
    for match in _TOKEN.finditer(visible, *span):
        if run and not _BETWEEN.fullmatch(visible, run[-1].end, match.start()):
            yield _join_thousands(run)
            run = []
        amount = to_decimal(match["number"]) if match["number"] else None
        unit, in_formula = (match["unit"] or "").strip(), bool(_FORMULA.match(visible, match.end()))
        run.append(Number(amount, *match.span(), bool(match["open"]), unit, in_formula))
    if run:
        yield _join_thousands(run)


def _join_thousands(run: list[Number]) -> Run:
    """ "17 889" is one price where it has no small neighbours, and two in "48 100 98 140"."""
    pairs = [at for at in range(len(run) - 1) if _may_be_one(run[at], run[at + 1])]
    inside = {*pairs, *(at + 1 for at in pairs)}
    others = [each for at, each in enumerate(run) if at not in inside and not each.may_be_mark]
    if any(each.is_whole and (each.amount or 0) < 1000 for each in others):
        return tuple(run)
    joined = list(run)
    for at in reversed(pairs):
        high, low = run[at : at + 2]
        amount = (high.amount or 0) * 1000 + (low.amount or Decimal(0))
        joined[at : at + 2] = [Number(amount, high.start, low.end, high.bracketed, low.unit)]
    return tuple(joined)


def _may_be_one(high: Number, low: Number) -> bool:
    if not (high.amount and low.amount and high.may_be_mark and low.is_whole):
        return False
    fits = high.amount < LARGEST_BAND // 1000 and 100 <= low.amount < 1000
    return fits and low.start == high.end + 1 and not in_vat_ratio(high.amount, low.amount)


def _tabled_part(run: Run, visible: str, text: Text, head_ends: set[int]) -> Run:
    """A run without the amount that a sentence goes on with; nothing if it all belongs to a sentence."""
    figures = figures_in(run)
    if not figures:
        return ()
    before = text.folded[max(run[0].start - 40, 0) : run[0].start]
    after_head = run[0].start - (len(before) - len(before.rstrip())) in head_ends
    if len(figures) <= 2 and _is_measured(figures[-1], visible) and not after_head:
        return ()
    if _ends_sentence(figures, before, visible) and not after_head:
        return run[run.index(figures[0]) + 1 :]
    if not all(each.is_whole for each in figures) or len(figures) >= LONG_RUN or after_head:
        return run
    return run if _AFTER_LABEL.search(before) or _fills_lines(run, visible) else ()


def _ends_sentence(figures: Sequence[Number], before: str, visible: str) -> bool:
    """ "sp. zn. B 22581" and "Start 12" may stand right before prices with decimals."""
    first, *others = figures
    if not first.is_whole or len(others) < 2 or any(each.is_whole for each in others):
        return False
    ends_words = before.endswith(" ") and not _AFTER_LABEL.search(before)
    return ends_words and (not first.may_be_mark or visible[first.end] == "\n")


def _is_measured(figure: Number, visible: str) -> bool:
    """ "2,04 Kč/MWh" and "10,69 kWh" say themselves what they are, even where a sentence wraps between the two."""
    if figure.unit or _MEASURED.match(visible, figure.end):
        return True
    line = visible[max(figure.start - 80, 0) : figure.start].rpartition("\n")[2]
    in_sentence = len(line.split()) >= SENTENCE_START and not _AFTER_LABEL.search(line)
    return in_sentence and bool(_WRAPPED_UNIT.match(visible, figure.end))


def _fills_lines(run: Run, visible: str) -> bool:
    starts_line = visible[run[0].start - 1 : run[0].start] in ("", "\n")
    return starts_line and any(visible[each.end : each.end + 1] in ("", "\n") for each in run)


def _marks(tabled: Sequence[Run], everywhere: Sequence[Run], visible: str) -> set[Number]:
    """The row and column numbers. Beside prices with decimals they may stand in any order."""
    numbers = [each for run in tabled for each in run]
    counted = _counted(visible)
    marks = set()
    for each in numbers:
        value = int(each.amount or 0)
        if each.may_be_mark and (counted[value] > 0 or value < 10):  # a lone digit marks a footnote or a page
            counted[value] -= 1
            marks.add(each)
    whole = [each for each in numbers if each.is_whole and each not in marks]
    return marks if len(whole) < LONG_RUN else _counting_up(everywhere)


def _counted(visible: str) -> Counter[int]:
    """How often each small number can be a row's: no more often than the number before it."""
    seen = Counter(map(int, re.findall(r"(?<![^\s(])\d{1,2}(?=[.)]?(?:\s|$))", visible)))
    counted: Counter[int] = Counter({1: seen[1]})
    for value in range(2, LAST_MARK + 1):
        counted[value] = min(seen[value], counted[value - 1])
    return counted


def _counting_up(runs: Sequence[Run]) -> set[Number]:
    """Among whole crowns, row numbers are those that count up at the same end of their runs."""
    best: list[Number] = []
    for edge in (-1, 0):
        marks: list[Number] = []
        for run in runs:
            ends = run if all(each.amount == len(marks) + at for at, each in enumerate(run, 1)) else [run[edge]]
            for each in ends:
                if each.may_be_mark and each.amount == len(marks) + 1:
                    marks.append(each)
        best = max(best, marks, key=len)
    return set(best) if len(best) >= FEWEST_MARKS else set()
