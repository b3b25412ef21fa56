"""A table's cells as values: with the right decimal mark, in the wanted unit and within their limits."""

import math
import re
from typing import Any

from fireodds.base.errors import InputError
from fireodds.base.inputs import Column
from fireodds.tables.cells.grids import Row
from fireodds.tables.cells.numbers import Reading, reading
from fireodds.tables.headings import Heading, plain
from fireodds.units import conversion as units


class Parser:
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
            unsaved = (
                "; open the workbook and save it, so that its formulas have values" if str(cell).startswith("=") else ""
            )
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
