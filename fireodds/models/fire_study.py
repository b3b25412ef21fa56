"""The fire study: a fire, and a member that it heats. Every member takes every fire."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Numbers, Quantity, Range, Section, Variants
from fireodds.base.model import Caution, Doubt, Evaluation, Fault, Inputs, Model, Validity
from fireodds.models.fires.fire import Fire
from fireodds.models.fires.parametric import PARAMETRIC
from fireodds.models.members.member import minutes, temperature, time_axis
from fireodds.models.members.slab import SLAB

FIRES = {model.section.name: model for model in (PARAMETRIC,)}
MEMBERS = {model.section.name: model for model in (SLAB,)}

PEAK_GAS = temperature("peak_gas_temperature", "highest gas temperature")
TIME_OF_PEAK_GAS = minutes(
    "time_of_peak_gas_temperature", "time at which the gas first reaches its highest temperature"
)
GAS_HISTORY = temperature("gas_temperature", "gas temperature")

_FAILURE = Section(
    "failure",
    "When the member fails",
    (
        Quantity(
            "critical_temperature", "steel temperature at which the member fails", "°C", Range(50, 1200), optional=True
        ),
    ),
    optional=True,
)
_SOLVER = Section(
    "solver",
    "The mesh and the time step are chosen for you",
    (
        Quantity(
            "refine",
            "split each cell into this many and shorten the step to match",
            "1",
            Range(1, 8),
            default=1.0,
            random=False,
            whole=True,
        ),
    ),
)


def _fire(inputs: Inputs, validity: Validity) -> Fire:
    section = inputs["fire"]
    return FIRES[section["model"]].built(inputs, validity.of("fire", section))


def _evaluate(inputs: Inputs, rows: int) -> Evaluation:
    evaluation = Evaluation()
    fire = _fire(inputs, Validity(doubts=evaluation.doubts))
    evaluation.values |= {PEAK_GAS: fire.peak_temperature, TIME_OF_PEAK_GAS: fire.time_of_peak}
    if axis := time_axis(inputs):
        evaluation.values[GAS_HISTORY.along(axis)] = fire.temperature(axis.values)
    if "member" in inputs:
        MEMBERS[inputs["member"]["model"]].evaluate(inputs, fire, rows, evaluation)
    evaluation.values |= fire.details
    return evaluation


def _doubts(inputs: Inputs) -> dict[Doubt, Real]:
    validity = Validity()
    _fire(inputs, validity)
    if "member" in inputs:
        MEMBERS[inputs["member"]["model"]].admit(inputs, validity)
    return validity.doubts


def _review(inputs: Inputs) -> Iterator[Fault | Caution]:
    fire = inputs["fire"]
    yield from FIRES[fire["model"]].review(inputs)
    if "member" in inputs:
        yield from MEMBERS[inputs["member"]["model"]].review(inputs)
    elif "failure" in inputs:
        yield Fault("failure", "there is no [member] to fail; add one, or remove [failure]")
    if max(inputs["output"].get("times", [0])) > np.min(fire.get("duration", np.inf), initial=np.inf):
        yield Caution("output.times: some are after fire.duration, and the histories are NaN there")


def _methods(inputs: Inputs) -> Iterator[str]:
    yield FIRES[inputs["fire"]["model"]].section.meaning
    if "member" in inputs:
        member = MEMBERS[inputs["member"]["model"]]
        yield "Heat transfer by convection and radiation, EN 1991-1-2:2002, 3.1"
        yield member.section.meaning
        yield from member.methods(inputs)


MODEL = Model(
    "fire",
    (
        Variants("fire", "fire model", tuple(model.section for model in FIRES.values())),
        Variants("member", "kind of member", tuple(model.section for model in MEMBERS.values()), optional=True),
        _FAILURE,
        _SOLVER,
    ),
    _evaluate,
    review=_review,
    doubts=_doubts,
    methods=_methods,
    output_keys=(
        Numbers(
            "times",
            "times at which to store temperatures; without it no histories are stored",
            "min",
            Range(0, 10080),
            optional=True,
        ),
    ),
    condition="given a fully developed fire",
)
