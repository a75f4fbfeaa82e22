"""The calls that build or rearrange a matrix. A dialect and the lexicon say which name does which."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from flint import acb, fmpq
from numpy.typing import NDArray

from app.numbers.echelon import determinant, rref
from app.numbers.matrices import field_of, objects
from app.numbers.rational import ONE, bits, to_float
from app.problem.entries import Entries, sparse_entries
from app.reading.lexicon.functions import TRUTHS
from app.reading.text.evaluate.affine import Affine, disagreement
from app.reading.text.evaluate.brackets import as_one_list, members
from app.reading.text.evaluate.context import Call, Context
from app.reading.text.evaluate.indexing import has_fractions
from app.reading.text.evaluate.operators import sized
from app.reading.text.tree import Node
from app.reading.values import scalars

Order = Literal["C", "F"]
WHOLE_TYPE = re.compile(r".*=\W*(?:\w+\.)*u?(?:int|long|bool)\w*\W*")
MOST_DENSE = 10_000
"""Entries up to which a matrix that was given by its nonzeros is held dense."""


def built(context: Context, call: Call) -> Affine:
    if call.operation not in BUILD:
        raise call.node.fault("is not a function that is worked out here. Write out its result.")
    value = BUILD[call.operation](context, call)
    for keyword in call.keywords:
        raise call.node.fault(f"has the argument {keyword[:40]}, which is not understood. Remove it.")
    if (kind := call.options.get("dtype")) and WHOLE_TYPE.fullmatch(context.source.text, kind.start, kind.end):
        if has_fractions(context.entries(value, call.node)):
            raise call.node.fault("cuts its entries to whole numbers. Remove the dtype, or write the whole numbers.")
    return replace(value, is_list=False) if value.is_list else value


def _matrix(context: Context, node: Node) -> Affine:
    """A number is 1 by 1, and a vector is a column."""
    value = context.upright(context.value(node), node)
    return value if value.shape else context.arranged([value], np.asarray, node)


def _sizes(context: Context, call: Call, arguments: list[Node]) -> list[int]:
    """Read 2, 3 or (2, 3) or size(A). MATLAB's [] is the size that is left, as -1 is."""
    if len(arguments) == 1 and (listed := context.value(arguments[0])).shape:
        sizes = context.entries(listed, arguments[0]).dense.ravel()
        if len(sizes) > 2 or np.iscomplexobj(sizes) or not (abs(sizes) < 1e9).all() or (sizes % 1).any():
            raise call.node.fault("does not have one or two sizes. Give the rows and the columns.")
        return [int(size) for size in sizes]
    return [-1 if each.kind in ("matrix", "list") and not each.parts else context.integer(each) for each in arguments]


def _shape(context: Context, call: Call, arguments: list[Node], may_be_vector: bool = False) -> tuple[int, int, bool]:
    """ones(3) is a square in MATLAB, and a vector in NumPy."""
    sizes = _sizes(context, call, arguments)
    if min(sizes) < 1:
        raise call.node.fault("has a size below 1. Check it.")
    is_vector = may_be_vector and len(sizes) == 1 and context.dialect.has_vectors
    context.limits.require_dense(rows := 1 if is_vector else sizes[0], sizes[-1])
    return rows, sizes[-1], is_vector


def _filled(fill: Callable[[tuple[int, int]], NDArray[Any]], context: Context, call: Call) -> Affine:
    call.arguments += [call.keywords.pop("shape")] if "shape" in call.keywords else []
    rows, columns, is_vector = _shape(context, call, call.taking(1, 2), may_be_vector=True)
    return Affine.matrix(Entries(fill((rows, columns))), is_flat=is_vector)


def _identity(context: Context, call: Call) -> Affine:
    offset = context.integer(call.keywords.pop("k")) if "k" in call.keywords else 0
    rows, columns, _ = _shape(context, call, call.taking(1, 2))
    is_plain = rows == columns and not offset
    return context.identity(rows) if is_plain else Affine.matrix(Entries(np.eye(rows, columns, offset)))


