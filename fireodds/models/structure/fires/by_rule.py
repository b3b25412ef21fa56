"""For each sample, the parametric fire if the whole room burns at once and the travelling fire if not."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.compiled.lanes import Rows, any_lane, named, where
from fireodds.base.model import Validity, value_of
from fireodds.base.outputs import Output
from fireodds.models.structure.exemptions import Exemption
from fireodds.models.structure.fires import travelling
from fireodds.models.structure.fires.curves import parametric
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.fire_model import FireModel, natural_fire
from fireodds.models.structure.fires.gas import STEPS, time_at
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)

FIRE_TYPE = Output("fire_type", "the fire that the rule picked", dtype="int8", categories=("travelling", "parametric"))


class Parameters(NamedTuple):
    at_once: Real
    whole_room: parametric.Parameters
    moving: travelling.Parameters


def burns_at_once(given: FireInputs) -> Real:
    """SFEPRAPY's rule: the front crosses the room within the burning time, or 15 minutes, and Annex A's range holds."""
    crossing = 1000 * given["length"] / given["spread_rate"]
    burning = travelling.burning_time(given["fire_load"], given["heat_release_rate"])
    soon = crossing <= np.maximum(burning, travelling.LEAST_BURNING_TIME)
    for key in (parametric.FIRE_LOAD, parametric.OPENING_FACTOR):
        soon = soon & (key.valid or key.limits).holds(value_of(given, key.name))
    return soon


def law(time: Real, fire: Parameters) -> Real:
    return np.where(fire.at_once, parametric.law(time, fire.whole_room), travelling.law(time, fire.moving))


def curve(parameters: Rows, table: Any, clock: Rows, gas: Rows) -> None:
    fire = named(Parameters, parameters)
    at_once = fire.at_once > 0
    for step in range(STEPS if any_lane(at_once) else 0):
        gas[step] = parametric.law(time_at(clock, step), fire.whole_room)
    for step in range(STEPS if any_lane(~at_once) else 0):
        gas[step] = where(at_once, gas[step], travelling.law(time_at(clock, step), fire.moving))


def _build(given: FireInputs, inputs: FireStudyInputs, validity: Validity) -> Fire:
    at_once, fires = burns_at_once(given), []
    for build, chosen in ((parametric.build, at_once), (travelling.build, ~at_once)):
        own = replace(validity, validity_warnings={})
        fires.append(build(given, inputs, own))
        validity.validity_warnings.update(
            {warning: outside & chosen for warning, outside in own.validity_warnings.items()}
        )
    return _either(at_once, *fires).but(details={FIRE_TYPE: at_once}, alternative=_either(~at_once, *fires))


def _either(at_once: Real, whole_room: Fire, moving: Fire) -> Fire:
    names = ("peak_temperature", "time_of_peak", "calm_from", "burning_time", "concave", "hot_spell")
    picked: dict[str, Real] = {
        name: np.where(at_once, getattr(whole_room, name), getattr(moving, name)) for name in names
    }
    return Fire(law, curve, Parameters(at_once, whole_room.parameters, moving.parameters), **picked)


_CHANGES_FIRE = "More fuel can make the rule pick the other fire, which may be the milder"

BY_RULE: FireModel = natural_fire(
    "parametric-or-travelling",
    "Annex A's parametric fire where the front crosses the room within the burning time or 15 minutes and O and q_t,d "
    "are in range, and otherwise the travelling fire (SFEPRAPY's rule)",
    _build,
    (*parametric.SHARED, *travelling.SHARED),
    travelling.OWN,
    travelling.check,
).but(
    exemptions=(
        Exemption("fuel", _CHANGES_FIRE, lambda inputs, found: True),
        Exemption("jump", "The rule changes from one fire to the other", lambda inputs, found: found.values[FIRE_TYPE]),
        Exemption("jump", parametric.JUMPS, lambda inputs, found: parametric.regime(BY_RULE.completed(inputs))),
        *travelling.EXEMPTIONS,
    ),
)
