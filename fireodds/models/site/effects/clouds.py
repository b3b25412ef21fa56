"""Toxic clouds and flash fires."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import cast

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import POSITIVE, Choice, Numbers, Quantity, Range
from fireodds.models.site.air import ZERO_CELSIUS, gas_density
from fireodds.models.site.effects.effect_model import EffectModel, Footprint, Setting
from fireodds.models.site.harm import TOXIC_HARM, TOXIC_SETS, Lethality, toxic_constants, toxic_lethality
from fireodds.models.site.inputs import (
    HarmInputs,
    OutcomeInputs,
    ReleaseInputs,
)
from fireodds.models.site.releases import dispersion
from fireodds.models.site.releases.dense_gas import DenseGas
from fireodds.models.site.releases.discharge import MOLAR_MASS, Release
from fireodds.models.site.releases.dispersion import Cloud, Spread

_PASSIVE = {"plume": dispersion.plume, "puff": dispersion.puff, "finite": dispersion.finite_release}

_KEYS = (
    Choice(
        "dispersion",
        "steady plume, puff, release of finite length, or dense gas; by default a puff for a mass and finite "
        "for a rate",
        (*_PASSIVE, "dense"),
        optional=True,
    ),
    Quantity("airborne_share", "share of the release that enters the cloud", "1", Range(0, 1, above=True), default=1.0),
    Quantity("height", "height of the release; dense gas starts on the ground", "m", Range(0, 500), default=0.0),
    Quantity(
        "temperature",
        "temperature of a dense gas at the source; by default the air's",
        "°C",
        Range(-270, 500),
        optional=True,
    ),
    Numbers("sigma_y", "a and p of your own σ_y = a x^p", "1", POSITIVE, increasing=False, optional=True),
    Numbers("sigma_z", "a and p of your own σ_z = a x^p", "1", POSITIVE, increasing=False, optional=True),
)
_LIMITS = {
    "reach": "lethal to a distance outside the 100 m to 10 km for which the dispersion coefficients are meant",
    "wind": "in a wind under 1 m/s",
    "heavy": "a dense gas that is dispersed as a passive one; state its dispersion, as dense or otherwise",
    "far": "at one of the concentrations beyond 10 km, where distances are extrapolated, and cut off at 50 km",
    "passive": "not dense enough for the dense-gas curves, so dispersed as a passive gas",
    "alpha": "denser than the dense-gas curves go",
}


def _spread(outcome: OutcomeInputs, setting: Setting, is_puff: bool) -> Spread:
    if "sigma_y" in outcome:
        (ay, py), (az, pz) = outcome["sigma_y"], outcome["sigma_z"]
        return lambda x: (ay * x**py, az * x**pz)
    if is_puff:
        return partial(dispersion.puff_spread, stability=setting.air.stability)
    return partial(dispersion.plume_spread, stability=setting.air.stability, terrain=setting.air.terrain)


def _cloud(outcome: OutcomeInputs, setting: Setting, molar_mass: float) -> tuple[Cloud, dict[str, Real]]:
    assert setting.release
    release, air = Release(setting.release.mass * outcome["airborne_share"], setting.release.seconds), setting.air
    asked = outcome.get("dispersion")
    kind = asked if asked in _PASSIVE else "finite" if release.seconds else "puff"
    z, height = (0, 0) if asked == "dense" else (setting.site["receptor_height"], outcome["height"])
    passive = _PASSIVE[kind](
        release, dispersion.wind_at(height, air), _spread(outcome, setting, kind == "puff"), z, height
    )
    kelvin = outcome["temperature"] + ZERO_CELSIUS if "temperature" in outcome else air.kelvin
    gas, outside = DenseGas(release, gas_density(molar_mass, kelvin), kelvin, air), {"wind": air.wind_speed < 1}
    if asked != "dense":
        return passive, outside | {"heavy": asked is None and gas.is_dense}
    return gas.cloud(passive) if gas.is_dense else passive, outside | {
        "passive": not gas.is_dense,
        "alpha": gas.alpha > 1,
    }


def _footprint(outcome: OutcomeInputs, setting: Setting, harm: HarmInputs) -> Footprint:
    cloud, outside = _cloud(outcome, setting, harm["molar_mass"])
    one_ppm = 1e-6 * gas_density(harm["molar_mass"], setting.air.kelvin)
    log_unit = np.log(one_ppm if harm["unit"] == "ppm" else 1e-6)
    minutes = np.minimum(cloud.passage(harm.get("n", 1)) / 60, setting.site["toxic_exposure"])

    def lethality(distance: Array, angle: Array) -> Lethality:
        x, y = distance * np.cos(angle), distance * np.sin(angle)
        return toxic_lethality(harm, cloud.log_concentration(x, y) - log_unit, dispersion.along(x, minutes))

    def limits(reach: float) -> Mapping[str, Real]:
        far = any(cloud.distance_to(ppm * one_ppm) > 1e4 for ppm in setting.site.get("concentrations", ()))
        return outside | {
            "far": far,
            "reach": cloud.flat_until < reach and (reach > 1e4 or (reach < 100 and not cloud.flat_until)),
        }

    return Footprint(lethality, distance_to=lambda ppm: cloud.distance_to(ppm * one_ppm), outside=limits)


def _toxic(outcome: OutcomeInputs, setting: Setting) -> Footprint:
    harm = outcome["harm"]
    return _footprint(
        outcome,
        setting,
        cast(HarmInputs, toxic_constants(harm["substance"], harm["model"])) if harm["model"] in TOXIC_SETS else harm,
    )


def _flash_fire(outcome: OutcomeInputs, setting: Setting) -> Footprint:
    flammable: HarmInputs = {
        "threshold": 1e4 * outcome["lower_flammability_limit"],
        "unit": "ppm",
        "molar_mass": outcome["molar_mass"],
    }
    # The fire reaches the ground under all that is flammable, so the cloud is cut at its own height.
    cloud = _footprint(
        outcome, setting._replace(site={**setting.site, "receptor_height": outcome["height"]}), flammable
    )
    return Footprint(
        lambda *place: Lethality(*[cloud.lethality(*place).unprotected] * 3), None, cloud.distance_to, cloud.outside
    )


def _check(outcome: OutcomeInputs, release: ReleaseInputs | None) -> Iterator[tuple[str, str]]:
    if release is None:
        yield "model", "a cloud needs its event to have a release"
    elif release["model"] == "mass" and outcome.get("dispersion") in ("plume", "finite"):
        yield "dispersion", "this needs a rate of release, and the event gives a mass"
    lengths = {len(outcome.get("sigma_y", ())), len(outcome.get("sigma_z", ()))}
    if lengths not in ({0}, {2}):
        yield "sigma_y", "give both sigma_y and sigma_z, each as [a, p]"


_LOWER_LIMIT = Quantity("lower_flammability_limit", "lower flammability limit, by volume", "%", Range(0.3, 50))
CLOUDS = tuple(
    EffectModel(name, meaning, (*_KEYS, *keys), footprint, _LIMITS, _check, lambda outcome: True, is_cloud=True)
    for name, meaning, keys, footprint in (
        (
            "toxic",
            "Toxic cloud: Gaussian with Briggs's or CCPS's spread, or dense by Britter and McQuaid",
            (TOXIC_HARM,),
            _toxic,
        ),
        (
            "flash-fire",
            "Flash fire: death within the cloud's lower flammability limit",
            (MOLAR_MASS, _LOWER_LIMIT),
            _flash_fire,
        ),
    )
)
