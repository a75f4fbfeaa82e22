"""The calls that build or rearrange a matrix. The lexicon and the dialect say which name does which."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from app.numbers.matrices import objects
from app.numbers.rational import ONE, ZERO, to_float
from app.problem.entries import Entries, sparse_entries
from app.reading.text.evaluate.affine import Affine, times
from app.reading.text.evaluate.brackets import is_literal, literal
from app.reading.text.evaluate.context import Call, Context
from app.reading.text.evaluate.indexing import has_fractions, whole_numbers
from app.reading.text.evaluate.measures import MEASURES
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

Order = Literal["C", "F"]
WHOLE_TYPE = re.compile(r"u?(?:int|long|bool)\w*")
TRUTHS = {"TRUE": True, "T": True, "FALSE": False, "F": False}
NUMBERS = tuple(MEASURES)
"""The builders that give no matrix."""


def built(context: Context, operation: str, node: Node) -> Affine:
    if operation not in BUILDERS:
        raise node.fault("is not a function that is known here. Write out its result.")
    call = Call.of(node, context.dialect, context.is_defined)
    value = BUILDERS[operation](context, call)
    call.require_understood()
    kinds = [each.parts[1].text for name, each in call.options.items() if name == "dtype" and each.parts]
    if any(map(WHOLE_TYPE.fullmatch, kinds)) and has_fractions(context.entries(value, node)):
        raise node.fault("cuts its entries to whole numbers. Remove the dtype, or write the whole numbers.")
    return replace(value, is_list=False) if value.is_list else value


def _listed(context: Context, node: Node) -> Affine:
    """Read a literal in which the ends of lines do not end rows, or any other value."""
    return literal(context, node, context.dialect.has_vectors) if is_literal(node) else context.value(node)


def _only(context: Context, call: Call) -> Affine:
    return _listed(context, call.taking(1)[0])


def _sizes(context: Context, call: Call, arguments: list[Node]) -> list[int]:
    """Read 2, 3 or (2, 3) or size(A). MATLAB's [] is the size that is left, as -1 is."""
    found = [np.ravel(whole_numbers(context, each) if each.cells else -1) for each in arguments]
    if not 1 <= len(sizes := np.concatenate(found).tolist()) <= 2:
        raise call.node.fault("does not have one or two sizes. Give the rows and the columns.")
    return sizes  # type: ignore[no-any-return]


def _shape(context: Context, call: Call, may_be_vector: bool = False) -> tuple[int, int, bool]:
    """ones(3) is a square in MATLAB, and a vector in NumPy."""
    if min(sizes := _sizes(context, call, call.taking(1, 2, "shape"))) < 1:
        raise call.node.fault("has a size below 1. Check it.")
    is_vector = may_be_vector and len(sizes) == 1 and context.dialect.has_vectors
    context.source.limits.require_dense(sizes[0], columns := 1 if is_vector else sizes[-1])
    return sizes[0], columns, is_vector


def _filled(fill: Callable[[tuple[int, int]], NDArray[Any]], context: Context, call: Call) -> Affine:
    rows, columns, is_vector = _shape(context, call, may_be_vector=True)
    return Affine.matrix(Entries(fill((rows, columns))), is_flat=is_vector)


def _identity(context: Context, call: Call) -> Affine:
    offset = context.integer(call.keywords.pop("k")) if "k" in call.keywords else 0
    rows, columns, _ = _shape(context, call)
    is_plain = rows == columns and not offset
    return context.identity(rows) if is_plain else Affine.matrix(Entries(np.eye(rows, columns, offset)))


def _list(context: Context, call: Call) -> Affine:
    """R's c(1, 2), which may hold other vectors, and names for its entries."""
    call.keywords.clear()
    nodes = [each.parts[-1] if each.kind == "relation" else each for each in call.node.parts[1:]] or call.taking(1)
    values = list(map(context.value, nodes))
    if not any(each.shape for each in values):
        return context.flat(context.of_cells(objects((each.cells for each in values), (1, -1)), nodes), call.node)
    rows = [context.arranged([each], lambda entries: entries.reshape(1, -1, order="F"), call.node) for each in values]
    return context.flat(context.joined(rows, 1, call.node), call.node)


