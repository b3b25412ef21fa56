"""Tables of constants: CSV files in a package's `data` folder, each beginning with its source."""

import csv
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fireodds.base.arrays import Array


@cache
def records(name: str, package: str = "models") -> list[dict[str, Any]]:
    text = (Path(__file__).parent.parent / package / "data" / f"{name}.csv").read_text(encoding="utf-8")
    lines = csv.DictReader(line for line in text.splitlines() if not line.startswith("#"))
    return [{column: _value(cell) for column, cell in line.items()} for line in lines]


def by_name(name: str) -> dict[str, dict[str, Any]]:
    """The rows by their first cell."""
    return {next(iter(row.values())): row for row in records(name)}


def columns(name: str, package: str = "models") -> dict[str, Array]:
    rows = records(name, package)
    return {column: np.array([row[column] for row in rows]) for column in rows[0]}


def _value(cell: str) -> float | str:
    try:
        return float(cell)
    except ValueError:
        return cell
