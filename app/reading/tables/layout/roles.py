"""Tell a row of numbers from a title, a header and a comment, by comparing it with the table's usual row."""

import re
from collections import Counter
from enum import Enum, auto
from itertools import islice

from app.reading.ambiguity import tables as questions
from app.reading.lexicon.tables import TOTAL
from app.reading.source import Source, blank
from app.reading.tables.cells.dialect import COMMENT, is_clean, split_row
from app.reading.tables.cells.grid import SPACE, Row
from app.reading.tables.cells.kinds import IMAGINARY_UNITS, NUMERIC, WORD, Kind, is_numeric, kind_of

COMMENT_SIGN = re.compile(r"^[ \t]*[#%/]+")
SIGNED_LABEL = re.compile(r"(?!\W+\w+:$).*[^\W\d].*|#\d+")
"""A label that starts like a comment: "% protein", "# of tickets" or "#1", but not "# rows:"."""
SPACED_LABEL = re.compile(r"\s*(?:% |# of )")
"""The only such labels where spaces separate, for there any comment that ends in numbers has the look of a row."""
ASKS_FOR_VALUE = re.compile(r"\s*+[^\W\d]\w*+\s*+=\s*+\?++\s*+")
TITLE_WORD = re.compile(r"[A-Z][a-z]{3,}:?(?: |$)")


class Role(Enum):
    EMPTY = auto()
    COMMENT = auto()
    SWITCHED_OFF = auto()
    """A row of numbers behind a comment sign."""
    TEXT = auto()
    NUMBERS = auto()


class Tally:
    """What the first cells of a row hold. `words` are counted inside its `texts`."""

    def __init__(self, row: Row) -> None:
        kinds = [Kind.TEXT if cell in IMAGINARY_UNITS else kind_of(cell) for cell in row.cells[:30]]
        texts = [cell for cell, kind in zip(row.cells, kinds, strict=False) if kind is Kind.TEXT]
        self.numbers, self.dashes = sum(kind in NUMERIC for kind in kinds), kinds.count(Kind.DASH)
        self.texts, self.words = len(texts), sum(len(WORD.findall(cell[:200])) for cell in texts)


class Judge:
    """In doubt a line is a row of numbers, so that its typo is reported and it is not passed over."""

    def __init__(self, rows: list[Row], source: Source) -> None:
        filled = (row for row in rows if len(row.cells) > 1 and not COMMENT.match(row.line))
        usual = list(islice((row for row in filled if is_clean(row.cells, row.separator)), 200))
        self._source = source
        self._has_rows, self._has_begun = bool(usual), False
        self._width = Counter(len(row.cells) for row in usual).most_common(1)[0][0] if usual else 1
        self._is_labelled = sum(not is_numeric(row.lead) for row in usual) * 2 > len(usual)
        self._numbers = self._width - self._is_labelled

    def role(self, row: Row) -> Role:
        if not row.cells:
            return Role.EMPTY
        if self._source.corner is None and COMMENT.match(row.line):
            return Role.NUMBERS if self._has_signed_label(row) else self._commented(row)
        is_text = self._is_text(row)
        self._has_begun |= not is_text
        return Role.TEXT if is_text else Role.NUMBERS

    def _has_signed_label(self, row: Row) -> bool:
        label, *numbers = row.cells
        if not numbers or not SIGNED_LABEL.fullmatch(label[:200]) or not all(map(is_numeric, numbers)):
            return False
        if not self._has_rows:
            return row.separator != SPACE and len(numbers) > 1
        fits = self._is_labelled and len(numbers) == self._numbers
        return fits and (row.separator != SPACE or bool(SPACED_LABEL.match(row.line)))

    def _commented(self, row: Row) -> Role:
        """Ask about a comment that would be a row without its sign."""
        cells = split_row(row.start, COMMENT_SIGN.sub(blank, row.line), row.separator, self._source.decimal).cells
        if cells and not self._is_labelled and not is_numeric(cells[0]):
            del cells[0]
        fits = len(cells) == self._width > 1
        if not fits or not all(is_numeric(cell) or cell == "|" for cell in cells[self._is_labelled :]):
            return Role.COMMENT
        if self._source.doubt(questions.COMMENTED_ROW, *row.whole) == "comment":
            return Role.SWITCHED_OFF
        row.cells = cells
        return Role.NUMBERS

    def _is_text(self, row: Row) -> bool:
        if not self._has_begun and set(row.cells) <= {"-", ""}:  # Units, of which no column has any.
            return True
        if ASKS_FOR_VALUE.fullmatch(row.line):
            return True
        fits = len(row.cells) == self._width
        ends_like_a_row = fits and is_numeric(row.cells[-1]) and (self._is_labelled or is_numeric(row.lead))
        if ends_like_a_row and (row.separator != SPACE or all(map(is_numeric, row.cells[1:4]))):
            return False
        tally = Tally(row)
        if row.separator == SPACE and self._numbers > tally.numbers and tally.words >= max(tally.numbers, 2):
            return True  # A sentence with a few figures in it.
        if ends_like_a_row:
            return False
        if tally.numbers == tally.dashes and tally.texts:
            return True
        if not tally.numbers:
            return not all(is_numeric(cell) or (fits and kind_of(cell) is Kind.DATE) for cell in row.cells if cell)
        if not fits:
            return self._is_title(row, tally)
        is_mostly_text = row.separator == SPACE or tally.texts > tally.numbers
        return not self._is_labelled and is_mostly_text and tally.words > tally.numbers

    def _is_title(self, row: Row, tally: Tally) -> bool:
        """Judge a line of another width. It may yet be a total, an entry of b, or a row with a note or a gap."""
        if row.separator != SPACE and TOTAL.fullmatch(row.lead):
            return False
        if self._is_labelled and (tally.texts, tally.numbers) == (1, 1):
            return row.separator == SPACE and bool(TITLE_WORD.match(row.lead))
        if len(row.cells) > self._width and tally.numbers >= self._numbers > 1:
            return False
        has_few_numbers = tally.numbers < max(2, self._numbers - 1)
        return tally.words > 0 and (has_few_numbers or tally.words >= max(tally.numbers, 2))
