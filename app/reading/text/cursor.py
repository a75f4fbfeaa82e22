"""The parser's place in a line, and its complaints about that place."""

from collections.abc import Callable

from app.errors import TooLarge
from app.limits import Limits
from app.reading.lexicon.signs import REASONS, RELATIONS, STARRED
from app.reading.source import Misread
from app.reading.text.tokens import Line, Token
from app.reading.text.tree import Kind, Node

UNKNOWN_COMMAND = "is a LaTeX command that is not understood. Write it in plain signs."


class Cursor:
    def __init__(self, line: Line, limits: Limits) -> None:
        self.line, self.limits = line, limits
        self.tokens = [*line.tokens, Token("newline", "", line.span()[1], line.span()[1])]
        self.at = self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def accept(self, *texts: str) -> str:
        """Take the next token only if it is one of these, and return its text."""
        return self.take().text if self.next.text in texts else ""

    def skip_newlines(self) -> None:
        while self.line.kind(self.at) == "newline":
            self.at += 1

    def node(self, kind: Kind, text: str, start: int, *parts: Node) -> Node:
        """Return a node that ends with the last token taken."""
        return Node(kind, text, parts, start, max(start, self.tokens[self.at - 1].end))

    def nested(self, read: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > self.limits.max_nesting:
            raise self.too_deep(self.next.start, self.tokens[-1].end)
        node = read()
        self.depth -= 1
        return node

    def too_deep(self, start: int, end: int) -> Misread:
        complaint = f"is in more nested brackets than the limit, {self.limits.describe('max_nesting')}. Simplify it."
        return Misread(start, end, complaint, TooLarge)

    def stuck(self) -> Misread:
        """Give the reason if the next token has one, and else only the place."""
        token, line, before = self.next, self.line, self.line.text(self.at - 1)
        if token.kind in ("refused", "command") or token.text in REASONS:
            return Misread(token.start, token.end, token.value or REASONS.get(token.text, UNKNOWN_COMMAND))
        is_starred = before == "*" or before + token.text == "^*"
        if is_starred and line.kind(self.at - 2) == "word" and not line.gap(self.at - 1):
            return line.fault(STARRED, self.at - 2, self.at)
        if self.at < len(line):
            return line.fault("cannot be read from here on. Check the signs and brackets.", self.at)
        if before in RELATIONS:
            return line.fault("has an empty side. Write 0 if it is zero.")
        return line.fault("is not complete. Finish it, or remove its last sign.")
