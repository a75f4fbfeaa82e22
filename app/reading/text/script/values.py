"""The values of a script's names. Each is worked out when a question first needs it, and never otherwise."""

import re
from bisect import bisect
from collections.abc import Collection, Mapping
from dataclasses import replace
from operator import attrgetter

import numpy as np

from app.errors import BadInput
from app.numbers.rational import ONE
from app.reading.ambiguity import scripts as questions
from app.reading.blocks import Block
from app.reading.letters import Habit, habit, is_letter
from app.reading.source import Misread
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.brackets import is_literal, literal
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.evaluate.indexing import as_declared, assigned
from app.reading.text.evaluate.shapes import Shapes
from app.reading.text.script.script import Script
from app.reading.text.script.steps import Step
from app.reading.text.tree import Node
from app.reading.values import scalars

INDEX = attrgetter("index")
MOST_HELD = 3
"""The named matrices together may be this many times the size of the largest that is allowed."""
USED_EARLY = "is used before it has its value. Define it first, or leave that out to keep a parameter."


class Values:
    def __init__(self, script: Script, given: Mapping[str, Affine] | None = None) -> None:
        self.script, self.source, self.given = script, script.source, dict(given or {})
        self.found: dict[Step, Affine | Misread] = {}
        self.used: set[Step] = set()
        self.tables: list[Block] = []
        """Those of a text that has no statements."""
        self._sizes: dict[str, int] = {}
        self._held = 0

    def having(self, unknowns: Collection[str], parameters: Collection[str] = ()) -> "Values":
        """Return the values anew, for some names that have none and are unknown numbers or parameters."""
        given = {name: Affine((), {name: ONE}) for name in unknowns}
        given |= {name: Affine((), self.source.letters.value(name)) for name in parameters}
        other = Values(self.script, self.given | given)
        other.used = self.used
        return other if given else self

    def evaluator(self, at: int) -> Evaluator:
        """Return one for a statement at an index."""
        script = self.script

        def meaning(node: Node) -> Affine | None:
            if node.text in self.given:
                return self.given[node.text]
            if step := script.setter(node.text, at):
                return self._named(step, node)
            if script.setters.get(node.text):
                raise node.fault(USED_EARLY)
            return Affine((), self.source.letters.value(node.text)) if node.text in script.passage.symbols else None

        def is_defined(name: str) -> bool:
            return name in script.defined or name in self.given

        return Evaluator(self.source, scalars, meaning, is_defined, script.dialect, script.is_code)

    def value(self, node: Node, at: int) -> Affine:
        """Work out a whole formula. A small letter that multiplies a matrix in it is a parameter."""
        evaluator = self.evaluator(at)
        if is_literal(node):
            return literal(evaluator, node)
        for product in (each for each in node.walk() if each.kind == "product" and each.parts[-1].kind != "number"):
            for name in (each for part in product.parts[:-1] for each in self.script.free_names(part)):
                is_small = is_letter(name.text) and name.text.islower()
                if is_small and habit(name.text) is not Habit.UNKNOWN and name.text not in self.given:
                    evaluator.settled[id(name)] = Affine((), self.source.letters.value(name.text))
        if (shapes := Shapes(evaluator)).is_open(node):
            shapes.sizes(node)
            shapes.settle()
        return evaluator.value(node)

    def block(self, node: Node, at: int) -> Block:
        evaluator, (step, bars) = self.evaluator(at), self.script.behind(node, at)
        if bars.kind == "bars" and bars.parts[0].kind == "matrix":
            self.source.doubt(questions.BARS, bars.start, bars.end)
            self.used |= {step} if step else set()
            return replace(self.block(bars.parts[0], step.index if step else at), name=node.text if step else "")
        evaluator.settled[id(node)] = self.value(node, at)
        return evaluator.block(node)

    def _named(self, step: Step, name: Node) -> Affine:
        """Work out what a step needs first, with no recursion, however long the chain."""
        stack, seen = [step], set[Step]()
        while stack and step not in self.found:
            top = stack[-1]
            if top in self.found:
                stack.pop()
            elif top not in seen:
                seen.add(top)
                needed = (self.script.setter(name, top.index) for name in sorted(top.reads))
                stack += (each for each in needed if each and each not in seen)
            else:
                self.found[top] = top.statement.line.fault("is defined by itself. Give it a value.")
                try:
                    self.found[top] = self._carried_out(top)
                except Misread as fault:
                    if fault.kind is not BadInput:
                        raise
                    self.found[top] = fault
        if isinstance(value := self.found[step], Misread):
            raise value
        if value.shape and value.is_constant and not value.patch:
            named = Affine.matrix(self.evaluator(step.index).entries(value, name), name.text)
            return replace(value, known=named.known)
        return value

    def _carried_out(self, step: Step) -> Affine:
        evaluator, name, node = self.evaluator(step.index), step.sets[0], step.node
        self.used.add(step)
        if len(step.sets) > 1 and step.kind == "definition" and node.kind != "fault" and step.target:
            raise node.fault("has several results, which are not worked out. Write x = A\\b, or give each by itself.")
        if step.kind == "change" and step.target and node.kind != "fault":
            return assigned(evaluator, evaluator.value(step.target.leaf("name", name)), step.target, node)
        value = self.value(node, step.index)
        value = as_declared(evaluator, value, step.target, node) if step.target else value
        size = int(np.prod(value.shape))
        self._held, self._sizes[name] = self._held + size - self._sizes.get(name, 0), size
        share = self._held // MOST_HELD if value.shape else 0
        self.source.limits.require("max_dense_entries", share, "A third of the named matrices' entries is {}")
        if step.echo and value.shape and (is_literal(step.echo) or step.echo.kind == "apply"):
            if not self._is_echo(value, step.echo, step.index):
                raise step.echo.fault("differs from the matrix that was typed, so that is defined twice. Keep one.")
        elif value.shape and value.is_constant and name in self.script.matrices and name not in ("ans", *step.reads):
            return self._replacing(step, value)
        return value

    def _replacing(self, step: Step, value: Affine) -> Affine:
        """A matrix that was never used may be printed again, but not silently replaced."""
        script, name = self.script, step.sets[0]
        if not (old := script.setter(name, step.index)) or old.index >= step.index:
            return value
        readers = script.readers[name]
        for each in readers[bisect(readers, old.index, key=INDEX) : bisect(readers, step.index, key=INDEX)]:
            if each.kind != "change" and script.operation(each.node) != "show" and each.node.kind != "name":
                return value
        try:
            before = self._named(old, step.node.leaf("name", name))
        except Misread:
            return value
        if not before.shape or not self.evaluator(old.index).entries(before, old.node).dense.any():
            return value
        if not self._is_echo(before, step.node, step.index):
            raise step.statement.line.fault("is defined twice. Keep one definition.", 0, 2)
        return before

    def _is_echo(self, typed: Affine, printed: Node, at: int) -> bool:
        """Tell whether a matrix is the one before it, as near as its digits can show."""
        evaluator, text = self.evaluator(at), self.source.text[printed.start : printed.end]
        one, other = (evaluator.entries(each, printed).dense for each in (typed, self.value(printed, at)))
        if one.shape != other.shape and not (1 in one.shape and one.shape == other.shape[::-1]):
            return False
        is_rounded = bool(re.search(r"\.\d{3}", text)) and "[" not in text.partition("(")[0] and "{" not in text
        return bool(np.abs(one.ravel() - other.ravel()).max() <= is_rounded * 1e-3 * max(np.abs(one).max(), 0.1))