def _array(context: Context, call: Call) -> Affine:
    return as_one_list(context, call.taking(1)[0])


def _list(context: Context, call: Call) -> Affine:
    """R's c(1, 2), which may hold other vectors, and names for its entries."""
    call.keywords.clear()
    given = [each.parts[-1] if each.kind in ("keyword", "relation") else each for each in call.node.parts[1:]]
    return members(context, Node("list", "(", tuple(given), call.node.start, call.node.end))


def _reshaped(context: Context, call: Call, value: Affine, sizes: list[int], order: Order) -> Affine:
    count, known = math.prod(value.shape), [size for size in sizes if size != -1]
    product = math.prod(known)
    is_short = not product or count % product or (known == sizes and count != product)
    if min(sizes) < -1 or len(sizes) - len(known) > 1 or is_short:
        raise call.node.fault(f"has {count} entries, which do not fill the shape that it asks for. Check both.")
    shape = (1, count) if len(sizes) == 1 else sizes
    result = context.arranged([value], lambda values: values.reshape(shape, order=order), call.node)
    return replace(result, is_flat=len(sizes) == 1)


def _reshape(order: Order, context: Context, call: Call) -> Affine:
    call.arguments += [call.keywords.pop(name) for name in ("dim", "shape") if name in call.keywords]
    matrix, *sizes = call.taking(2, 3)
    if given := call.keywords.pop("order", None):
        if given.kind != "string" or given.text not in ("C", "F"):
            raise given.fault("is not an order that is read here. Write 'C' or 'F'.")
        order = "F" if given.text == "F" else "C"
    return _reshaped(context, call, context.value(matrix), _sizes(context, call, sizes), order)


def _fill_by_rows(context: Context, call: Call) -> Affine:
    """Matrix(rows), or Matrix(2, 2, entries). One flat list is a column."""
    *sizes, data = call.taking(1, 3)
    value = as_one_list(context, data)
    if sizes:
        return _reshaped(context, call, value, [*_sizes(context, call, sizes), -1][:2], "C")
    return context.turned(value, call.node) if value.is_flat and not value.split else value


def _fill_by_columns(context: Context, call: Call) -> Affine:
    """R's matrix(data, nrow, ncol, byrow)."""
    names = ("data", "nrow", "ncol", "byrow")
    given = {name: call.keywords.pop(name) for name in names if name in call.keywords}
    free = [name for name in names if name not in given]
    given |= dict(zip(free, call.taking(int("data" in free), len(free)), strict=False))
    if (by_row := given.get("byrow")) and by_row.text not in TRUTHS:
        raise by_row.fault("is neither TRUE nor FALSE. Write one of them.")
    sizes = [context.integer(given[name]) if name in given else -1 for name in ("nrow", "ncol")]
    value = _matrix(context, given["data"])
    if value.shape == (1, 1) and min(sizes) > 0:
        context.limits.require_dense(sizes[0], sizes[1])
        return context.arranged([value], lambda entry: np.tile(entry, sizes), call.node)
    order: Order = "C" if by_row and TRUTHS[by_row.text] else "F"
    flat = _reshaped(context, call, value, [-1], "F")
    return _reshaped(context, call, flat, [-1, 1] if sizes == [-1, -1] else sizes, order)


def _join(axis: int, vectors_across: bool, context: Context, call: Call) -> Affine:
    """With `vectors_across`, a vector is a whole row of a stack, or a whole column beside others."""
    nodes = call.taking(1, 10**6)
    if len(nodes) == 1 and nodes[0].kind in ("list", "matrix"):
        nodes = [each for part in nodes[0].parts for each in (part.parts if part.kind == "row" else [part])] or nodes
    values = [as_one_list(context, each) for each in nodes]
    is_turned = bool(axis) == vectors_across
    joined = context.joined([context.upright(each, call.node) if is_turned else each for each in values], axis, call.node)
    are_flat = all(each.is_flat or each.is_number for each in values)
    return replace(joined, is_flat=are_flat and joined.shape[0] == 1 and not vectors_across)


