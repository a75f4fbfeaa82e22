"""The determinant and the null space from the tuned factorization, with what is known of their errors."""

import math

import numpy as np
from flint import acb

from app.errors import Notice
from app.limits import Limits
from app.numbers.rational import working_precision
from app.solver.arrays import Array
from app.solver.doubles.factorization import Factorization
from app.solver.doubles.full_rank import FullRank

LOOSEST = 0.1
"""A relative error past which not one digit is sure."""


class Measured(Factorization):
    """A factorization that gives whole results with their errors, where a solve gives them as extras."""

    def bounded_determinant(self) -> tuple[acb, float]:
        """Return det A with an exponent of any size, and an estimate from above of its relative error.

        Rotations have determinant 1, and give the exact triangle of some B + E, where B is A scaled and ‖E‖ is at
        most noise·‖B‖. That moves each of the n singular values by at most noise·condition of itself.
        """
        if not isinstance(self._operator, FullRank):
            return acb(0), 0.0 if self.rank == 0 and not self.truncated else math.inf
        scaled = self._operator.scaled
        power = -sum(int(part.sum()) for part in scaled.scaling)
        with working_precision(128):
            product = math.prod(map(acb, scaled.qr.diagonal().tolist()), start=acb(2) ** power)
        return product, float(np.expm1(self.shape[0] * scaled.noise * scaled.condition))

    def whole_null_space(self) -> Array:
        """Return an orthonormal basis, one vector in each row."""
        n = self.shape[1]
        require_null_space(n - self.rank, n, self._limits)
        return self._operator.null_space() + 0.0


def require_null_space(count: int, length: int, limits: Limits) -> None:
    limits.require_dense(count, length, "A basis of the null space", "Ask for the rank, which gives its dimension")


def promised(bound: float | None) -> float | None:
    return bound if bound is not None and bound < LOOSEST else None


def unverified(what: str, has_full_rank: bool) -> Notice:
    why = "the matrix is too near to singular for doubles" if has_full_rank else "it depends on the estimated rank"
    return Notice(
        "unverified",
        f"No digit of {what} is sure, because {why}. Exact arithmetic settles it for a small rational matrix.",
    )
