"""A file as rows of cells, before anything is known about what they mean."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fireodds.base.errors import InputError
from fireodds.tables.cells.numbers import Cell, is_number
from fireodds.tables.cells.text import decode

MOST_MEGABYTES = 20
MOST_CELLS = 5_000_000
_MOST_UNPACKED_BYTES = 200 * 10**6
# For a file of one column: a character that no text holds.
_NO_SEPARATOR = "\x1f"
_MISSING = re.compile(r"#?n/a|na|nan|-?inf|#[\w/]+[!?]", re.IGNORECASE)


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(cell != "" for cell in self.cells)

    @property
    def has_number(self) -> bool:
        """Or a mark that stands for a missing one."""
        return any(is_number(cell) or _MISSING.fullmatch(str(cell)) for cell in self.cells)


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `separator` is empty for a sheet of a workbook."""

    sheet: str
    separator: str
    rows: list[Row]


def grids_of(content: bytes, path: Path) -> list[Grid]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or password-protected Excel file; save it as plain .xlsx or CSV")
    grids = _workbook(content, path) if content.startswith(b"PK\x03\x04") else [_text(decode(content, path), path)]
    if not (grids := [grid for grid in grids if any(row.has_number for row in grid.rows)]):
        raise InputError(f"{path}: there are no numbers in this file")
    return grids


def _text(text: str, path: Path) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator("\n".join(text.split("\n", 500)[:500]))
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise InputError(f"{path}: more than the limit of {MOST_CELLS:,} cells")
    try:
        return Grid("", separator, _split(text, separator, strict=True))
    except csv.Error as error:
        raise InputError(f"{path}: a quotation mark is not closed, or stands where it cannot ({error})") from None


def _split(text: str, separator: str, strict: bool = False) -> list[Row]:
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    lines = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    rows = (Row(lines.line_num, [_clean(cell) for cell in cells]) for cells in lines)
    return [row for row in rows if row.filled]


def _separator(text: str) -> str:
    """The one that cuts the most rows alike. A comma must also cut a heading, or it may be a decimal comma."""
    scores = {}
    for separator in ("\t", ";", "|", ","):
        try:
            rows = _split(text, separator)
        except csv.Error:
            continue
        cut = [row for row in rows if len(row.cells) > 1]
        widths = Counter(len(row.cells) for row in cut if row.has_number)
        headed = any(not row.has_number for row in cut) or any(
            not re.fullmatch(r"[-+\d., ]*", separator.join(map(str, row.cells))) for row in cut
        )
        if widths and 2 * widths.total() >= sum(row.has_number for row in rows) and (separator != "," or headed):
            scores[separator] = widths.total()
    # Decimal commas cut rows too, so any other separator that cuts nearly as many comes first.
    return next(
        (separator for separator, score in scores.items() if score >= 0.5 * max(scores.values())), _NO_SEPARATOR
    )


def _clean(text: str) -> str:
    return " ".join(re.sub("[\u200b\u200e\u200f\ufeff]", "", text).split())


def _workbook(content: bytes, path: Path) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{path}: unpacked, the workbook is over the limit of {_MOST_UNPACKED_BYTES // 10**6} MB"
                )
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
            )
            return [
                _sheet(sheet, formulas[sheet.title], path)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    # A damaged workbook can surface as nearly any error of zipfile's, the XML parser's or openpyxl's.
    except Exception as error:
        raise InputError(f"{path}: not a readable .xlsx workbook ({error}); save it again as .xlsx or CSV") from None


def _sheet(values: Any, formulas: Any, path: Path) -> Grid:
    # Some programs write a wrong size into the file.
    values.reset_dimensions(), formulas.reset_dimensions()
    rows, cells = [], 0
    for number, pairs in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        if (cells := cells + max(len(pairs[0]), 1)) > MOST_CELLS:
            raise InputError(f"{path}: more than the limit of {MOST_CELLS:,} cells")
        rows.append(Row(number, [_cell(*pair) for pair in zip(*pairs, strict=True)]))
    return Grid(values.title, "", [row for row in rows if row.filled])


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        # A formula that was never calculated has no value, and must not pass for an empty cell.
        return str(formula.value) if formula.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.12e} s"
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A cell that shows 12 % holds 0.12, unless the sign is mere text in its format.
        return f"{100 * value:.12e} %" if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format) else float(value)
    return _clean(str(value))
