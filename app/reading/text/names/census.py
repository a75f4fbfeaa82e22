"""Where each name stands in the equations, and new equations with other factors in some of those places."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from app.reading.ambiguity.asking import Question
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import IMAGINARY_UNITS
from app.reading.lexicon.functions import ANGLE_UNITS, PI_NAMES
from app.reading.source import Source
from app.reading.text.evaluate import terms_of
from app.reading.text.tree import Node

Edits = dict[int, list[Node]]
"""For the `id` of a node, the factors that take its place. With none it is dropped."""


class Place(NamedTuple):
    """A node, with the way up to its equation."""

    node: Node
    equation: Node
    above: "Place | None" = None
    position: int = 0

    @property
    def operator(self) -> str:
        """The operator before a factor, or "" for any other node."""
        return self.above.node.text[self.position] if self.above and self.above.node.kind == "product" else ""

    def neighbour(self, step: int) -> "Place | None":
        """Return the factor after this one, or with -1 that before it."""
        position = self.position + step
        if self.above and self.operator and 0 <= position < len(self.above.node.parts):
            return self._replace(node=self.above.node.parts[position], position=position)
        return None

    def ancestors(self) -> Iterator["Place"]:
        place = self.above
        while place:
            yield place
            place = place.above

    @property
    def side(self) -> int:
        return [self, *self.ancestors()][-2].position

    @property
    def is_side(self) -> bool:
        return self.above is not None and self.above.above is None

    @property
    def multiplies(self) -> bool:
        """Tell the R of R*I and of V/R."""
        return self.operator == "/" or ((after := self.neighbour(1)) is not None and after.operator == "*")

    @property
    def number(self) -> "Place | None":
        """The number that this follows, as in 12 V and 12 (V)."""
        is_bracketed = self.above is not None and self.above.node.kind == "group"
        place = self.above if self.above and is_bracketed else self
        before = place.neighbour(-1)
        if not before or place.operator != " " or last_leaf(before.node).kind not in ("number", "mixed"):
            return None
        return None if is_bracketed and before.node.end == place.node.start else before


@dataclass
class Census:
    equations: list[Node]
    source: Source
    known: frozenset[str]
    parameters: frozenset[str] = frozenset()
    doubted: set[str] = field(default_factory=set)
    """The names that a question was about."""

    @cached_property
    def uses(self) -> dict[str, list[Place]]:
        """The places of each name that is neither known nor a parameter. In long runs of terms, only its first."""
        uses: dict[str, list[Place]] = {}
        in_terms: set[str] = set()
        for place in self.places:
            if place.node.kind == "terms":
                new = {name for _, name in terms_of(place.node)} - in_terms
                in_terms |= new
                for name in sorted(new):
                    uses.setdefault(name, []).append(place)
            elif name := name_of(place.node):
                uses.setdefault(name, []).append(place)
        settled = self.known | self.parameters | set(PI_NAMES)
        return {name: places for name, places in uses.items() if name not in settled and not _is_angle(name, places)}

    @cached_property
    def places(self) -> list[Place]:
        """Every node in the order of the text, but for the name before a bracket and what stands before a point."""
        found, waiting = [], [Place(equation, equation) for equation in reversed(self.equations)]
        while waiting:
            found.append(place := waiting.pop())
            node = place.node
            if node.parts and node.kind != "member" and not name_of(node):
                positions = reversed(range(node.kind == "apply", len(node.parts)))
                waiting += [Place(node.parts[k], place.equation, place, k) for k in positions]
        return found

    @cached_property
    def surplus(self) -> int:
        """How many more names there are than equations. A misread name usually makes it positive."""
        return len(self.uses.keys() - IMAGINARY_UNITS) - len(self.equations)

    @cached_property
    def has_usual_unknown(self) -> bool:
        return any(habit(name) is Habit.UNKNOWN for name in self.uses)

    def singles(self) -> Iterator[tuple[str, Place]]:
        """Yield each use outside the long runs of terms."""
        return ((name, use) for name, uses in self.uses.items() for use in uses if use.node.kind != "terms")

    def ask(self, question: Question, name: str, use: Place) -> str:
        self.doubted.add(name)
        return self.source.doubt(question, use.node.start, use.node.end)

    def drop(self, *nodes: Node) -> Edits:
        """Return the edits that leave out what the user has called a unit or a note."""
        for node in nodes:
            self.source.ledger.pass_over(node.start, node.end, "asked")
        return {id(node): [] for node in nodes}

    def edited(self, edits: Edits) -> "Census":
        if not edits:
            return self
        return replace(self, equations=[new for equation in self.equations for new in _factors(equation, edits)])


def _is_angle(name: str, places: list[Place]) -> bool:
    """Tell the deg of cos(30 deg)."""
    return name.lower().rstrip("s") in ANGLE_UNITS and all(
        use.operator and any(each.node.kind in ("apply", "group") for each in use.ancestors()) for use in places
    )


def name_of(node: Node) -> str:
    """Return a name's spelling, which is x1 for x(1) and x[1]; or "" for any other node."""
    if node.kind == "name":
        return node.text
    if not is_bracketed_name(node) or node.parts[1].kind != "number" or not node.parts[1].text.isdigit():
        return ""
    name, index = (part.text for part in node.parts)
    return f"{name}_{index}" if name[-1].isdigit() else name + index


