"""Tables of constants: CSV files in a package's `data` folder, each beginning with its source."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from fireodds.base.arrays import Array

# A row by its columns' names. A cell is a number if it can be read as one, and otherwise text.
Record: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class DataFolder:
    path: Path

    def records(self, name: str) -> list[Record]:
        return _records(self.path / f"{name}.csv")

    def by_name(self, name: str) -> dict[str, Record]:
        """The rows by their first cell."""
        return {next(iter(row.values())): row for row in self.records(name)}

    def columns(self, name: str) -> dict[str, Array]:
        rows = self.records(name)
        return {column: np.array([row[column] for row in rows]) for column in rows[0]}


@cache
def _records(path: Path) -> list[Record]:
    lines = csv.DictReader(line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
    return [{column: _value(cell) for column, cell in line.items()} for line in lines]


def _value(cell: str) -> float | str:
    try:
        return float(cell)
    except ValueError:
        return cell
