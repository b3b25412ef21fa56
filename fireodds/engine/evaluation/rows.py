"""Rows through the model: uniform numbers in, a column for each variable out."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from fireodds.base.arrays import Array, Real, per_row
from fireodds.base.errors import InputError
from fireodds.base.model import WITHOUT_DESIGN_CHECKS, Evaluation, Fault, Keys, ValidityWarning
from fireodds.base.outputs import SAFETY_MARGIN, Output
from fireodds.base.system.interruption import checkpoint
from fireodds.engine.evaluation.contents import (
    FAILED,
    FAILS_LATER,
    NOT_COMPUTED,
    OUT_OF_RANGE,
    REASONS,
    WEIGHT,
    Contents,
)
from fireodds.study.study import Study
from fireodds.study.trees import variable_name
from fireodds.study.varied_inputs import Positions

Columns: TypeAlias = dict[str, Array]

# Gives the random inputs' values, by key, for some rows and their positions in the sweeps.
Draw: TypeAlias = Callable[[Array | slice, Positions], Mapping[str, Real]]


def contents_of(study: Study) -> Contents:
    """What the study's samples will hold, learnt by evaluating no rows for each combination of its choices."""
    outputs: dict[str, Output] = {}
    validity_warnings: dict[ValidityWarning, None] = {}
    later: list[Output] = []
    for _, positions in study.groups(np.arange(study.cells)):
        nowhere = {key: along if np.ndim(along) == 0 else along[:0] for key, along in positions.items()}
        with np.errstate(all="ignore"):
            probe = study.evaluate(study.inputs(nowhere, {key: np.empty(0) for key in study.random}), 0)
        outputs |= {output.name: output for output in probe.values}
        validity_warnings |= dict.fromkeys(probe.validity_warnings)
        later = [FAILS_LATER] if probe.final_criteria else later
    inputs = [
        Output(variable_name(key), random.quantity.meaning, random.quantity.unit, key=key, worse=random.quantity.worse)
        for key, random in study.random.items()
    ]
    reasons = REASONS.but(dtype=np.min_scalar_type(2 ** len(validity_warnings) - 1).name)
    flags = ([FAILED] if SAFETY_MARGIN.name in outputs else []) + [NOT_COMPUTED, OUT_OF_RANGE, reasons, *later]
    if SAFETY_MARGIN.name not in outputs and (asked := _needing_a_limit_state(study)):
        raise InputError(
            f"{study.source}: {asked}: this needs a limit state, such as a member that can fail, and the study has none"
        )
    every = Contents((*inputs, *outputs.values(), *flags, *([WEIGHT] if study.is_weighted else [])))
    governing = tuple(name for name in dict.fromkeys(probe.governing) if name in every)
    checks = [output for output in outputs.values() if output.design_only]
    has_design = study.random and (checks or study.design_values or study.model.design_values(study.typical_inputs()))
    designed = (
        (*every.numbers, *(flag for flag in flags if flag in (FAILED, FAILS_LATER, OUT_OF_RANGE))) if has_design else ()
    )
    variables = tuple(variable for variable in every.variables if not (has_design and variable.design_only))
    wording = study.model.condition, study.model.model_uncertainty(study.typical_inputs())
    return Contents(variables, tuple(validity_warnings), governing, designed, *wording)


def _needing_a_limit_state(study: Study) -> str:
    asked = {
        "risk": "risk" in study.tree,
        "sampling.method": study.is_weighted,
        "sampling.target_cov": study.sampling.target_cov,
    }
    return ", ".join(key for key, given in asked.items() if given)


def evaluate(study: Study, contents: Contents, cells: Array, uniforms: Mapping[str, Array]) -> Columns:
    """One row for each entry of `cells`, with the random inputs at the fractiles in `uniforms`."""

    def draw(rows: Array | slice, positions: Positions) -> Mapping[str, Real]:
        return study.draw(positions, {key: column[rows] for key, column in uniforms.items()})

    return evaluate_values(study, contents, cells, draw)


