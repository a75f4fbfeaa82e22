"""The choice between exact arithmetic and doubles, for a system, a matrix equation, a fit or a task.

Asked for, exact arithmetic is used or refused. Left open, it is used at once where it is cheap, and otherwise only to
settle what doubles left in doubt. `exact.budget` says what it would cost.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from app.errors import Notice
from app.limits import Limits
from app.problem.entries import Entries
from app.solver.exact.budget import can_settle, choose_exact, fits_exact, has_only_roots
from app.solver.solution import Solution
from app.solver.verdicts import PROMISED, is_in_doubt

MOST_SETTLED_TERMS = 100_000
"""Terms of a fit that can be worked out exactly, one by one, in a few seconds."""
MOST_SETTLED_COEFFICIENTS = 40


@dataclass(frozen=True)
class Plan:
    numbers: Literal["fractions", "roots", "doubles"]
    """With `roots`, an exact answer in square roots stands beside the one in doubles."""
    warnings: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class Arithmetic:
    wanted: bool | None
    """Whether exact arithmetic is wanted; None leaves it open."""
    limits: Limits

    @staticmethod
    def asked(
        exact: bool | None, rank_tolerance: float | None, limits: Limits, is_written: bool = True
    ) -> "Arithmetic":
        """A rank tolerance means doubles. So do floats that were not written out, unless `exact` is True."""
        is_in_doubles = rank_tolerance is not None or (exact is None and not is_written)
        return Arithmetic(False if is_in_doubles else exact, limits)

    def may_be_exact(self, unknowns: int, entries: int) -> bool:
        """Tell from its size alone whether a system is worth writing out for `plan`."""
        return fits_exact(unknowns, entries, self.wanted, self.limits)

    def plan(self, a: Entries, b: Entries | None = None) -> Plan:
        """Return what to work in first, for A x = b or for A alone."""
        b = b or Entries(np.zeros(a.shape[0]))
        is_exact, skipped = choose_exact(a, b, self.wanted, self.limits)
        if is_exact:
            return Plan("fractions")
        return Plan("roots" if self.wanted is None and has_only_roots(a, b, self.limits) else "doubles", skipped)

    def settling(
        self, solution: Solution, system: Callable[[], tuple[Entries, Entries]]
    ) -> tuple[Entries, Entries] | None:
        """Return A and b if fractions should settle an answer in doubles. Only a doubt has them written out."""
        (m, n), limits = solution.shape, self.limits
        is_small = n <= limits.max_exact_unknowns and m * n <= limits.max_exact_entries
        if self.wanted is not None or not is_small or not is_in_doubt(solution):
            return None
        a, b = system()
        return (a, b) if can_settle(a, b, solution.kind, solution.rank, limits) else None

    def settles_fit(self, solution: Solution) -> bool:
        """A fit is made in doubles first, and again exactly if that is wanted or some coefficient is not certain."""
        m, n = solution.shape
        is_small = m * n <= min(MOST_SETTLED_TERMS, self.limits.max_exact_entries) and n <= MOST_SETTLED_COEFFICIENTS
        return is_small and (_falls_short(solution) if self.wanted is None else self.wanted)


def _falls_short(solution: Solution) -> bool:
    x, errors = solution.x, solution.proved_error
    if errors is None:
        return is_in_doubt(solution) or any(each.code == "ill_conditioned" for each in solution.warnings)
    return is_in_doubt(solution) or bool(((errors > PROMISED * abs(x)) & (x != 0)).any())
