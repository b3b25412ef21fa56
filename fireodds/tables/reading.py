"""From a user's file to checked columns in the units that were asked for."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fireodds.base.errors import InputError
from fireodds.base.inputs import Column
from fireodds.tables.body import data_rows
from fireodds.tables.cells.grids import MOST_MEGABYTES, Grid, Row, grids_of
from fireodds.tables.cells.numbers import MARKS, is_number
from fireodds.tables.cells.text import read_bytes
from fireodds.tables.headings import Heading, header_of, plain
from fireodds.tables.matching import matched_columns, named_columns, numeric_columns
from fireodds.tables.parsing import Parser

_MOST_FAULTS = 12


@dataclass(frozen=True)
class Choices:
    """What a user may say about a file. `column` names the one that can be picked."""

    column: str | None = None
    sheet: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class UserTable:
    """`rows` are the rows' numbers in the file. An empty cell of a column that allows it is NaN, or empty text.
    `unread` names the other columns of numbers."""

    path: Path
    digest: str
    columns: dict[str, list[Any]]
    rows: list[int]
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    sheet: str = ""

    def fault(self, place: int, reason: str) -> InputError:
        return InputError(f"{self.path}, row {self.rows[place]}: {reason}")


def read_table(path: Path, wanted: Sequence[Column], choices: Choices | None = None) -> UserTable:
    choices, content = choices or Choices(), read_bytes(path, MOST_MEGABYTES)
    decimal = {".": "point", ",": "comma"}.get(choices.decimal or "", choices.decimal and choices.decimal.lower())
    if decimal not in (None, *MARKS):
        raise InputError(f"decimal {choices.decimal!r}: choose from {', '.join(MARKS)}")
    grid, found, body, headings = _sheet_with_columns(grids_of(content, path), wanted, choices, path)
    notes: list[str] = []
    numeric = [heading for column, heading in found.items() if not column.text]
    rows = data_rows(body, numeric, notes)
    if all(column.gaps for column in found):
        rows = _without_gaps(rows, numeric[0], notes)
    if not rows:
        raise InputError(f"{path}: there are no rows of numbers under the header")
    parser = Parser(rows, grid.separator, decimal, numeric)
    columns = {column.name: parser.column(column, heading) for column, heading in found.items()}
    if parser.faults:
        raise InputError("\n".join(f"{path}, {fault}" for fault in _first(parser.faults)))
    digest, numbers = hashlib.sha256(content).hexdigest(), [row.number for row in rows]
    unread = [heading.label for heading in numeric_columns(headings, rows) if heading not in found.values()]
    notes = [f"{path.name}: {note}" for note in _first(notes)]
    return UserTable(path, digest, columns, numbers, parser.stated, notes, unread, grid.sheet)


def _without_gaps(rows: list[Row], heading: Heading, notes: list[str]) -> list[Row]:
    if blank := [row.number for row in rows if _is_gap(row, heading)]:
        notes.append(f"{len(blank)} rows have no value in this column and are passed over, from row {blank[0]}")
    return [row for row in rows if not _is_gap(row, heading)]


def _is_gap(row: Row, heading: Heading) -> bool:
    return str(row.at(heading.index)).lower() in ("", "-", "–", "n/a", "na")


def _first(messages: list[str]) -> list[str]:
    more = len(messages) - _MOST_FAULTS
    return messages if more <= 0 else [*messages[:_MOST_FAULTS], f"and {more:,} more"]


def _sheet_with_columns(
    grids: list[Grid], wanted: Sequence[Column], choices: Choices, path: Path
) -> tuple[Grid, dict[Column, Heading], list[Row], list[Heading]]:
    names = ", ".join(repr(grid.sheet) for grid in grids)
    if choices.sheet and not (grids := [grid for grid in grids if plain(grid.sheet) == plain(choices.sheet)]):
        raise InputError(f"{path}: there is no sheet {choices.sheet!r}; there are {names}")
    wanted = [replace(c, aliases=(choices.column,), picked=True) if c.pick and choices.column else c for c in wanted]
    fitting, refusals = [], []
    for grid in grids:
        headings, body = header_of(grid.rows, wanted)
        try:
            _check_width(grid, headings, body)
            fitting.append((grid, matched_columns(wanted, headings, body), body, headings))
        except InputError as error:
            refusals.append(f"{path}{f', sheet {grid.sheet!r}' * (len(grids) > 1)}: {error}")
    # A sheet that names the columns comes before one in which a column has to be guessed.
    fitting = [
        fit for fit in fitting if all(named_columns(column, [heading]) for column, heading in fit[1].items())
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
