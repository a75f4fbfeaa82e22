"""Find the separator of a table, and split its lines into cells."""

import csv
import re
from collections.abc import Iterator

from app.errors import Choice
from app.reading.source import Mark, Misread, lines_of
from app.reading.tables.cells.grid import SPACE, Row, trimmed
from app.reading.tables.cells.kinds import NUMERIC, PLAIN, Kind, is_numeric, kind_of
from app.reading.values.marks import NUMERAL, join_groups, marks_of

SEPARATORS = ("\t", ";", ",", SPACE)
FREE_COMMA = r",(?!\d)|(?<!\d),"
"""One that cannot be a decimal mark."""
TWO_ENTRIES = re.compile(rf"[\d.ij)][ \t]+[-+]?\.?\d|[;\t]|{FREE_COMMA}")
MIXED_OR_COMPLEX = re.compile(r"(?<=\d) (?=\d+/\d)|(?<=[\d.]) +(?=[-+][\d.,]+[ij])")
NEEDS_JOINING = re.compile(r"[-+*/^](?:\s|$)|\s[*/^]|[(\[{\"]")
LONE_BAR = re.compile(r"\||(?<![^\s,;])[=:](?=[\s,;])")
COMMENT = re.compile(r"[ \t]*+(?:%|//|#(?![,;\t])(?![\w/]+[!?]|N/A|NV\b|#+[\t,;]))")
"""How a line starts that is a comment, unless it proves to be a row with a label such as "% protein"."""
REMARK = re.compile(r"(?<=[\d.)ij;])[ \t;]++((?:# |// |(?:#|//|%) ?(?![A-Z/0]+[!?]|N/A|NV\b)[^\W\d]{2})[^\t]*)$")
"""A comment at the end of a row."""
CELLS_FOLLOW = re.compile(r"[,;] *-?[\d.]+ *[,;] *-?[\d.]")
LABEL_AND_ENTRY = re.compile(r"(.*[^\W\d].*:|\d+[.:]|\(?\w{1,3}\)) +([-+]?\.?\d[\d.,/]*)")
"""A first cell such as "Eq 1: 3", whose label has no separator after it."""
NUMBERS = re.compile(r"(?m)\d[ij]?[ \t,;|]++[-+]?[\d.]++(?:[ \t,;|]++[-+]?\.?\d|[ \t]*+$|[-+][\d.]++[ij])")
"""Three numbers side by side, or two of which the second ends a line or is complex."""
TELLING_SIGNS = "\t;,=[{\\&"
MARKS = (Choice("They part entries", {"decimal": "."}), Choice("They are decimal marks", {"decimal": ","}))


def split_spaces(text: str) -> list[str]:
    """Split as MATLAB does: 1 -2 is two entries, while 1 - 2 and (1 -2) are one."""
    if not NEEDS_JOINING.search(text):
        return text.split()
    spans: list[list[int]] = []
    depth, unfinished = 0, False
    for match in re.finditer(r'"[^"]*"|\S+', text):
        token = match[0]
        if spans and (depth > 0 or unfinished or token in ("+", "-") or token[0] in "*/^"):
            spans[-1][1] = match.end()
        else:
            spans.append([*match.span()])
        depth += sum(map(token.count, "([{")) - sum(map(token.count, ")]}"))
        unfinished = token[-1] in "+-*/^"
    return [text[start:end].strip('"') for start, end in spans]


def _split(text: str, separator: str, mark: Mark | None) -> list[str]:
    if separator == SPACE:
        return split_spaces(text)
    if '"' in text and len(text) < csv.field_size_limit() and "\0" not in text:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    elif separator == mark:
        cells = re.split(FREE_COMMA, text)
    else:
        cells = text.split(separator)
    return list(map(str.strip, cells))


