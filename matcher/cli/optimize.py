from typing import Any

import click

from matcher.cli import options
from matcher.cli.options import flag
from matcher.cli.output import Outputs
from matcher.errors import InputError


@click.command()
@options.boat
@flag("--speed Q", 'A cruise speed, such as "6 kn". Repeatable.', "speeds", multiple=True)
@flag("--method balanced|grid", "Balance thrust exactly, or sample motor speed.", default="balanced")
@flag("--objective cruise|day", "Rank by efficiency at cruise, or by the day's energy.", default="cruise")
@flag("--top N", "Rows for each speed. [default: 50]", type=int, default=50)
@click.option("--all", "all_candidates", is_flag=True, help="Write every feasible candidate to --csv or --json.")
@flag("--rpm-step RPM", "The step of --method grid. [default: 100]", type=float, default=100)
@options.catalogs
@options.outputs
def run(**flags: Any) -> None:
    """Rank motor x gear x propeller."""
    from matcher.commands.optimize import optimize

    outputs = Outputs.taken_from(flags)
    if flags["all_candidates"] and not (outputs.csv or outputs.json):
        raise InputError("--all needs a place to write its rows. Add --csv FILE or --json FILE.")
    outputs.deliver(lambda progress: optimize(**flags, progress=progress))
