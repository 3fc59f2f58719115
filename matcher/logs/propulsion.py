"""What a known drive makes of a log's speed bins: thrust, the efficiency of each stage, and the hull's resistance."""

from dataclasses import dataclass

import numpy as np

from matcher.logs.tally import Bins
from matcher.physics.chain import Drive, MotorPoint, Shaft, Vessel
from matcher.physics.numerics import Array
from matcher.physics.trial import Stage, curve_through, explain, merge_repeats


@dataclass(frozen=True)
class Propulsion:
    """At each bin's mean speed and power; NaN where no thrust explains that power."""

    vessel: Vessel
    drive: Drive
    shaft: Shaft
    motor: MotorPoint
    heavy_resistance: Array  # at the mean power plus one deviation


@dataclass(frozen=True)
class ResistanceTable:
    """For deep, open water."""

    speed: Array
    mean: Array
    heavy: Array


def explain_bins(vessel: Vessel, drive: Drive, bins: Bins, stage: Stage) -> Propulsion:
    power = bins.mean("power")
    shaft, motor = explain(vessel, drive, bins.speed, power, stage)
    heavy, _ = explain(vessel, drive, bins.speed, power + bins.deviation("power"), stage)
    return Propulsion(vessel, drive, shaft, motor, heavy.load.resistance)


def resistance_table(propulsion: Propulsion, bins: Bins) -> ResistanceTable | None:
    """From the bins that hold enough; None if none does."""
    mean, heavy = propulsion.shaft.load.resistance, propulsion.heavy_resistance
    usable = bins.is_firm & np.isfinite(mean + heavy)
    if not usable.any():
        return None
    # A run on the edge between two bins lands in both, at speeds that differ by noise alone.
    mean_curve, heavy_curve = (
        curve_through(propulsion.vessel, *merge_repeats(bins.speed[usable], force[usable], bins.samples[usable])).table
        for force in (mean, heavy)
    )
    return ResistanceTable(mean_curve.speeds, mean_curve.forces, heavy_curve.forces)
