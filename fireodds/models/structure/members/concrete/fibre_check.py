"""Checks a concrete member's strength through the whole fire, with its section as fibres."""

from dataclasses import dataclass, replace

import numpy as np

from fireodds.base.arrays import Array, Real, select
from fireodds.base.outputs import Output
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.members import loads
from fireodds.models.structure.members.concrete.materials import strength_class
from fireodds.models.structure.members.equivalence import standard_time
from fireodds.models.structure.members.member_model import EquivalentTime, time_axis
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection, Reinforcement
from fireodds.models.structure.resistance.weakening import Body, Weakening, weaken

# About a quarter of a second's work.
ROWS_AT_ONCE = 2**10
METHOD = (
    "Strength from a section of fibres with the stress-strain laws and thermal strain of EN 1992-1-2:2004, section 3, "
    "checked until it has cooled, by EN 1994-1-2:2005, Annex C; spalling, shear and anchorage are not checked"
)
EQUIVALENCE = "Equivalent time: when the standard fire brings the resistance down to this fire's least"


def section_of(inputs: FireStudyInputs, width: Real, depth: Real, bars: tuple[Reinforcement, ...]) -> ReinforcedSection:
    given = inputs["member"]["strength"]
    return ReinforcedSection(
        width,
        depth,
        bars,
        given["concrete_strength"],
        inputs["member"]["concrete"]["aggregate"],
        strength_class(inputs),
        given["steel"],
        given["steel_strength"],
        given.get("prestress", 0.0),
        hogs=given.get("bending") == "hogging",
    )


@dataclass(frozen=True)
class FibreCheck:
    inputs: FireStudyInputs
    body: Body
    section: ReinforcedSection

    @property
    def load(self) -> Real:
        return loads.load_on_resistance(self.inputs["member"]["strength"])

    def follow(self, fire: Fire, watch: Watch, rows: int) -> tuple[list[Heating], Weakening]:
        return weaken(fire, self.body, self.section, watch, self.load, rows)

    def outputs(self, found: Weakening, effect: Output, resistance: Output) -> dict[Output, Real]:
        given = self.inputs["member"]["strength"]
        factor = given["resistance_model_factor"]
        outputs = {effect: loads.load_effect(given), resistance: factor * found.least}
        if axis := time_axis(self.inputs):
            outputs[loads.history_of(resistance).along(axis)] = np.reshape(factor, (-1, 1)) * found.history
        return outputs

    def equivalent_time(self, least: Array, guess: Real, probes: int) -> EquivalentTime:
        def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
            own = select(self.body, at), select(self.section, at)
            heated, found = weaken(exposure, *own, Watch([np.inf] * probes, (), 0), watched.limits[0], len(at))
            return replace(heated[0], peak=found.least, time_to_limit=found.time_to_load)

        return standard_time(heat, least, guess)
