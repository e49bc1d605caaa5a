"""Every rule, with the code of its findings."""

from collections.abc import Callable

from cenik_schemas.records import Sheet
from cenik_schemas.rules import amounts, structure
from cenik_schemas.rules.audit import Audit, Fault, Faults, Reference

Rule = Callable[[Audit], Faults]

# Each rule with the code of its findings, in the order in which they are reported.
RULES: tuple[tuple[str, Rule], ...] = (
    ("missing_header", structure.missing_header),
    ("vat_mismatch", amounts.vat_mismatch),
    ("breaker_ladder", amounts.breaker_ladder),
    ("total_mismatch", amounts.total_mismatch),
    ("conflict", amounts.printed_twice),
    ("conflict", amounts.conflict),
    ("row_numbering", structure.row_numbering),
    ("band_gap", structure.band_gap),
    ("missing_price", structure.missing_price),
    ("ambiguous", structure.misplaced_price),
    ("ambiguous", amounts.unconfirmed_scan),
    ("implausible", amounts.implausible),
    ("no_supplier", structure.no_supplier),
    ("unverified", amounts.unverified),
    ("formula_omits", structure.formula_omits),
)


def faults(sheet: Sheet, reference: Reference | None = None) -> list[tuple[str, Fault]]:
    """What the rules find in one list, without pandas: for choosing between readings."""
    audit = Audit(sheet, reference)
    return [(code, fault) for code, rule in RULES for fault in rule(audit)]
