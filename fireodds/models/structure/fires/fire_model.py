"""A fire model as a study meets it: keys, some of which may follow from the compartment instead."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Choice, Declaration, Quantity, Range, Section
from fireodds.base.model import (
    CUT_SHORT,
    OUT_OF_RANGE,
    Fault,
    Rechecked,
    StudyWarning,
    Validity,
    ValidityWarning,
    value_of,
    values_of,
)
from fireodds.base.outputs import Output
from fireodds.models.structure.accuracy import rechecked_peak
from fireodds.models.structure.compartment import Compartment
from fireodds.models.structure.exemptions import Exemption
from fireodds.models.structure.fires import model_factor
from fireodds.models.structure.fires.fire import NATURAL_CONVECTION, Fire
from fireodds.models.structure.fires.gas import with_factor
from fireodds.models.structure.fires.growth import GROWTH_RATES, ventilation_controlled_time
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.plain.zone_fire import GasHistory

GROWTH = Choice("growth", "fire growth rate", tuple(GROWTH_RATES))
HEAT_RELEASE_RATE = Quantity("heat_release_rate", "heat release rate per area of fire, RHR_f", "kW/m²", Range(10, 2e4))
CONVECTION = Quantity("convection", "convection coefficient at the exposed surface, α_c", "W/m²K", Range(0, 500))
_AREA = Range(0, 1e6, above=True)
FLOOR_AREA = Quantity("floor_area", "floor area, A_f", "m²", _AREA)
ENCLOSURE_AREA = Quantity("enclosure_area", "area of floor, ceiling and walls with their openings, A_t", "m²", _AREA)
OPENINGS = (
    Quantity("opening_area", "area of the openings, A_w", "m²", _AREA),
    Quantity("opening_height", "mean height of the openings, h_w", "m", Range(0, 100, above=True)),
)
DURATION = Quantity("duration", "length of the exposure", "min", Range(0, 2880, above=True))

CUT_BY_DURATION = ValidityWarning("fire.duration", "ends the run before the member has passed its peak", CUT_SHORT)


@dataclass(frozen=True)
class FireModel:
    """A value of `[fire] model`.

    `build` gets the fire's own inputs, completed from the compartment, and then all of the study's. The keys in
    `shared` must be given either under [fire] or through the compartment, unless the study has `spared` them. The
    other functions get the fire's inputs, but `check_room` gets the study's.

    A fire that `is_nominal` is a furnace's, and ends when the user says. Any other burns on whatever the user says, and
    `cut_short` is the mark for a run that ends before the member has felt all of it. `exemptions` name the
    laws that this fire's source breaks. A fire that a kernel solves gives its `plain_gas` too, as a plain solver finds
    it.
    """

    section: Section
    build: Callable[[FireInputs, FireStudyInputs, Validity], Fire]
    shared: tuple[Declaration, ...] = ()
    check: Callable[[FireInputs], Iterable[Fault | StudyWarning]] = lambda given: ()
    is_nominal: Callable[[FireInputs], bool] = lambda given: False
    cut_short: Callable[[FireInputs], ValidityWarning | None] = lambda given: (
        CUT_BY_DURATION if "duration" in given else None
    )
    exemptions: tuple[Exemption, ...] = ()
    spared: Callable[[FireStudyInputs], Collection[str]] = lambda inputs: ()
    check_room: Callable[[FireStudyInputs], Iterable[Fault | StudyWarning]] = lambda inputs: Compartment(
        inputs.get("compartment", {})
    ).review_for_formulas()
    rows_at_once: int = 2**18
    plain_gas: Callable[[FireInputs, FireStudyInputs], GasHistory] | None = None

    def but(self, **changes: Any) -> FireModel:
        return replace(self, **changes)

    def fire(self, inputs: FireStudyInputs, validity: Validity) -> Fire:
        given = self.completed(inputs)
        fire = self.build(given, inputs, validity.of("fire", given))
        fire = model_factor.applied(fire, given, validity.of("fire", {}))
        derived = [
            key
            for key in self.needed(inputs)
            if isinstance(key, Quantity) and key.valid and key.name not in inputs["fire"]
        ]
        details = {
            Output(key.name, key.meaning, key.unit, dtype="float32"): value_of(given, key.name) for key in derived
        }
        common = {"convection": given.get("convection", fire.convection), "cutoff": given.get("duration", math.inf)}
        fire = fire.but(
            details=details | fire.details, alternative=fire.alternative and fire.alternative.but(**common), **common
        )
        return fire.counted() if self.is_nominal(given) else fire

    def exposure(self, inputs: FireStudyInputs) -> tuple[Exposure, Rechecked | None]:
        """One sample's fire for a second calculation, and its peak if that has been solved for again."""
        fire = self.fire(inputs, Validity())
        if self.plain_gas is None:
            return fire.exposure(), None
        minutes, temperatures = self.plain_gas(self.completed(inputs), inputs)
        temperatures = with_factor(temperatures, fire.factor)
        last_rise = np.flatnonzero(np.diff(temperatures, prepend=-math.inf) > 0)[-1]
        exposure = replace(
            fire.exposure(),
            gas=lambda when: np.interp(when, minutes, temperatures, right=AMBIENT),
            calm_from=float(minutes[last_rise]),
        )
        return exposure, rechecked_peak(exposure.gas(np.minimum(minutes, exposure.end)))

    def completed(self, inputs: FireStudyInputs) -> FireInputs:
        room = Compartment(inputs.get("compartment", {}))
        wanted = [key.name for key in self.needed(inputs) if key.name in room.offers()]
        given = _with_room(inputs["fire"], room, wanted)
        if "thermal_inertia" in wanted:
            # Only layers need the time of heating, which a fire from a table of heat release does not have.
            heating = heating_time(given, room) if "linings" in room.given else math.inf
            given["thermal_inertia"] = room.thermal_inertia(heating)
        return given

    def review(self, inputs: FireStudyInputs) -> Iterator[Fault | StudyWarning]:
        offers, own = Compartment(inputs.get("compartment", {})).offers(), inputs["fire"]
        for key in self.shared:
            if key.name in own and key.name in offers:
                yield Fault(
                    f"fire.{key.name}",
                    f"given both here and through compartment.{offers[key.name]}; remove one of them",
                )
            elif key.name in self.spared(inputs):
                yield Fault(
                    f"fire.{key.name}", "the other keys of this fire leave it unused; remove it", key.name in own
                )
            elif key.name not in own and key.name not in offers:
                yield Fault(f"fire.{key.name}", f"{key.request()}, or describe it under [compartment]")
        room = Compartment(inputs.get("compartment", {}))
        needed = [key.name for key in self.needed(inputs)]
        if all(name in own or name in offers for name in needed):
            yield from self.check(_with_room(own, room, needed))
        yield from self.check_room(inputs) if needed else ()
        yield from model_factor.review(own, self.is_nominal(own))

    def needed(self, inputs: FireStudyInputs) -> list[Declaration]:
        return [key for key in self.shared if key.name not in self.spared(inputs)]


