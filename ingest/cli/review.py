"""The review desk."""

import signal
import threading
from contextlib import suppress
from typing import Annotated

import typer

from ingest import limits
from ingest.cli import parameters as p


def review(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; by default any free one.")] = 0,
    host: Annotated[str, typer.Option(help="The address to listen on; by default this machine alone.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(" /--no-browser", help="Only print the address.", show_default=False)] = True,
    out: p.Out = p.OUT,
    wordings: p.Wordings = None,
    book: p.Book = True,
    lang: p.Lang = None,
    timeout: Annotated[float, typer.Option(help="Seconds allowed for one reading of a document.")] = limits.SECONDS,
    memory_mb: Annotated[int, typer.Option(help="Megabytes allowed for it.")] = limits.MEMORY_MB,
    as_json: p.Json = False,
) -> None:
    """Open the review desk in a browser. The first line printed holds its address, with the access token."""
    import webbrowser

    from ingest.cli.terminal import say, say_json
    from ingest.desk.server import listening
    from ingest.pipeline.options import Options

    options = Options(wordings=wordings, book=book, lang=lang, timeout=timeout, memory_mb=memory_mb)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), listening(out, options, host, port) as desk:
        if as_json:
            say_json({"url": desk.address, "host": host, "port": desk.port, "token": desk.token})
        else:
            say(desk.address, "The review desk is open at this address. Ctrl+C closes it.")
        print(end="", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[desk.address], daemon=True).start()
        desk.server.run()
