"""The propulsion chain run backwards: from measured speed and power to the resistance that explains them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from matcher.physics.chain import Drive, MotorPoint, Shaft, Vessel, balanced_shaft, motor_point
from matcher.physics.numerics import Array, Mask, bisect, floats
from matcher.physics.resistance.curve import Quadratic, Resistance, Tabulated
from matcher.physics.resistance.waterway import karpov_alpha, speed_past_hull
from matcher.physics.water import GRAVITY

Stage = Literal["battery", "motor", "shaft"]  # where a power is measured: battery, motor's shaft, propeller shaft
STAGES: tuple[Stage, ...] = ("battery", "motor", "shaft")
OVERALL_EFFICIENCIES = (1e-4, 3.0)  # between which the resistance is looked for
REPEAT_TOLERANCE = 0.02  # speeds closer than this are repeats of one run
CORRECTION_ROUNDS = 40
POWER_DIP = 0.9


def power_at(stage: Stage, vessel: Vessel, shaft: Shaft, point: MotorPoint) -> Array:
    """The power of all shafts together, as a meter at that stage reads it."""
    fit = vessel.installation
    if stage == "battery":
        return point.battery_power
    return fit.shafts * (point.power if stage == "motor" else shaft.power / fit.shaft_efficiency)


def explain(vessel: Vessel, drive: Drive, speed: Array, power: Array, stage: Stage) -> tuple[Shaft, MotorPoint]:
    """The operating points at which a drive takes `power` at `speed`. The vessel's own resistance plays no part.

    NaN where no thrust explains the power: the drive would take more than that just to turn the propeller.
    """
    fit = vessel.installation
    flow = replace(vessel, resistance=Quadratic(1.0, 1.0)).load(speed)

    def against(resistance: Array) -> tuple[Shaft, MotorPoint]:
        thrust = resistance / (fit.shafts * (1 - fit.thrust_deduction))
        load = replace(flow, resistance=resistance, thrust=thrust)
        shaft = balanced_shaft(vessel.water, fit, drive.propellers, load)
        return shaft, motor_point(fit, drive.motor, drive.gear, drive.ratio, shaft.speed, shaft.torque)

    def takes_less(log_resistance: Array) -> Mask:
        taken = power_at(stage, vessel, *against(np.exp(log_resistance)))
        return (taken > 0) & (taken < power)

    least, most = (np.log(efficiency * power / speed) for efficiency in OVERALL_EFFICIENCIES)
    resistance = np.exp(bisect(takes_less, least, most, iterations=40))
    explained = np.isclose(power_at(stage, vessel, *against(resistance)), power, rtol=1e-6)
    return against(np.where(explained, resistance, np.nan))


@dataclass(frozen=True)
class TrialCurve:
    """The curve through measured points. Beyond them it follows `estimate`, scaled to meet the nearest point."""

    table: Tabulated
    estimate: Resistance | None = None  # without one, R/V² is held
    doubts: Sequence[Sequence[str]] = ()  # about each point

    def force(self, speed: Array) -> Array:
        if self.estimate is None:
            return self.table.force(speed)
        nearest = np.clip(speed, self.table.speeds[0], self.table.speeds[-1])
        return self.table.force(nearest) * self.estimate.force(speed) / self.estimate.force(nearest)

    def friction(self, speed: Array) -> None:
        return None

    def range_warnings(self, speed: float) -> list[str]:
        speeds = self.table.speeds
        below, above = np.searchsorted(speeds, [speed * (1 + 1e-6), speed * (1 - 1e-6)]).tolist()
        warnings = [doubt for doubts in self.doubts[max(below - 1, 0) : above + 1] for doubt in doubts]
        nearest = float(np.clip(speed, speeds[0], speeds[-1]))
        if abs(speed / nearest - 1) > REPEAT_TOLERANCE:
            how = "follows the hull's estimate" if self.estimate else "is extrapolated with R/V² constant"
            warnings.append(
                f"the speed is {'below' if speed < nearest else 'above'} the trial's range: resistance {how}"
            )
            if self.estimate:
                warnings += [*self.estimate.range_warnings(nearest), *self.estimate.range_warnings(speed)]
        return list(dict.fromkeys(warnings))


def curve_through(vessel: Vessel, speed: Array, resistance: Array, estimate: Resistance | None = None) -> TrialCurve:
    """The deep-water curve that gives these resistances, at rising speeds, in the vessel's waterway.

    A curve measured in a canal already holds the canal's effect, which the chain would otherwise add a second time.
    """
    if vessel.waterway.is_open:
        return TrialCurve(Tabulated(speed, resistance), estimate)
    deep_speed, depth = speed_past_hull(speed, vessel.hull, vessel.waterway), vessel.waterway.depth
    if vessel.hull.draught is not None:
        deep_speed = deep_speed / karpov_alpha(deep_speed / np.sqrt(GRAVITY * depth), depth / vessel.hull.draught)
    curve = TrialCurve(Tabulated(deep_speed, resistance), estimate)
    for _ in range(CORRECTION_ROUNDS):
        reached = replace(vessel, resistance=curve, resistance_factor=1.0).load(speed).resistance
        curve = TrialCurve(Tabulated(deep_speed, curve.table.forces * resistance / reached), estimate)
    return curve


def model_doubts(drive: Drive, shaft: Shaft, point: MotorPoint, stage: Stage) -> dict[str, Mask]:
    """Where an explanation leans on a model beyond its range. Each key says so in a clause."""
    doubts = {
        f"the present propeller is outside the range of its open-water model ({name})": outside
        for name, outside in drive.propellers.outside_range(shaft.advance).items()
    }
    if stage == "battery":
        beyond = ~drive.motor.in_range(point.speed, point.torque)
        doubts["the present motor would be beyond its ratings, or the range of its efficiency model"] = beyond
    return {doubt: applies & np.isfinite(shaft.speed) for doubt, applies in doubts.items()}


def power_dips(power: Array) -> Mask:
    """Where, at rising speeds, the power is clearly less than at a lower one. No hull alone does that."""
    return power < POWER_DIP * np.maximum.accumulate(power)


def merge_repeats(speed: Array, values: Array) -> tuple[Array, Array]:
    """Rising speeds, with the means of speed and value wherever runs were repeated."""
    order = np.argsort(speed, kind="stable")
    groups, first = np.zeros(len(speed), int), speed[order[0]]
    for before, index in pairwise(order):
        is_new = speed[index] > first * (1 + REPEAT_TOLERANCE)
        groups[index], first = groups[before] + is_new, speed[index] if is_new else first
    runs = np.bincount(groups)
    return floats(np.bincount(groups, speed) / runs), floats(np.bincount(groups, values) / runs)
