"""Rearrange an expression in matrices to its terms in the unknown and its known part."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce

from flint import acb, fmpq

from app.errors import quote
from app.limits import Limits
from app.numbers.rational import ONE, ZERO, midpoint, rational
from app.problem.entries import Entries
from app.problem.matrix_equation import MINUS, Factor, Known, Term
from app.reading.ambiguity.asking import Questions
from app.reading.former.matrices.shapes import Size, Sizes, disagreement
from app.reading.letters import Habit, Letters, habit, is_letter
from app.reading.values import scalars
from app.reading.values.grammar import LETTER, Node, plain_name, walk
from app.reading.values.linear import CONSTANT, IMAGINARY_NAMES, PI_NAMES, Evaluator, Form, imaginary_number, nonlinear
from app.reading.values.scalars import Scalar

IDENTITY = re.compile(r"I(\d{0,4}|_n)")
HIGHEST_POWER = 20


@dataclass
class Linear:
    """The sum of `terms` and `known`."""

    terms: list[Term]
    known: Known | None


@dataclass
class Expressions:
    """Reads trees in three passes: `prepared`, then `sizes` for all of them, then `linear`."""

    text: str
    matrices: dict[str, Entries]
    constants: dict[str, Scalar]
    limits: Limits
    questions: Questions
    is_code: bool
    letters: Letters
    unknown: Sizes = field(default_factory=lambda: Sizes(Size(), Size()))
    _sizes: dict[int, Sizes | None] = field(default_factory=dict)

    def is_number(self, name: str) -> bool:
        is_known = name in self.constants or name in (*PI_NAMES, *IMAGINARY_NAMES) or imaginary_number(name) is not None
        return (is_known or name in self.letters.declared) and name not in self.matrices

    def is_complex_number(self, name: str) -> bool:
        if not self.is_number(name) or name in PI_NAMES or scalars.has_parameters(value := self._named(name)):
            return False
        return not scalars.interval(value).imag.is_zero()

    def _named(self, name: str) -> Scalar:
        if name in self.letters.declared and name not in self.constants:
            return self.letters.value(name)
        value = self.constants.get(name, imaginary_number(name))
        return scalars.IMAGINARY if value is None else value

    def evaluator(self, others: Callable[[str], Form] = lambda name: {name: ONE}) -> Evaluator:
        """`others` says what a name stands for that is not a number."""

        def meaning(name: Node) -> Form:
            return {CONSTANT: self._named(name.text)} if self.is_number(name.text) else others(name.text)

        return Evaluator(self.limits, meaning, self.questions, self.is_code)

    def is_defined(self, name: str) -> bool:
        return name in self.matrices or self.is_number(name) or bool(IDENTITY.fullmatch(name))

    def undefined(self, tree: Node) -> list[Node]:
        return [node for node in walk(tree) if node.kind == "name" and not self.is_defined(node.text)]

    def prepared(self, node: Node) -> Node:
        """Part AXB into A X B. A transpose or a power belongs to the last letter alone."""
        if node.kind == "name":
            pieces = self._pieces(node)
            return (
                pieces[0] if len(pieces) == 1 else node._replace(kind="product", text=" " * len(pieces), parts=pieces)
            )
        parts = tuple(map(self.prepared, node.parts))
        if node.kind in ("postfix", "power") and parts[0].kind == "product":
            *front, last = parts[0].parts
            marked = node._replace(parts=(last, *parts[1:]), start=last.start)
            return parts[0]._replace(parts=(*front, marked), end=node.end)
        if node.kind == "product":
            operators, parts = zip(*self.evaluator().factors(node._replace(parts=parts)), strict=True)
            return node._replace(text="".join(operators), parts=parts)
        return node._replace(parts=parts)

    def _pieces(self, node: Node) -> tuple[Node, ...]:
        whole = (node._replace(text=plain_name(node.text)),)
        if self.is_defined(whole[0].text) or len(node.text) > 40:
            return whole
        known = sorted((name for name in self.matrices if name.isalpha()), key=len, reverse=True)
        pattern = "|".join([*(rf"{name}(?![\d_₀-₉])" for name in known), rf"{LETTER}(?:[\d_₀-₉].*)?"])
        pieces = tuple(
            Node("name", plain_name(piece[0]), (), node.start + piece.start(), node.start + piece.end())
            for piece in re.finditer(pattern, node.text)
        )
        strangers = {piece.text for piece in pieces if not self.is_defined(piece.text)}
        if len(pieces) > 1 and node.text[0].islower() and is_letter(node.text[0]):
            is_scaled = habit(node.text[0]) is Habit.PARAMETER or habit(node.text[1:]) is Habit.UNKNOWN
            strangers -= {node.text[0]} if is_scaled and len(pieces) == 2 else set()
        return pieces if node.text.isupper() or (len(strangers) <= 1 and "(" not in node.text) else whole

    def sizes(self, node: Node) -> Sizes | None:
        """Return the sizes of a matrix, or None for a number."""
        self._sizes[id(node)] = found = self._find_sizes(node, [self.sizes(part) for part in node.parts])
        return found

    def _find_sizes(self, node: Node, inner: list[Sizes | None]) -> Sizes | None:
        shaped = [(part, sizes) for part, sizes in zip(node.parts, inner, strict=True) if sizes]
        if node.kind == "name" and node.text in self.matrices:
            return Sizes.of(self.matrices[node.text].shape)
        if node.kind == "name" and not self.is_defined(node.text):
            return self.unknown
        if (node.kind == "name" and not self.is_number(node.text)) or (node.kind, node.text) == ("call", "eye"):
            digits = re.sub(r"\D", "", self.text[node.start : node.end][:12])
            size = Size(int(digits or 0) or None)
            return Sizes(size, size)
        if not shaped:
            return None
        if node.kind == "product" and any(sign == "/" and sizes for sign, sizes in zip(node.text, inner, strict=True)):
            if any(sign == "/" and self.undefined(part) for sign, part in zip(node.text, node.parts, strict=True)):
                raise nonlinear(node, "it divides by the unknown")
            raise node.fault("divides by a matrix. Multiply both sides by it instead.")
        first, sizes = shaped[0]
        for k, (part, other) in enumerate(shaped[1:]):
            if node.kind == "sum" and not (sizes.rows.tie(other.rows) and sizes.columns.tie(other.columns)):
                raise disagreement(
                    node.start, node.end, f"{self._quote(first)} {sizes}, but {self._quote(part)} {other}"
                )
            if node.kind == "product" and not sizes.columns.tie(other.rows):
                before, its = shaped[k]
                raise disagreement(
                    node.start, node.end, f"{self._quote(before)} {its}, but {self._quote(part)} {other}"
                )
            sizes = Sizes(sizes.rows, other.columns)
        if (node.kind == "power" or node.text == "inv") and not sizes.rows.tie(sizes.columns):
            raise disagreement(
                node.start, node.end, f"{self._quote(first)} {sizes}, but a power or an inverse needs a square"
            )
        return Sizes(sizes.columns, sizes.rows) if node.kind == "postfix" or node.text == "transpose" else sizes

    def _quote(self, node: Node) -> str:
        return quote(self.text[node.start : node.end])

    def number(self, node: Node) -> Scalar:
        return self.evaluator().form(node)[CONSTANT]

    def _factor(self, value: Scalar, node: Node) -> Factor:
        scalars.nearest_double(value, node.start, node.end)
        if not isinstance(value, acb):
            return Factor(value)
        near = rational(*(ZERO if part.contains(0) else midpoint(part) for part in (value.real, value.imag)))
        return Factor(near, is_rounded=True)

    def linear(self, node: Node) -> Linear:
        sizes = self._sizes[id(node)]
        if sizes is None:
            if not scalars.is_zero(self.number(node)):
                raise node.fault("is a number where a matrix belongs. For a multiple of the identity, write 2I.")
            return Linear([], None)
        rows, columns = sizes.shape
        if node.kind == "name" and node.text in self.matrices:
            return Linear([], Known("matrix", sizes.shape, name=node.text, given=self.matrices[node.text]))
        if sizes is self.unknown and node.kind == "name":
            return Linear([Term(Factor(), Known.identity(rows), Known.identity(columns))], None)
        if node.kind == "name" or node.text == "eye":
            self.limits.require_dense(rows, rows, "The identity")
            return Linear([], Known.identity(rows))
        if node.kind == "sum":
            signs = [MINUS if sign == "-" else Factor() for sign in node.text]
            return _sum([_scaled(self.linear(part), sign) for sign, part in zip(signs, node.parts, strict=True)])
        if node.kind == "product":
            return self._product(node)
        inside = self.linear(node.parts[0])
        return inside if node.kind == "group" else self._function(node, inside)

    def _function(self, node: Node, inside: Linear) -> Linear:
        if node.text in ("'", "ᵀ", "transpose"):
            terms = [Term(t.factor, t.right.turned(), t.left.turned(), not t.transposed) for t in inside.terms]
            return Linear(terms, inside.known and inside.known.turned())
        if inside.terms or any(self.undefined(part) for part in node.parts[1:]):
            how = "conjugated" if node.text == "ᴴ" else "in a power" if node.kind == "power" else "inside a function"
            raise nonlinear(node, f"the unknown is {how}")
        if node.text == "ᴴ":
            return Linear([], inside.known and inside.known.turned("adjoint"))
        is_power = node.kind == "power" and len(node.parts) == 2 and not self._sizes[id(node.parts[1])]
        count = self.number(node.parts[1]) if is_power else -ONE if (node.kind, node.text) == ("call", "inv") else None
        if not (inside.known and isinstance(count, fmpq) and count.q == 1 and 0 < abs(count) <= HIGHEST_POWER):
            remedy = "Work it out first, and give it a name."
            raise node.fault(
                f"is not a sum, a product, a transpose, an inverse or a power up to {HIGHEST_POWER}. {remedy}"
            )
        if len(inside.known.leaves()) * abs(count) > 10 * HIGHEST_POWER:
            raise node.fault("has too many factors. Work the power out first.")
        power = reduce(Known.__matmul__, [inside.known] * abs(int(count.p)))
        return Linear([], power.inverted() if (count < 0) != (node.text == "+-") else power)

    def _product(self, node: Node) -> Linear:
        factor, result = Factor(), None
        for operator, part in zip(node.text, node.parts, strict=True):
            if not self._sizes[id(part)]:
                value = self.number(part)
                factor *= self._factor(scalars.invert(value, node) if operator == "/" else value, part)
                continue
            if operator == "∠":
                raise node.fault("has a matrix for an angle. Write a number there.")
            right = self.linear(part)
            if result and result.terms and right.terms:
                raise nonlinear(node, "it multiplies the unknown by itself")
            result = _times(result, right) if result else right
        assert result
        return _scaled(result, factor)


def _sum(parts: list[Linear]) -> Linear:
    known = [(Factor(), part.known) for part in parts if part.known]
    return Linear(
        [term for part in parts for term in part.terms], Known.sum(known[0][1].shape, known) if known else None
    )


def _scaled(form: Linear, factor: Factor) -> Linear:
    terms = [replace(term, factor=term.factor * factor) for term in form.terms]
    return Linear(terms, form.known and Known.sum(form.known.shape, [(factor, form.known)]))


def _times(left: Linear, right: Linear) -> Linear:
    terms = [replace(term, right=term.right @ right.known) for term in left.terms if right.known]
    terms += [replace(term, left=left.known @ term.left) for term in right.terms if left.known]
    return Linear(terms, left.known and right.known and left.known @ right.known)
