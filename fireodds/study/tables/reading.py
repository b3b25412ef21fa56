"""From a user's file to checked columns in the units that were asked for."""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fireodds.base.errors import InputError
from fireodds.base.inputs import Column
from fireodds.study.tables import units
from fireodds.study.tables.body import data_rows
from fireodds.study.tables.grids import MOST_MEGABYTES, Grid, Row, grids_of
from fireodds.study.tables.headings import Heading, header_of, plain
from fireodds.study.tables.numbers import MARKS, Reading, is_number, reading
from fireodds.study.text import read_bytes

_MOST_FAULTS = 12
_LABELS = (
    "id",
    "no",
    "nr",
    "#",
    "number",
    "index",
    "row",
    "sample",
    "room",
    "office",
    "building",
    "survey",
    "year",
    "test",
)


@dataclass(frozen=True)
class Choices:
    """What a user may say about a file. `column` names the one that can be picked."""

    column: str | None = None
    sheet: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class UserTable:
    """`rows` are the rows' numbers in the file. An empty cell of a column that allows it is NaN, or empty text."""

    path: Path
    digest: str
    columns: dict[str, list[Any]]
    rows: list[int]
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def fault(self, place: int, reason: str) -> InputError:
        return InputError(f"{self.path}, row {self.rows[place]}: {reason}")


def read_table(path: Path, wanted: Sequence[Column], choices: Choices | None = None) -> UserTable:
    choices, content = choices or Choices(), read_bytes(path, MOST_MEGABYTES)
    decimal = {".": "point", ",": "comma"}.get(choices.decimal or "", choices.decimal and choices.decimal.lower())
    if decimal not in (None, *MARKS):
        raise InputError(f"decimal {choices.decimal!r}: choose from {', '.join(MARKS)}")
    grid, found, body = _sheet_with_columns(grids_of(content, path), wanted, choices, path)
    notes: list[str] = []
    numeric = [heading for column, heading in found.items() if not column.text]
    rows = data_rows(body, numeric, notes)
    if all(column.gaps for column in found) and (
        blank := [row for row in rows if all(row.at(h.index) == "" for h in numeric)]
    ):
        notes.append(f"{len(blank)} rows have no value in this column and are passed over, from row {blank[0].number}")
        rows = [row for row in rows if any(row.at(heading.index) != "" for heading in numeric)]
    if not rows:
        raise InputError(f"{path}: there are no rows of numbers under the header")
    parser = _Parser(rows, grid.separator, decimal, numeric)
    columns = {column.name: parser.column(column, heading) for column, heading in found.items()}
    if parser.faults:
        more = [f"and {len(parser.faults) - _MOST_FAULTS:,} more"] * (len(parser.faults) > _MOST_FAULTS)
        raise InputError("\n".join(f"{path}, {fault}" for fault in [*parser.faults[:_MOST_FAULTS], *more]))
    notes = [
        f"{path.name}: {note}"
        for note in [
            *notes[:_MOST_FAULTS],
            *[f"and {len(notes) - _MOST_FAULTS} more rows"] * (len(notes) > _MOST_FAULTS),
        ]
    ]
    return UserTable(
        path, hashlib.sha256(content).hexdigest(), columns, [row.number for row in rows], parser.stated, notes
    )


def _sheet_with_columns(
    grids: list[Grid], wanted: Sequence[Column], choices: Choices, path: Path
) -> tuple[Grid, dict[Column, Heading], list[Row]]:
    names = ", ".join(repr(grid.sheet) for grid in grids)
    if choices.sheet and not (grids := [grid for grid in grids if plain(grid.sheet) == plain(choices.sheet)]):
        raise InputError(f"{path}: there is no sheet {choices.sheet!r}; there are {names}")
    wanted = [replace(c, aliases=(choices.column,), picked=True) if c.pick and choices.column else c for c in wanted]
    fitting, refusals = [], []
    for grid in grids:
        headings, body = header_of(grid.rows, wanted)
        try:
            _check_width(grid, headings, body)
            fitting.append((grid, _match(wanted, headings, body), body))
        except InputError as error:
            refusals.append(f"{path}{f', sheet {grid.sheet!r}' * (len(grids) > 1)}: {error}")
    # A sheet that names the columns comes before one in which a column has to be guessed.
    fitting = [
        fit for fit in fitting if all(_named(column, [heading]) for column, heading in fit[1].items())
    ] or fitting
    if len(fitting) > 1:
        raise InputError(f"{path}: several sheets fit ({names}); pick one with --sheet, or sheet in a study")
    if not fitting:
        raise InputError("\n".join(refusals))
    return fitting[0]


def _check_width(grid: Grid, headings: list[Heading], body: list[Row]) -> None:
    """A separator inside a cell shifts the row's values into the wrong columns."""
    for row in body if grid.separator else ():
        if any(map(is_number, row.cells[len(headings) :])) and any(map(is_number, row.cells[: len(headings)])):
            raise InputError(
                f"row {row.number} has more values than the header has columns; if a cell holds a {grid.separator!r}, "
                "such as a decimal comma, put it between quotes"
            )


