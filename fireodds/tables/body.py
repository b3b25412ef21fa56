"""Which of the rows under a header are data. Whatever is passed over is noted."""

import math
import re
from collections.abc import Sequence

from fireodds.tables.cells.grids import Row
from fireodds.tables.cells.numbers import is_number, reading
from fireodds.tables.headings import Heading

_TOTALS = r"(grand |sub-? ?)?(totals?|totale|totaal|sum|suma|summe|gesamt|razem|celkem|итого|σ)"
_STATISTICS = r"mean|average|median|min(imum)?|max(imum)?|count|variance|cov|cv|sd|std|st(d|andard)?\.? ?dev(iation)?"
_OF_WHAT = r"( (of )?(all|mass|weight|load|fire load|energy|fixed|contents|items)\b.*)?"
_SUMMARY = re.compile(rf"({_TOTALS}|{_STATISTICS}){_OF_WHAT}( ?\(.*\))?[ :.]*", re.IGNORECASE)


def data_rows(rows: list[Row], numeric: Sequence[Heading], notes: list[str]) -> list[Row]:
    last = max((place for place, row in enumerate(rows) if any(reading(row.at(h.index)) for h in numeric)), default=-1)
    kept = []
    for place, row in enumerate(rows):
        if what := _not_data(row, numeric, trailing=place > last):
            notes.append(
                f"row {row.number} is passed over as {what}: {next(cell for cell in row.cells if cell != '')!r:.60}"
            )
        else:
            kept.append(row)
    if _sums_the_rest(kept):
        notes.append(f"row {kept.pop().number} is passed over as a row of totals, for it is the sum of those above")
    labelled = [place for place, row in enumerate(kept) if row.at(0) != ""]
    if labelled and labelled == list(range(len(labelled))) and 0 < len(kept) - len(labelled) < len(labelled):
        notes.append(
            f"the rows from {kept[len(labelled)].number} on have no label, and are read as data; delete them "
            f"if they sum up the others"
        )
    return kept


def _not_data(row: Row, numeric: Sequence[Heading], trailing: bool) -> str:
    texts = [cell for cell in row.cells if isinstance(cell, str) and cell and not cell[0].isdigit()]
    if texts and _SUMMARY.fullmatch(texts[0]):
        return "a row of totals"
    if all(heading.texts and row.at(heading.index) == heading.texts[0] for heading in numeric):
        return "a repeat of the header"
    first = next(cell for cell in row.cells if cell != "")
    if (
        isinstance(first, str)
        and re.match(r"#(\s|$)|[-=:`\s]{3,}$", first)
        and not any(is_number(row.at(h.index)) for h in numeric)
    ):
        return "a comment"
    if texts and not row.has_number:
        sentence = trailing and (" " in texts[0] or len(texts[0]) > 12)
        if sentence or all(row.at(heading.index) == "" for heading in numeric):
            return "text without numbers"
    return ""


def _sums_the_rest(rows: list[Row]) -> bool:
    """For totals without a label. Every cell of the last row must be its column's sum, and over four rows or more."""
    if len(rows) < 3 or (len(rows) < 5 and rows[-1].filled >= rows[-2].filled):
        return False

    def is_sum(column: int, mark: str) -> bool:
        values = (getattr(reading(row.at(column) or 0.0), mark, None) for row in rows)
        *above, total = (math.nan if value is None else value for value in values)
        return total != above[-1] and math.isclose(sum(above), total, rel_tol=1e-6)

    return all(
        is_sum(column, "point") or is_sum(column, "comma") for column, cell in enumerate(rows[-1].cells) if cell != ""
    )
