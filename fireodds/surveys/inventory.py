"""A room's fire load from an inventory of what is in it."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.inputs import FRACTION, NOT_NEGATIVE, Column, Range
from fireodds.base.plain_json import strict
from fireodds.models.structure import fire_load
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


class Item(TypedDict):
    item: str
    kind: str
    mass: float
    energy: float
    density: float


class Inventory(TypedDict):
    """What `fireodds fire-load inventory` prints."""

    density: float
    fixed: float
    contents: float
    enclosure_density: float | None
    energy: float
    floor_area: float
    items: list[Item]
    warnings: list[str]


def inventory(path: Path, floor_area: float, enclosure_area: float | None, choices: Choices) -> Inventory:
    """Q = Σ m χ H, and its density per floor area."""
    table = read_table(path, _INVENTORY, choices)
    count, warnings = len(table.rows), list(table.notes)

    def numbers(name: str, otherwise: float) -> Array:
        return np.nan_to_num(np.array(table.columns.get(name, [math.nan] * count), float), nan=otherwise)

    warnings += _validity_warnings(table)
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
    items: list[Item] = [
        {"item": name, "kind": kind, "mass": kilograms, "energy": joules, "density": joules / floor_area}
        for name, kind, kilograms, joules in zip(names, kinds, mass, energy, strict=True)
    ]
    found: Inventory = {
        "density": energy.sum() / floor_area,
        "fixed": energy[kinds == "fixed"].sum() / floor_area,
        "contents": energy[kinds == "contents"].sum() / floor_area,
        "enclosure_density": energy.sum() / enclosure_area if enclosure_area else None,
        "energy": energy.sum(),
        "floor_area": floor_area,
        "items": items,
        "warnings": warnings,
    }
    return strict(found)


def _masses(table: UserTable, weighed: Array, by_volume: Array, warnings: list[str]) -> Array:
    for place in np.flatnonzero(np.abs(by_volume - weighed) > 0.05 * weighed):
        warnings.append(
            f"{table.path.name}: in row {table.rows[place]} the mass is not volume times density; the mass is used"
        )
    return np.where(np.isnan(weighed), by_volume, weighed)


def _validity_warnings(table: UserTable) -> Iterator[str]:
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
