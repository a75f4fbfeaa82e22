"""The inverse of a small matrix of exact values, within the limits on exact work."""

from typing import Any

from numpy.typing import NDArray

from app.limits import Limits
from app.numbers.echelon import inverse
from app.numbers.matrices import field_of
from app.numbers.rational import bits


def require_eliminable(matrix: NDArray[Any], limits: Limits, what: str, remedy: str) -> None:
    n, field = len(matrix), field_of(matrix)
    is_real, has_letters = field == "real", field == "formulas"
    most = "max_exact_unknowns" if is_real else "max_parametric_unknowns" if has_letters else "auto_exact_unknowns"
    limits.require(most, n, what + " would have {} rows", remedy)
    if not has_letters:
        digits = n * max(map(bits, matrix.flat)) * 3 // 10
        limits.require("auto_exact_digits", digits, what + " would have numbers of {} digits", remedy)


def exact_inverse(matrix: NDArray[Any], limits: Limits) -> NDArray[Any] | None:
    """Return None if the matrix is singular."""
    require_eliminable(matrix, limits, "An exact inverse", "Multiply both sides by the matrix instead")
    return inverse(matrix, limits)
