"""From equations with matrices in them to their problem. The unknowns may be matrices, or numbers anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from app.errors import Notice
from app.problem.matrix_equation import MINUS, Known, MatrixEquation, collected
from app.problem.system import System
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import natural_order
from app.reading.lexicon.signs import EQUALS, REASONS
from app.reading.source import Misread
from app.reading.text.evaluate.affine import Affine, entry_names, form_of
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.evaluate.shapes import Shapes
from app.reading.text.evaluate.systems import differences, system_of
from app.reading.text.script.shown import written
from app.reading.text.script.steps import Script
from app.reading.text.script.values import Values
from app.reading.text.tree import Node, joined, rewritten

PLAIN_TRANSPOSE = "' was read as the plain transpose of a complex matrix. For the conjugate transpose, write ^H."


@dataclass
class Unknowns:
    """One reading of the names that have no value. A letter in brackets that is not listed is a parameter."""

    matrices: list[str] = field(default_factory=list)
    numbers: list[str] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)


def problem_of(equations: list[Node], values: Values, at: int, is_whole: bool = False) -> System | MatrixEquation:
    """Try each reading of the names, and then lists as columns. `is_whole` keeps even A x = b an equation."""
    for equation in (each for each in equations if each.kind == "relation"):
        for sign in set(equation.text.split()) - set(EQUALS):
            raise equation.fault(REASONS.get(sign, "is not one equation. Write one equals sign between two sides."))
    faults = []
    for unknowns in _readings(equations, values.script, at):
        for are_lists_upright in (False, True):
            try:
                return _Equations(equations, unknowns, values, at, are_lists_upright).problem(is_whole)
            except Misread as fault:
                faults.append(fault)
    raise faults[-2]


def _through_names(node: Node, script: Script, at: int) -> Node:
    """Return the literal that a name, or a call such as Matrix([x, y]), stands for."""
    for _ in range(4):
        step = script.setter(node.text, at) if node.kind == "name" else None
        is_wrapped = script.operation(node) in ("array", "fill_by_rows") or node.kind in ("postfix", "group")
        node = step.node if step else node.parts[-1] if is_wrapped else node
    return node


def _lists_of_names(equations: list[Node], script: Script, at: int) -> list[Node]:
    """Return the factors that are matrices of bare names, such as [x; y]."""
    factors = (part for each in equations for node in each.walk() if node.kind == "product" for part in node.parts)
    literals = (node for factor in factors if (node := _through_names(factor, script, at)).kind == "matrix")
    listed = [(node, [cell for each in node.cells for cell in each.cells]) for node in literals]
    return [node for node, cells in listed if all(cell.kind == "name" and script.free_names(cell) for cell in cells)]


def _readings(equations: list[Node], script: Script, at: int) -> Iterator[Unknowns]:
    whole = joined("sum", "+" * len(equations), equations)
    uses = script.free_names(whole)
    outside = sorted({each.text for each in uses}, key=natural_order)
    leading = {
        id(each)
        for node in whole.walk()
        if node.kind == "product"
        for part in node.parts[: None if node.text[-1] == "/" else -1]
        for each in script.free_names(part)
    }
    multipliers = {name for name in outside if all(id(each) in leading for each in uses if each.text == name)}
    parameters = [
        name
        for name in outside
        if is_letter(name)
        and name.islower()
        and (habit(name) is Habit.PARAMETER or (name in multipliers and habit(name)))
    ]
    if lists := _lists_of_names(equations, script, at):
        vectors = [each for each in lists if len(each.parts) == 1 or len(each.cells) == len(each.parts)] or lists
        chosen = [each for each in vectors if Habit.UNKNOWN in map(habit, each.names())] or vectors[-1:]
        names = list(dict.fromkeys(cell.text for each in chosen for row in each.cells for cell in row.cells))
        if set(outside) <= {*parameters, *names}:
            yield Unknowns([], names, [name for name in parameters if name not in names])
            return
    if not outside:
        steps = [step for name in whole.names() if (step := script.setter(name, at))]
        inside = {
            each.text for node in (whole, *(step.node for step in steps)) for each in script.free_names(node, True)
        }
        if not inside and "I" not in whole.names() - script.defined:
            raise whole.fault("has no unknown: every name in it is defined. Leave one matrix undefined, such as X.")
        yield Unknowns(["I"] * (not inside), sorted(inside, key=natural_order))
        return
    sized = [
        each
        for each in equations
        if any(node.kind in ("matrix", "table") or node.text in script.matrices for node in each.walk())
    ]
    in_sized = set().union(*(each.names() for each in sized))
    scales = all(name in multipliers or name not in in_sized for name in outside)
    if scales and (
        len(outside) > 1
        or (
            outside[0].islower()
            and (habit(outside[0]) is Habit.PARAMETER or _scales_a_vector(whole, outside[0], script, at))
        )
    ):
        yield Unknowns([], outside)
    parameters = parameters if len(parameters) < len(outside) else parameters[:-1]
    shaped = set().union(in_sized, *(each.names() for each in equations if each.names() & in_sized - script.defined))
    rest = [name for name in outside if name not in parameters]
    yield Unknowns([name for name in rest if name in shaped], [name for name in rest if name not in shaped], parameters)


def _scales_a_vector(whole: Node, name: str, script: Script, at: int) -> bool:
    lasts = (
        _through_names(node.parts[-1], script, at)
        for node in whole.walk()
        if node.kind == "product" and name in node.names()
    )
    return all(
        each.kind == "matrix"
        and (len(each.cells) == len(each.parts) > 1 or (len(each.parts) == 1 and each.cells[0].kind != "matrix"))
        for each in lasts
    )


def _not_one_unknown(names: list[str]) -> str:
    if len(names) < 2:
        return "is not one equation in one unknown matrix. Write it as in A X + X B = C."
    listed = f"{', '.join(names[:-1])} and {names[-1]}"
    return f"has more than one unknown: {listed}. Define all but one, as in A = [1 2; 3 4]."


class _Equations:
    def __init__(
        self, equations: list[Node], unknowns: Unknowns, values: Values, at: int, are_lists_upright: bool
    ) -> None:
        self.equations, self.unknowns, self.at = equations, unknowns, at
        self.script, self.source = values.script, values.source
        self.values = values.having(unknowns.numbers, unknowns.parameters)
        self.evaluator: Evaluator = replace(self.values.evaluator(at), in_equation=True)
        self.shapes = Shapes(self.evaluator, unknowns.matrices, are_lists_upright)

    def problem(self, is_whole: bool) -> System | MatrixEquation:
        names, listed = self.unknowns.matrices, self._listed_matrix()
        rows = [row for each in self.equations for row in differences(each)]
        if len(names) > len(rows) or (is_whole and (len(names), len(rows)) != (1, 1)):
            raise self.equations[0].fault(_not_one_unknown([name[:40] for name in names[:4]]), "unknowns")
        for row in rows:
            self.shapes.sizes(row)
        shapes = self.shapes.settle()
        forms = [(row, self.evaluator.value(row)) for row in rows]
        entries = {name: entry_names(name, shape) for name, shape in shapes.items()}
        fixed = [
            step for each in entries.values() for name in each[:1000] if (step := self.script.setter(name, self.at))
        ]
        if len(forms) == 1 and len(shapes) == 1 and forms[0][1].is_whole and not fixed:
            return self._matrix_equation(forms[0][1], *shapes.popitem(), listed, is_whole)
        for step in fixed:  # x1 = 0 beside P x = x is one more equation.
            self.values.used.add(step)
            forms.append(
                (
                    step.node,
                    self.evaluator.add(
                        "+-",
                        [
                            Affine((), {step.sets[0]: self.evaluator.scalar(step.node.leaf("number", "1"))}),
                            self.values.value(step.node, step.index),
                        ],
                        step.node,
                    ),
                )
            )
        cells = [(node, form_of(cell)) for node, value in forms for cell in self.evaluator.cells(value, node).flat]
        columns = list(dict.fromkeys([*(name for each in entries.values() for name in each), *self.unknowns.numbers]))
        system = system_of(cells, columns, self.source)
        if len(shapes) > 1 or any(1 not in shape for shape in shapes.values()):
            system.matrices = {name: (columns.index(entries[name][0]), shape) for name, shape in shapes.items()}
        return system

    def _listed_matrix(self) -> list[str] | None:
        """Take a factor such as [a b; c d], where it holds all the unknowns, as one unknown matrix."""
        lists = _lists_of_names(self.equations, self.script, self.at)
        if len(self.equations) != 1 or len(lists) != 1 or not 1 < len(lists[0].parts) < len(lists[0].cells):
            return None
        if sorted(each.text for each in self.script.free_names(self.equations[0], True)) != sorted(
            self.unknowns.numbers
        ):
            return None
        name = next(letter for letter in "XYZUVW" + "Ξ" if letter not in self.script.defined)
        self.equations = [
            rewritten(self.equations[0], lambda node: node.leaf("name", name) if node is lists[0] else None)
        ]
        self.shapes = Shapes(self.evaluator, [name])
        self.shapes.unknowns[name].rows.value = len(lists[0].parts)
        self.shapes.unknowns[name].columns.value = len(lists[0].parts[0].parts)
        return self.unknowns.numbers

    def _matrix_equation(
        self, form: Affine, unknown: str, shape: tuple[int, int], listed: list[str] | None, is_whole: bool
    ) -> System | MatrixEquation:
        node, known = self.equations[0], self.evaluator.known(form, self.equations[0])
        self.source.limits.require_dense(*known.shape, "Each side")
        text, matrices = written(node, self.evaluator, self.script, unknown)
        if not matrices:
            raise node.fault("uses no matrix that is defined. Define the known ones, as in A = [1 2; 3 4].")
        constant = Known.sum(known.shape, [(MINUS, known)])
        equation = MatrixEquation(collected(list(form.terms)), constant, unknown, shape, text, matrices)
        equation.is_vector, equation.unknowns = shape[1] == 1 and (unknown.islower() or unknown == "I"), listed
        if "'" in text and any(np.iscomplexobj(matrix.doubles) for matrix in matrices.values()):
            equation.warnings.append(Notice("plain_transpose", PLAIN_TRANSPOSE))
        term, *others = equation.terms
        is_system = equation.is_vector and not (is_whole or others or term.transposed) and term.right.op == "identity"
        if is_system and (a := term.sides()[0].without_arithmetic()) and (b := constant.without_arithmetic()):
            return System(a, b.select(lambda values: values[:, 0]), None, equation.warnings)
        return equation
