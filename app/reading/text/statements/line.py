"""A line as the eye sees it: its visible tokens, how far apart they stand, and which of them are words."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from app.reading.ambiguity.asking import Question
from app.reading.ledger import Evidence
from app.reading.lexicon import words
from app.reading.lexicon.letters import UNSPACED
from app.reading.lexicon.signs import FUNCTIONS
from app.reading.source import Misread, Source
from app.reading.text.dialects import Dialect
from app.reading.text.tokens import Role, Token

WIDE = 3
EDGE = 1000
"""The width of a gap in which a formula begins or ends, as at $ or **."""
EDGES = frozenset(("$", "$$", "`", "*", "**", "(", ")", "[", "]", "\\(", "\\)", "\\[", "\\]"))
ASSIGNS = ("=", ":=", "<-")
RELATIONS = (*ASSIGNS, "==", "≡", "+=", "-=", "*=", "/=")
INEQUALITIES = ("<", ">", "≤", "≥", "≠", "⩽", "⩾", "<=", ">=", "!=")
SIGNS = ("+", "-")
OPERATORS = (*SIGNS, "*", "/", "^")
STOPS = (",", ".", "?", "!", "。")
ARROWS = ("⇒", "⟹", "⇔", "=>")
FUNCTION = re.compile(rf"(?:{FUNCTIONS}|sen|tg|cot|sec|csc|radians|deg2rad)\d*|pi|π", re.IGNORECASE)
ROLES: dict[Evidence, Role] = {"markup": "markup", "label": "label"}


@dataclass(slots=True)
class Folded(Token):
    """A matrix, the arguments of a call, or a printout, as one token of the kind `table`: no prose is inside it."""

    inner: list[Token] = field(default_factory=list)
    is_matrix: bool = True
    """It is a matrix, or holds one."""


class Prose(NamedTuple):
    """The tokens `first` to `stop` of a line, which were passed over as words."""

    line: "Line"
    first: int
    stop: int
    is_reported: bool
    """A warning tells of it, unless it turns out to be the question."""


@dataclass
class Context:
    """What is known of the whole text."""

    source: Source
    dialect: Dialect
    is_script: bool = False
    """It has a matrix in brackets, a named printout, or a call that builds or solves."""
    defined: set[str] = field(default_factory=set)
    """The names that a script sets."""
    matrices: set[str] = field(default_factory=set)
    operands: set[str] = field(default_factory=set)
    """The words that are surely names, since they stand beside an operator in an equation."""
    uses: Counter[str] = field(default_factory=Counter)
    prose: list[Prose] = field(default_factory=list)

    @property
    def is_code(self) -> bool:
        return self.is_script and self.dialect.is_code

    def names_matrices(self, word: str) -> bool:
        """Tell a matrix's name, or a product such as AXB or Av."""
        is_product = word[:1].isupper() and set(word) <= self.matrices | set("XYxI") and word.lower() not in words.KNOWN
        return word in self.matrices or (is_product and not self.matrices.isdisjoint(word))

    def pass_over(self, tokens: Iterable[Token], evidence: Evidence) -> None:
        if passed := [token for token in tokens if token.role == "math"]:
            self.source.ledger.pass_over(passed[0].start, passed[-1].end, evidence)
        for token in passed:
            token.role = ROLES.get(evidence, "note")


