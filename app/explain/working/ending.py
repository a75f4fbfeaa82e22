"""How the steps of a system end: the rows that have no unknown left, the free unknowns, and the rest solved for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.explain import digits
from app.explain.document import Block, Formulas, Paragraph
from app.explain.formulas import combination, number, relation
from app.explain.working.rotations import DIGITS
from app.explain.working.words import listed
from app.numbers.formula import Formula, Value, as_multiple_of_root, multiples_of_root
from app.numbers.rational import content
from app.problem.entries import rounded
from app.problem.expression import Expression, Fenced, Name, Product, Quotient, Sum
from app.solver import Solution
from app.solver.arrays import EPS, Array
from app.solver.doubles.factorization import quietly
from app.solver.qr.plain import substitute_back

CANNOT_TELL = (
    "Here the answer depends on which small entries count as zero, and plain substitution cannot tell that. The answer "
    "above comes from rotations with scaling and pivoting, which can."
)
LEAST_MISFIT = (
    "Rotations keep lengths, so what those rows have on their right is the least misfit there can be, and the other "
    "rows give the best fit. "
)


@dataclass(frozen=True)
class Ending:
    """What a staircase says before any unknown is solved for."""

    side: int | None
    """The right-hand side that is meant, counted from 1, if there are several."""
    empty_rows: dict[int, Expression]
    """What each row without unknowns reads."""
    is_inconsistent: bool
    free: list[Name]
    is_fit: bool
    is_rounded: bool = False

    def blocks(self) -> list[Block]:
        found: list[Block] = [Paragraph(f"This is for right-hand side {self.side}.")] if self.side else []
        if self.empty_rows:
            rows = [part for i, line in self.empty_rows.items() for part in (f"Row {i + 1} reads ", line, ". ")]
            found.append(Paragraph([*rows, self._meaning()]))
        if self.free:
            lead = "For the best fit there" if self.is_inconsistent else "There"
            end = f", so {'it is' if len(self.free) == 1 else 'they are'} free to take any value."
            found.append(Paragraph([f"{lead} is no pivot for ", *listed(self.free), end]))
        return found

    def _meaning(self) -> str:
        if self.is_inconsistent:
            outcome = "the model cannot pass through every point" if self.is_fit else "there is no solution"
            return f"No values can make {'that' if len(self.empty_rows) == 1 else 'all of these'} true, so {outcome}."
        if self.is_rounded:
            return "What is left on the right is small enough to count as zero."
        return "That holds whatever the unknowns are."


def pivots_of(staircase: Array) -> tuple[list[int], list[int]]:
    """Return the columns in which a row starts, and the others."""
    pivots = [int(np.flatnonzero(line)[0]) for line in staircase if any(line)]
    return pivots, [j for j in range(staircase.shape[1]) if j not in pivots]


def read_off(reduced: Array, names: Sequence[str]) -> list[Block]:
    """Read the answer off the reduced form, for the first right-hand side that has no solution, else the first."""
    n, unknowns = len(names), list(map(Name, names))
    pivots, free = pivots_of(reduced[:, :n])
    rank, free_names = len(pivots), [unknowns[j] for j in free]
    side = next((k for k in range(n, reduced.shape[1]) if any(reduced[rank:, k])), n)
    is_inconsistent = any(reduced[rank:, side])
    ending = Ending(
        side=side - n + 1 if reduced.shape[1] > n + 1 else None,
        empty_rows={i: _reads(reduced[i, side], True) for i in range(rank, len(reduced))},
        is_inconsistent=is_inconsistent,
        free=[] if is_inconsistent else free_names,
        is_fit=False,
    )
    if is_inconsistent or not pivots:
        return ending.blocks()
    lines = [
        relation(unknowns[j], "=", _general_line([line[side], *-line[free]], free_names))
        for j, line in zip(pivots, reduced, strict=False)
    ]
    return [*ending.blocks(), Formulas(lines, "The answer by elimination", "inline")]


@quietly
def substitution(final: Array, exact: Array | None, solution: Solution, names: Sequence[str]) -> list[Block]:
    """Finish from the staircase [R | c], in its `exact` forms if given, unless it disagrees with the verdict."""
    n, is_inconsistent = len(names), solution.kind == "inconsistent"
    pivots, free = pivots_of(final[:, :n])
    rank = len(pivots)
    side = int(abs(final[rank:, n:]).max(axis=0, initial=0).argmax()) if is_inconsistent else 0
    values = _general(final, pivots, free, solution, side) if _agrees(final, pivots, free, solution) else None
    if values is None:
        return [Paragraph(CANNOT_TELL)]
    is_exact = exact is not None and bool(solution.exact) and digits.are_wieldy(values)
    if exact is None or not is_exact:
        exact, values = None, digits.decimals(rounded(values) if solution.exact else values, DIGITS)
    rows = (digits.decimals(final, DIGITS) if exact is None else exact)[:, [*range(n), n + side]]
    unknowns = list(map(Name, names))
    ending = Ending(
        side=side + 1 if final.shape[1] > n + 1 else None,
        empty_rows={i: _reads(rows[i, n], is_exact) for i in range(rank, len(final))},
        is_inconsistent=is_inconsistent,
        free=[unknowns[j] for j in free],
        is_fit=bool(solution.fit),
        is_rounded=bool(final[rank:, n + side].any()),
    )
    if not pivots:
        return ending.blocks()
    known = _Known(unknowns, free, values, is_exact)
    lines = [known.line(rows[i], pivot) for i, pivot in reversed(list(enumerate(pivots)))]
    has_roots = any(isinstance(each, Formula) for each in rows[:rank].flat)
    how = LEAST_MISFIT * is_inconsistent + "Solve from the bottom up, putting in what is known."
    how += " Each row’s common root is taken outside, where it cancels." * has_roots
    return [*ending.blocks(), Paragraph(how), Formulas(lines, "Back substitution")]


def _agrees(final: Array, pivots: list[int], free: list[int], solution: Solution) -> bool:
    """Tell whether the unscaled staircase has the solver's rank, free unknowns and verdict."""
    rank, n = len(pivots), solution.shape[1]
    is_lost = (abs(final[range(rank), pivots]) <= EPS**2 * abs(final[:, pivots]).max(axis=0)).any()
    if rank != solution.rank or is_lost or (solution.exact and solution.exact.free != free):
        return False
    return solution.kind != "inconsistent" or bool(final[rank:, n:].any())


