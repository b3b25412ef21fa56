"""The laws that catch a fast solver when it goes astray."""

import numpy as np

from fireodds.models.structure.accuracy import temperature_accuracy
from tests.laws.findings import PEAK, Findings, held

# The plain solvers take about a second for a column, so they are tried on so many of a case's first rows.
PLAIN_ROWS = 2
# A change that is left after so many halvings of a step of 1 % is a jump.
_HALVINGS = 7
# As a share of the resistance, or of the load if that is more.
# Where a size moves the mesh by one cell, the resistance steps by less than this.
_JUMP = 0.03


def plain_solvers(case):
    """Each output that the audit compares is within the stated accuracy of the plain solver's."""
    rows = np.flatnonzero(case.computed & ~case.exempt_from("refine") & ~case.exempt_from("plain"))[:PLAIN_ROWS]
    pairs = [(row, name, plain) for row in rows for name, plain in case.rechecked(row).items()]
    broken = [
        f"{name} is {case.outputs[name][row]:.6g}, and {plain.value:.6g} by the plain solver in {case.study(row)}"
        for row, name, plain in pairs
        if not abs(case.outputs[name][row] - plain.value) <= plain.tolerance
    ]
    return Findings(len(pairs), broken)


def no_jumps(case):
    """With every input moved by 1 %, up or down, the temperatures and the resistance follow without a jump.

    A large change may only be steep. So the step is halved again and again, towards the greater part of the change.
    """
    signs = np.random.default_rng(case.rows).choice([-1, 1], (len(case.declared), case.rows))

    def moved(share):
        values = {key: case[key] * (1 + 0.01 * share * sign) for key, sign in zip(case.declared, signs, strict=True)}
        return case.but({key: _accepted(case, key, value) for key, value in values.items()})

    low, high = np.zeros(case.rows), np.ones(case.rows)
    before, after = case, moved(high)
    for _ in range(_HALVINGS):
        if not np.any(_change(before, after) > 1):
            break
        middle = moved((low + high) / 2)
        is_early = _change(before, middle) > _change(middle, after)
        low, high = np.where(is_early, low, (low + high) / 2), np.where(is_early, (low + high) / 2, high)
        before, after = moved(low), moved(high)
    holds = (_change(before, after) <= 1) | before.is_in_another_branch(after)
    return held("refine", before, after, holds, "a jump", case.resistance or PEAK)


def _accepted(case, key, value):
    limits = case.declared[key].limits
    return np.clip(value, np.minimum(case[key], limits.lower), limits.upper)


def _change(case, other):
    """The greatest change of an output, as a share of what counts as a jump. It is 0 if a row is not computed."""
    changes = []
    for name in ("peak_gas_temperature", PEAK, "peak_unexposed_temperature"):
        if name in case.outputs:
            changes.append(np.abs(other.outputs[name] - case.outputs[name]) / temperature_accuracy(case.outputs[name]))
    if name := case.resistance:
        scale = np.maximum(case.outputs[name], case.outputs["load_effect"])
        changes.append(np.abs(other.outputs[name] - case.outputs[name]) / (_JUMP * scale))
    return np.where(case.computed & other.computed, np.max(changes, axis=0), 0)
