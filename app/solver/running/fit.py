"""A fit whose rows come in parts, with its statistics.

Every row is rotated in doubled precision, with both parts of its terms. That costs less than reading the rows a second
time, and leaves refinement nothing to add, so they may come from a pipe.
"""

from dataclasses import dataclass, replace

import numpy as np

from app.numbers.matrices import objects
from app.numbers.rational import of_double
from app.problem.fit import Terms
from app.solver import notices
from app.solver.arrays import Array
from app.solver.doubles.factorization import quietly
from app.solver.least_squares.estimate import Estimate
from app.solver.least_squares.face import Face
from app.solver.least_squares.solve import _about_dependence
from app.solver.least_squares.statistics import Inference, Statistics
from app.solver.products import DoubledMatrix
from app.solver.running.answer import Answer
from app.solver.running.state import Triangle
from app.solver.solution import Solution

MOST_SAMPLED = 400


@dataclass
class _Statistics(Statistics):
    variation: float = 0.0
    """The length of b; about its weighted mean, if the model has a constant."""

    def _r_squared(self) -> float | None:
        return 1 - min(self.solution.residual_norm / self.variation, 1e150) ** 2 if self.variation else None


class RunningFit:
    """Beside the triangle it keeps a few evenly spaced rows, on which a printed equation can be checked."""

    def __init__(self, first: Terms) -> None:
        n = first.a.shape[1]
        self._like, self._triangle, self._mean = first, Triangle.empty(n), Triangle.empty(1)
        self._sample, self._seen, self._stride = np.empty((2, 0, n + 1)), 0, 1

    def add(self, terms: Terms) -> None:
        rows = np.empty((2, len(terms.b), self._triangle.n + 1))
        rows[0, :, :-1], rows[1, :, :-1], rows[0, :, -1], rows[1, :, -1] = terms.a, terms.a_low, terms.b, terms.b_low
        self._keep_some(rows)
        beside_roots = np.zeros((2, len(terms.b), 2))
        beside_roots[0, :, 0], beside_roots[:, :, 1] = 1 if terms.roots is None else terms.roots, rows[:, :, -1]
        count = int(np.count_nonzero(beside_roots[0, :, 0]))
        for whole, layers in ((self._triangle, rows), (self._mean, beside_roots)):
            part = Triangle.empty(whole.n)  # The error then grows with the rows of one part, and not with all.
            part.take(layers, count, terms.radius)
            whole.merge(part)

    def _keep_some(self, rows: Array) -> None:
        self._sample = np.concatenate([self._sample, rows[:, -self._seen % self._stride :: self._stride]], axis=1)
        self._seen += rows.shape[1]
        while self._sample.shape[1] > MOST_SAMPLED:
            self._sample, self._stride = self._sample[:, ::2], 2 * self._stride

    def sample(self) -> Terms:
        (a, a_low), (b, b_low) = self._sample[:, :, :-1].copy(), self._sample[:, :, -1].copy()
        return replace(self._like, a=a, a_low=a_low, b=b, b_low=b_low, roots=None)

    @quietly
    def solve(self, names: list[str], asked: Inference, tolerance: float | None) -> tuple[Solution, Array]:
        """Return the answer, and the residuals of the sample."""
        answer, n = Answer(self._triangle, tolerance), len(names)
        solution, high, low = replace(answer.unrefined(), names=names), answer.refined.x, answer.refined.x_low
        x = objects((of_double(p) + of_double(q) for p, q in zip(high[0].tolist(), low[0].tolist(), strict=True)), (n,))
        whitened = answer.factors.whitening() if answer.rank == n else None
        estimate, sample = Estimate(solution, lambda: x, float(answer.refined.error[0]), whitened), self.sample()
        counted = replace(sample, b=np.broadcast_to(0.0, self._triangle.rows))  # The statistics only count the rows.
        whole = Face(np.empty((0, n + 1), object), {})
        fit = _Statistics(counted, solution, estimate, whole, x, asked, self._variation()).fit()
        warnings = [each for each in solution.warnings if each != notices.AGREEMENT] + _about_dependence(solution, True)
        residuals = DoubledMatrix(sample.a, sample.a_low).residual(sample.b[None], sample.b_low[None], high, low)[0]
        return replace(solution, fit=fit, warnings=warnings), residuals

    def _variation(self) -> float:
        size = float(self._mean.lengths()[1])
        about_mean = float(self._mean.parts[0, 1, 1])
        return size if not self._like.has_constant else about_mean if about_mean > 2.0**-52 * size else 0.0