def natural_fire(
    name: str,
    meaning: str,
    build: Callable[[FireInputs, FireStudyInputs, Validity], Fire],
    shared: tuple[Declaration, ...],
    own: tuple[Declaration, ...] = (),
    check: Callable[[FireInputs], Iterable[Fault | StudyWarning]] = lambda given: (),
) -> FireModel:
    """A fire that dies down by itself."""
    keys = (
        *(key.but(optional=True, meaning=f"{key.meaning}; or through [compartment]") for key in shared),
        *own,
        *model_factor.keys(name),
        CONVECTION.but(default=NATURAL_CONVECTION),
        DURATION.but(
            meaning="time after which nothing counts; without it the run lasts until the member has passed its peak",
            optional=True,
        ),
        OUT_OF_RANGE,
    )
    return FireModel(Section(name, meaning, keys), build, shared, check)


def _with_room(given: FireInputs, room: Compartment, names: Iterable[str]) -> FireInputs:
    """With those of `names` that the room offers and the fire lacks; but not the thermal inertia, which needs the
    rest."""
    offered = {name: room.value(name) for name in names if name in room.offers() and name != "thermal_inertia"}
    return cast(FireInputs, offered | values_of(given))


def heating_time(given: FireInputs, room: Compartment) -> Real:
    """t_max of Annex A in minutes, which decides how deep into a layered lining a fire reaches."""
    known = _with_room(given, room, ("enclosure_fire_load", "opening_factor", "growth"))
    if "fire_load" in given and "enclosure_fire_load" not in known:
        known["enclosure_fire_load"] = given["fire_load"] * room.floor_area / room.enclosure_area
    if "opening_area" in given and "opening_factor" not in known:
        known["opening_factor"] = given["opening_area"] * np.sqrt(given["opening_height"]) / room.enclosure_area
    ventilated = ventilation_controlled_time(known["enclosure_fire_load"], known["opening_factor"])
    return np.maximum(ventilated, GROWTH_RATES[known.get("growth", "medium")].limiting_time)


def admitted(keys: Iterable[Declaration], given: FireInputs, validity: Validity) -> dict[str, Real]:
    """The keys' values by name, each held against its validity range if it has one."""
    return {
        key.name: validity.admit(key, value_of(given, key.name))
        if isinstance(key, Quantity) and key.valid
        else value_of(given, key.name)
        for key in keys
        if key.name in given
    }


def note_room(inputs: FireStudyInputs, validity: Validity, floor_area: Range, height: Range) -> None:
    if "compartment" in inputs:
        room, validity = Compartment(inputs["compartment"]), replace(validity, section="compartment", advice="")
        validity.note("floor_area", room.floor_area, floor_area, "m²")
        validity.note("height", room["height"], height, "m")
