"""The travelling fire of Stern-Gottfried and Rein, with the flapping flame of Rackauskaite and others. In kW, m and
s."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fireodds.base.arguments import array_function
from fireodds.base.arrays import Real
from fireodds.base.compiled.jit import inlined
from fireodds.base.compiled.lanes import Rows, clip, maximum, minimum, named, two_thirds_power, where
from fireodds.base.inputs import Choice, Quantity, Range
from fireodds.base.model import Fault, StudyWarning, Validity
from fireodds.models.structure import compartment
from fireodds.models.structure.exemptions import Exemption, marked
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.fire_model import HEAT_RELEASE_RATE, admitted, natural_fire
from fireodds.models.structure.fires.gas import STEPS, time_at
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)

# Of Alpert's ceiling jet, T − T0 = 5.38 (Q/r)^(2/3)/H.
_ALPERT = 5.38
# In seconds: SFEPRAPY lets no place burn for less.
LEAST_BURNING_TIME = 900.0

SHARED = (compartment.LENGTH, compartment.WIDTH, compartment.HEIGHT, compartment.FIRE_LOAD, HEAT_RELEASE_RATE)
OWN = (
    Quantity(
        "spread_rate",
        "speed of the fire's front along the length, s",
        "mm/s",
        Range(0.05, 1000),
        valid=Range(0.1, 19.3),
    ),
    Quantity("position", "distance of the member from the end where the fire starts, x", "m", Range(0, 500)),
    Quantity(
        "member_height",
        "height of the member above the floor; it is taken to be in the ceiling jet, however low it is",
        "m",
        Range(0.5, 100),
        optional=True,
    ),
    Quantity(
        "near_field_temperature",
        "temperature of the flames",
        "°C",
        Range(300, 1700),
        default=1200.0,
        valid=Range(800, 1200),
    ),
    Choice(
        "near_field",
        "the flames' temperature holds over the whole burning length; or, as in SFEPRAPY, only where the ceiling jet "
        "is as hot, and each place burns for at least 15 minutes",
        ("burning-length", "ceiling-jet"),
        default="burning-length",
    ),
    Quantity(
        "flapping_angle", "angle by which the flames flap, which cools the near field", "°", Range(0, 60), default=0.0
    ),
)


class Parameters(NamedTuple):
    """`speed` is in m/min and `full_length` is the fire's once it has grown. The gas is at the `near` field's
    temperature within `flames` of the fire's centre, and `jet` is the factor of Alpert's jet beyond."""

    speed: Real
    length: Real
    full_length: Real
    position: Real
    near: Real
    jet: Real
    flames: Real


def burning_time(fire_load: Real, heat_release_rate: Real) -> Real:
    """t_b, the seconds for which one place burns."""
    return 1000 * np.asarray(fire_load) / heat_release_rate


def flapping_temperature(flame: Real, release: Real, burning_length: Real, height: Real, angle: Real) -> Real:
    """The ceiling jet's mean temperature, never above `flame`, over the length that the flame flaps across."""
    reach = burning_length / 2 + height * np.tan(np.radians(angle))
    in_flame = np.clip(release * (_ALPERT / (height * (flame - AMBIENT))) ** 1.5, burning_length / 2, reach)
    beyond = 3 * _ALPERT * release ** (2 / 3) * (np.cbrt(reach) - np.cbrt(in_flame)) / height
    return AMBIENT + ((flame - AMBIENT) * in_flame + beyond) / reach


