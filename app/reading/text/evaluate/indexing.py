"""Picking entries out of a matrix, setting them, and what a definition says beside its value."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.problem.entries import Entries
from app.reading.ambiguity import values as questions
from app.reading.text.evaluate.affine import Affine, Edit
from app.reading.text.evaluate.context import Context
from app.reading.text.tree import Node
from app.reading.values import scalars

SHARED = "changes a matrix that another name may share. Write each matrix out."
DECLARED_WHOLE = re.compile(r"\b(?:int|long)\b[\w\[\], ]*$")
VIEWS = ("array", "transpose", "reshape_by_rows", "reshape_by_columns", "flatten")
Indices = NDArray[np.intp]
"""Counted from 0. One with no dimension was a single number."""


def taken_apart(node: Node) -> tuple[Node, list[Node]]:
    """Return what is indexed, and its indices. A[0][1] is A[0, 1], and so is Mathematica's A[[1, 2]]."""
    head, *indices = node.parts
    if head.kind == "apply" and node.text == head.text == "[" and [each.kind for each in head.parts[1:]] in _SINGLE:
        return head.parts[0], [head.parts[1], *indices]
    return head, indices


_SINGLE = [[kind] for kind in ("number", "name", "sum", "product")]


def _places(context: Context, value: Affine, node: Node) -> tuple[Indices, Indices]:
    """Return the row and the column of each entry that is picked, in two arrays that broadcast to the result."""
    (m, n), indices, dialect = value.shape, taken_apart(node)[1], context.dialect
    first = 1 if node.text == "(" else dialect.first_index
    if first is None:
        if context.source.text.startswith("[[", node.parts[0].end) or not indices:
            raise node.fault("does not pick entries by their rows and columns. Write the matrix out as it should be.")
        first = int(context.source.doubt(questions.FIRST_INDEX, node.start, node.end))
    is_by_rows = node.text == "[" and first == 0 and not value.is_flat and (1 not in value.shape or dialect.has_vectors)
    if len(indices) == 1 and is_by_rows:
        indices.append(Node("range", "", (), node.start, node.end))
    if len(indices) == 1:
        found = _indices(context, indices[0], m * n, first, node, value)
        is_all = not found.ndim or indices[0].kind == "range" and all(e.kind == "empty" for e in indices[0].parts)
        is_column = (n == 1 < m) or (is_all and not context.is_vector(value))
        found = found.reshape((-1, 1) if is_column else (1, -1)) if found.ndim else found
        return found % m, found // m
    if len(indices) != 2:
        raise node.fault("does not pick entries by their rows and columns. Give one or two indices.")
    rows, columns = (_indices(context, each, size, first, node, value) for each, size in zip(indices, (m, n), strict=True))
    are_lists = rows.ndim and columns.ndim and not any(each.kind in ("range", "empty") for each in indices)
    if are_lists and dialect.joins_lists and dialect.star != "matrix":  # NumPy takes two lists in pairs.
        if rows.shape != columns.shape:
            raise node.fault("has lists of indices of different lengths. Check them.")
        return rows, columns
    if not (rows.ndim and columns.ndim) and (dialect.star != "matrix" or dialect.first_index is not None):
        return rows, columns
    return (rows.reshape(-1, 1), columns.reshape(1, -1)) if rows.ndim or columns.ndim else (rows, columns)


def _indices(context: Context, index: Node, size: int, first: int, node: Node, value: Affine) -> Indices:
    outer, context.last_index = context.last_index, size - 1 + first
    try:
        if index.kind == "empty" or (index.kind == "range" and all(each.kind == "empty" for each in index.parts)):
            return np.arange(size)
        if index.kind == "range" and context.dialect.joins_lists:
            bounds = [None if each.kind == "empty" else context.integer(each) for each in index.parts]
            found = np.arange(size)[slice(*bounds)] if bounds[2:] != [0] else np.arange(0)
        else:
            found = _whole_numbers(context, index) - first
    finally:
        context.last_index = outer
    found = found + size * (found < 0) * context.dialect.joins_lists  # Python counts back from the end.
    if not found.size or found.min() < 0 or found.max() >= size:
        raise node.fault(f"is outside a matrix of {value.shape[0]} by {value.shape[1]}. Check the index.")
    return np.asarray(found)


def _whole_numbers(context: Context, index: Node) -> Indices:
    if (value := context.value(index)).is_number:
        return np.array(context.integer(index))
    doubles = context.entries(value, index).dense.ravel(order="F")
    if np.iscomplexobj(doubles) or not (abs(doubles) < 1e9).all() or (doubles % 1).any():
        raise index.fault("is not a list of whole numbers that can be indices. Write one, such as [1 3].")
    return doubles.astype(np.intp)


