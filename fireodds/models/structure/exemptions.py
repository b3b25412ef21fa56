"""How a model says that its standard, or the physics, breaks one of the laws that every model is held to."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from fireodds.base.arrays import Real
from fireodds.base.model import Evaluation
from fireodds.models.structure.inputs import (
    FireStudyInputs,
)

Law: TypeAlias = Literal[
    "bounds", "fuel", "cover", "load", "strength", "eccentricity", "length", "refine", "noise", "plain", "jump"
]


@dataclass(frozen=True)
class Exemption:
    """`rows` picks those that the `law` does not bind, from the inputs and what the study made of them. The theory page
    repeats each `reason`.

    For the law against a "jump", `rows` gives the branch of the standard that each row is in. That law does not bind a
    change from one branch to another.
    """

    law: Law
    reason: str
    rows: Callable[[FireStudyInputs, Evaluation], Real]


def marked(key: str, about: str = "") -> Callable[[FireStudyInputs, Evaluation], Real]:
    """Picks the rows that carry a mark of this key, whose reason has the words `about` in it."""
    return lambda inputs, found: (
        sum(
            outside
            for warning, outside in found.validity_warnings.items()
            if warning.key == key and about in warning.reason
        )
        > 0
    )
