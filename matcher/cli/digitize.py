from pathlib import Path
from typing import Annotated

import typer

from matcher.cli.console import say
from matcher.cli.output import STANDARD_OUTPUT, CsvFile, HtmlFile, JsonFile, Outputs
from matcher.errors import InputError

SIDES = "L,T,R,B"


def _flag(metavar: str, text: str) -> typer.models.OptionInfo:
    return typer.Option(metavar=metavar, help=text)


def run(
    context: typer.Context,
    source: Annotated[Path, typer.Argument(metavar="PICTURE_OR_TABLE", help="PNG, JPEG, PDF, CSV or Excel.")],
    out: Annotated[Path | None, _flag("FILE", "The motor file. [default: the source's name with .toml, here]")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
    model: Annotated[str, typer.Option("--model", metavar="KIND", help="losses or quadratic.")] = "losses",
    name: Annotated[str | None, _flag("TEXT", "The motor's name. [default: the source's]")] = None,
    efficiency_of: Annotated[str | None, _flag("WHAT", "motor, inverter or drive (both together).")] = None,
    max_speed: Annotated[str | None, _flag("Q", 'The top speed, as in "6000 rpm". [default: the map\'s edge]')] = None,
    peak_torque: Annotated[str | None, _flag("Q", "The peak torque. [default: the map's edge]")] = None,
    peak_power: Annotated[str | None, _flag("Q", "The peak power.")] = None,
    continuous_torque: Annotated[str | None, _flag("Q", "The continuous torque, from the datasheet.")] = None,
    continuous_power: Annotated[str | None, _flag("Q", "The continuous power, from the datasheet.")] = None,
    max_error: Annotated[float | None, _flag("POINTS", "The RMS error to accept. [default: 1.75; tables 4]")] = None,
    page: Annotated[int | None, _flag("N", "The page of a PDF.")] = None,
    crop: Annotated[str | None, _flag(SIDES, "Look only at these pixels: one chart, with its titles.")] = None,
    plot_area: Annotated[str | None, _flag(SIDES, "The plot's left, top, right and bottom, in pixels.")] = None,
    x_axis: Annotated[str | None, _flag("AXIS", 'The unit across, or the ends with it: "0:6000 rpm".')] = None,
    y_axis: Annotated[str | None, _flag("AXIS", 'The other unit, or bottom and top with it: "0:160 Nm".')] = None,
    bar_area: Annotated[str | None, _flag(SIDES, "The colour bar's pixels.")] = None,
    bar_range: Annotated[str | None, _flag("LOW:HIGH", "The bar's ends, or all its evenly spaced levels.")] = None,
    bands: Annotated[str | None, _flag("VALUE", "What a band's colour or label is: lower, middle or upper.")] = None,
    colour: Annotated[list[str] | None, _flag("RGB=LOW:HIGH", 'A band, as in "#ff8000=92:94". Repeatable.')] = None,
    point: Annotated[
        list[str] | None, _flag("RPM,NM,%", "A point on a contour, which is followed. Repeatable.")
    ] = None,
    speed_column: Annotated[str | None, _flag("COL", "A table's column of speeds.")] = None,
    torque_column: Annotated[str | None, _flag("COL", "A table's column of torques.")] = None,
    value_column: Annotated[str | None, _flag("COL", "A table's column of efficiency, loss or power.")] = None,
    values: Annotated[str | None, _flag("WHAT", 'What a table holds: efficiency, "loss W" or "power kW".')] = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
) -> None:
    """Fit a motor to an efficiency map, and write its motor file with a picture to check it by.

    Most maps need no flags. Where one is in doubt, the message names the flag that settles it.
    """
    from matcher.commands.digitize import check_picture_path, digitize, refuse_overwriting

    out = out or Path(f"{source.stem}.toml")
    if out == STANDARD_OUTPUT:
        raise InputError("--out needs a file, beside which the check picture goes. --json - prints the fit.")
    written = [out, check_picture_path(out)]
    reports = [path for path in (csv, json, html) if path and path != STANDARD_OUTPUT]
    if taken := {path.resolve() for path in reports} & {path.resolve() for path in (source, *written)}:
        raise InputError(f"{taken.pop().name} is named twice. Give each output a file of its own.")
    refuse_overwriting(reports, force)
    flags = {key: value for key, value in context.params.items() if key not in ("source", "out", "csv", "json", "html")}
    Outputs(csv, json, html).deliver(lambda _: digitize(source, out=out, **flags))
    say(f"Wrote {written[0]}. Look at {written[1]} before you rely on it.")