def picked(context: Context, value: Affine, node: Node) -> Affine:
    if value.is_number:
        raise node.fault("picks an entry out of a number. Check the name, or put * before the bracket.")
    rows, columns = _places(context, value, node)
    context.limits.require_dense(math.prod(shape := np.broadcast_shapes(rows.shape, columns.shape)), 1)
    if not shape and value.known and not value.terms:
        edit = value.edits
        while edit and edit.place != (rows, columns):
            edit = edit.before
        if edit:
            return context.single(Affine.matrix(edit.entry), node)
        value = Affine(value.shape, known=value.known) if value.edits else value
    result = context.arranged([value], lambda each: np.atleast_2d(each[rows[..., None], columns[..., None]][..., 0]), node)
    result.is_flat, result.is_list = len(shape) == 1 or (value.is_flat and shape[:1] == (1,)), value.is_list
    return result if shape else context.single(result, node)


@scalars.precisely()
def assigned(context: Context, old: Affine, target: Node, node: Node) -> Affine:
    """Carry out b(2) = 5, A[0][1] = 5 or A(2, :) = [1 2]."""
    if old.is_number or target.kind != "apply":
        raise target.fault("does not set entries by their rows and columns. Write the matrix out as it should be.")
    rows, columns = np.broadcast_arrays(*_places(context, old, target))
    outer, context.bracket = context.bracket, node  # A letter is an entry of the matrix.
    try:
        new = context.value(node)
    finally:
        context.bracket = outer
    new = _as_stored(context, new, node) if old.is_integer and not old.is_list else new
    is_vector = max(rows.shape, default=1) == rows.size == max(new.shape, default=1) and 1 in new.shape
    if math.prod(new.shape) > 1 and new.shape != rows.shape and not is_vector:
        raise node.fault(f"is {new.shape[0]} by {new.shape[1]}, which is not the shape of the entries that it sets.")
    if rows.size == 1 and old.known and new.is_constant:
        serial = old.edits.serial + 1 if old.edits else 0
        if serial**2 > max(1000, math.prod(old.shape)):
            old, serial = replace(old, known=context.whole(old, target), edits=None), 0
        return replace(old, edits=Edit((rows.item(), columns.item()), context.entries(new, node), old.edits, serial))

    def changed(values: NDArray[Any], entries: NDArray[Any]) -> NDArray[Any]:
        values = values.astype(np.result_type(values, entries))
        values[rows.ravel(), columns.ravel()] = entries.ravel()
        return values

    result = context.arranged([old, new], changed, target)
    return replace(old, cells=result.cells, known=result.known, edits=None)


def has_fractions(entries: Entries) -> bool:
    return bool(np.nan_to_num((entries.dense if entries.is_dense else entries.doubles.data).real % 1).any())


def _as_stored(context: Context, new: Affine, node: Node) -> Affine:
    """Return what an array of whole numbers takes of a value; or all of it, if the user does not choose that."""
    if new.is_constant and has_fractions(entries := context.entries(new, node)):
        if context.source.doubt(questions.TRUNCATION, node.start, node.end) == "whole":
            return Affine.matrix(Entries(np.trunc(entries.dense.real)))
    return new


@scalars.precisely()
def defined(context: Context, target: Node, node: Node) -> Affine:
    """Return the value that a definition gives to its name. That may have sizes, as in C's A[2][2] = {...}."""
    value = context.value(node)
    value = _as_declared(context, value, target) if target.kind == "apply" else value
    if not (value.shape and value.is_constant and (signs := context.dialect.fraction_signs)):
        return value
    text = context.source.text
    declaration = re.split(r"[;{\n]", text[max(0, target.start - 80) : target.start])[-1]
    if has_fractions(context.entries(value, node)):
        if DECLARED_WHOLE.search(declaration):
            raise target._replace(end=node.end).fault(
                "is declared to hold whole numbers, but has fractions. Declare it as double."
            )
        return value
    names = (each for each in node.walk() if each.kind == "name" and context.scope.defines(each.text, each))
    used = (context.scope.value(name.text, name) for name in names)
    is_integer = not re.search(signs, declaration + text[target.start : node.end])
    return replace(value, is_integer=is_integer and all(each.is_integer or each.is_number for each in used))


def _as_declared(context: Context, value: Affine, target: Node) -> Affine:
    indices: list[Node] = []
    head = target
    while head.kind == "apply":
        indices[:0] = head.parts[1:] or [head._replace(kind="empty")]
        head = head.parts[0]
    are_open = [each.kind == "empty" or (each.kind == "name" and not context.is_defined(each.text, each)) for each in indices]
    sizes = [None if is_open else context.integer(each) for each, is_open in zip(indices, are_open, strict=True)]
    if len(sizes) == 2 and value.is_flat and (width := sizes[1]) and width > 0 and value.shape[1] % width == 0:
        value = context.arranged([value], lambda values: values.reshape(-1, width), target)
    shape = value.shape[value.is_flat :]
    if len(sizes) != len(shape) or any(size not in (None, actual) for size, actual in zip(sizes, shape, strict=True)):
        raise target.fault("declares a size that its entries do not fill. Give every entry, with 0 where it is zero.")
    return value


def viewed(context: Context, node: Node) -> str | None:
    """Return the name whose entries a value may share, as B = A and B = A.T do."""
    if call := context.call(node):
        return viewed(context, call.arguments[0]) if call.operation in VIEWS and call.arguments else None
    if node.kind in ("group", "postfix", "member", "apply"):
        return viewed(context, node.parts[0])
    return node.text if node.kind == "name" else None
