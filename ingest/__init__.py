"""Czech electricity and gas price lists in, validated Parquet tariffs out.

The names in `__all__` are the public API. They load on first use, so that importing the package costs nothing.
"""

from typing import TYPE_CHECKING, Any

from ingest.version import VERSION as __version__

if TYPE_CHECKING:
    from ingest.api import (
        accept,
        bill,
        check,
        diff,
        export,
        in_force,
        ingest,
        lists,
        load,
        reject,
        tariffs,
        verify,
        withdraw,
    )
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


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ingest' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("ingest.api"), name)
