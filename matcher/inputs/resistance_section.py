"""[resistance]: a method, its keys, and how far to trust it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matcher.errors import InputError
from matcher.inputs import units
from matcher.inputs.section import Kind, Section, or_zero
from matcher.inputs.tables import read_table
from matcher.physics.chain import Drive, Installation
from matcher.physics.hull import Hull
from matcher.physics.numerics import Array
from matcher.physics.resistance.curve import Quadratic, Resistance, Tabulated
from matcher.physics.resistance.waterway import Waterway
from matcher.physics.water import Water

COMMON_KEYS = ("method", "margin", "uncertainty")
FORM_KEYS: tuple[str, ...] = ()  # what [hull] may hold beside its main dimensions


@dataclass(frozen=True)
class Setting:
    """What a method may need from the rest of the boat file."""

    water: Water
    hull: Hull
    installation: Installation
    waterway: Waterway
    baseline: Drive | None
    design_speed: float | None  # the highest that the file asks for
    battery_voltage: float | None


@dataclass(frozen=True)
class Curves:
    mean: Resistance
    heavy: Resistance | None = None  # where it was measured
    sources: tuple[str, ...] = ()


def read_resistance(root: Section, setting: Setting) -> Curves:
    section = root.section("resistance")
    return METHODS[section.choice("method", METHODS)](section, root, setting)


def read_margin(root: Section) -> float:
    return root.section("resistance").value("margin", Kind(units.FRACTION, above=-1, most=3), 0)


def read_uncertainty(root: Section) -> float:
    share = Kind(units.FRACTION, or_equal=True, most=0.9)
    return root.section("resistance").value("uncertainty", share, "20 %", "for the light and the heavy curve")


def _quadratic(section: Section, root: Section, setting: Setting) -> Curves:
    section.only(*COMMON_KEYS, "speed", "force")
    return Curves(Quadratic(section.value("speed", units.SPEED), section.value("force", units.FORCE)))


def _table(section: Section, root: Section, setting: Setting) -> Curves:
    section.only(*COMMON_KEYS, "speed", "force", "file")
    if section.one_of("file", "speed") != "file":
        speed, force = section.series("speed", or_zero(units.SPEED)), section.series("force", or_zero(units.FORCE))
        with section.blame("force"):
            return Curves(_tabulated(speed, force))
    section.one_of("file", "force")
    table = read_table(section.file("file"))
    speed = table.numbers(table.require("speed", "v", "velocity", dimension=units.SPEED), units.SPEED)
    names = ("force", "resistance", "total resistance", "drag", "r", "rt")
    force = table.numbers(table.require(*names, dimension=units.FORCE), units.FORCE)
    heavy = table.find("heavy force", "heavy resistance", dimension=units.FORCE)
    with section.blame("file"):
        heavy_curve = None if heavy is None else _tabulated(speed, table.numbers(heavy, units.FORCE))
        return Curves(_tabulated(speed, force), heavy_curve)


def _tabulated(speed: Array, force: Array) -> Tabulated:
    if len(speed) != len(force):
        raise InputError(f"has {len(force)} values for {len(speed)} speeds. Give one for each.")
    order = np.argsort(speed)
    order = order[(speed[order] != 0) | (force[order] != 0)]
    speed, force = speed[order], force[order]
    if not len(speed) or (speed <= 0).any() or (force <= 0).any():
        raise InputError("needs a force above zero at each speed above zero, and none at rest.")
    if (np.diff(speed) == 0).any():
        raise InputError("gives two forces for one speed. Keep one.")
    return Tabulated(speed, force)


METHODS: dict[str, Callable[[Section, Section, Setting], Curves]] = {"table": _table, "quadratic": _quadratic}