def is_bracketed_name(node: Node) -> bool:
    """Tell k(x + 1) and x(1) from a call: a function's name is a word."""
    if node.kind != "apply" or len(node.parts) != 2 or node.parts[0].kind != "name":
        return False
    name = node.parts[0].text
    is_word = re.fullmatch(r"[^\W\d_]{3,}|ln|(?:log|root)\d+|deg2rad", name) and not is_letter(name)
    return not is_word or (node.text == "[" and node.parts[1].kind == "number" and name.islower())


def names_in(node: Node) -> set[str]:
    if node.kind == "terms":
        return {name for _, name in terms_of(node)}
    if name := name_of(node):
        return {name}
    is_call = node.kind == "apply" and not is_bracketed_name(node)
    return set().union(*map(names_in, () if node.kind == "member" else node.parts[is_call:]))


def last_leaf(node: Node) -> Node:
    """Return what a factor ends with, under its sign and its exponent."""
    return last_leaf(node.parts[-1]) if node.kind in ("sum", "power") else node


def leaves(beside: Node, *texts: str) -> list[Node]:
    """Return names and numbers that stand for the same text as a node."""
    return [Node("number" if text[0] in ".0123456789" else "name", text, (), beside.start, beside.end) for text in texts]


def grouped(node: Node) -> Node:
    return Node("group", "(", (node,), node.start, node.end)


def product(factors: list[Node]) -> Node:
    if len(factors) == 1:
        return factors[0]
    return Node("product", "*".ljust(len(factors)), tuple(factors), factors[0].start, factors[-1].end)


def _factors(node: Node, edits: Edits) -> list[Node]:
    """New factors bind as if they had been typed: kx² becomes k·x², and 1/kx becomes (1/k)·x."""
    if id(node) in edits:
        return [new for each in edits[id(node)] for new in (_inside(each, edits) if each.parts else [each])]
    return _inside(node, edits) if node.parts else [node]


def _inside(node: Node, edits: Edits) -> list[Node]:
    parts = [_factors(part, edits) for part in node.parts]
    if node.kind in ("power", "postfix"):
        *before, base = parts[0]
        rest = [part[0] for part in parts[1:]]
        after = [factor for part in parts[1:] for factor in part[1:]]
        return [*before, node._replace(parts=(base, *rest)), *after]
    if node.kind == "product":
        text = "".join(sign.ljust(len(part)) for sign, part in zip(node.text, parts, strict=True) if part)
        factors = tuple(factor for part in parts for factor in part)
        return [node._replace(text=text, parts=factors) if len(factors) > 1 else factors[0]]
    if node.kind == "sum":
        node = node._replace(text="".join(sign for sign, part in zip(node.text, parts, strict=True) if part))
    return [node._replace(parts=tuple(product(part) for part in parts if part))]