class Line:
    """Places count the visible tokens. Beyond either end is nothing, so a rule may look past them freely."""

    def __init__(self, tokens: list[Token], context: Context) -> None:
        self.tokens, self.context = tokens, context
        self.shown: list[Token] = []
        self.gaps: list[int] = []
        """The width of the space before each visible token."""
        self.depths: list[int] = []
        """The number of brackets around each; a bracket is not around itself."""
        self.places: list[int] = []
        self.is_prompted = False
        gap = depth = 0
        for place, token in enumerate(tokens):
            if token.kind == "prompt":
                self.is_prompted = True
            elif token.role != "math":
                gap += EDGE * (token.role == "markup" and token.text in EDGES)
            elif token.kind in ("space", "newline"):
                gap += WIDE if "\t" in token.text else len(token.text)
            else:
                depth -= depth and token.kind == "close"
                self.shown.append(token)
                self.gaps.append(gap)
                self.depths.append(depth)
                self.places.append(place)
                gap, depth = 0, depth + (token.kind == "open")
        self.relations = self.find(*RELATIONS)

    def __len__(self) -> int:
        return len(self.shown)

    def text(self, k: int) -> str:
        return self.shown[k].text if 0 <= k < len(self.shown) else ""

    def kind(self, k: int) -> str:
        return self.shown[k].kind if 0 <= k < len(self.shown) else ""

    def gap(self, k: int) -> int:
        return self.gaps[k] if 0 <= k < len(self.shown) else 0

    @property
    def last(self) -> str:
        return self.text(len(self) - 1)

    def spelled(self, first: int = 0, stop: int | None = None) -> str:
        return "".join(token.text for token in self.shown[max(0, first) : stop])

    def span(self, first: int = 0, stop: int | None = None) -> tuple[int, int]:
        return self.shown[first].start, self.shown[(stop or len(self)) - 1].end

    def find(self, *texts: str) -> list[int]:
        """Return where these stand outside all brackets."""
        return [k for k, token in enumerate(self.shown) if token.text in texts and not self.depths[k]]

    def has(self, *texts: str) -> bool:
        return any(token.text in texts for token in self.shown)

    def partner(self, k: int) -> int:
        """Return the other bracket of a pair, or this one if it has none."""
        others = range(k + 1, len(self)) if self.kind(k) == "open" else range(k - 1, -1, -1)
        return next((j for j in others if self.depths[j] == self.depths[k]), k)

    def is_matrix(self, k: int) -> bool:
        return 0 <= k < len(self) and isinstance(token := self.shown[k], Folded) and token.is_matrix

    def anchors(self) -> list[int]:
        """Return what no sentence holds: the equals signs and the matrices."""
        matrices = (k for k in range(len(self)) if self.is_matrix(k)) if self.context.is_script else ()
        return sorted([*self.relations, *matrices])

    def ends_operand(self, k: int) -> bool:
        is_suffix = self.text(k) in ("°", "%") or (self.context.is_script and self.text(k) in ("'", "ᵀ", "|"))
        return is_suffix or self.kind(k) in ("number", "numbers", "terms", "word", "close", "table")

    def starts_operand(self, k: int) -> bool:
        return self.kind(k) in ("number", "word", "open", "command", "table") or self.text(k) in tuple("√$€£½⅓⅔¼¾")

    def starts_term(self, k: int) -> bool:
        """Tell whether an expression might begin here: with an operand, or with a sign that clings to one."""
        return self.starts_operand(k) or (self.text(k) in SIGNS and self.gap(k) > 0 and not self.gap(k + 1))

    def is_called(self, k: int) -> bool:
        return self.kind(k) == "word" and self.text(k + 1)[:1] in ("(", "[") and not self.gap(k + 1)

    def is_known(self, k: int) -> bool:
        """Tell a word of the lexicon. By may be a force, so it is a word only where it opens a sentence."""
        text = self.text(k)
        if text.lower() not in words.KNOWN or self._is_scripted(k):
            return False
        if len(text) > 2 or not text[0].isupper():
            return True
        is_in_term = self.kind(k - 1) == "number" and not self.text(k - 1).endswith(".") and self.gap(k) < WIDE
        return text.istitle() and len(text) == 2 and not is_in_term and self.starts_term(k + 1)

    def is_word(self, k: int) -> bool:
        """Tell whether a token might be a word of a sentence. A name such as `apples` might too."""
        text = self.text(k)
        if self.kind(k) != "word" or self._is_scripted(k):
            return False
        if len(text) == 2 and text.istitle() and text.isalpha() and self.gap(k + 1) and _is_long(self.text(k + 1)):
            return True
        return _is_long(text) or self.is_known(k) or bool(UNSPACED.match(text))

    def _is_scripted(self, k: int) -> bool:
        """Tell a name that a script sets or calls, or one of a dotted pair."""
        if not self.context.is_script:
            return False
        text, is_dotted = self.text(k), self.text(k + 1) == "." and self.kind(k + 2) == "word" and not self.gap(k + 2)
        is_set = text in self.context.defined and not (text.lower() in words.KNOWN and self.starts_operand(k + 1))
        return is_set or is_dotted or self.is_called(k) or self.context.names_matrices(text)

    def has_arithmetic(self, first: int = 0, stop: int | None = None) -> bool:
        """Tell whether an operator joins operands. The hyphen of Gauss-Jordan does not."""
        return any(
            self.kind(k) == "terms"
            or (self.text(k) in ("+", "*", "^", "**", "\\", "@") and k > first)
            or (self.text(k) == "-" and k > first and self.starts_operand(k + 1) and not self._is_hyphen(k))
            for k in range(first, len(self) if stop is None else stop)
        )

    def _is_hyphen(self, k: int) -> bool:
        return self.is_word(k + 1) or (self.is_word(k - 1) and not self.gap(k))

    def part(self, first: int, stop: int) -> list[Token]:
        """Return some visible tokens with all that is between them."""
        return self.tokens[self.places[first] : self.places[stop - 1] + 1] if first < stop else []

    def cut(self, cuts: Iterable[int], dropping: tuple[str, ...] = ()) -> list["Line"]:
        """Part the line before these places. A token of `dropping` at one of them belongs to neither part."""
        if not (places := [self.places[k] for k in cuts]):
            return [self]
        starts = [place + (self.tokens[place].text in dropping) for place in places]
        for place, start in zip(places, starts, strict=True):
            self.context.pass_over(self.tokens[place:start], "markup")
        spans = zip([0, *starts], [*places, None], strict=True)
        return [line for first, stop in spans if (line := self.like(self.tokens[first:stop]))]

    def like(self, tokens: list[Token]) -> "Line":
        line = Line(tokens, self.context)
        line.is_prompted |= self.is_prompted
        return line

    def without(self, first: int, stop: int, evidence: Evidence) -> "Line":
        """Pass over some visible tokens, and return what is left."""
        self.context.pass_over(self.part(first, stop), evidence)
        return self.like(self.tokens) if first < stop else self

    def without_prose(self, first: int, stop: int, is_reported: bool, evidence: Evidence = "sentence") -> "Line":
        """Pass over words, and keep them for what they may ask."""
        if first < stop:
            self.context.prose.append(Prose(self, first, stop, is_reported))
        return self.without(first, stop, evidence)

    def skip(self, first: int = 0, stop: int | None = None) -> None:
        self.context.source.skip(*self.span(first, stop))

    def doubt(self, question: Question, first: int = 0, stop: int | None = None) -> str:
        return self.context.source.doubt(question, *self.span(first, stop))

    def fault(self, complaint: str, first: int = 0, stop: int | None = None) -> Misread:
        return Misread(*self.span(first, stop), complaint)


def _is_long(text: str) -> bool:
    return len(text) > 2 and text.isalpha() and text != "III" and not is_function(text)


def is_function(text: str) -> bool:
    return bool(FUNCTION.fullmatch(text) or (FUNCTION.fullmatch(text[1:]) and text[0].isupper() and len(text) > 3))


def unfolded(tokens: Iterable[Token]) -> list[Token]:
    return [each for token in tokens for each in (token.inner if isinstance(token, Folded) else (token,))]
