"""Tell the parameters of equations from their unknowns.

A letter is a parameter if the options name it, if the text asks for the others, or if it multiplies an unknown.
Beside one parameter, the letters that stand where constants do are parameters too.
"""

import re
from collections.abc import Set
from itertools import permutations

from app.reading.ambiguity import names as questions
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import NAME_PREFIXES, USUAL_PARAMETER
from app.reading.lexicon.units import UNIT
from app.reading.source import Source
from app.reading.text.names.census import Census, Changes, Use
from app.reading.text.names.constants import definitions_in, readings_of

MOST_NAMES = 60


def parameters_apart(census: Census, asked: Set[str], source: Source) -> tuple[Census, set[str]]:
    """Return the census of the unknowns alone, with ky as k y; and the parameters. `asked` are named unknowns."""
    declared = set(source.letters.declared).difference(census.known)
    are_plain = not asked and census.usual == census.uses.keys()
    if not declared and (len(census.uses) > MOST_NAMES or are_plain):
        return census, set()
    defined = definitions_in(census).keys()
    declared -= defined
    asked = asked if _excludes(census, asked, declared) else set()
    census, glued = _unglued(census, declared, asked, source)
    found = (declared | glued) & census.uses.keys()
    others = census.uses.keys() - asked - defined - {"i", "j"}
    if asked and (census.surplus > 0 or found or _multipliers(census, found)):
        found |= {name for name in others if not _is_unit(name, census, may_be_word=True)}
    found = (found | (_multipliers(census, found) & others)) - defined
    found |= _constant_terms(census, found) & others if found else set()
    return Census(census.equations, {*census.known, *found}) if found else census, found


def _excludes(census: Census, asked: Set[str], declared: set[str]) -> bool:
    """Tell whether to ask for some names is to call the rest parameters. "Solve for x" may only want x of x and y."""
    is_there = all(any(name.endswith(each) for name in census.uses) for each in asked)
    return is_there and (census.usual - declared <= asked or len(asked) >= census.rows)


def _is_unit(name: str, census: Census, may_be_word: bool = False) -> bool:
    """Tell the V of 12V and the k of 4.7k*I1; and if it `may_be_word`, the apples of 3 apples."""
    is_symbol = UNIT.fullmatch(name) and not (census.usual and USUAL_PARAMETER.fullmatch(name))
    is_word = may_be_word and name.isalpha() and name.islower() and not is_letter(name, "d")
    return bool(is_symbol or is_word) and all(use.number for use in census.uses[name])


def _unglued(census: Census, declared: set[str], asked: Set[str], source: Source) -> tuple[Census, set[str]]:
    """Part each name that is parameters and at most one unknown. Return the parameters that this shows, too."""
    glued = set() if source.questions.settled("glued") == "name" else _glued_factors(census, asked)
    if not (factors := declared | glued) and not _multipliers(census, set()):
        return census, set()
    letters = factors | {name for name in census.uses if is_letter(name, census.uses) and habit(name)}
    names, whole = census.uses.keys() | asked, declared | asked
    changes: Changes = {}
    for name, use in census.singles():
        if name not in whole and (pieces := _pieces(name, factors, letters, names)):
            changes |= use.as_product(*pieces)
    return census.changed(changes), glued


def _pieces(name: str, factors: set[str], letters: set[str], names: Set[str]) -> list[str]:
    for factor in sorted(factors, key=len, reverse=True):
        rest = name.removeprefix(factor)
        if rest != name and rest[:1].isalpha() and ((rest in names and len(rest) < 4) or habit(rest) is Habit.UNKNOWN):
            return [factor, rest]
        if (rest := name.removesuffix(factor)) != name and rest in names and habit(rest) is Habit.UNKNOWN:
            return [rest, factor]
    front = re.sub(r"[w-z]\d*$", "", name)
    return [*front, *filter(None, [name[len(front) :]])] if 1 < len(front) < 4 and set(front) <= letters else []


def _glued_factors(census: Census, asked: Set[str]) -> set[str]:
    """Return the k of ky and the a and b of ax + by, unless those make as good a system as names of their own."""
    names = census.uses.keys()
    heads = {name[0] for name in names}

    def is_product(factor: str, rest: str) -> bool:
        are_letters = factor.islower() and is_letter(factor, heads) and is_letter(rest)
        is_usual = habit(factor) > habit(rest) and (rest in names or habit(rest) is Habit.UNKNOWN)
        return are_letters and (rest != "w" or rest in names) and (rest in asked or is_usual)

    pairs = {name: (name[0], name[1:]) for name in names - asked if is_product(name[0], name[1:])}
    factors = {factor for factor, _ in pairs.values()}
    if asked or factors <= NAME_PREFIXES:
        return factors if asked else set()
    if census.surplus <= 0:
        is_plain = len(census.usual) > 1 and all(rest in census.usual for _, rest in pairs.values())
        return factors if is_plain and all(map(USUAL_PARAMETER.fullmatch, factors)) else set()
    endings = [{pairs[name][1] for name in each.names() & pairs.keys()} for each in census.equations]
    is_mixed = len(factors) > 1 and (max(map(len, endings)) > 1 or len(set().union(*endings)) < 2)
    is_plain = bool(census.usual) or any(rest in names or factor in names for factor, rest in pairs.values())
    return factors if is_plain or is_mixed or any(habit(each) is Habit.PARAMETER for each in factors) else set()


