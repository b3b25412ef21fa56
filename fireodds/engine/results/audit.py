"""The second calculation: some of a result's stored samples, computed again by plain solvers."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple, TypedDict

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.base.model import Rechecked
from fireodds.base.outputs import SAFETY_MARGIN
from fireodds.base.system.interruption import checkpoint
from fireodds.engine.evaluation.contents import NOT_COMPUTED
from fireodds.engine.results.building.parts import parts_of
from fireodds.engine.results.corrections import corrections_of
from fireodds.engine.results.replay import cell_study
from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import statistics_of
from fireodds.study.study import Study
from fireodds.study.trees import Parameters

USUAL_SAMPLES = 24
# Samples are picked from among so many of a case's first, which bounds what has to be read.
_CANDIDATES = 2**20
# The worst case has so many samples before any other has one. So many are computed however long they take.
_FIRST_SAMPLES, _FEWEST_SAMPLES = 4, 3
_TOO_CLOSE = (
    "the two calculations agree within the tolerance, but the member fails by one of them and holds by the other. It "
    "is too close to its limit to be called safe"
)


class Comparison(TypedDict):
    """Of the sample in which an output's difference is the largest beside its tolerance. `sample` is its number, and
    None for the design case. The figures are in the output's `unit`."""

    agrees: bool
    largest_difference: float
    tolerance: float
    unit: str
    stored: float
    plain: float
    sample: int | None
    parameters: Parameters


class Audit(TypedDict):
    """What `fireodds.audit` returns. The `samples` are from `cases` of the result's `all_cases`."""

    title: str
    agrees: bool
    samples: int
    cases: int
    all_cases: int
    outputs: dict[str, Comparison]
    warnings: list[str]


class NothingToAuditError(InputError):
    """The result comes from formulas or from the user's own function, and from no solver that has a twin."""


class _Stored(NamedTuple):
    """A sample's inputs and outputs by the names of their variables. The design case has no `number`."""

    number: int | None
    values: dict[str, float]


class _Case:
    """One cell of a result, or of a room and option of it."""

    def __init__(self, result: Result, cell: int, parameters: Parameters, figures: "_Figures") -> None:
        self.result, self.cell, self.parameters, self.figures = result, cell, parameters, figures

    def samples(self) -> Iterator[tuple["_Case", Study, _Stored]]:
        """In the order in which they are worth computing again. It reads nothing until the first is asked for."""
        if (study := cell_study(self.result, self.cell, {})) is None:
            return
        design = {name: float(values[self.cell]) for name, values in self.result.design_case().items()}
        if design:
            yield self, study, _Stored(None, design)
        numbers, columns = self.figures.candidates(self.cell)
        for place in _telling_order(columns, len(numbers)):
            yield self, study, _Stored(int(numbers[place]), {name: float(own[place]) for name, own in columns.items()})


class _Figures:
    """The stored samples of a result. One that keeps only a summary still has its worst samples."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self._statistics = statistics_of(result).values

    def severity(self, cell: int) -> float:
        """The higher, the nearer the case's worst sample is to failing, or the further beyond."""
        least = self._statistics.get(("min", SAFETY_MARGIN.name))
        return 0.0 if least is None else -float(np.nan_to_num(least[cell], nan=math.inf))

    def candidates(self, cell: int) -> tuple[Array, dict[str, Array]]:
        result, names = self._result, [variable.name for variable in self._result.contents.numbers]
        if not result.keeps_samples:
            if ("worst", "sample") not in self._statistics:
                return np.zeros(0), {}
            worst = {name: self._statistics["worst", name][cell] for name in names}
            return self._statistics["worst", "sample"][cell], worst
        where = (*np.unravel_index(cell, result.shape), slice(_CANDIDATES)) if result.shape else slice(_CANDIDATES)
        is_computed = ~result[NOT_COMPUTED.name].read(where)
        return np.flatnonzero(is_computed), {name: result[name].read(where)[is_computed] for name in names}


