"""The best fit that meets some constraints, and how far to trust it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import fmpq

from app.limits import Limits
from app.numbers.echelon import Echelon
from app.numbers.matrices import objects, product
from app.numbers.rational import ONE, ZERO, of_double
from app.problem.constraints import Bound, Constraints
from app.problem.entries import rounded
from app.problem.fit import SETTLING_BITS, Fractions, Terms
from app.solver import notices
from app.solver.arrays import EPS, Array
from app.solver.doubles.factorization import Factorization
from app.solver.doubles.full_rank import require_range
from app.solver.exact.least_squares import LeastSquares
from app.solver.exact.verify import distances
from app.solver.least_squares.estimate import Estimate, in_fractions
from app.solver.least_squares.face import Face
from app.solver.least_squares.guess import Triangle
from app.solver.least_squares.optimum import InDoubles, InFractions, Optimum, Region
from app.solver.products import DoubledMatrix, lengths, total_length
from app.solver.solution import Exact, Solution
from app.solver.verdicts import following_bound, with_bound


@dataclass
class Answer:
    solution: Solution
    estimate: Estimate
    """Of the unknowns that `face` leaves free."""
    face: Face
    x: Array
    """In fractions."""


@dataclass
class Constrained:
    terms: Terms
    constraints: Constraints
    tolerance: float | None
    prove: bool | None
    limits: Limits

    def __post_init__(self) -> None:
        self.n = self.terms.a.shape[1]
        self.limits.require("max_constrained_unknowns", self.n, "There are constraints and {} unknowns")
        self.region = Region(self.constraints, self.n)

    @cached_property
    def _triangle(self) -> Triangle:
        return Triangle(self.terms.a, self.terms.b, self.region.equations)

    @cached_property
    def _guess(self) -> dict[int, fmpq]:
        if not (self.region.lows or self.region.highs):
            return {}
        sides = zip((self.region.lows, self.region.highs), self._triangle.best(*self.region.doubles()), strict=True)
        return {j: bound.value for bounds, is_on in sides for j, bound in bounds.items() if is_on[j]}

    def in_fractions(self) -> Answer | None:
        fractions = self.terms.exactly()
        found = self.region.optimum(InFractions(fractions), self._guess)
        face = Face(self.region.equations, self.region.on_bounds(found.x))
        if not found.pull or not (estimate := in_fractions(face.terms(self.terms), self.prove, self.limits)):
            return None
        a, b = fractions.whole[:, :-1], fractions.whole[:, -1]
        whole = LeastSquares(np.vstack([self.region.equations[:, :-1], a]))
        x, null_space = found.x, whole.null_space()
        if len(null_space) and not (self.region.lows or self.region.highs):
            x = x - null_space.T @ LeastSquares(null_space.T, x[:, None]).solution()[:, 0]
        is_unique = not len(null_space) or not self._has_direction(null_space, x)
        solution = self._lifted(Answer(estimate.solution, estimate, face, x), whole.rank, is_unique)
        is_exact = (
            estimate.solution.exact or (not face.free and fractions.has_exact_terms)
        ) and not self.constraints.is_rounded
        exact, residuals = None, b - product(a, x[:, None])[:, 0]
        if is_exact:
            exact = Exact(x, whole.free, None if residuals.any() else x, null_space, residuals)
            errors = distances(solution.x, solution.x, x)
            solution = with_bound(
                solution, following_bound(solution.x, errors), None if self.prove is False else errors
            )
        return Answer(replace(solution, exact=exact, null_space=rounded(null_space, float)), estimate, face, x)

    def in_doubles(self) -> Answer:
        objective = InDoubles(self.terms, self.tolerance, self.prove, self.limits)
        found = self.region.optimum(objective, self._guess)
        face, x, estimate = found.face, found.x, objective.estimate
        reach = fmpq(*(4 * min(estimate.error, EPS)).as_integer_ratio()) * max(map(abs, x[face.free]), default=ZERO)
        if found.pull and estimate.whitened and (held := self.region.on_bounds(x, reach)).keys() - {*face.held}:
            point = (closer := Face(self.region.equations, held)).point(objective.best(closer))
            if all(self.region.clipped(j, value) == value for j, value in enumerate(point)):
                face, x, estimate = closer, point, objective.estimate
        factors = self._stacked()
        null_space = factors.null_space() if factors.rank < self.n else np.empty((0, self.n))
        if factors.rank < self.n and null_space is not None and not (self.region.lows or self.region.highs):
            shortest = (start := rounded(x, float)) - (null_space @ start) @ null_space
            x = face.point(objects(map(of_double, shortest[face.free].tolist()), (-1,)))
        weak = [j for j in self.region.on_bounds(x) if not (found.pull and found.pull.is_sure(j))]
        is_unique = factors.rank == self.n or (bool(estimate.whitened) and not weak)
        solution = self._lifted(Answer(estimate.solution, estimate, face, x), factors.rank, is_unique, 8 * EPS)
        solution = self._with_optimality(solution, found, weak, factors.scaled_condition if is_unique else math.inf)
        return Answer(replace(solution, null_space=null_space), estimate, face, x)

    def _stacked(self) -> Factorization:
        """Factor the equations and A together. Their triangle serves unless it is in doubt."""
        triangle = self._triangle
        quick = Factorization(np.vstack([triangle.rows, triangle.equations])[:, :-1].copy(), self.limits)
        if quick.rank == self.n and quick.scaled_condition < notices.ILL_CONDITIONED and not self.tolerance:
            return quick
        rows = np.vstack([rounded(self.region.equations[:, :-1], float), self.terms.a])
        return Factorization(rows, self.limits, self.tolerance)

    def _has_direction(self, null_space: Array, x: Array) -> bool:
        """Tell whether some null vector leaves no bound. That is a fit of its own, in the steps inward."""
        signs = {j: self.region.may_move(j, x[j], True) - self.region.may_move(j, x[j], False) for j in range(self.n)}
        held = sorted(self.region.on_bounds(x))
        if not held or Echelon(null_space[:, held]).rank < len(null_space):
            return True
        relations = Echelon(null_space[:, held]).null_space()  # The steps of a null vector meet these.
        inward = objects((fmpq(signs[j]) for j in held), (-1,))
        rows = np.vstack([relations * inward, abs(inward)])
        sides = objects([ZERO] * len(relations) + [ONE], (-1, 1))
        box = Region(Constraints(lows=dict.fromkeys(range(len(held)), Bound(ZERO, ""))), len(held))
        steps = box.optimum(InFractions(Fractions(np.hstack([rows, sides]), True, True)), {}).x
        return not (sides[:, 0] - rows @ steps).any()

    def _lifted(self, answer: Answer, rank: int, is_unique: bool, slack: float = 0.0) -> Solution:
        """Return the solution in x, from that in y. An equation is met within `slack` of the size of its terms."""
        own, face, x = answer.solution, answer.face, rounded(answer.x, float) + 0.0
        require_range(x[None], np.array([answer.x.any()]))
        errors = distances(x, x, answer.x) + self.constraints.is_rounded * 2.0 ** (-SETTLING_BITS / 2) * abs(x).max()
        of_y = own.proved_error if own.proved_error is not None else (own.error_bound or 0) * abs(own.x).max(initial=0)
        of_y = of_y + EPS * abs(own.x)
        errors[face.free] += of_y
        errors[face.pivots] += 2 * abs(rounded(face.slopes, float)) @ of_y
        sizes = DoubledMatrix(self.terms.a).magnitudes(self.terms.b[None], x[None])[0]
        is_met = own.kind != "inconsistent" or (abs(own.residuals) <= slack * sizes).all()
        warnings = [each for each in own.warnings if each.code != "rank_estimated"]
        solution = replace(
            own,
            kind="inconsistent" if not is_met else "unique" if is_unique else "infinite",
            shape=self.terms.a.shape,
            rank=rank,
            x=x,
            condition_number=own.condition_number if rank == min(self.terms.a.shape) or rank == self.n else None,
            warnings=warnings + [notices.NOT_UNIQUE] * (not is_unique),
            active=sorted(self.region.on_bounds(answer.x)),
        )
        bound = None if own.error_bound is None else following_bound(x, errors)
        is_proved = bound is not None and own.proved_error is not None and self.prove is not False
        return with_bound(solution, bound, errors if is_proved else None)

    def _with_optimality(self, solution: Solution, found: Optimum, weak: list[int], condition: float) -> Solution:
        """An unknown that rests on its bound may be off by the noise of its gain, times the square of the condition."""
        if solution.error_bound is None or not found.pull:
            return with_bound(solution, None)
        if not weak:
            return solution
        sizes, largest = lengths(self.terms.a.T), float(abs(solution.x).max())
        reach = total_length(self.terms.b) + float(sizes @ abs(solution.x))
        moved = 10 * found.pull.noise * condition**2 * reach / sizes[sizes > 0].min(initial=math.inf) if reach else 0.0
        return with_bound(
            solution, solution.error_bound + (moved and moved / largest) if moved <= largest / 10 else None
        )
