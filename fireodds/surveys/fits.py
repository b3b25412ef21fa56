"""Distributions fitted to a column of surveyed values."""

from dataclasses import asdict
from pathlib import Path
from typing import TypedDict, cast

import numpy as np

from fireodds.base.errors import InputError
from fireodds.base.inputs import ANY, NOT_NEGATIVE, Column
from fireodds.base.plain_json import strict
from fireodds.samplers.fitting import fit_distributions
from fireodds.tables.reading import Choices, UserTable, read_table

_SURVEY_NAMES = ("fire load", "fire load density", "density", "load", "q")


class FitEntry(TypedDict):
    distribution: str
    method: str
    mean: float
    sd: float
    ks_distance: float
    p_value: float
    study_line: str


class Fits(TypedDict):
    """What `fireodds fit` prints."""

    count: int
    mean: float
    sd: float
    unit: str
    fits: list[FitEntry]
    warnings: list[str]


def survey(path: Path, choices: Choices, unit: str | None) -> UserTable:
    """One column of values, named "value", in `unit` or else as they stand."""
    limits = ANY if unit is None else NOT_NEGATIVE
    return read_table(
        path, [Column("value", "surveyed value", unit, limits, _SURVEY_NAMES, pick=True, gaps=True)], choices
    )


def fits(table: UserTable) -> Fits:
    values, warnings = np.array(table.columns["value"]), list(table.notes)
    try:
        found = fit_distributions(values)
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None
    if values.min() <= 0:
        warnings.append("some values are not positive, so no lognormal or Weibull law can be fitted")
    if max(fit.p_value for fit in found) < 0.05:
        warnings.append('every fit is rejected at the 5 % level; consider { distribution = "empirical", file = ... }')
    if len(values) < 30:
        warnings.append(f"with {len(values)} values the test can hardly tell the laws apart, and their tails differ")
    lines = [f'{{ distribution = "{fit.distribution}", mean = {fit.mean:.6g}, sd = {fit.sd:.6g} }}' for fit in found]
    ranked = [cast(FitEntry, asdict(fit) | {"study_line": line}) for fit, line in zip(found, lines, strict=True)]
    mean, sd, unit = values.mean(), values.std(ddof=1), table.units["value"]
    return strict(Fits(count=len(values), mean=mean, sd=sd, unit=unit, fits=ranked, warnings=warnings))
