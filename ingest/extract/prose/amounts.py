"""The sums of money, percentages and factors of a sentence, in figures or in words."""

import re
from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from ingest.extract.tokens.figures import BASIS, NUMBER, Figure, basis_of, in_vat_ratio, to_decimal
from ingest.extract.tokens.units import AFTER_FIGURE

LEAD_LENGTH = 60  # characters before a figure that may introduce it
HIGHEST_ROW = 40  # the number of a row or column that a formula may name
SMALLEST_BARE = 10  # a smaller whole number with no unit is a count or a footnote's mark


class Form(Enum):
    CROWNS = "crowns"  # "85 Kč/MWh"
    MONEY = "money"  # a sum that is not read as a price: "5 EUR", "padesát korun", "8 haléřů"
    BARE = "bare"  # "sleva 300", "85 za MWh"
    PERCENT = "percent"
    FACTOR = "factor"  # "× 1,08", "koeficient 1,08"
    MULTIPLE = "multiple"  # "polovina", "dvojnásobek"
    NOTHING = "nothing"  # "zdarma", "neplatíte"


class Amount(NamedTuple):
    form: Form
    start: int
    end: int
    figures: tuple[Figure, ...] = ()  # without a sign: one, a net and a gross one, or none where it is in words


_PER = (
    r"(?: ?/ ?\w+| (?:za|na) (?:(?:kazd|jedn|odebran|spotrebovan|dodan)\w+ ){0,2}(?:1 )?(?:[mk]wh|megawatthodinu"
    r"|mesic|den|rok|amper|a|m3|odberne misto)\b(?: a mesic)?| mesicne| denne| rocne)*"
)
_CURRENCY = rf"(?:{AFTER_FIGURE}|korun\w*(?: ceskych)?)"


def _sum(name: str) -> str:
    return rf"(?P<{name}>{NUMBER})(?: ?{_CURRENCY})?{_PER}(?: (?P<{name}_basis>{BASIS}))?"


