from typing import Any

import click

from matcher.cli import options
from matcher.cli.output import Outputs


@click.command()
@click.argument("kind", required=False)
@options.catalogs
@options.data_files
def run(**flags: Any) -> None:
    """List what is bundled and what you have added.

    KIND is motors, gears, propellers, series, batteries, engines or boats.
    """
    from matcher.commands.catalog import catalog

    Outputs.taken_from(flags).deliver(lambda _: catalog(**flags))
