"""What a known drive makes of a log's speed bins: thrust, the efficiency of each stage, and the hull's resistance."""

from dataclasses import dataclass

import numpy as np

from matcher.logs.tally import Bins
from matcher.physics.chain import Drive, MotorPoint, Shaft, Vessel
from matcher.physics.numerics import Array
from matcher.physics.trial import Stage, curve_through, explain


@dataclass(frozen=True)
class Propulsion:
    """At each bin's mean speed and power; NaN where no thrust explains that power."""

    vessel: Vessel
    drive: Drive
    stage: Stage
    bins: Bins
    shaft: Shaft
    motor: MotorPoint
    heavy_resistance: Array  # at the mean power plus one deviation


@dataclass(frozen=True)
class ResistanceTable:
    """For deep, open water."""

    speed: Array
    mean: Array
    heavy: Array


def explain_bins(vessel: Vessel, drive: Drive, stage: Stage, bins: Bins) -> Propulsion:
    power = bins.mean("power")
    shaft, motor = explain(vessel, drive, bins.speed, power, stage)
    heavy, _ = explain(vessel, drive, bins.speed, power + bins.deviation("power"), stage)
    return Propulsion(vessel, drive, stage, bins, shaft, motor, heavy.load.resistance)


def resistance_table(propulsion: Propulsion) -> ResistanceTable | None:
    """None if the drive explains no bin."""
    forces = propulsion.shaft.load.resistance, propulsion.heavy_resistance
    known = np.isfinite(forces).all(axis=0)
    if not known.any():
        return None
    mean, heavy = (
        curve_through(propulsion.vessel, propulsion.bins.speed[known], force[known]).table for force in forces
    )
    return ResistanceTable(mean.speeds, mean.forces, heavy.forces)
