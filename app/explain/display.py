"""How numbers are written: as the user chose, and otherwise as they wrote their own."""

import re
from dataclasses import dataclass

import numpy as np

from app.explain import digits
from app.explain.spelling import USUAL, Spelling
from app.options import Options
from app.problem import Problem
from app.problem.entries import Entries, rounded
from app.problem.fit import Regression
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.solver.arrays import Array

MOST_EXAMINED = 20_000
J_UNIT = re.compile(r"(?<![^\W\d])[jJ](?![^\W\d])")
I_UNIT = re.compile(r"\di\b")
DECIMAL = re.compile(r"\.\d|\d[eE]-\d")
FRACTION_OR_ROOT = re.compile(r"[/÷√^¼-¾⅐-⅞]|frac|over|sqrt|root|sin|cos|tan|inv")
MOST_SHOWN = 40
"""Rows of the answer."""
MOST_ACROSS = 16
"""Columns of a matrix, and free unknowns."""


@dataclass(frozen=True)
class Display:
    fractions: bool = True
    polar: bool = False
    spelling: Spelling = USUAL

    def shows_exactly(self, *arrays: Array | None) -> bool:
        """Tell whether these exact values are written as they are, and not as decimals."""
        return self.fractions and digits.are_wieldy(*arrays)

    def shown(self, exact: Array | None, doubles: Array | None = None, count: int = 6) -> Array:
        """Return the exact values themselves, or else decimals of so many digits."""
        if exact is not None and self.shows_exactly(exact):
            return exact
        return digits.decimals(rounded(exact) if doubles is None and exact is not None else np.asarray(doubles), count)


USUAL_DISPLAY = Display()


def can_show(shape: tuple[int, ...]) -> bool:
    """Tell whether an array is small enough to be read whole."""
    return shape[0] <= MOST_SHOWN and (len(shape) == 1 or shape[1] <= MOST_ACROSS)


def display_for(
    problem: Problem, options: Options, typed: str, fractions: bool | None = None, polar: bool = False
) -> Display:
    """`typed` is the start of the input. Unless `fractions` says otherwise, who typed decimals gets decimals."""
    names = {*(problem.unknowns or ()), *problem.parameters}
    is_j = "j" not in names and J_UNIT.search(typed) and ("i" in names or not I_UNIT.search(typed))
    spelling = Spelling("j" if is_j else "i", bool(FRACTION_OR_ROOT.search(typed) and not DECIMAL.search(typed)))
    if fractions is None:
        is_exact = spelling.has_fractions or all(map(_is_whole, _matrices(problem)))
        fractions = bool(options.exact) or (is_exact and not isinstance(problem, Regression))
    return Display(fractions, polar, spelling)


def _matrices(problem: Problem) -> list[Entries]:
    if isinstance(problem, MatrixEquation):
        return list(problem.matrices.values())
    return [problem.a, problem.b] if isinstance(problem, System) else [problem.a]


def _is_whole(entries: Entries) -> bool:
    start = (entries.doubles if entries.is_dense else entries.doubles.data).flat[:MOST_EXAMINED]
    return not any(np.modf(part)[0].any() for part in (start.real, start.imag))
