"""From a text to its statements, and to what its words ask for. Equations and scripts are cut by the same rules."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace

from app.options import TASK_NAMES
from app.reading.ambiguity.sentences import CHANGE, FIELD, IN_WORDS
from app.reading.lexicon import words
from app.reading.source import Misread, Source
from app.reading.text.dialects import dialect_of
from app.reading.text.lexer import lex
from app.reading.text.parser import parse
from app.reading.text.passage import Ask, Passage, Statement
from app.reading.text.statements import remarks
from app.reading.text.statements.asks import Asked
from app.reading.text.statements.brackets import with_matrices_folded, without_frames
from app.reading.text.statements.control import with_controls
from app.reading.text.statements.cutting import at_separators, is_command, statements_of
from app.reading.text.statements.exercises import names_in, one_system
from app.reading.text.statements.labels import without_labels
from app.reading.text.statements.line import ASSIGNS, OPERATORS, RELATIONS, Context, Folded, Line, Prose, unfolded
from app.reading.text.statements.lines import (
    continued,
    has_equations,
    lines_of,
    mark_addresses,
    record_surroundings,
    refuse_congruence,
    undressed,
)
from app.reading.text.statements.printouts import read_printout, with_printouts
from app.reading.text.statements.sentences import before_stops, without_lead, without_note, without_trail

__all__ = ["asks_in", "read_passage", "read_printout"]


def read_passage(source: Source) -> Passage:
    """A text of rows and notes alone has no statements, and is left as it was for the reader of tables."""
    context = Context(source, dialect_of(source.text))
    if not (lines := _lines(context)):
        return Passage(context.dialect, [], [])
    lines = [part for line in continued(lines) for part in at_separators(remarks.without_domains(line))]
    source.limits.expect_work(200 * len(lines))
    if context.is_script:
        _note_definitions(lines, context)
    controlled = with_controls(lines) if context.is_script else [(line, None) for line in lines]
    as_written = [(line, head) for line, head in controlled if head is not None or is_command(line)]
    bare = _bare_statements([line for line, head in controlled if head is None and not is_command(line)], context)
    statements = _parsed([*as_written, *((line, None) for line in bare)], context)
    return Passage(context.dialect, statements, _asks(bare, statements, context))


def asks_in(source: Source, notes: Iterable[tuple[int, int]]) -> list[Ask]:
    """Return what the notes around a plain table ask for. Each is given by its start and its end."""
    context, asked = Context(source, dialect_of("")), Asked()
    for start, end in notes:
        try:
            tokens = lex(Source(source.text[start:end].lstrip("#%").rjust(end - start), source.limits), context.dialect)
        except Misread:
            continue
        moved = [replace(token, start=token.start + start, end=token.end + start) for token in tokens]
        for line in lines_of(moved, context):
            asked.read(Prose(line, 0, len(line), False))
    return asked.settled(has_question=False, lacks_equations=False)


def _lines(context: Context) -> list[Line]:
    """Return the lines of a script or of equations, with their matrices folded; or none if the text is neither."""
    tokens = lex(context.source, context.dialect)
    addresses = mark_addresses(tokens, context)
    folded = with_matrices_folded(tokens, context)
    lines = lines_of(folded, context)
    context.is_script = any(isinstance(token, Folded) for token in folded) or any(map(_is_scripted, lines))
    context.is_script = context.is_script or with_printouts(lines)[1]
    if not context.is_script and not has_equations(lines):
        return []
    record_surroundings(tokens, context)
    for span in addresses:
        context.source.ledger.pass_over(*span, "address")
    context.uses.update(token.text for token in tokens if token.kind == "word" and token.role == "math")
    lines = list(filter(None, map(undressed, lines_of(without_frames(folded, context), context, context.is_script))))
    return with_printouts(lines)[0] if context.is_script else lines


def _is_scripted(line: Line) -> bool:
    """Tell `syms x y`, and the A[0][0] = 1 with which a matrix is filled."""
    is_entry = line.kind(0) == "word" and line.spelled(1, 8).startswith(
        tuple(f"[{i}][{j}]=" for i in "01" for j in "01")
    )
    is_entry |= line.kind(0) == "word" and line.spelled(1, 7) in [f"({i},{j})=" for i in "01" for j in "01"]
    return is_entry or line.text(0) == "syms"


def _note_definitions(lines: list[Line], context: Context) -> None:
    """Note the names that a script sets. A colon sets one where a matrix follows, or where code goes on to use it."""
    for line in lines:
        for k in line.find(":"):
            name, is_first = line.text(k - 1), k == 1 and line.text(0).lower() not in words.KNOWN | words.CONTROLS
            is_named = line.is_matrix(k + 1) or line.is_matrix(k + 2) * line.is_called(k + 1)
            is_named &= len(name) == 1 or (is_first and not line.is_word(0)) or (is_first and name.islower())
            is_used = is_first and context.is_code and context.uses[name] > 1 and len(line) > 2
            if line.kind(k - 1) == "word" and (is_named or is_used) and name not in words.BRANCHES:
                line.shown[k].text = ":="
                line.relations = line.find(*RELATIONS)
        for k in line.relations:
            if line.text(k) in ASSIGNS and line.kind(k - 1) == "word" and line.text(k - 2) not in OPERATORS:
                context.defined.add(line.text(k - 1))
                is_array = any(line.kind(j) == "table" or line.text(j) in context.matrices for j in range(k + 1, k + 6))
                if is_array and not (line.ends_operand(k - 2) and line.kind(k - 2) != "word"):
                    context.matrices.add(line.text(k - 1))


def _bare_statements(lines: list[Line], context: Context) -> list[Line]:
    """Return the statements of some lines, without their sentences, labels and remarks."""
    lines = [remarks.without_name(line) for line in lines]
    if not context.is_script:
        lines = list(filter(None, remarks.without_guesses(remarks.without_occasions(lines))))
    context.operands = {name for line in lines if line.relations for name in _operands(line)}
    found = []
    for line in lines:
        refuse_congruence(line)
        if words.FINITE_FIELD.search("".join(token.text for token in line.tokens if token.role == "math")):
            line.doubt(FIELD)
        for part in statements_of(line if context.is_script else remarks.without_consequence(line)):
            found.append(_without_sentences(remarks.without_legend(part)))
    found = list(filter(None, without_labels(list(filter(None, found)))))
    return found if context.is_script else one_system(found)


def _operands(line: Line) -> Iterable[str]:
    is_operand = (line.text(k - 1) in OPERATORS or line.text(k + 1) in ("+", "*", "/", "=") for k in range(len(line)))
    return (token.text for token, is_so in zip(line.shown, is_operand, strict=True) if is_so and token.kind == "word")


def _without_sentences(line: Line) -> Line:
    if line.anchors():
        return without_trail(without_lead(line))
    if not line or line.has(*RELATIONS):
        return line
    if all(token.kind == "sign" for token in line.shown) and not line.context.is_script:
        return line.without(0, len(line), "markup")
    line = without_note(line)
    return line.without(before_stops(line, len(line)), len(line), "markup")


def _parsed(lines: list[tuple[Line, Line | None]], context: Context) -> list[Statement]:
    statements: list[Statement] = []
    heads: dict[int, Statement] = {}
    for line, head in sorted(lines, key=lambda each: each[0].shown[0].start):
        tokens = [token for token in unfolded(line.part(0, len(line))) if token.role == "math"]
        statement = Statement(tokens, parse(tokens, context.source, context.dialect), line.is_prompted)
        if head is not None:
            statement.control = heads.setdefault(id(head), statement).tree
        if before := statements[-1] if statements else None:
            lead = (token.text.lower() for token in line.tokens[: line.places[0]] if token.role == "note")
            statement.is_given = before.is_given or not words.DEFINING.isdisjoint(lead)
            statement.is_printed = (
                not line.is_prompted and (before.is_prompted or before.is_printed) and _is_output(line, before)
            )
        statements.append(statement)
    return statements


def _is_output(line: Line, before: Statement) -> bool:
    if line.text(0) == "ans" or line.last == "▦":
        return True
    return before.is_prompted and not line.relations and not line.has("\\") and not is_command(line)


def _asks(lines: list[Line], statements: list[Statement], context: Context) -> list[Ask]:
    """Read the prose in its order, and report what was passed over and asks nothing."""
    asked, starts = Asked(), [statement.tokens[0].start for statement in statements]
    names = names_in(lines)
    lacks_equations = not context.is_script and len(names) > sum(len(line.relations) for line in lines)
    for prose in sorted(context.prose, key=lambda each: each.line.shown[each.first].start):
        line, first, stop, is_reported = prose
        tasks = [ask for ask in asked.read(prose) if ask.what in TASK_NAMES]
        following = statements[bisect_left(starts, line.shown[stop - 1].end) :][:1] if stop < len(line) else []
        for ask in tasks:
            if not ask.subject and following and line.is_matrix(line.anchors()[-1]) and len(line.relations) < 2:
                ask.subject = following[0]
        _doubt_prose(prose, names if lacks_equations else set())
        if is_reported and not (tasks and context.is_script):
            line.skip(first, stop)
    return asked.settled(not context.is_script or any(map(_is_question, lines)), lacks_equations)


def _doubt_prose(prose: Prose, undetermined: set[str]) -> None:
    """Ask about words that may change a matrix, or that may be the missing equation, as "x is twice y" may."""
    line, first, stop, _ = prose
    said = {token.text for token in line.shown[first:stop]}
    if said & (line.context.matrices - {"a"}) and words.CHANGING & {word.lower() for word in said}:
        line.doubt(CHANGE, first, stop)
    elif (
        stop - first == len(line)
        and said & undetermined
        and said & (words.ARITHMETIC - {"or", "not"} | {"equals", "equal"})
    ):
        line.doubt(IN_WORDS)


def _is_question(line: Line) -> bool:
    """Tell whether a statement does more than to give a matrix other than b."""
    is_definition = line.relations == [1] and line.text(0) != "b"
    return len(line) > 1 and not (is_definition and not line.has("\\"))
