from typing import Any

import click

from matcher.cli import options
from matcher.cli.options import flag
from matcher.cli.output import Outputs


@click.command()
@options.boat
@flag("--time-allowed Q", 'Find the best leg speeds for a trip of this time, such as "2 h".')
@options.match
@options.catalogs
@options.outputs
def run(**flags: Any) -> None:
    """A day's energy, and the battery that it needs."""
    from matcher.commands.day import day

    Outputs.taken_from(flags).deliver(lambda _: day(**flags))
