"""The choice between exact arithmetic and doubles, for a system, a matrix equation, a fit or a task.

Asked for, exact arithmetic is used or refused. Left open, it is used at once where it is cheap, and otherwise only to
settle what doubles left in doubt. `exact.budget` says what it would cost.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from scipy.sparse import eye_array

from app.errors import BadInput, Choice, Notice, TooLarge
from app.limits import Limits
from app.numbers.formula import Ring
from app.problem.entries import Entries
from app.solver.exact.budget import can_settle, choose_exact, fits_exact, has_only_roots
from app.solver.solution import Solution
from app.solver.verdicts import PROMISED, is_in_doubt

if TYPE_CHECKING:
    from app.solver.tasks.findings import Findings

EXACTLY = Choice("Use exact arithmetic", {"exact": None, "rank_tolerance": None})
MOST_SETTLED_TERMS = 100_000
"""Terms of a fit that can be worked out exactly, one by one, in a few seconds."""
MOST_SETTLED_COEFFICIENTS = 40


@dataclass(frozen=True)
class Plan:
    numbers: Literal["fractions", "roots", "formulas", "doubles"]
    """With `roots`, an exact answer in square roots stands beside the one in doubles. `formulas` have parameters."""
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

    def plan_tasks(self, a: Entries, b: Entries | None, needs_exact: str | None) -> Plan:
        """Return what to do some tasks in. `needs_exact` names a result that doubles cannot give.

        Square roots count as exact here, also where exact arithmetic was asked for.
        """
        b = b or Entries(np.zeros(a.shape[0]))
        if a.has_parameters or b.has_parameters:
            return Plan("formulas")
        if needs_exact and self.wanted is False:
            raise BadInput(
                f"Finding {needs_exact} needs exact arithmetic, but doubles or a noise tolerance were asked for. "
                "Leave out exact and rank_tolerance.",
                ("exact",),
                choices=(EXACTLY,),
            )
        plan = Arithmetic(None if self.wanted else self.wanted, self.limits).plan(a, b)
        if plan.numbers != "doubles" or not (needs_exact or self.wanted):
            return plan
        return self._required(a, b, needs_exact) if needs_exact else self.plan(a, b)

    def settles_tasks(self, a: Entries, found: "Findings") -> bool:
        """Tell whether fractions should settle what doubles left in doubt, and can in a few seconds."""
        is_unsure = any(notice.code in ("rank_estimated", "ill_conditioned") for notice in found.warnings)
        is_loose = any(bound is None or bound > PROMISED for bound in found.errors.values())
        if self.wanted is not None or found.is_exact or found.rank is None or not (is_unsure or is_loose):
            return False
        m, has_inverse = a.shape[0], "inverse" in found.tasks
        sides = Entries(eye_array(m, format="csr") if has_inverse else np.zeros(m))
        return can_settle(a, sides, "inconsistent" if found.no_inverse else "unique", found.rank, self.limits)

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

    def _required(self, a: Entries, b: Entries, noun: str) -> Plan:
        """Insist on exact arithmetic. The refusals of a solve would offer doubles, which cannot help."""
        (m, n), lead, limits = a.shape, f"Finding {noun} needs exact arithmetic", self.limits
        instead = "Send a smaller matrix, or ask for its rank or null space, which doubles can give"
        limits.require("max_exact_unknowns", n, lead + ", and the matrix has {} columns", instead)
        limits.require("max_exact_entries", m * n, lead + ", and the matrix has {} entries", instead)
        if a.formulas is None or b.formulas is None or Ring.of([*a.formulas.flat, *b.formulas.flat]).names:
            raise BadInput(
                f"{lead}, but an entry is a value like pi, which is no fraction or square root. Write it as a decimal.",
                ("a",),
            )
        if a.exact is None or b.exact is None:
            raise TooLarge(f"{lead}, and the matrix has too many square roots for its size. Write them as decimals.")
        try:
            return Arithmetic(True, limits).plan(a, b)
        except TooLarge:
            raise TooLarge(
                f"{lead}, and its numbers could have more digits than {limits.describe('max_exact_digits')}. "
                "Round the entries to fewer digits."
            ) from None


def _falls_short(solution: Solution) -> bool:
    x, errors = solution.x, solution.proved_error
    if errors is None:
        return is_in_doubt(solution) or any(each.code == "ill_conditioned" for each in solution.warnings)
    return is_in_doubt(solution) or bool(((errors > PROMISED * abs(x)) & (x != 0)).any())
