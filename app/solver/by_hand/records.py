"""What the textbook methods leave behind, for a `Solution` to carry."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.numbers.formula import Value
from app.solver.arrays import Array
from app.solver.by_hand.surds import ExactRotation
from app.solver.qr.plain import Rotation

Method = Literal["givens", "givens_refined", "gauss", "gauss_pivoted"]


@dataclass(frozen=True)
class Step:
    rotation: Rotation
    column: int
    matrix: Array
    """[A | b], or A alone, after the rotation."""
    exact: ExactRotation | None = None
    exact_matrix: list[list[Value]] | None = None

    @property
    def angle(self) -> float | None:
        c, s = self.rotation.c, self.rotation.s
        return None if np.iscomplexobj(self.matrix) else math.atan2(s.real, c.real)


@dataclass(frozen=True)
class QR:
    q: Array
    r: Array
    exact_q: Array | None = None
    exact_r: Array | None = None


@dataclass(frozen=True)
class Outcome:
    method: Method
    x: Array | None
    error: float | None
    """Against the exact answer, or else one refined far past the digits of a double."""
    residual_norm: float | None
    growth: float | None
    """The largest entry of A after any column was cleared, over the largest at the start."""
    seconds: float
