"""Empirical inputs that are columns of one table are drawn by row, which keeps whatever ties them together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from pathlib import PureWindowsPath

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.study.reader import Reader
from fireodds.study.table_inputs import EMPIRICAL, TableInput
from fireodds.study.varied_inputs import Positions, RandomInput

_UNPAIR = "if the columns are unrelated, write paired = false in their distributions"


@dataclass(frozen=True)
class PairedColumns:
    """The first input's uniform number picks the row. The rows are in the order of its values, so it is drawn as it
    would be alone, and a design's strata and a stated correlation still apply to it."""

    inputs: tuple[RandomInput, ...]

    @property
    def keys(self) -> list[str]:
        return [random.key for random in self.inputs]

    @property
    def file(self) -> str:
        return _table(self.inputs[0]).file

    @cached_property
    def values(self) -> Array:
        """Shaped (input, row), without the rows in which any input has a gap."""
        tables = [_table(random) for random in self.inputs]
        common = reduce(np.intersect1d, (table.row_numbers for table in tables))
        values = np.array([table.arrays["value"][np.isin(table.row_numbers, common)] for table in tables])
        return values[:, np.argsort(values[0], kind="stable")]

    def within_bounds(self, positions: Positions) -> Array:
        """The `values` without the rows in which any input is beyond its `lower` or `upper`, in one cell."""
        laws = [random.at(positions) for random in self.inputs]
        kept = [(values >= law.lower) & (values <= law.upper) for values, law in zip(self.values, laws, strict=True)]
        return self.values[:, np.all(kept, axis=0)]

    def cells(self, positions: Positions) -> Iterator[tuple[Array | slice, Positions]]:
        """Splits rows into sets that agree in every swept bound."""
        swept = [key for key in self.sweeps if np.ndim(positions[key])]
        if not swept:
            yield slice(None), positions
            return
        along = np.array([positions[key] for key in swept])
        for one in np.unique(along, axis=1).T:
            yield np.all(one == along.T, axis=1), {**positions, **dict(zip(swept, one, strict=True))}

    @property
    def sweeps(self) -> dict[str, int]:
        return {key: size for random in self.inputs for key, size in random.sweeps.items()}

    def draw(self, positions: Positions, uniforms: Mapping[str, Real]) -> dict[str, Real]:
        picking = uniforms[self.keys[0]]
        drawn = np.empty((len(self.inputs), len(picking)))
        for rows, own in self.cells(positions):
            values = self.within_bounds(own)
            drawn[:, rows] = values[:, np.ceil(picking[rows] * values.shape[1]).astype(np.intp).clip(1) - 1]
        return dict(zip(self.keys, drawn, strict=True))


def paired_columns(correlated: set[str], reader: Reader) -> tuple[PairedColumns, ...]:
    """The groups of inputs to draw by row. `correlated` are the keys that `sampling.correlation` names."""
    groups = [
        PairedColumns(tuple(sorted(inputs, key=lambda random: random.key not in correlated)))
        for inputs in from_one_table(reader.random)
    ]
    return tuple(group for group in groups if _can_be_paired(group, correlated, reader))


def from_one_table(random_inputs: Mapping[str, RandomInput]) -> list[list[RandomInput]]:
    """The groups of several empirical inputs that are columns of one table, and do not say `paired = false`."""
    by_table: dict[tuple[str, ...], list[RandomInput]] = {}
    for random in random_inputs.values():
        if random.family == EMPIRICAL and random.parameters.get("paired", True):
            table = _table(random)
            identity = table.digest, PureWindowsPath(table.file).name.casefold(), table.sheet
            by_table.setdefault(identity, []).append(random)
    return [inputs for inputs in by_table.values() if len(inputs) > 1]


def _can_be_paired(group: PairedColumns, correlated: set[str], reader: Reader) -> bool:
    keys, tables = ", ".join(group.keys), [_table(random) for random in group.inputs]
    if len(correlated.intersection(group.keys)) > 1:
        reader.warnings.append(
            f"{keys}: sampling.correlation names more than one of these columns of {group.file}, so they are not drawn "
            "by row; remove those pairs to keep the file's own dependence, or write paired = false to confirm this"
        )
        return False
    if any(table.rows is None and table.notes for table in tables):
        reader.warnings.append(
            f"{keys}: the record of {group.file} does not say which values shared a row, so they are not drawn by "
            "row; run the study from its file"
        )
        return False
    longest, complete = max(len(table.row_numbers) for table in tables), group.values.shape[1]
    lost = f"{longest - complete:,} of {longest:,} rows of {group.file} lack one of these"
    if complete <= longest / 2:
        reader.refuse(keys, f"columns of one file are drawn by row, and {lost}; {_UNPAIR}")
        return False
    sizes = group.sweeps
    every = {key: grid.ravel() for key, grid in zip(sizes, np.indices(tuple(sizes.values())), strict=True)}
    if not all(group.within_bounds(own).size for _, own in group.cells(every)):
        reader.refuse(keys, f"columns of one file are drawn by row, and no row is within all their bounds; {_UNPAIR}")
        return False
    if complete < longest:
        reader.warnings.append(f"{keys}: these are drawn by row, and {lost} and are left out; {_UNPAIR}")
    return True


def _table(random: RandomInput) -> TableInput:
    return random.parameters["file"]
