"""The `matcher` command. Only the command that runs is imported, so that each starts fast."""

import atexit
import gc
import os
import signal
import sys
from importlib import import_module

import click

from matcher.cli.console import say, tolerate_any_encoding
from matcher.errors import MatcherError, suggest
from matcher.version import __version__

COMMANDS = ("init", "optimize", "range", "day", "compare", "digitize", "assess", "catalog", "show")
INTERRUPTED = 130


class _Matcher(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f'There is no command "{cmd_name}". {suggest(cmd_name, COMMANDS)}')
        return import_module(f"matcher.cli.{cmd_name}").run

    def invoke(self, ctx: click.Context) -> None:
        # click would end each of these with status 1, which here means that nothing is feasible.
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except MatcherError as error:
            say(str(error))
            sys.exit(error.exit_status)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
        except BrokenPipeError:
            # The reader has seen enough, as `head` has. That is no failure, and the rest goes nowhere.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=_Matcher, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="matcher %(version)s")
def app() -> None:
    """Match motor, gear, propeller and battery to an electric boat. Begin with: matcher init"""


def main() -> None:
    # Imports make many objects and no garbage. Searching them, while running and at exit, is a tenth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    tolerate_any_encoding()
    # As an exception, a request to stop lets half-written files be removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    app(prog_name="matcher", windows_expand_args=False)
