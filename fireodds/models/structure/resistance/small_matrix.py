"""Linear algebra on the first `size` rows of small arrays, for a kernel that may allocate nothing."""

from fireodds.base.arrays import Array
from fireodds.base.compiled.jit import inlined


@inlined
def factorise(matrix: Array, size: int, least_pivot: float) -> bool:
    """Turn the lower half of a symmetric matrix into L and 1/D of L D Lᵀ, and say whether it was positive definite.

    A pivot that is not positive is made so. What is then solved for still leads downhill.
    """
    is_definite = True
    for pivot in range(size):
        is_definite &= matrix[pivot, pivot] > least_pivot
        inverse = matrix[pivot, pivot] = 1 / max(abs(matrix[pivot, pivot]), least_pivot)
        for row in range(size - 1, pivot, -1):
            if matrix[row, pivot] != 0:
                factor = matrix[row, pivot] * inverse
                for column in range(pivot + 1, row + 1):
                    matrix[row, column] -= factor * matrix[column, pivot]
                matrix[row, pivot] = factor
    return is_definite


@inlined
def sweep_down(factors: Array, vector: Array, size: int) -> float:
    """The first half of solving for a `vector` v, in place. It gives vᵀ A⁻¹ v."""
    energy = 0.0
    for row in range(size):
        value = vector[row]
        for column in range(row):
            value -= factors[row, column] * vector[column]
        vector[row] = value
        energy += value * value * factors[row, row]
    return energy


@inlined
def sweep_up(factors: Array, vector: Array, size: int) -> None:
    """The second half."""
    for row in range(size - 1, -1, -1):
        value = vector[row] * factors[row, row]
        for column in range(row + 1, size):
            value -= factors[column, row] * vector[column]
        vector[row] = value


@inlined
def dot(first: Array, second: Array, size: int) -> float:
    total = 0.0
    for row in range(size):
        total += first[row] * second[row]
    return total


@inlined
def largest(vector: Array, start: int, stop: int) -> float:
    """The greatest magnitude."""
    found = 0.0
    for row in range(start, stop):
        found = max(found, abs(vector[row]))
    return found


@inlined
def copy(source: Array, target: Array, size: int) -> None:
    for row in range(size):
        target[row] = source[row]
