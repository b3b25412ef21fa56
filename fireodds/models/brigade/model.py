"""The stages of fighting a fire: "Mathematical model and risk evaluation for firefighting", BiTP 41(1), 2016."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from fireodds.base.arrays import Real, per_row
from fireodds.base.inputs import NOT_NEGATIVE, POSITIVE, Choice, Quantity, Range, Section
from fireodds.base.model import Evaluation, Fault, Inputs, Model, Validity
from fireodds.base.outputs import SAFETY_MARGIN, Axis, Output

_ANGLES = {"corner": math.pi / 2, "wall": math.pi, "open": 2 * math.pi}
_EXTINGUISHING_SCALE = {"industry": 60.0, "home-or-office": 20.0}
_CLASSES = {"negligible": 1e-6, "medium": 5e-5, "high": 5e-4, "unacceptable": math.inf}
# How many of the stages each time spans.
_SPANS = {"total": 10, "extinction": 9, "free-burning": 7}
_MINUTES, _COUNT = Range(0, 1e4), Range(0, 1000)


def _stage(name: str, meaning: str, computed: bool = False, **law: float | None) -> Section:
    time = Quantity(
        "time", f"length of the stage{'; computed if left out' * computed}", "min", _MINUTES, optional=computed
    )
    parameters = {
        "mean": ("mean of its normative time, which is normal", "min"),
        "sd": ("standard deviation of that", "min"),
        "scale": (
            "T of its risk 1 − exp(−(t/T)^k)"
            + ("; by default from the building" if law.get("scale", 1) is None else ""),
            "min",
        ),
        "shape": ("k of that", "1"),
    }
    keys = [
        Quantity(key, *parameters[key], POSITIVE, default=value, optional=value is None) for key, value in law.items()
    ]
    return Section(name, meaning, (time, *keys))


_STAGES = (
    _stage("detection", "From ignition until the fire is noticed", mean=4.5, sd=0.5),
    _stage("notification", "Until the brigade is called", mean=4.0, sd=1.3),
    _stage("call_handling", "Taking the call", scale=1.0, shape=1.0),
    _stage("dispatch", "Choosing and alerting the crews", scale=1 / 0.33, shape=1.0),
    _stage("turnout", "Until they leave the station", scale=1.0, shape=1.0),
    _stage("travel", "The drive", scale=10.0, shape=2.0),
    _stage("deployment", "Until water is on the fire", True, scale=10.0, shape=2.0),
    _stage("containment", "Until the fire stops spreading", True, scale=100.0, shape=2.0),
    _stage("extinguishing", "Until it is out", True, scale=None, shape=2.0),
    _stage("damping_down", "Until the crews can leave", True, scale=50.0, shape=1.0),
)
_BRIGADE = Section(
    "brigade",
    "A fire that spreads over a floor until the brigade puts it out",
    (
        Choice("building", "kind of building, for the normative time of extinguishing", tuple(_EXTINGUISHING_SCALE)),
        Quantity(
            "floor_area",
            "area that the fire can spread over; without it there is no limit",
            "m²",
            Range(0, 1e7, True),
            optional=True,
        ),
        Choice("spread", "shape of the fire: a quarter circle, a half, a whole, or a strip", (*_ANGLES, "strip")),
        Quantity("spread_rate", "speed of the fire's front, v", "m/min", Range(0, 50, above=True)),
        Quantity("strip_width", "width of the strip, a", "m", Range(0, 1000, above=True), optional=True),
        Quantity(
            "strip_directions",
            "directions in which a strip burns",
            "1",
            Range(1, 2),
            default=1.0,
            random=False,
            whole=True,
        ),
        Quantity("crews", "number of crews", "1", Range(1, 1000)),
        Quantity("large_nozzles", "number of large nozzles, N_A", "1", _COUNT, default=0.0),
        Quantity("small_nozzles", "number of small nozzles, N_B", "1", _COUNT, default=0.0),
        Quantity("nozzles_per_crew", "further small nozzles that each crew works", "1", Range(0, 10), default=0.0),
        Quantity("hydrants", "number of hydrants used", "1", _COUNT, default=1.0),
        Quantity("storey", "storey of the fire", "1", Range(0, 200), default=1.0),
        Quantity(
            "jet_reach", "depth to which the jets reach into the fire, h", "m", Range(0, 50, above=True), default=5.0
        ),
        Quantity(
            "water_intensity",
            "supply of water, I; without it K_I is 1",
            "l/m²s",
            Range(0, 0.5, above=True),
            valid=Range(0, 0.35),
            optional=True,
        ),
        Quantity(
            "nozzle_diameter",
            "bore of the nozzles, d; without it K_d is 1",
            "mm",
            Range(1, 55),
            valid=Range(1, 38),
            optional=True,
        ),
        Quantity("value", "value lost for each m² burnt", "currency/m²", NOT_NEGATIVE, default=0.0),
        Quantity("crew_cost", "cost of one crew for a minute", "currency/min", NOT_NEGATIVE, default=0.0),
        Quantity(
            "time_limit",
            "time from ignition that counts as failure if it is reached",
            "min",
            Range(0, 1e5, True),
            optional=True,
        ),
        Choice(
            "limit_on",
            "time that the limit applies to: all stages, until the fire is out, or until water is on it",
            tuple(_SPANS),
            default="total",
            sweepable=False,
        ),
        *_STAGES,
    ),
)


def deployment_time(crews: Real, nozzles: Real, hydrants: Real, storey: Real) -> Real:
    return 1.2 + 0.6 * crews + 0.1 * nozzles + 1.04 * hydrants + 0.32 * storey


def fire_areas(given: Inputs, free_burning: Real) -> tuple[Real, Real]:
    """The area on fire, and the part of it within the jets' reach. The front moves at half speed for 10 minutes."""
    run = given["spread_rate"] * np.maximum(free_burning - 5, free_burning / 2)
    floor, reach = given.get("floor_area", np.inf), given["jet_reach"]
    if given["spread"] == "strip":
        fronts = given["strip_directions"] * given["strip_width"]
        area = np.minimum(fronts * run, floor)
        return area, np.minimum(fronts * reach, area)
    half_angle = _ANGLES[given["spread"]] / 2
    area = np.minimum(half_angle * run**2, floor)
    return area, area - half_angle * np.maximum(np.sqrt(area / half_angle) - reach, 0) ** 2


