"""Efficiency from labels that stand between the contours and name the regions that they are in."""

from collections import defaultdict

import cv2
import numpy as np

from matcher.digitize.contours import band_edges, without_words
from matcher.digitize.labels import Label
from matcher.digitize.painted import NOTHING, band_edges_from, band_samples
from matcher.digitize.samples import Samples
from matcher.digitize.sheet import Sheet
from matcher.errors import InputError
from matcher.physics.numerics import floats

FEWEST_REGIONS = 3


def read_regions(sheet: Sheet, labels: list[Label], bands: str | None) -> tuple[Samples, list[Label]] | None:
    """Samples and the labels that gave them, or None where the labels do not each have a region to themselves."""
    words = [label.word for label in labels]
    walls = np.linalg.norm(without_words(sheet, sheet.ink, words), axis=2) > 40
    if sheet.is_filled:
        walls |= sheet.is_blank | (without_words(sheet, band_edges(sheet), words)[..., 0] > 25)
    walls = cv2.dilate(walls.astype(np.uint8), np.ones((2, 2), np.uint8))
    count, parts = cv2.connectedComponents(1 - walls, connectivity=4)
    inside = defaultdict(list)
    for label in labels:
        under = np.bincount(parts[sheet.local(label.word.box.grown(2)).slices].ravel(), minlength=2)[1:]
        if under.max() > 0.7 * under.sum() and (parts == under.argmax() + 1).sum() > 4 * under.sum():
            inside[under.argmax() + 1].append(label)
    named = {part: found[0] for part, found in inside.items() if len({label.low for label in found}) == 1}
    levels = sorted({label.low for label in named.values()})
    if len(levels) < FEWEST_REGIONS or len(named) < 0.7 * len(inside):
        return None
    ranges = {label.low: label.high for label in named.values() if label.high > label.low}
    if ranges:
        low = floats(levels)
        high = floats([ranges.get(level, above) for level, above in zip(levels, [*levels[1:], np.nan], strict=True)])
    elif bands:
        low, high = band_edges_from(floats(levels), bands)
    else:
        raise InputError(
            "the labels stand between the contours, and nothing tells whether each is its region's lower edge, "
            "its middle or its upper edge. Give --bands lower, middle or upper."
        )
    band = np.full(count, NOTHING)
    band[list(named)] = [levels.index(label.low) for label in named.values()]
    return band_samples(sheet, band.take(parts), low, high), list(named.values())
