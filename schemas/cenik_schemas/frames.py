"""The pandera schemas. A batch of lists is validated as two frames, so that pandera's set-up is paid once."""

from collections.abc import Iterator, Sequence

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from cenik_schemas import domain
from cenik_schemas.messages import Message
from cenik_schemas.rules.audit import Audit, Fault, fault_at
from cenik_schemas.rules.registry import RULES, Rule


def _obeys(rule: Rule) -> pa.Check:
    return pa.Check(lambda audit: next(rule(audit), None) is None, element_wise=True, name=rule.__name__)


LISTS = pa.DataFrameSchema(
    {
        "commodity": pa.Column(checks=pa.Check.isin(domain.COMMODITIES), nullable=True),
        "segment": pa.Column(checks=pa.Check.isin(domain.SEGMENTS)),
        "vat_rate": pa.Column(checks=pa.Check.isin(domain.VAT_RATES)),
        "contents": pa.Column(checks=[_obeys(rule) for _, rule in RULES]),
    },
    name="lists",
)

# Money stays in object columns of Decimal: pandera's Decimal type rounds when it coerces.
PRICES = pa.DataFrameSchema(
    {
        "rate": pa.Column(checks=pa.Check.str_matches(r"[CD]\d\dd$"), nullable=True),
        "component": pa.Column(checks=pa.Check.isin(list(domain.UNITS))),
        "period": pa.Column(checks=pa.Check.isin(["VT", "NT"]), nullable=True),
        "phases": pa.Column(checks=pa.Check.isin([1, 3]), nullable=True),
        "charge": pa.Column(
            checks=pa.Check.isin([f"{name} in {unit}" for name, units in domain.UNITS.items() for unit in units])
        ),
        "net": pa.Column(checks=pa.Check.in_range(-(10**12), 10**12)),
        "gross": pa.Column(checks=pa.Check.in_range(-(10**12), 10**12), nullable=True),
    },
    name="prices",
)


def validate(audits: Sequence[Audit]) -> list[list[tuple[str, Fault]]]:
    """Every fault of each list, with its code."""
    found: list[list[tuple[str, Fault]]] = [[] for _ in audits]
    sheets = [audit.sheet for audit in audits]
    rules = {rule.__name__: (code, rule) for code, rule in RULES}
    records = [
        (s.header.commodity, s.header.segment, s.header.vat_rate, audit)
        for s, audit in zip(sheets, audits, strict=True)
    ]
    for column, check, row, value in _failures(LISTS, records):
        if check in rules:
            code, rule = rules[check]
            found[row] += [(code, fault) for fault in rule(audits[row])]
        else:
            found[row].append(("implausible", Fault(_impossible(column, value))))
    owners = [(at, price) for at, sheet in enumerate(sheets) for price in sheet.prices]
    rows = [(*p.key[:4], f"{p.key.component} in {p.key.unit}", p.net, p.gross) for _, p in owners]
    for column, _, row, value in _failures(PRICES, rows):
        at, price = owners[row]
        found[at].append(("implausible", fault_at(price, _impossible(column, value))))
    return found


def _impossible(column: str, value: object) -> Message:
    return Message("{column} cannot be {value}", column=column, value=str(value))


def _failures(
    schema: pa.DataFrameSchema, records: Sequence[tuple[object, ...]]
) -> Iterator[tuple[str, str, int, object]]:
    """The column, check, row and value of each failure."""
    try:
        schema.validate(
            pd.DataFrame(list(records), columns=list(schema.columns), dtype=object), lazy=True, inplace=True
        )
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            cases = error.failure_cases
            if not isinstance(cases, pd.DataFrame):  # a check itself has failed to run
                raise error from None
            for row, value in zip(cases["index"], cases["failure_case"], strict=True):
                yield error.schema.name, getattr(error.check, "name", ""), row, value
