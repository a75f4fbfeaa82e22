"""What a solve returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from app.errors import Notice
from app.numbers.elimination import RowOperation
from app.numbers.formula import Value
from app.solver.arrays import Array
from app.solver.by_hand.records import QR, Outcome, Step

Kind = Literal["unique", "infinite", "inconsistent"]

MOST_NULL_SPACE = 1_000_000
"""Numbers past which the null space is not built."""


@dataclass(frozen=True)
class Exact:
    """The answer in rational numbers. Arrays hold objects: `flint.fmpq`, or `Gaussian` in a complex system."""

    x: Array
    free: list[int]
    """The unknowns without a pivot in the reduced echelon form."""
    particular: Array | None
    """The solution whose free unknowns are 0; None if the system is inconsistent."""
    null_space: Array
    """One vector for each free unknown, which is 1 in it while the other free ones are 0."""
    residuals: Array
    determinant: Value | None = None
    inverse: Array | None = None
    contradiction: Array | None = None
    """If inconsistent: a weight for each equation, whose sum reads 0 = c with c ≠ 0 for some right-hand side."""


@dataclass(frozen=True)
class Case:
    """The general solution wherever all of `zero` are zero and none of `nonzero` is. Arrays hold exact values."""

    kind: Kind | None
    """None for a special case that is not worked out."""
    rank: int | None = None
    """Of A. Within an inconsistent case it may be lower at some points."""
    particular: Array | None = None
    null_space: Array | None = None
    free: list[int] | None = None
    """The unknowns that the members of `null_space` stand for, if they stand for any."""
    zero: list[Value] = field(default_factory=list)
    nonzero: list[Value] = field(default_factory=list)
    values: dict[str, Value] = field(default_factory=dict)
    """The parameters that the first of `zero` give, in terms of the others."""


@dataclass(frozen=True)
class Symbolic:
    parameters: list[str]
    cases: list[Case]
    determinant: Value | None
    """Of a square A."""


@dataclass(frozen=True)
class Prediction:
    value: float
    interval: tuple[float, float] | None
    prediction_interval: tuple[float, float] | None
    """For a new row of weight 1. None where the deviations are known."""


@dataclass(frozen=True)
class Fit:
    """The scatter of the data about a fitted model. None stands where the data cannot tell."""

    degrees_of_freedom: int
    residual_sd: float | None
    standard_errors: Array | None
    r_squared: float | None
    chi_squared: float | None = None
    """Only where the deviations are known."""
    covariance: Array | None = None
    """Also None past a million numbers, or past the range of doubles."""
    intervals: Array | None = None
    """A row (low, high) for each unknown."""
    p_values: Array | None = None
    """NaN for an unknown that the constraints fix."""
    predictions: list[Prediction] | None = None
    confidence: float = 0.95
    margins: Callable[[Array], Array] | None = field(default=None, repr=False, compare=False)
    """Returns half the width of the fitted side's interval, for each row of terms in doubles."""


@dataclass(frozen=True)
class Result:
    """One thing that was asked about a matrix. A single number is an array of no dimensions."""

    value: Array | None
    """In doubles, or in integers for a count or an index. None if there is none, or if doubles cannot hold it."""
    exact: Array | None = None
    """Of the same shape, in exact values. An eigenvalue that needs more than a square root is None in it."""
    scientific: str | None = None
    """Digits and an exponent, for a number past the range of doubles."""


@dataclass(frozen=True)
class Parametric:
    """What stands in for a `Solution` when the system has parameters."""

    shape: tuple[int, int]
    unknowns: list[str]
    symbolic: Symbolic
    warnings: list[Notice] = field(default_factory=list)
    kind: Literal["parametric"] = "parametric"
    x: None = None
    results: dict[str, Result] | None = None


@dataclass(frozen=True)
class Solution:
    """The least-squares solution of least norm, and how far to trust it."""

    kind: Kind
    shape: tuple[int, int]
    rank: int
    x: Array
    null_space: Array | None
    """A basis, one vector in each row; None past a million numbers."""
    residuals: Array
    """b - A x."""
    residual_norm: float
    condition_number: float | None
    error_bound: float | None
    """Not below max|x - x*| / max|x*| in any column; None where nothing can be promised."""
    method: Literal["givens", "exact"] = "givens"
    exact: Exact | None = None
    warnings: list[Notice] = field(default_factory=list)
    inverse: Array | None = None
    determinant: complex | None = None
    names: list[str] | None = None
    steps: list[Step] | None = None
    qr: QR | None = None
    comparison: list[Outcome] | None = None
    """`app.pipeline` fills these three on request."""
    proved_error: Array | None = None
    """Shaped as x: for each unknown a number that is proved not to be below its error."""
    symbolic: Symbolic | None = None
    """The one case of a system with square roots."""
    fit: Fit | None = None
    elimination: list[RowOperation] | None = None
    """`app.pipeline` fills this on request."""
    results: dict[str, Result] | None = None
    """What a task asked about A, and each of several unknown matrices."""
    scaled_condition: float = 1.0
    """The condition number once the rows and columns are of like size, where the solver found it."""
    active: list[int] | None = None
    """Under constraints, the unknowns that lie on a bound."""

    @property
    def unknowns(self) -> list[str]:
        return self.names or [f"x{j}" for j in range(1, self.shape[1] + 1)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.x, dtype=dtype, copy=copy)


def kind_of(consistent: bool, rank: int, unknowns: int) -> Kind:
    return "inconsistent" if not consistent else "unique" if rank == unknowns else "infinite"


def exact_x(solution: Solution | Parametric) -> Array | None:
    """Return x in fractions; or in formulas, if there is just one case and it has one solution."""
    if solution.symbolic:
        first, *others = solution.symbolic.cases
        return first.particular if first.kind == "unique" and not others else None
    return solution.exact.x if isinstance(solution, Solution) and solution.exact else None
