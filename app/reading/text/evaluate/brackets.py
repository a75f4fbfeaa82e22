"""The value of a matrix in brackets, whose cells hold numbers, unknowns or other matrices."""

import re
from dataclasses import replace
from itertools import chain

from app.errors import counted
from app.numbers.matrices import objects
from app.reading.ambiguity import values as questions
from app.reading.blocks import Block
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import USUAL_PARAMETER
from app.reading.source import Misread
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.context import Context
from app.reading.text.tokens import OPEN
from app.reading.text.tree import Node

NAMED_SIDE = re.compile(r"\b(?:b|y|rhs) *= *$")
TOO_DEEP = "has more than two dimensions. Give a matrix as a list of rows."


def is_literal(node: Node) -> bool:
    """[2] and {2} only group a calculation, unless they stand alone."""
    return node.kind in ("matrix", "table") or (node.kind == "group" and node.text in "[{")


def is_vector(node: Node) -> bool:
    return node.kind == "matrix" and len(node.parts) in (1, len(node.cells))


def is_wide_and_tall(node: Node) -> bool:
    return node.kind == "matrix" and 1 < len(node.parts) < len(node.cells)


def literal(context: Context, node: Node, is_one_list: bool = False) -> Affine:
    """With `is_one_list`, the end of a line does not end a row."""
    if node.kind == "table":
        value = context.of_block(node.value(), node)
    else:
        outer, context.bracket = context.bracket, node
        try:
            value = _by_cells(context, node, is_one_list)
        finally:
            context.bracket = outer
    value.is_list = context.dialect.joins_lists and node.text[:1] == "["
    return value


def _by_cells(context: Context, node: Node, is_one_list: bool) -> Affine:
    dialect, rows = context.dialect, list(node.parts) if node.kind == "matrix" else [node]
    if not rows:
        raise node.fault("is an empty matrix. Put its entries between the brackets.")
    cells = [cell for row in rows for cell in row.parts]
    if node.text[0] != OPEN and all(map(_is_row, cells)) and (len(cells) > 1 or cells[0].text[0] != OPEN):
        if dialect.first_index == 1 and dialect.has_vectors and "," not in node.text and "," in cells[0].text:
            raise node.fault("sets vectors side by side, as columns. Write hcat(u, v), or [1 2; 3 4].")
        rows = [cell.over("row", "", *(cell.cells if cell.kind == "matrix" else cell.parts)) for cell in cells]
        if deep := next((row for row in rows if any(each.kind == "matrix" for each in row.parts)), None):
            raise deep.fault(TOO_DEEP)
        return _rectangle(context, node, rows)
    is_listed = dialect.has_vectors and "," in node.text
    is_flat = ";" not in node.text and node.text[0] != OPEN
    if is_flat and (is_one_list or is_listed or _is_wrapped(context, node, rows)):
        rows = [node.over("row", "", *cells)]
    value = _rectangle(context, node, rows, is_flat and is_listed)
    is_julia_row = dialect.has_vectors and dialect.first_index == 1 and not (is_listed or is_one_list)
    if is_flat and value.shape == (1, len(cells)) and not is_julia_row:
        return context.flat(value, node)
    return replace(value, is_flat=is_flat and not dialect.has_vectors)


def _is_row(cell: Node) -> bool:
    return is_literal(cell) and cell.kind != "table" and ";" not in cell.text and cell.text[0] != OPEN


def _is_wrapped(context: Context, node: Node, rows: list[Node]) -> bool:
    """Tell a long list that goes on over several lines, of which the last is shorter."""
    *full, last = (len(row.parts) for row in rows)
    before = context.source.text[max(0, node.start - 12) : node.start]
    is_printed = "." in context.source.text[node.start : rows[0].parts[0].end] and NAMED_SIDE.search(before)
    return len(set(full)) == 1 and last < full[0] and bool(is_printed or all(row.text for row in rows[:-1]))


