"""Serving the desk."""

import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from waitress.server import create_server

from cenik_schemas.messages import Message
from ingest.desk.app import create_app
from ingest.desk.guard import EVERY_ADDRESS, Guard
from ingest.desk.work import REQUEST_BYTES
from ingest.errors import CenikError
from ingest.pipeline.options import Options

THREADS = 16  # a decision keeps one for as long as the nightly run has the store locked


class Listening(NamedTuple):
    address: str  # with the token
    port: int
    token: str
    server: Any


@contextmanager
def listening(out: Path, options: Options, host: str, port: int) -> Iterator[Listening]:
    """Port 0 is any free one. Requests are answered once the server's `run` is called."""
    guard = Guard(host)
    app = create_app(out, options, guard)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with closing(app.extensions["desk"].previews), _bound(host, port) as listener:
        # The server stores a request before the desk sees it. Up to its own limit, the desk explains the refusal.
        server = create_server(
            app, sockets=[listener], threads=THREADS, max_request_body_size=2 * REQUEST_BYTES, ident="cenik"
        )
        threading.Thread(target=_load_checks, daemon=True).start()
        port = listener.getsockname()[1]
        yield Listening(f"http://{_name_of(host)}:{port}/?token={guard.token}", port, guard.token, server)


def _bound(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        values = {"host": host, "port": port, "cause": error.strerror}
        raise CenikError(Message("cannot listen on {host}, port {port}: {cause}", **values)) from error


def _name_of(host: str) -> str:
    if host in EVERY_ADDRESS:
        return socket.gethostname().lower()
    return f"[{host}]" if ":" in host else host


def _load_checks() -> None:
    """While the first page is being read, so that the first list opens as fast as the others."""
    from ingest.validate import prepare

    prepare()
