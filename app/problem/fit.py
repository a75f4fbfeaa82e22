"""What the reader hands the solver for a fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class Terms:
    """A and b in doubled precision. Each row is multiplied by the root of its weight."""

    a: NDArray[Any]
    a_low: NDArray[Any]
    b: NDArray[Any]
    b_low: NDArray[Any]
    roots: NDArray[Any] | None
    """Of the weights, if there are any."""
    has_constant: bool
    exactly: Callable[[], tuple[NDArray[Any], bool]]
    """Returns [A | b] in fractions, and whether those are the terms themselves and not only very near them."""
