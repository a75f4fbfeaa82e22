"""The ways to the answer of a system. A matrix equation is worked as the ordinary system that it comes to."""

from dataclasses import dataclass

import numpy as np

from app.errors import OutOfRange
from app.explain import digits
from app.explain.display import Display
from app.explain.document import Block, Formulas, Link, Method, Paragraph, Section, Stages
from app.explain.formulas import matrix
from app.explain.working import elimination as by_hand
from app.explain.working.ending import read_off, substitution
from app.explain.working.rotations import DIGITS, entries_after, exact_after, order_in_use, rotation_stage
from app.limits import Limits
from app.options import Options
from app.problem.entries import Entries
from app.problem.expression import Name
from app.problem.matrix_equation import MatrixEquation
from app.problem.plain import shortened
from app.problem.system import System
from app.solver import Solution
from app.solver.arrays import Array
from app.solver.by_hand.elimination import elimination
from app.solver.by_hand.records import Step
from app.solver.by_hand.rotations import MOST_STEPS, rotation_steps, side_by_side
from app.solver.matrix_equations.solve import ordinary_form, ordinary_solution

INTRODUCTION = Paragraph(
    [
        "Each rotation turns two rows of [A | b] so that one entry below the diagonal becomes zero: the pivot ",
        *(Name("f"), " and the entry ", Name("g"), " become ", Name("r"), " and 0. "),
        Link("See what a rotation is.", "rotations"),
    ]
)


@dataclass(frozen=True)
class _Ordinary:
    """A x = b with its solution, and the words on where it came from."""

    a: Entries
    b: Entries
    solution: Solution
    names: list[str]
    origin: list[Block]

    @property
    def exact(self) -> Array | None:
        return side_by_side([self.a.exact, self.b.exact])


def methods(
    problem: System | MatrixEquation, solution: Solution, options: Options, display: Display, limits: Limits
) -> list[Method]:
    """Return the rotations, and the elimination too if it can be read. A large problem has neither."""
    if solution.steps is None and not _is_small(problem):
        return []
    try:
        system = _ordinary(problem, solution, limits)
        steps = _staircase(system, options)
    except OutOfRange:
        return []
    blocks = _by_rotations(system, steps, options, display)
    is_exact = bool((system.solution.exact or system.solution.symbolic) and not system.solution.fit)
    second = _by_elimination(system, bool(solution.comparison)) if is_exact else None
    if is_exact and not second:
        blocks.append(by_hand.TOO_LONG)
    first = Method("By rotations", Section("Every rotation", blocks, "by-rotations"))
    return [first, second] if second else [first]


def _is_small(problem: System | MatrixEquation) -> bool:
    if isinstance(problem, System):
        return max(*problem.a.shape, *problem.b.shape) <= MOST_STEPS
    shapes = (problem.shape, problem.constant.shape)
    return all((max(shape) if problem.is_one_sided else shape[0] * shape[1]) <= MOST_STEPS for shape in shapes)


def _ordinary(problem: System | MatrixEquation, solution: Solution, limits: Limits) -> _Ordinary:
    if isinstance(problem, System):
        return _Ordinary(problem.a, problem.b, solution, solution.unknowns, [])
    a, b = ordinary_form(problem, limits)
    plain = ordinary_solution(problem, solution)
    return _Ordinary(a, b, plain, [f"y{j}" for j in range(1, a.shape[1] + 1)], [Paragraph(_origin(problem))])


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


def _staircase(system: _Ordinary, options: Options) -> list[Step]:
    """With free unknowns a triangle is not enough: no two rows may start in one column."""
    has_free = system.solution.rank < len(system.names)
    return rotation_steps(system.a, system.b, options.convention, has_free, options.order)


def _by_rotations(system: _Ordinary, steps: list[Step], options: Options, display: Display) -> list[Block]:
    n, start = len(system.names), np.column_stack([system.a.dense, system.b.dense])
    fractions = system.exact if display.fractions and digits.are_wieldy(system.exact) else None
    as_typed = fractions if display.spelling.has_fractions else None
    shown = matrix(digits.decimals(start, DIGITS) if as_typed is None else as_typed, n)
    blocks: list[Block] = [INTRODUCTION, *system.origin, Formulas([shown], "The matrix at the start")]
    if not steps:
        ending = substitution(start, None if np.iscomplexobj(start) else fractions, system.solution, system.names)
        triangle = Paragraph("This matrix is a triangle already, so it needs no rotation.")
        return [*blocks, triangle, Section("Back substitution", ending)]
    exact = [exact_after(step) if display.fractions else None for step in steps]
    stages = [
        rotation_stage(step, f"{k + 1} of {len(steps)}", exact[k] is not None, ["U", "[A | b] afterwards"], n)
        for k, step in enumerate(steps)
    ]
    ending = substitution(steps[-1].matrix, exact[-1], system.solution, system.names)
    if len(steps) > 1:
        final = matrix(entries_after(steps[-1], exact[-1] is not None), n)
        ending = [Paragraph("The last rotation leaves:"), Formulas([final], "The matrix at the end"), *ending]
    return [*blocks, *order_in_use(options, len(start)), Stages(stages), Section("Back substitution", ending)]


def _by_elimination(system: _Ordinary, has_comparison: bool) -> Method | None:
    start, n = side_by_side([system.a.formulas, system.b.formulas]), len(system.names)
    if start is None or (operations := by_hand.if_readable(start, elimination(system.a, system.b))) is None:
        return None
    onward: list[str | Link] = (
        [" ", Link("See how it fares against Givens in doubles.", "#comparison")] if has_comparison else []
    )
    answer = read_off(operations[-1].matrix if operations else start, system.names)
    blocks = [
        Paragraph([by_hand.GAUSS_JORDAN, *onward]),
        *system.origin,
        *by_hand.reduction(start, operations, n),
        Section("Reading off the answer", [*by_hand.last_matrix(operations, n), *answer]),
    ]
    return Method("By elimination", Section(by_hand.TITLE, blocks, "by-elimination"))
