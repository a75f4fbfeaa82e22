"""Answer a system that has parameters, and give one with square roots its exact answer beside the doubles."""

from dataclasses import replace

from app.errors import BadInput, counted
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, PI, Ring, nearest
from app.problem.entries import Entries
from app.solver import notices
from app.solver.exact.least_squares import LeastSquares
from app.solver.exact.letters.cases import FEWER, cases_of
from app.solver.exact.solve import Truth, checked_by_givens
from app.solver.solution import Solution, Symbolic


def parametric_cases(a: Entries, b: Entries, limits: Limits) -> Symbolic:
    m, n = a.shape
    limits.require("max_parametric_unknowns", n, "The system has parameters and {} unknowns", FEWER)
    limits.require("auto_exact_entries", m * n + b.doubles.size, "The system has parameters and {} entries", FEWER)
    if b.shape[0] != m:
        raise BadInput(f"b has {counted(b.shape[0], 'row')}, but A has {m:,}. Give b one for each row of A.", ("b",))
    if a.formulas is None or b.formulas is None or PI in (names := Ring.of([*a.formulas.flat, *b.formulas.flat]).names):
        raise BadInput(ONLY_ROOTS)
    limits.require("max_parameters", len(names), "The system has {} parameters", FEWER)
    return cases_of(a.formulas, b.formulas, limits)


def with_roots(solution: Solution, a: Entries, b: Entries, prove: bool, limits: Limits) -> Solution:
    """Check x against the exact answer. Where that takes normal equations, keep a sound answer in doubles."""
    assert a.formulas is not None and b.formulas is not None
    symbolic = cases_of(a.formulas, b.formulas, limits)
    (case,) = symbolic.cases
    assert case.kind and case.rank is not None
    is_sound = (case.kind, case.rank) == (solution.kind, min(a.shape)) and solution.error_bound is not None
    if is_sound and case.kind != "unique":
        return replace(
            solution, symbolic=symbolic, warnings=[each for each in solution.warnings if each != notices.AGREEMENT]
        )
    if case.kind == "unique" and case.particular is not None and case.null_space is not None:
        x, null_space = case.particular, case.null_space
    else:
        fit = LeastSquares(a.formulas, b.formulas.reshape(len(b.formulas), -1), limits)
        x, null_space = fit.solution().reshape(a.shape[1], *b.shape[1:]), fit.null_space()
    truth = Truth(case.kind, case.rank, x, null_space, b.formulas - a.formulas @ x)
    determinant = (
        None if solution.determinant is None or symbolic.determinant is None else nearest(symbolic.determinant)
    )
    inverse = solution.inverse if solution.rank == case.rank else None
    return checked_by_givens(truth, a, b, limits, prove, symbolic=symbolic, inverse=inverse, determinant=determinant)
