"""Where each name of some equations is used."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from app.reading.letters import Habit, habit
from app.reading.lexicon.functions import ANGLE_UNITS, PI_NAMES
from app.reading.text.tree import Node, glued, rewritten

Changes = dict[int, Node]
"""What takes the place of some nodes, by their identity."""


class Use(NamedTuple):
    node: Node
    """The name, or the long sum that it is first found in."""
    equation: Node
    side: int
    term: Node
    """The product that it is a factor of, perhaps in brackets of its own; or itself."""
    k: int
    """Its place in that product."""
    is_side: bool
    """The term is a whole side."""

    @property
    def factors(self) -> tuple[Node, ...]:
        return self.term.parts if self.term.kind == "product" else (self.term,)

    @property
    def operators(self) -> str:
        return self.term.text if self.term.kind == "product" else "*"

    @property
    def number(self) -> Node | None:
        """The number that it follows with no sign between."""
        before = self.factors[self.k - 1].unsigned if self.operators[self.k] == " " else None
        return before if before and before.kind in ("number", "mixed") else None

    @property
    def is_last(self) -> bool:
        return self.k == len(self.factors) - 1

    @property
    def multiplies(self) -> bool:
        """It has * after it, or divides."""
        return self.operators[self.k + 1 : self.k + 2] == "*" or self.operators[self.k] == "/"

    def as_product(self, *names: str) -> Changes:
        return {id(self.node): glued(self.node, *(self.node.leaf("name", name) for name in names))}


@dataclass
class Census:
    equations: list[Node]
    known: Collection[str] = frozenset()
    """The names that have values, or are parameters. They are not counted."""
    uses: dict[str, list[Use]] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        for equation in self.equations:
            for side, node in enumerate(equation.parts if equation.kind == "relation" else [equation]):
                self._visit(Use(node, equation, side, node.unsigned, 0, True))

    def _visit(self, use: Use, is_angle: bool = False) -> None:
        node = use.node.unsigned
        if node.kind == "name":
            is_unit = is_angle and use.k and node.text.lower().rstrip("s") in ANGLE_UNITS
            if not (is_unit or node.text in self.known or node.text in PI_NAMES):
                self.uses.setdefault(node.text, []).append(use._replace(node=node))
        elif node.kind == "terms":
            for name in (name for _, name in node.value if name not in self.uses and name not in self.known):
                self.uses[name] = [use]
        elif node.kind == "group" and node.parts[0].kind == "name":
            self._visit(use._replace(node=node.parts[0]))
        else:
            is_product, is_angle = node.kind == "product", is_angle or node.kind == "call" or node.text == "∠"
            for k, part in list(enumerate(node.parts))[node.kind == "apply" :]:
                term, is_side = (node, use.is_side and node is use.term) if is_product else (part.unsigned, False)
                self._visit(Use(part, use.equation, use.side, term, k * is_product, is_side), is_angle)

    @cached_property
    def usual(self) -> set[str]:
        """The names that are unknowns by custom."""
        return {name for name in self.uses if habit(name) is Habit.UNKNOWN}

    @cached_property
    def rows(self) -> int:
        return sum(len(each.parts) - 1 if each.kind == "relation" else 1 for each in self.equations)

    @cached_property
    def surplus(self) -> int:
        """How many more names there are than equations. A misread name usually makes it positive."""
        return len(self.uses.keys() - {"i", "j"}) - self.rows

    def nodes(self, *kinds: str) -> Iterator[Node]:
        return (node for each in self.equations for node in each.walk() if node.kind in kinds)

    def singles(self) -> Iterator[tuple[str, Use]]:
        """Yield each use that is a node of its own."""
        return ((name, use) for name, uses in self.uses.items() for use in uses if use.node.kind == "name")

    def changed(self, changes: Changes) -> "Census":
        """An equation that becomes empty is left out."""
        if not changes:
            return self
        equations = (rewritten(each, lambda node: changes.get(id(node))) for each in self.equations)
        return Census([each for each in equations if each.kind != "empty"], self.known)
