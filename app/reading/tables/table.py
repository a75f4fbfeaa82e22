"""Read a table, as it is typed, pasted or saved.

The passes are: markup, separator, cells, the roles of rows, the header, the roles of columns, values, and doubts.
Up to the header they yield a `Table`, which knows nothing of A and b.
"""

import re
from itertools import starmap

from app.reading.blocks import Block
from app.reading.source import Source
from app.reading.tables.cells import dialect
from app.reading.tables.cells.dialect import COMMENT
from app.reading.tables.cells.folding import split_rows
from app.reading.tables.cells.grid import Row
from app.reading.tables.cells.kinds import Kind, is_numeric, kind_of
from app.reading.tables.cells.markup import without_markup
from app.reading.tables.doubts import Review
from app.reading.tables.entries import drop_units, mark_of, mark_parameters, offering_parameters, read_entries
from app.reading.tables.layout.columns import SIDE_BY_SIDE, lay_out
from app.reading.tables.layout.header import R_COLUMN
from app.reading.tables.layout.rows import find_tables
from app.reading.values.entry import EntryReader

NOT_IN_A_TABLE = re.compile(
    r"[\\{}&]|<-|<<|\[\s*[-+.\d\[]|^\s*(?:>|In \[|[Ab] ?:|(?:[Mm]atrix |[Vv]ector )?\w:?[\s,;]*$)|\*\s*$|\w\(.*,.*\)"
    r"|(?i:columns? \d+(?: through| and|:?\s*$)|scale factor)"
    r"|^\s*\[[^\]]*(?:$|[ ,;]-?\d|[,;] ?\w)"
)
"""The signs of code, of LaTeX, of printouts with named or scaled blocks, and of a bracket that opens a matrix."""
R_LABEL = re.compile(rf"{R_COLUMN.pattern}|^\[\d+,\]")
TWO_CELLS = re.compile(r" *(?:\| *[^\s|]+ *){2}\|")
"""A row between borders, as in Markdown, whose one inner bar parts two columns of a matrix and not A from b."""
SAVED_VARIABLE = re.compile(r"# (?:name|type): |%%?MatrixMarket", re.IGNORECASE)


def read_tables(text: str, source: Source, start: int = 0, may_be_column: bool = False) -> list[Block]:
    """Return [A | b], or A and b; or nothing if there are no numbers. `text` stands at `start` in the source."""
    if source.options.task and TWO_CELLS.fullmatch(text[-200:].rstrip().rpartition("\n")[2]):
        text = without_markup(text).replace("|", "\t")
    text, mark = without_markup(text), source.decimal or (source.seen_mark if may_be_column else None)
    if not text.strip():
        return []
    separator = dialect.choose_separator(text, start, mark, may_be_column)
    rows = split_rows(text, start, separator, mark, source)
    dialect.part_labels(rows)
    dialect.part_dashes(rows)
    blocks = read_rows(rows, source, may_be_column or start > 0)
    if separator == "," and not source.seen_mark:
        source.seen_mark = "."
    return blocks


def read_rows(rows: list[Row], source: Source, is_part: bool = False) -> list[Block]:
    """Return the blocks in a grid of cells. It `is_part` of a system if b, or A, stands elsewhere."""
    mark_parameters(rows, source)
    drop_units(rows, source)
    with offering_parameters(rows, source):
        tables = find_tables(rows, source)
        layouts = [lay_out(table, source) for table in tables]
    if not any(row.fold for row in rows[:100]) or not source.seen_mark:
        source.seen_mark = mark_of(tables, layouts) or source.seen_mark
    reader = EntryReader(source.limits, source.decimal or source.seen_mark, source.questions, letters=source.letters)
    is_whole = len(tables) == 1 and not is_part and not source.is_half
    blocks = []
    for table, layout in zip(tables, layouts, strict=True):
        block = Block(read_entries(table, layout, reader, source), layout.split, layout.names)
        block.labels = None if layout.labels is None or table.is_folded else table.column(layout.labels)
        blocks.append(Review(block, table, layout, source, is_whole).settled())
        for row in filter(None, [table.header, *table.rows]):
            source.ledger.use(row.start, row.fold.end if row.fold else row.whole[1])
    return blocks


def is_table(text: str) -> bool:
    """Tell, from a sample of its lines, whether a text is plainly a grid of cells and not equations or code."""
    lines = [line for _, line in dialect.sample(text)]
    if any(map(SAVED_VARIABLE.match, lines)):
        return False
    if any(map(SIDE_BY_SIDE.match, lines)):
        return True
    kept = [R_LABEL.sub("R", line[: dialect.remark_of(line)]) for line in lines if not COMMENT.match(line)]
    bare = [line for line in without_markup("\n".join(kept)).split("\n") if line.strip()]
    if not bare or any(NOT_IN_A_TABLE.search(line) for line in bare if not re.fullmatch(r"\s*R\s*", line)):
        return False
    clean = next(iter(dialect.clean_rows(list(enumerate(bare)), None).values()))
    rows = {row.start: row for row in clean if sum(map(is_numeric, row.cells[:12])) > 1}
    if not rows or 3 * len(clean) < len(bare):
        return False
    first = min(rows)

    def is_sum(k: int, line: str) -> bool:
        is_header = k < first and "=" in rows[first].cells and not re.search(r"[-+*]", line)
        return "=" in line and not is_header and not (k in rows and _parts_sides(rows[k]))

    return not any(starmap(is_sum, enumerate(bare)))


def _parts_sides(row: Row) -> bool:
    """Tell whether the = of a row stands between plain coefficients and b, with at most a name before it."""
    if row.cells.count("=") != 1 or row.line.count("=") != 1:
        return False
    left = [cell for cell in row.cells[: row.cells.index("=")] if cell]
    numbers = [cell for cell in left + row.cells[-1:] if kind_of(cell) is Kind.NUMBER]
    is_plain = not any(re.search(r"[^\W\d](?<![\d.][eE])| [-+]|[-+] ", cell) for cell in numbers)
    has_coefficients = len(numbers) > 2 and len(left) <= len(numbers) + 1 and "+" not in left
    return is_plain and has_coefficients and is_numeric(row.cells[-1])
