"""The pieces that a text is cut into, and a line of them as the eye sees it."""

from dataclasses import dataclass
from typing import Any, Literal

from app.reading.lexicon.signs import OPERATORS, RELATIONS, SIGNS
from app.reading.source import Misread

Kind = Literal[
    "number", "word", "sign", "open", "close", "string", "command", "newline", "prompt", "refused", "markup",
    "terms", "table",
]  # fmt: skip
"""`terms` holds a long sum such as + 2x1 - x2 whole, and `table` the numbers of a printout or of a long matrix."""

Span = tuple[int, int]

WIDE = 3
EDGE = 1000
"""The width of a gap in which a formula begins or ends, as at $ or **."""
OPEN, CLOSE = "⟦", "⟧"
"""The brackets of a matrix that was written in LaTeX."""
CLOSERS = dict(zip("([{⟦", ")]}⟧", strict=True))
_OPERANDS = ("number", "word", "table", "string")


@dataclass(slots=True)
class Token:
    """`start` and `end` are its place in the source. `text` is what it stands for, as α for \\alpha."""

    kind: Kind
    text: str
    start: int
    end: int
    gap: int = 0
    """The width of the space before it."""
    value: Any = None
    """The complaint about what is refused, or the function that reads a table."""

    def become(self, kind: Kind, text: str) -> None:
        self.kind, self.text = kind, text


class Line:
    """Some tokens. An index past either end gives an empty text, an empty kind and no gap."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.partner: dict[int, int] = {}
        """For the index of each bracket that is closed or closes, the index of the other."""
        opened: dict[str, list[int]] = {}
        for k, token in enumerate(tokens):
            if token.kind == "open":
                opened.setdefault(CLOSERS[token.text], []).append(k)
            elif token.kind == "close" and opened.get(token.text):
                first = opened[token.text].pop()
                self.partner[first], self.partner[k] = k, first
        self.outside = self.inside(-1)
        """The indices of the tokens that no bracket is around."""
        self.last = len(tokens) - 1

    def closer(self, k: int) -> int:
        """Return where the bracket that opens at k closes. Any other token ends with itself."""
        return max(k, self.partner.get(k, k))

    def inside(self, opener: int) -> list[int]:
        """Return the indices of what stands directly inside a bracket. Of an inner one, only the opener is listed."""
        found, k, stop = [], opener + 1, self.partner.get(opener, len(self.tokens))
        while k < stop:
            found.append(k)
            k = self.closer(k) + 1
        return found

    def __len__(self) -> int:
        return len(self.tokens)

    def text(self, k: int) -> str:
        return self.tokens[k].text if 0 <= k < len(self.tokens) else ""

    def kind(self, k: int) -> str:
        return self.tokens[k].kind if 0 <= k < len(self.tokens) else ""

    def gap(self, k: int) -> int:
        return self.tokens[k].gap if 0 <= k < len(self.tokens) else 0

    def spelled(self, first: int = 0, stop: int | None = None) -> str:
        return "".join(token.text for token in self.tokens[max(0, first) : stop])

    def spaced(self, most: int | None = None) -> str:
        return "".join(" " * bool(token.gap) + token.text for token in self.tokens[:most]).strip()

    def span(self, first: int = 0, stop: int | None = None) -> tuple[int, int]:
        return self.tokens[first].start, self.tokens[(stop or len(self)) - 1].end

    def fault(self, complaint: str, first: int = 0, stop: int | None = None) -> Misread:
        return Misread(*self.span(first, stop), complaint)

    def part(self, first: int, stop: int | None = None) -> "Line":
        return self if not first and stop in (None, len(self)) else Line(self.tokens[first:stop])

    def find(self, *texts: str) -> list[int]:
        """Return where these stand outside all brackets."""
        return [k for k in self.outside if self.tokens[k].text in texts]

    def has(self, *kinds: Kind) -> bool:
        return any(token.kind in kinds for token in self.tokens)

    def relations(self) -> list[int]:
        """A > that starts a line quotes it."""
        return [k for k in self.outside if self.tokens[k].text in RELATIONS and (k or self.text(k) != ">")]

    def is_infix(self, k: int) -> bool:
        return self.text(k) in OPERATORS or self.text(k) in RELATIONS

    def is_after_operand(self, k: int) -> bool:
        """Tell whether an operand and a space come before."""
        return self.gap(k) > 0 and self.ends_operand(k - 1)

    def stands_apart(self, k: int) -> bool:
        """Tell whether only a space parts an expression that begins here from the one before."""
        return self.is_after_operand(k) and self.starts_term(k)

    def ends_operand(self, k: int) -> bool:
        return self.kind(k) in (*_OPERANDS, "terms", "close") or self.text(k) in ("°", "%", "'", ".'", "ᵀ")

    def starts_operand(self, k: int) -> bool:
        return self.kind(k) in (*_OPERANDS, "open", "command") or self.text(k) == "√"

    def starts_term(self, k: int) -> bool:
        """Tell whether an expression might begin here: with an operand, or with a sign that clings to one."""
        return self.starts_operand(k) or (self.text(k) in SIGNS and self.gap(k) > 0 and not self.gap(k + 1))

    def has_arithmetic(self, first: int = 0, stop: int | None = None) -> bool:
        """Tell whether an operator follows an operand."""
        return any(
            self.kind(k) == "terms" or (self.text(k) in OPERATORS and k > first and self.ends_operand(k - 1))
            for k in range(first, len(self) if stop is None else stop)
        )

    def is_decimal_comma(self, k: int) -> bool:
        return self.text(k) == "," and self.kind(k - 1) == self.kind(k + 1) == "number" and self.clings(k)

    def clings(self, k: int) -> bool:
        return not (self.gap(k) or self.gap(k + 1))
