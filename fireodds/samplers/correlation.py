"""Spearman rank correlation between inputs.

Sums are written with `einsum`, not as matrix products: BLAS rounds differently with the number of threads, and a
last digit can swap two ranks.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from fireodds.base.arrays import Array
from fireodds.base.errors import InputError, suggestion
from fireodds.samplers.streams import stream

Pair = tuple[str, str, float]

_TOLERANCE = 1e-3
_MOST_ITERATIONS = 40
_TRIAL_SAMPLES = 2**15


@dataclass(frozen=True)
class Correlation:
    """The pairs that are named; all others are uncorrelated. `steps` holds the CDF's values for each discrete input."""

    pairs: tuple[Pair, ...] = ()
    steps: tuple[tuple[str, tuple[float, ...]], ...] = ()

    @cached_property
    def names(self) -> list[str]:
        return sorted({name for first, second, _ in self.pairs for name in (first, second)})

    @cached_property
    def followers(self) -> dict[str, tuple[str, float]]:
        """Inputs at ±1 with an earlier one, each with that one and the sign. They copy its ranks."""
        matrix, names = self.matrix(self.names), self.names
        leaders = np.argmax(np.abs(matrix) == 1, axis=1) if names else []
        return {names[i]: (names[j], matrix[i, j]) for i, j in enumerate(leaders) if i != j}

    @cached_property
    def leaders(self) -> list[str]:
        return [name for name in self.names if name not in self.followers]

    def matrix(self, names: Sequence[str]) -> Array:
        named = {frozenset(pair[:2]): pair[2] for pair in self.pairs}
        rows = [[1.0 if a == b else named.get(frozenset((a, b)), 0.0) for b in names] for a in names]
        return np.array(rows).reshape(len(names), len(names))

    def permute(self, strata: Mapping[str, Array]) -> dict[str, Array]:
        """Pair a Latin hypercube's strata anew (Iman and Conover, 1982), and keep the other inputs clear of them."""
        count = len(strata[self.names[0]])
        result = dict(strata)
        if count > len(self.leaders) + 1:
            ranks, _, _ = _iman_conover(self, np.array([strata[name] for name in self.leaders]))
            result.update(zip(self.leaders, ranks, strict=True))
            basis = _whiten(ranks)
            for name in strata.keys() - self.names:
                along = np.einsum("in,n->i", basis, strata[name]) / count
                result[name] = _ranks(strata[name] - np.einsum("i,in->n", along, basis))
        for name, (leader, sign) in self.followers.items():
            result[name] = result[leader] if sign > 0 else count - 1 - result[leader]
        return result

    def mix(self, uniforms: Mapping[str, Array]) -> dict[str, Array]:
        """Join independent uniform numbers by a Gaussian copula, sample by sample."""
        result = dict(uniforms)
        if len(self.leaders) > 1:
            scores = [special.ndtri(uniforms[name]) for name in self.leaders]
            latent = _trial(self)[0] if self.steps else _latent(self.matrix(self.leaders))
            for name, row in zip(self.leaders, np.linalg.cholesky(latent), strict=True):
                result[name] = special.ndtr(sum(weight * score for weight, score in zip(row, scores, strict=True)))
        for name, (leader, sign) in self.followers.items():
            result[name] = result[leader] if sign > 0 else 1 - result[leader]
        return result

    def shortfalls(self) -> list[Pair]:
        """Pairs that cannot be brought within 0.01 of their target, with what they reach. Ties can cause this."""
        if len(self.leaders) < 2:
            return []
        reached, names = _trial(self)[1], self.leaders
        missed = np.argwhere(np.triu(np.abs(reached - self.matrix(names)) > 0.01))
        return [(names[i], names[j], float(reached[i, j])) for i, j in missed]