def _offset(context: Context, call: Call) -> int:
    call.arguments += [call.keywords.pop("k")] if "k" in call.keywords else []
    return context.integer(call.arguments[1]) if len(call.taking(1, 2)) == 2 else 0


def _diagonal(context: Context, call: Call) -> Affine:
    """diag(v) and diag(v, 1). R's diag(3) is the identity, and the diagonal of a matrix is a vector."""
    offset, value = _offset(context, call), context.value(call.arguments[0])
    if value.is_number:
        call.taking(1)
        return _identity(context, call)
    if 1 in value.shape:
        context.limits.require_dense(size := max(value.shape) + abs(offset), size)
        return context.arranged([value], lambda values: np.diag(values.ravel(), offset), call.node)
    if not -value.shape[0] < offset < value.shape[1]:
        raise call.node.fault(f"asks for a diagonal outside a matrix of {sized(value)}. Check it.")
    column = context.arranged([value], lambda values: values.diagonal(offset)[:, None], call.node)
    return replace(context.turned(column, call.node), is_flat=True) if context.dialect.has_vectors else column


def _triangle(cut: Callable[..., NDArray[Any]], context: Context, call: Call) -> Affine:
    offset = _offset(context, call)
    return context.arranged([_matrix(context, call.arguments[0])], lambda values: cut(values, offset), call.node)


def _hilbert(context: Context, call: Call) -> Affine:
    """The entry in row i and column j is 1/(i + j - 1)."""
    size = _shape(context, call, call.taking(1))[0]
    values = Entries(1 / np.arange(1.0, 2 * size), lambda: objects((ONE / k for k in range(1, 2 * size)), (-1,)))
    return Affine.matrix(values.select(lambda each: each[np.add.outer(range(size), range(size))]))


def _toeplitz(context: Context, call: Call) -> Affine:
    """From the first column and the first row. One vector is the first row in MATLAB, and the first column in SciPy."""
    column, *given = (_matrix(context, each) for each in call.taking(1, 2))
    row = given[0] if given else context.transpose(column, call.node, "adjoint")
    m, n = math.prod(column.shape), math.prod(row.shape)
    context.limits.require_dense(m, n)
    below = np.subtract.outer(range(m), range(n))
    places = np.where(below >= 0, below, m - below)
    places = places if given or context.dialect.has_vectors else places.T
    return context.arranged([column, row], lambda *both: np.append(*both)[places], call.node)


def _kronecker(context: Context, call: Call) -> Affine:
    """Each entry of the first matrix times all of the second."""
    left, right = map(context.value, call.taking(2))
    (m, n), (p, q) = left.shape or (1, 1), right.shape or (1, 1)
    context.limits.require_dense(m * p, n * q)
    spread = context.arranged([left], lambda values: values.repeat(p, 0).repeat(q, 1), call.node)
    tiled = context.arranged([right], lambda values: np.tile(values, (m, n)), call.node)
    product = context.mapped(lambda x, y: context.times(x, y, call.node), [spread, tiled], call.node)
    return replace(product, is_flat=left.is_flat and right.is_flat)


def progression(context: Context, start: Any, step: Any, count: int, node: Node) -> Affine:
    if count < 1:
        raise node.fault("is a range with no entries. Check its ends, or write its entries out.")
    context.limits.require_dense(1, count)
    if all(isinstance(each, fmpq) and each.q == 1 and abs(each) < 10**8 for each in (start, step)):
        return Affine.matrix(Entries(to_float(start) + to_float(step) * np.arange(count)[None]), is_flat=True)
    counts = Affine.matrix(Entries(np.arange(float(count))[None]))
    return replace(context.mapped(lambda k: scalars.add(start, scalars.multiply(k, step)), [counts], node), is_flat=True)


def counted(context: Context, bounds: list[Node], node: Node, has_stop: bool = True) -> Affine:
    """Return the values from a start to a stop, with a step if there is one."""
    start, stop, step = [*map(context.scalar, bounds), ONE][:3]
    steps = scalars.multiply(scalars.add(stop, -start), scalars.invert(step, node))
    if not isinstance(steps, fmpq):
        raise node.fault("is a range whose length is not known exactly. Write its entries out.")
    return progression(context, start, step, int(steps.floor() + 1 if has_stop else steps.ceil()), node)


