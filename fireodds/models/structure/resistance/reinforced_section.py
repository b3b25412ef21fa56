"""A reinforced concrete section, and the ways in which it is loaded."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Real


class Reinforcement(NamedTuple):
    """A bar at `x` from a side and `y` from the bottom, in mm. Its `area` includes that of its mirror image."""

    x: Real
    y: Real
    area: Real


class LoadPosition(NamedTuple):
    """A column's eccentricities in mm, in the plane of its depth and in the plane of its width. The first may be to
    either side. The position is passed over in the samples to which it does not apply."""

    eccentricity: Real
    lateral_eccentricity: Real
    applies: Real = True


class Strut(NamedTuple):
    """What makes a section a column: its buckling lengths in mm, in the plane of its depth and in the plane of its
    width, and the positions of its load. The worst of those counts."""

    length: Real
    lateral_length: Real
    positions: tuple[LoadPosition, ...]


@dataclass(frozen=True)
class ReinforcedSection:
    """In mm and MPa. It is a column if it has a `strut`, and otherwise bends, in sagging unless it `hogs`."""

    width: Real
    depth: Real
    bars: tuple[Reinforcement, ...]
    concrete_strength: Real
    aggregate: str
    strength_class: Real
    steel: str
    steel_strength: Real
    prestress: Real = 0.0
    strut: Strut | None = None
    hogs: bool = False

    @property
    def is_symmetric(self) -> Real:
        """Whether the bars are the same from the top as from the bottom."""

        def area_at(x: Real, y: Real) -> Real:
            return sum(bar.area * (np.abs(bar.x - x) + np.abs(bar.y - y) < 1e-6) for bar in self.bars)

        twins = [np.isclose(area_at(bar.x, bar.y), area_at(bar.x, self.depth - bar.y)) for bar in self.bars]
        return np.all(np.broadcast_arrays(*twins), axis=0)
