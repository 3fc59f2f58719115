from pathlib import Path
from typing import Any

import click

from matcher.cli import options
from matcher.cli.options import flag
from matcher.cli.output import STANDARD_OUTPUT, Outputs
from matcher.errors import InputError


@click.command()
@click.argument("log", type=Path)
@flag("--boat FILE", "A boat file whose [baseline] is the drive on board. Adds thrust.", type=Path)
@flag("--resistance FILE", "Write the resistance table, mean and heavy. Needs --boat.", type=Path)
@flag("--profile FILE", "Write the time at each speed, as the legs of a day.", type=Path)
@flag("--time COL", "The time.")
@flag("--speed COL", 'The speed. Add a unit that the header lacks: "sog (kn)".')
@flag("--power COL", "A power. Repeat it for columns that add up.", multiple=True)
@flag("--volts COL", 'The voltage, or a fixed one such as "48 V".', multiple=True)
@flag("--amps COL", "A current from the battery. Repeatable.", multiple=True)
@flag("--torque COL", "A torque. Repeatable.", multiple=True)
@flag("--rpm COL", "The speed of rotation, once or for each torque.", multiple=True)
@flag("--fuel COL", "A fuel flow. Repeatable.", multiple=True)
@flag("--depth COL", "The depth of the water.")
@flag("--course COL", "The course over ground.")
@flag("--mode COL", "The operating mode.")
@flag("--power-at WHERE", "Where the power is measured: battery, motor or shaft.")
@flag("--draw SIGN", "The sign of a power that drives: positive or negative.")
@flag("--bin Q", "The width of a speed bin. [default: 0.5 kn, or its like]")
@flag("--window Q", 'How long speed and power must hold; "0 s" for not. [60 s]')
@flag("--hotel-load Q", "The part of the logged power that does not drive the boat.")
@flag("--idle-power Q", "At or below this power the boat sails or drifts.")
@flag("--min-depth Q", "Keep shallower water out of the curves.")
@flag("--current Q", "A known current: positive with the boat, or see --current-to.")
@flag("--current-to Q", 'The bearing that the current flows towards: "270 deg".')
@flag("--fuel-density Q", "For a fuel flow by volume. [default: diesel]")
@flag("--days N", "The days of use that the log holds.", type=float)
@options.catalogs
@options.outputs
def run(**flags: Any) -> None:
    """Energy performance from an on-board log.

    LOG is a CSV or Excel file with a row for each moment. Columns are found from their headers. Flags name the rest,
    and "none" leaves one out.
    """
    from matcher.commands.assess import assess

    outputs = Outputs.taken_from(flags)
    others = {path.resolve() for path in (*outputs.files.values(), STANDARD_OUTPUT)}
    for name in ("resistance", "profile"):
        if flags[name] and flags[name].resolve() in others:
            raise InputError(f"--{name} {flags[name]} needs a file of its own, for a boat file to point to.")
    outputs.deliver(lambda progress: assess(**flags, progress=progress))