def _general(final: Array, pivots: list[int], free: list[int], solution: Solution, side: int) -> Array | None:
    """Return for each unknown its constant and its multiple of each free one, from the solver's checked answer."""
    exact, n = solution.exact, solution.shape[1]
    x = (exact or solution).x.reshape(n, -1)[:, side]
    if not free:
        return x[:, None]
    if exact:
        return np.column_stack([x - x[free] @ exact.null_space, exact.null_space.T])
    basis = np.eye(n, dtype=final.dtype)[free]
    basis[:, pivots] = -substitute_back(final[: len(pivots), pivots + free], len(pivots)).T
    null_space = solution.null_space
    if null_space is None or not abs(basis).max() < 1e8 or abs(null_space[:, free] @ basis - null_space).max() > 1e-6:
        return None
    values = np.column_stack([x - x[free] @ basis, basis.T])
    return np.where(abs(values) <= 1e-13 * np.array([abs(x).max(), *abs(basis).max(axis=1)]), 0, values)


@dataclass(frozen=True)
class _Known:
    """The general solution, to put into each row."""

    unknowns: list[Name]
    free: list[int]
    values: Array
    """As `_general` gives them."""
    is_exact: bool

    def line(self, row: Array, pivot: int) -> Expression:
        """Return a row as an equation, and what follows for its first unknown."""
        entries, outside = _root_outside(row) if self.is_exact else (list(row), None)
        left, right = combination(zip(entries, self.unknowns, strict=False)), number(entries[-1])
        if outside:
            has_many = isinstance(left, Sum) and len(left.terms) > 1
            left = Product((number(outside), left), is_dotted=not has_many)
            right = Product((number(outside), right), is_dotted=True)
        solved = self._solved(entries, pivot)
        result = ("=" if self.is_exact else "≈", self._value(pivot))
        return relation(left, "=", right, "⇒", self.unknowns[pivot], *(["=", solved] if solved else []), *result)

    def _value(self, j: int) -> Expression:
        return _general_line(list(self.values[j]), [self.unknowns[k] for k in self.free])

    def _solved(self, entries: list[Any], pivot: int) -> Expression | None:
        """Return (c - the later terms) / pivot with what is known put in, or None if that is the result already."""
        later = [j for j in range(pivot + 1, len(self.unknowns)) if str(entries[j]) != "0"]
        is_monic = str(entries[pivot]) == "1"
        if not later or (is_monic and set(later) <= set(self.free)):
            return None
        taken = combination((entries[j], self._put_in(j)) for j in later)
        top = Sum((("+", number(entries[-1])), ("-", taken)))
        return top if is_monic else Quotient(top, number(entries[pivot]))

    def _put_in(self, j: int) -> Expression:
        if j in self.free:
            return self.unknowns[j]
        value = self._value(j)
        return Fenced(value) if isinstance(value, Sum) else value


def _reads(value: object, is_exact: bool) -> Expression:
    return relation(number(0), "=" if is_exact or value == "0" else "≈", number(value))


def _general_line(values: Sequence[Any], free: list[Name]) -> Expression:
    """Return a constant and a multiple of each free unknown."""
    return combination(zip(values, [None, *free], strict=True))


def _root_outside(line: Array) -> tuple[list[Any], Value | None]:
    """Return a row as whole numbers and their common factor; a row without a root stays as it is."""
    factors, radicands = map(list, zip(*filter(None, map(as_multiple_of_root, line)), strict=True))
    if max(radicands) == 1:
        return factors, None
    common = content(factors)
    return [each / common for each in factors], multiples_of_root([common], max(radicands))[0]
