"""What a result says, as plain dicts and lists that are strict JSON."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fireodds.base.outputs import Output
from fireodds.engine.catalogue import FAILED, NOT_COMPUTED, OUT_OF_RANGE, REASONS
from fireodds.engine.probability import Interval, binomial_interval
from fireodds.engine.result import Result
from fireodds.engine.statistics import Statistics
from fireodds.engine.tally import SUMMARY_LEVELS
from fireodds.models.reliability import reliability_index

Summary = dict[str, Any]


def summary_of(result: Result, statistics: Statistics) -> Summary:
    catalogue = result.catalogue
    designs = result.design_case()
    cases = []
    for cell, parameters in enumerate(result.parameters()):
        own = _Cell(result, statistics, cell)
        case = {"parameters": parameters, "evaluations": own.samples, **own.failure(), **own.description()}
        if designs:
            case["design"] = own.design({name: values[cell] for name, values in designs.items()})
        cases.append(case)
    return strict(
        {
            "title": result.study["title"],
            "samples": statistics.tallier.samples,
            "seed": result.attrs["seed"],
            "method": result.study["sampling"]["method"],
            "random_inputs": [variable.key for variable in catalogue.inputs],
            "leading_outputs": [output.name for output in catalogue.outputs if output.worse == "higher"][:2],
            "condition": catalogue.condition,
            "fractile_error": statistics.fractile_error,
            "warnings": [*json.loads(result.attrs["warnings"]), *_warnings(result, statistics)],
            "units": {
                variable.key or variable.name: variable.unit for variable in (*catalogue.numbers, *catalogue.designed)
            }
            | {key: labels.attrs["units"] for key, labels in result.sweeps.items()},
            "cases": cases,
        }
    )


def strict(value: Any) -> Any:
    """`value` with NumPy's types made plain, and None for what JSON has no number for."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Interval):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    return [strict(item) for item in value] if isinstance(value, list | tuple) else value


class _Cell:
    def __init__(self, result: Result, statistics: Statistics, cell: int) -> None:
        self.result, self.catalogue, self.statistics, self.cell = result, result.catalogue, statistics, cell
        self.samples = statistics.tallier.samples

    def get(self, statistic: str, name: str) -> Any:
        values = self.statistics.values.get((statistic, name))
        return None if values is None else values[self.cell]

    def failure(self) -> Summary:
        if FAILED.name not in self.catalogue:
            return {"failure_probability": None, "reliability_index": None}
        failures = round(self.get("count", FAILED.name))
        probability = binomial_interval(failures, self.samples)
        index = probability.through(reliability_index)
        return {"failures": failures, "failure_probability": probability, "reliability_index": index}

    def description(self) -> Summary:
        catalogue, reasons = self.catalogue, dict[str, float]()
        if (counts := self.get("count", REASONS.name)) is not None:
            for doubt, count in zip(catalogue.doubts, counts, strict=True):
                if count:
                    reasons[doubt.key] = reasons.get(doubt.key, 0) + _whole(count)
        return {
            "outputs": {output.name: self._output(output) for output in catalogue.outputs},
            "shares": {
                variable.name: dict(
                    zip(variable.categories, self.get("count", variable.name) / self.samples, strict=True)
                )
                for variable in catalogue.variables
                if variable.categories
            },
            "out_of_range": {"samples": _whole(self.get("count", OUT_OF_RANGE.name)), "by_input": reasons},
            "not_computed": _whole(self.get("count", NOT_COMPUTED.name)),
        }

    def design(self, values: dict[str, Any]) -> Summary:
        numbers = [
            variable for variable in self.catalogue.designed if variable.name in values and variable.dtype != "bool"
        ]
        outputs = {output.name: {"value": values[output.name]} for output in numbers if not output.key}
        for name, entry in outputs.items():
            if (worse := self.get("worse", name)) is not None:
                entry["share_worse"] = worse / self.samples
        inputs = {variable.key: values[variable.name] for variable in numbers if variable.key}
        return {
            "inputs": inputs,
            "outputs": outputs,
            **{flag.name: values.get(flag.name) for flag in (FAILED, OUT_OF_RANGE)},
        }

    def _output(self, output: Output) -> Summary:
        at = np.searchsorted(self.statistics.tallier.levels, SUMMARY_LEVELS)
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


def _warnings(result: Result, statistics: Statistics) -> Iterator[str]:
    rows = math.prod(result.shape) * statistics.tallier.samples

    def amount(count: float) -> str:
        share = f"{100 * count / rows:.3g} %"
        return (
            f"{int(count):,} of {rows:,} samples ({share})"
            if float(count).is_integer()
            else f"{share} of the probability"
        )

    if lost := np.sum(statistics.values.get(("count", NOT_COMPUTED.name), 0)):
        counted = " and count as failures" if FAILED.name in result.catalogue else ""
        yield f"{amount(lost)} could not be computed{counted}; the outputs' statistics leave them out"
    if (counts := statistics.values.get(("count", REASONS.name))) is not None:
        for doubt, count in zip(result.catalogue.doubts, counts.sum(axis=0), strict=True):
            if count:
                yield f"{doubt.key}: {doubt.reason}, in {amount(count)}"
    designs = result.design_case()
    if np.any(designs.get(OUT_OF_RANGE.name, False)):
        yield "the design case is outside a model's validity range"
    for output in result.catalogue.designed or result.catalogue.outputs:
        highest = np.max(designs.get(output.name, statistics.values.get(("max", output.name), np.nan)))
        if output.at_most is not None and highest > output.at_most:
            yield (
                f"{output.name} ({output.meaning}) is {highest:.3g}, which is over {output.at_most:g}: the check "
                f"is not met"
            )
