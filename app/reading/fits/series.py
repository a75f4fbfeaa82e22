"""Data that is laid out in rows: each line has a name and then its values, as in x: 1, 2, 3."""

import re
from dataclasses import dataclass

from app.errors import counted
from app.reading.fits.data import Data
from app.reading.fits.letters import names_in
from app.reading.source import Source, lines_of
from app.reading.tables.cells.dialect import COMMENT, choose_separator, split_row
from app.reading.tables.cells.grid import Row, Span
from app.reading.tables.cells.kinds import Kind, is_numeric, kind_of

MOST_LINES = 60
NAMED_LIST = re.compile(r"\s*+([^\W\d][^:=<\t,;]{0,60}+)(?:[:=]|<-)\s*+(?:np\.array|c)?[(\[]*+")


@dataclass(slots=True)
class Point(Row):
    """One column of the lines, which stands for a row of a table."""

    lines: tuple[Row, ...] = ()
    place: int = 0

    @property
    def whole(self) -> Span:
        return self.span(0)

    def span(self, index: int) -> Span:
        return self.lines[index].span(self.place)


def series_in_text(text: str, model: str, source: Source) -> Data | None:
    if text.strip().count("\n") > MOST_LINES:
        return None
    lines = [(start, line, NAMED_LIST.match(line)) for start, line in lines_of(text)]
    bare = [
        (" " * name.end() + line[name.end() :].rstrip(")];' ")).ljust(len(line)) if name else line
        for _, line, name in lines
    ]
    separator, rows = choose_separator("\n".join(bare), 0, source.decimal, False), []
    for (start, line, name), values in zip(lines, bare, strict=True):
        mark = "," if ", " in values else source.decimal  # Then a comma with no space is inside a number.
        cells = split_row(start, values, separator, mark).cells
        rows.append(Row(start, line, [name[1].strip(), *cells] if name else cells, separator))
    return series_in_cells(rows, model, source)


def series_in_cells(rows: list[Row], model: str, source: Source) -> Data | None:
    filled = [row for row in rows if row.cells and not COMMENT.match(row.line)]
    lines = tuple(row for row in filled[:MOST_LINES] if _is_series(row))
    names = [row.cells[0] for row in lines]
    if len(filled) > MOST_LINES or sum(names_in(model, [name]) for name in names) < 2 or len(set(names)) < len(names):
        return None
    if not names_in(model.partition("=")[0], names):
        return None
    count = max(len(row.cells) for row in lines)
    for row in (row for row in rows if COMMENT.match(row.line)):
        source.ledger.pass_over(*row.whole, "comment")
    for row in filled:
        if not _is_series(row):
            if is_numeric(row.lead):
                raise row.fault("has values with no name. Put each name and all its values on one line.")
            if re.search(r"=|<-", row.line) and names_in(row.line[:200], names):
                raise row.fault("may change the data, but it is not worked out. Write the values out, or remove it.")
            source.skip(*row.whole)
        elif row.full_width < count:
            have = counted(len(row.cells) - 1, "value")
            raise row.fault(f"has {have}, but another line has {count - 1}. Give each line one for every point.")

    def point(place: int) -> Point:
        cells = [row.cell(place) for row in lines]
        return Point(lines[0].start, "\t".join(cells), cells, "\t", None, lines, place)

    return Data(source, point(0), [point(place) for place in range(1, count)])


def _is_series(row: Row) -> bool:
    values = row.cells[1:20]
    return kind_of(row.cells[0]) is Kind.TEXT and len(values) > 1 and 2 * sum(map(is_numeric, values)) > len(values)
