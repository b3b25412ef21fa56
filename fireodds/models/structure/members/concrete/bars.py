"""The bars of a beam or a column: their keys, and where they lie."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Choice, Quantity, Range, Section
from fireodds.base.model import Fault, Validity, nominal
from fireodds.models.structure.inputs import BarInputs, FireStudyInputs, MemberInputs
from fireodds.models.structure.members.concrete import strands
from fireodds.models.structure.resistance.reinforced_section import Reinforcement

AXIS_DISTANCE = Quantity(
    "axis_distance",
    "distance from every face to the axis of the nearest bars, a",
    "mm",
    Range(5, 1000),
    nominal_fractile=0.5,
    role="cover",
)
BARS = Section(
    "bars",
    "A row of bars, evenly spaced. Those at the bottom and the top run from corner to corner, and those at the sides "
    "lie between them",
    (
        Choice("face", "the face along which the row lies", ("bottom", "top", "sides"), sweepable=False),
        Quantity(
            "count", "number of bars; at the sides, in each of the two", "1", Range(1, 20), random=False, whole=True
        ),
        Quantity("diameter", "diameter of a bar, or nominal diameter of a strand", "mm", Range(3, 60)),
        Quantity(
            "area",
            "area of one bar or strand; by default that of a seven-wire strand if the diameter is such a strand's "
            "nominal size, and otherwise that of a solid bar",
            "mm²",
            Range(5, 3000),
            optional=True,
        ),
        AXIS_DISTANCE.but(
            meaning="this row's distance from its own face, if it differs",
            optional=True,
            nominal_fractile=None,
            role="",
        ),
    ),
    repeated=True,
)


def bars_of(member: MemberInputs) -> tuple[Reinforcement, ...]:
    """Those in one half of the section, each with the area of its mirror image too."""
    return tuple(bar for layer in layers_of(member).values() for bar in bars_in(member, layer))


def layers_of(member: MemberInputs) -> dict[int, list[BarInputs]]:
    """By the number of the first row in each. A face's rows that give no distance of their own share a layer."""
    layers: dict[int, list[BarInputs]] = {}
    shared: dict[str, int] = {}
    for number, row in enumerate(member["bars"], 1):
        layers.setdefault(number if "axis_distance" in row else shared.setdefault(row["face"], number), []).append(row)
    return layers


def bars_in(member: MemberInputs, layer: list[BarInputs]) -> Iterator[Reinforcement]:
    """Evenly spaced, with the first row's outermost or, at the sides, lowest."""
    corner, face = member["axis_distance"], layer[0]["face"]
    own, count = layer[0].get("axis_distance", corner), sum(map(_count, layer))
    if face == "sides":
        for place, row in enumerate((one for one in layer for _ in range(_count(one))), 1):
            yield Reinforcement(
                own, corner + (member["depth"] - 2 * corner) * place / (count + 1), 2 * strands.area_of(member, row)
            )
        return
    y = own if face == "bottom" else member["depth"] - own
    inwards = [strands.area_of(member, row) for row in layer for _ in range(_count(row) // 2 * 2)]
    inwards += [strands.area_of(member, row) for row in layer if _count(row) % 2]
    for place in range(count // 2):
        x = corner + (member["width"] - 2 * corner) * place / (count - 1)
        yield Reinforcement(x, y, inwards[2 * place] + inwards[2 * place + 1])
    if count % 2:
        yield Reinforcement(member["width"] / 2, y, inwards[-1])


def bar_count(member: MemberInputs) -> int:
    return sum(_count(row) * (2 if row["face"] == "sides" else 1) for row in member["bars"])


def review_bars(inputs: FireStudyInputs) -> Iterator[Fault]:
    member = inputs["member"]
    width, depth, corner = member["width"], member["depth"], member["axis_distance"]
    layers = layers_of(member)
    yield from _review_axis_distance(inputs, list(layers.values()))
    for number, row in enumerate(member["bars"], 1):
        too_large = row.get("area", 0) > 1.1 * strands.solid_area(row["diameter"])
        yield Fault(
            f"member.bars.{number}.area", "this is the area of one bar, and is too large for its diameter", too_large
        )
    for number, layer in layers.items():
        row, count = layer[0], sum(map(_count, layer))
        at_sides = row["face"] == "sides"
        for other, (earlier, *_) in layers.items():
            if other < number and earlier["face"] == row["face"]:
                same = row.get("axis_distance", corner) == earlier.get("axis_distance", corner)
                reason = f"these lie on row {other}'s bars; for several diameters in one layer, leave it out of both"
                yield Fault(f"member.bars.{number}.axis_distance", reason, same)
        if "axis_distance" in row:
            outside = 2 * row["axis_distance"] >= width if at_sides else row["axis_distance"] >= depth
            yield Fault(
                f"member.bars.{number}.axis_distance", "these bars are outside their part of the section", outside
            )
        room, gaps = (depth, count + 1) if at_sides else (width, count - 1)
        mean = sum(_count(one) * one["diameter"] for one in layer) / count
        crowded = (2 * corner < room) & (gaps * mean > room - 2 * corner)
        yield Fault(f"member.bars.{number}.count", "so many bars of this diameter do not fit in one layer", crowded)


def _review_axis_distance(inputs: FireStudyInputs, layers: list[list[BarInputs]]) -> Iterator[Fault]:
    """A single bar may lie in the middle of the width, and a single layer in the middle of the depth."""
    member, key = inputs["member"], "member.axis_distance"
    corner = member["axis_distance"]
    faces = {layer[0]["face"] for layer in layers}
    if "sides" in faces or any(sum(map(_count, layer)) > 1 for layer in layers):
        reason = "it must be less than half the width, unless each layer has only one bar"
        yield Fault(key, reason, 2 * corner >= member["width"])
    if faces in ({"bottom"}, {"top"}):
        reason = (
            "it is over three quarters of the depth; give the distance from the face that these bars are nearest to"
        )
        yield Fault(key, reason, nominal(inputs, key) > 0.75 * nominal(inputs, "member.depth"))
        yield Fault(key, "these bars are outside the section", corner >= member["depth"])
    else:
        reason = "it must be less than half the depth, unless all the bars are given for the bottom, or for the top"
        yield Fault(key, reason, 2 * corner >= member["depth"])


def admit_bars(member: MemberInputs, validity: Validity) -> None:
    for row in member["bars"]:
        own = row.get("axis_distance", member["axis_distance"])
        nearest: Real = np.minimum(own, member["axis_distance"])
        if row["face"] != "sides":
            nearest = np.minimum(nearest, member["depth"] - own)
        validity.mark("axis_distance", "less than a bar's radius, which leaves it bare", nearest < row["diameter"] / 2)


def _count(row: BarInputs) -> int:
    """A count that could not be read has been refused already, and any number will do in its place."""
    return int(np.nan_to_num(row["count"], nan=1))
