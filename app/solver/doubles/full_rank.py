"""A⁺ for a matrix of full rank: scale the right-hand sides, refine, and scale the answer back."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from app.errors import OutOfRange
from app.solver import split
from app.solver.arrays import (
    EPS,
    LEAST_DOUBLE,
    NO_EXPONENT,
    Array,
    Matrix,
    adjoint,
    everywhere,
    exponents,
    is_complex,
    random_vectors,
    shift,
)
from app.solver.doubles.condition import norm_estimate
from app.solver.doubles.formulations import Augmented, Square
from app.solver.doubles.proof import Pair, Witness
from app.solver.doubles.refine import THOROUGH, TIGHT, Refinement
from app.solver.doubles.scaled_qr import ScaledQR, Tall
from app.solver.kernels.measures import top_exponents
from app.solver.products import DoubledMatrix, accumulate, lengths
from app.solver.qr.dense import dense_qr

HIGHEST_CONDITION = 1e300
FAINT = 2.0**-800
"""An entry of a scaled right-hand side below this has no room for doubled precision."""
RESCALE = "Rescale A or b, for example by choosing other units."


@dataclass(frozen=True)
class Refined:
    """Solutions x + x_low, one in each row, and a bound on the relative error of each (infinite if none)."""

    x: Array
    x_low: Array
    error: Array
    witness: Witness | None = None
    vanished: Array | bool = False
    """Where x is zero only because doubles cannot hold it."""


class FullRank:
    """A is T, or Tᴴ if it is wide.

    Only a square T may be scaled on both sides. The rows of a tall T weight the fit, or, for a wide A,
    the norm of x; so they stay as they are, and where they differ greatly the problem is *stiff*.
    """

    def __init__(self, t: Tall, scaled: ScaledQR, stiff_condition: float | None = None) -> None:
        self.t, self.scaled, self.wide = t, scaled, t.wide
        self.rank = scaled.shape[1]
        self.scaled_condition = stiff_condition or scaled.condition
        self._stiff = stiff_condition is not None
        self._system = self._formulated(scaled.matrix)
        self._equations, self._unknowns = scaled.scaling[:: -1 if t.wide else 1]
        self._weights = np.ldexp(1.0, self._unknowns - self._unknowns.max())

    def _formulated(self, matrix: DoubledMatrix) -> Square:
        return (
            Square(self.scaled, matrix)
            if self.scaled.shape[0] == self.rank
            else Augmented(self.scaled, matrix, self.wide)
        )

    def solve(self, b: Array, b_low: Array | None = None, goal: float = EPS / 2) -> Refined:
        if self.scaled.condition == math.inf:
            raise OutOfRange(f"The entries of A differ too much in size for doubles. {RESCALE}", ("a",))
        refined = self._solve_by_size(b, np.zeros(b.shape, b.dtype) if b_low is None else b_low, goal)
        x, error = refined.x, refined.error
        if refined.vanished is not False:
            require_range(x, refined.vanished & (error < 1))
        for k, each in enumerate(error.tolist()):
            if not each <= TIGHT and b_low is None and self._is_exact(b[k], x[k]):
                error[k] = refined.x_low[k] = 0
        return refined

    def _solve_by_size(self, b: Array, b_low: Array, goal: float) -> Refined:
        """One power of two cannot bring every entry of b into range, so any faint ones are solved for apart."""
        sizes = top_exponents(np.ascontiguousarray(b), self._equations)
        sizes[sizes < NO_EXPONENT // 2] = 0
        c, c_low = shift(b, self._equations - sizes), shift(b_low, self._equations - sizes)
        faint = abs(c) < FAINT
        if not (np.count_nonzero(faint) and b[faint].any()):
            return self._solve_scaled(c, c_low, sizes, goal)
        rest = self._solve_by_size(b * faint, b_low * faint, goal)
        return _sum(self._solve_scaled(c * ~faint, c_low * ~faint, sizes, goal), rest)

    def _solve_scaled(self, c: Array, c_low: Array, sizes: Array, goal: float) -> Refined:
        loaded, scaled = (self._system.load(c), self._system.load(c_low)), self.scaled
        is_plain = (
            split.pays(scaled.matrix, len(c)) and goal >= EPS / 2 and scaled.condition < 1e5 * self._weights.min()
        )
        if is_plain:
            refinement = Refinement(
                self._formulated(split.SplitMatrix(scaled.matrix)), *loaded, self._weights, goal, 1e-3
            )
            error, answer, answer_low = self._refine(refinement)
        if not is_plain or not error.max() <= TIGHT:
            refinement = Refinement(self._system, *loaded, self._weights, goal)
            error, answer, answer_low = self._refine(refinement)
        x, x_low = (shift(part, self._unknowns + sizes) for part in (answer, answer_low))
        witness = Witness(self.scaled.scaling, sizes, *self._system.parts(refinement.z, refinement.z_low))
        largest = abs(x).max(axis=1)
        if all(1e-290 < each < math.inf for each in largest.tolist()):
            return Refined(x, x_low, error, witness)
        require_range(x, np.zeros(len(x), bool))
        error += np.where(largest > 0, 2 * LEAST_DOUBLE / largest, 0)
        return Refined(x, x_low, error, witness, (largest == 0) & answer.any(axis=1))

    def _refine(self, refinement: Refinement) -> tuple[Array, Array, Array]:
        """Return the error relative to the largest unknown in the user's units, and both parts of the answer."""
        weights = self._weights
        error = refinement.converge()
        each, (least, greatest) = error[:, None], refinement.spans()
        is_tight = not self._stiff and everywhere(error <= TIGHT * greatest)
        if is_tight and everywhere(error < np.minimum(least, greatest)):  # Usual: none is within its error of zero.
            return error / (greatest - error), refinement.answer, refinement.answer_low
        if not is_tight:
            closer = refinement.converge_weighted()
            if self._stiff:
                error = closer if self._inverts() else np.full(len(error), np.inf)
            else:
                error = np.where(error < np.inf, np.fmin(error, closer), np.inf)
            each = np.fmin(each, error[:, None] / weights)
        noise = refinement.unsettled(each)
        answer, answer_low = (np.where(noise, 0, part) for part in (refinement.answer, refinement.answer_low))
        error = error + (noise * abs(refinement.answer) * weights).max(axis=1)
        return _relative(error, (abs(answer) * weights).max(axis=1)), answer, answer_low

    def _inverts(self) -> bool:
        """Tell whether a stiff factorization gives back a known answer. Its condition cannot say."""
        system, matrix = self._system, self.scaled.matrix
        weights = exponents(matrix.magnitudes(np.zeros((1, matrix.high.shape[0])), np.ones((1, self.rank))))
        if np.ptp(weights[weights > NO_EXPONENT]) > 400:  # Residuals hold the squares of the weights.
            return False
        y = random_vectors(2, self.rank, self.scaled.dtype)
        back = Augmented(self.scaled, matrix, wide=False)
        z = system.solve(back.load((matrix.high @ y.T).T))
        return bool((lengths(z[:, back.answer] - y) < 0.05 * lengths(y)).all())

    def _is_exact(self, b: Array, x: Array) -> bool:
        """Check in rational arithmetic, where that is cheap, an answer whose zeros no bound can confirm."""
        matrix = self.t.matrix
        if self.wide or matrix.low is not None or matrix.radius or matrix.high.size > 20_000:
            return False
        return _equals_exactly(matrix.high, x, b) if x.any() else _equals_exactly(adjoint(matrix.high), b, x)

    def null_space(self) -> Array:
        """Return an orthonormal basis: the columns of Q that R does not use."""
        m, n = self.scaled.shape
        if not self.wide:
            return np.empty((0, n), self.scaled.dtype)
        return self.scaled.qr.q(np.eye(m - n, m, n, self.scaled.dtype))

    def condition(self) -> float:
        """Return the 2-norm condition number of the unscaled T."""
        t, scaled = self.t.matrix.high, self.scaled
        (m, n), qr, (rows, columns) = scaled.shape, scaled.qr, scaled.scaling
        if scaled.condition == math.inf:
            return 1 / EPS  # Singular once rounded: doubles can say only that it is at least this.
        if scaled.matrix.high is t:
            return min(scaled.condition, HIGHEST_CONDITION)
        power = math.frexp(self.t.sizes.largest)[1]
        left, right = np.ldexp(1.0, rows - rows.max()), np.ldexp(1.0, columns - columns.max())

        def times(v: Array, adjoint: bool) -> Array:
            v = shift(v, -(power // 2))
            return shift((v.conj() @ t).conj() if adjoint else (t @ v.T).T, power // 2 - power)

        def solve(v: Array, adjoint: bool) -> Any:
            if m > n:  # Q has orthonormal columns and the rows are unscaled, so R alone decides.
                return qr.r_solve(v * right, True) if adjoint else qr.r_solve(v) * right
            return qr.q(qr.r_solve(v * right, True)) * left if adjoint else qr.r_solve(qr.qh(v * left)) * right

        product = norm_estimate(times, n, scaled.dtype) * norm_estimate(solve, n, scaled.dtype)
        condition = float(np.ldexp(product, power + rows.max() + columns.max()))
        return min(condition, HIGHEST_CONDITION) if condition > 0 else HIGHEST_CONDITION

    def whitened(self, rows: Pair) -> Array:
        """Return the rows times an S with S Sᵀ = (TᵀT)⁻¹, for a real T. Their terms may cancel."""
        first, second, powers = self._whitening
        high, low = (shift(part, powers) for part in rows)
        if second is None:
            return np.asarray(high @ first.high.T)
        none = np.zeros(high.shape)
        return np.asarray(first.residual(none, none, -high, -low) @ second.T)

    @cached_property
    def _whitening(self) -> tuple[DoubledMatrix, Array | None, Array]:
        """Return the transposes of two factors of S, and the scaling before them.

        R⁻¹ is S but for an error of the condition times eps. X = B R⁻¹, worked out in doubled precision, has all but
        orthonormal columns, and the inverse of its own triangle takes that error away.
        """
        (m, n), scaled = self.scaled.shape, self.scaled
        if scaled.scaling.rows.any():  # A square T was scaled on both sides.
            inverse = self.solve(np.eye(m), goal=THOROUGH)
            return DoubledMatrix(inverse.x, inverse.x_low), np.eye(n), np.zeros(n, np.int32)
        columns, second = scaled.qr.r_solve(np.eye(n)), None
        if scaled.condition > 200:
            none = np.zeros((n, m))
            x = scaled.matrix.residual(none, none, columns, np.zeros((n, n)))
            second = dense_qr(np.ascontiguousarray(x.T)).r_solve(np.eye(n))
        return DoubledMatrix(columns), second, self._unknowns

    def determinant(self) -> complex | None:
        """Return det A for a square A, or None if doubles cannot hold it. Every rotation has determinant 1."""
        entries, power = self.scaled.qr.diagonal(), -sum(int(part.sum()) for part in self.scaled.scaling)
        while True:
            powers = exponents(entries)
            entries, power = shift(entries, -powers), power + int(powers.sum())
            if len(entries) == 1:
                return shift(entries, power).item() if -1022 < power <= 1024 else None
            entries = np.multiply.reduceat(entries, np.arange(0, len(entries), 256))


def _sum(one: Refined, other: Refined) -> Refined:
    x, x_low = one.x.copy(), one.x_low + other.x_low
    accumulate(x, x_low, other.x)
    require_range(x, np.zeros(len(x), bool))
    error = sum(
        np.where(each.error < np.inf, (each.error + EPS**2) * abs(each.x).max(axis=1), np.inf) for each in (one, other)
    )
    largest, vanished = abs(x).max(axis=1), one.vanished | other.vanished
    relative = _relative(error + np.where(vanished & (largest > 0), LEAST_DOUBLE, 0), largest)
    return Refined(x, x_low, relative, one.witness, vanished & (largest == 0))


def _relative(error: Array, largest: Array) -> Array:
    """Return absolute errors over the least that the largest true unknown can be."""
    return np.where(error == 0, 0, np.where(largest > 2 * error, error / (largest - error), np.inf))


def require_range(x: Array, nonzero: Array) -> None:
    """Refuse solutions that overflowed, or that are known to be `nonzero` and vanished."""
    if not np.isfinite(x).all():
        raise OutOfRange(f"The solution is larger than doubles can hold (1.8e308). {RESCALE}")
    if (nonzero & ~x.any(axis=1)).any():
        raise OutOfRange(f"The solution is smaller than doubles can hold (5e-324). {RESCALE}")


def _equals_exactly(a: Matrix, x: Array, b: Array) -> bool:
    """Tell whether A x = b with no rounding at all."""
    real, imaginary = [Fraction(v) for v in b.real], [Fraction(v) for v in b.imag]
    rows, columns = a.nonzero()
    for i, entry, value in zip(rows.tolist(), a[rows, columns], x[columns], strict=True):
        real[i] -= Fraction(entry.real) * Fraction(value.real)
        if is_complex(a):
            real[i] += Fraction(entry.imag) * Fraction(value.imag)
            imaginary[i] -= Fraction(entry.real) * Fraction(value.imag) + Fraction(entry.imag) * Fraction(value.real)
    return not any(real) and not any(imaginary)
