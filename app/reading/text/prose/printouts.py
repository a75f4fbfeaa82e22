"""Find and read what consoles print with no brackets: "A =" and its rows, a scale factor, columns in segments."""

import re
from functools import cache, partial

from app.numbers.rational import from_decimal
from app.problem.matrix_equation import Factor, Known
from app.reading.blocks import Block, stacked_entries
from app.reading.source import Misread, Source
from app.reading.tables.table import read_tables
from app.reading.text.tokens import Line, Token
from app.reading.values.bulk import read_grid

HEADING = re.compile(r"(?:(\w{1,20}) *=(?!=)|(A|b) *:(?!=)|(?:[Mm]atrix |[Vv]ector )?([A-Z]|b|rhs):?(?=[\s,;]*$))\s*")
SIZED = re.compile(r"(\d{1,9})(?:\*(\d{1,9})|-element) [A-Za-z]+[{(].*:")
"""Julia's 2×3 Matrix{Float64}:"""
SIZE_AFTER_NAME = re.compile(r"(\d{1,9})\*(\d{1,9})(?: [a-z ]+)?")
"""A live script's A = 2×3."""
SCALE = re.compile(r"(?:(1\.0*e[-+]\d{1,3}) +\*|Common scale factor is +([\d.]+(?:e[-+]\d{1,3})?))")
COLUMNS = re.compile(r"Columns? \d+(?: (?:through|to|and) \d+)?:?")
R_INDEX = re.compile(r"\[(?:,\d+|\d+,?)\]")
STATEMENT = re.compile(r"[=\\\[{⟦]|^[\w.]+\((?<!sqrt\().*\);?$")
SEVERAL_NUMBERS = re.compile(r"[^=A-DF-Za-df-hk-z]*?[\d.](?: +| *[,;] *)[-+]?\.?\d[^=A-DF-Za-df-hk-z]*")
ONE_NUMBER = re.compile(r"[-+]?\d+(?:[,.]\d+|(?: \d{3})+| \d+/\d+)*[\s,;.]*")
FORMULA = re.compile(r"[a-df-hk-z(]|\d [-+] \d+$", re.IGNORECASE)
SENTENCE = re.compile(r"\D*[^\W\d]{3}|\W*\w{1,3}[.)] |.*[A-Z]")


class Printed:
    def __init__(self, line: Line) -> None:
        self.line, self.text = line, line.spaced(200)

    @property
    def is_statement(self) -> bool:
        is_code = self.line.kind(0) == "prompt" or STATEMENT.search(R_INDEX.sub("", self.text))
        return bool(is_code or HEADING.match(self.text) or SIZED.fullmatch(self.text))

    @property
    def is_sentence(self) -> bool:
        """A row may have a label, but ends with its numbers."""
        has_numbers = SEVERAL_NUMBERS.search(self.text[-8:] + (" 0" if re.fullmatch(r"\w+ \S*\d", self.text) else ""))
        return bool(SENTENCE.match(self.text)) and not has_numbers


def with_printouts(lines: list[Line], source: Source) -> list[Line]:
    """Return the lines with each printout as one token, after "name =" if it has a name."""
    printed = list(map(Printed, lines))
    names_b = any(re.match(r"b *[:=]", each.text) for each in printed)
    found, at, titles, is_sure = [], 0, 0, False
    while at < len(lines):
        printout = _printout_at(printed, at, names_b, source)
        line, end, is_evident = printout or (lines[at], at + 1, "[" in lines[at].spelled(0, 3))
        titles += bool(printout) and "=" not in printed[at].text
        at, is_sure = end, is_sure or is_evident
        found.append(line)
    return found if is_sure or titles > 1 else lines


def _printout_at(lines: list[Printed], at: int, names_b: bool, source: Source) -> tuple[Line, int, bool] | None:
    """Return the new line, where the printout ends, and whether it can be neither an equation nor a titled table."""
    line = lines[at]
    heading, sized = HEADING.match(line.text), SIZED.fullmatch(line.text)
    is_announced = bool(SCALE.fullmatch(line.text) or COLUMNS.fullmatch(line.text))
    is_long = line.line.kind(0) == "table" and not line.line.tokens[0].value
    is_shown = at > 0 and lines[at - 1].line.kind(0) == "prompt" and not line.is_statement
    if (heading and heading[2] == "A" and not names_b) or not (heading or sized or is_announced or is_shown or is_long):
        return None
    first = _after_heading(line, heading[0]) if heading else None if sized else line
    below = lines[at + 1].text if at + 1 < len(lines) else ""
    if heading and first and (SCALE.fullmatch(below) or _begins_a_table(below, below)):
        first = None if (sized := SIZE_AFTER_NAME.fullmatch(first.text)) else first
    if first and heading and not _begins_a_table(first.text, below):
        return None
    end = next((k for k in range(at + 1, len(lines)) if lines[k].is_statement), len(lines))
    while end > at + 1 and lines[end - 1].is_sentence:
        end -= 1
    body = ([first] if first else []) + lines[at + 1 : end]
    if not any(re.search(r"\d", each.text) for each in body[:5]) or (len(body) == 1 and FORMULA.search(body[0].text)):
        return None
    shape = (int(sized[1]), int(sized[2] or 1)) if sized else None
    start, stop = (line.line.span()[0] if sized and not heading else _span(body)[0]), _span(body)[1]
    follows_rows = any(SEVERAL_NUMBERS.search(each.text) for each in lines[max(0, at - 50) : at])
    read = cache(partial(_read, body, shape, source, follows_rows))
    is_number = len(body) == 1 and ONE_NUMBER.fullmatch(body[0].text)
    table = body[0].line.tokens if is_number and heading and heading[1] else [Token("table", "", start, stop, 1, read)]
    if not heading:
        return Line(table), end, not is_long
    if not (name := next((each for each in line.line.tokens if each.text == heading[heading.lastindex or 1]), None)):
        return None
    if sized:
        source.ledger.pass_over(line.line.tokens[2].start, line.line.span()[1], "label")
    sign = Token("sign", "=", name.end, table[0].start)
    return Line([name, sign, *table]), end, not (heading[3] or (is_number and first))


