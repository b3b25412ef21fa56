"""Pool fires, jet fires and fireballs."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import FRACTION, Choice, Quantity, Range
from fireodds.models.site.data import DATA
from fireodds.models.site.effects import flames
from fireodds.models.site.effects.effect_model import EffectModel, Footprint, Setting, mass_of, needs_mass
from fireodds.models.site.harm import HEAT_HARM, heat_lethality, tank_failure_by_fire
from fireodds.models.site.inputs import (
    HarmInputs,
    OutcomeInputs,
    ReleaseInputs,
)
from fireodds.models.site.releases.discharge import MASS

HEAT_OF_COMBUSTION = Quantity("heat_of_combustion", "net heat of combustion, H_c", "MJ/kg", Range(1, 150))

_FUELS = DATA.by_name("pool_fuels")
_RADIATED = Quantity("radiative_fraction", "share of the heat that is radiated", "1", Range(0, 1, above=True))

# The flux in kW/m² at a distance and angle, and whether that place is in or under the flame.
Heat = Callable[[Array, Array], tuple[Real, Real]]


def lasting_fire(heat: Heat, harm: HarmInputs, seconds: float, outside: Mapping[str, Real]) -> Footprint:
    """People are exposed for `seconds`, and equipment for as long as it stands."""

    def lethality(distance: Array, angle: Array) -> Real:
        flux, in_flame = heat(distance, angle)
        return heat_lethality(harm, flux, seconds, in_flame)

    return Footprint(
        lethality,
        lambda r, angle, volume: tank_failure_by_fire(heat(r, angle)[0], volume),
        outside=lambda reach: outside,
    )


def _pool_size(outcome: OutcomeInputs, setting: Setting) -> tuple[float, float]:
    """The diameter and the burning rate. A pool without a bund spreads until it burns as fast as it is fed."""
    fuel = _FUELS[outcome["fuel"]] if "fuel" in outcome else {"burning_rate": outcome["burning_rate"], "k_beta": ""}

    def burning_rate(diameter: Real) -> Real:
        return fuel["burning_rate"] * -np.expm1(-(fuel["k_beta"] or math.inf) * diameter)

    if "diameter" in outcome or setting.release is None:
        return outcome["diameter"], burning_rate(outcome["diameter"])
    sizes = np.geomspace(0.01, 3000, 2000)
    diameter = np.interp(setting.release.rate, math.pi / 4 * sizes**2 * burning_rate(sizes), sizes)
    return diameter, burning_rate(diameter)


def _pool(outcome: OutcomeInputs, setting: Setting) -> Footprint:
    """Off the wind's line the flame is taken to lean by the part of its tilt that points at the target."""
    air, (diameter, rate) = setting.air, _pool_size(outcome, setting)
    soot = outcome.get("soot", _FUELS[outcome["fuel"]]["soot"] if "fuel" in outcome else 0.8)
    flame = flames.pool_flame(
        diameter,
        rate,
        outcome["heat_of_combustion"],
        air.wind_speed,
        outcome["radiative_fraction"],
        soot,
        air.density,
    )

    def heat(distance: Array, angle: Array) -> tuple[Real, Real]:
        lean = np.sin(np.radians(flame.tilt)) * np.cos(angle)
        under = distance <= diameter / 2 + flame.length * np.maximum(lean, 0)
        view = np.hypot(*flames.cylinder_view_factors(flame.length, diameter, distance, np.degrees(np.arcsin(lean))))
        return flame.emissive_power * np.where(under, 1, view * air.transmissivity(distance - diameter / 2)), under

    return lasting_fire(heat, outcome["harm"], setting.site["heat_exposure"], {"diameter": not 1 <= diameter <= 100})


def _check_pool(outcome: OutcomeInputs, release: ReleaseInputs | None) -> Iterator[tuple[str, str]]:
    if ("fuel" in outcome) == ("burning_rate" in outcome):
        yield "fuel", "give either fuel or burning_rate"
    if "diameter" not in outcome and (release is None or release["model"] == "mass"):
        yield "diameter", "missing; give the pool's diameter, or give the event a rate of release"


