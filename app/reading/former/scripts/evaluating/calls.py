"""Carry out the calls that build a matrix or that solve. A dialect says which of its names does which."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from flint import fmpq

from app.problem.entries import Entries
from app.problem.system import System
from app.reading.blocks import Block, augmented, paired
from app.reading.former.around.tasks import zero_side
from app.reading.former.matrices import arrays
from app.reading.former.matrices.matrix_equation import Names
from app.reading.former.scripts.dialects import Operation
from app.reading.former.scripts.evaluating.brackets import literal
from app.reading.former.scripts.evaluating.evaluation import Evaluation, Operations
from app.reading.former.scripts.evaluating.formulas import are_equations, system_from, unknowns_in
from app.reading.former.scripts.evaluating.integers import has_fractions
from app.reading.former.scripts.evaluating.namespace import Inverse, Value
from app.reading.former.scripts.evaluating.numbers import entries_of
from app.reading.former.scripts.parsing.pieces import Group, Held, Item, fault, solid, split, text_of, trimmed
from app.reading.former.tokens import Token
from app.reading.source import Misread

Order = Literal["C", "F"]
Argument = list[Item]
WHOLE_TYPE = re.compile(r"\W*u?(?:int|long|bool)\w*\W*")


@dataclass
class Call:
    """The arguments of one call, without those that change no value."""

    evaluation: Evaluation
    whole: Item
    arguments: list[Argument]
    keywords: dict[str, Argument]

    def fault(self, complaint: str) -> Misread:
        return fault([self.whole], complaint)

    def taking(self, least: int, most: int | None = None) -> list[Argument]:
        if not least <= len(self.arguments) <= (most or least):
            raise self.fault("has arguments that are not understood here. Write the matrix out, as in [1 2; 3 4].")
        return self.arguments

    def listed(self, argument: Argument) -> Block | Names:
        """Read a literal in which the ends of lines do not end rows, or any other matrix."""
        if len(argument) == 1 and isinstance(argument[0], Group):
            return literal(self.evaluation, argument[0], is_one_list=True)
        found = self.evaluation.value(argument)
        return found if isinstance(found, Names) else self.block(found)

    def block(self, value: Value) -> Block:
        return self.evaluation.block([Held(value, self.whole.start, self.whole.end)])

    def parts(self) -> list[Argument]:
        """Return the arguments, or the members of the one tuple or list that holds them."""
        first = self.taking(1, 10**6)[0]
        if len(self.arguments) == 1 and len(first) == 1 and isinstance(first[0], Group):
            return [trimmed(part) for part in split(first[0].items, ",") if solid(part)]
        return self.arguments

    def sizes(self, arguments: list[Argument]) -> list[int]:
        """Read 2, 3 or (2, 3) or c(2, 3). MATLAB's [] is the size that is left, as -1 is."""
        *name, group = arguments[0]
        is_list = not name or self.evaluation.dialect.operation(text_of(name)) == "list"
        if len(arguments) == 1 and isinstance(group, Group) and is_list:
            is_listed = any(item.text == "," for item in group.items)
            arguments = list(filter(solid, split(group.items, "," if is_listed else " ")))
        if not 1 <= len(arguments) <= 2:
            raise self.fault("does not have one or two sizes. Give the rows and the columns.")
        return [-1 if text_of(each).strip() == "[]" else self.evaluation.integer(each) for each in arguments]


def _array(call: Call) -> Value:
    """Read array([1, 2]); and double(A\\b), which only changes how an answer is shown."""
    argument = call.taking(1)[0]
    if any(item.text == "\\" for item in argument):
        return call.evaluation.value(argument)
    return call.listed(argument)


def _copy(call: Call) -> Value:
    block = call.evaluation.block(call.taking(1)[0])
    return replace(block, entries=block.entries.select(np.copy))


def _flatten(call: Call) -> Value:
    return _reshaped(call, call.evaluation.block(call.taking(1)[0]).entries, [-1], "C")


def _count(call: Call) -> Value:
    return fmpq(call.evaluation.entries(call.taking(1)[0]).shape[0])


