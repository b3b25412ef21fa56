"""A hot reinforced section as fibres: EN 1992-1-2:2004, 3.2 to 3.4, and for cooling EN 1994-1-2:2005, Annex C.

Compression is positive. A plane of strain has three numbers: the shortening at the centre, the curvature times the
depth, and the lateral curvature times the width. Fibres lie at shares of the depth and the width from the centre.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.compiled.jit import plain_loop
from fireodds.models.structure.data import DATA
from fireodds.models.structure.materials.concrete_strength import strength_table
from fireodds.models.structure.materials.reinforcement import STEELS
from fireodds.models.structure.plain.concrete_record import State

_YIELD_STRAIN = 0.02
# The share that is left of a strength or a modulus where the tables give none.
_TRACE = 1e-4


@dataclass(frozen=True)
class CrossSection:
    """A rectangle in mm and MPa. `bars` holds (x from a side, y from the bottom, area) for every bar.

    The bars must be symmetric from left to right. A slab is a strip 1000 mm wide with one bar in the middle.
    """

    width: float
    depth: float
    bars: tuple[tuple[float, float, float], ...]
    concrete_strength: float
    steel_strength: float
    steel: str = "hot-rolled"
    aggregate: str = "siliceous"
    strength_class: int = 0
    prestress: float = 0.0


class Fibres(NamedTuple):
    """A row for each fibre: its y, x, area and strain when the section is undeformed, and then its material's curve."""

    concrete: Array
    steel: Array


@dataclass(frozen=True)
class HotSection:
    """A section in one state. Its fibres are built when first needed, and kept. `refine` divides their size."""

    section: CrossSection
    state: State
    refine: float = 1.0

    @cached_property
    def for_one_plane(self) -> Fibres:
        """These fibres are thin layers of the left half, each with its mirror image's area and with an x of 0."""
        columns = 1 if self.state.across.nodes == 1 else self._count(self.section.width / 2, 20)
        x = _centres(columns) / 2
        fibres = self._fibres(x, _centres(self._count(self.section.depth, 400 if columns == 1 else 100)))
        fibres.concrete[:, 1] = fibres.steel[:, 1] = 0
        return fibres

    @cached_property
    def for_two_planes(self) -> Fibres:
        """These fibres cover the whole section."""
        columns, rows = self._count(self.section.width, 40), self._count(self.section.depth, 40)
        return self._fibres(_centres(columns), _centres(rows))

    def _count(self, size: float, least: int) -> int:
        """Fibres are at most 7.5 mm in size, unless that would take more than twice the `least` number."""
        return math.ceil(self.refine * np.clip(size / 7.5, least, 2 * least))

    def _fibres(self, x: Array, y: Array) -> Fibres:
        """Make a grid of fibres at these shares of the width and the depth. Each bar adds one of negative area."""
        section, state = self.section, self.state
        bar_x, bar_y, bar_area = np.array(section.bars, float).reshape(-1, 3).T
        across, up = state.across.weights(x * state.across.size), state.up.weights(y * section.depth)
        bar_across, bar_up = state.across.weights(bar_x * state.across.size / section.width), state.up.weights(bar_y)
        fields = state.present, state.highest
        in_grid = [(across @ field @ up.T).ravel() for field in fields]
        in_bars = [(bar_across @ field * bar_up).sum(axis=1) for field in fields]
        area = np.full(len(x) * len(y), section.width * section.depth / len(x) / len(y))
        grid = np.tile(y, len(x)) - 0.5, np.repeat(x, len(y)) - 0.5, area
        bars = bar_y / section.depth - 0.5, bar_x / section.width - 0.5
        whole = np.column_stack([*grid, *_concrete(section, *in_grid)])
        displaced = np.column_stack([*bars, -bar_area, *_concrete(section, *in_bars)])
        return Fibres(np.vstack([whole, displaced]), np.column_stack([*bars, bar_area, *_steel(section, *in_bars)]))


