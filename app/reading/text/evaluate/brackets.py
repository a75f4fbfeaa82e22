"""The value of a matrix in brackets, whose cells hold numbers, unknowns or other matrices."""

import re
from dataclasses import replace
from typing import NamedTuple

from app.errors import counted
from app.numbers.matrices import objects
from app.reading.ambiguity import values as questions
from app.reading.blocks import Block
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import USUAL_PARAMETER
from app.reading.text.evaluate.affine import CONSTANT, Affine, OpenLetter, of_cells
from app.reading.text.evaluate.cells import entries_of, form_of
from app.reading.text.evaluate.context import Context
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.bulk import read_grid

SHORTEST_IN_BULK = 1000
BETWEEN_ROWS = re.compile(r"[\]}]\s*,?\s*[\[{]")
NAMED_SIDE = re.compile(r"\b(?:b|y|rhs) *= *$")


class Row(NamedTuple):
    cells: list[Node]
    bar: int | None
    node: Node


def is_literal(node: Node) -> bool:
    return node.kind in ("matrix", "list") or (node.kind == "group" and node.text in ("[", "{"))


def as_one_list(context: Context, node: Node) -> Affine:
    """Read a literal in which the ends of lines do not end rows, or any other value."""
    with scalars.precisely():
        return literal(context, node, is_one_list=True) if is_literal(node) else context.value(node)


def members(context: Context, node: Node) -> Affine:
    """Return all the entries of some numbers and matrices, column after column, as one vector."""
    values = _values(context, node, list(node.parts))
    if not any(value.shape for value in values):
        return replace(_of_numbers(context, node, values, list(node.parts), (1, len(values))), is_flat=True)
    rows = [context.arranged([value], lambda each: each.reshape(1, -1, order="F"), node) for value in values]
    return replace(context.joined(rows, 1, node), is_flat=True)


def literal(context: Context, node: Node, is_one_list: bool = False) -> Affine:
    value = _in_bulk(context, node) or _by_cells(context, node, is_one_list)
    value.is_list = context.dialect.joins_lists and node.text == "["
    return value


def _in_bulk(context: Context, node: Node) -> Affine | None:
    """The fast path, for a long rectangle of plain decimals. It leaves all else, errors too, to the slow one."""
    source = context.source
    if node.end - node.start < SHORTEST_IN_BULK or source.decimal == "," or source.text[node.start] not in "[{":
        return None
    inside = source.text[node.start + 1 : node.end - 1].strip()
    if is_nested := inside[0] in "[{":
        lines = BETWEEN_ROWS.split(inside.rstrip(",")[1:-1].replace("\n", " "))
    else:
        lines = inside.replace(";", "\n").split("\n")
    text = "\n".join(lines := list(filter(None, map(str.strip, lines))))
    is_list = not is_nested and "," in text and ";" not in inside
    if (is_list and len(lines) > 1 and lines[0].endswith(",")) or (len(lines) > 1 and not is_nested and node.text == "{"):
        text, lines = text.replace("\n", " "), lines[:1]
    entries = read_grid(text, "," if "," in text else " ", ".", source.limits)
    return Affine.matrix(entries, is_flat=is_list and len(lines) == 1) if entries else None


def _by_cells(context: Context, node: Node, is_one_list: bool) -> Affine:
    dialect, text = context.dialect, context.source.text[node.start : node.end]
    context.limits.expect_work(len(text))
    rows = _rows(node)
    if not rows:
        raise node.fault("is an empty matrix. Put its entries between the brackets.")
    if all(is_literal(cell) and len(_rows(cell)) for row in rows for cell in row.cells) and (nested := _nested(context, rows)):
        return _rectangle(context, node, nested)
    is_flat, has_commas = ";" not in text and node.text in ("[", "{", "("), node.kind == "list" or "," in text
    is_one_list = is_one_list or (dialect.has_vectors and has_commas) or _is_wrapped(context, node, rows)
    if is_flat and is_one_list and all(row.bar is None for row in rows):
        rows = [Row([cell for row in rows for cell in row.cells], None, node)]
    value = _rectangle(context, node, rows, are_rows=dialect.has_vectors and has_commas and is_flat)
    is_julia_row = dialect.has_vectors and dialect.first_index == 1 and not is_one_list
    is_plain = value.shape == (len(rows), len(rows[0].cells))
    value.is_flat = is_flat and is_plain and not is_julia_row and (len(rows) == 1 or not dialect.has_vectors)
    return value


