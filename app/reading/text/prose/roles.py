"""Tell, for each token of a clause, whether it is a word of a sentence, a stop, or mathematics.

Algebra never sets a word beside an operand with only a space between, except after its coefficient. That, and not a
failure to parse, is the evidence for a word.
"""

import re
from collections.abc import Iterable, Set
from typing import Literal

from app.reading.lexicon import words
from app.reading.lexicon.functions import FUNCTION, PREFIX_CALLS
from app.reading.lexicon.letters import GREEK, UNSPACED
from app.reading.lexicon.signs import ARROWS, EQUALS, OPERATORS, RELATIONS, SIGNS, STOPS
from app.reading.lexicon.units import CURRENCY_CODES
from app.reading.text.dialects import Dialect
from app.reading.text.tokens import EDGE, OPEN, WIDE, Line

Role = Literal["word", "stop", "math"]
SYMBOL = re.compile(rf"{GREEK}|[xyz]+|[A-Z]{{2,3}}[A-Zxyzb]?")
BLANKS = ("?", "_", "…")


def names_in(lines: Iterable[Line]) -> set[str]:
    """Return the words that are surely names, since they stand beside an operator or are given a value."""
    return {
        token.text
        for line in lines
        for k, token in enumerate(line.tokens)
        if token.kind == "word" and (line.text(k - 1) in ("+", "*") or line.text(k + 1) in ("+", "*", *EQUALS))
    }


def is_known(line: Line, k: int) -> bool:
    """By may be a force as well as a word."""
    text = line.text(k)
    is_in_term = line.kind(k - 1) == "number" and not line.text(k - 1).endswith(".") and line.gap(k) < WIDE
    opens = text.istitle() and line.gap(k + 1) > 0 and line.starts_term(k + 1) and not is_in_term
    return text.lower() in words.KNOWN and (len(text) > 2 or not text[0].isupper() or opens)


def is_word(line: Line, k: int) -> bool:
    """Tell whether a token might be a word of a sentence. A name such as `apples` might too."""
    if line.kind(k) != "word" or not (text := line.text(k)).isalpha():
        return False
    is_long = len(text) > 2 and not (SYMBOL.fullmatch(text) or FUNCTION.fullmatch(text))
    is_short = len(text) == 2 and text[1] not in "xyz" and text[1].islower() and len(line.text(k + 1)) > 2
    return is_long or is_known(line, k) or bool(UNSPACED.match(text)) or (is_short and line.text(k + 1).isalpha())


def _starts_formula(line: Line, k: int) -> bool:
    return line.starts_operand(k) and not is_word(line, k)


def has_matrix(line: Line) -> bool:
    """Tell brackets that list entries from those of an equation, a label or a title."""
    for k, token in enumerate(line.tokens):
        if token.text == OPEN or (token.kind == "table" and token.value):
            return True
        if token.kind == "open" and line.text(k - 1) not in ("∈", "_", "^"):
            inside = line.part(k + 1, min(line.partner.get(k, len(line)), k + 60))
            texts = set(map(inside.text, inside.outside))
            is_apart = any(inside.stands_apart(j) and inside.kind(j) != "word" for j in inside.outside)
            is_listed = texts & {",", "|", "\n"} and inside.has("number", "open")
            is_nested = "," in texts and inside.kind(0) == "open" and "," in inside.spelled(0, inside.partner.get(0))
            if not texts & RELATIONS and (";" in texts or is_nested or (token.text != "(" and (is_apart or is_listed))):
                return not any(is_word(inside, j) and is_word(inside, j + 1) for j in range(len(inside)))
    return False


