"""Picking entries out of a matrix, setting them, and what a definition says beside its value."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.problem.entries import Entries
from app.reading.ambiguity import values as questions
from app.reading.text.evaluate.affine import Affine, Patch
from app.reading.text.evaluate.context import NOT_WHOLE, Context
from app.reading.text.tree import Node

DECLARED_WHOLE = re.compile(r"\b(?:int|long)\b[\w\[\], ]*$")
UNFILLED = "declares a size that its entries do not fill. Give every entry, with 0 where it is zero."
MOST_PATCHES = 2000
Indices = NDArray[np.intp]
"""Counted from 0. One with no dimension was a single number."""


def taken_apart(node: Node) -> tuple[Node, list[Node]]:
    """Return what is indexed, and its indices. A[0][1] is A[0, 1], and so is Mathematica's A[[1, 2]]."""
    head, *indices = node.parts
    is_chained = head.kind == "apply" and node.text == head.text == "[" and len(head.parts) < 3
    if is_chained and not any(each.kind in ("range", "matrix") for each in head.parts[1:]):
        return head.parts[0], [*(head.parts[1:] or [head.leaf("empty", "")]), *(indices or [node.leaf("empty", "")])]
    return head, indices


def _places(context: Context, value: Affine, node: Node) -> tuple[Indices, Indices]:
    """Return the row and the column of each entry that is picked, in two arrays that broadcast to the result."""
    (m, n), indices, dialect = value.shape, taken_apart(node)[1], context.dialect
    first = 1 if node.text == "(" else dialect.first_index
    if first is None:
        first = int(context.source.doubt(questions.FIRST_INDEX, node.start, node.end))
    if len(indices) == 1 and first == 0 and not value.is_flat and (1 not in value.shape or dialect.has_vectors):
        indices.append(node.leaf("empty", ""))
    if len(indices) == 1:
        found = _indices(context, indices[0], m * n, first, node, value)
        if found.ndim and not dialect.has_vectors:
            found = found.reshape((-1, 1) if n == 1 or _is_colon(indices[0]) else (1, -1))
        return found % m, found // m
    if len(indices) != 2:
        raise node.fault("does not pick entries by their rows and columns. Give one or two indices.")
    rows, columns = (_indices(context, indices[k], value.shape[k], first, node, value) for k in (0, 1))
    are_lists = rows.ndim and columns.ndim
    if are_lists and dialect.joins_lists and not any(each.kind in ("range", "empty") for each in indices):
        raise node.fault("picks by two lists, which libraries do in different ways. Use ranges, or write it out.")
    if not (rows.ndim or columns.ndim) or (dialect.has_vectors and dialect.star != "matrix" and not are_lists):
        return rows, columns
    return rows.reshape(-1, 1), columns.reshape(1, -1)


def _is_colon(index: Node) -> bool:
    return index.kind == "range" and all(each.kind == "empty" for each in index.parts)


def _indices(context: Context, index: Node, size: int, first: int, node: Node, value: Affine) -> Indices:
    if index.kind == "empty" or _is_colon(index):
        return np.arange(size)
    outer, context.last_index = (context.last_index, context.bracket), size - 1 + first
    context.bracket = None
    try:
        if index.kind == "range" and context.dialect.joins_lists:
            bounds = [None if each.kind == "empty" else context.integer(each) for each in index.parts]
            found = np.arange(size)[slice(*bounds[:3])] if bounds[2:] != [0] else np.arange(0)
        else:
            found = whole_numbers(context, index) - first
    finally:
        context.last_index, context.bracket = outer
    found = found + size * (found < 0) * context.dialect.joins_lists  # Python counts back from the end.
    if not found.size or found.min() < 0 or found.max() >= size:
        raise node.fault(f"is outside a matrix of {value.size}. Check the index.")
    return np.asarray(found)


def whole_numbers(context: Context, node: Node) -> Indices:
    doubles = context.entries(value := context.value(node), node).dense.ravel(order="F")
    if np.iscomplexobj(doubles) or not (abs(doubles) < 1e9).all() or (doubles % 1).any():
        raise node.fault(NOT_WHOLE)
    return doubles.astype(np.intp).reshape(-1 if value.shape else ())


