"""How the steps end: the rows that have no unknown left, the free unknowns, and the substitution back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from app.explain import digits
from app.numbers.formula import Formula, Value, as_multiple_of_root, multiples_of_root
from app.numbers.rational import content
from app.problem.entries import rounded
from app.render.typesetting.mathml import Line, bracketed, combination, factor, name, number, row, sign, summands, tag
from app.render.typesetting.plain import signed
from app.solver import Solution
from app.solver.arrays import EPS, Array
from app.solver.doubles.factorization import quietly

DIGITS = 5


@dataclass(frozen=True)
class Ending:
    side: int | None
    """The right-hand side that is meant, counted from 1, if there are several."""
    empty_rows: list[tuple[int, Markup]]
    is_inconsistent: bool
    free: list[Markup]
    lines: Sequence[Line]
    has_roots: bool = False
    is_rounded: bool = False


def reads(i: int, value: object, is_exact: bool) -> tuple[int, Markup]:
    """Return the number of a row without unknowns, and what it says."""
    return i + 1, row(number(0), sign("=" if is_exact or value == "0" else "≈"), number(value))


def general_line(values: Sequence[Any], free: list[Markup]) -> Markup:
    """Typeset a constant and a multiple of each free unknown."""
    return combination(zip(values, [None, *free], strict=True))


@quietly
def substitution(final: Array, surds: list[list[Value]] | None, solution: Solution, names: list[str]) -> Ending | None:
    """Finish from the staircase [R | c], in `surds` if given. None if it disagrees with the verdict."""
    n, exact = len(names), solution.exact
    pivots = [int(np.flatnonzero(line)[0]) for line in final[:, :n] if line.any()]
    free, rank = [j for j in range(n) if j not in pivots], len(pivots)
    is_lost = (abs(final[range(rank), pivots]) <= EPS**2 * abs(final[:, pivots]).max(axis=0)).any()
    if rank != solution.rank or is_lost or (exact and exact.free != free):
        return None
    is_inconsistent = solution.kind == "inconsistent"
    side = int(abs(final[rank:, n:]).max(axis=0, initial=0).argmax()) if is_inconsistent else 0
    values = _general(solution, free, side)
    if values is None or (is_inconsistent and not final[rank:, n:].any()):
        return None
    surds = surds if exact and digits.are_wieldy(values) else None
    if not surds:
        values = digits.decimals(rounded(values) if exact else values, DIGITS)
    unknowns, near = list(map(name, names)), digits.decimals(final, DIGITS)
    free_names, lines = [unknowns[j] for j in free], []
    for i, pivot in reversed(list(enumerate(pivots))):
        entries, outside = (
            _root_outside([*surds[i][:n], surds[i][n + side]]) if surds else (near[i, [*range(n), n + side]], None)
        )
        left, right = summands(zip(entries, unknowns, strict=False)), number(entries[n])
        if outside:
            left = [row(number(outside), bracketed(row(*left)) if len(left) > 1 else row(sign("⋅"), row(*left)))]
            right = row(number(outside), sign("⋅"), factor(entries[n]))
        solved = _solved(entries, pivot, unknowns, values, free)
        result = row(sign("=" if surds else "≈"), general_line(values[pivot], free_names))
        so = row(tag("mo", "⇒", kind="so"), unknowns[pivot], *solved or [result])
        lines.append([*left, row(sign("="), right), so, *([result] if solved else [])])
    return Ending(
        side=side + 1 if final.shape[1] > n + 1 else None,
        empty_rows=[reads(i, (surds or near)[i][n + side], bool(surds)) for i in range(rank, len(final))],
        is_inconsistent=is_inconsistent,
        free=free_names,
        lines=lines,
        is_rounded=bool(final[rank:, n + side].any()),
        has_roots=any(isinstance(each, Formula) for line in (surds or [])[:rank] for each in line),
    )


def _general(solution: Solution, free: list[int], side: int) -> Array | None:
    """Return for each unknown its constant and its multiple of each free one, from the solver's checked answer."""
    exact, n = solution.exact, solution.shape[1]
    x = (exact or solution).x.reshape(n, -1)[:, side]
    if not free:
        return x[:, None]
    if exact:
        return np.column_stack([x - x[free] @ exact.null_space, exact.null_space.T])
    if solution.null_space is None or not np.linalg.cond(solution.null_space[:, free]) < 1e8:
        return None
    basis = np.linalg.solve(solution.null_space[:, free], solution.null_space)
    values = np.column_stack([x - x[free] @ basis, basis.T])
    return np.where(abs(values) <= 1e-13 * np.array([abs(x).max(), *abs(basis).max(axis=1)]), 0, values)


def _root_outside(line: list[Value]) -> tuple[list[Any], Value | None]:
    """Return a row as whole numbers and their common factor; a row without a root stays as it is."""
    factors, radicands = map(list, zip(*filter(None, map(as_multiple_of_root, line)), strict=True))
    if max(radicands) == 1:
        return factors, None
    common = content(factors)
    return [each / common for each in factors], multiples_of_root([common], max(radicands))[0]


def _solved(entries: Any, pivot: int, unknowns: list[Markup], values: Array, free: list[int]) -> list[Markup]:
    """Return "= (c - the later terms) / pivot" with what is known put in, or nothing if that is the result already."""
    terms: list[tuple[object, Markup | None]] = []
    later = [j for j in range(pivot + 1, len(unknowns)) if str(entries[j]) != "0"]
    if not later or (str(entries[pivot]) == "1" and set(later) <= set(free)):
        return []
    for j in later:
        known = unknowns[j] if j in free else factor(values[j, 0])
        if j not in free and any(str(each) != "0" for each in values[j, 1:]):
            known = bracketed(general_line(values[j], [unknowns[k] for k in free]))
        is_bare = j in free or str(entries[j]) in ("1", "-1")
        terms.append((entries[j], known if is_bare else row(sign("⋅"), known)))
    taken = combination(terms)
    is_single = len(terms) == 1 and next(signed(terms))[0] == ""
    top = row(number(entries[-1]), sign("-"), taken if is_single else bracketed(taken))
    return [sign("="), top if str(entries[pivot]) == "1" else tag("mfrac", top, number(entries[pivot]))]
