"""From the statements of scalar equations to trees in which every name is settled."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from app.errors import Choice
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.passage import Statement
from app.reading.text.tree import Node


@dataclass
class Equations:
    """A name in these trees is known, π, a function, or in one of the four collections below."""

    relations: list[Node]
    """Each is a `relation` of = alone, with two sides or a chain of more."""
    unknowns: list[str]
    """In the order of the columns."""
    constants: dict[str, Node] = field(default_factory=dict)
    """The value of each, from an equation such as R1 = 10. It may hold the constants before it."""
    parameters: set[str] = field(default_factory=set)
    """Each has the value `source.letters.value(name)`."""
    imaginary: set[str] = field(default_factory=set)
    """Those of i, j and the likes of j2 and j0.5 that are numbers."""
    offers: tuple[Choice, ...] = ()
    """The choices for a refusal as nonlinear."""


def named(
    statements: Sequence[Statement], known: Collection[str], asked: Collection[str], source: Source, dialect: Dialect
) -> Equations:
    """`known` are the names that have values, and `asked` the unknowns that a call or a sentence names.

    An equation from inside a call may come as a statement with no tokens.
    """
    relations = [statement.tree for statement in statements]
    names = {node.text for tree in relations for node in tree.walk() if node.kind == "name"}
    return Equations(relations, sorted(names - set(known)))
