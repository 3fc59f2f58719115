from typing import Any

import click

from matcher.cli import options
from matcher.cli.options import flag
from matcher.cli.output import Outputs


@click.command()
@options.boat
@flag("--speed Q", 'A speed, such as "6 kn". Repeatable.', "speeds", multiple=True)
@flag("--distance Q", 'Find the fastest speed that covers this, such as "20 nm".')
@options.match
@options.catalogs
@options.outputs
def run(**flags: Any) -> None:
    """Power, endurance and range against speed."""
    from matcher.commands.range import range_table

    Outputs.taken_from(flags).deliver(lambda _: range_table(**flags))
