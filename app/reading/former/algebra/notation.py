"""Bring school and engineering notation to that of the grammar, and refuse by name what is no linear equation."""

import re
from itertools import pairwise

from app.reading.former.algebra.names import respelled, with_whole_names
from app.reading.former.around import words
from app.reading.former.around.words import INEQUALITY, is_call
from app.reading.former.runs import INEQUALITIES, SIGNS, Run
from app.reading.former.tokens import Token, parted
from app.reading.source import Misread, Source
from app.reading.values.grammar import SUPERSCRIPTS

CURRENCIES = tuple("$€£¥₹₽₩₦₱₺₫₪฿₴")
CONJUGATE = "takes a conjugate, which is not linear. Write the real and imaginary parts as two unknowns."
STARRED = "has a star that may take a conjugate, which is not linear. If it only marks a name, leave it out."
REFUSALS = {
    INEQUALITIES: INEQUALITY,
    ("≡",): words.CONGRUENCE,
    ("conj", "conjugate", "Conjugate", "\\overline", "\\bar", "\u0304", "\u0305"): CONJUGATE,
    ("'",): "has a prime, which may be a derivative. If it is part of a name, use another name, such as x2.",
    ("±", "∓", "\\pm", "\\mp"): "stands for two equations. Solve one system for each sign.",
    ("…", "⋯"): "leaves terms out. Write every term.",
    ("≈",): "is only approximate. Write = to solve it as it stands.",
}
COMPLAINTS = {text: complaint for texts, complaint in REFUSALS.items() for text in texts}


def plain_equation(tokens: list[Token], source: Source) -> Run:
    run = _without_function(with_whole_names(tokens))
    spellings: dict[int, str] = {}
    for k, token in enumerate(run.shown):
        if complaint := _complaint(run, k):
            raise Misread(*run.span(), complaint)
        if token.kind == "command" and token.text not in ("\\frac", "\\sqrt"):
            raise Misread(token.start, token.end, "is a LaTeX command that is not understood. Write it in plain signs.")
        if token.text == "=" and run.text(k + 1) == "=":
            spellings[id(token)] = ""
        elif token.text == "of" and run.ends_operand(k - 1) and run.starts_operand(k + 1):
            spellings[id(token)] = "*"
        elif _is_times_ten(run, k):
            spellings[id(token)] = "*" + token.text[1:]
        elif token.text in words.ALIASES and run.starts_operand(k + 1):
            spellings[id(token)] = words.ALIASES[token.text]
        elif token.kind == "word" and (length := _currency_length(run, k)):
            spellings |= {id(each): "" for each in run.shown[k : k + length]}
        elif token.text in CURRENCIES and "number" in (run.kind(k - 1), run.kind(k + 1), run.kind(k + 2)):
            spellings[id(token)] = "-" if _is_debit(run, k, source) else ""
    return _without_ratio(_without_sum(respelled([run], spellings)[0]))


def _is_times_ten(run: Run, k: int) -> bool:
    """Tell the x of 2.5 x 10^6 and of 2.5x10^6."""
    is_spaced = run.text(k) in ("x", "X") and run.text(k + 1) == "10" and run.gap(k) > 0
    if run.kind(k - 1) != "number" or not (is_spaced or run.text(k) in ("x10", "X10")):
        return False
    power = run.spelled(k + 1 + is_spaced, k + 3 + is_spaced)
    is_square = not is_spaced and re.match(r"(?:\^2|²)(?!\d)", power)  # It may be that of the unknown x10.
    return power.startswith(("^", "⁻", *SUPERSCRIPTS)) and not is_square


def _currency_length(run: Run, k: int) -> int:
    """Return the length of a currency in letters before an amount: Rs. 5, USD 5, R$ 5."""
    has_sign = run.text(k + 1) == "$" and run.text(k).isupper() and not run.gap(k + 1)
    length = 1 + (has_sign or run.text(k + 1) == ".")
    is_amount = run.kind(k + length) == "number" and run.text(k + length)[0] != "."
    return length * (is_amount and (has_sign or run.text(k) in words.CURRENCIES))


def _complaint(run: Run, k: int) -> str | None:
    text = run.text(k)
    if text == "0." and re.fullmatch(r"\(\d+\)", run.spelled(k + 1, k + 4)):
        return words.RECURRING
    is_starred = text == "*" and not run.gap(k) and run.kind(k - 1) == "word" and not run.starts_operand(k + 1)
    if is_starred and (
        run.text(k + 1) in ("=", "") or (run.text(k + 1) in SIGNS and run.gap(k + 1) and run.gap(k + 2))
    ):
        return STARRED
    if text == "^" and "*" in (run.text(k + 1), run.spelled(k + 1, k + 4).strip("{}")):
        return STARRED
    if text == "|" and len(run.find("|")) > 1:
        return "takes an absolute value, which is not linear. Write one system for each sign."
    if text == "'" and run.kind(k - 1) == "number":
        return None
    text = "…" if text == run.text(k + 1) == "." else text
    return INEQUALITY if text == "!" and run.text(k + 1) == "=" else COMPLAINTS.get(text)


