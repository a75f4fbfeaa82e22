"""Gather tokens into lines, and cut those into clauses at their semicolons."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from app.reading.lexicon.signs import EQUALS, OPERATORS, RELATIONS
from app.reading.lexicon.words import BLOCK_ENDS, BRANCHES, LOOPS
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.prose.printouts import with_printouts
from app.reading.text.tokens import CLOSE, EDGE, OPEN, Line, Token

HEADS = LOOPS | BRANCHES | {"function"}


@dataclass
class Clause:
    line: Line
    is_prompted: bool = False
    is_printed: bool = False
    """A console wrote it, in answer to the clause before."""
    control: Line | None = None
    """The head of the loop or branch that it is inside. Those are never run."""


class Head(NamedTuple):
    """That of a block which is still open."""

    line: Line
    indent: int = -1
    """A line with no more indentation than this ends the block."""

    @property
    def has_own_names(self) -> bool:
        return self.line.text(0) == "function" and bool(self.line.find("(")) and not self.line.spelled().endswith("()")


def clauses_of(tokens: list[Token], source: Source, dialect: Dialect) -> Iterator[Clause]:
    _unwrap(tokens, source, dialect)
    lines = list(_continued(with_printouts(list(_lines(tokens)), source)))
    has_ends = any(line.spelled(0, 2).rstrip(";") in BLOCK_ENDS or line.text(line.last) == "end" for line in lines)
    heads: list[Head] = []
    is_console = False
    for line in lines:
        if is_prompted := line.kind(0) == "prompt":
            is_console = True
            source.ledger.pass_over(*line.span(0, 1), "markup")
        while heads and line.gap(is_prompted) <= heads[-1].indent:
            heads.pop()
        unclosed = next((k for k in line.find("[") if k not in line.partner), len(line))
        cuts = [k for k in line.outside if k < unclosed and (line.text(k) == ";" or line.kind(k) == "newline")]
        cuts = cuts[line.spelled(0, 2).endswith(".;") and line.kind(2) == "number" :]  # 1.;6x holds no label.
        for first, stop in pairwise([is_prompted - 1, *cuts, len(line)]):
            part = line.part(first + 1, stop)
            if dialect.is_code or has_ends:
                part = _without_control(part, heads, line.text(stop) == "{", dialect, source)
            if part and any(head.has_own_names for head in heads):
                source.ledger.pass_over(*part.span(), "idle")
            elif part:
                controls = [head.line for head in heads if head.line.text(0) in LOOPS]
                controls += [head.line for head in heads[:1] if head.line.text(0) in BRANCHES]
                yield Clause(part, is_prompted, is_console and not is_prompted, next(iter(controls), None))
            if line.text(stop) == "}":
                del heads[-1:]


def _without_control(part: Line, heads: list[Head], is_braced: bool, dialect: Dialect, source: Source) -> Line:
    """Open or close a block, and return what follows its head."""
    word, stop, is_python = part.text(0), len(part), dialect.joins_lists
    is_sentence = all(part.kind(k) == "word" for k in range(5))
    if word in BLOCK_ENDS and (len(part) == 1 or word == "until"):
        del heads[-1:]
    elif is_braced or (word in HEADS and part.text(1) not in EQUALS and not is_sentence):
        stop = next((k + 1 for k in part.find(":" if is_python else ",")), stop)
        if dialect.has_vectors and part.text(1) == "(" and not (is_braced or is_python) and 1 in part.partner:
            heads.append(Head(part.part(0, stop := part.partner[1] + 1), part.gap(0)))
        elif is_braced or is_python or word in LOOPS | {"if", "try", "function"}:
            heads.append(Head(part.part(0, stop), part.gap(0) if is_python else -1))
    else:
        return part
    if part:
        source.ledger.pass_over(*part.span(0, stop), "idle")
    return part.part(stop)


def _unwrap(tokens: list[Token], source: Source, dialect: Dialect) -> None:
    """Brackets that only gather equations, statements or the fields of a JSON object become the ends of clauses."""
    whole, k = Line(tokens), 0
    relations = list(accumulate((token.text in RELATIONS for token in tokens), initial=0))
    while k < len(tokens):
        last = whole.closer(k)
        ends = _ends_for(whole, k, relations[last] > relations[k], dialect, source)
        for bracket, end in zip((tokens[k], tokens[last]), ends, strict=False):
            source.ledger.pass_over(bracket.start, bracket.end, "markup")
            bracket.become("sign" if end == "," else "newline", end)
        if ends == ",," and whole.ends_operand(k - 1):
            tokens[k].value = "aside"
        k = k + 1 if ends else last + 1


def _ends_for(whole: Line, k: int, has_relation: bool, dialect: Dialect, source: Source) -> str:
    """Return what a bracket and its partner become: one character for each, or none if they stay."""
    text, before, last = whole.text(k), whole.text(k - 1), whole.closer(k)
    if text in "{}" and k not in whole.partner:
        edge = k - 1 if text == "{" else k + 1
        return ";" if whole.kind(edge) in ("", "newline", "word") or whole.text(edge) in ":.," else ""
    head = k - 1 - (whole.kind(k - 1) == "newline")
    is_body = whole.text(head) in (")", "else", "try", "do") or whole.text(head - 1) == "class"
    if text == "{" and dialect.is_code and is_body:
        return "{}"
    is_object = whole.spelled(k + 1, k + 4).partition(":")[0].count('"') == 2
    if text == "{" and whole.kind(k - 1) in ("", "newline") and is_object:
        _as_definitions(whole.part(k + 1, last), source)
        return ";;"
    if not has_relation or before in HEADS or whole.is_infix(k - 1) or whole.is_infix(last + 1):
        return ""
    is_call = (not whole.gap(k) and whole.ends_operand(k - 1)) or (dialect.is_code and dialect.operation(before))
    return "" if is_call else ",,"


def _as_definitions(fields: Line, source: Source) -> None:
    """A field that holds a word or a text is an option of a request, or a note."""
    for k in fields.outside:
        if fields.text(k + 1) == ":" and fields.kind(k + 2) in ("word", "string"):
            source.skip(*fields.span(k, k + 3))
            for token in fields.tokens[k : k + 3]:
                token.become("newline", "\n")
        elif fields.kind(k) == "string" and fields.text(k + 1) == ":":
            fields.tokens[k].become("word", fields.text(k).strip('"') or "_")
            fields.tokens[k + 1].text = "="
        elif fields.text(k) == ",":
            fields.tokens[k].become("newline", "\n")


def _lines(tokens: list[Token]) -> Iterator[Line]:
    """A line goes on while a bracket is open. The brace of a block stays in its line."""
    whole = Line(tokens)
    ends = [k for k in whole.outside if whole.kind(k) == "newline" and whole.text(k) not in "{}"]
    return filter(None, (whole.part(first + 1, stop) for first, stop in pairwise([-1, *ends, len(tokens)])))


def _continued(lines: list[Line]) -> Iterator[Line]:
    """Join a line to the one before if something is left hanging between them. Two equations are never joined."""
    tokens: list[Token] = []
    has_relation = False
    for line in lines:
        if tokens and not _goes_on(tokens, has_relation, line):
            yield Line(tokens)
            tokens, has_relation = [], False
        if tokens:
            line.tokens[0].gap = max(1, line.gap(0) // EDGE * EDGE)
        tokens += line.tokens
        has_relation |= bool(line.relations())
    if tokens:
        yield Line(tokens)


def _goes_on(before: list[Token], has_relation: bool, line: Line) -> bool:
    last, first, relations = before[-1].text, line.text(0), line.relations()
    if line.kind(0) == "prompt" or before[0].text == "from" or (len(before) > 1 and before[-2].text == ":"):
        return False
    if first in EQUALS or (first == "{" and line.kind(0) == "newline"):
        return not has_relation or len(relations) <= 1
    opens_matrix = first in ("[", "{", OPEN)
    if has_relation and relations:
        return last == "∧" or (last in EQUALS and opens_matrix and relations[0] > line.partner.get(0, 0) + 1)
    if last == CLOSE:
        is_term = first in ("+", "-", "*") and line.gap(0) < EDGE and any(each.text == OPEN for each in line.tokens[:4])
        return is_term or (first == OPEN and not has_relation and line.gap(0) < EDGE)
    return last in EQUALS or last in OPERATORS or (last == ":" and opens_matrix and len(before) < 3)
