"""Every fire with every member, on a few seeded inputs. `python -m benchmarks.laws` tries many more."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from fireodds.models.structure.fires.every_fire import FIRES
from fireodds.models.structure.keys import MEMBERS
from fireodds.models.structure.resistance.least_resistance import Resistances
from tests.laws import cases, laws, study_laws
from tests.laws.findings import together

# Each fire meets one member, and each member several fires.
SOME_PAIRS = [(fire, list(MEMBERS)[place % len(MEMBERS)]) for place, fire in enumerate(FIRES)]


ROWS = 12
# The fewest comparisons that each law must make for a member, over all fires. Only columns have an eccentricity.
FLOOR = 40
OWN_FLOORS = {"less_load_or_more_strength": 200, "plain_solvers": 20, "margin_follows_the_fire": 15, "more_cover": 30}
COLUMNS = ("concrete-column", "bare-steel", "protected-steel")
# The plain solvers may uphold no more than this share of a law's comparisons.
MOST_UPHELD = 0.02


def floor_of(law, member):
    if law == "more_cover" and member == "bare-steel":
        return 0
    if law == "more_eccentricity_or_length" and member not in COLUMNS:
        return 0
    return OWN_FLOORS.get(law, FLOOR)


def ordinary_and_wild(fire, member):
    """The first case of which at least half can be computed. The German fire has no curve for many wild rooms."""
    drawn = (cases.case_of(fire, member, seed, rows=ROWS) for seed in range(3))
    usable = (one.only(one.computed & (one.outputs["time_of_peak_steel_temperature"] < 3000)) for one in drawn)
    return next(one for one in usable if one.rows >= ROWS / 2)


@pytest.mark.slow
@pytest.mark.parametrize("member", MEMBERS)
def test_the_laws_of_a_sample(member, record_property):
    every = [ordinary_and_wild(fire, member) for fire in FIRES]
    found = {law.__name__: together(map(law, every)) for law in laws.LAWS}
    record_property("comparisons", {law: (one.tried, one.upheld) for law, one in found.items()})
    assert {law: one.broken for law, one in found.items() if one.broken} == {}
    assert {law: one.tried for law, one in found.items() if one.tried < floor_of(law, member)} == {}
    assert {law: one.upheld for law, one in found.items() if one.upheld > MOST_UPHELD * one.tried} == {}


@pytest.mark.slow
@pytest.mark.parametrize(("fire", "member"), SOME_PAIRS)
def test_the_laws_of_a_study(fire, member, tmp_path):
    drawn = (cases.case_of(fire, member, seed, rows=40, wild=False) for seed in range(40))
    found = study_laws.of_a_study(next(one for one in drawn if np.nanmax(one.outputs[laws.PEAK]) > 200), tmp_path)
    assert {name: findings.broken for name, findings in found.items() if findings.broken} == {}
    assert found["subset_simulation"].tried


def test_every_model_names_the_keys_that_the_laws_turn():
    roles = {
        pair: Counter(key.role for key in cases.case_of(*pair, seed=0, rows=2).declared.values())
        for pair in cases.PAIRS
    }
    assert {fire for (fire, _), found in roles.items() if found["fuel"]} >= {
        name for name in FIRES if FIRES[name].shared
    }
    assert all(found["cover"] for (_, member), found in roles.items() if not member.startswith("bare"))


def test_the_suite_catches_a_model_that_breaks_a_law(monkeypatch):
    """Without its exemptions, equation 4.27 as written is such a model."""
    monkeypatch.setattr(cases.Case, "exempt_from", lambda case, law: np.zeros(case.rows, bool))
    drawn = (cases.case_of("parametric", "protected-steel", seed, rows=32, wild=False) for seed in range(20))
    case = next(one for one in drawn if one["member.protection.model"] == "constant")
    heavy = case.but({"member.protection.method": "eurocode", "member.protection.density": np.full(32, 3000.0)})
    heavy = heavy.but({"member.protection.thickness": np.full(32, 100.0)})
    assert laws.bounds(heavy).broken and laws.more_cover(heavy).broken


@pytest.mark.parametrize("law", [laws.plain_solvers, laws.no_jumps])
def test_the_suite_catches_a_search_that_goes_astray(law, monkeypatch):
    """Here the resistance is a tenth too high or too low, by turns with every 0.1 MPa of the concrete's strength."""
    sound = Resistances.__init__

    def astray(self, section, *others):
        sound(self, section, *others)
        self._unit = self._unit * np.where(np.floor(10 * section.concrete_strength) % 2, 1.1, 0.9)

    drawn = (cases.case_of("standard", "concrete-beam", seed, rows=8, wild=False) for seed in range(20))
    case = next(one for one in drawn if one.has_fibres)
    case = case.but({"member.strength.permanent_load": np.full(8, 0.01), "member.strength.imposed_load": np.zeros(8)})
    assert not law(case).broken
    monkeypatch.setattr(Resistances, "__init__", astray)
    assert law(case.but({})).broken


def test_the_theory_page_names_every_exemption():
    page = " ".join(
        (Path(__file__).parents[2] / "docs/theory/fires-and-members.md").read_text(encoding="utf-8").split()
    )
    reasons = {one.reason for model in (*FIRES.values(), *MEMBERS.values()) for one in model.exemptions}
    assert reasons and [reason for reason in reasons if reason not in page] == []
