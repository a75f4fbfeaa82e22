"""Read the chosen columns of a table as numbers, asking about the cells that have two readings."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from operator import itemgetter

from app.errors import BadInput
from app.problem.entries import Entries
from app.reading.ambiguity import tables as questions
from app.reading.blocks import stacked_entries
from app.reading.letters import is_letter
from app.reading.lexicon.functions import FUNCTIONS
from app.reading.lexicon.letters import names_of
from app.reading.source import Mark, Misread, Source
from app.reading.tables.cells import kinds
from app.reading.tables.cells.dialect import COMMENT, split_spaces
from app.reading.tables.cells.grid import SPACE, Row, Table, ask_of_cell
from app.reading.tables.cells.kinds import Fault, Kind, Merged, Typed, is_numeric, kind_of
from app.reading.tables.layout.columns import Layout
from app.reading.values.entry import EntryReader
from app.reading.values.marks import evidence

LONE_SIGN = re.compile(r"[^()]*[\d.] *[-+] +[^()ij]*")
PADDED_GROUP = re.compile(r"0\d\d(?!\d)")
UNPADDED = re.compile(rf"(?!{PADDED_GROUP.pattern}){kinds.PLAIN.pattern}")
ELISION = re.compile(r"\.\.+|[…⋮⋯⋱]+")
MARKED = re.compile(r"([-+]?[\d.,]+) ?(?:\(\d+\)|\[\d+\])")
"""A product that is also a number with its uncertainty or a footnote: 7.02(3), 7[1]."""
POINT_OR_GROUP = re.compile(r"[-+€ ]*[1-9]\d{0,2}\.\d{3} ?(?:€|EUR)?")
CURRENCY_SIGN = re.compile(f"[{kinds.CURRENCY}]")


def mark_parameters(rows: list[Row], source: Source) -> None:
    """A cell whose letters are parameters is a number, not a label or a heading."""
    declared = set(source.letters.declared)

    def is_entry(cell: str) -> bool:
        names = {name for name in names_of(cell) if not re.fullmatch(f"{FUNCTIONS}|i", name)}
        return bool(names) and all(name in declared or set(name) <= declared for name in names)

    for row in rows if declared else ():
        if row.separator == SPACE and row.cells and is_entry(row.cells[0]):
            row.cells[:1] = split_spaces(row.cells[0])  # Several words at the start were joined as one label.
        row.cells = [Typed(cell) if is_entry(cell) else cell for cell in row.cells]


@contextmanager
def offering_parameters(rows: list[Row], source: Source) -> Iterator[None]:
    """Where a letter among the numbers is refused as a label or a note, offer it as a parameter."""
    try:
        yield
    except BadInput as refusal:
        names = names_of(" ".join(row.line[:200] for row in rows[:50] if any(map(is_numeric, row.cells[:12]))))
        if "is not a number" in refusal.message and all(is_letter(name, "d") for name in names):
            refusal.choices += source.letters.offer(names)
        raise


def drop_units(rows: list[Row], source: Source) -> None:
    """Ask about numbers that have units. One that leads its row may be a label, unless the next has its unit too."""
    widths = Counter(len(row.cells) for row in rows if row.cells)
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    for row in (row for row in rows if len(row.cells) >= usual):
        found = {j: each for j, cell in enumerate(row.cells) if not cell[-1:].isdecimal() and (each := _measure(cell))}
        if not found or not all(j in found or not cell or is_numeric(cell) for j, cell in enumerate(row.cells) if j):
            continue
        if 0 in found and (1 not in found or found[0][2].rstrip("s") != found[1][2].rstrip("s")):
            del found[0]
        if not found or COMMENT.match(row.line) or (row.separator == SPACE and not is_numeric(row.cells[1])):
            continue
        if ask_of_cell(source, questions.UNITS_OR_NOTES, row, min(found)) == "drop":
            row.cells = [found[j][1] if j in found else cell for j, cell in enumerate(row.cells)]


def _measure(cell: str) -> re.Match[str] | None:
    found = kinds.MEASURE.fullmatch(cell[:200])
    return found if found and kind_of(cell) is not Kind.DATE and not kinds.MONEY.fullmatch(cell) else None


def mark_of(tables: list[Table], layouts: list[Layout]) -> Mark | None:
    """Return the decimal mark that the cells show. A spreadsheet's own numbers show none."""
    rows = ((row, layout) for table, layout in zip(tables, layouts, strict=True) for row in table.rows)
    cells = (row.cell(j) for row, layout in rows for j in layout.columns)
    return evidence(cell for cell in cells if not isinstance(cell, Typed))


