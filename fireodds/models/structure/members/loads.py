"""The loads on a member in fire: their keys, and their combination by EN 1990."""

from fireodds.base.arrays import Real
from fireodds.base.inputs import FRACTION, Quantity, Range
from fireodds.base.outputs import Output
from fireodds.models.structure.inputs import StrengthInputs

_FACTOR = Range(0, 5, above=True)

SPAN = (
    Quantity("span", "span, L", "m", Range(0.3, 30)),
    Quantity(
        "moment_coefficient",
        "size of the moment divided by wL², in sagging or hogging; 1/8 is a simple span",
        "1",
        Range(0.005, 0.5),
        default=0.125,
    ),
)
MODEL_FACTORS = (
    Quantity("resistance_model_factor", "model uncertainty of the resistance in fire, θ_R", "1", _FACTOR, default=1.0),
    Quantity("load_model_factor", "model uncertainty of the load effect in fire, θ_E", "1", _FACTOR, default=1.0),
)

AXIAL_LOAD = Output("load_effect", "axial force in fire", "kN", dtype="float32", worse="higher")
MOMENT = Output("load_effect", "bending moment in fire", "kNm", dtype="float32", worse="higher")
AXIAL_RESISTANCE = Output(
    "axial_resistance", "least axial resistance in the fire", "kN", dtype="float32", worse="lower"
)
MOMENT_RESISTANCE = Output(
    "moment_resistance", "least moment resistance in the fire", "kNm", dtype="float32", worse="lower"
)


def load_keys(unit: str, most: float, least: float = 0) -> tuple[Quantity, ...]:
    return (
        Quantity(
            "permanent_load",
            "permanent load with the member's own weight, g",
            unit,
            Range(least, most),
            nominal_fractile=0.5,
            role="load",
        ),
        Quantity("imposed_load", "imposed load, q", unit, Range(0, most), role="load"),
        Quantity("combination_factor", "share of the imposed load that is present in a fire, ψ", "1", FRACTION),
    )


AXIAL_LOADS, LINE_LOADS = load_keys("kN", 2e5, 0.01), load_keys("kN/m", 2000, 0.01)


def load_effect(given: StrengthInputs) -> Real:
    """The force or the moment in fire, by equation 6.11b."""
    load = given["permanent_load"] + given["combination_factor"] * given["imposed_load"]
    return _as_effect(given["load_model_factor"], load, given)


def load_on_resistance(given: StrengthInputs) -> Real:
    """The load effect, with the uncertainty of the resistance's model moved over to it."""
    return load_effect(given) / given["resistance_model_factor"]


def ambient_load_effect(given: StrengthInputs) -> Real:
    """The same at 20 °C, by equation 6.10 with the recommended partial factors."""
    return _as_effect(1, 1.35 * given["permanent_load"] + 1.5 * given["imposed_load"], given)


def _as_effect(factor: Real, load: Real, given: StrengthInputs) -> Real:
    return factor * given["moment_coefficient"] * load * given["span"] ** 2 if "span" in given else factor * load


def history_of(resistance: Output) -> Output:
    return Output(f"{resistance.name}_history", "resistance at each time", resistance.unit, dtype="float32")
