"""The functions of the Python interface that take more than one plain run: what drives it, and what would be enough."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple, cast

from fireodds.base.errors import InputError, suggestion
from fireodds.base.plain_json import strict
from fireodds.base.system.interruption import interruptible
from fireodds.engine.estimators.sizing import Family, Grid, Moved, Size, SizedCase, Sizing, Trial, smallest_value
from fireodds.engine.estimators.sobol_indices import Sensitivity, SobolPlan, block_sums, check_applicable, sobol_indices
from fireodds.engine.results.building.summary import EACH_ALONE
from fireodds.engine.results.building.totals import without_figures
from fireodds.engine.results.stored_statistics import statistics_of
from fireodds.engine.results.summary import summary_of
from fireodds.engine.results.summary_types import (
    Summary,
)
from fireodds.engine.statistics.intervals import Interval
from fireodds.runs.interface import load_study, workers_of
from fireodds.runs.runner import Runner
from fireodds.runs.storage.parts import with_seed
from fireodds.study import following, loading
from fireodds.study.building.parts import ROOM
from fireodds.study.function import Function
from fireodds.study.study import Study
from fireodds.study.trees import Parameters, changed, flattened


class Search(NamedTuple):
    """What `size` is to vary, and over what."""

    vary: str
    between: tuple[float, float] | None
    step: float | None
    family: str | None


def sensitivity(
    study: loading.Source,
    *,
    model: Function | None = None,
    samples: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
) -> Sensitivity:
    """Sobol' first-order and total indices: each input's share in the variance of the outputs.

    It takes `samples` × (random inputs + 2) evaluations.

    Parameters
    ----------
    study : path, dict or Study
        As for `run`.
    model, samples, seed, workers, client
        As for `run`.

    Returns
    -------
    dict
        The indices with their 95 % intervals, as `fireodds sensitivity --json` prints them.

    Examples
    --------
    >>> import fireodds
    >>> load = {"distribution": "normal", "mean": 100, "sd": 20}
    >>> study = {"inputs": {"load": load, "resistance": load | {"mean": 200, "sd": 10}}}
    >>> found = fireodds.sensitivity(study, model=lambda load, resistance: resistance - load, seed=1)
    >>> print(f"{found['cases'][0]['safety_margin']['inputs.load']['first']:.1f}")
    0.8
    """
    with interruptible():
        return indices_of(
            load_study(study, model=model, samples=samples, seed=seed), Runner(workers_of(workers, client))
        )


def size(
    study: loading.Source,
    vary: str,
    *,
    between: tuple[float, float] | None = None,
    step: float | None = None,
    family: str | None = None,
    target_probability: float | None = None,
    model: Function | None = None,
    samples: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
) -> Sizing:
    """The smallest value of one key that meets the target.

    Parameters
    ----------
    study : path, dict or Study
        As for `run`.
    vary : str
        The key, such as "member.axis_distance" or "member.section".
    between : (float, float), optional
        The ends of the search, in the key's unit. By default they are half and four times the study's value.
    step : float, optional
        The answer is a multiple of it, in the key's unit.
    family : str, optional
        The sections to try, such as "HEB" or "W14", lightest first. By default they are the series of the study's own.
    target_probability : float, optional
        The greatest failure probability given a fire. By default the target is the study's own under `[risk]`.
    model, samples, seed, workers, client
        As for `run`.

    Returns
    -------
    dict
        What `fireodds size --json` prints.

    Examples
    --------
    >>> import fireodds
    >>> load = {"distribution": "normal", "mean": 100, "sd": 20}
    >>> found = fireodds.size(
    ...     {"inputs": {"load": load, "resistance": 150}},
    ...     "inputs.resistance",
    ...     step=5,
    ...     target_probability=0.001,
    ...     model=lambda load, resistance: resistance - load,
    ...     seed=1,
    ... )
    >>> print(found["cases"][0]["value"])
    165.0
    """
    with interruptible():
        checked = load_study(study, model=model, samples=samples, seed=seed)
        runner = Runner(workers_of(workers, client))
        return size_of(checked, runner, Search(vary, between, step, family), target_probability)


def indices_of(study: Study, runner: Runner) -> Sensitivity:
    if study.parts:
        each = [(labels, indices_of(part, runner)) for labels, part in _parts(study)]
        whole = each[0][1].copy()
        whole["cases"] = [
            case | {"parameters": labels | cast(Parameters, case["parameters"])}
            for labels, own in each
            for case in own["cases"]
        ]
        whole["evaluations"] = sum(own["evaluations"] for _, own in each)
        whole["warnings"] = _warnings(study, (own["warnings"] for _, own in each))
        return whole
    check_applicable(study)
    plan = SobolPlan(with_seed(study))
    count = len(plan.blocks)
    with closing(runner.workers.compute(block_sums, plan, range(count))) as sums:
        return sobol_indices(plan, runner.counted((own for _, own in sums), count))


def size_of(study: Study, runner: Runner, search: Search, allowed: float | None) -> Sizing:
    """Every trial has the same seed, so that the failure probability changes with the value and not by chance."""
    if study.parts:
        each = [(labels, size_of(part, runner, search, allowed)) for labels, part in _parts(study)]
        cases = [case | {"parameters": labels | case["parameters"]} for labels, own in each for case in own["cases"]]
        alone = [f"risk: {EACH_ALONE}"] if allowed is None and len({labels.get(ROOM) for labels, _ in each}) > 1 else []
        every = _warnings(study, (alone, *(own["warnings"] for _, own in each)))
        return each[0][1] | {"cases": cases, "warnings": every}
    study = with_seed(study)
    _check_target(study, allowed)
    key, grid = _products(study, search) or _numbers(study, search)
    document, warnings = changed(study.to_dict(), {"output.keep": "summary"}), dict.fromkeys(study.warnings)

    # A room's neighbours mean nothing to it alone.
    document.pop("spread", None)

    left_behind = [warning.qualifier for warning in following.left_behind_by_sweeps(study)]

    def size_cell(fixed: Parameters, cell: int) -> SizedCase:
        # A key that is swept has no one value that the rest of the study was written for.
        reference = None if key in study.sweeps else study.typical_inputs(cell)
        moved: dict[Size, dict[str, Moved]] = {}
        summaries: dict[Size, Summary] = {}
        refusals: dict[Size, InputError] = {}

        def trial(value: Size) -> Trial | None:
            try:
                tried = loading.load(
                    changed(document, {**fixed, key: value}), model=study.function, reference=reference
                )
            except InputError as error:
                refusals[value] = error
                return None
            result = runner.in_memory(tried)
            summaries[value], moved[value] = summary_of(result, statistics_of(result)), _moved_in(tried)
            return _trial(summaries[value], allowed)

        found = smallest_value(trial, grid, fixed)
        if not summaries:
            raise next(iter(refusals.values()))
        impossible = ", ".join(value if isinstance(value, str) else f"{value:g}" for value in sorted(refusals))
        passed_over = [f"{key}: the study is impossible at {impossible}, so these were passed over"] if refusals else []
        answer = found["trials"][-1]["value"] if found["value"] is None else found["value"]
        found["follows"] = moved[answer]
        followed = [
            f"{name}: it was made to follow {own['leader']}, so change it too when you write the answer into the study"
            for name, own in moved[answer].items()
        ]
        warnings.update(dict.fromkeys([*followed, *passed_over, *summaries[answer]["warnings"]]))
        found["qualifiers"] = list(dict.fromkeys([*found["qualifiers"], *left_behind]))
        return found

    # If the key is itself swept, the other sweeps' cells recur.
    cells = {
        tuple(item for item in study.parameters(cell).items() if item[0] != key): cell for cell in range(study.cells)
    }
    cases = [size_cell(dict(fixed), cell) for fixed, cell in cells.items()]
    sizing: Sizing = {
        "title": study.title,
        "vary": key,
        "unit": study.keys[key].unit,
        "samples": study.samples,
        "seed": study.seed,
        "condition": "over the reference period" if allowed is None else study.model.condition,
        "model_uncertainty": study.model.model_uncertainty(study.typical_inputs()) or None,
        "warnings": list(warnings),
        "cases": cases,
    }
    return strict(sizing)


def _moved_in(study: Study) -> dict[str, Moved]:
    followers = study.model.followers(study.typical_inputs()) if study.moved else ()
    return {
        one.key: Moved(change=study.moved[one.key], unit=one.unit, leader=one.leader)
        for one in followers
        if one.key in study.moved
    }


def _parts(study: Study) -> Iterator[tuple[Parameters, Study]]:
    """Each room and option, on the same seed."""
    for number, part in enumerate(with_seed(study).parts):
        labels = {key: value for key, value in study.parameters(number * part.cells).items() if key not in part.sweeps}
        yield labels, replace(part, source=f"{study.source}: {', '.join(map(str, labels.values()))}")


def _warnings(study: Study, of_parts: Iterable[list[str]]) -> list[str]:
    alike = {without_figures(text): text for own in of_parts for text in own}
    return [*study.warnings, *alike.values()]


def _check_target(study: Study, allowed: float | None) -> None:
    if allowed is None and not {"target", "target_index"} & study.tree.get("risk", {}).keys():
        raise InputError(f"{study.source}: there is no target; give one under [risk], or give --target-probability")
    if allowed is not None and not 0 < allowed < 1:
        raise InputError(f"--target-probability {allowed:g}: must be between 0 and 1")


def _products(study: Study, search: Search) -> tuple[str, Family] | None:
    """If the key is a catalogue's: the key, and the names to try."""
    if (catalogue := study.catalogues.get(search.vary)) is None:
        if search.family is not None:
            raise InputError("--family is for --vary member.section, in a study that names a section")
        return None
    if search.between or search.step:
        raise InputError(f"{search.vary}: --between and --step are for numbers; give --family, such as HEB or W14")
    written = dict(flattened(study.to_dict()))
    own = study.sweeps[search.vary].values[0] if search.vary in study.sweeps else written[search.vary]
    return search.vary, Family(catalogue.family(search.family or str(own)))


