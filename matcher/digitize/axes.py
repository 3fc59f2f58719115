"""The plot area and its two axes: from pixels to speed and torque."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from matcher.digitize.hints import AxisHint, Hints
from matcher.digitize.ocr import Word
from matcher.digitize.picture import Box, Picture, Pixels, distance
from matcher.digitize.ticks import FEWEST_TICKS, Scale, Ticks, snap_to_marks
from matcher.digitize.titles import Title, multiplier, read_title
from matcher.errors import InputError
from matcher.inputs.units import ROTATION, TORQUE, Dimension, Unit
from matcher.physics.motor import RPM
from matcher.physics.numerics import Array, floats

BY_HAND = 'Give --plot-area LEFT,TOP,RIGHT,BOTTOM in pixels, with --x-axis "0:6000 rpm" and --y-axis "0:160 Nm".'
CREDIBLE_TOP_SPEED = (100 * RPM, 300_000 * RPM)
SURELY_RPM = 1500


@dataclass(frozen=True)
class Axis:
    """`scale` gives SI. `ticks` is None where a flag gave the scale."""

    dimension: Dimension
    unit: Unit
    scale: Scale
    ticks: Ticks | None
    unit_is_assumed: bool = False


@dataclass(frozen=True)
class Plot:
    area: Box
    x: Axis
    y: Axis

    @property
    def is_swapped(self) -> bool:
        return self.x.dimension is TORQUE

    @property
    def font(self) -> float:
        """The height of a digit, by which lengths in the picture are judged."""
        fonts = [axis.ticks.font for axis in (self.x, self.y) if axis.ticks]
        return float(np.mean(fonts)) if fonts else max(self.area.width, self.area.height) / 55

    def to_motor(self, x: Array | float, y: Array | float) -> tuple[Array, Array]:
        """The speed and torque at a pixel."""
        across, up = self.x.scale.value(x), self.y.scale.value(y)
        return (up, across) if self.is_swapped else (across, up)

    def to_pixels(self, speed: Array | float, torque: Array | float) -> tuple[Array, Array]:
        across, up = (torque, speed) if self.is_swapped else (speed, torque)
        return self.x.scale.pixel(across), self.y.scale.pixel(up)

    @property
    def highest(self) -> tuple[float, float]:
        """The highest speed and torque in the plot area."""
        speeds, torques = self.to_motor(floats(self.area[::2]), floats(self.area[1::2]))
        return float(speeds.max()), float(torques.max())


def find_plots(picture: Picture, words: list[Word], ticks: list[Ticks], hints: Hints) -> list[Plot]:
    """Every chart of torque and speed in the picture, of which there is at least one."""
    area = picture.from_file(Box(*hints.plot_area)) if hints.plot_area else None
    rows, columns = (_straight(picture.pixels, ticks, upright) for upright in (False, True))
    pairs: list[tuple[Ticks | None, Ticks | None]] = list(_corners(rows, columns, area))
    if not pairs and area:
        pairs = [(_beside(rows, area), _beside(columns, area))]
    if not pairs:
        lacking = "the y axis" if rows and not columns else "the x axis" if columns and not rows else "both axes"
        raise InputError(f"no evenly spaced tick labels were found for {lacking}. {BY_HAND}")
    plots, failures = [], []
    for row, column in pairs:
        try:
            plots.append(_plot(area or _area(picture.pixels, row, column), row, column, words, hints))
        except InputError as failure:
            failures.append(failure)
    if not plots:
        raise failures[0]
    return plots


def _straight(pixels: Pixels, candidates: list[Ticks], upright: bool) -> list[Ticks]:
    """The rows or columns that are linear axes, without their misread ticks."""
    axes = []
    for ticks in candidates:
        if ticks.upright != upright:
            continue
        fitting = ticks.on_line(-1 if upright else 1)
        # Negative ticks whose minus sign was lost are no evidence against the line.
        if fitting.sum() >= FEWEST_TICKS:
            mirrored = np.abs(ticks.only(fitting).scale.pixel(-ticks.values) - ticks.positions) < 0.3 * ticks.font
            if (fitting | mirrored).mean() > 0.6:
                axes.append(snap_to_marks(pixels, ticks.only(fitting), 1 if upright else -1))
    return axes


def _corners(rows: list[Ticks], columns: list[Ticks], area: Box | None) -> list[tuple[Ticks, Ticks]]:
    """Rows and columns that meet as the axes of one chart do, the best match first."""
    matches = []
    for row, column in product(rows, columns):
        sideways = (row.positions[0] - column.box.right) / (row.spacing + 2 * row.font)
        downward = (row.box.top - column.positions[-1]) / (column.spacing + 2 * row.font)
        # The axes of a four-quadrant chart may cross at zero.
        if abs(row.scale.pixel(0.0) - column.box.right) < 2 * row.font:
            sideways = 0.0
        if abs(column.scale.pixel(0.0) - row.box.top) < 2 * row.font:
            downward = 0.0
        inside = not area or area.contains(float(row.positions.mean()), float(column.positions.mean()))
        if inside and -0.2 < sideways < 2.2 and -0.2 < downward < 2.2 and 0.6 < row.font / column.font < 1.6:
            matches.append((abs(sideways) + abs(downward) - 0.2 * len(row.words + column.words), row, column))
    pairs: list[tuple[Ticks, Ticks]] = []
    for _, row, column in sorted(matches, key=lambda match: match[0]):
        taken = {word for pair in pairs for ticks in pair for word in ticks.words}
        if not taken.intersection(row.words + column.words):
            pairs.append((row, column))
    return pairs


def _beside(candidates: list[Ticks], area: Box) -> Ticks | None:
    def gap(ticks: Ticks) -> float:
        return abs(ticks.box.right - area.left if ticks.upright else ticks.box.top - area.bottom) / ticks.font

    return min((ticks for ticks in candidates if gap(ticks) < 3), key=gap, default=None)


def _area(pixels: Pixels, row: Ticks | None, column: Ticks | None) -> Box:
    """The span of the ticks, widened for as long as a frame, an axis line or the map itself goes on."""
    assert row and column
    paper = np.median(pixels[row.box.grown(2).slices], axis=(0, 1))
    drawn = distance(pixels, paper) > 20
    left, right = min(column.box.right + 2, row.positions[0]), row.positions[-1]
    top, bottom = column.positions[0], max(row.box.top - 2, column.positions[-1])
    rows, columns = Box(left, top, right, bottom).slices
    across, down = drawn[rows].T, drawn[:, columns]
    return Box(
        _edge(across, row.positions[0], left, row.font),
        _edge(down, top, top - 2.1 * column.spacing, row.font),
        _edge(across, right, right + 2.1 * row.spacing, row.font),
        _edge(down, column.positions[-1], bottom, row.font),
    )


def _edge(drawn: Pixels, start: float, limit: float, font: float) -> float:
    """The last line from `start` toward `limit` with anything drawn on it, or the frame just before that."""
    step = 1 if limit > start else -1
    lines = np.arange(round(start), np.clip(round(limit), 0, len(drawn) - 1) + step, step)
    cover = drawn[lines[(lines >= 0) & (lines < len(drawn))]].mean(axis=1)
    blank = np.flatnonzero(cover[2:] == 0) + 2
    cover = cover[: blank[0]] if blank.size else cover
    framed = np.flatnonzero(cover > 0.9)
    if framed.size and (len(cover) - framed[-1] < 3 * font or (not blank.size and framed[-1] > font)):
        return float(lines[max(framed[-1] - 1, 0)])
    return float(lines[len(cover) - 1]) if cover.size else start


def _plot(area: Box, row: Ticks | None, column: Ticks | None, words: list[Word], hints: Hints) -> Plot:
    x = _axis("x", (area.left, area.right), row, hints.x_axis, _around_x(area, row, words))
    y = _axis("y", (area.bottom, area.top), column, hints.y_axis, _around_y(area, column, words))
    if x.dimension is y.dimension:
        raise InputError(f"both axes seem to show {x.dimension.name}. Give their units with --x-axis and --y-axis.")
    plot = Plot(area, x, y)
    speed, torque = plot.highest
    if torque <= 0 or not CREDIBLE_TOP_SPEED[0] <= speed <= CREDIBLE_TOP_SPEED[1]:
        raise InputError(f"the axes end at {speed / RPM:.4g} rpm and {torque:.4g} Nm, which is no motor's. {BY_HAND}")
    return plot


def _around_x(area: Box, row: Ticks | None, words: list[Word]) -> tuple[list[Word], list[Word]]:
    """The words that may be the x axis's title, nearest first, and those that may be its multiplier."""
    font = row.font if row else area.width / 55
    below = Box(area.left, area.bottom - 3 * font, area.right + 8 * font, area.bottom + 8 * font)
    corner = Box(area.right - 6 * font, area.bottom - 2 * font, area.right + 6 * font, area.bottom + 6 * font)
    titles = [word for word in words if word.is_level and below.contains(word.x, word.y)]
    titles.sort(key=lambda word: (word.y < area.bottom, abs(word.y - area.bottom)))
    return titles, [word for word in words if corner.contains(word.x, word.y)]


