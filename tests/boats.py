"""Boat files for the tests, and the command line as a function."""

import copy
import csv
import io
import json
import sys
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from matcher.cli.app import main

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[1]
MOTOR = {
    "name": "motor",
    "max_speed": "3000 rpm",
    "continuous_torque": "150 Nm",
    "peak_torque": "300 Nm",
    "efficiency": {"model": "constant", "value": 0.9},
}
PROPELLER = {
    "name": "B4-70",
    "series": "wageningen-b",
    "diameter": "0.6 m",
    "pitch_ratio": 0.9,
    "blades": 4,
    "area_ratio": 0.7,
}
LAUNCH = {
    "name": "launch",
    "hull": {"mass": "12 t", "length": "12 m", "beam": "3 m", "draught": "1 m"},
    "resistance": {"method": "quadratic", "speed": "3 m/s", "force": "1500 N"},
    "cruise": {"speed": "3 m/s"},
    "motors": [MOTOR],
    "gears": [{"name": "gear", "ratio": 3.0, "efficiency": 0.96}],
    "propellers": [PROPELLER],
}


def write_boat(folder, base=LAUNCH, file="boat.toml", **sections):
    """The base with tables merged in and other values replaced. None removes a section or a key."""
    boat = copy.deepcopy(base)
    for name, section in sections.items():
        if isinstance(section, dict):
            section = {key: value for key, value in (boat.get(name, {}) | section).items() if value is not None}
        boat[name] = section
    path = folder / file
    path.write_text(tomli_w.dumps({key: value for key, value in boat.items() if value is not None}), encoding="utf-8")
    return path


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """All that was said, whatever the line breaks."""
        return " ".join((self.out + self.err).split())


def run_matcher(capsys, monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["matcher", *map(str, arguments)])
    status = 0
    try:
        main()
    except SystemExit as stop:
        status = stop.code or 0
    return Run(status, *capsys.readouterr())
