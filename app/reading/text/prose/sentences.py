"""Part a clause into its statements and the sentences between them."""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from app.reading.ambiguity import prose as questions
from app.reading.lexicon import words
from app.reading.lexicon.functions import FUNCTION
from app.reading.lexicon.letters import UNSPACED
from app.reading.lexicon.signs import BOUNDS, EQUALS, LISTING, RECURRING
from app.reading.source import Misread, Source
from app.reading.text.dialects import Dialect
from app.reading.text.prose import labels
from app.reading.text.prose.clauses import Clause
from app.reading.text.prose.roles import Role, Roles, has_matrix, is_known, is_word
from app.reading.text.tokens import EDGE, WIDE, Line

IN_WORDS = "says in words what may change the equation. Write it in signs and numbers, or remove it."
SIGNATURE = re.compile(r"(?:--|~)?([A-Z]{3,}|(?<=[-~])[A-Z][a-z]+)")
"""A line such as END or -- John."""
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


class Stretch(NamedTuple):
    """Neighbouring tokens that have one role."""

    role: Role
    start: int
    stop: int


def parted(clause: Clause, names: Set[str], dialect: Dialect, source: Source) -> list[Statement | Sentence]:
    line = clause.line
    if _is_whole(line, source):
        return [Statement(line, clause)]
    word = SIGNATURE.fullmatch(line.spelled(0, 4) * (len(line) < 4))
    if word and not (clause.is_prompted or word[1] in names or set(word[1]) <= {*names, "I"}):
        return [Sentence(line, [line.last])]
    _settle_colons(line, source)
    _settle_lists(line, names)
    roles = Roles(line, names, dialect).of
    groups = [(role, list(places)) for role, places in groupby(roles, roles.__getitem__)]
    stretches = [Stretch(role, places[0], line.closer(places[-1]) + 1) for role, places in groups]
    found: list[Statement | Sentence] = []
    first = 0
    for k, stretch in enumerate(stretches):
        if stretch.role == "math" and _is_statement(line, stretches, k, first):
            low = k - (k == first + 1 and _is_weak_lead(line, stretches[first], stretch))
            high = k + (k == len(stretches) - 2 and _is_weak_trail(line, stretch, stretches[-1]))
            found += _sentences(line, stretches[first:low])
            whole = line.part(stretches[low].start, stretches[high].stop)
            found += (Statement(each, clause) for each in _cut(whole, dialect, source))
            first = high + 1
    found += _sentences(line, stretches[first:])
    for one, other in pairwise(found):
        if isinstance(one, Sentence) and isinstance(other, Statement):
            one.leads_into, other.lead = other, one
            _require_plain_lead(one, other)
        elif isinstance(one, Statement) and isinstance(other, Sentence):
            one.trail = other
            _require_plain_trail(one, other, source)
    return found


def _is_whole(line: Line, source: Source) -> bool:
    """The commas of Q, R = qr(A) are no stops; and with nothing else in the text, [5] is no label."""
    sign = next(iter(line.relations()), 0)
    if line.text(sign) == "=" and sign < 40 and TUPLE.fullmatch(line.spelled(0, sign)) and line.find("(", "[", "{"):
        return True
    return line.text(0) == "[" and line.outside == [0] and len(source.text.strip()) == len(range(*line.span()))


def _settle_colons(line: Line, source: Source) -> None:
    """A colon defines in A: [1 2; 3 4], and may divide in x : 2 = 3."""
    if line.text(1) == ":" and line.kind(0) == "word":
        if line.kind(2) in ("open", "table") and has_matrix(line) and not line.relations() and len(line.text(0)) < 4:
            line.tokens[1].text = "="
            return
        may_divide = line.gap(1) and line.text(0).islower() and line.kind(2) == "number" and len(line.find(":")) == 1
        if may_divide and not is_word(line, 0) and source.doubt(questions.COLON, *line.span(0, 2)) == "division":
            line.tokens[1].text = "/"


def _settle_lists(line: Line, names: Set[str]) -> None:
    """What parts the names of x, y and z ≥ 0 is no stop."""

    def is_name(k: int) -> bool:
        is_first = not line.is_infix(k - 1) and (not line.ends_operand(k - 1) or is_word(line, k - 1))
        return line.kind(k) == "word" and is_first and (line.text(k) in names or not is_word(line, k))

    for k in line.find(*BOUNDS):
        while line.text(k - 2) in LISTING and line.kind(k - 1) == "word" and is_name(k - 3):
            line.tokens[k - 2].become("sign", ",")
            line.tokens[k - 2].value, k = "listing", k - 2


def _sentences(line: Line, stretches: list[Stretch]) -> Iterator[Sentence]:
    """Yield the sentence that some stretches make, if there are any."""
    if stretches:
        first = stretches[0].start
        said = [k - first for each in stretches if each.role == "word" for k in range(each.start, each.stop)]
        mentions = [range(each.start - first, each.stop - first) for each in stretches if each.role == "math"]
        yield Sentence(line.part(first, stretches[-1].stop), said, mentions)


