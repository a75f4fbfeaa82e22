"""Outcomes that print themselves. Each keeps what its report needs, and no word is worked out until it is shown."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.sparse import coo_array

from app.explain.display import USUAL_DISPLAY
from app.explain.document import Block
from app.explain.report import Outcome, Report
from app.explain.reports.system import SystemReport
from app.library import printing
from app.library.problems import MOST_COPIED, checked, named_bounds
from app.limits import DEFAULT_LIMITS, Limits
from app.options import Options
from app.problem.constraints import Constraints
from app.problem.entries import Entries
from app.problem.system import System
from app.solver import Findings, Parametric, Solution
from app.solver.by_hand.rotations import MOST_STEPS
from app.solver.inputs import as_entries


class Printed:
    """A copy or a pickle has the fields alone, so it prints without what rests on the problem."""

    _reporter: Callable[[], Report] | None = None

    @classmethod
    def of(cls, outcome: Outcome, reporter: Callable[[], Report] | None = None) -> Self:
        """Take the fields as they are, since making a frozen dataclass anew costs as much as a small solve."""
        answer = object.__new__(cls)
        vars(answer).update(vars(outcome), _reporter=reporter)
        return answer

    def _report(self) -> Report | None:
        return self._reporter() if self._reporter else None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_reporter"}

    def __repr__(self) -> str:
        report = self._report()
        return printing.as_text(report) if report else super().__repr__()

    def _repr_html_(self) -> str | None:
        report = self._report()
        return printing.as_html(report) if report else None


class Answer(Printed, Solution):
    """A `Solution` that reads as its report: in words in a terminal, and typeset in a notebook."""

    _constraints: Constraints | None = None

    def _report(self) -> Report:
        if report := super()._report():
            return report
        nothing = Entries(coo_array(self.shape)), Entries(np.broadcast_to(0.0, self.shape[:1]))
        system = System(*nothing, self.names, constraints=self._constraints or Constraints())
        return _WithoutSystem(system, self, Options(), DEFAULT_LIMITS, USUAL_DISPLAY)


class Cases(Printed, Parametric):
    """A `Parametric` that reads as its report."""


class Found(Printed, Findings):
    """`Findings` that read as their report."""


class _WithoutSystem(SystemReport):
    """For an answer whose A and b were not kept: only their shape is known."""

    @property
    def reasons(self) -> Sequence[Block]:
        return []

    @property
    def details(self) -> Sequence[Block]:
        return []


def of_report(report: Report) -> Printed:
    outcome = report.outcome
    kind = Answer if isinstance(outcome, Solution) else Cases if isinstance(outcome, Parametric) else Found
    answer = kind.of(outcome, lambda: report)
    if isinstance(report.problem, System) and report.problem.constraints:
        vars(answer)["_constraints"] = report.problem.constraints
    return answer


def of_bounds(solution: Solution, bounds: Any, names: list[str] | None) -> Answer:
    answer = Answer.of(replace(solution, names=names))
    vars(answer)["_constraints"] = named_bounds(bounds, solution.shape[1], names, solution.exact is not None)
    return answer


def of_arrays(
    solution: Solution, a: Any, b: Any, names: list[str] | None, options: dict[str, Any], limits: Limits
) -> Answer:
    """Keep a copy of a small system, since the caller's may change. A large one is not kept alive for a printout."""
    if names:
        solution = replace(solution, names=names)
    m, n = solution.shape
    is_shown = max(m, n) <= MOST_STEPS or solution.exact or options.get("inverse") or options.get("determinant")
    if not is_shown or m * n + solution.residuals.size > MOST_COPIED:
        return Answer.of(solution)
    a, b = (a.copy(), b.copy()) if type(a) is type(b) is np.ndarray else deepcopy((a, b))
    return Answer.of(solution, partial(_report, solution, a, b, options, limits))


def _report(solution: Solution, a: Any, b: Any, options: dict[str, Any], limits: Limits) -> Report:
    matrix, sides, _ = as_entries(a, b)
    return SystemReport(System(matrix, sides, solution.names), solution, checked(options), limits, USUAL_DISPLAY)
