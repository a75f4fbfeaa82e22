"""A line as the eye sees it: its visible tokens, and how far apart they stand."""

from app.reading.former.tokens import Role, Token, give

WIDE = 3
EDGE = 1000
"""The width of a gap in which a formula begins or ends, as at $ or **."""
RELATIONS = ("=", "≡")
INEQUALITIES = ("<", ">", "≤", "≥", "≠", "⩽", "⩾")
SIGNS = ("+", "-")
OPERATORS = (*SIGNS, "*", "/", "^")


class Run:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.shown: list[Token] = []
        self.gaps: list[int] = []
        """The width of the space before each visible token."""
        self.depths: list[int] = []
        """The number of brackets around each; a bracket is not around itself."""
        self.places: list[int] = []
        gap = depth = 0
        for place, token in enumerate(tokens):
            if token.role != "math":
                gap += EDGE * (token.role == "markup" and token.text in "$`*()[]")
            elif token.kind in ("space", "newline"):
                gap += WIDE if "\t" in token.text else len(token.text)
            else:
                depth = max(0, depth - (token.kind == "close"))
                self.shown.append(token)
                self.gaps.append(gap)
                self.depths.append(depth)
                self.places.append(place)
                gap, depth = 0, depth + (token.kind == "open")

    def __len__(self) -> int:
        return len(self.shown)

    def text(self, k: int) -> str:
        return self.shown[k].text if 0 <= k < len(self.shown) else ""

    def kind(self, k: int) -> str:
        return self.shown[k].kind if 0 <= k < len(self.shown) else ""

    def gap(self, k: int) -> int:
        return self.gaps[k] if 0 <= k < len(self.shown) else 0

    def spelled(self, first: int, stop: int) -> str:
        return "".join(token.text for token in self.shown[max(0, first) : stop])

    def span(self, first: int = 0, stop: int | None = None) -> tuple[int, int]:
        return self.shown[first].start, self.shown[(stop or len(self)) - 1].end

    def find(self, *texts: str) -> list[int]:
        """Return where these stand outside all brackets."""
        return [k for k, token in enumerate(self.shown) if token.text in texts and not self.depths[k]]

    def ends_operand(self, k: int) -> bool:
        return self.kind(k) in ("number", "numbers", "terms", "word", "close") or self.text(k) in ("°", "%")

    def starts_operand(self, k: int) -> bool:
        return self.kind(k) in ("number", "word", "open", "command") or self.text(k) in tuple("√$€£½⅓⅔¼¾")

    def starts_term(self, k: int) -> bool:
        """Tell whether an expression might begin here: with an operand, or with a sign that clings to one."""
        return self.starts_operand(k) or (self.text(k) in SIGNS and self.gap(k) > 0 and not self.gap(k + 1))

    def part(self, first: int, stop: int) -> list[Token]:
        """Return some visible tokens with all that is between them."""
        return self.tokens[self.places[first] : self.places[stop - 1] + 1] if first < stop else []

    def without(self, first: int, stop: int, role: Role) -> "Run":
        """Give a role to some visible tokens, and return what is left."""
        give(role, self.part(first, stop))
        return Run(self.tokens) if first < stop else self
