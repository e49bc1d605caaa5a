"""The commands, put together."""

from collections.abc import Callable
from typing import Annotated

import typer

from ingest.cli import billing, deciding, reading, regulated, review, using, watching
from ingest.cli.settings import with_settings
from ingest.version import VERSION

app = typer.Typer(
    help="Read Czech electricity and gas price lists, check them, and publish them as Parquet tariffs.",
    epilog="Exit status: 0 all well; 1 something was held or refused; 2 a wrong call or a failure.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cenik {VERSION}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


COMMANDS: dict[str, Callable[..., None]] = {
    "check": reading.check,
    "ingest": reading.ingest,
    "list": using.list_lists,
    "show": using.show,
    "diff": using.diff,
    **billing.COMMANDS,
    "export": using.export,
    "accept": deciding.accept,
    "correct": deciding.correct,
    "enter": deciding.enter,
    "teach": deciding.teach,
    "reject": deciding.reject,
    "withdraw": deciding.withdraw,
    "review": review.review,
    "verify": deciding.verify,
    "status": watching.status,
}
for name, command in COMMANDS.items():
    app.command(name)(with_settings(command))
app.command()(watching.watch)  # it reads the settings itself, to be able to tell of a faulty file

book = typer.Typer(help="The book of regulated prices.", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(book, name="regulated")
for name, command in regulated.COMMANDS.items():
    book.command(name)(with_settings(command))
