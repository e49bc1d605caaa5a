"""The Arrow schemas of the published files."""

import pyarrow as pa

from cenik_schemas import FORMAT_VERSION
from cenik_schemas.domain import PLACES

VERSION_KEY = b"cenik_format_version"
_METADATA = {VERSION_KEY: str(FORMAT_VERSION).encode()}
_DECIMAL = pa.decimal128(18, PLACES)

_LIST_FIELDS = [
    pa.field("list_id", pa.string(), nullable=False),
    pa.field("supplier", pa.string()),
    pa.field("product", pa.string()),
    pa.field("commodity", pa.string(), nullable=False),
    pa.field("segment", pa.string(), nullable=False),
    pa.field("distributor", pa.string(), nullable=False),
    pa.field("valid_from", pa.date32(), nullable=False),
    pa.field("valid_to", pa.date32()),
    pa.field("regulated_from", pa.date32()),
    pa.field("vat_rate", _DECIMAL, nullable=False),
    pa.field("source_sha256", pa.string(), nullable=False),
]
_PRICE_FIELDS = [
    pa.field("rate", pa.string()),
    pa.field("component", pa.string(), nullable=False),
    pa.field("period", pa.string()),
    pa.field("phases", pa.int8()),
    pa.field("band_from", _DECIMAL),
    pa.field("band_to", _DECIMAL),
    pa.field("month_from", pa.int16()),
    pa.field("month_to", pa.int16()),
    pa.field("date_from", pa.date32()),
    pa.field("date_to", pa.date32()),
    pa.field("unit", pa.string(), nullable=False),
    pa.field("net", _DECIMAL, nullable=False),
    pa.field("gross", _DECIMAL),
    pa.field("label", pa.string(), nullable=False),
    pa.field("location", pa.string(), nullable=False),
]

# The columns of format version 2 come last, so that those of version 1 keep their places.
_LATER_LIST_FIELDS = [
    pa.field("supplier_id", pa.string()),
    pa.field("term_months", pa.int16()),
    pa.field("waived", pa.string()),
]
_SIDE = pa.field("side", pa.string(), nullable=False)
_ORIGIN = pa.field("origin", pa.string(), nullable=False)
_SUCCESSOR_FIELDS = [pa.field("successor_id", pa.string()), pa.field("successor_from", pa.date32())]

TARIFF_V1 = pa.schema(_LIST_FIELDS + _PRICE_FIELDS, metadata={VERSION_KEY: b"1"})
TARIFF = pa.schema(
    [*TARIFF_V1, *_LATER_LIST_FIELDS, _SIDE, _ORIGIN, pa.field("confirmed", pa.bool_(), nullable=False)],
    metadata=_METADATA,
)
PRICE_LISTS = pa.schema([*_LIST_FIELDS, *_SUCCESSOR_FIELDS, *_LATER_LIST_FIELDS], metadata=_METADATA)
REGULATED = pa.schema(
    [
        pa.field("commodity", pa.string(), nullable=False),
        pa.field("distributor", pa.string(), nullable=False),
        *(field for field in _PRICE_FIELDS if field.name not in ("gross", "label", "location")),
        pa.field("backing", pa.string(), nullable=False),
        _SIDE,
        _ORIGIN,
        pa.field("segment", pa.string()),
    ],
    metadata=_METADATA,
)
