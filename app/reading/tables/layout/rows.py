"""Gather the rows of numbers into tables, and account for every line between and around them."""

import re
from collections import Counter

from app.errors import counted
from app.reading.ambiguity import tables as questions
from app.reading.lexicon.tables import PLAIN_SIDES, TOTAL, WORKING
from app.reading.source import Misread, Source
from app.reading.tables.cells.dialect import remark_of
from app.reading.tables.cells.grid import MISPLACED_BAR, SPACE, Row, Table
from app.reading.tables.cells.kinds import WORD, Kind, is_numeric, kind_of
from app.reading.tables.layout.header import find_header, heading_of, is_header_of_figures
from app.reading.tables.layout.notes import pass_over_note
from app.reading.tables.layout.roles import Judge, Role

Lines = list[tuple[Row, Role]]


def find_tables(rows: list[Row], source: Source) -> list[Table]:
    """Return the one table of a grid, or two where a gap or a heading parts b from A."""
    tables = _gathered(rows, source)
    if tables and _drops_size_line(tables, source):
        del tables[0].rows[0]
        if not tables[0].rows:
            above = tables.pop(0).above
            tables[0].above[:0] = above
    if len(tables) > 1 and _is_working(tables, source):
        source.ledger.pass_over((tables[1].above or tables[1].rows)[0].start, rows[-1].whole[1], "asked")
        del tables[1:]
    if len(tables) > 2 or (len(tables) == 2 and not _can_pair(*tables)):
        raise _ragged(tables[1].rows[0], tables[0].rows[0], source)
    for table in tables:
        numbered = table.rows.pop(0) if is_header_of_figures(table, source) else None
        _settle_odd_totals(table, source)
        table.width = _width(table, source)
        find_header(table, numbered, source)
    return tables[::-1] if [heading_of(table.above) for table in tables] in (["b", "a"], ["b", ""]) else tables


def _gathered(rows: list[Row], source: Source) -> list[Table]:
    judge = Judge(rows, source)
    tables: list[Table] = []
    between: Lines = []
    for row in rows:
        if (role := judge.role(row)) is not Role.NUMBERS:
            if role in (Role.EMPTY, Role.SWITCHED_OFF):
                source.ledger.pass_over(*row.whole, "markup" if role is Role.EMPTY else "asked")
            between += [(row, role)] * (role is not Role.SWITCHED_OFF)
            continue
        if source.corner is None and (at := remark_of(row.line)) < len(row.line):
            has_digits = re.search(r"\d", row.line[at:])
            pass_over_note(source, (row.start + at, row.whole[1]), None if has_digits else "comment")
        if not tables or (between and _starts_table(row, between, tables[-1])):
            tables.append(Table([], [line for line, _ in between]))
        elif between:
            _bridge(between, tables[-1], source)
        tables[-1].rows.append(row)
        between = []
    if tables:
        _pass_over_end(between, tables[-1], source)
    return tables


def _starts_table(row: Row, between: Lines, last: Table) -> bool:
    is_working = any(role is Role.TEXT and _heads_working(line) for line, role in between)
    is_headed = is_working or heading_of([line for line, _ in between])
    return bool(is_headed) or _extent(row) != _extent(last.rows[-1])


def _heads_working(line: Row) -> bool:
    return bool(WORKING.fullmatch(line.lead) or re.fullmatch(r"\W*x\W*", line.line[:200], re.IGNORECASE))


def _bridge(between: Lines, table: Table, source: Source) -> None:
    """Go on with a table across empty lines, comments and its header again. Other words may start another system."""
    for line, role in between:
        if role is Role.TEXT and not (table.above and line.cells == table.above[-1].cells):
            source.doubt(questions.WORDS_BETWEEN_ROWS, *line.whole)
        if line.cells:
            pass_over_note(source, line.whole)
    if any(role is Role.EMPTY for _, role in between):
        table.gaps.append(len(table.rows))


def _pass_over_end(lines: Lines, table: Table, source: Source) -> None:
    """A note that fills the cells right under the last row may be a row with words for its numbers."""
    for k, (line, role) in enumerate(lines):
        is_full = line.separator != SPACE and len(line.cells) == len(table.rows[-1].cells) > 2 and all(line.cells)
        if not k and role is Role.TEXT and is_full and ", " not in line.line:
            source.doubt(questions.WORDS_IN_LAST_ROW, *line.whole)
            source.ledger.pass_over(*line.whole, "asked")
        elif role is not Role.EMPTY:
            pass_over_note(source, line.whole, "comment" if role is Role.COMMENT else None)


