"""Work a tree out. It is never run as code: only what a dialect or the lexicon names has a meaning."""

import re
from dataclasses import replace
from functools import cache, reduce

from flint import fmpq

from app.limits import DEFAULT_LIMITS
from app.numbers.rational import ONE, ZERO, from_decimal, rational
from app.problem.matrix_equation import Known
from app.reading.ambiguity import values as questions
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.functions import ANGLE_UNITS, CIRCULAR, IN_DEGREES, LAST_INDEX, PI_NAMES, TO_RADIANS
from app.reading.source import Misread
from app.reading.text.evaluate import brackets, builders, indexing
from app.reading.text.evaluate.affine import Affine, Cell, nonlinear
from app.reading.values.bulk import exact, terms_of
from app.reading.text.evaluate.context import IDENTITY, J_FIRST, Call, Context, function_name
from app.reading.text.evaluate.notation import Notation
from app.reading.text.parser import parse_text
from app.reading.text.tree import Node
from app.reading.values import angles, scalars
from app.reading.values.scalars import Scalar

PERCENT = fmpq(1, 100)
IN_A_FUNCTION = "an unknown is inside a function"


class Evaluator(Context):
    in_equation = False
    """There * is always the matrix product."""
    prime: str | None = None
    """What ' means on something complex, once that is settled."""
    is_counted = True
    """The ledger is told of each leaf."""

    def value(self, node: Node) -> Affine:
        """Return the value of a whole calculation, a cell or an argument. Each is worked out once."""
        if node.kind == "number":
            return self.work(node)
        if id(node) not in self.settled:
            with scalars.precisely():
                is_literal = brackets.is_literal(node) and not (self.bracket and node.kind == "group")
                plain = node if is_literal else Notation(self).plain(node)
                self.settled[id(node)] = node, brackets.literal(self, node) if is_literal else self.work(plain)
        return self.settled[id(node)][1]

    def work(self, node: Node) -> Affine:
        """Work out a tree that `Notation` has made plain, under `scalars.precisely`."""
        if id(node) in self.settled:
            return self.settled[id(node)][1]
        if self.is_counted and not node.parts:
            self.source.ledger.count(node.start, node.end)
        match node.kind:
            case "number" | "mixed":
                return Affine((), scalars.literal(node, self.limits))
            case "name":
                return self._name(node)
            case "group":
                return self.work(node.parts[0])
            case "sum":
                return self._sum(node)
            case "product":
                return self._product(node)
            case "power":
                return self._power(node)
            case "postfix":
                return self._postfix(node)
            case "apply":
                return self._apply(node)
            case "matrix" | "list":
                return brackets.literal(self, node)
            case "range" if node.parts and all(each.kind != "empty" for each in node.parts):
                return builders.counted(self, list(node.parts), node)
            case "bars" if (inside := self.work(node.parts[0])).shape:
                return builders.determinant_of(self, inside, node)
            case "bars":
                return self._function("abs", inside, node)
            case "terms":
                terms = (("+", self.times(exact(size), self._named(name, node).cells, node)) for size, name in terms_of(node.text))
                return Affine.number(self.total(terms))
        raise _not_a_value(node)

    def _name(self, node: Node) -> Affine:
        value = self._named(node.text, node)
        if not value.shape or not value.is_constant:
            return value
        known = Known("matrix", (value.shape[0], value.shape[1]), name=node.text, given=self.entries(value, node))
        return replace(value, cells=None, known=known, edits=None) if self.scope.defines(node.text, node) else value

    def _named(self, name: str, node: Node) -> Affine:
        if name in self.unknowns:
            return self.unknowns[name]
        if name == LAST_INDEX and self.last_index is not None:
            return Affine.number(fmpq(self.last_index))
        if self.scope.defines(name, node):
            return self.scope.value(name, node)
        if name in self.source.letters.declared:
            return Affine.number(self.source.letters.value(name))
        if name in PI_NAMES:
            return Affine.number(scalars.HALF_TURN)
        if self.is_number(name) or (name == "I" and self.bracket and self.bracket.text == "{"):
            found = J_FIRST.fullmatch(name)
            return Affine.number(rational(ZERO, from_decimal(found[1])) if found else scalars.IMAGINARY)
        return self.undefined(node._replace(text=name))

    def undefined(self, node: Node) -> Affine:
        """Say what a name with no definition stands for."""
        name, letters = node.text, self.source.letters
        if function_name(name):
            raise node.fault("needs brackets, as in sqrt(2).")
        if self.bracket:
            return self._in_brackets(node)
        if found := IDENTITY.fullmatch(name):
            size = int(found[1]) if found[1].isdigit() else 0
            return self.identity(size) if size else Affine((), ONE, is_identity=True)
        if name in self.symbols or name in letters.used or (habit(name) is Habit.PARAMETER and is_letter(name)):
            return Affine.number(letters.value(name))
        raise node.fault("is not defined. Define it first, as in k = 2 or A = [1 2; 3 4].", "undefined")

    def _in_brackets(self, node: Node) -> Affine:
        """Two letters that the matrix also has by themselves are their product, as in [a ab; b 1]."""
        assert self.bracket
        if node.text.isalpha() and 1 < len(node.text) <= 8 and not is_letter(node.text):
            single = {each.text for each in self.bracket.walk() if each.kind == "name" and is_letter(each.text)}
            if set(node.text) <= single.union(self.source.letters.declared):
                return reduce(lambda x, y: self.multiply(x, y, node), (self._named(each, node) for each in node.text))
        return Affine.number({brackets.open_letter(self, node): ONE})

    def _operands(self, values: list[Affine], node: Node) -> tuple[list[Affine], bool]:
        """Return what goes together entry by entry, and whether the result is a vector with one dimension."""
        matrices = [value for value in values if value.shape]
        if any(value.split for value in matrices):
            raise node.fault("has a | inside an expression. Give A and b apart.")
        are_flat = all(map(self.is_vector, matrices))
        return (values, bool(matrices)) if are_flat else ([self.upright(value, node) for value in values], False)

    def _require_no_lists(self, values: list[Affine], node: Node) -> None:
        matrices = [value for value in values if value.shape]
        if matrices and all(value.is_list and value.is_constant for value in matrices) and not self.in_equation:
            raise node.fault("joins or repeats a plain list, in this language. Write it out, or use np.array.")

    def _sum(self, node: Node) -> Affine:
        if "±" in node.text:
            raise node.fault("has ±, so it is two values. Keep one sign.")
        values = list(map(self.work, node.parts))
        if not any(value.shape for value in values):
            return self.add(list(zip(node.text, values, strict=True)), node)
        if "+" in node.text:
            self._require_no_lists(values, node)
        values, is_flat = self._operands(values, node)
        if self.dialect.is_code and not self.in_equation and any(v.is_number and not v.is_identity for v in values):
            total = self.mapped(lambda *cells: self.total(zip(node.text, cells, strict=True)), values, node)
        else:
            total = self.add(list(zip(node.text, values, strict=True)), node)
        return replace(total, is_flat=is_flat)

    def _product(self, node: Node) -> Affine:
        result = self._factor(node, 0)
        are_whole = self.dialect.divides_integers and _is_whole(node.parts[0])
        for k, operator in enumerate(node.text[1:], 1):
            if operator == "∠":
                result = self.multiply(result, self._phase(node.parts[k], node), node)
                continue
            result = self._combined(result, operator, self._factor(node, k), node, k)
            if (are_whole := are_whole and operator in "*/" and _is_whole(node.parts[k])) and result.cells.q != 1:
                if self.source.doubt(questions.DIVISION, node.start, node.end) == "whole":
                    result = Affine.number(fmpq(result.cells.floor() if result.cells > 0 else result.cells.ceil()))
        return result

    def _factor(self, product: Node, k: int) -> Affine:
        """A small letter that multiplies a matrix is a parameter, as the t of A - t*eye(2) is."""
        part = product.parts[k]
        is_letter_alone = part.kind == "name" and part.text.islower() and habit(part.text) is not Habit.UNKNOWN
        if is_letter_alone and is_letter(part.text) and not self.in_equation and not self.bracket:
            is_identity = (each.text == "I" or self.dialect.operation(each.text) == "identity" for each in product.walk())
            if not self.is_defined(part.text, part) and part.text not in self.unknowns and any(is_identity):
                return Affine.number(self.source.letters.value(part.text))
        return self.work(part)

    def _combined(self, left: Affine, operator: str, right: Affine, node: Node, k: int) -> Affine:
        if not (left.shape or right.shape or operator == "\\"):
            return self.multiply(left, self.reciprocal(right, node) if operator in "/⊘" else right, node)
        if operator == "*":
            self._require_no_lists([left, right], node)
        is_by_entries = operator in "⊙⊘" or (operator == "/" and right.is_number)
        if operator in "*/" and right.shape and (left.shape or operator == "/"):
            is_by_entries = self._is_by_entries(node.parts[k - 1].end, node.parts[k].start)
        if is_by_entries or not (left.shape and right.shape) and operator not in "/\\":
            (left, right), is_flat = self._operands([left, right], node)
            right = self.reciprocal(right, node) if operator in "/⊘" else right
            if left.shape and right.shape:
                return replace(self.mapped(lambda x, y: self.times(x, y, node), [left, right], node), is_flat=is_flat)
            return replace(self.multiply(left, right, node), is_flat=is_flat)
        if operator == "/" and (right := self.single(right, node)).shape:
            if not right.is_constant:
                raise nonlinear(node, "it divides by the unknown")
            if self.in_equation or not self.dialect.is_code:
                raise node.fault("divides by a matrix. Multiply both sides by it instead.")
        left = self.inverse(left, node) if operator == "\\" else left
        return self._matrix_product(left, self.inverse(right, node) if operator == "/" else right, node)

    def _matrix_product(self, left: Affine, right: Affine, node: Node) -> Affine:
        """A vector with one dimension is a row on the left and a column on the right, and so is what it gives."""
        self._operands([left, right], node)
        if self.is_vector(left) and right.shape[:1] == (1,) and not self.is_vector(right):
            left = self.turned(left, node)
        product = self.multiply(left, self.upright(right, node), node)
        if self.is_vector(left) and self.is_vector(right):
            return self.single(product, node)
        if self.is_vector(right) and product.shape:
            return replace(self.turned(product, node), is_flat=True)
        return replace(product, is_flat=True) if self.is_vector(left) else product

    def _is_by_entries(self, start: int, end: int) -> bool:
        """Tell what the *, / or power sign between two places does to matrices."""
        sign = self.source.text[start:end]
        if self.in_equation or self.dialect.star == "matrix" or not re.search(r"[*/^]", sign):
            return False
        if "^" in sign and self.dialect.first_index == 0:
            return False  # No power in these languages, so it is written mathematics.
        start, end = start + len(sign) - len(sign.lstrip()), start + len(sign.rstrip())
        return self.dialect.star == "entries" or self.source.doubt(questions.STAR, start, end) == "entries"

    def _power(self, node: Node) -> Affine:
        base, exponent = map(self.work, node.parts)
        if not (base.shape or exponent.shape):
            return self.power(base, exponent, node)
        if node.text == "⊛" or self._is_by_entries(node.parts[0].end, node.parts[1].start):
            values, is_flat = self._operands([base, exponent], node)
            return replace(self.mapped(lambda x, y: self.raised(x, y, node), values, node), is_flat=is_flat)
        power = self.power(base, exponent, node)
        is_inverse = isinstance(exponent.cells, fmpq) and exponent.cells == -1
        return replace(power, inverse_of=node.parts[0]) if is_inverse else power

    def _postfix(self, node: Node) -> Affine:
        value, sign = self.work(node.parts[0]), node.text
        if sign in "°%":
            unit = angles.DEGREE if sign == "°" else PERCENT
            return self.mapped(
                lambda cell: self.arithmetic.multiply(self.constant(cell, node, "an unknown has a unit"), unit), [value], node
            )
        if sign == "!" or (value.is_number and not (value.is_identity or self.in_equation or self.dialect.is_code)):
            raise _not_a_value(node)
        if value.split:
            raise node.fault("has a | inside an expression. Give A and b apart.")
        if sign == "'" and self.prime is None and not self.in_equation and self.is_complex(value):
            self.prime = self.source.doubt(questions.prime(False), node.start, node.end)
        is_adjoint = sign == "ᴴ" or (sign == "'" and self.prime == "conjugate")
        if self.is_vector(value) and not (self.dialect.joins_lists and sign == "'"):
            if self.dialect.joins_lists and self.dialect.star != "matrix" and not is_adjoint:
                return value  # NumPy turns no vector.
            value = self.upright(value, node)
        return self.transpose(value, node, "adjoint" if is_adjoint else "transpose")

    def _apply(self, node: Node) -> Affine:
        if not (call := self.call(node)):
            head = indexing.taken_apart(node)[0]
            value = self._named(head.text, head) if head.kind == "name" else self.value(head)
            return indexing.picked(self, value, node)
        if call.name in self.dialect.helpers and (tree := self._written_out(call)):
            return self.value(tree)
        if not (name := function_name(call.name)):
            if not call.operation:
                raise node.fault("is not a function that is known here. Write out its result.")
            return builders.built(self, call)
        if len(call.arguments) != 1 or call.keywords:
            raise node.fault("has arguments that are not understood here. Give the function one number.")
        if name in CIRCULAR:
            usual = "radians" if node.text else "degrees"
            return self._function(name, self._angle(call.arguments[0], node, name + "({})", usual), node)
        return self._function(name, self._argument(call.arguments[0]), node)

    def _argument(self, node: Node) -> Affine:
        return self.work(Notation(self).plain(node))

    def _written_out(self, call: Call) -> Node | None:
        """Return the plain mathematics that a call such as Rational(1, 2) stands for."""
        template, node = self.dialect.helpers[call.name], call.node
        if len(call.arguments) == 1 and not (call.operation and brackets.is_literal(call.arguments[0])):
            return call.arguments[0] if template.count("{") == 1 or call.name != "pow" else None
        if len(call.arguments) != template.count("{") or len(call.arguments) == 1:
            return None

        def filled(part: Node) -> Node:
            if part.kind == "name" and part.text[:-1] == "argument":
                return call.arguments[int(part.text[-1])]
            return part._replace(parts=tuple(map(filled, part.parts)), start=node.start, end=node.end)

        return filled(_template(template))

    def _function(self, name: str, value: Affine, node: Node) -> Affine:
        if value.terms:
            raise nonlinear(node, "the unknown is inside a function")
        if name == "log":
            name = "ln" if self.is_code else self.source.questions.doubt(questions.LOG)

        def applied(cell: Cell) -> Scalar:
            number = self.constant(cell, node, IN_A_FUNCTION)
            if name in (*TO_RADIANS, *IN_DEGREES):
                number = self.arithmetic.multiply(number, angles.DEGREE)
            return number if name in TO_RADIANS else self.arithmetic.apply(name.removesuffix("d"), number, node)

        if value.shape and not self.dialect.is_code and name in ("exp", "sqrt", "root2", "ln", "log10"):
            if 1 not in value.shape:
                raise node.fault("can be a function of the matrix or of each entry. Work it out first, and give it a name.")
        return replace(self.mapped(applied, [value], node), is_flat=value.is_flat) if value.shape else Affine.number(applied(value.cells))

    def _angle(self, angle: Node, within: Node, written: str, usual: str | None) -> Affine:
        """Return an angle in radians. Its last factor may name its unit."""
        inside, unit = angle.parts[0] if angle.kind == "group" else angle, None
        if inside.kind == "product" and (unit := ANGLE_UNITS.get(inside.parts[-1].text.lower().rstrip("s"))):
            inside = inside._replace(text=inside.text[:-1], parts=inside.parts[:-1])
        if (value := self._argument(inside)).shape:
            return value
        size = self.constant(value.cells, within, IN_A_FUNCTION)
        if unit:
            return Affine.number(self.arithmetic.multiply(size, angles.DEGREE) if unit == "degrees" else size)
        return Affine.number(angles.in_radians(size, written, self.source.questions, usual))

    def _phase(self, angle: Node, within: Node) -> Affine:
        radians = self._angle(angle, within, "∠({})", "radians" if angle.kind == "group" else None)
        if radians.shape:
            raise within.fault("has a matrix for an angle. Write a number there.")
        return self._function("exp", Affine.number(self.arithmetic.multiply(scalars.IMAGINARY, radians.cells)), within)


@cache
def _template(text: str) -> Node:
    return parse_text(text.format("argument0", "argument1"), DEFAULT_LIMITS)


def _is_whole(node: Node) -> bool:
    """Tell a calculation in whole numbers, as C sees them."""
    if node.kind == "number":
        return node.text.isdigit()
    return node.kind in ("sum", "product", "group") and "∠" not in node.text and all(map(_is_whole, node.parts))


def _not_a_value(node: Node) -> Misread:
    if node.error:
        return node.error
    if node.kind == "postfix" and node.text != "!":
        return node.fault("belongs to a matrix equation. Define its matrices first, as in A = [1 2; 3 4].")
    if node.kind == "empty":
        return node.fault("has an empty argument or side. Fill it in.")
    return node.fault("is not a number or a matrix that can be worked out here. Write out its value.")