def picked(context: Context, value: Affine, node: Node) -> Affine:
    rows, columns = _places(context, value, node)
    context.source.limits.require_dense(math.prod(shape := np.broadcast_shapes(rows.shape, columns.shape)), 1)
    while not shape and value.patch:
        if value.patch.place == (int(rows), int(columns)):
            return context.single(Affine.matrix(value.patch.entry), node)
        value = value.patch.before
    upright = shape if len(shape) == 2 else (-1, 1)
    result = context.arranged([value], lambda each: each[rows[..., None], columns[..., None]].reshape(upright), node)
    return replace(result, is_flat=len(shape) == 1, is_list=value.is_list) if shape else context.single(result, node)


def assigned(context: Context, old: Affine, target: Node, node: Node) -> Affine:
    """Carry out b(2) = 5, A[0][1] = 5 or A(2, :) = [1 2]."""
    if not old.shape:
        raise target.fault("sets an entry of a number. Write the matrix out as it should be.")
    rows, columns = np.broadcast_arrays(*_places(context, old, target))
    context.bracket = node  # A letter is an entry of the matrix.
    new = context.value(node)
    context.bracket = None
    if old.is_integer and not old.is_list and new.is_constant and has_fractions(entries := context.entries(new, node)):
        is_cut = context.source.doubt(questions.TRUNCATION, node.start, node.end) == "whole"
        new = Affine.matrix(Entries(np.trunc(entries.dense.real))) if is_cut else new
    is_vector = max(rows.shape, default=1) == rows.size == max(new.shape, default=1) and 1 in new.shape
    if math.prod(new.shape) > 1 and new.shape != rows.shape and not is_vector:
        raise node.fault(f"is {new.size}, which is not the shape of the entries that it sets.")
    serial = old.patch.serial + 1 if old.patch else 0
    if rows.size == 1 and old.is_constant and new.is_constant and serial < MOST_PATCHES:
        patch = Patch(old, (rows.item(), columns.item()), context.entries(new, node), serial)
        return replace(old, known=None, patch=patch)

    def changed(values: NDArray[Any], entries: NDArray[Any]) -> NDArray[Any]:
        values = values.astype(np.result_type(values, entries))
        values[rows.ravel(), columns.ravel()] = entries.ravel()
        return values

    result = context.arranged([old, new], changed, target)
    return replace(old, cells=result.cells, known=result.known, patch=None)


def has_fractions(entries: Entries) -> bool:
    return bool(np.nan_to_num((entries.dense if entries.is_dense else entries.doubles.data).real % 1).any())


def as_declared(context: Context, value: Affine, target: Node, node: Node) -> Affine:
    """Give a value the sizes of C's A[2][2] = {...}, and the type that its language would."""
    if target.kind == "apply":
        indices = taken_apart(target)[1] or [target.leaf("empty", "")]
        are_open = [each.kind == "empty" or not all(map(context.is_defined, each.names())) for each in indices]
        sizes = [None if is_open else context.integer(each) for each, is_open in zip(indices, are_open, strict=True)]
        if len(sizes) == 2 and value.is_flat and (width := sizes[1]) and width > 0 and max(value.shape) % width == 0:
            value = context.arranged([value], lambda values: values.reshape(-1, width), target)
        shape = (max(value.shape),) if value.is_flat else value.shape
        if len(sizes) != len(shape) or any(size not in (None, own) for size, own in zip(sizes, shape, strict=True)):
            raise target.fault(UNFILLED)
    if not (value.shape and value.is_constant and (signs := context.dialect.fraction_signs)):
        return value
    text = context.source.text
    declaration = re.split(r"[;{\n]", text[max(0, target.start - 80) : target.start])[-1]
    if has_fractions(context.entries(value, node)):
        if DECLARED_WHOLE.search(declaration):
            raise node.fault("is declared to hold whole numbers, but has fractions. Declare it as double.")
        return value
    used = (context.meaning(each) for each in node.walk() if each.kind == "name")
    are_whole = all(each.is_integer for each in used if each and each.shape)
    return replace(value, is_integer=are_whole and not re.search(signs, declaration + text[target.start : node.end]))