def _rectangle(context: Context, node: Node, rows: list[Node], are_rows: bool = False) -> Affine:
    """With `are_rows`, a vector among the cells is a whole row."""
    header = _header(context, rows)
    rows = rows[bool(header) :]
    bars = [[k for k, cell in enumerate(row.parts) if cell.kind == "bar"] for row in rows]
    cells = [[cell for cell in row.parts if cell.kind != "bar"] for row in rows]
    context.source.limits.require_dense(len(rows), max(1, len(cells[0]) - 1))
    values = [[_given(context, cell) for cell in row] for row in cells]
    if any(value and value.shape not in ((), (1, 1)) for row in values for value in row):
        return _of_blocks(context, node, values, bars[0], are_rows)
    for row, own, bar in zip(rows, cells, bars, strict=True):
        if len(own) != len(cells[0]) or not own:
            have = f"{counted(len(own), 'entry', 'entries')}, but the first row has {len(cells[0])}"
            remedy = "Give every row the same number of entries, with 0 for a missing term."
            raise row.fault(f"has {have}. {remedy}" if cells[0] else "is an empty row. Fill it.")
        if bar != bars[0] or len(bar) > 1 or bar in ([0], [len(own)]):
            raise row.fault("has its | out of place. Put one between A and b, in the same place in every row.")
        if any(cell.kind == "empty" for cell in own):
            raise row.fault("has an empty entry. Type 0 if it is zero.")
    places = [cell for row in cells for cell in row]
    pairs = zip(chain.from_iterable(values), places, strict=True)
    numbers = (context.single(value or context.value(place), place).cells for value, place in pairs)
    value = context.of_cells(objects(numbers, (len(rows), -1)), places)
    if bars[0] or header:
        value.block = Block(context.entries(value, node), bars[0][0] if bars[0] else None, header)
    return value


def _given(context: Context, cell: Node) -> Affine | None:
    """Return nothing for a cell that is empty, or for an I, whose size comes from its neighbours."""
    is_identity = cell.kind == "name" and cell.text == "I" and not context.is_defined("I")
    return None if is_identity or cell.kind == "empty" else context.value(cell)


def _header(context: Context, rows: list[Node]) -> list[str] | None:
    """Return the names in a first row such as x & y & b, above rows of numbers."""
    top, bottom = ([cell for cell in row.parts if cell.kind != "bar"] for row in (rows[0], rows[-1]))
    names, count = [cell.text for cell in top if cell.kind == "name"], len(bottom) - 1
    if len(rows) < 2 or count < 2 or len(set(names)) != len(top) or len(names) - count not in (0, 1):
        return None
    if not all(habit(name) is Habit.UNKNOWN for name in names[:count]) or any(map(context.is_defined, names)):
        return None
    if any(is_letter(name) for row in rows[1:] for name in row.names()):
        return None
    return names if context.source.doubt(questions.HEADER, rows[0].start, rows[0].end) == "header" else None


def _of_blocks(context: Context, node: Node, rows: list[list[Affine | None]], bar: list[int], are_rows: bool) -> Affine:
    """Read [A b], [A; r] and [A I]; or, where commas part whole vectors, a list of rows."""
    if any(cell.kind == "empty" for cell in node.cells):
        raise node.fault("has an empty entry. Type 0 if it is zero.")
    lines = []
    for row in rows:
        height = max((each.shape[0] for each in row if each and each.shape), default=1)
        lines.append([each or context.identity(height) for each in row])
    if are_rows:
        if not all(each.is_flat for each in lines[0]):
            raise node.fault(TOO_DEEP)
        return context.joined([context.across(each, node) for each in lines[0]], 0, node)
    value = context.joined([context.joined(line, 1, node) for line in lines], 0, node)
    if bar:
        value.block = Block(context.entries(value, node), sum(each.sizes[1] for each in lines[0][: bar[0]]))
    return value


def parameter(context: Context, name: Node) -> Affine:
    """Return a letter in a matrix as a parameter. One that only ever follows a number may be a unit, as in 12V."""
    assert context.bracket
    letters, text = context.source.letters, name.text
    nodes = [] if text in letters.used else context.bracket.walk()
    names = [each.text for each in nodes if each.kind == "name"]
    if 1 < len(text) < 5 and text.isalpha() and set(text) <= letters.used.union(names):
        return context.value(name.over("product", "*" * len(text), *(name.leaf("name", each) for each in text)))
    pairs = (each.parts for each in nodes if each.text == "* ")
    units = sum(size.unsigned.kind == "number" and unit.text == text for size, unit, *_ in pairs)
    is_bare = not nodes or units < names.count(text)
    is_usual = (USUAL_PARAMETER.fullmatch(text) and text not in "dfg") or text in "stxyz"
    if is_letter(text, set(names) or "d") and text not in ("I", "l") and (is_bare or is_usual):
        return Affine((), letters.value(text))
    remedy = "Define it first, as in k = 2, or name it as a parameter."
    choices = letters.offer([text] if is_letter(text, "d") else [])
    raise Misread(name.start, name.end, f"is not a number. {remedy}", code="undefined", choices=choices)
