"""Tell the parameters of written equations from their unknowns.

A letter is a parameter if the options name it, if the text asks for the others, or if it multiplies an unknown.
Beside one parameter, the letters that stand where constants do are parameters too.
"""

import re
from collections.abc import Iterator, Set
from contextlib import suppress
from itertools import permutations

from app.reading.former.algebra.constants import definitions_in, readings_of
from app.reading.former.algebra.names import Census, Use, census_of, respelled
from app.reading.former.algebra.sides import sides_of
from app.reading.former.algebra.units import UNIT
from app.reading.former.runs import SIGNS, Run
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import USUAL_PARAMETER
from app.reading.source import Misread, Source
from app.reading.values.grammar import SUPERSCRIPTS, Node, plain_name, walk

DIFFERENCE_OR_SPEED = {"d", "v", "δ"}
"""dx and vx are more often names than products."""
MOST_NAMES = 60


def parameters_apart(census: Census, known: frozenset[str], asked: Set[str], source: Source) -> Census:
    """Return the census of the unknowns alone, with ky spelled as k y. `asked` are the unknowns that the text names."""
    declared = set(source.letters.declared) - known
    if not declared and (len(census.uses) > MOST_NAMES or (not asked and _are_all_unknowns(census))):
        return census
    defined = definitions_in(census.equations, known).keys()
    declared -= defined
    asked = asked if _excludes(census, asked, declared) else set()
    census, glued = _unglued(census, known, declared, asked, source)
    found = (declared | glued) & census.uses.keys()
    others = {name for name in census.uses.keys() - asked - defined if name not in ("i", "j")}
    if asked and (census.surplus > 0 or found or _multipliers(census, known, found, source)):
        letters = {name for name in others if is_letter(name, "d") or _multiplies(name, census)}
        found |= {name for name in letters if not _is_unit(name, census)}
    found |= _multipliers(census, known, found, source) & others
    found -= defined
    found |= _constant_terms(census, found) & others if found else set()
    if not found:
        return census
    return Census(census.equations, {name: uses for name, uses in census.uses.items() if name not in found}, found)


def _are_all_unknowns(census: Census) -> bool:
    return all(habit(name) is Habit.UNKNOWN for name in census.uses)


def _excludes(census: Census, asked: Set[str], declared: set[str]) -> bool:
    """Tell whether to ask for some names is to call the rest parameters. "Solve for x" may only want x of x and y."""
    usual = {name for name in census.uses.keys() - declared if habit(name) is Habit.UNKNOWN}
    is_there = all(any(name.endswith(each) for name in census.uses) for each in asked)
    return is_there and (usual <= asked or len(asked) >= len(census.equations))


def _multiplies(name: str, census: Census) -> bool:
    return any(run.text(k + 1) == "*" or run.text(k - 1) == "/" for run, k in census.uses[name])


def _is_unit(name: str, census: Census) -> bool:
    """Tell the V of 12V, and the k of 4.7k*I1."""
    is_usual = USUAL_PARAMETER.fullmatch(name) and any(habit(each) is Habit.UNKNOWN for each in census.uses)
    return (
        bool(UNIT.fullmatch(name)) and not is_usual and all(run.kind(k - 1) == "number" for run, k in census.uses[name])
    )


def _unglued(
    census: Census, known: frozenset[str], declared: set[str], asked: Set[str], source: Source
) -> tuple[Census, set[str]]:
    """Part each name that is parameters and at most one unknown. Return the parameters that this shows, too."""
    glued = set() if source.questions.settled("glued") == "name" else _glued_factors(census, asked)
    factors = declared | glued
    letters = {name for name in census.uses if is_letter(name, census.uses) and habit(name) is not Habit.UNKNOWN}
    if factors or _multipliers(census, known, set(), source):
        letters |= factors
    else:
        return census, set()
    spellings = {}
    for name, use in census.singles():
        if name not in declared | asked and (pieces := _pieces(name, factors, letters, census.uses.keys() | asked)):
            spellings[id(use.token)] = " ".join(pieces)
    return census_of(respelled(census.equations, spellings), known), glued


def _pieces(name: str, factors: set[str], letters: set[str], names: Set[str]) -> list[str]:
    for factor in sorted(factors, key=len, reverse=True):
        rest = name.removeprefix(factor)
        if rest != name and rest[:1].isalpha() and ((rest in names and len(rest) < 4) or habit(rest) is Habit.UNKNOWN):
            return [factor, rest]
        if (rest := name.removesuffix(factor)) != name and rest in names and habit(rest) is Habit.UNKNOWN:
            return [rest, factor]
    front, last = re.fullmatch(r"(.*?)([w-z]\d*)?", name).groups()  # type: ignore[union-attr]
    is_product = 1 < len(front) < 4 and set(front) <= letters
    return [*front, *filter(None, [last])] if is_product else []


