"""What a result says, as plain dicts and lists that are strict JSON."""

import json
import math
from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import with_unit
from fireodds.base.model import StudyWarning
from fireodds.base.outputs import Output
from fireodds.base.plain_json import strict
from fireodds.engine.estimators.lifetime import NOTHING_RANDOM, risk_of, risk_warnings
from fireodds.engine.evaluation.contents import FAILED, FAILS_LATER, NOT_COMPUTED, OUT_OF_RANGE, REASONS
from fireodds.engine.results.corrections import study_warnings_of
from fireodds.engine.results.failure import Failure, failure_of
from fireodds.engine.results.fire_resistance import (
    EquivalentTimes,
    RequiredFireResistance,
    allowed_given_fire,
    required_fire_resistance,
)
from fireodds.engine.results.qualifiers import CellQualifiers, empirical_sizes, range_clauses
from fireodds.engine.results.result import Result, Variable
from fireodds.engine.results.stored_statistics import Statistics
from fireodds.engine.results.summary_types import (
    AmongFailures,
    Bottleneck,
    Case,
    CaseDescription,
    CaseFailure,
    DesignCase,
    DesignOutput,
    Labelled,
    OutOfRange,
    OutputStatistics,
    Summary,
)
from fireodds.engine.results.warnings import warnings_of
from fireodds.engine.statistics.accumulation import SUMMARY_LEVELS, Statistic
from fireodds.reliability.formulas import partial_factor_probability, reliability_index
from fireodds.reliability.inputs import RiskInputs
from fireodds.study.formulas.recorded import in_cell
from fireodds.study.trees import Parameters, given_names


def summary_of(result: Result, statistics: Statistics) -> Summary:
    contents, designs = result.contents, result.design_case()
    failure = failure_of(result, statistics) if FAILED.name in contents else None
    listed = {
        name: _listed(result, variable) for name, variable in result.variables.items() if "in_summary" in variable.attrs
    }
    precision = json.loads(result.attrs.get("precision", "null"))
    cases, warnings = [], [*json.loads(result.attrs["warnings"]), *warnings_of(result, statistics, failure, precision)]
    qualifying, empirical = study_warnings_of(result), empirical_sizes(result.study)
    if failure and "risk" in result.study and not contents.inputs:
        qualifying.append(NOTHING_RANDOM)
    warnings += [warning.text for warning in qualifying]
    for cell, parameters in enumerate(result.parameters()):
        own = _Cell(statistics, cell)
        case = own.case(parameters, failure)
        if listed:
            case["tables"] = {name: _labelled(values[cell], labels) for name, (values, labels) in listed.items()}
        if designs:
            case["design"] = own.design({name: values[cell] for name, values in designs.items()})
        if failure:
            qualifiers = CellQualifiers(statistics, failure, cell, empirical)
            case["cut_short"] = qualifiers.cut_short()
            case["qualifiers"] = qualifiers.clauses([*qualifying, *own.checks_not_met(designs)])
            if "risk" in result.study:
                given: RiskInputs = in_cell(result.study, "risk", parameters)
                by_factors = case["design"].get("partial_factor_probability") if designs else None
                standing = qualifiers.standing(case["qualifiers"], qualifying)
                case["risk"] = risk_of(given, failure.of_cell(cell), by_factors, standing)
                warnings += risk_warnings(given)
            if "fire_resistance" in result.study:
                stated = [
                    warning.qualifier for warning in qualifying if warning.text.startswith(("fire.", "compartment."))
                ]
                outside = [qualifiers.outside_clause()] if qualifiers.is_often_outside else []
                cut = [f"{key} cuts some runs short" for key in qualifiers.shares(cut_short=True)]
                case["required_fire_resistance"] = _required(result, statistics, cell, case, [*cut, *stated, *outside])
        else:
            own_range = range_clauses(statistics, cell)
            case["qualifiers"] = list(
                dict.fromkeys([*(one.qualifier for one in qualifying if one.qualifier), *own_range])
            )
        cases.append(case)
    summary: Summary = {
        "title": result.study["title"],
        "samples": statistics.accumulator.samples,
        "seed": result.attrs["seed"],
        "method": result.method,
        "random_inputs": [variable.key for variable in contents.inputs],
        "leading_outputs": [output.name for output in contents.outputs if output.worse == "higher"][:3],
        "condition": contents.condition,
        "model_uncertainty": contents.model_uncertainty or None,
        "fractile_error": statistics.fractile_error,
        "warnings": list(dict.fromkeys(warnings)),
        "precision": precision,
        "units": {variable.key or variable.name: variable.unit for variable in (*contents.numbers, *contents.designed)}
        | {key: labels.attrs["units"] for key, labels in result.sweeps.items()}
        | {name: result[name].attrs["units"] for name in listed},
        "tables": {name: result[name].attrs["long_name"] for name in listed},
        "names": given_names(result.study),
        "cases": cases,
    }
    return strict(summary)