def _drops_size_line(tables: list[Table], source: Source) -> bool:
    """Pass over a first line that only counts the rows, or the rows and the columns."""
    first, *rest = tables[0].rows
    is_apart = not rest and len(tables) > 1
    rest = tables[1].rows if is_apart else rest
    if len(rest) < 2 or len(first.cells) >= len(rest[0].cells) or heading_of(tables[0].above):
        return False
    height, width = Table(rest, []).height, len(rest[0].cells) - ("|" in rest[0].cells)
    may_be_side = is_apart and len(tables) == 2 and len(first.cells) == height
    sizes = [str(height)], [str(height), str(width)], [str(height), str(width - 1)]
    if may_be_side or first.cells not in sizes:
        return False
    if len(first.cells) == 2 and width == 3:
        source.doubt(questions.SIZE_LINE, *first.whole)
        source.ledger.pass_over(*first.whole, "asked")
    else:
        source.skip(*first.whole)
    return True


def _is_working(tables: list[Table], source: Source) -> bool:
    """Ask about numbers below a table, if they are headed as its solution, or if it has a column b already."""
    titles = [line for line in tables[1].above if line.cells]
    if any(map(_heads_working, titles)):
        return source.doubt(questions.second_table(True, len(tables) == 2), *titles[0].whole) == "working"
    header = next((line.cells for line in reversed(tables[0].above) if line.cells), [])
    names = [name.lower() for name in header]
    if len(names) > 2 and names[-1] in PLAIN_SIDES and names[-2] != "a":
        usual = "b" if len(tables) == 2 and _can_pair(*tables) else None
        may_be_row = not usual and len(tables[1].rows[0].cells) >= len(tables[0].rows[0].cells)
        question = questions.second_table(False, len(tables) == 2, usual)
        return not may_be_row and source.doubt(question, *tables[1].rows[0].whole) != "b"
    return False


def _settle_odd_totals(table: Table, source: Source) -> None:
    """Ask about a closing Total that is unlike an equation, having gaps, or a label where the others have none."""
    kept: list[Row] = []
    model = next((row for row in table.rows if not TOTAL.fullmatch(row.lead)), table.rows[0])
    while len(table.rows) > 2 and TOTAL.fullmatch((last := table.rows[-1]).lead):
        if list(map(is_numeric, last.cells)) == list(map(is_numeric, model.cells)):
            break
        table.rows.pop()
        if source.doubt(questions.TOTAL_UNLIKE_A_ROW, *last.whole) == "keep":
            kept.append(_labelled_like(model, last))
        else:
            source.ledger.pass_over(*last.whole, "asked")
    table.rows += reversed(kept)


def _labelled_like(model: Row, row: Row) -> Row:
    """Where the model has no label, take away the row's. If it stood in a number's cell, that is left empty."""
    if is_numeric(model.lead):
        at = row.cells.index(row.lead)
        row.cells[at : at + 1] = [] if len(row.cells) > len(model.cells) else [""]
    return row


def _can_pair(a: Table, b: Table) -> bool:
    is_named = heading_of(a.above) or heading_of(b.above)
    return bool(is_named) or b.height in (1, a.height) or sum(map(is_numeric, b.rows[0].cells)) == 1


def _extent(row: Row) -> int:
    """Count the cells of a row, without the notes at its end."""
    count = len(row.cells)
    while count > 1 and _is_note(row.cells[count - 1]):
        count -= 1
    if row.separator == SPACE and count < len(row.cells):  # A note's short words are cells too.
        count = max((k + 1 for k in range(count) if is_numeric(row.cells[k])), default=count)
    return count


def _is_note(cell: str) -> bool:
    return not cell or (kind_of(cell) is Kind.TEXT and bool(WORD.search(cell[:200])))


def _width(table: Table, source: Source) -> int:
    """Return the number of columns before the notes. A short row must at least have the separators of a full one."""
    extents = list(map(_extent, table.rows))
    (width, count), most = Counter(extents).most_common(1)[0], max(extents)
    usual, longest = table.rows[extents.index(width)], table.rows[extents.index(most)]
    if most > width + 1 and not longest.cells[width] and count > 1:
        at = next(k for k in range(width, most) if longest.cells[k])
        raise Misread(*longest.span(at), "stands apart from the table. Remove it, or fill in its column.")
    for row in table.rows:
        if row.full_width < most:
            raise _ragged(row if len(row.cells) < width else longest, usual, source)
    return most


def _ragged(row: Row, usual: Row, source: Source) -> Misread:
    has, wanted = (sum(kind_of(cell) is not Kind.BAR for cell in each.cells) for each in (row, usual))
    if has == wanted:
        another = "starts another table. Keep only [A | b], or A and then b."
        return row.fault(another if len(row.cells) == len(usual.cells) else MISPLACED_BAR)
    other = source.place(usual.start).partition(",")[0].lower().replace("cell", "the row of cell")
    remedy = "Give every row the same number of entries, with 0 for a missing term."
    note = f" {questions.AS_COMMENT}" if any(kind_of(cell) is Kind.TEXT for cell in row.cells[1:]) else ""
    return row.fault(f"has {counted(has, 'entry', 'entries')}, but {other} has {wanted}. {remedy}{note}")
