"""Turn a tariff and a style into a file and the values that a reader must find in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from benchmarks.generator.blocks import Block, rewritten
from benchmarks.generator.compose import compose
from benchmarks.generator.formats.pdf import write_pdf
from benchmarks.generator.formats.text import write_text
from benchmarks.generator.formats.web import write_html
from benchmarks.generator.formats.workbook import write_xlsx
from benchmarks.generator.notation import spelled
from benchmarks.generator.style import Style, word_for
from benchmarks.generator.tariff import ALWAYS, Prices, Tariff, expected_prices, in_whole_crowns
from cenik_schemas.records import Header

_WRITERS: dict[str, Callable[[Sequence[Block], Style], bytes]] = {
    "pdf": write_pdf,
    "html": write_html,
    "xlsx": write_xlsx,
}
_SUFFIXES = {"pdf": "pdf", "html": "html", "xlsx": "xlsx", "csv": "csv", "markdown": "md"}


@dataclass(frozen=True)
class Generated:
    """A document and the truth about it."""

    name: str
    data: bytes
    header: Header
    prices: Prices  # net and printed gross, in the units and under the keys of the tariff table
    features: dict[str, str]


def render(stem: str, tariff: Tariff, style: Style, misprints: Mapping[str, str] | None = None) -> Generated:
    """A list named `stem`. `misprints` maps a cell's text to what is printed instead; expected prices stay right."""
    if style.whole_crowns:
        tariff = _in_whole_crowns(tariff)
    wrong = misprints or {}
    blocks = [rewritten(block, lambda text: spelled(wrong.get(text, text), style)) for block in compose(tariff, style)]
    return Generated(
        name=f"{stem}.{_SUFFIXES.get(style.format, 'txt')}",
        data=_WRITERS.get(style.format, write_text)(blocks, style),
        header=_as_printed(tariff.header, style),
        prices=expected_prices(tariff, with_gross=style.gross != "absent"),
        features=_tariff_features(tariff) | style.features(),
    )


def _in_whole_crowns(tariff: Tariff) -> Tariff:
    return tariff._replace(lines=tuple(map(in_whole_crowns, tariff.lines)))


def _as_printed(header: Header, style: Style) -> Header:
    supplier, product = (name and spelled(name, style) for name in (header.supplier, header.product))
    return header._replace(supplier=supplier, product=product)


def _tariff_features(tariff: Tariff) -> dict[str, str]:
    components, term = {line.component for line in tariff.lines}, tariff.lines[0].term
    features = {
        "commodity": tariff.header.commodity,
        "segment": tariff.header.segment,
        "vat": tariff.header.vat_rate,
        "rates_or_bands": len(tariff.customers),
        "spot": "spot_markup" in components,
        "totals": "total" in components,
        "periods": "one" if term == ALWAYS else "months" if term.month_from else "dates",
    }
    return {name: word_for(value) for name, value in features.items()}