def _reshaped(context: Context, call: Call, value: Affine, sizes: list[int], order: Order) -> Affine:
    count, known = math.prod(value.shape), [size for size in sizes if size != -1]
    product = math.prod(known)
    is_short = not product or count % product or (known == sizes and count != product)
    if min(sizes) < -1 or len(sizes) - len(known) > 1 or is_short:
        raise call.node.fault(f"has {count} entries, which do not fill the shape that it asks for. Check both.")
    shape = (1, count) if len(sizes) == 1 else sizes
    result = context.arranged([value], lambda values: values.reshape(shape, order=order), call.node)
    return context.flat(result, call.node) if len(sizes) == 1 else result


def _reshape(order: Order, context: Context, call: Call) -> Affine:
    matrix, *sizes = call.taking(2, 3, "dim", "shape")
    if given := call.keywords.pop("order", None):
        if given.kind != "string" or given.text not in ("C", "F"):
            raise given.fault("is not an order that is read here. Write 'C' or 'F'.")
        order = "F" if given.text == "F" else "C"
    return _reshaped(context, call, context.value(matrix), _sizes(context, call, sizes), order)


def _fill_by_rows(context: Context, call: Call) -> Affine:
    """Matrix(rows), or Matrix(2, 2, entries). One flat list is a column."""
    *sizes, data = call.taking(1, 3)
    value = _listed(context, data)
    if sizes:
        return _reshaped(context, call, value, [*_sizes(context, call, sizes), -1][:2], "C")
    return replace(value, is_flat=False)


def _fill_by_columns(context: Context, call: Call) -> Affine:
    """R's matrix(data, nrow, ncol, byrow)."""
    names = ("data", "nrow", "ncol", "byrow")
    given = {name: call.keywords.pop(name) for name in names if name in call.keywords}
    free = [name for name in names if name not in given]
    given |= dict(zip(free, call.taking(int("data" in free), len(free)), strict=False))
    if (by_row := given.get("byrow")) and by_row.text not in TRUTHS:
        raise by_row.fault("is neither TRUE nor FALSE. Write one of them.")
    sizes = [context.integer(given[name]) if name in given else -1 for name in ("nrow", "ncol")]
    if math.prod((value := context.value(given["data"])).shape) == 1 and min(sizes) > 0:
        context.source.limits.require_dense(sizes[0], sizes[1])
        return context.arranged([value], lambda entry: np.tile(entry, sizes), call.node)
    order: Order = "C" if by_row and TRUTHS[by_row.text] else "F"
    listed = _reshaped(context, call, value, [-1], "F")
    return _reshaped(context, call, listed, [-1, 1] if max(sizes) < 0 else sizes, order)


def _join(axis: int, vectors_across: bool, context: Context, call: Call) -> Affine:
    """With `vectors_across`, a vector is a whole row of a stack, or a whole column beside others."""
    nodes = call.taking(1, 10**6)
    values = [_listed(context, each) for each in (nodes[0].cells or nodes if len(nodes) == 1 else nodes)]
    are_flat = all(each.is_flat or not each.shape for each in values)
    is_turned = not axis if vectors_across else axis and are_flat
    values = [context.across(each, call.node) if is_turned else each for each in values]
    joined = context.joined(values, axis, call.node)
    return context.flat(joined, call.node) if is_turned and axis else joined


def _offset(context: Context, call: Call) -> int:
    return context.integer(call.arguments[1]) if len(call.taking(1, 2, "k")) == 2 else 0


def _diagonal(context: Context, call: Call) -> Affine:
    """diag(v) and diag(v, 1). R's diag(3) is the identity, and the diagonal of a matrix is a vector."""
    offset, value = _offset(context, call), _listed(context, call.arguments[0])
    if not value.shape:
        call.taking(1)
        return _identity(context, call)
    if 1 in value.shape:
        context.source.limits.require_dense(size := max(value.shape) + abs(offset), size)
        return context.arranged([value], lambda values: np.diag(values.ravel(), offset), call.node)
    if not -value.shape[0] < offset < value.shape[1]:
        raise call.node.fault(f"asks for a diagonal outside a matrix of {value.size}. Check it.")
    column = context.arranged([value], lambda values: values.diagonal(offset)[:, None], call.node)
    return replace(column, is_flat=context.dialect.has_vectors)


