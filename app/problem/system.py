"""A x = b, as it was given."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from app.errors import Notice
from app.options import Task
from app.problem.constraints import Constraints
from app.problem.entries import Entries
from app.problem.skipped import Skipped


@dataclass
class System:
    a: Entries
    b: Entries
    unknowns: list[str] | None = None
    warnings: list[Notice] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    """Of all the columns, if it is one table with a header, to which a model could be fitted."""
    tasks: tuple[Task, ...] = ()
    """What is asked about A beside x."""
    matrices: dict[str, tuple[int, tuple[int, int]]] = field(default_factory=dict)
    """For several unknown matrices, the first column of A and the shape of each. Its entries follow row after row."""
    constraints: Constraints = field(default_factory=Constraints, kw_only=True)
    """With any, A and b are real and have no parameters, and b is one vector."""

    def parted(self, x: NDArray[Any]) -> dict[str, NDArray[Any]]:
        """Return each unknown matrix, from something for each column of A."""
        return {name: x[first : first + m * n].reshape(m, n) for name, (first, (m, n)) in self.matrices.items()}

    skipped: list[Skipped] | None = field(default=None, compare=False, kw_only=True)
    """What was passed over, if it was read from a text."""
