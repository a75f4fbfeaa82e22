"""Part a clause into its statements and the sentences between them."""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from app.reading.ambiguity import prose as questions
from app.reading.lexicon import words
from app.reading.lexicon.functions import FUNCTION
from app.reading.lexicon.letters import UNSPACED
from app.reading.lexicon.signs import EQUALS, RECURRING
from app.reading.source import Misread, Source
from app.reading.text.dialects import Dialect
from app.reading.text.prose import labels
from app.reading.text.prose.clauses import Clause
from app.reading.text.prose.roles import Role, Roles, has_matrix, is_known, is_word
from app.reading.text.tokens import WIDE, Line

IN_WORDS = "says in words what may change the equation. Write it in signs and numbers, or remove it."
TUPLE = re.compile(r"(?:[^\W\d]\w*|\*?_)(?:,(?:[^\W\d]\w*|\*?_))+")


@dataclass(eq=False)
class Sentence:
    """All that stands between two statements of a clause: words, labels and stops."""

    line: Line
    said: list[int]
    """The indices of its words."""
    mentions: list[range] = field(default_factory=list)
    """Those of each formula in it, as in "Find AB"."""
    leads_into: "Statement | None" = None

    def words(self) -> set[str]:
        return {self.line.text(k).lower() for k in self.said}


@dataclass(eq=False)
class Statement:
    """An equation, a definition, a call or a bare expression."""

    line: Line
    clause: Clause
    lead: Sentence | None = None
    trail: Sentence | None = None
    is_labelled: bool = False
    is_after_words: bool = False
    is_given: bool = False
    """It follows a word such as "where", so it sets a constant."""


def parted(clause: Clause, names: Set[str], dialect: Dialect, source: Source) -> list[Statement | Sentence]:
    line = clause.line
    relations = line.relations()
    if (
        relations
        and relations[0] < 40
        and TUPLE.fullmatch(line.spelled(0, relations[0]))
        and line.text(relations[0]) == "="
        and line.find("(", "[", "{")
    ):
        return [Statement(line, clause)]
    if line.text(0) == "[" and line.outside == [0] and len(source.text.strip()) == len(range(*line.span())):
        return [Statement(line, clause)]  # With nothing else in the text, [5] is no label.
    _settle_colons(line, source)
    roles = Roles(line, names, dialect).of
    runs = [(role, list(places)) for role, places in groupby(roles, roles.get)]
    spans = [(role, range(places[0], max(places[-1], line.partner.get(places[-1], 0)) + 1)) for role, places in runs]
    found: list[Statement | Sentence] = []
    first = k = 0
    while k < len(spans):
        if spans[k][0] == "math" and _is_statement(line, spans, k, first):
            low, high = _with_weak_words(line, spans, k, first)
            found += [_sentence(line, spans[first:low])] if first < low else []
            whole = line.part(spans[low][1].start, spans[high][1].stop)
            found += (Statement(each, clause) for each in _cut(whole, dialect, source))
            first = (k := high) + 1
        k += 1
    found += [_sentence(line, spans[first:])] if first < len(spans) else []
    for one, other in pairwise(found):
        if isinstance(one, Sentence) and isinstance(other, Statement):
            one.leads_into, other.lead = other, one
            _require_plain_lead(one, other)
        elif isinstance(one, Statement) and isinstance(other, Sentence):
            one.trail = other
            _require_plain_trail(one, other, source)
    return found


Spans = list[tuple[Role | None, range]]


def _settle_colons(line: Line, source: Source) -> None:
    """A colon defines in A: [1 2; 3 4], and may divide in x : 2 = 3."""
    if line.text(1) == ":" and line.kind(0) == "word":
        if line.kind(2) in ("open", "table") and has_matrix(line) and not line.relations() and len(line.text(0)) < 4:
            line.tokens[1].text = "="
            return
        may_divide = line.gap(1) and line.text(0).islower() and line.kind(2) == "number" and len(line.find(":")) == 1
        if may_divide and not is_word(line, 0) and source.doubt(questions.COLON, *line.span(0, 2)) == "division":
            line.tokens[1].text = "/"


def _sentence(line: Line, spans: Spans) -> Sentence:
    first = spans[0][1].start
    said = [k - first for role, places in spans if role == "word" for k in places]
    mentions = [range(places.start - first, places.stop - first) for role, places in spans if role == "math"]
    return Sentence(line.part(first, spans[-1][1].stop), said, mentions)


def _is_statement(line: Line, spans: Spans, k: int, first: int) -> bool:
    """A formula with no equals sign and no matrix belongs to a sentence, if there is one; or else it is a label."""
    places = spans[k][1]
    run = line.part(places.start, places.stop)
    if run.relations() or (has_matrix(run) and line.text(places.start - 1) != "∈"):
        return True
    if any(role == "word" for role, _ in spans[max(first, k - 40) : k]) or labels.is_label(line, places):
        return False
    rest = [
        role
        for role, places in spans[k + 1 : k + 12]
        if role == "word" or line.part(places.start, places.stop).relations()
    ]
    is_call = run.kind(0) == "word" and run.kind(1) == "open" and len(run.text(0)) > 2
    has_name = any(token.kind in ("word", "terms") for token in run.tokens)
    return (
        rest[:1] != ["word"]
        or is_call
        or (has_name and run.has_arithmetic(labels.head_length(run)) and line.text(places.stop) != "=")
    )


