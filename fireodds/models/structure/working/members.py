"""From the fire to a member's temperature, its resistance and its margin."""

from collections.abc import Mapping

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.working import Working
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.inputs import FireStudyInputs, StrengthInputs
from fireodds.models.structure.materials.reinforcement import strength_left
from fireodds.models.structure.members.concrete import bending, materials, slab
from fireodds.models.structure.working import steel

_CONDUCTION = "ρ c ∂θ/∂t = ∇·(λ ∇θ), heated by α_c (θ_g − θ) + ε σ (T_g⁴ − T⁴)"
_FIBRES = "the most that the fibres and bars carry in equilibrium, with σ(ε − ε_th, θ), at the worst time until cold"


def add_member(work: Working, inputs: FireStudyInputs, fire: Fire, found: Mapping[str, Real]) -> None:
    member, is_steel = inputs["member"], inputs["member"]["model"].endswith("steel")
    work.part = "The member's temperature"
    if is_steel:
        steel.add_heating(work, inputs, fire, found)
    else:
        work.step(
            "highest temperature of the bars",
            "θ_s",
            found["peak_steel_temperature"],
            "°C",
            "EN 1992-1-2, 4.3.2",
            _CONDUCTION,
        )
    work.step("time of that", "t_s", found["time_of_peak_steel_temperature"], "min")
    if "strength" in member:
        work.part = "Load and resistance"
        unit = _add_load(work, member["strength"], found, member["model"] == "concrete-slab")
        resistance = found.get("moment_resistance", found.get("axial_resistance"))
        if is_steel:
            steel.add_resistance(work, inputs, resistance, unit)
        else:
            _add_concrete(work, inputs, resistance, unit)
    _add_checks(work, inputs, found)


def _add_load(work: Working, given: StrengthInputs, found: Mapping[str, Real], is_slab: bool) -> str:
    work.let({"g": given["permanent_load"], "q": given["imposed_load"], "ψ": given["combination_factor"]})
    work.let({"θ_E": given["load_model_factor"], "θ_R": given["resistance_model_factor"]})
    formula, unit = "{θ_E} × ({g} + {ψ} × {q})", "kN"
    if "span" in given:
        work.let({"k_M": given["moment_coefficient"], "L": given["span"]})
        formula, unit = formula + " × {k_M} × {L}^2", "kNm/m" if is_slab else "kNm"
    work.step("load effect in fire", "E_fi", found["load_effect"], unit, "EN 1990, equation 6.11b", formula)
    return unit


def _add_concrete(work: Working, inputs: FireStudyInputs, resistance: Real, unit: str) -> None:
    member, given = inputs["member"], inputs["member"]["strength"]
    left = strength_left(work.known["θ_s"], given["steel"])
    table = "3.3" if given["steel"].startswith("prestressing") else "3.2a"
    work.step("share of the bars' strength that is left", "k_s", left, "1", f"EN 1992-1-2, table {table}")
    if member["model"] != "concrete-slab" or given["bending"] != "sagging":
        work.step("least resistance", "R_fi", resistance, unit, "EN 1992-1-2, 4.3.3", _FIBRES)
        return
    warm, depth, block = slab.when_warm(inputs), slab.effective_depth(member), "EN 1992-1-1, 3.1.7(3)"
    work.let({"h": member["thickness"], "a": member["axis_distance"], "A_s": given["bar_area"]})
    work.let({"f_y": bending.bar_strength(given), "f_c": warm["concrete_strength"]})
    work.step("effective depth", "d", depth, "mm", "", "{h} − {a}")
    reached = bending.strength_reached(work.known["θ_s"], warm, depth)
    source = f"EN 1992-1-2, figure 3.3, with a strain of {100 * bending.CRUSHING_STRAIN:g} % at the top"
    work.step("share of that which the bars reach before the concrete crushes", "k_ε", reached, "1", source)
    stress = bending.bar_strength(given) * left * reached
    force = bending.bar_force(given["bar_area"], stress, warm["concrete_strength"], depth)
    formula = "min({A_s} × {k_s} × {k_ε} × {f_y} / 1000, {f_c} × {d})"
    work.step("force in the bars", "F_s", force / 1000, "kN/m", "", formula)
    work.step(
        "depth in compression",
        "x",
        bending.neutral_axis(force, warm["concrete_strength"]),
        "mm",
        block,
        "{F_s} / (0.8 × {f_c})",
    )
    work.step("least resistance", "R_fi", resistance, unit, block, "{θ_R} × {F_s} × ({d} − 0.4 × {x}) / 1000")


def _add_checks(work: Working, inputs: FireStudyInputs, found: Mapping[str, Real]) -> None:
    """Each is a ratio that fails at 1."""
    work.part, failure = "The checks, each of which fails at 1", inputs.get("failure", {})

    def check(meaning: str, symbol: str, effect: str, limit: str) -> None:
        ratio = work.known[effect] / work.known[limit] if work.known[limit] else np.inf
        work.step(meaning, symbol, ratio, "1", "", f"{{{effect}}} / {{{limit}}}")

    if "R_fi" in work.known:
        check("load over resistance", "μ_R", "E_fi", "R_fi")
    if "utilisation" in failure:
        work.let({"μ_0": max(failure["utilisation"], 0.013)})
        formula = "39.19 × ln(1 / (0.9674 × {μ_0}^3.833) − 1) + 482" * bool(failure["utilisation"] <= 1)
        work.step(
            "critical temperature", "θ_cr", found["critical_temperature"], "°C", "EN 1993-1-2, equation 4.22", formula
        )
    is_steel = inputs["member"]["model"].endswith("steel")
    if (limit := failure.get("critical_temperature") if is_steel else materials.temperature_limit(inputs)) is not None:
        work.let({"θ_cr": limit})
    if "θ_cr" in work.known:
        check("temperature over its limit", "μ_θ", "θ_s", "θ_cr")
    if "unexposed_rise" in failure:
        work.let({"Δθ_lim": failure["unexposed_rise"]})
        work.step(
            "highest rise of the unexposed face",
            "Δθ",
            found["peak_unexposed_temperature"] - 20,
            "K",
            "EN 1992-1-2, 2.1.3",
        )
        check("insulation", "μ_I", "Δθ", "Δθ_lim")
