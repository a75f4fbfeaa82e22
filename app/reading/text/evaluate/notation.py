"""Put what is written as a product, in any of its ways, into one form: AXB, 2(x + 1), dot(A, x), 1/2j."""

import re

from app.reading.ambiguity import values as questions
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.functions import ATTRIBUTES, IMAGINARY_NAMES, LAST_INDEX
from app.reading.text.evaluate.context import Context
from app.reading.text.tree import Node

PIECE = r"[^\W\d_](?:[\d_].*)?"
LONGEST_GLUED = 40


def product_of(parts: list[Node], operator: str = " ") -> Node:
    return Node("product", "*" + operator * (len(parts) - 1), tuple(parts), parts[0].start, parts[-1].end)


class Notation:
    """Rewrites a tree down to its calls and matrices, whose insides are rewritten when they are worked out."""

    def __init__(self, context: Context) -> None:
        self.context = context

    def plain(self, node: Node) -> Node:
        match node.kind:
            case "name":
                return self._parted(node)
            case "apply":
                return self._applied(node)
            case "member" if node.text in ATTRIBUTES:
                return self.plain(node._replace(kind="postfix", text=ATTRIBUTES[node.text]))
            case "string" if node.parts:
                return self.plain(node._replace(kind="group", text="("))
            case "power" | "postfix":
                return self._marked(node)
            case "product":
                return self._product(node)
            case "sum" | "group" | "relation" | "bars":
                return node._replace(parts=tuple(map(self.plain, node.parts)))
        return node

    def _parted(self, node: Node) -> Node:
        """Part AXB into A X B. Lower-case letters part only if at most one of them is then undefined."""
        context, text = self.context, node.text
        if text in context.unknowns or not 1 < len(text) <= LONGEST_GLUED or context.is_defined(text, node):
            return node
        if context.bracket or (context.last_index is not None and text == LAST_INDEX) or text in context.symbols:
            return node
        pieces: list[Node] = []
        at = 0
        while at < len(text):
            if not (piece := self._first_piece(text[at:], node)):
                return node
            start, at = min(node.start + at, node.end - 1), at + len(piece)
            pieces.append(Node("name", piece, (), start, min(node.start + at, node.end) if text[at:] else node.end))
        undefined = {piece.text for piece in pieces if not context.is_defined(piece.text, node)}
        is_scaled = habit(text[0]) is Habit.PARAMETER or habit(text[1:]) is Habit.UNKNOWN
        if len(pieces) == 2 and text[0].islower() and is_letter(text[0]) and is_scaled:
            undefined -= {text[0]}
        return product_of(pieces) if len(pieces) > 1 and (text.isupper() or len(undefined) <= 1) else node

    def _first_piece(self, text: str, node: Node) -> str | None:
        for end in range(len(text), 1, -1):
            if text[:end].isalpha() and not re.match(r"[\d_]", text[end:]) and self.context.scope.defines(text[:end], node):
                return text[:end]
        return found[0] if (found := re.match(PIECE, text)) else None

    def _applied(self, node: Node) -> Node:
        """A bracket after a name holds the arguments of a call, an index, a subscript or a factor."""
        context, (head, *inside) = self.context, node.parts
        call = context.call(node)
        if call and call.operation == "product" and len(call.arguments) == 2 and not call.keywords:
            left, right = (self._bracketed(each) for each in call.arguments)
            return Node("product", "*@", (left, right), node.start, node.end)
        if call and call.operation == "transpose" and len(call.arguments) == 1 and not call.keywords:
            return Node("postfix", "ᵀ", (self._bracketed(call.arguments[0]),), node.start, node.end)
        is_function = call and context.is_function(call.name)
        if is_function or head.kind != "name" or not inside or self._is_index(head, inside, node):
            return node
        if call and len(inside) == 1 and inside[0].kind == "number" and inside[0].text.isdigit():
            if len(call.name) <= 2 and not context.is_number(call.name) and not self._ends_in_value(head):
                return node._replace(kind="name", text=call.name + inside[0].text, parts=())
        first = self._parted(head)
        if call and len(call.name) > 2 and first is head and not (is_letter(call.name) or context.is_number(call.name)):
            return node
        kind = "group" if len(inside) == 1 else "list"
        factor = self.plain(Node(kind, node.text, tuple(inside), head.end, node.end))
        return product_of([*(first.parts or [first]), factor])

    def _ends_in_value(self, head: Node) -> bool:
        return (parted := self._parted(head)) is not head and self.context.scope.defines(parted.parts[-1].text, head)

    def _bracketed(self, node: Node) -> Node:
        is_whole = node.kind in ("name", "matrix", "list", "group")
        return self.plain(node if is_whole else Node("group", "(", (node,), node.start, node.end))

    def _is_index(self, head: Node, inside: list[Node], node: Node) -> bool:
        """A(2, 1) and b(2:3) pick entries. A(B + C) and A(x, y) multiply."""
        context = self.context
        if node.text == "{" or not (head.text in context.shaped or context.scope.defines(head.text, head)):
            return False
        if head.text not in context.shaped and (indexed := context.scope.value(head.text, head)).is_number:
            return False
        if any(each.kind in ("range", "empty") for each in inside):
            return True
        names = [each for part in inside for each in part.walk() if each.kind == "name" and each.text != LAST_INDEX]
        if not all(context.scope.defines(name.text, name) or context.is_function(name.text) for name in names):
            return False
        if head.text in context.shaped:
            return not names
        is_listed = inside[0].kind in ("matrix", "list") or any(
            context.scope.defines(name.text, name) and context.scope.value(name.text, name).shape for name in names
        )
        if len(inside) > 1 or not is_listed:
            return True
        is_bracket = node.text == "[" and inside[0].start == head.end
        return not is_bracket and (context.dialect.is_code or (1 in indexed.shape and inside[0].kind != "sum"))

    def _marked(self, node: Node) -> Node:
        """A transpose or a power belongs to the last letter alone, or to the last bracket."""
        base, *rest = node.parts
        if rest and (sign := self._attribute(rest[0])):
            return self._marked(Node("postfix", sign, (base,), node.start, node.end))
        plain, rest = self.plain(base), list(map(self.plain, rest))
        if plain.kind != "product" or base.kind == "product" or "@" in plain.text:
            return node._replace(parts=(plain, *rest))
        *front, last = plain.parts
        return plain._replace(parts=(*front, node._replace(parts=(last, *rest), start=last.start)), end=node.end)

    def _attribute(self, exponent: Node) -> str | None:
        while exponent.kind == "group":
            exponent = exponent.parts[0]
        is_free = exponent.kind == "name" and not (self.context.bracket or exponent.text in self.context.unknowns)
        if not is_free or exponent.text in self.context.source.letters.declared:
            return None
        is_number = self.context.scope.defines(exponent.text, exponent)
        is_number = is_number and self.context.scope.value(exponent.text, exponent).is_number
        return None if is_number else ATTRIBUTES.get(exponent.text)

    def _product(self, node: Node) -> Node:
        found: list[tuple[str, Node]] = []
        for operator, given in zip(node.text, node.parts, strict=True):
            part = self.plain(given)
            if operator == "/" and _is_open_phasor(found[-1][1]):
                raise node.fault("can divide the angle or the whole. Use brackets, as in 5∠(pi/6).")
            if part.kind == "product" and given.kind != "product" and "@" not in part.text:
                found += zip(operator + part.text[1:], part.parts, strict=True)
            elif operator == "*" and found and self._is_scaled_divisor(*found[-1], part):
                found[-1] = "/", product_of([found[-1][1], part], "*")
            elif operator == " " and (unit := self._imaginary_unit(found, part)):
                found[-1] = found[-1][0], _glued(found[-1][1], part, unit)
            else:
                found.append((operator, part))
        return node._replace(text="".join(each for each, _ in found), parts=tuple(part for _, part in found))

    def _is_scaled_divisor(self, operator: str, size: Node, part: Node) -> bool:
        """Outside code, the 2.2×10^3 of V/2.2×10^3 may be one number."""
        is_scale = part.kind == "power" and (part.parts[0].kind, part.parts[0].text) == ("number", "10")
        if self.context.is_code or operator != "/" or size.kind != "number" or not is_scale:
            return False
        return self.context.source.questions.doubt(questions.scaled_divisor(size.text[:20])) == "whole"

    def _imaginary_unit(self, before: list[tuple[str, Node]], part: Node) -> Node | None:
        """Return the unit of a 2j that is one number. In code it is one even where j names something else."""
        context, (operator, number) = self.context, before[-1]
        size, unit = _last_leaf(number), _first_leaf(part)
        if unit.text not in IMAGINARY_NAMES or size.kind != "number" or size.end != unit.start:
            return None
        if unit.text in context.unknowns:
            return None
        if context.scope.defines(unit.text, unit) and unit.text in tuple(context.dialect.suffixes):
            return unit._replace(text="j1") if context.is_code else None
        is_school_fraction = unit.text == "i" and len(before) > 1 and _last_leaf(before[-2][1]).kind == "number"
        if context.is_code or operator != "/" or is_school_fraction:
            return unit if context.is_code else None
        question = questions.imaginary_divisor(size.text[:20], unit.text)
        return unit if context.source.questions.doubt(question) == "whole" else None


def _first_leaf(node: Node) -> Node:
    return _first_leaf(node.parts[0]) if node.kind in ("power", "postfix") else node


def _last_leaf(node: Node) -> Node:
    return _last_leaf(node.parts[-1]) if node.kind in ("sum", "power") else node


def _glued(number: Node, factor: Node, unit: Node) -> Node:
    """Join the last leaf of one factor to the first of the next, under their signs and powers: 2j**2 is (2j)**2."""
    if number.parts:
        return number._replace(parts=(*number.parts[:-1], _glued(number.parts[-1], factor, unit)), end=factor.end)
    if factor.parts:
        return factor._replace(parts=(_glued(number, factor.parts[0], unit), *factor.parts[1:]), start=number.start)
    return product_of([number, unit], "*")


def _is_open_phasor(node: Node) -> bool:
    """Tell whether a factor ends with an angle that neither a bracket nor a degree sign closes."""
    node = _last_leaf(node)
    node = node.parts[0] if node.kind == "group" and node.text not in "([{" else node
    return node.kind == "product" and node.text[-1] == "∠" and _last_leaf(node.parts[-1]).kind not in ("group", "postfix")
