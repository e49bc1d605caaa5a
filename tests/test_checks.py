"""Each finding of the contract, on a list with exactly that fault."""

from decimal import Decimal

import pytest

from cenik_schemas.domain import vat_agrees
from tests.lists import GAS, POWER, POWER_HEAD, POWER_NET, changed, codes, nets, power_rows, read, tabbed, warnings

NUMBERED = POWER_HEAD + tabbed(
    [f"{n} {label}" if n else label, *cells] for n, (label, *cells) in enumerate(power_rows())
)
TOTAL = "Celkem VT (Kč/MWh)\t5 228,30\t5 528,30\n"


def without(text, words):
    assert words in text
    return "".join(line for line in text.splitlines(keepends=True) if words not in line)


@pytest.mark.parametrize("text", [POWER, POWER_NET, NUMBERED, POWER_NET + TOTAL, GAS])
def test_sound_lists_pass(text):
    assert codes(read(text)) == set()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (changed(POWER, "3630,00", "3630,02"), {"vat_mismatch"}),
        (changed(NUMBERED, "17 POZE", "18 POZE"), {"row_numbering"}),
        (NUMBERED + "Platba = spotřeba × (řádky 1 + 4 + 27)\n", {"row_numbering"}),
        (POWER_NET + changed(TOTAL, "5 228,30", "5 228,40"), {"total_mismatch"}),
        (POWER_NET + changed(TOTAL, "5 228,30", "5 200,00"), {"total_mismatch"}),  # the tax left out of one rate only
        (changed(POWER_NET, "\t150,00", "\t152,00"), {"breaker_ladder"}),
        (changed(POWER_NET, "\t2,00\t", "\t2,10\t"), {"breaker_ladder"}),
        (without(POWER, "do 3x25 A"), {"band_gap"}),
        (without(GAS, "15 - 25"), {"band_gap"}),
        (changed(GAS, "63 - 630", "63 - 830"), {"band_gap"}),
        (without(GAS, "63 - 630") + "Platí pro roční odběr do 630 MWh.\n", {"band_gap"}),
        (without(POWER, "Systémové"), {"missing_price"}),
        (changed(POWER, "\t2400,00 (2904,00)", "\t-"), {"missing_price"}),
        (changed(POWER, "3000,00 (3630,00)", ""), {"missing_price"}),
        (POWER + "Zelená energie (Kč/MWh)\t50,00\t50,00\n", {"unknown_row"}),
        (POWER + "Sleva z ceny silové elektřiny VT\t50,00\t50,00\n", {"unknown_row"}),
        (changed(POWER, "D25d", "D28d"), {"unknown_row", "ambiguous"}),
        (POWER_NET + "Stálý plat (Kč/měsíc)\t100,00\t110,00\n", {"conflict"}),
        (changed(POWER_NET, "\t4,00\t4,00", "\t4,00\t4,40"), {"conflict"}),
        (POWER + "Ceník je platný od 1. 2. 2024.\n", {"ambiguous"}),
        (changed(POWER_NET, "VT (Kč/MWh)\t3000", "VT (Kč/kWh)\t3000"), {"implausible"}),
        (changed(POWER_NET, "28,30", "34,24"), {"implausible"}),
        (changed(POWER_NET, "3000,00", "3000,000001"), {"implausible"}),
        (changed(POWER_NET, "3000,00", "-3000,00"), {"implausible"}),
        (changed(POWER, ", platný od 1. 1. 2024", ""), {"missing_header"}),
        (changed(POWER, "Distribuční území ČEZ Distribuce, a.s.", "Ceník"), {"missing_header"}),
    ],
)
def test_a_fault_holds_its_list(text, expected):
    assert codes(read(text)) == expected


def test_all_faults_are_reported_at_once():
    text = changed(without(POWER, "Systémové"), "3630,00", "3639,00", ", platný od 1. 1. 2024", "")
    assert codes(read(text)) == {"vat_mismatch", "missing_price", "missing_header"}


@pytest.mark.parametrize(
    ("cell", "suggestion"),
    [
        ("150,00 (191,50)", {"gross": "181.50"}),
        ("160,00 (181,50)", {"net": "150.00"}),
        ("120,00 (145,00)", {"net": "150.00", "gross": "181.50"}),
    ],
)
def test_the_ladder_tells_which_side_is_misprinted(cell, suggestion):
    finding = read(changed(POWER, "150,00 (181,50)", cell)).errors[0]
    assert (str(finding.price), finding.to_dict()["suggestion"]) == ("D02d breaker 3x25", suggestion)
    assert "line 13" in finding.location


def test_no_side_is_blamed_without_evidence():
    assert read(changed(POWER, "3630,00", "3730,00")).errors[0].suggestion == {}


def test_a_wrong_price_per_ampere_is_blamed_and_not_its_bands():
    (finding,) = read(changed(POWER_NET, "\t6,00\t", "\t8,00\t")).errors
    assert (str(finding.price), finding.suggestion) == ("D02d breaker 3x63+", {"net": Decimal("6.00")})


@pytest.mark.parametrize(
    ("net", "gross", "agrees"),
    [("2202", "2664", True), ("82.64", "100", True), ("0.50", "0.61", True), ("100.00", "121.01", False)],
)
def test_vat_is_checked_at_the_printed_precision(net, gross, agrees):
    assert vat_agrees(Decimal(net), Decimal(gross), Decimal("0.21")) is agrees


def test_gross_prices_alone_are_never_billed_as_net():
    gross_only = read(GAS + "Všechny ceny jsou uvedeny včetně DPH.\n")
    assert "missing_price" in codes(gross_only)
    assert not nets(gross_only)


def test_warnings_do_not_hold_a_list():
    text = without(NUMBERED, "Dodavatel") + "Platba = řádky 1 až 19\nPOZE nejvýše 495 Kč/MWh\n"
    checked = read(text)
    assert (checked.status, warnings(checked)) == ("ok", {"no_supplier", "formula_omits"})
    assert warnings(read(POWER_NET)) == {"unverified"}