def _is_debit(run: Run, k: int, source: Source) -> bool:
    """In accounts, ($7.00) is negative."""
    close = next((j for j in range(k + 1, k + 8) if run.kind(j) != "number" and run.text(j) != ","), k)
    if (run.text(k - 2), run.text(k - 1), run.text(close)) != ("=", "(", ")"):
        return False
    readings = {"negative": "Negative, as in accounts", "positive": "Positive"}
    doubt = "can be positive, or negative as in accounts. Write it without brackets."
    return source.ask("brackets", *run.span(k - 1, close + 1), doubt, readings, None) == "negative"


def _without_function(run: Run) -> Run:
    """In f(1) = a + b = 5, the first side only says where the equation comes from."""
    signs = run.find("=")
    is_value = len(signs) > 1 and re.fullmatch(r"(?:[fghpqPQ]|\w'+)\(-?[\d./]+\)", run.spelled(0, signs[0]))
    if is_value and not any(token.text.startswith(run.text(0)[0] + "(") for token in run.shown[signs[0] :]):
        return Run(run.part(signs[0] + 1, len(run)))
    return run


def _without_sum(run: Run) -> Run:
    """In statics, ΣFx = ... = 0 only names the sum; and ΣFx = 0 alone only announces it."""
    signs = run.find("=")
    if not signs or not any(token.text[0] in "Σ∑" for token in run.shown[: signs[0]]):
        return run
    if len(signs) > 1 and signs[0] <= 5:
        return Run(run.part(signs[0] + 1, len(run)))
    return Run([]) if signs[0] <= 3 and run.spelled(signs[0], len(run)) == "=0" else run


def _without_ratio(run: Run) -> Run:
    """x : y = 2 : 3 says that x/2 = y/3."""
    if not run.find(":"):
        return run
    sides = [parted(side, ":") for side in parted(run.tokens, "=")]
    if len(sides) != 2 or len(sides[0]) != len(sides[1]):
        raise Misread(*run.span(), "has a colon that is neither a label's nor a ratio's. Write / to divide.")
    tops, bottoms = sorted(sides, key=lambda side: not any(t.kind == "word" for part in side for t in part))
    tokens: list[Token] = []
    for top, bottom in zip(tops, bottoms, strict=True):
        if not top or not bottom:
            raise Misread(*run.span(), "has an empty part. Write it as in x : y = 2 : 3.")
        tokens += [*_signs("=(", top[0]), *top, *_signs(")/(", top[-1]), *bottom, *_signs(")", bottom[-1])]
    return Run(tokens[1:])


def _signs(text: str, beside: Token) -> list[Token]:
    return [Token("open" if c == "(" else "close" if c == ")" else "sign", c, beside.start, beside.end) for c in text]


def chains_in(run: Run, source: Source) -> list[Run]:
    """In the middle of a chain, a space between two operands may be where a line end was lost. So may 3 / 2x."""
    breaks = [
        [k for k in range(left + 2, right) if _may_break(run, left, k)] for left, right in pairwise(run.find("="))
    ]
    if not any(breaks):
        return [run]
    readings = {"chain": "One chain"}
    if all(len(each) == 1 for each in breaks):
        readings["apart"] = "Separate equations"
    is_slashed = all(run.text(k) == "/" for each in breaks for k in each)
    doubt = "can be one chain, or equations run together. "
    doubt += "It was read as a chain." if is_slashed else "Put each equation on its own line."
    if source.ask("chain", *run.span(), doubt, readings, "chain" if is_slashed else None) == "chain":
        return [run]
    cuts = pairwise([0, *(each[0] for each in breaks), len(run)])
    return [Run(run.part(first + (run.text(first) == "/"), stop)) for first, stop in cuts]


def _may_break(run: Run, sign: int, k: int) -> bool:
    if not run.gap(k) or run.depths[k] or not run.ends_operand(k - 1):
        return False
    if run.text(k) == "/":
        return run.kind(k - 1) == "number" and k <= sign + 3 and "word" in (run.kind(k + 1), run.kind(k + 2))
    return run.starts_term(k) and not is_call(run.text(k - 1)) and not is_call(run.text(k))