class Roles:
    def __init__(self, line: Line, names: Set[str], dialect: Dialect) -> None:
        self.line, self.names, self.dialect = line, names, dialect
        self.of: dict[int, Role] = {}
        """For each token outside brackets."""
        self.has_relation = False
        """The mathematics just before has one."""
        self.relations, self.colons = line.relations(), line.find(":")
        self.last: Role | None = None
        for k in line.outside:
            self.last = self.of[k] = self.of.get(k) or self._role(k)
            self.has_relation = self.last == "math" and (self.has_relation or line.text(k) in RELATIONS)

    def _role(self, k: int) -> Role:
        line, text = self.line, self.line.text(k)
        if line.kind(k) == "word":
            return self._of_word(k)
        if line.kind(k) == "open":
            return "word" if self._is_remark(k) else "math"
        return "word" if text == "∈" or self._is_blank(k) else "stop" if self._is_stop(k) else "math"

    def _is_blank(self, k: int) -> bool:
        """Tell the signs of x = ? and x = ___, which ask for x."""
        line = self.line
        if line.text(k) in BLANKS:
            return self.last == "word" and line.text(k - 1) in ("=", *BLANKS)
        is_ended = line.text(k + 2) in (*BLANKS, *STOPS) or line.kind(k + 2) in ("", "word")
        return line.text(k) == "=" and line.text(k + 1) in BLANKS and is_ended

    def _is_stop(self, k: int) -> bool:
        line, text, before = self.line, self.line.text(k), self.line.text(k - 1)
        if (self.last == "math" and line.is_infix(k - 1) and k > 1) or (text == "." and before in CURRENCY_CODES):
            return False
        if line.tokens[k].value == "listing":
            return False
        if text == "-":
            is_term = is_known(line, k + 2) and not is_known(line, k + 1)
            is_phrase = is_word(line, k + 1) and is_word(line, k + 2) and not is_term
            is_bullet = not k and is_known(line, 1)
            return line.gap(k + 1) > 0 and (is_phrase or is_bullet or (before == ":" and not line.gap(k)))
        if text == ":" and self.last == "math":
            return not self._is_ratio(k)
        if text == "." and self.last == "math" and (line.starts_operand(k + 1) or line.text(k + 1) == "."):
            is_full_stop = line.gap(k + 1) > 0 and not line.gap(k) % EDGE
            return is_full_stop or (is_known(line, k + 1) and not self.dialect.is_code)
        return (text in (*STOPS, *ARROWS, "∧", "…", "⋯") and not line.is_decimal_comma(k)) or (text == ">" and not k)

    def _is_ratio(self, k: int) -> bool:
        """Tell the colons of x : y = 2 : 3 from that of a label."""
        line, signs = self.line, self.relations
        if signs and signs[-1] > k:
            return len(signs) == 1 and not (self.has_relation or is_word(line, 0)) and self.colons[-1] > signs[0]
        return self.has_relation and (line.text(k + 1) in SIGNS or _starts_formula(line, k + 1))

    def _is_remark(self, k: int) -> bool:
        """Tell whether a bracket holds words and is no factor: (supply), [4 marks]."""
        line, last = self.line, self.line.closer(k)
        if self.last == "word" and line.spelled(k, k + 3) == "(s)":
            return True
        is_operand = (self.last == "math" and not line.is_after_operand(k)) or line.is_infix(last + 1)
        if is_operand or line.text(k) == OPEN or last - k > 200:
            return False
        texts = {j: line.text(j) for j in range(k + 1, last)}
        said = [j for j in texts if is_word(line, j) and texts[j].strip("iIvV") and line.kind(j + 1) != "open"]
        is_plain = not line.has_arithmetic(k + 1, last) and {",", ";"}.isdisjoint(texts.values())
        return any(is_plain or j + 1 in said for j in said) or "∈" in texts.values()

    def _of_word(self, first: int) -> Role:
        line, last = self.line, first
        while line.text(last + 1) in ("-", "'", "/") and line.clings(last + 1) and line.text(last + 2).isalpha():
            last += 2
        compound = range(first, last + 1)
        is_long = last > first and len(line.spelled(first, last + 1)) > 3
        has_apostrophe = is_long and line.text(first + 1) == "'" and line.text(first + 2).islower()
        is_contraction = has_apostrophe and self.last != "math" and not self.dialect.is_code
        if not (any(is_word(line, k) for k in compound) or is_contraction):
            return "word" if self._is_stray(first) else "math"
        role: Role = "math" if self._is_bound(first, last) else "word"
        self.of |= dict.fromkeys(compound, role)
        return role

    def _is_stray(self, k: int) -> bool:
        """What looks like a symbol is a word where it goes on from a sentence, or heads a number as in MATH 101."""
        line, text = self.line, self.line.text(k)
        is_apart = line.gap(k + 1) > 0 and line.starts_operand(k + 1) and not FUNCTION.fullmatch(text)
        is_short = len(text) == 2 and text.islower() and text.isalpha() and text[1] not in "xyz" and text != "pi"
        is_title = self.last != "math" and len(text) > 2 and text.strip("IV") != "" and text.isupper()
        return is_apart and (self.last == "word" or is_title) and (is_short or line.kind(k + 1) == "number")

    def _is_bound(self, first: int, last: int) -> bool:
        """Tell whether a sign, a bracket or a coefficient ties a word to the mathematics."""
        line, text = self.line, self.line.text(first)
        before, after, known = line.text(first - 1), line.text(last + 1), is_known(line, first)
        if self.last == "math" and first > 1 and (line.is_infix(first - 1) or before in (".", "√")):
            return not self._is_legend(first)
        if after in SIGNS:
            is_dash = after == "-" and line.kind(first - 2) == "word" and text not in self.names
            evidence = (self.last == "word") + known + line.starts_term(last + 1)
            return not (evidence > 1 or (self.last == "word" and is_dash) or text.lower() in words.INSTRUCTIONS)
        if line.is_infix(last + 1) or (after == "'" and text in self.names):
            return True
        is_call = bool(self.dialect.operation(text)) and (self.dialect.is_code or not line.gap(last + 1))
        if line.kind(last + 1) == "open" and after != OPEN and (is_call or not line.gap(last + 1)):
            return is_call or not (line.spelled(last + 1, last + 4) == "(s)" or known or UNSPACED.match(text))
        if text in PREFIX_CALLS and (line.kind(last + 1) in ("open", "table") or re.fullmatch("[A-Z]+", after)):
            return True
        if after == "." and line.clings(last + 1) and line.kind(last + 2) == "word":
            return self.dialect.is_code or text in self.names
        if self.last == "math" and line.ends_operand(first - 1):
            return self._is_after_coefficient(first, last)
        return text in self.names and not known and self.last != "word" and not is_word(line, last + 1)

    def _is_after_coefficient(self, first: int, last: int) -> bool:
        line, text, before = self.line, self.line.text(first), self.line.text(first - 1)
        if text.lower() == "of":
            return before in ("%", ")") and _starts_formula(line, last + 1)
        if is_known(line, first):
            return len(text) < 3 and last == line.last and text not in ("if", "to", "by", "is", "be", "we")
        is_new_sentence = (before.endswith(".") and text.istitle()) or line.gap(first) >= WIDE
        is_verb = line.text(last + 1) in ("?", "the", "at", "in") or (len(text) > 2 and UNSPACED.match(text))
        is_phrase = words.ADVERB.fullmatch(text) or (is_word(line, last + 1) and not is_known(line, last + 1))
        is_closed = before in ("]", "⟧") and line.gap(first) and text not in self.names
        return self.has_relation and not (is_new_sentence or is_verb or is_phrase or is_closed)

    def _is_legend(self, k: int) -> bool:
        """x = number of adults only says what x stands for."""
        line, text, stop = self.line, self.line.text(k), k + 1
        if line.text(k - 1) != "=" or line.kind(k - 2) != "word" or self.of.get(k - 3) == "math":
            return False
        while line.kind(stop) == "word" and line.text(stop + 1) not in RELATIONS:
            stop += 1
        is_term = text in self.names or text in words.ARITHMETIC or stop == k + 1
        if is_term or line.kind(stop) == "number" or line.text(stop) in OPERATORS - {"-"}:
            return False
        self.of[k - 1] = "word"
        return True
