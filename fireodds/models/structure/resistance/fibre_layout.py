"""Where the fibres of a concrete section lie, in the grid of its temperatures.

A few cells of the grid make a panel, and each panel has two fibres in each direction, at its Gauss points. They add up
a stress that varies smoothly across the panel better than a fibre in the middle of each cell would.
"""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.models.structure.kernels.graded_mesh import Grid

# About so many cells make a panel, up and across. A beam's compressed zone can be shallow, and an unevenly heated
# column can be cracked up to a sharp line.
_IN_A_BEAM, _IN_AN_EVEN_COLUMN, _IN_AN_UNEVEN_COLUMN = (1.5, 3.0), (3.0, 3.0), (1.5, 2.0)
_FEWEST_PANELS = 4
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


class Layout(NamedTuple):
    """For each fibre: its place in each direction, its share of the section with that of its mirror image, and the four
    `nodes` and their `weights` that give its temperature. With two `halves`, the upper one is the lower's image."""

    up: Array
    across: Array
    shares: Array
    nodes: Array
    weights: Array
    halves: int


class _Line(NamedTuple):
    """Fibres along one direction: their places and shares of its length, and two nodes and weights for each."""

    places: Array
    shares: Array
    nodes: Array
    weights: Array


def layout_of(grid: Grid, is_column: bool) -> Layout:
    in_a_column = _IN_AN_EVEN_COLUMN if grid.is_quarter else _IN_AN_UNEVEN_COLUMN
    up, across = map(_line, (grid.up, grid.across), in_a_column if is_column else _IN_A_BEAM)
    row, column = np.divmod(np.arange(len(up.places) * len(across.places)), len(across.places))
    nodes = up.nodes[row, :, None] * (len(grid.across) + 1) + across.nodes[column, None, :]
    weights = up.weights[row, :, None] * across.weights[column, None, :]
    halves = 2 if grid.is_quarter else 1
    return Layout(
        2 * up.places[row] / halves - 1,
        1 - across.places[column],
        up.shares[row] * across.shares[column] / halves,
        nodes.reshape(-1, 4),
        weights.reshape(-1, 4),
        halves,
    )


def _line(widths: Array, cells_in_a_panel: float) -> _Line:
    """A slab has no cells across, and there one fibre stands for its whole width."""
    if not len(widths):
        return _Line(np.array([0.5]), np.ones(1), np.zeros((1, 2), np.intp), np.array([[1.0, 0.0]]))
    numbers, at_nodes = np.arange(len(widths) + 1), np.append(0, np.cumsum(widths)) / widths.sum()
    panels = max(round(len(widths) / cells_in_a_panel), _FEWEST_PANELS)
    edges = np.interp(np.linspace(0, len(widths), panels + 1), numbers, at_nodes)
    places = (edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS_POINTS).ravel()
    before, beyond = np.divmod(np.interp(places, at_nodes, numbers), 1)
    nodes = np.column_stack([before, before + 1]).astype(np.intp)
    return _Line(places, np.repeat(np.diff(edges) / 2, 2), nodes, np.column_stack([1 - beyond, beyond]))
