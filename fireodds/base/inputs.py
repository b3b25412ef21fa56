"""How a model declares its inputs.

Validation, error messages, NetCDF attributes, the JSON Schema and the reference page are all made from these
declarations.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, Self


@dataclass(frozen=True)
class Range:
    """An interval that includes its ends, except that `above` leaves the lower one out."""

    lower: float = -math.inf
    upper: float = math.inf
    above: bool = False

    def holds(self, value: Any) -> Any:
        return ((value > self.lower) if self.above else (value >= self.lower)) & (value <= self.upper)

    def describe(self, unit: str = "") -> str:
        lower = f"{'above' if self.above else 'at least'} {self.lower:g}"
        if math.isinf(self.upper):
            return "any number" if math.isinf(self.lower) else with_unit(lower, unit)
        if math.isinf(self.lower):
            return with_unit(f"at most {self.upper:g}", unit)
        span = f"{lower} and at most {self.upper:g}" if self.above else f"{self.lower:g} to {self.upper:g}"
        return with_unit(span, unit)


ANY = Range()
POSITIVE = Range(0, above=True)
NOT_NEGATIVE = Range(0)
FRACTION = Range(0, 1)
# The limits of a published model's ε, and its distribution as a study would write it.
DEVIATES, STANDARD_NORMAL = Range(-9, 9), {"distribution": "normal", "mean": 0, "sd": 1}


def with_unit(text: str, unit: str) -> str:
    return text if unit in ("", "1") else f"{text} {unit}"


@dataclass(frozen=True)
class Implied:
    """A value that follows from the choice `by` in the same section, written as a study file would write it.
    An option that is not among the `values` implies nothing, and such a choice cannot be swept. `source` says where the
    values are published."""

    by: str
    values: Mapping[str, object] = field(hash=False)
    source: str = ""


@dataclass(frozen=True)
class Declaration:
    """A key of a study. It must be given unless it has a `default` or is `optional`. Where a key that it is
    `replaced_by` is given, it is optional and has no default."""

    name: str
    meaning: str
    _: KW_ONLY
    default: Any = None
    optional: bool = False
    replaced_by: tuple[str, ...] = ()

    def but(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def request(self) -> str:
        """What to tell someone who left this key out."""
        unit, options = with_unit("", getattr(self, "unit", "")), getattr(self, "options", ())
        how = f", in{unit}" if unit else f" ({', '.join(options)})" if type(self) is Choice else ""
        return f"missing; give the {self.meaning.removeprefix('the ')}{how}" + "".join(
            f", or {other}" for other in self.replaced_by
        )


@dataclass(frozen=True)
class Quantity(Declaration):
    """A number, a sweep or, if `random`, a distribution.

    Values outside `limits` are impossible or in the wrong unit, and are refused. Values outside `valid` are
    computed and marked. A `whole` number that is not random reaches the model one value at a time, like a choice.
    An input that is itself a resistance says which direction is `worse`. One whose distribution is judged as a whole,
    as a concrete's class is, names the `nominal_fractile` that stands for it. A `role` says which of the laws that
    every model must obey apply to it.
    """

    unit: str = "1"
    limits: Range = ANY
    _: KW_ONLY
    valid: Range | None = None
    random: bool = True
    whole: bool = False
    worse: Literal["higher", "lower", ""] = ""
    implied: Implied | None = None
    nominal_fractile: float | None = None
    role: Literal["fuel", "cover", "load", "strength", "eccentricity", "length", ""] = ""


@dataclass(frozen=True)
class Numbers(Declaration):
    """A list of plain numbers; if `increasing`, it is sorted and repeats are dropped."""

    unit: str = "1"
    limits: Range = ANY
    _: KW_ONLY
    increasing: bool = True


@dataclass(frozen=True)
class Choice(Declaration):
    """One word out of `options`, a sweep over them or, if `many`, a list of them."""

    options: tuple[str, ...] = ()
    _: KW_ONLY
    many: bool = False
    sweepable: bool = True


@dataclass(frozen=True)
class Catalogue(Choice):
    """A choice among too many products to list. `find` gives the option that some spelling stands for, and `family`
    the options of a family, or of that of an option, with the smallest first. Both raise `InputError` otherwise."""

    _: KW_ONLY
    find: Callable[[str], str]
    family: Callable[[str], tuple[str, ...]]


@dataclass(frozen=True)
class Text(Declaration):
    """The user's own words or, if `many`, a list of them."""

    _: KW_ONLY
    many: bool = False


@dataclass(frozen=True)
class Flag(Declaration):
    """True or false."""


@dataclass(frozen=True)
class Section(Declaration):
    """A table of keys or, if `repeated`, a list of such tables."""

    keys: tuple[Declaration, ...] = ()
    _: KW_ONLY
    repeated: bool = False

    def __getitem__(self, name: str) -> Any:
        return {key.name: key for key in self.keys}[name]


@dataclass(frozen=True)
class Variants(Declaration):
    """A table whose key `selector` says which of the `options` it is. `advice` is for someone who names another."""

    options: tuple[Section, ...] = ()
    _: KW_ONLY
    selector: str = "model"
    advice: str = ""
    repeated: bool = False

    @property
    def choice(self) -> Choice:
        names = tuple(option.name for option in self.options)
        return Choice(self.selector, self.meaning, names, default=self.default)

    def __getitem__(self, name: str) -> Section:
        return {option.name: option for option in self.options}[name]
