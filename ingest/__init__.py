"""Czech electricity and gas price lists in, validated Parquet tariffs out.

The names in `__all__` are the public API. They load on first use, so that importing the package costs nothing.
"""

from typing import TYPE_CHECKING, Any

from ingest.version import VERSION as __version__

if TYPE_CHECKING:
    from ingest.api.billing import Batch, Comparison, Invoice, InvoiceOptions, bill, compare, invoice, invoice_points
    from ingest.api.deciding import accept, correct, enter, reject, teach, withdraw
    from ingest.api.health import status, verify
    from ingest.api.reading import check, ingest
    from ingest.api.regulated import import_regulated, regulated, revert_import
    from ingest.api.using import diff, export, in_force, lists, load, tariffs
    from ingest.billing.bill import Bill, Usage
    from ingest.billing.diff import Diff
    from ingest.errors import CenikError, StaleError
    from ingest.model import PriceList
    from ingest.pipeline.options import Options
    from ingest.pipeline.results import Result

__all__ = [
    "Batch",
    "Bill",
    "CenikError",
    "Comparison",
    "Diff",
    "Invoice",
    "InvoiceOptions",
    "Options",
    "PriceList",
    "Result",
    "StaleError",
    "Usage",
    "__version__",
    "accept",
    "bill",
    "check",
    "compare",
    "correct",
    "diff",
    "enter",
    "export",
    "import_regulated",
    "in_force",
    "ingest",
    "invoice",
    "invoice_points",
    "lists",
    "load",
    "regulated",
    "reject",
    "revert_import",
    "status",
    "tariffs",
    "teach",
    "verify",
    "withdraw",
]
# The modules that define those names, the lightest first.
_HOMES = (
    "errors", "model", "pipeline.options", "pipeline.results", "billing.diff", "billing.bill",
    "api.reading", "api.using", "api.deciding", "api.health", "api.regulated", "api.billing",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    from importlib import import_module

    for home in _HOMES if name in __all__ else ():
        if callable(found := getattr(import_module(f"ingest.{home}"), name, None)):
            return found
    raise AttributeError(f"module 'ingest' has no attribute {name!r}")
