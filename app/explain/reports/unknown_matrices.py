"""Several unknown matrices, each written whole: X = [...] and Y = [...]."""

from collections.abc import Sequence

from app.explain.display import can_show
from app.explain.formulas import matrix, relation
from app.numbers.matrices import objects
from app.problem import Problem
from app.problem.expression import Expression, Name, Relation
from app.problem.system import System

MOST_ENTRIES = 400


def are_shown(problem: Problem) -> bool:
    """Tell whether there are any, and all are small enough to read."""
    if not (isinstance(problem, System) and problem.matrices and problem.a.shape[1] <= MOST_ENTRIES):
        return False
    return all(can_show(shape) for _, shape in problem.matrices.values())


def gathered(problem: Problem, lines: Sequence[Expression], names: Sequence[str]) -> list[Expression]:
    """Gather lines such as X₁₂ = 3 into their matrices. A free entry stands for itself, and other lines stay."""
    if not (isinstance(problem, System) and are_shown(problem)):
        return list(lines)
    stated = {line.first: line for line in lines if isinstance(line, Relation)}
    found: list[Expression] = []
    entries = problem.parted(objects(map(Name, names), (len(names),)))
    for name, unknowns in entries.items():
        sides = [stated[each].rest[0] if each in stated else ("=", each) for each in unknowns.flat]
        sign = "=" if all(sign == "=" for sign, _ in sides) else "≈"
        found.append(relation(Name(name), sign, matrix(objects((side for _, side in sides), unknowns.shape))))
    inside = {each for unknowns in entries.values() for each in unknowns.flat}
    return found + [line for line in lines if not (isinstance(line, Relation) and line.first in inside)]
