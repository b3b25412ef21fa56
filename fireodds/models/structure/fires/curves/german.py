"""The German natural fire: DIN EN 1991-1-2/NA:2010-12, Annex AA, in MW, MJ and seconds. Later editions differ."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fireodds.base.arguments import array_function
from fireodds.base.arrays import Real
from fireodds.base.compiled.jit import inlined
from fireodds.base.compiled.lanes import Rows, clip, maximum, minimum, named, sqrt, where
from fireodds.base.inputs import Quantity, Range
from fireodds.base.model import Evaluation, Fault, Validity
from fireodds.models.structure import compartment
from fireodds.models.structure.exemptions import Exemption, marked
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.fire_model import (
    ENCLOSURE_AREA,
    FLOOR_AREA,
    GROWTH,
    HEAT_RELEASE_RATE,
    OPENINGS,
    FireModel,
    admitted,
    natural_fire,
    note_room,
)
from fireodds.models.structure.fires.gas import STEPS, time_at
from fireodds.models.structure.fires.growth import GROWTH_RATES, burning_phases, flashover_heat_release
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)

_REFERENCE_LOAD = 1300.0
# The annex's decay is followed for at most this many times its length beyond burn-out. That leaves alone every curve
# that has lost a third of its rise by then.
_LONGEST_TAIL = 8.0
# A curve that has kept more than this share of its rise at burn-out is changed enough by that to be marked.
_STALLED = 0.8
_SHARED = (
    compartment.FIRE_LOAD.but(valid=Range(100, _REFERENCE_LOAD)),
    FLOOR_AREA.but(valid=Range(0, 400)),
    ENCLOSURE_AREA,
    *OPENINGS,
    # Above this, the ventilation-controlled temperatures soon fall to nothing.
    compartment.THERMAL_INERTIA.but(valid=Range(upper=2500)),
    GROWTH,
    HEAT_RELEASE_RATE,
)
_PARTIAL_FACTOR = Quantity("partial_factor", "factor on the heat release, γ_fi,Q", "1", Range(0.1, 3), default=1.0)


class Parameters(NamedTuple):
    """The three points of the curve, each a time and a temperature: where growth ends, where decay starts, and
    burn-out."""

    grown: Real
    when_grown: Real
    decays: Real
    top: Real
    burnt_out: Real
    last: Real


@array_function(growth=GROWTH_RATES)
def german_fire(
    fire_load: Real,
    floor_area: Real,
    enclosure_area: Real,
    opening_area: Real,
    opening_height: Real,
    thermal_inertia: Real,
    growth: str = "medium",
    heat_release_rate: Real = 250.0,
    partial_factor: Real = 1.0,
) -> Fire:
    """The natural fire of the German national annex.

    With little fuel in a large room, the annex's decay hardly cools. So once the fuel is gone, the gas is never above a
    straight fall to ambient in eight times the length of the decay. With very small openings or a very high b, the
    formulas give no temperature above ambient, and the fire is NaN.

    Parameters
    ----------
    fire_load : array_like
        In MJ/m² of floor.
    floor_area, enclosure_area, opening_area : array_like
        A_f, A_t with the openings, and A_w, in m².
    opening_height : array_like
        The openings' mean height h_w in m.
    thermal_inertia : array_like
        b in J/m²s^0.5K.
    growth : {"slow", "medium", "fast"}
        The rate at which the fire grows.
    heat_release_rate : array_like
        In kW/m² of floor.
    partial_factor : array_like
        γ_fi,Q, which multiplies the heat release.

    Returns
    -------
    Fire
        One fire for each sample.

    References
    ----------
    DIN EN 1991-1-2/NA:2010-12, Annex AA.

    Examples
    --------
    >>> from fireodds import models
    >>> fire = models.german_fire(511, 16, 80, 8, 2.5, 1500)
    >>> print(f"{fire.peak_temperature.round(-1):.0f} °C after {fire.time_of_peak:.1f} min")
    690 °C after 30.5 min
    """
    floor_area, growth_time = np.asarray(floor_area, float), GROWTH_RATES[growth].seconds_to_megawatt
    ventilation = np.multiply(opening_area, np.sqrt(opening_height))
    by_air, by_fuel = _heat_releases(ventilation, heat_release_rate, floor_area)
    release = partial_factor * np.minimum(by_air, by_fuel)
    b = np.asarray(thermal_inertia, float)
    k = np.cbrt(release**2 / (ventilation * np.subtract(enclosure_area, opening_area) * b))
    pairs = zip(_ventilation_controlled(ventilation / enclosure_area, b), _fuel_controlled(k), strict=True)
    first, second, third = (np.where(by_air < by_fuel, *pair) for pair in pairs)
    first = np.where(np.minimum(np.minimum(first, second), third) > AMBIENT, first, np.nan)

    reference, energy = _REFERENCE_LOAD * floor_area, np.multiply(fire_load, floor_area)
    t1 = growth_time * np.sqrt(release)
    t2 = np.maximum(burning_phases(reference, release, growth_time)[1], t1 + 1)
    grown, decays = burning_phases(energy, release, growth_time)
    t3, burnt_out = t2 + 0.6 * reference / release, decays + 0.6 * energy / release

    when_grown = AMBIENT + (first - AMBIENT) * (grown / t1) ** 2
    top = when_grown + np.maximum(second - first, 0) * np.sqrt((decays - grown) / (t2 - t1))
    last = third * np.log10(burnt_out / 60 + 1) / np.log10(t3 / 60 + 1)
    last = np.maximum(last, AMBIENT)

    # Flashover brings the first temperature forward, and leaves the other points where they are.
    flashover = growth_time * np.sqrt(flashover_heat_release(enclosure_area, ventilation))
    grown, when_grown = np.minimum(grown, flashover), np.where(flashover < grown, first, when_grown)

    grown, decays, burnt_out = grown / 60, decays / 60, burnt_out / 60
    peak = np.maximum(np.maximum(when_grown, top), last)
    time_of_peak = np.select([when_grown >= peak, top >= peak, last >= peak], [grown, decays, burnt_out], np.nan)
    calm_from = np.select([last > top, top > when_grown], [burnt_out, decays], grown)
    cooled = np.maximum((top - last) / (top - AMBIENT), 1 / np.sqrt(1 + _LONGEST_TAIL))
    over = decays + (burnt_out - decays) / cooled**2
    fire = Fire(
        law, curve, Parameters(grown, when_grown, decays, top, burnt_out, last), peak, time_of_peak, calm_from, over
    )
    return fire.but(
        humps=((grown, when_grown),), reheating=np.maximum(last - top, 0) * (when_grown > top), hot_spell=burnt_out
    )


def _ventilation_controlled(opening_factor: Real, b: Real) -> tuple[Real, Real, Real]:
    second = np.minimum(2175 + (0.004 * b - 17) / opening_factor - 0.4 * b, 1340)
    return 1175 - 8.75 / opening_factor - 0.1 * b, second, 1060 - 5 / opening_factor - 0.16 * b


def _fuel_controlled(k: Real) -> tuple[Real, Real, Real]:
    return (
        np.minimum(AMBIENT + 24000 * k, 980),
        np.minimum(AMBIENT + 33000 * k, 1340),
        np.minimum(AMBIENT + 16000 * k, 660),
    )


@inlined
def law(time: Real, fire: Parameters) -> Real:
    growing = clip(time / fire.grown, 0, 1)
    burning = sqrt(clip((time - fire.grown) / maximum(fire.decays - fire.grown, 1e-6), 0, 1))
    decaying = maximum(time - fire.decays, 0) / (fire.burnt_out - fire.decays)
    rise = (
        (fire.when_grown - AMBIENT) * growing * growing
        + (fire.top - fire.when_grown) * burning
        + (fire.last - fire.top) * sqrt(decaying)
    )
    tail = (fire.last - AMBIENT) * (1 - (decaying - 1) * (1 / _LONGEST_TAIL))
    return AMBIENT + maximum(where(decaying > 1, minimum(rise, tail), rise), 0)


def curve(parameters: Rows, table: Any, clock: Rows, gas: Rows) -> None:
    for step in range(STEPS):
        gas[step] = law(time_at(clock, step), named(Parameters, parameters))


def _build(given: FireInputs, inputs: FireStudyInputs, validity: Validity) -> Fire:
    note_room(inputs, validity, Range(), Range(0, 5))
    validity.note("opening_area", 100 * given["opening_area"] / given["floor_area"], Range(12.5, 50), "% of the floor")
    fire = german_fire(**admitted((*_SHARED, _PARTIAL_FACTOR), given, validity))
    validity.mark(
        "fire_load",
        "so small that the annex's decay hardly cools, so the curve is brought down once the fuel is gone",
        fire.parameters.last - AMBIENT > _STALLED * (fire.parameters.top - AMBIENT),
    )
    validity.mark(
        "opening_area",
        "so small, for this thermal inertia, that the annex's formulas give no fire, so nothing is computed",
        np.isnan(fire.peak_temperature),
    )
    return fire


def _check(given: FireInputs) -> Iterator[Fault]:
    walls = given["enclosure_area"] - 2 * given["floor_area"]
    yield Fault(
        "fire.enclosure_area",
        "too small to hold the floor, the ceiling and the openings",
        walls < given["opening_area"],
    )


def _heat_releases(ventilation: Real, heat_release_rate: Real, floor_area: Real) -> tuple[Real, Real]:
    """In MW: the most that the air allows, and the most that the fuel does."""
    return 1.21 * ventilation, np.multiply(heat_release_rate, floor_area) / 1000


def _is_ventilation_controlled(inputs: FireStudyInputs, found: Evaluation) -> Real:
    given = GERMAN.completed(inputs)
    ventilation = given["opening_area"] * np.sqrt(given["opening_height"])
    return np.less(*_heat_releases(ventilation, given["heat_release_rate"], given["floor_area"]))


GERMAN: FireModel = natural_fire(
    "german", "Natural fire of DIN EN 1991-1-2/NA:2010-12, Annex AA", _build, _SHARED, (_PARTIAL_FACTOR,), _check
).but(
    exemptions=(
        Exemption(
            "jump",
            "The German curve jumps between the fire that ventilation controls and the one that fuel does",
            _is_ventilation_controlled,
        ),
        Exemption(
            "refine",
            "Far outside its range of openings, the German fire's peak can be briefer than a time step",
            marked("fire.opening_area"),
        ),
    ),
)
