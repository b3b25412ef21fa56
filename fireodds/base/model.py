"""The contract between the engine and a kind of study."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Choice, Declaration, Quantity, Range
from fireodds.base.outputs import Output
from fireodds.base.working import Step

# A study's sections as nested dicts, typed for each kind in its `inputs.py`. A numeric input is a number or an array
# with one entry a row, a choice is a word, and a key that was left out and has no default is absent.
Inputs = TypeVar("Inputs")
# Any one of those dicts, for code that takes keys by a name that it is given.
Keys: TypeAlias = Mapping[str, object]


def value_of(section: Keys, name: str) -> Real:
    return section[name]


def values_of(section: Keys) -> dict[str, Real]:
    return dict(section)


# Where the inputs keep, by dotted key, the value that stands for each random input that declares a `nominal_fractile`.
NOMINAL = "nominal"
# Where they keep, for the same inputs, their medians and the design values that the study states.
MEDIANS, STATED = "medians", "stated"
# Where they keep the dotted keys of the random inputs.
RANDOM = "random"
# Where they say that they are samples of a study whose design case is computed apart.
WITHOUT_DESIGN_CHECKS = "without design checks"


def nominal(inputs: Keys, key: str) -> Real:
    """A key's value as a drawing would give it: as it is written or, if it is random, its nominal fractile."""
    if key in (fractiles := values_of(inputs).get(NOMINAL, {})):
        return fractiles[key]
    return reduce(value_of, key.split("."), inputs)


def median(inputs: Keys, key: str) -> Real:
    """Of a random input that declares a `nominal_fractile`, or of a formula of random inputs in its place."""
    return values_of(inputs)[MEDIANS][key]


def stated_design_value(inputs: Keys, key: str) -> Real | None:
    """Of the same, if the study states one."""
    return values_of(inputs).get(STATED, {}).get(key)


def as_designed(inputs: Keys, key: str) -> Real:
    """A key's value as it is written or, if it is random, its stated design value or else its nominal fractile."""
    stated = stated_design_value(inputs, key)
    return nominal(inputs, key) if stated is None else stated


def wants_design_checks(inputs: Keys) -> bool:
    """Whether the `design_only` outputs of these rows are kept. If they are not, a model may save itself the work."""
    return not inputs.get(WITHOUT_DESIGN_CHECKS)


def random_keys(inputs: Keys) -> tuple[str, ...]:
    return values_of(inputs).get(RANDOM, ())


OUT_OF_RANGE = Choice(
    "out_of_range",
    "what to do outside the model's validity range: compute as given and mark the sample, "
    "move the input to the nearest valid value and mark the sample, or stop",
    ("mark", "clip", "error"),
    default="mark",
    sweepable=False,
)


@dataclass(frozen=True)
class Fault:
    """Inputs that cannot go together. `rows` says where."""

    key: str
    reason: str
    rows: Real = True


@dataclass(frozen=True)
class StudyWarning:
    """Something that the user should know about a study that can be run.

    If it bears on the verdict, `qualifier` is a clause that says so after "but". With `no_verdict`, none can be given.
    """

    text: str
    qualifier: str = ""
    no_verdict: bool = False


@dataclass(frozen=True)
class Follower:
    """An input whose `value` has to rise by as much as the `lead` does, both in its `unit`.

    The `leader` names that, such as "the member's own weight", and the `remedy` says how to write a study in which the
    input follows it. It may also have to fall with it. A rise of less than the share `slack` of it does not matter.
    """

    key: str
    value: Real
    lead: Real
    unit: str
    leader: str
    remedy: str
    falls_too: bool = False
    slack: float = 0.0


class Rechecked(NamedTuple):
    """An output as a plain solver finds it, and how far the fast one may be from that, both in the output's unit. If
    the member fails where the output passes a value, that is its `limit`."""

    value: float
    tolerance: float
    limit: float = math.nan


# The policy of a warning about a run that ended too soon, and not about a validity range.
CUT_SHORT = "cut-short"


@dataclass(frozen=True)
class ValidityWarning:
    """A way in which a sample can leave a model's validity range, and what the study asks to be done about it."""

    key: str
    reason: str
    policy: str = "mark"


