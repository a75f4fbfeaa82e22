"""Bring school and engineering notation to that of the parser, and refuse by name what is no linear equation.

This is the part that works on tokens, since these notations have no tree until they are mended.
"""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from app.reading.ambiguity import names as questions
from app.reading.lexicon.letters import FUNCTION_ALIASES, FUNCTION_LETTERS, SUMS
from app.reading.lexicon.refusals import ABSOLUTE_VALUE, BY_SIGN, COLON, RECURRING, STARRED
from app.reading.lexicon.signs import FUNCTIONS
from app.reading.lexicon.units import CURRENCY_CODES, CURRENCY_SIGNS
from app.reading.source import Misread, Source
from app.reading.text.tokens import Kind, Token

EXPONENT = re.compile(r"([\d.]+)([eE])([-+]?)(\d+)")
GLUED_CALL = re.compile(r"(.{1,2}?)(sin|cos|tan|sqrt)(\d*)")
Mend = tuple[int, list[Token]] | None
"""How many visible tokens give way, and to which."""


@dataclass
class Line:
    """An equation as the eye sees it. An index counts the visible tokens, and beyond the ends there is ""."""

    tokens: list[Token]

    def __post_init__(self) -> None:
        self.places = [k for k, token in enumerate(self.tokens) if token.kind not in ("space", "newline")]
        self.shown = [self.tokens[k] for k in self.places]

    def text(self, first: int, length: int = 1) -> str:
        return "".join(token.text for token in self.shown[max(0, first) : max(0, first + length)])

    def kind(self, k: int) -> str:
        return self.shown[k].kind if 0 <= k < len(self.shown) else ""

    def is_spaced(self, k: int) -> bool:
        return 0 < k < len(self.shown) and self.places[k] > self.places[k - 1] + 1

    def ends_operand(self, k: int) -> bool:
        return self.kind(k) in ("number", "terms", "word", "close") or self.text(k) in ("°", "%")

    def starts_operand(self, k: int) -> bool:
        return self.kind(k) in ("number", "word", "open", "command") or self.text(k) in (*"√½⅓⅔¼¾", *CURRENCY_SIGNS)

    @cached_property
    def depths(self) -> list[int]:
        """The number of brackets that are open before each token."""
        return [0, *accumulate((token.kind == "open") - (token.kind == "close") for token in self.shown)]

    def find(self, *texts: str) -> list[int]:
        """Return where these stand outside all brackets."""
        return [k for k, token in enumerate(self.shown) if token.text in texts and not self.depths[k]]

    def span(self, first: int = 0, stop: int = 0) -> tuple[int, int]:
        return self.shown[first].start, self.shown[stop - 1].end

    def part(self, first: int, stop: int) -> list[Token]:
        return self.tokens[self.places[first] : self.places[stop - 1] + 1] if first < stop else []


def mended(tokens: list[Token], names: Set[str], known: Set[str], rows: int, source: Source) -> Line:
    """`names` are the words of all the equations, and `rows` is how many equations there are."""
    line = _without_heading(Line(tokens), source)
    new: list[Token] = []
    done = 0
    for k, token in enumerate(line.shown):
        if complaint := token.kind != "terms" and _complaint(line, k, known):
            raise Misread(*line.span(), complaint)
        if line.places[k] < done:
            continue
        if token.kind == "number":
            mend = _exponent(token, names, rows, source)
        else:
            mend = _currency(line, k, source) or _school_word(line, k) or _glued_call(line, k, names, source)
        if mend:
            new += line.tokens[done : line.places[k]] + mend[1]
            done = line.places[k + mend[0] - 1] + 1
    return _without_ratio(Line(new + line.tokens[done:]) if done else line)


def _tokens(beside: Token, *texts: str) -> list[Token]:
    """Return tokens that stand for the same text as another."""

    def kind(text: str) -> Kind:
        others: dict[str, Kind] = {"(": "open", ")": "close", " ": "space"}
        return "word" if text[0].isalpha() else "number" if text[0] in ".0123456789" else others.get(text, "sign")

    return [Token(kind(text), text, beside.start, beside.end) for text in texts if text]


