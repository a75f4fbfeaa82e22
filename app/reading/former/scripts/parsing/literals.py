"""Read a matrix in brackets: MATLAB's, nested lists, NumPy's printout and LaTeX's."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from app.errors import counted
from app.problem.entries import Entries
from app.reading.blocks import Block
from app.reading.former.scripts.parsing.pieces import (
    QUOTE,
    Group,
    Item,
    fault,
    is_blank,
    singly,
    solid,
    split,
    text_of,
    trimmed,
)
from app.reading.former.tokens import OPEN, Token
from app.reading.source import Misread, Source
from app.reading.values.bulk import read_grid
from app.reading.values.grammar import LETTER

NAME = re.compile(rf"{LETTER}+[\d₀-₉]*(_\w+|_\{{[\w, ]+\}})?")
BINARY = ("*", "/", "^", "**", ".*", "./", ".^", "∠", "@")
NUMPY_COMPLEX = re.compile(r"-?\d+\.[\de+-]* *[-+]\d+\.[\de+-]* *j")
SHORTEST_IN_BULK = 1000
Cell = list[Item]


@dataclass
class Row:
    cells: list[Cell]
    bar: int | None
    start: int
    end: int


def is_listing(group: Group) -> bool:
    """Tell brackets that list entries from those that only group a calculation."""
    inside = solid(group.items[:400])
    signs = {item.text for item in inside}
    if group.text in (OPEN, QUOTE) or signs & {"=", "=="}:
        return group.text == OPEN
    if group.text == "(":
        return bool(signs & {",", ";"})
    if (
        not inside
        or inside[0].text in ("[", "{", OPEN)
        or signs & {",", ";", "|"}
        or any(item.kind == "numbers" for item in inside)
    ):
        return True
    return sum(map(len, map(_by_spaces, split(group.items[:400], "\n")))) > 1


def in_bulk(group: Group, source: Source) -> Block | None:
    """The fast path, for a long rectangle of plain decimals. It leaves all else, errors too, to the slow one."""
    if group.end - group.start < SHORTEST_IN_BULK or source.decimal == ",":
        return None
    inside = solid(group.items)
    rows = [item for item in inside if isinstance(item, Group)]
    if rows and all(item.text in ("[", "{", ",") for item in inside):
        lines = [text_of(row.items).replace("\n", " ") for row in rows]
    elif group.text == "[" and not rows:
        lines = text_of(group.items).replace(";", "\n").split("\n")
    else:
        return None
    lines = list(filter(None, map(str.strip, lines)))
    text = "\n".join(lines)
    is_list = not rows and "," in text and not any(";" in item.text for item in inside)
    if is_list and len(lines) > 1 and lines[0].endswith(","):
        return None
    entries = read_grid(text, "," if "," in text else " ", ".", source.limits)
    return Block(entries, is_flat=is_list and len(lines) == 1) if entries else None


def rows_of(group: Group, source: Source, is_one_list: bool = False) -> tuple[list[Row], bool]:
    """Return the rows, and whether they were one flat list. `is_one_list` if a line's end does not end a row."""
    items = _with_dotted_bar(singly(group.items))
    _require_whole(items)
    if group.text == OPEN:
        return [_row(line, source, "&", False) for line in split(items, ";") if solid(line)], False
    inside = solid(items)
    if inside and isinstance(inside[0], Group) and (inside[0].text in "[{" or is_listing(inside[0])):
        return _nested_rows(group, inside, source), False
    signs = {item.text for item in inside}
    if ";" not in signs and (is_one_list or group.text not in ("[", QUOTE)):
        return [_row(items, source, ",", "," not in signs)] if inside else [], True
    return [_row(line, source, ",", True) for line in split(items, ";", "\n") if solid(line)], ";" not in signs


def _with_dotted_bar(items: list[Item]) -> list[Item]:
    """A ⋮ in every row leaves nothing out: it is the bar between A and b."""
    if not all(any(item.text == "⋮" for item in row) for row in split(items, ";", "\n") if solid(row)):
        return items
    return [Token("sign", "|", item.start, item.end) if item.text == "⋮" else item for item in items]


def _require_whole(items: list[Item]) -> None:
    for left, right in pairwise(items):
        if left.text + right.text == ".." or "…" in (left.text, right.text) or left.text in "⋮⋯⋱":
            complaint = "stands for entries that were left out of the printout. Print the whole matrix, or upload it."
            raise fault([left, right], complaint)
        if left.kind == "number" and right.text == ":":
            raise fault([left, right], "begins a range, which is not read. Write its entries out.")