@dataclass
class Evaluation:
    """What a model makes of some rows.

    Which outputs and validity warnings there are may depend on a study's keys and choices, never on its numbers.
    `governing` names the load effects and resistances that the limit state compares. An output that is true or false is
    a warning about other outputs, and its meaning is the warning's text.

    Where there are several ways to fail, `criteria` has a margin for each, and a row fails if any is at or below zero.
    Each must fall steadily as its own failure comes nearer, for the search for rare failures follows them one by one.
    Where a run can be cut short, `final_criteria` are the same margins had it gone on, or the least that they could be.
    """

    values: dict[Output, Real] = field(default_factory=dict)
    validity_warnings: dict[ValidityWarning, Real] = field(default_factory=dict)
    governing: list[str] = field(default_factory=list)
    criteria: dict[str, Real] = field(default_factory=dict)
    final_criteria: dict[str, Real] = field(default_factory=dict)

    def by_name(self) -> dict[str, Real]:
        return {output.name: values for output, values in self.values.items()}


@dataclass(frozen=True)
class Validity:
    """Holds one section of a study against a model's validity range, and records where it is left, with any
    `advice` on what to do about that."""

    section: str = ""
    policy: str = "mark"
    validity_warnings: dict[ValidityWarning, Real] = field(default_factory=dict)
    advice: str = ""

    def of(self, section: str, inputs: Keys) -> Validity:
        """The same record, for another section."""
        return Validity(section, str(inputs.get("out_of_range", "mark")), self.validity_warnings)

    def mark(self, name: str, reason: str, outside: Real) -> None:
        warning = ValidityWarning(f"{self.section}.{name}", reason + self.advice, self.policy)
        self.validity_warnings[warning] = self.validity_warnings.get(warning, False) | outside

    def note(self, name: str, value: Real, valid: Range, unit: str) -> None:
        """Mark a value that follows from others, and so cannot be clipped."""
        self.mark(name, f"outside the validity range, {valid.describe(unit)}", np.logical_not(valid.holds(value)))

    def admit(self, quantity: Quantity, value: Real) -> Real:
        """The value to compute with."""
        valid = quantity.valid or quantity.limits
        if self.policy != "clip":
            self.note(quantity.name, value, valid, quantity.unit)
            return value
        clipped = np.clip(value, valid.lower, valid.upper)
        self.mark(quantity.name, f"clipped to the validity range, {valid.describe(quantity.unit)}", clipped != value)
        return clipped


@dataclass(frozen=True)
class Model(Generic[Inputs]):
    """A kind of study: its keys, and how rows of inputs become rows of outputs.

    evaluate(inputs, rows)
        The physics. A row's outputs depend on that row alone. The engine also calls it with no rows, to learn
        the outputs.
    review(inputs)
        Checks that take more than one key.
    validity_warnings(inputs)
        Those of an evaluation's validity warnings that can be known without the work, so that they can be told
        beforehand.
    methods(inputs)
        A sentence for each method used, with its source.
    design_values(inputs)
        The code's design values by key, given every random input's median, where the inputs imply any.
    model_uncertainty(inputs)
        Whether the models' own uncertainty is in the study, as a clause that follows a verdict.
    worked(inputs, evaluation)
        The steps from one row's inputs to its evaluation, for a checker.
    recheck(inputs)
        For one row, the outputs that come from a fast solver, by name, as a plain solver finds them. It raises
        `ArithmeticError` if that fails.
    followers(inputs)
        The inputs that have to change with others, given every random input's median.
    pool(samples, typical_inputs)
        Variables shaped (cell, ...), from the pooled outputs shaped (cell, sample, ...). `typical_inputs(cell)` gives
        a cell's inputs with the random ones at their medians.
    rows_at_once(inputs)
        About a quarter of a second's work: with less, threads lose time passing the GIL to and fro.

    `output_keys` join the `[output]` section, and `condition` says what a failure probability is conditional on.
    """

    name: str
    sections: tuple[Declaration, ...]
    evaluate: Callable[[Inputs, int], Evaluation]
    review: Callable[[Inputs], Iterable[Fault | StudyWarning]] = lambda inputs: ()
    validity_warnings: Callable[[Inputs], Mapping[ValidityWarning, Real]] = lambda inputs: {}
    methods: Callable[[Inputs], Iterable[str]] = lambda inputs: ()
    design_values: Callable[[Inputs], Mapping[str, Real]] = lambda inputs: {}
    model_uncertainty: Callable[[Inputs], str] = lambda inputs: ""
    pool: Callable[[Mapping[Output, Array], Callable[[int], Inputs]], Mapping[Output, Array]] = lambda samples, _: {}
    worked: Callable[[Inputs, Evaluation], list[Step]] = lambda inputs, evaluation: []
    recheck: Callable[[Inputs], Mapping[str, Rechecked]] = lambda inputs: {}
    followers: Callable[[Inputs], Iterable[Follower]] = lambda inputs: ()
    output_keys: tuple[Declaration, ...] = ()
    condition: str = ""
    default_samples: int = 100_000
    rows_at_once: Callable[[Inputs], int] = lambda inputs: 2**18
