"""Gather the equations that a script names or lists, and the unknowns that it asks for."""

import re
from collections.abc import Iterator

from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.blocks import paired
from app.reading.former.equations import system_of
from app.reading.former.matrices.matrix_equation import Names
from app.reading.former.scripts.evaluating.evaluation import Evaluation
from app.reading.former.scripts.evaluating.namespace import Formula, Inverse
from app.reading.former.scripts.evaluating.numbers import expanded, spelled
from app.reading.former.scripts.evaluating.scopes import scope_of
from app.reading.former.scripts.parsing.literals import is_listing
from app.reading.former.scripts.parsing.pieces import (
    Group,
    Held,
    Item,
    fault,
    flattened,
    solid,
    split,
    text_of,
    trimmed,
)
from app.reading.former.tokens import Token
from app.reading.values.grammar import plain_name

EQUALS = ("=", "==")
UNKNOWN = re.compile(r"[^\W\d]\w*(?:\[\d+\]|\(\d+\))?")
PLAIN = re.compile(r"([A-Z]|\w+(?= *[*@.])) *[*@.]? *([a-zI]) *==? *(\w+)")
DEEPEST = 20


def members(evaluation: Evaluation, items: list[Item], depth: int = 0) -> Iterator[list[Item]]:
    """Yield the members of a list, looking into inner lists and into the names of formulas."""
    for part in filter(solid, split(items, ",", ";", "&&", "and")):
        part = trimmed(part)
        evaluation.source.limits.expect_work(10 * len(part) * 2**depth)
        if depth > DEEPEST:
            raise fault(part, "is defined by itself, or through too many lists. Write the equations out.")
        known = evaluation.names.get(plain_name(part[0].text))
        if len(part) == 1 and isinstance(part[0], Group):
            inside = part[0].items
            is_spaced = part[0].text == "[" and all(item.kind in ("word", "space") for item in inside)
            lines = split(inside, "\n")
            by_lines = part[0].text == "[" and all(any(i.text in EQUALS for i in line) for line in filter(solid, lines))
            for each in [[word] for word in solid(inside)] if is_spaced else lines if by_lines else [inside]:
                yield from members(evaluation, each, depth + 1)
        elif len(part) == 1 and isinstance(known, Formula):
            known.is_used = True
            yield from members(evaluation, known.items, depth + 1)
        elif len(part) == 1 and isinstance(known, Names):
            for name in known.names:
                yield [Token("word", name, part[0].start, part[0].end)]
        else:
            yield part


def is_equation(evaluation: Evaluation, items: list[Item]) -> bool:
    return any(item.text in EQUALS for item in expanded(evaluation, items))


def are_equations(evaluation: Evaluation, argument: list[Item]) -> bool:
    """Tell the first argument of solve(equations, ...) from that of solve(A, b)."""
    if argument[-1].end - argument[0].start > 1000 and not any(each.kind == "word" for each in flattened(argument)):
        return False
    listed = list(members(evaluation, argument))
    if any(is_equation(evaluation, each) for each in listed):
        return True
    is_matrix = any(
        isinstance(item, Held) or item.text in evaluation.blocks or item.text in evaluation.dialect.calls
        for item in flattened(item for each in listed for item in each)
    )
    return not is_matrix and all(len(solid(each)) > 2 and evaluation.strangers(each) for each in listed)


def unknowns_in(evaluation: Evaluation, arguments: list[list[Item]]) -> list[str] | None:
    """Return the names that the arguments list, unless they hold anything else."""
    names = []
    for each in (member for argument in arguments for member in members(evaluation, argument)):
        if not UNKNOWN.fullmatch(text := text_of(each[:4])) or len(each) > 2 or each[0].text in evaluation.blocks:
            return None
        if each[0].text in evaluation.dialect.calls:
            return None
        names.append(plain_name(text))
    return names or None


def system_from(evaluation: Evaluation, arguments: list[list[Item]]) -> System:
    """Read equations, and then perhaps their unknowns. An expression with no equals sign is equal to zero."""
    count = len(arguments)
    while count > 1 and unknowns_in(evaluation, arguments[count - 1 : count]):
        count -= 1
    unknowns = unknowns_in(evaluation, arguments[count:])
    equations = []
    listed = [member for argument in arguments[:count] for member in members(evaluation, argument)]
    for each in listed:
        if has_matrix(evaluation, each):
            if len(listed) == 1 and isinstance(
                system := matrix_problem(evaluation, expanded(evaluation, each)), System
            ):
                return system
            raise fault(each, "is a matrix equation inside a call. Write it on a line of its own, as in A X = B.")
        end = each[-1].end
        zero = [Token("sign", "=", end - 1, end), Token("number", "0", end - 1, end)]
        equations.append(spelled(evaluation, each) + ([] if is_equation(evaluation, each) else zero))
    if not equations:
        raise fault(arguments[0], "holds no equation. Write them in, as in 2x + y = 3.")
    constants = {name: value for name, value in evaluation.constants.items() if name not in (unknowns or ())}
    return system_of(equations, evaluation.source, constants=constants, unknowns=unknowns, is_code=True)


def has_matrix(evaluation: Evaluation, items: list[Item]) -> bool:
    return any(
        is_listing(item) if isinstance(item, Group) else item.text in evaluation.blocks
        for item in expanded(evaluation, items)
    )


def matrix_problem(evaluation: Evaluation, items: list[Item]) -> System | MatrixEquation:
    """Read one equation in matrices. In a plain A x = b, b may be a row; and in Z I = V, I is the unknown."""
    blocks = evaluation.blocks
    plain = len(items) < 12 and PLAIN.fullmatch(text_of(items))
    if plain and plain[1] in blocks and plain[3] in blocks and plain[2] not in blocks:
        return with_names(evaluation, paired(blocks[plain[1]], blocks[plain[3]], evaluation.source.loc))
    for word in (each.text for each in flattened(items) if each.kind == "word"):
        for name in [word] if word in evaluation.names else word[:9]:
            if isinstance(known := evaluation.names.get(name), Formula):
                raise known.fault
            if isinstance(known, Inverse):
                raise fault(items, "names an inverse that was defined before. Write inv(A) in the equation itself.")
    sides = split(items, *EQUALS)
    if len(sides) != 2 or not all(map(solid, sides)):
        raise fault(items, "is not one equation. Write one equals sign between two sides, as in A X + X B = C.")
    sign = next(item for item in items if item.text in EQUALS)
    left, right = (evaluation.operands(trimmed(side), is_equation=True) for side in sides)
    scope, tokens = scope_of(evaluation, [*left, sign, *right], is_equation=True)
    return scope.problem(tokens)


def with_names(evaluation: Evaluation, system: System) -> System:
    """Name the unknowns after a vector such as x = [u; v]."""
    for names in evaluation.names.values():
        if isinstance(names, Names) and len(names.names) == system.a.shape[1] and not system.unknowns:
            system.unknowns = names.names
    return system
