"""Savitsky (1964): a prismatic planing hull, with every force through the centre of gravity."""

import math
from dataclasses import dataclass

import numpy as np

from matcher.physics.numerics import Array, floats, root
from matcher.physics.resistance.method import HullMethod, Span
from matcher.physics.water import GRAVITY

ROUGHNESS_ALLOWANCE = 0.0004
LOWEST_SPEED_COEFFICIENT = 0.6
STEEPEST_TRIM = 30.0  # degrees, twice the method's range; keeps an absurd hull's result finite
PLANING_FROUDE = 0.9  # on the waterline length; slower than this, the bow is still in the water


@dataclass(frozen=True)
class Attitude:
    trim: Array  # degrees
    wetted_length: Array  # mean, in chine beams


class Savitsky(HullMethod):
    """Below the method's lowest speed coefficient, the resistance falls to zero as speed squared."""

    title = "Savitsky's method"
    source = "Savitsky (1964), planing hulls"
    form_used = ("chine_beam", "deadrise", "lcg")

    def form_spans(self) -> list[Span]:
        return [Span("deadrise", self.form.deadrise, 0, 30)]

    def speed_spans(self, speed: float) -> list[Span]:
        attitude = self.attitude(floats(speed))
        return [
            Span("speed coefficient", speed / self._beam_wave_speed, LOWEST_SPEED_COEFFICIENT, 13),
            Span("trim in degrees", float(attitude.trim), 2, 15),
            Span("wetted length/beam", float(attitude.wetted_length), 0, 4),
        ]

    def range_warnings(self, speed: float) -> list[str]:
        warnings = super().range_warnings(speed)
        if speed / self.wave_speed < PLANING_FROUDE:
            warnings.append(f"the boat is not planing (Froude number below {PLANING_FROUDE}), as {self.title} assumes")
        return warnings

    def attitude(self, speed: Array) -> Attitude:
        """The trim and wetted length at which the lift carries the weight and acts at the centre of gravity."""
        beam = self.form.chine_beam
        speed = self._within_range(speed)
        speed_coefficient = speed / self._beam_wave_speed
        gravity_centre = np.full_like(speed, self.form.lcg / beam)

        def pressure_centre_ahead(wetted: Array) -> Array:
            return wetted * (0.75 - 1 / (5.21 * (speed_coefficient / wetted) ** 2 + 2.39)) - gravity_centre

        wetted = root(pressure_centre_ahead, gravity_centre / 0.76, gravity_centre / 0.33)
        lift = self._flat_plate_lift(self.weight / (self._dynamic_pressure(speed) * beam**2))
        trim = (lift / (0.012 * wetted**0.5 + 0.0055 * wetted**2.5 / speed_coefficient**2)) ** (1 / 1.1)
        return Attitude(np.minimum(trim, STEEPEST_TRIM), wetted)

    def _flat_plate_lift(self, lift: Array) -> Array:
        """The lift coefficient that the bottom would have with no deadrise."""
        loss = 0.0065 * self.form.deadrise
        return root(lambda flat: flat - loss * flat**0.6 - lift, lift, 2 * lift + 1)

    def _hull_friction(self, speed: Array) -> Array:
        form, attitude = self.form, self.attitude(speed)
        planing_speed, cos_trim = self._within_range(speed), np.cos(np.radians(attitude.trim))
        slowing = 0.012 * attitude.trim**1.1 / (attitude.wetted_length**0.5 * cos_trim)
        bottom_speed = planing_speed * np.sqrt(np.maximum(1 - slowing, 0))
        length = attitude.wetted_length * form.chine_beam
        area = length * form.chine_beam / math.cos(math.radians(form.deadrise))
        coefficient = self.water.friction_coefficient(bottom_speed, length) + ROUGHNESS_ALLOWANCE
        drag = self._dynamic_pressure(bottom_speed) * area * coefficient
        return floats(drag / cos_trim * (speed / planing_speed) ** 2)

    def _residuary(self, speed: Array) -> Array:
        drag = self.weight * np.tan(np.radians(self.attitude(speed).trim))
        return floats(drag * (speed / self._within_range(speed)) ** 2)

    def _within_range(self, speed: Array) -> Array:
        return floats(np.maximum(speed, LOWEST_SPEED_COEFFICIENT * self._beam_wave_speed))

    @property
    def _beam_wave_speed(self) -> float:
        return math.sqrt(GRAVITY * self.form.chine_beam)
