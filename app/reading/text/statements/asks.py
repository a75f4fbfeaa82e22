"""Find what the words of a text ask for, and the conditions that they set.

`PHRASES` gives some words a meaning, and each sentence is read from left to right. A task that follows a request is
asked for. One that follows "using" or "solve" is only a method. One that is merely mentioned is the question only if
the text has no other, as in "QR decomposition:" above a matrix.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from app.options import TASK_NAMES, Task
from app.reading.lexicon import words
from app.reading.lexicon.letters import UNSPACED
from app.reading.text.parser import parse
from app.reading.text.passage import Ask
from app.reading.text.statements.line import INEQUALITIES, STOPS, Line, Prose, unfolded
from app.reading.text.tree import Node

Mode = Literal["mention", "request", "method"]
OF_ANY_MATRIX: dict[Task, str] = {
    "inverse": r"[A-Z](?:\^[{(]?-1[})]?|⁻¹)",
    "determinant": r"\|[A-Z]\||det\(?▦?[A-Z]?\)?",
    "rank": r"rank\(?▦?[A-Z]?\)?",
}
"""The formulas that may stand above a matrix that has no name."""
SETS = ("Z", "N", "Q")


def _pattern(phrase: str) -> str:
    spelled = re.escape(phrase).replace(r"\*", r"\w{0,20}").replace(r"\ ", " (?:[-'] )?")
    return spelled if UNSPACED.match(phrase) else rf"(?<!\w){spelled}(?!\w)"


_LONGEST_FIRST = sorted(
    ((phrase, meaning) for meaning, phrases in words.PHRASES.items() for phrase in phrases.split(", ")),
    key=lambda each: (-each[0].count(" "), "*" in each[0]),
)
PHRASE = re.compile("|".join(f"({_pattern(phrase)})" for phrase, _ in _LONGEST_FIRST) + r"|([.?!;,。](?= |$))")
MEANINGS = [meaning for _, meaning in _LONGEST_FIRST] + ["stop"]


class Phrase(NamedTuple):
    meaning: str
    first: int
    stop: int


@dataclass
class Asked:
    """What the sentences of a text have asked so far."""

    sure: list[Ask] = field(default_factory=list)
    mentioned: list[Ask] = field(default_factory=list)
    vague: list[tuple[Ask, bool]] = field(default_factory=list)
    """Requests for something that has no meaning here, each with whether its sentence speaks of a matrix."""
    speaks_of_system: bool = False

    def settled(self, has_question: bool, lacks_equations: bool) -> list[Ask]:
        """Return the asks, given whether the mathematics is a question in itself, or has too few equations for one."""
        has_question |= any(ask.what in ("solve", *TASK_NAMES) for ask in self.sure)
        asks = self.sure + self.mentioned * (not has_question)
        is_open = not (has_question or self.mentioned)
        if not self.speaks_of_system:
            asks += [ask for ask, of_matrix in self.vague if lacks_equations or (is_open and of_matrix)][:1]
        return sorted(asks, key=lambda ask: ask.start)

    def read(self, prose: Prose) -> list[Ask]:
        """Note what some words ask or mention, and return it."""
        sure, mentioned = len(self.sure), len(self.mentioned)
        for sentence in _sentences(prose):
            self._read_sentence(prose.line, sentence, prose.stop)
        self.sure += _conditions_in_signs(prose)
        return self.sure[sure:] + self.mentioned[mentioned:]

    def _read_sentence(self, line: Line, phrases: list[Phrase], end: int) -> None:
        """The first phrase and the last are the sentence's own ends."""
        first, stop = phrases[0].stop, phrases[-1].first
        meanings = {phrase.meaning for phrase in phrases}
        self.speaks_of_system |= not meanings.isdisjoint(("system", "solve"))
        mode: Mode = "request" if line.text(stop) == "?" else "mention"
        clause, done = mode, first
        for k, (meaning, at, after) in enumerate(phrases[1:-1], 1):
            what: Any = meaning
            ask, following = Ask(what, *line.span(at, after)), phrases[k + 1]
            if at < done and not UNSPACED.match(line.text(at)):
                continue
            if meaning == "request":
                mode = clause = "request"
                done = self._read_request(line, phrases[k:], end)
            elif meaning in ("solve", "check"):
                mode = clause = "method"
                self.sure.append(replace(ask, unknowns=_asked_for(line, at, stop) if meaning == "solve" else []))
            elif meaning in ("using", "stop"):
                mode = "method" if meaning == "using" else clause
            elif meaning in ("condition", "real", "homogeneous"):
                self.sure.append(replace(ask, unknowns=_conditioned(line, first, at, after, stop)))
            elif meaning in ("other", *TASK_NAMES) and (mode != "method" or meaning == "eigenvalues"):
                if following.meaning == "method" and following.first <= after + 1:
                    continue
                ask.subject = _subject(line, after, stop)
                if mode == "request" or (at == first and line.text(at).lower() in ("invert", "row")):
                    self.sure.append(ask)
                elif (
                    not line.is_word(after) or line.is_known(after) or following.first <= after + 1 or after + 1 >= stop
                ):
                    self.mentioned.append(ask)

    def _read_request(self, line: Line, phrases: list[Phrase], end: int) -> int:
        """Read what follows a verb such as "find", and return where its formulas end."""
        verb, stop = phrases[0], phrases[-1].first
        at = done = verb.stop
        while at < stop:
            if _is_filler(line, at) or line.text(at) in (",", ":"):
                at += 1
            elif (after := _formula_end(line, at, stop)) > at:
                self._read_formula(line, at, after)
                at = done = after
            else:
                break
        upcoming = next(each for each in phrases[1:] if each.meaning not in ("matrix", "stop") or each is phrases[-1])
        is_understood = upcoming.meaning in ("other", "condition", "request", *TASK_NAMES)
        if done == verb.stop and at < min(stop, upcoming.first) and line.is_word(at) and not is_understood:
            of_matrix = any(each.meaning == "matrix" for each in phrases) or (
                stop == end < len(line) and line.context.is_script
            )
            of_matrix |= any(line.text(k) in line.context.matrices for k in range(at, stop))
            if not line.is_known(at) and line.text(at).lower() not in words.ABOUT_MATRICES:
                self.vague.append((Ask("other", *line.span(verb.first, stop)), of_matrix))
        return done

    def _read_formula(self, line: Line, first: int, stop: int) -> None:
        """A formula in the matrices is to be worked out, a name to be solved for; anything else is another question."""
        span, names, formula = line.span(first, stop), _names(line, first, stop), line.spelled(first, stop)
        if any(map(line.context.names_matrices, names)):
            self.sure.append(Ask("value", *span, _parsed(line, first, stop)))
        elif task := next((task for task, form in OF_ANY_MATRIX.items() if re.fullmatch(form, formula)), None):
            self.sure.append(Ask(task, *span))
        elif line.has_arithmetic(first, stop) or "/" in formula:
            self.sure.append(Ask("other", *span))
        elif names:
            self.sure.append(Ask("solve", *span))


