"""The one tree, for an entry, a model, an equation and a statement of a script alike."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from app.reading.source import Misread

Kind = Literal[
    "number", "mixed", "name", "string", "terms", "table", "empty", "bar", "fault",
    "group", "bars", "sum", "product", "glued", "power", "postfix", "call", "apply", "member", "range", "relation",
    "matrix", "row",
]  # fmt: skip
"""The first nine are leaves. Sums, products and rows are flat, so a tree is only as deep as its brackets.

A `call` is a function of one number. An `apply` is anything else with a bracket after it: a call, an index or a
factor, which only the meaning of its head can tell. A product is `glued` until `rewritten` has spliced it in.
"""


class Node(NamedTuple):
    """`text` is a leaf's own, a function's name, the sign or signs of a node, or one operator for each part.

    That of a matrix is its bracket, followed by ; and , if it has them.
    """

    kind: Kind
    text: str
    parts: tuple["Node", ...]
    start: int
    end: int
    value: Any = None
    """The `Misread` of a fault, the function that reads a table, or the coefficients and names of terms."""

    def fault(self, complaint: str, code: str = "") -> Misread:
        return Misread(self.start, self.end, complaint, code=code)

    def walk(self) -> list["Node"]:
        """Return every node of the tree, each before its parts."""
        nodes = [self]
        for each in nodes:
            nodes.extend(each.parts)
        return nodes

    def names(self) -> set[str]:
        return {each.text for each in self.walk() if each.kind == "name"}

    def leaf(self, kind: Kind, text: str) -> "Node":
        """Return a leaf in the same place."""
        return Node(kind, text, (), self.start, self.end)

    def over(self, kind: Kind, text: str, *parts: "Node") -> "Node":
        """Return a node with other parts in the same place."""
        return Node(kind, text, parts, self.start, self.end)

    @property
    def bare(self) -> "Node":
        """Without the round brackets or braces around it."""
        return self.parts[0].bare if self.kind == "group" and self.text in ("(", "{") else self

    @property
    def unsigned(self) -> "Node":
        return self.parts[0] if self.kind == "sum" and len(self.parts) == 1 else self

    @property
    def cells(self) -> list["Node"]:
        """Those of a matrix, row after row. Any other node is its own only cell."""
        return [cell for row in self.parts for cell in row.parts] if self.kind == "matrix" else [self]


def joined(kind: Kind, text: str, parts: Sequence[Node]) -> Node:
    return Node(kind, text, tuple(parts), parts[0].start, parts[-1].end)


def glued(node: Node, *factors: Node) -> Node:
    """Return the product that one name stands for, as A X B for AXB."""
    return node.over("glued", " " * len(factors), *factors)


def rewritten(node: Node, change: Callable[[Node], Node | None]) -> Node:
    """Put `change(node)` for each node that has one. A factor that becomes empty is left out.

    The factors of a glued product join the product around them, and a power or a mark goes to the last alone.
    """
    found = _rewritten(node, change)
    return found._replace(kind="product") if found.kind == "glued" else found


def _rewritten(node: Node, change: Callable[[Node], Node | None]) -> Node:
    if (new := change(node)) is not None or not node.parts:
        return new or node
    parts = [_rewritten(part, change) for part in node.parts]
    if all(new is old for new, old in zip(parts, node.parts, strict=True)):
        return node
    if node.kind == "product":
        text, factors = "", list[Node]()
        for operator, part in zip(node.text, parts, strict=True):
            if part.kind != "empty":
                text += operator + (part.text[1:] if part.kind == "glued" else "")
                factors += part.parts if part.kind == "glued" else [part]
        return factors[0] if len(factors) == 1 else node.over("product", text, *factors)
    plain = [part._replace(kind="product") if part.kind == "glued" else part for part in parts]
    if node.kind in ("power", "postfix") and parts[0].kind == "glued":
        *front, last = parts[0].parts
        return glued(node, *front, node._replace(parts=(last, *plain[1:]), start=last.start))
    return node._replace(parts=tuple(plain))
