"""Which of a table's columns are the wanted ones."""

from collections.abc import Sequence

from fireodds.base.errors import InputError
from fireodds.base.inputs import Column
from fireodds.tables.cells.grids import Row
from fireodds.tables.cells.numbers import reading
from fireodds.tables.headings import Heading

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


def matched_columns(wanted: Sequence[Column], headings: list[Heading], body: list[Row]) -> dict[Column, Heading]:
    found: dict[Column, Heading] = {}
    for column in sorted(wanted, key=lambda column: column.pick):
        free = [heading for heading in headings if heading not in found.values()]
        matches = named_columns(column, free) or (_guessed(column, free, body) if column.pick else [])
        if len(matches) == 1:
            found[column] = matches[0]
        elif matches or not column.optional:
            pick = "; pick one with --column, or column in a study" if column.pick else ""
            listed = ", ".join(heading.label for heading in (matches or headings)[:30] if heading.texts or matches)
            if matches:
                raise InputError(f"several columns could be the {column.meaning}: {listed}{pick}")
            raise InputError(f"no column is called {column.names[0]!r}; the headings are {listed or 'missing'}{pick}")
    return {column: found[column] for column in wanted if column in found}


def named_columns(column: Column, headings: list[Heading]) -> list[Heading]:
    """By the first of the column's names that any heading has."""
    for name in column.names:
        exact = [heading for heading in headings if column.picked and name in heading.texts]
        if matches := exact or [heading for heading in headings if heading.unit_as([name]) is not None]:
            return matches
    return []


def _guessed(column: Column, headings: list[Heading], body: list[Row]) -> list[Heading]:
    if column.picked:
        return [heading for heading in headings if column.aliases[0] == str(heading.index + 1)]
    numeric = numeric_columns(headings, body)
    return [
        h for h in numeric if h.unit_as(_LABELS) is None and (h.texts or not any(other.texts for other in numeric))
    ] or numeric


def numeric_columns(headings: list[Heading], body: list[Row]) -> list[Heading]:
    def mostly_numbers(heading: Heading) -> bool:
        cells = [row.at(heading.index) for row in body[:200] if row.at(heading.index) != ""]
        return 2 * sum(reading(cell) is not None for cell in cells) > len(cells)

    return list(filter(mostly_numbers, headings))
