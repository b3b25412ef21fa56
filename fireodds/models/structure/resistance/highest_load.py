"""The highest load that a section or a column carries, as the load is raised from nothing.

The load is raised in strides until the member no longer stands, and the gap is then halved again and again. A trial
that fails is never taken on trust. The search ends only when a load that is a hair above a stable equilibrium makes the
member run away, without coming to rest in another. So the answer is always a load that was carried, and is the top of
its path.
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

# As shares of the load: the gaps at which a rough search ends, and a fine one. The fine one is that of float32.
ROUGH, FINE = 0.01, 2e-7
# The first load, as a share of what the concrete alone might carry. Where that is too much, an eighth of it is tried.
_FIRST_LOAD, _FIRST_TRIES = 0.1, 8
# A stride at most multiplies the load by this.
_STRIDE = 2.0
# What a trial may leave out of balance, as a share of the rise in load.
_UNBALANCED = 0.1
# No member needs a tenth of these. A search that did would give no number.
_MOST_TRIALS = 5000


@subroutine
def highest_load(fibres: Fibres, room: Room, loading: Loading, precision: float, enough: float) -> float:
    """To a `precision` that is ROUGH or FINE. The search stops at the first load over `enough` that is carried.

    A fine search begins as the rough one does, and so never gives less.
    """
    carried, failed, gap = _first_load(fibres, room, loading), math.inf, ROUGH
    for _ in range(_MOST_TRIALS):
        if not 0 < carried <= enough:
            return carried
        is_close = failed - carried <= gap * carried
        load = (1 + gap) * carried if is_close else min(_STRIDE * carried, (carried + failed) / 2)
        tolerance = _UNBALANCED * (load - carried) / load
        found = settle(fibres, room, loading, load, tolerance, SNAPPING if is_close else STEPPING)
        if found > 0:
            carried, failed = found, math.inf if is_close else failed
        elif not is_close:
            failed = load
        elif gap > precision:
            gap = precision
        else:
            return carried
    return math.nan


@inlined
def _first_load(fibres: Fibres, room: Room, loading: Loading) -> float:
    """A small load that the member carries, or 0 if it carries next to nothing."""
    bulk = bulk_of(fibres)
    arm = abs(loading.moment_up) + loading.moment_across
    slenderness = max(loading.flexibility_up, loading.flexibility_across) / 100
    load = _FIRST_LOAD * bulk.strength / (1 + 4 * arm + slenderness)
    start_from(room, bulk.free_strain)
    for _ in range(_FIRST_TRIES):
        found = settle(fibres, room, loading, load, _UNBALANCED, AFRESH)
        if found > 0:
            break
        load /= 8
    return found
