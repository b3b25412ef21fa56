"""Figures of a result. Each takes the Dataset and an optional matplotlib axis, and returns the axis.

Of a sweep they show the worst cell, unless they are about the sweep; to see another, select it with `result.sel`.
"""

from fireodds.base.lazy import lazy_getattr

_NAMES = {
    "fires": "plot_temperatures plot_time_equivalence",
    "sampling": "plot_convergence plot_drivers plot_exceedance plot_input plot_stages",
    "sites": "plot_fn plot_in plot_risk_map",
    "sweeps": "plot_fragility plot_heat_map",
}

__all__ = sorted(" ".join(_NAMES.values()).split())

__getattr__ = lazy_getattr(__name__, _NAMES)