def _with_weak_words(line: Line, spans: Spans, k: int, first: int) -> tuple[int, int]:
    """Return the first and last span of a statement. A word that touches it, and shows no sign of a sentence, is in."""
    low = high = k
    places = spans[k][1]
    if has_matrix(line.part(places.start, places.stop)):
        return k, k
    if (
        k - 1 == first
        and spans[first][0] == "word"
        and len(lead := spans[first][1]) == 1
        and line.gap(places.start) < WIDE
    ):
        text = line.text(lead.start)
        is_sure = (
            is_known(line, lead.start)
            or text[0].isupper()
            or UNSPACED.match(text)
            or line.kind(places.start) == "number"
        )
        low -= not (is_sure or text in words.ARITHMETIC or not text.isalpha())
    if (
        spans[k + 1 : k + 2]
        and spans[k + 1][0] == "word"
        and len(trail := spans[k + 1][1]) == 2
        and k + 2 == len(spans)
    ):
        is_sure = (
            any(is_known(line, j) or line.text(j) in words.ARITHMETIC for j in trail) or line.gap(trail.start) >= WIDE
        )
        high += not (is_sure or line.text(trail.start).istitle() or line.kind(trail.start) != "word")
    return low, high


def _require_plain_lead(lead: Sentence, statement: Statement) -> None:
    line, last = lead.line, len(lead.line) - 1
    if last in lead.said and not has_matrix(statement.line) and statement.line.gap(0) < 1000:
        for k in lead.said[-6:]:
            if line.text(k).lower() in words.ARITHMETIC and (k == last or line.text(k + 1).lower() == "of"):
                raise line.fault(IN_WORDS, k)


def _require_plain_trail(statement: Statement, trail: Sentence, source: Source) -> None:
    line, last = trail.line, statement.line.tokens[-1]
    if (
        0 in trail.said
        and line.text(line.kind(0) == "open").lower() in words.ARITHMETIC
        and not has_matrix(statement.line)
        and line.gap(0) < 1000
    ):
        raise line.fault(IN_WORDS)
    if (
        last.kind == "number"
        and not line.gap(0)
        and line.text(0) in ("!", "…")
        and (len(line) == 1 or line.gap(1))
        and not trail.mentions
    ):
        if line.text(0) == "…" and "." in last.text:
            raise Misread(last.start, line.span()[1], RECURRING)
        source.doubt(questions.ENDING, last.start, line.tokens[0].end)


def _cut(line: Line, dialect: Dialect, source: Source) -> Iterator[Line]:
    """Cut wherever one equation ends before the next equals sign. Where none does, the two are a chain."""
    signs, first = line.relations(), 0
    if 1 < len(signs) < 4 and len(line) < 200 and re.match(r"([^=]+=[^=]{3,}|[^=]{3,}=[^=]+)\1", line.spelled()):
        raise line.fault("is one equation twice over, as a copy from a web page may leave it. Keep one.")
    outside = iter(line.outside)
    for left, right in pairwise(signs):
        between = [k for k in iter(lambda: next(outside), right) if k > left + 1]
        if cut := _sure_cut(line, between, right) or (
            not dialect.is_code and _doubtful_cut(line, left, between, source)
        ):
            yield line.part(first, cut)
            if is_between := line.text(cut) in (",", "/") or _is_conjunction(line, cut):
                source.ledger.pass_over(*line.span(cut, cut + 1), "markup")
            first = cut + is_between
    yield line.part(first)


def _sure_cut(line: Line, between: list[int], right: int) -> int | None:
    apart = [k for k in between if line.gap(k) and line.ends_operand(k - 1) and line.starts_term(k)]
    wide = [k for k in apart if line.gap(k) >= WIDE]
    for k in apart:
        is_definition = (
            k == right - 1 and line.kind(k) == "word" and line.text(k - 1) in ("]", "⟧") and line.text(1) in EQUALS
        )
        is_full_stop = line.text(k - 1)[-1] == "." and line.kind(k) == "number"
        if is_definition or is_full_stop or _is_conjunction(line, k):
            return k
    if cut := labels.between(line, apart):
        return cut
    if wide:
        return wide[-1] if len(wide) == 1 or line.kind(wide[0]) == "open" else None
    if len(commas := [k for k in between if line.text(k) == ","]) > 1:
        raise line.fault("can be parted into equations in more than one way. Put each equation on its own line.")
    return commas[0] if commas else None


def _is_conjunction(line: Line, k: int) -> bool:
    """Tell the y of 2x = 4 y 3x = z, where no other letter stands apart from its coefficient."""
    if line.text(k) not in words.CONJUNCTIONS or not (line.gap(k) and line.gap(k + 1)):
        return False
    if line.kind(k - 1) != "number":
        return line.text(k - 1) in ("]", "⟧") and line.kind(k + 1) == "word" and line.text(k + 2) == "="
    apart = [j for j in range(len(line)) if line.gap(j) and line.kind(j) == "word" and line.kind(j - 1) == "number"]
    return (
        line.kind(k + 1) in ("number", "word")
        and not FUNCTION.fullmatch(line.text(k + 1))
        and all(line.gap(j + 1) and line.starts_operand(j + 1) for j in apart)
    )


def _doubtful_cut(line: Line, left: int, between: list[int], source: Source) -> int | None:
    """In the middle of a chain, a space between two operands may be where a line end was lost. So may 3 / 2x."""

    def may_break(k: int) -> bool:
        if line.text(k) == "/":
            return line.kind(k - 1) == "number" and k <= left + 3 and "word" in (line.kind(k + 1), line.kind(k + 2))
        return line.starts_term(k) and not any(FUNCTION.fullmatch(line.text(j)) for j in (k - 1, k))

    breaks = [k for k in between if line.gap(k) and line.ends_operand(k - 1) and may_break(k)]
    if not breaks or has_matrix(line):
        return None
    question = questions.chain(all(line.text(k) == "/" for k in breaks))
    return breaks[0] if source.doubt(question, *line.span()) == "apart" else None
