"""The method that suits a hull, and the join between its displacement and planing speeds."""

from dataclasses import dataclass

import numpy as np

from matcher.physics.numerics import Array, floats
from matcher.physics.resistance.delft import Delft
from matcher.physics.resistance.form import HullForm
from matcher.physics.resistance.holtrop import Holtrop
from matcher.physics.resistance.method import HullMethod
from matcher.physics.resistance.oortmerssen import SHORTEST_HULL, Oortmerssen
from matcher.physics.resistance.savitsky import PLANING_FROUDE, Savitsky
from matcher.physics.water import Water

DISPLACEMENT_FROUDE = 0.45
SLENDEREST_PLANING_HULL = 8.0  # length/beam; a narrower hull cuts through its bow wave and does not lift
# In widths of a method's range. The Delft regression is linear and strays slowly; Van Oortmerssen's soon goes wild.
TOLERATED_MISFIT = {Delft: 0.5, Oortmerssen: 0.1}


@dataclass(frozen=True)
class Joined:
    """A displacement method at low speed and a planing one at high speed, with a smooth blend between them."""

    slow: HullMethod
    fast: Savitsky

    def force(self, speed: Array) -> Array:
        share = self._planing_share(speed)
        return (1 - share) * self.slow.force(speed) + share * self.fast.force(speed)

    def friction(self, speed: Array) -> Array:
        share = self._planing_share(speed)
        return (1 - share) * self.slow.friction(speed) + share * self.fast.friction(speed)

    def range_warnings(self, speed: float) -> list[str]:
        share = self._planing_share(floats(speed))
        if share == 0:
            return self.slow.range_warnings(speed)
        if share == 1:
            return self.fast.range_warnings(speed)
        return [
            f"the speed lies between displacement and planing (Froude number {DISPLACEMENT_FROUDE} to "
            f"{PLANING_FROUDE}), outside the range of both methods: the resistance there is a rough blend of the two"
        ]

    def _planing_share(self, speed: Array) -> Array:
        froude = speed / self.slow.wave_speed
        along = np.clip((froude - DISPLACEMENT_FROUDE) / (PLANING_FROUDE - DISPLACEMENT_FROUDE), 0, 1)
        return floats(along**2 * (3 - 2 * along))


def choose_method(form: HullForm, water: Water) -> HullMethod | Joined:
    slow = _displacement_method(form, water)
    return Joined(slow, Savitsky(form, water)) if _can_plane(form) else slow


def _displacement_method(form: HullForm, water: Water) -> HullMethod:
    """A series of hulls like this one, or else Holtrop's method, which strays least outside its range."""
    if form.transom_area or form.bulb_area:
        return Holtrop(form, water)
    if form.kind == "sailing" and form.hulls == 1:
        return Delft(form, water)
    series = Delft(form, water) if form.length < SHORTEST_HULL else Oortmerssen(form, water)
    misfit = sum(span.excess for span in series.form_spans())
    return series if misfit <= TOLERATED_MISFIT[type(series)] else Holtrop(form, water)


def _can_plane(form: HullForm) -> bool:
    if form.kind == "sailing" or form.length_beam_ratio > SLENDEREST_PLANING_HULL:
        return False
    return form.kind == "planing" or (form.slenderness > 4.4 and form.block_coefficient < 0.6)
