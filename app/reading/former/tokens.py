"""Cut a text into tokens, once. Every character is in exactly one token, and every token has a role."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, cast

from app.reading.source import Misread
from app.reading.values.grammar import LETTER

Kind = Literal["numbers", "terms", "number", "word", "command", "open", "close", "space", "newline", "sign"]
Role = Literal["math", "label", "note", "markup"]

DECIMAL = r"(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d\d?(?!\d))?"
"""So short that its double neither overflows nor underflows."""
NAME = r"(?![eE]\d)(?:[a-zA-Z](?:\(\d{1,9}\)|\[\d{1,9}\])|[a-zA-Z]{1,24}+(?:_?\d{1,9}|_\{\d{1,9}\}|_[a-zA-Z]{1,24})?)"
COEFFICIENT = rf"(?>-?(?:\d{{1,30}}/[1-9]\d{{0,29}}(?![\d.eE])|{DECIMAL}))"
BULK = rf"""(?P<numbers>(?=\.?\d)(?=[-+\d.,; \t\neEij]{{256}})[-+\d.,; \t\neEij]{{200,}}[\dij](?=[\s,;\])}}]|\Z))
    |(?P<terms>(?=[-+])(?:\ ?[-+]\ ?(?:{COEFFICIENT}\ ?\*?\ ?)?{NAME}(?![\w(\[.^])){{24,}}+)"""
SINGLE = rf"""(?P<number>(?:\d+(?:\.(?!\.)\d*)?|(?<!\.)\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<word>π[\d₀-₉]*|(?:(?![①-⓿❶-➓]){LETTER})+[\d₀-₉]*)
    |(?P<command>\\(?:[a-zA-Z]+|\\))
    |(?P<open>[(\[{{])
    |(?P<close>[)\]}}])
    |(?P<newline>\n)
    |(?P<space>[^\S\n]+)
    |(?P<sign>.)"""
TOKEN, SINGLE_TOKEN = re.compile(f"{BULK}|{SINGLE}", re.VERBOSE), re.compile(SINGLE, re.VERBOSE)
OPEN, CLOSE = "⟦", "⟧"
"""The brackets of a matrix that was written in LaTeX."""
CLOSERS = dict(zip("([{⟦", ")]}⟧", strict=True))
GAP = "    "
"""The text of a space that stands for a wide one, such as \\quad."""


@dataclass(slots=True)
class Token:
    """`start` and `end` are its place in the source. `text` is what it stands for, as α for \\alpha."""

    kind: Kind
    text: str
    start: int
    end: int
    role: Role = "math"

    def become(self, kind: Kind, text: str) -> None:
        self.kind, self.text = kind, text


def tokenise(text: str) -> list[Token]:
    """A long run of plain decimals is one token of the kind `numbers`, and one of terms such as + 2x1 of `terms`."""
    return [Token(cast(Kind, each.lastgroup), each[0], *each.span()) for each in TOKEN.finditer(text)]


def unpacked(tokens: Iterable[Token], kind: Kind) -> list[Token]:
    """Cut each long run of the given kind into single tokens."""
    singles = []
    for run in tokens:
        if run.kind != kind:
            singles.append(run)
            continue
        for each in SINGLE_TOKEN.finditer(run.text):
            start, end = run.start + each.start(), run.start + each.end()
            singles.append(Token(cast(Kind, each.lastgroup), each[0], start, end, run.role))
    return singles


def visible(tokens: Iterable[Token]) -> list[Token]:
    """Return the mathematics without its spaces."""
    return [token for token in tokens if token.role == "math" and token.kind not in ("space", "newline")]


def give(role: Role, tokens: Iterable[Token]) -> None:
    """Give a role to those tokens that still count as mathematics."""
    for token in tokens:
        if token.role == "math":
            token.role = role


def parted(tokens: Iterable[Token], sign: str) -> list[list[Token]]:
    """Return the runs between the tokens that stand for a sign."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == sign and token.role == "math":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def partners(tokens: Sequence[Token]) -> dict[int, int]:
    """Return, for the index of each bracket that is closed or closes, the index of the other."""
    pairs: dict[int, int] = {}
    opened: dict[str, list[int]] = {}
    for k, token in enumerate(tokens):
        if token.kind == "open" and token.role == "math":
            opened.setdefault(CLOSERS[token.text[0]], []).append(k)
        elif token.kind == "close" and token.role == "math" and opened.get(token.text[-1]):
            pairs[k] = opened[token.text[-1]].pop()
            pairs[pairs[k]] = k
    return pairs


def fault(tokens: Sequence[Token], complaint: str) -> Misread:
    return Misread(tokens[0].start, tokens[-1].end, complaint)


class Spelling:
    """The mathematics of some tokens as one string for the grammar, and the way back to their places."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self.given = list(tokens)
        self.tokens = [token for token in self.given if token.role == "math"]
        self.text = "".join(token.text for token in self.tokens)

    def place(self, start: int, end: int) -> tuple[int, int]:
        """Return where the characters start to end of the string stand in the source."""
        if not self.tokens:
            return (self.given[0].start, self.given[-1].end) if self.given else (0, 0)
        offsets = list(accumulate((len(token.text) for token in self.tokens), initial=0))

        def in_source(at: int) -> tuple[int, int]:
            index = min(bisect_right(offsets, at), len(self.tokens)) - 1
            token = self.tokens[index]
            if len(token.text) != token.end - token.start:
                return token.start, token.end
            at = min(token.start + at - offsets[index], token.end - 1)
            return at, at + 1

        return in_source(start)[0], in_source(max(start, end - 1))[1]

    @contextmanager
    def placing(self) -> Iterator[None]:
        """Move a `Misread` in the string to its place in the source."""
        try:
            yield
        except Misread as error:
            raise error.at(*self.place(error.start, error.end)) from None