def _nested_rows(group: Group, inside: list[Item], source: Source) -> list[Row]:
    rows = []
    for item in inside:
        if not isinstance(item, Group):
            if item.text not in (",", ";"):
                raise Misread(item.start, group.end, "stands between the rows. Put each row in its own brackets.")
            continue
        items = singly(item.items)
        _require_whole(items)
        if any(each.text == ";" or _is_inner_list(before, each) for before, each in pairwise([item, *items])):
            raise fault([item], "has more than two dimensions. Give a matrix as a list of rows.")
        by_spaces = not any(each.text == "," for each in items) and (group.text == "[" or len(inside) == 1)
        rows.append(_row(items, source, ",", by_spaces) if solid(items) else Row([], None, item.start, item.end))
    return rows


def _is_inner_list(before: Item, item: Item) -> bool:
    return item.text in ("[", "{") and (
        is_blank(before) or before.text == "," or before.start < item.start < before.end
    )


def _row(items: list[Item], source: Source, separator: str, by_spaces: bool) -> Row:
    items = trimmed(items)
    row, sides = Row([], None, items[0].start, items[-1].end), split(items, "|")
    if len(sides) > 2:
        raise fault(items, "has more than one |. Put one between A and b.")
    for k, side in enumerate(sides):
        row.bar = len(row.cells) if k else None
        parts = _by_commas(side, source) if separator == "," else split(side, separator)
        parts = parts[1:] if k and not solid(parts[0]) else parts
        if parts and not solid(parts[-1]) and (separator == "," or k < len(sides) - 1):
            parts.pop()
        for part in parts:
            row.cells += (_by_spaces(part) or [[]]) if by_spaces else [trimmed(part)]
    return row


def _by_commas(items: list[Item], source: Source) -> list[list[Item]]:
    """Under the decimal comma, one between two digits parts nothing."""
    if source.decimal != ",":
        return split(items, ",")
    parts: list[list[Item]] = [[]]
    for k, item in enumerate(items):
        if item.text == "," and not (0 < k < len(items) - 1 and items[k - 1].kind == items[k + 1].kind == "number"):
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def _by_spaces(items: list[Item]) -> list[Cell]:
    """Split as MATLAB does: 1 -2 is two entries, while 1 - 2 is one. NumPy pads inside an entry, as in 1. +2.j."""
    cells: list[Cell] = []
    is_padded = False
    if items and any(item.text == "j" for item in items):
        text = text_of(items)
        is_padded = bool(NUMPY_COMPLEX.match(text.strip())) and not NUMPY_COMPLEX.sub("", text).strip()
    for k, item in enumerate(items):
        if is_blank(item):
            continue
        if not cells:
            cells.append([item])
        elif not is_blank(items[k - 1]) or (is_padded and cells[-1][-1].text != "j"):
            cells[-1].append(item)
        else:
            is_binary = item.text in BINARY or (item.text in ("+", "-") and all(map(is_blank, items[k + 1 : k + 2])))
            if is_binary or cells[-1][-1].text in (*BINARY, "+", "-"):
                cells[-1] += [items[k - 1], item]
            else:
                cells.append([item])
    return cells


def rectangle(rows: list[Row], source: Source, read: Callable[[list[Cell], tuple[int, int]], Entries]) -> Block:
    """Check that the rows are alike, and read their cells."""
    for row in rows:
        if len(row.cells) != len(rows[0].cells) or not row.cells:
            have = f"{counted(len(row.cells), 'entry', 'entries')}, but the first row has {len(rows[0].cells)}"
            remedy = "Give every row the same number of entries, with 0 for a missing term."
            raise Misread(row.start, row.end, f"has {have}. {remedy}" if rows[0].cells else "is an empty row. Fill it.")
        if row.bar != rows[0].bar or row.bar in (0, len(row.cells)):
            complaint = "has its | out of place. Put one between A and b, in the same place in every row."
            raise Misread(row.start, row.end, complaint)
    for row in rows:
        if not all(row.cells):
            raise Misread(row.start, row.end, "has an empty entry. Type 0 if it is zero.")
    shape = len(rows), len(rows[0].cells)
    source.limits.require_dense(shape[0], max(1, shape[1] - 1))
    return Block(read([cell for row in rows for cell in row.cells], shape), rows[0].bar)
