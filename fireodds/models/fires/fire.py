"""What every fire is to a member: a gas temperature against time, for each sample."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import Caution, Fault, Inputs, Validity
from fireodds.base.outputs import Output
from fireodds.models.kernels.gas import Curve

NATURAL_CONVECTION = 35.0

CONVECTION = Quantity(
    "convection",
    "convection coefficient at the exposed surface, α_c",
    "W/m²K",
    Range(0, 500),
    default=NATURAL_CONVECTION,
)
DURATION = Quantity(
    "duration",
    "time after which nothing is counted; without it the run lasts until the member has passed its peak",
    "min",
    Range(0, 2880, above=True),
    optional=True,
)


@dataclass(frozen=True)
class Fire:
    """A fire for each sample, in °C and minutes.

    `law(time, *parameters)` is the gas temperature, and `curve` is the same for the kernels. The gas never heats up
    again after `calm_from`, and the fire is about over at `burning_time`. `details` are outputs of the fire's own.
    """

    law: Callable[..., Real]
    curve: Curve
    parameters: tuple[Real, ...]
    peak_temperature: Real
    time_of_peak: Real
    calm_from: Real
    burning_time: Real
    convection: Real = NATURAL_CONVECTION
    duration: Real = math.inf
    table: Array = field(default_factory=lambda: np.zeros(1, np.float32))
    details: dict[Output, Real] = field(default_factory=dict)

    def temperature(self, times: Any) -> Array:
        """The gas temperature at `times`, which become the last axis; NaN after the fire's duration."""
        times = np.asarray(times, float)
        duration, *parameters = (_before(times, value) for value in (self.duration, *self.parameters))
        return np.where(times <= duration, self.law(times, *parameters), np.nan)

    def until(self, duration: Real) -> Fire:
        """The same fire, cut off. It must not cool before its peak."""
        time_of_peak = np.minimum(self.time_of_peak, duration)
        peak = np.where(duration < self.time_of_peak, self.law(time_of_peak, *self.parameters), self.peak_temperature)
        return replace(self, duration=duration, time_of_peak=time_of_peak, peak_temperature=peak)

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast(self.peak_temperature, self.convection, self.duration, *self.parameters).shape

    def select(self, rows: Array) -> Fire:
        """The fires of some of the samples."""
        names = ("peak_temperature", "time_of_peak", "calm_from", "burning_time", "convection", "duration")
        chosen: dict[str, Any] = {name: select(getattr(self, name), rows) for name in names}
        return replace(self, parameters=tuple(select(value, rows) for value in self.parameters), details={}, **chosen)


def select(value: Real, rows: Array) -> Real:
    return value if np.size(value) == 1 else np.asarray(value)[rows]


def _before(times: Array, value: Real) -> Array:
    return np.reshape(value, np.shape(value) + (1,) * times.ndim)


@dataclass(frozen=True)
class FireModel:
    """A value of `[fire] model`: its keys, and how a study's inputs become a `Fire`."""

    section: Section
    build: Callable[[Inputs, Validity], Fire]
    review: Callable[[Inputs], Iterable[Fault | Caution]] = lambda inputs: ()

    def built(self, inputs: Inputs, validity: Validity) -> Fire:
        """The fire, with the keys that all fires share applied to it."""
        fire, section = self.build(inputs, validity), inputs["fire"]
        fire = replace(fire, convection=section.get("convection", fire.convection))
        return fire.until(section["duration"]) if "duration" in section else fire
