"""Tell the parameters of written equations from their unknowns.

A letter is a parameter if the options name it, if the text asks for the others, or if it multiplies an unknown.
Beside one parameter, the letters that stand where constants do are parameters too.
"""

import re
from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import permutations

from app.reading.ambiguity import names as questions
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import IMAGINARY_UNITS, NAME_PREFIXES, USUAL_PARAMETER
from app.reading.lexicon.units import UNIT
from app.reading.text.names.census import Census, Place, leaves, names_in
from app.reading.text.names.constants import definitions_in, sets_of_constants
from app.reading.text.tree import Node

MOST_NAMES = 60
MOST_FACTORS = 20


def with_parameters(census: Census, asked: Set[str]) -> Census:
    """Return the census of the unknowns alone, with ky as k·y. `asked` are the unknowns that the text names."""
    declared = set(census.source.letters.declared) - census.known
    if not declared and (len(census.uses) > MOST_NAMES or not (asked or any(map(habit, census.uses)))):
        return census
    defined = definitions_in(census).keys()
    declared -= defined
    asked = asked if _excludes(census, asked, declared) else set()
    glued = set() if census.source.questions.settled("glued") == "name" else _glued_factors(census, asked)
    if declared or glued or _multipliers(census, set()):
        census = _unglued(census, declared | glued, declared, asked)
    found = (declared | glued) & census.uses.keys()
    others = census.uses.keys() - asked - defined - IMAGINARY_UNITS
    if asked and (census.surplus > 0 or found or _multipliers(census, found)):
        letters = {name for name in others if is_letter(name, "d") or any(use.multiplies for use in census.uses[name])}
        found |= {name for name in letters if not _is_unit(name, census)}
    found = (found | (_multipliers(census, found) & others)) - defined
    if not found:
        return census
    return replace(census, parameters=frozenset(found | (_constant_terms(census, found) & others)))


def with_the_rest(census: Census, asked: Set[str]) -> Census:
    """Where each equation has its unknown among those asked for, any other name that raised no doubt is a parameter."""
    defined = definitions_in(census).keys() - asked
    others = census.uses.keys() - asked - defined - census.doubted - IMAGINARY_UNITS
    if census.surplus > 0 and asked <= census.uses.keys() and len(asked) >= len(census.equations) - len(defined) > 0:
        return replace(census, parameters=census.parameters | {name for name in others if name[0] != "j" or name.isalpha()})
    return census


def _excludes(census: Census, asked: Set[str], declared: set[str]) -> bool:
    """Tell whether to ask for some names is to call the rest parameters. "Solve for x" may only want x of x and y."""
    usual = {name for name in census.uses.keys() - declared if habit(name) is Habit.UNKNOWN}
    is_there = all(any(name.endswith(each) for name in census.uses) for each in asked)
    return is_there and (usual <= asked or len(asked) >= len(census.equations))


def _is_unit(name: str, census: Census) -> bool:
    """Tell the V of 12V, and the k of 4.7k*I1."""
    is_usual = USUAL_PARAMETER.fullmatch(name) and census.has_usual_unknown
    return bool(UNIT.fullmatch(name)) and not is_usual and all(use.operator and use.number for use in census.uses[name])


def _letters(census: Census, names: Set[str]) -> set[str]:
    """Return those of the names that could be parameters without being declared."""
    return {name for name in names if is_letter(name, census.uses) and habit(name) and not _is_unit(name, census)}


def _glued_factors(census: Census, asked: Set[str]) -> set[str]:
    """Return the k of ky and the a and b of ax + by, unless those make as good a system as names of their own."""
    names = census.uses.keys()
    heads = {name[0] for name in names}

    def is_pair(factor: str, rest: str) -> bool:
        if not (factor.islower() and factor not in asked and is_letter(factor, heads) and is_letter(rest)):
            return False
        is_unknown = habit(factor) > habit(rest) and (rest in names or habit(rest) is Habit.UNKNOWN)
        return (rest in asked or is_unknown) and (rest[0] != "w" or rest in names)

    pairs = {name for name in names - asked if is_pair(name[0], name[1:])}
    factors, rests = {name[0] for name in pairs}, {name[1:] for name in pairs}
    bare = {name for name in names if habit(name) is Habit.UNKNOWN}
    if asked or factors <= NAME_PREFIXES:
        return factors if asked else set()
    if census.surplus <= 0:
        return factors if len(bare) > 1 and rests <= bare and all(map(USUAL_PARAMETER.fullmatch, factors)) else set()
    has_two_rests = any(len({name[1:] for name in names_in(each) & pairs}) > 1 for each in census.equations)
    is_mixed = len(factors) > 1 and (has_two_rests or len(rests) < 2)
    is_plain = bare or (factors | rests) & names or Habit.PARAMETER in map(habit, factors)
    return factors if is_plain or is_mixed else set()


