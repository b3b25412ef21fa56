"""What all concrete members share: the keys of their materials' strength, and what is marked about those."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Choice, Quantity, Range
from fireodds.base.model import (
    Evaluation,
    Fault,
    StudyWarning,
    Validity,
    as_designed,
    median,
    nominal,
    random_keys,
    stated_design_value,
)
from fireodds.models.structure.exemptions import Exemption, marked
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.materials.concrete_strength import high_strength_class
from fireodds.models.structure.materials.reinforcement import STEELS

# EN 1992-1-2:2004, 5.2(4).
USUAL_CRITICAL_TEMPERATURE = STEELS["hot-rolled"].critical_temperature
# In MPa. No reinforcing bar is stronger, and no prestressing steel weaker.
_STRONGEST_BAR = 800.0
# In MPa. Hardly any sample of C50/60, the last class of ordinary concrete, reaches it.
_STRONGEST_SAMPLE = 80.0
# In MPa. It is a little more than f_cm − f_ck, so a strength that is so far over f_ck points to another class.
_ANOTHER_CLASS = 10.0
# γ_c and γ_s at 20 °C, as EN 1992-1-1:2004, table 2.1N, recommends them.
CONCRETE_FACTOR, STEEL_FACTOR = 1.5, 1.15
_GRAVITY = 9.81

LOAD_KEY, STRENGTH_KEY = "member.strength.permanent_load", "member.strength.concrete_strength"

BENDING = Choice(
    "bending", "sagging stretches the bottom, and hogging the top", ("sagging", "hogging"), default="sagging"
)
STRENGTHS = (
    Choice("steel", "kind of bar or tendon, for tables 3.2a and 3.3", tuple(STEELS), default="hot-rolled"),
    Quantity(
        "steel_strength",
        "yield strength of the bars at 20 °C, f_y; of prestressing steel, the tensile strength f_pk",
        "MPa",
        Range(100, 2200),
        role="strength",
    ),
    Quantity(
        "concrete_strength", "cylinder strength, f_c", "MPa", Range(1, 200), nominal_fractile=0.05, role="strength"
    ),
    Quantity(
        "high_strength_class",
        "class of table 6.1N, or 0 for ordinary concrete; by default it follows from concrete_strength or, if that is "
        "random, from its design value or else its 5 % fractile",
        "1",
        Range(0, 3),
        optional=True,
        random=False,
        whole=True,
    ),
)


def strength_class(inputs: FireStudyInputs) -> Real:
    given = inputs["member"]["strength"].get("high_strength_class")
    return high_strength_class(as_designed(inputs, STRENGTH_KEY)) if given is None else int(given)


def admit_materials(inputs: FireStudyInputs, validity: Validity) -> None:
    strength = inputs["member"]["strength"]
    validity.mark(
        "steel_strength",
        f"over {_STRONGEST_BAR:g} MPa, like prestressing steel, which loses its strength much sooner than the "
        'reinforcing bars of table 3.2a; write steel = "prestressing-strand" or "prestressing-bar"',
        (strength["steel_strength"] > _STRONGEST_BAR) & (not STEELS[strength["steel"]].is_prestressing),
    )
    validity.mark(
        "concrete_strength",
        "that of high-strength concrete, above C50/60, in which spalling is likely (EN 1992-1-2, 6.2); spalling is not "
        "modelled",
        (strength_class(inputs) > 0) | (strength["concrete_strength"] > _STRONGEST_SAMPLE),
    )


def own_weight(inputs: FireStudyInputs) -> Real:
    """As drawn: of a slab with any layer under it in kN/m², or of a beam in kN/m."""
    member, density = inputs["member"], nominal(inputs, "member.concrete.density")
    if "thickness" not in member:
        mass = density * nominal(inputs, "member.width") * nominal(inputs, "member.depth") / 1e6
    else:
        mass = density * nominal(inputs, "member.thickness") / 1000
    if "protection" in member:
        mass = (
            mass + nominal(inputs, "member.protection.density") * nominal(inputs, "member.protection.thickness") / 1000
        )
    return _GRAVITY * mass / 1000


def admit_own_weight(inputs: FireStudyInputs, validity: Validity, reason: str) -> None:
    # Loads are rounded, and so are the densities that they come from.
    validity.mark("permanent_load", reason, nominal(inputs, LOAD_KEY) < 0.95 * own_weight(inputs))


def temperature_limit(inputs: FireStudyInputs) -> Real | None:
    """The bars' critical temperature, if that is a criterion."""
    failure = inputs.get("failure", {})
    is_only_criterion = not (failure or "strength" in inputs["member"])
    return failure.get("critical_temperature", USUAL_CRITICAL_TEMPERATURE if is_only_criterion else None)


def review(inputs: FireStudyInputs, member: str) -> Iterator[Fault | StudyWarning]:
    yield from _review_failure(inputs, member)
    if "strength" in inputs["member"] and "high_strength_class" not in inputs["member"]["strength"]:
        yield from _review_class(inputs)


def _review_class(inputs: FireStudyInputs) -> Iterator[StudyWarning]:
    fractile, characteristic = nominal(inputs, STRENGTH_KEY), as_designed(inputs, STRENGTH_KEY)
    if np.any((high_strength_class(fractile) > strength_class(inputs)) & (fractile > characteristic + _ANOTHER_CLASS)):
        yield StudyWarning(
            f"{STRENGTH_KEY}: its design value sets the concrete's class, but its distribution is that of a higher "
            "class, which loses more of its strength in fire; raise the design value, or give high_strength_class",
            "the concrete may be of a higher class than its design value says",
        )
    is_unstated = STRENGTH_KEY in random_keys(inputs) and stated_design_value(inputs, STRENGTH_KEY) is None
    if is_unstated and np.any(
        high_strength_class(median(inputs, STRENGTH_KEY) - _ANOTHER_CLASS) > strength_class(inputs)
    ):
        yield StudyWarning(
            f"{STRENGTH_KEY}: its 5 % fractile sets the concrete's class, but its median is that of a higher class, "
            "which loses more of its strength in fire; give its f_ck under [design_values], or high_strength_class",
            "the concrete may be of a higher class than its 5 % fractile says",
        )


def _review_failure(inputs: FireStudyInputs, member: str) -> Iterator[Fault | StudyWarning]:
    failure = inputs.get("failure", {})
    for name in sorted({"utilisation", "buckling_prevented"} & failure.keys()):
        yield Fault(f"failure.{name}", f"this is for steel members; for a {member}, describe [member.strength]")
    if not failure and "strength" not in inputs["member"]:
        yield StudyWarning(
            f"failure: no criterion is given, so the bar's critical temperature is taken as "
            f"{USUAL_CRITICAL_TEMPERATURE:g} °C"
        )


def _class_if_any(inputs: FireStudyInputs, found: Evaluation) -> Real:
    return strength_class(inputs) if "strength" in inputs["member"] else 0


def _is_high_strength(inputs: FireStudyInputs, found: Evaluation) -> Real:
    return np.greater(_class_if_any(inputs, found), 0)


EXEMPTIONS = (
    *(
        Exemption("refine", "The mesh is made for the moisture and density of normal-weight concrete", marked(key))
        for key in ("member.concrete.moisture", "member.concrete.density")
    ),
    Exemption("strength", "A higher class of concrete loses more of its strength in fire", _is_high_strength),
    Exemption("jump", "Concrete changes its class", _class_if_any),
)
