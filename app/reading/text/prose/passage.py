"""A text as its statements of mathematics, and what its words ask for. Nothing in it has been worked out."""

from dataclasses import dataclass, field

from app.errors import BadInput
from app.reading.lexicon import words
from app.reading.lexicon.letters import plain_name
from app.reading.lexicon.signs import EQUALS, RELATIONS, UPDATES
from app.reading.source import Mark, Misread, Source
from app.reading.text.dialects import COMMON, Dialect, dialect_of
from app.reading.text.evaluate.builders import BUILDERS, NUMBERS
from app.reading.text.markup import undressed
from app.reading.text.parser import parse
from app.reading.text.prose.asks import Ask, asks_in, unknowns_in
from app.reading.text.prose.clauses import Clause, clauses_of
from app.reading.text.prose.labels import without_labels
from app.reading.text.prose.remarks import without_remarks
from app.reading.text.prose.roles import has_matrix, is_word, names_in
from app.reading.text.prose.sentences import Sentence, Statement, parted
from app.reading.text.prose.spellings import as_written, with_plus_minus, with_whole_numerals
from app.reading.text.tokens import CLOSERS, Line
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
    passage = Passage(source, dialect_of(source.text))
    clauses = list(clauses_of(undressed(source, passage.dialect), source, passage.dialect))
    passage.has_matrices = any(_has_matrix(each.line, passage) for each in clauses)
    if not passage.has_matrices and sum(_vote(each.line) for each in clauses) <= 0:
        return None
    _part(passage, clauses)
    statements = passage.statements
    lines, headed = [each.line for each in statements], [_is_heading(each.lead) for each in statements]
    for each, line in zip(statements, without_labels(lines, headed, passage.has_matrices, source), strict=True):
        each.is_labelled |= line.tokens[0] is not each.line.tokens[0]
        each.line = line
    passage.statements = statements = without_remarks(statements, passage.has_matrices, source)
    is_written = not (passage.has_matrices or passage.dialect.is_code)
    commas_list = not is_written or any(_has_long_call(each.line) for each in clauses)
    names = {plain_name(token.text) for each in statements for token in each.line.tokens if token.kind == "word"}
    for each in statements:
        each.line = with_whole_numerals(each.line, commas_list, source)
        if is_written:
            each.line = with_plus_minus(each.line)
            each.line = as_written(each.line, names, len(names) < len(statements), source)
    numerals = (token.text for each in statements for token in each.line.tokens if token.kind in ("number", "terms"))
    passage.mark = source.decimal or evidence(numerals)
    return passage


def _is_heading(lead: Sentence | None) -> bool:
    return lead is not None and len(lead.line) == len(lead.said) == 1 and not lead.words() & words.KNOWN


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
        while _is_command(line := clause.line, passage):
            commas = [] if line.text(0) in ("import", "from", "using", "assert") else line.find(",")
            stop = min(commas, default=len(line))
            if line.text(0) == "syms":
                passage.symbols.update(map(line.text, range(1, stop)))
            source.ledger.pass_over(*line.span(0, stop), "idle")
            clause.line = line.part(stop + 1)
        for item in parted(clause, names, passage.dialect, source) if line else ():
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
    if line.text(0) not in words.COMMANDS or line.text(1) in (*EQUALS, "+", "-", "*"):
        return False
    is_short = len(line) < 3 or line.text(1) == "," or line.text(0) == "syms"
    is_equation = line.relations() and not line.find(",") and line.text(0) != "assert"
    return (passage.dialect.is_code or is_short) and not is_equation


def _has_matrix(line: Line, passage: Passage) -> bool:
    """Beside brackets that list, a matrix shows in a call that builds one, or in a name for one bracket."""
    if has_matrix(line):
        return True
    first = line.partner.get(line.last, -1)
    is_assigned = line.text(first - 1) in EQUALS and line.kind(0) == "word" and (first == 2 or passage.dialect.is_code)
    if is_assigned or (passage.source.options.task and not first):
        return not line.part(first + 1, -1).relations() and (line.text(first) != "(" or ", " in line.spaced(20))
    calls = (k for k, token in enumerate(line.tokens) if token.kind == "word" and line.text(k + 1) in ("(", "["))
    is_built = any(passage.dialect.operation(line.text(k)) in BUILDING and not line.gap(k + 1) for k in calls)
    tuples = ("," in line.part(k + 1, line.partner.get(k)).spelled(0, 9) for k in line.find("("))
    return is_built or (bool(line.relations()) and sum(tuples) > 2)


def _vote(line: Line) -> int:
    """Return 1 for what relates names or calls a solver, and less than 0 for rows of numbers."""
    relates = any(token.text in RELATIONS and token.text not in UPDATES for token in line.tokens[1:])
    if relates or line.has("terms") or (line.text(0).lower().endswith("solve") and line.kind(1) == "open"):
        return int(line.has("word", "terms") or any(token.text >= "■" for token in line.tokens))
    kinds = [token.kind for token in line.tokens]
    is_row = kinds.count("number") > 1 + kinds.count("word") and line.kind(0) != "open" and not is_word(line, 1)
    return -100 if "table" in kinds else -is_row


def _has_long_call(line: Line) -> bool:
    return any(line.kind(k - 1) == "word" and len(line.text(k - 1)) > 4 for k in line.find(*CLOSERS))
