"""A result's failure probabilities, however they were sampled."""

from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.engine.estimators.cross_check import CHECK, COV, ESTIMATE, EVALUATIONS, LATER
from fireodds.engine.evaluation.contents import FAILED, FAILS_LATER, WEIGHT
from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import Statistics
from fireodds.engine.statistics.intervals import Interval, binomial_interval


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

    def of_cell(self, cell: int) -> Interval:
        return Interval(*(end[cell] for end in self.probability))


def failure_of(result: Result, statistics: Statistics) -> Failure:
    if result.method == "subset" and result.attrs["samples"] > 1:
        if result.samples != result.attrs["samples"] or WEIGHT.name not in result.contents:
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
    failures, samples = statistics.values["count", FAILED.name].round().astype(np.int64), statistics.accumulator.samples
    with np.errstate(divide="ignore"):
        cov = np.sqrt(1 / failures - 1 / samples)
    later = statistics.values.get(("count", FAILS_LATER.name), np.zeros(len(failures))).round()
    probability = binomial_interval(failures, samples)._replace(
        upper=binomial_interval(failures + later, samples).upper
    )
    return Failure(probability, cov, np.full(len(failures), samples), failures, later / samples)
