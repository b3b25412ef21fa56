"""Puts the parts of a run together into a result."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.base.outputs import Axis, Output
from fireodds.base.version import __version__, engine_version
from fireodds.engine.estimators.cross_check import CELL_OUTPUTS
from fireodds.engine.evaluation.contents import design_name
from fireodds.engine.execution.plan import Part, Plan
from fireodds.engine.results.result import FORMAT_VERSION, SAMPLE, Result, Variable
from fireodds.engine.results.stored_statistics import described_statistics
from fireodds.engine.statistics.accumulation import Totals
from fireodds.study.trees import variable_name
from fireodds.study.varied_inputs import written


def attributes(plan: Plan) -> dict[str, Any]:
    study = plan.study
    typical = study.typical_inputs()
    warnings = list(study.warnings)
    if plan.catalogue.designed:
        stated = {*study.design_values, *study.model.design_values(typical)}
        if unstated := [key for key in study.random if key not in stated]:
            warnings.append(
                f"design_values: none is stated for {', '.join(unstated)}; the design case takes the median"
            )
    methods = [
        method
        for _, positions in study.groups(np.arange(study.cells))
        for method in study.model.methods(study.inputs(positions, study.medians(positions)))
    ]
    methods += [f"Drawn together, a row of {group.file} at a time: {', '.join(group.keys)}" for group in study.paired]
    return {
        "title": study.title,
        "format_version": FORMAT_VERSION,
        "fireodds_version": __version__,
        "engine_version": engine_version(),
        "kind": study.model.name,
        "seed": study.seed,
        "samples": study.samples,
        "cells": study.cells,
        "study": json.dumps(study.to_dict()),
        "sweeps": json.dumps(list(study.sweeps)),
        "catalogue": plan.catalogue.to_json(),
        "keys": json.dumps(study.keys),
        "implied": json.dumps(
            {key: written(replace(random, implied=False)) for key, random in study.random.items() if random.implied}
        ),
        "warnings": json.dumps(warnings),
        "qualifying": json.dumps([asdict(caution) for caution in study.qualifying]),
        "methods": json.dumps(list(dict.fromkeys(methods))),
    }


def assemble(plan: Plan, parts: Iterable[Part], result: Result) -> None:
    """Fill `result` from the parts of all blocks, in order. One part at a time is held."""
    study, catalogue = plan.study, plan.catalogue
    for key, sweep in study.sweeps.items():
        meaning, unit = sweep.declaration.meaning, getattr(sweep.declaration, "unit", "1")
        result.add_axis(Axis(variable_name(key), meaning, unit, sweep.values), study_key=key)
    stored = {v.name: _create(plan, result, v, {SAMPLE: study.samples}) for v in plan.kept if not v.pooled}
    pooled = {v.name: np.empty((study.cells, study.samples, *v.shape), v.dtype) for v in plan.kept if v.pooled}
    by_cell: dict[str, list[Array]] = {}
    totals = Totals(plan.tallier)
    for block, part in zip(plan.blocks, parts, strict=True):
        for name, variable in stored.items():
            variable.data[block.slices] = part.rows[name].reshape(*block.shape, *catalogue[name].shape)
        for name, pool in pooled.items():
            pool.reshape(*plan.blocks.shape, *pool.shape[2:])[block.slices] = part.rows[name].reshape(
                *block.shape, *pool.shape[2:]
            )
        if block.samples.start == 0:
            for name, values in part.cells.items():
                by_cell.setdefault(name, []).append(values)
        if part.tally:
            totals.add(block, part.tally)

    extras = {output: np.concatenate(by_cell[output.name]) for output in _cell_outputs(plan)}
    if pooled:
        extras |= study.model.pool({catalogue[name]: values for name, values in pooled.items()})
    _write_cells(plan, result, extras)
    if plan.tallied:
        place = result.create_statistics() if study.keeps_samples else result
        _write_cells(plan, place, described_statistics(plan.tallier, totals.statistics()))


def _write_cells(plan: Plan, result: Result, variables: Mapping[Output, Array]) -> None:
    for output, values in variables.items():
        if math.prod(output.shape):
            _create(plan, result, output, {}).data[...] = values.reshape((*plan.study.shape, *output.shape))


def _cell_outputs(plan: Plan) -> list[Output]:
    return [
        v.but(name=design_name(v.name), meaning=f"design case: {v.meaning}", key="") for v in plan.catalogue.designed
    ] + (list(CELL_OUTPUTS) if plan.study.is_weighted else [])


def _create(plan: Plan, result: Result, output: Output, samples: dict[str, int]) -> Variable:
    if output.name in result:
        raise InputError(f"two variables of the result would be called {output.name}; rename an input or output")
    for axis in output.axes:
        result.add_axis(axis)
    sweeps = dict(zip(map(variable_name, plan.study.sweeps), plan.study.shape, strict=True))
    sizes = sweeps | samples | {axis.name: len(axis.values) for axis in output.axes}
    return result.create(output.name, sizes, output.dtype, plan.catalogue.attributes(output))
