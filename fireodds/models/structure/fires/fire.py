"""What every fire is to a member: a gas temperature against time, for each sample."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.lanes import numbers_in
from fireodds.base.outputs import Output
from fireodds.models.structure.fires.gas import Curve, with_factor
from fireodds.models.structure.plain.exposure import Exposure

NATURAL_CONVECTION = 35.0


@dataclass(frozen=True)
class Fire:
    """A fire for each sample, in °C and minutes.

    `law(time, parameters)` is the gas temperature, for `parameters` that are a named tuple of the fire's own, and
    `curve` is the same for the kernels. The gas never heats up again after `calm_from`, and the fire is about over at
    `burning_time`. Its gas is hot for about `hot_spell`, which steps and meshes must resolve. `humps` are the times and
    temperatures of any tops before the peak, and `details` are outputs of the fire's own.

    The curve is known up to `duration`. Nothing counts after `cutoff`, but a member is followed beyond it all the same,
    to learn what that leaves out. A `concave` curve bends downwards all the way back to ambient, so each point of a
    member has one peak under it. `reheating` is the sum of the gas's rises after its first fall, and `steepest` is its
    fastest rise when hot, in K/min, if that can be far beyond any formula's. Where a rule has picked this fire,
    `alternative` is the one that it did not pick. The model `factor` multiplies the law's rise above ambient, and is in
    all of the other temperatures already.
    """

    law: Callable[[Real, Any], Real]
    curve: Curve
    parameters: Any
    peak_temperature: Real
    time_of_peak: Real
    calm_from: Real
    burning_time: Real
    convection: Real = NATURAL_CONVECTION
    duration: Real = math.inf
    cutoff: Real = math.inf
    concave: Real = False
    hot_spell: Real = math.inf
    reheating: Real = 0.0
    steepest: Real = 0.0
    factor: Real = 1.0
    alternative: Fire | None = None
    table: Array = field(default_factory=lambda: np.zeros(1, np.float32), metadata={"shared": True})
    humps: tuple[tuple[Real, Real], ...] = ()
    details: dict[Output, Real] = field(default_factory=dict)

    def temperature(self, times: Any) -> Array:
        """The gas temperature at `times`, which become the last axis; NaN after the fire's duration."""
        times = np.asarray(times, float)
        gas = with_factor(self.law(times, _before(times, self.parameters)), _before(times, self.factor))
        return np.where(times <= _before(times, self.duration), gas, np.nan)

    def until(self, duration: Real) -> Fire:
        """The same fire, cut off after `duration` minutes."""
        duration = np.minimum(duration, self.duration)
        when: Real = np.minimum(self.time_of_peak, duration)
        then = with_factor(self.law(when, self.parameters), self.factor)
        peak: Real = np.where(duration < self.time_of_peak, then, self.peak_temperature)
        for time, top in self.humps:
            higher = (time <= duration) & (top > peak)
            peak, when = np.where(higher, top, peak), np.where(higher, time, when)
        return replace(self, duration=duration, time_of_peak=when, peak_temperature=peak)

    def scaled(self, factor: Real) -> Fire:
        """The same fire with its rise multiplied by a model factor, K: T′ = 20 + K (T − 20)."""
        return self.but(
            factor=factor * self.factor,
            peak_temperature=with_factor(self.peak_temperature, factor),
            humps=tuple((time, with_factor(top, factor)) for time, top in self.humps),
            reheating=factor * self.reheating,
            steepest=factor * self.steepest,
            alternative=self.alternative and self.alternative.scaled(factor),
        )

    def counted(self) -> Fire:
        """The part of the fire that counts."""
        return self if np.all(np.isinf(self.cutoff)) else self.until(self.cutoff)

    def exposure(self) -> Exposure:
        """One sample's fire as the plain solvers take it. Its gas comes from `law`, which no kernel calls."""

        def gas(minutes: Array) -> Array:
            return np.reshape(self.temperature(np.minimum(minutes, self.duration)), np.shape(minutes))

        return Exposure(
            gas, *(np.asarray(one, float).item() for one in (self.convection, self.calm_from, self.counted_time))
        )

    def but(self, **changes: Any) -> Fire:
        return replace(self, **changes)

    @property
    def time_scale(self) -> Real:
        """The minutes that the solvers must resolve. A spell that is tiny beside the whole fire brings too little heat
        to be worth millions of steps."""
        return np.minimum(
            np.maximum(self.hot_spell, np.minimum(self.burning_time, self.duration) / 2000), self.duration
        )

    @property
    def counted_time(self) -> Real:
        return np.minimum(self.duration, self.cutoff)

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast(self.peak_temperature, self.convection, self.duration, *numbers_in(self.parameters)).shape


def _before(times: Array, value: Any) -> Any:
    """A number, or the numbers of a named tuple, with room for the times' axes after their own."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(_before(times, field) for field in value)
    return np.reshape(value, np.shape(value) + (1,) * times.ndim)
