"""Numbers that may not be coefficients: row numbers, a header of 0, 1, 2, totals, triplets, a b that is not last.

Each check looks at a table's values, so it costs the same whether or not its rows were folded.
"""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.options import FOR_SQUARES
from app.problem.entries import sparse_entries
from app.reading.ambiguity import tables as questions
from app.reading.ambiguity.asking import Questions
from app.reading.blocks import Block
from app.reading.lexicon import tables as lexicon
from app.reading.source import Source
from app.reading.tables.cells.grid import SPACE, Row, Table
from app.reading.tables.cells.kinds import WORD
from app.reading.tables.layout.columns import Layout
from app.reading.tables.layout.header import R_COLUMN
from app.reading.tables.layout.labels import heads_labels, names_labels
from app.reading.tables.layout.notes import pass_over_column

DOTTED_LABEL = re.compile(r"\d+[./]\d\d?")
"""As a section, a day or a season is written: 1.2, 5/31, 2023/24."""
YEARS = range(1900, 2100)


def _counts(values: NDArray[Any], firsts: range = range(2)) -> bool:
    return values[0] in firsts and bool((np.diff(values) == 1).all())


def _are_years(values: NDArray[Any]) -> bool:
    return bool(np.isin(values, YEARS).all()) and len(np.unique(values)) == len(values) > 1


def _sums_up(row: NDArray[Any], others: NDArray[Any], tolerance: float) -> bool:
    with np.errstate(all="ignore"):
        return len(others) > 1 and bool(row.any()) and np.allclose(others.sum(0), row, tolerance, 0)


