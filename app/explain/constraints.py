"""Constraints as they were read, and what they do to an answer."""

from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpq

from app.errors import counted
from app.explain import digits
from app.explain.display import MOST_SHOWN
from app.explain.document import Block, Formulas, Paragraph, Section, Strong
from app.explain.formulas import combination, number, relation
from app.numbers.rational import as_written, bits, to_float
from app.problem.constraints import Constraints
from app.problem.expression import Aside, Expression, Name, Row, Words
from app.solver import Solution
from app.solver.arrays import Array

MOST_TERMS = 60
"""Of an equation that is shown."""


def verdict(solution: Solution) -> str:
    if solution.kind == "inconsistent":
        return "Best fit within the constraints"
    is_alone = solution.kind == "unique" and all(notice.code != "not_unique" for notice in solution.warnings)
    return f"{'One' if is_alone else 'A'} solution within the constraints"


def lead(solution: Solution) -> list[Block]:
    if solution.kind != "inconsistent":
        return []
    start = "Nothing meets both the equations and the constraints. Of all that meets the constraints, this is the "
    return [Paragraph([start, Strong("best fit"), ", by least squares:"])]


def bounds_met(constraints: Constraints, solution: Solution) -> dict[int, str]:
    """Return "lower" or "upper" for each unknown that lies on a bound."""

    def side(j: int) -> str:
        low = constraints.lows.get(j)
        is_low = low and (j not in constraints.highs or to_float(low.value) == solution.x[j])
        return "lower" if is_low else "upper"

    return {j: side(j) for j in solution.active or ()}


def pinned(constraints: Constraints) -> set[int]:
    """Return the unknowns to which a single constraint gives a value."""
    used = (np.flatnonzero(each.row[:-1]) for each in constraints.equations)
    lows, highs = constraints.lows, constraints.highs
    alone = {int(each[0]) for each in used if len(each) == 1}
    return alone | {j for j in lows.keys() & highs.keys() if lows[j].value == highs[j].value}


def section(constraints: Constraints, solution: Solution) -> list[Block]:
    if not constraints:
        return []
    names, met = solution.unknowns, bounds_met(constraints, solution)
    bounded = sorted(constraints.lows.keys() | constraints.highs.keys())
    lines = [_equation(each.row, names) for each in constraints.equations[:MOST_SHOWN]]
    lines += [_bound(constraints, j, names[j], met.get(j)) for j in bounded[:MOST_SHOWN]]
    blocks: list[Block] = [Formulas(lines, "The constraints as they were read", "inline")]
    if more := len(constraints.equations) + len(bounded) - len(lines):
        blocks.append(Paragraph(f"The list leaves out {counted(more, 'more constraint')}.", is_quiet=True))
    if bounded:
        count = f"{counted(len(met), 'unknown lies', 'unknowns lie')} on a bound."
        blocks.append(Paragraph(count if met else "No unknown lies on a bound.", is_quiet=True))
    return [Section("Constraints", blocks, "constraints-read")]


def entries(constraints: Constraints, names: Sequence[str], is_nonnegative: bool) -> Iterator[str]:
    """Yield texts that read back to the constraints, less the bounds that the option `nonnegative` gives."""
    for row, _ in constraints.equations:
        terms = (f"({_entry(row[j], constraints)})*{names[j]}" for j in np.flatnonzero(row[:-1]).tolist())
        yield f"{' + '.join(terms) or f'0*{names[0]}'} = {_entry(row[-1], constraints)}".replace("(1)*", "")
    for sign, bounds in ((">=", constraints.lows), ("<=", constraints.highs)):
        for j, (value, _) in bounds.items():
            if not (is_nonnegative and sign == ">=" and not value):
                yield f"{names[j]} {sign} {_entry(value, constraints)}"


def _entry(value: fmpq, constraints: Constraints) -> str:
    is_decimal = value.q != 1 and as_written(to_float(value)) == value
    return repr(to_float(value)) if is_decimal or (constraints.is_rounded and bits(value) > 200) else str(value)


def _shown(value: fmpq) -> str:
    """A short fraction that no decimal equals stays a fraction."""
    is_fraction = bits(value) <= digits.LONGEST_FRACTION and as_written(to_float(value)) != value
    return str(value) if is_fraction else digits.decimal(to_float(value), digits.MOST_DIGITS)


def _equation(row: Array, names: Sequence[str]) -> Expression:
    used = [j for j, value in enumerate(row[:-1]) if value]
    terms: list[tuple[object, Expression]] = [(_shown(row[j]), Name(names[j])) for j in used[:MOST_TERMS]]
    terms += [(1, Words("…"))] * (len(used) > MOST_TERMS)
    return relation(combination(terms), "=", _shown(row[-1]))


def _bound(constraints: Constraints, j: int, name: str, side: str | None) -> Expression:
    low, high = (number(_shown(each[j].value)) if j in each else None for each in (constraints.lows, constraints.highs))
    if low and high:
        line, note = relation(low, "≤", Name(name), "≤", high), f"({side} bound active)"
    else:
        line, note = relation(Name(name), "≥" if low else "≤", low or high), "(active)"
    return Row((line, Aside(Words(note)))) if side else line