def _required(
    result: Result, statistics: Statistics, cell: int, case: Case, qualifiers: list[str]
) -> RequiredFireResistance:
    given, allowed = in_cell(result.study, "fire_resistance", case["parameters"]), math.nan
    if not given:
        risk = in_cell(result.study, "risk", case["parameters"])
        allowed = allowed_given_fire(case["risk"], risk["floor_area"], risk["other_causes"])
    return required_fire_resistance(EquivalentTimes(result, statistics, cell), given, allowed, qualifiers)


class _Cell:
    def __init__(self, statistics: Statistics, cell: int) -> None:
        self.contents, self.statistics, self.cell = statistics.accumulator.contents, statistics, cell
        self.samples = statistics.accumulator.samples

    def get(self, statistic: Statistic, name: str) -> Real:
        values = self.statistics.values.get((statistic, name))
        return None if values is None else values[self.cell]

    def case(self, parameters: Parameters, failure: Failure | None) -> Case:
        described: CaseDescription = {
            "outputs": {output.name: self._output(output) for output in self.contents.outputs},
            "shares": {
                variable.name: dict(
                    zip(variable.categories, self.get("count", variable.name) / self.samples, strict=True)
                )
                for variable in self.contents.variables
                if variable.categories
            },
            "out_of_range": self._out_of_range(),
            "not_computed": _whole(self.get("count", NOT_COMPUTED.name)),
            "rank_correlations": {
                output.name: {variable.key: value for variable, value in zip(self.contents.inputs, found, strict=True)}
                for output in self.contents.outputs
                if (found := self.get("rank_correlation", output.name)) is not None
            },
            "failure_inputs": dict(self._among_failures()),
        }
        if bottlenecks := self._bottlenecks():
            described["bottlenecks"] = bottlenecks
        return cast(Case, {"parameters": parameters, **self._failure(failure), **described})

    def design(self, values: dict[str, Real]) -> DesignCase:
        numbers = [
            variable for variable in self.contents.designed if variable.name in values and variable.dtype != "bool"
        ]
        outputs = {output.name: DesignOutput(value=values[output.name]) for output in numbers if not output.key}
        for name, entry in outputs.items():
            if (worse := self.get("worse", name)) is not None:
                entry["share_worse"] = worse / self.samples
        design: DesignCase = {
            "inputs": {variable.key: values[variable.name] for variable in numbers if variable.key},
            "outputs": outputs,
            "failed": values.get(FAILED.name),
            "may_fail_later": values.get(FAILS_LATER.name),
            "out_of_range": values.get(OUT_OF_RANGE.name),
        }
        counts = [self.get("worse", name) for name in self.contents.governing]
        if counts and FAILED.name in values and all(count is not None for count in counts):
            # A sample that could not be computed is worse than any design value.
            shares = np.array([*counts, self.get("count", NOT_COMPUTED.name) or 0]) / self.samples
            design["partial_factor_probability"] = partial_factor_probability(not values[FAILED.name], shares)
        return design

    def checks_not_met(self, designs: dict[str, Array]) -> Iterator[StudyWarning]:
        """The checks of the design case or, if nothing is random, of the one calculation."""
        for output in self.contents.designed or self.contents.outputs:
            value = designs[output.name][self.cell] if output.name in designs else self.get("max", output.name)
            if output.at_most is not None and value is not None and value > output.at_most:
                yield StudyWarning("", f"the {output.name.replace('_', ' ')} is over {output.at_most:g}")

    def _failure(self, failure: Failure | None) -> CaseFailure:
        if failure is None:
            return {"evaluations": self.samples, "failure_probability": None, "reliability_index": None}
        probability = failure.of_cell(self.cell)
        return {
            "evaluations": failure.evaluations[self.cell],
            "failures": None if failure.failures is None else failure.failures[self.cell],
            "failure_probability": probability.bounds(),
            "may_fail_later": failure.later[self.cell],
            "cov": failure.cov[self.cell],
            "reliability_index": probability.through(reliability_index).open_bounds(),
        }

    def _output(self, output: Output) -> OutputStatistics:
        at = np.searchsorted(self.statistics.accumulator.levels, SUMMARY_LEVELS)
        return {
            "mean": self.get("mean", output.name),
            "sd": self.get("sd", output.name),
            "min": self.get("min", output.name),
            "max": self.get("max", output.name),
            "quantiles": dict(
                zip(map(str, SUMMARY_LEVELS), self.get("fractile", output.name)[at].tolist(), strict=True)
            ),
            "count": _whole(self.get("count", output.name)),
        }

    def _out_of_range(self) -> OutOfRange:
        reasons: dict[str, float] = {}
        if (counts := self.get("count", REASONS.name)) is not None:
            for warning, count in zip(self.contents.validity_warnings, counts, strict=True):
                if count:
                    reasons[warning.key] = reasons.get(warning.key, 0) + _whole(count)
        return {"samples": _whole(self.get("count", OUT_OF_RANGE.name)), "by_input": reasons}

    def _among_failures(self) -> Iterator[tuple[str, AmongFailures]]:
        for variable in self.contents.inputs:
            failing, mean, sd = (
                self.get("failure_mean", variable.name),
                self.get("mean", variable.name),
                self.get("sd", variable.name),
            )
            if failing is not None and np.isfinite(failing):
                yield (
                    variable.key,
                    {"mean": failing, "mean_of_all": mean, "shift": (failing - mean) / sd if sd > 0 else 0.0},
                )

    def _bottlenecks(self) -> list[Bottleneck]:
        """The terms of a sum, ranked by how much longer they are in the failures or, without any, by their means."""
        parts = []
        for output in self.contents.outputs:
            if output.part_of in self.contents:
                mean, failing = self.get("mean", output.name), self.get("failure_mean", output.name)
                excess, share = np.nan if failing is None else failing - mean, mean / self.get("mean", output.part_of)
                parts.append(Bottleneck(name=output.name, mean=mean, share=share, excess_in_failures=excess))
        return sorted(
            parts, key=lambda part: (-np.nan_to_num(round(part["excess_in_failures"] or 0, 9)), -part["mean"])
        )


def _whole(count: Any) -> Any:
    """Counts are whole unless the samples are weighted."""
    return int(count) if count is not None and float(count).is_integer() else count


def _listed(result: Result, variable: Variable) -> tuple[Array, list[list[str]]]:
    """A variable's values by cell, and the labels along each of its own dimensions."""
    axes = [result[dim] for dim in variable.dims if dim not in result.sweep_dims]
    labels = [
        [
            label if isinstance(label, str) else with_unit(f"{label:g}", axis.attrs["units"].replace("1/year", ""))
            for label in axis.read().tolist()
        ]
        for axis in axes
    ]
    return result.by_cell(variable), labels


def _labelled(values: Array, labels: list[list[str]]) -> Labelled:
    if not labels:
        return float(values)
    return {label: _labelled(part, labels[1:]) for label, part in zip(labels[0], values, strict=True)}
