"""Where a table's headings are, what each column is called, and what unit it states."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from fireodds.base.inputs import Column
from fireodds.tables.cells.grids import Row
from fireodds.units import conversion as units

_BRACKETED = re.compile(r"(.*?)\s*[(\[{](.+)[)\]}]\s*")
# What stands between a name and a unit without brackets.
_BREAK = re.compile(r"(?:\s*[,/_:]\s*|\s+|(?=[%°]))(?:in[\s_])?")


@dataclass(frozen=True)
class Heading:
    """A column's place, its heading as written in each row of the header, and its cell in the row of units."""

    index: int
    texts: tuple[str, ...]
    unit_cell: str = ""

    @property
    def label(self) -> str:
        return repr(self.texts[0]) if self.texts else str(self.index + 1)

    def unit_as(self, names: Sequence[str]) -> str | None:
        """If the column has one of these names, the unit in its heading or an empty text; otherwise None."""
        wanted = {plain(name) for name in names}
        splits = [split for text in self.texts for split in (_split(text), *_loose_splits(text))]
        if found := [unit for name, unit in splits if plain(name) in wanted]:
            return found[0]
        return self.unit if any(plain(text) in wanted for text in self.texts) else None

    @property
    def unit(self) -> str:
        return next((unit for text in self.texts if (unit := _split(text)[1])), "")


def plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join(character for character in letters if character.isalnum())


def _split(text: str) -> tuple[str, str]:
    """A heading's name and unit. Without brackets, only a known unit counts as one."""
    if found := _BRACKETED.fullmatch(text):
        return found[1], found[2]
    known = [(name, unit) for name, unit in _all_splits(text) if units.is_unit(unit) and not unit.isdigit()]
    return next(iter(known), (text, ""))


def _loose_splits(text: str) -> list[tuple[str, str]]:
    """After a column's own name, whatever has a slash or is a concentration is meant as a unit, known or not."""
    return [(name, unit) for name, unit in _all_splits(text) if "/" in unit or unit.lower() in ("ppm", "ppb")]


def _all_splits(text: str) -> list[tuple[str, str]]:
    return [
        (text[: found.start()], text[found.end() :])
        for found in _BREAK.finditer(text)
        if found.start() and text[found.end() :]
    ]


def header_of(rows: list[Row], wanted: Sequence[Column]) -> tuple[list[Heading], list[Row]]:
    """The headings and the rows below them. Titles above are passed over; a table without a header gets blank
    headings."""
    start = _named_row(rows, wanted)
    if start is None:
        start = _likely_row(rows)
    if start is None:
        first = next((place for place, row in enumerate(rows) if row.has_number), len(rows))
        return [Heading(index, ()) for index in range(max(len(row.cells) for row in rows))], rows[first:]
    end = start + 1
    while end < len(rows) and not rows[end].has_number and _is_more_header(rows[end], rows[start]):
        end += 1
    while (
        end < len(rows)
        and _unit_share(rows[end]) == 1
        and any(isinstance(c, str) and not c.isdigit() for c in rows[end].cells if c != "")
    ):
        end += 1
    # FDS puts its units above the names.
    above = [rows[start - 1]] if start and _unit_share(rows[start - 1]) > 0 and rows[start - 1].filled > 1 else []
    others = [*above, *rows[start + 1 : end]]
    # A row of single words is taken for units even if none is known, so that they are refused and not ignored.
    candidates = [
        row for row in reversed(others) if _unit_share(row) or not any(" " in _text(cell) for cell in row.cells)
    ]
    unit_row = max(candidates, key=_unit_share, default=Row(0, []))
    names = [rows[start], *(row for row in others if row is not unit_row)]
    headings = [
        Heading(index, tuple(_text(row.at(index)) for row in names if row.at(index) != ""), _text(unit_row.at(index)))
        for index in range(len(rows[start].cells))
    ]
    return headings, rows[end:]


def _text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"


def _is_more_header(row: Row, first: Row) -> bool:
    """A row with only a first cell is a subheading, unless the table has one column."""
    return (
        _unit_share(row) > 0
        or any(cell != "" for cell in row.cells[1:])
        or (first.filled == 1 and bool(_BRACKETED.fullmatch(_text(row.at(0)))))
    )


def _unit_share(row: Row) -> float:
    cells = [_text(cell) for cell in row.cells if cell != ""]
    return sum(units.is_unit(cell) or plain(cell) in ("unit", "units") for cell in cells) / len(cells)


def _named_row(rows: list[Row], wanted: Sequence[Column]) -> int | None:
    """The row that names the most columns, or else the last that names one; a title may do that too."""

    def named(row: Row) -> int:
        headings = [Heading(0, (cell,)) for cell in row.cells if isinstance(cell, str) and cell]
        return sum(any(heading.unit_as(column.names) is not None for heading in headings) for column in wanted)

    counts = [named(row) for row in rows[:100]]
    if max(counts) >= 2:
        return counts.index(max(counts))
    first_data = next(place for place, row in enumerate(rows) if row.has_number)
    above = [
        place
        for place, count in enumerate(counts[:first_data])
        if count and 2 * rows[place].filled > rows[first_data].filled
    ]
    return max(above, default=None)


def _likely_row(rows: list[Row]) -> int | None:
    """The row of names among the full rows of text that come just before the numbers."""
    data = [row for row in rows[:500] if row.has_number]
    width = median(row.filled for row in data) if data else 0
    for place, row in enumerate(rows[:100]):
        if not row.has_number or row.filled < 0.6 * width:
            continue
        start = place
        while (
            start
            and not rows[start - 1].has_number
            and (2 * rows[start - 1].filled > width or _unit_share(rows[start - 1]))
        ):
            start -= 1
        if start < place:
            # With one column a title is as wide as the heading, so the last is taken.
            block = range(start, place) if width >= 2 else range(place - 1, start - 1, -1)
            return min(block, key=lambda at: (_unit_share(rows[at]), _text(rows[at].at(0)).startswith(("(", "[", "#"))))
        if all(other.has_number for other in rows[place : place + 4]):
            break
    return None
