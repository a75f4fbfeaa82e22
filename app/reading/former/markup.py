"""Give the role of markup to what only dresses the mathematics: Markdown, LaTeX, and the leavings of Word and PDF."""

import html
import re
from bisect import bisect_left
from itertools import pairwise

from app.reading.former.latex.commands import is_latex, without_latex
from app.reading.former.tokens import GAP, Token, fault, give, parted, tokenise
from app.reading.source import NO_BREAK, Source, tidy

SIGNS_OF_MARKUP = re.compile(r"[\\$`*█┤〖〗⟦⟧▦\u00a0\uf8eb-\uf8fe⎫⎬⎭⎰⎱]")
GLYPHS = re.compile(r"[\uf8eb-\uf8fe⎫⎬⎭⎰⎱〖〗┤]")
"""The pieces of tall brackets in a PDF, and the invisible brackets of Word."""
TAG = re.compile(
    r"</?(math|br|p|div|li|ul|ol|b|i|em|strong|span|su[bp])(?: [^<>\n]{0,80}|/)?>|\[/?(?:la)?tex\]|&[a-z]{3,6};"
)
TAGS = {"br": "\n", "p": "\n", "div": "\n", "li": "\n", "<sub>": "_{", "</sub>": "}", "<sup>": "^{", "</sup>": "}"}
OPERANDS = ("number", "numbers", "terms", "word", "close")


def without_markup(tokens: list[Token], source: Source) -> list[Token]:
    """Return the tokens with their markup marked, and each LaTeX command as the plain text that it stands for."""
    _mark_tags(tokens, source.text)
    if not (SIGNS_OF_MARKUP.search(source.text) or "\n_" in f"\n{source.text}"):
        return tokens
    for token in tokens:
        if token.kind == "space":
            token.text = token.text.replace(NO_BREAK, " ")
        elif token.text in "⟦⟧▦":
            raise fault([token], "is not a number or a sign. Remove it.")
    if not source.text.isascii():
        _mark_glyphs(tokens)
    has_commands = is_latex(tokens)
    lines = parted(tokens, "\n")
    for line in lines:
        _mark_code_spans(line)
        _mark_bold(line)
    _mark_italics(lines)
    for line in lines:
        _mark_dollars(line, has_commands)
    return without_latex(tokens) if has_commands else tokens


def _mark_tags(tokens: list[Token], text: str) -> None:
    """The tags of HTML, wikis and forums. The first tokens of each become the signs that it stands for."""
    for tag in TAG.finditer(text) if "<" in text or "&" in text or "tex]" in text else ():
        first, stop = (bisect_left(tokens, at, key=lambda token: token.start) for at in tag.span())
        meaning = tidy(html.unescape(tag[0])) if tag[0][0] == "&" else TAGS.get(tag[0]) or TAGS.get(tag[1], "")
        if meaning != tag[0]:
            signs = tokenise(meaning.replace(NO_BREAK, " "))
            for token, sign in zip(tokens[first:stop], signs, strict=False):
                token.become(sign.kind, sign.text)
            give("markup", tokens[first + len(signs) : stop])


def _mark_glyphs(tokens: list[Token]) -> None:
    """Word writes a system as {█(x+y=3@x-y=1)┤."""
    is_in_array, opened = False, 0
    for k, token in enumerate(tokens):
        if token.text == "█":
            token.role, is_in_array = "markup", True
        elif token.text == "@" and is_in_array:
            token.become("newline", "\n")
        elif token.text == "〖":
            opened = k
        elif token.text == "〗" and tokens[opened].text == "〖":
            if "_" in (each.text for each in tokens[k + 1 : k + 2]):
                give("markup", (tokens[opened], token))
            else:
                tokens[opened].become("open", "(")
                token.become("close", ")")
        elif GLYPHS.match(token.text):
            token.role = "markup"


def _mark_code_spans(line: list[Token]) -> None:
    ticks = [token for token in line if token.text == "`"]
    if len(ticks) == 3 and ticks[2].start == ticks[0].start + 2:
        give("markup", line if sum(token.kind != "space" for token in line) <= 6 else ticks)
    elif len(ticks) % 2 == 0:
        give("markup", ticks)


def _mark_bold(line: list[Token]) -> None:
    """A power has an operand on both sides of its **, and bold type on the inner side only."""
    opener = None
    for k in (k for k, (a, b) in enumerate(pairwise(line)) if a.text == b.text == "*"):
        before, after = line[k - 1].kind if k else "space", line[k + 2].kind if k + 2 < len(line) else "space"
        is_letter = after == "word" and "".join(token.text for token in line[k + 3 : k + 6]) in ("** ", "**")
        if opener is None and (is_letter or (before not in OPERANDS and after != "space")):
            opener = k
        elif opener is not None and k > opener + 2 and before != "space" and after not in ("number", "word", "open"):
            give("markup", [*line[opener : opener + 2], *line[k : k + 2]])
            opener = None


def _mark_italics(lines: list[list[Token]]) -> None:
    """Stars around a whole equation, or around single letters where one such could be no product: + *y* = 3."""
    letters, is_italic = [], False
    for line in lines:
        stars = [k for k, token in enumerate(line) if token.text == "*" and token.role == "math"]
        is_underlined = len(line) > 2 and line[0].text == line[-1].text == "_" and line[1].text != "_"
        if (is_underlined or stars == [0, len(line) - 1]) and line[1].kind != "space":
            give("markup", (line[0], line[-1]))
        for a, b in pairwise(stars):
            if (
                b == a + 2
                and line[a + 1].kind == "word"
                and (b + 1 == len(line) or line[b + 1].kind in ("space", "sign"))
            ):
                letters += [line[a], line[b]]
                is_italic |= a == 0 or (line[a - 1].kind == "space" and line[a - 2].kind == "sign")
    give("markup", letters if is_italic else ())


def _mark_dollars(line: list[Token], has_commands: bool) -> None:
    """A dollar that closes no formula is a currency, or R's sign for a field."""
    opener = None
    for k in (k for k, token in enumerate(line) if token.text == "$"):
        before, after = (line[j] if 0 <= j < len(line) else Token("space", " ", 0, 0) for j in (k - 1, k + 1))
        if before.text == "\\":
            continue
        if has_commands or "$" in (before.text, after.text):
            line[k].role = "markup"
        elif opener is not None and after.kind not in ("number", "word"):
            give("markup", [line[opener], line[k]])
            opener = None
        elif before.kind not in OPERANDS:
            opener = k
    _widen_between_formulas(line)


def _widen_between_formulas(line: list[Token]) -> None:
    for before, space, after in zip(line, line[1:], line[2:], strict=False):
        if space.kind == "space" and before.role == after.role == "markup":
            space.text = GAP