def _numbers(study: Study, search: Search) -> tuple[str, Grid]:
    """The key to set, which for a distribution is its mean, and the values to try."""
    vary, between, step, _ = search
    known = {
        key: value
        for key, value in flattened(study.to_dict())
        if isinstance(value, float) and not key.startswith(("design_values", "sampling"))
    }
    ranges = {key: (min(value / 2, 4 * value), max(value / 2, 4 * value)) for key, value in known.items()}
    ranges |= {
        key: (float(min(s.values)), float(max(s.values))) for key, s in study.sweeps.items() if not s.one_at_a_time
    }
    vary = f"variables.{vary}" if vary in study.tree.get("variables", {}) else vary
    key = f"{vary}.mean" if f"{vary}.mean" in ranges else vary
    if key not in ranges:
        raise InputError(f"--vary {vary}: not a number in the study; {suggestion(vary, ranges)}")
    lower, upper = between or ranges[key]
    if not -1e300 < lower < upper < 1e300 or not (step is None or 1e-9 < step / (upper - lower) <= 1):
        raise InputError(
            f"{key}: give --between a lower and a higher value, and a positive --step that fits between them"
        )
    return key, Grid.between(lower, upper, step)


def _trial(summary: Summary, allowed: float | None) -> Trial:
    case = summary["cases"][0]
    if case["failure_probability"] is None:
        raise InputError("the study has no limit state, so there is nothing to size")
    if allowed is not None:
        trial = Trial(Interval(**case["failure_probability"]), allowed, case["qualifiers"])
    else:
        risk = case["risk"]
        probability = Interval(
            risk["failure_probability"], risk["failure_probability_lower"], risk["failure_probability_upper"]
        )
        assert risk["target"]
        trial = Trial(probability, risk["target"]["failure_probability"], risk["qualifiers"], risk["can_be_judged"])
    if summary["random_inputs"]:
        return trial
    # One calculation has no sampling error, but it may end too soon to show a failure.
    estimate, _, upper = trial.probability
    return trial._replace(probability=Interval(estimate, estimate, upper if case["may_fail_later"] else estimate))
