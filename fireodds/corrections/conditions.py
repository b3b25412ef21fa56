"""Which studies each corrected fault touches."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.model import Validity, nominal, values_of
from fireodds.corrections.stored import Condition, Stored, in_any_sample
from fireodds.models.brigade import model as brigade
from fireodds.models.brigade.inputs import BrigadeStudyInputs
from fireodds.models.brigade.stages import stage_times
from fireodds.models.site.inputs import SiteStudyInputs
from fireodds.models.site.releases.choice import chooses_for_itself
from fireodds.models.site.sources import Outcome, all_outcomes
from fireodds.models.structure.fires import travelling
from fireodds.models.structure.fires.every_fire import FIRES
from fireodds.models.structure.inputs import FireInputs, FireStudyInputs
from fireodds.models.structure.kernels.protected_steel import heaviness
from fireodds.models.structure.materials.concrete_strength import high_strength_class
from fireodds.models.structure.members.concrete import bending, materials, slab, strands
from fireodds.models.structure.members.steel.member import admitted_steel
from fireodds.models.structure.model import fire_of
from fireodds.study import trial_run
from fireodds.study.pairing import from_one_table
from fireodds.study.study import FORMULAS

_TRAVELLING = ("travelling", "parametric-or-travelling")
# In °C: about where a slab's bars are furthest from their strength at a given strain.
_HOT_BARS = 500.0

_of_a_fire_study = partial(in_any_sample, "fire")


def _of_a_member(*models: str) -> Callable[[Callable[[FireStudyInputs], Real]], Condition]:
    """Makes a condition on the studies of these members, or of any member if none is named."""

    def is_meant(inputs: FireStudyInputs) -> bool:
        return "member" in inputs and (not models or inputs["member"]["model"] in models)

    return lambda holds: _of_a_fire_study(lambda inputs: is_meant(inputs) and holds(inputs))


def _of_a_travelling_fire(holds: Callable[[FireInputs], Real]) -> Condition:
    def condition(inputs: FireStudyInputs) -> Real:
        model = inputs["fire"]["model"]
        return model in _TRAVELLING and holds(FIRES[model].completed(inputs))

    return _of_a_fire_study(condition)


def _of_an_outcome(holds: Callable[[Outcome], bool]) -> Condition:
    def condition(inputs: SiteStudyInputs) -> bool:
        return any(map(holds, all_outcomes(inputs["site"])))

    return in_any_sample("site", condition)


def fire_is(model: str) -> Condition:
    return _of_a_fire_study(lambda inputs: inputs["fire"]["model"] == model)


def missing_flags(stored: Stored) -> str:
    expected = trial_run.expected_validity_warnings(stored.study) if stored.study else {}
    return "; nor ".join(f"{flag.key} as {flag.reason}" for flag in expected if flag not in stored.flags)


def takes_columns_of_one_file(stored: Stored) -> bool:
    return bool(stored.study and from_one_table(stored.study.random))


@_of_a_member()
def is_heated_by_a_table(inputs: FireStudyInputs) -> bool:
    return inputs["fire"]["model"] == "table"


@_of_a_member()
def is_cut_off(inputs: FireStudyInputs) -> bool:
    return "duration" in inputs["fire"] and not FIRES[inputs["fire"]["model"]].is_nominal(inputs["fire"])


@_of_a_travelling_fire
def is_below_the_ceiling(given: FireInputs) -> Real:
    return given.get("member_height", np.inf) < given["height"]


@_of_a_travelling_fire
def has_a_brief_ceiling_jet(given: FireInputs) -> Real:
    is_brief = travelling.burning_time(given["fire_load"], given["heat_release_rate"]) < travelling.LEAST_BURNING_TIME
    return given["near_field"] == "ceiling-jet" and is_brief


@_of_a_member("concrete-slab")
def slab_may_peak_twice(inputs: FireStudyInputs) -> Real:
    fire = fire_of(inputs, Validity())
    return np.logical_not(fire.concave) & (fire.calm_from < fire.duration)


@_of_a_member()
def has_a_cold_margin(inputs: FireStudyInputs) -> bool:
    return "strength" in inputs["member"] or "utilisation" in inputs.get("failure", {})


@_of_a_member("protected-steel")
def has_heavy_protection(inputs: FireStudyInputs) -> Real:
    """The search for an equivalent time can make any protection heavy."""
    section, protection, *_ = admitted_steel(inputs, Validity())
    assert protection
    return (protection.density > 0) & (inputs["output"]["time_equivalence"] | (heaviness(section, protection) > 0))


@_of_a_member("protected-steel")
def protection_is_reheated(inputs: FireStudyInputs) -> Real:
    protection = admitted_steel(inputs, Validity()).protection
    assert protection
    return (protection.density > 0) & (fire_of(inputs, Validity()).reheating > 0)


@_of_a_member("concrete-column")
def is_a_loaded_column(inputs: FireStudyInputs) -> bool:
    return "strength" in inputs["member"]


@_of_a_member("concrete-slab", "concrete-beam", "concrete-column")
def has_a_criterion_without_a_time(inputs: FireStudyInputs) -> bool:
    """Insulation had none, and nor had a bar's temperature beside the strength of concrete in the fire."""
    failure, member = inputs.get("failure", {}), inputs["member"]
    turns_on_the_concrete = "strength" in member and member["strength"].get("bending") != "sagging"
    is_left_out = "unexposed_rise" in failure or ("critical_temperature" in failure and turns_on_the_concrete)
    return inputs["output"]["time_equivalence"] and is_left_out


