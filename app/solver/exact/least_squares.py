"""The least-squares solution of least norm in exact values. Normal equations lose nothing where nothing is rounded."""

from functools import cached_property

import numpy as np

from app.limits import DEFAULT_LIMITS, Limits
from app.numbers.echelon import Echelon, quotient
from app.numbers.matrices import adjoint, identity, objects, product
from app.numbers.rational import ONE, ZERO, content, parts
from app.solver.arrays import Array


class LeastSquares(Echelon):
    """What follows from the echelon form of [A | B] even if A X = B has no solution. Entries have no parameters."""

    def __init__(self, a: Array, b: Array | None = None, limits: Limits = DEFAULT_LIMITS) -> None:
        super().__init__(a, b, limits)
        self._a, self._b, self._limits = a, a[:, :0] if b is None else b, limits

    def solution(self) -> Array:
        """Return A⁺B."""
        return self._shortest(self._basic)

    def residuals(self) -> Array:
        if self.consistent:
            return np.full(self._b.shape, ZERO, object)
        return np.asarray(self._b - product(self._a, self._basic))

    def pseudo_inverse(self) -> Array:
        """Return A⁺."""
        return self._shortest(self._fit(None))

    def contradiction(self) -> Array | None:
        """Return whole weights y with yᵀA = 0 and yᵀb ≠ 0, for the first side b that has no solution. A is rational.

        These are rank + 1 conditions on y, so their basic solution takes at most so many equations, and the earliest.
        """
        if self.conflict is None:
            return None
        conditions = np.column_stack([self._a[:, self.pivots], self._b[:, self.conflict]]).T
        weights = Echelon(conditions, objects([ZERO] * self.rank + [ONE], (self.rank + 1, 1))).particular()
        assert weights is not None
        return np.asarray(weights / content(part for each in weights.flat for part in parts(each))).ravel()

    @cached_property
    def _basic(self) -> Array:
        """The best fit whose free unknowns are zero."""
        x = self.particular()
        return self._fit(self._b) if x is None else x

    def _fit(self, b: Array | None) -> Array:
        """Fit `b`, or the identity, with the pivot columns."""
        (m, n), basis = self._a.shape, self._a[:, self.pivots]
        x = np.full((n, m if b is None else b.shape[1]), ZERO, object)
        if self.rank == m:
            x[self.pivots] = self._over(basis, identity(m) if b is None else b)
        elif self.pivots:
            across = adjoint(basis)
            x[self.pivots] = self._over(product(across, basis), across if b is None else product(across, b))
        return x

    def _shortest(self, x: Array) -> Array:
        """Project x on the row space, which leaves A x as it is."""
        if not self.pivots or not self.free:
            return x
        rows = self._a[Echelon(self._a[:, self.pivots].T, limits=self._limits).pivots]
        across = adjoint(rows)
        return product(across, self._over(product(rows, across), product(rows, x)))

    def _over(self, regular: Array, b: Array) -> Array:
        x = quotient(regular, b, self._limits)
        assert x is not None
        return x
