from pathlib import Path

import click

from matcher.cli.console import say
from matcher.cli.options import flag


@click.command()
@click.argument("example", default="sailboat")
@flag("--out FILE", "Where to write it. [default: EXAMPLE.toml]", type=Path)
@click.option("--force", is_flag=True, help="Replace a file that is there.")
def run(example: str, out: Path | None, force: bool) -> None:
    """Write a commented boat file to start from.

    EXAMPLE is sailboat, or another of `matcher catalog boats`.
    """
    from matcher.commands.init import init

    path = init(example, out, force)
    say(f"Wrote {path}. Put in your boat's figures, then run: matcher optimize --boat {path}")
