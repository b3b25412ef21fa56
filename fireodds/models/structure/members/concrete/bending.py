"""A one-metre strip of a slab in sagging: EN 1992-1-1:2004 at 20 °C and EN 1992-1-2:2004 in fire.

The concrete in compression is at the unexposed face, and is taken as cold. Hot bars reach their strength only at a
strain of 2 %, so in a heavily reinforced slab they have the stress of the strain that the concrete allows them.
"""

import numpy as np

from fireodds.base.arguments import array_function
from fireodds.base.arrays import Real
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.outputs import Output
from fireodds.base.roots import root
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import (
    StrengthInputs,
)
from fireodds.models.structure.materials.reinforcement import (
    STEELS,
    YIELD_STRAIN,
    bar_curve,
    bar_expansion,
    bar_laws,
    bar_stress,
    strength_left,
    temperature_at_strength,
)
from fireodds.models.structure.members import loads
from fireodds.models.structure.members.concrete import materials
from fireodds.models.structure.members.concrete.materials import CONCRETE_FACTOR, STEEL_FACTOR

STRIP = 1000.0
# The strain of the compressed face at failure. There cold concrete with the curve of EN 1992-1-2, figure 3.1, gives its
# greatest force, which is 0.79 f_c b x and so that of the rectangular block.
CRUSHING_STRAIN = 0.0062
# The same in a design at 20 °C: ε_cu3 of EN 1992-1-1:2004, table 3.1.
_DESIGN_CRUSHING_STRAIN = 0.0035
_HALVINGS = 14

STRENGTH = Section(
    "strength",
    "Makes bending a criterion: the slab fails when its moment resistance falls to the load effect",
    (
        *loads.SPAN,
        materials.BENDING,
        *loads.load_keys("kN/m²", 500),
        Quantity("bar_area", "area of the bars in tension, A_s", "mm²/m", Range(20, 5e4)),
        Quantity("bar_spacing", "spacing of the bars, for the check at 20 °C", "mm", Range(10, 2000), optional=True),
        *materials.STRENGTHS,
        *loads.MODEL_FACTORS,
    ),
    optional=True,
)


@array_function()
def moment_resistance(bar_area: Real, steel_strength: Real, concrete_strength: Real, effective_depth: Real) -> Real:
    """The sagging resistance of a strip of slab one metre wide, with a rectangular stress block.

    Parameters
    ----------
    bar_area : array_like
        A_s in mm²/m.
    steel_strength, concrete_strength : array_like
        In MPa, already divided by their partial factors and reduced for heat.
    effective_depth : array_like
        d in mm.

    Returns
    -------
    ndarray
        A_s f_y (d − 0.4x) in kNm/m. The bars' force is capped at what the concrete above them can take.

    References
    ----------
    EN 1992-1-1:2004, 3.1.7(3).

    Examples
    --------
    >>> from fireodds import models
    >>> print(f"{models.moment_resistance(392.7, 500 / 1.15, 35 / 1.5, 180):.1f} kNm/m")
    30.1 kNm/m
    """
    force = bar_force(bar_area, steel_strength, concrete_strength, effective_depth)
    return force * (effective_depth - 0.4 * neutral_axis(force, concrete_strength)) / 1e6


def bar_force(bar_area: Real, steel_strength: Real, concrete_strength: Real, effective_depth: Real) -> Real:
    """In N/m."""
    return np.minimum(np.multiply(bar_area, steel_strength), STRIP * np.multiply(concrete_strength, effective_depth))


def neutral_axis(force: Real, concrete_strength: Real) -> Real:
    """x in mm, for the bars' force in N/m."""
    return force / (0.8 * STRIP * np.asarray(concrete_strength))


def bar_strength(given: StrengthInputs) -> Real:
    """At 20 °C, in MPa: f_y, or β f_pk of prestressing steel."""
    return STEELS[given["steel"]].share * given["steel_strength"]


def bar_strain(force: Real, given: StrengthInputs, effective_depth: Real) -> Real:
    """How far the bars are stretched, their thermal strain included, when the slab fails with this force in N/m."""
    depth = np.maximum(neutral_axis(force, given["concrete_strength"]), 1e-9)
    return CRUSHING_STRAIN * (effective_depth - depth) / depth


def strength_reached(temperature: Real, given: StrengthInputs, effective_depth: Real) -> Real:
    """The share of their strength at `temperature` that the bars reach before the concrete crushes."""
    full_force = given["bar_area"] * bar_strength(given) * strength_left(temperature, given["steel"])
    is_short = _is_short_of_yield(bar_strain(full_force, given, effective_depth), temperature, given["steel"])
    shares = np.ones(np.shape(is_short))
    if np.any(is_short):
        own = _where(is_short, given)
        hot, force, depth = (
            np.broadcast_to(one, shares.shape)[is_short] for one in (temperature, full_force, effective_depth)
        )

        def excess(share: Real) -> Real:
            return share - _stress_share(bar_strain(share * force, own, depth), hot, own)

        shares[is_short] = root(excess, np.zeros(len(hot)), np.ones(len(hot)), _HALVINGS)
    return shares


