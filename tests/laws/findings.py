"""What a law finds, and how a row that breaks one can appeal to the plain solvers."""

from typing import NamedTuple

import numpy as np

PEAK, MARGIN = "peak_steel_temperature", "safety_margin"
# Twice the step at which the plain search for a column's highest load ends.
_PLAIN_RESOLUTION = 2e-3


class Findings(NamedTuple):
    """How many comparisons a law made, a line for each that broke it, and how many were upheld on appeal."""

    tried: int
    broken: list
    upheld: int = 0


def held(law, case, other, holds, what, shown=PEAK, may_appeal=False):
    """The findings of comparing each row of a case with the same row of another."""
    tried = case.computed & other.computed & ~case.exempt_from(law) & ~other.exempt_from(law)
    suspects = np.flatnonzero(tried & ~holds)
    appeals = np.broadcast_to(may_appeal, case.rows) & case.has_fibres
    guilty = [row for row in suspects if not (appeals[row] and _plain_solvers_show_the_same(case, other, row))]
    broken = [
        f"{what}: {case.outputs[shown][row]:.7g} against {other.outputs[shown][row]:.7g} in {case.study(row)}"
        for row in guilty
    ]
    return Findings(int(tried.sum()), broken, len(suspects) - len(guilty))


def together(findings):
    findings = list(findings)
    lines = [line for one in findings for line in one.broken]
    return Findings(sum(one.tried for one in findings), lines, sum(one.upheld for one in findings))


def _plain_solvers_show_the_same(case, other, row):
    """Thermal strain stresses a section against itself, and bows a column. So a stronger material, a milder fire or a
    load nearer the centre can really cost a little. That is believed only where the plain solvers find it too."""
    name = case.resistance
    fast = other.outputs[name][row] / case.outputs[name][row] - 1
    plain = other.rechecked(row)[name].value / case.rechecked(row)[name].value - 1
    return abs(fast - plain) <= _PLAIN_RESOLUTION + 0.5 * abs(plain)