def _list(call: Call) -> Value:
    """R's c(1, 2), which may hold other vectors, and names for its entries."""
    arguments, evaluation = [trimmed(split(each, "=")[-1]) or each for each in call.taking(1, 10**9)], call.evaluation
    words = {item.text for argument in arguments for item in argument}
    if any(word in evaluation.blocks or word in evaluation.dialect.calls for word in words):
        parts = [evaluation.entries(each).select(lambda values: values.reshape(1, -1, order="F")) for each in arguments]
        return Block(arrays.side_by_side(parts, evaluation.source.limits), is_flat=True)
    evaluation.source.limits.require_dense(1, len(arguments))
    return Block(entries_of(evaluation, arguments, (1, len(arguments))), is_flat=True)


def _reshaped(call: Call, entries: Entries, sizes: list[int], order: Order) -> Block:
    count, known = entries.dense.size, [size for size in sizes if size != -1]
    product = int(np.prod(known))
    if (
        min(sizes) < -1
        or not product
        or len(sizes) - len(known) > 1
        or count % product
        or (known == sizes and count != product)
    ):
        raise call.fault(f"has {count} entries, which do not fill the shape that it asks for. Check both.")
    shape = (1, count) if len(sizes) == 1 else sizes
    return Block(entries.select(lambda values: values.reshape(shape, order=order)), is_flat=len(sizes) == 1)


def _reshape(order: Order, call: Call) -> Value:
    call.arguments += [call.keywords.pop(name) for name in ("dim", "shape") if name in call.keywords]
    matrix, *sizes = call.taking(2, 3)
    if given := call.keywords.pop("order", None):
        if text_of(given) not in ('"C"', '"F"'):
            raise fault(given, "is not an order that is read here. Write 'C' or 'F'.")
        order = "F" if "F" in text_of(given) else "C"
    return _reshaped(call, call.evaluation.block(matrix).entries, call.sizes(sizes), order)


def _fill_by_rows(call: Call) -> Value:
    """Matrix(rows), or Matrix(2, 2, entries). One flat list is a column."""
    *sizes, data = call.taking(1, 3)
    found = call.listed(data)
    if isinstance(found, Names):
        return Names(found.names, found.shape[::-1]) if found.shape[0] == 1 else found
    if sizes:
        return _reshaped(call, found.entries, [*call.sizes(sizes), -1][:2], "C")
    return Block(found.entries.select(np.transpose)) if found.is_flat and not found.split else found


def _fill_by_columns(call: Call) -> Value:
    """R's matrix(data, nrow, ncol, byrow)."""
    names = ("data", "nrow", "ncol", "byrow")
    given = {name: call.keywords.pop(name) for name in names if name in call.keywords}
    free = [name for name in names if name not in given]
    given |= dict(zip(free, call.taking(int("data" in free), len(free)), strict=False))
    by_row = text_of(given.get("byrow", [])) or "F"
    if by_row not in ("TRUE", "T", "FALSE", "F"):
        raise fault(given["byrow"], "is neither TRUE nor FALSE. Write one of them.")
    sizes = [call.evaluation.integer(given[name]) if name in given else -1 for name in ("nrow", "ncol")]
    entries = call.evaluation.entries(given["data"])
    if entries.shape == (1, 1) and min(sizes) > 0:
        call.evaluation.source.limits.require_dense(sizes[0], sizes[1])
        return Block(entries.select(lambda value: np.tile(value, sizes)))
    flat = entries.select(lambda values: values.reshape(1, -1, order="F"))
    return _reshaped(call, flat, [-1, 1] if sizes == [-1, -1] else sizes, "C" if by_row[0] == "T" else "F")


