"""The `cenik` command."""

import gc
import io
import json
import os
import sys

from ingest.errors import CenikError, explain

FAILURE = 2


def main() -> None:
    # Importing pandas makes objects by the hundred thousand and no garbage; collecting meanwhile only costs time.
    gc.set_threshold(500_000, 20, 100)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pandera loads hypothesis wherever it is installed, for generating test data: a fifth of a short run.
    sys.modules["hypothesis"] = None  # type: ignore[assignment]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if sys.argv[1:2] in (["ingest"], ["check"]):
        from ingest.pipeline.workers import start_early

        start_early()
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status)  # every file is closed; unloading the libraries would take a sixth of a short run


def run(arguments: list[str]) -> int:
    """Carry out a command line, and return its exit status."""
    try:
        from ingest.cli.app import app

        app(arguments, prog_name="cenik")
        return 0
    except SystemExit as done:
        return int(done.code) if isinstance(done.code, int) else FAILURE
    except (CenikError, OSError) as error:
        from ingest.cli.terminal import report_failure

        message = report_failure(error)
    except Exception as error:  # Python's own status would be 1, which means that a list is held
        sys.excepthook(*sys.exc_info())
        message = explain(error)
    if "--json" in arguments:
        print(json.dumps({"error": message}))
    return FAILURE