def containment_time(given: Inputs, area_to_contain: Real) -> Real:
    by_intensity = 1.62 - 3.04 * given["water_intensity"] if "water_intensity" in given else 1
    by_diameter = 1.4983 - 0.0262 * given["nozzle_diameter"] if "nozzle_diameter" in given else 1
    return (
        6.39
        * area_to_contain**0.893
        * by_intensity
        * by_diameter
        / (2 * given["large_nozzles"] + _small_nozzles(given))
    )


def stage_risk(time: Real, law: Inputs) -> Real:
    """ε, the probability that the stage's normative time is no longer than `time`."""
    if "mean" in law:
        return special.ndtr((time - law["mean"]) / law["sd"])
    return -np.expm1(-((time / law["scale"]) ** law["shape"]))


def _small_nozzles(given: Inputs) -> Real:
    return given["small_nozzles"] + given["nozzles_per_crew"] * given["crews"]


def _stage_times(given: Inputs) -> tuple[dict[str, Real], Real, Real]:
    times = {stage.name: given[stage.name]["time"] for stage in _STAGES[:6]}
    nozzles = given["large_nozzles"] + _small_nozzles(given)
    times["deployment"] = given["deployment"].get(
        "time", deployment_time(given["crews"], nozzles, given["hydrants"], given["storey"])
    )
    area, to_contain = fire_areas(given, sum(times.values()))
    containment = given["containment"].get("time", containment_time(given, to_contain))
    extinguishing = given["extinguishing"].get("time", containment * np.where(area > 0, area / to_contain - 1, 0))
    damping_down = given["damping_down"].get("time", (containment + extinguishing) / 2)
    return (
        times | {"containment": containment, "extinguishing": extinguishing, "damping_down": damping_down},
        area,
        to_contain,
    )


def _evaluate(inputs: Inputs, rows: int) -> Evaluation:
    given = inputs["brigade"]
    times, area, to_contain = _stage_times(given)
    laws = {"extinguishing": {"scale": _EXTINGUISHING_SCALE[given["building"]]}}
    risks = np.stack(
        [per_row(stage_risk(time, laws.get(name, {}) | given[name]), rows) for name, time in times.items()], axis=-1
    )
    index, in_order = risks.prod(axis=-1), list(times.values())
    spans = {name: sum(in_order[:count]) for name, count in _SPANS.items()}
    limited, parts = f"{given['limit_on']}_time".replace("-", "_"), list(times)[: _SPANS[given["limit_on"]]]
    values = {
        Output("total_time", "sum of all ten stages", "min", worse="higher"): spans["total"],
        Output("loss", "value burnt and cost of the crews", "currency", worse="higher"): (
            given["value"] * area + given["crew_cost"] * given["crews"] * sum(in_order[2:])
        ),
        Output(
            "risk_index", "product of the stages' risks; an index, not the probability of being late", worse="higher"
        ): index,
        Output("risk_class", "class of the risk index", dtype="int8", categories=tuple(_CLASSES)): np.searchsorted(
            list(_CLASSES.values())[:-1], index
        ),
        Output("free_burning_time", "time until water is on the fire, t_f", "min", worse="higher"): spans[
            "free-burning"
        ],
        Output("extinction_time", "time until the fire is out", "min", worse="higher"): spans["extinction"],
        Output("fire_area", "area on fire when water reaches it, S", "m²", worse="higher"): area,
        Output("containment_area", "area within the jets' reach, S_c", "m²"): to_contain,
        **{
            Output(f"{name}_time", name.replace("_", " "), "min", part_of=limited * (name in parts)): time
            for name, time in times.items()
        },
        Output("stage_risk", "risk of each stage, ε").along(
            Axis("stage", "stage of firefighting", "1", tuple(times))
        ): risks,
    }
    if "time_limit" in given:
        values[SAFETY_MARGIN] = 1 - spans[given["limit_on"]] / given["time_limit"]
    # The two factors are straight lines towards zero. They are marked once they more than about halve the time.
    validity = Validity("brigade")
    for name in ("water_intensity", "nozzle_diameter"):
        if name in given:
            validity.admit(_BRIGADE[name], given[name])
    return Evaluation(values, validity.doubts)


def _review(inputs: Inputs) -> Iterator[Fault]:
    given = inputs["brigade"]
    if given["spread"] == "strip" and "strip_width" not in given:
        yield Fault("brigade.strip_width", _BRIGADE["strip_width"].request())
    if "time" not in given["containment"]:
        yield Fault(
            "brigade.small_nozzles",
            "give at least one nozzle, large or small",
            given["large_nozzles"] + _small_nozzles(given) <= 0,
        )


MODEL = Model(
    "brigade",
    (_BRIGADE,),
    _evaluate,
    review=_review,
    methods=lambda inputs: [
        "Stages, fire area and risk index after Mathematical model and risk evaluation for firefighting, "
        "BiTP 41(1), 2016. "
        "The formulas for the times of containment and extinguishing are recalled, not confirmed; they "
        "reproduce its example"
    ],
    condition="(reaching the time limit) given a fire",
)
