from functools import partial

import pytest
from boats import run_matcher
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """The command line, run in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    return partial(run_matcher, capsys, monkeypatch)


@pytest.fixture(autouse=True)
def no_catalog_of_the_user(monkeypatch):
    monkeypatch.delenv("MATCHER_CATALOG", raising=False)