def _multipliers(census: Census, found: set[str]) -> set[str]:
    """Return the letters in which the equations are not linear, and that custom sets apart from the unknowns."""
    *_, constants = readings_of(census, set()) if census.surplus <= 0 else ({},)
    names = census.uses.keys() - found - constants.keys() - {"i", "j"}
    names -= {"x"} if all(map(_may_be_times, census.uses.get("x", ()))) else set()
    letters = {name for name in names if is_letter(name, census.uses) and not _is_unit(name, census)}
    letters -= {name for name in letters if any(map(_is_called, census.uses[name]))}
    usual = len(names & census.usual)
    multipliers = set()
    for node in census.nodes("product", "power", "call") if any(map(habit, letters)) else ():
        parts = [part.names() & names for part in node.parts]
        if node.kind == "product":
            for one, other in permutations(filter(None, parts[:20]), 2):
                multipliers |= {name for name in one if habit(name) > min(map(habit, other)) <= min(map(habit, one))}
            alone = set().union(*(part for sign, part in zip(node.text, parts, strict=True) if sign == "/"))
        else:
            alone = parts[0] if node.kind == "power" else set().union(*parts)
        multipliers |= {name for name in alone if habit(name) and usual + habit(name) > 2}
    return multipliers & letters


def _may_be_times(use: Use) -> bool:
    """Tell the x of 3 x a."""
    is_between = use.operators[use.k : use.k + 2] == "  "
    return is_between and use.factors[use.k - 1].end < use.node.start and use.node.end < use.factors[use.k + 1].start


def _is_called(use: Use) -> bool:
    """Tell f(x) from k(x + y)."""
    after = None if use.is_last else use.factors[use.k + 1]
    if not after or use.operators[use.k + 1] != " " or after.text[:1] != "(":
        return False
    return use.node.text in ("f", "g") or after.kind == "matrix" or not after.parts[0].parts


def _constant_terms(census: Census, found: set[str]) -> set[str]:
    """Return the p of ax + by = p and the c of ax + by + c = 0."""
    names = census.uses.keys() - found
    if not names & census.usual:
        return set()
    letters = {name for name in names if is_letter(name, census.uses) and habit(name) and not _is_unit(name, census)}
    spare = set(filter(USUAL_PARAMETER.fullmatch, letters)) if len(names) > census.rows else set()
    return spare | {name for name in letters if _is_on_the_right(name, census)}


def _is_on_the_right(name: str, census: Census) -> bool:
    return all(0 < use.side == len(use.equation.parts) - 1 for use in census.uses[name])


def doubt_parameters(unknowns: list[str], rows: int, census: Census, source: Source) -> None:
    """Offer the a and b of x + y = a, x - y = b as parameters: the letters that stand apart from the usual unknowns."""
    letters = [name for name in unknowns if name in census.uses and habit(name)]
    if not letters or len(letters) == len(unknowns) or not all(is_letter(name, letters) for name in letters):
        return
    is_right = all(_is_on_the_right(name, census) for name in letters)
    is_usual = len(unknowns) - len(letters) > 1 and is_right and all(map(USUAL_PARAMETER.fullmatch, letters))
    if is_usual or (len(unknowns) > rows and all(habit(name) is Habit.PARAMETER for name in letters)):
        node = census.uses[letters[0]][0].node
        source.doubt(questions.letters(source.letters.offer(letters)), node.start, node.end)


def first_factors(census: Census) -> set[str]:
    """Return the R1 and R2 of R1*I1 + R2*I2, which as parameters would make the equations linear."""
    names = {name for name, uses in census.uses.items() if habit(name) and not any(map(_is_called, uses))} - {"i", "j"}
    firsts, lasts = set[str](), set[str]()
    for node in census.nodes("product"):
        parts = [part for part in (each.names() & census.uses.keys() for each in node.parts) if part]
        if len(parts) > 1:
            parts = parts[::-1] if node.text.endswith("/") else parts
            firsts.update(*parts[:-1])
            lasts.update(parts[-1])
    return firsts if firsts <= names - lasts else set()
