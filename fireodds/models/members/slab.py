"""A reinforced concrete slab, heated from below."""

from collections.abc import Iterator

from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import Caution, Evaluation, Fault, Inputs, Validity
from fireodds.models.fires.fire import Fire
from fireodds.models.heat_transfer import EMISSIVITY
from fireodds.models.kernels.march import Watch
from fireodds.models.members import member
from fireodds.models.members.concrete import CONCRETE, concrete_of
from fireodds.models.members.conduction import UNEXPOSED_CONVECTION, Slab, heat_slab

# EN 1992-1-2:2004, 5.2(4).
USUAL_CRITICAL_TEMPERATURE = 500.0

SECTION = Section(
    "concrete-slab",
    "Concrete slab heated on one face; conduction through its thickness by explicit finite differences",
    (
        Quantity("thickness", "slab thickness, h", "mm", Range(20, 3000)),
        Quantity("axis_distance", "distance from the exposed face to the bar's axis, a", "mm", Range(1, 3000)),
        EMISSIVITY,
        Quantity(
            "unexposed_convection",
            "heat transfer coefficient of the unexposed face, radiation included",
            "W/m²K",
            Range(0, 100),
            default=UNEXPOSED_CONVECTION,
        ),
        CONCRETE,
    ),
)


def _slab(inputs: Inputs, validity: Validity) -> Slab:
    slab = inputs["member"]
    return Slab(
        slab["thickness"], concrete_of(slab["concrete"], validity), slab["emissivity"], slab["unexposed_convection"]
    )


def _evaluate(inputs: Inputs, fire: Fire, rows: int, evaluation: Evaluation) -> None:
    slab = _slab(inputs, Validity(doubts=evaluation.doubts))
    limit = inputs.get("failure", {}).get("critical_temperature", USUAL_CRITICAL_TEMPERATURE)
    watch = Watch([limit], inputs["output"].get("times", ()), awaited=1)
    (bar,) = heat_slab(fire, slab, [inputs["member"]["axis_distance"]], watch, rows, int(inputs["solver"]["refine"]))
    criterion = member.Criterion("temperature", member.temperature_margin(limit, bar.peak), bar.time_to_limit)
    evaluation.values |= member.steel_outputs(inputs, bar) | member.failure_outputs([criterion])


def _review(inputs: Inputs) -> Iterator[Fault | Caution]:
    slab = inputs["member"]
    yield Fault(
        "member.axis_distance",
        "the bar is outside the slab; it must be less than member.thickness",
        slab["axis_distance"] >= slab["thickness"],
    )
    if not inputs.get("failure"):
        yield Caution(
            f"failure: no criterion is given, so the bar's critical temperature is taken as "
            f"{USUAL_CRITICAL_TEMPERATURE:g} °C"
        )


def _methods(inputs: Inputs) -> Iterator[str]:
    yield CONCRETE[inputs["member"]["concrete"]["model"]].meaning


SLAB = member.MemberModel(SECTION, _evaluate, _review, _methods, _slab)
