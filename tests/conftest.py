import tomllib

import pytest
from hypothesis import settings

from fireodds.examples import example_text
from fireodds.models.structure.members.concrete import imperfection

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture
def hotel():
    """The hotel room as a dict, with few samples."""
    study = tomllib.loads(example_text("hotel-room"))
    study["sampling"]["samples"] = 500
    study.pop("design_values", None)
    return study


@pytest.fixture
def hotel_file(tmp_path):
    path = tmp_path / "hotel.toml"
    path.write_text(example_text("hotel-room").replace("100_000", "500"), encoding="utf-8")
    return path


@pytest.fixture
def as_built(monkeypatch):
    """A column has only the eccentricity that it is given, as in a furnace test or a calculation in one plane."""
    monkeypatch.setattr(imperfection, "imperfection", lambda length: 0.0)
    monkeypatch.setattr(imperfection, "least_eccentricity", lambda length, size: 0.0)


def pytest_terminal_summary(terminalreporter):
    """Print how many comparisons each law made for each member, and how many the plain solvers upheld."""
    for report in (*terminalreporter.getreports("passed"), *terminalreporter.getreports("failed")):
        if counts := dict(getattr(report, "user_properties", ())).get("comparisons"):
            texts = [
                f"{law} {tried}" + (f" ({upheld} upheld)" if upheld else "") for law, (tried, upheld) in counts.items()
            ]
            terminalreporter.write_line(f"{report.head_line}: {', '.join(texts)}")