@_of_a_member("concrete-slab", "concrete-beam", "concrete-column")
def has_another_class(inputs: FireStudyInputs) -> Real:
    """The class followed from the 5 % fractile or, for a formula, from each sample."""
    given = inputs["member"].get("strength", {})
    if not given or "high_strength_class" in given:
        return False
    is_formula = materials.STRENGTH_KEY in values_of(inputs)[FORMULAS]
    before = given["concrete_strength"] if is_formula else nominal(inputs, materials.STRENGTH_KEY)
    return high_strength_class(before) != materials.strength_class(inputs)


@_of_a_member("concrete-slab")
def is_a_heavy_slab(inputs: FireStudyInputs) -> Real:
    if inputs["member"].get("strength", {}).get("bending") != "sagging":
        return False
    reached = bending.strength_reached(_HOT_BARS, slab.when_warm(inputs), slab.effective_depth(inputs["member"]))
    return np.mean(reached < 0.99) > 0.01


@_of_a_member("concrete-slab")
def has_cold_bars_that_do_not_yield(inputs: FireStudyInputs) -> Real:
    if "strength" not in inputs["member"]:
        return False
    given = inputs["member"]["strength"]
    stress = bending.design_stress(given, slab.effective_depth(inputs["member"]))
    return np.mean(stress < 0.99 * bending.bar_strength(given) / materials.STEEL_FACTOR) > 0.05


@_of_a_member("concrete-beam", "concrete-column")
def has_nominal_strands(inputs: FireStudyInputs) -> bool:
    member = inputs["member"]
    return any(np.any(strands.is_nominal(member, row)) for row in member["bars"])


@_of_a_member("concrete-beam")
def is_a_beam_with_strands(inputs: FireStudyInputs) -> bool:
    given = inputs["member"].get("strength", {})
    return given.get("steel") == "prestressing-strand" and given["bending"] == "sagging"


@_of_an_outcome
def has_a_cloud_of_no_stated_kind(outcome: Outcome) -> bool:
    return outcome.effect.is_cloud and chooses_for_itself(outcome.given)


@_of_an_outcome
def has_a_dense_cloud(outcome: Outcome) -> bool:
    return outcome.given.get("dispersion") == "dense"


@_of_an_outcome
def burns_lng(outcome: Outcome) -> bool:
    return outcome.given.get("fuel") == "lng"


@partial(in_any_sample, "brigade")
def hides_a_slow_stage(inputs: BrigadeStudyInputs) -> Real:
    rows = max(map(np.size, stage_times(inputs["brigade"])[0].values()))
    return brigade.MODEL.evaluate(inputs, rows).values[brigade.MISLEADING]