def _centres(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def _concrete(section: CrossSection, present: Array, highest: Array) -> tuple[Array, ...]:
    """Give the thermal strain, the strength, ε_c1 and ε_cu1. Concrete does not recover, and loses more as it cools."""
    if section.aggregate == "siliceous":
        expansion = np.minimum(-1.8e-4 + 9e-6 * present + 2.3e-11 * present**3, 0.014)
    else:
        expansion = np.minimum(-1.2e-4 + 6e-6 * present + 1.4e-11 * present**3, 0.012)
    table, strains = strength_table(section.aggregate, section.strength_class), DATA.columns("concrete_strains")
    hot = np.interp(highest, *table)
    warm = np.interp(highest, [100, 300], [1, 0.9 * np.interp(300, *table)])
    cooled = np.where(highest < 300, np.minimum(hot, warm), 0.9 * hot)
    cooling = np.clip((highest - present) / np.maximum(highest - 20, 1), 0, 1)
    strength = section.concrete_strength * np.maximum(hot + cooling * (cooled - hot), _TRACE)
    peak, ultimate = (np.interp(highest, strains["temperature"], strains[name]) for name in ("peak", "ultimate"))
    return expansion, strength, peak, ultimate


def _steel(section: CrossSection, present: Array, highest: Array) -> tuple[Array, ...]:
    """Give the thermal strain less the prestrain, then E and ε_p, and f_p − c, a and b of the ellipse in figure 3.3."""
    steel = STEELS[section.steel]
    felt = present if section.steel == "hot-rolled" else highest

    def share(name: str) -> Array:
        table = DATA.columns(name)
        return np.maximum(np.interp(felt, table["temperature"], table[section.steel]), _TRACE)

    if steel.is_prestressing:
        expansion = -2.016e-4 + 1e-5 * present + 0.4e-8 * present**2
    else:
        rising = -2.416e-4 + 1.2e-5 * present + 0.4e-8 * present**2
        expansion = np.select([present < 750, present < 860], [rising, 0.011], -6.2e-3 + 2e-5 * present)
    modulus = steel.modulus * share("bar_modulus")
    f_y = steel.share * section.steel_strength * share("bar_strength")
    f_p = steel.share * section.steel_strength * share("bar_proportional_limit")
    # The ellipse exists only while the plateau is not too high for the modulus.
    f_p = np.minimum(np.minimum(f_p, f_y), 0.9 * _YIELD_STRAIN * modulus)
    span = _YIELD_STRAIN - f_p / modulus
    rise = np.minimum(f_y - f_p, 0.49 * span * modulus)
    c = rise**2 / (span * modulus - 2 * rise)
    a, b = np.sqrt(span * (span + c / modulus)), np.sqrt(c * span * modulus + c**2)
    return expansion - section.prestress / steel.modulus, modulus, f_p / modulus, f_p - c, a, b


@plain_loop
def _concrete_stress(strain: float, strength: float, peak: float, ultimate: float) -> tuple[float, float]:
    """Give the stress of figure 3.1, with a straight falling branch, and its slope."""
    if strain < 0 or strain >= ultimate:
        return 0.0, 0.0
    if strain > peak:
        fall = strength / (ultimate - peak)
        return fall * (ultimate - strain), -fall
    inverse = 1 / (2 * peak**3 + strain**3)
    factor = 3 * strength * peak**2 * inverse
    return factor * strain, factor * (1 - 3 * strain**3 * inverse)


@plain_loop
def _steel_stress(strain: float, modulus: float, limit: float, base: float, a: float, b: float) -> tuple[float, float]:
    """Give the stress of figure 3.3, with a plateau that has no end, and its slope."""
    if abs(strain) <= limit:
        return modulus * strain, modulus
    short = max(_YIELD_STRAIN - abs(strain), 0.0) / a
    root = math.sqrt(max(1 - short * short, 1e-18))
    return math.copysign(base + b * root, strain), b / a * short / root


@plain_loop
def respond(fibres: Fibres, planes: Array) -> tuple[Array, Array]:
    """Give the three forces in N that go with each plane of strain, and their 3 × 3 derivatives.

    They are the axial force, the moment over the depth, and the lateral moment over the width.
    """
    forces, stiffness = np.zeros((len(planes), 3)), np.zeros((len(planes), 3, 3))
    for p in range(len(planes)):
        n = n_y = n_x = k = k_y = k_x = k_yy = k_xy = k_xx = 0.0
        for is_steel, rows in enumerate((fibres.concrete, fibres.steel)):
            for f in range(len(rows)):
                y, x, area = rows[f, 0], rows[f, 1], rows[f, 2]
                strain = planes[p, 0] + planes[p, 1] * y + planes[p, 2] * x + rows[f, 3]
                if is_steel:
                    stress, slope = _steel_stress(strain, rows[f, 4], rows[f, 5], rows[f, 6], rows[f, 7], rows[f, 8])
                else:
                    stress, slope = _concrete_stress(strain, rows[f, 4], rows[f, 5], rows[f, 6])
                force, spring = stress * area, slope * area
                n, n_y, n_x = n + force, n_y + force * y, n_x + force * x
                k, k_y, k_x = k + spring, k_y + spring * y, k_x + spring * x
                k_yy, k_xy, k_xx = k_yy + spring * y * y, k_xy + spring * y * x, k_xx + spring * x * x
        forces[p, 0], forces[p, 1], forces[p, 2] = n, n_y, n_x
        stiffness[p, 0, 0], stiffness[p, 0, 1], stiffness[p, 0, 2] = k, k_y, k_x
        stiffness[p, 1, 0], stiffness[p, 1, 1], stiffness[p, 1, 2] = k_y, k_yy, k_xy
        stiffness[p, 2, 0], stiffness[p, 2, 1], stiffness[p, 2, 2] = k_x, k_xy, k_xx
    return forces, stiffness
