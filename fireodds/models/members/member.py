"""What every member gives a fire study."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Section
from fireodds.base.model import Caution, Evaluation, Fault, Inputs, Validity
from fireodds.base.outputs import SAFETY_MARGIN, Axis, Output
from fireodds.models.fires.fire import Fire
from fireodds.models.heat_transfer import AMBIENT
from fireodds.models.kernels.march import Heating


def temperature(name: str, meaning: str, **options: object) -> Output:
    return Output(name, meaning, "°C", dtype="float32", worse="higher").but(**options)


def minutes(name: str, meaning: str, **options: object) -> Output:
    return Output(name, meaning, "min", dtype="float32").but(**options)


PEAK_STEEL = temperature("peak_steel_temperature", "highest temperature at the bar's axis or of the steel section")
TIME_OF_PEAK_STEEL = minutes("time_of_peak_steel_temperature", "time of the highest steel temperature")
STEEL_HISTORY = temperature("steel_temperature", "temperature at the bar's axis or of the steel section")
TIME_TO_FAILURE = minutes("time_to_failure", "time at which the member fails; NaN if it never does", sparse=True)
CRITICAL_TEMPERATURE = temperature(
    "critical_temperature", "steel temperature at which the load can no longer be carried", worse="lower"
)
EQUIVALENT_TIME = minutes(
    "equivalent_time", "time of standard fire that has the same effect on the member", worse="higher"
)
CRITERION = Output(
    "failure_criterion",
    "the criterion that is reached first",
    dtype="int8",
    categories=("none", "temperature", "bending", "insulation"),
)


@dataclass(frozen=True)
class MemberModel:
    """A value of `[member] model`: its keys, what it adds to an evaluation, and how it is held against its
    validity range without being heated."""

    section: Section
    evaluate: Callable[[Inputs, Fire, int, Evaluation], None]
    review: Callable[[Inputs], Iterable[Fault | Caution]]
    methods: Callable[[Inputs], Iterable[str]]
    admit: Callable[[Inputs, Validity], object]


@dataclass(frozen=True)
class Criterion:
    """One way to fail: the margin against it, and when it is reached."""

    name: str
    margin: Real
    time: Array

    def with_cold_margin(self, margin: Real) -> "Criterion":
        """Steel keeps its strength up to 400 °C, so the margin in temperature gives no sign of a member that nearly
        fails cold. The search for rare failures needs one."""
        return replace(self, margin=np.minimum(self.margin, margin))


def time_axis(inputs: Inputs) -> Axis | None:
    times = inputs["output"].get("times")
    return Axis("time", "time since ignition", "min", times) if times else None


def steel_outputs(inputs: Inputs, steel: Heating) -> dict[Output, Real]:
    outputs = {PEAK_STEEL: steel.peak, TIME_OF_PEAK_STEEL: steel.time_of_peak}
    if axis := time_axis(inputs):
        outputs[STEEL_HISTORY.along(axis)] = steel.history
    return outputs


def temperature_margin(limit: Real, peak: Array) -> Array:
    """The share of the way from ambient to the limit that is left, which makes different criteria comparable.

    The limit is rounded as the kernel rounds it, so that both agree on who fails.
    """
    limit = np.asarray(limit, np.float32)
    return (limit - peak) / np.maximum(limit - AMBIENT, 100)


def failure_outputs(criteria: list[Criterion]) -> dict[Output, Real]:
    margin, time = criteria[0].margin, criteria[0].time
    first = np.where(margin <= 0, CRITERION.categories.index(criteria[0].name), 0)
    for criterion in criteria[1:]:
        sooner = (criterion.margin <= 0) & ~(criterion.time >= time)
        first = np.where(sooner, CRITERION.categories.index(criterion.name), first)
        margin, time = np.minimum(margin, criterion.margin), np.fmin(time, criterion.time)
    return {TIME_TO_FAILURE: time, CRITERION: first, SAFETY_MARGIN.but(dtype="float32"): margin}
