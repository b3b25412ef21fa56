"""Users' tables as inputs of a study. A study carries their values, so it runs where the files are not."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.base.inputs import Column, Quantity, Section, Table, table_keys
from fireodds.samplers.families import DISTRIBUTIONS
from fireodds.study.tables.reading import Choices, read_table

EMPIRICAL, AS_GIVEN = "empirical", "as-given"


@dataclass(frozen=True, eq=False)
class TableInput:
    """`file` is as the study wrote it, and `digest` is that file's SHA-256."""

    file: str
    digest: str
    columns: Mapping[str, list[Any]]
    notes: tuple[str, ...] = ()

    @cached_property
    def arrays(self) -> dict[str, Array]:
        return {name: np.array(values) for name, values in self.columns.items()}

    def record(self) -> dict[str, Any]:
        columns = {
            name: [None if value != value else value for value in values] for name, values in self.columns.items()
        }
        return {"file": self.file, "sha256": self.digest, "columns": columns, "notes": list(self.notes)}


def table_input(table: Table, section: Mapping[str, Any], folder: Path, recorded: Any) -> TableInput:
    """The table that `section` names: as `recorded` with the study, if it is, and otherwise from its file."""
    file = section[table.name]
    if not isinstance(file, str):
        raise InputError("write the file's path between quotes")
    if isinstance(recorded, Mapping) and recorded.get("file") == file:
        return _from_record(table, recorded)
    choices = Choices(
        *(None if section.get(name) is None else str(section[name]) for name in ("column", "sheet", "decimal"))
    )
    found = read_table(folder / file.replace("\\", "/"), table.columns, choices)
    notes = list(found.notes)
    for column in table.columns:
        values = found.columns.get(column.name, [])
        if column.increasing and (back := np.flatnonzero(np.diff(values) <= 0)).size:
            raise found.fault(back[0] + 1, f"the {column.meaning} must increase from row to row")
        if column.increasing and not found.units[column.name]:
            notes.append(f"{found.path.name}: the {column.meaning} has no unit, and is taken to be in {column.unit}")
    return TableInput(file, found.digest, found.columns, tuple(notes))


def _from_record(table: Table, recorded: Mapping[str, Any]) -> TableInput:
    try:
        columns = {}
        for column in table.columns:
            if column.name in recorded["columns"] or not column.optional:
                values = np.array(recorded["columns"][column.name], str if column.text else float)
                if values.ndim != 1 or not (
                    column.text or np.all(column.limits.holds(values) | (np.isnan(values) & column.optional))
                ):
                    raise ValueError
                columns[column.name] = values.tolist()
        if len({len(values) for values in columns.values()} - {0}) != 1:
            raise ValueError
        return TableInput(recorded["file"], str(recorded["sha256"]), columns, tuple(map(str, recorded["notes"])))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError("its record under tables is damaged; remove that to read the file again") from None


def table_distributions(quantity: Quantity, key: str) -> tuple[Section, ...]:
    column = Column("value", quantity.meaning, quantity.unit, quantity.limits, (key, quantity.name), pick=True)
    bounds = tuple(DISTRIBUTIONS["normal"][name] for name in ("lower", "upper"))
    return (
        Section(
            EMPIRICAL,
            "Each value in a column of a table is equally likely",
            (*table_keys(column.but(gaps=True)), *bounds),
        ),
        Section(AS_GIVEN, "No sampling: row i of a table is sample i", table_keys(column)),
    )
