"""The one tree for mathematics that is shown. `app.render` writes it as MathML, LaTeX or plain text.

A tree says what a formula is, and the writer decides on brackets: a `Sum` inside a `Product` needs no `Fenced`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Mark: TypeAlias = Literal["changed", "zero"]
"""How a step has touched an entry of a matrix."""


@dataclass(frozen=True)
class Number:
    """A decimal with no sign: 12, 0.5 or 1.5e-8."""

    digits: str
    is_uncertain: bool = False
    """It is shown in full, though its bound does not cover its digits."""


@dataclass(frozen=True)
class Name:
    """Any name, a user's too. Digits at its end, or what follows an underscore, are lowered."""

    text: str


@dataclass(frozen=True)
class Unit:
    """The root of -1, which each user reads as the letter that they typed."""


@dataclass(frozen=True)
class Words:
    text: str


@dataclass(frozen=True)
class Sign:
    """An operator or a mark that stands by itself in a `Row`, such as ⊗, ⋯, ∠ or °."""

    text: str


@dataclass(frozen=True)
class Sum:
    """Each term has the sign +, - or ±. A negative number is a sum of one term."""

    terms: tuple[tuple[str, "Expression"], ...]


@dataclass(frozen=True)
class Product:
    factors: tuple["Expression", ...]
    is_dotted: bool = False
    """Every two factors have a dot between them, and not only those that would run together."""


@dataclass(frozen=True)
class Quotient:
    top: "Expression"
    bottom: "Expression"


@dataclass(frozen=True)
class Power:
    """A transpose is the power `Words("T")`."""

    base: "Expression"
    exponent: "Expression"


@dataclass(frozen=True)
class Root:
    inside: "Expression"
    degree: int = 2


@dataclass(frozen=True)
class Call:
    function: str
    argument: "Expression"


@dataclass(frozen=True)
class Fenced:
    inside: "Expression"
    fence: Literal["()", "||", "{}"] = "()"


@dataclass(frozen=True)
class Relation:
    """A chain such as x = √2 ≈ 1.41. A long line may wrap before each of its signs, and between the terms of a sum."""

    first: "Expression"
    rest: tuple[tuple[str, "Expression"], ...]


@dataclass(frozen=True)
class Matrix:
    rows: tuple[tuple["Expression", ...], ...]
    bar: int | None = None
    """The number of columns before the bar of an augmented matrix."""
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)


@dataclass(frozen=True)
class Row:
    """Pieces side by side, just as they are. A long line may wrap between those of its outermost row."""

    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Aside:
    """What is set quietly beside a formula: a decimal, a tick, the number of an equation."""

    inside: "Expression"


Expression: TypeAlias = (
    Number
    | Name
    | Unit
    | Words
    | Sign
    | Sum
    | Product
    | Quotient
    | Power
    | Root
    | Call
    | Fenced
    | Relation
    | Matrix
    | Row
    | Aside
)