def _join(is_beside: bool, vectors_across: bool, call: Call) -> Value:
    """Join matrices. With `vectors_across`, a vector is a whole row of a stack, or a whole column beside others."""
    blocks = [call.block(call.listed(part)) for part in call.parts()]
    are_flat = [block.is_flat and block.entries.shape[0] == 1 for block in blocks]
    is_turned = is_beside == vectors_across and call.evaluation.dialect.has_vectors
    parts = [
        block.entries.select(np.transpose) if is_flat and is_turned else block.entries
        for block, is_flat in zip(blocks, are_flat, strict=True)
    ]
    if len({part.shape[not is_beside] for part in parts}) > 1:
        raise call.fault("joins matrices whose sizes do not fit. Check them and their transposes.")
    joined = (arrays.side_by_side if is_beside else arrays.on_top)(parts, call.evaluation.source.limits)
    return Block(joined, is_flat=all(are_flat) and joined.shape[0] == 1 and not vectors_across)


def _filled(fill: Callable[[tuple[int, int]], np.ndarray], call: Call) -> Value:
    """ones(3) is a square in MATLAB, and a vector in NumPy."""
    sizes = call.sizes(call.taking(1, 2))
    if min(sizes) < 1:
        raise call.fault("has a size below 1. Check it.")
    is_vector = len(sizes) == 1 and call.evaluation.dialect.has_vectors and fill is not _eye
    shape = (1 if is_vector else sizes[0], sizes[-1])
    call.evaluation.source.limits.require_dense(*shape)
    return Block(Entries(fill(shape)), is_flat=is_vector)


def _eye(shape: tuple[int, int]) -> np.ndarray:
    return np.eye(*shape)


def _diagonal(call: Call) -> Value:
    """diag(v) and diag(v, 1). R's diag(3) is the identity, and the diagonal of a matrix is a vector."""
    first, *rest = call.taking(1, 2)
    evaluation = call.evaluation
    if not isinstance(evaluation.value(first), Block):
        call.taking(1)
        return _filled(_eye, call)
    entries, offset = evaluation.entries(first), evaluation.integer(rest[0]) if rest else 0
    if 1 not in entries.shape:
        call.taking(1)
        return Block(entries.select(lambda values: values.diagonal()[:, None]))
    size = max(entries.shape) + abs(offset)
    evaluation.source.limits.require_dense(size, size)
    return Block(arrays.on_diagonal(entries, offset))


def _transpose(call: Call) -> Value:
    block = call.evaluation.block(call.taking(1)[0])
    is_kept = block.is_flat and call.evaluation.dialect.star != "matrix" and call.evaluation.dialect.joins_lists
    return block if is_kept else Block(call.evaluation.upright(block).select(np.transpose))  # NumPy turns no vector.


def _product(call: Call) -> Value:
    left, right = (Held(call.evaluation.value(each), each[0].start, each[-1].end) for each in call.taking(2))
    return call.evaluation.value([left, Token("sign", "@", left.end, left.end + 1), right])


def _inverse(call: Call) -> Value:
    return Inverse(call.evaluation.block(call.taking(1)[0]))


def _solve(call: Call) -> Value:
    """Read solve(A, b), solve(equations, unknowns), SymPy's linsolve((A, b), x, y), and R's solve(A), an inverse."""
    evaluation, (first, *rest) = call.evaluation, call.taking(1, 10**6)
    named = {each[0].text: each[2:] for each in map(solid, call.arguments) if len(each) == 3 and each[1].text == "="}
    if len(rest) == 1 and named.keys() == {"a", "b"} and named["a"][0].text in evaluation.blocks:
        first, rest = named["a"], [named["b"]]
    if are_equations(evaluation, first):
        return system_from(evaluation, call.arguments)
    has_side = len(rest) == 1 and not _are_unknowns(evaluation, rest)
    if len(first) == 1 and isinstance(pair := first[0], Group) and pair.text == "(" and not has_side:
        call.arguments = list(filter(solid, split(pair.items, ","))) + rest
        first, *rest = call.arguments
    if not rest and call.whole.text == "solve":
        return _inverse(call)
    if not rest or _are_unknowns(evaluation, rest):
        return _reduce(call)
    system = paired(evaluation.block(first), evaluation.block(rest[0]), evaluation.source.loc)
    return _with_unknowns(call, system, rest[1:])


