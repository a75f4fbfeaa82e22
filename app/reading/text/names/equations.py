"""From the statements of scalar equations to trees in which every name is settled."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from app.errors import BadInput, Choice
from app.reading.lexicon.refusals import BY_SIGN
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.evaluate import natural_order
from app.reading.text.lexer import unpacked
from app.reading.text.names import spelling, units
from app.reading.text.names.census import Census, name_of
from app.reading.text.names.constants import first_linear, glued_constants
from app.reading.text.names.notation import mended, parted
from app.reading.text.names.parameters import doubt_parameters, first_factors, with_parameters, with_the_rest
from app.reading.text.parser import parse
from app.reading.text.passage import Statement
from app.reading.text.tree import Node

OF_SPELLING = (spelling.brackets, spelling.glued_imaginary, units.degree_signs)
OF_UNKNOWNS = (
    spelling.twins,
    units.compound_units,
    units.units,
    spelling.numbers_as_names,
    spelling.words_as_names,
    spelling.run_together,
)
LONGEST_TYPED = 5000
"""In equations so short that a person may have typed them, every term is looked at."""
LONE_E = re.compile(r"[eE](?<![a-zA-Z_].)(?!\w|[-+]\d)")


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
    trees = list(_trees(statements, frozenset(known), source, dialect))
    given = {name_of(tree.parts[0]) for tree, is_given in trees[1:] if is_given}
    census = Census([tree for tree, _ in trees], source, frozenset(known))
    for check in OF_SPELLING:
        census = census.edited(check(census))
    edits, glued = glued_constants(census)
    census = with_parameters(census.edited(edits), set(asked))
    for check in OF_UNKNOWNS:
        census = census.edited(check(census))
    if not census.equations:
        raise BadInput("There is no equation here. Write one in each line, as in 2x + y = 3.", source.loc)
    return _settled(with_the_rest(census, set(asked)), given | glued)


def _trees(
    statements: Sequence[Statement], known: frozenset[str], source: Source, dialect: Dialect
) -> Iterator[tuple[Node, bool]]:
    """Yield each equation, and whether it is given. A statement is parsed again only if its notation was mended."""
    written = [unpacked([token for token in each.tokens if token.role == "math"], "numbers") for each in statements]
    runs = [token.text for tokens in written for token in tokens if token.kind == "terms"]
    is_renamed = any(each.endswith("=same") for each in source.options.assume)
    if sum(map(len, runs)) < LONGEST_TYPED or source.letters.declared or is_renamed or any(map(LONE_E.search, runs)):
        written, runs = [unpacked(tokens, "terms") for tokens in written], []
    words = {token.text for tokens in written for token in tokens if token.kind == "word"}
    for statement, tokens in zip(statements, written, strict=True):
        source.limits.expect_work(30 + len(tokens))
        line = mended(tokens, words, known, 0 if runs else len(statements), source)
        for part in [line.tokens] if dialect.is_code else parted(line, source):
            if part == statement.tokens:
                yield _equation(statement.tree), statement.is_given
            elif part:
                yield _equation(parse(part, source, dialect)), statement.is_given


def _equation(tree: Node) -> Node:
    if fault := next((node.error for node in tree.walk() if node.error), None):
        raise fault
    if tree.kind != "relation":
        raise tree.fault("has no equals sign. Write it as in 2x + y = 3.")
    if signs := tree.text.strip("=≔⩵"):
        raise tree.fault(BY_SIGN.get(signs[0], "is not an equation. Write it as in 2x + y = 3."))
    if any(side.kind == "empty" for side in tree.parts):
        raise tree.fault("has an empty side. Write 0 if it is zero.")
    return tree._replace(text="=" * len(tree.text))


def _settled(census: Census, given: set[str]) -> Equations:
    census, definitions, imaginary, is_linear = first_linear(census, given)
    defining = set(map(id, definitions.values()))
    relations = [equation for equation in census.equations if id(equation) not in defining]
    unknowns = sorted(census.uses.keys() - definitions.keys() - imaginary, key=natural_order)
    if not unknowns:
        remedy = "Name the unknowns with letters, as in 2x + y = 3."
        raise BadInput(f"The equations have no unknown. {remedy}", census.source.loc)
    if is_linear:
        doubt_parameters(unknowns, sum(len(relation.parts) - 1 for relation in relations), census)
    constants = {name: equation.parts[1] for name, equation in definitions.items()}
    for equation in definitions.values():
        census.source.ledger.count(equation.start, equation.parts[1].start)
    offers = () if is_linear else census.source.letters.offer(first_factors(census))
    return Equations(relations, unknowns, constants, set(census.parameters), imaginary, offers)
