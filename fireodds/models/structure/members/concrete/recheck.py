"""A concrete member's second calculation, by the plain solvers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.model import Rechecked
from fireodds.models.structure.accuracy import of_the_unexposed_face, rechecked_peak, rechecked_resistance
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.members import loads, member_model
from fireodds.models.structure.members.plain_equivalence import TimeOfEffect, rechecked_time, time_of_peak
from fireodds.models.structure.plain.concrete_fibres import CrossSection, HotSection
from fireodds.models.structure.plain.concrete_record import Heating, ResistanceHistory, State
from fireodds.models.structure.plain.concrete_resistance import axial_resistance, moment_resistance
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection


@dataclass(frozen=True)
class PlainMember:
    """One sample. `heat` follows its bars and, if it `insulates`, its unexposed face after them; its second argument
    says whether to go on until the member is cold. Without a `section` its strength is not checked.

    Its equivalent time follows the bars if it `turns_on_the_bars`. It follows the least resistance too, unless
    `telling` makes NaN of that, given the cold resistance and the load.
    """

    inputs: FireStudyInputs
    heat: Callable[[Exposure, bool], Heating]
    section: ReinforcedSection | None
    turns_on_the_bars: bool
    telling: Callable[[float, float, float], float]
    insulates: bool = False
    is_evenly_heated: bool = False

    def rechecked(self, exposure: Exposure) -> dict[str, Rechecked]:
        heating = self.heat(exposure, self.section is not None)
        found = {name: rechecked_peak(history) for name, history in self._histories(heating).items()}
        least = None
        if self.section is not None:
            given = self.inputs["member"]["strength"]
            least = rechecked_resistance(self._resistances(heating).least(), self._load)
            name = (loads.AXIAL_RESISTANCE if self.section.strut else loads.MOMENT_RESISTANCE).name
            found[name] = Rechecked(*(float(given["resistance_model_factor"] * value) for value in least))
        if self.inputs["output"]["time_equivalence"]:
            found[member_model.EQUIVALENT_TIME.name] = rechecked_time(partial(self._readings, found, least))
        return found

    @property
    def _load(self) -> float:
        return float(loads.load_on_resistance(self.inputs["member"]["strength"]))

    def _histories(self, heating: Heating) -> dict[str, Array]:
        """Of the hottest bar and of any unexposed face, by the name of their peak."""
        if not self.insulates:
            return {member_model.PEAK_STEEL.name: heating.temperatures.max(axis=1)}
        bar, face = heating.temperatures.T
        return {member_model.PEAK_STEEL.name: bar, member_model.PEAK_UNEXPOSED.name: face}

    def _resistances(self, heating: Heating) -> ResistanceHistory:
        return ResistanceHistory(heating, self._resistance_in)

    def _resistance_in(self, state: State) -> float:
        section = self.section
        assert section is not None
        hot = HotSection(_cross_section(section), state)
        if section.strut is None:
            return moment_resistance(hot, "hogging" if section.hogs else "sagging")
        lengths = float(section.strut.length), float(section.strut.lateral_length)
        sides = (1,) if self.is_evenly_heated and section.is_symmetric else (1, -1)
        places = {
            (side * float(position.eccentricity), float(position.lateral_eccentricity))
            for position in section.strut.positions
            for side in sides
            if position.applies
        }
        return min(axial_resistance(hot, *place, *lengths) for place in places)

    def _readings(self, peaks: dict[str, Rechecked], least: Rechecked | None, standard: Exposure) -> list[TimeOfEffect]:
        heating = self.heat(standard, False)
        if self.insulates:
            face = member_model.PEAK_UNEXPOSED.name
            peaks = peaks | {face: of_the_unexposed_face(peaks[face])}
        readings = [
            time_of_peak(peaks[name], heating.times, history)
            for name, history in self._histories(heating).items()
            if self.turns_on_the_bars or name != member_model.PEAK_STEEL.name
        ]
        if least is not None:
            history, cold = self._resistances(heating), self._resistance_in(heating.states[0])

            def time_of_resistance(severity: int) -> float:
                wanted = float(self.telling(least.value - severity * least.tolerance, cold, self._load))
                return 0.0 if np.isnan(wanted) else history.first_time_at(wanted)

            readings.append(time_of_resistance)
        return readings


def _cross_section(section: ReinforcedSection) -> CrossSection:
    return CrossSection(
        float(section.width),
        float(section.depth),
        tuple(_every_bar(section)),
        float(section.concrete_strength),
        float(section.steel_strength),
        section.steel,
        section.aggregate,
        int(section.strength_class),
        float(section.prestress),
    )


def _every_bar(section: ReinforcedSection) -> Iterator[tuple[float, float, float]]:
    for bar in section.bars:
        for x in (bar.x, section.width - bar.x):
            yield float(x), float(bar.y), float(bar.area / 2)