def _jet(outcome: OutcomeInputs, setting: Setting) -> Footprint:
    assert setting.release
    power = setting.release.rate * outcome["heat_of_combustion"]
    half = flames.jet_length(setting.release.rate, outcome["heat_of_combustion"]) / 2

    def heat(distance: Array, angle: Array) -> tuple[Real, Real]:
        x, y, level = distance * np.cos(angle), distance * np.sin(angle), outcome["direction"] == "downwind"
        path = np.hypot(x - half, y) if level else np.hypot(distance, half)
        # A level flame is taken to be an eighth as wide as it is long.
        in_flame = level & (np.abs(x - half) <= half) & (np.abs(y) <= half / 8)
        return flames.point_source_flux(outcome["radiative_fraction"] * power, path) * setting.air.transmissivity(
            path
        ), in_flame

    return lasting_fire(heat, outcome["harm"], setting.site["heat_exposure"], {"power": not 1 <= power <= 1e4})


def _check_jet(outcome: OutcomeInputs, release: ReleaseInputs | None) -> Iterator[tuple[str, str]]:
    if release is None or release["model"] == "mass":
        yield "model", "a jet fire needs its event to have a rate of release"


def _fireball(outcome: OutcomeInputs, setting: Setting) -> Footprint:
    mass = mass_of(outcome, setting)
    ball = flames.fireball(mass, outcome["method"])
    radiated = outcome["radiative_fraction"] * mass * outcome["heat_of_combustion"] / ball.seconds

    def heat(distance: Array, angle: Array) -> tuple[Real, Real]:
        to_centre = np.hypot(distance, ball.height)
        return flames.point_source_flux(radiated, to_centre) * setting.air.transmissivity(
            to_centre - ball.radius
        ), distance <= ball.radius

    seconds = min(float(ball.seconds), setting.site["heat_exposure"])
    # It is over too soon to heat a tank through.
    return replace(lasting_fire(heat, outcome["harm"], seconds, {"mass": not 100 <= mass <= 1e6}), damage=None)


FIRES = (
    EffectModel(
        "pool-fire",
        "Pool fire as a tilted cylinder (Yellow Book)",
        (
            Choice("fuel", "gives the burning rate", tuple(_FUELS), optional=True),
            Quantity("burning_rate", "mass burnt, in place of fuel", "kg/m²s", Range(1e-3, 0.5), optional=True),
            HEAT_OF_COMBUSTION,
            Quantity(
                "diameter",
                "diameter of the pool; without it, the pool burns as fast as it is fed",
                "m",
                Range(0.1, 1000),
                optional=True,
            ),
            _RADIATED.but(default=0.4),
            Quantity(
                "soot",
                "share of the flame that smoke hides; by default 0.8, and 0 for LNG, hydrogen and alcohols",
                "1",
                FRACTION,
                optional=True,
            ),
            HEAT_HARM,
        ),
        _pool,
        {"diameter": "of a diameter outside 1 to 100 m"},
        _check_pool,
        lambda outcome: True,
    ),
    EffectModel(
        "jet-fire",
        "Jet fire as a point source at mid-flame; for screening, and its radiative fraction is recalled",
        (
            HEAT_OF_COMBUSTION,
            Choice("direction", "where the jet points", ("up", "downwind"), default="downwind", sweepable=False),
            _RADIATED.but(default=0.3),
            HEAT_HARM,
        ),
        _jet,
        {"power": "of a power outside 1 MW to 10 GW"},
        _check_jet,
        lambda outcome: outcome["direction"] == "downwind",
    ),
    EffectModel(
        "fireball",
        "Fireball as a sphere, facing the target (CCPS or the Yellow Book); CCPS's height of 0.75 D is recalled",
        (
            MASS.but(meaning="mass of fuel; by default the whole release", optional=True),
            HEAT_OF_COMBUSTION,
            Choice("method", "source of its size, height and life", ("ccps", "yellow-book"), default="ccps"),
            _RADIATED.but(default=0.3),
            HEAT_HARM,
        ),
        _fireball,
        {"mass": "of a mass outside 100 kg to 1,000 t"},
        needs_mass,
    ),
)
