"""The firefighting study: its outputs and its checks."""

import math
from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import per_row
from fireodds.base.model import Evaluation, Fault, Model, Validity, value_of
from fireodds.base.outputs import SAFETY_MARGIN, Axis, Output
from fireodds.models.brigade.inputs import (
    BrigadeStudyInputs,
)
from fireodds.models.brigade.keys import BRIGADE, EXTINGUISHING_SCALE, SPANS
from fireodds.models.brigade.stages import normative_time, small_nozzles, stage_risk, stage_times
from fireodds.models.brigade.working import worked

_CLASSES = {"negligible": 1e-6, "medium": 5e-5, "high": 5e-4, "unacceptable": math.inf}
_CLASS = Output("risk_class", "class of the risk index", dtype="int8", categories=(*_CLASSES, "withheld"))
MISLEADING = Output(
    "risk_class_is_withheld",
    "the risk index is a product, and is low although a stage is far over its norm or takes no time; so it has no "
    "class",
    dtype="bool",
)
# A stage is far over its norm once it takes longer than this share of the normative times.
_FAR_OVER = 0.99


def _evaluate(inputs: BrigadeStudyInputs, rows: int) -> Evaluation:
    given = inputs["brigade"]
    times, area, to_contain = stage_times(given)
    laws = {"extinguishing": {"scale": EXTINGUISHING_SCALE[given["building"]]}}
    risks = np.stack(
        [per_row(stage_risk(time, laws.get(name, {}) | value_of(given, name)), rows) for name, time in times.items()],
        axis=-1,
    )
    index, in_order = risks.prod(axis=-1), list(times.values())
    misleads = (index <= _CLASSES["high"]) & np.any((risks > _FAR_OVER) | (risks == 0), axis=-1)
    spans = {name: sum(in_order[:count]) for name, count in SPANS.items()}
    limited, parts = f"{given['limit_on']}_time".replace("-", "_"), list(times)[: SPANS[given["limit_on"]]]
    values = {
        Output("total_time", "sum of all ten stages", "min", worse="higher"): spans["total"],
        Output("loss", "value burnt and cost of the crews", "currency", worse="higher"): (
            given["value"] * area + given["crew_cost"] * given["crews"] * sum(in_order[2:])
        ),
        Output(
            "risk_index", "product of the stages' risks; an index, not the probability of being late", worse="higher"
        ): index,
        _CLASS: np.where(misleads, len(_CLASSES), np.searchsorted(list(_CLASSES.values())[:-1], index)),
        MISLEADING: misleads,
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
    for name in (name for name in times if "erlang" in value_of(given, name)):
        meaning = f"normative time of {name.replace('_', ' ')}"
        values[Output(f"{name}_normative_time", meaning, "min")] = normative_time(value_of(given, name)["erlang"])
    if "time_limit" in given:
        values[SAFETY_MARGIN] = 1 - spans[given["limit_on"]] / given["time_limit"]
    # The two factors are straight lines towards zero. They are marked once they more than about halve the time.
    validity = Validity("brigade")
    for name in ("water_intensity", "nozzle_diameter"):
        if name in given:
            validity.admit(BRIGADE[name], value_of(given, name))
    return Evaluation(values, validity.validity_warnings)


def _review(inputs: BrigadeStudyInputs) -> Iterator[Fault]:
    given = inputs["brigade"]
    if given["spread"] == "strip" and "strip_width" not in given:
        yield Fault("brigade.strip_width", BRIGADE["strip_width"].request())
    if "time" not in given["containment"]:
        yield Fault(
            "brigade.small_nozzles",
            "give at least one nozzle, large or small",
            given["large_nozzles"] + small_nozzles(given) <= 0,
        )


MODEL = Model(
    "brigade",
    (BRIGADE,),
    _evaluate,
    review=_review,
    worked=worked,
    methods=lambda inputs: [
        "Stages, fire area and risk index after Mathematical model and risk evaluation for firefighting, "
        "BiTP 41(1), 2016. "
        "The formulas for the times of containment and extinguishing are recalled, not confirmed; they "
        "reproduce its example"
    ],
    condition="(reaching the time limit) given a fire",
)
