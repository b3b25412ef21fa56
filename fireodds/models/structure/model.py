"""The fire study: a fire, and a member that it heats. Every member takes every fire."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Flag, Numbers, Quantity, Range, Section, Variants
from fireodds.base.model import Caution, Doubt, Evaluation, Fault, Inputs, Model, Validity
from fireodds.base.outputs import Output
from fireodds.models.structure.compartment import COMPARTMENT, Compartment
from fireodds.models.structure.fires.by_rule import BY_RULE
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.fire_model import heating_time
from fireodds.models.structure.fires.german import GERMAN
from fireodds.models.structure.fires.localised import LOCALISED
from fireodds.models.structure.fires.nominal import NOMINAL
from fireodds.models.structure.fires.parametric import PARAMETRIC
from fireodds.models.structure.fires.travelling import TRAVELLING
from fireodds.models.structure.fires.user_table import MEASURED
from fireodds.models.structure.members.equivalence import annex_f_time
from fireodds.models.structure.members.member_model import (
    failure_outputs,
    minutes,
    steel_outputs,
    temperature,
    time_axis,
)
from fireodds.models.structure.members.slab import SLAB
from fireodds.models.structure.members.steel_section import STEEL
from fireodds.models.structure.risk_credits import review_against_risk

FIRES = {
    model.section.name: model for model in (PARAMETRIC, *NOMINAL, GERMAN, TRAVELLING, BY_RULE, LOCALISED, MEASURED)
}
MEMBERS = {model.section.name: model for model in (SLAB, *STEEL)}

PEAK_GAS = temperature("peak_gas_temperature", "highest gas temperature")
TIME_OF_PEAK_GAS = minutes(
    "time_of_peak_gas_temperature", "time at which the gas first reaches its highest temperature"
)
GAS_HISTORY = temperature("gas_temperature", "gas temperature")
EQUIVALENT_TIME = minutes(
    "equivalent_time", "time of standard fire that has the same effect on the member", worse="higher"
)
EQUIVALENT_TIME_UNREACHED = Output(
    "equivalent_time_is_lower_bound",
    "equivalent_time is only a lower bound: fire.duration or the table's end cuts short the fire's effect, or else 48 "
    "hours of standard fire or 600 mm of protection are not enough",
    dtype="bool",
)
ANNEX_F_TIME = minutes("annex_f_equivalent_time", "equivalent time by the formula of Annex F", worse="higher")

# Hot-rolled bars and sections both keep 23 % of their strength here: EN 1992-1-2, table 3.2a; EN 1993-1-2, table 3.1.
_DOUBTFUL_CRITICAL_TEMPERATURE = 700

_NO_STAND_IN = "a slab, which is heated on one face, is no safe stand-in for a column, a beam or a wall heated on both"

# In K.
_MUCH_HOTTER = 50
_MILDER_FIRE = Doubt(
    "fire.model",
    f"the fire that the rule did not pick fails the member or heats it over {_MUCH_HOTTER} K more (run "
    '"parametric" and "travelling" on their own, and judge which is credible)',
)

_FAILURE = Section(
    "failure",
    "When the member fails: as soon as any of its criteria is reached",
    (
        Quantity(
            "critical_temperature",
            "steel temperature at which the member fails",
            "°C",
            Range(50, 1200),
            optional=True,
            worse="lower",
        ),
        Quantity(
            "utilisation",
            "a steel member's utilisation in fire, μ0, which gives its critical temperature",
            "1",
            Range(0, 5),
            optional=True,
            role="load",
        ),
        Flag(
            "buckling_prevented",
            "confirms that the steel member cannot buckle, as equation 4.22 assumes of a utilisation",
            optional=True,
        ),
        Quantity(
            "unexposed_rise",
            "rise of a slab's unexposed face at which insulation fails; the Eurocodes take 140",
            "K",
            Range(1, 1000),
            optional=True,
            worse="lower",
        ),
    ),
    optional=True,
)
_OUTPUT = (
    Numbers(
        "times",
        "times at which to store temperatures; without it no histories are stored",
        "min",
        Range(0, 10080),
        optional=True,
    ),
    Numbers("depths", "depths in a slab at which to store temperatures", "mm", Range(0, 3000), optional=True),
    Flag("time_equivalence", "find each sample's equivalent time of standard fire", default=False),
)
_SOLVER = Section(
    "solver",
    "The mesh and the time step are chosen for you",
    (
        Quantity(
            "refine",
            "split each cell into this many and shorten the step to match",
            "1",
            Range(1, 8),
            default=1.0,
            random=False,
            whole=True,
        ),
    ),
)


def _fire(inputs: Inputs, validity: Validity) -> Fire:
    return FIRES[inputs["fire"]["model"]].fire(inputs, validity)


def _room_for_annex_f(inputs: Inputs) -> Compartment | None:
    room = Compartment(inputs.get("compartment", {}))
    complete = {"fire_load", "opening_area", "thermal_inertia"} <= room.offers().keys()
    return room if complete and inputs["output"]["time_equivalence"] else None


def _annex_f(inputs: Inputs, room: Compartment) -> Real:
    correction = 13.7 * room.opening_factor if inputs.get("member", {}).get("model") == "bare-steel" else 1
    inertia = room.thermal_inertia(heating_time({}, room))
    return annex_f_time(room.fire_load, room["height"], room.opening_area / room.floor_area, inertia, correction)


def _evaluate(inputs: Inputs, rows: int) -> Evaluation:
    evaluation = Evaluation()
    fire = _fire(inputs, Validity(doubts=evaluation.doubts))
    counted = fire.counted()
    evaluation.values |= {PEAK_GAS: counted.peak_temperature, TIME_OF_PEAK_GAS: counted.time_of_peak}
    if axis := time_axis(inputs):
        evaluation.values[GAS_HISTORY.along(axis)] = counted.temperature(axis.values)
    if "member" in inputs:
        _add_member(inputs, fire, rows, evaluation)
    if room := _room_for_annex_f(inputs):
        evaluation.values[ANNEX_F_TIME] = _annex_f(inputs, room)
    evaluation.values |= fire.details
    return evaluation


def _add_member(inputs: Inputs, fire: Fire, rows: int, evaluation: Evaluation) -> None:
    member = MEMBERS[inputs["member"]["model"]]
    assessment = member.assess(inputs, fire, rows, Validity(doubts=evaluation.doubts))
    evaluation.values |= steel_outputs(inputs, assessment.steel) | assessment.outputs | failure_outputs(assessment)
    evaluation.governing += assessment.governing
    for criterion in assessment.criteria:
        evaluation.criteria |= criterion.margins(criterion.heating.peak)
    if doubt := FIRES[inputs["fire"]["model"]].cut_short(inputs["fire"]):
        evaluation.doubts[doubt] = assessment.is_cut_short
        for criterion in assessment.criteria:
            evaluation.final_criteria |= criterion.margins(criterion.heating.final_peak)
    if fire.alternative:
        other = member.assess({**inputs, "output": {}}, fire.alternative, rows, Validity())
        evaluation.doubts[_MILDER_FIRE] = (other.steel.peak > assessment.steel.peak + _MUCH_HOTTER) | (
            (other.margin <= 0) & (assessment.margin > 0)
        )
    if inputs["output"]["time_equivalence"]:
        equivalent = member.equivalent_time(inputs, fire, assessment)
        too_short = equivalent.is_lower_bound | (equivalent.is_cut_short & bool(doubt))
        evaluation.values |= {EQUIVALENT_TIME: equivalent.minutes, EQUIVALENT_TIME_UNREACHED: too_short}


def _doubts(inputs: Inputs) -> dict[Doubt, Real]:
    validity = Validity()
    _fire(inputs, validity)
    if "member" in inputs:
        MEMBERS[inputs["member"]["model"]].admit(inputs, validity)
    return validity.doubts


def _review(inputs: Inputs) -> Iterator[Fault | Caution]:
    fire = inputs["fire"]
    yield from FIRES[fire["model"]].review(inputs)
    if "compartment" in inputs:
        yield from _review_compartment(inputs)
    if "risk" in inputs:
        yield from _review_risk(inputs)
    if "member" in inputs:
        yield from MEMBERS[inputs["member"]["model"]].review(inputs)
    elif "failure" in inputs:
        yield Fault("failure", "there is no [member] to fail; add one, or remove [failure]")
    elif "depths" in inputs["output"] or (inputs["output"]["time_equivalence"] and not _room_for_annex_f(inputs)):
        yield Fault("output", "depths and time_equivalence need a [member]")
    if np.mean(inputs.get("failure", {}).get("critical_temperature", 0) > _DOUBTFUL_CRITICAL_TEMPERATURE) > 0.5:
        yield Caution(
            f"failure.critical_temperature: above {_DOUBTFUL_CRITICAL_TEMPERATURE} °C, steel has less than a quarter "
            "of its strength; check that the value is in °C, not in K or °F"
        )
    if max(inputs["output"].get("times", [0])) > np.min(fire.get("duration", np.inf), initial=np.inf):
        yield Caution("output.times: some are after fire.duration, and the histories are NaN there")


def _review_risk(inputs: Inputs) -> Iterator[Caution]:
    fire, risk = inputs["fire"], inputs["risk"]
    if FIRES[fire["model"]].is_nominal(fire):
        yield Caution(
            "risk: a chosen time under a nominal fire is not a fully developed fire with a frequency, so there is no "
            "verdict; use a natural fire, such as the parametric one",
            "a chosen time under a nominal fire is not a real fire with a frequency",
            no_verdict=True,
        )
    if fire["model"] == LOCALISED.section.name and "fire_frequency" not in risk and "barriers" not in risk:
        yield Caution(
            "risk: only the ignitions that reach flashover are counted, and a localised fire needs none; give its own "
            "fire_frequency, or [risk.barriers]",
            "localised fires are counted as if they were as rare as flashover",
        )
    if "compartment" in inputs:
        yield from review_against_risk(Compartment(inputs["compartment"]), risk)


def _review_compartment(inputs: Inputs) -> Iterator[Fault | Caution]:
    yield from Compartment(inputs["compartment"]).review()
    if room := _room_for_annex_f(inputs):
        if not np.all(Range(0.025, 0.25).holds(room.opening_area / room.floor_area)):
            yield Caution(
                "compartment.windows: where they are not 2.5 to 25 % of the floor, the formula of Annex F "
                "takes the nearer limit"
            )
    elif not FIRES[inputs["fire"]["model"]].shared:
        yield Caution("compartment: this fire does not depend on it")


def _design_values(inputs: Inputs) -> dict[str, Real]:
    return Compartment(inputs.get("compartment", {})).design_values()


def _methods(inputs: Inputs) -> Iterator[str]:
    yield FIRES[inputs["fire"]["model"]].section.meaning
    if "occupancy" in inputs.get("compartment", {}):
        yield "Fire load by occupancy, and its design value, EN 1991-1-2:2002, Annex E"
    if "glazing" in inputs.get("compartment", {}):
        yield "Glazing that stays in place, JCSS Probabilistic Model Code, part 2.20"
    if _room_for_annex_f(inputs):
        yield "Equivalent time by formula, EN 1991-1-2:2002, Annex F"
    if "member" in inputs:
        member = MEMBERS[inputs["member"]["model"]]
        yield "Heat transfer by convection and radiation, EN 1991-1-2:2002, 3.1"
        yield member.section.meaning
        yield from member.methods(inputs)


def _corrections(inputs: Inputs) -> Iterator[str]:
    model = FIRES[inputs["fire"]["model"]]
    if "member" in inputs or model.shared:
        yield from model.corrections(model.completed(inputs))
    if "member" in inputs:
        if "duration" in inputs["fire"] and not model.is_nominal(inputs["fire"]):
            yield "did not always mark a member that fire.duration cut off before its peak"
        yield from MEMBERS[inputs["member"]["model"]].corrections(inputs, _fire(inputs, Validity()))


MODEL = Model(
    "fire",
    (
        COMPARTMENT,
        Variants("fire", "fire model", tuple(model.section for model in FIRES.values())),
        Variants(
            "member",
            "kind of member",
            tuple(model.section for model in MEMBERS.values()),
            optional=True,
            advice=_NO_STAND_IN,
        ),
        _FAILURE,
        _SOLVER,
    ),
    _evaluate,
    review=_review,
    doubts=_doubts,
    methods=_methods,
    corrections=_corrections,
    design_values=_design_values,
    output_keys=_OUTPUT,
    condition="given a fully developed fire",
)
