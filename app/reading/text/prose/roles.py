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
from app.reading.text.tokens import OPEN, WIDE, Line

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


def has_matrix(line: Line) -> bool:
    """Tell brackets that list entries from those of an equation, a label or a title."""
    for k, token in enumerate(line.tokens):
        if token.text == OPEN or (token.kind == "table" and token.value):
            return True
        if token.kind == "open" and line.text(k - 1) not in ("∈", "_", "^"):
            inside = line.part(k + 1, min(line.partner.get(k, len(line)), k + 60))
            texts = {inside.text(j) for j in inside.outside}
            is_apart = any(
                j
                and inside.gap(j)
                and inside.ends_operand(j - 1)
                and inside.starts_term(j)
                and inside.kind(j) != "word"
                for j in inside.outside
            )
            is_listed = texts & {",", "|", "\n"} and any(each.kind in ("number", "open") for each in inside.tokens)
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
        self.relations = line.relations()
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
        if (
            text == "∈"
            or (text in BLANKS and self.last == "word" and line.text(k - 1) in ("=", *BLANKS))
            or (text == "=" and self._is_blank(k))
        ):
            return "word"
        return "stop" if self._is_stop(k) else "math"

    def _is_blank(self, k: int) -> bool:
        """Tell x = ? and x = ___, which ask for x."""
        return self.line.text(k + 1) in BLANKS and (
            self.line.text(k + 2) in BLANKS or self.line.kind(k + 2) in ("", "word") or self.line.text(k + 2) in STOPS
        )

    def _is_stop(self, k: int) -> bool:
        line, text, before = self.line, self.line.text(k), self.line.text(k - 1)
        if self.last == "math" and (before in OPERATORS or before in RELATIONS) and k > 1:
            return False
        if text == "-":
            is_phrase = (
                is_word(line, k + 1)
                and is_word(line, k + 2)
                and not (is_known(line, k + 2) and not is_known(line, k + 1))
            )
            return line.gap(k + 1) > 0 and (
                is_phrase or (before == ":" and not line.gap(k)) or (not k and is_known(line, 1))
            )
        if text == ":" and self.last == "math":
            follows = any(j > k for j in self.relations)
            is_ratio = (
                follows
                and not self.has_relation
                and any(j > self.relations[0] for j in line.find(":"))
                and len(self.relations) == 1
                and not is_word(line, 0)
            )
            return not (
                is_ratio
                or (self.has_relation and not follows and line.starts_term(k + 1) and not is_word(line, k + 1))
                or (self.has_relation and not follows and line.text(k + 1) in SIGNS)
            )
        if text == "." and before in CURRENCY_CODES:
            return False
        if text == "." and self.last == "math" and (line.starts_operand(k + 1) or line.text(k + 1) == "."):
            return bool(line.gap(k + 1) and not line.gap(k)) or (is_known(line, k + 1) and not self.dialect.is_code)
        return (text in (*STOPS, *ARROWS, "∧", "…", "⋯") and not line.is_decimal_comma(k)) or (text == ">" and not k)

    def _is_remark(self, k: int) -> bool:
        """Tell whether a bracket holds words and is no factor: (supply), [4 marks]."""
        line, last = self.line, self.line.partner.get(k, k)
        is_free = self.last != "math" or (line.gap(k) and line.ends_operand(k - 1))
        if (
            not is_free
            or line.text(k) == OPEN
            or last - k > 200
            or (self.last == "word" and line.spelled(k, last + 1) == "(s)")
        ):
            return line.spelled(k, k + 3) == "(s)" and self.last == "word"
        said = [
            j
            for j in range(k + 1, last)
            if is_word(line, j) and line.text(j).strip("iIvV") and line.kind(j + 1) != "open"
        ]
        is_plain = not line.has_arithmetic(k + 1, last) and not {",", ";"} & {line.text(j) for j in range(k, last)}
        is_operand = line.text(last + 1) in OPERATORS or line.text(last + 1) in RELATIONS
        return not is_operand and (
            (bool(said) and (is_plain or any(j + 1 in said for j in said))) or "∈" in line.spelled(k, last)
        )

    def _of_word(self, first: int) -> Role:
        line, last = self.line, first
        while line.text(last + 1) in ("-", "'", "/") and line.clings(last + 1) and line.text(last + 2).isalpha():
            last += 2
        compound = range(first, last + 1)
        is_contraction = (
            line.text(first + 1) == "'"
            and last > first
            and line.text(first + 2).islower()
            and self.last != "math"
            and not self.dialect.is_code
            and len(line.spelled(first, last + 1)) > 3
        )
        if not (any(is_word(line, k) for k in compound) or is_contraction):
            text, is_apart = (
                line.text(first),
                line.gap(first + 1) > 0 and line.starts_operand(first + 1) and not FUNCTION.fullmatch(line.text(first)),
            )
            is_short = len(text) == 2 and text.islower() and text.isalpha() and text[1] not in "xyz" and text != "pi"
            is_free = self.last == "word" or (
                self.last != "math" and len(text) > 2 and text.strip("IV") and text.isupper()
            )
            return "word" if is_apart and is_free and (is_short or line.kind(first + 1) == "number") else "math"
        role: Role = "math" if self._is_bound(first, last) else "word"
        self.of |= dict.fromkeys(compound, role)
        return role

    def _is_bound(self, first: int, last: int) -> bool:
        line, text = self.line, self.line.text(first)
        before, after, known = line.text(first - 1), line.text(last + 1), is_known(line, first)
        if self.last == "math" and first > 1 and (before in OPERATORS or before in RELATIONS or before in (".", "√")):
            return not self._is_legend(first)
        if after in RELATIONS or (after in OPERATORS and after not in SIGNS) or (after == "'" and text in self.names):
            return True
        if after in SIGNS:
            is_phrase = self.last == "word" and (
                known
                or line.starts_term(last + 1)
                or (after == "-" and line.kind(first - 2) == "word" and text not in self.names)
            )
            return not (is_phrase or (known and line.starts_term(last + 1)) or text.lower() in words.INSTRUCTIONS)
        is_call = self.dialect.operation(text) and (self.dialect.is_code or not line.gap(last + 1))
        if line.kind(last + 1) == "open" and after != OPEN and (is_call or not line.gap(last + 1)):
            return bool(is_call) or (
                line.spelled(last + 1, last + 4) != "(s)" and not known and not UNSPACED.match(text)
            )
        if text in PREFIX_CALLS and (line.kind(last + 1) in ("open", "table") or re.fullmatch("[A-Z]+", after)):
            return True
        if after == "." and line.clings(last + 1) and line.kind(last + 2) == "word":
            return self.dialect.is_code or text in self.names
        if self.last == "math" and line.ends_operand(first - 1):
            return self._is_after_coefficient(first, last)
        return text in self.names and not known and self.last != "word" and not is_word(line, last + 1)

    def _is_after_coefficient(self, first: int, last: int) -> bool:
        line, text = self.line, self.line.text(first)
        if text.lower() == "of":
            return line.starts_operand(last + 1) and not is_word(line, last + 1) and line.text(first - 1) in ("%", ")")
        if is_known(line, first):
            return len(text) < 3 and last + 1 == len(line) and text not in ("if", "of", "to", "by", "is", "be", "we")
        is_new_sentence = line.text(first - 1).endswith(".") and text.istitle()
        is_verb = (
            line.text(last + 1) in ("?", "the", "at", "in")
            or words.ADVERB.fullmatch(text)
            or (len(text) > 2 and UNSPACED.match(text))
        )
        is_phrase = is_word(line, last + 1) and not is_known(line, last + 1)
        is_closed = line.text(first - 1) in ("]", "⟧") and line.gap(first) and text not in self.names
        return self.has_relation and not (
            is_new_sentence or is_verb or is_phrase or is_closed or line.gap(first) >= WIDE
        )

    def _is_legend(self, k: int) -> bool:
        """x = number of adults only says what x stands for."""
        line, stop = self.line, k + 1
        while line.kind(stop) == "word" and line.text(stop + 1) not in RELATIONS:
            stop += 1
        is_phrase = line.text(k - 1) == "=" and stop > k + 1 and line.text(k) not in self.names | words.ARITHMETIC
        if (
            not is_phrase
            or line.kind(k - 2) != "word"
            or self.of.get(k - 3) == "math"
            or line.kind(stop) == "number"
            or line.text(stop) in OPERATORS - {"-"}
        ):
            return False
        self.of[k - 1] = "word"
        return True
