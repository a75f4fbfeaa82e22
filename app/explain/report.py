"""All that any output shows of one answer. Each part is worked out when it is first wanted, and once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple, TypeAlias

from app.errors import Notice
from app.explain.display import Display
from app.explain.document import Block, Method, Section
from app.explain.evidence import Fact
from app.explain.pictures.figures import Figure
from app.limits import Limits
from app.options import Options
from app.problem import Problem
from app.solver.arrays import Array
from app.solver.solution import Parametric, Solution
from app.solver.tasks import Findings

__all__ = ["Display", "Figure", "Listing", "Outcome", "Report", "Switch"]

Outcome: TypeAlias = Solution | Parametric | Findings


@dataclass(frozen=True)
class Listing:
    """One array of the answer, whole, for the formats that hold only numbers."""

    name: str
    """As a variable: x, null_space, Q."""
    title: str
    value: Array | None
    exact: Array | None = None
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    """The names of the rows and of the columns, if they have any."""
    entries: Sequence[str] = ()
    """Of an unknown matrix: the name of each entry, row by row."""
    sure: Callable[[], Array] | None = None
    """Writes `value` with the digits that can be trusted, if a bound says which they are."""
    is_left_out: bool = False
    """The answer's blocks lack it, though it may be small enough to show."""
    is_for_programs: bool = False
    """If it is too large for the answer's blocks, only the formats of numbers hold it."""


class Switch(NamedTuple):
    """Two ways to write the numbers of an answer."""

    field: str
    title: str
    ways: Sequence[tuple[str, str, bool]]
    """The value of the field for each, its label, and whether it is in use."""

    @staticmethod
    def of_fractions(display: Display, label: str = "Fractions") -> "Switch":
        ways = [("fractions", label, display.fractions), ("decimals", "Decimals", not display.fractions)]
        return Switch("show", "Numbers", ways)

    @staticmethod
    def of_complex_form(display: Display) -> "Switch":
        ways = [("parts", f"a + b{display.spelling.unit}", not display.polar), ("polar", "r ∠ θ", display.polar)]
        return Switch("complex", "Complex form", ways)


@dataclass
class Report(ABC):
    """There is one kind for each kind of answer. A writer needs to know none of them."""

    problem: Problem
    outcome: Outcome
    options: Options
    limits: Limits
    display: Display
    findings: Findings | None = None
    """What the tasks found, with all their working. `outcome` has only what `include` asks for."""
    is_fit: ClassVar[bool] = False
    """The figures belong to the answer, and the page folds away the arithmetic and the working."""

    @cached_property
    @abstractmethod
    def verdict(self) -> str:
        """The answer in a few words."""

    @cached_property
    @abstractmethod
    def answer(self) -> Sequence[Block]:
        """What was asked for. Of a large array it shows the start, and `listings` has the whole."""

    @cached_property
    @abstractmethod
    def trust(self) -> str:
        """How far the answer can be trusted."""

    @property
    def warnings(self) -> list[Notice]:
        """Those that a reader needs. That there is no inverse is said by the answer itself."""
        return [notice for notice in self.outcome.warnings if notice.code != "singular"]

    @cached_property
    def is_whole(self) -> bool:
        """Whether `answer` leaves no number out."""
        return True

    @cached_property
    def switches(self) -> Sequence[Switch]:
        return []

    @cached_property
    def reasons(self) -> Sequence[Block]:
        """Why the answer is of its kind, and its check."""
        return []

    @cached_property
    def details(self) -> Sequence[Block]:
        """The residuals, and what `include` asks for."""
        return []

    @cached_property
    def given(self) -> Sequence[Block]:
        """The problem as it was read."""
        return []

    @cached_property
    def facts(self) -> Sequence[Fact]:
        return []

    @cached_property
    def method(self) -> str:
        return ""

    @cached_property
    def reduction(self) -> Section | None:
        """How a matrix equation comes to an ordinary system."""
        return None

    @cached_property
    def figures(self) -> Sequence[Figure]:
        return []

    @cached_property
    def working(self) -> Sequence[Method]:
        """The ways to the answer, where it is small enough to follow."""
        return []

    @cached_property
    def listings(self) -> Sequence[Listing]:
        """The whole answer. The first is the main one, such as x."""
        return []
