"""All that `assess` found, and its speed bins as rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from matcher.inputs.boat_file import Boat
from matcher.inputs.driveline_section import Factors
from matcher.inputs.units import HOUR
from matcher.logs.assessment import Assessment
from matcher.logs.profile import Profile
from matcher.logs.propulsion import Propulsion
from matcher.logs.tally import Bins
from matcher.physics.motor import RPM
from matcher.physics.numerics import Array
from matcher.physics.trial import Stage, merge_repeats
from matcher.report.result import Row
from matcher.report.style import Display

FEWEST_CURVE_POINTS = 3
WH_PER_KM = HOUR / 1e3


@dataclass(frozen=True)
class Findings:
    path: Path
    log: Assessment
    display: Display
    factors: Factors
    profile: Profile
    boat: Boat | None
    propulsion: Propulsion | None
    written: Mapping[str, Path]  # by kind
    files_read: Sequence[Path]

    @property
    def has_power(self) -> bool:
        return bool(self.log.columns.power)

    @property
    def has_fuel(self) -> bool:
        return bool(self.log.columns.fuel)

    @property
    def curve_points(self) -> int:
        """How many different speeds were held for long enough. A run on the edge of two bins is one speed."""
        speeds = self.log.bins.speed[self.log.bins.is_firm]
        return len(merge_repeats(speeds, speeds, np.ones_like(speeds))[0]) if len(speeds) else 0

    def columns(self, bins: Bins) -> dict[str, np.ndarray]:
        """The data files' columns for these bins, but for those that need a boat."""
        columns = {"speed_m_s": bins.speed, "samples": bins.samples.astype(int), "hours": bins.seconds / HOUR}

        def add(name: str, quantity: str, per_unit: float) -> None:
            known = quantity in bins
            columns[f"{name}_mean"] = bins.mean(quantity) / per_unit if known else np.full(len(bins), np.nan)
            columns[f"{name}_std"] = bins.deviation(quantity) / per_unit if known else np.full(len(bins), np.nan)

        add("power_kw", "power", 1e3)
        add("energy_wh_per_km", "energy per distance", WH_PER_KM)
        if self.has_fuel:
            add("fuel_kg_h", "fuel", 1 / HOUR)
            add("fuel_kg_per_km", "fuel per distance", 1e-3)
            add("co2_kg_per_km", "fuel per distance", 1e-3 / self.factors.fuel_co2 if self.factors.fuel_co2 else np.inf)
        if self.has_fuel and self.has_power:
            heat = bins.mean("fuel") * self.factors.fuel_energy
            columns["eta_supply"] = bins.mean("power") / np.where(heat > 0, heat, np.nan)
        if "depth" in bins:
            columns["depth_m_mean"] = bins.mean("depth")
        return columns

    def all_columns(self) -> dict[str, np.ndarray]:
        bins, stage = self.log.bins, self.log.columns.power_at
        return self.columns(bins) | (_drive_columns(self.propulsion, bins, stage) if self.propulsion else {})

    @property
    def most_economical(self) -> int | None:
        """The bin that goes furthest on its energy or fuel, hotel load included; None where there is no choice."""
        bins = self.log.bins
        if self.curve_points < 2:
            return None
        return int(np.where(bins.is_firm, self.cost_per_distance, np.inf).argmin())

    @property
    def cost_per_distance(self) -> Array:
        bins = self.log.bins
        if self.has_power:
            return bins.mean("energy per distance") + self.log.settings.hotel_load / bins.speed
        return bins.mean("fuel per distance")


def counted(count: float, noun: str) -> str:
    return f"{count:,g} {noun}" + "s" * (count != 1)


def as_rows(columns: Mapping[str, np.ndarray]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)]


def _drive_columns(propulsion: Propulsion, bins: Bins, stage: Stage) -> dict[str, Array]:
    shaft, motor, fit = propulsion.shaft, propulsion.motor, propulsion.vessel.installation
    load = shaft.load
    columns = {
        "resistance_n": load.resistance,
        "heavy_resistance_n": propulsion.heavy_resistance,
        "thrust_n": load.thrust,
        "propeller_rpm": shaft.speed / RPM,
        "eta_open_water": shaft.open_water_efficiency,
        "eta_hull": load.effective_power / (fit.shafts * load.thrust * load.advance_speed),
    }
    if stage != "shaft":
        columns["eta_gear"] = shaft.power / fit.shaft_efficiency / motor.power
    if stage == "battery":
        columns["eta_motor"] = np.where(np.isnan(motor.power), np.nan, motor.efficiency)
    return columns | {
        "eta_overall" if stage == "battery" else "eta_propulsion": load.effective_power / bins.mean("power")
    }
