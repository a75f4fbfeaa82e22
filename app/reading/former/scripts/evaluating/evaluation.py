"""Work out the expressions of a script. They are parsed, never run: only what a dialect names has a meaning."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from app.problem.entries import Entries
from app.problem.system import System
from app.reading.blocks import Block
from app.reading.former.around.words import CALL
from app.reading.former.matrices import arrays
from app.reading.former.matrices.matrix_equation import Names
from app.reading.former.scripts.evaluating.brackets import literal
from app.reading.former.scripts.evaluating.division import division
from app.reading.former.scripts.evaluating.entrywise import entry_by_entry
from app.reading.former.scripts.evaluating.namespace import Evaluator, Formula, Inverse, Value
from app.reading.former.scripts.evaluating.numbers import expanded, number_of
from app.reading.former.scripts.evaluating.scopes import scope_of
from app.reading.former.scripts.parsing.literals import is_listing
from app.reading.former.scripts.parsing.pieces import (
    Group,
    Held,
    Item,
    fault,
    flattened,
    singly,
    solid,
    split,
    text_of,
    trimmed,
)
from app.reading.former.tokens import OPEN, Token
from app.reading.source import Misread
from app.reading.values.grammar import plain_name

Operations = Mapping[str, Callable[["Evaluation", Item, list[list[Item]]], Value]]


@dataclass
class Evaluation(Evaluator):
    operations: Operations

    def call(self, operation: str, whole: Item, arguments: list[list[Item]]) -> Value:
        return self.operations[operation](self, whole, arguments)

    def _require_no_lists(self, items: Sequence[Item]) -> None:
        """Refuse 2 * [1, 2] where that repeats the list, unless an array makes it arithmetic."""
        texts = {item.text for item in items}
        lists = {text for text in texts if text == "[" or text in self.lists}
        has_array = any(text in self.blocks or text in self.dialect.calls for text in texts - lists)
        if self.dialect.joins_lists and lists and texts & {"+", "*"} and not (has_array or self.strangers(items)):
            raise fault(items, "joins or repeats a plain list, in this language. Write it out, or use np.array.")

    def value(self, items: Sequence[Item]) -> Value:
        self._require_no_lists(items)
        operands = trimmed(self.operands(items))
        if len(operands) == 1 and (found := self.looked_up(operands[0])) is not None:
            return found
        if self.dialect.is_code and [each.text == ":" for each in operands] == [False, True, False]:
            first, last = self.integer(operands[:1]), self.integer(operands[2:])
            self.source.limits.require_dense(1, abs(last - first) + 1)
            if first > last:
                raise fault(operands, "is a range that counts down. Write its entries out.")
            return Block(Entries(np.arange(first, last + 1.0)[None]), is_flat=True)
        if (system := division(self, operands)) is not None:
            return system
        if not any(isinstance(each, Held) or plain_name(each.text) in self.blocks for each in flattened(operands)):
            return number_of(self, operands)
        scope, tokens = scope_of(self, entry_by_entry(self, operands), is_equation=False)
        result = scope.value(tokens)
        return Block(result) if isinstance(result, Entries) else result

    def block(self, items: Sequence[Item]) -> Block:
        found = self.value(items)
        if isinstance(found, Names) and found.are_letters():
            return Block(found.as_parameters(self.source.letters), is_flat=found.shape[0] == 1)
        if isinstance(found, Names):
            raise fault(items, "holds names where numbers belong. Write in the numbers, or define the names first.")
        if isinstance(found, Inverse):
            raise fault(items, "is an inverse, which is read only as inv(A)*b, or as inv(A) or A^-1 in an equation.")
        if isinstance(found, System):
            raise fault(items, "is a solve inside a calculation. Give it a statement of its own, as in x = A\\b.")
        if not isinstance(found, Block):
            raise fault(items, "is a number where a matrix belongs. Put it in brackets.")
        return found

    def entries(self, items: Sequence[Item]) -> Entries:
        """Return a matrix, or a number as one. A vector is a column where the dialect has vectors."""
        found = self.value(items)
        if isinstance(found, Block | Names | Inverse | System):
            return self.upright(self.block([Held(found, items[0].start, items[-1].end)]))
        return arrays.as_entries(found)

    def integer(self, items: Sequence[Item]) -> int:
        found = self.value(items)
        if not (isinstance(found, fmpq) and found.q == 1 and abs(found) < 10**9):
            raise fault(items, "is not a whole number that can be a size or an index. Write one, such as 3.")
        return int(found.p)

    def operands(self, items: Sequence[Item], is_equation: bool = False) -> list[Item]:
        """Return the pieces with each literal, call and method held as its value."""
        if not solid(items):
            raise Misread(0, 0, "has an empty argument or side. Fill it in.")
        found: list[Item] = []
        pieces = expanded(self, items)
        for k, item in enumerate(pieces):
            last = found[-1] if found else None
            if isinstance(item, Group):
                self._add_group(found, item, is_equation, len(pieces) == 1 or not solid(pieces[k + 1 : k + 3]))
            elif item.text == "T" and last and last.text == "." and pieces[k + 1 : k + 2] and pieces[k + 1].text == ".":
                receiver = found[-2:-1] or found
                found[-2:] = [Held(self.call("transpose", item, [receiver]), receiver[0].start, item.end)]
            elif isinstance(self.names.get(plain_name(item.text)), Inverse | System | Formula) and not is_equation:
                found.append(Held(self.looked_up(item), item.start, item.end))
            else:
                found.append(item)
        return [_as_product(item, found[k + 1 : k + 2]) for k, item in enumerate(found)]

    def _add_group(self, found: list[Item], group: Group, is_equation: bool, is_last: bool) -> None:
        last = next((item for item in reversed(found) if item.kind != "space"), None)
        is_attached = last is not None and last is found[-1]
        name = last.text if last and last.kind == "word" else ""
        operation = None if name in self.names else self.dialect.operation(name)
        if (
            last
            and operation
            and (is_attached or len(name) > 2)
            and not (is_equation and name in ("eye", "transpose", "inv"))
        ):
            del found[found.index(last, max(0, len(found) - 8)) :]
            is_bare = group.text in ("{", OPEN) or (group.text == "[" and not (is_attached and name[0].isupper()))
            arguments: list[list[Item]] = [[group]] if is_bare else split(singly(group.items), ",")
            start = last.start
            if len(found) > 1 and found[-1].text == "." and not self.source.text.startswith("[", group.start):
                arguments.insert(0, [found[-2]])
                start = found[-2].start
                del found[-2:]
            call = Token("word", name, start, group.end)
            value = self.call(operation, call, list(filter(solid, arguments)))
            found.append(Held(self.settled(value), start, group.end))
        elif isinstance(last, Held) and isinstance(last.value, System) and text_of([group]) == "[0]":
            return
        elif last and is_attached and last.text in self.blocks and text_of([group]) == "(:)":
            column = self.blocks[last.text].entries.select(lambda values: values.reshape(-1, 1, order="F"))
            found[-1] = Held(Block(column), last.start, group.end)
        elif last and is_attached and self._is_indexed(last, group, is_equation):
            raise fault([last, group], "picks entries out of a matrix, which is not read. Write that matrix out.")
        elif is_attached and group.text == "(" and len(name) > 2 and not (is_equation or CALL.fullmatch(name)):
            raise fault([found[-1], group], "is not a function that is known here. Write out its result.")
        elif self._is_literal(group, last, is_attached, is_last):
            found.append(Held(literal(self, group), group.start, group.end))
        else:
            inside = trimmed(self.operands(group.items, is_equation)) if solid(group.items) else []
            is_alone = len(inside) == 1 and isinstance(inside[0], Held) and not name
            found.append(inside[0] if is_alone else replace(group, items=inside))

    def _is_indexed(self, last: Item, group: Group, is_equation: bool) -> bool:
        if is_equation or not (isinstance(last, Held) or last.text in self.blocks) or group.text not in ("(", "["):
            return False
        return bool(re.fullmatch(r"\[?[-\d:, ]*(?:end[-\d:, ]*)*\]?", text_of(group.items[:50])))

    def _is_literal(self, group: Group, last: Item | None, is_attached: bool, is_last: bool) -> bool:
        if last and is_attached and last.text.endswith(("_", "^")):
            return False
        stands_alone = is_last and group.text in "[{" and (last is None or last.text in ("\\", "*", "@"))
        return is_listing(group) or stands_alone


def _as_product(item: Item, following: list[Item]) -> Item:
    """A point between two operands multiplies them, as in Mathematica's m.x."""
    is_product = item.text == "." and following and following[0].text not in ("T", "'")
    return Token("sign", "@", item.start, item.end) if is_product else item