def remark_of(line: str) -> int:
    """Return where the comment at the end of a row starts, or the length of the line."""
    remark = any(sign in line for sign in "#%/") and not COMMENT.match(line) and REMARK.search(line[-500:])
    return len(line) - len(remark[1]) if remark and not CELLS_FOLLOW.search(remark[1]) else len(line)


def split_row(start: int, line: str, separator: str, mark: Mark | None) -> Row:
    """A bar is a cell of its own, even with no separator beside it."""
    text = line[: remark_of(line)]
    bars = list(LONE_BAR.finditer(text)) if any(sign in text for sign in "|=:") else []
    if bars and (len(bars) == 1 or bars[-1][0] == "|") and not ('"' in text and bars[-1][0] != "|"):
        left, right = text[: bars[-1].start()].rstrip(SPACE), text[bars[-1].end() :].lstrip(SPACE)
        cells = [*_split(left.removesuffix(separator), separator, mark), bars[-1][0]]
        cells += _split(right.removeprefix(separator), separator, mark)
    else:
        cells = _split(text, separator, mark)
    cells = trimmed(cells)
    return Row(start, line, _with_one_label(cells, text) if separator == SPACE else cells, separator)


def split_lines(text: str, start: int, separator: str, mark: Mark | None) -> Iterator[Row]:
    return (split_row(at, line, separator, mark) for at, line in lines_of(text, start))


def _with_one_label(cells: list[str], line: str) -> list[str]:
    """Where spaces separate, the words before a row's numbers are one label, and so is "Eq 1:"."""
    if len(cells) < 3 or is_numeric(cells[0]) or not is_numeric(cells[-1]):
        return cells
    count = next(k for k, cell in enumerate(cells) if kind_of(cell) is not Kind.TEXT)
    if count < 2 or '"' in line:
        return cells
    row = Row(0, line, cells, SPACE)
    return [line[row.span(0)[0] : row.span(count - 1)[1]], *cells[count:]]


def part_labels(rows: list[Row]) -> None:
    """Where most rows have a label and an entry in their first cell, make two cells of it."""
    filled = [row for row in rows if len(row.cells) > 1 and row.separator != SPACE and is_numeric(row.cells[1])]
    joined = [(row, both) for row in filled if (both := LABEL_AND_ENTRY.fullmatch(row.cells[0][:200]))]
    if 2 * len(joined) > len(filled):
        for row, both in joined:
            row.cells[:1] = both.groups()


def part_dashes(rows: list[Row]) -> None:
    """Between spaces a lone dash joins its neighbours. It is a cell instead, if only that makes the rows even."""
    if not any(row.separator == SPACE and "- " in row.line + SPACE for row in rows):
        return
    numeric = [row for row in rows if row.cells and all(map(is_numeric, row.line.split()))]
    if len({len(row.cells) for row in numeric}) > 1 and len({len(row.line.split()) for row in numeric}) == 1:
        for row in numeric:
            row.cells = row.line.split()


