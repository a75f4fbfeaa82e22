"""Work a tree out, under `scalars.precisely`. It is never run as code: only what the lexicon names has a meaning."""

import re
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from app.numbers.rational import ONE, ZERO, from_decimal, rational
from app.reading.ambiguity import values as questions
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.functions import ANGLE_UNITS, CIRCULAR, FUNCTION, IMAGINARY_NAMES, PI_NAMES
from app.reading.lexicon.letters import IMAGINARY_NUMBER
from app.reading.lexicon.signs import EQUALS_IN_BRACKETS
from app.reading.text.dialects import Dialect
from app.reading.text.evaluate import brackets, builders, indexing
from app.reading.text.evaluate.affine import Affine, Cell, Form, added, constant, form_of, nonlinear, times, total
from app.reading.text.evaluate.context import NOT_A_NUMBER, Context
from app.reading.text.evaluate.measures import MEASURES
from app.reading.text.tree import Node, joined
from app.reading.values import angles, scalars
from app.reading.values.bulk import exact
from app.reading.values.scalars import Scalar

UNITS = {"°": angles.DEGREE, "%": fmpq(1, 100)}
PRIME = "has a prime, which may be a derivative. If it is part of a name, use another, such as x2."
TURNED_NUMBER = "takes a conjugate or a transpose of a number, which is not read. Leave its mark out."


def builtin(name: str) -> Scalar | None:
    """Return the value of π, of the imaginary unit, or of an engineer's j2."""
    if found := IMAGINARY_NUMBER.fullmatch(name):
        return rational(ZERO, from_decimal(found[1]))
    return scalars.HALF_TURN if name in PI_NAMES else scalars.IMAGINARY if name in IMAGINARY_NAMES else None


def is_starred(power: Node, dialect: Dialect) -> bool:
    """Tell a power that goes entry by entry wherever * does."""
    return power.text == "**" or (power.text == "^" and dialect.first_index != 0)


