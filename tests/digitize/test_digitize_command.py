"""The files that `matcher digitize` writes, and its flags."""

import shlex
import tomllib

import numpy as np
import pytest
from drawn_maps import KnownMotor, draw
from PIL import Image

import matcher
from matcher.errors import InputError

MOTOR = KnownMotor()


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points = [(rpm, torque) for rpm in range(500, 6001, 500) for torque in range(20, 201, 20)]
    lines = [f"{n},{t},{MOTOR.efficiency(n, t)}" for n, t in points if t <= MOTOR.envelope(n)]
    (tmp_path / "bench.csv").write_text("\n".join(["rpm,Nm,efficiency", *lines]))
    return tmp_path / "bench.csv"


def test_the_motor_file_is_one_that_other_commands_read(cli, table):
    name = '$x$ "=1+1" \\ ü'
    shown = cli("digitize", "bench.csv", "--name", name, "--continuous-power", "30 kW", "--json", "-")
    assert shown.json["name"] == name
    inside, too_light, too_heavy = matcher.show("bench.toml", at=["2250,90", "2250,5", "5500,180"]).rows
    assert inside["efficiency"] == pytest.approx(MOTOR.efficiency(2250, 90), abs=1e-6)
    assert [row["in_range"] for row in (inside, too_light, too_heavy)] == [True, False, False]
    written = tomllib.loads(table.with_suffix(".toml").read_text(encoding="utf-8"))
    assert (written["name"], written["continuous_power"], written["evidence"]) == (name, "30 kW", "fitted")


def test_the_recorded_command_repeats_the_run(cli, tmp_path):
    path, _ = draw(tmp_path, 0, "bands_colorbar")
    shown = cli("digitize", path.name, "--out", "a.toml", "--max-speed", "2500 rpm", "--efficiency-of", "drive")
    assert "not a continuous rating" in shown.words
    assert np.asarray(Image.open("a.check.png")).std() > 10
    first = (tmp_path / "a.toml").read_text(encoding="utf-8")
    cli(*shlex.split(tomllib.loads(first)["digitized"]["command"])[1:], "--out", "b.toml")
    assert (tmp_path / "b.toml").read_text(encoding="utf-8") == first


@pytest.mark.parametrize("name", ["bench.toml", "bench.check.png", "rows.csv"])
def test_no_file_is_replaced_without_force(cli, table, name):
    (table.parent / name).write_text("mine")
    refused = cli("digitize", "bench.csv", "--csv", "rows.csv")
    assert (refused.status, "--force" in refused.err) == (2, True)
    assert {path.name for path in table.parent.iterdir()} == {"bench.csv", name}
    assert (table.parent / name).read_text() == "mine"


def test_force_replaces_an_output_but_never_the_source(cli, table):
    table.with_suffix(".toml").write_text("old")
    cli("digitize", "bench.csv", "--force")
    assert "[efficiency]" in table.with_suffix(".toml").read_text()
    for flag in ("--out", "--csv"):
        assert cli("digitize", "bench.csv", flag, "bench.csv", "--force").status == 2
    assert table.read_text().startswith("rpm,Nm")


def test_the_library_writes_nothing_unless_asked(table):
    assert len(matcher.digitize_motor(table).to_dataframe()) == len(table.read_text().splitlines()) - 1
    assert list(table.parent.iterdir()) == [table]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"plot_area": "1,2,3"}, "left, top, right, bottom"),
        ({"plot_area": "90,0,10,80"}, "no rectangle"),
        ({"crop": "0,0,900,900"}, "beyond the picture"),
        ({"x_axis": "0:6000"}, "no unit"),
        ({"x_axis": "5:5 rpm"}, "covers nothing"),
        ({"bar_range": "70:120"}, "outside 0 to 100"),
        ({"bar_range": "70,90,80"}, "rise or fall"),
        ({"colour": ["red=90"]}, "#ff8000"),
        ({"point": ["3000,-5,90"]}, "above zero"),
        ({"point": ["3000,5,90"], "bar_range": "70:90"}, "Keep one"),
        ({"bands": "lowr"}, 'Did you mean "lower"'),
        ({"model": "cubic"}, "losses"),
        ({"peak_power": "50"}, "--peak-power"),
        ({"max_error": float("nan")}, "--max-error"),
        ({"values": "loss W"}, "does not apply"),
        ({"page": 2}, "no PDF"),
    ],
)
def test_a_bad_flag_is_named_with_its_fix(tmp_path, flags, message):
    Image.new("RGB", (200, 200)).save(tmp_path / "map.png")
    with pytest.raises(InputError, match=message):
        matcher.digitize_motor(tmp_path / "map.png", **flags)
