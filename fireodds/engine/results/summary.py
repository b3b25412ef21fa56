"""What a result says, as plain dicts and lists that are strict JSON."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.base.inputs import with_unit
from fireodds.base.model import StudyWarning
from fireodds.base.outputs import Output
from fireodds.base.plain_json import strict
from fireodds.engine.estimators.lifetime import NOTHING_RANDOM, Standing, risk_of
from fireodds.engine.evaluation.contents import FAILED, FAILS_LATER, NOT_COMPUTED, OUT_OF_RANGE, REASONS
from fireodds.engine.results.corrections import is_of_first_release, study_warnings_of
from fireodds.engine.results.failure import Failure, failure_of
from fireodds.engine.results.qualifiers import CellQualifiers, empirical_sizes
from fireodds.engine.results.result import Result, Variable
from fireodds.engine.results.stored_statistics import Statistics
from fireodds.engine.results.warnings import warnings_of
from fireodds.engine.statistics.accumulation import SUMMARY_LEVELS, Statistic
from fireodds.engine.statistics.intervals import Interval
from fireodds.reliability.formulas import partial_factor_probability, reliability_index

Summary = dict[str, Any]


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
        own = _Cell(result, statistics, cell)
        case = {"parameters": parameters, **own.failure(failure), **own.description(), **own.drivers()}
        if bottlenecks := own.bottlenecks():
            case["bottlenecks"] = bottlenecks
        if listed:
            case["tables"] = {name: _labelled(values[cell], labels) for name, (values, labels) in listed.items()}
        if designs:
            case["design"] = own.design({name: values[cell] for name, values in designs.items()})
        if failure:
            qualifiers = CellQualifiers(statistics, failure, cell, empirical)
            case |= _qualified(qualifiers, [*qualifying, *own.checks_not_met(designs)])
            if "risk" in result.study:
                given = _in_cell(result.study["risk"], "risk", parameters)
                case["risk"] = _risk(given, case, qualifiers, qualifying)
                warnings += risk_warnings(given, is_of_first_release(result))
        cases.append(case)
    return strict(
        {
            "title": result.study["title"],
            "samples": statistics.accumulator.samples,
            "seed": result.attrs["seed"],
            "method": result.study["sampling"]["method"],
            "random_inputs": [variable.key for variable in contents.inputs],
            "leading_outputs": [output.name for output in contents.outputs if output.worse == "higher"][:3],
            "condition": contents.condition,
            "fractile_error": statistics.fractile_error,
            "warnings": list(dict.fromkeys(warnings)),
            "precision": precision,
            "units": {
                variable.key or variable.name: variable.unit for variable in (*contents.numbers, *contents.designed)
            }
            | {key: labels.attrs["units"] for key, labels in result.sweeps.items()}
            | {name: result[name].attrs["units"] for name in listed},
            "tables": {name: result[name].attrs["long_name"] for name in listed},
            "cases": cases,
        }
    )


def _qualified(qualifiers: CellQualifiers, warnings: list[StudyWarning]) -> Summary:
    cut_short = qualifiers.cut_short()
    clauses = [cut_short, *(warning.qualifier for warning in warnings if not warning.no_verdict), *qualifiers.others()]
    return {"cut_short": cut_short, "qualifiers": list(dict.fromkeys(filter(None, clauses)))}


def _risk(given: Summary, case: Summary, qualifiers: CellQualifiers, warnings: list[StudyWarning]) -> Summary:
    barring = [warning.qualifier for warning in warnings if warning.no_verdict]
    standing = Standing(
        [*barring, *case["qualifiers"]],
        bool(barring),
        qualifiers.outside_unsaid,
        qualifiers.outside_clause(),
        qualifiers.without_fire,
    )
    by_factors = case.get("design", {}).get("partial_factor_probability")
    return risk_of(given, case["failure_probability"], by_factors, standing) | {"can_be_judged": not barring}


class _Cell:
    def __init__(self, result: Result, statistics: Statistics, cell: int) -> None:
        self.result, self.contents, self.statistics, self.cell = result, result.contents, statistics, cell
        self.samples = statistics.accumulator.samples

    def get(self, statistic: Statistic, name: str) -> Any:
        values = self.statistics.values.get((statistic, name))
        return None if values is None else values[self.cell]

    def failure(self, failure: Failure | None) -> Summary:
        if failure is None:
            return {"evaluations": self.samples, "failure_probability": None, "reliability_index": None}
        probability = Interval(*(end[self.cell] for end in failure.probability))
        return {
            "evaluations": failure.evaluations[self.cell],
            "failures": None if failure.failures is None else failure.failures[self.cell],
            "failure_probability": probability,
            "may_fail_later": failure.later[self.cell],
            "cov": failure.cov[self.cell],
            "reliability_index": probability.through(reliability_index),
        }

    def drivers(self) -> Summary:
        inputs, ranks, failing = self.contents.inputs, {}, {}
        for output in self.contents.outputs:
            if (found := self.get("rank_correlation", output.name)) is not None:
                ranks[output.name] = {variable.key: value for variable, value in zip(inputs, found, strict=True)}
        for variable in inputs:
            typical, mean, sd = (self.get(statistic, variable.name) for statistic in ("failure_mean", "mean", "sd"))
            if typical is not None and np.isfinite(typical):
                failing[variable.key] = {
                    "mean": typical,
                    "mean_of_all": mean,
                    "shift": (typical - mean) / sd if sd > 0 else 0.0,
                }
        return {"rank_correlations": ranks, "failure_inputs": failing}

    def bottlenecks(self) -> list[Summary]:
        """The terms of a sum, ranked by how much longer they are in the failures or, without any, by their means."""
        parts = []
        for output in self.contents.outputs:
            if output.part_of in self.contents:
                mean, failing = self.get("mean", output.name), self.get("failure_mean", output.name)
                excess = np.nan if failing is None else failing - mean
                parts.append(
                    {
                        "name": output.name,
                        "mean": mean,
                        "share": mean / self.get("mean", output.part_of),
                        "excess_in_failures": excess,
                    }
                )
        return sorted(parts, key=lambda part: (-np.nan_to_num(round(part["excess_in_failures"], 9)), -part["mean"]))

    def description(self) -> Summary:
        contents, reasons = self.contents, dict[str, float]()
        if (counts := self.get("count", REASONS.name)) is not None:
            for warning, count in zip(contents.validity_warnings, counts, strict=True):
                if count:
                    reasons[warning.key] = reasons.get(warning.key, 0) + _whole(count)
        return {
            "outputs": {output.name: self._output(output) for output in contents.outputs},
            "shares": {
                variable.name: dict(
                    zip(variable.categories, self.get("count", variable.name) / self.samples, strict=True)
                )
                for variable in contents.variables
                if variable.categories
            },
            "out_of_range": {"samples": _whole(self.get("count", OUT_OF_RANGE.name)), "by_input": reasons},
            "not_computed": _whole(self.get("count", NOT_COMPUTED.name)),
        }

    def design(self, values: dict[str, Any]) -> Summary:
        numbers = [
            variable for variable in self.contents.designed if variable.name in values and variable.dtype != "bool"
        ]
        outputs = {output.name: {"value": values[output.name]} for output in numbers if not output.key}
        for name, entry in outputs.items():
            if (worse := self.get("worse", name)) is not None:
                entry["share_worse"] = worse / self.samples
        inputs = {variable.key: values[variable.name] for variable in numbers if variable.key}
        design = {
            "inputs": inputs,
            "outputs": outputs,
            **{flag.name: values.get(flag.name) for flag in (FAILED, FAILS_LATER, OUT_OF_RANGE)},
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
                yield StudyWarning("", f"{output.name} is over {output.at_most:g}")

    def _output(self, output: Output) -> Summary:
        at = np.searchsorted(self.statistics.accumulator.levels, SUMMARY_LEVELS)
        return {
            **{statistic: self.get(statistic, output.name) for statistic in ("mean", "sd", "min", "max")},
            "quantiles": dict(
                zip(map(str, SUMMARY_LEVELS), self.get("fractile", output.name)[at].tolist(), strict=True)
            ),
            "count": _whole(self.get("count", output.name)),
        }


def _whole(count: Any) -> Any:
    """Counts are whole unless the samples are weighted."""
    return int(count) if count is not None and float(count).is_integer() else count


def _in_cell(table: Any, key: str, parameters: dict[str, Any]) -> Any:
    """A part of the recorded study, with its sweeps at one cell's values."""
    if key in parameters or not isinstance(table, dict):
        return parameters.get(key, table)
    if "sweep" in table:
        raise InputError(f"this selection has lost its value of {key}; select without dropping it")
    return {name: _in_cell(branch, f"{key}.{name}", parameters) for name, branch in table.items()}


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


def _labelled(values: Array, labels: list[list[str]]) -> Any:
    return (
        {label: _labelled(part, labels[1:]) for label, part in zip(labels[0], values, strict=True)}
        if labels
        else values
    )
