"""Equivalent time by formula: EN 1991-1-2:2002, Annex F."""

import numpy as np

from fireodds.base.arrays import Real
from fireodds.models.structure.compartment import Compartment
from fireodds.models.structure.fires.fire_model import heating_time
from fireodds.models.structure.inputs import (
    FireStudyInputs,
)


def room_for_annex_f(inputs: FireStudyInputs) -> Compartment | None:
    room = Compartment(inputs.get("compartment", {}))
    complete = {"fire_load", "opening_area", "thermal_inertia"} <= room.offers().keys()
    return room if complete and inputs["output"]["time_equivalence"] else None


def annex_f_of(inputs: FireStudyInputs, room: Compartment) -> Real:
    correction = 13.7 * room.opening_factor if inputs.get("member", {}).get("model") == "bare-steel" else 1
    inertia = room.thermal_inertia(heating_time({}, room))
    return annex_f_time(room.fire_load, room["height"], room.opening_area / room.floor_area, inertia, correction)


def annex_f_time(
    fire_load: Real, height: Real, opening_share: Real, thermal_inertia: Real, correction: Real = 1.0
) -> Real:
    """t_e,d = q_f,d k_b w_f k_c in minutes: EN 1991-1-2:2002, Annex F, for a room without roof openings.

    `opening_share` is α_v = A_v/A_f, held within 0.025 to 0.25. `correction` is k_c: 13.7 O for bare steel.
    """
    ventilation = (6 / np.asarray(height)) ** 0.3 * (0.62 + 90 * (0.4 - np.clip(opening_share, 0.025, 0.25)) ** 4)
    conversion = np.select([np.greater(thermal_inertia, 2500), np.less(thermal_inertia, 720)], [0.04, 0.07], 0.055)
    return fire_load * conversion * np.maximum(ventilation, 0.5) * correction
