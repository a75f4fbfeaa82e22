"""A text as its statements of mathematics, and what its words ask for. Nothing in it has been worked out."""

from dataclasses import dataclass, field

from app.errors import BadInput
from app.reading.lexicon import words
from app.reading.lexicon.letters import plain_name
from app.reading.lexicon.signs import EQUALS
from app.reading.source import Mark, Misread, Source
from app.reading.text.dialects import COMMON, Dialect, dialect_of, sketch_of
from app.reading.text.evaluate.builders import BUILDERS, NUMBERS
from app.reading.text.markup import undressed
from app.reading.text.parser import parse
from app.reading.text.prose.asks import Ask, asks_in, unknowns_in
from app.reading.text.prose.clauses import Clause, clauses_of
from app.reading.text.prose.labels import without_labels
from app.reading.text.prose.remarks import without_remarks
from app.reading.text.prose.roles import has_matrix, is_word, names_in
from app.reading.text.prose.sentences import Sentence, Statement, parted
from app.reading.text.prose.spellings import as_written, with_whole_numerals
from app.reading.text.tokens import Line
from app.reading.text.tree import Node
from app.reading.values.marks import evidence

BUILDING = BUILDERS.keys() - {*NUMBERS, "solve"}


@dataclass
class Passage:
    source: Source
    dialect: Dialect = COMMON
    statements: list[Statement] = field(default_factory=list)
    sentences: list[Sentence] = field(default_factory=list)
    asks: list[Ask] = field(default_factory=list)
    symbols: set[str] = field(default_factory=set)
    """The names that are declared with no value, as in syms k."""
    has_matrices: bool = False
    mark: Mark | None = None

    def tree(self, line: Line) -> Node:
        """A line that cannot be parsed is a fault, which matters only if something needs it."""
        try:
            return parse(line, self.source.limits, self.dialect, self.mark)
        except Misread as fault:
            if fault.kind is not BadInput:
                raise
            return Node("fault", "", (), *line.span(), fault)

    def asked(self, *kinds: str) -> list[Ask]:
        return [ask for ask in self.asks if ask.what in kinds]

    @property
    def unknowns(self) -> list[str]:
        found = (name for sentence in self.sentences if self.asked("solve") for name in unknowns_in(sentence))
        return list(map(plain_name, found))


def read_passage(source: Source) -> Passage | None:
    """Return nothing for a text that is rather a table: it has no matrix, and more rows of numbers than equations."""
    passage = Passage(source, dialect_of(sketch_of(source.text)))
    clauses = list(clauses_of(undressed(source, passage.dialect), source, passage.dialect))
    passage.has_matrices = any(_has_matrix(each.line, passage) for each in clauses)
    if not passage.has_matrices and sum(_vote(each.line) for each in clauses) <= 0:
        return None
    _part(passage, clauses)
    statements = passage.statements
    headed = [
        bool(each.lead and each.lead.said == [0] == [len(each.lead.line) - 1] and not each.lead.words() & words.KNOWN)
        for each in statements
    ]
    for each, line in zip(
        statements,
        without_labels([each.line for each in statements], headed, passage.has_matrices, source),
        strict=True,
    ):
        each.is_labelled |= line.tokens[0] is not each.line.tokens[0]
        each.line = line
    passage.statements = statements = without_remarks(statements, passage.has_matrices, source)
    commas_list = passage.has_matrices or passage.dialect.is_code or any(map(_lists_in_brackets, clauses))
    names = {plain_name(token.text) for each in statements for token in each.line.tokens if token.kind == "word"}
    for each in statements:
        each.line = with_whole_numerals(each.line, commas_list, source)
        if not (passage.has_matrices or passage.dialect.is_code):
            each.line = as_written(each.line, names, len(names) < len(statements), source)
    numerals = (token.text for each in statements for token in each.line.tokens if token.kind in ("number", "terms"))
    passage.mark = source.decimal or evidence(numerals)
    return passage


