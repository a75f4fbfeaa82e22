"""Among the lines above a table, tell its header from its units, its heading and its title."""

import re

from app.reading.ambiguity import tables as questions
from app.reading.lexicon.tables import COLUMN_UNIT, HEADINGS, NOTES_NAME, PLAIN_SIDES, SIDE_NAME, TOTAL
from app.reading.source import Misread, Source
from app.reading.tables.cells.dialect import COMMENT, split_row
from app.reading.tables.cells.grid import SPACE, Row, Table
from app.reading.tables.cells.kinds import PLAIN, WORD, YEAR, Kind, counts_up, is_numeric, kind_of
from app.reading.tables.layout.notes import doubt_meaning, pass_over_note

R_COLUMN = re.compile(r"\[,\d+\]")
MOST_LINES_ABOVE = 12
"""How far above its table a header is looked for."""


def heading_of(above: list[Row]) -> str:
    """Return "a" or "b" if a line above a table names it so."""
    lines = [row.line[:200] for row in above if row.cells]
    return next((name for name, heading in HEADINGS.items() if any(map(heading.fullmatch, lines))), "")


def ends_with_side(names: list[str]) -> bool:
    """Tell whether the last name is that of b, and not just the next letter."""
    return bool(names and SIDE_NAME.fullmatch(names[-1])) and names[-2:] not in (["x", "y"], ["a", "b"], ["A", "B"])


def is_header_of_figures(table: Table, source: Source) -> bool:
    """Recognise a header that was taken for the first row of numbers."""
    return len(table.rows) > 1 and (
        _numbers_columns(table) or _numbers_between_names(table) or _ends_in_a_word(table, source)
    )


def _numbers_between_names(table: Table) -> bool:
    """Tell whether the first row is like "DOF 1 2 3 F": it numbers the rows' own columns, between two names."""
    top = table.rows[0]
    cells = [cell for cell in top.cells if kind_of(cell) is not Kind.BAR]
    if len(cells) < 4 or not WORD.search(cells[0][:200]) or {kind_of(cells[0]), kind_of(cells[-1])} != {Kind.TEXT}:
        return False
    numbers, edge = cells[1:-1], table.column(0)[1:]
    if not counts_up(numbers, ("0", "1")) or not all(
        is_numeric(row.cell(len(top.cells) - 1)) for row in table.rows[1:4]
    ):
        return False
    return edge == numbers[: len(edge)] or (len(edge) == len(numbers) and not any(map(is_numeric, edge)))


def _ends_in_a_word(table: Table, source: Source) -> bool:
    """Figures may head the columns, as in "Mix, 10%, 20%, Total". A word over b may also be a slip in an equation."""
    top, last = table.rows[0], len(table.rows[0].cells) - 1
    word = top.cells[last]
    if top.separator == SPACE or kind_of(word) is not Kind.TEXT or not WORD.search(word[:200]):
        return False
    if not all(is_numeric(row.cell(last)) for row in table.rows[1:4]):
        return False
    is_over_side = SIDE_NAME.fullmatch(word) or TOTAL.fullmatch(word)
    if is_over_side and not (is_numeric(top.cells[0]) or _has_plain_number(top)):
        return True
    return source.doubt(questions.WORD_IN_FIRST_ROW, *top.span(last)) == "header"


def _numbers_columns(table: Table) -> bool:
    """Tell whether the first row only numbers the columns: it ends in b, or leaves a corner over row labels."""
    numbers = [cell for cell in table.rows[0].cells if cell and kind_of(cell) is not Kind.BAR]
    has_side = len(numbers) > 2 and numbers[-1].lower() in PLAIN_SIDES
    numbers = numbers[: len(numbers) - has_side]
    if not numbers or not re.fullmatch(r"[0-9]{1,4}", numbers[0]) or not counts_up(numbers, (numbers[0],)):
        return False
    return (has_side and numbers[0] in ("0", "1")) or _has_corner(table, numbers[0])


def _has_corner(table: Table, first: str) -> bool:
    """Tell whether the first row leaves a column free that holds labels, or counts from `first` as that row does."""
    top, below = table.rows[:2]
    margin = below.cells.index(below.lead)
    is_short = top.separator == SPACE and len(top.cells) == len(below.cells) - 1
    if not is_short and (len(top.cells) != len(below.cells) or top.cells[margin]):
        return False
    edge = table.column(margin)[1:]
    if all(kind_of(cell) in (Kind.TEXT, Kind.DATE) for cell in edge):
        return True
    may_lack_an_entry = is_short and first == "1" and not _is_indented(top, below)
    return not may_lack_an_entry and edge[0] == first and counts_up(edge[:1] if table.is_folded else edge)


def find_header(table: Table, numbered: Row | None, source: Source) -> None:
    """Name the columns from the last line above the table that fits it, and pass over the other lines."""
    units = [] if numbered else _choose_header(table, source)
    if numbered:
        table.header, table.names = numbered, [""] * (table.width - len(numbered.cells)) + numbered.cells
    for line in table.above:
        if line is table.header or re.fullmatch(r"\W*[AbB]\W*", line.line):
            source.ledger.use(*line.whole)
            if line is not table.header or line.separator == SPACE:  # A title may pass for a header.
                doubt_meaning(source, line.whole)
        elif line in units:
            pass_over_note(source, line.whole, "column")
        elif line.cells:
            pass_over_note(source, line.whole, "comment" if COMMENT.match(line.line) else None)


