"""What is known of a script so far, and the problem that it comes to."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from app.errors import BadInput
from app.problem import Problem
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.blocks import Block, stacked
from app.reading.former.around.tasks import with_zero_side, zero_side
from app.reading.former.matrices.arrays import as_entries
from app.reading.former.scripts import roles
from app.reading.former.scripts.evaluating.evaluation import Evaluation
from app.reading.former.scripts.evaluating.formulas import with_names
from app.reading.former.scripts.evaluating.namespace import Formula
from app.reading.former.scripts.parsing.pieces import QUOTE, Item, fault, flattened, solid, split
from app.reading.former.scripts.parsing.syntax import ASSIGNS
from app.reading.source import Source
from app.reading.tasks import is_side, posed
from app.reading.values.scalars import is_zero

SOLVING = ("solve", "iterate", "reduce", "null_space", "inverse")
UPDATES = ("+=", "-=", "*=", "/=")


@dataclass
class Script:
    source: Source
    evaluation: Evaluation
    result: System | MatrixEquation | None = None
    nameless: list[Block] = field(default_factory=list)
    equations: list[list[Item]] = field(default_factory=list)
    """They are read last, since their matrices may be defined after them."""
    unworked: list[tuple[list[Item], Formula]] = field(default_factory=list)
    """The definitions that have no value, each with its statement."""
    awaited: set[str] = field(default_factory=set)
    """The names that those definitions use."""
    definitions: dict[str, list[Item]] = field(default_factory=dict)
    """The last statement that gave each name its value, in their order."""
    computed_unknown: list[Item] | None = None
    """A definition such as X = A B, which is the equation if there is no other."""
    matrices: set[str] = field(default_factory=set)
    """The names that are set to something in brackets, before or after the statement at hand."""
    used: set[str] = field(default_factory=set)
    """The names that stand anywhere but before an equals sign."""
    subject: str | None = None
    """After a prompt, the name whose value the console prints next, or "" if what it prints is of no use."""

    def survey(self, items: list[Item]) -> None:
        """Note the names of a statement, before any is run."""
        *targets, value = split(items, *ASSIGNS[:3])
        self.used |= {each.text for each in flattened(value) if each.kind == "word"}
        if targets and any(each.kind in ("group", "held") for each in value):
            self.matrices |= {each.text for each in solid(targets[-1])[-1:]}

    def has_no_effect(self, items: list[Item]) -> bool:
        """Tell a statement such as print(A), or a definition such as x = Symbol("x") or n = size(A)."""
        names, call = self.evaluation.dialect.no_effect, solid(split(items, *ASSIGNS[:3])[-1])
        is_assigned = len(call) < len(solid(items))
        if items[0].text in names and items[0].text not in self.evaluation.names:
            return not is_assigned or [each.text for each in solid(items)[1:3]] == ["(", "<-"]
        return is_assigned and len(call) == 2 and call[0].text in ("symbols", "Symbol", "var", "require")

    def solves(self, items: list[Item]) -> bool:
        operation = self.evaluation.dialect.operation
        pieces = solid(flattened(each for each in items if each.text != QUOTE))
        called = (name.text for name, following in pairwise(pieces) if following.kind == "open")
        return any(each.text == "\\" for each in pieces) or any(operation(name) in SOLVING for name in called)

    def found_blocks(self) -> list[Block]:
        """Return [A | b], or A and b, from a script that does not say what to solve."""
        named, nameless = self.evaluation.blocks, stacked(self.nameless)
        if not (named or nameless) or (nameless and len(named) + len(nameless) > 2):
            raise roles.too_many(len(named) + len(nameless), self.source)
        places = {name: (items[0].start, items[-1].end) for name, items in self.definitions.items()}
        blocks = roles.cast(named, places, self.source)
        has_side = any(
            name.lower() in roles.SIDES or (name != "A" and 1 in named[name].entries.shape) for name in named
        )
        return nameless + blocks if has_side else blocks + nameless

    def problem(self) -> Problem:
        if self.result and self.nameless:
            raise BadInput("One matrix has no name and is not used. Name it or remove it.", self.source.loc)
        if self.result and self.source.options.task and self.evaluation.lone_argument:
            return posed(self._named([self.evaluation.lone_argument]), self.source)
        if self.result:
            return self.result
        for name in sorted(self._idle_numbers() & {"A", *roles.SIDES}) if self.nameless else ():
            complaint = "is a number, and a matrix has no name. If it is a factor of that matrix, put both on one line."
            raise fault(self.definitions[name], complaint)
        blocks = self._named(self._rivals() or self.found_blocks())
        if len(blocks) == 1 and not blocks[0].split:
            blocks += self._side_for(blocks[0])
        blocks = with_zero_side(blocks, self.source)
        problem = posed(blocks, self.source)
        return with_names(self.evaluation, problem) if isinstance(problem, System) else problem

    def _named(self, blocks: list[Block]) -> list[Block]:
        names = {id(block): name for name, block in self.evaluation.blocks.items()}
        return [replace(block, name=names.get(id(block), "")) for block in blocks]

    def _rivals(self) -> list[Block]:
        """Return the matrices that a task may be about, unless one of them looks like b."""
        blocks = [block for _, block in sorted(self.evaluation.blocks.items())] + stacked(self.nameless)
        return blocks if self.source.options.task and not any(map(is_side, self._named(blocks))) else []

    def _idle_numbers(self) -> set[str]:
        return (self.evaluation.constants.keys() & self.definitions.keys()) - self.used

    def _side_for(self, matrix: Block) -> list[Block]:
        """Return the b that a lone matrix is given as a number, as in b = 0."""
        values = [self.evaluation.constants[name] for name in sorted(self._idle_numbers().intersection(roles.SIDES))]
        return [zero_side(matrix) if is_zero(value) else Block(as_entries(value)) for value in values[:1]]