def _rows(node: Node) -> list[Row]:
    found = []
    for row in node.parts if node.kind == "matrix" else [node] * bool(node.parts):
        bars = [k for k, cell in enumerate(row.parts) if cell.kind == "bar"]
        if len(bars) > 1:
            raise row.fault("has more than one |. Put one between A and b.")
        found.append(Row([cell for cell in row.parts if cell.kind != "bar"], bars[0] if bars else None, row))
    return found


def _nested(context: Context, rows: list[Row]) -> list[Row] | None:
    """Return the rows of [[1, 2], [3, 4]], where each has its own brackets; or None for blocks, as in [[1; 2] [3; 4]]."""
    found = []
    for cell in (cell for row in rows for cell in row.cells):
        inner = _rows(cell)
        if cell.text not in ("[", "{", "(") or context.source.text.find(";", cell.start, cell.end) >= 0:
            return None
        cells = [each for row in inner for each in row.cells]
        if any(each.kind in ("matrix", "list") for each in cells):
            raise cell.fault("has more than two dimensions. Give a matrix as a list of rows.")
        found.append(Row(cells, inner[0].bar, cell))
    return found


def _is_wrapped(context: Context, node: Node, rows: list[Row]) -> bool:
    """Tell a long b that NumPy printed on several lines, of which the last is shorter."""
    *full, last = (len(row.cells) for row in rows)
    before = context.source.text[max(0, node.start - 12) : node.start]
    first = rows[0].node
    has_point = "." in context.source.text[first.start : (rows[0].cells or [first])[0].end]
    return len(set(full)) == 1 and last < full[0] and has_point and bool(NAMED_SIDE.search(before))


