"""The smallest value of an input at which a target is met."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple, TypedDict

from fireodds.engine.estimators.lifetime import Verdict, verdict
from fireodds.engine.statistics.intervals import Bounds, Interval
from fireodds.study.trees import Parameters

_COARSE_STEPS = 8


class TrialEntry(TypedDict):
    value: float
    failure_probability: Bounds
    allowed: float
    verdict: Verdict
    qualifiers: list[str]


class SizedCase(TypedDict):
    parameters: Parameters
    status: Literal["none in range", "undecided", "found"]
    value: float | None
    lower: float | None
    upper: float | None
    range: list[float]
    step: float
    not_met_again_at: list[float]
    qualifiers: list[str]
    trials: list[TrialEntry]


class Sizing(TypedDict):
    """What `fireodds.size` returns."""

    title: str
    vary: str
    unit: str
    samples: int
    seed: int
    condition: str
    warnings: list[str]
    cases: list[SizedCase]


class Trial(NamedTuple):
    """The failure probability at one value, the most that is allowed, and what qualifies the comparison."""

    probability: Interval
    allowed: float
    qualifiers: list[str]
    can_be_judged: bool = True

    @property
    def verdict(self) -> Verdict:
        return verdict(self.probability, self.allowed)


@dataclass(frozen=True)
class Grid:
    """The values that may be tried: round ones, with both ends."""

    lower: float
    upper: float
    step: float

    @classmethod
    def between(cls, lower: float, upper: float, step: float | None) -> "Grid":
        return cls(lower, upper, step or 10.0 ** math.floor(math.log10((upper - lower) / 100)))

    @property
    def last(self) -> int:
        return math.ceil(self.upper / self.step - 1e-9) - math.floor(self.lower / self.step + 1e-9)

    def __getitem__(self, index: int) -> float:
        value = (math.floor(self.lower / self.step + 1e-9) + index) * self.step
        return min(max(float(f"{value:.12g}"), self.lower), self.upper)


def smallest_value(trial_at: Callable[[float], Trial | None], grid: Grid, parameters: Parameters) -> SizedCase:
    """`trial_at` gives None for a value that is impossible.

    The range is scanned before it is halved, because more is not always safer. `value` is where the estimate first
    meets the target, and `lower` and `upper` are where the two ends of its interval do.
    """
    tried: dict[float, Trial] = {}

    @cache
    def trial(index: int) -> Trial | None:
        if found := trial_at(grid[index]):
            tried[grid[index]] = found
        return found

    def meets(index: int, end: str) -> bool:
        found = trial(index)
        return found is not None and getattr(found.probability, end) <= found.allowed

    coarse = sorted({round(grid.last * place / _COARSE_STEPS) for place in range(_COARSE_STEPS + 1)})

    def first(end: str) -> int | None:
        good = next((index for index in coarse if meets(index, end)), None)
        bad = max((index for index in coarse if good is not None and index < good), default=None)
        while good is not None and bad is not None and good - bad > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if meets(middle, end) else (good, middle)
        return good

    lower, value, upper = (
        None if index is None else grid[index] for index in map(first, ("lower", "estimate", "upper"))
    )
    # With too few samples, the estimate meets any target as soon as the last failure has gone.
    if value is not None and tried[value].probability.estimate == 0 and tried[value].verdict != "met":
        value = None
    unsafe_again = [
        grid[i] for i in coarse if value is not None and grid[i] > value and trial(i) and not meets(i, "lower")
    ]
    quoted = next((at for at in (value, lower) if at is not None), max(tried, default=None))
    return {
        "parameters": parameters,
        "status": "none in range" if lower is None else "undecided" if value is None else "found",
        "value": value,
        "lower": lower,
        "upper": upper,
        "range": [grid.lower, grid.upper],
        "step": grid.step,
        "not_met_again_at": unsafe_again,
        "qualifiers": tried[quoted].qualifiers if quoted is not None else [],
        "trials": [
            {
                "value": at,
                "failure_probability": found.probability.bounds(),
                "allowed": found.allowed,
                "verdict": found.verdict if found.can_be_judged else "undecided",
                "qualifiers": found.qualifiers,
            }
            for at, found in sorted(tried.items())
        ],
    }
