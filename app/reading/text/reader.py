"""Tell which form a text is in, and hand it to that form's reader."""

import re
from collections.abc import Callable
from functools import cache
from itertools import takewhile

import numpy as np

from app.errors import BadInput, Choice
from app.options import OFFERED_TASKS
from app.problem import Problem
from app.problem.matrix_equation import MatrixEquation
from app.reading.blocks import Block
from app.reading.constraints import Constrainer, real_system
from app.reading.files import market, octave
from app.reading.fits.lists import or_fit
from app.reading.fits.offers import offering_a_line
from app.reading.fits.regression import read_fit
from app.reading.ledger import Ledger
from app.reading.source import Misread, Source
from app.reading.tables.table import is_table, read_tables
from app.reading.tasks import posed
from app.reading.text.audit import audit
from app.reading.text.drawn import read_drawn
from app.reading.text.lexer import IN_BULK
from app.reading.text.prose.passage import Passage, read_notes, read_passage
from app.reading.text.script.answers import answered, answered_of_blocks, blocks_of
from app.reading.text.surroundings import offers
from app.reading.values.bulk import may_have_long_number
from app.reading.values.scalars import require_short

AS_ZEROS = bytes(ord("0" if chr(byte) in "0123456789" else " ") for byte in range(256))
TERMS = re.compile(r"[a-zA-Z]\d{0,9} [-+] [\d.]{1,40}[ *]?[a-zA-Z]\d{0,9} [-+=] |" + IN_BULK["terms"])
"""Terms that a glance would take for the cells of a table."""
LIST_IN_SENTENCE = re.compile(r"[^\W\d]{2} [^\n\d]{0,40}[(\[{] ?-?[\d.]+ ?, ?-?\d")
BRACKETED = re.compile(r"[(\[{][-+\d.,;/\s]*[)\]}]")
NO_MATRIX = "has numbers in brackets that were not read as a matrix. Write it with no markup, as in [1 2; 3 4]."
SIDE_HEAD = re.compile(r"\s*[bB]\s*=(?![^=]*[=\[({\\])")
BOUNDS = re.compile(r"[-+*/\w., ]*\w *(?:[<>]=?|[≤≥]) *-?\w[-+*/\w.,; <>=≤≥]*")
SENTENCE = re.compile(r"[^\W\d]{2} +[^\W\d]|[^\W\d]{4} *[:?]|^\W*[^\W\d]{3,}\W*$|[\u3040-\ud7a3]", re.MULTILINE)
NO_NUMBERS = "There are no numbers here. Type or paste a table, a matrix in brackets, or equations like 2x + y = 3."


def read_text(source: Source) -> Problem:
    """A refusal, and a question of the audit, offer the mathematics alone if that can be read."""
    if market.BANNER.match(source.text):
        return posed([Block(market.read_market(source))], source)
    mathematics = cache(lambda: offers(source, _audited))
    try:
        problem = _audited(source, mathematics)
    except BadInput as refusal:
        explained = _with_earlier_question(refusal, source)
        explained.choices += tuple(choice for choice in mathematics() if choice not in explained.choices)
        raise explained from None
    problem.warnings = source.notices + problem.warnings
    return problem


def _audited(source: Source, choices: Callable[[], tuple[Choice, ...]] = tuple) -> Problem:
    with source.placing():
        problem = _bounded_table(source) or _problem(source)
        audit(source, choices)
    return problem


def read_block(source: Source, is_side: bool) -> Block:
    """Read a text that holds A alone, or b alone."""
    with source.placing():
        _require_few_entries(source)
        if head := SIDE_HEAD.match(source.text):
            source.ledger.use(*head.span())
        passage = None if head else _passage(source)
        blocks = blocks_of(passage) if passage else _tables(source, is_side, head.end() if head else 0)
        audit(source)
    if len(blocks) > 1:
        raise BadInput("This file holds both A and b. Upload it alone, or keep one matrix in each file.", source.loc)
    blocks[0].warnings = source.notices
    return blocks[0]


def _bounded_table(source: Source) -> Problem | None:
    """Read a table, perhaps with its model, whose last lines are bounds."""
    text, tail = source.text, source.text[-2000:].rstrip().split("\n")[1:]
    if not (bounds := list(takewhile(BOUNDS.fullmatch, reversed(tail)))):
        return None
    words = set(re.findall(r"\w+", " ".join(bounds)))
    if not words.isdisjoint(source.letters.declared) or any(
        SENTENCE.search(each.replace(" and ", ",")) for each in bounds
    ):
        return None  # It is a note, or says which values of a parameter matter.
    above = text.rstrip().rsplit("\n", len(bounds))[0].rstrip()
    if not (source.options.model or is_table(above) or is_table(above.rpartition("\n")[0])):
        return None
    source.text = above
    try:
        problem = _problem(source)
    finally:
        source.text = text
    source.ledger.use(len(above), len(text))
    Constrainer(real_system(problem, "Bounds", source.loc)).read(source, len(above))
    return problem


