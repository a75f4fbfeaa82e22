"""Which names are constants, as R1 is in R1 = 10, R1*I1 = 5, and whether i, j and j2 are imaginary.

A name stays an unknown if the equations are linear in it, so the readings are tried with the fewest numbers first.
"""

import re
from collections.abc import Iterator, Set

from app.reading.lexicon.letters import COORDINATES, IMAGINARY_NUMBER, IMAGINARY_UNITS
from app.reading.text.names.census import Census, Edits, leaves, name_of, names_in
from app.reading.text.tree import Node

Definitions = dict[str, Node]
"""The equation that defines each name."""


def definitions_in(census: Census) -> Definitions:
    found: Definitions = {}
    for equation in census.equations:
        name = name_of(equation.parts[0])
        if len(equation.parts) == 2 and name in census.uses and name not in found:
            needed = names_in(equation.parts[1]) & census.uses.keys() - IMAGINARY_UNITS
            if all(each in found or IMAGINARY_NUMBER.fullmatch(each) for each in needed):
                found[name] = equation
    return found


def glued_constants(census: Census) -> tuple[Edits, set[str]]:
    """Where k has a value, kx is k·x. Return the constants that were glued, too."""
    constants = census.known | definitions_in(census).keys()
    edits, glued = {}, set()
    for name, use in census.singles() if constants and census.surplus > 0 else ():
        factor, rest = name[0], name[1:]
        if factor in constants and name not in constants and rest[:1].isalpha():
            is_idle = len(census.uses.get(factor, ())) <= 1 and factor.islower() and re.fullmatch(r"[xyz]\d*", rest)
            if rest in census.uses or is_idle:
                edits[id(use.node)] = leaves(use.node, factor, rest)
                glued.add(factor)
    return edits, glued


def sets_of_constants(census: Census, given: Set[str]) -> Iterator[Definitions]:
    """Yield those that are `given`, then also those that are defined first, then all that are used."""
    definitions = definitions_in(census)
    if len(definitions) == len(census.equations):
        yield {}
        return
    pairs = zip(definitions.items(), census.equations, strict=False)
    leading = {name for (name, definition), equation in pairs if definition is equation}
    used = {name for name in definitions if len(census.uses[name]) > 1} - COORDINATES
    for names in (given, given | leading, given | leading | used):
        yield {name: equation for name, equation in definitions.items() if name in names}


def _sets_of_imaginary(census: Census) -> Iterator[set[str]]:
    """They are unknowns if there are equations enough. The ix beside x is i·x."""
    names = census.uses.keys()
    units = {name for name in names if name[0] in IMAGINARY_UNITS and (len(name) == 1 or name[1:] in names)}
    numbers = {name for name in names if IMAGINARY_NUMBER.fullmatch(name)}
    fractional = {name for name in numbers if "." in name}
    count = sum(len(equation.parts) - 1 for equation in census.equations)
    if not units | numbers or len(names) <= count or names == units | numbers:
        yield fractional
    if numbers and (len(names - units) <= count or "j1" in numbers):
        yield units | fractional
    if units | numbers and names != units | numbers:
        yield units | numbers


def first_linear(census: Census, given: Set[str]) -> tuple[Census, Definitions, set[str], bool]:
    """Return the equations, the constants and the imaginary names of the first reading that is linear, or the last."""
    for constants in sets_of_constants(census, given):
        for imaginary in _sets_of_imaginary(census):
            products = {name for name in imaginary if name[1:] in census.uses}
            uses = [(name, use.node) for name, use in census.singles() if name in products] if products else []
            parted = census.edited({id(node): leaves(node, name[0], name[1:]) for name, node in uses})
            imaginary = {name[0] if name in products else name for name in imaginary}
            definitions = {name: each for name, each in definitions_in(parted).items() if name in constants}
            unknowns = census.uses.keys() - constants.keys() - imaginary
            is_linear = all(_degree(equation, unknowns) <= 1 for equation in parted.equations)
            if is_linear := is_linear and not any(_degree(each.parts[1], unknowns) for each in constants.values()):
                return parted, definitions, imaginary, True
    return parted, definitions, imaginary, False


def _degree(node: Node, unknowns: Set[str]) -> int:
    """Return 0 for a constant, 1 for what is linear in the unknowns, and more for anything else."""
    if not node.parts:
        return int(node.kind == "terms" or (node.kind == "name" and node.text in unknowns))
    degrees = [_degree(part, unknowns) for part in node.parts]
    if node.kind in ("relation", "sum", "group") or (node.kind == "power" and node.parts[1].text == "1"):
        return max(degrees)
    if node.kind == "product":
        return sum(degree * (1 + (sign in "/⊘∠")) for sign, degree in zip(node.text, degrees, strict=True))
    return 2 * any(degrees)
