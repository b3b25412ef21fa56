"""A probit fitted to the table of a dose-response trial."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from fireodds.base.errors import InputError
from fireodds.base.inputs import NOT_NEGATIVE, POSITIVE, Column
from fireodds.base.plain_json import strict
from fireodds.engine.statistics.intervals import Interval
from fireodds.samplers.dose_response import corrected, fit_probit
from fireodds.tables.reading import Choices, read_table

_TRIAL = (
    Column("dose", "dose", None, NOT_NEGATIVE, ("concentration", "conc"), zero_words=("control",)),
    Column("total", "number exposed", "1", POSITIVE, ("exposed", "tested", "subjects", "n")),
    Column("dead", "number that died", "1", NOT_NEGATIVE, ("deaths", "died", "killed", "responded", "affected", "r")),
)
_PERCENTS = (1, 10, 50, 90, 99)


def probit_analysis(path: Path, choices: Choices, minutes: float | None, exponent: float) -> dict[str, Any]:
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
    return strict(
        {
            **lethal,
            "unit": table.units["dose"],
            "a": a,
            "b": b,
            "n": exponent,
            "exposure": minutes,
            "intercept": fit.intercept,
            "intercept_se": errors[0],
            "slope": fit.slope,
            "slope_se": errors[1],
            **{
                name: getattr(fit, name)
                for name in ("chi_square", "degrees_of_freedom", "p_value", "heterogeneity", "control_mortality")
            },
            "groups": {
                "dose": dose[tried],
                "total": total[tried],
                "mortality": corrected(dead / total, fit.control_mortality)[tried],
            },
            "warnings": warnings,
        }
    )
