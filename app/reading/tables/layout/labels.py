"""Tell a column of row labels from a column of coefficients, by its cells and its name."""

import re

from app.reading.ambiguity import tables as questions
from app.reading.lexicon.tables import LABELS_NAME
from app.reading.source import Source
from app.reading.tables.cells.grid import Table
from app.reading.tables.cells.kinds import DATE_OR_CALCULATION, IMAGINARY_UNITS, MEASURE, WORD, Kind, counts_up, kind_of

LETTER = re.compile(r"[^\W\d]_?\d*")
NUMBERED_LABEL = re.compile(r"\D+\d+\W*|.*[:)]")


def are_labels(table: Table, j: int, cells: list[str], kinds: set[Kind], source: Source) -> bool:
    """Judge a column that has no coefficients before it."""
    if kinds == {Kind.DATE} and heads_labels(table, j):
        return True
    if kinds == {Kind.DATE} or (len(cells) > 1 and all(map(DATE_OR_CALCULATION.fullmatch, cells))):
        return _ask_of_dates(table, j, cells, kinds, source)
    if kinds == {Kind.ACCOUNTING}:
        return len(cells) > 1 and counts_up([cell[1:-1] for cell in cells])
    if heads_labels(table, j) and 2 * sum(map(_is_no_number, cells)) >= len(cells):
        return True
    if not table.is_folded and all(map(MEASURE.fullmatch, cells)):
        if source.doubt(questions.LEADING_UNITS, *table.rows[0].span(j)) == "labels":
            return True
        for row in table.rows:
            row.cells[j] = MEASURE.sub(r"\1", row.cells[j])
        return False
    if kinds == {Kind.NUMBER} and j and len(set(table.column(j - 1))) == 1 and WORD.search(table.rows[0].cell(j - 1)):
        return len(cells) > 1 and counts_up(cells) and not table.name(j)  # Row 1, Row 2, ...
    texts = [cell for cell in cells if kind_of(cell) is Kind.TEXT]
    others = [cell for cell in cells if kind_of(cell) not in (Kind.TEXT, Kind.DATE) and cell not in IMAGINARY_UNITS]
    worded = sum(bool(WORD.search(cell) or NUMBERED_LABEL.fullmatch(cell)) for cell in texts)
    if not texts:
        return False
    if any(others):  # Some labels look like numbers, or some numbers are mistyped.
        is_first = not any(table.rows[0].cells[:j])
        if is_first and 2 * worded > len(cells):
            return True
        if is_first and 2 * len(texts) >= len(cells) > 1:
            return source.doubt(questions.MIXED_LABELS, *table.rows[cells.index(texts[0])].span(j)) == "labels"
        return False
    if others:  # One label may stand for a group of rows.
        return bool(WORD.search(texts[0]) or table.header)
    if len(set(cells)) == len(cells) > 1 or worded == len(texts):
        return True
    if LETTER.fullmatch(table.name(j)):
        source.doubt(questions.LETTERS_AS_LABELS, *table.rows[0].span(j))
    return any(line.cells for line in table.above)


def _is_no_number(cell: str) -> bool:
    return kind_of(cell) is Kind.TEXT or bool(MEASURE.fullmatch(cell.replace("-", "", 1)))


def names_labels(name: str) -> bool:
    """Tell whether a name such as "Sample", "customer_id" or "StudentID" is one that labels have."""
    return bool(LABELS_NAME.search(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", name[:200])))


def heads_labels(table: Table, j: int) -> bool:
    """Tell whether a column has such a name, and is not one of a series such as "Loop 1", "Loop 2"."""
    name = table.name(j)
    return names_labels(name) and not any(name[:4] == other[:4] for other in table.names[j + 1 :])


def _ask_of_dates(table: Table, j: int, cells: list[str], kinds: set[Kind], source: Source) -> bool:
    question = questions.DATES
    if not table.is_folded and all(map(DATE_OR_CALCULATION.fullmatch, cells)):
        are_fractions = kinds == {Kind.NUMBER} and all("/" in cell for cell in cells)
        question = questions.FRACTIONS_OR_DATES if are_fractions else questions.DATES_OR_CALCULATIONS
    return source.doubt(question, *table.rows[0].span(j)) == "labels"