_SUM = re.compile(
    rf"(?<![\w.,]){_sum('one')}"
    rf"(?:,? ?(?P<open>\()?(?:tj\. |tedy |resp\. |coz je |neboli |/ ?)?(?:"
    rf"(?P<ahead>{BASIS}):? )?(?<=[ (/]){_sum('two')}(?(open)\)))?"
    rf"(?: ?{_CURRENCY})?{_PER}(?: \(?(?P<last_basis>{BASIS})(?:(?!:| \d)))?"
)
_IN_CROWNS = re.compile(r"kc|czk|korun|\d,-")
_BASIS_AHEAD = re.compile(rf"({BASIS})\W*(?:\w+ ){{0,2}}$")
_FIGURE = r"(?<![\w.,])\d{1,6}(?:[.,]\d{1,6})?"
_DECIMAL = r"(?<![\d.,])\d{1,3}[.,]\d{1,6}(?![.,]?\d)"
_NUMERAL = (
    r"(?:jed(?:en|n[aeuo]|noho|nou)|dv[aeo]u?|tri|trech|ctyri?|(?:pet|sest|sedm|osm|devet|deset)i?|deviti"
    r"|[a-z]+(?:nact|cet|desat)i?"
    r"|st[oae]|set|tisic[ei]?|tis\.|mil(?:ion[uy]?|\.)|a?pul)"
)
_FRACTION = r"(?:tret|ctvrt|pet|sest|sedm|osm|devit|deset|[a-z]+(?:nact|cet|desat))"
_TIME = r"(?:rok|roc|mesic|let|hodin|dn|den|tyd|obdobi|za (?:rok|mesic|den)|do roka|ledna|unora|cerv|prosince)"
# In the order in which they claim their text.
_PATTERNS = (
    (Form.PERCENT, rf"(?P<figure>{_FIGURE}) ?(?:%|‰|procent\w*|promile|p\. ?b\.)"),
    (Form.PERCENT, rf"\b(?:{_NUMERAL} ?)+procent\w*|\bo procento\b"),
    (Form.MONEY, rf"(?<![\w.,]){NUMBER} ?(?:€|eur\w*|usd|cent\w?\b|hal\b\.?|haler\w*){_PER}"),
    (Form.MONEY, rf"(?:€|\b(?:eur|czk|kc)) ?{NUMBER}(?= ?/ ?[a-z]| za | mesicne| rocne|[.,]?$){_PER}"),
    (Form.MONEY, rf"(?:{_FIGURE} )?\b(?:{_NUMERAL} ?)+(?:korun\w*|kc\b|haler\w*|eur\w?\b){_PER}"),
    (Form.MONEY, r"\b(?:\w*stovk[auy]|tisicovk\w|padesatk\w|(?<!celou )(?<!ceskou )(?<!na )korunu)\b"),
    (Form.MONEY, rf"(?<=[a-z]{{2}})\d\d[\d ,]{{0,9}}(?:kc|czk)\b{_PER}"),  # it has run into the word before it
    (Form.FACTOR, rf"(?P<figure>{_FIGURE})[ -]?(?:ti)?(?:nasob\w+|krat\b(?! {_TIME}))"),
    (Form.FACTOR, rf"(?P<figure>{_FIGURE}) ?x(?= (?:vyssi|nizsi|drazsi|levnejsi|vic|mene|cen[auy]|spot(?!re)))"),
    (
        Form.FACTOR,
        rf"(?:(?<![a-z])x|(?<=[a-z)] )[*·]|(?<=[a-z)])\*(?=\d)|\bkrat) ?(?P<figure>{_DECIMAL})(?! ?(?:kc|czk|[mk]wh))",
    ),
    (Form.FACTOR, rf"(?P<figure>{_DECIMAL}) ?(?:x|[*·]|krat)(?= ?\(?[a-z]{{3}})"),
    (
        Form.FACTOR,
        rf"\b(?:koef\w*\.?|faktor\w*|\w*nasob\w+|deli\w*"
        rf"|delen\w+)(?:,? [^\W\d]+){{0,6}}? ?[=:]? \(?(?P<figure>{_DECIMAL})(?! ?(?:kc|czk|[mk]wh|\())",
    ),
    (
        Form.FACTOR,
        r"(?:\b(?:koeficient\w*|faktor\w*|\w*nasob[ie]\w*)|(?:cen[auy]|ote|spot|trhu"
        r"|plat) x) (?P<figure>[2-9])\b(?![.,]\d| ?[x)])",
    ),
    (
        Form.MULTIPLE,
        rf"\b(?:polovi[nc]\w*|pulk\w+|pul|napul|{_FRACTION}in(?:[auy]|ov\w+|ou))\b(?! {_TIME})",
    ),
    (
        Form.MULTIPLE,
        rf"\b(?:(?:dvoj|troj|ctyr|peti|deseti|\w*apul|zdvoj|ztroj)nasob\w+|(?:dva|tri|ctyri)krat|dvojit\w+|dvojmo"
        rf"|nasobi\w* (?:\w+ ){{0,3}}dvema)\b(?! {_TIME})",
    ),
    (
        Form.NOTHING,
        r"\b(?:zdarma|zadarmo|gratis|bezplatn\w+|neplatite|nezaplatite|nehradite|neuctuj\w+|odpoust\w+|odpust\w+"
        r"|promij\w+|promin\w+|nul(?:[aeu]|ou|ov\w+)(?! odber| spotreb)|se neplati|daruj\w+|(?:je|jsou|jde) na nas"
        r"|na nas ucet(?! c\w*\.? ?\d| \d)|(?:platime|hradime) za vas|bez (?:poplatku|placeni|uplaty)"
        r"|(?:bez|neplati|nehradi)(?= (?:zadny )?(?:stal|mesicni)\w* (?:mesicni\w* )?p))\b(?!(?: \w+){0,4} vice? nez)",
    ),
)
_OTHERS = tuple((form, re.compile(pattern)) for form, pattern in _PATTERNS)
_MAY_HAVE_WORDS = re.compile(
    r"procent|korun|kc|haler|eur|stovk|tisic|padesat|polovi|pul|[tm]in[auyo]|nasob|krat|dvoj|darm|gratis|bezplat"
    r"|neplat|nezaplat"
    r"|nehrad|neuct|odpo?ust|promi|nul|bez (?:stal|mes|popl|plac|upl)|daruj|na nas|za vas"
)
_INTRODUCES = re.compile(
    r"(?:\b(?:slev(?:[auye]|ou)|priplat\w+|prirazk\w+|marz\w+|poplat(?:ek|ku|kem)|bonus\w*|vysi|cini|stoji"
    r"|uctuj\w+|platite|zaplatite"
    r"|pri(?:po)?c[it]\w+|odec[it]\w+|navic|dalsich|plus|minus|jen|pouze|je|o|za|na|plat|castk\w+)(?: [-+])?:? -?"
    r"|(?:spot(?!re)\w*|ote|trhu|cena) ?[-+] ?)$"
)
_ENDS_A_SUM = re.compile(
    r"\s*(?:$|[;,)(](?!\d)|\.(?! ?\d| [a-z])|(?:bez|vc|vcetne|s|za|na|ve?|pro|pri|k|z|a(?= [a-z]{2})|navic"
    r"|mene|vice?)\b)"
)
_NO_SUM = re.compile(r"(?:19|20)\d\d\b(?!,\d)|\d{3} \d\d\b|\d{3} \d{3} \d|\d+ ?/ ?\d")  # a year, a telephone, a law
_ROW_NUMBERS = re.compile(r"\b(?:sloup\w+|rad(?:ek|k\w+)|r\.|sl\.) ?(?P<series>(?:\d{1,2} ?(?:[+,-]|az?) ?)*)$")
_SEVERAL_ROWS = re.compile(r"\b(?:sloupce|radky|soucet (?:sloupcu|radku))[^a-z]*(?:az?[^a-z]*)*$")
_BY_UNIT = re.compile(r"(?:/ ?| za (?:\w+ ){0,3})(?:[mk]wh|mega|mes|den\b|rok\b|m3)| mesicne| denne| rocne| dph")


