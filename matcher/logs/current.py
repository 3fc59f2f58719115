"""Speed through the water from speed over ground, by a known current or by the one that runs both ways show."""

from dataclasses import dataclass

import numpy as np

from matcher.physics.numerics import Array

FEWEST_ROWS = 20
TRACK_ROWS = 3
POWER_TERMS = 4
LEAST_SPREAD = 0.15  # the variance of the course's cosine at one power: 1 for equal runs both ways, 0 for one way
WEAKEST_CURRENT = 0.03  # m/s
LEAST_EXPLAINED = 0.5  # of the scatter in speed at one power
ONE_WAY = 0.5  # the length of the mean of the courses, as unit vectors


@dataclass(frozen=True)
class Current:
    speed: float
    towards: float | None  # a bearing [rad]; None for a current that runs with the boat throughout
    estimated: bool = False

    def through_water(self, ground_speed: Array, course: Array | None) -> Array:
        if self.towards is None or course is None:
            return ground_speed - self.speed
        along = self.speed * np.cos(course - np.float32(self.towards))
        return np.sqrt(np.maximum(ground_speed**2 - 2 * ground_speed * along + self.speed**2, 0))


def course_made_good(latitude: Array, longitude: Array) -> Array:
    """The bearing [rad] from a few rows before to a few after, of positions in degrees; NaN at rest."""
    rows = np.arange(len(latitude))
    before, after = np.maximum(rows - TRACK_ROWS, 0), np.minimum(rows + TRACK_ROWS, len(rows) - 1)
    north = latitude[after] - latitude[before]
    east = ((longitude[after] - longitude[before] + 180) % 360 - 180) * np.cos(np.radians(latitude))
    return np.where((np.abs(latitude) <= 90) & (np.hypot(east, north) > 0), np.arctan2(east, north), np.nan)


def runs_both_ways(course: Array) -> bool:
    known = course[np.isfinite(course)]
    return len(known) >= FEWEST_ROWS and bool(np.abs(np.exp(1j * known).mean()) < ONE_WAY)


def estimate_current(ground_speed: Array, effort: Array, course: Array) -> Current | None:
    """The uniform current by which steady rows at one power differ in speed with their course.

    It fits speed = f(power) + current · cos(course − bearing). None where the rows cannot tell, for want of opposite
    courses at like powers, or where no one current explains them; a current of zero where they show none.
    """
    known = np.isfinite(course)
    if known.sum() < FEWEST_ROWS:
        return None
    level = np.cbrt(effort[known] / effort[known].mean())
    by_power = np.vander(level - level.mean(), POWER_TERMS)
    observed = np.column_stack([np.cos(course[known]), np.sin(course[known]), ground_speed[known]])
    rest = observed - by_power @ np.linalg.lstsq(by_power, observed)[0]
    courses, speeds = rest[:, :2], rest[:, 2]
    spreads, axes = np.linalg.eigh(courses.T @ courses / len(courses))
    axes = axes[:, spreads > LEAST_SPREAD]  # runs up and down a river say nothing about a current across it
    if not axes.size:
        return None
    flow = axes @ np.linalg.lstsq(courses @ axes, speeds)[0]
    if np.hypot(*flow) < WEAKEST_CURRENT:
        return Current(0.0, None, estimated=True)
    if np.var(speeds - courses @ flow) > (1 - LEAST_EXPLAINED) * np.var(speeds):
        return None
    return Current(float(np.hypot(*flow)), float(np.arctan2(flow[1], flow[0]) % (2 * np.pi)), estimated=True)