def _around_y(area: Box, column: Ticks | None, words: list[Word]) -> tuple[list[Word], list[Word]]:
    font, labels = (column.font, column.box.left) if column else (area.width / 55, area.left - area.width / 20)
    beside = Box(labels - 7 * font, area.top - 3 * font, area.left + 3 * font, area.bottom)
    corner = Box(labels - 2 * font, area.top - 3 * font, area.left + 6 * font, area.top + font)
    titles = [word for word in words if beside.contains(word.x, word.y)]
    titles.sort(key=lambda word: (word.is_level, word.x > area.left, abs(word.x - labels)))
    return titles, [word for word in words if corner.contains(word.x, word.y)]


def _title(words: list[Word]) -> Title:
    """The first line of these words that names a speed or a torque. A line may have been read in pieces."""
    for word in words:
        along = np.array([np.cos(word.angle), np.sin(word.angle)])
        offsets = {other: np.array([other.x - word.x, other.y - word.y]) for other in words}
        line = [
            other
            for other, offset in offsets.items()
            if abs(offset @ [-along[1], along[0]]) < 0.5 * word.height
            and abs(offset @ along) < (word.length + other.length) / 2 + 3 * word.height
        ]
        title = read_title(" ".join(other.text for other in sorted(line, key=lambda other: offsets[other] @ along)))
        if title.dimension:
            return title
    return Title("")


