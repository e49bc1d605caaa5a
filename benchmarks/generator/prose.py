"""The sentences around the tables."""

from collections.abc import Iterator

from benchmarks.generator.blocks import Block, PageBreak, Paragraph
from benchmarks.generator.labels import line_label
from benchmarks.generator.notation import consumption, day, energy_unit, figure, in_printed_unit, price_unit
from benchmarks.generator.style import Style
from benchmarks.generator.tariff import Line, Tariff, gross_of
from cenik_schemas.records import Header

_COMMODITIES = {"electricity": ("elektřiny", "elektrické energie"), "gas": ("zemního plynu", "plynu")}
_SEGMENTS = {
    "household": ("pro domácnosti", "pro zákazníky kategorie Domácnost"),
    "business": ("pro podnikatele", "pro firmy a podnikatele"),
    "both": ("pro domácnosti a podnikatele", "pro kategorie Domácnost a Maloodběratel"),
}
_DISTRIBUTORS = {
    "CEZ": "ČEZ Distribuce, a.s.",
    "EGD": "EG.D, s.r.o.",
    "PRE": "PREdistribuce, a.s.",
    "GASNET": "GasNet, s.r.o.",
    "PPD": "Pražská plynárenská Distribuce, a.s.",
}
_COVER = (
    "Děkujeme, že jste si vybrali právě nás. Na dalších stranách najdete vše, z čeho se skládá vaše vyúčtování.",
    "Zálohy si můžete kdykoli upravit v zákaznickém účtu. S otázkami volejte 800 555 010, v pracovní dny 8–18 h.",
)


def opening(header: Header, style: Style) -> Iterator[Block]:
    """The title and what the list says about itself, on a cover page if there is one."""
    title = f"Ceník {style.pick(_COMMODITIES[header.commodity or ''])}"
    segment = style.pick(_SEGMENTS[header.segment or ""])
    if style.pick(("product apart", "product in title")) == "product apart":
        yield Paragraph(f"{title} {segment}", "title")
        yield Paragraph(f"{style.pick(('Produkt', 'Produktová řada'))}: {header.product}", "heading")
    else:
        yield Paragraph(f"{title} {header.product}", "title")
        yield Paragraph(segment, "heading")
    yield Paragraph(style.pick(("Dodavatel: {}", "Ceník vydává společnost {}")).format(header.supplier))
    area = style.pick(("Distribuční území: {}", "Pro odběrná místa v distribuční soustavě {}"))
    yield Paragraph(area.format(_distributor(header)))
    yield from map(Paragraph, _dates(header, style))
    if style.cover:
        yield from map(Paragraph, _COVER)
        yield PageBreak()


def _distributor(header: Header) -> str:
    code = header.distributor or ""
    return "Gas Distribution s.r.o." if (code, header.commodity) == ("EGD", "gas") else _DISTRIBUTORS.get(code, code)


def _dates(header: Header, style: Style) -> Iterator[str]:
    if header.valid_from:
        start = style.pick(("Platnost od", "Ceník je účinný od", "Účinnost od:", "Obchodní ceny platí od"))
        end = f" do {day(header.valid_to, style)}" if header.valid_to else ""
        yield f"{start} {day(header.valid_from, style)}{end}"
    if header.regulated_from:
        start = style.pick(("Regulované ceny platí od", "Distribuční ceny jsou účinné od"))
        yield f"{start} {day(header.regulated_from, style)}"


def price_sentence(line: Line, header: Header, style: Style) -> Paragraph:
    """A price that is the same for everybody."""
    net = next(iter(line.amounts.values()))
    net_text, gross_text = (
        f"{figure(in_printed_unit(amount, line.unit, style), style)} {price_unit(line.unit, style)}"
        for amount in (net, gross_of(net, header.vat_rate))
    )
    gross = "" if style.gross == "absent" else f" ({gross_text} s DPH)"
    label = line_label(line, header.commodity == "gas", style)
    return Paragraph(f"{label}{style.pick((':', ' činí'))} {net_text} bez DPH{gross}.")


def notes(tariff: Tariff, style: Style) -> Iterator[Paragraph]:
    """What a reader needs to know about the tables."""
    components = {line.component for line in tariff.lines}
    yield Paragraph(_vat_note(tariff.header, style))
    if "spot_markup" in components:
        yield Paragraph("Komoditu účtujeme za spotovou cenu denního trhu, váženou vaší spotřebou, a uvedenou přirážku.")
    if "poze" in components:
        yield Paragraph("Z obou způsobů výpočtu podpory obnovitelných zdrojů platíte ten, který vyjde levněji.")
    if reach := tariff.customers[-1].high:
        yield Paragraph(f"Nabídka je určena pro roční odběr do {consumption(reach, style)} {energy_unit(style)}.")
    if tariff.header.segment == "both":
        totals = " Celkové ceny ji proto neobsahují." if "total" in components else ""
        yield Paragraph(f"Daň z plynu se domácností netýká.{totals}")


def _vat_note(header: Header, style: Style) -> str:
    vat = style.pick(("DPH {} %", "{}% DPH", "{} % DPH")).format(int(header.vat_rate * 100))
    if style.gross == "absent":
        return style.pick((f"Všechny ceny jsou bez DPH. K výsledku se připočte {vat}.", "Ceny uvádíme bez DPH."))
    if style.gross in ("beside", "block") or style.vat_tags:
        return f"Ceny s daní zahrnují {vat}."
    if style.gross_first:
        return f"Ceny uvádíme včetně {vat}, v závorce pak bez DPH."
    return f"Ceny uvádíme bez DPH, v závorce pak včetně {vat}."
