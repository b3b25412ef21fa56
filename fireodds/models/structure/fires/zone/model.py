"""The one-zone fire, as a study meets it."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Choice, Quantity, Range
from fireodds.base.model import Fault, StudyWarning, Validity
from fireodds.base.outputs import Output
from fireodds.base.table_keys import Column, table_keys
from fireodds.models.structure import compartment
from fireodds.models.structure.compartment import SURFACES, Compartment, inertia_of
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.fire_model import GROWTH, HEAT_RELEASE_RATE, OPENINGS, natural_fire
from fireodds.models.structure.fires.growth import GROWTH_RATES
from fireodds.models.structure.fires.model_factor import HOTTEST
from fireodds.models.structure.fires.user_table import TIME
from fireodds.models.structure.fires.zone import heat_release, knots, recheck
from fireodds.models.structure.fires.zone.air_flow import FLOW_COEFFICIENT, Opening, ventilation_factor
from fireodds.models.structure.fires.zone.balance import Room, burn
from fireodds.models.structure.fires.zone.linings import Layer
from fireodds.models.structure.inputs import FireInputs, FireStudyInputs, LiningInputs
from fireodds.models.structure.plain.zone_fire import GasHistory

# In °C. Below this there is no flashover, and a room has a hot layer and flames, not one temperature.
_FLASHOVER = 500.0
# In √s: the depth of a layer that has no back.
_ENDLESS = 1e9
# A table that has fallen to this share of its highest rate is out.
_OUT = 0.05

_FUEL = (compartment.FIRE_LOAD, GROWTH, HEAT_RELEASE_RATE)
_SHARED = (
    compartment.LENGTH,
    compartment.WIDTH,
    compartment.HEIGHT,
    OPENINGS[0].but(limits=Range(0, 5000, above=True)),
    OPENINGS[1],
    compartment.THERMAL_INERTIA,
    *_FUEL,
)
_RATE = Column(
    "heat_release",
    "heat release rate of the whole fire",
    "kW",
    Range(-1e3, 1e7),
    ("hrr", "heat release rate", "rhr", "q", "power", "rate of heat release"),
    hints=("hrr", "heat release", "rhr"),
    unlike=("temperature", "flux", "convective", "radiative", "q conv", "q radi"),
    usual=Range(50, 2e5),
    pick=True,
    gaps=True,
)
_OWN = (
    Choice(
        "burning",
        "the fuel burns as fast as Annex E lets wood, no faster than the air inside allows, or whatever the air",
        tuple(heat_release.BURNING),
        default="annex-e",
        replaced_by=("file",),
    ),
    *table_keys(TIME, _RATE, optional=True, kind="curve"),
    Quantity("heat_release_factor", "multiplies the table's rate", "1", Range(0.01, 100), optional=True, role="fuel"),
)
_VENTILATION = Output("ventilation_factor", "A_v √h of one opening that lets in as much air", "m^2.5", dtype="float32")
_INSIDE = Output("peak_heat_release", "highest heat release inside the room", "MW", dtype="float32")


def _build(given: FireInputs, inputs: FireStudyInputs, validity: Validity) -> Fire:
    drawn, refine = Compartment(inputs.get("compartment", {})), int(inputs["solver"]["refine"])
    ventilation = _ventilation(given, drawn)
    room = _room(given, drawn, ventilation)
    surfaces = [[*map(_layer, drawn.layers(name))] or [Layer(given["thermal_inertia"], _ENDLESS)] for name in SURFACES]
    if "file" in given:
        times, rates = given["file"]["time"], np.maximum(given["file"]["heat_release"], 0)
        top = given.get("heat_release_factor", 1) * rates.max() / 1000
        course = heat_release.table_course(60 * times[-1], top, ventilation)
        fire = burn(room, surfaces, course, heat_release.table_schedule(times, rates, refine), refine)
        fire = knots.with_humps(fire) if "duration" in given else fire
    else:
        energy, rate = given["fire_load"] * room.floor, given["heat_release_rate"] * room.floor / 1000
        growth = GROWTH_RATES[given["growth"]].seconds_to_megawatt
        course = heat_release.annex_e_course(energy, rate, growth, ventilation, given["burning"])
        fire = burn(room, surfaces, course, heat_release.annex_e_schedule(refine), refine)
    _admit(given, fire, validity)
    return fire.but(details={_VENTILATION: ventilation, _INSIDE: np.minimum(course.top, course.limit) / 1e6})


def _plain_gas(given: FireInputs, inputs: FireStudyInputs) -> GasHistory:
    drawn = Compartment(inputs.get("compartment", {}))
    room = _room(given, drawn, _ventilation(given, drawn))
    return recheck.plain_gas(given, room, [drawn.layers(name) for name in SURFACES])


def _room(given: FireInputs, drawn: Compartment, ventilation: Real) -> Room:
    floor = given["length"] * given["width"]
    walls = 2 * (given["length"] + given["width"]) * given["height"] - given["opening_area"]
    open_area = given["opening_area"] + drawn.roof_area
    return Room(walls, floor, floor - drawn.roof_area, open_area, FLOW_COEFFICIENT * ventilation)


def _ventilation(given: FireInputs, drawn: Compartment) -> Real:
    """Without sills, Annex A's. Glazing that stays in place narrows every window by the same share."""
    windows = drawn.given.get("windows", [])
    if not any("sill" in window for window in windows):
        return given["opening_area"] * np.sqrt(given["opening_height"])
    share = drawn.opening_area / drawn.window_area
    openings = [Opening(one["count"] * one["width"], one["sill"], one["sill"] + one["height"]) for one in windows]
    # The flow is in proportion to all areas together, so random glazing alone needs no search of its own.
    return share * ventilation_factor(
        openings, drawn.roof_area / share if np.any(drawn.roof_area) else 0, given["height"]
    )


