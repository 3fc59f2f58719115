from typing import Any

import click

from matcher.cli import options
from matcher.cli.options import flag
from matcher.cli.output import Outputs


@click.command()
@click.argument("name", metavar="NAME_OR_FILE")
@flag("--at RPM,NM", "A motor's efficiency at this point. Repeatable.", multiple=True)
@options.catalogs
@options.outputs
def run(**flags: Any) -> None:
    """Describe one component of the catalog, or a file."""
    from matcher.commands.show import show

    Outputs.taken_from(flags).deliver(lambda _: show(**flags))
