"""Make A x = b of equations, with one row for each of their entries."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.errors import BadInput
from app.numbers.rational import ZERO
from app.problem.entries import Entries
from app.problem.system import System
from app.reading.source import Source
from app.reading.text.evaluate.affine import CONSTANT, Affine
from app.reading.text.evaluate.builders import scattered
from app.reading.text.evaluate.cells import entries_of, form_of
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.evaluate.notation import Notation
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.bulk import exact, nearest, terms_of
from app.reading.values.scalars import Scalar

Row: TypeAlias = dict[str, Scalar | str]
"""A form that equals 0, in which a coefficient may still be the decimal or the fraction that was typed."""


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    pieces = re.split(r"(\d+)", name.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if k % 2 else (0, p) for k, p in enumerate(pieces)], name


def differences(relations: Iterable[Node], source: Source) -> list[Node]:
    """Return each side less the next, so that a chain of three gives two. What is no relation equals 0."""
    found = []
    for relation in relations:
        if relation.kind != "relation":
            found.append(relation)
            continue
        if set(relation.text) - set("=≔⩵"):
            raise relation.fault("is not an equation. Only equations can be solved, so write it with =.")
        if any(side.kind == "empty" for side in relation.parts):
            raise relation.fault("has an empty side. Write 0 if it is zero.")
        for left, right in pairwise(relation.parts):
            source.ledger.count(left.end, right.start)
            found.append(Node("sum", "+-", (left, right), left.start, right.end))
    return found


@scalars.precisely()
def written_system(evaluator: Evaluator, relations: Sequence[Node], unknowns: Collection[str]) -> System:
    """Read equations in numbers, whose names are settled. The columns are in the order of `unknowns`."""
    evaluator.unknowns = {name: Affine.unknown(name) for name in unknowns}
    notation, rows = Notation(evaluator), []
    for node in differences(relations, evaluator.source):
        evaluator.limits.expect_work(30 * len(rows) + 4 * (node.end - node.start))
        typed, rest = _in_bulk(evaluator, node)
        value = evaluator.work(notation.plain(rest))
        if value.shape or value.is_identity:
            raise node.fault("belongs to a matrix equation. Define its matrices first, as in A = [1 2; 3 4].")
        form = form_of(value.cells)
        sums = {name: scalars.add(exact(str(typed[name])), form[name]) for name in form if name in typed}
        rows.append((node, typed | form | sums))
    used = set().union(*(row for _, row in rows))
    return system_of(rows, [name for name in unknowns if name in used], evaluator.source)


def _in_bulk(evaluator: Evaluator, difference: Node) -> tuple[Row, Node]:
    """Take the long runs of distinct unknowns with plain coefficients out of a left side, and return what is left."""
    typed: Row = {}
    if difference.kind != "sum" or difference.text[0] != "+" or (left := difference.parts[0]).kind != "sum":
        return typed, difference
    kept = []
    for sign, part in zip(left.text, left.parts, strict=True):
        terms = terms_of(part.text) if (sign, part.kind) == ("+", "terms") else []
        run = {name: size for size, name in terms}
        if terms and len(run) == len(terms) and run.keys() <= evaluator.unknowns.keys() and typed.keys().isdisjoint(run):
            evaluator.source.ledger.count(part.start, part.end)
            typed |= run
        else:
            kept.append((sign, part))
    left = left._replace(text="".join(sign for sign, _ in kept), parts=tuple(part for _, part in kept))
    return typed, difference._replace(parts=(left, *difference.parts[1:]))


def system_of(rows: list[tuple[Node, Row]], unknowns: list[str], source: Source) -> System:
    if not unknowns:
        raise BadInput("The equations have no unknown. Name the unknowns with letters, as in 2x + y = 3.", source.loc)
    shape, column = (len(rows), len(unknowns)), {name: j for j, name in enumerate(unknowns)}
    sides: list[Any] = [row.pop(CONSTANT, ZERO) for _, row in rows]
    counts = [len(row) for _, row in rows]
    source.limits.require_sparse(*shape, sum(counts))
    doubles = [
        nearest(value) if isinstance(value, str) else scalars.nearest_double(value, node.start, node.end)
        for node, row in rows
        for value in row.values()
    ]

    def written() -> NDArray[Any] | None:
        values = [exact(each) if isinstance(each, str) else each for _, row in rows for each in row.values()]
        return scalars.exact_array(values, (len(values),))

    places = np.repeat(np.arange(len(rows)), counts), np.array([column[name] for _, row in rows for name in row], int)
    a = scattered(Entries(np.array(doubles), written), *places, shape)
    return System(a, entries_of([-side for side in sides], shape[:1], (node for node, _ in rows)), unknowns)