def evaluate_design(study: Study, contents: Contents, cells: Array) -> Columns:
    """The deterministic calculation."""
    whole = replace(contents, variables=tuple(dict.fromkeys((*contents.variables, *contents.designed))))
    columns = evaluate_values(study, whole, cells, lambda rows, positions: study.design_inputs(positions))
    return {variable.name: columns[variable.name] for variable in contents.designed}


def evaluate_values(study: Study, contents: Contents, cells: Array, draw: Draw) -> Columns:
    """One row for each entry of `cells`, with the random inputs that `draw` gives."""
    columns = {
        variable.name: np.zeros((len(cells), *variable.shape), variable.dtype) for variable in contents.variables
    }
    has_design_checks = any(variable.design_only for variable in contents.variables)
    for rows, positions in study.groups(cells):
        drawn, count = draw(rows, positions), len(cells[rows])
        inputs = study.inputs(positions, drawn)
        evaluation, columns[NOT_COMPUTED.name][rows] = _evaluated(study, inputs, count, has_design_checks)
        for key in study.random:
            columns[variable_name(key)][rows] = drawn[key]
        for output, values in evaluation.values.items():
            if output.name in columns:
                columns[output.name][rows] = values
        columns[REASONS.name][rows] = _reasons(study, contents, evaluation, count)
        for margin in evaluation.final_criteria.values():
            columns[FAILS_LATER.name][rows] |= ~(margin > 0)
    _flag(contents, columns)
    return columns


def criteria_margins(study: Study, cell: int, uniforms: Mapping[str, Array], final: bool) -> Array:
    """The margin of each criterion, shaped (criterion, row); if `final`, as if no run were cut short. A row that cannot
    be computed fails them all."""
    positions, count = study.positions(cell), len(next(iter(uniforms.values())))
    evaluation, lost = _evaluated(study, study.inputs(positions, study.draw(positions, uniforms)), count, False)
    whole = {output.name: values for output, values in evaluation.values.items() if output.name == SAFETY_MARGIN.name}
    criteria = (evaluation.final_criteria if final else {}) or evaluation.criteria or whole
    margins = np.array([per_row(margin, count) for margin in criteria.values()], float)
    return np.where(lost | np.isnan(margins), -np.inf, margins)


def _evaluated(study: Study, inputs: Keys, rows: int, has_design_checks: bool) -> tuple[Evaluation, Array]:
    """The model's evaluation, and the rows that could not be computed: those that are impossible, overflow or divide by
    zero."""
    checkpoint()
    lost = np.zeros(rows, bool)
    with np.errstate(all="ignore"):
        evaluation = study.evaluate({**inputs, WITHOUT_DESIGN_CHECKS: not has_design_checks}, rows)
        for finding in study.review(inputs):
            if isinstance(finding, Fault):
                lost |= finding.rows
    for output, values in evaluation.values.items():
        if output.dtype.startswith("float") and not (output.axes or output.sparse):
            lost |= np.isnan(values) if output.is_margin else ~np.isfinite(values)
    return evaluation, lost


def _reasons(study: Study, contents: Contents, evaluation: Evaluation, rows: int) -> Array:
    bits = np.zeros(rows, contents[REASONS.name].dtype)
    for warning, outside in evaluation.validity_warnings.items():
        if np.any(outside):
            if warning.policy == "error":
                raise InputError(
                    f'{study.source}: {warning.key}: a sample is {warning.reason}; out_of_range = "error" forbids that'
                )
            bits |= per_row(outside, rows).astype(bits.dtype) << contents.validity_warnings.index(warning)
    return bits


def _flag(contents: Contents, columns: Columns) -> None:
    lost = columns[NOT_COMPUTED.name]
    if lost.any():
        for variable in contents.variables:
            if variable.dtype.startswith("float") and not variable.key:
                columns[variable.name][lost] = np.nan
    columns[OUT_OF_RANGE.name] = columns[REASONS.name] != 0
    if FAILED.name in contents:
        columns[FAILED.name] = ~(columns[SAFETY_MARGIN.name] > 0)
    if FAILS_LATER.name in contents:
        columns[FAILS_LATER.name] &= ~columns[FAILED.name]
