"""A study that has been read and checked, and the inputs of any of its rows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Catalogue
from fireodds.base.model import (
    MEDIANS,
    NOMINAL,
    RANDOM,
    STATED,
    Evaluation,
    Fault,
    Keys,
    Model,
    StudyWarning,
    values_of,
)
from fireodds.base.outputs import Output
from fireodds.samplers.correlation import Correlation
from fireodds.samplers.designs import Design
from fireodds.study.function import Function
from fireodds.study.pairing import PairedColumns
from fireodds.study.reader import Meaning
from fireodds.study.sections.sampling import Sampling
from fireodds.study.table_inputs import TableInput
from fireodds.study.trees import Document, Parameters, changed, flattened, map_values, variable_name
from fireodds.study.varied_inputs import Formula, Positions, RandomInput, Sweep, written

# Where the inputs keep each formula's value as it came out, possible or not.
FORMULAS = "formulas"


@dataclass(frozen=True)
class Study:
    """A study that has been read and checked. Get one from `load_study`; `to_dict()` gives it back whole, with its
    defaults.

    The cells are all combinations of the sweeps, numbered with the last sweep changing fastest. A row is one sample of
    one cell. Rooms and options are the first sweeps, and each pair of them is a study of its own among the `parts`.

    Attributes
    ----------
    title : str
        The study's title.
    samples : int
        The number of samples in each cell.
    cells : int
        The number of cells.
    warnings : tuple of str
        What the checks found that does not stop a run.
    """

    title: str
    sampling: Sampling
    model: Model[Any] = field(repr=False)
    tree: Document = field(repr=False)
    sweeps: Mapping[str, Sweep] = field(repr=False)
    random: Mapping[str, RandomInput] = field(repr=False)
    correlation: Correlation = field(default_factory=Correlation, repr=False)
    paired: tuple[PairedColumns, ...] = field(default=(), repr=False)
    design_values: Mapping[str, float] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = ()
    source: str = "study"
    qualifying: tuple[StudyWarning, ...] = field(default=(), repr=False)
    tables: Mapping[str, TableInput] = field(default_factory=dict, repr=False)
    keys: Mapping[str, Meaning] = field(default_factory=dict, repr=False)
    function: Function | None = field(default=None, repr=False)
    catalogues: Mapping[str, Catalogue] = field(default_factory=dict, repr=False)
    round_samples: int | None = field(default=None, repr=False)
    formulas: Mapping[str, Formula] = field(default_factory=dict, repr=False)
    parts: tuple[Study, ...] = field(default=(), repr=False)
    moved: Mapping[str, float] = field(default_factory=dict, repr=False)

    @property
    def samples(self) -> int:
        return (self.round_samples or self.sampling.samples) if self.random else 1

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(sweep.values) for sweep in self.sweeps.values())

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    @property
    def keeps_samples(self) -> bool:
        return self.tree["output"]["keep"] == "all"

    @property
    def is_weighted(self) -> bool:
        return self.sampling.method == "subset" and bool(self.random)

    @property
    def seed(self) -> int:
        return self.sampling.seed or 0

    @cached_property
    def rows_at_once(self) -> int:
        return min(self.model.rows_at_once(part.typical_inputs()) for part in self.parts or [self])

    def part_of(self, cell: int) -> tuple[int, int]:
        """The number of the part that has a cell, and the cell's own number there."""
        return divmod(cell, self.cells // max(len(self.parts), 1))

    def to_dict(self) -> Document:
        """The whole study with its defaults filled in, as `load_study` takes it."""
        document = {
            "sampling": self.sampling.model_dump(mode="json", exclude_none=True),
            **map_values(self.tree, written),
        }
        apart = {
            "design_values": dict(self.design_values),
            "tables": {key: table.record() for key, table in self.tables.items()},
        }
        return document | {name: table for name, table in apart.items() if table}

    def sampled(self, **changes: Any) -> Study:
        parts = tuple(part.sampled(**changes) for part in self.parts)
        return replace(self, sampling=self.sampling.model_copy(update=changes), parts=parts)

    def with_samples(self, samples: int) -> Study:
        """A later round of a study with a `target_cov`. It is still the same study, and is recorded as written."""
        return replace(self, round_samples=samples, parts=tuple(part.with_samples(samples) for part in self.parts))

    def without_extra_outputs(self) -> Study:
        """The same study with the model's `[output]` keys at their defaults, which changes no margin and saves work."""
        defaults = {key.name: key.default for key in self.model.output_keys if key.default is not None}
        return replace(self, tree=self.tree | {"output": defaults | {"keep": self.tree["output"]["keep"]}})

    def parameters(self, cell: int) -> Parameters:
        return {key: self.sweeps[key].values[position] for key, position in self.positions(cell).items()}

    def design(self) -> Design:
        sampling = self.sampling
        return Design(sampling.method, tuple(self.random), self.samples, self.seed, self.correlation, sampling.centred)

    @property
    def given_rows(self) -> dict[str, Array]:
        """The uniform numbers of the inputs that are run as given. They take the place of the design's."""
        return {key: rows for key, random in self.random.items() if (rows := random.fractiles_of_rows) is not None}

    def groups(self, cells: Array) -> Iterator[tuple[Array | slice, Positions]]:
        """Split rows, given by their `cells`, into sets that agree in every swept choice, as a model needs them."""
        if not self.sweeps or cells.min() == cells.max():
            yield slice(None), self.positions(int(cells[0]))
            return
        positions = self.positions(cells)
        choices = [key for key, sweep in self.sweeps.items() if sweep.one_at_a_time]
        if not choices:
            yield slice(None), positions
            return
        sizes = [len(self.sweeps[key].values) for key in choices]
        combination = np.ravel_multi_index([positions[key] for key in choices], sizes)
        for one in np.unique(combination):
            rows = np.flatnonzero(combination == one)
            yield rows, {key: along[rows[0] if key in choices else rows] for key, along in positions.items()}

    def positions(self, cells: Real) -> Positions:
        return dict(zip(self.sweeps, np.unravel_index(cells, self.shape), strict=True)) if self.sweeps else {}

    def draw(self, positions: Positions, uniforms: Mapping[str, Real]) -> dict[str, Real]:
        """The random inputs' values, by key."""
        together = {key: values for group in self.paired for key, values in group.draw(positions, uniforms).items()}
        return {
            key: together[key] if key in together else random.at(positions).ppf(uniforms[key])
            for key, random in self.random.items()
        }

    def medians(self, positions: Positions) -> dict[str, Real]:
        return {key: random.at(positions).ppf(0.5) for key, random in self.random.items()}

    def design_inputs(self, positions: Positions) -> dict[str, Real]:
        """Each random input at its stated design value, or else the model's, or else its median."""
        medians = self.medians(positions)
        return {**medians, **self.model.design_values(self.inputs(positions, medians)), **self.design_values}

    def inputs(self, positions: Positions, drawn: Mapping[str, Real]) -> Keys:
        """What the model is given."""
        known = dict(drawn)
        formulas = {key: formula.at(positions, known) for key, formula in self.formulas.items()}

        def value(given: Any) -> Any:
            if isinstance(given, RandomInput):
                return drawn[given.key]
            if isinstance(given, Formula):
                return given.possible(formulas[given.key])
            if isinstance(given, TableInput):
                return given.arrays
            given = given.at(positions) if isinstance(given, Sweep) else given
            # NumPy's numbers divide by zero as its arrays do, so a model need not tell them apart.
            return np.float64(given) if isinstance(given, float) else given

        nominal, stated = self._nominal(positions), self._stated(positions)
        varying = (*self.random, *(key for key, formula in self.formulas.items() if formula.random))
        inputs = map_values(self.tree, value)
        for key, change in self.moved.items():
            inputs = changed(inputs, {key: self._moved(key, dict(flattened(inputs))[key], change, positions)})
            if key in nominal:
                nominal[key] = self._moved(key, nominal[key], change, positions)
        return inputs | {
            NOMINAL: nominal,
            MEDIANS: self._medians(positions),
            STATED: stated,
            RANDOM: varying,
            FORMULAS: formulas,
        }

    def _moved(self, key: str, value: Real, change: float, positions: Positions) -> Real:
        """As if the study gave the key, or its mean, so much more. With a `cov`, the scatter grows with the mean."""
        if key not in self.random or not {"mean", "cov"} <= self.random[key].parameters.keys():
            return value + change
        return value * (1 + change / self.random[key].parameter("mean", positions))

    def _nominal(self, positions: Positions) -> dict[str, Real]:
        """The value that stands for each random input, or formula of them, that declares a `nominal_fractile`."""
        found = {
            key: random.at(positions).ppf(fractile)
            for key, random in self.random.items()
            if (fractile := random.quantity.nominal_fractile)
        }
        return found | {key: formula.nominal(positions, self.random) for key, formula in self._judged_formulas.items()}

    def _medians(self, positions: Positions) -> dict[str, Real]:
        found = {key: one.at(positions).ppf(0.5) for key, one in self.random.items() if one.quantity.nominal_fractile}
        return found | {key: one.at(positions, self.medians(positions)) for key, one in self._judged_formulas.items()}

    def _stated(self, positions: Positions) -> dict[str, Real]:
        """The design values of those, where the study states one for the input or for any that its formula takes."""
        found = {key: value for key, value in self.design_values.items() if self.random[key].quantity.nominal_fractile}
        for key, formula in self._judged_formulas.items():
            if self.design_values.keys() & formula.random:
                found[key] = formula.at(positions, self.medians(positions) | dict(self.design_values))
        return found

    @property
    def _judged_formulas(self) -> dict[str, Formula]:
        return {key: one for key, one in self.formulas.items() if one.random and one.quantity.nominal_fractile}

    def evaluate(self, inputs: Keys, rows: int) -> Evaluation:
        """The model's evaluation, with the values of the formulas that feed it as further outputs."""
        evaluation = self.model.evaluate(inputs, rows)
        for key, formula in self.formulas.items():
            if formula.quantity.random:
                output = Output(variable_name(key), formula.quantity.meaning, formula.quantity.unit)
                evaluation.values[output] = values_of(inputs)[FORMULAS][key]
        return evaluation

    def review(self, inputs: Keys) -> Iterator[Fault | StudyWarning]:
        for key, formula in self.formulas.items():
            value, quantity = values_of(inputs)[FORMULAS][key], formula.quantity
            if formula.sources is not None and np.any(wrong := formula.is_impossible(value)):
                allowed = ("a whole number, " if quantity.whole else "") + quantity.limits.describe(quantity.unit)
                yield Fault(key, f"its formula gives {np.extract(wrong, value)[0]:g}, and must give {allowed}", wrong)
        yield from self.model.review(inputs)

    def typical_inputs(self, cell: int = 0) -> Keys:
        """One cell's inputs, with every random one at its median."""
        if self.parts:
            number, own = self.part_of(cell)
            return self.parts[number].typical_inputs(own)
        positions = self.positions(cell)
        return self.inputs(positions, self.medians(positions))
