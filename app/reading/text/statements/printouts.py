"""Find and read what consoles print with no brackets: "A =" and its rows, a scale factor, columns in segments."""

import re
from itertools import pairwise

from app.numbers.rational import from_decimal
from app.problem.entries import Entries
from app.reading.blocks import Block, stacked_entries
from app.reading.source import Misread, Source, lines_of
from app.reading.tables.table import read_tables
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.operators import Operators
from app.reading.text.statements.line import Folded, Line
from app.reading.text.tokens import Token
from app.reading.text.tree import Node
from app.reading.values.bulk import read_grid

HEADING = re.compile(r"(\w{1,20}) *=(?!=)|(A|b) *:(?!=)|(?:[Mm]atrix |[Vv]ector )?([A-Z]|b|rhs):?(?=[\s,;]*$)")
SIZED = re.compile(r"(\d{1,9})(?:\*(\d{1,9})|-element) [A-Za-z]+[▦({].*:")
"""Julia's 2×3 Matrix{Float64}:"""
SIZE_AFTER_NAME = re.compile(r"(\d{1,9})\*(\d{1,9})(?: [a-z ]+)?")
"""A live script's A = 2×3."""
SCALE = re.compile(r"(?:(1\.0*e[-+]\d{1,3}) +\*|Common scale factor is +([\d.]+(?:e[-+]\d{1,3})?))")
COLUMNS = re.compile(r"(?:# )?Columns? \d+(?: (?:through|to|and) \d+)?:?")
R_INDEX = re.compile(r"\[(?:,\d+|\d+,?)\]")
STATEMENT = re.compile(r"[=\\▦{]|\[(?!,?\d+,?\])|<-|\([^()]*,|^[\w.]+\((?<!sqrt\().*\);?$")
SEVERAL_NUMBERS = re.compile(r"[^=A-DF-Za-df-hk-z]*?[\d.](?:[ \t]+|[ \t]*[,;][ \t]*)[-+]?\.?\d[^=A-DF-Za-df-hk-z]*")
ONE_NUMBER = re.compile(r"[-+]?\d+(?:[,.]\d+|(?: \d{3})+| \d+/\d+)*[\s,;.]*")
LONGEST_SKETCH = 200
"""Tokens of a line, and characters of a token, that show what kind of line it is."""


def with_printouts(lines: list[Line]) -> tuple[list[Line], bool]:
    """Return the lines with each printout as one token, after "name =" if it has a name; and whether any is sure.

    One is not sure if it may be an equation, such as x = 1,5, or a table under a title.
    """
    texts = [_sketch(line, 0) for line in lines]
    names_b = any(re.match(r"b *[:=]", text) for text in texts)
    found, unsure_names, is_sure, at = [], [], False, 0
    while at < len(lines):
        line, text, below = lines[at], texts[at], texts[at + 1] if at + 1 < len(lines) else ""
        heading = HEADING.match(text)
        is_announced = not line.is_prompted and not heading and _is_announced(lines, texts, at)
        first = _body_start(line, heading, below) if heading and (heading[2] != "A" or names_b) else None
        first = 0 if is_announced or (not heading and _begins_a_table(text, "") and not line.is_prompted) else first
        end = at + 1 if first is None else _body_end(lines, texts, at + 1)
        body = [each for each in (_sketch(line, first or 0), *texts[at + 1 : end]) if each] if first is not None else []
        if first is None or not any(char.isdigit() for each in body[:5] for char in each):
            found.append(line)
            at += 1
            continue
        name = heading[heading.lastindex or 1] if heading else ""
        if heading and (heading[3] or (len(body) == 1 and ONE_NUMBER.fullmatch(body[0]))):
            unsure_names.append(name)
        else:
            is_sure |= bool(heading) or is_announced
        found.append(_printout(lines[at:end], first, name))
        at = end
    return found, is_sure or (len(unsure_names) > 1 and unsure_names[0].isupper())


def _sketch(line: Line, first: int) -> str:
    tokens = line.part(first, min(len(line), first + LONGEST_SKETCH))
    return "".join(token.text[-LONGEST_SKETCH:] for token in tokens if token.role == "math").strip()


def _is_announced(lines: list[Line], texts: list[str], at: int) -> bool:
    """Tell a line that only a console writes, or one that answers a prompt."""
    if any(each.fullmatch(texts[at]) for each in (SIZED, SCALE, COLUMNS)):
        return True
    is_awaited = at > 0 and lines[at - 1].is_prompted and lines[at - 1].last not in tuple("-+*/=")
    return is_awaited and not STATEMENT.search(texts[at]) and not _is_sentence(lines[at])


def _body_start(line: Line, heading: re.Match[str], below: str) -> int | None:
    """Return how many tokens head a printout, or nothing if what follows them is no table."""
    first, length = 0, len(heading[0].replace(" ", ""))
    while length > 0:
        first, length = first + 1, length - len(line.text(first))
    rest = _sketch(line, first)
    if not rest.strip(" \t,;"):
        return len(line)
    is_sized = SIZE_AFTER_NAME.fullmatch(rest) and (SCALE.fullmatch(below) or _begins_a_table(below, below))
    return first if is_sized or _begins_a_table(rest, below) else None