@array_function(near_field=("burning-length", "ceiling-jet"))
def travelling_fire(
    length: Real,
    width: Real,
    height: Real,
    fire_load: Real,
    heat_release_rate: Real,
    spread_rate: Real,
    position: Real,
    near_field_temperature: Real = 1200.0,
    flapping_angle: Real = 0.0,
    near_field: str = "burning-length",
) -> Fire:
    """A fire that moves along a large room, as one place under the ceiling feels it.

    Parameters
    ----------
    length, width, height : array_like
        Of the room, in m. The fire travels along its length.
    fire_load : array_like
        In MJ/m² of floor.
    heat_release_rate : array_like
        In kW/m² of burning floor.
    spread_rate : array_like
        In mm/s.
    position : array_like
        From the end where the fire starts, in m.
    near_field_temperature : array_like
        The flames' temperature in °C.
    flapping_angle : array_like
        In degrees. It lowers the near field's temperature.
    near_field : {"burning-length", "ceiling-jet"}
        Whether the flames' temperature holds over all that burns, or only where the ceiling jet is as hot.

    Returns
    -------
    Fire
        One fire for each sample.

    References
    ----------
    Stern-Gottfried and Rein's method, with the flapping flame of Rackauskaite and others, and Alpert's ceiling jet.

    Examples
    --------
    >>> from fireodds import models
    >>> fire = models.travelling_fire(25, 20, 4, 570, 290, 2.544, 2.5, flapping_angle=6.5)
    >>> print(f"{fire.peak_temperature:.0f} °C, and {fire.temperature(100):.0f} °C at 100 min")
    1118 °C, and 289 °C at 100 min
    """
    length, height, position, spread = (np.asarray(x, float) for x in (length, height, position, spread_rate))
    least = LEAST_BURNING_TIME if near_field == "ceiling-jet" else 0
    full_length = spread / 1000 * np.maximum(burning_time(fire_load, heat_release_rate), least)
    per_metre, longest = np.multiply(heat_release_rate, width), np.minimum(full_length, length)
    near = flapping_temperature(
        np.asarray(near_field_temperature), per_metre * longest, longest, height, flapping_angle
    )
    jet, speed = _ALPERT / height * per_metre ** (2 / 3), 0.06 * spread

    # Alpert's jet starts at 0.18 H from the fire's centre.
    flames = {"burning-length": full_length / 2, "ceiling-jet": 0.18 * height}[near_field]
    reach = (jet / (near - AMBIENT)) ** 1.5
    time_of_peak = _arrival(length, full_length, position, flames, reach) / speed
    # Near the end where it starts, the fire is still short when it passes.
    passing = np.maximum(flames, reach * np.minimum(longest, 2 * position))
    hot_spell = np.minimum(2 * passing, full_length) / speed
    parameters = Parameters(speed, length, full_length, position, near, jet, flames)
    return Fire(
        law,
        curve,
        parameters,
        near,
        time_of_peak,
        time_of_peak + 1e-3,
        (length + full_length) / speed,
        hot_spell=hot_spell,
    )


def _arrival(length: Real, full_length: Real, position: Real, flames: Real, reach: Real) -> Real:
    """How far the front would have run when the near field arrives: while the fire grows, moves or shrinks.

    The near field extends `flames` from the fire's centre, or `reach` times the burning length if that is more.
    """
    growing = np.minimum(position / (0.5 + reach), np.maximum(2 * (position - flames), 0))
    moving = position + full_length / 2 - np.maximum(flames, reach * full_length)
    left = length - position
    shrinking = length + full_length - np.maximum(2 * (flames + left), left / np.maximum(0.5 - reach, 1e-9))
    return np.where(
        growing <= np.minimum(full_length, length),
        growing,
        np.where((moving <= length) & (full_length < length), moving, shrinking),
    )


@inlined
def law(time: Real, fire: Parameters) -> Real:
    front, back = minimum(fire.speed * time, fire.length), clip(fire.speed * time - fire.full_length, 0, fire.length)
    offset = fire.position - 0.5 * (front + back)
    distance = maximum(maximum(offset, -offset), 1e-6)
    far = minimum(AMBIENT + fire.jet * two_thirds_power((front - back) / distance), fire.near)
    return where(back < fire.length, where(distance <= fire.flames, fire.near, far), AMBIENT)


def curve(parameters: Rows, table: Any, clock: Rows, gas: Rows) -> None:
    for step in range(STEPS):
        gas[step] = law(time_at(clock, step), named(Parameters, parameters))


def build(given: FireInputs, inputs: FireStudyInputs, validity: Validity) -> Fire:
    values = admitted((*SHARED, *OWN), given, validity)
    values.pop("member_height", None)
    return travelling_fire(**values)


def check(given: FireInputs) -> Iterator[Fault | StudyWarning]:
    yield Fault("fire.position", "the member is beyond the end of the room", given["position"] > given["length"])
    yield Fault(
        "fire.member_height", "the member is above the ceiling", given.get("member_height", 0) > given["height"]
    )
    if np.any(given.get("member_height", np.inf) < 0.85 * given["height"]):
        yield StudyWarning(
            "fire.member_height: the model has only the ceiling jet's temperature, so that is used, on the safe side"
        )
    full_length = given["spread_rate"] / 1000 * burning_time(given["fire_load"], given["heat_release_rate"])
    if given["near_field"] == "burning-length" and np.any(full_length > given["length"]):
        yield StudyWarning(
            "fire.spread_rate: the front can cross the room before the first fuel is gone. The method then puts the "
            "flames on the member before the front reaches it, so the fire is too severe; compare the ceiling jet's "
            "near "
            "field, or a parametric fire"
        )


EXEMPTIONS = tuple(
    Exemption(
        law,
        "Far outside its range of spread, a travelling fire can pass within one time step",
        marked("fire.spread_rate"),
    )
    for law in ("fuel", "cover", "refine")
)

TRAVELLING = natural_fire(
    "travelling", "Travelling fire with Alpert's ceiling jet as its far field", build, SHARED, OWN, check
).but(exemptions=EXEMPTIONS)
