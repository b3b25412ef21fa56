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

# As shares of the load: the gap that a rough search leaves, and that at which a full one ends, which is float32's.
ROUGH, FINE = 0.01, 2e-7
# A rough search aims so far beyond the load that is enough, which allows for what a trial leaves out of balance.
_BEYOND = 1.06
# The first load, as a share of what the concrete alone might carry. Where that is too much, an eighth of it is tried.
_FIRST_LOAD, _FIRST_TRIES = 0.1, 8
# A stride at most multiplies the load by this.
_STRIDE = 2.0
# What a trial may leave out of balance, as a share of the rise in load.
_UNBALANCED = 0.1
# No member needs a tenth of these. A search that did would give no number.
_MOST_TRIALS = 5000


@subroutine
def highest_load(fibres: Fibres, room: Room, loading: Loading, enough: float, is_rough: bool) -> float:
    """The search stops early at the first load over `enough` that is carried.

    A rough search also stops once a load that is a little higher has failed. What it gives is only a lower bound.
    """
    carried, failed, gap = _first_load(fibres, room, loading), math.inf, ROUGH
    highest_trial = _BEYOND * enough if is_rough else math.inf
    for _ in range(_MOST_TRIALS):
        is_close = failed - carried <= gap * carried
        if not 0 < carried <= enough or (is_close and is_rough):
            return carried
        load = (1 + gap) * carried if is_close else min(_STRIDE * carried, (carried + failed) / 2, highest_trial)
        tolerance = _UNBALANCED * (load - carried) / load
        found = settle(fibres, room, loading, load, tolerance, SNAPPING if is_close else STEPPING)
        if found > 0:
            carried, failed = found, math.inf if is_close else failed
        elif not is_close:
            failed = load
        elif gap > FINE:
            gap = FINE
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
