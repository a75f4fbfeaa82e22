"""Gather tokens into lines, and cut those into clauses at their semicolons."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.reading.lexicon.signs import EQUALS, OPERATORS, RELATIONS
from app.reading.lexicon.words import BLOCK_ENDS, BRANCHES, LOOPS
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.prose.printouts import with_printouts
from app.reading.text.tokens import CLOSE, EDGE, OPEN, Line, Token, partners

HEADS = LOOPS | BRANCHES | {"function"}


@dataclass
class Clause:
    line: Line
    is_prompted: bool = False
    is_printed: bool = False
    """A console wrote it, in answer to the clause before."""
    control: Line | None = None
    """The head of the loop or branch that it is inside. Those are never run."""


def clauses_of(tokens: list[Token], source: Source, dialect: Dialect) -> Iterator[Clause]:
    _unwrap(tokens, source, dialect)
    lines = list(_continued(with_printouts(list(_lines(tokens)), source)))
    has_ends = any(line.spelled(0, 2).rstrip(";") in BLOCK_ENDS or line.text(len(line) - 1) == "end" for line in lines)
    blocks: list[tuple[Line, int | None]] = []
    """The open heads, each with the indentation that ends it, if that does."""
    is_console = False
    for line in lines:
        is_console |= (is_prompted := line.kind(0) == "prompt")
        if is_prompted:
            source.ledger.pass_over(*line.span(0, 1), "markup")
        while blocks and blocks[-1][1] is not None and line.gap(is_prompted) <= blocks[-1][1]:
            blocks.pop()
        unclosed = next((k for k in line.outside if line.text(k) == "[" and k not in line.partner), len(line))
        cuts = [k for k in line.outside if k < unclosed and (line.text(k) == ";" or line.kind(k) == "newline")]
        for first, stop in zip([is_prompted - 1, *cuts], [*cuts, len(line)], strict=True):
            part = line.part(first + 1, stop)
            if dialect.is_code or has_ends:
                part = _without_control(part, blocks, line.text(stop), dialect, source)
            heads = [head for head, _ in blocks]
            if part and any(
                head.text(0) == "function" and not head.spelled().endswith("()") and head.find("(") for head in heads
            ):
                source.ledger.pass_over(*part.span(), "idle")  # The body has names of its own.
            elif part:
                control = next((head for head in heads if head.text(0) in LOOPS), heads[0] if heads else None)
                yield Clause(
                    part,
                    is_prompted,
                    is_console and not is_prompted,
                    control if control and control.text(0) in HEADS - {"function"} else None,
                )
            if line.text(stop) == "}" and blocks:
                blocks.pop()


def _without_control(
    part: Line, blocks: list[tuple[Line, int | None]], ending: str, dialect: Dialect, source: Source
) -> Line:
    """Open or close a block, and return what follows its head."""
    word, is_braced = part.text(0), ending == "{"
    is_sentence = len(part) > 4 and all(part.kind(k) == "word" for k in range(5))
    if part and word in BLOCK_ENDS and (len(part) == 1 or word == "until"):
        del blocks[-1:]
    elif is_braced or (word in HEADS and part.text(1) not in EQUALS and not is_sentence):
        stop = next((k + 1 for k in part.find(":" if dialect.joins_lists else ",")), len(part))
        if dialect.has_vectors and part.text(1) == "(" and not (is_braced or dialect.joins_lists) and 1 in part.partner:
            blocks.append((part.part(0, stop := part.partner[1] + 1), part.gap(0)))
        elif is_braced or dialect.joins_lists or word in LOOPS | {"if", "try", "function"}:
            blocks.append((part.part(0, stop), part.gap(0) if dialect.joins_lists else None))
        if part:
            source.ledger.pass_over(*part.span(0, stop), "idle")
        return part.part(stop)
    else:
        return part
    source.ledger.pass_over(*part.span(), "idle")
    return Line([])


def _unwrap(tokens: list[Token], source: Source, dialect: Dialect) -> None:
    """Brackets that only gather equations, statements or the fields of a JSON object become the ends of clauses."""
    whole = Line(tokens)
    relations = [0]
    for token in tokens:
        relations.append(relations[-1] + (token.text in RELATIONS))
    k = 0
    while k < len(tokens):
        token, last, before = tokens[k], whole.partner.get(k, k), whole.text(k - 1)
        edges: tuple[str, ...] = ()
        if token.text in "{}" and k not in whole.partner:
            edge = k - 1 if token.text == "{" else k + 1
            edges = (";",) * (whole.kind(edge) in ("", "newline", "word") or whole.text(edge) in ":.,")
        elif last <= k:
            pass
        elif token.text == "{" and dialect.is_code and _is_body(whole, k):
            edges = ("{", "}")
        elif token.text == "{" and whole.spelled(k + 1, k + 4).lstrip("\n").partition(":")[0].count('"') == 2 and not k:
            edges = (";", ";")
            _as_definitions(Line(tokens[k + 1 : last]))
        elif relations[last] > relations[k] and not (before in HEADS or before in RELATIONS or before in OPERATORS):
            is_attached = not token.gap and whole.ends_operand(k - 1)
            is_call = dialect.is_code and dialect.operation(before)
            is_factor = whole.text(last + 1) in OPERATORS or whole.text(last + 1) in RELATIONS
            edges = ("(", ")") * (not (is_attached or is_call or is_factor))
        for bracket, edge_text in zip((token, tokens[last]), edges, strict=False):
            source.ledger.pass_over(bracket.start, bracket.end, "markup")
            bracket.become(*(("sign", ",") if edge_text in "()" else ("newline", edge_text)))
            bracket.value = "aside" if edge_text == "(" and whole.ends_operand(k - 1) else None
        k = k + 1 if edges else max(k, last) + 1


def _is_body(whole: Line, k: int) -> bool:
    before = k - 1 - (whole.kind(k - 1) == "newline")
    return whole.text(before) in (")", "else", "try", "do") or whole.text(before - 1) == "class"


def _as_definitions(fields: Line) -> None:
    for k in fields.outside:
        if fields.kind(k) == "string" and fields.text(k + 1) == ":":
            fields.tokens[k].become("word", fields.text(k).strip('"') or "_")
            fields.tokens[k + 1].text = "="
        elif fields.text(k) == ",":
            fields.tokens[k].become("newline", "\n")


def _lines(tokens: list[Token]) -> Iterator[Line]:
    """A line goes on while a bracket is open. The brace of a block stays in its line."""
    partner, first, k = partners(tokens), 0, 0
    while k <= len(tokens):
        if k == len(tokens) or (tokens[k].kind == "newline" and tokens[k].text not in "{}"):
            if first < k:
                yield Line(tokens[first:k])
            first = k + 1
        k = max(k, partner.get(k, k)) + 1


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
