"""Find the matrices of a script that does not say what to solve, and which of them are A and b."""

import re
from itertools import permutations

from app.errors import BadInput, Choice
from app.reading.ambiguity import scripts as questions
from app.reading.blocks import Block, stacked, stacked_entries
from app.reading.source import Misread
from app.reading.tasks import is_side
from app.reading.text.script.blocks import is_augmented, zero_side
from app.reading.text.script.definitions import Script
from app.reading.text.script.goals import are_side_by_side
from app.reading.text.script.steps import NOT_UNDERSTOOD, Step, callee, is_literal

SIDES = ("b", "rhs")
GUESS = re.compile(r"[xX]_?(?:0|o|old|new|init|guess|true|exact)?|guess|initial\w*")
"""A first guess of an iteration, or the answer, is no part of the system."""
MOST_NAMED = 4


class Matrices:
    """The matrices at the end of a script, without the results of its questions."""

    def __init__(self, script: Script, results: set[Step], has_task: bool) -> None:
        self.script, self.source, self.has_task = script, script.source, has_task
        self.named: dict[str, Block] = {}
        self.steps: dict[str, Step] = {}
        self.nameless: list[Block] = []
        self.numbers: dict[str, Step] = {}
        script.require_one_definition()
        read = {name for step in script.steps for name in script.survey.resolved(step.value)}
        for step in (step for step in script.steps if step not in results):
            for name in (name for name in step.names if script.setter(name) is step):
                self._add_named(name, step, name in read)
            if step.kind == "expression":
                self._add_nameless(step)
            elif step.kind == "change" and step.error and step.tree.kind == "fault":
                raise step.error
        self.nameless = stacked(self.nameless)

    def blocks(self) -> list[Block]:
        """Return [A | b], or A and b; or the matrices that a task may be about, unless one of them looks like b."""
        everything = [block for _, block in sorted(self.named.items())] + self.nameless
        for name in sorted(self.numbers.keys() & {"A", *SIDES}) if self.nameless else ():
            complaint = "is a number, and a matrix has no name. If it is a factor of that matrix, put both on one line."
            raise self.numbers[name].tree.fault(complaint)
        if self.has_task and len(everything) > 1 and not any(map(is_side, everything)):
            blocks = everything
        elif not everything or (self.nameless and len(everything) > 2):
            raise self._too_many(len(everything))
        else:
            has_side = any(
                name.lower() in SIDES or (name != "A" and is_side(block)) for name, block in self.named.items()
            )
            blocks = self.nameless + self._cast() if has_side else self._cast() + self.nameless
        self.script.needs += [self.steps[block.name] for block in blocks if block.name]
        return blocks + self._side_for(blocks[0]) if len(blocks) == 1 and not blocks[0].split else blocks

    def _add_named(self, name: str, step: Step, is_read: bool) -> None:
        script, is_role = self.script, name.lower() in ("a", *SIDES)
        if step.kind == "command" or (callee(step.value) in script.dialect.no_effect and not is_role):
            return
        is_needless = (
            not (step.is_matrix or is_role or step.tree.kind == "fault") and {"A", "b"} <= script.versions.keys()
        )
        if is_needless and script.dialect.is_code and script.attempt(lambda: script.value(step)) is None:
            return
        value = script.value(step)
        if value.is_number and not is_read:
            self.numbers[name] = step
        is_known = name in ("A", "b") or (self.has_task and name.isupper() and name != "X")
        if not value.is_number and (not value.names or is_known):
            self.named[name], self.steps[name] = script.block(step), step

    def _add_nameless(self, step: Step) -> None:
        script, value = self.script, step.value
        if value.kind == "name" and (script.setter(value.text) or len(value.text) < 4):
            return
        if value.kind == "name":
            self.source.skip(value.start, value.end)
            return
        if not step.is_matrix and len(callee(value)) > 2 and script.survey.matrices:
            return
        is_listed = value.kind == "list" and not value.text and all(map(is_literal, value.parts))
        script.needs.append(step)
        for part in value.parts if is_listed or are_side_by_side(value) else [value]:
            try:
                evaluator = script.evaluator(step.index, step.needs)
                block = evaluator.block(part, script.printed(part))
            except Misread as fault:
                raise (value.fault(NOT_UNDERSTOOD) if fault.code == "undefined" else fault) from None
            if not self._goes_on(step, block):
                self.nameless.append(block)

    def _goes_on(self, step: Step, row: Block) -> bool:
        """Add a row in brackets to the rows above it, as where "A = [1 2]" has "[3 4]" below it."""
        if not self.named or self.nameless or row.entries.shape[0] > 1:
            return False
        name, above = next(reversed(self.named.items()))
        text = self.source.text[self.steps[name].value.start : step.value.start]
        is_alike = (above.entries.shape[1], above.split) == (row.entries.shape[1], row.split)
        if not is_alike or not re.fullmatch(rf"(?:\[[^\[\]]*\]\s*){{{above.entries.shape[0]}}}", text):
            return False
        self.named[name] = Block(stacked_entries([above.entries, row.entries]), row.split, name=name)
        return True

    def _side_for(self, matrix: Block) -> list[Block]:
        """Return the b that a lone matrix is given as a number, as in b = 0."""
        for step in (self.numbers[name] for name in SIDES if name in self.numbers):
            self.script.needs.append(step)
            side = self.script.evaluator().entries(step.value, self.script.value(step))
            return [Block(side) if side.dense.any() else zero_side(matrix)]
        return []

    def _cast(self) -> list[Block]:
        named = dict(self.named)
        for name in list(filter(GUESS.fullmatch, named))[: max(0, len(named) - 2)]:
            self.source.skip(*self._place(name))
            del named[name]
        for a, b, whole in permutations(named.values()) if len(named) == 3 else ():
            if is_augmented(whole.entries, a.entries, b.entries):
                return [a, b]
        names = sorted(named, key=lambda n: (n not in ("A", "a"), n.lower() in SIDES, 1 in named[n].entries.shape))
        if len(names) < 2:
            return list(named.values())
        pairs = [(a, b) for a, b in permutations(names[: MOST_NAMED + 1], 2) if _fit(named[a], named[b])]
        if len(names) == 2 and names[1] == "x" and pairs:
            self.source.doubt(questions.SIDE_NAMED_X, *self._place("x"))
        is_side_named = names[1].lower() in SIDES
        if len(names) == 2 and (len(pairs) < 2 or (names[0] in ("A", "a") and is_side_named)):
            return [named[name] for name in (pairs[0] if len(pairs) == 1 and not is_side_named else names)]
        if not pairs or len(names) > MOST_NAMED:
            raise self._too_many(len(names))
        usual = ",".join(names) if len(names) == 2 else "A,b" if ("A", "b") in pairs else None
        last = next(reversed(named))
        more = (Choice(f"Find the value of {last}", {"task": "value"}),) * bool(self.script.inputs_of(self.steps[last]))
        reading = self.source.doubt(questions.roles(len(names), pairs, usual, more), *self._place(names[-1]))
        return [named[name] for name in reading.split(",")]

    def _place(self, name: str) -> tuple[int, int]:
        return self.steps[name].span

    def _too_many(self, count: int) -> BadInput:
        remedy = "Give A and b, or add an equation such as A X + X B = C."
        return BadInput(f"There are {count} matrices and no equation. {remedy}", self.source.loc)


def _fit(a: Block, b: Block) -> bool:
    """Tell whether b could be the right-hand side of A, where a vector is not taken for A beside a matrix."""
    rows, shape = a.entries.shape[0], b.entries.shape
    return (shape[0] == rows or shape == (1, rows)) and (1 in shape or 1 not in a.entries.shape)
