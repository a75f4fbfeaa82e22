"""Put what can be written in several ways into one form, once it is known which names have values.

A bracket after a name becomes an index, a factor or a call; inv(A) and A.dot(x) become operators; AXB becomes A X B.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise

from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.functions import FUNCTION, IMAGINARY_NAMES, PI_NAMES
from app.reading.lexicon.letters import GREEK, IDENTITY, LETTER
from app.reading.text.dialects import ENTRY, Dialect
from app.reading.text.tree import Node, glued, rewritten

INDEXED = re.compile(rf"{LETTER}+(?:\d+(?:_\d+)*|$)")
"""The names in a1x1, each of which ends with its index."""
SYMBOL = re.compile(rf"{GREEK}|[A-Z]+\d*|.*\d|\w_\w+")
"""A long name that is no function's."""
TURNS = {"T": "ᵀ", "t": "ᵀ", "H": "ᴴ"}
OPERATORS = {"product": "*@", "entrywise": "*⊙", "quotient": "*/"}


@dataclass
class Notation:
    dialect: Dialect = ENTRY
    defined: Collection[str] = ()
    matrices: Collection[str] = ()
    has_matrices: bool = False

    def __call__(self, node: Node) -> Node:
        return rewritten(node, self._changed)

    def operation(self, node: Node) -> str:
        """Return what a node does, if it is a call."""
        is_call = node.kind == "apply" and node.parts[0].kind == "name" and node.parts[0].text not in self.defined
        return self.dialect.operation(node.parts[0].text) if is_call else ""

    def _changed(self, node: Node) -> Node | None:
        if node.kind == "name":
            return self._pieces(node)
        if node.kind == "apply":
            return self._applied(node)
        if node.kind == "power" and self.has_matrices and (turn := node.parts[1].bare).kind == "name":
            mark, rest = turn.text[0], turn.text[1:]
            is_number = turn.text in self.defined and turn.text not in self.matrices
            if mark in TURNS and not is_number and re.fullmatch("[A-Z]*[bxy]?", rest):
                turned = node.over("postfix", TURNS[mark], node.parts[0])
                whole = self(node.over("product", "* ", turned, turn.leaf("name", rest)) if rest else turned)
                return glued(node, *whole.parts) if whole.kind == "product" else whole
        return None

    def _applied(self, node: Node) -> Node | None:
        head, *given = node.parts
        if head.kind == "member":
            name = head.leaf("name", head.text if head.text not in self.defined else "")
            return self._call(node.over("apply", "(", name, *head.parts, *given))
        if self.operation(node):
            return self._call(node)
        front = self(head)
        is_index = any(each.kind in ("range", "empty") for each in given) or not given or front.kind == "apply"
        if head.text in self.matrices:
            names = set().union(*(each.names() for each in given)) - {"end"}
            is_factor = any(name not in self.defined or (name in self.matrices and name[0].isupper()) for name in names)
            is_index = is_index or len(given) > 1 or node.text == "[" or not is_factor
        is_new = head.kind == "name" and head.text not in self.defined
        if is_index or (is_new and len(head.text) > 2 and not SYMBOL.fullmatch(head.text)):
            return node._replace(parts=(front if head.kind == "apply" else head, *map(self, given)))
        factor = Node("group", node.text, tuple(given), head.end, node.end)
        if len(given) > 1:
            factor = factor.over("matrix", node.text + ",", factor.over("row", "", *given))
        elif is_new and head.text not in PI_NAMES and given[0].text.isdecimal():
            return node.leaf("name", head.text + "_" * head.text[-1].isdigit() + given[0].text)._replace(value=node)
        return glued(node, *(front.parts if front.kind == "product" else [front]), self(factor))

    def _call(self, node: Node) -> Node:
        operation, given = self.operation(node), [self(each) for each in node.parts[1:]]
        is_inverse = operation == "inverse" or (node.parts[0].text == "solve" and self.dialect.in_names)
        if len(given) == 1 and is_inverse:
            return node.over("power", "inv", given[0], node.over("sum", "-", node.leaf("number", "1")))
        if len(given) == 1 and operation == "transpose":
            return node.over("postfix", "ᵀ", *given)
        if len(given) == 1 and operation in ("quotient", "complex"):
            return self(node.over("group", "(", *given)) if given[0].kind != "string" else node
        if len(given) == 2 and operation in OPERATORS:
            return node.over("group", "(", node.over("product", OPERATORS[operation], *given))
        if len(given) == 2 and operation == "complex":
            imaginary = node.over("product", "**", given[1], node.leaf("name", "j1"))
            return node.over("group", "(", node.over("sum", "++", given[0], imaginary))
        if len(given) == 2 and operation in ("power", "equation"):
            return node.over("power", "pow", *given) if operation == "power" else node.over("relation", "==", *given)
        return node._replace(parts=(node.parts[0], *given))

    def _pieces(self, node: Node) -> Node | None:
        name = node.text
        is_function = FUNCTION.fullmatch(name) or self.dialect.operation(name)
        if not 1 < len(name) <= 40 or self._is_defined(name) or is_function:
            return None
        pieces = self._matrices_in(name) if self.has_matrices else []
        if not pieces and not self.dialect.is_code and "".join(found := INDEXED.findall(name)) == name:
            pieces = found if len(found[-1]) < 2 or not found[-1].isalpha() or found[-1] in self.defined else []
        if len(pieces) < 2:
            return None
        if node.end - node.start != len(name):
            return glued(node, *(node.leaf("name", piece) for piece in pieces))
        spans = pairwise(accumulate(map(len, pieces), initial=node.start))
        return glued(node, *(Node("name", piece, (), *span) for piece, span in zip(pieces, spans, strict=True)))

    def _is_defined(self, name: str) -> bool:
        return name in self.defined or name in (*PI_NAMES, *IMAGINARY_NAMES) or bool(IDENTITY.fullmatch(name))

    def _matrices_in(self, name: str) -> list[str]:
        """Part AXB, Ax and kI, but not a word such as rhs."""
        parts = {name[start:stop] for start, stop in combinations(range(len(name) + 1), 2)}
        known = sorted((each for each in parts if each in self.matrices and each.isalpha()), key=len, reverse=True)
        pieces = re.findall("|".join([*(rf"{each}(?![\d_])" for each in known), rf"{LETTER}(?:[\d_].*)?"]), name)
        undefined = {piece for piece in pieces if not self._is_defined(piece)}
        is_scaled = len(pieces) == 2 and name[0].islower() and is_letter(name[0])
        if is_scaled and (name[1].isupper() or habit(name[1:]) is Habit.UNKNOWN or name[1] in "uv"):
            undefined.discard(name[0])
        is_capitals = name.isupper() and len(undefined) < len(pieces) < 6 and not self.dialect.is_code
        is_word = name.islower() and len(name) > 2
        is_term = len(undefined) <= 1 and (is_scaled or any(map(self._is_defined, pieces))) and not is_word
        return pieces if (is_capitals or is_term) and "".join(pieces) == name else []
