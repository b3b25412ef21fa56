"""Heat in concrete slabs and rectangles, by explicit steps of the enthalpy on an even mesh.

A run stops at the exposure's end, or once the fire is calm and every point has passed its peak. A run `until_cold` also
waits until nothing is over 100 °C and every node is near its peak or past it. It then adds a state at 20 °C, unless it
has reached the exposure's end.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Array
from fireodds.models.structure.materials.concrete import Concrete
from fireodds.models.structure.materials.protection import Protection
from fireodds.models.structure.plain.concrete_conduction import AMBIENT, Body
from fireodds.models.structure.plain.concrete_record import Axis, Heating, State
from fireodds.models.structure.plain.exposure import Exposure

_COLD = 100.0
# In K. A point has passed its peak once nothing is hotter than that peak by more than this.
_PEAK_TOLERANCE = 0.02
# The same for the nodes, whose peaks only set the strength that is left.
_NODE_TOLERANCE = 1.0
# In minutes, which are 100 days.
_LONGEST_RUN = 144_000.0


def heat_slab(
    exposure: Exposure,
    thickness: float,
    concrete: Concrete,
    emissivity: float,
    unexposed_convection: float,
    layer: Protection | None,
    depths: Sequence[float],
    until_cold: bool,
    refine: float = 1.0,
) -> Heating:
    """Heat a slab from below, through a `layer` if it has one, and follow the `depths` in mm from its heated face.

    The record is that of a strip 1000 mm wide. `refine` divides the size of the cells.
    """
    cell = min(np.clip(min(depths, default=thickness) / 10, 1, 2), thickness / 40) / refine
    up = Axis(thickness, math.ceil(thickness / cell) + 1, False)
    points = np.array([(0.0, depth) for depth in depths]).reshape(-1, 2)
    body = Body(Axis(1000.0, 1, True), up, points, concrete, layer)
    return _follow(body, exposure, emissivity, unexposed_convection, until_cold)


def heat_rectangle(
    exposure: Exposure,
    width: float,
    depth: float,
    exposed: str,
    concrete: Concrete,
    emissivity: float,
    unexposed_convection: float,
    points: Sequence[tuple[float, float]],
    until_cold: bool,
    refine: float = 1.0,
) -> Heating:
    """Heat a rectangle, and follow the `points`, which are (x from a side, y from the bottom) in mm.

    `exposed` is "four-sides", "three-sides" or "one-side". `refine` divides the size of the cells.
    """
    places = np.array(points, float).reshape(-1, 2)
    x, y = places.T
    if exposed == "one-side":
        slab = heat_slab(exposure, depth, concrete, emissivity, unexposed_convection, None, list(y), until_cold, refine)
        return replace(slab, states=tuple(replace(state, across=Axis(width, 1, True)) for state in slab.states))
    if exposed not in ("three-sides", "four-sides"):
        raise ValueError(f'exposed is "{exposed}". It must be "four-sides", "three-sides" or "one-side".')
    is_top_heated = exposed == "four-sides"
    covers = [x, width - x, y, depth - y] if is_top_heated else [x, width - x, y]
    cell = _cell_size(width, depth, np.min(covers, initial=math.inf)) / refine
    height = depth / 2 if is_top_heated else depth
    across = Axis(width, math.ceil(width / 2 / cell) + 1, True)
    up = Axis(depth, math.ceil(height / cell) + 1, is_top_heated)
    return _follow(Body(across, up, places, concrete, None), exposure, emissivity, unexposed_convection, until_cold)


def _cell_size(width: float, depth: float, cover: float) -> float:
    """Give 4.5 mm, or less for a small section or a thin cover, or more for a section of about a metre or larger."""
    for_cover = float(np.interp(cover, [12, 20, 30, 40], [2, 3.2, 3.9, 4.5]))
    largeness = max(1, math.sqrt(width * depth) / 800)
    return min(for_cover * largeness, min(width, depth) / 30)


def _follow(body: Body, exposure: Exposure, emissivity: float, top_loss: float, until_cold: bool) -> Heating:
    if min(exposure.calm_from, exposure.end) == math.inf:
        raise ValueError("The fire never calms down and has no end. Give the exposure an end.")
    states = [_state_of(body, 0.0, np.full(len(body.points), AMBIENT), np.full(len(body.points), AMBIENT))]
    times, histories = [np.zeros(1)], [states[0].points_present[np.newaxis]]
    while not _is_over(body, states[-1], exposure, until_cold):
        start = states[-1].time
        stop = _next_state_time(start, exposure)
        history = body.advance(exposure, emissivity, top_loss, start, stop)
        times.append(np.linspace(start, stop, len(history) + 1)[1:])
        histories.append(history)
        peaks = np.maximum(states[-1].points_highest, history.max(axis=0))
        states.append(_state_of(body, stop, history[-1], peaks))
    last = states[-1]
    if until_cold and last.time < exposure.end:
        cold, cold_points = np.full_like(last.present, AMBIENT), np.full_like(last.points_present, AMBIENT)
        states.append(replace(last, present=cold, points_present=cold_points))
    return Heating(np.concatenate(times), np.concatenate(histories), tuple(states))


def _state_of(body: Body, time: float, points: Array, peaks: Array) -> State:
    return State(time, body.across, body.up, body.field.present.copy(), body.field.highest.copy(), points, peaks)


def _next_state_time(time: float, exposure: Exposure) -> float:
    """States are 2.5 % of the time apart, but at least half a minute, and at most 3 minutes while the fire is alive."""
    if time > _LONGEST_RUN and exposure.end == math.inf:
        raise ValueError("The member has not cooled down after 100 days. Give the exposure an end.")
    interval = max(0.5, 0.025 * time)
    if time < exposure.calm_from:
        interval = min(interval, 3.0)
    return min(time + interval, exposure.end)


def _is_over(body: Body, state: State, exposure: Exposure, until_cold: bool) -> bool:
    """Once the fire is calm, nothing can become hotter than the hottest of the gas, the layer and the concrete."""
    if state.time >= exposure.end:
        return True
    if state.time <= exposure.calm_from:
        return False
    hottest = max(body.hottest(), exposure.gas(np.array([state.time]))[0])
    may_still_warm = (state.present >= state.highest) & (hottest > state.highest + _NODE_TOLERANCE)
    if until_cold and (hottest > _COLD or may_still_warm.any()):
        return False
    return bool(np.all(hottest <= state.points_highest + _PEAK_TOLERANCE))