def _complaint(line: Line, k: int, known: Set[str]) -> str | None:
    text = line.shown[k].text
    if text == "0." and re.fullmatch(r"\(\d+\)", line.text(k + 1, 3)):
        return RECURRING
    if text == "*" and line.kind(k - 1) == "word" and not line.is_spaced(k):
        is_before_sign = line.text(k + 1) in ("+", "-") and line.is_spaced(k + 1) and line.is_spaced(k + 2)
        return STARRED if is_before_sign or line.text(k + 1) in ("=", "") else None
    if text == "^" and "*" in (line.text(k + 1), line.text(k + 1, 3).strip("{}")):
        return STARRED
    if text == "|" and line.text(k + 1) not in known and line.text(k - 1) not in known:
        return ABSOLUTE_VALUE if len(line.find("|")) > 1 else None
    if text == "'" and (line.kind(k - 1) == "number" or line.text(k - 1) in known):
        return None
    return BY_SIGN.get(line.text(k, 2) if text in (".", "!") else text)


def _school_word(line: Line, k: int) -> Mend:
    """Mend 20% of x, sen 30°, Δ x and 2.5 x 10^6. The square in 3x10^2 may be that of the unknown x10."""
    token = line.shown[k]
    if token.text == "of" and line.ends_operand(k - 1) and line.starts_operand(k + 1):
        return 1, _tokens(token, "*")
    if token.text in FUNCTION_ALIASES and line.starts_operand(k + 1):
        return 1, _tokens(token, FUNCTION_ALIASES[token.text])
    if token.text in ("Δ", "Σ") and line.kind(k + 1) == "word" and line.shown[k + 1].start < token.end + 2:
        return 2, [Token("word", line.text(k, 2), *line.span(k, k + 2))]
    is_spaced = token.text in ("x", "X") and line.text(k + 1) == "10" and line.is_spaced(k)
    if (is_spaced or token.text in ("x10", "X10")) and line.kind(k - 1) == "number":
        power = line.text(k + 1 + is_spaced, 2)
        if re.match(r"[\^⁻⁰¹²³⁴-⁹]", power) and (is_spaced or not re.match(r"(?:\^2|²)(?!\d)", power)):
            return 1, _tokens(token, "*", token.text[1:])
    return None


def _currency(line: Line, k: int, source: Source) -> Mend:
    """Drop that of $5, 5€, Rs. 5 and R$ 5. In accounts, ($7.00) is negative."""
    token, length = line.shown[k], 1
    if token.text in CURRENCY_SIGNS and "number" in (line.kind(k - 1), line.kind(k + 1), line.kind(k + 2)):
        close = next((j for j in range(k + 1, k + 8) if line.kind(j) != "number" and line.text(j) != ","), k)
        is_bracketed = line.text(k - 2, 2) == "=(" and line.text(close) == ")"
        if is_bracketed and source.doubt(questions.BRACKETS, *line.span(k - 1, close + 1)) == "negative":
            return 1, _tokens(token, "-")
    elif token.kind == "word":
        has_sign = token.text.isupper() and line.text(k + 1) == "$" and not line.is_spaced(k + 1)
        if not (has_sign or token.text in CURRENCY_CODES):
            return None
        length += has_sign or line.text(k + 1) == "."
        if line.kind(k + length) != "number" or line.text(k + length)[0] == ".":
            return None
    else:
        return None
    source.ledger.pass_over(*line.span(k, k + length), "markup")
    return length, []


def _glued_call(line: Line, k: int, names: Set[str], source: Source) -> Mend:
    """Tcos30 is T·cos 30. So is Acos30, but Acos(0.5) may be an arc cosine."""
    token = line.shown[k]
    found = token.kind == "word" and GLUED_CALL.fullmatch(token.text)
    if not found or not (found[3] or line.kind(k + 1) in ("open", "number")):
        return None
    factor, function, angle = found.groups()
    if factor in "aA" and line.kind(k + 1) == "open" and "°" not in line.text(k, 5):
        is_doubtful = factor == "A" or "a" in names
        if not is_doubtful or source.doubt(questions.arc(factor, function), token.start, token.end) == "inverse":
            return None
    return 1, _tokens(token, factor, " ", function, angle)


def _exponent(token: Token, names: Set[str], rows: int, source: Source) -> Mend:
    """2e+3f holds the number 2000, unless e is an unknown; and so with 3e1."""
    if not (found := EXPONENT.fullmatch(token.text)):
        return None
    factor, letter, sign, digits = found.groups()
    is_missing = len(names) < rows and not {chr(ord(letter) - 1), chr(ord(letter) + 1)}.isdisjoint(names)
    is_named = (letter in names or is_missing) if sign else letter + digits in names
    if not is_named and (sign or not any(f"{letter}{index}" in names for index in range(100))):
        return None
    question = questions.exponent(factor, letter, sign, digits, None if is_named else "number")
    if source.doubt(question, token.start, token.end) == "number":
        return None
    return 1, _tokens(token, factor, letter, sign, digits) if sign else _tokens(token, factor, letter + digits)


