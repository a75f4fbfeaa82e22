"""Find the face on which the best fit lies, and check that no unknown would gain by leaving its bound.

The point, the equations and the bounds are fractions, so it is certain what is feasible. The fit on a face and its
gradient are exact too, or else refined in doubles, with a bound on their noise.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
from flint import fmpq

from app.errors import BadInput, quote
from app.limits import Limits
from app.numbers.echelon import Echelon
from app.numbers.matrices import objects, product
from app.numbers.rational import ZERO, of_double, to_float
from app.problem.constraints import Bound, Constraints
from app.problem.fit import Fractions, Terms
from app.solver.arrays import EPS, Array, shift
from app.solver.exact.least_squares import LeastSquares
from app.solver.least_squares.estimate import Estimate, in_doubles_only
from app.solver.least_squares.face import Face, in_doubles
from app.solver.products import DoubledMatrix, total_length

MOST_NAMED = 6


class Pull(NamedTuple):
    """How much the fit gains as each unknown grows along a face, relative to its column and to b."""

    gains: Array
    noise: float = 0.0
    blur: Array | None = None
    """For each unknown, a distance too small for this arithmetic to tell from zero."""

    def is_sure(self, j: int) -> bool:
        """Tell an unknown that presses on its bound or pulls away from it, from one that only rests there."""
        return bool(abs(self.gains[j]) > self.noise if self.noise else self.gains[j])


class Objective(Protocol):
    def best(self, face: Face) -> Array:
        """Return a best y."""

    def pull(self, face: Face, x: Array) -> Pull:
        """At the x of the last `best`."""


@dataclass
class InFractions:
    given: Fractions

    def best(self, face: Face) -> Array:
        whole = face.fractions(self.given).whole
        return LeastSquares(whole[:, :-1], whole[:, -1:]).solution()[:, 0] if face.free else face.origin[:0]

    def pull(self, face: Face, x: Array) -> Pull:
        a, b = self.given.whole[:, :-1], self.given.whole[:, -1:]
        gradient = product(a.T, b - product(a, x[:, None]))[:, 0]
        return Pull(gradient - gradient[face.pivots] @ face.rows[:, :-1])


class InDoubles:
    def __init__(self, terms: Terms, tolerance: float | None, prove: bool | None, limits: Limits) -> None:
        self._terms, self._settings = terms, (tolerance, prove, limits)
        self._powers = np.frexp(np.maximum(terms.a.max(axis=0), -terms.a.min(axis=0)))[1]
        low = shift(terms.a_low, -self._powers) if terms.a_low.any() else None
        self._matrix = DoubledMatrix(high := shift(terms.a, -self._powers), low, terms.radius)
        self._units = objects((fmpq(2) ** int(power) for power in self._powers), (-1,))
        self._lengths = np.sqrt(np.einsum("ij,ij->j", high, high))
        self.estimate: Estimate
        """That of the last `best`."""

    def best(self, face: Face) -> Array:
        self._own = face.terms(self._terms)
        self.estimate = in_doubles_only(self._own, *self._settings)
        return self.estimate.fine()

    def pull(self, face: Face, x: Array) -> Pull:
        """An error d of y leaves the gains Aᵀ(A d) in the free unknowns, and so shows how large A d can be."""
        terms, matrix, scaled = self._terms, self._matrix, x * self._units
        size = max(_exactly(float(abs(terms.b).max())), *map(abs, scaled)) or fmpq(1)
        power = size.p.bit_length() - size.q.bit_length()
        sides = shift(terms.b[None], -power), shift(terms.b_low[None], -power)
        point = in_doubles((scaled / fmpq(2) ** power)[None])
        none = np.zeros((1, len(x)))
        parts = matrix.in_two_parts(none, none, *matrix.in_two_parts(*sides, *point), adjoint=True)
        gradient = -sum(objects(map(of_double, part[0].tolist()), (-1,)) for part in parts) * self._units
        sizes = objects(map(of_double, self._lengths.tolist()), (-1,)) * self._units
        sizes = sizes + sizes[face.pivots] @ abs(face.rows[:, :-1])
        sizes[face.free] = [_exactly(total_length(column)) for column in self._own.a.T]
        reduced = gradient - gradient[face.pivots] @ face.rows[:, :-1]
        gains = np.array([to_float(gain / size) if size else 0.0 for gain, size in zip(reduced, sizes, strict=True)])
        reach = total_length(sides[0]) + float(abs(point[0][0]) @ self._lengths)
        left = total_length(gains[face.free]) if face.free else 0.0
        condition = self.estimate.solution.scaled_condition
        noise = 10 * condition * left / (reach or 1) + 4 * matrix.noise
        blur = _exactly(min(EPS**1.25, noise * condition) * reach) * fmpq(2) ** power
        return Pull(gains / (reach or 1), noise, objects((blur / size if size else ZERO for size in sizes), (-1,)))


@dataclass
class Optimum:
    face: Face
    x: Array
    pull: Pull | None
    """None if the search did not end."""


@dataclass
class Region:
    """The points that meet the constraints."""

    constraints: Constraints
    n: int
    equations: Array = field(init=False)

    def __post_init__(self) -> None:
        given, self.lows, self.highs = self.constraints.equations, self.constraints.lows, self.constraints.highs
        self.equations = objects((value for each in given for value in each.row), (len(given), self.n + 1))
        for j in (j for j, low in self.lows.items() if j in self.highs and self.highs[j].value < low.value):
            raise _contradiction([self.lows[j].text, self.highs[j].text])
        if given and not Echelon(self.equations[:, :-1], self.equations[:, -1:]).consistent:
            weights = LeastSquares(self.equations[:, :-1], self.equations[:, -1:]).contradiction()
            raise _contradiction([given[i].text for i in np.flatnonzero(np.asarray(weights))])

    def doubles(self) -> tuple[Array, Array]:
        low, high = np.full(self.n, -math.inf), np.full(self.n, math.inf)
        for side, bounds in ((low, self.lows), (high, self.highs)):
            side[list(bounds)] = [to_float(bound.value) for bound in bounds.values()]
        return low, high

    def clipped(self, j: int, value: fmpq) -> fmpq:
        value = max(value, self.lows[j].value) if j in self.lows else value
        return min(value, self.highs[j].value) if j in self.highs else value

    def on_bounds(self, x: Array, blur: Array | None = None) -> dict[int, fmpq]:
        """Return the bounds that x lies on, or within `blur` of."""
        both = (*self.lows.items(), *self.highs.items())
        return {j: bound.value for j, bound in both if abs(x[j] - bound.value) <= (ZERO if blur is None else blur[j])}

    def may_move(self, j: int, value: fmpq, is_up: bool) -> bool:
        bounds = self.highs if is_up else self.lows
        return j not in bounds or bounds[j].value != value

    def optimum(self, objective: Objective, held: dict[int, fmpq]) -> Optimum:
        """Start from a guess at the bounds that are met. Bland's rule of the lowest index keeps it from cycling."""
        face = Face(self.equations, held)
        target = face.point(objective.best(face))
        x = objects((self.clipped(j, value) for j, value in enumerate(target)), (-1,))
        if (x != target).any():
            x = self._feasible(x)
            face = Face(self.equations, self.on_bounds(x))
            target = face.point(objective.best(face))
        for _ in range(20 * self.n + 200):
            held = {j: x[j] for j in face.held}
            edges = {j: edge for j in (*face.free, *face.pivots) if (edge := self.clipped(j, target[j])) != target[j]}
            if edges:
                share, j = min(((edge - x[j]) / (target[j] - x[j]), j) for j, edge in edges.items())
                x, held[j] = x + (target - x) * share, edges[j]
            else:
                x, pull = target, objective.pull(face, target)
                if not (gaining := self._gaining(face, x, pull)):
                    return Optimum(face, x, pull)
                del held[gaining[0]]
            face = Face(self.equations, held)
            target = face.point(objective.best(face))
        return Optimum(face, x, None)

    def settled(self, objective: Objective, found: Optimum) -> Optimum | None:
        """Return the optimum with the unknowns that are all but on their bounds held there, if it is one too."""
        face = Face(self.equations, self.on_bounds(found.x, found.pull.blur if found.pull else None))
        x = face.point(objective.best(face))
        if any(self.clipped(j, value) != value for j, value in enumerate(x)):
            return None
        return None if self._gaining(face, x, pull := objective.pull(face, x)) else Optimum(face, x, pull)

    def _gaining(self, face: Face, x: Array, pull: Pull) -> list[int]:
        return [j for j in face.held if pull.is_sure(j) and self.may_move(j, x[j], pull.gains[j] > 0)]

    def _feasible(self, x: Array) -> Array:
        """Return a point that meets the equations too, or refuse by the constraints that keep it from doing so."""
        if not len(self.equations):
            return x
        box = Region(Constraints([], self.lows, self.highs), self.n)
        nearest = box.optimum(InFractions(Fractions(self.equations, True, True)), self.on_bounds(x))
        misses = self.equations[:, -1] - self.equations[:, :-1] @ nearest.x
        if not misses.any():
            return nearest.x
        pulls = misses @ self.equations[:, :-1]
        bounds: list[Bound] = [(self.highs if pulls[j] > 0 else self.lows)[j] for j in np.flatnonzero(pulls).tolist()]
        texts = [self.constraints.equations[i].text for i in np.flatnonzero(misses)]
        raise _contradiction([*texts, *(bound.text for bound in bounds)])


def _exactly(value: float) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def _contradiction(texts: list[str]) -> BadInput:
    *others, last = [quote(text, 60) for text in list(dict.fromkeys(texts))[:MOST_NAMED]]
    if not others:
        return BadInput(f"The constraint {last} can never hold. Mend it, or remove it.", ("constraints",))
    more = f", with {len(set(texts)) - MOST_NAMED:,} more," * (len(set(texts)) > MOST_NAMED)
    message = f"The constraints {', '.join(others)} and {last}{more} contradict each other. Loosen or remove one."
    return BadInput(message, ("constraints",))