def _iterate(call: Call) -> Value:
    """Read gmres(A, b, ...), whose other arguments only steer the iteration."""
    call.keywords.clear()
    if len(call.taking(1, 10)) == 1 or are_equations(call.evaluation, call.arguments[0]):
        return _solve(call)
    a, b = map(call.evaluation.block, call.arguments[:2])
    return paired(a, b, call.evaluation.source.loc)


def _are_unknowns(evaluation: Evaluation, arguments: list[Argument]) -> bool:
    """One bare name after a matrix is its right-hand side, even if it has no value."""
    names = unknowns_in(evaluation, arguments) or []
    return len(names) > 1 or (bool(names) and isinstance(arguments[0][0], Group))


def _reduce(call: Call) -> Value:
    matrix, *rest = call.taking(1, 10**6)
    block = call.evaluation.block(matrix)
    if len(rest) == 1 and not _are_unknowns(call.evaluation, rest):
        return paired(block, call.evaluation.block(rest[0]), call.evaluation.source.loc)
    if not rest and not block.split and call.evaluation.source.options.task:
        return _null_space(call)
    return _with_unknowns(call, augmented(block, call.evaluation.source.loc, call.evaluation.source.questions), rest)


def _null_space(call: Call) -> Value:
    block = call.evaluation.lone_argument = call.evaluation.block(call.taking(1)[0])
    return paired(block, zero_side(block), call.evaluation.source.loc)


def _with_unknowns(call: Call, system: System, arguments: list[Argument]) -> System:
    if arguments:
        system.unknowns = unknowns_in(call.evaluation, arguments)
        if not system.unknowns or len(system.unknowns) != system.a.shape[1]:
            raise fault(arguments[0], "is not understood here. Give only A and b, or one unknown for each column too.")
    return system


def _carried_out(
    operation: Callable[[Call], Value], evaluation: Evaluation, whole: Item, given: list[Argument]
) -> Value:
    call, types = Call(evaluation, whole, [], {}), []
    for argument in map(trimmed, given):
        name, *rest = solid(argument)
        is_keyword = len(rest) > 1 and rest[0].text == "=" and name.kind == "word" and len(name.text) > 2
        if name.text in evaluation.dialect.options and name.text not in evaluation.names and (is_keyword or not rest):
            types += [text_of(rest[1:])] * (name.text == "dtype")
        elif is_keyword and operation not in (_solve, _list):
            call.keywords[name.text] = trimmed(argument[argument.index(rest[0]) + 1 :])
        else:
            call.arguments.append(argument)
    value = operation(call)
    for keyword in call.keywords:
        raise call.fault(f"has the argument {keyword[:40]}, which is not understood. Remove it.")
    if isinstance(value, Block) and any(map(WHOLE_TYPE.fullmatch, types)) and has_fractions(value.entries):
        raise call.fault("cuts its entries to whole numbers. Remove the dtype, or write the whole numbers.")
    return value


_OPERATIONS: dict[Operation, Callable[[Call], Value]] = {
    "array": _array,
    "copy": _copy,
    "flatten": _flatten,
    "count": _count,
    "list": _list,
    "fill_by_rows": _fill_by_rows,
    "fill_by_columns": _fill_by_columns,
    "reshape_by_rows": partial(_reshape, "C"),
    "reshape_by_columns": partial(_reshape, "F"),
    "rows": partial(_join, False, True),
    "columns": partial(_join, True, True),
    "above": partial(_join, False, False),
    "beside": partial(_join, True, False),
    "zeros": partial(_filled, np.zeros),
    "ones": partial(_filled, np.ones),
    "identity": partial(_filled, _eye),
    "transpose": _transpose,
    "product": _product,
    "inverse": _inverse,
    "diagonal": _diagonal,
    "solve": _solve,
    "iterate": _iterate,
    "reduce": _reduce,
    "null_space": _null_space,
}
OPERATIONS: Operations = {name: partial(_carried_out, operation) for name, operation in _OPERATIONS.items()}
