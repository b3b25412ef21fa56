"""What users' fire-load inventories and surveys say, as strict JSON."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.base.inputs import ANY, FRACTION, NOT_NEGATIVE, Column, Range
from fireodds.engine.results.summary import strict
from fireodds.models.structure import fire_load, occupancy
from fireodds.reliability import formulas as reliability
from fireodds.samplers.fitting import fit_distributions
from fireodds.study.values import word
from fireodds.tables.headings import plain
from fireodds.tables.reading import Choices, UserTable, read_table

_INVENTORY = (
    Column("item", "item", aliases=("name", "description", "object", "material"), text=True, optional=True),
    Column(
        "mass",
        "mass",
        "kg",
        NOT_NEGATIVE,
        ("weight", "unit mass", "unit weight", "mass each", "weight each"),
        optional=True,
    ),
    Column("total mass", "mass of all the row's items", "kg", NOT_NEGATIVE, ("total weight",), optional=True),
    Column("volume", "volume", "m³", NOT_NEGATIVE, optional=True),
    Column("density", "density", "kg/m³", Range(2, 25_000), ("bulk density",), optional=True),
    Column(
        "count",
        "number of such items",
        "1",
        NOT_NEGATIVE,
        ("quantity", "qty", "pieces", "pcs", "number of items"),
        optional=True,
    ),
    Column(
        "calorific value",
        "calorific value",
        "MJ/kg",
        Range(0, 150),
        ("net calorific value", "heat of combustion", "heating value", "calorific", "ncv", "hu", "h"),
    ),
    Column(
        "moisture", "moisture", "%", Range(0, 100), ("moisture content", "humidity", "water content"), optional=True
    ),
    Column(
        "combustion efficiency",
        "combustion efficiency",
        "1",
        FRACTION,
        ("efficiency", "combustion factor", "chi", "χ"),
        optional=True,
    ),
    Column(
        "fixed",
        "whether it is fixed",
        aliases=("fixed or contents", "fixed/contents", "kind", "type", "category"),
        text=True,
        optional=True,
    ),
)
_KINDS = {
    **dict.fromkeys(("fixed", "permanent", "builtin", "yes", "y", "true", "1", "x"), "fixed"),
    **dict.fromkeys(
        ("contents", "content", "movable", "moveable", "mobile", "variable", "no", "n", "false", "0", ""), "contents"
    ),
}
_SURVEY_NAMES = ("fire load", "fire load density", "density", "load", "q")


def inventory(path: Path, floor_area: float, enclosure_area: float | None, choices: Choices) -> dict[str, Any]:
    """Q = Σ m χ H, and its density per floor area."""
    table = read_table(path, _INVENTORY, choices)
    count, warnings = len(table.rows), list(table.notes)

    def numbers(name: str, otherwise: float) -> Array:
        return np.nan_to_num(np.array(table.columns.get(name, [math.nan] * count), float), nan=otherwise)

    warnings += _doubts(table)
    each = _masses(
        table, numbers("mass", math.nan), numbers("volume", math.nan) * numbers("density", math.nan), warnings
    )
    mass = np.where(np.isnan(together := numbers("total mass", math.nan)), each * numbers("count", 1), together)
    if np.isnan(mass).any():
        unread = f"; these columns were not understood: {', '.join(table.unread)}" if table.unread else ""
        raise table.fault(
            int(np.argmax(np.isnan(mass))),
            f"give a mass, or a volume and a density, in columns with those names{unread}",
        )
    heat = fire_load.moist_calorific_value(numbers("calorific value", 0), numbers("moisture", 0))
    energy, kinds = mass * numbers("combustion efficiency", 1) * heat, np.array(_kinds(table, warnings))
    names = table.columns.get("item", [f"row {row}" for row in table.rows])
    items = [
        {"item": name, "kind": kind, "mass": kilograms, "energy": joules, "density": joules / floor_area}
        for name, kind, kilograms, joules in zip(names, kinds, mass, energy, strict=True)
    ]
    return strict(
        {
            "density": energy.sum() / floor_area,
            **{kind: energy[kinds == kind].sum() / floor_area for kind in ("fixed", "contents")},
            "enclosure_density": energy.sum() / enclosure_area if enclosure_area else None,
            "energy": energy.sum(),
            "floor_area": floor_area,
            "items": items,
            "warnings": warnings,
        }
    )


def _masses(table: UserTable, weighed: Array, by_volume: Array, warnings: list[str]) -> Array:
    for place in np.flatnonzero(np.abs(by_volume - weighed) > 0.05 * weighed):
        warnings.append(
            f"{table.path.name}: in row {table.rows[place]} the mass is not volume times density; the mass is used"
        )
    return np.where(np.isnan(weighed), by_volume, weighed)


def _doubts(table: UserTable) -> Iterator[str]:
    name = table.path.name
    if "count" in table.columns and "total mass" not in table.columns:
        yield f"{name}: each row's mass is taken as that of one item, and multiplied by its count"
    if table.unread:
        yield (
            f"{name}: the numbers under {', '.join(table.unread)} are not used; if they count the items, call "
            f"that column count"
        )
    if (
        "moisture" in table.columns
        and not table.units["moisture"]
        and 0 < np.fmax.reduce(table.columns["moisture"]) < 1
    ):
        yield f"{name}: the moisture is read as per cent; if it is a fraction, call that column moisture (fraction)"


def _kinds(table: UserTable, warnings: list[str]) -> list[str]:
    words = table.columns.get("fixed", [""] * len(table.rows))
    if unknown := sorted({word for word in words if plain(word) not in _KINDS}):
        warnings.append(
            f"{table.path.name}: {', '.join(map(repr, unknown[:8]))} say neither fixed nor contents, and "
            f"count as contents"
        )
    return [_KINDS.get(plain(word), "contents") for word in words]


def survey(path: Path, choices: Choices, unit: str | None) -> UserTable:
    """One column of values, named "value", in `unit` or else as they stand."""
    limits = ANY if unit is None else NOT_NEGATIVE
    return read_table(
        path, [Column("value", "surveyed value", unit, limits, _SURVEY_NAMES, pick=True, gaps=True)], choices
    )


def fits(table: UserTable) -> dict[str, Any]:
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
    ranked = [asdict(fit) | {"study_line": line} for fit, line in zip(found, lines, strict=True)]
    moments = {"count": len(values), "mean": values.mean(), "sd": values.std(ddof=1), "unit": table.units["value"]}
    return strict({**moments, "fits": ranked, "warnings": warnings})


def survey_moments(path: Path, choices: Choices) -> tuple[float, float, list[str]]:
    table = survey(path, choices, "MJ/m²")
    if len(table.rows) < 2:
        raise InputError(f"{path}: a survey needs at least two values")
    return float(np.mean(table.columns["value"])), float(np.std(table.columns["value"], ddof=1)), table.notes


def occupancy_moments(name: str) -> tuple[float, float]:
    mean = _row(occupancy.OCCUPANCIES, name, "--occupancy")["mean"]
    return mean, occupancy.FIRE_LOAD_COV * mean


def nfpa_fractile(
    floor_area: float, use: str | None, construction: str | None, sprinklers: bool, alarm: bool, share: float | None
) -> float:
    building = _row(reliability.IGNITION, use, "--use")
    if share is None and building["occupancy"] != "office":
        raise InputError("the table of significant fires is for offices; for another use, give --significant-share")
    if share is None:
        protection = ("nothing", "sprinklers", "alarm", "both")[sprinklers + 2 * alarm]
        share = _row(fire_load.SIGNIFICANT_SHARES, construction, "--construction")[protection]
    elif construction or sprinklers or alarm:
        raise InputError("--significant-share takes the place of --construction, --sprinklers and --alarm")
    return float(fire_load.risk_fractile(building["fires"] * 1e-6, floor_area, share))


def _row(table: dict[str, dict[str, Any]], name: str | None, option: str) -> dict[str, Any]:
    try:
        return table[word(name, tuple(table))]
    except InputError as error:
        raise InputError(f"{option} {name or 'is missing'}: {error}") from None


def characteristic_load(mean: float, sd: float, fractile: float, warnings: list[str]) -> dict[str, Any]:
    """Gumbel's fractile. A `fractile` of NaN stands for a fire so rare that NFPA 557 asks for none."""
    value = np.maximum(fire_load.gumbel_fractile(mean, sd, fractile), 0)
    if math.isnan(fractile):
        warnings = [
            *warnings,
            "there is no fractile: significant fires are so rare here that the target is met by rarity alone",
        ]
    return strict(
        {
            "characteristic": value,
            "fractile": fractile,
            "return_period": 1 / (1 - fractile),
            "mean": mean,
            "sd": sd,
            "warnings": warnings,
        }
    )
