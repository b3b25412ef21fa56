"""The `[sampling]` section: how a study is sampled, whatever its model."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool, ValidationError

from fireodds.base.errors import suggestion
from fireodds.study import values
from fireodds.study.reader import Reader

MOST_SAMPLES = 10**11
METHODS = ("lhs", "monte-carlo", "sobol", "subset")
# A level of a subset simulation is held in memory.
SUBSET_SAMPLES = range(100, 2_000_001)


def _a_number(raw: Any) -> Any:
    values.number(raw)
    return raw


Whole = Annotated[int, BeforeValidator(_a_number)]
Number = Annotated[float, BeforeValidator(_a_number)]


class Sampling(BaseModel):
    """How the random inputs are drawn"""

    model_config = ConfigDict(extra="forbid", frozen=True)

    method: Annotated[
        Literal["lhs", "monte-carlo", "sobol", "subset"], BeforeValidator(lambda raw: values.word(raw, METHODS))
    ] = Field(
        default="lhs",
        description=(
            "Latin hypercube, plain Monte Carlo, scrambled Sobol' points, or subset simulation for rare failures"
        ),
    )
    samples: Whole = Field(
        default=100_000,
        ge=1,
        le=MOST_SAMPLES,
        description="samples in each cell of a sweep; for subset simulation, in each level",
    )
    seed: Whole | None = Field(default=None, ge=0, lt=2**63, description="without one, a seed is drawn and recorded")
    centred: StrictBool = Field(
        default=False, description="put a Latin hypercube's samples at the centres of their strata"
    )
    correlation: tuple[tuple[str, str, Number], ...] = Field(
        default=(), description="Spearman rank correlations, each as [key, key, coefficient]"
    )
    target_cov: Number | None = Field(
        default=None,
        gt=0,
        le=1,
        description="take more samples until the failure probability has this coefficient of variation",
    )
    max_samples: Whole | None = Field(
        default=None,
        ge=1,
        le=MOST_SAMPLES,
        description="the cap for target_cov; by default 10⁷, or 10⁶ for subset simulation",
    )

    @property
    def cap(self) -> int:
        return self.max_samples or max(10**6 if self.method == "subset" else 10**7, self.samples)


def read_sampling(raw: Any, default_samples: int, reader: Reader) -> Sampling:
    if not isinstance(raw, dict):
        reader.refuse("sampling", "write a table, under [sampling]", raw)
        return Sampling()
    try:
        sampling = Sampling.model_validate(
            {"samples": min(default_samples, 10_000) if "target_cov" in raw else default_samples} | raw
        )
    except ValidationError as error:
        for fault in error.errors():
            name = str(fault["loc"][0])
            reader.refuse(f"sampling.{name}", _reason(name, fault), raw.get(name))
        return Sampling()
    if sampling.centred and sampling.method != "lhs":
        reader.refuse("sampling.centred", 'only method = "lhs" has strata to centre in', True)
    if sampling.max_samples is not None and sampling.target_cov is None:
        reader.refuse(
            "sampling.max_samples", "this is the cap for target_cov, which is not given", sampling.max_samples
        )
    if "samples" not in raw:
        sampling = sampling.model_copy(update={"samples": min(sampling.samples, sampling.cap)})
    if sampling.samples > sampling.cap:
        reader.refuse("sampling.samples", "more than max_samples", sampling.samples)
    for name, count in {"samples": sampling.samples, "max_samples": sampling.max_samples}.items():
        if sampling.method == "subset" and count and count not in SUBSET_SAMPLES:
            reader.refuse(
                f"sampling.{name}",
                f"subset simulation takes {SUBSET_SAMPLES[0]} to {SUBSET_SAMPLES[-1]:,} samples a level",
                count,
            )
    return sampling


def _reason(name: str, fault: Any) -> str:
    if fault["type"] == "extra_forbidden":
        return f"unknown key; {suggestion(name, Sampling.model_fields)}"
    if name == "correlation":
        return (
            'write a list of pairs, such as [["fire.opening_factor", "fire.thermal_inertia", -0.3]], with '
            "decimal points"
        )
    return fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
