"""From equations in numbers to their system: settle what each name stands for, and then work the rows out."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from app.errors import BadInput
from app.numbers.rational import ONE
from app.problem.system import System
from app.reading.lexicon.letters import IMAGINARY_NUMBER, SUMS, natural_order
from app.reading.lexicon.signs import EQUALS, MEASURED, REASONS
from app.reading.measurements import adjustment
from app.reading.source import Misread
from app.reading.text.evaluate.affine import CONSTANT, Affine, Form, times
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.evaluate.systems import differences, system_of
from app.reading.text.names.census import Census
from app.reading.text.names.constants import Definitions, readings_of, with_factors_apart
from app.reading.text.names.parameters import doubt_parameters, first_factors, parameters_apart
from app.reading.text.names.spelling import OF_SPELLING, OF_UNKNOWNS, checked
from app.reading.text.tree import Node, joined
from app.reading.values import scalars

FUNCTION_VALUE = re.compile(r"(?:[fghpqPQ]|\w'+)\(-?[\d./]+\)")


def system_from(
    equations: list[Node],
    outer: Evaluator,
    known: Collection[str] = (),
    asked: Collection[str] = (),
    given: Collection[str] = (),
) -> System:
    """`outer` has the values of the `known` names. `asked` are named as unknowns, and `given` are set as constants."""
    source = outer.source
    measured = [each for each in equations if each.text == MEASURED]
    equations = [each._replace(text="=", parts=each.parts[:2]) if each.text == MEASURED else each for each in equations]
    plain = [each for equation in equations if (each := _plain(equation, outer))]
    census, glued = with_factors_apart(Census(plain, known))
    census, parameters = parameters_apart(checked(census, OF_SPELLING, source), set(asked), source)
    census = checked(census, OF_UNKNOWNS, source)
    if not census.equations:
        raise BadInput("There is no equation here. Write one in each line, as in 2x + y = 3.", source.loc)
    values = {name: Affine((), source.letters.value(name)) for name in parameters}
    rows = _first_linear(census, values, {*given, *glued}, outer)
    if not (unknowns := sorted(set().union(*(form for _, form in rows)) - {CONSTANT}, key=natural_order)):
        raise BadInput("The equations have no unknown. Name the unknowns with letters, as in 2x + y = 3.", source.loc)
    doubt_parameters(unknowns, len(rows), census, source)
    return adjustment(rows, measured, unknowns, outer) if measured else system_of(rows, unknowns, source)


def _plain(equation: Node, outer: Evaluator) -> Node | None:
    """The first side of ΣFx = T - W = 0, or of f(1) = a + b = 5, only says where the equation comes from."""
    if equation.kind != "relation":
        return equation
    for sign in (sign for sign in equation.text.split() if sign not in EQUALS):
        raise equation.fault(REASONS.get(sign, "changes a value, and is no equation. Write it with = alone."))
    first, *rest = equation.parts
    written = outer.source.text[first.start : first.end]
    is_sum = first.kind != "sum" and any(name.startswith(SUMS) for name in first.names())
    is_value = FUNCTION_VALUE.fullmatch(written) and f"{written[0]}(" not in outer.source.text[first.end : equation.end]
    if (is_sum or is_value) and (len(rest) > 1 or (is_sum and rest[0].text == "0")):
        outer.source.ledger.pass_over(first.start, rest[0].start if rest[1:] else equation.end, "label")
        return joined("relation", equation.text.partition(" ")[2], rest) if rest[1:] else None
    if len(rest) == 1 and first.kind == rest[0].kind == "range" and len(first.parts) == len(rest[0].parts):
        tops, bottoms = (first, rest[0]) if first.names() else (rest[0], first)  # x : y = 2 : 3 says that x/2 = y/3.
        ratios = (equation.over("product", "*/", *pair) for pair in zip(tops.parts, bottoms.parts, strict=True))
        return equation.over("relation", " ".join("=" * (len(first.parts) - 1)), *ratios)
    return equation


def _first_linear(
    census: Census, values: dict[str, Affine], given: set[str], outer: Evaluator
) -> list[tuple[Node, Form]]:
    """Try the readings of the names in turn: which are constants, and whether i, j and j2 are imaginary."""
    faults = []
    for definitions in readings_of(census, given):
        for imaginary in _imaginary_names(census):
            try:
                return _rows(census, dict(values), definitions, imaginary, outer)
            except Misread as fault:
                if fault.code != "nonlinear":
                    raise
                faults.append(fault)
    faults[-1].choices = outer.source.letters.offer(first_factors(census))
    raise faults[-1]


def _imaginary_names(census: Census) -> Iterator[set[str]]:
    names = census.uses.keys()
    units = {name for name in names if name in ("i", "j") or (name[0] in "ij" and name[1:] in names)}
    numbers = set(filter(IMAGINARY_NUMBER.fullmatch, names))
    if not units | numbers or len(names) <= census.rows or names == units | numbers:
        yield set()
    if numbers and (len(names - units) <= census.rows or "j1" in numbers):
        yield units
    if units | numbers and names != units | numbers:
        yield units | numbers


def _rows(
    census: Census, values: dict[str, Affine], definitions: Definitions, imaginary: set[str], outer: Evaluator
) -> list[tuple[Node, Form]]:
    def meaning(node: Node) -> Affine | None:
        if (name := node.text) in values or name not in census.uses:
            return values.get(name) or outer.meaning(node)
        if name in imaginary and name[1:] in census.uses:
            return Affine((), times(scalars.IMAGINARY, evaluator.value(node.leaf("name", name[1:])).cells, node))
        return None if name in imaginary or "." in name else Affine((), {name: ONE})

    def is_defined(name: str) -> bool:
        return name in values or name in imaginary or outer.is_defined(name)

    evaluator = replace(outer, meaning=meaning, is_defined=is_defined)
    for name, equation in definitions.items():
        values[name] = Affine((), evaluator.scalar(equation.parts[1]))
    defining = set(map(id, definitions.values()))
    equations = [each for each in census.equations if id(each) not in defining]
    return [(each, evaluator.form(row)) for each in equations for row in differences(each)]