def _begins_a_table(first: str, second: str) -> bool:
    if STATEMENT.search(first) or first.startswith("("):
        return False
    return bool(SEVERAL_NUMBERS.fullmatch(first) or (ONE_NUMBER.fullmatch(first) and ONE_NUMBER.fullmatch(second)))


def _body_end(lines: list[Line], texts: list[str], end: int) -> int:
    has_rows = any(char.isdigit() for char in texts[end - 1].rpartition("=")[2])
    while end < len(lines) and not lines[end].is_prompted:
        text = texts[end]
        is_sentence = has_rows and _is_sentence(lines[end]) and not COLUMNS.fullmatch(text)
        if is_sentence or STATEMENT.search(text) or HEADING.match(text) or SIZED.fullmatch(text):
            break
        has_rows |= lines[end].kind(len(lines[end]) - 1) in ("number", "numbers") and not COLUMNS.fullmatch(text)
        end += 1
    return end


def _is_sentence(line: Line) -> bool:
    """A row may have a label of several words, but has no word of the lexicon at its start, and ends with a number."""
    is_row = line.kind(len(line) - 1) in ("number", "numbers") and not line.is_known(0)
    return not is_row and line.is_word(0) and (line.is_known(0) or any(map(line.is_known, range(len(line)))))


def _printout(lines: list[Line], first: int, name: str) -> Line:
    head, text = lines[0], lines[0].context.source.text
    start, end = head.shown[first].start if first < len(head) else lines[1].shown[0].start, lines[-1].shown[-1].end
    if first == len(head) and (segment := COLUMNS.search(text, head.shown[-1].end, start)):
        start = segment.start()
    table = Folded("table", "▦", start, end, "math", [Token("table", text[start:end], start, end)])
    if not name:
        return head.like([table])
    named = Token("word", name, head.shown[0].start, head.shown[0].start + len(name))
    return head.like([named, Token("sign", "=", named.end, head.shown[first - 1].end), table])


def read_printout(node: Node, source: Source, may_be_column: bool) -> Block:
    """Read a node of the kind `table`."""
    lines = [
        (at, line.rstrip()) for at, line in lines_of(source.text[node.start : node.end], node.start) if line.strip()
    ]
    sized = len(lines) > 1 and (SIZED.fullmatch(lines[0][1]) or SIZE_AFTER_NAME.fullmatch(lines[0][1]))
    lines = lines[bool(sized) :]
    scale = SCALE.fullmatch(lines[0][1].strip())
    if not (lines := lines[bool(scale) :]):
        raise node.fault("has no numbers under it. Paste the whole printout.")
    is_segmented = COLUMNS.fullmatch(lines[0][1].strip())
    block = _segments(lines, source) if is_segmented else _table(lines, source, may_be_column)
    if sized and (shape := (int(sized[1]), int(sized[2] or 1))) != block.entries.shape:
        raise node.fault(f"is not {shape[0]} by {shape[1]}, as its heading says. Paste the whole matrix, or upload it.")
    if scale:
        operators, factor = Operators(source), Affine.number(from_decimal(scale[1] or scale[2]))
        block.entries = operators.entries(operators.multiply(factor, Affine.matrix(block.entries), node), node)
    return block


def _table(lines: list[tuple[int, str]], source: Source, may_be_column: bool) -> Block:
    start, end = lines[0][0], lines[-1][0] + len(lines[-1][1])
    if lines[0][1].lstrip().startswith("[1] "):  # Each line of R's vector begins with the place of its first entry.
        entries = read_grid(" ".join(line.partition("]")[2] for _, line in lines), " ", ".", source.limits)
        if not entries or not all(R_INDEX.match(line.lstrip()) for _, line in lines):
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


def _segments(lines: list[tuple[int, str]], source: Source) -> Block:
    """Join the columns that a narrow window printed below one another."""
    parts: list[Entries] = []
    heads, done = [k for k, (_, line) in enumerate(lines) if COLUMNS.fullmatch(line.strip())], 0
    for head, following in pairwise([*heads, len(lines)]):
        at, line = lines[head]
        span = at + len(line) - len(line.lstrip()), at + len(line)
        numbers = [int(digits[:9]) for digits in re.findall(r"\d+", line)]
        part = _table(lines[head + 1 : following], source, True).entries if following > head + 1 else None
        if not part or (numbers[0], numbers[-1]) != (done + 1, done + part.shape[1]):
            raise Misread(*span, "does not fit the columns around it. Paste the whole printout.")
        if parts and part.shape[0] != parts[0].shape[0]:
            raise Misread(*span, "heads a different number of rows. Paste the whole printout.")
        parts.append(part)
        done = numbers[-1]
    source.limits.require_dense(parts[0].shape[0], max(1, done - 1))
    return Block(stacked_entries(parts, axis=1))
