"""Pass over the labels and the words around a table, unless they say that its numbers mean something else."""

from app.reading.ambiguity import tables as questions
from app.reading.ledger import Evidence
from app.reading.lexicon.tables import CONTINUED, MODULUS, RESCALED
from app.reading.source import Misread, Source
from app.reading.tables.cells.grid import Span, Table

MOST_LISTED_ROWS = 10_000
"""In a taller table, the cells of a column are not listed one by one."""


def pass_over_note(source: Source, span: Span, evidence: Evidence | None = None) -> None:
    """Leave out a note. Without `evidence` that it is one, the user is told."""
    source.ledger.pass_over(*span, evidence or "asked")
    if not doubt_meaning(source, span) and not evidence:
        source.skip(*span)


def doubt_meaning(source: Source, span: Span) -> bool:
    """Ask about words that may change what the numbers mean, and tell whether there were any."""
    note = source.text[span[0] : span[1]][:300]
    if CONTINUED.search(note):
        raise Misread(*span, "shows that the rows were printed in pieces. Put each row on one line.")
    question = questions.MODULUS if MODULUS.search(note) else questions.SCALE if RESCALED.search(note) else None
    return bool(question and source.doubt(question, *span))


def pass_over_column(source: Source, table: Table, j: int) -> None:
    """Leave out a column that holds labels, or that the user chose to leave out."""
    spans = [row.span(j) for row in table.rows]
    if table.height <= MOST_LISTED_ROWS:
        spans += (span for row in table.rows if row.fold for span in row.fold.spans(j, row.separator))
    for span in spans:
        source.ledger.pass_over(*span, "column")
