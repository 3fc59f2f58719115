"""How a boat is really used: the time under power at each speed, as the legs of an average day."""

from dataclasses import dataclass

import numpy as np

from matcher.logs.tally import Bins
from matcher.physics.numerics import Array, floats

SMALLEST_SHARE = 0.005  # of the time


@dataclass(frozen=True)
class Profile:
    speed: Array
    seconds: Array  # in a day
    days: float


def daily_profile(running: Bins, days: float) -> Profile:
    """A bin that holds next to nothing joins its nearest neighbour, or a surf down one wave would size the drive."""
    seconds, distance = running.seconds, running.sums["distance"]
    kept = np.flatnonzero((seconds > 0) & (seconds >= min(SMALLEST_SHARE * seconds.sum(), seconds.max(initial=0))))
    if not len(kept):
        return Profile(seconds[kept], seconds[kept], days)
    timed = seconds > 0
    speed = np.divide(distance, seconds, out=np.zeros_like(seconds), where=timed)
    home = np.abs(speed[:, None] - speed[kept]).argmin(axis=1)[timed]
    seconds, distance = (floats(np.bincount(home, values[timed], len(kept))) for values in (seconds, distance))
    return Profile(distance / seconds, seconds / days, days)
