from typing import Annotated

import typer

from matcher.cli.output import BoatFile, Catalogs, CsvFile, HtmlFile, JsonFile, Outputs, PlotsFolder
from matcher.errors import InputError


def run(
    boat: BoatFile,
    speed: Annotated[
        list[str] | None, typer.Option(metavar="Q", help='A cruise speed, such as "6 kn". Repeatable.')
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="balanced|grid", help="Balance thrust exactly, or sample motor speed.")
    ] = "balanced",
    objective: Annotated[
        str, typer.Option(metavar="cruise|day", help="Rank by efficiency at cruise, or by the day's energy.")
    ] = "cruise",
    top: Annotated[int, typer.Option(metavar="N", min=1, help="Rows for each speed.")] = 50,
    every: Annotated[bool, typer.Option("--all", help="Write every feasible candidate to --csv or --json.")] = False,
    rpm_step: Annotated[float, typer.Option(metavar="RPM", help="The step of --method grid.")] = 100,
    catalog: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
    plots: PlotsFolder = None,
) -> None:
    """Rank motor x gear x propeller."""
    from matcher.commands.optimize import optimize

    if every and not (csv or json):
        raise InputError("--all needs a place to write its rows. Add --csv FILE or --json FILE.")
    Outputs(csv, json, html, plots).deliver(
        lambda progress: optimize(
            boat,
            speeds=speed or (),
            method=method,
            objective=objective,
            top=top,
            all_candidates=every,
            rpm_step=rpm_step,
            catalogs=catalog or (),
            progress=progress,
        )
    )
