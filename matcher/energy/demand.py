"""What a day asks of any driveline, step by step: the same legs and the same chain, up to the gear's input."""

from dataclasses import dataclass

import numpy as np

from matcher.energy.charge import Timeline
from matcher.energy.passage import Passage, Running
from matcher.physics.engine import Driveline
from matcher.physics.limits import EDGE, motor_usages, running_usages, within
from matcher.physics.motor import Motor
from matcher.physics.numerics import Array, Mask
from matcher.physics.voyage import Charger, Day

KNOWN_POWER_EFFICIENCY = 0.87  # of the motor and inverter behind a leg's known draw


@dataclass(frozen=True)
class Demand:
    """Each array has a value for each step. The top speed is a last step, which takes no time."""

    names: list[str]
    duration: Array
    mechanical: Array  # into the gears of all shafts
    shaft_speed: Array  # NaN where it is not known
    motor_speed: Array
    within_motor: Mask  # whether the match's own motor can do it
    hotel: Array  # less what the panels give
    moored: Mask
    charger: Charger | None
    shafts: int
    inverter_efficiency: float
    motor: Motor | None
    top_shaft_speed: float

    def rated_shaft_speed(self, driveline: Driveline) -> float:
        """The propeller's speed with the engine at its rated one: that at top speed, unless the file says."""
        if driveline.ratio and driveline.rated_speed:
            return driveline.rated_speed / driveline.ratio
        return self.top_shaft_speed

    @property
    def own_motor_power(self) -> float:
        """The match's motor's rating, or where that is unknown the most that is asked of it."""
        rated = self.motor.rated_power if self.motor else np.inf
        return rated if np.isfinite(rated) else float(self.mechanical.max()) / self.shafts

    def motor_limit(self, motor_power: float | None) -> float:
        return (motor_power or self.own_motor_power) * self.shafts

    def motor_suffices(self, motor_power: float | None) -> Mask:
        return self.mechanical <= motor_power * self.shafts * EDGE if motor_power else self.within_motor

    @np.errstate(divide="ignore", invalid="ignore")
    def electric(self, mechanical: Array, motor_power: float | None) -> Array:
        """What the motors draw to give this. One of another size is the match's, scaled in torque."""
        efficiency = np.full_like(mechanical, KNOWN_POWER_EFFICIENCY)
        if self.motor:
            scale = self.own_motor_power / motor_power if motor_power else 1.0
            modelled = self.motor.efficiency(self.motor_speed, mechanical / self.shafts / self.motor_speed * scale)
            modelled = np.clip(modelled, 0.01, 1) * self.inverter_efficiency
            efficiency = np.where(np.isnan(self.motor_speed), efficiency, modelled)
        return np.where(mechanical > 0, mechanical / efficiency, 0.0)


def day_demand(day: Day, passage: Passage, top: Running | None, has_top_speed: bool) -> Demand:
    """`top` is the drive at the highest speed that the file asks for, on which engines are geared."""
    timeline, fit, running = Timeline(day, passage.power), passage.vessel.installation, passage.running
    mechanical = passage.power * KNOWN_POWER_EFFICIENCY
    shaft_speed = motor_speed = np.full(len(day.legs), np.nan)
    capable = np.ones(len(day.legs), dtype=bool)
    if running:
        mechanical[passage.modelled] = running.point.power[:, 0] * fit.shafts
        shaft_speed, motor_speed = passage.spread(running.shaft.speed), passage.spread(running.point.speed)
        capable[passage.modelled] = within(running_usages(running.limits, running.drive.motor, running.point))[:, 0]
    last = (0.0, np.nan, np.nan, True)
    if top and has_top_speed:
        reaches = within(motor_usages(top.limits, top.drive.motor, top.point, peak=True)).item()
        last = (top.point.power.item() * fit.shafts, top.shaft.speed.item(), top.point.speed.item(), reaches)

    def steps(by_leg: np.ndarray, at_stop: float, at_top: float) -> Array:
        return np.append(np.tile(np.append(by_leg, at_stop), day.trips), at_top)

    duration = np.append(timeline.duration, 0.0)
    return Demand(
        names=[*timeline.names * day.trips, "top speed"],
        duration=duration,
        mechanical=steps(mechanical, 0.0, last[0]),
        shaft_speed=steps(shaft_speed, np.nan, last[1]),
        motor_speed=steps(motor_speed, np.nan, last[2]),
        within_motor=steps(capable, True, last[3]).astype(bool),
        hotel=np.append(np.where(timeline.duration > 0, day.hotel_load - timeline.solar, 0), day.hotel_load),
        moored=steps(np.zeros(len(day.legs)), 1, 0).astype(bool),
        charger=day.charger,
        shafts=fit.shafts,
        inverter_efficiency=fit.inverter_efficiency,
        motor=running.drive.motor if running else None,
        top_shaft_speed=top.shaft.speed.item() if top else np.nan,
    )
