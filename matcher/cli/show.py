from typing import Annotated

import typer

from matcher.cli.output import Catalogs, CsvFile, HtmlFile, JsonFile, Outputs, PlotsFolder


def run(
    name: Annotated[str, typer.Argument(metavar="NAME_OR_FILE", help="A name from `matcher catalog`, or a file.")],
    at: Annotated[
        list[str] | None, typer.Option(metavar="RPM,NM", help="A motor's efficiency at this point. Repeatable.")
    ] = None,
    catalog: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
    plots: PlotsFolder = None,
) -> None:
    """Describe one component."""
    from matcher.commands.show import show

    Outputs(csv, json, html, plots).deliver(lambda _: show(name, at=at or (), catalogs=catalog or ()))
