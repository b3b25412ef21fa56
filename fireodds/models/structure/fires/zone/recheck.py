"""The zone fire's second calculation, by the plain solver."""

import math
from collections.abc import Sequence

import numpy as np

from fireodds.base.arrays import Array
from fireodds.models.structure.compartment import inertia_of
from fireodds.models.structure.fires.growth import GROWTH_RATES
from fireodds.models.structure.fires.zone.air_flow import FLOW_COEFFICIENT
from fireodds.models.structure.fires.zone.balance import Room
from fireodds.models.structure.fires.zone.heat_release import AIR_LIMIT, BURNING
from fireodds.models.structure.inputs import FireInputs, LiningInputs
from fireodds.models.structure.plain import zone_fire


def plain_gas(given: FireInputs, room: Room, linings: Sequence[Sequence[LiningInputs]]) -> zone_fire.GasHistory:
    """`linings` has the layers of the walls, the floor and the ceiling, where the study gives any."""
    ventilation = float(room.flow / FLOW_COEFFICIENT)
    burning = _burning(given, ventilation)

    def inside(seconds: Array) -> Array:
        return np.minimum(burning.heat_release(seconds), 1e6 * AIR_LIMIT * ventilation)

    surfaces = [
        zone_fire.Surface(float(area), [*map(_layer, layers)] or [_endless(given["thermal_inertia"])])
        for area, layers in zip((room.walls, room.floor, room.ceiling), linings, strict=True)
    ]
    return zone_fire.burn_room(inside, burning.burning_time, float(room.flow), float(room.open_area), surfaces)


def _burning(given: FireInputs, ventilation: float) -> zone_fire.Burning:
    if "file" in given:
        seconds = 60 * given["file"]["time"]
        watts = 1000 * given.get("heat_release_factor", 1) * np.maximum(given["file"]["heat_release"], 0)
        return zone_fire.Burning(lambda when: np.interp(when, seconds, watts, left=0), float(seconds[-1]))
    floor = float(given["length"] * given["width"])
    peak = min(float(given["heat_release_rate"]) * floor / 1000, BURNING[given["burning"]] * ventilation)
    growth = GROWTH_RATES[given["growth"]].seconds_to_megawatt
    return zone_fire.annex_e_heat_release(float(given["fire_load"]) * floor, peak, growth)


def _layer(lining: LiningInputs) -> zone_fire.Layer:
    inertia = float(inertia_of(lining))
    if "thickness" not in lining:
        return _endless(inertia)
    conductivity = float(lining["conductivity"])
    return zone_fire.Layer(float(lining["thickness"]), conductivity, inertia**2 / conductivity)


def _endless(inertia: float) -> zone_fire.Layer:
    """Only the product of its conductivity and its heat capacity matters."""
    return zone_fire.Layer(math.inf, 1.0, float(inertia) ** 2)
