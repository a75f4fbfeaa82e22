"""Rows of cells that know where they stand, and the tables that they form."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from app.problem.entries import Entries
from app.reading.ambiguity.asking import Question
from app.reading.source import Misread, Source

SPACE = " "
Span = tuple[int, int]
MISPLACED_BAR = "has its | out of place. Put one between A and b, in the same place in every row."


@dataclass
class Fold:
    """A long run of plain rows, read in bulk. Its first `labels` columns are not in `entries`."""

    start: int
    text: str
    labels: int
    entries: Entries

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def columns(self, indices: list[int]) -> Entries:
        if len(indices) == self.entries.shape[1]:
            return self.entries
        return self.entries.select(lambda values: np.take(values, [j - self.labels for j in indices], 1))

    def spans(self, index: int, separator: str) -> Iterator[Span]:
        """Yield where the cells of a column stand."""
        cell, gap = (r"\S++", r"[ \t]++") if separator == SPACE else (rf"[^{separator}\n]*+", separator)
        for line in re.finditer(rf"(?m)^[ ]*+(?:{cell}{gap}){{{index}}}({cell}).*", self.text):
            yield self.start + line.start(1), self.start + line.end(1)


@dataclass(slots=True)
class Row:
    start: int
    line: str
    cells: list[str]
    """Without the empty ones at the end."""
    separator: str
    fold: Fold | None = None
    """The rows that follow this one, and are like it."""

    @property
    def whole(self) -> Span:
        return self.start, self.start + len(self.line)

    @property
    def lead(self) -> str:
        return next(filter(None, self.cells), "")

    @property
    def full_width(self) -> int:
        """How many cells the line has, with the empty ones at its end."""
        if self.separator == SPACE or '"' in self.line:
            return len(self.cells)
        return max(len(self.cells), self.line.count(self.separator) + 1)

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def span(self, index: int) -> Span:
        """Return where a cell stands in the whole text."""
        at = end = 0
        for number in range(index + 1):
            if cell := self.cell(number):
                at = max(end, self.line.find(cell, end))
            else:
                at = (self.line.find(self.separator, end) + 1 or end) if number else 0
            end = at + len(cell)
        return self.start + at, self.start + end

    def fault(self, complaint: str) -> Misread:
        return Misread(*self.whole, complaint)


@dataclass
class Table:
    """Rows of one width under a header. It says nothing of which cells are A or b."""

    rows: list[Row]
    above: list[Row]
    """The lines of text that lead up to it."""
    width: int = 0
    header: Row | None = None
    names: list[str] = field(default_factory=list)
    """One for each column, if there is a header."""
    gaps: list[int] = field(default_factory=list)
    """Which of `rows` follow an empty line."""

    @property
    def is_folded(self) -> bool:
        return any(row.fold for row in self.rows)

    @property
    def height(self) -> int:
        return len(self.rows) + sum(row.fold.entries.shape[0] for row in self.rows if row.fold)

    def positions(self, indices: list[int]) -> list[int]:
        """Return where some of `rows` stand among all the rows, the folded ones too."""
        folds = [(k, row.fold.entries.shape[0]) for k, row in enumerate(self.rows) if row.fold]
        return [index + sum(count for k, count in folds if k < index) for index in indices]

    def column(self, index: int) -> list[str]:
        return [row.cell(index) for row in self.rows]

    def name(self, index: int) -> str:
        return self.names[index] if index < len(self.names) else ""


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def ask_of_cell(source: Source, question: Question, row: Row, index: int) -> str:
    """Ask about a cell, unless its topic is settled. Then it is not looked for, which would take a row's length."""
    return source.questions.chosen(question) or source.doubt(question, *row.span(index))
