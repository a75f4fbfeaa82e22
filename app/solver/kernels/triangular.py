"""Solve and multiply with an upper triangle that is packed row after row.

These are not left to BLAS, whose threads would spin beside ours and which needs twice the memory.
"""

from app.solver.arrays import Array
from app.solver.kernels.jit import jit_reordered


@jit_reordered
def solve_packed(r: Array, vectors: Array, adjoint: bool) -> None:
    """Replace each vector v by R⁻¹v, or by R⁻ᴴv."""
    n = vectors.shape[1]
    for step in range(n):
        i = step if adjoint else n - 1 - step
        at = i * n - i * (i - 1) // 2
        row, pivot = r[at + 1 : at + n - i], r[at]
        for k in range(len(vectors)):
            rest, value = vectors[k, i + 1 :], vectors[k, i]
            if adjoint:
                value /= pivot.conjugate()
                for j in range(len(row)):
                    rest[j] -= row[j].conjugate() * value
            else:
                for j in range(len(row)):
                    value -= row[j] * rest[j]
                value /= pivot
            vectors[k, i] = value


@jit_reordered
def multiply_packed(r: Array, vectors: Array, adjoint: bool) -> None:
    """Replace each vector v by Rv, or by Rᴴv."""
    n = vectors.shape[1]
    for step in range(n):
        i = n - 1 - step if adjoint else step
        at = i * n - i * (i - 1) // 2
        row, pivot = r[at + 1 : at + n - i], r[at]
        for k in range(len(vectors)):
            rest, value = vectors[k, i + 1 :], vectors[k, i]
            if adjoint:
                for j in range(len(row)):
                    rest[j] += row[j].conjugate() * value
                value *= pivot.conjugate()
            else:
                value *= pivot
                for j in range(len(row)):
                    value += row[j] * rest[j]
            vectors[k, i] = value
