"""What the rule for one construct needs in order to work out the expressions inside it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from flint import fmpq

from app.problem.entries import Entries
from app.reading.blocks import Block
from app.reading.lexicon.functions import BUILDERS, IMAGINARY_NAMES, OF_NUMBERS, PI_NAMES
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.cells import Arithmetic
from app.reading.text.evaluate.operators import Operators
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

J_FIRST = re.compile(r"j((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)")
"""An engineer's j2 or j0.5."""
IDENTITY = re.compile(r"I(\d{0,4}|_n)")


def function_name(text: str) -> str | None:
    name = text.lower().replace("arc", "a")
    return name if name in OF_NUMBERS else None


class Scope(Protocol):
    """What the names stand for. `at` is the place where one is used."""

    def defines(self, name: str, at: Node) -> bool:
        """Tell whether a name has a value, without working it out."""

    def value(self, name: str, at: Node) -> Affine: ...


@dataclass
class Given:
    values: Mapping[str, Affine]

    def defines(self, name: str, at: Node) -> bool:
        return name in self.values

    def value(self, name: str, at: Node) -> Affine:
        return self.values[name]


@dataclass
class Call:
    """f(a, b), f[a, b] or a.f(b), without the arguments that change no value."""

    node: Node
    name: str
    operation: str
    arguments: list[Node]
    keywords: dict[str, Node]
    options: dict[str, Node]

    def taking(self, least: int, most: int | None = None) -> list[Node]:
        if not least <= len(self.arguments) <= (most or least):
            raise self.node.fault("has arguments that are not understood here. Write the matrix out, as in [1 2; 3 4].")
        return self.arguments


class Context(Operators, ABC):
    def __init__(
        self,
        source: Source,
        dialect: Dialect,
        scope: Scope,
        symbols: Collection[str] = (),
        arithmetic: Arithmetic = scalars,
    ) -> None:
        """`symbols` are the names that are declared with no value, as in syms k."""
        super().__init__(source, arithmetic)
        self.dialect, self.scope, self.symbols = dialect, scope, symbols
        self.unknowns: dict[str, Affine] = {}
        self.shaped: frozenset[str] = frozenset()
        """The undefined names that may be matrices, so that x(1) picks an entry."""
        self.settled: dict[int, tuple[Node, Affine]] = {}
        """The nodes that have been worked out, by their identity."""
        self.bracket: Node | None = None
        """The innermost matrix whose cells are being worked out."""
        self.last_index: int | None = None
        """What `end` stands for."""

    @abstractmethod
    def value(self, node: Node) -> Affine: ...

    @property
    def is_code(self) -> bool:
        """2j is one number, and log is the natural logarithm."""
        return self.dialect.is_code

    def is_number(self, name: str) -> bool:
        """Tell whether a name is a number or a parameter with no definition in the text."""
        named = (*self.source.letters.declared, *PI_NAMES, *IMAGINARY_NAMES, *self.dialect.imaginary)
        return name in named or bool(J_FIRST.fullmatch(name))

    def is_defined(self, name: str, at: Node) -> bool:
        return self.scope.defines(name, at) or self.is_number(name) or bool(IDENTITY.fullmatch(name))

    def is_function(self, name: str) -> bool:
        return name in BUILDERS or name in self.dialect.helpers or bool(function_name(name) or self.dialect.operation(name))

    def call(self, node: Node) -> Call | None:
        """Take apart a call whose name is not that of a value."""
        if node.kind != "apply":
            return None
        head, *given = node.parts
        name = head.text
        if head.kind not in ("name", "member") or name in self.unknowns:
            return None
        if head.kind == "name" and self.scope.defines(name, head):
            return None
        operation = BUILDERS.get(name) or self.dialect.operation(name) or ""
        call = Call(node, name, operation, list(head.parts), {}, {})
        for each in given:
            is_option = each.kind in ("keyword", "name") and each.text in self.dialect.options
            if is_option and not self.scope.defines(each.text, each):
                call.options[each.text] = each
            elif each.kind == "keyword":
                call.keywords[each.text] = each.parts[0]
            else:
                call.arguments.append(each)
        return call

    def scalar(self, node: Node) -> Scalar:
        with scalars.precisely():
            value = self.single(self.value(node), node)
            if value.shape or value.is_identity:
                raise node.fault("is a matrix where a number belongs. Write out the number.")
            return self.constant(value.cells, node, "an unknown stands where a number belongs")

    def integer(self, node: Node) -> int:
        value = self.single(self.value(node), node)
        if not (isinstance(found := value.cells, fmpq) and found.q == 1 and abs(found) < 10**9):
            raise node.fault("is not a whole number that can be a size or an index. Write one, such as 3.")
        return int(found.p)

    def entries(self, value: Affine, node: Node) -> Entries:
        with scalars.precisely():
            return super().entries(value, node)

    def block(self, node: Node, value: Affine | None = None) -> Block:
        """Return a known matrix. Its open letters become parameters."""
        value = value or self.value(node)
        if value.is_number and not value.is_identity:
            raise node.fault("is a number where a matrix belongs. Put it in brackets.")
        entries = self.entries(value, node)
        return replace(value.block, entries=entries) if value.block else Block(entries, value.split, None, value.is_flat)

    def is_vector(self, value: Affine) -> bool:
        """Tell whether a value has one dimension, in a dialect that knows such."""
        return value.is_flat and value.shape[0] == 1 and self.dialect.has_vectors

    def upright(self, value: Affine, node: Node) -> Affine:
        return self.turned(value, node) if self.is_vector(value) else value

    def turned(self, value: Affine, node: Node) -> Affine:
        """Return the transpose of the entries, under the same name."""
        turned = self.arranged([value], np.transpose, node)
        if turned.known and value.known:
            turned.known = replace(turned.known, name=value.known.name)
        return turned
