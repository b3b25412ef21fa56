"""How far a pinned column deflects, from its curvatures at a few stations on half of its height.

The stations are Gauss's points of the whole height, with the first in the middle. The curvature is the polynomial
through them, and is integrated twice. With more stations, the shape tends to the true one.
"""

import numpy as np

from fireodds.base.arrays import Array

# A column that is heated unevenly can be cracked over only a part of its height, and needs the most.
USUAL_STATIONS, MOST_STATIONS = 3, 6


def _factors(stations: int) -> tuple[Array, Array]:
    """Each station's weight, and its weighted deflection for a unit of curvature at each, as a share of L².

    The weights make that matrix symmetric, so that it belongs to an energy.
    """
    places, weights = (one[stations - 1 :] for one in np.polynomial.legendre.leggauss(2 * stations - 1))
    weights = np.append(1, 2 * weights[1:] / weights[0])
    powers = 2 * np.arange(stations)
    curvatures = places[:, None] ** powers
    deflections = (1 - places[:, None] ** (powers + 2)) / (powers + 1) / (powers + 2) / 4
    return weights, weights[:, None] * deflections @ np.linalg.inv(curvatures)


def _tables() -> tuple[Array, Array]:
    weights = np.zeros((MOST_STATIONS + 1, MOST_STATIONS))
    deflections = np.zeros((MOST_STATIONS + 1, MOST_STATIONS, MOST_STATIONS))
    for count in range(1, MOST_STATIONS + 1):
        weights[count, :count], deflections[count, :count, :count] = _factors(count)
    return weights, deflections


# Their first index is the number of stations.
WEIGHTS, DEFLECTIONS = _tables()