def _problem(source: Source) -> Problem:
    _require_few_entries(source)
    if octave.is_saved(source.text):
        source.ledger.use(0, len(source.text))
        return posed(octave.read_saved(source), source)
    if fit := read_fit(source):
        return fit
    if drawn := read_drawn(source):
        source.ledger.use(0, len(source.text))
        return posed(drawn, source)
    if passage := _passage(source):
        problem = answered(passage)
        return or_fit(problem, source) if isinstance(problem, MatrixEquation) else problem
    return _of_table(source)


def _passage(source: Source) -> Passage | None:
    """Return the statements of a text; or nothing for a plain table, which is not cut into tokens."""
    if is_table(source.text) and not ("=" in source.text and TERMS.search(source.text, 0, 2000)):
        return None
    notices = len(source.notices)
    if (passage := read_passage(source)) and passage.statements:
        return passage
    del source.notices[notices:]
    source.ledger = Ledger()
    return None


def _of_table(source: Source) -> Problem:
    """Read the lines with words above and below the rows for what they ask. Those between the rows are labels."""
    text, spans = source.text, []
    start, end = 0, len(text)
    while start < end and not _is_row(text[start : (stop := text.find("\n", start) % (end + 1))]):
        spans.append((start, stop))
        start = stop + 1
    if start >= end and LIST_IN_SENTENCE.search(text) and not re.search(r"\d", BRACKETED.sub("", text)):
        raise Misread(0, end, NO_MATRIX)  # The commas of such brackets part no cells.
    if lead := re.compile(r"[^\d\n]{8,200}").match(text, start):
        spans.append(lead.span())
    while start < end and not _is_row(text[(first := text.rfind("\n", 0, end) + 1) : end]):
        spans.append((first, end))
        end = first - 1
    try:
        notes = read_notes(source.trial(), sorted(span for span in spans if SENTENCE.search(text, *span)))
    except (Misread, BadInput):
        notes = Passage(source)  # The table's own reader says what is wrong with such a line.
    notes.source, tasks = source, [ask.what for ask in notes.asked(*OFFERED_TASKS) if not ask.is_means]
    options = source.options
    source.options = options.model_copy(update={"task": tasks[0]}) if tasks and not notes.asked("solve") else options
    blocks, source.options = _tables(source, is_side=False), options
    problem = answered_of_blocks(blocks, notes) if notes.asks else posed(blocks, source)
    return problem if isinstance(problem, MatrixEquation) else offering_a_line(problem, source)


def _is_row(line: str) -> bool:
    return sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))


def _tables(source: Source, is_side: bool, start: int = 0) -> list[Block]:
    if blocks := read_tables(source.text[start:], source, start, may_be_column=is_side):
        return blocks
    raise BadInput(NO_NUMBERS, source.loc)


def _with_earlier_question(refusal: BadInput, source: Source) -> BadInput:
    """A refusal that comes after a question may be due to the usual reading, so it offers the others."""
    question = next((notice for notice in source.notices if notice.code == "ambiguous" and notice.choices), None)
    if refusal.choices or not question:
        return refusal
    message = f"{refusal.message} This may be why. {question.message}"
    return BadInput(message, refusal.loc, refusal.code, question.choices)


def _require_few_entries(source: Source) -> None:
    """Count the entries of a long text, and measure its numbers, before any is read."""
    text = source.text
    data = text.encode("ascii", "replace") if len(text) > 100_000 else b""
    if data and may_have_long_number(data, source.limits.max_entry_characters):
        digits = data.translate(AS_ZEROS)
        if (start := digits.find(b"0" * (source.limits.max_entry_characters + 1))) >= 0:
            end = digits.find(b" ", start)
            require_short(start, len(text) if end < 0 else end, source.limits)
    if len(text) < 2 * source.limits.max_dense_entries:
        return
    parts = np.zeros(256, bool)
    parts[list(b" \t\n;|&" + (b"" if ";" in text[:10_000] or "\t" in text[:10_000] else b","))] = True
    count = 0
    for at in range(0, len(text), 2**22):
        is_gap = parts[np.frombuffer(text[at : at + 2**22].encode(), np.uint8)]
        count += int(np.count_nonzero(is_gap[:-1] > is_gap[1:]))
    source.limits.require_dense(count - min(3 * text.count("\n"), count // 2), 1, "The text")
