"""The main loop of a worker process."""

import faulthandler
import gc
import importlib
import os
import pickle
import pkgutil
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from cenik_schemas.messages import Message
from ingest.errors import CenikError, PassingError, RefusedError

GRACE_SECONDS = 5
NICENESS = 5  # the main process goes first: what it has left when the last document is read, it does on one core


def serve(preload: str) -> None:
    """`preload` names a module that the first task will need, if one is known."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get into the answers
    gc.set_threshold(200_000)
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    with suppress(ImportError):  # the task will report it
        importlib.import_module(preload or __name__)
    while True:
        try:
            function, arguments, seconds = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        # The parent enforces the limit. This ends a hung worker whose parent has been killed.
        faulthandler.dump_traceback_later(seconds + GRACE_SECONDS, exit=True)
        try:
            answer = True, pkgutil.resolve_name(function)(*arguments)
        except RefusedError as error:
            answer = False, (PassingError if isinstance(error, PassingError) else RefusedError)(error.message)
        except ImportError as error:  # no fault of the document's, and the next would fare no better
            broken = Message("the installation is broken ({cause}); install it again", cause=str(error))
            answer = False, CenikError(broken)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            cause = f"{error!r:.200} in {Path(frame.filename).name}, line {frame.lineno}"
            kind = PassingError if isinstance(error, MemoryError | OSError) else RefusedError
            answer = False, kind(Message("the reader failed: {cause}", cause=cause))
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, answers)
        answers.flush()
