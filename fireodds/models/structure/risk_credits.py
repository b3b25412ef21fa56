"""Holds what `[compartment]` says of a fire's likelihood against what `[risk]` says.

Annex E's factors δ change the design case's fire load alone. The samples and `[risk]` never see them, so each measure
that should count towards the verdict must be stated under `[risk]` as well.
"""

from collections.abc import Iterator

import numpy as np

from fireodds.base.model import StudyWarning, values_of
from fireodds.models.structure.compartment import Compartment
from fireodds.models.structure.occupancy import DANGERS, MEASURES
from fireodds.reliability.inputs import RiskInputs

# The measures that `[risk]` can credit, each with its barrier there and the protection that stands for it alone.
_CREDITS = {"sprinklers": ("sprinklers", "sprinklers"), "works-brigade": ("brigade", "works-brigade-and-alarm")}


def review_against_risk(room: Compartment, risk: RiskInputs) -> Iterator[StudyWarning]:
    if np.mean(risk["floor_area"] < 0.8 * room.floor_area) > 0.5:
        yield StudyWarning(
            "risk.floor_area: less than the compartment's floor, although a fire anywhere in it reaches the member",
            "risk.floor_area is less than the compartment's floor",
        )
    measures = room.given.get("measures", ())
    for measure in filter(_CREDITS.__contains__, measures):
        barrier, protection = _CREDITS[measure]
        if measure not in risk.get("protection", "") and not np.any(
            values_of(risk.get("barriers", {})).get(barrier, 0) > 0
        ):
            mend = "allow for it in fire_frequency" if "fire_frequency" in risk else f"give barriers.{barrier}"
            if not {"fire_frequency", "barriers"} & risk.keys():
                mend = f'write protection = "{protection}"'
            yield StudyWarning(
                f"compartment.measures: {measure} lowers only the design case's fire load, and does not reach "
                f"[risk]; to credit it there, {mend}"
            )
        elif measure == "sprinklers":
            yield StudyWarning(
                "compartment.measures and [risk] both credit the sprinklers; δ_n lowers only the design case's "
                "fire load here, so do not carry that load into a simulation too"
            )
    worse = [f"measures ({measure})" for measure in measures if MEASURES[measure]["factor"] > 1]
    if DANGERS[danger := room.given.get("danger", "normal")]["factor"] > 1:
        worse.append(f"danger ({danger})")
    if worse and "fire_frequency" not in risk:
        keys = " and ".join(f"compartment.{key}" for key in worse)
        yield StudyWarning(
            f"{keys}: this raises only the design case's fire load, and does not reach [risk]; allow for it in "
            "risk.fire_frequency",
            f"the frequency of fire takes no account of {keys}",
        )
