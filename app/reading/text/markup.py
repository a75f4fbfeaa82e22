"""Take away what only dresses the mathematics: dollars, bold and italic type, LaTeX, and the leavings of Word."""

import re
from itertools import accumulate, pairwise

from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.latex import Latex, is_latex
from app.reading.text.lexer import tokens_in
from app.reading.text.tokens import EDGE, Line, Token

SUBSCRIPT = re.compile(r"_(?:\w+|\{[\w,]+\})")
LONGEST_SUBSCRIPT = 12


def undressed(source: Source, dialect: Dialect, span: tuple[int, int] | None = None) -> list[Token]:
    """Return the tokens of a text without its markup, which goes into the ledger."""
    has_latex = is_latex(source.text if span is None else source.text[slice(*span)])
    tokens = tokens_in(source, dialect, has_latex, span)
    texts = {token.text for token in tokens if token.kind == "sign"}
    if texts & {"█", "〖"}:
        _mark_word(tokens)
    ends = [k for k, token in enumerate(tokens) if token.kind == "newline"]
    for first, stop in pairwise([-1, *ends, len(tokens)]) if texts & {"*", "**", "_", "$", '"', "#"} else ():
        line = Line(tokens[first + 1 : stop])
        _mark_dollars(line, has_latex)
        if not dialect.is_code:
            _mark_bold(line)
            _mark_italics(line)
    if has_latex:
        Latex(tokens).rewrite()
    return _with_subscripts(_without_markup(tokens, source))


def _edges(*tokens: Token) -> None:
    for token in tokens:
        token.kind, token.gap = "markup", token.gap + EDGE


def _without_markup(tokens: list[Token], source: Source) -> list[Token]:
    kept, gap = [], 0
    for token in tokens:
        if token.kind == "markup":
            source.ledger.pass_over(token.start, token.end, "markup")
            gap += token.gap
        else:
            token.gap, gap = token.gap + gap, 0
            kept.append(token)
    return kept


def _with_subscripts(tokens: list[Token]) -> list[Token]:
    """Make one word of a name and what markup had parted from it, as in \\lambda_1, V_{\\text{in}} and \\Delta x."""
    whole: list[Token] = []
    for k, token in enumerate(tokens):
        if token.kind == "markup":
            continue
        if whole and whole[-1].kind == token.kind == "word" and whole[-1].text in ("Δ", "Σ"):
            whole[-1].text, whole[-1].end = whole[-1].text + token.text, token.end
        elif whole and whole[-1].kind == "word" and token.text == "_" and (length := _subscript_length(tokens, k)):
            for each in tokens[k : k + length]:
                whole[-1].text, whole[-1].end, each.kind = whole[-1].text + each.text.rstrip("."), each.end, "markup"
        else:
            whole.append(token)
    return whole


def _subscript_length(tokens: list[Token], k: int) -> int:
    spellings = accumulate(each.text.rstrip(".") for each in tokens[k : k + LONGEST_SUBSCRIPT - 1])
    return next((length for length, text in enumerate(spellings, 1) if SUBSCRIPT.fullmatch(text)), 0)


def _mark_word(tokens: list[Token]) -> None:
    """Word writes a system as {█(x+y=3@x-y=1)┤, and has invisible brackets."""
    is_in_array, opened = False, 0
    for k, token in enumerate(tokens):
        if token.text == "█":
            token.kind, is_in_array = "markup", True
        elif token.text == "@" and is_in_array:
            token.become("newline", "\n")
        elif token.text == "〖":
            opened = k
        elif token.text == "〗" and tokens[opened].text == "〖":
            is_indexed = any(each.text == "_" for each in tokens[k + 1 : k + 2])
            tokens[opened].become("markup" if is_indexed else "open", "(")
            token.become("markup" if is_indexed else "close", ")")


def _mark_bold(line: Line) -> None:
    """A power has an operand on both sides of its **, and bold type on the inner side only."""
    opener = None
    for k in (k for k, token in enumerate(line.tokens) if token.text == "**"):
        is_letter = line.kind(k + 1) == "word" and line.text(k + 2) == "**" and line.clings(k + 1)
        if opener is None and (is_letter or ((line.gap(k) or not line.ends_operand(k - 1)) and not line.gap(k + 1))):
            opener = k
        elif opener is not None and not line.gap(k) and _may_close(line, k):
            _edges(line.tokens[opener], line.tokens[k])
            opener = None


def _mark_italics(line: Line) -> None:
    """Stars around a whole line, or around single letters where one such could be no product: + *y* = 3."""
    last, stars = len(line) - 1, [k for k, token in enumerate(line.tokens) if token.text == "*"]
    is_underlined = last > 1 and line.text(0) == line.text(last) == "_" and line.text(1) != "_"
    if (is_underlined or stars == [0, last]) and not line.gap(1):
        _edges(line.tokens[0], line.tokens[last])
    openers = [a for a, b in pairwise(stars) if b == a + 2 and line.kind(a + 1) == "word" and _may_close(line, b)]
    if any(line.clings(k + 1) and (not k or (line.gap(k) and line.kind(k - 1) == "sign")) for k in openers):
        _edges(*(line.tokens[j] for k in openers for j in (k, k + 2)))


def _may_close(line: Line, k: int) -> bool:
    return line.gap(k + 1) > 0 or not line.starts_operand(k + 1)


def _mark_dollars(line: Line, has_latex: bool) -> None:
    """A dollar that closes no formula is a currency. Quotation marks and pairs of # set a formula off as dollars do."""
    opened: dict[str, int] = {}
    for k, token in enumerate(line.tokens):
        if token.kind != "sign" or token.text not in '$"#' or line.text(k - 1) == "\\":
            continue
        is_doubled = any(line.text(j) == "$" and not line.gap(max(j, k)) for j in (k - 1, k + 1))
        if token.text == "$" and (has_latex or is_doubled):
            _edges(token)
        elif token.text in opened and (line.gap(k + 1) or line.kind(k + 1) not in ("number", "word")):
            _edges(line.tokens[opened.pop(token.text)], token)
        elif line.gap(k) or not line.ends_operand(k - 1):
            opened[token.text] = k
