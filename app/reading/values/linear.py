"""Work a tree out to a linear form: a coefficient for each unknown, and a constant."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

from flint import fmpq

from app.limits import Limits
from app.numbers.rational import ONE, ZERO, from_decimal, rational
from app.reading.ambiguity.asking import Questions
from app.reading.lexicon.functions import ANGLE_UNITS
from app.reading.source import Misread
from app.reading.values import angles, scalars
from app.reading.values.grammar import CIRCULAR, DECIMAL, Node
from app.reading.values.scalars import Scalar

Form: TypeAlias = dict[str, Scalar]
CONSTANT = ""
PI_NAMES = ("pi", "π", "Pi", "PI")
IMAGINARY_NAMES = ("i", "j", "im")
PERCENT = fmpq(1, 100)


def imaginary_number(name: str) -> Scalar | None:
    """Return the value of an engineer's j2 or j0.5."""
    found = re.fullmatch(rf"j({DECIMAL}(?:[eE][-+]?\d{{1,3}})?)", name)
    return rational(ZERO, from_decimal(found[1])) if found else None


class Placed(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


def nonlinear(place: Placed, why: str) -> Misread:
    complaint = f"is not linear: {why}. Only linear equations can be solved."
    return Misread(place.start, place.end, complaint, code="nonlinear")


def add_to(
    total: Form, form: Form, negated: bool = False, add: Callable[[Scalar, Scalar], Scalar] = scalars.add
) -> None:
    for name, value in form.items():
        term = -value if negated else value
        total[name] = add(total[name], term) if name in total else term


class Arithmetic(Protocol):
    """That of single values, or of whole columns."""

    def add(self, x: Scalar, y: Scalar) -> Scalar: ...
    def multiply(self, x: Scalar, y: Scalar) -> Scalar: ...
    def invert(self, value: Scalar, node: Node) -> Scalar: ...
    def power(self, base: Scalar, exponent: Scalar, node: Node) -> Scalar: ...
    def apply(self, name: str, value: Scalar, node: Node) -> Scalar: ...


@dataclass
class Evaluator:
    limits: Limits
    meaning: Callable[[Node], Form]
    """Says what a name stands for."""
    questions: Questions = field(default_factory=Questions)
    is_code: bool = False
    """The text is in a programming language, where 2j is one number and log is the natural logarithm."""
    arithmetic: Arithmetic = scalars

    def form(self, node: Node) -> Form:
        match node.kind:
            case "number" | "mixed":
                return {CONSTANT: scalars.literal(node, self.limits)}
            case "name":
                return {CONSTANT: scalars.HALF_TURN} if node.text in PI_NAMES else self.meaning(node)
            case "group":
                return self.form(node.parts[0])
            case "sum":
                total: Form = {}
                for sign, part in zip(node.text, node.parts, strict=True):
                    add_to(total, self.form(part), sign == "-", self.arithmetic.add)
                return total
            case "product":
                return self._product(node)
            case "power":
                return self._power(node)
            case "call":
                return {CONSTANT: self._call(node)}
            case "postfix" if node.text in "°%":
                value = self.number(node.parts[0], node, "an unknown has a unit")
                return {
                    CONSTANT: self._from_degrees(value)
                    if node.text == "°"
                    else self.arithmetic.multiply(value, PERCENT)
                }
        raise node.fault("belongs to a matrix equation. Define its matrices first, as in A = [1 2; 3 4].")

    def number(self, node: Node, within: Node, why: str) -> Scalar:
        form = self.form(node)
        if form.keys() != {CONSTANT}:
            raise nonlinear(within, why)
        return form[CONSTANT]

    def _product(self, node: Node) -> Form:
        factor: Scalar = ONE
        varying: Form | None = None
        for operator, part in self.factors(node):
            if operator == "/":
                value = self.arithmetic.invert(self.number(part, node, "it divides by an unknown"), node)
            elif operator == "∠":
                value = self._phase(part, node)
            elif (form := self.form(part)).keys() == {CONSTANT}:
                value = form[CONSTANT]
            elif varying is None:
                varying = form
                continue
            else:
                raise nonlinear(node, "it multiplies unknowns")
            factor = self.arithmetic.multiply(factor, value)
        return {name: self.arithmetic.multiply(factor, value) for name, value in (varying or {CONSTANT: ONE}).items()}

    def factors(self, product: Node) -> list[tuple[str, Node]]:
        """Return the operators and the parts of a product, with 2j as one part where it is one number."""
        found: list[tuple[str, Node]] = []
        for operator, part in zip(product.text, product.parts, strict=True):
            if operator == "/" and _is_open_phasor(found[-1][1]):
                raise product.fault("can divide the angle or the whole. Use brackets, as in 5∠(pi/6).")
            if operator == "*" and found and self._is_scaled_divisor(found[-1], part):
                size = found.pop()[1]
                found.append(("/", Node("product", "**", (size, part), size.start, part.end)))
                continue
            is_one = operator == " " and self._is_one_number(found, part)
            found += [(found[-1][0], _glued(found.pop()[1], part))] if is_one else [(operator, part)]
        return found

    def _is_scaled_divisor(self, before: tuple[str, Node], part: Node) -> bool:
        """Outside code, the 2.2×10^3 of V/2.2×10^3 may be one number."""
        operator, size = before
        is_scale = part.kind == "power" and (part.parts[0].kind, part.parts[0].text) == ("number", "10")
        if self.is_code or operator != "/" or size.kind != "number" or not is_scale:
            return False
        number = size.text[:20]
        readings = {"whole": "Divide by the power of ten too", "first": f"Divide by {number} alone"}
        message = (
            f"“/{number}” and a power of ten were read as dividing by {number} and then multiplying by the power. "
            "To divide by both, put them in brackets."
        )
        return self.questions.ask("scaled_divisor", message, readings, "first") == "whole"

    def _is_one_number(self, before: list[tuple[str, Node]], part: Node) -> bool:
        (operator, number), unit = before[-1], _first_leaf(part)
        size = _last_leaf(number)
        if unit.text not in IMAGINARY_NAMES or size.kind != "number" or size.end != unit.start:
            return False
        if self.form(unit).keys() != {CONSTANT}:
            return False
        is_school_fraction = unit.text == "i" and len(before) > 1 and _last_leaf(before[-2][1]).kind == "number"
        if self.is_code or operator != "/" or is_school_fraction:
            return self.is_code
        number_text = size.text[:20]
        readings = {"whole": f"Divide by {number_text}{unit.text}", "real": f"Divide by {number_text} alone"}
        message = (
            f"“/{number_text}{unit.text}” was read as dividing by {number_text} and then multiplying by {unit.text}. "
            f"To divide by all of it, which flips the sign, write /({number_text}{unit.text})."
        )
        return self.questions.ask("imaginary_divisor", message, readings, "real") == "whole"

    def _call(self, node: Node) -> Scalar:
        name, argument = node.text, node.parts[0]
        if name in CIRCULAR:
            usual = "radians" if argument.kind == "group" else "degrees"
            return self.arithmetic.apply(name, self._angle(argument, node, name + "({})", usual), node)
        value = self.number(argument, node, "an unknown is inside a function")
        if name in ("radians", "deg2rad"):
            return self._from_degrees(value)
        if name in ("sind", "cosd", "tand"):
            return self.arithmetic.apply(name[:-1], self._from_degrees(value), node)
        if name == "log":
            message = "“log” can be the natural logarithm or that to base 10. Choose one, or write ln or log10."
            readings = {"ln": "Natural logarithm", "log10": "Base 10"}
            name = "ln" if self.is_code else self.questions.ask("log", message, readings)
        return self.arithmetic.apply(name, value, node)

    def _angle(self, angle: Node, within: Node, written: str, usual: str | None) -> Scalar:
        """Return an angle in radians. Its last factor may name its unit."""
        inside, unit = angle.parts[0] if angle.kind == "group" else angle, None
        if inside.kind == "product" and (unit := ANGLE_UNITS.get(inside.parts[-1].text.lower().rstrip("s"))):
            inside = inside._replace(text=inside.text[:-1], parts=inside.parts[:-1])
        value = self.number(inside, within, "an unknown is inside a function")
        if unit:
            return self._from_degrees(value) if unit == "degrees" else value
        return angles.in_radians(value, written, self.questions, usual)

    def _from_degrees(self, angle: Scalar) -> Scalar:
        return self.arithmetic.multiply(angle, angles.DEGREE)

    def _phase(self, angle: Node, within: Node) -> Scalar:
        radians = self._angle(angle, within, "∠({})", "radians" if angle.kind == "group" else None)
        return self.arithmetic.apply("exp", self.arithmetic.multiply(scalars.IMAGINARY, radians), within)

    def _power(self, node: Node) -> Form:
        exponent: Scalar | None = None
        for sign, part in zip(node.text[:0:-1], node.parts[:0:-1], strict=True):
            value = self.number(part, node, "an unknown is in an exponent")
            value = value if exponent is None else self.arithmetic.power(value, exponent, node)
            exponent = -value if sign == "-" else value
        assert exponent is not None
        if isinstance(exponent, fmpq) and exponent == 1:
            return self.form(node.parts[0])
        base = self.number(node.parts[0], node, "an unknown is raised to a power")
        return {CONSTANT: self.arithmetic.power(base, exponent, node)}


def _first_leaf(node: Node) -> Node:
    return _first_leaf(node.parts[0]) if node.kind in ("power", "postfix") else node


def _last_leaf(node: Node) -> Node:
    return _last_leaf(node.parts[-1]) if node.kind in ("sum", "power") else node


def _glued(number: Node, unit: Node) -> Node:
    """Join the last leaf of one factor to the first of the next, under their signs and powers: 2j**2 is (2j)**2."""
    if number.parts:
        return number._replace(parts=(*number.parts[:-1], _glued(number.parts[-1], unit)), end=unit.end)
    if unit.parts:
        return unit._replace(parts=(_glued(number, unit.parts[0]), *unit.parts[1:]), start=number.start)
    return Node("product", "**", (number, unit), number.start, unit.end)


def _is_open_phasor(node: Node) -> bool:
    """Tell whether a factor ends with an angle that neither a bracket nor a degree sign closes."""
    node = _last_leaf(node)
    return node.text == "∠" and _last_leaf(node.parts[0].parts[1]).kind not in ("group", "postfix")
