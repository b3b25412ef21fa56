"""A fire model as a study meets it: keys, some of which may follow from the compartment instead."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Choice, Declaration, Quantity, Range, Section
from fireodds.base.model import (
    CUT_SHORT,
    OUT_OF_RANGE,
    Fault,
    StudyWarning,
    Validity,
    ValidityWarning,
    value_of,
    values_of,
)
from fireodds.base.outputs import Output
from fireodds.models.structure.compartment import Compartment
from fireodds.models.structure.exemptions import Exemption
from fireodds.models.structure.fires.fire import NATURAL_CONVECTION, Fire
from fireodds.models.structure.fires.growth import GROWTH_RATES, ventilation_controlled_time
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)

GROWTH = Choice("growth", "fire growth rate", tuple(GROWTH_RATES))
HEAT_RELEASE_RATE = Quantity("heat_release_rate", "heat release rate per area of fire, RHR_f", "kW/m²", Range(10, 2e4))
CONVECTION = Quantity("convection", "convection coefficient at the exposed surface, α_c", "W/m²K", Range(0, 500))
DURATION = Quantity("duration", "length of the exposure", "min", Range(0, 2880, above=True))

CUT_BY_DURATION = ValidityWarning("fire.duration", "ends the run before the member has passed its peak", CUT_SHORT)


@dataclass(frozen=True)
class FireModel:
    """A value of `[fire] model`.

    `build` gets the fire's own inputs, completed from the compartment, and then all of the study's. The keys in
    `shared` must be given either under [fire] or through the compartment. The other functions get the fire's inputs.

    A fire that `is_nominal` is a furnace's, and ends when the user says. Any other burns on whatever the user says, and
    `cut_short` is the mark for a run that ends before the member has felt all of it. `corrections` are as for a
    `Model`, and `exemptions` name the laws that this fire's source breaks.
    """

    section: Section
    build: Callable[[FireInputs, FireStudyInputs, Validity], Fire]
    shared: tuple[Declaration, ...] = ()
    check: Callable[[FireInputs], Iterable[Fault | StudyWarning]] = lambda given: ()
    is_nominal: Callable[[FireInputs], bool] = lambda given: False
    cut_short: Callable[[FireInputs], ValidityWarning | None] = lambda given: (
        CUT_BY_DURATION if "duration" in given else None
    )
    corrections: Callable[[FireInputs], Iterable[str]] = lambda given: ()
    exemptions: tuple[Exemption, ...] = ()

    def but(self, **changes: Any) -> FireModel:
        return replace(self, **changes)

    def fire(self, inputs: FireStudyInputs, validity: Validity) -> Fire:
        given = self.completed(inputs)
        fire = self.build(given, inputs, validity.of("fire", given))
        derived = [
            key for key in self.shared if isinstance(key, Quantity) and key.valid and key.name not in inputs["fire"]
        ]
        details = {
            Output(key.name, key.meaning, key.unit, dtype="float32"): value_of(given, key.name) for key in derived
        }
        common = {"convection": given.get("convection", fire.convection), "cutoff": given.get("duration", math.inf)}
        fire = fire.but(
            details=details | fire.details, alternative=fire.alternative and fire.alternative.but(**common), **common
        )
        return fire.counted() if self.is_nominal(given) else fire

    def completed(self, inputs: FireStudyInputs) -> FireInputs:
        room = Compartment(inputs.get("compartment", {}))
        wanted = [key.name for key in self.shared if key.name in room.offers()]
        given = _with_room(inputs["fire"], room, wanted)
        if "thermal_inertia" in wanted:
            given["thermal_inertia"] = room.thermal_inertia(heating_time(given, room))
        return given

    def review(self, inputs: FireStudyInputs) -> Iterator[Fault | StudyWarning]:
        offers, own = Compartment(inputs.get("compartment", {})).offers(), inputs["fire"]
        for key in self.shared:
            if key.name in own and key.name in offers:
                yield Fault(
                    f"fire.{key.name}",
                    f"given both here and through compartment.{offers[key.name]}; remove one of them",
                )
            elif key.name not in own and key.name not in offers:
                yield Fault(f"fire.{key.name}", f"{key.request()}, or describe it under [compartment]")
        room = Compartment(inputs.get("compartment", {}))
        if all(key.name in own or key.name in offers for key in self.shared):
            yield from self.check(_with_room(own, room, [key.name for key in self.shared]))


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
        room, validity = Compartment(inputs["compartment"]), replace(validity, section="compartment")
        validity.note("floor_area", room.floor_area, floor_area, "m²")
        validity.note("height", room["height"], height, "m")
