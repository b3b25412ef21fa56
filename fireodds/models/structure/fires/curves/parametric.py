"""The parametric fire: EN 1991-1-2:2002, Annex A. The annex counts in hours; the interface here is in minutes."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fireodds.base.arguments import array_function
from fireodds.base.arrays import Real
from fireodds.base.compiled.jit import inlined
from fireodds.base.compiled.lanes import Rows, any_lane, exp, maximum, named, where
from fireodds.base.inputs import Quantity, Range
from fireodds.base.model import Validity
from fireodds.models.structure import compartment
from fireodds.models.structure.exemptions import Exemption, marked
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.fire_model import GROWTH, FireModel, admitted, natural_fire, note_room
from fireodds.models.structure.fires.gas import STEP, STEPS, time_at
from fireodds.models.structure.fires.growth import GROWTH_RATES, ventilation_controlled_time
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)

FIRE_LOAD = Quantity(
    "enclosure_fire_load",
    "fire load per area of enclosure, q_t,d",
    "MJ/m²",
    Range(0, 1e4, True),
    valid=Range(50, 1000),
    role="fuel",
)
OPENING_FACTOR = Quantity("opening_factor", "opening factor, O", "m^0.5", Range(1e-4, 1), valid=Range(0.02, 0.2))
SHARED = (FIRE_LOAD, OPENING_FACTOR, compartment.THERMAL_INERTIA.but(valid=Range(100, 2200)), GROWTH)
TRY_THE_ZONE_MODEL = ' (model = "zone" suits such a room)'


class Parameters(NamedTuple):
    """`pace` is Γ or Γ_lim for each minute, and `cooling` is in K/min."""

    pace: Real
    time_of_peak: Real
    peak: Real
    cooling: Real


def time_factor(opening_factor: Real, thermal_inertia: Real) -> Real:
    """Γ, A(3)."""
    return (opening_factor / thermal_inertia * (1160 / 0.04)) ** 2


def small_fire_factor(enclosure_fire_load: Real, opening_factor: Real, thermal_inertia: Real) -> Real:
    """k, A(9). It can be zero or negative inside the annex's range."""
    return 1 - (
        np.maximum(opening_factor / 0.04 - 1, 0)
        * np.maximum(1 - enclosure_fire_load / 75, 0)
        * np.maximum(1 - thermal_inertia / 1160, 0)
    )


def cooling_rate(fictitious_peak_time: Real) -> Real:
    """K per hour of fictitious time, A(11), from t*_max in hours."""
    return 250 * (3 - np.clip(fictitious_peak_time, 0.5, 2))


@array_function(growth=GROWTH_RATES)
def parametric_fire(
    enclosure_fire_load: Real, opening_factor: Real, thermal_inertia: Real, growth: str = "medium"
) -> Fire:
    """The Eurocode's parametric fire, for a room that burns all at once.

    Where the factor k for small fires is not positive it is left out, which is the safe side.

    Parameters
    ----------
    enclosure_fire_load : array_like
        q_t,d in MJ/m² of the whole enclosure: floor, ceiling and walls.
    opening_factor : array_like
        O in m^0.5.
    thermal_inertia : array_like
        b in J/m²s^0.5K.
    growth : {"slow", "medium", "fast"}
        The rate at which the fire grows.

    Returns
    -------
    Fire
        One fire for each sample.

    References
    ----------
    EN 1991-1-2:2002, Annex A.

    Examples
    --------
    >>> from fireodds import models
    >>> fire = models.parametric_fire(181.8, 0.1024, 1234)
    >>> print(f"{fire.peak_temperature:.0f} °C after {fire.time_of_peak:.1f} min")
    1052 °C after 21.3 min
    """
    load, opening, inertia = (np.asarray(x, float) for x in (enclosure_fire_load, opening_factor, thermal_inertia))
    limiting_time = GROWTH_RATES[growth].limiting_time
    gamma = time_factor(opening, inertia)
    ventilation_time = ventilation_controlled_time(load, opening)
    time_of_peak = np.maximum(ventilation_time, limiting_time)

    k = small_fire_factor(load, opening, inertia)
    limiting_gamma = time_factor(60 * 0.1e-3 * load / limiting_time, inertia) * np.where(k > 0, k, 1)
    pace = np.where(ventilation_time > limiting_time, gamma, limiting_gamma) / 60
    peak = _heating(*_decays(pace * time_of_peak))
    # In both regimes the fire cools by Γ, never Γ_lim, and by the ventilation-controlled time.
    cooling = cooling_rate(gamma * ventilation_time / 60) * gamma / 60
    burning_time = time_of_peak + (peak - AMBIENT) / cooling
    parameters = Parameters(pace, time_of_peak, peak, cooling)
    return Fire(law, curve, parameters, peak, time_of_peak, time_of_peak, burning_time, concave=True)


