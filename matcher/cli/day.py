from typing import Annotated

import typer

from matcher.cli.output import BoatFile, Catalogs, CsvFile, HtmlFile, JsonFile, MatchFile, Outputs, PlotsFolder, Rank


def run(
    boat: BoatFile,
    time_allowed: Annotated[
        str | None, typer.Option(metavar="Q", help='Find the best leg speeds for a trip of this time, such as "2 h".')
    ] = None,
    match: MatchFile = None,
    rank: Rank = 1,
    catalog: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
    plots: PlotsFolder = None,
) -> None:
    """A day's energy, state of charge, and the battery that it needs."""
    from matcher.commands.day import day

    Outputs(csv, json, html, plots).deliver(
        lambda _: day(boat, time_allowed=time_allowed, match=match, rank=rank, catalogs=catalog or ())
    )
