"""The `[risk]` section, which any study with a limit state may have."""

from collections.abc import Iterator
from typing import cast

from fireodds.base.inputs import FRACTION, Choice, Quantity, Range, Section
from fireodds.base.model import Fault, Keys
from fireodds.reliability.formulas import FLASHOVER, IGNITION, TARGETS
from fireodds.reliability.inputs import RiskInputs

_FREQUENCY = Range(0, 0.01, above=True)
_FREQUENCIES = ("fire_frequency", "ignition_frequency", "occupancy")


def _fixed(name: str, meaning: str, unit: str, limits: Range, **options: object) -> Quantity:
    return Quantity(name, meaning, unit, limits, random=False).but(**options)


RISK = Section(
    "risk",
    "How often a fire occurs, and what reliability is required. Give one of the first three keys",
    (
        _fixed("fire_frequency", "fully developed fires", "1/m²year", _FREQUENCY, optional=True),
        _fixed(
            "ignition_frequency",
            "fires that start, most of which do not develop",
            "1/m²year",
            _FREQUENCY,
            optional=True,
        ),
        Choice("occupancy", "gives the ignition frequency", tuple(IGNITION), optional=True),
        Choice(
            "protection",
            "gives the share of ignitions that develop, by the JCSS model code",
            tuple(FLASHOVER),
            optional=True,
        ),
        _fixed("floor_area", "floor area in which a fire threatens the member", "m²", Range(0, 1e7, above=True)),
        _fixed("years", "reference period", "years", Range(0, 1000, above=True), default=50.0),
        _fixed("other_causes", "probability of failure without a fire in that period", "1", FRACTION, default=0.0),
        Choice(
            "target",
            "reliability class of EN 1990, or JCSS target by cost of measures and consequences",
            tuple(TARGETS),
            optional=True,
        ),
        _fixed(
            "target_index",
            "reliability index required over the reference period, in place of target",
            "1",
            Range(0, 8),
            optional=True,
        ),
        Section(
            "barriers",
            "An event tree from ignition, in place of protection: the probability that each stops a fire "
            "that reaches it",
            (
                _fixed("burn_out", "the fire goes out by itself", "1", FRACTION, default=0.0),
                _fixed("sprinklers", "sprinklers or other active systems put it out", "1", FRACTION, default=0.0),
                _fixed("brigade", "the brigade puts it out", "1", FRACTION, default=0.0),
            ),
            optional=True,
        ),
    ),
    optional=True,
)


def review(risk: RiskInputs | None) -> Iterator[Fault]:
    if risk is None:
        return
    if sum(name in risk for name in _FREQUENCIES) != 1:
        yield Fault("risk.fire_frequency", f"give exactly one of {', '.join(_FREQUENCIES)}")
    for name in ("barriers", "protection"):
        if name in risk and "fire_frequency" in risk:
            yield Fault(
                f"risk.{name}", "fire_frequency counts fires that have already got past these; give ignition_frequency"
            )
    for first, second in (("barriers", "protection"), ("target", "target_index")):
        if first in risk and second in risk:
            yield Fault(f"risk.{second}", f"give {first} or {second}, not both")


def of(inputs: Keys) -> RiskInputs | None:
    """The `[risk]` among any model's inputs."""
    return cast(RiskInputs | None, inputs.get("risk"))