def _after_heading(line: Printed, heading: str) -> Printed | None:
    taken = next(k for k in range(1, 9) if len(line.line.spelled(0, k)) >= len(heading.replace(" ", "")))
    rest = Printed(line.line.part(taken))
    return rest if rest.text.strip(" ,;") else None


def _begins_a_table(first: str, second: str) -> bool:
    if STATEMENT.search(first) or first.startswith("("):
        return False
    return bool(SEVERAL_NUMBERS.fullmatch(first) or (ONE_NUMBER.fullmatch(first) and ONE_NUMBER.fullmatch(second)))


def _span(lines: list[Printed]) -> tuple[int, int]:
    return lines[0].line.span()[0], lines[-1].line.span()[1]


def _read(lines: list[Printed], shape: tuple[int, int] | None, source: Source, may_be_column: bool) -> Block:
    span, scale = _span(lines), SCALE.fullmatch(lines[0].text)
    if not (lines := lines[bool(scale) :]):
        raise Misread(*span, "has no numbers under it. Paste the whole printout.")
    block = _segments(lines, source) if COLUMNS.fullmatch(lines[0].text) else _table(lines, source, may_be_column)
    if shape and shape != block.entries.shape:
        complaint = f"is not {shape[0]} by {shape[1]}, as its heading says. Paste the whole matrix, or upload it."
        raise Misread(*span, complaint)
    if scale:
        known = Known("matrix", (block.entries.shape[0], block.entries.shape[1]), given=block.entries)
        factor = Factor(from_decimal(scale[1] or scale[2]))
        block.entries = Known.sum(known.shape, [(factor, known)]).entries(source.limits)
    return block


def _table(lines: list[Printed], source: Source, may_be_column: bool) -> Block:
    start, end = _span(lines)
    if lines[0].text.startswith("[1] "):  # R's vector, whose every line begins with the place of its first entry.
        entries = read_grid(" ".join(each.line.part(3).spaced() for each in lines), " ", ".", source.limits)
        if not entries or not all(R_INDEX.match(line.text) for line in lines):
            raise Misread(start, end, "is not a vector of numbers. Write it as c(1, 2).")
        return Block(entries, is_flat=True)
    margin = source.text.rfind("\n", 0, start) + 1
    start = start if source.text[margin:start].strip() else margin
    text = source.text[start:end]
    plain = re.sub(r"(?<=\d) ([-+]) +(?=[\d.]+(?:e[-+]?\d+)?im?\b)|(?<=\di)m", r"\1", text) if "i" in text else text
    if source.decimal != "," and (entries := read_grid(plain, " ", ".", source.limits)):
        return Block(entries)
    if len(blocks := read_tables(text, source, start, may_be_column)) != 1:
        raise Misread(start, end, "is not one table. Give each matrix its own name: A = and b =.")
    return blocks[0]


def _segments(lines: list[Printed], source: Source) -> Block:
    """Join the columns that a narrow window printed below one another."""
    heads = [k for k, line in enumerate(lines) if COLUMNS.fullmatch(line.text)]
    parts, done = [], 0
    for head, following in zip(heads, [*heads[1:], len(lines)], strict=True):
        numbers = [int(digits[:9]) for digits in re.findall(r"\d+", lines[head].text)]
        part = _table(lines[head + 1 : following], source, True).entries if following > head + 1 else None
        if not part or (numbers[0], numbers[-1]) != (done + 1, done + part.shape[1]):
            raise lines[head].line.fault("does not fit the columns around it. Paste the whole printout.")
        parts.append(part)
        if part.shape[0] != parts[0].shape[0]:
            raise lines[head].line.fault("heads a different number of rows. Paste the whole printout.")
        done = numbers[-1]
    source.limits.require_dense(parts[0].shape[0], max(1, done - 1))
    return Block(stacked_entries(parts, axis=1))