def _choose_header(table: Table, source: Source) -> list[Row]:
    """Set the table's header, and return the lines of units or types under it."""
    units = []
    filled = [k for k, line in enumerate(table.above) if line.cells]
    for k in reversed(filled[-MOST_LINES_ABOVE:]):
        line, is_apart = table.above[k], not all(each.cells for each in table.above[k + 1 : k + 2])
        words = _words(line, table, is_apart, source)
        names = words and _aligned(words, line, table, source)
        if names and k != filled[0] and _are_units(names, table):
            units.append(line)
        elif names and not _has_repeats(names) and not all(name[0] == "(" for name in names if name):
            table.header, table.names = line, names
            if _has_plain_number(line):
                source.doubt(questions.NUMBER_IN_HEADER, *line.whole)
            return units
    return []


def _has_plain_number(line: Row) -> bool:
    """Years do not count."""
    return any(PLAIN.fullmatch(cell) and not re.fullmatch(YEAR, cell) for cell in line.cells)


def _has_repeats(names: list[str]) -> bool:
    named = [name for name in names if name]
    return len(set(named)) < len(named)


def _are_units(names: list[str], table: Table) -> bool:
    named = [name for j, name in enumerate(names) if name and is_numeric(table.rows[0].cell(j))]
    return sum(bool(COLUMN_UNIT.fullmatch(name)) for name in named) * 2 > len(named) or _has_repeats(named)


def _words(line: Row, table: Table, is_apart: bool, source: Source) -> list[str] | None:
    """Return the names that a line would give, unless it is a comment or a sentence."""
    cells = line.cells
    if source.corner is None and COMMENT.match(line.line):
        if cells[0] == "#" and len(cells) == table.width and ends_with_side(cells) and _is_counted(table):
            return cells
        cells = split_row(0, line.line.lstrip(" #%/"), line.separator, None).cells  # As numpy.savetxt writes it.
        return cells if len(cells) == table.width and SIDE_NAME.fullmatch(cells[-1]) else None
    if line.separator != SPACE:
        return cells
    phrases = re.split(r"\s{2,}", line.line.strip())
    if len(cells) > len(phrases) > 1 and len(phrases) in (table.width - 1, table.width):
        return phrases
    return None if _is_sentence(cells, is_apart) else cells


def _is_sentence(words: list[str], is_apart: bool) -> bool:
    if words[-1][-1:] in (":", ".") or any(word[-1:] == "," or word[:1].isdigit() for word in words):
        return True
    if SIDE_NAME.fullmatch(words[-1]) or all(len(word) <= 3 or R_COLUMN.fullmatch(word) for word in words):
        return False
    return is_apart or (words[0].istitle() and len(words) > 1 and all(word.islower() for word in words[1:]))


def _aligned(words: list[str], line: Row, table: Table, source: Source) -> list[str] | None:
    """Return a name for each column, if the words fit. They may lack one for a bar, labels, row numbers or b."""
    first, width = table.rows[0], table.width
    names = _with_unnamed_bar(words, first, width)
    if line.separator != SPACE and len(names) > width:
        return _over_notes(line, table)
    labels = next((j for j, cell in enumerate(first.cells) if is_numeric(cell)), 0)
    if len(names) == width or (len(names) == width - labels and (names[0] or line.separator == SPACE)):
        return [""] * (width - len(names)) + names
    if len(names) != width - 1 or (line.separator == "," and ", " in line.line):
        return None
    if len(names) == 1:
        return ["", *names] if _is_indented(line, first) and _is_counted(table) else None
    return ["", *names] if _lacks_index(line, names, table, source) else [*names, ""]


def _with_unnamed_bar(words: list[str], first: Row, width: int) -> list[str]:
    """Leave the table's bar without a name, and what follows it too if the words name only the unknowns."""
    bar = next((j for j, cell in enumerate(first.cells) if kind_of(cell) is Kind.BAR), None)
    if bar is None or len(words) >= width or Kind.BAR in map(kind_of, words):
        return words
    if len(words) == sum(map(is_numeric, first.cells[:bar])):
        return [*words, *[""] * (width - bar)]
    at = max(0, len(words) - (width - bar - 1))
    return [*words[:at], "", *words[at:]]


def _over_notes(line: Row, table: Table) -> list[str] | None:
    """A header may go on over notes, but not over a column whose numbers are missing."""
    if any(len(row.cells) > table.width for row in table.rows):
        return line.cells
    if not all(line.cells[1 : table.width + 1]) or len(line.cells) > table.rows[0].full_width:
        return None
    if not NOTES_NAME.match(line.cells[table.width]):
        raise Misread(*line.span(table.width), "heads a column with no numbers. Fill the column, or remove it.")
    return line.cells


def _is_indented(header: Row, row: Row) -> bool:
    """Tell whether a header leaves the first column free and ends over the last, as data frames are printed."""
    is_flush = header.separator == SPACE and len(header.line.rstrip()) == len(row.line.rstrip())
    return is_flush and header.span(0)[0] - header.start > row.span(0)[1] - row.start


def _is_counted(table: Table) -> bool:
    return counts_up(table.column(0)[: 2 if table.is_folded else None])


def _lacks_index(line: Row, names: list[str], table: Table, source: Source) -> bool:
    """A header that is one name short lacks the name of b, or that of a column of row numbers."""
    column = table.column(0)
    if _is_indented(line, table.rows[0]) and all(map(str.isdigit, column)) and len(set(column)) == len(column):
        return True
    if not _is_counted(table):
        return False
    if ends_with_side(names) or table.rows[0].line.startswith('"'):
        return True
    from_one = column[0] == "1"
    if len(column) == 1 or (from_one and table.height == len(names)):
        return False
    return source.doubt(questions.short_header(from_one), *line.whole) == "labels"
