"""What a correction's condition is told of a stored result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.model import ValidityWarning
from fireodds.study import trial_run
from fireodds.study.study import Study


@dataclass(frozen=True)
class Stored:
    """`study` is the recorded one as it is read today. There is none if it `is_refused` now, or if its model is the
    user's own function. `flags` are the ways of leaving a validity range that the result knows of, and `expected_fires`
    is the most fully developed fires that any of its cases expects in the period."""

    study: Study | None
    is_refused: bool
    is_subset_simulation: bool
    flags: tuple[ValidityWarning, ...]
    expected_fires: float

    @cached_property
    def trial_inputs(self) -> list[Any]:
        return trial_run.trial_inputs(self.study) if self.study else []


# It gives something false if the result is not touched. Otherwise it may give a text to go into the sentence.
Condition: TypeAlias = Callable[[Stored], object]


def in_any_sample(kind: str, holds: Callable[[Any], Real]) -> Condition:
    """The condition that something `holds` for some trial sample of a study of this kind."""

    def condition(stored: Stored) -> bool:
        if stored.study is None or stored.study.model.name != kind:
            return False
        with np.errstate(all="ignore"):
            return any(np.any(holds(inputs)) for inputs in stored.trial_inputs)

    return condition
