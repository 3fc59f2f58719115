from typing import Annotated

import typer

from matcher.cli.output import BoatFile, Catalogs, CsvFile, HtmlFile, JsonFile, MatchFile, Outputs, PlotsFolder, Rank


def run(
    boat: BoatFile,
    speed: Annotated[list[str] | None, typer.Option(metavar="Q", help='A speed, such as "6 kn". Repeatable.')] = None,
    distance: Annotated[
        str | None, typer.Option(metavar="Q", help='Find the fastest speed that covers this, such as "20 nm".')
    ] = None,
    match: MatchFile = None,
    rank: Rank = 1,
    catalog: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
    plots: PlotsFolder = None,
) -> None:
    """Power, endurance and range against speed."""
    from matcher.commands.range import range_table

    Outputs(csv, json, html, plots).deliver(
        lambda _: range_table(
            boat, speeds=speed or (), distance=distance, match=match, rank=rank, catalogs=catalog or ()
        )
    )