def _glued_factors(census: Census, asked: Set[str]) -> set[str]:
    """Return the k of ky and the a and b of ax + by, unless those make as good a system as names of their own."""
    names = census.uses.keys()
    heads = {name[0] for name in names}
    pairs = {
        name: (name[0], name[1:])
        for name in names - asked
        if name[0].islower()
        and name[1:2].isalpha()
        and is_letter(name[0], heads)
        and (
            name[1:] in asked
            or (habit(name[0]) > habit(name[1:]) and (name[1:] in names or habit(name[1:]) is Habit.UNKNOWN))
        )
        and (is_letter(name[1:]) and (name[1] != "w" or name[1:] in names))
    }
    factors = {factor for factor, _ in pairs.values()}
    bare = {name for name in names if habit(name) is Habit.UNKNOWN or name in asked}
    if asked:
        return factors
    if factors <= DIFFERENCE_OR_SPEED:
        return set()
    if census.surplus <= 0:
        is_plain = len(bare) > 1 and all(rest in bare for _, rest in pairs.values())
        return factors if is_plain and all(map(USUAL_PARAMETER.fullmatch, factors)) else set()
    endings = [{pairs[t.text][1] for t in run.shown if t.text in pairs} for run in census.equations]
    is_mixed = len(factors) > 1 and (max(map(len, endings)) > 1 or len(set().union(*endings)) < 2)
    is_plain = bool(bare) or any(rest in names or factor in names for factor, rest in pairs.values())
    return factors if is_plain or is_mixed or any(habit(each) is Habit.PARAMETER for each in factors) else set()


def _multipliers(census: Census, known: frozenset[str], found: set[str], source: Source) -> set[str]:
    """Return the letters in which the equations are not linear, and that custom sets apart from the unknowns."""
    *_, constants = readings_of(census, known, set()) if census.surplus <= 0 else ({},)
    names = census.uses.keys() - found - constants.keys() - {"i", "j"}
    names -= {"x"} if all(map(_may_be_times, census.uses.get("x", ()))) else set()
    letters = {name for name in names if is_letter(name, census.uses) and not _is_unit(name, census)}
    letters -= {name for name in letters if any(map(_is_called, census.uses[name]))}
    usual = sum(habit(name) is Habit.UNKNOWN for name in names)
    multipliers = set()
    for node in _nodes(census, {name for name in letters if habit(name) is not Habit.UNKNOWN}, source):
        parts = [_names(part) & names for part in node.parts]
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
    run, k = use
    return bool(run.ends_operand(k - 1) and run.gap(k) and run.gap(k + 1) and run.starts_operand(k + 1))


def _is_called(use: Use) -> bool:
    """Tell f(x) from k(x + y)."""
    run, k = use
    return run.text(k + 1) == "(" and (run.text(k) in ("f", "g") or run.text(k + 3) in (")", ","))


def _nodes(census: Census, names: set[str], source: Source) -> Iterator[Node]:
    """Yield the products, powers and calls of those equations in which one of the names is more than a plain term."""
    runs = {id(run): run for name in names for run, k in census.uses[name] if not _is_plain_term(run, k)}
    for run in runs.values():
        with suppress(Misread):
            for side in sides_of(run, source.decimal or ("," if run.find(",") else None), source):
                yield from (node for node in walk(side.tree) if node.kind in ("product", "power", "call"))


def _is_plain_term(run: Run, k: int) -> bool:
    before = run.text(k - 1 - (run.kind(k - 1) == "number"))
    is_apart = all(text in (*SIGNS, "=", "") for text in (before, run.text(k + 1)))
    return run.kind(k) == "terms" or (is_apart and not run.depths[k] and run.text(k + 1)[:1] not in list(SUPERSCRIPTS))


def _names(node: Node) -> set[str]:
    return {plain_name(each.text) for each in walk(node) if each.kind == "name"}


def _constant_terms(census: Census, found: set[str]) -> set[str]:
    """Return the p of ax + by = p and the c of ax + by + c = 0."""
    names = census.uses.keys() - found
    if not any(habit(name) is Habit.UNKNOWN for name in names):
        return set()
    letters = {name for name in names if is_letter(name, census.uses) and habit(name) and not _is_unit(name, census)}
    is_short = len(names) > len(census.equations)
    return {
        name for name in letters if _is_on_the_right(name, census) or (is_short and USUAL_PARAMETER.fullmatch(name))
    }


def _is_on_the_right(name: str, census: Census) -> bool:
    return all(k > max(run.find("="), default=0) for run, k in census.uses[name])


def doubt_parameters(unknowns: list[str], rows: int, census: Census, source: Source) -> None:
    """Offer the a and b of x + y = a, x - y = b as parameters: the letters that stand apart from the usual unknowns."""
    letters = [name for name in unknowns if habit(name) and name in census.uses]
    if not letters or len(letters) == len(unknowns) or not all(is_letter(name, letters) for name in letters):
        return
    is_right = all(_is_on_the_right(name, census) for name in letters)
    is_usual = len(unknowns) - len(letters) > 1 and is_right and all(map(USUAL_PARAMETER.fullmatch, letters))
    if is_usual or (len(unknowns) > rows and all(habit(name) is Habit.PARAMETER for name in letters)):
        token = census.uses[letters[0]][0].token
        doubt = "has no value, so it was read as one more unknown. It may be a parameter instead."
        readings = {"unknowns": "Solve for every letter"}
        source.ask("letters", token.start, token.end, doubt, readings, "unknowns", source.letters.offer(letters))


def first_factors(census: Census, source: Source) -> set[str]:
    """Return the R1 and R2 of R1*I1 + R2*I2, which as parameters would make the equations linear."""
    names = {name for name, uses in census.uses.items() if habit(name) and not any(map(_is_called, uses))} - {"i", "j"}
    firsts, lasts = set[str](), set[str]()
    for node in _nodes(census, names, source):
        parts = [part for part in (_names(each) & census.uses.keys() for each in node.parts) if part]
        if node.kind == "product" and len(parts) > 1:
            parts = parts[::-1] if node.text.endswith("/") else parts
            firsts, lasts = firsts.union(*parts[:-1]), lasts | parts[-1]
    return firsts if firsts <= names - lasts else set()
