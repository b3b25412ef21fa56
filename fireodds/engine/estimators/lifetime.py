"""A failure probability given a fire, turned into one over a building's life and held against a target."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias, TypedDict

from fireodds.base.arrays import Real
from fireodds.base.model import StudyWarning, values_of
from fireodds.engine.statistics.intervals import Bounds, Interval, OpenBounds
from fireodds.reliability import formulas
from fireodds.reliability.inputs import RiskInputs

_USUAL_PROTECTION = "public-brigade"

NOTHING_RANDOM = StudyWarning(
    "risk: nothing is random, so there is no failure probability and no verdict; give a distribution for what is "
    "uncertain, such as the fire load",
    "nothing is random, so there is no probability to hold against it",
    no_verdict=True,
)


Verdict: TypeAlias = Literal["met", "not met", "undecided"]


class Target(TypedDict):
    name: str | None
    failure_probability: float
    reliability_index: float


class Risk(TypedDict):
    """One cell's reliability over the reference period, as the summary gives it."""

    years: float
    fire_frequency: float
    fire_probability: float
    failure_probability: float
    failure_probability_lower: float
    failure_probability_upper: float
    reliability_index: OpenBounds
    yearly_failure_probability: Bounds
    yearly_reliability_index: OpenBounds
    partial_factor_probability: float | None
    event_tree: dict[str, float] | None
    target: Target | None
    verdict: Verdict | None
    qualifiers: list[str]
    can_be_judged: bool


class Standing(NamedTuple):
    """How far a failure probability can be trusted. The share `outside` of its samples is outside a validity range,
    which `outside_clause` says if they are enough to overturn the verdict. The share `without_fire` fails even if there
    is no fire."""

    qualifiers: list[str]
    no_verdict: bool
    outside: float
    outside_clause: str
    without_fire: float


def risk_of(given: RiskInputs, conditional: Interval, partial_factor: Real | None, standing: Standing) -> Risk:
    """`given` is one cell's `[risk]` section."""
    years, frequency, tree = given["years"], _developed_fires(given), _event_tree(given)

    def over(period: float, probability: Real) -> Real:
        other_causes = formulas.probability_over(given["other_causes"], period, years)
        return formulas.lifetime_probability(frequency * given["floor_area"] * period, probability, other_causes)

    unaided = max(standing.without_fire - given["other_causes"], 0)
    lifetime, yearly = conditional.through(lambda p: over(years, p)), conditional.through(lambda p: over(1, p))
    risk: Risk = {
        "years": years,
        "fire_frequency": frequency,
        "fire_probability": formulas.fire_probability(frequency, given["floor_area"], years),
        "failure_probability": lifetime.estimate,
        "failure_probability_lower": lifetime.lower,
        "failure_probability_upper": lifetime.upper,
        "reliability_index": lifetime.through(formulas.reliability_index).open_bounds(),
        "yearly_failure_probability": yearly.bounds(),
        "yearly_reliability_index": yearly.through(formulas.reliability_index).open_bounds(),
        "partial_factor_probability": None if partial_factor is None else over(years, partial_factor),
        "event_tree": tree,
        "target": None,
        "verdict": None,
        "qualifiers": list(standing.qualifiers),
        "can_be_judged": not standing.no_verdict,
    }
    if "target" in given or "target_index" in given:
        named = given.get("target")
        allowed = (
            formulas.target_probability(named, years) if named else formulas.failure_probability(given["target_index"])
        )
        risk["target"] = {
            "name": named,
            "failure_probability": allowed,
            "reliability_index": formulas.reliability_index(allowed),
        }
        risk["verdict"] = "undecided" if standing.no_verdict else verdict(lifetime, allowed)
        if risk["verdict"] == "met" and over(years, min(conditional.upper + standing.outside, 1)) > allowed:
            risk["qualifiers"] = list(dict.fromkeys([*standing.qualifiers, standing.outside_clause]))
        if risk["verdict"] == "met" and unaided and lifetime.upper + unaided > allowed:
            risk["verdict"] = "undecided"
    if unaided and not standing.no_verdict:
        risk["qualifiers"].append(
            f"failure without any fire has a probability of {standing.without_fire:.2g}, which counts here only if "
            "there is a fire; give it as risk.other_causes"
        )
    return risk


def verdict(probability: Interval, allowed: float) -> Verdict:
    if probability.upper <= allowed:
        return "met"
    return "not met" if probability.lower > allowed else "undecided"


def risk_warnings(given: RiskInputs) -> Iterator[str]:
    if "fire_frequency" not in given and "barriers" not in given and "protection" not in given:
        yield "risk.protection: not given, so one ignition in ten is taken to develop, as with a public brigade alone"


def expected_fires(given: RiskInputs) -> float:
    """The mean number of fully developed fires in the period."""
    return _developed_fires(given) * given["floor_area"] * given["years"]


def _event_tree(given: RiskInputs) -> dict[str, Real] | None:
    """What becomes of an ignition."""
    if "fire_frequency" in given:
        return None
    if "barriers" not in given:
        developed = formulas.FLASHOVER[given.get("protection", _USUAL_PROTECTION)]["probability"]
        return {"stopped": 1 - developed, "fully_developed": developed}
    barriers = values_of(given["barriers"])
    names = [*barriers, "fully_developed"]
    return dict(zip(names, formulas.barrier_branches(barriers.values()), strict=True))


def _developed_fires(given: RiskInputs) -> float:
    if (tree := _event_tree(given)) is None:
        return given["fire_frequency"]
    ignitions = (
        formulas.IGNITION[given["occupancy"]]["fires"] * 1e-6 if "occupancy" in given else given["ignition_frequency"]
    )
    return ignitions * tree["fully_developed"]
