"""A result's failure probabilities, however they were sampled, and the samples that a wanted precision takes."""

import json
import math
from typing import Any, NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.engine.estimators.cross_check import CHECK, COV, ESTIMATE, EVALUATIONS, LATER
from fireodds.engine.evaluation.contents import FAILED, FAILS_LATER, WEIGHT
from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import Statistics, statistics_of
from fireodds.engine.statistics.intervals import Interval, binomial_interval
from fireodds.study.study import Study


class Failure(NamedTuple):
    """Each has one entry a cell. Weighted samples have no count of `failures`, and only they have a `check`.

    `later` is the probability of a failure that may come after the run has ended. The estimate leaves that out, and
    the interval's upper end takes it in.
    """

    probability: Interval
    cov: Array
    evaluations: Array
    failures: Array | None
    later: Array
    check: list[str] | None = None


def failure_of(result: Result, statistics: Statistics) -> Failure:
    if result.study["sampling"]["method"] == "subset" and result.attrs["samples"] > 1:
        if result.samples != result.attrs["samples"] or WEIGHT.name not in result.catalogue:
            raise InputError(
                "the samples of a subset simulation can be summarised only all together, with their weights"
            )
        estimate, lower, upper, cov, evaluations = (
            result.by_cell(result[v.name]) for v in (*ESTIMATE, COV, EVALUATIONS)
        )
        if CHECK.name not in result:
            return Failure(Interval(estimate, lower, upper), cov, evaluations, None, np.zeros(len(estimate)))
        check = [CHECK.categories[code] for code in result.by_cell(result[CHECK.name])]
        return Failure(
            Interval(estimate, lower, upper), cov, evaluations, None, result.by_cell(result[LATER.name]), check
        )
    failures, samples = statistics.values["count", FAILED.name].round().astype(np.int64), statistics.tallier.samples
    with np.errstate(divide="ignore"):
        cov = np.sqrt(1 / failures - 1 / samples)
    later = statistics.values.get(("count", FAILS_LATER.name), np.zeros(len(failures))).round()
    probability = binomial_interval(failures, samples)._replace(
        upper=binomial_interval(failures + later, samples).upper
    )
    return Failure(probability, cov, np.full(len(failures), samples), failures, later / samples)


class Rounds:
    """A study with a `target_cov` is run again with more samples until every cell is that precise or the cap is hit.

    Each round is a whole design of its own, since a Latin hypercube cannot be extended. They grow at least twofold,
    so all the earlier ones together cost less than the last.
    """

    def __init__(self) -> None:
        self.history: list[dict[str, Any]] = []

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
            {"target_cov": target, "met": cov <= target, "max_samples": cap, "rounds": self.history}
        )
        return None
