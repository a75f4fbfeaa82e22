"""What each name stands for at each line. A definition is worked out only when its value is wanted, and once."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

import numpy as np

from app.errors import BadInput
from app.reading.blocks import Block
from app.reading.lexicon.calls import CONSTANTS
from app.reading.source import Misread, Source
from app.reading.text.evaluate import Affine, Evaluator, assigned, defined, viewed
from app.reading.text.passage import Passage, Statement
from app.reading.text.script.steps import Step, Steps, names_in
from app.reading.text.statements import read_printout
from app.reading.text.tree import Node

Result = TypeVar("Result")
END = 10**9
"""The line from which equations and sentences see the names."""
MOST_HELD = 3
"""The named matrices together may be this many times the size of the largest that is allowed."""
SHARED = "changes a matrix that another name may share. Write each matrix out."
TOO_LATE = "comes after its letter was used. Define it first, or leave it out to keep a parameter."
TWICE = "is defined twice. Keep one definition."


@dataclass
class View:
    """The names as one line sees them. `needs` gains each step whose value is taken."""

    script: "Script"
    index: int
    needs: list[Step]

    def defines(self, name: str, at: Node) -> bool:
        return self.script.setter(name, self.index) is not None

    def value(self, name: str, at: Node) -> Affine:
        step = self.script.setter(name, self.index)
        assert step is not None
        self.needs.append(step)
        return self.script.value(step)


class Script:
    def __init__(self, passage: Passage, source: Source) -> None:
        self.passage, self.source, self.dialect = passage, source, passage.dialect
        self.survey = Steps(passage, source)
        self.steps = self.survey.all
        self.versions: dict[str, list[Step]] = defaultdict(list)
        """The steps that set each name, in their order."""
        self.needs: list[Step] = []
        """The steps that the answer takes directly."""
        self._values: dict[Step, Affine | Misread] = {}
        self._sizes: dict[str, int] = {}
        self._printouts: dict[int, Affine] = {}
        self._held = 0
        for step in self.steps:
            for name in step.names:
                self.versions[name].append(step)
        self._guard_shared()

    def setter(self, name: str, index: int = END) -> Step | None:
        """Return the last step before a line that sets a name; or a later one, as in "det(A), where A = ..."."""
        steps = self.versions.get(name, ())
        if at := bisect_left(steps, index, key=attrgetter("index")):
            return steps[at - 1]
        return steps[0] if steps and steps[0].index > index and steps[0].statement.is_given else None

    def evaluator(self, index: int = END, needs: list[Step] | None = None) -> Evaluator:
        view = View(self, index, self.needs if needs is None else needs)
        return Evaluator(self.source, self.dialect, view, frozenset(self.survey.symbols))

    def inputs(self, node: Node, index: int) -> list[Step]:
        """Return the steps that a tree may take values from."""
        return [step for name in self.survey.resolved(node) if (step := self.setter(name, index))]

    def inputs_of(self, step: Step) -> list[Step]:
        steps = self.inputs(step.value, step.index)
        return steps + self.inputs(step.target, step.index) if step.kind == "entry" and step.target else steps

    def free_names(self, node: Node, index: int = END) -> set[str]:
        known = (CONSTANTS - self.survey.symbols) | set(self.source.letters.declared)
        return {name for name in names_in(node) if name not in known and not self.setter(name, index)}

    def value(self, step: Step) -> Affine:
        """Work out a step after all that it may need, with no recursion, since a chain may be long."""
        waiting, entered = [step], set()
        while waiting:
            if (last := waiting[-1]) in self._values:
                waiting.pop()
            elif last in entered or last.error:
                self._values[last] = last.tree.fault("is defined by itself. Write its value out.")
                self._values[last] = last.error or self._worked_out(last)
            else:
                entered.add(last)
                earlier = self.inputs_of(last) + self._echoed(last)
                waiting += [each for each in earlier if each not in entered]
        if isinstance(found := self._values[step], Misread):
            raise found
        return found

    def block(self, step: Step) -> Block:
        block = self.evaluator(step.index, step.needs).block(step.value, self.value(step))
        return Block(block.entries, block.split, block.names, block.is_flat, labels=block.labels, name=step.names[0])

    def printed(self, node: Node) -> Affine | None:
        """Return the value of a printout, if the node is one."""
        if node.kind == "table" and node.start not in self._printouts:
            self._printouts[node.start] = Affine.of(read_printout(node, self.source, bool(self._printouts)))
        return self._printouts[node.start] if node.kind == "table" else None

    def statement_of(self, node: Node) -> Statement:
        """Return a part of a statement as one of its own, with its tokens if it is an equation just as it was typed."""
        at = bisect_right(self.steps, node.start, key=lambda step: step.span[0]) - 1
        whole = self.steps[at].statement
        if node is whole.tree:
            return whole
        is_typed = node.kind == "relation" and any(each is node for each in whole.tree.walk())
        return Statement([each for each in whole.tokens if is_typed and node.start <= each.start < node.end], node)

    def account(self) -> None:
        """Tell the ledger which statements the answer depends on. One that did not parse is never called idle."""
        source, used = self.source, {step.index for step in reached(self.needs, lambda step: step.needs)}
        for step in self.steps:
            is_shown = step.kind == "command" or step.statement.is_printed or step.statement.control
            if step.index in used:
                (source.ledger.use if self.survey.is_script else source.ledger.work_out)(*step.span)
            elif step.kind == "definition" and not step.is_matrix and source.letters.used.intersection(step.names):
                raise step.tree.fault(TOO_LATE)
            elif step.tree.kind == "fault" and not is_shown:
                source.skip(*step.span)
            else:
                source.ledger.pass_over(*step.span, "idle")

    def forget(self, step: Step) -> None:
        """Take back a definition that has turned out to be an equation."""
        for name in step.names:
            self.versions[name].remove(step)
        step.names = ()
        self._values = {each: value for each, value in self._values.items() if not isinstance(value, Misread)}

    def attempt(self, work: Callable[[], Result]) -> Result | None:
        """Return the result of a trial, or None if it fails. One that fails leaves no warning and no parameter."""
        source = self.source
        count, needed, letters = len(source.notices), len(self.needs), set(source.letters.used)
        try:
            return work()
        except (Misread, BadInput):
            del source.notices[count:], self.needs[needed:]
            source.letters.used &= letters
            return None

    def require_one_definition(self) -> None:
        """Where no call says which value is meant, allow only b = 2*b, an echo, and a start from zeros."""
        for name, steps in self.versions.items():
            for old, new in pairwise(steps):
                is_new = new.kind == "definition" and not new.error and name not in self.survey.resolved(new.value)
                if is_new and old.is_matrix and name != "ans" and not self._echoed(new):
                    block = self.attempt(partial(self.block, old))
                    if block and block.entries.dense.any():
                        self._values[new] = self._echo(old, new, self.value(new))

    def _worked_out(self, step: Step) -> Affine | Misread:
        try:
            value = self._value(step)
        except Misread as fault:
            return fault
        self._held += (size := int(np.prod(value.shape))) - self._sizes.get(step.names[0], 0)
        self._sizes[step.names[0]] = size
        share = self._held // MOST_HELD
        self.source.limits.require("max_dense_entries", share, "A third of the named matrices' entries is {}")
        return value

    def _value(self, step: Step) -> Affine:
        evaluator = self.evaluator(step.index, step.needs)
        if step.kind == "entry" and step.target:
            old = View(self, step.index, step.needs).value(step.names[0], step.target)
            return assigned(evaluator, old, step.target, step.value)
        typed = next((each for each in self._echoed(step) if not isinstance(self._values[each], Misread)), None)
        if typed and self.value(typed).is_number:
            step.needs.append(typed)
            return self.value(typed)
        if not (value := self.printed(step.value)):
            value = defined(evaluator, step.target, step.value) if step.target else evaluator.value(step.value)
        return self._echo(typed, step, value) if typed else value

    def _echoed(self, step: Step) -> list[Step]:
        """Return the step whose value a printout shows again, if there is one."""
        is_shown = step.statement.is_printed or step.value.kind == "table"
        typed = self.setter(step.names[0], step.index) if is_shown and step.names[0] != "ans" else None
        return [typed] if typed else []

    def _echo(self, typed: Step, printed: Step, value: Affine) -> Affine:
        """Return the typed matrix, if the printed one is the same as near as its digits can show."""
        block, text = self.block(typed), self.source.text[printed.value.start : printed.value.end]
        one, other = block.entries.dense, self.evaluator().entries(printed.value, value).dense
        is_turned = 1 in one.shape and one.shape == other.shape[::-1] and (block.is_flat or self.dialect.has_vectors)
        is_rounded = bool(re.search(r"\.\d{3}", text)) and "[" not in text.partition("(")[0] and "{" not in text
        slack = is_rounded * 1e-3 * max(np.abs(one).max(), 0.1)
        if not (one.shape == other.shape or is_turned) or not np.abs(one.ravel() - other.ravel()).max() <= slack:
            raise (printed.target or printed.tree).fault(TWICE)
        printed.needs.append(typed)
        return self.value(typed)

    def _guard_shared(self) -> None:
        """After C = A, some languages change both where one is changed in place."""
        in_place = {step for step in self.steps if self._is_in_place(step)}
        sharing: dict[str, set[str]] = {}
        for step in self.steps if in_place else ():
            if step in in_place and len(others := sharing.get(step.names[0], set()) - set(step.names)) > 0:
                step.error = step.tree.fault(SHARED)
                for name in others:
                    steps = self.versions[name]
                    steps.insert(bisect_left(steps, step.index, key=attrgetter("index")), step)
            elif step.kind == "definition" and not step.error and step not in in_place:
                other = self.attempt(partial(viewed, self.evaluator(step.index, []), step.value))
                shared = sharing.setdefault(other, {other}) if other else set()
                sharing.get(step.names[0], set()).discard(step.names[0])
                sharing[step.names[0]] = shared
                shared.add(step.names[0])

    def _is_in_place(self, step: Step) -> bool:
        if step.kind == "entry" and step.target:
            return step.target.text == "["
        return step.tree.kind == "update" and self.dialect.joins_lists and step.is_matrix and bool(step.names)


def reached(
    steps: Iterable[Step], following: Callable[[Step], Iterable[Step]], found: set[Step] | None = None
) -> set[Step]:
    """Return some steps and all that follow from them, added to those that were `found` before."""
    found, waiting = set() if found is None else found, list(steps)
    while waiting:
        if (step := waiting.pop()) not in found:
            found.add(step)
            waiting += following(step)
    return found
