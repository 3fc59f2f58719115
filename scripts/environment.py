"""The project's own `.venv`, built on first use with nothing but Python."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def prepare(for_tests: bool = False) -> Path:
    """The environment's Python, with the project installed as `pyproject.toml` now describes it."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"matcher needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / "installed-for-tests", VENV / "installed"]
    if PYTHON.exists() and any(stamp.exists() and stamp.read_text() == wanted for stamp in stamps[: 2 - for_tests]):
        return PYTHON
    print(f"Installing matcher into {VENV}. This takes a few minutes, once.", file=sys.stderr)
    if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL):
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    target = ".[test]" if for_tests else "."
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.call([PYTHON, *install], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above. Run the same command to try again.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "matcher"], stdout=sys.stderr)
    stamps[not for_tests].write_text(wanted)
    return PYTHON