@dataclass
class Review:
    """Takes a block through the checks. It `is_whole` if no other block comes with it."""

    block: Block
    table: Table
    layout: Layout
    source: Source
    is_whole: bool

    def __post_init__(self) -> None:
        self._columns = self.layout.columns  # Where the block's columns stand in the table.

    def settled(self) -> Block:
        if not self._read_as_triplets():
            if self._has_numbered_header():
                self._drop_rows(self.table.rows[:1], [0])
            for count, column in enumerate(self.layout.columns[:3]):
                if not self._drops_index(column, count):
                    break
            self._check_totals()
            if self._ends_with_side and not self.block.split:
                self._check_transposed()
                self._check_last_column()
                self._check_side()
            if self.is_whole and not self.block.split:
                self._check_gap()
        names = self.block.names
        if names and (all(not name or name.isdigit() or R_COLUMN.fullmatch(name) for name in names[:-1] or names)):
            self.block.names = None
        elif names and len(names) > 2 and not any(names[1 : self.block.split or -1]) and self.block.split != 1:
            self.block.names = [""] * len(names)  # One title over all of A.
        return self.block

    @property
    def _values(self) -> NDArray[Any]:
        return self.block.entries.dense

    @property
    def _ends_with_side(self) -> bool:
        return self.is_whole and not self.source.options.task

    @property
    def _unknowns(self) -> int:
        return self.block.split or self._values.shape[1] - self._ends_with_side

    def _drop_rows(self, rows: list[Row], places: list[int]) -> None:
        """The `places` of the rows are those among the block's."""
        for row in rows:
            self.source.ledger.pass_over(*row.whole, "asked")
        self.block.entries = self.block.entries.select(lambda values: np.delete(values, places, 0))
        self.block.labels = None

    def _keep_columns(self, columns: list[int]) -> None:
        for j in set(range(len(self._columns))) - set(columns):
            pass_over_column(self.source, self.table, self._columns[j])
        self._columns = [self._columns[j] for j in columns if j < len(self._columns)]
        self.block.entries = self.block.entries.select(lambda values: np.take(values, columns, 1))
        self.block.names = self.block.names and [self.block.names[j] for j in columns]

    def _read_as_triplets(self) -> bool:
        """Rows of (row, column, value) list the entries of a sparse matrix."""
        values, names = self._values, self.block.names
        if values.shape[1] != 3 or self.block.split or (names and not lexicon.TRIPLET_NAMES.fullmatch(" ".join(names))):
            return False
        places = values[:, :2].real
        if (places % 1).any() or places.min() not in (0, 1) or places.max() > 2 * len(places) + 100:
            return False
        rows, columns = (places - places.min()).astype(np.int64).T
        m, n = int(rows.max()) + 1, int(columns.max()) + 1
        is_sorted = (np.diff(rows * n + columns) > 0).all() or (np.diff(columns * m + rows) > 0).all()
        is_full = len(set(rows.tolist())) == m > 1 and len(set(columns.tolist())) == n and n - m in (0, 1)
        if not names and not (len(rows) > max(4, n) and is_sorted and is_full):
            return False
        if self.source.doubt(questions.TRIPLETS, *(self.table.header or self.table.rows[0]).whole) == "table":
            return False
        self.source.limits.require_sparse(m, n, len(rows))
        entries = sparse_entries(self.block.entries.select(lambda each: each[:, 2]), rows, columns, (m, n))
        if self._ends_with_side:
            self.source.limits.require_dense(m, n)
        self.block = Block(entries.select(lambda each: each) if self._ends_with_side else entries)
        return True

    def _has_numbered_header(self) -> bool:
        """Columns may be headed 0, 1, 2, or by years."""
        top, height = self._values[0], len(self._values)
        if self.table.header or height < 2:
            return False
        follows_a = self.source.loc == ("b",) and self.source.questions.settled("first-row") == "header"
        if follows_a and _counts(top, range(1)):
            return True
        is_counted = _counts(top, range(1 + (self.layout.labels is not None)))
        is_spare = height > self._unknowns and (is_counted or self._has_percents_on_top())
        is_titled = self._has_title_for_label() or (_are_years(top) and not _are_years(self._values[1]))
        may_be_header = len(top) > 1 and (is_titled or (is_spare and height > 2))
        return may_be_header and self.source.doubt(questions.NUMBERED_HEADER, *self.table.rows[0].whole) == "header"

    def _has_percents_on_top(self) -> bool:
        """Tell whether the first row is all percentages, and the next ones have none."""
        top, *below = ([row.cell(j).endswith("%") for j in self.layout.columns] for row in self.table.rows[:4])
        return all(top) and not any(map(any, below))

    def _has_title_for_label(self) -> bool:
        """Tell whether the first row's label is a single word such as "Item", which heads the other labels."""
        if self.layout.labels is None or len(self.table.rows) < 3:
            return False
        title, *labels = self.table.column(self.layout.labels)[:3]
        return title.isalpha() and names_labels(title) and not any(map(names_labels, labels))

    def _drops_index(self, j: int, position: int) -> bool:
        """Row numbers are dropped under a header that says so, and are asked about where they may be."""
        width, names, header = self._values.shape[1], self.block.names, self.table.header
        name, is_counted = names[0] if names else "", _counts(self._values[:, 0])
        if width < 2 or (self.block.split == 1 and not (is_counted and width > 2 and len(self._values) > 1)):
            return False
        is_unnamed = bool(names and not name and all(names[1 : self.block.split])) and self.layout.labels is None
        is_left_free = is_unnamed and header is not None and header.separator == SPACE
        if not is_left_free and not (is_counted and (is_unnamed or lexicon.INDEX_NAME.fullmatch(name))):
            if not is_unnamed and not self._may_be_index(j, name):
                return False
            if self.source.doubt(questions.row_numbers(position, is_unnamed), *self.table.rows[0].span(j)) == "numbers":
                return False
        self._keep_columns(list(range(1, width)))
        self.block.split = (self.block.split or 1) - 1 or None
        return True

    def _may_be_index(self, j: int, name: str) -> bool:
        column, n = self._values[:, 0].real, self._unknowns
        m, is_counted = len(column), _counts(column)
        if self.block.split == 1:
            return True
        if m < 2 or n < 2 or len(np.unique(column)) < m:
            return False
        if (column % 1).any() and name.lower() != "date":
            return n != m and heads_labels(self.table, j) and all(map(DOTTED_LABEL.fullmatch, self.table.column(j)))
        if self.source.loc == ("b",) and n == 2 and _counts(column, range(1)):  # As pandas prints a series.
            return True
        if heads_labels(self.table, j) or _are_years(column) or self._is_written_as_labels(j):
            return True
        is_extra = n == m + 1 and self.source.options.task in (None, *FOR_SQUARES)
        if name:
            return is_counted and is_extra and (m > 2 or bool(WORD.search(name)))
        return is_counted and self.layout.labels is None and ((is_extra and m > 2) or (n != m and m > 5))

    def _is_written_as_labels(self, j: int) -> bool:
        """Whole numbers are written as labels in 007, in "1." before other numbers, and in "Day 5"."""
        cells, first = self.table.column(j), self.table.rows[0]
        is_padded = any(re.fullmatch(r"0\d+", cell) for cell in cells)
        points = [cell.endswith(".") for row in self.table.rows[:3] for cell in row.cells[j + 1 :]]
        is_listed = cells[:2] == ["1.", "2."] and not any(points)
        follows_a_word = first.separator == SPACE and j == 1 and len(set(self.table.column(0))) == 1
        return is_padded or is_listed or (follows_a_word and self.layout.labels == 0)

    def _check_totals(self) -> None:
        """A row labelled Total is an equation in a mixture, but not where it sums the others or is one too many."""
        rows, values, margin = self.table.rows, self._values, self.layout.columns[0]
        if len(values) < 3:
            return
        found = [k for k, row in enumerate(rows) if any(map(lexicon.TOTAL.fullmatch, row.cells[:margin]))]
        dropped = self.table.height - len(values)
        places = [max(0, place - dropped) for place in self.table.positions(found)]
        if found:
            others = np.delete(values, places, 0)
            is_sum = any(_sums_up(values[places[0]], part, 1e-2) for part in (others, values[: places[0]]))
            is_doubtful = is_sum or len(others) >= max(2, self._unknowns)
        else:
            found, places = [len(rows) - 1], [len(values) - 1]
            words = " ".join(rows[-1].cells[:margin]).split()
            says_total = any(map(lexicon.TOTAL.fullmatch, words)) or (not words and self.layout.labels is not None)
            is_spare = len(values) - 1 > max(2, self._unknowns)
            is_doubtful = (says_total or is_spare) and _sums_up(values[-1], values[:-1], 1e-3)
        if is_doubtful and self.source.doubt(questions.TOTAL_LIKE_A_ROW, *rows[found[0]].whole) == "drop":
            self._drop_rows([rows[k] for k in found], places)

    def _check_transposed(self) -> None:
        """Rows labelled x1, x2, b are the columns of the system."""
        (m, width), at = self._values.shape, self.layout.labels
        if at is None or m != len(self.table.rows) or m < 2:
            return
        labels = [label.rstrip(":") for label in self.table.column(at)]
        if labels[-1].lower() not in (*lexicon.PLAIN_SIDES, "y") or labels[-2].lower() == "a":
            return
        is_likely = width != m + 1 or labels[-1].lower() != "y"
        if is_likely and self.source.doubt(questions.TRANSPOSED, *self.table.rows[-1].span(at)) == "columns":
            self.block = Block(self.block.entries.select(np.transpose), names=labels)

    def _check_last_column(self) -> None:
        """Row numbers or years may close a table, under a name that says so."""
        names, last = self.block.names, self._values[:, -1].real
        if not names or len(names) < 3 or len(last) < 2 or not heads_labels(self.table, self.layout.columns[-1]):
            return
        if (_counts(last) or _are_years(last)) and not any(names[-1][:4] == name[:4] for name in names[:-1]):
            span = self.table.rows[0].span(self.layout.columns[-1])
            if self.source.doubt(questions.LABELS_LAST, *span) == "labels":
                self._keep_columns(list(range(len(names) - 1)))

    def _check_side(self) -> None:
        """A column that is named like b, and is not the last."""
        names, header = self.block.names, self.table.header
        if not names or not header or lexicon.NUMBERED_SIDE.fullmatch(names[-1].lower()):
            return
        lower = [name.lower() for name in names]
        sides = [j for j, name in enumerate(lower[:-1]) if lexicon.LEADING_SIDE.fullmatch(name)]
        sides = [j for j in sides if lower[j] != "b" or "a" not in lower or not j]
        if lexicon.SIDE_NAME.fullmatch(names[-1]):
            sides = [j for j in sides if lower[j] in (*lexicon.PLAIN_SIDES, "total")]
        elif lower[0] == "y" and lower[1:2] != ["z"] and len(names) > 1:
            sides = sides or [0]
        for j in sides[:1]:
            if (reading := self.source.doubt(questions.named_side(names[j], j == 0), *header.whole)) != "last":
                after = range(j + 1, len(names)) if reading == "named" else ()
                self._keep_columns([*range(j), *after, j])

    def _check_gap(self) -> None:
        """After a square block and an empty line, rows of the same width may be b."""
        m, n = self._values.shape
        if self.table.positions(self.table.gaps) != [n] or m not in (n + 1, 2 * n) or m != self.table.height:
            return
        own = Questions(self.source.options.assume, notices=self.block.warnings)
        if own.doubt(questions.rows_below_square(self._ends_with_side)) == "below":
            entries = self.block.entries.select(lambda v: np.hstack([v[:n], v[n:].T if m == n + 1 else v[n:]]))
            self.block = replace(self.block, entries=entries, split=n)