def _layer(lining: LiningInputs) -> Layer:
    inertia = inertia_of(lining)
    depth = lining["thickness"] / 1000 * inertia / lining["conductivity"] if "thickness" in lining else _ENDLESS
    return Layer(inertia, depth)


def _admit(given: FireInputs, fire: Fire, validity: Validity) -> None:
    """The limits of size are this project's own: those of the Eurocode's formulas for one temperature."""
    travels = '; a larger room may not burn all at once (see model = "travelling")'
    validity.mark("length", f"such that the floor is over 500 m²{travels}", given["length"] * given["width"] > 500)
    validity.note("height", given["height"], Range(0, 5), "m")
    reason = (
        f"stays under {_FLASHOVER:g} °C, and without flashover the flames and the smoke are hotter than the room's mean"
    )
    validity.mark("model", reason, fire.peak_temperature < _FLASHOVER)
    validity.mark(
        "model", f"passes {HOTTEST:g} °C, which no measured room has reached", fire.peak_temperature > HOTTEST
    )


def _spared(inputs: FireStudyInputs) -> list[str]:
    by_table = [key.name for key in _FUEL] if "file" in inputs["fire"] else []
    return by_table + ["thermal_inertia"] * ("linings" in inputs.get("compartment", {}))


def _check(given: FireInputs) -> Iterator[Fault | StudyWarning]:
    walls = 2 * (given["length"] + given["width"]) * given["height"]
    yield Fault("fire.opening_area", "the openings are larger than the walls", given["opening_area"] > walls)
    yield Fault(
        "fire.opening_height",
        "the openings are higher than the room",
        given["opening_height"] > 1.001 * given["height"],
    )
    if "file" not in given:
        yield Fault(
            "fire.heat_release_factor", "it multiplies a table, and there is none", "heat_release_factor" in given
        )
        return
    times, rates = given["file"]["time"], given["file"]["heat_release"]
    yield Fault("fire.burning", "the table says how the fire burns; remove this", "burning" in given)
    yield Fault("fire.file", "a fire needs at least two rows, and some heat", len(times) < 2 or rates.max() <= 0)
    if rates[-1] > _OUT * rates.max() > 0:
        yield StudyWarning(
            f"fire.file: the table ends at {times[-1]:g} min with {rates[-1]:,.0f} kW, and the fire is taken to go out "
            "there; if it burns on, add those rows",
            "the fire is taken to go out at once in the table's last row",
        )


def _check_room(inputs: FireStudyInputs) -> Iterator[StudyWarning]:
    room = inputs.get("compartment", {})
    if "roof_openings" in room:
        yield StudyWarning(
            "compartment.roof_openings: none of the measured fires had one, so their effect is not validated",
            "the effect of roof openings is not validated",
        )
    if "file" in inputs["fire"] and "fire_load" in room:
        yield StudyWarning("compartment.fire_load: the fire follows its table, and does not depend on this")


ZONE = natural_fire(
    "zone",
    "One-zone fire: an energy balance of the room, with the burning of EN 1991-1-2:2002, E.4",
    _build,
    _SHARED,
    _OWN,
    _check,
).but(spared=_spared, check_room=_check_room, rows_at_once=2**15, plain_gas=_plain_gas)