def checked_correlation(
    pairs: Iterable[Sequence[str | float]], names: Sequence[str], steps: Mapping[str, Array] | None = None
) -> Correlation:
    """Refuse pairs that name no random input, and sets of correlations that no data could have."""
    seen: dict[frozenset[str], Pair] = {}
    for pair in pairs:
        first, second, value = str(pair[0]), str(pair[1]), float(pair[2])
        for name in (first, second):
            if name not in names:
                raise InputError(f"{name!r} is not a random input; {suggestion(name, names)}")
        if first == second:
            raise InputError(f"{first} is paired with itself")
        if not -1 <= value <= 1:
            raise InputError(f"the correlation of {first} and {second} is {value:g}; it must be -1 to 1")
        if seen.setdefault(frozenset((first, second)), (first, second, value))[2] != value:
            raise InputError(f"{first} and {second} are given two different correlations")
    named = {name for pair in seen for name in pair}
    ties = tuple((name, tuple(cdf.tolist())) for name, cdf in (steps or {}).items() if name in named)
    correlation = Correlation(tuple(seen.values()), ties)
    if culprits := _contradiction(correlation):
        raise InputError(
            f"the correlations among {', '.join(culprits)} cannot all hold at once (the matrix is not positive "
            "semidefinite; a pair that is not named counts as 0); weaken them or name the missing pairs"
        )
    return correlation


def _contradiction(correlation: Correlation) -> list[str]:
    """Inputs whose correlations are impossible, with none among them to spare."""

    def impossible(names: list[str]) -> bool:
        return bool(names) and np.linalg.eigvalsh(correlation.matrix(names))[0] < -1e-9

    culprits = correlation.names if impossible(correlation.names) else []
    for name in culprits:
        others = [other for other in culprits if other != name]
        culprits = others if impossible(others) else culprits
    return culprits


def _iman_conover(correlation: Correlation, strata: Array) -> tuple[Array, Array, Array]:
    """The best ranks found, the normal scores' correlation that gave them, and their Spearman matrix.

    One pass misses the target by chance and by ties, so the scores' correlation is corrected by the miss, repeatedly.
    """
    count, target, steps = strata.shape[1], correlation.matrix(correlation.leaders), dict(correlation.steps)
    centres = (np.arange(count) + 0.5) / count
    midranks = [_midranks(centres, steps.get(name)) for name in correlation.leaders]
    scores, latent = _whiten(special.ndtri(centres)[strata]), _latent(target)
    best, least = (strata, latent, target), np.inf
    for _ in range(_MOST_ITERATIONS):
        ranks = np.array([_ranks(row) for row in np.einsum("ij,jn->in", np.linalg.cholesky(latent), scores)])
        reached = _pearson(np.array([table[row] for table, row in zip(midranks, ranks, strict=True)]))
        if (miss := np.abs(reached - target).max()) < least:
            best, least = (ranks, latent, reached), miss
        if miss < _TOLERANCE:
            break
        latent = _positive_definite(latent + target - reached)
    return best


@lru_cache(maxsize=8)
def _trial(correlation: Correlation) -> tuple[Array, Array]:
    strata = np.array([stream(0, name, "pilot", 0).permutation(_TRIAL_SAMPLES) for name in correlation.leaders])
    return _iman_conover(correlation, strata)[1:]


def _midranks(centres: Array, steps: Sequence[float] | None) -> Array:
    """Strata that give the same value share their mean rank."""
    if steps is None:
        return centres
    value = np.searchsorted(steps, centres)
    return (np.bincount(value, centres) / np.maximum(np.bincount(value), 1))[value]


def _latent(spearman: Array) -> Array:
    """The correlation of normal variables that have this rank correlation."""
    return _positive_definite(2 * np.sin(np.pi / 6 * spearman))


def _positive_definite(matrix: Array) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < 1e-10:
        matrix = np.einsum("ik,k,jk->ij", vectors, np.maximum(values, 1e-10), vectors)
    scale = np.sqrt(np.diag(matrix))
    return matrix / np.outer(scale, scale)


def _standardise(rows: Array) -> Array:
    centred = rows - rows.mean(axis=1, keepdims=True)
    return centred / np.maximum(centred.std(axis=1, keepdims=True), 1e-9)


def _pearson(rows: Array) -> Array:
    standard = _standardise(rows)
    matrix = np.einsum("in,jn->ij", standard, standard) / rows.shape[1]
    np.fill_diagonal(matrix, 1)
    return matrix


def _whiten(rows: Array) -> Array:
    """Rows with their chance correlation taken out."""
    unmix = np.linalg.inv(np.linalg.cholesky(_positive_definite(_pearson(rows))))
    return np.einsum("ij,jn->in", unmix, _standardise(rows))


def _ranks(values: Array) -> Array:
    ranks = np.empty(len(values), np.int32)
    ranks[np.argsort(values, kind="stable")] = np.arange(len(values), dtype=np.int32)
    return ranks
