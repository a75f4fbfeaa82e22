"""Tell which form a text is in, and hand it to that form's reader."""

import re

import numpy as np

from app.errors import BadInput
from app.problem import Problem
from app.problem.matrix_equation import MatrixEquation
from app.reading.blocks import Block
from app.reading.files import market, octave
from app.reading.fits.lists import or_fit
from app.reading.fits.offers import offering_a_line
from app.reading.fits.regression import read_fit
from app.reading.former.around.domains import mark_domains
from app.reading.former.around.lines import has_equations
from app.reading.former.around.tasks import unbarred, with_zero_side
from app.reading.former.equations import read_equations
from app.reading.former.markup import without_markup
from app.reading.former.scripts.parsing.recognition import is_lone_matrix, is_script
from app.reading.former.scripts.reading import read_script
from app.reading.former.tokens import Token, tokenise, visible
from app.reading.source import Source
from app.reading.tables.table import is_table, read_tables
from app.reading.tasks import posed
from app.reading.text.drawn import read_drawn
from app.reading.values.scalars import require_short

AS_ZEROS = bytes(ord("0" if chr(byte) in "0123456789" else " ") for byte in range(256))
SPACED_SUM = re.compile(r"[a-zA-Z]\d{0,9} [-+] [\d.]{1,40} [a-zA-Z]\d{0,9} [-+=] ")
NO_NUMBERS = "There are no numbers here. Type or paste a table, a matrix in brackets, or equations like 2x + y = 3."


def read_text(source: Source) -> Problem:
    if market.BANNER.match(source.text):
        return posed([Block(market.read_market(source))], source)
    source.text = unbarred(source)
    with source.placing():
        problem = _problem(source)
    problem.warnings = source.notices + problem.warnings
    return problem


def _problem(source: Source) -> Problem:
    _require_few_entries(source)
    if octave.is_saved(source.text):
        return posed(octave.read_saved(source), source)
    if fit := read_fit(source):
        return fit
    if drawn := read_drawn(source):
        return posed(drawn, source)
    if tokens := _tokens(source):
        if is_script(tokens) or (source.options.task and is_lone_matrix(tokens)):
            problem = read_script(tokens, source).problem()
            return or_fit(problem, source) if isinstance(problem, MatrixEquation) else problem
        if has_equations(tokens):
            return read_equations(tokens, source)
    blocks = with_zero_side(_tables(source, is_side=False), source)
    return offering_a_line(posed(blocks, source), source)


def read_block(source: Source, is_side: bool) -> Block:
    """Read a text that holds A alone, or b alone."""
    with source.placing():
        blocks = _blocks(source, is_side)
    if len(blocks) > 1:
        raise BadInput("This file holds both A and b. Upload it alone, or keep one matrix in each file.", source.loc)
    blocks[0].warnings = source.notices
    return blocks[0]


def _blocks(source: Source, is_side: bool) -> list[Block]:
    _require_few_entries(source)
    if tokens := _tokens(source):
        if is_script(tokens):
            return read_script(tokens, source).found_blocks()
        head = visible(tokens[:10])[:2]
        if [token.text.lower() for token in head] == ["b", "="] and source.text.count("=") == 1:
            return _tables(source, is_side, head[1].end)
        if has_equations(tokens):
            raise BadInput("This file holds whole equations. Upload it alone, with no file for b.", source.loc)
    return _tables(source, is_side)


def _tokens(source: Source) -> list[Token]:
    """Return the tokens with their markup marked; or none for a plain table, which needs none."""
    has_sum = "=" in source.text and _has_sum(source.text[:2000])
    if not has_sum and is_table(source.text):
        return []
    tokens = without_markup(tokenise(source.text), source)
    if any(sign in source.text for sign in ("∈", "≠", "\\in", "\\ne")):
        mark_domains(tokens, source)
    return tokens


def _has_sum(text: str) -> bool:
    """Tell whether there are terms that a glance would take for cells: very many, or spaced as in x + 2 y = 3."""
    return bool(SPACED_SUM.search(text)) or any(token.kind == "terms" for token in tokenise(text))


def _tables(source: Source, is_side: bool, start: int = 0) -> list[Block]:
    if blocks := read_tables(source.text[start:], source, start, may_be_column=is_side):
        return blocks
    raise BadInput(NO_NUMBERS, source.loc)


def _require_few_entries(source: Source) -> None:
    """Count the entries of a long text, and measure its numbers, before any is read."""
    text = source.text
    source.limits.expect_work(len(text))
    if len(text) > 100_000:
        digits = text.encode("ascii", "replace").translate(AS_ZEROS)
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
