"""The highest load that a section or a column carries, as the load is raised from nothing.

The load is raised in strides until the member no longer stands, and the gap is then halved again and again. A trial
that fails is never taken on trust. The search ends only when a load that is a hair above a stable equilibrium makes the
member run away, without coming to rest in another. So the answer is always a load that was carried, and is the top of
its path.

A slender wall whose core is cracked can collapse under a small load and yet be stable under a large one, which closes
the cracks. Raising the load from nothing finds the first collapse.
"""

import math

from fireodds.base.compiled.jit import inlined, subroutine
from fireodds.models.structure.resistance.equilibrium import (
    AFRESH,
    SNAPPING,
    STEPPING,
    Loading,
    Room,
    settle,
    start_from,
)
from fireodds.models.structure.resistance.fibres import Fibres, bulk_of

# As shares of the load: the gap that a rough search leaves, and that at which a full one ends, which is float32's.
ROUGH, FINE = 0.01, 2e-7
# The share by which the load is raised to see the member run away. It is far above the rounding of the forces.
_HAIR = 1e-4
# A full search begins with this share of what the concrete alone might carry, and a rough one with this share of what
# is plenty. Where that is too much, an eighth of it is tried.
_FIRST_LOAD, _FIRST_ROUGH_LOAD, _FIRST_TRIES = 0.1, 0.55, 8
# A stride at most multiplies the load by this.
_STRIDE = 2.0
# What a trial may leave out of balance, as a share of the rise in load.
_UNBALANCED = 0.1
# No member needs a tenth of these. A search that did would give no number.
_MOST_TRIALS = 5000


@subroutine
def highest_load(fibres: Fibres, room: Room, loading: Loading, enough: float) -> float:
    """The full search. It stops early at the first load over `enough` that is carried."""
    carried, failed = _first_load(fibres, room, loading, math.inf), math.inf
    for _ in range(_MOST_TRIALS):
        if not 0 < carried <= enough:
            return carried
        is_close = failed - carried <= FINE * carried
        load = (1 + _HAIR) * carried if is_close else min(_STRIDE * carried, (carried + failed) / 2)
        tolerance = _UNBALANCED * (load - carried) / load
        found = settle(fibres, room, loading, load, tolerance, SNAPPING if is_close else STEPPING)
        if found > 0:
            carried, failed = found, math.inf if is_close else failed
        elif is_close:
            return carried
        else:
            failed = load
    return math.nan


@subroutine
def lower_bound(fibres: Fibres, room: Room, loading: Loading, enough: float, plenty: float) -> float:
    """A rough search, for a load that the member carries.

    That is over `plenty` if the member carries so much with ease. Otherwise it is over `enough`, or else within ROUGH
    of a load at which a trial has failed.
    """
    carried, failed = _first_load(fibres, room, loading, plenty), math.inf
    for _ in range(_MOST_TRIALS):
        if not 0 < carried <= plenty or failed - carried <= ROUGH * carried or (carried > enough and failed < math.inf):
            break
        goal = enough if failed < math.inf else plenty
        # A member that has failed near its goal most likely falls only just short of it.
        share = 0.75 if enough < math.inf else 0.5
        load = min(_STRIDE * carried, carried + share * (failed - carried), (1 + ROUGH) * goal)
        tolerance = (_UNBALANCED * (load - carried) if load <= goal else (load - goal) / 2) / load
        found = settle(fibres, room, loading, load, tolerance, STEPPING)
        if found > 0:
            carried = found
        else:
            failed = load
    return carried


@inlined
def _first_load(fibres: Fibres, room: Room, loading: Loading, plenty: float) -> float:
    """A small load that the member carries, or 0 if it carries next to nothing."""
    bulk = bulk_of(fibres)
    arm = abs(loading.moment_up) + loading.moment_across
    slenderness = max(loading.flexibility_up, loading.flexibility_across) / 1000
    load = _FIRST_LOAD * bulk.strength / (1 + 4 * arm + slenderness)
    if plenty < math.inf:
        load = _FIRST_ROUGH_LOAD * plenty
    if not load > 0:
        return 0.0
    start_from(room, loading, bulk.free_strain)
    for _ in range(_FIRST_TRIES):
        found = settle(fibres, room, loading, load, _UNBALANCED, AFRESH)
        if found > 0:
            break
        load /= 8
    return found
