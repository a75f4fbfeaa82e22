"""A text as its statements of mathematics, and what its words ask for. Nothing in it has been worked out."""

from dataclasses import dataclass, field
from typing import Literal

from app.options import Task
from app.reading.text.dialects import Dialect
from app.reading.text.tokens import Token
from app.reading.text.tree import Node


@dataclass
class Statement:
    """An equation, a definition, a call or a bare expression. A printout under "A =" is a definition by a `table`."""

    tokens: list[Token]
    """With its spaces, and without its labels and sentences."""
    tree: Node
    is_prompted: bool = False
    is_printed: bool = False
    """A console wrote it, in answer to the statement before."""
    is_given: bool = False
    """It follows a word such as "where", so it sets a constant."""
    control: Node | None = None
    """The head of the loop, branch or function that it is inside. Those are never run."""


@dataclass
class Ask:
    """What a sentence asks for, or a condition that it sets."""

    what: Task | Literal["solve", "check", "other", "condition", "real", "homogeneous"]
    """`other` is a question that no task answers, and `condition` a demand such as whole numbers.

    `real` says that the unknowns are real, and `homogeneous` that b is zero.
    """
    start: int
    end: int
    subject: Statement | Node | None = None
    """What it is about, if the sentence says: the statement that it leads into, or a name or a formula within it."""
    unknowns: list[str] = field(default_factory=list)
    """Those of "solve for x and y", or the names that a condition is on. A condition with none is on all."""


@dataclass
class Passage:
    dialect: Dialect
    statements: list[Statement]
    asks: list[Ask]
