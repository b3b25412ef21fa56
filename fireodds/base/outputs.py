"""How a model declares its outputs."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, Self


@dataclass(frozen=True)
class Axis:
    """A labelled dimension of an output."""

    name: str
    meaning: str
    unit: str
    values: tuple[float, ...] | tuple[str, ...] | range


@dataclass(frozen=True)
class Output:
    """A variable of a result.

    `worse` says which direction is the bad one, where there is one. An output with `categories` holds their
    positions, and one that is `part_of` another is a term of that sum. A `pooled` output is not stored: the model's
    `pool` makes variables out of all its samples, and the summary shows those that are `listed`. A sample counts as
    not computed if a scalar output that is not `sparse` is NaN. A random input is stored like an output, with its
    `key` in the study. A `design_only` output is kept for the design case alone, and a warning is given if it is over
    `at_most` there.
    """

    name: str
    meaning: str
    unit: str = "1"
    _: KW_ONLY
    dtype: str = "float64"
    axes: tuple[Axis, ...] = ()
    worse: Literal["higher", "lower", ""] = ""
    categories: tuple[str, ...] = ()
    part_of: str = ""
    pooled: bool = False
    listed: bool = False
    sparse: bool = False
    design_only: bool = False
    at_most: float | None = None
    key: str = ""

    def but(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def along(self, *axes: Axis) -> Self:
        return replace(self, axes=axes)

    @property
    def is_margin(self) -> bool:
        """Whether it is the safety margin or one criterion's. A margin may be infinite."""
        return self.worse == "lower" and self.name.startswith(SAFETY_MARGIN.name)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values) for axis in self.axes)


# The limit state. A model that has one returns it, and the engine does the rest.
SAFETY_MARGIN = Output("safety_margin", "distance from failure, which is at or below zero", worse="lower")
# A model may flag the failures that need no fire, since the rarity of fires does not make those rare.
FAILS_WITHOUT_FIRE = Output("fails_without_fire", "the member fails at 20 °C, without any fire", dtype="bool")
