"""From forms that are equal to zero, to A and b."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.numbers.rational import ZERO
from app.problem.entries import sparse_entries
from app.problem.system import System
from app.reading.source import Source
from app.reading.text.evaluate.affine import CONSTANT, Form, entries_of
from app.reading.text.tree import Node, joined


def differences(equation: Node) -> list[Node]:
    """Return each side less the next, so that a chain of three gives two. With no equals sign the other side is 0."""
    if equation.kind != "relation":
        return [equation]
    return [joined("sum", "+-", sides) for sides in pairwise(equation.parts)]


def system_of(rows: Sequence[tuple[Node, Form]], unknowns: list[str], source: Source) -> System:
    """Each row has the equation that it comes from."""
    shape, column = (len(rows), len(unknowns)), {name: j for j, name in enumerate(unknowns)}
    places = [node for node, _ in rows]
    b = entries_of([-form.get(CONSTANT, ZERO) for _, form in rows], shape[:1], places)
    counts = [len(form) - (CONSTANT in form) for _, form in rows]
    source.limits.require_sparse(*shape, sum(counts))
    values = [value for _, form in rows for name, value in form.items() if name]
    columns = np.array([column[name] for _, form in rows for name in form if name], np.intp)
    sources = [node for node, count in zip(places, counts, strict=True) for _ in range(count)]
    entries, row_indices = entries_of(values, (len(values),), sources), np.repeat(np.arange(len(rows)), counts)
    return System(sparse_entries(entries, row_indices, columns, shape).dense_if_small(), b, unknowns)
