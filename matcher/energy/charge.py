"""The state of charge through a day. The battery starts full."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from matcher.energy.passage import Passage
from matcher.physics.battery import OVERNIGHT_RATE, PEAK_DURATION, Battery
from matcher.physics.numerics import Array, floats
from matcher.physics.voyage import DAY, Day


@dataclass(frozen=True)
class Timeline:
    """A day as steps: a row for each trip, a column for each leg, and a last one for the stop after the trip."""

    day: Day
    propulsion: Array  # each leg's draw
    surge: float = 0.0  # the brief draw that gets the boat over a hump

    @classmethod
    def of(cls, day: Day, passage: Passage) -> "Timeline":
        return cls(day, passage.power, float(np.fmax.reduce(passage.humps.power, initial=0)) if passage.humps else 0.0)

    @cached_property
    def duration(self) -> Array:
        steps = np.tile(np.append(self.day.durations, self.day.stop), (self.day.trips, 1))
        steps[-1, -1] = 0.0
        return steps

    @property
    def names(self) -> list[str]:
        """Of a trip's steps."""
        return [*(leg.name for leg in self.day.legs), "stop"]

    @cached_property
    def end(self) -> Array:
        return self.duration.cumsum().reshape(self.duration.shape)

    @cached_property
    def solar(self) -> Array:
        """The panels' mean power in each step."""
        if not self.day.solar:
            return np.zeros_like(self.duration)
        energy = self.day.solar.energy_until(self.end) - self.day.solar.energy_until(self.end - self.duration)
        return np.divide(energy, self.duration, out=np.zeros_like(energy), where=self.duration > 0)

    @cached_property
    def load(self) -> Array:
        """What is asked of the battery, with no charger; negative where the panels give more than is used."""
        return np.where(self.duration > 0, np.append(self.propulsion, 0.0) + self.day.hotel_load - self.solar, 0.0)

    @property
    def solar_after(self) -> float:
        """What the panels give from the end of the last trip until nightfall."""
        end = self.end[-1, -1]
        given = self.day.solar.energy_until(floats([end, np.ceil(end / DAY) * DAY])) if self.day.solar else [0, 0]
        return float(given[1] - given[0])

    @cached_property
    def draw(self) -> Array:
        """The power that leaves the battery in each step."""
        draw = np.maximum(self.load, 0)
        draw[:, -1] *= self.day.charger is None
        return draw

    def capacity_for_power(self, battery: Battery) -> Array:
        """The least capacity that gives each step's power, and last the hump's.

        The hump and a trip's hardest seconds may use the cells' peak rate.
        """
        draw = self.draw.max(axis=0)
        order, is_brief = np.argsort(-draw), np.empty(len(draw), dtype=bool)
        is_brief[order] = self.duration[0, order].cumsum() <= PEAK_DURATION
        rates = np.where([*is_brief, True], battery.max_discharge_rate(peak=True), battery.max_discharge_rate())
        return np.append(draw, self.surge and self.surge + self.day.hotel_load) / rates


@dataclass(frozen=True)
class Charge:
    """A pack over a day. A state below zero shows how much is missing."""

    timeline: Timeline
    battery: Battery
    capacity: float
    state: Array  # at the end of each step
    shore_energy: float
    refill: float  # the part of it that is taken overnight

    @property
    def lowest(self) -> float:
        return float(self.state.min())

    @property
    def draw(self) -> Array:
        return self.timeline.draw

    @property
    def overloaded(self) -> list[str]:
        """The steps of a trip that draw more than the cells give."""
        too_much = self.timeline.capacity_for_power(self.battery) > self.capacity * (1 + 1e-9)
        return list(compress([*self.timeline.names, "the hump"], too_much))

    @property
    def day_energy(self) -> float:
        return float((self.draw * self.timeline.duration).sum())

    @property
    def trip_energy(self) -> float:
        """The mean of the trips, which differ only by sunshine."""
        return float((self.draw * self.timeline.duration)[:, :-1].sum()) / self.timeline.day.trips

    def crossing(self, level: float) -> tuple[int, int, float] | None:
        """The trip, the step and the time at which the state of charge first falls below a level."""
        below = np.flatnonzero(self.state.ravel() < level - 1e-9)
        if not len(below):
            return None
        step, states = int(below[0]), np.append(1.0, self.state)
        share_left = (level - states[step + 1]) / (states[step] - states[step + 1])
        time = self.timeline.end.ravel()[step] - share_left * self.timeline.duration.ravel()[step]
        return step // self.state.shape[1], step % self.state.shape[1], float(time)


def simulate(timeline: Timeline, battery: Battery, capacity: float) -> Charge:
    day, state, shore = timeline.day, 1.0, 0.0
    changes = battery.storing_rate(timeline.load / capacity) * timeline.duration
    states = np.empty_like(changes)
    to_refill = capacity * battery.refill_share(timeline.draw / capacity, timeline.duration)
    rate = min(day.charger.rate_for(capacity), battery.max_charge_rate) if day.charger else 0.0
    for trip, (change, stop) in enumerate(zip(changes, timeline.duration[:, -1].tolist(), strict=True)):
        unspilled = state + change.cumsum()
        states[trip] = unspilled - np.maximum.accumulate(np.maximum(unspilled - 1, 0))
        if rate:
            states[trip, -1] = battery.charged(states[trip, -2], rate, stop)
            put_in = (states[trip, -1] - states[trip, -2]) * to_refill / battery.charge_efficiency(rate)
            shore += max(put_in + timeline.load[trip, -1] * stop, 0)
        state = states[trip, -1]
    refill = max(float((1 - state) * to_refill / battery.charge_efficiency(OVERNIGHT_RATE)) - timeline.solar_after, 0)
    return Charge(timeline, battery, capacity, states, float(shore + refill), refill)