@inlined
def _decays(fictitious_time: Real) -> tuple[Real, Real, Real]:
    return exp(-0.2 * fictitious_time), exp(-1.7 * fictitious_time), exp(-19 * fictitious_time)


@inlined
def _heating(slow: Real, medium: Real, fast: Real) -> Real:
    """Equation A.1, from its three exponentials."""
    return (AMBIENT + 1325) - 1325 * 0.324 * slow - 1325 * 0.204 * medium - 1325 * 0.472 * fast


@inlined
def _cooling(time: Real, fire: Parameters) -> Real:
    """Equation A.11."""
    return maximum(fire.peak - fire.cooling * (time - fire.time_of_peak), AMBIENT)


@inlined
def law(time: Real, fire: Parameters) -> Real:
    return where(time <= fire.time_of_peak, _heating(*_decays(fire.pace * time)), _cooling(time, fire))


def curve(parameters: Rows, table: Any, clock: Rows, gas: Rows) -> None:
    """`law`, with each exponential advanced by one multiplication a step. They start afresh in every call, so
    rounding cannot build up over a long fire."""
    fire = named(Parameters, parameters)
    if any_lane(time_at(clock, STEPS - 1) > fire.time_of_peak):
        for step in range(STEPS):
            gas[step] = _cooling(time_at(clock, step), fire)
    if not any_lane(time_at(clock, 0) <= fire.time_of_peak):
        return
    slow, medium, fast = _decays(fire.pace * time_at(clock, 0))
    slow_ratio, medium_ratio, fast_ratio = _decays(fire.pace * clock[STEP])
    # Too small to change a temperature; it keeps the products out of the denormal range.
    tiny = 1e-17
    for step in range(STEPS):
        gas[step] = where(time_at(clock, step) <= fire.time_of_peak, _heating(slow, medium, fast), gas[step])
        slow, medium, fast = slow * slow_ratio + tiny, medium * medium_ratio + tiny, fast * fast_ratio + tiny


def build(given: FireInputs, inputs: FireStudyInputs, validity: Validity) -> Fire:
    load, opening, inertia, growth = admitted(SHARED, given, replace(validity, advice=TRY_THE_ZONE_MODEL)).values()
    note_room(inputs, validity, floor_area=Range(0, 500), height=Range(0, 4))
    fuel_controlled = ventilation_controlled_time(load, opening) <= GROWTH_RATES[growth].limiting_time
    reason = "such that the factor k of Annex A is not positive, so k is left out"
    validity.mark("thermal_inertia", reason, fuel_controlled & (small_fire_factor(load, opening, inertia) <= 0))
    return parametric_fire(load, opening, inertia, growth)


def regime(given: FireInputs) -> Real:
    """0 if ventilation controls the fire. Otherwise it is 1, or 2 where the factor k is left out."""
    load, opening = given["enclosure_fire_load"], given["opening_factor"]
    is_ventilated = ventilation_controlled_time(load, opening) > GROWTH_RATES[given["growth"]].limiting_time
    return np.select([is_ventilated, small_fire_factor(load, opening, given["thermal_inertia"]) > 0], [0, 1], 2)


JUMPS = "Annex A's curve jumps between the fire that ventilation controls and the one that fuel does"

PARAMETRIC: FireModel = natural_fire("parametric", "Parametric fire, EN 1991-1-2:2002, Annex A", build, SHARED).but(
    exemptions=(
        Exemption(
            "fuel",
            "Annex A's factor k is left out where it is not positive, and more fuel brings it back near zero",
            marked("fire.thermal_inertia", "factor k"),
        ),
        Exemption("jump", JUMPS, lambda inputs, found: regime(PARAMETRIC.completed(inputs))),
    )
)
