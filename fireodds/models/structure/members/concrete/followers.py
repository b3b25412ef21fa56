"""What has to change with a concrete member's size: its load by its weight, and a slab's top bars with its top."""

from collections.abc import Iterator

from fireodds.base.model import Follower, nominal
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.members.concrete.materials import LOAD_KEY, own_weight

# A gain in weight of less than this share of the load is not warned of.
_SLACK = 0.02


def of_a_beam(inputs: FireStudyInputs) -> Iterator[Follower]:
    if "strength" in inputs["member"]:
        yield _load(inputs, "kN/m", "25e-6 * member.width * member.depth")


def of_a_slab(inputs: FireStudyInputs) -> Iterator[Follower]:
    """In hogging its bars lie under its top, although `axis_distance` is measured from its bottom."""
    member = inputs["member"]
    if "strength" in member:
        yield _load(inputs, "kN/m²", "0.025 * member.thickness")
    if member.get("strength", {}).get("bending") == "hogging":
        yield Follower(
            "member.axis_distance",
            member["axis_distance"],
            nominal(inputs, "member.thickness"),
            "mm",
            "the top of the slab",
            "write it, or its mean, as the thickness less the bars' distance from the top: "
            '{ formula = "member.thickness - ..." }',
            falls_too=True,
        )


def _load(inputs: FireStudyInputs, unit: str, weight: str) -> Follower:
    """A lighter member is not given a lighter load, since the load may never have held its weight."""
    remedy = f'write it, or its mean, as the other permanent loads plus the weight: {{ formula = "... + {weight}" }}'
    load = nominal(inputs, LOAD_KEY)
    return Follower(LOAD_KEY, load, own_weight(inputs), unit, "the member's own weight", remedy, slack=_SLACK)