def _counting(context: Context, call: Call) -> Affine:
    zero = call.node._replace(kind="number", text="0", parts=())
    return counted(context, [zero] * (len(call.taking(1, 3)) == 1) + call.arguments, call.node, has_stop=False)


def _spaced(context: Context, call: Call) -> Affine:
    call.arguments += [call.keywords.pop("num")] if "num" in call.keywords else []
    start, stop = map(context.scalar, call.taking(3)[:2])
    if (count := context.integer(call.arguments[2])) < 2:
        raise call.node.fault("has fewer than two points. Write its entries out.")
    return progression(context, start, scalars.multiply(scalars.add(stop, -start), ONE / (count - 1)), count, call.node)


def _triplets(context: Context, call: Call) -> Affine:
    """MATLAB's sparse(rows, columns, values, m, n), sparse(m, n) and sparse(A)."""
    if len(call.taking(1, 5)) < 3:
        return _array(context, call) if len(call.arguments) == 1 else _filled(np.zeros, context, call)
    return _scattered(context, call, call.arguments[:3], call.arguments[3:], 1)


def _compressed(context: Context, call: Call) -> Affine:
    """SciPy's csr_matrix((values, (rows, columns)), shape=(m, n)), and csr_matrix(A)."""
    call.arguments += [call.keywords.pop("shape")] if "shape" in call.keywords else []
    first, *sizes = call.taking(1, 2)
    if (first.kind, first.text) != ("list", "("):
        return _array(context, call)
    if len(first.parts) != 2 or (places := first.parts[1]).kind != "list" or len(places.parts) != 2:
        raise first.fault("is not (values, (rows, columns)). Write the matrix that way, or write it out.")
    return _scattered(context, call, [*places.parts, first.parts[0]], sizes, 0)


def _scattered(context: Context, call: Call, triplets: list[Node], sizes: list[Node], first: int) -> Affine:
    *indices, values = (context.entries(as_one_list(context, each), each) for each in triplets)
    rows, columns = (each.dense.real.ravel(order="F") - first for each in indices)
    if len(rows) != len(columns) or math.prod(values.shape) not in (1, len(rows)):
        raise call.node.fault("has lists of different lengths. Give a row, a column and a value for each entry.")
    places = np.array([rows, columns])
    if not ((places >= 0) & (places < 1e9) & (places % 1 == 0)).all():
        raise call.node.fault(f"has an index that is not a whole number from {first} on. Check its lists.")
    shape = _sizes(context, call, sizes) if sizes else [int(each) + 1 for each in places.max(axis=1)]
    if len(shape) != 2 or (places.max(axis=1) >= shape).any():
        raise call.node.fault("has an entry outside its shape. Check the indices and the sizes.")
    context.limits.require_sparse(shape[0], shape[1], len(rows))
    values = values.select(lambda each: np.broadcast_to(each.ravel(order="F"), len(rows)))
    return Affine.matrix(scattered(values, *places.astype(np.intp), (shape[0], shape[1])))


def scattered(values: Entries, rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]) -> Entries:
    entries = sparse_entries(values, rows, columns, shape)
    return Entries(entries.dense, entries.written) if math.prod(shape) <= MOST_DENSE else entries


def _sum(context: Context, call: Call) -> Affine:
    if 1 not in (value := _matrix(context, call.taking(1)[0])).shape:
        raise call.node.fault("adds up a matrix, which languages do in different ways. Multiply by ones instead.")
    return Affine.number(context.total(("+", cell) for cell in context.of(value, call.node).flat))


def _trace(context: Context, call: Call) -> Affine:
    if (value := _matrix(context, call.taking(1)[0])).shape[0] != value.shape[1]:
        raise disagreement(call.node, f"the matrix is {sized(value)}, but a trace needs a square")
    return Affine.number(context.total(("+", cell) for cell in context.of(value, call.node).diagonal()))


