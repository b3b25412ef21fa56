"""What every member gives a fire study."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import Section
from fireodds.base.model import Fault, Follower, Rechecked, StudyWarning, Validity
from fireodds.base.outputs import FAILS_WITHOUT_FIRE, SAFETY_MARGIN, Axis, Output
from fireodds.models.structure.exemptions import Exemption
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.inputs import (
    FireStudyInputs,
)
from fireodds.models.structure.kernels.march import Heating
from fireodds.models.structure.members.criteria import Criterion, ResistanceCriterion, misses_peak
from fireodds.models.structure.plain.exposure import Exposure


def temperature(name: str, meaning: str, **options: object) -> Output:
    return Output(name, meaning, "°C", dtype="float32", worse="higher").but(**options)


def minutes(name: str, meaning: str, **options: object) -> Output:
    return Output(name, meaning, "min", dtype="float32").but(**options)


PEAK_STEEL = temperature("peak_steel_temperature", "highest temperature at the bar's axis or of the steel section")
TIME_OF_PEAK_STEEL = minutes("time_of_peak_steel_temperature", "time of the highest steel temperature")
STEEL_HISTORY = temperature("steel_temperature", "temperature at the bar's axis or of the steel section")
PEAK_UNEXPOSED = temperature("peak_unexposed_temperature", "highest temperature of the unexposed face")
EQUIVALENT_TIME = minutes(
    "equivalent_time", "time of standard fire that has the same effect on the member", worse="higher"
)
TIME_TO_FAILURE = minutes("time_to_failure", "time at which the member fails; NaN if it never does", sparse=True)
CRITICAL_TEMPERATURE = temperature(
    "critical_temperature", "steel temperature at which the load can no longer be carried", worse="lower"
)
CRITERION = Output(
    "failure_criterion",
    "the criterion that is reached first",
    dtype="int8",
    categories=("none", "temperature", "bending", "insulation"),
)


@dataclass(frozen=True)
class Assessment:
    """What a fire does to a member: its steel's temperatures, its ways to fail, and outputs of its own. `governing`
    names the load effects and resistances that the criteria compare."""

    steel: Heating
    criteria: Sequence[Criterion | ResistanceCriterion]
    outputs: dict[Output, Real] = field(default_factory=dict)
    governing: list[str] = field(default_factory=list)

    @property
    def margin(self) -> Array:
        return reduce(np.minimum, (one.margin for one in self.criteria))

    @property
    def is_cut_short(self) -> Array:
        """Whether the run ended before the steel, or the place of any criterion, had passed its peak."""
        return reduce(np.logical_or, (one.is_cut_short for one in self.criteria), misses_peak(self.steel))


class EquivalentTime(NamedTuple):
    """In minutes. Where the search for it gave up, it `is_lower_bound`. Where it rests on a peak that the run did not
    reach, it `is_cut_short`. A member may give further `outputs` about it."""

    minutes: Array
    is_lower_bound: Array
    is_cut_short: Array
    outputs: Mapping[Output, Real] = {}


@dataclass(frozen=True)
class MemberModel:
    """A value of `[member] model`.

    `admit` holds the inputs against the validity range without heating anything, and `assess` does that and the work.
    `recheck`, `rows_at_once` and `followers` are as for a `Model`, and `exemptions` name the laws that this member's
    standard breaks.
    """

    section: Section
    assess: Callable[[FireStudyInputs, Fire, int, Validity], Assessment]
    equivalent_time: Callable[[FireStudyInputs, Fire, Assessment], EquivalentTime]
    review: Callable[[FireStudyInputs], Iterable[Fault | StudyWarning]]
    methods: Callable[[FireStudyInputs], Iterable[str]]
    admit: Callable[[FireStudyInputs, Validity], object]
    recheck: Callable[[FireStudyInputs, Exposure], Mapping[str, Rechecked]]
    exemptions: tuple[Exemption, ...] = ()
    rows_at_once: Callable[[FireStudyInputs], int] = lambda inputs: 2**18
    followers: Callable[[FireStudyInputs], Iterable[Follower]] = lambda inputs: ()


def time_axis(inputs: FireStudyInputs) -> Axis | None:
    times = inputs["output"].get("times")
    return Axis("time", "time since ignition", "min", times) if times else None


def steel_outputs(inputs: FireStudyInputs, steel: Heating) -> dict[Output, Real]:
    outputs = {PEAK_STEEL: steel.peak, TIME_OF_PEAK_STEEL: steel.time_of_peak}
    if axis := time_axis(inputs):
        outputs[STEEL_HISTORY.along(axis)] = steel.history
    return outputs


def failure_outputs(assessment: Assessment) -> dict[Output, Real]:
    time, first = np.full(1, np.nan, np.float32), np.zeros(1, np.int8)
    ways = tuple(dict.fromkeys((*CRITERION.categories, *(one.name for one in assessment.criteria))))
    for criterion in assessment.criteria:
        reached = criterion.time_to_failure
        sooner = ~np.isnan(reached) & ~(reached >= time)
        time, first = np.fmin(time, reached), np.where(sooner, ways.index(criterion.name), first)
    outputs = {
        TIME_TO_FAILURE: time,
        CRITERION.but(categories=ways): first,
        SAFETY_MARGIN.but(dtype="float32"): assessment.margin,
    }
    cold = [one.cold_margin <= 0 for one in assessment.criteria if one.cold_margin is not None]
    return outputs | ({FAILS_WITHOUT_FIRE: reduce(np.logical_or, cold)} if cold else {})
