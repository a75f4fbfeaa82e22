"""Answer a system that has parameters, and give one with square roots its exact answer beside the doubles."""

import math
from dataclasses import replace

import numpy as np

from app.errors import BadInput, counted
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, PI, Ring, conjugated, nearest
from app.problem.entries import Entries, objects
from app.solver import notices
from app.solver.arrays import Array
from app.solver.exact.budget import fits_exact
from app.solver.exact.letters.cases import FEWER, cases_of
from app.solver.exact.solve import Truth, checked_by_givens
from app.solver.solution import Solution, Symbolic

ROOTS_WORK = 4_000_000
"""Products of two terms that an elimination with roots may take: about a second."""
MOST_ROOT_BITS = 256


def parametric_cases(a: Entries, b: Entries, limits: Limits) -> Symbolic:
    m, n = a.shape
    limits.leave_event_loop()
    limits.require("max_parametric_unknowns", n, "The system has parameters and {} unknowns", FEWER)
    limits.require("auto_exact_entries", m * n + b.doubles.size, "The system has parameters and {} entries", FEWER)
    if b.shape[0] != m:
        raise BadInput(f"b has {counted(b.shape[0], 'row')}, but A has {m:,}. Give b one for each row of A.", ("b",))
    if a.formulas is None or b.formulas is None or PI in (names := Ring.of([*a.formulas.flat, *b.formulas.flat]).names):
        raise BadInput(ONLY_ROOTS)
    limits.require("max_parameters", len(names), "The system has {} parameters", FEWER)
    return cases_of(a.formulas, b.formulas, limits)


def has_only_roots(a: Entries, b: Entries, limits: Limits) -> bool:
    """Tell whether a small irrational system has nothing worse than a few square roots."""
    if not fits_exact(a.shape[1], max(math.prod(a.shape), math.prod(b.shape)), None, limits):
        return False
    if a.formulas is None or b.formulas is None or (a.exact is not None and b.exact is not None):
        return False
    limits.leave_event_loop()
    ring, (m, n) = Ring.of(values := [*a.formulas.flat, *b.formulas.flat]), a.shape
    work = m * (n + b.doubles.size // m) * min(m, n) * (4 ** len(ring.letters) + 30)
    is_short = all(c.height_bits() <= MOST_ROOT_BITS for value in values for c in ring.fraction(value)[0].coeffs())
    return not ring.names and is_short and work <= ROOTS_WORK


def with_roots(solution: Solution, a: Entries, b: Entries, prove: bool, limits: Limits) -> Solution:
    """Keep the answer in doubles if it has the true verdict and a bound. Otherwise find and check x anew."""
    assert a.formulas is not None and b.formulas is not None
    symbolic = cases_of(a.formulas, b.formulas, limits)
    (case,) = symbolic.cases
    assert case.kind and case.rank is not None
    if (case.kind, case.rank) == (solution.kind, min(a.shape)) and solution.error_bound is not None:
        return replace(
            solution, symbolic=symbolic, warnings=[each for each in solution.warnings if each != notices.AGREEMENT]
        )
    x = (
        case.particular
        if case.kind == "unique" and case.particular is not None
        else _shortest_fit(a.formulas, b.formulas, limits)
    )
    null_space = case.null_space if case.null_space is not None else _solved(a.formulas, b.formulas * 0, limits)[1]
    truth = Truth(case.kind, case.rank, x, null_space, b.formulas - a.formulas @ x)
    determinant = (
        None if solution.determinant is None or symbolic.determinant is None else nearest(symbolic.determinant)
    )
    inverse = solution.inverse if solution.rank == case.rank else None
    return checked_by_givens(truth, a, b, limits, prove, symbolic=symbolic, inverse=inverse, determinant=determinant)


def _shortest_fit(a: Array, b: Array, limits: Limits) -> Array:
    """With N = AᴴA, A⁺b is N y for any y with N² y = Aᴴb."""
    adjoint = objects(map(conjugated, a.flat), a.shape).T
    square = adjoint @ a
    return np.asarray(square @ _solved(square @ square, adjoint @ b, limits)[0])


def _solved(a: Array, b: Array, limits: Limits) -> tuple[Array, Array]:
    (case,) = cases_of(a, b, limits).cases
    assert case.particular is not None and case.null_space is not None
    return case.particular, case.null_space