def resistance_at(temperature: Real, given: StrengthInputs, effective_depth: Real) -> Real:
    """M_R in kNm/m with the bars at `temperature`, and all partial factors 1."""
    left = strength_left(temperature, given["steel"]) * strength_reached(temperature, given, effective_depth)
    return given["resistance_model_factor"] * moment_resistance(
        given["bar_area"], bar_strength(given) * left, given["concrete_strength"], effective_depth
    )


def failure_temperature(given: StrengthInputs, effective_depth: Real) -> Real:
    """The bars' temperature at which `resistance_at` falls to the load effect; ambient if the slab fails cold."""
    moment = 1e6 * loads.load_on_resistance(given)
    per_depth = STRIP * given["concrete_strength"]
    force = per_depth * (effective_depth - np.sqrt(effective_depth**2 - 2 * moment / per_depth))
    needed, strain = force / (given["bar_area"] * bar_strength(given)), bar_strain(force, given, effective_depth)
    limit = np.where(needed < 1, temperature_at_strength(needed, given["steel"]), AMBIENT)
    is_short = (needed < 1) & _is_short_of_yield(strain, limit, given["steel"])
    if np.any(is_short):
        own = _where(is_short, given)
        needed, strain = (np.broadcast_to(one, limit.shape)[is_short] for one in (needed, strain))

        def shortfall(temperature: Real) -> Real:
            return needed - strength_left(temperature, own["steel"]) * _stress_share(strain, temperature, own)

        cold = np.full(len(needed), AMBIENT)
        limit[is_short] = np.where(shortfall(cold) < 0, root(shortfall, cold, limit[is_short], _HALVINGS), AMBIENT)
    return limit


def _is_short_of_yield(strain: Real, temperature: Real, steel: str) -> Real:
    return strain - bar_expansion(bar_laws(steel), temperature) < YIELD_STRAIN


def _stress_share(strain: Real, temperature: Real, given: StrengthInputs) -> Real:
    """The bars' stress at a total `strain`, as a share of their strength at that temperature."""
    laws = bar_laws(given["steel"])
    curve = bar_curve(laws, temperature, temperature, bar_strength(given), STEELS[given["steel"]].modulus)
    return bar_stress(curve, strain - bar_expansion(laws, temperature))[0] / bar_stress(curve, YIELD_STRAIN)[0]


def _where(chosen: Real, given: StrengthInputs) -> StrengthInputs:
    """The materials of the chosen rows alone."""
    return {
        "steel": given["steel"],
        "steel_strength": np.broadcast_to(given["steel_strength"], np.shape(chosen))[chosen],
        "concrete_strength": np.broadcast_to(given["concrete_strength"], np.shape(chosen))[chosen],
    }


def minimum_bar_area(steel_strength: Real, concrete_strength: Real, effective_depth: Real) -> Real:
    """A_s,min in mm²/m, equation 9.1N, with f_ctm rounded as in table 3.1."""
    tensile = np.where(
        concrete_strength <= 50, 0.3 * concrete_strength ** (2 / 3), 2.12 * np.log(1.8 + concrete_strength / 10)
    )
    return np.maximum(0.26 * np.round(tensile, 1) / steel_strength, 0.0013) * STRIP * effective_depth


def design_stress(given: StrengthInputs, effective_depth: Real) -> Real:
    """The cold bars' stress in MPa when the concrete crushes: f_yd, unless they have not yielded. 6.1(2) and (3)."""
    at_crushing = STEELS[given["steel"]].modulus * _DESIGN_CRUSHING_STRAIN
    whole_depth = 0.8 * STRIP * given["concrete_strength"] / CONCRETE_FACTOR * effective_depth / given["bar_area"]
    elastic = (np.sqrt(at_crushing**2 + 4 * at_crushing * whole_depth) - at_crushing) / 2
    return np.minimum(bar_strength(given) / STEEL_FACTOR, elastic)


def ambient_check(given: StrengthInputs, thickness: Real, effective_depth: Real) -> dict[Output, Real]:
    """The design at 20 °C, with the inputs as characteristic values and the recommended partial factors."""
    area, steel, concrete = given["bar_area"], bar_strength(given), given["concrete_strength"]
    effect = loads.ambient_load_effect(given)
    resistance = moment_resistance(
        area, design_stress(given, effective_depth), concrete / CONCRETE_FACTOR, effective_depth
    )
    least = minimum_bar_area(steel, concrete, effective_depth)
    spacing = given.get("bar_spacing", 0) / np.minimum(2 * thickness, 250)
    detailing = np.maximum(np.maximum(least / area, area / (0.04 * STRIP * effective_depth)), spacing)
    values = {
        Output("ambient_load_effect", "design moment at 20 °C, M_Ed", "kNm/m"): effect,
        Output("ambient_moment_resistance", "design resistance at 20 °C, M_Rd", "kNm/m"): resistance,
        Output("ambient_utilisation", "M_Ed/M_Rd at 20 °C", at_most=1): effect / resistance,
        Output("minimum_bar_area", "least area of bars, A_s,min", "mm²/m"): least,
        Output("detailing_utilisation", "largest of A_s,min/A_s, A_s/A_s,max and s/s_max", at_most=1): detailing,
    }
    return {output.but(design_only=True): value for output, value in values.items()}
