"""Dense gas at ground level, by Britter and McQuaid's workbook, handed over to passive dispersion where it ends."""

import math
from dataclasses import dataclass

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.models.site.air import GRAVITY, Air
from fireodds.models.site.data import DATA
from fireodds.models.site.releases.discharge import Release
from fireodds.models.site.releases.dispersion import DOWNWIND, Cloud

# A dense cloud drifts at this share of the wind at 10 m.
_DRIFT = 0.4


@dataclass(frozen=True)
class DenseGas:
    """A release, with the gas's density and temperature at the source and the air's density."""

    release: Release
    density: float
    kelvin: float
    air: Air

    @property
    def buoyancy(self) -> float:
        """g0."""
        return GRAVITY * max(self.density / self.air.density - 1, 1e-9)

    @property
    def scale(self) -> float:
        """The source's size, D or V0^(1/3)."""
        if self.release.seconds:
            return math.sqrt(self.release.rate / self.density / self.air.wind_speed)
        return (self.release.mass / self.density) ** (1 / 3)

    @property
    def richardson(self) -> float:
        return self.buoyancy * self.scale / self.air.wind_speed**2

    @property
    def alpha(self) -> float:
        """The curves' abscissa: 0.2 log10(g0² q0/u⁵) for a plume, 0.5 log10(g0 V0^(1/3)/u²) for a puff."""
        return (0.4 if self.release.seconds else 0.5) * float(np.log10(self.richardson))

    @property
    def is_dense(self) -> bool:
        return self.richardson ** (1 / 3) >= 0.15 if self.release.seconds else self.richardson**0.5 >= 0.2

    def cloud(self, passive: Cloud) -> Cloud:
        """Beyond the curves the `passive` cloud goes on from a virtual source, so the concentration has no step."""
        distances, ratios = self._curve()
        looked_up = np.exp(np.interp(np.log(DOWNWIND), np.log(distances), np.log(ratios)))
        # Cold gas expands as it warms.
        share = looked_up * self.air.kelvin / (self.kelvin + looked_up * (self.air.kelvin - self.kelvin))
        dense, end = share * self.density * self.kelvin / self.air.kelvin, distances[-1]
        beyond = np.maximum(DOWNWIND - end, 0) + passive.distance_to(dense[-1])

        def later(values: Real) -> Array:
            return np.interp(beyond, DOWNWIND, np.broadcast_to(values, DOWNWIND.shape))

        half_width = self._half_width(np.minimum(DOWNWIND, end))
        # The Gaussian is kept at least as wide as the cloud that it takes over.
        width = np.where(
            end > DOWNWIND, half_width, np.maximum(later(passive.width), half_width * math.sqrt(2 / math.pi))
        )
        seconds = self.release.seconds or 2 * half_width / (_DRIFT * self.air.wind_speed)
        upwind = self.scale * (0.5 + 2 * self.richardson if self.release.seconds else 1)
        peak = np.where(end > DOWNWIND, dense, later(passive.peak))
        return Cloud(peak, width, lambda n: np.maximum(seconds, later(passive.passage(n))), end, upwind)

    def _curve(self) -> tuple[Array, Array]:
        """Distances, and C/C0 at each."""
        alpha, kind = min(self.alpha, 1), "plume" if self.release.seconds else "puff"
        pieces = [row for row in DATA.records("dense_gas") if row["release"] == kind and not alpha > row["alpha"]]
        scaled = {row["ratio"]: 10 ** (row["slope"] * alpha + row["intercept"]) for row in reversed(pieces)}
        ratios = sorted(scaled, reverse=True)
        near = np.geomspace(0.1, 30, 30) if self.release.seconds else np.ones(1)
        near = near[near < scaled[ratios[0]]]
        near_ratios = 306 / (306 + near**2) if self.release.seconds else near
        return self.scale * np.maximum.accumulate([*near, *map(scaled.__getitem__, ratios)]), np.append(
            near_ratios, ratios
        )

    def _half_width(self, x: Array) -> Array:
        if self.release.seconds:
            reach = self.scale * self.richardson
            return self.scale + 8 * reach + 2.5 * np.cbrt(reach * x**2)
        seconds = x / (_DRIFT * self.air.wind_speed)
        return np.sqrt(self.scale**2 + 1.2 * seconds * math.sqrt(self.buoyancy * self.scale**3))