def _axis(
    name: str,
    ends: tuple[float, float],
    ticks: Ticks | None,
    hint: AxisHint | None,
    around: tuple[list[Word], list[Word]],
) -> Axis:
    flag, example = f"--{name}-axis", "rpm" if name == "x" else "Nm"
    if hint and hint.ends:
        return Axis(hint.dimension, hint.unit, Scale.through(floats(ends), floats(hint.ends) * hint.unit.factor), None)
    if not ticks:
        raise InputError(f'the {name} axis has no legible ticks. Give its ends, as in {flag} "0:6000 {example}".')
    title = _title(around[0])
    factor = next(filter(None, map(multiplier, [title.text, *(word.text for word in around[1])])), 1.0)
    scale = ticks.scale.times(factor)
    if hint:
        return Axis(hint.dimension, hint.unit, scale.times(hint.unit.factor), ticks)
    if title.dimension and title.unit:
        return Axis(title.dimension, title.unit, scale.times(title.unit.factor), ticks)
    is_plain = title.dimension is TORQUE or ticks.values.max() * factor >= SURELY_RPM
    if not title.dimension or title.foreign or not is_plain:
        found = f'the {name} axis, "{title.text}", has no known unit' if title.text else (
            f"no title names the {name} axis as a speed or a torque"
        )  # fmt: skip
        raise InputError(f"{found}. If it is one, give its unit, as in {flag} {example}.")
    unit = title.dimension.unit("rpm" if title.dimension is ROTATION else "Nm")
    return Axis(title.dimension, unit, scale.times(unit.factor), ticks, unit_is_assumed=True)