def _match(wanted: Sequence[Column], headings: list[Heading], body: list[Row]) -> dict[Column, Heading]:
    found: dict[Column, Heading] = {}
    for column in sorted(wanted, key=lambda column: column.pick):
        free = [heading for heading in headings if heading not in found.values()]
        matches = _named(column, free) or (_guessed(column, free, body) if column.pick else [])
        if len(matches) == 1:
            found[column] = matches[0]
        elif matches or not column.optional:
            pick = "; pick one with --column, or column in a study" * column.pick
            listed = ", ".join(heading.label for heading in (matches or headings)[:30] if heading.texts or matches)
            if matches:
                raise InputError(f"several columns could be the {column.meaning}: {listed}{pick}")
            raise InputError(f"no column is called {column.names[0]!r}; the headings are {listed or 'missing'}{pick}")
    return {column: found[column] for column in wanted if column in found}


def _named(column: Column, headings: list[Heading]) -> list[Heading]:
    """By the first of the column's names that any heading has."""
    for name in column.names:
        exact = [heading for heading in headings if column.picked and name in heading.texts]
        if matches := exact or [heading for heading in headings if heading.unit_as([name]) is not None]:
            return matches
    return []


def _guessed(column: Column, headings: list[Heading], body: list[Row]) -> list[Heading]:
    if column.picked:
        return [heading for heading in headings if column.aliases[0] == str(heading.index + 1)]
    numeric = [
        h
        for h in headings
        if 2 * sum(bool(reading(row.at(h.index))) for row in body[:200])
        > sum(row.at(h.index) != "" for row in body[:200])
    ]
    return [
        h for h in numeric if h.unit_as(_LABELS) is None and (h.texts or not any(other.texts for other in numeric))
    ] or numeric


class _Parser:
    def __init__(self, rows: list[Row], separator: str, decimal: str | None, numeric: list[Heading]) -> None:
        self.rows, self.separator, self.decimal = rows, separator, decimal
        self.readings = {heading: [reading(row.at(heading.index)) for row in rows] for heading in numeric}
        self.proven = {
            heading: {found.mark for found in column if found} - {""} for heading, column in self.readings.items()
        }
        self.faults: list[str] = []
        self.stated: dict[str, str] = {}

    def column(self, column: Column, heading: Heading) -> list[Any]:
        if column.text:
            return [cell if isinstance(cell := row.at(heading.index), str) else f"{cell:g}" for row in self.rows]
        in_name = heading.unit_as(column.names)
        stated = [
            unit
            for unit in (
                heading.unit if in_name is None else in_name,
                re.sub(r"^[(\[](.*)[)\]]$", r"\1", heading.unit_cell),
            )
            if unit
        ]
        stated += [found.unit for found in self.readings[heading] if found and found.unit][:1] * (
            column.unit is None and not stated
        )
        unit = self.stated[column.name] = stated[0] if stated else ""
        wanted = unit if column.unit is None else column.unit
        try:
            if len({units.conversion(one, wanted) for one in stated}) > 1:
                raise InputError(f"two units are stated, {stated[0]!r} and {stated[1]!r}")
        except InputError as error:
            self.faults.append(f"column {heading.label}: {error}")
            return []
        values, conversions = [], {"": units.conversion(unit, wanted) if unit else (1.0, 0.0)}
        for row, found in zip(self.rows, self.readings[heading], strict=True):
            try:
                if found and found.unit not in conversions:
                    conversions[found.unit] = units.conversion(found.unit, wanted)
                values.append(self._value(column, heading, row, found, conversions))
            except InputError as error:
                self.faults.append(f"row {row.number}, column {heading.label}: {error}")
        return values

    def _value(
        self,
        column: Column,
        heading: Heading,
        row: Row,
        found: Reading | None,
        conversions: dict[str, tuple[float, float]],
    ) -> float:
        cell = row.at(heading.index)
        if found is None:
            if plain(str(cell)) in column.zero_words:
                return 0.0
            if cell in ("", "-", "–") and column.optional:
                return math.nan
            unsaved = "; open the workbook and save it, so that its formulas have values" * str(cell).startswith("=")
            raise InputError(f"{cell!r:.40} is not a number{unsaved}" if cell else "the cell is empty")
        value = found.point if found.point == found.comma else getattr(found, self._mark(heading, found, str(cell)))
        if value is None:
            raise InputError(f"{cell!r} is not a number with a decimal {self.decimal}")
        factor, offset = conversions[found.unit]
        # Rounding takes the factor's own error out again: 90 s are 1.5 min.
        value = value if (factor, offset) == (1, 0) else float(f"{value * factor + offset:.14g}")
        if not (math.isfinite(value) and column.limits.holds(value)):
            raise InputError(
                f"{cell!r} must be {column.limits.describe(column.unit or '')}; if it is in another unit, "
                f"state that in the heading"
            )
        return value

    def _mark(self, heading: Heading, found: Reading, cell: str) -> str:
        """The user's word decides, then the cell, then its column, and then the table's other columns."""
        proven = self.proven[heading] or set().union(*self.proven.values())
        if settled := self.decimal or found.mark or (len(proven) == 1 and next(iter(proven))):
            return settled
        # Semicolons are written where the comma is the decimal mark, so there a point may group thousands.
        if "," not in cell and self.separator != ";" and "comma" not in proven:
            return "point"
        raise InputError(
            f"{cell!r} is ambiguous: {found.point:g} or {found.comma:g}? Settle it with --decimal point or "
            f"--decimal comma, "
            "or decimal in a study"
        )
