"""A question about one matrix."""

from dataclasses import dataclass, field

from app.errors import Notice
from app.options import Task
from app.problem.entries import Entries


@dataclass
class MatrixProblem:
    a: Entries
    tasks: tuple[Task, ...]
    name: str = "A"
    """What the user calls the matrix."""
    unknowns: list[str] | None = None
    """The names of its columns."""
    warnings: list[Notice] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)
