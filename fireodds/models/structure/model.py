"""The fire study: a fire, and a member that it heats. Every member takes every fire."""

from collections.abc import Iterator

from fireodds.base.arrays import Real
from fireodds.base.model import Evaluation, Follower, Model, Rechecked, Validity, ValidityWarning, random_keys
from fireodds.base.outputs import Output
from fireodds.base.working import Step, Working
from fireodds.models.structure.compartment import Compartment
from fireodds.models.structure.fires.every_fire import FIRES
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.inputs import (
    FireStudyInputs,
)
from fireodds.models.structure.keys import MEMBERS, OUTPUT_KEYS, SECTIONS
from fireodds.models.structure.members.annex_f import annex_f_of, room_for_annex_f
from fireodds.models.structure.members.criteria import misses_peak
from fireodds.models.structure.members.member_model import (
    EQUIVALENT_TIME,
    failure_outputs,
    minutes,
    steel_outputs,
    temperature,
    time_axis,
)
from fireodds.models.structure.review import review
from fireodds.models.structure.working.fires import add_fire
from fireodds.models.structure.working.members import add_member
from fireodds.models.structure.working.room import add_room

PEAK_GAS = temperature("peak_gas_temperature", "highest gas temperature")
TIME_OF_PEAK_GAS = minutes(
    "time_of_peak_gas_temperature", "time at which the gas first reaches its highest temperature"
)
GAS_HISTORY = temperature("gas_temperature", "gas temperature")
EQUIVALENT_TIME_UNREACHED = Output(
    "equivalent_time_is_lower_bound",
    "equivalent_time is only a lower bound: fire.duration or the table's end cuts short the fire's effect, or else 48 "
    "hours of standard fire or 600 mm of protection are not enough",
    dtype="bool",
)
ANNEX_F_TIME = minutes("annex_f_equivalent_time", "equivalent time by the formula of Annex F", worse="higher")


# In K.
_MUCH_HOTTER = 50
_MILDER_FIRE = ValidityWarning(
    "fire.model",
    f"the fire that the rule did not pick fails the member or heats it over {_MUCH_HOTTER} K more (run "
    '"parametric" and "travelling" on their own, and judge which is credible)',
)


def fire_of(inputs: FireStudyInputs, validity: Validity) -> Fire:
    return FIRES[inputs["fire"]["model"]].fire(inputs, validity)


def _evaluate(inputs: FireStudyInputs, rows: int) -> Evaluation:
    evaluation = Evaluation()
    fire = fire_of(inputs, Validity(validity_warnings=evaluation.validity_warnings))
    counted = fire.counted()
    evaluation.values |= {PEAK_GAS: counted.peak_temperature, TIME_OF_PEAK_GAS: counted.time_of_peak}
    if axis := time_axis(inputs):
        evaluation.values[GAS_HISTORY.along(axis)] = counted.temperature(axis.values)
    if "member" in inputs:
        _add_member(inputs, fire, rows, evaluation)
    if room := room_for_annex_f(inputs):
        evaluation.values[ANNEX_F_TIME] = annex_f_of(inputs, room)
    evaluation.values |= fire.details
    return evaluation


def _add_member(inputs: FireStudyInputs, fire: Fire, rows: int, evaluation: Evaluation) -> None:
    member = MEMBERS[inputs["member"]["model"]]
    assessment = member.assess(inputs, fire, rows, Validity(validity_warnings=evaluation.validity_warnings))
    evaluation.values |= steel_outputs(inputs, assessment.steel) | assessment.outputs | failure_outputs(assessment)
    evaluation.governing += assessment.governing
    for criterion in assessment.criteria:
        evaluation.criteria |= criterion.margins(final=False)
    if warning := FIRES[inputs["fire"]["model"]].cut_short(inputs["fire"]):
        evaluation.validity_warnings[warning] = assessment.is_cut_short
        for criterion in assessment.criteria:
            evaluation.final_criteria |= criterion.margins(final=True)
    if fire.alternative:
        other = member.assess({**inputs, "output": {}}, fire.alternative, rows, Validity())
        evaluation.validity_warnings[_MILDER_FIRE] = (other.steel.peak > assessment.steel.peak + _MUCH_HOTTER) | (
            (other.margin <= 0) & (assessment.margin > 0)
        )
    if inputs["output"]["time_equivalence"]:
        equivalent = member.equivalent_time(inputs, fire, assessment)
        too_short = equivalent.is_lower_bound | (
            (equivalent.is_cut_short | misses_peak(assessment.steel)) & bool(warning)
        )
        evaluation.values |= {EQUIVALENT_TIME: equivalent.minutes, EQUIVALENT_TIME_UNREACHED: too_short}
        evaluation.values |= equivalent.outputs


