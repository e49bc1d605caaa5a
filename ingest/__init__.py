"""Czech electricity and gas price lists in, validated Parquet tariffs out.

The names in `__all__` are the public API. They load on first use, so that importing the package costs nothing.
"""

from typing import TYPE_CHECKING, Any

from ingest.version import VERSION as __version__

if TYPE_CHECKING:
    from ingest.api.billing import bill
    from ingest.api.deciding import accept, reject, verify, withdraw
    from ingest.api.reading import check, ingest
    from ingest.api.using import diff, export, in_force, lists, load, tariffs
    from ingest.billing.bill import Bill, Usage
    from ingest.billing.diff import Diff
    from ingest.errors import CenikError
    from ingest.model import PriceList
    from ingest.pipeline.options import Options
    from ingest.pipeline.results import Result

__all__ = [
    "Bill",
    "CenikError",
    "Diff",
    "Options",
    "PriceList",
    "Result",
    "Usage",
    "__version__",
    "accept",
    "bill",
    "check",
    "diff",
    "export",
    "in_force",
    "ingest",
    "lists",
    "load",
    "reject",
    "tariffs",
    "verify",
    "withdraw",
]
# The modules that define those names, the lightest first.
_HOMES = (
    "errors", "model", "pipeline.options", "pipeline.results", "billing.diff", "billing.bill",
    "api.reading", "api.using", "api.deciding", "api.billing",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    from importlib import import_module

    for home in _HOMES if name in __all__ else ():
        if callable(found := getattr(import_module(f"ingest.{home}"), name, None)):
            return found
    raise AttributeError(f"module 'ingest' has no attribute {name!r}")