def _unglued(census: Census, factors: set[str], declared: set[str], asked: Set[str]) -> Census:
    """Part each name that is parameters and at most one unknown."""
    names = census.uses.keys() | asked
    letters = factors | {name for name in census.uses if is_letter(name, census.uses) and habit(name)}

    def pieces(name: str) -> list[str]:
        for factor in sorted(factors, key=len, reverse=True):
            rest = name.removeprefix(factor)
            if rest != name and rest[:1].isalpha() and ((rest in names and len(rest) < 4) or not habit(rest)):
                return [factor, rest]
            if (rest := name.removesuffix(factor)) != name and rest in names and not habit(rest):
                return [rest, factor]
        front = re.sub(r"[w-z]\d*$", "", name)
        return [*front, *filter(None, [name[len(front) :]])] if 1 < len(front) < 4 and set(front) <= letters else []

    parted = {name: found for name in census.uses.keys() - declared - asked if (found := pieces(name))}
    return census.edited({id(use.node): leaves(use.node, *parted[name]) for name, use in census.singles() if name in parted})


def _multipliers(census: Census, found: set[str]) -> set[str]:
    """Return the letters in which the equations are not linear, and that custom sets apart from the unknowns."""
    *_, constants = sets_of_constants(census, set()) if census.surplus <= 0 else ({},)
    names = census.uses.keys() - found - constants.keys() - IMAGINARY_UNITS
    names -= {"x"} if all(map(_may_be_times, census.uses.get("x", ()))) else set()
    letters = {name for name in _letters(census, names) if not any(map(_is_called, census.uses[name]))}
    usual = sum(habit(name) is Habit.UNKNOWN for name in names)
    multipliers = set()
    for node in _operations(census, letters):
        parts = [names_in(part) & names for part in node.parts]
        if node.kind == "product":
            for one, other in permutations(filter(None, parts[:MOST_FACTORS]), 2):
                multipliers |= {name for name in one if habit(name) > min(map(habit, other)) <= min(map(habit, one))}
            parts = [part for sign, part in zip(node.text, parts, strict=True) if sign == "/"]
        operands = set().union(*(parts[:1] if node.kind == "power" else parts))
        multipliers |= {name for name in operands if usual + habit(name) > 2}
    return multipliers & letters


def _may_be_times(use: Place) -> bool:
    """Tell the x of 3 x a."""
    before, after = use.neighbour(-1), use.neighbour(1)
    if not (before and after and use.operator == after.operator == " "):
        return False
    return before.node.end < use.node.start and use.node.end < after.node.start


def _is_called(use: Place) -> bool:
    """Tell f(x) from k(x + y)."""
    after = use.neighbour(1)
    if not after or after.operator != " " or (after.node.kind, after.node.text) != ("group", "("):
        return False
    return use.node.text in ("f", "g") or not after.node.parts[0].parts


def _operations(census: Census, names: Set[str]) -> Iterator[Node]:
    """Yield the products, powers and calls that hold one of the names."""
    above = {id(each.node): each.node for name in names for use in census.uses[name] for each in use.ancestors()}
    return (node for node in above.values() if node.kind in ("product", "power", "apply"))


def _constant_terms(census: Census, found: set[str]) -> set[str]:
    """Return the p of ax + by = p and the c of ax + by + c = 0."""
    names = census.uses.keys() - found
    if all(map(habit, names)):
        return set()
    is_short = len(names) > len(census.equations)
    letters = _letters(census, names)
    return {name for name in letters if _is_on_the_right(name, census) or (is_short and USUAL_PARAMETER.fullmatch(name))}


def _is_on_the_right(name: str, census: Census) -> bool:
    return all(use.side == len(use.equation.parts) - 1 for use in census.uses[name])


def doubt_parameters(unknowns: list[str], rows: int, census: Census) -> None:
    """Offer the a and b of x + y = a, x - y = b as parameters: the letters that stand apart from the usual unknowns."""
    letters = [name for name in unknowns if habit(name)]
    if not letters or len(letters) == len(unknowns) or not all(is_letter(name, letters) for name in letters):
        return
    is_usual = all(_is_on_the_right(name, census) and USUAL_PARAMETER.fullmatch(name) for name in letters)
    is_sure = all(habit(name) is Habit.PARAMETER for name in letters)
    if (is_usual and len(unknowns) - len(letters) > 1) or (is_sure and len(unknowns) > rows):
        census.ask(questions.letters(census.source.letters.offer(letters)), letters[0], census.uses[letters[0]][0])


def first_factors(census: Census) -> set[str]:
    """Return the R1 and R2 of R1*I1 + R2*I2, which as parameters would make the equations linear."""
    names = {name for name, uses in census.uses.items() if habit(name) and not any(map(_is_called, uses))}
    firsts, lasts = set[str](), set[str]()
    for node in _operations(census, names - IMAGINARY_UNITS):
        parts = [part for part in (names_in(each) & census.uses.keys() for each in node.parts) if part]
        if node.kind == "product" and len(parts) > 1:
            parts = parts[::-1] if node.text.endswith("/") else parts
            firsts, lasts = firsts.union(*parts[:-1]), lasts | parts[-1]
    return firsts if firsts <= names - IMAGINARY_UNITS - lasts else set()