def _without_heading(line: Line, source: Source) -> Line:
    """In f(1) = a + b = 5 and ΣFx = T - 3 = 0, the first side only says where the equation comes from.

    ΣFx = 0 alone only announces one.
    """
    first, *later = line.find("=") or [0]
    heading = line.text(0, min(first, 12))
    is_sum = first <= 5 and any(sign in heading for sign in SUMS)
    if is_sum and first <= 3 and line.text(first, 3) == "=0":
        source.ledger.pass_over(*line.span(), "label")
        return Line([])
    value = re.fullmatch(r"(\w)('*)\(-?[\d./]+\)", heading)
    is_value = value and (value[2] or value[1] in FUNCTION_LETTERS) and f"{value[1]}(" not in line.text(first, 200)
    if not later or not (is_sum or is_value):
        return line
    source.ledger.pass_over(*line.span(0, first + 1), "label")
    return Line(line.part(first + 1, len(line.shown)))


def _without_ratio(line: Line) -> Line:
    """x : y = 2 : 3 says that x/2 = y/3."""
    if not line.find(":"):
        return line
    cuts = [-1, *line.find(":", "="), len(line.shown)]
    parts = [line.part(before + 1, after) for before, after in pairwise(cuts)]
    half = len(parts) // 2
    if len(parts) % 2 or line.find("=") != [cuts[half]] or not all(parts):
        raise Misread(*line.span(), COLON)
    sides = sorted([parts[:half], parts[half:]], key=lambda side: all(t.kind != "word" for part in side for t in part))
    tokens: list[Token] = []
    for top, bottom in zip(*sides, strict=True):
        tokens += [*_tokens(top[0], *"=("), *top, *_tokens(top[-1], *")/("), *bottom, *_tokens(bottom[-1], ")")]
    return Line(tokens[1:])


def parted(line: Line, source: Source) -> Iterator[list[Token]]:
    """In the middle of a chain, a space between two operands may be where a line end was lost. So may 3 / 2x."""
    signs = line.find("=")
    breaks = [[k for k in range(left + 2, right) if _may_break(line, left, k)] for left, right in pairwise(signs)]
    if any(breaks):
        is_slashed = all(line.text(k) == "/" for each in breaks for k in each)
        if source.doubt(questions.chain(all(len(each) == 1 for each in breaks), is_slashed), *line.span()) == "apart":
            for first, stop in pairwise([0, *(each[0] for each in breaks), len(line.shown)]):
                if first and line.text(first) == "/":
                    source.ledger.pass_over(*line.span(first, first + 1), "asked")
                yield line.part(first + (line.text(first) == "/"), stop)
            return
    yield _without_copies(line, source) if len(signs) > 1 and not any(breaks) else line.tokens


def _may_break(line: Line, sign: int, k: int) -> bool:
    if not line.is_spaced(k) or line.depths[k] or not line.ends_operand(k - 1):
        return False
    if line.text(k) == "/":
        return line.kind(k - 1) == "number" and k <= sign + 3 and "word" in (line.kind(k + 1), line.kind(k + 2))
    is_beside_call = any(re.fullmatch(rf"(?i)[A-Z]?(?:{FUNCTIONS})\d*|pi|π", line.text(j)) for j in (k - 1, k))
    return not is_beside_call and (line.starts_operand(k) or (line.text(k) in "+-" and not line.is_spaced(k + 1)))


def _without_copies(line: Line, source: Source) -> list[Token]:
    """To copy typeset mathematics may give it twice, as 2x+y=32x+y=3."""
    text = line.text(0, len(line.shown))
    period = (text * 2).find(text, 1)
    if period == len(text) or source.doubt(questions.COPIES, *line.span()) == "chain":
        return line.tokens
    ends = accumulate(len(token.text) for token in line.shown)
    last, excess = next((k, end - period) for k, end in enumerate(ends) if end >= period)
    *tokens, cut = line.part(0, last + 1)
    source.ledger.pass_over(cut.end - excess, line.shown[-1].end, "asked")
    return [*tokens, replace(cut, text=cut.text[: len(cut.text) - excess], end=cut.end - excess)]
