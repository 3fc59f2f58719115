"""Tables made from known losses, in the layouts that people save."""

import numpy as np
import openpyxl
import pytest
from drawn_maps import KnownMotor

from matcher.commands.digitize import digitize
from matcher.errors import InputError

MOTOR = KnownMotor()
SPEEDS, TORQUES = np.arange(0, 6001, 750), np.arange(-50, 201, 25)
POINTS = [(rpm, torque) for rpm in SPEEDS for torque in TORQUES if torque <= MOTOR.envelope(rpm)]


def percent(rpm, torque):
    return round(100 * float(MOTOR.efficiency(rpm, torque)), 4) if torque <= MOTOR.envelope(rpm) else ""


def shaft_power(rpm, torque):
    return rpm * np.pi / 30 * torque


def electric_power(rpm, torque):
    return shaft_power(rpm, torque) / MOTOR.efficiency(rpm, torque) if rpm * torque else 0.0


def loss(rpm, torque):
    return abs(electric_power(rpm, torque) - shaft_power(rpm, torque))


def long(header, value, per_rpm=1, per_nm=1):
    return [header, *([rpm * per_rpm, torque * per_nm, value(rpm, torque)] for rpm, torque in POINTS)]


def matrix(corner, value=percent):
    return [[corner, *SPEEDS], *([torque, *(value(rpm, torque) for rpm in SPEEDS)] for torque in TORQUES)]


def write(folder, rows, delimiter=",", decimal=".", encoding="utf-8"):
    lines = (delimiter.join(str(cell).replace(".", decimal) for cell in row) for row in rows)
    (folder / "motor.csv").write_text("\r\n".join(lines), encoding=encoding, newline="")
    return folder / "motor.csv"


def assert_exact(result):
    assert len(result.rows) == sum(rpm > 0 and torque > 0 for rpm, torque in POINTS)
    for row in result.rows:
        assert row["efficiency_fit"] == pytest.approx(MOTOR.efficiency(row["rpm"], row["torque_nm"]), abs=1e-5)
    assert (result.totals["max_speed_rpm"], result.totals["peak_torque_nm"]) == pytest.approx((6000, 200), rel=1e-4)


LAYOUTS = {
    "percent": long(["Speed (rpm)", "Torque (Nm)", "Efficiency (%)"], percent),
    "fractions": long(["speed_rpm", "torque_nm", "eta"], MOTOR.efficiency),
    "percent signs": long(["RPM", "Torque", "Efficiency"], lambda *point: f"{percent(*point)}%"),
    "other units": long(["omega [rad/s]", "Torque [lb-ft]", "Eff"], percent, np.pi / 30, 1 / 1.3558179),
    "loss": long(["Drehzahl [1/min]", "Moment [Nm]", "Verlust [W]"], loss),
    "electric power": long(["n [rpm] ", " T [Nm] ", " P_el [kW]"], lambda *point: electric_power(*point) / 1e3),
    "matrix": matrix("Torque [Nm]"),
    "bare matrix": matrix(""),
    "zero in the corner": matrix(0, lambda *point: percent(*point) or 0),
    "transposed": list(zip(*matrix("Speed (rpm) \\ Torque (Nm)"), strict=True)),
    "titled losses": [["Losses (W)"], [], *matrix("Nm / rpm", lambda *point: percent(*point) and loss(*point))],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("locale", [(",", ".", "utf-8"), (";", ",", "cp1252"), ("\t", ".", "utf-16")])
def test_every_layout_gives_the_same_motor(tmp_path, layout, locale):
    assert_exact(digitize(write(tmp_path, LAYOUTS[layout], *locale)))


def test_a_workbook_with_its_torques_in_the_last_column(tmp_path):
    book, torques = openpyxl.Workbook(), TORQUES[2:].tolist()
    book.active.append(["Motor Rpm", "Motor Efficiency", *[None] * (len(torques) - 1), "Motor Torque"])
    for rpm, last in zip(SPEEDS.tolist(), torques, strict=True):
        book.active.append([rpm, *(percent(rpm, torque) or 0 for torque in torques), last])
    book.save(tmp_path / "motor.xlsx")
    assert_exact(digitize(tmp_path / "motor.xlsx"))


def test_a_bench_log_gives_the_motors_own_efficiency_unless_another_is_named(tmp_path):
    header = ["N_set [1/min]", "N [1/min]", "M [Nm]", "Eff_Sys [%]", "Eff_Motor [%]", "", ""]
    rows = [[rpm, rpm, torque, 0.95 * percent(rpm, torque), percent(rpm, torque)] for rpm, torque in POINTS]
    rows[0] += ["mean", 91.2]
    path = write(tmp_path, [header, *rows])
    assert_exact(digitize(path))
    assert digitize(path, value_column="Eff_Sys").totals["efficiency_of"] == "drive"


def test_the_quadratic_recovers_a_quadratic(tmp_path):
    known = {"const": 0.85, "rpm": 2e-5, "rpm2": -3e-9, "torque": 6e-4, "torque2": -3e-6, "rpm_torque": 2e-8}
    rows = long(["rpm", "Nm", "efficiency"], lambda n, t: np.dot(list(known.values()), [1, n, n * n, t, t * t, n * t]))
    assert digitize(write(tmp_path, rows), model="quadratic").totals["coefficients"] == pytest.approx(known, rel=1e-6)


@pytest.mark.parametrize(
    ("rows", "message", "flags"),
    [
        (long(["rpm", "Nm", "Loss"], loss), "--values", {"values": "loss W"}),
        (long(["rpm", "Nm", "Loss (kW)"], loss), "--values|--max-error", {"values": "loss W"}),
        (long(["a", "b", "Efficiency"], percent), "--speed-column", {"speed_column": "a", "torque_column": "b"}),
        (long(["Speed", "Nm", "Efficiency"], percent, np.pi / 30), "--x-axis", {"x_axis": "rad/s"}),
        (matrix("Speed (rpm)"), "which side", {"x_axis": "rpm", "y_axis": "Nm"}),
        (matrix("", lambda *point: percent(*point) and loss(*point)), "--values", {"values": "loss W"}),
    ],
)
def test_a_table_in_doubt_is_refused_with_the_flag_that_settles_it(tmp_path, rows, message, flags):
    path = write(tmp_path, rows)
    with pytest.raises(InputError, match=message):
        digitize(path)
    assert_exact(digitize(path, **flags))


def test_values_that_are_no_motors_are_refused(tmp_path):
    rng = np.random.default_rng(1)
    with pytest.raises(InputError, match="--max-error"):
        digitize(write(tmp_path, matrix("Nm", lambda *_: rng.uniform(50, 99))))


def test_a_cell_that_is_no_number_is_named(tmp_path):
    rows = matrix("Nm")
    rows[5][3] = "9O.5"
    with pytest.raises(InputError, match=r'line 6: "9O\.5"'):
        digitize(write(tmp_path, rows))


@pytest.mark.parametrize("seed", range(40))
def test_a_mangled_table_is_read_or_refused_without_a_traceback(tmp_path, seed):
    rng = np.random.default_rng(seed)
    rows = [list(row) for row in list(LAYOUTS.values())[seed % len(LAYOUTS)] if row and rng.random() > 0.1]
    for _ in range(3):
        row = rows[rng.integers(len(rows))]
        row[rng.integers(len(row))] = rng.choice(["", "x", "1e400", "-1", "#DIV/0!", '"', "1,2", "0"])
    try:
        assert 0.4 < digitize(write(tmp_path, rows)).totals["best_efficiency"] < 1
    except InputError as error:
        assert "motor.csv" in str(error)