def _exactly(context: Context, value: Affine, node: Node) -> tuple[NDArray[Any], bool]:
    """Return entries that are small enough to eliminate in, and whether they are exact or only near."""
    context.limits.leave_event_loop()
    context.limits.require("max_exact_unknowns", max(value.shape), "A determinant or a rank in a formula has {} rows")
    cells = context.of(Affine.matrix(context.entries(value, node)), node)
    near = objects((scalars.middle(each) if isinstance(each, acb) else each for each in cells.flat), cells.shape)
    if (field := field_of(near)) != "real":
        most = "max_parametric_unknowns" if field == "formulas" else "auto_exact_unknowns"
        context.limits.require(most, max(value.shape), "A determinant or a rank in a formula has {} rows")
    if field != "formulas":
        digits = len(near) * max(map(bits, near.flat)) * 3 // 10
        context.limits.require("auto_exact_digits", digits, "A determinant or a rank in a formula needs {} digits")
    return near, acb not in set(map(type, cells.flat))


def determinant_of(context: Context, value: Affine, node: Node) -> Affine:
    context.square(value, node)
    near, is_exact = _exactly(context, value, node)
    found = determinant(near, context.limits)
    return Affine.number(found if is_exact else scalars.interval(found))


def _rank(context: Context, call: Call) -> Affine:
    near, is_exact = _exactly(context, value := _matrix(context, call.taking(1)[0]), call.node)
    if not is_exact or context.entries(value, call.node).has_parameters:
        raise call.node.fault("needs exact numbers inside a formula. Ask for the rank by itself.")
    return Affine.number(fmpq(sum(any(row) for row in rref(near, context.limits))))


def _measured(measure: Callable[[tuple[int, ...]], int], context: Context, call: Call) -> Affine:
    return Affine.number(fmpq(measure(_matrix(context, call.taking(1)[0]).shape)))


def _length(context: Context, call: Call) -> Affine:
    """The longer side in MATLAB, and the number of entries elsewhere."""
    return _measured(max if call.name == "length" and not context.dialect.has_vectors else math.prod, context, call)


def _size(context: Context, call: Call) -> Affine:
    shape = _matrix(context, call.taking(1, 2)[0]).shape
    if context.dialect.first_index == 0 or (axes := list(map(context.integer, call.arguments[1:]))) not in ([], [1], [2]):
        raise call.node.fault("is not the rows or the columns of a matrix. Write the number.")
    return Affine.number(fmpq(shape[axes[0] - 1])) if axes else Affine.matrix(Entries(np.array([shape], float)))


def _solution(context: Context, call: Call) -> Affine:
    """Inside a formula, solve(A, b) is the inverse times b; and solve(A) is the inverse, as in R."""
    matrix, *sides = call.taking(1, 2)
    inverse = context.inverse(_matrix(context, matrix), call.node)
    return context.multiply(inverse, _matrix(context, sides[0]), call.node) if sides else inverse


def _inverse(context: Context, call: Call) -> Affine:
    return replace(context.inverse(context.value(call.taking(1)[0]), call.node), inverse_of=call.arguments[0])


BUILD: dict[str, Callable[[Context, Call], Affine]] = {
    "array": _array,
    "copy": _array,
    "list": _list,
    "flatten": lambda context, call: _reshaped(context, call, context.value(call.taking(1)[0]), [-1], "C"),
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
    "sum": _sum,
    "trace": _trace,
    "determinant": lambda context, call: determinant_of(context, _matrix(context, call.taking(1)[0]), call.node),
    "rank": _rank,
    "power": lambda context, call: context.power(*map(context.value, call.taking(2)), node=call.node),  # type: ignore[misc]
    "inverse": _inverse,
    "solve": _solution,
    "count": partial(_measured, lambda shape: shape[0]),
    "height": partial(_measured, lambda shape: shape[0]),
    "width": partial(_measured, lambda shape: shape[1]),
    "length": _length,
    "size": _size,
}
