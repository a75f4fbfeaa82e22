"""The one tree, for an entry, a model, an equation and a line of code alike. It says what was written, not what it means.

Sums, products and powers are flat, so a tree is only as deep as its brackets.

| Kind | `text` | `parts` |
| --- | --- | --- |
| number | a decimal with a point and no separators | |
| mixed | 1 1/2, or ½ | |
| name | one spelling of x1, x_1 and x₁ | |
| string | what is inside the quotes | its tree, if it is mathematics |
| sum | +, - or ± for each part | the terms |
| product | for each part: * / @ \\ ∠, a space if implied, ⊙ for .* and ⊘ for ./ | the factors; the first has * |
| power | ^, or ⊛ for .^ | the base and the exponent |
| postfix | ' ᵀ ᴴ ° % ! | its operand |
| group | its opening bracket | one calculation |
| bars | | what is between the bars of an absolute value or a determinant |
| apply | the opening bracket | a name, then what is in the bracket that touches it: a call, an index or a product |
| member | the name after the point | what is before it, so A.dot(b) applies a member |
| keyword | its name | its value |
| range | | start and stop, with a step if written, each perhaps empty |
| empty | | |
| list | its opening bracket | what commas part, in brackets that hold no rows |
| matrix | its opening bracket | the rows, as spaces, semicolons, line ends or LaTeX lay them out |
| row | | the cells, with a `bar` between two of them if there is one |
| bar | | |
| relation | for each part but the first: = ≔ (any assignment) ⩵ (==) < ≤ > ≥ ≠ ≈ ≡ ∈ | the sides |
| update | + - * / | the target and the value of += and the like |
| numbers, terms, table | the token's own text, which is read in bulk | |
| fault | | what could be parsed |
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from app.reading.source import Misread

Kind = Literal[
    "number", "mixed", "name", "string", "sum", "product", "power", "postfix", "group", "bars", "apply", "member",
    "keyword", "range", "empty", "list", "matrix", "row", "bar", "relation", "update", "numbers", "terms", "table",
    "fault",
]  # fmt: skip


class Node(NamedTuple):
    kind: Kind
    text: str
    parts: tuple["Node", ...]
    start: int
    end: int
    error: Misread | None = None
    """Of a `fault`. It is raised only if the answer needs this node."""

    def fault(self, complaint: str, code: str = "") -> Misread:
        return Misread(self.start, self.end, complaint, code=code)

    def walk(self) -> Iterator["Node"]:
        """Yield every node of the tree, each before its parts."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.parts)
