"""How a matrix equation comes to an ordinary system."""

from app.explain import formulas
from app.explain.document import Block, Formulas, Paragraph, Section
from app.explain.evidence import OneSide
from app.problem import Problem
from app.problem.expression import Expression, Name
from app.problem.matrix_equation import MatrixEquation
from app.problem.plain import plain
from app.problem.system import System
from app.solver import Solution

BY_INVERSES = (
    "Each matrix beside the unknown is undone by an ordinary solve. "
    "The plus marks a pseudo-inverse, which is the inverse if there is one."
)


def reduction(equation: MatrixEquation, solution: Solution) -> Section:
    blocks: list[Block] = []
    moved = formulas.rearranged(equation)
    if _letters(plain(moved)) != _letters(plain(formulas.typed(equation))):
        blocks += [Paragraph("With the unknown on the left:"), Formulas([moved], "Rearranged")]
    reordering = " and P reorders for a transpose" * any(term.transposed for term in equation.terms)
    by_entries = f"This is one ordinary system in the entries of the unknown, which vec lists row by row{reordering}."
    blocks.append(Paragraph(BY_INVERSES if len(equation.terms) == 1 else by_entries))
    blocks.append(Formulas([formulas.reduced(equation)], "What is solved"))
    if not equation.is_one_sided and (solution.inverse is not None or solution.determinant is not None):
        blocks.append(Paragraph("M is the matrix of that ordinary system.", is_quiet=True))
    return Section("How it was solved", blocks)


def _letters(text: str) -> str:
    return "".join(text.replace("·", "").split())


def ordinary_matrix(problem: System | MatrixEquation) -> Expression:
    """Name the matrix of the ordinary system, whose inverse and determinant `include` gives."""
    if isinstance(problem, System) or not problem.is_one_sided:
        return Name("A" if isinstance(problem, System) else "M")
    left, right = problem.terms[0].sides()
    return formulas.known(left if right.op == "identity" else right.turned())


def one_side(problem: Problem) -> OneSide | None:
    """Describe the A of A X = B or X A = B, unless X is a single column or row for it."""
    if not (isinstance(problem, MatrixEquation) and problem.is_one_sided):
        return None
    (term,) = problem.terms
    left, right = term.sides()
    is_left = right.op == "identity"
    count = problem.constant.shape[is_left]
    part = "column" if is_left != term.transposed else "row"
    name = plain(formulas.known(left if is_left else right))
    return OneSide(name, count, part, problem.unknown) if count > 1 else None
