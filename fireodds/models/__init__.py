"""The physics and risk formulas, with NumPy arrays in and out. They check no validity range; a study does that."""

from fireodds.base.lazy import lazy_getattr

_NAMES = {
    "fire_load": "gumbel_fractile risk_fractile",
    "fires.german": "german_fire",
    "fires.localised": "localised_fire",
    "fires.nominal": "nominal_fire",
    "fires.parametric": "parametric_fire",
    "fires.tabulated": "tabulated_fire",
    "fires.travelling": "travelling_fire",
    "members.bending": "moment_resistance",
    "members.concrete": "constant_concrete en1992_concrete",
    "members.equivalence": "annex_f_time",
    "members.protection": "Protection",
    "members.steel": "critical_temperature",
    "members.temperatures": "slab_temperature steel_temperature",
    "occupancy": "design_fire_load",
    "reliability": (
        "failure_probability fire_probability index_over probability_over reliability_index total_probability"
    ),
    "site.blast": "overpressure",
    "site.dispersion": "plume_concentration plume_spread puff_concentration puff_spread",
    "site.flames": "cylinder_view_factors fireball pool_flame",
    "site.harm": "named_probit probit_probability toxic_constants",
    "site.releases": "gas_discharge liquid_discharge",
}

__all__ = sorted(" ".join(_NAMES.values()).split())

__getattr__ = lazy_getattr(__name__, _NAMES)
