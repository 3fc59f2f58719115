"""Efficiency from labelled contour lines, with or without fill between them."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy.spatial import KDTree

from matcher.digitize.fit import fit_picture, reading_noise
from matcher.digitize.hints import Point
from matcher.digitize.labels import Label
from matcher.digitize.ocr import Word
from matcher.digitize.picture import Pixels
from matcher.digitize.samples import Samples
from matcher.digitize.sheet import Sheet
from matcher.digitize.tracing import Start, Tracer
from matcher.physics.numerics import Array, floats

SAME_LINE = 2.0  # pixels


@dataclass(frozen=True, eq=False)
class Contour:
    """A stretch of line in the sheet's pixels, from its label outward. `label` is None for a point given by a flag."""

    level: float
    points: Array
    label: Label | None

    def samples(self, sheet: Sheet) -> Samples:
        return sheet.samples(*self.points.T, self.level).motoring()


def trace_contours(sheet: Sheet, labels: list[Label], points: tuple[Point, ...] = ()) -> list[Contour]:
    """The lines that labels and given points lie on. Lines of power, which have labels too, are left out."""
    contours: list[Contour] = []
    for on_edges in (False, True):
        ink = band_edges(sheet) if on_edges else sheet.ink
        tracer = Tracer(without_words(sheet, ink, [label.word for label in labels]), sheet.font)
        found = _from_points(sheet, tracer, points) + _from_labels(sheet, tracer, labels)
        if _length(found) > 1.5 * _length(contours):
            contours = found
        if len({contour.label for contour in contours}) > 0.6 * len(labels) > 0 or not sheet.is_filled:
            break
    return _untangled([contour for contour in contours if not _is_power_line(sheet, contour)])


def _length(contours: list[Contour]) -> int:
    return sum(len(contour.points) for contour in contours)


def band_edges(sheet: Sheet) -> Pixels:
    """The steps between filled bands, as if they were drawn."""
    fill = cv2.GaussianBlur(sheet.background.astype(np.float32), (0, 0), 1.0)
    slope = np.linalg.norm(np.concatenate(np.gradient(fill, axis=(0, 1)), axis=2), axis=2)
    return np.repeat(60 * np.log1p(slope[..., None] / 2), 3, axis=2)


def without_words(sheet: Sheet, ink: Pixels, words: list[Word]) -> Pixels:
    ink = ink.copy()
    for word in words:
        cover = replace(sheet.onto(word), length=word.length + 2, height=word.height + 2)
        cv2.fillConvexPoly(ink, np.round(cover.corners).astype(np.int32), (0, 0, 0))
    return ink


def _followed(tracer: Tracer, starts: list[Start], level: float, label: Label | None) -> list[Contour]:
    paths = [tracer.follow(start, longest_gap=2.5 * tracer.font) for start in starts]
    return [Contour(level, path, label) for path in paths if len(path) >= 5]


def _from_points(sheet: Sheet, tracer: Tracer, points: tuple[Point, ...]) -> list[Contour]:
    contours = []
    for point in points:
        place = floats(sheet.plot.to_pixels(point.speed, point.torque)) - sheet.origin
        contours += _followed(tracer, tracer.near(place, 0.5 * sheet.font), point.efficiency, None)
    return contours


def _from_labels(sheet: Sheet, tracer: Tracer, labels: list[Label]) -> list[Contour]:
    labels = [label for label in labels if min(sheet.plot.to_motor(label.word.x, label.word.y)) > 0]
    pens = {label: sheet.pen(label.word) for label in labels}
    names_regions = any(label.high > label.low and label.word.text.endswith("%") for label in labels)
    contours = []
    for label in labels:
        word, pen = sheet.onto(label.word), pens[label]
        starts = [] if names_regions or label.high > label.low else tracer.through(word)
        if not starts and _is_own_colour(sheet, label, pens):
            starts = tracer.near(floats([word.x, word.y]), 8 * word.height, pen)
        if not starts and not names_regions:
            starts = tracer.touching(word)
        contours += _followed(tracer, starts, label.low, label)
    return contours


def _is_own_colour(sheet: Sheet, label: Label, pens: dict[Label, Array]) -> bool:
    """Whether a label on bare paper has a colour that no other level has, which ties it to the line of that colour."""
    hue = pens[label] / np.linalg.norm(pens[label])
    others = [pen for other, pen in pens.items() if other.low != label.low]
    is_unique = all(pen @ hue < 0.995 * np.linalg.norm(pen) for pen in others)
    return bool(is_unique and np.ptp(hue) > 0.1 and not sheet.is_filled)


def _is_power_line(sheet: Sheet, contour: Contour) -> bool:
    speed, torque = sheet.to_motor(*contour.points.T)
    power = speed * torque
    if contour.label is None or power.min() <= 0:
        return False
    is_steady = np.ptp(np.quantile(power, [0.1, 0.9])) < 0.03 * np.median(power)
    return bool(is_steady and (sheet.is_power(contour.label.word, contour.level) or np.ptp(speed) > 0.5 * speed.max()))


def _untangled(contours: list[Contour]) -> list[Contour]:
    """Where traces of two levels share a line, one has strayed. The one that is farther from its label stops there."""
    if not contours:
        return []
    points = np.concatenate([contour.points for contour in contours])
    owner = np.concatenate([np.full(len(contour.points), number) for number, contour in enumerate(contours)])
    way = np.concatenate([np.arange(len(contour.points)) for contour in contours])
    levels = floats([contour.level for contour in contours])[owner]
    pairs = KDTree(points).query_pairs(SAME_LINE, output_type="ndarray")
    pairs = pairs[levels[pairs[:, 0]] != levels[pairs[:, 1]]]
    farther = np.unique(np.where(way[pairs[:, 0]] > way[pairs[:, 1]], pairs[:, 0], pairs[:, 1]))
    kept = []
    for number, contour in enumerate(contours):
        shared = np.sort(way[farther[owner[farther] == number]])
        end = max(shared[0] - 2, 0) if len(shared) > 3 else len(contour.points)
        if end >= 5:
            kept.append(replace(contour, points=contour.points[:end]))
    return kept


def consistent(sheet: Sheet, contours: list[Contour]) -> list[Contour]:
    """The contours without those that the others contradict, as one with a misread label is."""
    contours = [contour for contour in contours if len(contour.samples(sheet)) >= 5]
    while len({contour.level for contour in contours}) > 2:
        parts = [contour.samples(sheet) for contour in contours]
        model = fit_picture(Samples.joined(parts).thinned()).model
        misses = [part.miss(model(part.speed, part.torque)) / reading_noise(model, part) for part in parts]
        scores = floats([np.median(np.abs(miss)) for miss in misses])
        limit = max(1.0, 5 * float(np.median(scores)))
        if scores.max() <= limit:
            break
        limit = max(limit, 0.6 * scores.max())
        contours = [contour for contour, score in zip(contours, scores, strict=True) if score <= limit]
    return contours
