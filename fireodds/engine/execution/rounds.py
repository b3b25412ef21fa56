"""The rounds of sampling that a wanted precision takes."""

import json
import math

import numpy as np

from fireodds.engine.results.failure import failure_of
from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import statistics_of
from fireodds.engine.results.summary_types import (
    Precision,
    Round,
)
from fireodds.study.study import Study


class Rounds:
    """A study with a `target_cov` is run again with more samples until every cell is that precise or the cap is hit.

    Each round is a whole design of its own, since a Latin hypercube cannot be extended. They grow at least twofold,
    so all the earlier ones together cost less than the last.
    """

    def __init__(self) -> None:
        self.history: list[Round] = []

    def after(self, study: Study, result: Result) -> Study | None:
        """The study of the next round, or None if `result` is final; it then gets the record of the rounds."""
        target, cap = study.sampling.target_cov, study.sampling.cap
        if target is None or not study.random:
            return None
        failure = failure_of(result, statistics_of(result))
        worst = int(np.argmax(failure.cov))
        cov, estimate = float(failure.cov[worst]), float(failure.probability.estimate[worst])
        self.history.append(
            {"samples": study.samples, "estimate": estimate, "cov": cov if math.isfinite(cov) else None}
        )
        if cov > target and study.samples < cap:
            return study.with_samples(min(math.ceil(study.samples * np.clip(1.2 * (cov / target) ** 2, 2, 20)), cap))
        result.attrs["precision"] = json.dumps(
            Precision(target_cov=target, met=cov <= target, max_samples=cap, rounds=self.history)
        )
        return None
