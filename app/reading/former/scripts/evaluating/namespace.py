"""What the names of a script stand for."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np

from app.problem.entries import Entries
from app.problem.system import System
from app.reading.blocks import Block
from app.reading.former.around.words import CALL
from app.reading.former.matrices.matrix_equation import Names
from app.reading.former.scripts.dialects import Dialect
from app.reading.former.scripts.parsing.pieces import Held, Item, flattened
from app.reading.former.scripts.parsing.printouts import Printout
from app.reading.source import Misread, Source
from app.reading.values.grammar import plain_name
from app.reading.values.linear import IMAGINARY_NAMES, PI_NAMES, imaginary_number
from app.reading.values.scalars import IMAGINARY, Scalar

MOST_HELD = 3
"""The named matrices together may be this many times the size of the largest that is allowed."""
LONGEST_CHAIN = 60


@dataclass
class Inverse:
    """It is never worked out: times a matrix, it is a system."""

    block: Block


@dataclass
class Formula:
    """A definition that has no value, such as an equation. `fault` is raised if its value is wanted."""

    items: list[Item]
    fault: Misread
    is_used: bool = False


Value: TypeAlias = Scalar | Block | Names | Inverse | System
Made = TypeVar("Made", bound=Value)


@dataclass
class Namespace:
    source: Source
    dialect: Dialect

    def __post_init__(self) -> None:
        self.names: dict[str, Value | Formula] = {}
        self.constants: dict[str, Scalar] = dict.fromkeys(self.dialect.imaginary, IMAGINARY)
        self.blocks: dict[str, Block] = {}
        self.lists: set[str] = set()
        """The names of matrices that are plain lists."""
        self.integers: set[str] = set()
        """The names of matrices that were made of whole numbers, in a language where that is their type."""
        self.symbols: set[str] = set()
        """The names that are declared with no value, as in syms k."""
        self.lone_argument: Block | None = None
        """The M of rref(M) or null(M), which a task takes whole."""
        self._entries_held = self._steps = self._printouts_read = 0

    def define(self, name: str, value: Value | Formula) -> None:
        self.constants.pop(name, None)
        if old := self.blocks.pop(name, None):
            self._entries_held -= old.entries.dense.size
        self.names[name] = value
        if isinstance(value, Block):
            self.blocks[name] = self.settled(value)
            self._entries_held += value.entries.dense.size
            share = self._entries_held // MOST_HELD
            self.source.limits.require("max_dense_entries", share, "A third of the named matrices' entries is {}")
        elif not isinstance(value, Names | Inverse | System | Formula):
            self.constants[name] = value

    def settled(self, value: Made) -> Made:
        """Exact entries wait for those they come from. In a long script, work them out before the chain gets deep."""
        self._steps += 1
        if self._steps > LONGEST_CHAIN and isinstance(value, Block) and value.entries.written:
            self.source.limits.expect_work(10 * value.entries.dense.size)
            exact = value.entries.formulas
            value.entries.written = lambda: exact
        return value

    def is_shared(self, name: str) -> bool:
        """Tell whether another name may stand for the same entries, or for a view of them."""
        others = (block.entries.dense for other, block in self.blocks.items() if other != name)
        return name in self.blocks and any(
            np.may_share_memory(each, self.blocks[name].entries.dense) for each in others
        )

    def upright(self, block: Block) -> Entries:
        is_vector = block.is_flat and block.entries.shape[0] == 1 and self.dialect.has_vectors
        return block.entries.select(np.transpose) if is_vector else block.entries

    def looked_up(self, item: Item) -> Value | None:
        found = item.value if isinstance(item, Held) else self.names.get(plain_name(item.text))
        if isinstance(found, Formula):
            raise found.fault
        if isinstance(found, Printout):
            self._printouts_read += 1
            return found.read(self.source, self._printouts_read > 1)
        return found

    def strangers(self, items: Sequence[Item]) -> list[Item]:
        """Return the names that stand for nothing."""
        return [
            each
            for each in flattened(items)
            if each.kind == "word"
            and not (
                plain_name(each.text) in self.names
                or each.text in self.source.letters.declared
                or each.text in (*self.dialect.imaginary, *PI_NAMES, *IMAGINARY_NAMES)
            )
            and not (CALL.match(each.text) or imaginary_number(each.text) or each.text in self.dialect.helpers)
        ]


class Evaluator(Namespace, ABC):
    """What the rule for one construct needs to work out the expressions inside it."""

    @abstractmethod
    def value(self, items: Sequence[Item]) -> Value: ...

    @abstractmethod
    def block(self, items: Sequence[Item]) -> Block: ...

    @abstractmethod
    def entries(self, items: Sequence[Item]) -> Entries: ...

    @abstractmethod
    def integer(self, items: Sequence[Item]) -> int: ...

    @abstractmethod
    def call(self, operation: str, whole: Item, arguments: list[list[Item]]) -> Value: ...
