from pathlib import Path
from typing import Annotated

import typer

from matcher.cli.console import say


def run(
    example: Annotated[str, typer.Argument(help="Which example; `matcher catalog boats` lists them.")] = "sailboat",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Where to write it. [default: EXAMPLE.toml]")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that is there.")] = False,
) -> None:
    """Write a commented boat file to start from."""
    from matcher.commands.init import init

    path = init(example, out, force)
    say(f"Wrote {path}. Put in your boat's figures, then run: matcher optimize --boat {path}")
