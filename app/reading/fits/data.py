"""A table of data, whose header names its columns. Only the columns that are asked for are read as numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import chain, islice, product

import numpy as np

from app.errors import BadInput, Notice, counted
from app.numbers.rational import as_written
from app.reading.ambiguity import fits as questions
from app.reading.ambiguity.tables import UNITS
from app.reading.fits.columns import Column, as_column
from app.reading.fits.letters import letters_for
from app.reading.fits.long_table import plain_columns
from app.reading.lexicon.tables import PLUS_MINUS, TOTAL
from app.reading.source import Mark, Misread, Source
from app.reading.tables.cells.dialect import COMMENT
from app.reading.tables.cells.grid import SPACE, Row, ask_of_cell
from app.reading.tables.cells.kinds import MEASURE, PLAIN, Kind, counts_up, is_numeric, kind_of
from app.reading.tables.entries import plain_cell
from app.reading.values import scalars
from app.reading.values.entry import EntryReader
from app.reading.values.marks import evidence
from app.reading.values.scalars import Scalar

MISSING = (Kind.EMPTY, Kind.DASH, Kind.ERROR)
MODEST = re.compile(r"(?=.{,59}$)[-+]?\d+(?:\.\d*)?(?:[eE][-+]?0*\d\d?)?")
"""A decimal that `float` may read with no check of its length or range."""
NO_ROWS = "There is no row of data under the header. Add the measurements."
MOST_LISTED_CELLS = 2000
"""In a larger table, the cells of the columns that a model does not use are not listed one by one."""


@dataclass
class Data:
    source: Source
    header: Row
    lines: Iterator[Row] | Sequence[Row]
    """Those below the header."""
    body: str = ""
    """Their text, if they are lines of a text."""
    mark: Mark | None = None
    """The decimal mark that earlier parts of a long table showed."""
    floors: dict[int, float] | None = None
    """Only in a part of a long table: each column's least value so far, codes for missing values apart."""
    _wanted: Sequence[int] = ()
    _is_in_bulk: bool = False
    _measured: int | None = None
    """The column whose cells have a ±. Their deviations count as one more column."""

    @cached_property
    def letters(self) -> list[str]:
        """How a model names each column."""
        return letters_for(self.header.cells)

    def deviations(self, j: int) -> str:
        """If the cells of a column are as 2.7 ± 0.1, return the name of a new column that holds the deviations."""
        if not any(PLUS_MINUS.search(row.cell(self.place(j)), 1) for row in self._first):
            return ""
        self._measured, name = j, f"sigma_{self.letters[j]}"
        self.letters.append(f"col{len(self.letters) + 1}" if name in self.letters else name)
        return self.letters[-1]

    def columns(self, wanted: list[int]) -> list[Column]:
        """Read the columns that a fit uses. They decide which rows have a missing value, so call this first."""
        self._wanted, places, separator = wanted, [self.place(j) for j in wanted], self.header.separator
        mark = self.source.decimal or self.mark or evidence(row.cell(j) for row in self._first for j in places)
        plain = plain_columns(self.body, separator, self._width, places, mark, self.source.limits)
        self.source.ledger.use(self.header.start, len(self.source.text))  # Each line is a row, a note or the model.
        self._is_in_bulk = bool(plain)
        columns = plain or [self._column(j) for j in wanted]
        if not plain and len(self.rows) * self._width <= MOST_LISTED_CELLS:
            for row, j in product(self.rows, set(range(self._width)) - set(places)):
                self.source.ledger.pass_over(*row.span(j), "column")
        return columns

    def value(self, index: int, j: int, double: float) -> Scalar:
        """Return a cell as it is written. One that was read in bulk is the shortest decimal of its double."""
        return as_written(double) if self._is_in_bulk else self._value(self.rows[index], j)

    def values(self, j: int) -> list[Scalar]:
        """Return a column as it is written."""
        return [self._value(row, j) for row in self.rows]

    def place(self, j: int) -> int:
        """Return which cell of a row stands under a heading."""
        if self._measured is not None and j == len(self.header.cells):
            j = self._measured
        return j + (self._unnamed == "first")

    @cached_property
    def _first(self) -> list[Row]:
        head = list(islice(self.lines, 20))
        self.lines = self.lines if isinstance(self.lines, Sequence) else chain(head, self.lines)
        return [row for row in head if any(map(is_numeric, row.cells[:50])) and not COMMENT.match(row.line)]

    @cached_property
    def _unnamed(self) -> str:
        """Which column has no name: "first", "last" or none. R and pandas print none above the rows' labels."""
        is_short = bool(self._first) and all(len(row.cells) == self.header.full_width + 1 for row in self._first)
        labels = [row.cells[0] for row in self._first]
        if not is_short or len(set(labels)) < len(labels) or any("." in label for label in labels):
            return ""
        first, may_be_decimal = self._first[0], self.header.separator == ","
        is_printed = self.header.line[:1].isspace() or counts_up(labels, ("0",))
        if not is_numeric(labels[0]) or first.line[0] == '"' or (is_printed and not may_be_decimal):
            return "first"
        return self.source.doubt(questions.unnamed_column(may_be_decimal), *first.whole)

    @property
    def _width(self) -> int:
        return self.header.full_width + bool(self._unnamed)

    @cached_property
    def rows(self) -> list[Row]:
        """The rows of data, less those that the user chose to leave out."""
        width, places = self._width, [self.place(j) for j in self._wanted]
        kept: list[Row] = []
        notes: list[Row] = []
        gaps: list[tuple[Row, int]] = []
        for row in (row for row in self.lines if row.cells and row.cells != self.header.cells):
            if self._is_note(row, places) or (not kept and _holds_units(row)):
                notes.append(row)
                continue
            for note in (note for note in notes if kept and not COMMENT.match(note.line)):
                raise note.fault("stands between two rows of data. If it is a note, start it with #.")
            self._skip(notes)
            if len(row.cells) > width or (row.separator == SPACE and len(row.cells) < width):
                cells = counted(len(row.cells), "cell")
                raise row.fault(f"has {cells}, but the header has {width}. Give each column one cell in every row.")
            if self._is_kept(row, places, gaps):
                kept.append(row)
            else:
                self.source.ledger.pass_over(*row.whole, "asked")
        self._skip(notes)
        if gaps:
            self._tell_of_gaps(gaps, len(kept))
        if not kept:
            raise BadInput(NO_ROWS, self.source.loc)
        return kept

    def _tell_of_gaps(self, gaps: list[tuple[Row, int]], kept: int) -> None:
        row, j = gaps[0]
        ask_of_cell(self.source, questions.missing_value(not row.cell(j), len(gaps)), row, j)
        count = f"{counted(len(gaps), 'row')} with a missing value {'were' if gaps[1:] else 'was'} left out"
        self.source.notices.append(Notice("skipped_text", f"{count}, and {kept:,} kept."))

    def _is_note(self, row: Row, places: list[int]) -> bool:
        has_numbers = any(is_numeric(row.cell(j)) for j in places)
        if COMMENT.match(row.line):
            return not (has_numbers and 0 not in places and len(row.cells) == self.header.full_width)
        is_short = len(row.cells) < self.header.full_width or row.separator == SPACE
        return not any(map(is_numeric, row.cells)) or (is_short and not has_numbers and not is_numeric(row.cells[0]))

    def _skip(self, notes: list[Row]) -> None:
        for note in notes:
            if not COMMENT.match(note.line) or any(map(is_numeric, note.cells)):
                self.source.skip(*note.whole)
            else:
                self.source.ledger.pass_over(*note.whole, "comment")
        notes.clear()

    def _is_kept(self, row: Row, places: list[int], gaps: list[tuple[Row, int]]) -> bool:
        """A cell with a missing value is added to `gaps`."""
        if TOTAL.fullmatch(row.lead) and self.source.doubt(questions.TOTAL, *row.whole) == "drop":
            return False
        for j in places:
            if not PLAIN.fullmatch(cell := row.cell(j)) and kind_of(cell) in MISSING:
                gaps.append((row, j))
                return False
        return True

    @cached_property
    def _mark(self) -> Mark | None:
        cells = (row.cell(self.place(j)) for row in self.rows for j in self._wanted)
        return self.source.decimal or self.mark or evidence(cell for cell in cells if type(cell) is str)

    @cached_property
    def _reader(self) -> EntryReader:
        return EntryReader(self.source.limits, self._mark, questions=self.source.questions)

    def _value(self, row: Row, j: int) -> Scalar:
        if self._measured is not None and self.place(j) == self.place(self._measured):
            return self._measurement(row, self.place(j))[j != self._measured]
        cell = plain_cell(row, self.place(j), self._mark, self.source)
        if not cell[-1].isdigit() and (measure := MEASURE.fullmatch(cell[:200])):
            ask_of_cell(self.source, UNITS, row, self.place(j))
            cell = measure[1]
        return self._number(cell, row, self.place(j))

    def _measurement(self, row: Row, place: int) -> tuple[Scalar, Scalar]:
        """Return the value and the deviation in a cell. A percentage is one of the value."""
        parts = [part.strip() for part in PLUS_MINUS.split(row.cell(place))]
        if len(parts) != 2 or not all(parts):
            raise Misread(*row.span(place), "lacks the deviation that other rows have. Write it as in 2.7 ± 0.1.")
        value, deviation = (self._number(part, row, place) for part in parts)
        size = -value if as_column(value).high < 0 else value
        return value, scalars.multiply(deviation, size) if parts[1].endswith("%") else deviation

    def _number(self, cell: str, row: Row, place: int) -> Scalar:
        try:
            if self._reader.double(cell).imag:
                raise Misread(0, 0, "is complex. A fit takes real data; fit the real and imaginary parts apart.")
            return self._reader.value(cell)
        except Misread as fault:
            raise fault.at(*row.span(place)) from None

    def _column(self, j: int) -> Column:
        self.source.limits.require_dense(len(self.rows), len(self._wanted), "The table")
        parts, is_pointed = [], self._mark == "." or (not self._mark and self.header.separator != ";")
        for row in self.rows:
            cell = row.cell(self.place(j))
            if (is_pointed or "." not in cell) and type(cell) is str and MODEST.fullmatch(cell) and j != self._measured:
                parts.append((high := float(cell), float(Decimal(cell) - Decimal(high))))
            else:
                value = as_column(self._value(row, j))
                parts.append((value.high, value.low))
        return Column(*np.array(parts).T.copy())


def _holds_units(row: Row) -> bool:
    """Under a header, a dash says that its column has no unit."""
    return set(map(kind_of, row.cells)) <= {Kind.TEXT, Kind.DASH, Kind.EMPTY}
