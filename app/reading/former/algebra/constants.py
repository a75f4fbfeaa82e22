"""Find the equations that only give a constant its value, as R1 = 10 does before R1*I1 = 5."""

import re
from collections.abc import Iterator

from app.reading.former.algebra.names import Census, census_of, respelled
from app.reading.former.runs import Run
from app.reading.values.grammar import plain_name

Definitions = dict[str, int]
"""The index of the equation that defines each name."""

IMAGINARY = re.compile(r"[ij]|j[\d.]+")


def definitions_in(equations: list[Run], known: frozenset[str]) -> Definitions:
    found: Definitions = {}
    for index, run in enumerate(equations):
        name = plain_name(run.text(0))
        if run.kind(0) == "word" and run.find("=") == [1] and name not in found and name not in known:
            names = census_of([Run(run.part(2, len(run)))], known).uses
            if all(each in found or IMAGINARY.fullmatch(each) for each in names):
                found[name] = index
    return found


def with_factors_apart(equations: list[Run], known: frozenset[str]) -> tuple[list[Run], set[str]]:
    """Where k has a value, kx is k·x. Return the equations so spelled, and the constants that were glued."""
    constants = known | definitions_in(equations, known).keys()
    if not constants or (census := census_of(equations, known)).surplus <= 0:
        return equations, set()
    spellings, glued = {}, set()
    for name, use in census.singles():
        factor, rest = name[0], name[1:]
        if factor in constants and name not in constants and rest[:1].isalpha():
            is_idle = len(census.uses.get(factor, ())) <= 1 and factor.islower() and re.fullmatch(r"[xyz]\d*", rest)
            if rest in census.uses or is_idle:
                spellings[id(use.token)] = f"{factor} {rest}"
                glued.add(factor)
    return respelled(equations, spellings), glued


def readings_of(census: Census, known: frozenset[str], given: set[str]) -> Iterator[Definitions]:
    """Yield the sets of constants to try, fewest first: a name stays an unknown if the system is linear in it."""
    definitions = definitions_in(census.equations, known)
    if len(definitions) == len(census.equations):
        yield {}
        return
    leading = {name for place, (name, index) in enumerate(definitions.items()) if index == place}
    used = {name for name in definitions if len(census.uses.get(name, ())) > 1} - {"x", "y", "z"}
    tried: list[Definitions] = []
    for names in (given, given | leading, given | leading | used):
        if (reading := {name: index for name, index in definitions.items() if name in names}) not in tried:
            tried.append(reading)
            yield reading
