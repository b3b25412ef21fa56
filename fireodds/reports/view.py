"""A result with its statistics and summary, worked out once for all the figures that show it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.engine.estimators.lifetime import Risk
from fireodds.engine.results.audit import Audit, audit_of
from fireodds.engine.results.building.parts import parts_of
from fireodds.engine.results.building.summary import summarized
from fireodds.engine.results.replay import cell_study, first_inputs
from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import Statistics, statistics_of
from fireodds.engine.results.summary import summary_of
from fireodds.engine.results.summary_types import (
    Case,
    Summary,
)
from fireodds.engine.results.worked import WorkedCase, worked_cases
from fireodds.engine.statistics.accumulation import Statistic
from fireodds.reports.building import ranked_cases
from fireodds.reports.names import Names
from fireodds.reports.wording import mean_of
from fireodds.study.study import Study
from fireodds.study.trees import Parameters

if TYPE_CHECKING:
    import xarray

Viewable: TypeAlias = "xarray.Dataset | View"

_SHOWN_SAMPLES = 20_000
# The second calculation in a report takes so many samples, or fewer if that would take more than so many seconds.
_AUDITED_SAMPLES, _AUDIT_SECONDS = 12, 8.0


@dataclass
class View:
    """Of a building, the `result` is that of its worst room and option, which `labels` name, and `whole` is all of
    it. `kept` holds what several figures share."""

    result: Result
    whole: Result | None = None
    building: Summary | None = None
    labels: Parameters = field(default_factory=dict)
    kept: dict[str, tuple[Any, ...]] = field(default_factory=dict, repr=False)

    @classmethod
    def of_result(cls, result: Result) -> View:
        if not result.is_building:
            return cls(result)
        summary = summarized(result)
        worst = ranked_cases(summary)[0]["parameters"]
        labels, part = next(one for one in parts_of(result) if one[0].items() <= worst.items())
        return cls(part, result, summary, labels)

    @classmethod
    def of(cls, source: Viewable) -> View:
        return source if isinstance(source, View) else cls.of_result(Result.from_dataset(source))

    @cached_property
    def statistics(self) -> Statistics:
        return statistics_of(self.result)

    @cached_property
    def summary(self) -> Summary:
        return summary_of(self.result, self.statistics)

    @cached_property
    def cell(self) -> int:
        """The cell that a figure of one cell shows: the worst by its verdict, then by its lifetime probability against
        the target, then by how often it fails and, among equals, the most severe."""

        def severity(case: Case) -> tuple[float, ...]:
            means = [case["outputs"][name]["mean"] or 0 for name in self.summary["leading_outputs"]]
            margin = mean_of(case, "safety_margin") or 0
            failing = (case["failure_probability"] or {"estimate": 0})["estimate"]
            return *_against_target(case.get("risk")), failing, case.get("may_fail_later", 0), -margin, *means

        return max(range(len(self.summary["cases"])), key=lambda cell: severity(self.summary["cases"][cell]))

    @property
    def case(self) -> Case:
        return self.summary["cases"][self.cell]

    @cached_property
    def names(self) -> Names:
        return Names(self.summary["names"])

    @cached_property
    def study(self) -> Study | None:
        """That of the shown cell alone. There is none for a user's own function, or if today's checks refuse it."""
        try:
            return cell_study(self.result, self.cell, {})
        except InputError:
            return None

    @cached_property
    def worked(self) -> list[WorkedCase]:
        return worked_cases(self.study, self.statistics, self.cell) if self.study else []

    @cached_property
    def audit(self) -> Audit | None:
        """There is none if no solver of the study has a twin, or if today's checks refuse the study."""
        try:
            return audit_of(self.whole or self.result, _AUDITED_SAMPLES, _AUDIT_SECONDS)
        except InputError:
            return None

    def qualify(self, clause: str) -> None:
        """Add a caveat to every probability, verdict and period."""
        cases = [*self.summary["cases"], *(self.building["cases"] if self.building else [])]
        lists = [case.setdefault("qualifiers", []) for case in cases]
        lists += [case["risk"]["qualifiers"] for case in cases if "risk" in case]
        lists += [
            case["required_fire_resistance"]["qualifiers"] for case in cases if "required_fire_resistance" in case
        ]
        lists += [entry["qualifiers"] for entry in (self.building["building"] if self.building else [])]
        for qualifiers in lists:
            if clause not in qualifiers:
                qualifiers.insert(0, clause)

    @cached_property
    def samples(self) -> dict[str, Array]:
        """Some equally likely values of the random inputs, by key."""
        return first_inputs(self.result, self.cell, _SHOWN_SAMPLES)

    @property
    def is_random(self) -> bool:
        return bool(self.summary["random_inputs"]) and self.summary["samples"] > 1

    @property
    def main_output(self) -> str:
        governing = [
            name for name in ("peak_steel_temperature", *self.result.contents.governing) if name in self.case["outputs"]
        ]
        wholes = [output.part_of for output in self.result.contents.outputs if output.part_of]
        return [*governing, *wholes, *self.summary["leading_outputs"], *self.case["outputs"]][0]

    def statistic(self, statistic: Statistic, name: str) -> Any:
        require((statistic, name) in self.statistics.values, f"{statistic} of {name}")
        return self.statistics.values[statistic, name][self.cell]

    def variable(self, name: str) -> Array:
        """The shown cell's part of a variable that has no samples."""
        require(name in self.result, name)
        return self.result[name].read(np.unravel_index(self.cell, self.result.shape) if self.result.shape else ...)

    def given(self, key: str) -> float | None:
        """A key's value in the shown cell, if it is a plain number there."""
        value: Any = self.result.study
        for name in key.split("."):
            value = value.get(name, {})
        value = self.case["parameters"].get(key, value)
        return value if isinstance(value, float) else None


def _against_target(risk: Risk | None) -> tuple[float, float]:
    if not risk:
        return 0, 0
    allowed = risk["target"]["failure_probability"] if risk["target"] else 1
    return (None, "met", "undecided", "not met").index(risk["verdict"]), risk["failure_probability"] / allowed


def require(condition: object, what: str) -> None:
    if not condition:
        raise InputError(f"this result has no {what} to draw")
