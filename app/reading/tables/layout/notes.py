"""Pass over the words around a table, unless they say that its numbers mean something else."""

from app.reading.ambiguity import tables as questions
from app.reading.lexicon.tables import CONTINUED, MODULUS, RESCALED
from app.reading.source import Misread, Source
from app.reading.tables.cells.grid import Span, ask


def pass_over(source: Source, span: Span, is_quiet: bool = False) -> None:
    """Leave out a note, with a warning unless it `is_quiet`."""
    note = source.text[span[0] : span[1]][:300]
    if CONTINUED.search(note):
        raise Misread(*span, "shows that the rows were printed in pieces. Put each row on one line.")
    if MODULUS.search(note):
        ask(source, questions.MODULUS, span)
    elif RESCALED.search(note):
        ask(source, questions.SCALE, span)
    elif not is_quiet:
        source.skip(*span)