@dataclass
class Evaluator(Context):
    in_equation: bool = False
    """There * is always the matrix product, and ' usually the plain transpose."""
    in_model: bool = False
    """There an angle that comes from a column has one unit in every row, whatever its size."""

    def form(self, node: Node) -> Form:
        if (value := self.value(node)).shape:
            raise node.fault(NOT_A_NUMBER)
        return form_of(value.cells)

    def value(self, node: Node) -> Affine:
        if self.settled and id(node) in self.settled:
            return self.settled[id(node)]
        match node.kind:
            case "number" | "mixed":
                return Affine((), scalars.literal(node, self.source.limits))
            case "name":
                return self._name(node)
            case "terms":
                return Affine((), self._terms(node))
            case "string" if re.fullmatch(r"-?\d{1,400}(?:\.\d{1,400}|/0*[1-9]\d{0,400})?", node.text):
                return Affine((), exact(node.text))
            case "group" if not (node.text == "[" and self.dialect.joins_lists and not self.bracket):
                return self.value(node.parts[0])
            case "sum":
                return self._sum(node)
            case "product":
                return self._product(node)
            case "power":
                return self._power(node)
            case "postfix":
                return self._postfix(node)
            case "call":
                return self._call(node)
            case "apply":
                return self._apply(node)
            case "matrix" | "table" | "group":
                return brackets.literal(self, node)
            case "range":
                return self._range(node)
            case "bars":
                return self._bars(node)
            case "relation":
                raise node.fault(EQUALS_IN_BRACKETS)
            case "fault":
                raise node.value
        raise node.fault("is not a number or a matrix that can be worked out here. Write out its value.")

    def _range(self, node: Node) -> Affine:
        if len(node.parts) > 3 or not (self.bracket or self.last_index or self.is_code):
            raise node.fault("has a colon that is neither a label's nor a ratio's. Write / to divide.")
        start, *step, stop = map(self.scalar, node.parts)
        return builders.counted(self, start, step[0] if step else ONE, stop, node)

    def _bars(self, node: Node) -> Affine:
        if (inside := self.value(node.parts[0])).shape:
            return Affine((), MEASURES["determinant"](self, inside, node))
        size = constant(inside.cells, node, "it takes an absolute value, so write one system for each sign")
        return Affine((), self.arithmetic.apply("abs", size, node))

    def _name(self, node: Node) -> Affine:
        name, letters = node.text, self.source.letters
        if name == "end" and self.last_index is not None:
            return Affine((), fmpq(self.last_index))
        if found := self.meaning(node):
            return found
        if name in letters.declared:
            return Affine((), letters.value(name))
        is_unit = name in self.dialect.imaginary or (name == "I" and self.bracket and self.bracket.text[:1] == "{")
        if (value := scalars.IMAGINARY if is_unit else builtin(name)) is not None:
            return Affine((), value)
        if FUNCTION.fullmatch(name):
            raise node.fault("needs brackets, as in sqrt(2).")
        if self.bracket:
            return brackets.parameter(self, node)
        if name in letters.used or (habit(name) is Habit.PARAMETER and is_letter(name)):
            return Affine((), letters.value(name))
        raise node.fault("is not defined. Define it first, as in k = 2 or A = [1 2; 3 4].", "undefined")

    def _terms(self, node: Node) -> Cell:
        """A long sum of distinct unknowns needs no arithmetic."""
        form: Form = {name: exact(size) for size, name in node.value}
        if len(form) == len(node.value) and not any(map(self.is_defined, form)) and form.keys().isdisjoint(PI_NAMES):
            return form
        return added(times(exact(size), self._name(node.leaf("name", name)).cells, node) for size, name in node.value)

    def _operands(self, values: list[Affine], node: Node, joins_lists: bool = False) -> None:
        matrices = [value for value in values if value.shape]
        if any(value.block and value.block.split for value in matrices):
            raise node.fault("has a | inside an expression. Give A and b apart.")
        are_lists = matrices and all(each.is_list and each.is_constant for each in matrices)
        if joins_lists and are_lists and not self.in_equation:
            raise node.fault("joins or repeats a plain list, in this language. Write it out, or use np.array.")

    def _sum(self, node: Node) -> Affine:
        values = list(map(self.value, node.parts))
        if not any(value.shape for value in values):
            return Affine((), total(zip(node.text, (each.cells for each in values), strict=True), self.arithmetic))
        self._operands(values, node, "+" in node.text)
        if self.dialect.is_code and not self.in_equation and not all(value.shape for value in values):
            return self.mapped(lambda *cells: total(zip(node.text, cells, strict=True)), values, node)
        return self.add(node.text, values, node)

    def _product(self, node: Node) -> Affine:
        (_, first), *others = self._factors(node)
        result, are_whole = self.value(first), self.dialect.divides_integers and _is_whole(first)
        for operator, part in others:
            right = self._phase(part, node) if operator == "∠" else self.value(part)
            result = self._combined(result, operator, right, node)
            if (are_whole := are_whole and operator in "*/" and _is_whole(part)) and result.cells.q != 1:
                is_cut = self.source.doubt(questions.DIVISION, node.start, node.end) == "whole"
                result = Affine((), fmpq(int(result.cells))) if is_cut else result
        return result

    def _factors(self, product: Node) -> list[tuple[str, Node]]:
        """Return the operators and the parts, with 2j and 2.2×10^3 as one part where they are one number."""
        found = [("*", product.parts[0])]
        for operator, part in zip(product.text[1:], product.parts[1:], strict=True):
            before, last = found[-1]
            is_scale = part.kind == "power" and part.parts[0].text == "10" and last.kind == "number"
            if (before, operator) == ("/", "*") and is_scale and not self.is_code:
                is_one = self.source.questions.doubt(questions.scaled_divisor(last.text[:20])) == "whole"
                found[-1:] = [("/", joined("product", "**", [last, part]))] if is_one else [found[-1], (operator, part)]
            elif operator == " " and self._is_one_number(found, part):
                found[-1] = before, _glued(last, part)
            else:
                found.append((operator, part))
        return found

    def _is_one_number(self, before: list[tuple[str, Node]], part: Node) -> bool:
        (operator, number), unit = before[-1], part
        while unit.kind in ("power", "postfix"):
            unit = unit.parts[0]
        size = _last_leaf(number)
        if unit.text not in IMAGINARY_NAMES or size.kind != "number" or size.end != unit.start:
            return False
        if self.is_code and unit.text in tuple(self.dialect.suffixes):
            return True
        if self.meaning(unit):
            return False
        is_school_fraction = unit.text == "i" and len(before) > 1 and _last_leaf(before[-2][1]).kind == "number"
        if self.is_code or operator != "/" or is_school_fraction:
            return self.is_code
        return self.source.questions.doubt(questions.imaginary_divisor(size.text[:20], unit.text)) == "whole"

    def _combined(self, left: Affine, operator: str, right: Affine, node: Node) -> Affine:
        if left.shape or right.shape:
            self._operands([left, right], node, operator == "*")
        right = self.single(right, node) if operator == "/" else right
        is_star = operator in "*/" and right.shape and (left.shape or operator == "/")
        if operator in "⊙⊘" or (is_star and self._is_by_entries(node)) or (operator == "/" and not right.shape):
            if operator in "/⊘":
                why = "it divides by an unknown"
                right = self.mapped(lambda cell: self.arithmetic.invert(constant(cell, node, why), node), [right], node)
            if left.shape and right.shape:
                return self.mapped(lambda x, y: times(x, y, node), [left, right], node)
        elif operator == "/":
            if not right.is_constant:
                raise nonlinear(node, "it divides by the unknown")
            if self.in_equation or not self.dialect.is_code:
                raise node.fault("divides by a matrix. Multiply by its inverse instead.")
            right = self.inverse(right, node)
        elif operator == "\\":
            left = self.inverse(left, node)
        if not (left.shape and right.shape and self.dialect.has_vectors):
            return self.multiply(left, right, node)
        if not (left.is_flat and right.shape[0] > 1):
            return replace(self.multiply(left, right, node), is_flat=right.is_flat)
        row = self.multiply(self.transposed(left, node), right, node)  # A vector on the left is a row.
        return self.single(row, node) if right.is_flat else replace(self.transposed(row, node), is_flat=True)

    def _is_by_entries(self, node: Node) -> bool:
        if self.in_equation or self.dialect.star == "matrix":
            return False
        return self.dialect.star == "entries" or self.source.doubt(questions.STAR, node.start, node.end) == "entries"

    def _power(self, node: Node) -> Affine:
        base, exponent = map(self.value, node.parts)
        has_matrix, is_like_star = base.shape or exponent.shape, is_starred(node, self.dialect)
        if has_matrix and (node.text == ".^" or (is_like_star and self._is_by_entries(node))):
            return self.mapped(lambda x, y: self.raised(x, y, node), [base, exponent], node)
        return self.power(base, exponent, node)

    def _postfix(self, node: Node) -> Affine:
        value, sign = self.value(node.parts[0]), node.text
        if sign in UNITS:
            why, unit = "an unknown has a unit", UNITS[sign]
            return self.mapped(lambda cell: self.arithmetic.multiply(constant(cell, node, why), unit), [value], node)
        if not value.shape and not (self.is_code and value.is_constant):
            raise node.fault(PRIME if sign == "'" else TURNED_NUMBER)
        self._operands([value], node)
        if sign == "'" and self._is_complex(value, node):
            is_plain = self.source.doubt(questions.prime(self.in_equation), node.start, node.end) == "plain"
            sign = "ᵀ" if is_plain else "ᴴ"
        is_numpy_turn = node.text == "'" or (sign == "ᵀ" and self.dialect.star != "matrix")
        if is_numpy_turn and value.is_flat and self.dialect.joins_lists:
            return value  # NumPy turns no vector.
        return self.transposed(value, node, "adjoint" if sign == "ᴴ" else "transpose")

    def _is_complex(self, value: Affine, node: Node) -> bool:
        if value.shape and value.is_constant:
            return self.known(value, node).is_complex()
        return value.is_constant and bool(np.iscomplexobj(self.entries(value, node).doubles))

    def _apply(self, node: Node) -> Affine:
        head = indexing.taken_apart(node)[0]
        is_call = head.kind == "name" and not self.is_defined(head.text)
        if is_call and head is node.parts[0]:
            return builders.built(self, self.dialect.operation(head.text), node)
        if not (value := self.value(node.parts[0] if is_call else head)).shape:
            raise node.fault("picks an entry out of a number. Check the name, or put * before the bracket.")
        return indexing.picked(self, value, node)

    def _call(self, node: Node) -> Affine:
        name, argument = node.text, node.parts[0]
        if argument.kind == "matrix" and argument.text[0] == "(":
            raise node.fault("has arguments that are not understood here. Give the function one number.")
        if name in CIRCULAR:
            value = self._angle(argument, node, name + "({})", "radians" if argument.kind == "group" else "degrees")
        else:
            value = self.value(argument)
        if name == "log":
            name = "ln" if self.is_code else self.source.questions.doubt(questions.LOG)
        if min(value.sizes) > 1 and not self.dialect.is_code:
            raise node.fault("can be a function of the matrix or of each entry. Work it out first, and give it a name.")
        is_in_degrees = name in ("radians", "sind", "cosd", "tand")

        def applied(cell: Cell) -> Scalar:
            number = constant(cell, node)
            number = self.arithmetic.multiply(number, angles.DEGREE) if is_in_degrees else number
            return number if name == "radians" else self.arithmetic.apply(name.removesuffix("d"), number, node)

        return self.mapped(applied, [value], node)

    def _angle(self, angle: Node, within: Node, written: str, usual: str | None) -> Affine:
        """Return an angle in radians. Its last factor may name its unit."""
        inside, unit = angle.parts[0] if angle.kind == "group" else angle, None
        if inside.kind == "product" and (unit := ANGLE_UNITS.get(inside.parts[-1].text.lower().rstrip("s"))):
            inside = inside._replace(text=inside.text[:-1], parts=inside.parts[:-1])
        if (value := self.value(inside)).shape or unit == "radians":
            return value
        size = constant(value.cells, within)
        if self.in_model and not unit and (names := inside.names()).difference(PI_NAMES):
            is_in_degrees = "angles=degrees" in self.source.options.assume and names.isdisjoint(PI_NAMES)
            return Affine((), self.arithmetic.multiply(size, angles.DEGREE if is_in_degrees else ONE))
        if unit:
            return Affine((), self.arithmetic.multiply(size, angles.DEGREE))
        return Affine((), angles.in_radians(size, written, self.source.questions, usual))

    def _phase(self, angle: Node, within: Node) -> Affine:
        if (radians := self._angle(angle, within, "∠({})", "radians" if angle.kind == "group" else None)).shape:
            raise within.fault("has a matrix for an angle. Write a number there.")
        exponent = self.arithmetic.multiply(scalars.IMAGINARY, radians.cells)
        return Affine((), self.arithmetic.apply("exp", exponent, within))


def _last_leaf(node: Node) -> Node:
    return _last_leaf(node.parts[-1]) if node.kind in ("sum", "power") else node


def _glued(number: Node, unit: Node) -> Node:
    """Join the last leaf of one factor to the first of the next, under their signs and powers: 2j**2 is (2j)**2."""
    if number.parts:
        return number._replace(parts=(*number.parts[:-1], _glued(number.parts[-1], unit)), end=unit.end)
    if unit.parts:
        return unit._replace(parts=(_glued(number, unit.parts[0]), *unit.parts[1:]), start=number.start)
    return joined("product", "**", [number, unit.leaf("name", "j1")])


def _is_whole(node: Node) -> bool:
    """Tell a calculation in whole numbers, as C sees them."""
    if node.kind == "number":
        return node.text.isdigit()
    return node.kind in ("sum", "product", "group") and "∠" not in node.text and all(map(_is_whole, node.parts))
