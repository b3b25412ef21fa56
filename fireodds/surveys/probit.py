"""A probit fitted to the table of a dose-response trial."""

import math
from pathlib import Path
from typing import TypedDict

import numpy as np

from fireodds.base.errors import InputError
from fireodds.base.inputs import NOT_NEGATIVE, POSITIVE, Column
from fireodds.base.plain_json import strict
from fireodds.engine.statistics.intervals import Interval, OpenBounds
from fireodds.samplers.dose_response import corrected, fit_probit
from fireodds.tables.reading import Choices, read_table

_TRIAL = (
    Column("dose", "dose", None, NOT_NEGATIVE, ("concentration", "conc"), zero_words=("control",)),
    Column("total", "number exposed", "1", POSITIVE, ("exposed", "tested", "subjects", "n")),
    Column("dead", "number that died", "1", NOT_NEGATIVE, ("deaths", "died", "killed", "responded", "affected", "r")),
)
_PERCENTS = (1, 10, 50, 90, 99)


class Groups(TypedDict):
    dose: list[float]
    total: list[float]
    mortality: list[float]


class Probit(TypedDict):
    """What `fireodds probit fit` prints."""

    lc1: OpenBounds
    lc10: OpenBounds
    lc50: OpenBounds
    lc90: OpenBounds
    lc99: OpenBounds
    unit: str
    a: float
    b: float
    n: float
    exposure: float | None
    intercept: float
    intercept_se: float
    slope: float
    slope_se: float
    chi_square: float
    degrees_of_freedom: int
    p_value: float | None
    heterogeneity: float
    control_mortality: float
    groups: Groups
    warnings: list[str]


def lethal_doses(found: Probit) -> dict[int, OpenBounds]:
    """By the percentage that they kill."""
    return dict(zip(_PERCENTS, (found["lc1"], found["lc10"], found["lc50"], found["lc90"], found["lc99"]), strict=True))


def probit_analysis(path: Path, choices: Choices, minutes: float | None, exponent: float) -> Probit:
    table = read_table(path, _TRIAL, choices)
    dose, total, dead = (np.array(table.columns[column.name]) for column in _TRIAL)
    for wrong, reason in (
        (dead > total, "more died than there were"),
        ((dead % 1 > 0) | (total % 1 > 0), "total and dead must be whole numbers, not shares"),
    ):
        if wrong.any():
            raise table.fault(int(np.argmax(wrong)), reason)
    try:
        fit = fit_probit(dose, total, dead)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    lethal = {f"lc{percent}": Interval(*fit.lethal_dose(percent / 100)) for percent in _PERCENTS}
    tried, warnings = dose > 0, list(table.notes)
    if outside := [
        name.upper() for name, found in lethal.items() if not dose[tried].min() <= found.estimate <= dose.max()
    ]:
        warnings.append(f"{', '.join(outside)}: outside the doses tried, and so extrapolated")
    if math.isnan(lethal["lc50"].lower):
        warnings.append("the slope could be zero, so there are no 95 % limits")
    if fit.heterogeneity != 1:
        warnings.append(
            f"the groups scatter more than chance explains; the variances are multiplied by {fit.heterogeneity:.3g}"
        )
    if not fit.degrees_of_freedom:
        warnings.append("two groups always lie on a line, so the fit cannot be tested")
    (a, b), errors = fit.constants(minutes or 1, exponent), np.sqrt(np.diag(fit.covariance))
    found: Probit = {
        "lc1": lethal["lc1"].open_bounds(),
        "lc10": lethal["lc10"].open_bounds(),
        "lc50": lethal["lc50"].open_bounds(),
        "lc90": lethal["lc90"].open_bounds(),
        "lc99": lethal["lc99"].open_bounds(),
        "unit": table.units["dose"],
        "a": a,
        "b": b,
        "n": exponent,
        "exposure": minutes,
        "intercept": fit.intercept,
        "intercept_se": errors[0],
        "slope": fit.slope,
        "slope_se": errors[1],
        "chi_square": fit.chi_square,
        "degrees_of_freedom": fit.degrees_of_freedom,
        "p_value": fit.p_value,
        "heterogeneity": fit.heterogeneity,
        "control_mortality": fit.control_mortality,
        "groups": {
            "dose": dose[tried].tolist(),
            "total": total[tried].tolist(),
            "mortality": corrected(dead / total, fit.control_mortality)[tried],
        },
        "warnings": warnings,
    }
    return strict(found)
