"""What the tasks return: the results, how far to trust them, and the evidence that their working shows."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from app.errors import Notice
from app.numbers.formula import Value
from app.options import Task
from app.solver.arrays import Array
from app.solver.by_hand.elimination import RowOperation
from app.solver.by_hand.records import Step
from app.solver.solution import Result, Symbolic


@dataclass(frozen=True)
class NoInverse:
    """Why there is none: A is not square, or it sends a vector to zero."""

    is_square: bool
    null_vector: Result | None = None
    """Of a square A."""


@dataclass(frozen=True)
class Factor:
    """A factor of det(λI - A) that does not split over the fractions and whatever roots the entries have."""

    coefficients: list[Value]
    """Highest first. The first is 1."""
    multiplicity: int

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1


@dataclass(frozen=True)
class Eigenspace:
    """One eigenvalue, and a basis of the null space of A - λI."""

    value: complex
    """A float, if it is real."""
    exact: Value | None
    """None where it needs more than a square root."""
    factor: Factor
    """The one that it is a root of."""
    vectors: Result
    """One in each row. Without an exact form they are orthonormal."""
    shifted: Array | None
    """A - λI in exact values, if λ has an exact form."""

    @property
    def multiplicity(self) -> int:
        return self.factor.multiplicity

    @property
    def dimension(self) -> int:
        """The geometric multiplicity."""
        return len(np.asarray(self.vectors.value))


@dataclass(frozen=True)
class Spectrum:
    polynomial: list[Value]
    """det(λI - A), highest first."""
    factors: list[Factor]
    spaces: list[Eigenspace]
    """One for each different eigenvalue, by falling real part and then imaginary part."""

    @property
    def is_diagonalizable(self) -> bool:
        return all(space.dimension == space.multiplicity for space in self.spaces)


@dataclass(frozen=True)
class Findings:
    """The answers to some tasks about one matrix. Evidence that no task needed is None."""

    shape: tuple[int, int]
    tasks: tuple[Task, ...]
    rank: int | None = None
    """Of A; None if it has parameters."""
    results: dict[str, Result] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    is_exact: bool = False
    """The entries were taken as written, so the rank is certain."""
    condition_number: float | None = None
    errors: dict[str, float | None] = field(default_factory=dict)
    """For `inverse`, `pseudo_inverse`, `determinant` and `value`: not below the error of the doubles, relative to
    the largest true entry, and for a matrix to that of each column. None where nothing can be promised."""
    parameters: list[str] = field(default_factory=list)
    symbolic: Symbolic | None = None
    """With parameters: the cases of A x = 0."""
    steps: list[Step] | None = None
    """The rotations of a small A, for `qr` and `determinant`."""
    elimination: list[RowOperation] | None = None
    """Of a small exact A; of [A | I] for the `inverse` of a square one; of [A | b] for a system's `rref`."""
    reduced: Array | None = None
    """The reduced echelon form of an exact A, for `rank`, `rref` and the two spaces."""
    pivots: list[int] | None = None
    """The pivot columns of `reduced`."""
    triangle: Result | None = None
    """What `steps` end in, for `determinant`. Rotations have determinant 1, so det A is the product of its diagonal."""
    no_inverse: NoInverse | None = None
    singular_where: list[Value] | None = None
    """With parameters: the inverse exists but where one of these is zero, or an entry of A has no value."""
    spectrum: Spectrum | None = None
    unknowns: list[str] | None = None
    """The names of the columns, where the input gives them."""
    kind: Literal["matrix"] = "matrix"
    x: None = None

    @property
    def error_bound(self) -> float | None:
        """The worst of `errors`; None if one of them has no bound, or no task has any."""
        bounds = [bound for bound in self.errors.values() if bound is not None]
        return max(bounds) if bounds and len(bounds) == len(self.errors) else None
