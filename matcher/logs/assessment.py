"""A log from end to end: read it once into numbers, survey it, then judge and add up every row."""

from collections import Counter
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile

import numpy as np

from matcher.errors import InputError
from matcher.inputs.text import MEGABYTE
from matcher.logs.columns import Columns
from matcher.logs.current import Current, estimate_current, runs_both_ways
from matcher.logs.options import Settings
from matcher.logs.reader import Reader
from matcher.logs.signals import Signals, clean
from matcher.logs.source import LogFile
from matcher.logs.spool import Records, Spool
from matcher.logs.steady import REASONS, Judged, State, half_window, judge
from matcher.logs.survey import Survey, take_survey
from matcher.logs.tally import Bins, Tally, moments
from matcher.logs.totals import Totals
from matcher.physics.numerics import Array, Index
from matcher.progress import Progress

SPOOL_IN_MEMORY = 32 * MEGABYTE
SPARE_ROWS = 64  # around a block, beyond its windows, for spikes and blanks at its ends
CLOUD_POINTS = 100_000
READING_SHARE = 0.75  # of the whole work, for the progress bar


@dataclass(frozen=True)
class Assessment:
    """Speeds are through the water, as far as that is known. Power in `bins` is without the hotel load."""

    columns: Columns
    settings: Settings
    survey: Survey
    current: Current | None
    both_ways: bool
    totals: Totals
    dropped: dict[str, int]  # rows that are not in `bins`, by reason
    bins: Bins
    by_mode: dict[str, Bins]
    profile: Bins  # all running under power, steady or not
    cloud: Array  # speed and effort of rows under power; thinned out in a long log
    time_assumption: str | None

    @property
    def steady_rows(self) -> int:
        return int(self.bins.samples.sum())

    @property
    def rows(self) -> int:
        return self.steady_rows + sum(self.dropped.values())


def assess_log(log: LogFile, columns: Columns, settings: Settings, progress: Progress) -> Assessment:
    reader, task = Reader(log, columns, settings.fuel_density), f"Reading {log.path.name}"
    with SpooledTemporaryFile(SPOOL_IN_MEMORY) as file:
        spool = Spool(file, reader.record_type)
        for records, share_read in reader:
            spool.append(records)
            progress(task, READING_SHARE * share_read)
        sample = spool.sample()
        try:
            survey = take_survey(sample, settings)
        except InputError as error:
            raise InputError(f"{log.path}, with the time from {columns.time}: {error}") from None
        current, both_ways = _find_current(sample, columns, survey, settings)
        counter = _Counter(survey, settings, current, len(reader.modes), 1 + len(spool) // CLOUD_POINTS)
        for records, own in spool.blocks(2 * half_window(survey, settings) + SPARE_ROWS):
            counter.add(records, own)
            progress(task, READING_SHARE + (1 - READING_SHARE) * counter.states.sum() / len(spool))
    if counter.states[State.BLANK] == counter.states.sum():
        taken = "; ".join(f"{role} {column}" for role, column in columns.describe().items())
        raise InputError(f"{log.path}: no row has a number in each column that is needed. Those taken are: {taken}.")
    dropped = reader.dropped + Counter({reason: int(counter.states[state]) for state, reason in REASONS.items()})
    by_mode = {name: counter.steady.bins(number) for number, name in enumerate(reader.modes)}
    return Assessment(
        columns=columns,
        settings=settings,
        survey=survey,
        current=current,
        both_ways=both_ways,
        totals=counter.totals,
        dropped=dict(dropped.most_common()),
        bins=counter.steady.bins(),
        by_mode={name: bins for name, bins in sorted(by_mode.items()) if len(bins)},
        profile=counter.running.bins(),
        cloud=np.concatenate(counter.cloud),
        time_assumption=reader.clock.assumption,
    )


def _find_current(sample: Records, columns: Columns, survey: Survey, settings: Settings) -> tuple[Current | None, bool]:
    """The current to take out of the logged speed, and whether the steady runs go both ways."""
    if columns.through_water:
        return None, False
    if columns.course is None:
        return None if settings.current is None else Current(settings.current, None), False
    signals = clean(sample, survey)
    judged = judge(signals, signals.speed, None, survey, settings)
    steady = judged.state == State.STEADY
    course = sample["course"][steady].astype(float)
    both_ways = runs_both_ways(course)
    if settings.current is None:
        return estimate_current(judged.mean_speed[steady], judged.mean_effort[steady], course), both_ways
    if both_ways and settings.current and settings.current_to is None:
        raise InputError(
            "The boat runs both ways, so --current cannot be with it throughout. "
            'Add the bearing that the water flows towards, as in --current-to "270 deg".'
        )
    return Current(settings.current, settings.current_to), both_ways


class _Counter:
    """Judges blocks of records, and adds each row to what it belongs to."""

    def __init__(self, survey: Survey, settings: Settings, current: Current | None, modes: int, thinning: int) -> None:
        self._survey, self._settings, self._current, self._thinning = survey, settings, current, thinning
        self.totals, self.steady, self.running = Totals(), Tally(max(modes, 1)), Tally(1)
        self.states = np.zeros(len(State), int)
        self.cloud: list[Array] = []

    def add(self, records: Records, own: slice) -> None:
        fields = records.dtype.names or ()
        course, depth, mode = (records[name] if name in fields else None for name in ("course", "depth", "mode"))
        signals = clean(records, self._survey)
        speed = self._current.through_water(signals.speed, course) if self._current else signals.speed
        judged = judge(signals, speed, depth, self._survey, self._settings)
        state, under_power = judged.state[own], judged.under_power[own]
        self.states += [np.count_nonzero(state == code.value) for code in State]
        self.totals.add(signals, own, under_power, state == State.SAILING.value)
        self._add_running(own.start + np.flatnonzero(under_power), signals, speed, judged)
        rows = own.start + np.flatnonzero(state == State.STEADY.value)
        sums = self._steady_sums(rows, signals, speed[rows])
        sums |= {} if depth is None else moments("depth", np.where(depth[rows] > 0, depth[rows], np.nan).astype(float))
        self.steady.add(self._bins(judged.mean_speed[rows]), None if mode is None else mode[rows], sums)

    def _add_running(self, rows: Index, signals: Signals, speed: Array, judged: Judged) -> None:
        duration = signals.duration[rows]
        sums = {"samples": None, "seconds": duration, "distance": speed[rows] * duration}
        is_steady = judged.state[rows] == State.STEADY.value
        self.running.add(self._bins(np.where(is_steady, judged.mean_speed[rows], speed[rows])), None, sums)
        few = rows[:: self._thinning]
        effort = signals.effort[few] - self._settings.hotel_load
        self.cloud.append(np.column_stack([speed[few], effort]))

    def _steady_sums(self, rows: Index, signals: Signals, speed: Array) -> dict[str, Array | None]:
        sums: dict[str, Array | None] = {"samples": None, "seconds": signals.duration[rows], "speed": speed}
        if signals.power is not None:
            power = signals.power[rows] - self._settings.hotel_load
            sums |= moments("power", power) | moments("energy per distance", power / speed)
        if signals.fuel is not None:
            fuel = signals.fuel[rows]
            sums |= moments("fuel", fuel) | moments("fuel per distance", fuel / speed)
        return sums

    def _bins(self, speed: Array) -> Index:
        return (np.maximum(speed, 0) / self._settings.bin_width + 0.5).astype(np.intp)