def is_clean(cells: list[str], separator: str) -> bool:
    """Tell whether the first cells are one number each, with perhaps some labels among them."""
    if cells and all(PLAIN.fullmatch(cell) and cell[-1] != "," for cell in cells[:12]):
        return True
    kinds = [(cell, kind_of(cell)) for cell in cells[:12]]
    numbers = [cell for cell, kind in kinds if kind in NUMERIC]
    texts = [cell for cell, kind in kinds if kind in (Kind.TEXT, Kind.PLUS)]
    if not numbers or len(texts) > (len(numbers) if separator != SPACE else 1 + len(numbers) // 3):
        return False
    has_unsplit = any(re.search(r"^[,;]|\t|[\d.][,;] *-?\d.*[,;]|;-?\d", cell[:200]) for cell in texts)
    return not has_unsplit and all(_is_single(cell, separator) for cell in numbers)


def _is_single(cell: str, separator: str) -> bool:
    if PLAIN.fullmatch(cell) and not cell.endswith(","):
        return True
    cell = MIXED_OR_COMPLEX.sub("", cell if separator == "," else join_groups(cell))
    return not TWO_ENTRIES.search(cell) and all(map(marks_of, NUMERAL.findall(cell)))


def line_at(text: str, offset: int) -> tuple[int, str]:
    """Return the line that holds an offset, and where it starts."""
    start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
    return start, text[start : len(text) if end < 0 else end]


def sample(text: str) -> list[tuple[int, str]]:
    """Return the starts of enough lines to judge a text by.

    Those are all the lines of a short one. Of a long one they are its first lines, a row from each part however much
    prose there is between the rows, and the first line with each sign that could change the judgement.
    """
    if len(text) < 4000:
        lines = list(lines_of(text))
    else:
        lines = [line_at(text, 0)]
        while len(lines) < 8 and (at := lines[-1][0] + len(lines[-1][1]) + 1) < len(text):
            lines.append(line_at(text, at))
        places = [len(text) - 2, *_rows_of_parts(text), *map(text.find, TELLING_SIGNS)]
        lines = sorted({*lines, *(line_at(text, at) for at in places if at >= 0)})
    longest = 400 if len(text) < 4000 else 120
    return [(at, line if len(line) < longest else _cut(line[:longest])) for at, line in lines if line.strip()]


def _rows_of_parts(text: str) -> Iterator[int]:
    """Yield a place in the last line of each eighth, or in its first row of numbers if that line is none."""
    for k in range(8):
        start, end = len(text) * k // 8, len(text) * (k + 1) // 8 - 2
        at, line = line_at(text, end)
        row = None if NUMBERS.search(line, 0, 120) else NUMBERS.search(text, start, end)
        yield row.start() if row else at


def _cut(line: str) -> str:
    end = max(map(line.rfind, "\t;")) if "\t" in line or ";" in line else max(map(line.rfind, " ,"))
    return line[:end].rstrip(" ,;\t+-") if end > 0 else line


def clean_rows(lines: list[tuple[int, str]], mark: Mark | None) -> dict[str, list[Row]]:
    """Return the lines that are clean under each separator that occurs, the likeliest separator first."""
    present = [each for each in SEPARATORS if each == SPACE or any(each in line.strip() for _, line in lines)]
    rows = {each: [split_row(start, line, each, mark) for start, line in lines] for each in present}
    clean = {each: [row for row in rows[each] if is_clean(row.cells, each)] for each in present}

    def merit(separator: str) -> tuple[int, bool]:
        judged = clean[separator] or rows[separator]
        parts = (sum(kind_of(cell) is not Kind.BAR for cell in row.cells[:4]) for row in judged)
        return len(clean[separator]), any(count > 1 + ("|" in lines[-1][1]) for count in parts)

    return {each: clean[each] for each in sorted(present, key=merit, reverse=True)}


def choose_separator(text: str, start: int, mark: Mark | None, may_be_column: bool) -> str:
    """Return the separator under which most lines are clean. `may_be_column` allows a lone column of 1,5."""
    lines = [(start + at, line) for at, line in sample(text)]
    if any(re.match(r"\s*\[(?:,1|1,)\]", line) for _, line in lines):  # R's labels hold commas.
        return SPACE
    clean = clean_rows([each for each in lines if not COMMENT.match(each[1])] or lines, mark)
    best = next(iter(clean))
    if best == "," and mark is None and [row.start for row in clean[best]] == [row.start for row in clean[SPACE]]:
        splits = any(sum(map(is_numeric, row.cells)) > 1 + ("|" in row.cells) for row in clean[SPACE])
        if clean[best] and (splits or (may_be_column and len(clean[best]) > 1)):
            row = next((row for row in clean[best] if "," in row.line), clean[best][0])
            complaint = "has commas that can part entries or be decimal marks. Choose the decimal mark."
            raise Misread(*row.whole, complaint, code="ambiguous_decimal", choices=MARKS)
    return best