def _is_statement(line: Line, stretches: list[Stretch], k: int, first: int) -> bool:
    """A formula with no equals sign and no matrix belongs to a sentence, if there is one; or else it is a label."""
    _, start, stop = stretches[k]
    formula = line.part(start, stop)
    if formula.relations() or (has_matrix(formula) and line.text(start - 1) != "∈"):
        return True
    if any(each.role == "word" for each in stretches[max(first, k - 40) : k]) or labels.is_label(line, start, stop):
        return False
    ahead = (each.role for each in stretches[k + 1 : k + 12] if each.role == "word" or line.part(*each[1:]).relations())
    is_call = formula.kind(0) == "word" and formula.kind(1) == "open" and len(formula.text(0)) > 2
    is_algebra = formula.has("word", "terms") and formula.has_arithmetic(labels.head_length(formula))
    return next(ahead, None) != "word" or is_call or (is_algebra and line.text(stop) != "=")


def _is_weak_lead(line: Line, lead: Stretch, formula: Stretch) -> bool:
    """A word that touches a statement, and shows no sign of a sentence, is part of it."""
    text, (_, start, stop) = line.text(lead.start), formula
    is_plain = text.isalpha() and not (text[0].isupper() or UNSPACED.match(text) or _has_meaning(line, lead.start))
    touches = lead.role == "word" and lead.stop == lead.start + 1 and line.gap(start) < WIDE
    return is_plain and touches and line.kind(start) != "number" and not has_matrix(line.part(start, stop))


def _is_weak_trail(line: Line, formula: Stretch, trail: Stretch) -> bool:
    """So are two such words that end its clause."""
    role, k, stop = trail
    is_plain = line.kind(k) == "word" and not (line.text(k).istitle() or _has_meaning(line, k, k + 1))
    touches = role == "word" and stop == k + 2 and line.gap(k) < WIDE
    return is_plain and touches and not has_matrix(line.part(formula.start, formula.stop))


def _has_meaning(line: Line, *places: int) -> bool:
    return any(is_known(line, k) or line.text(k) in words.ARITHMETIC for k in places)


def _require_plain_lead(lead: Sentence, statement: Statement) -> None:
    line = lead.line
    if line.last in lead.said and not has_matrix(statement.line) and statement.line.gap(0) < EDGE:
        for k in lead.said[-6:]:
            if line.text(k).lower() in words.ARITHMETIC and line.text(k + 1).lower() in ("", "of"):
                raise line.fault(IN_WORDS, k)


def _require_plain_trail(statement: Statement, trail: Sentence, source: Source) -> None:
    line, last = trail.line, statement.line.tokens[-1]
    is_arithmetic = 0 in trail.said and line.text(line.kind(0) == "open").lower() in words.ARITHMETIC
    if is_arithmetic and line.gap(0) < EDGE and not has_matrix(statement.line):
        raise line.fault(IN_WORDS)
    ends_number = last.kind == "number" and not line.gap(0) and (len(line) == 1 or line.gap(1))
    if ends_number and line.text(0) in ("!", "…") and not trail.mentions:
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
        cut = _sure_cut(line, between, right)
        if cut := cut or (not dialect.is_code and _doubtful_cut(line, left, between, source)):
            yield line.part(first, cut)
            if is_between := line.text(cut) in (",", "/") or _is_conjunction(line, cut):
                source.ledger.pass_over(*line.span(cut, cut + 1), "markup")
            first = cut + is_between
    yield line.part(first)


def _sure_cut(line: Line, between: list[int], right: int) -> int | None:
    apart = list(filter(line.stands_apart, between))
    for k in apart:
        is_defined = k == right - 1 and line.kind(k) == "word" and line.text(1) in EQUALS
        is_full_stop = line.text(k - 1)[-1] == "." and line.kind(k) == "number"
        if (is_defined and line.text(k - 1) in ("]", "⟧")) or is_full_stop or _is_conjunction(line, k):
            return k
    if cut := labels.between(line, apart):
        return cut
    if wide := [k for k in apart if line.gap(k) >= WIDE]:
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
    apart = (j for j in range(len(line)) if line.gap(j) and line.kind(j) == "word" and line.kind(j - 1) == "number")
    leads_on = line.kind(k + 1) in ("number", "word") and not FUNCTION.fullmatch(line.text(k + 1))
    return leads_on and all(line.gap(j + 1) and line.starts_operand(j + 1) for j in apart)


def _doubtful_cut(line: Line, left: int, between: list[int], source: Source) -> int | None:
    """In the middle of a chain, a space between two operands may be where a line end was lost. So may 3 / 2x."""

    def may_break(k: int) -> bool:
        if line.text(k) == "/":
            return line.kind(k - 1) == "number" and k <= left + 3 and "word" in (line.kind(k + 1), line.kind(k + 2))
        return line.starts_term(k) and not any(FUNCTION.fullmatch(line.text(j)) for j in (k - 1, k))

    breaks = [k for k in between if line.is_after_operand(k) and may_break(k)]
    if not breaks or has_matrix(line):
        return None
    question = questions.chain(all(line.text(k) == "/" for k in breaks))
    return breaks[0] if source.doubt(question, *line.span()) == "apart" else None
