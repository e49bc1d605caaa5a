"""Draw a style in which a careful person can recover every price of a tariff without doubt."""

from dataclasses import replace
from random import Random

from benchmarks.generator.formats.encoding import LEGACY, LINE_ENDS
from benchmarks.generator.style import FLAT, MERGING, MULTILINE, Style
from benchmarks.generator.tariff import ALWAYS, Tariff

_FORMATS = {
    "pdf": 40,
    "aligned": 10,
    "single_spaced": 7,
    "cell_per_line": 6,
    "tabs": 8,
    "markdown": 7,
    "csv": 7,
    "html": 8,
    "xlsx": 7,
}
_GROSS = {"absent": 3, "brackets": 4, "stacked": 2, "below": 3, "above": 2, "beside": 3, "block": 2}
_ENCODINGS = {"utf-8": 8, "utf-8-sig": 2, "utf-16le": 2, "utf-16be": 1, "windows-1250": 3, "iso-8859-2": 2}
_COLOURS = ("#1f4e79", "#1e6b52", "#8a2f2b", "#444444")


def random_style(rng: Random, tariff: Tariff) -> Style:
    """Each step sees the choices before it and leaves out what would be unclear together with them."""
    style = Style(format=_weighted(rng, _FORMATS), customers=rng.choice(("columns", "rows")))
    style = _headings(rng, _gross(rng, style), tariff)
    style = _notation(rng, _cells(rng, _look(rng, style), tariff), tariff)
    return _saving(rng, style)


def _weighted(rng: Random, weights: dict[str, int]) -> str:
    return rng.choices(tuple(weights), tuple(weights.values()))[0]


def _gross(rng: Random, style: Style) -> Style:
    gross = _weighted(rng, _GROSS)
    if gross == "stacked" and style.format not in MULTILINE:
        gross = "brackets"
    first = gross == "above" or (gross not in ("absent", "below") and rng.random() < 0.35)
    tags = gross == "beside" or (gross in ("below", "above") and rng.random() < 0.5)
    return replace(style, gross=gross, gross_first=first, vat_tags=tags)


def _headings(rng: Random, style: Style, tariff: Tariff) -> Style:
    # Plain text does not show which columns a section heading stands over.
    can_have_sections = style.customers == "columns" or style.format not in (*FLAT, "aligned")
    sections = can_have_sections and rng.random() < 0.7
    needs_captions = not sections and tariff.lines[0].term != ALWAYS
    split = _weighted(rng, {"none": 0 if needs_captions else 6, "tables": 3, "pages": 2})
    lettered = style.customers == "rows" and tariff.header.commodity == "gas"
    return replace(
        style,
        sections=sections,
        split=split,
        short_labels=(sections or split != "none") and rng.random() < 0.4,
        numbering=_weighted(rng, {"none": 6, "plain": 4, "dotted": 1, "letters": 3 * lettered}),
        units=_weighted(rng, {"apart": 4, "round": 3, "square": 1, "bare": 1}),
    )


def _look(rng: Random, style: Style) -> Style:
    if style.format == "pdf":
        style = replace(style, rules=rng.choice(("ruled", "shaded", "bare")), colour=rng.choice(_COLOURS))
    if style.format in ("pdf", "aligned", "html"):
        style = replace(style, align=rng.choice(("left", "center", "right")))
    return replace(style, cover=rng.random() < 0.2, table_title=rng.random() < 0.15, wording=rng.randint(1, 10**6))


def _cells(rng: Random, style: Style, tariff: Tariff) -> Style:
    flat, labels_on_top = style.format in FLAT, style.customers == "rows"
    merged = style.format in MERGING and (style.rules == "ruled" or not labels_on_top) and rng.random() < 0.35
    sideways = style.format in MERGING and labels_on_top and rng.random() < 0.3
    must_wrap = style.format in ("pdf", "aligned") and labels_on_top and not sideways
    grouped = tariff.header.commodity == "electricity" and style.split != "none" and not flat and rng.random() < 0.5
    return replace(
        style,
        merged=merged,
        sideways=sideways,
        grouped=grouped,
        wrapped=must_wrap or (style.format in MULTILINE and rng.random() < 0.3),
        empty_rows=not merged and rng.random() < 0.15,
        prose=not any(line.parts for line in tariff.lines) and rng.random() < 0.2,
        blank=rng.choice(("–", "-") if flat or (merged and style.rules != "ruled") else ("–", "-", "")),
    )


def _notation(rng: Random, style: Style, tariff: Tariff) -> Style:
    kwh = tariff.header.commodity == "gas" and rng.random() < 0.45
    return replace(
        style,
        kwh=kwh,
        # Without columns, the whole crowns "107 172" could be one figure or two.
        whole_crowns=not kwh and style.format not in FLAT and rng.random() < 0.25,
        dates=_weighted(rng, {"spaced": 4, "tight": 2, "padded": 2, "words": 2, "iso": 1}),
        decimal=_weighted(rng, {"comma": 6, "point": 1}),
        thousands=_weighted(rng, {"space": 5, "nbsp": 2, "narrow": style.format != "pdf", "none": 2}),
        accents=_weighted(rng, {"kept": 8, "missing": 1}),
        case=_weighted(rng, {"kept": 14, "upper": 2, "lower": 1}),
    )


def _saving(rng: Random, style: Style) -> Style:
    if style.format in ("pdf", "xlsx"):
        return style
    encoding = _weighted(rng, _ENCODINGS)
    if encoding in LEGACY and style.thousands == "narrow":
        style = replace(style, thousands="nbsp")
    if encoding not in LEGACY and style.accents == "kept" and rng.random() < 0.15:
        style = replace(style, accents="decomposed")
    if style.format == "csv":
        style = replace(style, delimiter=rng.choice(";;,"))
    return replace(style, encoding=encoding, line_end=rng.choices(tuple(LINE_ENDS), (6, 3, 1))[0])
