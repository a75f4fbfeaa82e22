"""What the page shows of Gauss-Jordan elimination."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from markupsafe import Markup

from app.explain import digits
from app.numbers.rational import bits
from app.render.typesetting.mathml import combination, matrix, name, row, sign
from app.solver.arrays import Array
from app.solver.by_hand.elimination import RowOperation
from app.web.pages.working.ending import Ending, general_line, reads

TITLES = {
    "swap": "bring a pivot up in column {}",
    "scale": "scale the pivot of column {} to 1",
    "add": "clear column {}",
    "shrink": "get a 1 in column {} without fractions",
}


@dataclass(frozen=True)
class Stage:
    """Operations that a person writes beside one matrix."""

    title: str
    operations: list[Markup]
    after: Markup


class EliminationView:
    def __init__(self, start: Array, operations: list[RowOperation], names: list[str]) -> None:
        self._n, self._names = len(names), list(map(name, names))
        self._final = operations[-1].matrix if operations else start
        self.start, self.final = matrix(start, self._n), matrix(self._final, self._n)
        self.stages = [self._stage(title, list(group)) for (title, _), group in groupby(operations, _purpose)]

    def _stage(self, title: str, operations: list[RowOperation]) -> Stage:
        last = operations[-1]
        changed = {each.row for each in operations} | ({last.other} if last.operation == "swap" else set())

        def mark(i: int, j: int) -> str:
            return "" if i not in changed else "zero" if j == last.column and not last.matrix[i, j] else "changed"

        after = matrix(
            last.matrix, self._n, mark if last.operation == "add" else lambda i, j: "changed" * (i in changed)
        )
        return Stage(TITLES[title].format(last.column + 1), list(map(_notation, operations)), after)

    def ending(self) -> Ending:
        """Read the answer off the reduced form, for the first right-hand side that has no solution, else the first."""
        final, n = self._final, self._n
        pivots = [int(np.flatnonzero(line)[0]) for line in final[:, :n] if any(line)]
        free, rank = [j for j in range(n) if j not in pivots], len(pivots)
        side = next((k for k in range(n, final.shape[1]) if any(final[rank:, k])), n)
        is_inconsistent, free_names = any(final[rank:, side]), [self._names[j] for j in free]
        lines = [
            row(self._names[j], sign("="), general_line([line[side], *-line[free]], free_names))
            for j, line in zip(pivots, final, strict=False)
        ]
        return Ending(
            side=side - n + 1 if final.shape[1] > n + 1 else None,
            empty_rows=[reads(i, final[i, side], True) for i in range(rank, len(final))],
            is_inconsistent=is_inconsistent,
            free=[] if is_inconsistent else free_names,
            lines=[] if is_inconsistent else lines,
        )


def if_readable(start: Array, operations: Iterator[RowOperation], names: list[str]) -> EliminationView | None:
    """Return the view, or None as soon as the fractions are too long to read."""
    if not all(map(_is_readable, start)):
        return None
    kept = []
    for each in operations:
        if not _is_readable(each.matrix[each.row]):
            return None
        kept.append(each)
    return EliminationView(start, kept, names)


def _is_readable(line: Array) -> bool:
    """A row of few entries has room for longer ones."""
    return digits.are_wieldy(line) or sum(map(bits, line)) <= 5 * digits.LONGEST_FRACTION


def _purpose(step: RowOperation) -> tuple[str, int]:
    is_shrinking = step.operation == "add" and step.matrix[step.row, step.column]
    return "shrink" if is_shrinking else step.operation, step.column


def _notation(step: RowOperation) -> Markup:
    own, arrow, terms = step.notation()
    return row(name(own), sign(arrow), combination((weight, name(each)) for weight, each in terms))