def _worked(inputs: FireStudyInputs, evaluation: Evaluation) -> list[Step]:
    work, model, fire = Working(), FIRES[inputs["fire"]["model"]], fire_of(inputs, Validity())
    if "compartment" in inputs:
        add_room(work, Compartment(inputs["compartment"]), model.completed(inputs))
    add_fire(work, model, model.completed(inputs), fire)
    if "member" in inputs:
        add_member(work, inputs, fire, evaluation.by_name())
    return work.steps


def _validity_warnings(inputs: FireStudyInputs) -> dict[ValidityWarning, Real]:
    validity = Validity()
    fire_of(inputs, validity)
    if "member" in inputs:
        MEMBERS[inputs["member"]["model"]].admit(inputs, validity)
    return validity.validity_warnings


def _design_values(inputs: FireStudyInputs) -> dict[str, Real]:
    factor = {"fire.model_factor": 1.0} if "fire.model_factor" in random_keys(inputs) else {}
    return Compartment(inputs.get("compartment", {})).design_values() | factor


def _model_uncertainty(inputs: FireStudyInputs) -> str:
    parts = {"the fire": "fire.model_factor", "the resistance": "member.strength.resistance_model_factor"}
    included = [part for part, key in parts.items() if key in random_keys(inputs)]
    if len(included) == 1:
        return f"model uncertainty is included for {included[0]}, and not for {({*parts} - {*included}).pop()}"
    return "model uncertainty is " + ("included for the fire and the resistance" if included else "not included")


def _methods(inputs: FireStudyInputs) -> Iterator[str]:
    yield FIRES[inputs["fire"]["model"]].section.meaning
    if "model_uncertainty" in inputs["fire"]:
        yield "A random model factor on the gas's rise, with this model's scatter against 35 measured fires"
    if "occupancy" in inputs.get("compartment", {}):
        yield "Fire load by occupancy, and its design value, EN 1991-1-2:2002, Annex E"
    if "glazing" in inputs.get("compartment", {}):
        yield "Glazing that stays in place, JCSS Probabilistic Model Code, part 2.20"
    if room_for_annex_f(inputs):
        yield "Equivalent time by formula, EN 1991-1-2:2002, Annex F"
    if "member" in inputs:
        member = MEMBERS[inputs["member"]["model"]]
        yield "Heat transfer by convection and radiation, EN 1991-1-2:2002, 3.1"
        yield member.section.meaning
        yield from member.methods(inputs)


def _recheck(inputs: FireStudyInputs) -> dict[str, Rechecked]:
    exposure, peak = FIRES[inputs["fire"]["model"]].exposure(inputs)
    found = {} if peak is None else {PEAK_GAS.name: peak}
    if "member" in inputs:
        found |= MEMBERS[inputs["member"]["model"]].recheck(inputs, exposure)
    return found


def _followers(inputs: FireStudyInputs) -> Iterator[Follower]:
    if "member" in inputs:
        yield from MEMBERS[inputs["member"]["model"]].followers(inputs)


def _rows_at_once(inputs: FireStudyInputs) -> int:
    most = FIRES[inputs["fire"]["model"]].rows_at_once
    return min(MEMBERS[inputs["member"]["model"]].rows_at_once(inputs), most) if "member" in inputs else most


MODEL = Model(
    "fire",
    SECTIONS,
    _evaluate,
    review=review,
    validity_warnings=_validity_warnings,
    methods=_methods,
    design_values=_design_values,
    model_uncertainty=_model_uncertainty,
    worked=_worked,
    recheck=_recheck,
    followers=_followers,
    output_keys=OUTPUT_KEYS,
    condition="given a fully developed fire",
    rows_at_once=_rows_at_once,
)
