"""Find and read what consoles print with no brackets: "A =" and its rows, a scale factor, columns in segments."""

import re
from dataclasses import dataclass

import numpy as np

from app.numbers.rational import from_decimal
from app.problem.entries import Entries
from app.reading.blocks import Block
from app.reading.former.matrices.arrays import combined, side_by_side
from app.reading.former.scripts.parsing.pieces import (
    PROMPT,
    SEGMENT,
    Group,
    Held,
    Item,
    sketched,
    solid,
    split,
    text_of,
    trimmed,
)
from app.reading.former.tokens import Token
from app.reading.source import Misread, Source
from app.reading.tables.table import read_tables
from app.reading.values.bulk import read_grid
from app.reading.values.grammar import MATRIX

HEADING = re.compile(r"(?:(\w{1,20}) *=(?!=)|(A|b) *:|(?:[Mm]atrix |[Vv]ector )?([A-Z]|b|rhs):?(?=[\s,;]*$))\s*")
SIZED = re.compile(r"(\d{1,9})(?:\*(\d{1,9})|-element) [A-Za-z]+[▦(].*:")
"""Julia's 2×3 Matrix{Float64}:"""
SIZE_AFTER_NAME = re.compile(r"(\d{1,9})\*(\d{1,9})(?: [a-z ]+)?")
"""A live script's A = 2×3."""
SCALE = re.compile(r"(?:(1\.0*e[-+]\d{1,3}) +\*|Common scale factor is +([\d.]+(?:e[-+]\d{1,3})?))")
COLUMNS = re.compile(rf"(?:# )?{SEGMENT}:?")
R_INDEX = re.compile(r"\[(?:,\d+|\d+,?)\]")
STATEMENT = re.compile(rf"[=\\{MATRIX}\0]|<-|^[\w.]+\((?<!sqrt\().*\);?$")
SEVERAL_NUMBERS = re.compile(r"[^=A-DF-Za-df-hk-z]*?[\d.](?:[ \t]+|[ \t]*[,;][ \t]*)[-+]?\.?\d[^=A-DF-Za-df-hk-z]*")
ONE_NUMBER = re.compile(r"[-+]?\d+(?:[,.]\d+|(?: \d{3})+| \d+/\d+)*[\s,;.]*")


@dataclass
class Line:
    items: list[Item]
    text: str
    """With one character in place of each matrix."""


@dataclass
class Printout:
    lines: list[Line]
    shape: tuple[int, int] | None
    """As its heading states it."""
    is_certain: bool
    """It cannot be an equation, such as x = 1,5, nor a table under a title."""

    def read(self, source: Source, may_be_column: bool) -> Block:
        lines, factor = self.lines, None
        if scale := SCALE.fullmatch(lines[0].text):
            lines, factor = lines[1:], from_decimal(scale[1] or scale[2])
        start, end = _span(self.lines)
        if not lines:
            raise Misread(start, end, "has no numbers under it. Paste the whole printout.")
        block = _segments(lines, source) if COLUMNS.fullmatch(lines[0].text) else _table(lines, source, may_be_column)
        if self.shape and self.shape != block.entries.shape:
            size = " by ".join(map(str, self.shape))
            raise Misread(start, end, f"is not {size}, as its heading says. Paste the whole matrix, or upload it.")
        if factor is not None:
            block.entries = combined(np.multiply, block.entries, factor, source.limits)
        return block


def _span(lines: list[Line]) -> tuple[int, int]:
    return lines[0].items[0].start, lines[-1].items[-1].end


def _table(lines: list[Line], source: Source, may_be_column: bool) -> Block:
    start, end = _span(lines)
    if lines[0].text.startswith("[1] "):  # R's vector, whose every line begins with the place of its first entry.
        entries = read_grid(" ".join(text_of(line.items[1:]) for line in lines), " ", ".", source.limits)
        if not entries or not all(R_INDEX.match(line.text) for line in lines):
            raise Misread(start, end, "is not a vector of numbers. Write it as c(1, 2).")
        return Block(entries, is_flat=True)
    margin = source.text.rfind("\n", 0, start) + 1
    start = start if source.text[margin:start].strip() else margin
    text = source.text[start:end]
    plain = re.sub(r"(?<=\d) ([-+]) +(?=[\d.]+(?:e[-+]?\d+)?im?\b)|(?<=\di)m", r"\1", text) if "i" in text else text
    if source.decimal != "," and (entries := read_grid(plain, " ", ".", source.limits)):
        return Block(entries)
    blocks = read_tables(text, source, start, may_be_column)
    if len(blocks) != 1:
        raise Misread(start, end, "is not one table. Give each matrix its own name: A = and b =.")
    return blocks[0]


