"""Heat conduction in a rectangular section of concrete: its mesh and its time step.

Half of the section is solved, or a quarter if all four sides are heated. The cells widen from each face to the middle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real, alike, gathered, per_row, select
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.kernels.graded_mesh import Grid, cell_count, position, relative_diffusivity, thinning
from fireodds.models.structure.kernels.march import Heating, Watch, march, step_to_peak
from fireodds.models.structure.kernels.rectangle_conduction import Coefficients, conduct, empty_mesh
from fireodds.models.structure.kernels.slab_mesh import UNEXPOSED_CONVECTION
from fireodds.models.structure.kernels.snapshots import Snapshots, step_to_end
from fireodds.models.structure.materials.concrete import Concrete

EXPOSURES = ("four-sides", "three-sides", "one-side")

# The first cell in mm, by the rise in gas temperature in K, and a factor on it by the shallowest bar's depth in mm.
# These keep the bars within 3 K of a converged solution; benchmarks/sections.py measures that.
_FIRST_CELL = (600, 1000, 1325), (9.5, 8.0, 5.5)
_BY_DEPTH = (10, 20, 30, 40), (0.4, 0.55, 0.8, 1.0)
# A factor by the peak of the specific heat, in J/kgK. In wet concrete the heat advances as a sharper front.
_BY_MOISTURE = (1470, 2020), (1.0, 0.85)
_GROWTH = 1.06
_FEWEST_CELLS = 10
# How far a material's diffusivity or a brief fire may change the first cell.
_FACTORS = 0.4, 1.3
# In seconds.
_LONGEST_STEP = 30.0


class Place(NamedTuple):
    """In mm, from a side and from the bottom."""

    x: Real
    y: Real


@dataclass(frozen=True)
class Rectangle:
    """A section for each sample, in mm. The first probe is the hottest of the `bars`, and the others are at `places`.
    Sides that are not heated pass no heat, and a top that is not loses `unexposed_convection`."""

    width: Real
    depth: Real
    exposed: str
    concrete: Concrete
    bars: tuple[Place, ...]
    places: tuple[Place, ...] = ()
    emissivity: Real = 0.7
    unexposed_convection: Real = UNEXPOSED_CONVECTION
    refine: int = 1

    def cells(self, fire: Fire, initial_temperature: Real) -> tuple[Array, Array]:
        """The numbers of cells in half the width and in half the depth."""
        cover = np.min(np.broadcast_arrays(*(one for bar in self.bars for one in self._from_faces(bar))), axis=0)
        by_fire = np.interp(np.abs(fire.peak_temperature - initial_temperature), *_FIRST_CELL)
        factor = np.clip(np.sqrt(relative_diffusivity(self.concrete)) * thinning(fire), *_FACTORS)
        by_moisture = np.interp(self.concrete.peak_specific_heat, *_BY_MOISTURE)
        first_cell = by_fire * np.interp(cover, *_BY_DEPTH) * by_moisture * factor
        across, up = (cell_count(size / 2, first_cell, _GROWTH, _FEWEST_CELLS) for size in (self.width, self.depth))
        return self.refine * (
            np.full_like(across, _FEWEST_CELLS) if self.exposed == "one-side" else across
        ), self.refine * up

    def grid(self, cells: Sequence[int]) -> Grid:
        across, up = (self._growth ** np.arange(count) for count in cells)
        is_quarter = self.exposed == "four-sides"
        return Grid(across, up if is_quarter else np.append(up, up[::-1]), is_quarter)

    def heat(
        self, fire: Fire, grid: Grid, watch: Watch, rows: int, snapshots: Snapshots | None = None
    ) -> list[Heating]:
        """For samples that all have this `grid`."""
        concrete, half_depth = self.concrete, grid.up.sum() / (1 if grid.is_quarter else 2)
        cell_x, cell_y = self.width / 2 / grid.across.sum(), self.depth / 2 / half_depth
        # The longest step after which a warmer node is never the colder for it. λ is highest when cold.
        stable = concrete.density * concrete.specific_heat / (2e6 * concrete.conductivity * (cell_x**-2 + cell_y**-2))
        step = step_to_peak(fire, np.minimum(stable, _LONGEST_STEP / self.refine**2) / 60)
        step = per_row(step_to_end(fire, step), rows)
        coefficients = Coefficients(
            sample=np.arange(rows),
            pace=60 * step / concrete.density,
            cell_x=cell_x / 1000,
            cell_y=cell_y / 1000,
            convection=fire.convection,
            emissivity=self.emissivity,
            sides=self.exposed != "one-side",
            unexposed=0 if grid.is_quarter else self.unexposed_convection,
            conductivity=concrete.conductivity,
            specific_heat=concrete.specific_heat,
            peak_specific_heat=concrete.peak_specific_heat,
        )
        places = [self._positions(place, grid, cell_x, cell_y) for place in (*self.bars, *self.places)]
        mesh = empty_mesh(grid.across, grid.up, len(self.bars), len(places))
        kernel = partial(conduct, concrete.conductivity_law, getattr(concrete, "tables", None), mesh, snapshots)
        # Another bar may become the hottest after the first has begun to cool.
        return march(kernel, fire.but(concave=False), (coefficients, *places), step, watch)

    @property
    def _growth(self) -> float:
        return _GROWTH ** (1 / self.refine)

    def _from_faces(self, place: Place) -> tuple[Real, Real]:
        return np.minimum(place.x, self.width - place.x), np.minimum(place.y, self.depth - place.y)

    def _positions(self, place: Place, grid: Grid, cell_x: Real, cell_y: Real) -> tuple[Real, Real]:
        x, y = (np.maximum(distance, 0) for distance in self._from_faces(place))
        up = position(y, cell_y, self._growth)
        from_top = (place.y > self.depth / 2) & (not grid.is_quarter)
        return position(x, cell_x, self._growth), np.where(from_top, len(grid.up) - up, up)


def heat_rectangle(fire: Fire, rectangle: Rectangle, watch: Watch, rows: int) -> list[Heating]:
    kinds = dict(alike(rows, rectangle.cells(fire, watch.initial_temperature))) or {(3, 3): np.arange(0)}
    parts = [
        tuple(select(rectangle, at).heat(select(fire, at), rectangle.grid(cells), watch.of(at), len(at)))
        for cells, at in kinds.items()
    ]
    return list(gathered(parts, list(kinds.values())))
