"""Turn tokens into the pieces of a script: comments are set aside, names and operators are whole, brackets nest."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, TypeAlias

from app.reading.former.scripts.dialects import Dialect, dialect_of
from app.reading.former.tokens import CLOSERS, Token, tokenise, unpacked
from app.reading.source import Misread
from app.reading.values.grammar import MATRIX

PROMPT, QUOTE = "\0prompt", '"'
OPERATORS = {"==", ":=", "<-", "**", ".*", "./", ".^", "&&", "+=", "-=", "*=", "/=", "->", "<=", ">=", "!=", "~="}
STRING = r""""[^"\n]*"|(?:(?<=[(\[{,=:])|(?<=[(\[{,=:] )|(?<=\(f))'[^'\n]*'"""
SEGMENT = r"Columns? \d+(?: (?:through|to|and) \d+)?"
LONGEST_SKETCHED = 40


@dataclass(slots=True)
class Group:
    """What stands between brackets or quotes. `text` is the opening one."""

    text: str
    items: list["Item"]
    start: int
    end: int
    is_closed: bool = True
    kind = "group"


@dataclass(slots=True)
class Held:
    """A value that stands where its text stood."""

    value: Any
    start: int
    end: int
    text = MATRIX
    kind = "held"


Item: TypeAlias = Token | Group | Held


def fault(items: Sequence[Item], complaint: str, code: str = "") -> Misread:
    items = trimmed(items) or items
    return Misread(items[0].start, items[-1].end, complaint, code=code)


def is_blank(item: Item) -> bool:
    return item.kind in ("space", "newline")


def solid(items: Iterable[Item]) -> list[Item]:
    return [item for item in items if item.kind not in ("space", "newline")]


def trimmed(items: Sequence[Item]) -> list[Item]:
    first, last = 0, len(items)
    while first < last and is_blank(items[first]):
        first += 1
    while first < last and is_blank(items[last - 1]):
        last -= 1
    return list(items[first:last])


def split(items: Iterable[Item], *signs: str) -> list[list[Item]]:
    """Return the runs between the given signs, outside brackets."""
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.text in signs:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def flattened(items: Iterable[Item]) -> Iterator[Token | Held]:
    for item in items:
        if isinstance(item, Group):
            yield Token("open", item.text, item.start, item.start + 1)
            yield from flattened(item.items)
            yield Token("close", CLOSERS.get(item.text, QUOTE), item.end - 1, item.end)
        else:
            yield item


def text_of(items: Iterable[Item]) -> str:
    return "".join(piece.text for piece in flattened(items))


def singly(items: Iterable[Item]) -> list[Item]:
    """Cut the long runs of numbers into single tokens."""
    return [each for item in items for each in (unpacked([item], "numbers") if isinstance(item, Token) else [item])]


def standing_for(text: str, start: int, end: int) -> list[Token]:
    """Return the tokens of a text that is read in place of the characters start to end."""
    return [replace(token, start=start, end=end) for token in tokenise(text)]


def sketched(item: Item) -> str:
    """Return a token's text, without the middle of a long run of numbers."""
    text = item.text
    return text if len(text) < LONGEST_SKETCHED else text[: LONGEST_SKETCHED - 20] + text[-20:]


def pieces_of(tokens: Iterable[Token]) -> tuple[Dialect, list[Item], list[Misread], list[Token]]:
    """Return the dialect, the nested pieces, what the dialect refuses, and the comments."""
    kept = [part for token in tokens if token.role == "math" or token.kind == "newline" for part in _parts(token)]
    texts = list(map(sketched, kept))
    sketch, offsets = "".join(texts), list(accumulate(map(len, texts), initial=0))
    dialect = dialect_of(sketch[:20_000])
    rules = _rules(dialect)
    scanner = re.compile("|".join(f"({pattern})" for pattern, _, _ in rules), re.MULTILINE)
    items: list[Item] = []
    faults, comments, done = [], [], 0
    for found in scanner.finditer(sketch):
        first, last = bisect_left(offsets, found.start()), bisect_left(offsets, found.end())
        if first == last or first < done:
            continue
        _, action, text = rules[(found.lastindex or 1) - 1]
        start, end = kept[first].start, kept[last - 1].end
        items += kept[done:first]
        done = last
        if action == "prompt":
            items.append(Token("sign", PROMPT, start, end))
        elif action == "respell":
            items += standing_for(text, start, end)
        elif action == "string":
            items.append(Group(QUOTE, _joined(kept[first + 1 : last - 1]), start, end))
        elif action == "refuse":
            faults.append(Misread(start, end, text))
        elif action == "comment":
            comments.append(Token("word", found[0], start, end, "note"))
        elif action == "keep":
            items += kept[first:last]
        elif "\n" in found[0]:
            items.append(Token("space", " ", start, end))
    return dialect, _nested(_joined(items + kept[done:])), faults, comments


def _rules(dialect: Dialect) -> list[tuple[str, str, str]]:
    """Return each pattern with what is done to it. Where two begin at one place, the earlier counts."""
    return [
        (rf"^[ \t]*(?:{'|'.join(dialect.prompts)})", "prompt", ""),
        (rf"^ *# {SEGMENT}$", "keep", ""),
        *((pattern, "respell", sign) for pattern, sign in dialect.spellings.items()),
        ("|".join(dialect.noise), "drop", ""),
        ("|".join(dialect.comments), "comment", ""),
        (STRING, "string", ""),
        *((pattern, "refuse", complaint) for pattern, complaint in dialect.refused.items()),
    ]


def _parts(token: Token) -> Iterator[Token]:
    """Part a run of numbers into its lines, and the \\b of A\\b into a sign and a name."""
    if token.kind == "command" and token.text[1:].isalpha() and token.text not in ("\\frac", "\\sqrt"):
        yield Token("sign", "\\", token.start, token.start + 1)
        yield Token("word", token.text[1:], token.start + 1, token.end)
    elif token.kind == "numbers" and "\n" in token.text:
        at = token.start
        for k, line in enumerate(token.text.split("\n")):
            if k:
                yield Token("newline", "\n", at - 1, at)
            if line:
                yield Token("numbers" if line.strip() else "space", line, at, at + len(line))
            at += len(line) + 1
    else:
        yield token


def _joined(items: Iterable[Item]) -> list[Item]:
    """Make one token of each name, such as k_1a, and of each operator, such as :=."""
    joined: list[Item] = []
    for item in items:
        last = joined[-1] if joined else None
        if isinstance(last, Token) and last.end == item.start and item.kind in ("word", "number", "sign"):
            is_name = (last.kind == "word" or last.text == "_") and (item.kind == "word" or _goes_on_a_name(item))
            if (is_name and "_" in last.text[-1] + item.text[0]) or last.text + item.text in OPERATORS:
                joined[-1] = replace(last, kind="word" if is_name else "sign", text=last.text + item.text, end=item.end)
                continue
        joined.append(item)
    return joined


def _goes_on_a_name(item: Item) -> bool:
    return item.text == "_" or item.text.isdigit()


def _nested(items: list[Item]) -> list[Item]:
    """A closing bracket that closes nothing stays a token, since it may end a label."""
    opened = [Group("", [], 0, 0)]
    for item in items:
        if item.kind == "open":
            opened.append(Group(item.text, [], item.start, items[-1].end, False))
            opened[-2].items.append(opened[-1])
        elif item.kind == "close" and CLOSERS.get(opened[-1].text) == item.text:
            closed = opened.pop()
            closed.end, closed.is_closed = item.end, True
        else:
            opened[-1].items.append(item)
    return opened[0].items
