"""What the rule for one construct needs in order to work out the expressions inside it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from flint import fmpq

from app.reading.blocks import Block
from app.reading.text.dialects import ENTRY, Dialect
from app.reading.text.evaluate.affine import Affine, constant
from app.reading.text.evaluate.algebra import Algebra
from app.reading.text.tree import Node
from app.reading.values.scalars import Scalar

NOT_A_NUMBER = "is a matrix where a number belongs. Write out the number."
NOT_WHOLE = "is not a whole number that can be a size or an index. Write one, such as 3."


@dataclass
class Call:
    """The arguments of one call, without those that change no value."""

    node: Node
    arguments: list[Node]
    keywords: dict[str, Node]
    options: dict[str, Node]

    @staticmethod
    def of(node: Node, dialect: Dialect, is_defined: Callable[[str], bool]) -> "Call":
        call = Call(node, [], {}, {})
        for each in node.parts[1:]:
            key = each.parts[0] if each.kind == "relation" and each.text == "=" else each
            if key.kind == "name" and key.text in dialect.options and (key is not each or not is_defined(key.text)):
                call.options[key.text] = each
            elif key is not each and key.kind == "name":
                call.keywords[key.text] = each.parts[1]
            else:
                call.arguments.append(each)
        return call

    def taking(self, least: int, most: int | None = None, *named: str) -> list[Node]:
        """`named` are keywords that may stand for the last arguments."""
        self.arguments += [self.keywords.pop(name) for name in named if name in self.keywords]
        if not least <= len(self.arguments) <= (most or least):
            raise self.node.fault("has arguments that are not understood here. Write the matrix out, as in [1 2; 3 4].")
        return self.arguments

    def require_understood(self) -> None:
        for keyword in self.keywords:
            raise self.node.fault(f"has the argument {keyword[:40]}, which is not understood. Remove it.")


@dataclass
class Context(Algebra, ABC):
    meaning: Callable[[Node], Affine | None] = lambda name: None
    """Says what a name stands for, if the text does."""
    is_defined: Callable[[str], bool] = lambda name: False
    dialect: Dialect = ENTRY
    is_code: bool = False
    """2j is one number, and log is the natural logarithm."""
    settled: dict[int, Affine] = field(default_factory=dict)
    """The values of some nodes, by their identity."""
    bracket: Node | None = None
    """The innermost matrix whose cells are being worked out."""
    last_index: int | None = None
    """What `end` stands for."""

    @abstractmethod
    def value(self, node: Node) -> Affine: ...

    def scalar(self, node: Node) -> Scalar:
        if (value := self.single(self.value(node), node)).shape:
            raise node.fault(NOT_A_NUMBER)
        return constant(value.cells, node)

    def integer(self, node: Node) -> int:
        if not (isinstance(found := self.scalar(node), fmpq) and found.q == 1 and abs(found) < 10**9):
            raise node.fault(NOT_WHOLE)
        return int(found.p)

    def flat(self, row: Affine, node: Node) -> Affine:
        """Return a row as one list, which is a column in a dialect with vectors."""
        turned = self.arranged([row], np.transpose, node) if self.dialect.has_vectors else row
        return replace(turned, is_flat=True)

    def across(self, value: Affine, node: Node) -> Affine:
        """Return a list as a row, and anything else as it is."""
        is_turned = value.is_flat and self.dialect.has_vectors
        return replace(self.arranged([value], np.transpose, node), is_flat=True) if is_turned else value

    def of_block(self, block: Block, node: Node) -> Affine:
        value = Affine.matrix(block.entries)
        is_list = block.is_flat and block.entries.shape[0] == 1 and not block.split
        return replace(self.flat(value, node) if is_list else value, block=block, is_flat=block.is_flat)

    def block(self, node: Node) -> Block:
        """Return a known matrix, with a list as one row."""
        if not (value := self.value(node)).shape:
            raise node.fault("is a number where a matrix belongs. Put it in brackets.")
        entries = self.entries(self.across(value, node), node)
        name = node.text if node.kind == "name" else ""
        return replace(value.block or Block(entries), entries=entries, is_flat=value.is_flat, name=name)
