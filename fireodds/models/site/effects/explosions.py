"""Explosions of vapour clouds and of condensed explosives."""

from collections.abc import Callable, Mapping

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Choice, Quantity, Range
from fireodds.models.site.effects.blast import SCALED_RANGE, TNT_ENERGY, overpressure
from fireodds.models.site.effects.effect_model import EffectModel, Footprint, Setting, mass_of, needs_mass
from fireodds.models.site.effects.fires import HEAT_OF_COMBUSTION
from fireodds.models.site.harm import BLAST_HARM, blast_lethality, named_probit
from fireodds.models.site.inputs import (
    HarmInputs,
    OutcomeInputs,
)
from fireodds.models.site.releases.discharge import MASS

_LIMITS = {
    "reach": f"lethal beyond the scaled distance of {SCALED_RANGE[1]:g} m/kg^(1/3) at which the blast curve ends"
}
_BURST = Choice(
    "burst", "on the ground (Swisdak) or in free air (Kinney and Graham)", ("ground", "free-air"), default="ground"
)


def blast_wave(
    pressure: Callable[[Array], Real], harm: HarmInputs, outside: Callable[[float], Mapping[str, Real]]
) -> Footprint:
    return Footprint(
        lambda distance, angle: blast_lethality(harm, pressure(distance)),
        lambda distance, angle, volume: named_probit("structural", pressure(distance)),
        outside=outside,
    )


def _explosion(outcome: OutcomeInputs, setting: Setting) -> Footprint:
    per_kilogram = (
        outcome["tnt_equivalence"]
        if "tnt_equivalence" in outcome
        else outcome["yield"] * outcome["heat_of_combustion"] / TNT_ENERGY
    )
    tnt = per_kilogram * mass_of(outcome, setting)
    return blast_wave(
        lambda distance: overpressure(tnt, distance, outcome["burst"]),
        outcome["harm"],
        lambda reach: {"reach": reach > SCALED_RANGE[1] * np.cbrt(tnt)},
    )


EXPLOSIONS = (
    EffectModel(
        "vapour-cloud-explosion",
        "Vapour-cloud explosion at the source, by its equivalent in TNT; for screening",
        (
            MASS.but(meaning="mass of fuel in the cloud; by default the whole release", optional=True),
            HEAT_OF_COMBUSTION,
            Quantity("yield", "share of the heat that goes into the blast", "1", Range(0, 1, above=True), default=0.03),
            _BURST,
            BLAST_HARM,
        ),
        _explosion,
        _LIMITS,
        needs_mass,
    ),
    EffectModel(
        "condensed-explosion",
        "Explosion of a solid or liquid, by its equivalent in TNT",
        (
            MASS.but(meaning="mass of explosive; by default the whole release", optional=True),
            Quantity("tnt_equivalence", "kg of TNT for each kg", "1", Range(0, 5, above=True), default=1.0),
            _BURST,
            BLAST_HARM,
        ),
        _explosion,
        _LIMITS,
        needs_mass,
    ),
)