def _sentences(prose: Prose) -> Iterator[list[Phrase]]:
    """Yield the phrases of each sentence, between two that mark its ends."""
    line, first, stop = prose[:3]
    texts = [token.text.lower() for token in line.shown[first:stop]]
    offsets = list(accumulate((len(text) + 1 for text in texts), initial=0))
    phrases = [Phrase("stop", first, first)]
    for found in PHRASE.finditer(" ".join(texts)):
        at, after = (first + bisect_right(offsets, place) for place in (found.start(), found.end() - 1))
        phrase = Phrase(MEANINGS[(found.lastindex or 1) - 1], at - 1, after)
        if line.text(at - 1) not in line.context.operands | line.context.defined:
            phrases.append(phrase)
        if phrase.meaning == "stop" and found[0] != ",":
            yield phrases
            phrases = [phrase]
    yield [*phrases, Phrase("stop", stop, stop)]


def _is_filler(line: Line, k: int) -> bool:
    is_article = line.text(k) == "a" and line.is_word(k + 1) and not line.is_known(k + 1)
    return is_article or line.text(k) in ("is", "are", *words.AND) or line.text(k).lower() in words.FILLERS


def _formula_end(line: Line, first: int, stop: int) -> int:
    """Return where the formula that begins here ends: at a word, at punctuation, or at a remark in brackets."""
    for k in range(first, stop):
        is_prose = line.is_word(k) or line.text(k) in (*STOPS, ":", ";") or _is_filler(line, k)
        is_prose |= bool(re.fullmatch("[a-z]{2}", line.text(k))) and line.is_word(k + 1) and not line.is_known(k + 1)
        is_remark = line.text(k) == "(" and (line.is_word(k + 1) or line.is_word(k + 2))
        if is_remark or (is_prose and not line.is_called(k) and line.depths[k] <= line.depths[first]):
            return k
    return stop