@lru_cache(maxsize=1024)  # a supplier's lists repeat their sentences
def amounts_in(sentence: str) -> tuple[Amount, ...]:
    """The amounts of a folded sentence, in order."""
    has_figures = re.search(r"\d", sentence)
    if not has_figures and not _MAY_HAVE_WORDS.search(sentence):
        return ()
    found = list(_sums(sentence)) if has_figures else []
    crowns = [each for each in found if each.form is Form.CROWNS]
    kept: list[Amount] = []
    taken = bytearray(len(sentence))
    for amount in (*crowns, *_others(sentence), *found):
        if not any(taken[amount.start : amount.end]):
            taken[amount.start : amount.end] = b"\1" * (amount.end - amount.start)
            kept.append(amount)
    return tuple(sorted(kept, key=lambda amount: amount.start))


def _others(sentence: str) -> Iterator[Amount]:
    for form, pattern in _OTHERS:
        for match in pattern.finditer(sentence):
            if figure := match.groupdict().get("figure"):
                yield Amount(form, match.start("figure"), match.end(), (Figure(to_decimal(figure)),))
            else:
                yield Amount(form, *match.span())


def _sums(sentence: str) -> Iterator[Amount]:
    at = 0
    while match := _SUM.search(sentence, at):
        whole = not match["two"] or _has_twin(match)
        start, at = match.start(), match.end() if whole else match.start("two")
        before = sentence[max(start - LEAD_LENGTH, 0) : start]
        end = at if whole else _end_of_first(match)
        in_crowns = bool(_IN_CROWNS.search(sentence, start, end))
        if _is_row_number(match["one"], before, in_crowns):
            at = match.end("one")
        elif in_crowns:
            yield Amount(Form.CROWNS, start, end, _figures(match, whole, before))
        elif _is_bare_sum(match, before):
            yield Amount(Form.BARE, start, end, _figures(match, whole, before))


def _end_of_first(match: re.Match[str]) -> int:
    """Where a sum ends that is followed by another, which is not its twin."""
    second = match.start("ahead" if match["ahead"] else "two")
    return len(match.string[:second].rstrip(" ,(/"))


def _is_row_number(figure: str, before: str, in_crowns: bool) -> bool:
    """As 4 is in the heading "sloupce 2 + 4 Kč/měsíc". In "řádek 1 + 30 Kč/MWh" only one row is named."""
    rows = _ROW_NUMBERS.search(before)
    if not rows or not figure.isdigit() or int(figure) > HIGHEST_ROW:
        return False
    is_added_sum = in_crowns and rows["series"] and not _SEVERAL_ROWS.search(before)
    return not is_added_sum


def _has_twin(match: re.Match[str]) -> bool:
    """Whether the second figure is the first with or without VAT: "300 Kč (363 Kč)", "300 bez DPH, 363 s DPH"."""
    if {basis_of(match["one_basis"]), basis_of(match["two_basis"] or match["ahead"])} == {"net", "gross"}:
        return True
    if match["open"]:
        return True
    is_no_sum = re.match(r"\)| ?%", match.string[match.end("two") : match.end("two") + 2])
    return not is_no_sum and in_vat_ratio(to_decimal(match["one"]), to_decimal(match["two"]))


def _is_bare_sum(match: re.Match[str], before: str) -> bool:
    """As in "85 za MWh" or "sleva 300.", and not in "na 800 100 200" or "o 12 měsíců"."""
    sentence, figure = match.string, match["one"]
    if _BY_UNIT.search(match[0][: match.start("two") - match.start()] if match["two"] else match[0]):
        return bool(to_decimal(figure) and re.search(r"[a-z]{2}\W{1,4}$", before))
    if figure.isdigit() and int(figure) < SMALLEST_BARE:
        return False
    framed = _INTRODUCES.search(before) and _ENDS_A_SUM.match(sentence, match.end("one"))
    return bool(framed) and not _NO_SUM.match(sentence, match.start())


def _figures(match: re.Match[str], whole: bool, before: str) -> tuple[Figure, ...]:
    one = to_decimal(match["one"])
    if match["two"] and whole:
        second = Figure(to_decimal(match["two"]), bool(match["open"]), basis_of(match["two_basis"] or match["ahead"]))
        return Figure(one, False, basis_of(match["one_basis"])), second
    ahead = _BASIS_AHEAD.search(before)
    words = (match["one_basis"], match["last_basis"] if whole else None, ahead and ahead[1])
    return (Figure(one, False, basis_of(next(filter(None, words), None))),)