def read_entries(table: Table, layout: Layout, reader: EntryReader, source: Source) -> Entries:
    columns = layout.columns
    source.limits.require_dense(table.height, max(1, len(columns) - 1))

    def placed(index: int, fault: Misread) -> Misread:
        row, column = divmod(index, len(columns))
        start, end = table.rows[row].span(columns[column])
        is_rewritten = len(cells[index]) != end - start
        return fault.at(start, end) if is_rewritten else fault.at(start + fault.start, start + fault.end)

    cells = [cell for row in table.rows for cell in _plain_row(row, layout, reader.mark, source)]
    entries = reader.matrix(cells, (len(table.rows), len(columns)), placed)
    for k, row in enumerate(table.rows, 1):
        if row.fold:
            above, below = entries.select(itemgetter(slice(k))), entries.select(itemgetter(slice(k, None)))
            return stacked_entries([above, row.fold.columns(columns), below])
    return entries


def _plain_row(row: Row, layout: Layout, mark: Mark | None, source: Source) -> list[str]:
    """Return the cells of a row as the reader of entries takes them."""
    if row.separator != ";" and not layout.signs and len(row.cells) > layout.columns[-1]:
        cells = [row.cells[j] for j in layout.columns]
        if set(map(type, cells)) == {str} and all(map(UNPADDED.fullmatch, cells)):
            return cells
    cells = []
    for j in layout.columns:
        cell = plain_cell(row, j, mark, source)
        if cell[0] == "0" and row.separator == "," and j > layout.columns[0] and PADDED_GROUP.match(row.cell(j)):
            remedy = "Write numbers without thousands separators."
            raise Misread(*row.span(j), f"can be an entry, or the thousands of the one before. {remedy}")
        cells.append(f"-({cell})" if j - 1 in layout.signs and row.cell(j - 1) == "-" else cell)
    return cells


def plain_cell(row: Row, j: int, mark: Mark | None, source: Source) -> str:
    """Return one cell as the reader of entries takes it."""
    cell = row.cell(j)
    if isinstance(cell, Merged):
        ask_of_cell(source, questions.MERGED, row, j)
    if type(cell) in (Typed, Merged):
        return cell.replace(".", mark or ".")
    if not mark and (row.separator == ";" or "€" in cell or "EUR" in cell) and POINT_OR_GROUP.fullmatch(cell):
        ask_of_cell(source, questions.POINT, row, j)  # Beside semicolons or euros, 1.840 may well be whole.
    return _with_one_reading(row, j, source) if isinstance(cell, Typed) or not kinds.PLAIN.fullmatch(cell) else cell


def _may_be_range(cell: str) -> bool:
    low, _, high = cell.partition("-")
    return bool(kinds.RANGE.fullmatch(cell)) and float(low) < float(high)


def _with_one_reading(row: Row, j: int, source: Source) -> str:
    cell = row.cell(j)
    match kind_of(cell):
        case Kind.EMPTY | Kind.DASH:
            ask_of_cell(source, questions.DASH if cell else questions.EMPTY_CELL, row, j)
            return "0"
        case Kind.ACCOUNTING:
            is_negative = ask_of_cell(source, questions.ACCOUNTING, row, j) == "negative"
            return "-" * is_negative + re.sub(f"[-(){kinds.CURRENCY}]", "", cell).strip()
        case Kind.DATE:
            if not kinds.MONTH_OF_YEAR.fullmatch(cell):
                raise Misread(*row.span(j), questions.DATE.doubt)
            ask_of_cell(source, questions.DATE, row, j)
        case Kind.NUMBER if kinds.MONTH_OF_YEAR.fullmatch(cell) and source.questions.settled("dates") != "numbers":
            ask_of_cell(source, questions.FRACTION_OR_DATE, row, j)
        case Kind.NUMBER if _may_be_range(cell) and source.questions.settled("dates") != "numbers":
            ask_of_cell(source, questions.DIFFERENCE_OR_RANGE, row, j)
        case Kind.NUMBER if marked := MARKED.fullmatch(cell):
            if ask_of_cell(source, questions.PRODUCT_OR_FOOTNOTE, row, j) == "drop":
                return marked[1]
        case Kind.ERROR if ELISION.fullmatch(cell):
            raise Misread(*row.span(j), "shows that some numbers were left out. Print the whole table, or upload it.")
        case Kind.ERROR:
            raise Misread(*row.span(j), cell.complaint if isinstance(cell, Fault) else Fault.complaint)
        case Kind.NUMBER if row.separator == SPACE and len(cell) < 200 and LONE_SIGN.fullmatch(cell):
            complaint = "can be one entry or two. Put the sign next to its number, or brackets around a calculation."
            raise Misread(*row.span(j), complaint)
    if money := kinds.MONEY.fullmatch(cell[:200]):
        return "".join(money.groups(""))
    return CURRENCY_SIGN.sub(" ", cell) if len(cell) > 1 else cell