def _names(line: Line, first: int, stop: int) -> list[str]:
    return [token.text for token in unfolded(line.shown[first:stop]) if token.kind == "word"]


def _parsed(line: Line, first: int, stop: int) -> Node:
    part = line.part(first, stop)
    tokens = unfolded(replace(token, role="math") if token.role in ("note", "label") else token for token in part)
    return parse([token for token in tokens if token.role == "math"], line.context.source, line.context.dialect)


def _subject(line: Line, first: int, stop: int) -> Node | None:
    """Return the first formula in the matrices that follows the name of a task."""
    while first < stop:
        end = _formula_end(line, first, stop)
        if any(map(line.context.names_matrices, _names(line, first, end))):
            return _parsed(line, first, end)
        first = max(end, first + 1)
    return None


def _listed(line: Line, places: range) -> list[str]:
    """Return the names of a list such as "x, y and z" that begins at the first place."""
    names = []
    for k in places:
        text = line.text(k)
        if (line.kind(k) == "word" and not line.is_word(k) and not (text.isalpha() and len(text) > 1)) or (line.text(k) in line.context.operands and not line.is_known(k)):
            names.append(text)
        elif text not in (",", *words.AND):
            break
    return names


def _asked_for(line: Line, verb: int, stop: int) -> list[str]:
    """Return the unknowns that "solve ... for x and y" names."""
    starts = [k + 1 for k in range(verb, stop) if line.text(k).lower() in ("for", "nach")]
    return next((names for k in starts if (names := _listed(line, range(k, stop)))), [])


def _conditioned(line: Line, first: int, at: int, after: int, stop: int) -> list[str]:
    """Return the names of "integers x and y", or those of "k is a positive integer"; or none, which means all."""
    after += line.is_word(after) and not line.is_known(after)
    copula = next((k for k in range(at - 1, max(first, at - 4), -1) if line.text(k) in ("is", "are", "be")), first)
    return _listed(line, range(after, stop)) or _listed(line, range(copula - 1, first - 1, -1))[::-1]


def _conditions_in_signs(prose: Prose) -> list[Ask]:
    """Find x, y ∈ ℤ, x ∈ ℝ and x > 0."""
    line, first, stop = prose[:3]
    asks = []
    for k in range(first, stop):
        names, text, after = [], line.text(k), line.text(k + 1)
        if text == "∈" or (text in INEQUALITIES and text not in ("≠", "!=")):
            names = _listed(line, range(k - 1, max(first, k - 40) - 1, -1))[::-1]
        if text == "∈" and after[:1] == "R":
            is_narrower = any(sign in line.spelled(k + 1, k + 5) for sign in "+⁺")
            asks.append(Ask("condition" if is_narrower else "real", *line.span(k, k + 2), unknowns=names))
        elif (text == "∈" and after[:1] in SETS) or (names and text != "∈" and line.starts_term(k + 1)):
            asks.append(Ask("condition", *line.span(k - bool(names), min(k + 2, stop)), unknowns=names))
    return asks