def _triangle(cut: Callable[..., NDArray[Any]], context: Context, call: Call) -> Affine:
    offset = _offset(context, call)
    return context.arranged([context.value(call.arguments[0])], lambda values: cut(values, offset), call.node)


def _hilbert(context: Context, call: Call) -> Affine:
    """The entry in row i and column j is 1/(i + j - 1)."""
    call.taking(1)
    size = _shape(context, call)[0]
    values = Entries(1 / np.arange(1.0, 2 * size), lambda: objects((ONE / k for k in range(1, 2 * size)), (-1,)))
    return Affine.matrix(values.select(lambda each: each[np.add.outer(range(size), range(size))]))


def _toeplitz(context: Context, call: Call) -> Affine:
    """From the first column and the first row. One vector is the first row in MATLAB, and the first column in SciPy."""
    column, *given = map(context.value, call.taking(1, 2))
    row = given[0] if given else context.transposed(column, call.node, "adjoint")
    context.source.limits.require_dense(m := math.prod(column.shape), n := math.prod(row.shape))
    below = np.subtract.outer(range(m), range(n))
    places = np.where(below >= 0, below, m - below)
    places = places if given or context.dialect.has_vectors else places.T
    return context.arranged([column, row], lambda *both: np.append(*both)[places], call.node)


def _kronecker(context: Context, call: Call) -> Affine:
    left, right = map(context.value, call.taking(2))
    (m, n), (p, q) = left.sizes, right.sizes
    context.source.limits.require_dense(m * p, n * q)
    spread = context.arranged([left], lambda values: values.repeat(p, 0).repeat(q, 1), call.node)
    tiled = context.arranged([right], lambda values: np.tile(values, (m, n)), call.node)
    return context.mapped(lambda x, y: times(x, y, call.node), [spread, tiled], call.node)


def _progression(context: Context, start: Scalar, step: Scalar, count: int, node: Node) -> Affine:
    if count < 1:
        raise node.fault("is a range with no entries. Check its ends, or write its entries out.")
    context.source.limits.require_dense(1, count)
    if isinstance(start, fmpq) and isinstance(step, fmpq) and all(v.q == 1 and abs(v) < 10**8 for v in (start, step)):
        return context.flat(Affine.matrix(Entries(to_float(start) + to_float(step) * np.arange(count)[None])), node)
    counts = Affine.matrix(Entries(np.arange(float(count))[None]))
    return context.flat(context.mapped(lambda k: scalars.add(start, scalars.multiply(k, step)), [counts], node), node)


def counted(context: Context, start: Scalar, step: Scalar, stop: Scalar, node: Node, has_stop: bool = True) -> Affine:
    steps = scalars.multiply(scalars.add(stop, -start), scalars.invert(step, node))
    if not isinstance(steps, fmpq):
        raise node.fault("is a range whose length is not known exactly. Write its entries out.")
    return _progression(context, start, step, int(steps.floor() + 1 if has_stop else steps.ceil()), node)


def _counting(context: Context, call: Call) -> Affine:
    bounds = list(map(context.scalar, call.taking(1, 3)))
    start, stop, step = (ZERO, bounds[0], ONE) if len(bounds) == 1 else (*bounds, ONE)[:3]
    return counted(context, start, step, stop, call.node, has_stop=False)


def _spaced(context: Context, call: Call) -> Affine:
    start, stop = map(context.scalar, call.taking(3, 3, "num")[:2])
    if (count := context.integer(call.arguments[2])) < 2:
        raise call.node.fault("has fewer than two points. Write its entries out.")
    step = scalars.multiply(scalars.add(stop, -start), ONE / (count - 1))
    return _progression(context, start, step, count, call.node)


