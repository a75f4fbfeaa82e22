"""Exact linear algebra over the rationals, with FLINT.

FLINT has no complex rationals, so a + bi becomes the real block [[a, -b], [b, a]]. That keeps
products, adjoints and the reduced echelon form, whose pivots then come in pairs.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat, fmpz

from app.numbers.rational import ONE, ZERO, Gaussian, Rational, parts
from app.problem.entries import objects
from app.solver.arrays import Array


class Echelon:
    """The reduced echelon form of [A | B], and what follows from it. Arrays hold rationals."""

    def __init__(self, a: Array, b: Array, is_complex: bool) -> None:
        self._entries, self._unit = a, 2 if is_complex else 1
        self._a, self._b = (_embed(a), _embed(b)[:, ::2]) if is_complex else (a, b)
        reduced, joint_rank = _matrix(np.concatenate([self._a, self._b], axis=1)).rref()
        self._reduced, self._width = reduced, self._a.shape[1]
        self._pivots = _pivots(reduced, joint_rank, self._width)
        self.rank = len(self._pivots) // self._unit
        self.consistent = joint_rank == len(self._pivots)
        self.free = sorted(set(range(a.shape[1])) - {j // self._unit for j in self._pivots})

    def particular(self) -> Array | None:
        return self._numbers(self._basic) if self.consistent else None

    def null_space(self) -> Array:
        columns = [self._unit * j for j in self.free]
        if not columns:
            return np.empty((0, self._entries.shape[1]), object)
        basis = np.full((self._width, len(columns)), ZERO, object)
        for k, column in enumerate(columns):
            basis[column, k] = ONE
            basis[self._pivots, k] = [-self._reduced[i, column] for i in range(len(self._pivots))]
        return self._numbers(basis).T

    def solution(self) -> Array:
        """Return A⁺B."""
        return self._numbers(self._shortest(self._basic))

    def residuals(self) -> Array:
        if self.consistent:
            return self._numbers(np.full(self._b.shape, ZERO, object))
        return self._numbers(_array(_matrix(self._b) - _matrix(self._a) * _matrix(self._basic)))

    def contradiction(self) -> Array | None:
        """Return whole weights y with yᵀA = 0 and yᵀb ≠ 0, for the first side b that has no solution.

        These are rank + 1 conditions on y, so their basic solution takes at most so many equations, and the earliest.
        """
        if self.consistent:
            return None
        side = next(k for k in range(self._b.shape[1]) if self._reduced[len(self._pivots), self._width + k])
        conditions = np.column_stack([np.delete(self._entries, self.free, axis=1), self._numbers(self._b)[:, side]]).T
        target = objects([ZERO] * self.rank + [ONE], (self.rank + 1, 1))
        weights = Echelon(conditions, target, self._unit == 2)._basic
        return self._numbers(weights / content(weights.flat)).ravel()

    def inverse(self) -> Array:
        """Return A⁺."""
        return self._numbers(self._shortest(self._fit(None))[:, :: self._unit])

    def determinant(self) -> Rational | None:
        m, n = self._entries.shape
        if m != n:
            return None
        if self._unit == 1:
            return _matrix(self._a).det()
        value = ZERO if self.rank < n else _complex_determinant(_matrix(self._a[::2, ::2]), _matrix(self._a[1::2, ::2]))
        return Gaussian(*parts(value))

    @cached_property
    def _basic(self) -> Array:
        """The best fit whose free unknowns are zero."""
        if not self.consistent:
            return self._fit(self._b)
        x = np.full((self._width, self._b.shape[1]), ZERO, object)
        for i, pivot in enumerate(self._pivots):
            for k in range(x.shape[1]):
                x[pivot, k] = self._reduced[i, self._width + k]
        return x

    def _fit(self, b: Array | None) -> Array:
        """Fit `b`, or the identity, with the pivot columns. Normal equations lose nothing in exact arithmetic."""
        x = np.full((self._width, len(self._a) if b is None else b.shape[1]), ZERO, object)
        if self._pivots:
            basis = _matrix(self._a[:, self._pivots])
            if b is None and len(self._pivots) == len(self._a):
                x[self._pivots] = _array(basis.inv())
            else:
                across = basis.transpose()
                x[self._pivots] = _array((across * basis).solve(across if b is None else across * _matrix(b)))
        return x

    def _shortest(self, x: Array) -> Array:
        """Project x on the row space, which leaves A x as it is."""
        if len(self._pivots) in (0, self._width):
            return x
        independent = _pivots(*_matrix(self._a[:, self._pivots].T).rref(), len(self._a))
        rows = _matrix(self._a[independent])
        return _array(rows.transpose() * (rows * rows.transpose()).solve(rows * _matrix(x)))

    def _numbers(self, embedded: Array) -> Array:
        if self._unit == 1:
            return embedded
        return objects(map(Gaussian, embedded[::2].flat, embedded[1::2].flat), embedded[::2].shape)


def content(values: Iterable[fmpq]) -> fmpq:
    """Return the divisor that leaves whole numbers with no common factor, the first nonzero one positive."""
    nonzero, top, bottom = list(filter(None, values)), fmpz(0), fmpz(1)
    for value in nonzero:
        top, bottom = top.gcd(value.p), bottom.lcm(value.q)
    return fmpq(top if nonzero[0] > 0 else -top, bottom)


def _embed(values: Array) -> Array:
    re, im = (objects((parts(v)[k] for v in values.flat), values.shape) for k in range(2))
    embedded = np.empty((2 * values.shape[0], 2 * values.shape[1]), object)
    embedded[::2, ::2], embedded[::2, 1::2], embedded[1::2, ::2], embedded[1::2, 1::2] = re, -im, im, re
    return embedded


def _matrix(values: Array) -> fmpq_mat:
    return fmpq_mat(values.shape[0], values.shape[1], values.ravel().tolist())


def _array(matrix: fmpq_mat) -> Array:
    return objects(matrix.entries(), (matrix.nrows(), matrix.ncols()))


def _pivots(reduced: fmpq_mat, rank: int, width: int) -> list[int]:
    pivots: list[int] = []
    for j in range(width):
        if len(pivots) < rank and reduced[len(pivots), j]:
            pivots.append(j)
    return pivots


def _complex_determinant(re: fmpq_mat, im: fmpq_mat) -> Rational:
    """With M = re + t·im regular, det(re + i·im) = det M · det(I + (i - t)·M⁻¹im): a characteristic polynomial."""
    t = next(t for t in range(re.nrows() + 1) if (re + im * t).det())
    regular = re + im * t
    coefficients: Sequence[fmpq] = (-regular.solve(im)).charpoly().coeffs()
    value: Rational = ZERO
    for coefficient in coefficients:
        value = Gaussian(fmpq(-t), ONE) * value + coefficient
    return Gaussian(regular.det(), ZERO) * value
