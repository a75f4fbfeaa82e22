"""Find the equations that only give a constant its value, as R1 = 10 does before R1*I1 = 5."""

import re
from collections.abc import Iterator

from app.reading.text.evaluate.evaluator import builtin
from app.reading.text.names.census import Census, Changes
from app.reading.text.tree import Node

Definitions = dict[str, Node]
"""The equation that defines each name."""


def definitions_in(census: Census) -> Definitions:
    found: Definitions = {}
    for equation in (each for each in census.equations if each.kind == "relation" and len(each.parts) == 2):
        name, value = equation.parts
        if name.kind == "name" and name.text not in found and name.text not in census.known:
            names = Census([value], census.known).uses
            if all(each in found or builtin(each) is not None for each in names):
                found[name.text] = equation
    return found


def with_factors_apart(census: Census) -> tuple[Census, set[str]]:
    """Where k has a value, kx is k·x. Return the equations so written, and the constants that were glued."""
    constants = {*census.known, *definitions_in(census)}
    changes: Changes = {}
    glued = set()
    for name, use in census.singles() if constants and census.surplus > 0 else ():
        factor, rest = name[0], name[1:]
        if factor in constants and name not in constants and rest[:1].isalpha():
            is_idle = len(census.uses.get(factor, ())) <= 1 and factor.islower() and re.fullmatch(r"[xyz]\d*", rest)
            if rest in census.uses or is_idle:
                changes |= use.as_product(factor, rest)
                glued.add(factor)
    return census.changed(changes), glued


def readings_of(census: Census, given: set[str]) -> Iterator[Definitions]:
    """Yield the sets of constants to try, fewest first: a name stays an unknown if the system is linear in it."""
    definitions = definitions_in(census)
    if len(definitions) == len(census.equations):
        yield {}
        return
    leading = {name for (name, own), each in zip(definitions.items(), census.equations, strict=False) if own is each}
    used = {name for name in definitions if len(census.uses.get(name, ())) > 1} - {"x", "y", "z"}
    tried: list[set[str]] = []
    for names in (given, given | leading, given | leading | used):
        if (names := names & definitions.keys()) not in tried:
            tried.append(names)
            yield {name: equation for name, equation in definitions.items() if name in names}
