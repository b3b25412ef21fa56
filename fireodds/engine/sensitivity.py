"""Sobol' indices from two independent designs A and B, and A with each input taken from B in turn.

The first-order index is Saltelli's (2010) and the total index Jansen's (1999). Both are ratios of means, so their
intervals follow from the terms' covariance by the delta method, and blocks add up without keeping samples.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError
from fireodds.engine.blocks import Block, Blocks
from fireodds.engine.catalogue import FAILED, OUT_OF_RANGE
from fireodds.engine.evaluation import evaluate
from fireodds.engine.plan import Plan
from fireodds.engine.probability import TAIL
from fireodds.engine.summary import strict
from fireodds.study.study import Study

# The outputs are measured from the mean of this many samples, which keeps the first-order index steady.
_CENTRING = 64


def check_applicable(study: Study) -> None:
    if any(coefficient for _, _, coefficient in study.correlation.pairs):
        raise InputError(
            f"{study.source}: Sobol' indices do not apply to correlated inputs; remove sampling.correlation, or read "
            "the rank correlations in the summary of an ordinary run"
        )
    if study.given_rows:
        raise InputError(
            f"{study.source}: Sobol' indices need their own samples, so they do not apply to inputs run as given"
        )
    if not study.random or study.samples < 2:
        raise InputError(f"{study.source}: Sobol' indices need a random input and at least two samples")


def blocks_of(plan: Plan) -> Blocks:
    return Blocks((*plan.study.shape, plan.study.samples), max(plan.study.model.rows_at_once // 4, 1))


def output_names(plan: Plan) -> list[str]:
    outputs = [output.name for output in plan.catalogue.outputs if not output.sparse]
    return outputs + ([FAILED.name] if FAILED.name in plan.catalogue else [])


def block_sums(plan: Plan, index: int) -> tuple[Array, int]:
    """The sums of products of the terms, shaped (output, cell, term, term), and the rows of A that are out of range.

    The terms are 1, the mean, the mean square, each input's first-order term, and each input's total term.
    """
    study, block, keys = plan.study, blocks_of(plan)[index], tuple(plan.study.random)
    method = "lhs" if study.sampling.method == "subset" else study.sampling.method
    design = replace(plan.design, method=method, names=(*keys, *(f"{key}'" for key in keys)))
    uniforms = design.uniforms(block.samples.start, block.samples.stop)
    centre = _outputs(plan, block, design.uniforms(0, min(_CENTRING, study.samples)))[:-1].mean(axis=-1, keepdims=True)

    def outputs(from_b: Iterable[str]) -> Array:
        return _outputs(plan, block, uniforms | {key: uniforms[f"{key}'"] for key in from_b})

    with np.errstate(all="ignore"):
        first = outputs(())
        a, b, mixed = first[:-1] - centre, outputs(keys)[:-1] - centre, [outputs([key])[:-1] - centre for key in keys]
        terms = np.array(
            [
                np.ones_like(a),
                (a + b) / 2,
                (a * a + b * b) / 2,
                *(b * (m - a) for m in mixed),
                *((m - a) ** 2 / 2 for m in mixed),
            ]
        )
        return np.einsum("iocn,jocn->ocij", terms, terms), int(first[-1].sum())


def _outputs(plan: Plan, block: Block, uniforms: dict[str, Array]) -> Array:
    """Shaped (output, cell, sample), with the flag for out of range as a last output."""
    count = len(next(iter(uniforms.values())))
    cells = np.repeat(np.arange(block.cells.start, block.cells.stop), count)
    tiled = {key: np.tile(uniforms[key], len(block.cells)) for key in plan.study.random}
    columns = evaluate(plan.study, plan.catalogue.scalars(), cells, tiled)
    return np.array([columns[name] for name in (*output_names(plan), OUT_OF_RANGE.name)], float).reshape(
        -1, len(block.cells), count
    )


def sobol_indices(plan: Plan, sums: Iterable[tuple[Array, int]]) -> dict[str, Any]:
    """The indices of every cell and output, from the sums of all blocks in order."""
    study, names, keys = plan.study, output_names(plan), list(plan.study.random)
    total, outside = np.zeros((len(names), study.cells, *[3 + 2 * len(keys)] * 2)), 0
    for block, (products, marked) in zip(blocks_of(plan), sums, strict=True):
        total[:, block.cells.start : block.cells.stop] += products
        outside += marked
    cases: list[dict[str, Any]] = [{"parameters": study.parameters(cell)} for cell in range(study.cells)]
    warnings = list(study.warnings)
    for name, by_cell in zip(names, total, strict=True):
        for case, products in zip(cases, by_cell, strict=True):
            if indices := _indices(products / study.samples, study.samples, keys):
                case[name] = indices
        if np.isnan(by_cell).any():
            warnings.append(f"{name}: some samples could not be computed, so it has no indices")
    if outside:
        warnings.append(f"{100 * outside / plan.rows:.3g} % of the samples are outside a model's validity range")
    sizes = {"samples": study.samples, "evaluations": plan.rows * (len(keys) + 2), "seed": study.seed}
    return strict({"title": study.title, **sizes, "warnings": warnings, "cases": cases})


def _indices(moments: Array, samples: int, keys: list[str]) -> dict[str, dict[str, float]] | None:
    """None for an output that does not vary."""
    means = moments[0]
    variance, covariance = means[2] - means[1] ** 2, moments - np.outer(means, means)
    if not variance > 1e-9 * means[2]:
        return None
    found: dict[str, dict[str, float]] = {key: {} for key in keys}
    for term, (order, key) in enumerate(((order, key) for order in ("first", "total") for key in keys), 3):
        index, gradient = means[term] / variance, np.zeros(len(means))
        gradient[[1, 2, term]] = 2 * index * means[1], -index, 1
        error = np.sqrt(max(gradient @ covariance @ gradient, 0) / (samples - 1)) / variance
        half = special.stdtrit(samples - 1, 1 - TAIL) * error
        found[key] |= {order: index, f"{order}_lower": index - half, f"{order}_upper": index + half}
    return found
