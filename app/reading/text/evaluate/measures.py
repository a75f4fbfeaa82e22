"""The calls that give one number for a matrix."""

import math
from collections.abc import Callable
from typing import Any

from flint import acb, fmpq
from numpy.typing import NDArray

from app.numbers.echelon import determinant
from app.numbers.formula import as_ball
from app.numbers.matrices import objects
from app.problem.inverse import require_eliminable
from app.reading.text.evaluate.affine import Affine, Cell, added, constant, disagreement
from app.reading.text.evaluate.context import Context
from app.reading.text.tree import Node
from app.reading.values import scalars


def _sum(context: Context, value: Affine, node: Node) -> Cell:
    if min(value.sizes) > 1:
        raise node.fault("adds up a matrix, which languages do in different ways. Multiply by ones instead.")
    return added(context.cells(value, node).flat)


def _square(context: Context, value: Affine, node: Node) -> NDArray[Any]:
    if len(set(value.shape)) > 1:
        raise disagreement(node, f"the matrix is {value.size}, but this needs a square")
    return context.cells(value, node)


def _determinant(context: Context, value: Affine, node: Node) -> Cell:
    cells = [constant(cell, node, "an unknown is inside a determinant") for cell in _square(context, value, node).flat]
    near = objects((scalars.middle(each) if isinstance(each, acb) else each for each in cells), value.sizes)
    require_eliminable(near, context.source.limits, "A determinant inside a formula", "Ask for it by itself")
    found = determinant(near, context.source.limits)
    return as_ball(found) if any(isinstance(each, acb) for each in cells) else found


def _length(context: Context, value: Affine, node: Node) -> Cell:
    counts_all = context.dialect.has_vectors or node.parts[0].text == "numel"
    return fmpq(math.prod(value.sizes) if counts_all else max(value.sizes))


MEASURES: dict[str, Callable[[Context, Affine, Node], Cell]] = {
    "sum": _sum,
    "trace": lambda context, value, node: added(_square(context, value, node).diagonal()),
    "determinant": _determinant,
    "height": lambda context, value, node: fmpq(value.sizes[0]),
    "width": lambda context, value, node: fmpq(value.sizes[1]),
    "length": _length,
}
