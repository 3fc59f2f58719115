"""Every comparison with a published figure that docs/validation.md lists for the search, the day and the drivelines."""

import csv
import tomllib

import pytest
from boats import DATA, MOTOR, PROPELLER, ROOT, write_boat
from pytest import approx

import matcher

CANAL_BOAT = tomllib.loads((ROOT / "catalogs/boats/canal-boat.toml").read_text(encoding="utf-8"))


def test_grid_gives_the_twelve_rows_of_mira_pineda():
    result = matcher.optimize("catamaran-published", method="grid", speeds=["47 km/h", "55 km/h"])
    ours = {(round(row["speed_m_s"] * 3.6), row["motor"], row["propeller"]): row for row in result.rows}
    with (DATA / "mira-2022-appendix-a.csv").open() as file:
        printed = list(csv.DictReader(file))
    assert len(ours) == len(printed) == 12
    for row in printed:
        found = ours[int(row["speed_km_h"]), row["motor"], row["propeller"]]
        assert found["ratio"] == approx(float(row["ratio"]), abs=1e-6)
        assert found["motor_rpm"] == round(float(row["motor_rpm"]))
        for name in ("eta_overall", "eta_open_water", "eta_motor"):
            assert found[name] == approx(float(row[name]), abs=2e-4)
        for name in ("motor_torque_nm", "motor_power_kw", "range_km"):
            assert found[name] == approx(float(row[name]), rel=1e-3)


@pytest.mark.parametrize(
    ("propeller", "published", "thrust_ratio", "balanced"),
    [("13.5 x 14", 0.6998, 0.99, 0.6998), ("13.5 x 16", 0.7274, 0.77, 0.7220), ("13 x 17", 0.6934, 0.67, 0.6813)],
)
def test_balance_against_the_grid(propeller, published, thrust_ratio, balanced):
    grid, exact = (
        next(row for row in matcher.optimize("catamaran-published", method=method).rows
             if (row["motor"], row["propeller"]) == ("Alpha APEV528", propeller))
        for method in ("grid", "balanced")
    )  # fmt: skip
    assert (grid["eta_overall"], exact["eta_overall"]) == approx((published, balanced), abs=1e-4)
    assert grid["thrust_ratio"] == approx(thrust_ratio, abs=0.005)
    assert ("too little thrust" in grid["warnings"]) == (thrust_ratio < 0.98)


@pytest.mark.parametrize(
    ("speed", "thrust", "pitch_ratio", "rpm", "kilowatts"),
    [
        (2.1, 2020, 1.26, 321, 8.6),
        (2.1, 2080, 0.76, 450, 8.1),
        (3.6, 6100, 1.26, 571, 45.3),
        (3.6, 6100, 0.76, 780, 40.9),
    ],
)
def test_b_series_against_a_shipyards_program(tmp_path, speed, thrust, pitch_ratio, rpm, kilowatts):
    boat = write_boat(
        tmp_path,
        hull={"wake_fraction": 0.15, "thrust_deduction": 0, "relative_rotative_efficiency": 1},
        resistance={"speed": f"{speed} m/s", "force": f"{thrust} N"},
        cruise={"speed": f"{speed} m/s"},
        drive={"shaft_efficiency": 1},
        motors=[MOTOR | {"continuous_torque": "300 Nm"}],
        gears=[{"ratio": 3, "efficiency": 1}],
        propellers=[PROPELLER | {"diameter": "0.65 m", "pitch_ratio": pitch_ratio}],
    )
    (row,) = matcher.optimize(boat).rows
    assert (row["propeller_rpm"], row["motor_power_kw"]) == approx((rpm, kilowatts), rel=0.03)


def test_canal_boat_trip():
    result = matcher.day("canal-boat")
    assert result.totals["trip_energy_kwh"] == approx(20.5, rel=0.04)
    at_shaft = sum(row["battery_power_kw"] * row["hours"] for row in result.rows) * 0.88
    assert at_shaft == approx(11.8, rel=0.04)


JACOBS_SIZES = {20.5: (159, 87, 64, 42), 29.7: (220, 125, 91, 60), 24.1: (182, 102, 72, 48)}
JACOBS_CHARGING = ((None, 0.98), ("0.5 C", 0.96), ("1 C", 0.92), ("2 C", 0.86))


def six_trips(folder, kwh, battery, charge_rate=None):
    day = {
        "trips": 6,
        "stop": "15 min",
        "charge_rate": charge_rate,
        "legs": [{"power": f"{kwh} kW", "duration": "1 h"}],
    }
    return matcher.day(write_boat(folder, {}, battery=battery, day=day)).totals


@pytest.mark.parametrize("energy", JACOBS_SIZES)
@pytest.mark.parametrize("option", range(4))
def test_jacobs_battery_sizes(tmp_path, energy, option):
    rate, efficiency = JACOBS_CHARGING[option]
    totals = six_trips(tmp_path, energy, {"charge_efficiency": efficiency}, rate)
    assert totals["required_battery_kwh"] == approx(JACOBS_SIZES[energy][option], rel=0.04)


@pytest.mark.parametrize(
    ("chemistry", "rate", "capacity", "years", "mass"), [("lfp", "1 C", 64.4, 3.6, 708), ("lto", "2 C", 41.8, 8.3, 760)]
)
def test_jacobs_battery_lives_and_sizes_by_chemistry(tmp_path, chemistry, rate, capacity, years, mass):
    totals = six_trips(tmp_path, 19.1, {"use": chemistry, "capacity": f"{capacity} kWh"}, rate)
    assert (totals["battery_life_years"], totals["battery_mass_kg"]) == approx((years, mass), rel=0.01)
    boat = write_boat(
        tmp_path, CANAL_BOAT, battery={"use": chemistry, "charge_efficiency": None}, day={"charge_rate": rate}
    )
    assert matcher.day(boat).totals["required_battery_kwh"] == approx(capacity, rel=0.04)


def test_jacobs_heat_pump(tmp_path):
    climate = {"heat_loss": f"{14900 / 20} W/K", "outside": "0 °C", "cop": 2.4}
    boat = write_boat(tmp_path, day={"climate": climate, "legs": [{"duration": "1 h"}]})
    assert matcher.day(boat).totals["hotel_load_kw"] == approx(6.1, rel=0.02)


def test_lagoon_ferry_is_plausible_beside_mauro():
    totals = matcher.day("lagoon-ferry").totals
    assert (totals["trip_distance_km"], totals["trip_hours"] * 60) == approx((13.0, 116), rel=0.01)
    assert totals["min_state_of_charge"] == approx(0.836, abs=0.02)


def test_jacobs_indices(tmp_path):
    # The hotel load stands for his 16.7 kWh at the engine, as it reaches the engine with no loss on the way.
    boat = write_boat(
        tmp_path,
        {},
        day={"hotel_load": "16.7 kW", "legs": [{"power": "0 kW", "duration": "1 h", "distance": "7.574 km"}]},
        drivelines=[{"kind": "diesel", "engine_power": "50 kW", "sfc": "224 g/kWh", "generator_efficiency": 1}],
        compare={"payload": "8000 kg", "fuel_sulphur": "1 %"},
    )
    (row,) = matcher.compare(boat).rows
    printed = {"fuel_g_per_kg_km": 0.062, "co2_g_per_kg_km": 0.198, "nox_g_per_kg_km": 0.00201}
    printed |= {"sox_g_per_kg_km": 0.00123, "energy_wh_per_n_km": 0.076}
    assert {name: row[name] for name in printed} == approx(printed, rel=0.006)