def audit_of(result: Result, samples: int = USUAL_SAMPLES, seconds: float = math.inf) -> Audit:
    """Once it has taken so many `seconds`, it begins no further sample."""
    if samples < 1:
        raise InputError(f"samples = {samples}: the audit needs at least one")
    deadline, cases = time.monotonic() + seconds, _cases(result)
    outputs: dict[str, Comparison] = {}
    audited, failures, warnings = list[_Case](), list[str](), [one.text for one in corrections_of(cases[0].result)]
    for case, study, stored in islice(_in_turn([case.samples() for case in cases]), samples):
        if len(audited) >= _FEWEST_SAMPLES and time.monotonic() > deadline:
            break
        try:
            found = _rechecked(case, study, stored)
        except ArithmeticError as error:
            failures.append(str(error))
            continue
        audited += [case] if found else []
        for name, plain in found.items():
            comparison = _comparison(case, stored, name, plain)
            is_the_answer = stored.number is None or not case.result.contents.inputs
            if is_the_answer and comparison["agrees"] and _straddle(plain.limit, plain.value, stored.values[name]):
                warnings.append(f"{name}: {_TOO_CLOSE}")
            outputs[name] = max(outputs.get(name, comparison), comparison, key=_share_of_tolerance)
    if not (outputs or failures):
        raise NothingToAuditError(
            "there is nothing to audit: a second calculation needs computed samples of a member or of a zone fire"
        )
    unsolved = f"the plain solvers could not compute {len(failures)} of the samples, which are therefore not confirmed"
    warnings += [f"{unsolved}: {failures[0]}"] if failures else []
    return {
        "title": result.study["title"],
        "agrees": not failures and all(one["agrees"] for one in outputs.values()),
        "samples": len(audited),
        "cases": len(set(audited)),
        "all_cases": len(cases),
        "outputs": outputs,
        "warnings": list(dict.fromkeys(warnings)),
    }


def _cases(result: Result) -> list[_Case]:
    """The worst case first, and the others in a shuffled order, which spreads a few samples over a large sweep."""
    cases = []
    for labels, part in parts_of(result) if result.is_building else [({}, result)]:
        figures = _Figures(part)
        cases += [_Case(part, cell, labels | own, figures) for cell, own in enumerate(part.parameters())]
    worst = max(cases, key=lambda case: case.figures.severity(case.cell))
    shuffled = (cases[place] for place in np.random.default_rng(0).permutation(len(cases)))
    return [worst, *(case for case in shuffled if case is not worst)]


def _in_turn(cases: Sequence[Iterator[tuple[_Case, Study, _Stored]]]) -> Iterator[tuple[_Case, Study, _Stored]]:
    """The first few of the first case, and then two of each case in turn: its design case and its nearest sample."""
    yield from islice(cases[0], _FIRST_SAMPLES)
    waiting = [*cases[1:], cases[0]]
    while waiting:
        going = []
        for case in waiting:
            pair = list(islice(case, 2))
            yield from pair
            going += [case] if pair else []
        waiting = going


def _telling_order(columns: dict[str, Array], count: int) -> Iterator[int]:
    """In turn: the nearest sample that holds, the nearest that fails, and one at random. The worst comes early too,
    since a solver that goes astray makes outliers."""
    at_random = np.random.default_rng(0).permutation(count)
    rounds = [at_random]
    if SAFETY_MARGIN.name in columns:
        rising = np.argsort(columns[SAFETY_MARGIN.name], kind="stable")
        failures = np.count_nonzero(columns[SAFETY_MARGIN.name] <= 0)
        rounds = [rising[failures:], rising[:failures][::-1], at_random, rising[:1]]
    seen: set[int] = set()
    for place in chain.from_iterable(zip_longest(*rounds)):
        if place is not None and place not in seen:
            seen.add(place)
            yield int(place)


def _rechecked(case: _Case, study: Study, stored: _Stored) -> dict[str, Rechecked]:
    """The outputs that can be compared. There are none for a sample that was stored as not computed."""
    contents = case.result.contents
    if math.isnan(stored.values.get(SAFETY_MARGIN.name, 0)):
        return {}
    checkpoint()
    drawn = {variable.key: np.float64(stored.values[variable.name]) for variable in contents.inputs}
    with np.errstate(all="ignore"):
        found = study.model.recheck(study.inputs({}, drawn))
    if not all(math.isfinite(plain.value) for plain in found.values()):
        raise ArithmeticError("a result was not a number")
    return {name: plain for name, plain in found.items() if math.isfinite(stored.values.get(name, math.nan))}


def _straddle(limit: float, first: float, second: float) -> bool:
    return min(first, second) <= limit < max(first, second)


def _comparison(case: _Case, stored: _Stored, name: str, plain: Rechecked) -> Comparison:
    difference = abs(stored.values[name] - plain.value)
    return {
        "agrees": difference <= plain.tolerance,
        "largest_difference": difference,
        "tolerance": plain.tolerance,
        "unit": case.result.contents[name].unit,
        "stored": stored.values[name],
        "plain": plain.value,
        "sample": stored.number,
        "parameters": case.parameters,
    }


def _share_of_tolerance(comparison: Comparison) -> float:
    return comparison["largest_difference"] / max(comparison["tolerance"], 1e-300)
