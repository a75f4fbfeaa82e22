"""Bring the tokens of a written statement to those of the grammar: whole numerals, money, "of", and 2.5 x 10^6."""

import re
from collections.abc import Set
from dataclasses import replace

from app.reading.ambiguity import names as questions
from app.reading.lexicon.letters import SUPERSCRIPTS
from app.reading.lexicon.units import CURRENCY_CODES, CURRENCY_SIGNS
from app.reading.source import Source
from app.reading.text.lexer import standing_for
from app.reading.text.tokens import OPEN, Line, Token

EXPONENT = re.compile(r"([\d.]+)([eE])([-+]?)(\d+)")
GROUPED, GROUP = re.compile(r"[1-9]\d{0,2}(?:[ ']\d{3})*"), re.compile(r"\d{3}(\.\d*)?")


def with_whole_numerals(line: Line, commas_list: bool, source: Source) -> Line:
    """Make one token of 1,5 and of 1 000 000. In brackets, a space parts entries; and so does a comma that lists."""
    whole: list[Token] = []
    openers: list[str] = []
    for k, token in enumerate(line.tokens):
        if token.kind == "open":
            openers.append(token.text)
        elif token.kind == "close":
            del openers[-1:]
        is_free = not openers or openers[-1] == OPEN or not commas_list
        if whole and whole[-1].kind == "number" and _goes_on(whole[-1].text, line, k, is_free, source):
            whole[-1] = replace(whole[-1], text=whole[-1].text + " " * token.gap + token.text, end=token.end)
        else:
            whole.append(token)
    return line if len(whole) == len(line) else Line(whole)


def _goes_on(numeral: str, line: Line, k: int, is_free: bool, source: Source) -> bool:
    """Tell whether a token is more of the numeral before it."""
    if line.text(k) == "'":
        return bool(line.clings(k) and GROUPED.fullmatch(numeral) and GROUP.fullmatch(line.text(k + 1)))
    if line.kind(k) != "number":
        return line.is_decimal_comma(k) and (is_free or source.decimal == ",")
    if not line.gap(k):
        return line.text(k)[0].isascii() or line.text(k - 1) == ","
    is_group = GROUPED.fullmatch(numeral) and GROUP.fullmatch(line.text(k)) and line.text(k + 1) != "/"
    return is_free and line.gap(k) == 1 and bool(is_group)


def as_written(line: Line, names: Set[str], is_short: bool, source: Source) -> Line:
    """`names` are those of all the equations, which are more than the names if it `is_short` of them."""
    tokens: list[Token] = []
    k = 0
    while k < len(line):
        token, meaning = line.tokens[k], None
        if length := _currency_length(line, k):
            source.ledger.pass_over(*line.span(k, k + length), "markup")
            meaning = "-" if _is_debit(line, k, source) else ""
        elif token.text == "of" or _is_times_ten(line, k):
            meaning = "*10" if token.text.endswith("10") else "*"
        elif (found := EXPONENT.fullmatch(token.text)) and _is_sum(found, names, is_short, token, source):
            meaning = f"{found[1]} {token.text[found.end(1) :]}"
        tokens += [token] if meaning is None else standing_for(meaning, token.start, token.end, token.gap)
        k += length or 1
    return Line(tokens)


def _currency_length(line: Line, k: int) -> int:
    """Return the length of a currency beside an amount: $5, 5€, Rs. 5, USD 5, R$ 5."""
    text = line.text(k)
    if text in CURRENCY_SIGNS:
        return int("number" in (line.kind(k - 1), line.kind(k + 1), line.kind(k + 2)))
    has_sign = line.text(k + 1) == "$" and text.isupper() and not line.gap(k + 1)
    length = 1 + (has_sign or line.text(k + 1) == ".")
    return length * ((has_sign or text in CURRENCY_CODES) and line.kind(k + length) == "number")


def _is_debit(line: Line, k: int, source: Source) -> bool:
    """In accounts, ($7.00) is negative."""
    if line.spelled(k - 2, k) != "=(" or line.text(k + 2) != ")":
        return False
    return source.doubt(questions.DEBIT, *line.span(k - 1, k + 3)) == "negative"


def _is_times_ten(line: Line, k: int) -> bool:
    """Tell the x of 2.5 x 10^6 and of 2.5x10^6."""
    is_spaced = line.text(k) in ("x", "X") and line.text(k + 1) == "10" and line.gap(k) > 0
    if line.kind(k - 1) != "number" or not (is_spaced or line.text(k) in ("x10", "X10")):
        return False
    power = line.spelled(k + 1 + is_spaced, k + 3 + is_spaced)
    is_square = not is_spaced and re.match(r"(?:\^2|²)(?!\d)", power)  # It may be that of the unknown x10.
    return power.startswith(("^", "⁻", *SUPERSCRIPTS)) and not is_square


def _is_sum(number: re.Match[str], names: Set[str], is_short: bool, token: Token, source: Source) -> bool:
    """2e+3f holds the number 2000, unless e is an unknown; and so with 3e1."""
    factor, letter, sign, digits = (part[:20] for part in number.groups())
    is_missing = is_short and not names.isdisjoint((chr(ord(letter) - 1), chr(ord(letter) + 1)))
    is_named = (letter in names or is_missing) if sign else letter + digits in names
    if not (is_named or (not sign and any(re.fullmatch(letter + r"\d+", name) for name in names))):
        return False
    as_number, as_terms = f"{factor}*10^{sign}{digits}", f"{factor}*{letter}{sign and f' {sign} '}{digits}"
    return source.doubt(questions.exponent(as_number, as_terms, is_named), token.start, token.end) == "terms"


def with_plus_minus(line: Line) -> Line:
    """The +- of x = 1.204 +- 0.003 is ±. Anywhere else, and in 3 +-2, it adds a negative term."""
    k = len(line) - 3 - (line.text(line.last) == "%")
    is_between = line.spelled(k, k + 2) == "+-" and line.kind(k - 1) == line.kind(k + 2) == "number"
    if not is_between or line.gap(k + 1) or "=" not in (line.text(k - 2), line.spelled(k - 3, k - 1).rstrip("+-")):
        return line
    if line.gap(k) and not line.gap(k + 2) and line.spelled(k + 2).isdecimal():
        return line
    sign = Token("sign", "±", *line.span(k, k + 2), line.gap(k))
    return Line([*line.tokens[:k], sign, *line.tokens[k + 2 :]])
