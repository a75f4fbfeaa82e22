"""Split the values of the parameters into the cases of a system.

One elimination answers a whole region, but for where one minor is zero: the last pivot, or if there is no solution a
minor that holds a column of B. The system is solved again where each factor of that minor is zero, and the factor is
kept only if the answer there is not the general one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.errors import TooLarge
from app.limits import Limits
from app.numbers.elimination import Swelling, WithoutFractions, cleared
from app.numbers.formula import Formula, Polynomial, Ring, primitive
from app.numbers.matrices import objects
from app.numbers.rational import ONE, ZERO
from app.solver.arrays import Array
from app.solver.exact.letters.groebner import Budget
from app.solver.exact.letters.pivots import Rows, simplest_pivot, with_independent_columns
from app.solver.exact.letters.regions import Region
from app.solver.solution import Case, Symbolic, kind_of

COMPLETE_PARAMETERS = 3
"""With more, a special case is worked out only if that takes few steps and gives few cases."""
FEW_STEPS, FEW_CASES = 24, 4
WORK, SMALL_ENTRIES = 5.5e9, 20
"""The budget of a system of up to so many entries, which is a few seconds. It grows as their square."""
FEWER = "Give some of the parameters a value"


def cases_of(a: Array, b: Array, limits: Limits) -> Symbolic:
    """Return every case of A x = b, for arrays of exact values. No case holds where an entry divides by zero."""
    ring, (m, n) = Ring.of([*a.flat, *b.flat]), a.shape
    rows, denominators = cleared(np.column_stack([a, b]), ring)
    budget = Budget(WORK * max(1, (a.size + b.size) / SMALL_ENTRIES) ** 2)
    domain = Region.everywhere(ring, budget).avoiding(denominators)
    assert domain
    try:
        splitter = _Splitter(rows, n, b.shape[1:], limits)
        first = splitter.eliminated(domain)
        cases = splitter.cases(domain, first)
        if len(ring.letters) == 1 and any(_is_alike(case, cases[0]) for case in cases[1:]):
            cases = _without_pivots(splitter, domain)
    except Swelling:
        raise TooLarge(
            f"The formulas for this system swell past {limits.describe('max_formula_terms')} terms, or its conditions "
            f"past what can be solved. {FEWER}."
        ) from None
    return Symbolic(ring.names, cases, first.determinant(denominators) if m == n else None)


def _is_alike(case: Case, other: Case) -> bool:
    return case.kind == other.kind and (case.kind == "inconsistent" or case.rank == other.rank)


@dataclass
class _Splitter:
    rows: Rows
    unknowns: int
    sides: tuple[int, ...]
    limits: Limits
    steps_left: int | None = None

    def eliminated(self, region: Region) -> WithoutFractions:
        if self.steps_left is not None:
            self.steps_left -= 1
            if self.steps_left < 0:
                raise Swelling
        rows = [list(map(region.normal, row)) for row in self.rows]
        reduced = WithoutFractions(rows, self.unknowns, region.ring, self.limits.max_formula_terms)
        reduced.finish(lambda work: simplest_pivot(work, region))
        return reduced

    def cases(self, region: Region, reduced: WithoutFractions) -> list[Case]:
        """Return the general case of a region, and then its special ones."""
        answer = _Answer(reduced, region, self.unknowns, self.sides)
        needed = [factor for factor in region.factors(answer.minor) if factor not in region.nonzero]
        poles = [factor for factor in needed if answer.has_pole(factor)]
        special: list[Case] = []
        rest: Region | None = region
        has_crossings = len(region.ring.names) > 1  # A factor may matter only where it meets a pole.
        for factor in sorted(needed, key=lambda factor: has_crossings and factor not in poles):
            found = [case for piece in rest.where_zero(factor) for case in self._special(piece)] if rest else []
            if rest and found and (factor in poles or not all(_is_alike(case, answer.case) for case in found)):
                special, rest = special + found, rest.avoiding([factor])
                self.limits.require("max_cases", len(special) + 1, "The system has {} cases or more", FEWER)
            elif rest and found and (outside := rest.avoiding([factor])) and outside.is_empty():
                return found + special  # The minor is zero all over the region, which its normal form did not show.
        return ([] if not rest or rest.is_empty() else [_on(rest, answer.case)]) + special

    def _special(self, region: Region) -> list[Case]:
        if self.steps_left is not None or len(region.ring.names) <= COMPLETE_PARAMETERS:
            return self.cases(region, self.eliminated(region))
        try:
            found = replace(self, steps_left=FEW_STEPS)._special(replace(region, budget=replace(region.budget)))
        except Swelling:
            found = []
        return found if 0 < len(found) <= FEW_CASES else [_on(region, Case(None))]


@dataclass
class _Answer:
    """What an elimination says, wherever `minor` is not zero."""

    reduced: WithoutFractions
    region: Region
    unknowns: int
    sides: tuple[int, ...]

    def __post_init__(self) -> None:
        below = self.reduced.rows[len(self.reduced.pivots) :]
        conflicts = list(filter(None, (self.region.normal(each) for row in below for each in row[self.unknowns :])))
        self.is_consistent = not conflicts
        self.minor = min(conflicts, key=Polynomial.total_degree, default=self.region.normal(self.reduced.minor))

    @cached_property
    def case(self) -> Case:
        pivots, n = self.reduced.pivots, self.unknowns
        if not self.is_consistent:
            return Case("inconsistent", len(pivots))
        free, width = [j for j in range(n) if j not in pivots], len(self.reduced.rows[0])
        columns = np.full((width, n), ZERO, object)
        for row, pivot in zip(self.reduced.rows, pivots, strict=False):
            for j in (*free, *range(n, width)):
                top = self.region.normal(row[j])
                columns[j, pivot] = self.region.ring.value(top if j >= n else -top, self.minor)
        columns[free, free] = ONE
        particular = columns[n:].T.reshape(n, *self.sides)
        return Case(kind_of(True, len(pivots), n), len(pivots), particular, columns[free], free)

    def has_pole(self, factor: Polynomial) -> bool:
        case, ring = self.case, self.region.ring
        values = (
            () if case.particular is None or case.null_space is None else (*case.particular.flat, *case.null_space.flat)
        )
        return any(isinstance(value, Formula) and not ring.fraction(value)[1] % factor for value in values)


def _on(region: Region, case: Case) -> Case:
    """Return a case with the conditions of its region, less any inequality that the others imply."""
    ring, nonzero = region.ring, list(region.nonzero)
    for each in nonzero[::-1] if region.conditions else ():
        others = [other for other in nonzero if other != each]
        nonzero = nonzero if replace(region, nonzero=tuple(others)).where_zero(each) else others
    solved = sorted(region.solved.items())
    zero = [primitive(ring.context.gen(k) - value)[1] for k, value in solved] + region.conditions
    values = {ring.names[k]: ring.value(value) for k, value in solved}
    return replace(case, zero=list(map(ring.value, zero)), nonzero=list(map(ring.value, nonzero)), values=values)


def _without_pivots(splitter: _Splitter, domain: Region) -> list[Case]:
    """Return the cases of one parameter in a form whose formulas fail only where the system itself changes.

    A special case that keeps the general kind and rank comes only from the choice of the free unknowns.
    """
    rows, change = with_independent_columns(splitter.rows, splitter.unknowns)
    other, n = replace(splitter, rows=rows), splitter.unknowns
    general = other.cases(domain, other.eliminated(domain))[0]
    assert general.particular is not None and general.null_space is not None
    u = objects((domain.ring.value(each) for row in change for each in row), (n, n))
    general = replace(general, particular=u @ general.particular, null_space=general.null_space @ u.T, free=None)
    factors = [domain.ring.fraction(each)[0] for each in general.nonzero]
    pieces = domain.split([factor for factor in factors if factor not in domain.nonzero])
    return [general, *(case for piece in pieces for case in splitter.cases(piece, splitter.eliminated(piece)))]
