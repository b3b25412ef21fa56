"""What has to change with a concrete member's size: its load by its weight, and a slab's top bars with its top."""

from collections.abc import Iterator

from fireodds.base.model import Follower, nominal
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.members.concrete.materials import LOAD_KEY, own_weight


def of_weight(before: FireStudyInputs, after: FireStudyInputs) -> Iterator[Follower]:
    """A lighter member is not given a lighter load, since the load may never have held its weight."""
    if not all("strength" in inputs["member"] for inputs in (before, after)):
        return
    gain, load = float(own_weight(after) - own_weight(before)), float(nominal(before, LOAD_KEY))
    if gain > 0 and nominal(after, LOAD_KEY) == load:
        is_slab = "thickness" in before["member"]
        weight = "0.025 * member.thickness" if is_slab else "25e-6 * member.width * member.depth"
        yield Follower(
            LOAD_KEY,
            gain,
            "kN/m²" if is_slab else "kN/m",
            "the member's own weight",
            f'write it, or its mean, as the other permanent loads plus the weight: {{ formula = "... + {weight}" }}',
            matters=gain > 0.02 * load,
        )


def of_top_bars(before: FireStudyInputs, after: FireStudyInputs) -> Iterator[Follower]:
    """In hogging a slab's bars lie under its top, although `axis_distance` is measured from its bottom."""
    if not all(inputs["member"].get("strength", {}).get("bending") == "hogging" for inputs in (before, after)):
        return
    gain = float(nominal(after, "member.thickness") - nominal(before, "member.thickness"))
    if gain and before["member"]["axis_distance"] == after["member"]["axis_distance"]:
        yield Follower(
            "member.axis_distance",
            gain,
            "mm",
            "the top of the slab",
            "write it, or its mean, as the thickness less the bars' distance from the top: "
            '{ formula = "member.thickness - ..." }',
        )
