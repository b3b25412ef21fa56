"""The smallest value of an input at which a target is met."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from typing import Literal, NamedTuple, TypeAlias, TypedDict

from fireodds.engine.estimators.lifetime import Verdict, verdict
from fireodds.engine.statistics.intervals import Bounds, Interval
from fireodds.study.trees import Parameters

_COARSE_STEPS = 8

# A number, or a product's name.
Size: TypeAlias = float | str


class TrialEntry(TypedDict):
    value: Size
    failure_probability: Bounds
    allowed: float
    verdict: Verdict
    qualifiers: list[str]


class Moved(TypedDict):
    """How far an input was moved, so that it follows its `leader`."""

    change: float
    unit: str
    leader: str


class SizedCase(TypedDict):
    """`follows` has, by key, the other inputs that were moved to go with the `value`."""

    parameters: Parameters
    status: Literal["none in range", "undecided", "found"]
    value: Size | None
    lower: Size | None
    upper: Size | None
    range: list[Size]
    step: float | None
    not_met_again_at: list[Size]
    follows: dict[str, Moved]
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
    model_uncertainty: str | None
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


@dataclass(frozen=True)
class Family:
    """Products by name, with the smallest first."""

    names: tuple[str, ...]
    step: None = None

    @property
    def last(self) -> int:
        return len(self.names) - 1

    def __getitem__(self, index: int) -> str:
        return self.names[index]


def smallest_value(trial_at: Callable[[Size], Trial | None], grid: Grid | Family, parameters: Parameters) -> SizedCase:
    """`trial_at` gives None for a value that is impossible.

    A range is scanned before it is halved, because more is not always safer. A heavier product is often the weaker, so
    those are tried one by one. `value` is where the estimate first meets the target, and `lower` and `upper` are where
    the two ends of its interval do.
    """
    tried: dict[int, Trial] = {}

    @cache
    def trial(index: int) -> Trial | None:
        if found := trial_at(grid[index]):
            tried[index] = found
        return found

    def meets(index: int, end: str) -> bool:
        found = trial(index)
        return found is not None and getattr(found.probability, end) <= found.allowed

    steps = _COARSE_STEPS if isinstance(grid, Grid) else max(grid.last, 1)
    coarse = sorted({round(grid.last * place / steps) for place in range(steps + 1)})

    def is_past_the_last_failure(index: int) -> bool:
        """Where a sampled product had no failure and still was not shown to be enough, no larger one can be."""
        before = tried.get(index - 1) if isinstance(grid, Family) else None
        return before is not None and before.probability.estimate == 0 and not before.qualifiers

    def first(end: str) -> int | None:
        hopeful = takewhile(lambda index: not is_past_the_last_failure(index), coarse)
        good = next((index for index in hopeful if meets(index, end)), None)
        bad = max((index for index in coarse if good is not None and index < good), default=None)
        while good is not None and bad is not None and good - bad > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if meets(middle, end) else (good, middle)
        return good

    lower, value, upper = map(first, ("lower", "estimate", "upper"))
    # With too few samples, the estimate meets any target as soon as the last failure has gone.
    if value is not None and tried[value].probability.estimate == 0 and tried[value].verdict != "met":
        value = None
    larger = [] if value is None else [index for index in coarse if index > value][:_COARSE_STEPS]
    unsafe_again = [grid[index] for index in larger if trial(index) and not meets(index, "lower")]
    quoted = next((at for at in (value, lower) if at is not None), max(tried, default=None))
    return {
        "parameters": parameters,
        "status": "none in range" if lower is None else "undecided" if value is None else "found",
        "value": None if value is None else grid[value],
        "lower": None if lower is None else grid[lower],
        "upper": None if upper is None else grid[upper],
        "range": [grid[0], grid[grid.last]],
        "step": grid.step,
        "not_met_again_at": unsafe_again,
        "follows": {},
        "qualifiers": tried[quoted].qualifiers if quoted is not None else [],
        "trials": [
            {
                "value": grid[at],
                "failure_probability": found.probability.bounds(),
                "allowed": found.allowed,
                "verdict": found.verdict if found.can_be_judged else "undecided",
                "qualifiers": found.qualifiers,
            }
            for at, found in sorted(tried.items())
        ],
    }