def read_notes(source: Source, spans: list[tuple[int, int]]) -> Passage:
    """Read only what some lines around a table ask."""
    passage = Passage(source)
    for span in spans:
        tokens = undressed(source, COMMON, span)
        _part(passage, [Clause(Line(tokens))] if tokens else [])
    passage.statements = []
    return passage


def _part(passage: Passage, clauses: list[Clause]) -> None:
    source, names = passage.source, names_in(each.line for each in clauses)
    is_labelled = is_given = is_after_words = False
    for clause in clauses:
        source.limits.expect_work(30 * len(passage.statements))
        if _is_command(clause.line, passage):
            stop = (
                next(iter(clause.line.find(",")), len(clause.line))
                if clause.line.text(0) not in ("import", "from", "using", "assert")
                else len(clause.line)
            )
            passage.symbols |= (
                {each.text for each in clause.line.tokens[1:stop]} if clause.line.text(0) == "syms" else set()
            )
            source.ledger.pass_over(*clause.line.span(0, stop), "idle")
            clause.line = clause.line.part(stop + 1)
            _part(passage, [clause] if clause.line else [])
            continue
        for item in parted(clause, names, passage.dialect, source):
            if isinstance(item, Sentence):
                passage.sentences.append(item)
                passage.asks += asks_in(item, passage.dialect, source)
                is_labelled |= not item.said and bool(item.mentions) and item.line.tokens[0] is clause.line.tokens[0]
                is_after_words |= len(item.words() - words.KNOWN) > 2
                is_given |= bool(passage.statements and item.leads_into and item.words() & words.DEFINING)
            else:
                item.is_labelled, item.is_given, item.is_after_words = is_labelled, is_given, is_after_words
                is_labelled = is_after_words = False
                passage.statements.append(item)


def _is_command(line: Line, passage: Passage) -> bool:
    is_short = len(line) < 3 or line.text(1) == "," or line.text(0) == "syms"
    is_used = line.text(1) in (*EQUALS, "+", "-", "*") or (
        line.relations() and not line.find(",") and line.text(0) != "assert"
    )
    return line.text(0) in words.COMMANDS and (passage.dialect.is_code or is_short) and not is_used


def _has_matrix(line: Line, passage: Passage) -> bool:
    """Beside brackets that list, a matrix shows in a call that builds one, or in a name for one bracket."""
    if has_matrix(line):
        return True
    first = line.partner.get(len(line) - 1, -1)
    is_assigned = line.text(first - 1) in EQUALS and line.kind(0) == "word" and (first == 2 or passage.dialect.is_code)
    if is_assigned or (passage.source.options.task and not first):
        return not Line(line.tokens[first + 1 : -1]).relations() and (
            line.text(first) != "(" or ", " in line.spaced(20)
        )
    calls = (k for k, token in enumerate(line.tokens) if token.kind == "word" and line.text(k + 1) in ("(", "["))
    is_built = any(passage.dialect.operation(line.text(k)) in BUILDING and not line.gap(k + 1) for k in calls)
    return is_built or (
        bool(line.relations())
        and sum(
            line.text(k) == "(" and "," in line.part(k + 1, line.partner.get(k)).spelled(0, 9) for k in line.outside
        )
        > 2
    )


def _vote(line: Line) -> int:
    """Return 1 for what relates names or calls a solver, and less than 0 for rows of numbers."""
    kinds = [token.kind for token in line.tokens]
    if (
        "terms" in kinds
        or any(token.text in (*EQUALS, "<", ">", "≤", "≥", "≠", "≈", "≡") for token in line.tokens[1:])
        or (line.text(0).lower().endswith("solve") and line.kind(1) == "open")
    ):
        return int("word" in kinds or "terms" in kinds or any(token.text >= "■" for token in line.tokens))
    is_row = kinds.count("number") > 1 + kinds.count("word") and line.kind(0) != "open" and not is_word(line, 1)
    return -100 if "table" in kinds else -is_row


def _lists_in_brackets(clause: Clause) -> bool:
    line = clause.line
    return any(
        line.kind(k) == "open" and line.kind(k - 1) == "word" and len(line.text(k - 1)) > 4 for k in line.outside
    )
