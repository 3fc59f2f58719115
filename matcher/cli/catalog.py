from typing import Annotated

import typer

from matcher.cli.output import Catalogs, CsvFile, JsonFile, Outputs


def run(
    kind: Annotated[
        str | None, typer.Argument(help="motors, gears, propellers, series, batteries, engines or boats.")
    ] = None,
    folders: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
) -> None:
    """List what is bundled and what you have added."""
    from matcher.commands.catalog import catalog

    Outputs(csv, json).deliver(lambda _: catalog(kind, catalogs=folders or ()))
