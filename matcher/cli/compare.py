from typing import Any

import click

from matcher.cli import options
from matcher.cli.output import Outputs


@click.command()
@options.boat
@options.match
@options.catalogs
@options.outputs
def run(**flags: Any) -> None:
    """Battery, diesel and hybrid drivelines over the same day."""
    from matcher.commands.compare import compare

    Outputs.taken_from(flags).deliver(lambda _: compare(**flags))
