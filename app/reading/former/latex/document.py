"""The tokens of a LaTeX text, and how a command finds its neighbours and its arguments among them."""

from itertools import islice

from app.reading.former.tokens import Token, give, partners, visible

LONE_BACKSLASH = " \t"
"""The text of the space that a backslash makes. It may be what a copy has left of a row's end."""
SIZES = "left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr"


class Document:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.partner = tokens, partners(tokens)

    def text(self, k: int) -> str:
        return self.tokens[k].text if 0 <= k < len(self.tokens) else ""

    def is_alone(self, k: int) -> bool:
        return {self.text(k - 1), self.text(k + 1)} <= {"\n", ""}

    def near(self, k: int, step: int = 1) -> int:
        """Return the index of the nearest visible token after k, or before it."""
        places = islice(range(k + step, len(self.tokens) if step > 0 else -1, step), 60)
        return next((j for j in places if visible([self.tokens[j]])), -1)

    def argument(self, k: int, opener: str = "{") -> range:
        """Return the indices of the bracketed argument after k, with its brackets; or none."""
        first = k + 1 + (self.text(k + 1) in (" ", "*"))
        is_there = self.text(first) == opener and first in self.partner
        return range(first, self.partner[first] + 1) if is_there else range(k + 1, k + 1)

    def inside(self, argument: range) -> str:
        return "".join(map(self.text, argument[1:-1][:200]))

    def drop(self, first: int, stop: int | None = None) -> None:
        give("markup", self.tokens[first : stop or first + 1])
