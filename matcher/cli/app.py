"""The `matcher` command. A command's module imports its work only when it runs, so that each starts fast."""

import os
import signal
import sys
from typing import Annotated

import typer

from matcher.cli import assess, catalog, compare, day, digitize, init, optimize, show
from matcher.cli import range as range_table
from matcher.cli.console import say, tolerate_any_encoding
from matcher.errors import MatcherError
from matcher.version import __version__

INTERRUPTED = 130

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command("init")(init.run)
app.command("optimize")(optimize.run)
app.command("range")(range_table.run)
app.command("day")(day.run)
app.command("compare")(compare.run)
app.command("assess")(assess.run)
app.command("digitize")(digitize.run)
app.command("catalog")(catalog.run)
app.command("show")(show.run)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"matcher {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Match motor, gear, propeller and battery to an electric boat. Begin with: matcher init"""


def main() -> None:
    tolerate_any_encoding()
    # As an exception, a request to stop lets half-written files be removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        try:
            app(prog_name="matcher")
        finally:
            sys.stdout.flush()
    except MatcherError as error:
        say(str(error))
        sys.exit(error.exit_status)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        stop_writing()


def stop_writing() -> None:
    """The reader of standard output has seen enough, as `head` has. That is no failure."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
