"""The reduced echelon form of a matrix of any exact values, and the rank, null space, inverse and determinant.

FLINT reduces fractions, real or complex. Roots and parameters go through `elimination`. With parameters the answers
are those of the general case, which holds wherever the pivots are not zero.
"""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat

from app.errors import TooLarge
from app.limits import DEFAULT_LIMITS, Limits
from app.numbers.elimination import Elimination, Pivot, Swelling, WithoutFractions, cleared
from app.numbers.formula import Polynomial, Ring, Value
from app.numbers.matrices import Values, field_of, from_flint, identity, objects, to_flint
from app.numbers.rational import ONE, ZERO, Gaussian, Rational, parts


class Echelon:
    """The reduced echelon form of A, or of [A | B] for a matrix B."""

    def __init__(self, a: Values, b: Values | None = None, limits: Limits = DEFAULT_LIMITS) -> None:
        self._unknowns = n = a.shape[1]
        self.reduced = rref(a if b is None else np.concatenate([a, b], axis=1), limits)
        leading = _leading_columns(self.reduced)
        self.pivots = [j for j in leading if j < n]
        """The columns of A that have a leading 1."""
        self.rank = len(self.pivots)
        self.free = sorted(set(range(n)) - set(self.pivots))
        self.consistent = len(leading) == self.rank
        self.conflict = None if self.consistent else leading[self.rank] - n
        """The first column of B for which there is no solution."""

    def particular(self) -> Values | None:
        """Return the solution of A X = B whose free unknowns are 0, if there is one."""
        if not self.consistent:
            return None
        sides = self.reduced[: self.rank, self._unknowns :]
        if not self.free:
            return sides
        x = np.full((self._unknowns, sides.shape[1]), ZERO, object)
        x[self.pivots] = sides
        return x

    def null_space(self) -> Values:
        """Return a row for each free unknown, which is 1 in it while the other free ones are 0."""
        basis = np.full((len(self.free), self._unknowns), ZERO, object)
        if self.free:
            basis[range(len(self.free)), self.free] = ONE
            basis[:, self.pivots] = -self.reduced[: self.rank, self.free].T
        return basis


def rref(matrix: Values, limits: Limits = DEFAULT_LIMITS) -> Values:
    if (field := field_of(matrix)) != "formulas":
        return from_flint(to_flint(matrix, field).rref()[0], field)
    work, ring, _ = _eliminated(matrix, limits)
    reduced = np.full(matrix.shape, ZERO, object)
    for i, pivot in enumerate(work.pivots):
        reduced[i, pivot] = ONE
        for j in range(pivot, matrix.shape[1]):
            if j not in work.pivots:
                reduced[i, j] = ring.value(work.rows[i][j], work.minor)
    return reduced


def quotient(a: Values, b: Values, limits: Limits = DEFAULT_LIMITS) -> Values | None:
    """Return A⁻¹B for a square A, or None if it is singular."""
    if (field := field_of(a, b)) == "formulas":
        echelon = Echelon(a, b, limits)
        return None if echelon.free else echelon.particular()
    try:
        return from_flint(to_flint(a, field).solve(to_flint(b, field, halved=True)), field, halved=True)
    except ZeroDivisionError:
        return None


def inverse(a: Values, limits: Limits = DEFAULT_LIMITS) -> Values | None:
    """Return None if the square matrix is singular."""
    return quotient(a, identity(len(a)), limits)


def determinant(a: Values, limits: Limits = DEFAULT_LIMITS) -> Value:
    if (field := field_of(a)) == "formulas":
        work, _, denominators = _eliminated(a, limits)
        return work.determinant(denominators)
    if field == "real":
        return to_flint(a, field).det()
    re, im = (to_flint(objects((parts(value)[k] for value in a.flat), a.shape), "real") for k in range(2))
    return ZERO if Echelon(a).free else _complex_determinant(re, im)


def _eliminated(matrix: Values, limits: Limits) -> tuple[WithoutFractions, Ring, list[Polynomial]]:
    """Return the finished elimination, its ring, and what each row was multiplied by."""
    ring = Ring.of(matrix.flat)
    rows, denominators = cleared(matrix, ring)
    work = WithoutFractions(rows, matrix.shape[1], ring, limits.max_formula_terms)
    try:
        work.finish(_shortest_pivot)
    except Swelling:
        raise TooLarge(
            f"The formulas for this matrix swell past {limits.describe('max_formula_terms')} terms. "
            "Write some of its roots or parameters as decimals."
        ) from None
    return work, ring, denominators


def _shortest_pivot(work: Elimination[Polynomial]) -> Pivot | None:
    return min(work.leftmost(), key=lambda pivot: len(work.rows[pivot.row][pivot.column]), default=None)


def _leading_columns(reduced: Values) -> list[int]:
    leading: list[int] = []
    for j in range(reduced.shape[1]):
        if len(leading) < len(reduced) and reduced[len(leading), j]:
            leading.append(j)
    return leading


def _complex_determinant(re: fmpq_mat, im: fmpq_mat) -> Rational:
    """With M = re + t·im regular, det(re + i·im) = det M · det(I + (i - t)·M⁻¹im): a characteristic polynomial."""
    t = next(t for t in range(re.nrows() + 1) if (re + im * t).det())
    regular = re + im * t
    coefficients: Sequence[fmpq] = (-regular.solve(im)).charpoly().coeffs()
    value: Rational = ZERO
    for coefficient in coefficients:
        value = Gaussian(fmpq(-t), ONE) * value + coefficient
    return Gaussian(regular.det(), ZERO) * value