def _triplets(context: Context, call: Call) -> Affine:
    """MATLAB's sparse(rows, columns, values, m, n), sparse(m, n) and sparse(A)."""
    if len(call.taking(1, 5)) < 3:
        return _only(context, call) if len(call.arguments) == 1 else _filled(np.zeros, context, call)
    return _scattered(context, call, call.arguments[:3], call.arguments[3:], 1)


def _compressed(context: Context, call: Call) -> Affine:
    """SciPy's csr_matrix((values, (rows, columns)), shape=(m, n)), and csr_matrix(A)."""
    first, *sizes = call.taking(1, 2, "shape")
    if first.text != "(,":
        return _only(context, call)
    if len(first.cells) != 2 or len(places := first.cells[1].cells) != 2 or first.cells[1].text != "(,":
        raise first.fault("is not (values, (rows, columns)). Write the matrix that way, or write it out.")
    return _scattered(context, call, [*places, first.cells[0]], sizes, 0)


def _scattered(context: Context, call: Call, triplets: list[Node], sizes: list[Node], first: int) -> Affine:
    rows, columns = (whole_numbers(context, each).ravel() - first for each in triplets[:2])
    values = context.entries(context.value(triplets[2]), call.node)
    if len(rows) != len(columns) or math.prod(values.shape) not in (1, len(rows)):
        raise call.node.fault("has lists of different lengths. Give a row, a column and a value for each entry.")
    m, n = (_sizes(context, call, sizes) * 2)[:2] if sizes else (int(rows.max()) + 1, int(columns.max()) + 1)
    if min(rows.min(), columns.min()) < 0 or rows.max() >= m or columns.max() >= n:
        raise call.node.fault(f"has an entry outside its shape. Check the sizes, and count from {first}.")
    context.source.limits.require_sparse(m, n, len(rows))
    values = values.select(lambda each: np.broadcast_to(each.ravel(order="F"), len(rows)))
    return Affine.matrix(sparse_entries(values, rows, columns, (m, n)).dense_if_small())


def _measured(name: str, context: Context, call: Call) -> Affine:
    return Affine((), MEASURES[name](context, _only(context, call), call.node))


def _size(context: Context, call: Call) -> Affine:
    shape, axes = context.value(call.taking(1, 2)[0]).sizes, list(map(context.integer, call.arguments[1:]))
    if context.dialect.first_index == 0 or axes not in ([], [1], [2]):
        raise call.node.fault("is not the rows or the columns of a matrix. Write the number.")
    return Affine((), fmpq(shape[axes[0] - 1])) if axes else Affine.matrix(Entries(np.array([shape], float)))


def _solution(context: Context, call: Call) -> Affine:
    """Inside a formula, solve(A, b) is the inverse times b."""
    matrix, side = map(context.value, call.taking(2))
    return replace(context.multiply(context.inverse(matrix, call.node), side, call.node), is_flat=side.is_flat)


BUILDERS: dict[str, Callable[[Context, Call], Affine]] = {
    "array": _only,
    "copy": _only,
    "factors": _only,
    "list": _list,
    "flatten": lambda context, call: _reshaped(context, call, _only(context, call), [-1], "C"),
    "fill_by_rows": _fill_by_rows,
    "fill_by_columns": _fill_by_columns,
    "reshape_by_rows": partial(_reshape, "C"),
    "reshape_by_columns": partial(_reshape, "F"),
    "rows": partial(_join, 0, True),
    "columns": partial(_join, 1, True),
    "above": partial(_join, 0, False),
    "beside": partial(_join, 1, False),
    "zeros": partial(_filled, np.zeros),
    "ones": partial(_filled, np.ones),
    "identity": _identity,
    "diagonal": _diagonal,
    "lower": partial(_triangle, np.tril),
    "upper": partial(_triangle, np.triu),
    "hilbert": _hilbert,
    "toeplitz": _toeplitz,
    "kronecker": _kronecker,
    "counting": _counting,
    "spaced": _spaced,
    "triplets": _triplets,
    "compressed": _compressed,
    "solve": _solution,
    "size": _size,
    **{name: partial(_measured, name) for name in MEASURES},
}
