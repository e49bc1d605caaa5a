"""Decisions about stored lists, and the health of the store."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ingest.api.common import DEFAULTS, OUT, AnyPath, stored
from ingest.errors import CenikError
from ingest.pipeline import review
from ingest.pipeline.options import HEADER_FIELDS, Options
from ingest.pipeline.publishing import publishing

if TYPE_CHECKING:
    from ingest.pipeline.verifying import Verification


def accept(
    list_id: str,
    out: AnyPath = OUT,
    *,
    reason: str,
    by: str | None = None,
    suggestions: bool = False,
    prices: Mapping[str, object] | None = None,
    header: Mapping[str, Any] | None = None,
    waive: Iterable[str] = (),
    revision: int | None = None,
    options: Options = DEFAULTS,
) -> review.Acceptance:
    """Correct a held list, validate it again, and publish it if no error remains.

    `prices` maps a price's name to its amount, as in `{"C55d breaker 3x100": "3615"}`. `header` sets fields.
    """
    from ingest.extract.tokens.vocabulary import load_tables
    from ingest.extract.tokens.wordings import Wordings

    decision = review.decide("accept", reason, by)
    if unknown := set(header or ()) - set(HEADER_FIELDS):
        raise CenikError(f"{', '.join(sorted(unknown))} cannot be set; these can: {', '.join(HEADER_FIELDS)}")
    fields = Options(**(header or {})).header
    if "distributor" in fields:
        fields["distributor"] = Wordings(load_tables(options.wordings)).area_code(fields["distributor"])
    with publishing(stored(out), options) as publisher:
        return review.accept(publisher.ledger, list_id, revision, decision, suggestions, prices or {}, fields, waive)


def reject(list_id: str, out: AnyPath = OUT, *, reason: str, by: str | None = None, revision: int | None = None) -> str:
    """Close a held list without publishing it. Returns its full id."""
    with publishing(stored(out), DEFAULTS) as publisher:
        return review.close(publisher.ledger, list_id, revision, review.decide("reject", reason, by))


def withdraw(list_id: str, out: AnyPath = OUT, *, reason: str, by: str | None = None) -> str:
    """Take a published list out of the tariffs and into the archive. Returns its full id."""
    with publishing(stored(out), DEFAULTS) as publisher:
        return review.close(publisher.ledger, list_id, None, review.decide("withdraw", reason, by))


def verify(out: AnyPath = OUT, *, rebuild: bool = False) -> "Verification":
    """Check the store. With `rebuild`, first make the tariffs, indexes and reports again from the dossiers."""
    from ingest.pipeline import verifying

    folder = stored(out)
    if rebuild:
        with publishing(folder, DEFAULTS, rebuild=True):
            return verifying.verify(folder)
    with folder.locked():
        return verifying.verify(folder)
