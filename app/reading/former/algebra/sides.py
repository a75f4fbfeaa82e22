"""Work an equation out to rows of coefficients."""

import re
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from app.numbers.rational import from_decimal
from app.reading.former.runs import Run
from app.reading.former.tokens import COEFFICIENT, NAME, Spelling, parted
from app.reading.source import Mark, Misread, Source
from app.reading.values.grammar import Node, parse
from app.reading.values.linear import Evaluator, Form, add_to
from app.reading.values.marks import with_points
from app.reading.values.scalars import Scalar

Row = dict[str, Scalar | str]
"""A form in which a coefficient may still be the decimal or fraction that was typed."""

TERM = re.compile(rf"\s*([-+]) ?(?:({COEFFICIENT}) ?\*? ?)?({NAME})|([\s\S]+)")
INDEX_FORMS = ("{}", "_{}", "_{{{}}}", "({})", "[{}]")
SHORTEST_FAST = 100


def exact(value: Scalar | str) -> Scalar:
    if not isinstance(value, str):
        return value
    top, _, bottom = value.partition("/")
    return from_decimal(top) / from_decimal(bottom) if bottom else from_decimal(top)


def nearest(typed: str) -> float:
    if "/" not in typed:
        return float(typed)
    top, bottom = typed.split("/")
    return int(top) / int(bottom)


@dataclass
class Side:
    spelling: Spelling
    mark: Mark | None
    source: Source

    @cached_property
    def text(self) -> str:
        return with_points(self.spelling.text, self.mark)

    @cached_property
    def tree(self) -> Node:
        self.source.limits.expect_work(15 + 3 * len(self.text))
        return parse(self.text, self.source.limits)

    def form(self, evaluator: Evaluator) -> Form:
        with self.spelling.placing():
            return evaluator.form(self.tree)

    def plain_terms(self, unknowns: dict[str, str]) -> Row | None:
        """Return a long sum of distinct unknowns with plain coefficients, which needs no tree; else nothing."""
        text = self.spelling.text.strip()
        if len(text) < SHORTEST_FAST or (self.mark == "," and "." in text):
            return None
        terms = TERM.findall(text if text[0] in "+-" else "+" + text)
        try:
            row: Row = {
                unknowns[name]: (size or "1") if sign == "+" else size[1:] if size[:1] == "-" else "-" + (size or "1")
                for sign, size, name, _ in terms
            }
        except KeyError:
            return None
        return row if len(row) == len(terms) else None


def sides_of(run: Run, mark: Mark | None, source: Source) -> list[Side]:
    sides = [Side(Spelling(tokens), mark, source) for tokens in parted(run.tokens, "=")]
    if len(sides) == 1:
        raise Misread(*run.span(), "has no equals sign. Write it as in 2x + y = 3.")
    if not all(side.spelling.text.strip() for side in sides):
        raise Misread(*run.span(), "has an empty side. Write 0 if it is zero.")
    return sides


def spellings_of(unknowns: Set[str]) -> dict[str, str]:
    """Return the unknown for each way in which a plain term may spell it."""
    indexed = filter(None, (re.fullmatch(r"([a-zA-Z]+)(\d+)", name) for name in unknowns))
    spellings = {found[1] + form.format(found[2]): found[0] for found in indexed for form in INDEX_FORMS}
    return spellings | {name: name for name in unknowns}


def rows_of(sides: list[Side], evaluator: Evaluator, spellings: dict[str, str]) -> list[Row]:
    """Return each side less the next, so that a chain of three gives two rows."""
    if len(sides) == 2 and (row := sides[0].plain_terms(spellings)):
        right = sides[1].form(evaluator)
        if row.keys().isdisjoint(right):
            return [row | {name: -value for name, value in right.items()}]
    rows: list[Row] = []
    for left, right in pairwise([side.form(evaluator) for side in sides]):
        total = dict(left)
        add_to(total, right, negated=True)
        rows.append({**total})
    return rows
