"""A question about one matrix."""

from dataclasses import dataclass, field

from app.errors import Notice
from app.options import Task
from app.problem.entries import Entries
from app.problem.expression import Expression
from app.problem.skipped import Skipped


@dataclass(frozen=True)
class Origin:
    """The expression that a matrix is the value of."""

    expression: Expression
    """As a tree, or as `Words` of the typed text. Only a tree can be worked out entry by entry."""
    matrices: dict[str, Entries] = field(default_factory=dict)
    """What each name in it stands for. A number has the shape ()."""
    is_number: bool = False
    """The value is a single number, though it is held as a 1 by 1 matrix."""


@dataclass
class MatrixProblem:
    a: Entries
    tasks: tuple[Task, ...]
    name: str = "A"
    """What the user calls the matrix. It is empty for an expression that has no name."""
    unknowns: list[str] | None = None
    """The names of its columns."""
    warnings: list[Notice] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)
    origin: Origin | None = None
    skipped: list[Skipped] | None = field(default=None, compare=False, kw_only=True)
    """What was passed over, if it was read from a text."""
