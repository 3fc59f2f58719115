from pathlib import Path
from typing import Annotated

import typer

from matcher.cli.output import STANDARD_OUTPUT, Catalogs, CsvFile, HtmlFile, JsonFile, Outputs, PlotsFolder
from matcher.errors import InputError


def _column(text: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="COL", help=text)


def _quantity(text: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="Q", help=text)


def _file(text: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="FILE", help=text)


def run(
    log: Annotated[Path, typer.Argument(help="A CSV or Excel file with a row for each moment.")],
    boat: Annotated[Path | None, _file("A boat file whose [baseline] is the drive on board. Adds thrust.")] = None,
    resistance: Annotated[Path | None, _file("Write the resistance table, mean and heavy. Needs --boat.")] = None,
    profile: Annotated[Path | None, _file("Write the time at each speed, as the legs of a day.")] = None,
    time: Annotated[str | None, _column("The time.")] = None,
    speed: Annotated[str | None, _column('The speed. Add a unit that the header lacks: "sog (kn)".')] = None,
    power: Annotated[list[str] | None, _column("A power. Repeat it for columns that add up.")] = None,
    volts: Annotated[list[str] | None, _column('The voltage, or a fixed one such as "48 V".')] = None,
    amps: Annotated[list[str] | None, _column("A current from the battery. Repeatable.")] = None,
    torque: Annotated[list[str] | None, _column("A torque. Repeatable.")] = None,
    rpm: Annotated[list[str] | None, _column("The speed of rotation, once or for each torque.")] = None,
    fuel: Annotated[list[str] | None, _column("A fuel flow. Repeatable.")] = None,
    depth: Annotated[str | None, _column("The depth of the water.")] = None,
    course: Annotated[str | None, _column("The course over ground.")] = None,
    mode: Annotated[str | None, _column("The operating mode.")] = None,
    power_at: Annotated[
        str | None, typer.Option(metavar="WHERE", help="Where the power is measured: battery, motor or shaft.")
    ] = None,
    draw: Annotated[
        str | None, typer.Option(metavar="SIGN", help="The sign of a power that drives: positive or negative.")
    ] = None,
    bin: Annotated[str | None, _quantity("The width of a speed bin. [default: 0.5 kn, or its like]")] = None,
    window: Annotated[str | None, _quantity('How long speed and power must hold; "0 s" for not. [60 s]')] = None,
    hotel_load: Annotated[str | None, _quantity("The part of the logged power that does not drive the boat.")] = None,
    idle_power: Annotated[str | None, _quantity("At or below this power the boat sails or drifts.")] = None,
    min_depth: Annotated[str | None, _quantity("Keep shallower water out of the curves.")] = None,
    current: Annotated[str | None, _quantity("A known current: positive with the boat, or see --current-to.")] = None,
    current_to: Annotated[str | None, _quantity('The bearing that the current flows towards: "270 deg".')] = None,
    fuel_density: Annotated[str | None, _quantity("For a fuel flow by volume. [default: diesel]")] = None,
    days: Annotated[float | None, typer.Option(metavar="N", help="The days of use that the log holds.")] = None,
    catalog: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
    plots: PlotsFolder = None,
) -> None:
    """Energy performance from an on-board log.

    Columns are found from their headers. Flags name the rest, and "none" leaves one out.
    """
    from matcher.commands.assess import assess

    others = {path.resolve() for path in (csv, json, html, STANDARD_OUTPUT) if path}
    for flag, path in (("--resistance", resistance), ("--profile", profile)):
        if path and path.resolve() in others:
            raise InputError(f"{flag} {path} needs a file of its own, for a boat file to point to.")
    Outputs(csv, json, html, plots).deliver(
        lambda progress: assess(
            log,
            boat=boat,
            resistance=resistance,
            profile=profile,
            time=time,
            speed=speed,
            power=power or (),
            volts=volts or (),
            amps=amps or (),
            torque=torque or (),
            rpm=rpm or (),
            fuel=fuel or (),
            depth=depth,
            course=course,
            mode=mode,
            power_at=power_at,
            draw=draw,
            bin=bin,
            window=window,
            hotel_load=hotel_load,
            idle_power=idle_power,
            min_depth=min_depth,
            current=current,
            current_to=current_to,
            fuel_density=fuel_density,
            days=days,
            catalogs=catalog or (),
            progress=progress,
        )
    )