def _segments(lines: list[Line], source: Source) -> Block:
    """Join the columns that a narrow window printed below one another."""
    parts: list[Entries] = []
    heads = [k for k, line in enumerate(lines) if COLUMNS.fullmatch(line.text)]
    done = 0
    for head, following in zip(heads, [*heads[1:], len(lines)], strict=True):
        numbers = [int(digits[:9]) for digits in re.findall(r"\d+", lines[head].text)]
        part = _table(lines[head + 1 : following], source, True).entries if following > head + 1 else None
        if not part or (numbers[0], numbers[-1]) != (done + 1, done + part.shape[1]):
            raise Misread(*_span([lines[head]]), "does not fit the columns around it. Paste the whole printout.")
        if parts and part.shape[0] != parts[0].shape[0]:
            raise Misread(*_span([lines[head]]), "heads a different number of rows. Paste the whole printout.")
        parts.append(part)
        done = numbers[-1]
    return Block(side_by_side(parts, source.limits))


def _line(items: list[Item]) -> Line:
    def shown(item: Item) -> str:
        if not isinstance(item, Group):
            return sketched(item)
        text = text_of([item]) if len(item.items) < 20 and item.end - item.start < 60 else MATRIX
        return text if R_INDEX.fullmatch(text) or (item.text in '("' and "," not in text) else MATRIX

    items = trimmed(items)
    return Line(items, "".join(map(shown, items[:200])).strip())


def with_printouts(items: list[Item]) -> list[Item]:
    """Return the pieces with each printout held as one, after "name =" if it has a name."""
    lines = [_line(each) for each in split(items, "\n") if solid(each)]
    names_b = any(re.match(r"b *[:=]", line.text) for line in lines)
    found: list[Item] = []
    at = 0
    while at < len(lines):
        replacement, following = _printout_at(lines, at, names_b) or (lines[at].items, at + 1)
        found += [*replacement, Token("newline", "\n", replacement[-1].end, replacement[-1].end)]
        at = following
    return found


def _printout_at(lines: list[Line], at: int, names_b: bool) -> tuple[list[Item], int] | None:
    line, before = lines[at], lines[at - 1].text if at else ""
    heading, sized = HEADING.match(line.text), SIZED.fullmatch(line.text)
    is_announced = bool(SCALE.fullmatch(line.text) or COLUMNS.fullmatch(line.text))
    is_shown = before.startswith(PROMPT) and not STATEMENT.search(line.text) and not re.search(r"[-+*/=]$", before)
    if (heading and heading[2] == "A" and not names_b) or not (heading or sized or is_announced or is_shown):
        return None
    first = _after_heading(line, heading.end()) if heading else None if sized else line
    below = lines[at + 1].text if at + 1 < len(lines) else ""
    if heading and first and (SCALE.fullmatch(below) or _begins_a_table(below, below)):
        sized = SIZE_AFTER_NAME.fullmatch(first.text)
        first = None if sized else first
    if first and heading and not _begins_a_table(first.text, below):
        return None
    end = at + 1
    while end < len(lines) and not any(
        (STATEMENT.search(lines[end].text), HEADING.match(lines[end].text), SIZED.fullmatch(lines[end].text))
    ):
        end += 1
    body = ([first] if first else []) + lines[at + 1 : end]
    if not any(re.search(r"\d", each.text) for each in body[:5]):
        return None
    is_certain = not heading or not (heading[3] or (len(body) == 1 and ONE_NUMBER.fullmatch(body[0].text)))
    held = Held(Printout(body, (int(sized[1]), int(sized[2] or 1)) if sized else None, is_certain), *_span(body))
    if not heading:
        return [held], end
    start, name = line.items[0].start, heading[heading.lastindex or 1]
    return [Token("word", name, start, start + len(name)), Token("sign", "=", held.start, held.start), held], end


def _after_heading(line: Line, length: int) -> Line | None:
    taken = 0
    while length > 0:
        length -= len(line.items[taken].text)
        taken += 1
    rest = _line(line.items[taken:])
    return rest if rest.text.strip(" \t,;") else None


def _begins_a_table(first: str, second: str) -> bool:
    if STATEMENT.search(first) or first.startswith("("):
        return False
    return bool(SEVERAL_NUMBERS.fullmatch(first) or (ONE_NUMBER.fullmatch(first) and ONE_NUMBER.fullmatch(second)))
