"""What the page shows of each rotation; and the way to their ending, and to the elimination."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from markupsafe import Markup

from app.errors import OutOfRange
from app.explain import digits
from app.explain.pictures import turn as circle
from app.limits import Limits
from app.problem.matrix_equation import MatrixEquation
from app.reading import Problem, System
from app.render.typesetting.mathml import matrix, name, number, row, sign, tag
from app.render.typesetting.plain import shortened
from app.solver import Solution, solve
from app.solver.arrays import Array
from app.solver.by_hand.elimination import elimination
from app.solver.by_hand.rotations import Step, rotation_steps
from app.solver.by_hand.surds import SurdRows
from app.solver.matrix_equations.solve import ordinary_form
from app.solver.qr.plain import Convention
from app.web.pages.display import Display
from app.web.pages.working.elimination import EliminationView, if_readable
from app.web.pages.working.ending import DIGITS, Ending, substitution

LONGEST_SURD = 26
"""Characters in an entry string."""


@dataclass(frozen=True)
class StepView:
    p: int
    q: int
    """Counted from 1."""
    formulas: list[Markup]
    u: Markup
    after: Markup
    figure: circle.Turn
    is_complex: bool


def _origin(equation: MatrixEquation) -> str:
    """Say what the unknowns y of the equation's ordinary form are."""
    term, unknown = equation.terms[0], shortened(equation.unknown, 40)
    if equation.is_vector:
        return f"These steps solve an ordinary system, whose unknowns y are the entries of {unknown}."
    if not equation.is_one_sided:
        return f"These steps solve one ordinary system, whose unknowns y are the entries of {unknown}, row by row."
    is_turned = term.right.op != "identity"
    part = "row" if is_turned != term.transposed else "column"
    system = "the transposed equation" if is_turned else "an ordinary system"
    return f"These steps solve {system}. Its unknowns y are one {part} of {unknown} for each right-hand side."


class StepsView:
    def __init__(
        self, problem: Problem, solution: Solution, display: Display, convention: Convention, limits: Limits
    ) -> None:
        self._steps: list[Step] = solution.steps
        if isinstance(problem, System):
            a, b, self._names = problem.a, problem.b, solution.unknowns
        else:
            a, b = ordinary_form(problem, limits)
            solution = solve(a, b, exact=None if solution.exact else False, limits=limits)
            self._names = [f"y{j}" for j in range(1, a.shape[1] + 1)]
        self._a, self._b, self._solution, self._limits = a, b, solution, limits
        self._wants_fractions = display.fractions
        if solution.rank < a.shape[1]:
            with suppress(OutOfRange):
                self._steps = rotation_steps(a, b, convention, limits, to_echelon=True)
        self._start, self._n = np.column_stack([a.dense, b.dense]), a.shape[1]
        self._exact = None if a.exact is None or b.exact is None else np.column_stack([a.exact, b.exact])
        self._short = self._exact if digits.are_wieldy(self._exact) else None
        as_typed = self._short if display.spelling.has_fractions and display.fractions else None
        self.start = matrix(digits.decimals(self._start, DIGITS) if as_typed is None else as_typed, self._n)
        self.origin = "" if isinstance(problem, System) else _origin(problem)

    def __iter__(self) -> Iterator[StepView]:
        return map(self._view, self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    def _entries(self, step: Step) -> tuple[Array, bool]:
        """Return the matrix after a step, and whether it is in exact forms."""
        if self._wants_fractions and step.exact_matrix:
            exact = np.array([list(map(str, line)) for line in step.exact_matrix], object)
            if max(map(len, exact.flat)) <= LONGEST_SURD:
                return exact, True
        return digits.decimals(step.matrix, DIGITS), False

    def _view(self, step: Step) -> StepView:
        turn, (after, is_exact), is_complex = step.rotation, self._entries(step), step.angle is None
        near = {key: digits.written(getattr(turn, key), DIGITS) for key in "fgrcs"}
        shown = {key: str(getattr(step.exact, key)) for key in near} if is_exact else near

        def formula(key: str, *definition: Markup) -> Markup:
            beside = tag("mrow", sign("≈"), number(near[key]), kind="aside") if "sqrt" in shown[key] else ""
            return row(name(key), *definition, sign("=" if is_exact else "≈"), number(shown[key]), beside)

        def term(key: str) -> Markup:
            return tag("msup", row(sign("|"), name(key), sign("|")) if is_complex else name(key), tag("mn", "2"))

        def over_r(key: str) -> Markup:
            return tag("mfrac", tag("msup", name(key), sign("∗")) if is_complex else name(key), name("r"))

        root = tag("msqrt", term("f"), sign("+"), term("g"))
        is_plain = not turn.r.imag
        formulas = [
            formula("f"),
            formula("g"),
            formula("r", *([sign("="), row(sign("-") if turn.r.real < 0 else "", root)] if is_plain else [])),
            formula("c", *([sign("="), over_r("f")] if is_plain else [])),
            formula("s", *([sign("="), over_r("g")] if is_plain else [])),
        ]
        if step.angle is not None:
            formulas.append(
                row(name("φ"), sign("≈"), number(digits.decimal(math.degrees(step.angle), 4)), tag("mtext", "°"))
            )
        u = np.array(np.eye(len(after), dtype=int).astype(str), object)
        p, q = turn.p, turn.q
        lower = (
            (-step.exact.s, step.exact.c)
            if step.exact and is_exact
            else digits.decimals(np.conj([-turn.s, turn.c]), DIGITS)
        )
        u[p, p], u[p, q], u[q, p], u[q, q] = shown["c"], shown["s"], *map(str, lower)
        return StepView(
            p + 1,
            q + 1,
            formulas,
            matrix(u, marks=lambda i, j: "changed" * ({i, j} <= {p, q})),
            matrix(after, self._n, lambda i, j: "zero" if (i, j) == (q, step.column) else "changed" * (i in (p, q))),
            circle.turn(turn.f, turn.g, turn.r, is_complex),
            is_complex,
        )

    def final(self) -> Markup:
        return matrix(self._entries(self._steps[-1])[0], self._n)

    def ending(self) -> Ending | None:
        """A matrix equation is finished as its ordinary system, whose unknowns are called y."""
        final, surds = self._start, None
        if self._steps:
            last = self._steps[-1]
            final, surds = last.matrix, last.exact_matrix if self._entries(last)[1] else None
        elif self._wants_fractions and self._short is not None and not np.iscomplexobj(final):
            surds = list(map(SurdRows(self._short).row, range(len(final))))
        return substitution(final, surds, self._solution, self._names)

    @property
    def is_in_fractions(self) -> bool:
        return bool(self._solution.exact and not self._solution.fit)

    @cached_property
    def elimination(self) -> EliminationView | None:
        if not self.is_in_fractions or self._exact is None:
            return None
        operations = elimination(self._a, self._b, self._limits)
        return None if operations is None else if_readable(self._exact, operations, self._names)
