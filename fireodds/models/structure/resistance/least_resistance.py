"""The least resistance of reinforced concrete sections and columns, in kN or kNm."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fireodds.base.arrays import Array, Real, per_row
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.kernels.graded_mesh import Grid
from fireodds.models.structure.materials.concrete_strength import concrete_laws
from fireodds.models.structure.materials.reinforcement import STEELS, bar_laws
from fireodds.models.structure.resistance.deflection import MOST_STATIONS, USUAL_STATIONS
from fireodds.models.structure.resistance.equilibrium import Loading, empty_room
from fireodds.models.structure.resistance.fibre_layout import layout_of
from fireodds.models.structure.resistance.fibres import Bar, BarSteel, empty_fibres
from fireodds.models.structure.resistance.highest_load import FINE
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection
from fireodds.models.structure.resistance.snapshot_search import SURE_STRIDE, Members, Solver, Work, find_least

# In half depths. A column that is quite straight would not know which way to buckle.
_LEAST_ECCENTRICITY = 1e-3
_COLD_GRID = Grid(1.2 ** np.arange(8), 1.2 ** np.arange(12), True)


class Resistances:
    """Gives resistances in kN or kNm of samples that share a `grid` and a class of concrete."""

    def __init__(self, section: ReinforcedSection, grid: Grid, strength_class: int, rows: int) -> None:
        self.bars = len(section.bars)
        laws = concrete_laws(section.aggregate, strength_class), bar_laws(section.steel)
        layout = layout_of(grid, is_column=section.strut is not None)
        self._solver = Solver(*laws, empty_fibres(layout, self.bars), empty_room())
        loadings, applies = zip(*_loadings(section, grid.is_quarter), strict=True)
        self._members = Members(
            _by_row(_steel(section), rows),
            np.stack([_by_row(bar, rows) for bar in _bars(section)], axis=1),
            np.stack([_by_row(loading, rows) for loading in loadings], axis=1),
            _by_row(applies, rows),
        )
        # A column that is heated unevenly can lose and regain much of its resistance within a few snapshots.
        self._sure_stride = 1 if section.strut and not grid.is_quarter else SURE_STRIDE
        force = section.concrete_strength * section.width * section.depth / 1000
        self._unit = per_row(force if section.strut else force * section.depth / 2000, rows)

    def least(self, fields: Array, samples: Array, starts: Array, stops: Array, ceiling: Real = math.inf) -> Array:
        """For each of the `samples`, over its snapshots from its start up to its stop. It is infinite if there are
        none, or if it is over the `ceiling`, which saves most of the work."""
        unit = self._unit[samples]
        highest = (1 + FINE) * ceiling / unit
        bounds = np.empty((fields.shape[1], self._members.loadings.shape[1]))
        samples, starts, stops = (np.array(one, np.intp) for one in (samples, starts, stops))
        work = Work(fields, samples, starts, stops, highest.copy(), bounds, self._sure_stride)
        if len(samples):
            find_least(self._solver, self._members, work)
        return np.where(work.least >= highest, math.inf, work.least * unit)


def cold_resistance(section: ReinforcedSection, rows: int) -> Array:
    fields = np.full((rows, 1, 2 * (_COLD_GRID.nodes + len(section.bars))), AMBIENT, np.float32)
    return Resistances(section, _COLD_GRID, 0, rows).least(fields, np.arange(rows), np.zeros(rows), np.ones(rows))


def _by_row(values: Sequence[Real], rows: int) -> Array:
    return np.stack([per_row(value, rows) for value in values], axis=1, dtype=float)


def _steel(section: ReinforcedSection) -> BarSteel:
    kind, unit = STEELS[section.steel], section.concrete_strength
    return BarSteel(kind.share * section.steel_strength / unit, kind.modulus / unit, section.prestress / kind.modulus)


def _bars(section: ReinforcedSection) -> Iterator[Bar]:
    for bar in section.bars:
        yield Bar(
            2 * bar.y / section.depth - 1, 1 - 2 * bar.x / section.width, bar.area / section.width / section.depth
        )


def _loadings(section: ReinforcedSection, is_evenly_heated: bool) -> Iterator[tuple[Loading, Real]]:
    """Each with the samples to which it applies.

    Where the top differs from the bottom, the load is put on either side. Such a column can also bow towards its load,
    so that its ends are worse off than its middle. They are checked as a column of no length.
    """
    if (strut := section.strut) is None:
        yield Loading(0, -1 if section.hogs else 1, 0, 0, 0, 1), True
        return
    is_lopsided = ~(section.is_symmetric & is_evenly_heated)
    stations = USUAL_STATIONS if is_evenly_heated else MOST_STATIONS
    flexibility_up = (2 * strut.length / section.depth) ** 2
    flexibility_across = (2 * strut.lateral_length / section.width) ** 2
    for eccentricity, lateral_eccentricity, applies in strut.positions:
        up = np.maximum(2 * eccentricity / section.depth, _LEAST_ECCENTRICITY)
        across = 2 * lateral_eccentricity / section.width
        column = Loading(1, up, across, flexibility_up, flexibility_across, stations)
        yield column, applies
        yield column._replace(moment_up=-up), applies & is_lopsided
        for side in (up, -up):
            yield Loading(1, side, across, 0, 0, 1), applies & is_lopsided