def _rectangle(context: Context, node: Node, rows: list[Row], are_rows: bool = False) -> Affine:
    """With `are_rows`, a vector among the cells is a whole row."""
    header = _header(context, rows)
    rows = rows[bool(header) :]
    cells = [cell for row in rows for cell in row.cells]
    context.limits.require_dense(len(rows), max(1, len(cells) // len(rows) - 1))
    values = _values(context, node, cells)
    if any(value.shape not in ((), (1, 1)) for value in values):
        return _of_blocks(context, node, rows, values, are_rows)
    _require_alike(rows)
    value = _of_numbers(context, node, values, cells, (len(rows), len(rows[0].cells)))
    value.split = rows[0].bar
    if header:
        value.block = Block(context.entries(value, node), value.split, header)
    return value


def _values(context: Context, node: Node, cells: list[Node]) -> list[Affine]:
    for cell in cells:
        if cell.kind == "empty":
            raise node.fault("has an empty entry. Type 0 if it is zero.")
    outer, context.bracket = context.bracket, node
    try:
        return list(map(context.value, cells))
    finally:
        context.bracket = outer


def _require_alike(rows: list[Row]) -> None:
    for row in rows:
        if len(row.cells) != len(rows[0].cells) or not row.cells:
            have = f"{counted(len(row.cells), 'entry', 'entries')}, but the first row has {len(rows[0].cells)}"
            remedy = "Give every row the same number of entries, with 0 for a missing term."
            raise row.node.fault(f"has {have}. {remedy}" if rows[0].cells else "is an empty row. Fill it.")
        if row.bar != rows[0].bar or row.bar in (0, len(row.cells)):
            raise row.node.fault("has its | out of place. Put one between A and b, in the same place in every row.")


def _of_numbers(context: Context, node: Node, values: list[Affine], cells: list[Node], shape: tuple[int, int]) -> Affine:
    if not values:
        raise node.fault("is an empty matrix. Put its entries between the brackets.")
    found = [context.single(value, node).cells for value in values]
    if not any(isinstance(each, dict) for each in found):
        return Affine.matrix(entries_of(found, shape, cells))
    value = of_cells(objects(found, shape))
    _mark_parameters(context, value, cells)
    return value


def _mark_parameters(context: Context, value: Affine, cells: list[Node]) -> None:
    """Rule out the letters that look like units, as in 12V, and those of a list of left sides, [x + y; x - y]."""
    letters = [name for cell in value.cells.flat for name in form_of(cell) if isinstance(name, OpenLetter)]
    text, taken = context.source.text, context.source.letters.used
    bare = {each for each in letters if not re.search(r"(?<![\w.])[\d.]+ ?$", text[max(0, each.node.start - 30) : each.node.start])}
    new = set(letters) - taken
    is_list = 1 in value.shape and all(isinstance(cell, dict) for cell in value.cells.flat)
    is_list = is_list and any(cell.kind == "sum" and len(cell.parts) > 1 for cell in cells)
    are_sides = is_list and (len(new) > 1 or any(habit(name) is Habit.UNKNOWN for name in new))
    for letter in letters:
        is_usual = letter in bare or (USUAL_PARAMETER.fullmatch(letter) and letter not in "dfg") or letter in "stxyz"
        letter.may_be_parameter &= bool(is_usual or letter in taken) and not are_sides


def open_letter(context: Context, node: Node) -> OpenLetter:
    assert context.bracket
    letter = OpenLetter(node.text)
    beside = {each.text for each in context.bracket.walk()} if letter == "e" else ()
    letter.node = node
    letter.may_be_parameter = letter in context.symbols or (is_letter(letter, beside) and letter not in ("I", "l"))
    return letter


def _header(context: Context, rows: list[Row]) -> list[str] | None:
    """Return the names in a first row such as x & y & b, above rows of numbers."""
    top, count = rows[0], len(rows[-1].cells) - 1
    names = [cell.text for cell in top.cells if cell.kind == "name"]
    if len(rows) < 2 or count < 2 or len(set(names)) != len(top.cells) or len(names) - count not in (0, 1):
        return None
    if not all(habit(name) is Habit.UNKNOWN for name in names[:count]):
        return None
    if any(name in context.symbols or context.scope.defines(name, top.node) for name in names):
        return None
    below = (each for row in rows[1:] for cell in row.cells for each in cell.walk() if each.kind == "name")
    if not all(context.is_defined(each.text, each) or context.is_function(each.text) for each in below):
        return None
    return names if context.source.doubt(questions.HEADER, top.node.start, top.node.end) == "header" else None


def _of_blocks(context: Context, node: Node, rows: list[Row], values: list[Affine], are_rows: bool) -> Affine:
    """Read [A b], [A; r] and [A I]; or, where commas part whole vectors, a list of rows."""
    if are_rows:
        if not all(1 in value.shape for value in values):
            raise node.fault("has more than two dimensions. Give a matrix as a list of rows.")
        return context.joined([context.turned(each, node) if each.shape[0] > 1 else each for each in values], 0, node)
    remaining, lines = iter(values), []
    for row in rows:
        parts = [context.upright(next(remaining), node) for _ in row.cells]
        height = max(part.shape[0] if part.shape else 1 for part in parts)
        lines.append([_as_block(context, part, height, node) for part in parts])
    value = context.joined([context.joined(parts, 1, node) for parts in lines], 0, node)
    value.split = rows[0].bar and sum((part.shape or (1, 1))[1] for part in lines[0][: rows[0].bar])
    return value


def _as_block(context: Context, value: Affine, height: int, node: Node) -> Affine:
    """Beside a matrix, I is the identity of its height."""
    if value.is_number and value.unknowns == ["I"] and CONSTANT not in value.cells:
        return context.multiply(Affine.number(value.cells["I"]), context.identity(height), node)
    return value
