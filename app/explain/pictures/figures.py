"""Which pictures an answer gets, and the words that go with them."""

import re

import numpy as np

from app.explain.digits import decimal
from app.explain.formulas import combination
from app.explain.pictures import lines, planes, sizes
from app.explain.pictures.plot import Plot
from app.explain.pictures.window import window
from app.explain.spelling import entry_strings
from app.problem.entries import Entries
from app.problem.expression import Name
from app.problem.plain import plain, shortened
from app.problem.system import System
from app.solver import Solution

Figure = Plot | planes.Scene
MOST_EQUATIONS = {2: 10, 3: 6}
"""That still read as lines or planes, by the number of unknowns."""
LEAST_SHADED = 5
LONGEST_NAME = 14
FLATS = ("point", "line", "plane")


def figures(solution: Solution, system: System | None, is_whole: bool) -> list[Figure]:
    """`is_whole` tells whether the page lists every unknown."""
    found = [_geometry(solution, system)] if system and not system.constraints else []
    if solution.kind == "inconsistent":
        found.append(sizes.bars("What each equation misses by.", "equation", "residual", solution.residuals))
    if not is_whole:
        found.append(sizes.bars("The unknowns, in order.", "unknown", "value", solution.x))
    if system and min(solution.shape) >= LEAST_SHADED:
        found.append(sizes.shades(system.a))
    return list(filter(None, found))


def _geometry(solution: Solution, system: System) -> Figure | None:
    (m, n), x = solution.shape, solution.x
    if m > MOST_EQUATIONS.get(n, 0) or x.ndim > 1 or np.iscomplexobj(x):
        return None
    names = [shortened(each, LONGEST_NAME) for each in solution.unknowns]
    shape, ticks = (lines.SHAPE, 8) if n == 2 else (np.ones(3), 5)
    if not (seen := window(system.a.dense, system.b.dense, x, names, shape, ticks)):
        return None
    lefts = (plain(combination(zip(row, map(Name, names), strict=True))) for row in _numbers(system.a))
    sides = enumerate(zip(lefts, _numbers(system.b), strict=True), 1)
    equations = [f"({i}) {left} = {right}".replace(" -", " −") for i, (left, (right,)) in sides]
    noun, has_dot = FLATS[n - 1], solution.kind != "infinite"
    description = f"Each equation is a {noun}. {_meeting(solution)} {seen.remarks(noun)}".strip()
    if n == 2:
        return lines.lines(description, seen, equations, has_dot)
    return planes.planes(description, seen, equations, 3 if has_dot else solution.rank, has_dot)


def _meeting(solution: Solution) -> str:
    if solution.kind == "infinite":
        flat = FLATS[min(2, solution.shape[1] - solution.rank)]
        return f"Every point of the {'marked ' * (solution.shape[1] == 3)}{flat} is a solution."
    x = np.where(abs(solution.x) > 1e-15 * abs(solution.x).max(), solution.x, 0)
    texts = list(map(_coordinate, x))
    is_cut = any(float(text) != float(decimal(each, 12)) for text, each in zip(texts, x, strict=True))
    point = "about " * is_cut + "(" + ",\u00a0".join(texts).replace("-", "−") + ")"
    if solution.kind == "unique":
        return f"They meet at the dot, {point}."
    return f"No point satisfies them all. The dot, {point}, is a best fit."


def _coordinate(value: float) -> str:
    """Return a short number in full. A longer one has four digits, or its whole part and one more."""
    if float(short := decimal(value, 9)) == float(decimal(value, 12)):
        return short
    return decimal(value, min(12, max(4, len(f"{abs(value):.0f}") + 1)))


def _numbers(entries: Entries) -> list[list[str]]:
    """Return the rows as written where that is a short number, and else to four digits."""
    texts, doubles = (each.reshape(len(each), -1) for each in (entry_strings(entries), entries.dense))
    return [
        [text if re.fullmatch(r"-?[\d./]{1,8}", text) else decimal(value, 4) for text, value in zip(*row, strict=True)]
        for row in zip(texts, doubles, strict=True)
    ]
