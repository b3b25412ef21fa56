"""The inputs that vary: sweeps, random inputs and formulas."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Choice, Quantity
from fireodds.samplers.distributions import distribution
from fireodds.samplers.truncation import Distribution
from fireodds.study.formulas.expression import Expression
from fireodds.study.table_inputs import AS_GIVEN, TableInput
from fireodds.study.trees import map_values

# For each sweep's key, the position along it: one for all rows, or one for each row.
Positions = Mapping[str, Real]


@dataclass(frozen=True)
class Sweep:
    """One value for each position along the dimension of `key`."""

    key: str
    values: tuple[float, ...] | tuple[str, ...]
    declaration: Quantity | Choice

    @property
    def one_at_a_time(self) -> bool:
        """Whether a model must be given one value for all rows."""
        return isinstance(self.declaration, Choice) or (self.declaration.whole and not self.declaration.random)

    def at(self, positions: Positions) -> Any:
        position = positions[self.key]
        return self.values[position] if np.ndim(position) == 0 else np.asarray(self.values)[position]


@dataclass(frozen=True)
class RandomInput:
    """A distribution whose parameters may be swept. An `implied` one follows from a choice and is not written down."""

    key: str
    quantity: Quantity
    family: str
    parameters: Mapping[str, Any]
    implied: bool = False

    @property
    def sweeps(self) -> dict[str, int]:
        return _sweeps_of(self.parameters)

    def parameter(self, name: str, positions: Positions) -> Any:
        value = self.parameters[name]
        return value.at(positions) if isinstance(value, Sweep | Formula) else value

    def as_given(self, positions: Positions) -> Distribution:
        given = {name: self.parameter(name, positions) for name in self.parameters}
        if table := given.get("file"):
            bounds = {name: given[name] for name in ("lower", "upper") if name in given}
            return distribution("discrete", values=table.arrays["value"], **bounds)
        return distribution(self.family, **given)

    @cached_property
    def fractiles_of_rows(self) -> Array | None:
        """For samples that are run as given: the uniform numbers that draw the table's rows, in their order."""
        if self.family != AS_GIVEN:
            return None
        values = self.parameters["file"].arrays["value"]
        return (np.argsort(np.argsort(values, kind="stable")) + 0.5) / len(values)

    def at(self, positions: Positions) -> Distribution:
        """The distribution that is drawn from: the given one, without its impossible values."""
        return self._possible(positions) if self.sweeps else self._unswept

    @cached_property
    def _unswept(self) -> Distribution:
        return self._possible({})

    def _possible(self, positions: Positions) -> Distribution:
        limits = self.quantity.limits
        lower = np.nextafter(limits.lower, np.inf) if limits.above else limits.lower
        return self.as_given(positions).between(lower, limits.upper)

    @property
    def definition(self) -> tuple[object, ...]:
        """All that the draws depend on, as plain data."""

        def plain(value: Any) -> object:
            if isinstance(value, Sweep):
                return value.key, value.values
            if isinstance(value, Formula):
                return np.ravel(value.at(self.every_position()))
            return value.arrays if isinstance(value, TableInput) else value

        return self.key, self.family, self.quantity.limits, map_values(dict(self.parameters), plain)

    def every_position(self) -> dict[str, Array]:
        """All combinations of the sweeps that this input depends on."""
        grids = np.indices(tuple(self.sweeps.values()))
        return {key: grid.ravel() for key, grid in zip(self.sweeps, grids, strict=True)}


@dataclass(eq=False)
class Formula:
    """Once it is bound, `sources` has what each of its names stands for, `sweeps` the sizes of those that it depends
    on, and `random` the keys of the random inputs that it does."""

    key: str
    quantity: Quantity
    expression: Expression
    sources: Mapping[str, object] | None = None
    sweeps: dict[str, int] = field(default_factory=dict)
    random: tuple[str, ...] = ()

    def bind(self, sources: Mapping[str, object] | None) -> None:
        """The formulas among them must have been bound."""
        own = (sources or {}).values()
        random = [one.key for one in own if isinstance(one, RandomInput)]
        random += [key for one in own if isinstance(one, Formula) for key in one.random]
        self.sources, self.sweeps, self.random = sources, _sweeps_of(sources or {}), tuple(dict.fromkeys(random))

    def at(self, positions: Positions, known: dict[str, Real] | None = None) -> Real:
        """`known` has the random inputs' values by key, and gains the formulas', so that none is evaluated twice."""
        known = {} if known is None else known

        def value(source: object) -> Real:
            if isinstance(source, Formula):
                return source.at(positions, known)
            if isinstance(source, Sweep):
                return source.at(positions)
            return known[source.key] if isinstance(source, RandomInput) else source

        if self.key not in known:
            given = {name: value(source) for name, source in (self.sources or {}).items()}
            known[self.key] = np.float64(math.nan) if self.sources is None else self.expression.value(given)
        return known[self.key]

    def nominal(self, positions: Positions, random: Mapping[str, RandomInput]) -> Real:
        """Its quantity's `nominal_fractile`, which is the median or lower, for a formula of `random` inputs.

        Each input in turn is moved to whichever of its two such fractiles lowers the formula, and the falls are added
        in squares. That is exact for one input that the formula follows steadily.
        """
        fractile, laws = self.quantity.nominal_fractile or 0.5, {key: random[key].at(positions) for key in self.random}
        medians = {key: law.ppf(0.5) for key, law in laws.items()}
        middle, squares = self.at(positions, dict(medians)), 0.0
        for key, law in laws.items():
            low, high = (self.at(positions, medians | {key: law.ppf(level)}) for level in (fractile, 1 - fractile))
            squares += np.maximum(middle - np.minimum(low, high), 0) ** 2
        return middle - np.sqrt(squares)

    def is_impossible(self, value: Real) -> Real:
        is_broken = self.quantity.whole & (value != np.round(value))
        return ~(np.isfinite(value) & self.quantity.limits.holds(value)) | is_broken

    def possible(self, value: Real) -> Real:
        """What a model is given where the value is impossible. Such a row is refused, or counts as not computed."""
        if not np.any(wrong := self.is_impossible(value)):
            return value
        limits = self.quantity.limits
        middle = np.clip(
            np.sqrt(max(limits.lower, 1) * limits.upper) if 0 < limits.upper < math.inf else 1,
            limits.lower,
            limits.upper,
        )
        return np.where(wrong, round(middle) if self.quantity.whole else middle, value)[()]


def _sweeps_of(values: Mapping[str, object]) -> dict[str, int]:
    sizes = {value.key: len(value.values) for value in values.values() if isinstance(value, Sweep)}
    return sizes | {
        key: size for value in values.values() if isinstance(value, Formula) for key, size in value.sweeps.items()
    }


def written(value: Any) -> Any:
    """A value as a study file would have it."""
    if isinstance(value, Sweep):
        return {"sweep": list(value.values)}
    if isinstance(value, RandomInput):
        return None if value.implied else {"distribution": value.family, **map_values(dict(value.parameters), written)}
    if isinstance(value, Formula):
        return {"formula": value.expression.text}
    if isinstance(value, TableInput):
        return value.file
    return list(value) if isinstance(value, tuple) else value
