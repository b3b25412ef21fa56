"""Sources of danger, their initiating events, and the event trees that lead from those to outcomes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.errors import suggestion
from fireodds.base.inputs import FRACTION, Choice, Quantity, Range, Section, Variants
from fireodds.base.model import Fault
from fireodds.models.site.data import DATA
from fireodds.models.site.effects.clouds import CLOUDS
from fireodds.models.site.effects.effect_model import NAME, EffectModel
from fireodds.models.site.effects.explosions import EXPLOSIONS
from fireodds.models.site.effects.fires import FIRES
from fireodds.models.site.effects.user_tables import TABLES
from fireodds.models.site.inputs import (
    BranchInputs,
    EventInputs,
    OutcomeInputs,
    SiteInputs,
    SourceInputs,
)
from fireodds.models.site.people import X, Y
from fireodds.models.site.releases.discharge import RELEASE, rate_of

EFFECTS = {effect.name: effect for effect in (*CLOUDS, *FIRES, *EXPLOSIONS, *TABLES)}

_IGNITION = DATA.by_name("direct_ignition")

_BRANCHES = Section(
    "branches",
    "The forks of the event tree, which outcomes name under when and unless",
    (
        NAME,
        Quantity("probability", "probability that it happens", "1", FRACTION, optional=True),
        Choice(
            "direct_ignition",
            "in place of probability: the Purple Book's, by the rate of release",
            tuple(_IGNITION),
            optional=True,
        ),
    ),
    repeated=True,
    optional=True,
)
_EVENTS = Section(
    "events",
    "Initiating events",
    (
        NAME,
        Quantity("frequency", "how often the event occurs", "1/year", Range(0, 100)),
        RELEASE,
        _BRANCHES,
        Variants(
            "outcomes",
            "physical effect of the outcome",
            tuple(effect.section for effect in EFFECTS.values()),
            repeated=True,
        ),
    ),
    repeated=True,
)
SOURCES = Section("sources", "Tanks, stores and other sources of danger", (NAME, X, Y, _EVENTS), repeated=True)


class Outcome(NamedTuple):
    """A leaf of an event tree. `key` is its place in the study."""

    key: str
    label: str
    given: OutcomeInputs
    event: EventInputs

    @property
    def effect(self) -> EffectModel:
        return EFFECTS[self.given["model"]]

    @property
    def frequency(self) -> Real:
        return self.event["frequency"] * _probability(self.given, self.event)


def outcomes_of(source: SourceInputs, number: int) -> list[Outcome]:
    return [
        Outcome(
            f"site.sources.{number}.events.{e}.outcomes.{o}",
            f"{source['name']}: {event['name']}: {outcome['name']}",
            outcome,
            event,
        )
        for e, event in enumerate(source["events"], 1)
        for o, outcome in enumerate(event["outcomes"], 1)
    ]


def all_outcomes(site: SiteInputs) -> list[Outcome]:
    return [outcome for number, source in enumerate(site["sources"], 1) for outcome in outcomes_of(source, number)]


def review(site: SiteInputs) -> Iterator[Fault]:
    for outcome in all_outcomes(site):
        for name, reason in outcome.effect.check(outcome.given, outcome.event.get("release")):
            yield Fault(f"{outcome.key}.{name}", reason)
    for s, source in enumerate(site["sources"], 1):
        for e, event in enumerate(source["events"], 1):
            yield from _review_event(event, f"site.sources.{s}.events.{e}")


def _review_event(event: EventInputs, key: str) -> Iterator[Fault]:
    has_rate = event.get("release", {"model": "mass"})["model"] != "mass"
    if has_rate:
        yield Fault(
            f"{key}.release",
            "nothing flows; the pressure is absolute, and the air's is 0.101325 MPa",
            rate_of(event["release"]) <= 0,
        )
    names, faults = [branch["name"] for branch in event.get("branches", [])], []
    for number, branch in enumerate(event.get("branches", []), 1):
        if ("probability" in branch) == ("direct_ignition" in branch) or ("direct_ignition" in branch and not has_rate):
            faults.append(
                Fault(f"{key}.branches.{number}", "give either probability or, for a rate of release, direct_ignition")
            )
    if len(set(names)) < len(names):
        faults.append(Fault(f"{key}.branches", "two branches have the same name"))
    for number, outcome in enumerate(event["outcomes"], 1):
        for side, named in (("when", outcome.get("when", ())), ("unless", outcome.get("unless", ()))):
            for name in set(named) - set(names):
                faults.append(
                    Fault(
                        f"{key}.outcomes.{number}.{side}",
                        f"the event has no branch {name!r}; {suggestion(name, names)}",
                    )
                )
        if set(outcome.get("when", ())) & set(outcome.get("unless", ())):
            faults.append(Fault(f"{key}.outcomes.{number}.unless", "a branch cannot both happen and not happen"))
    yield from faults
    if not faults:
        total = sum(_probability(outcome, event) for outcome in event["outcomes"])
        yield Fault(
            f"{key}.outcomes",
            "their probabilities add up to more than 1; give each a probability, or branches",
            total > 1 + 1e-6,
        )


def _probability(outcome: OutcomeInputs, event: EventInputs) -> Real:
    forks = {branch["name"]: _branch_probability(branch, event) for branch in event.get("branches", [])}
    taken = [
        *(forks[name] for name in outcome.get("when", ())),
        *(1 - forks[name] for name in outcome.get("unless", ())),
    ]
    return outcome["probability"] * math.prod(taken)


def _branch_probability(branch: BranchInputs, event: EventInputs) -> Real:
    if "probability" in branch:
        return branch["probability"]
    row, rate = _IGNITION[branch["direct_ignition"]], rate_of(event["release"])
    return np.select([rate < 10, rate <= 100], [row["small"], row["medium"]], row["large"])
