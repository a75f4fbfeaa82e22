"""From equations with matrices in them to their problem. The unknowns may be matrices, or numbers anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from app.errors import Notice
from app.numbers.rational import ONE
from app.problem.matrix_equation import MINUS, Known, MatrixEquation, collected
from app.problem.system import System
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import natural_order
from app.reading.lexicon.signs import EQUALS, REASONS
from app.reading.source import Misread
from app.reading.text.evaluate.affine import Affine, entry_names, form_of
from app.reading.text.evaluate.brackets import is_vector, is_wide_and_tall
from app.reading.text.evaluate.shapes import Shapes
from app.reading.text.evaluate.systems import differences, system_of
from app.reading.text.script.script import Script
from app.reading.text.script.shown import written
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
        is_wrapped = script.operation(node) in ("array", "fill_by_rows") or node.kind in ("postfix", "group")
        node = node.parts[-1] if is_wrapped else script.behind(node, at)[1]
    return node


def _lists_of_names(equations: list[Node], script: Script, at: int) -> list[Node]:
    """Return the factors that are matrices of bare names, such as [x; y]."""
    factors = (part for each in equations for node in each.walk() if node.kind == "product" for part in node.parts)
    literals = (node for factor in factors if (node := _through_names(factor, script, at)).kind == "matrix")
    listed = [(node, [cell for each in node.cells for cell in each.cells]) for node in literals]
    return [node for node, cells in listed if all(cell.kind == "name" and script.free_names(cell) for cell in cells)]


def _multipliers(whole: Node, script: Script) -> set[str]:
    """Return the free names that only ever stand before another factor, or divide."""
    products = (node for node in whole.walk() if node.kind == "product")
    factors = (part for node in products for part in node.parts[: None if node.text[-1] == "/" else -1])
    leading, uses = {id(each) for part in factors for each in script.free_names(part)}, script.free_names(whole)
    return {each.text for each in uses} - {each.text for each in uses if id(each) not in leading}


def _readings(equations: list[Node], script: Script, at: int) -> Iterator[Unknowns]:
    whole = joined("sum", "+" * len(equations), equations)
    outside = sorted({each.text for each in script.free_names(whole)}, key=natural_order)
    multipliers, small = _multipliers(whole, script), [name for name in outside if is_letter(name) and name.islower()]
    parameters = [name for name in small if habit(name) is Habit.PARAMETER or (name in multipliers and habit(name))]
    if lists := _lists_of_names(equations, script, at):
        vectors = list(filter(is_vector, lists)) or lists
        chosen = [each for each in vectors if Habit.UNKNOWN in map(habit, each.names())] or vectors[-1:]
        names = list(dict.fromkeys(cell.text for each in chosen for row in each.cells for cell in row.cells))
        if set(outside) <= {*parameters, *names}:
            yield Unknowns([], names, [name for name in parameters if name not in names])
            return
    if not outside:
        trees = [whole, *(step.node for name in whole.names() if (step := script.setter(name, at)))]
        inside = {each.text for tree in trees for each in script.free_names(tree, True)}
        if not inside and "I" not in whole.names() - script.defined:
            raise whole.fault("has no unknown: every name in it is defined. Leave one matrix undefined, such as X.")
        yield Unknowns([], sorted(inside, key=natural_order)) if inside else Unknowns(["I"])
        return
    in_sized = set().union(*(each.names() for each in equations if script.has_matrix(each)))
    may_be_numbers = len(outside) > 1 or _is_number(outside[0], whole, script, at)
    if may_be_numbers and in_sized.intersection(outside) <= multipliers:
        yield Unknowns([], outside)
    parameters = parameters if len(parameters) < len(outside) else parameters[:-1]
    free = in_sized - script.defined
    shaped = in_sized.union(*(each.names() for each in equations if each.names() & free))
    rest = [name for name in outside if name not in parameters]
    yield Unknowns([name for name in rest if name in shaped], [name for name in rest if name not in shaped], parameters)


def _is_number(name: str, whole: Node, script: Script, at: int) -> bool:
    """A small letter is one by custom, or if it only multiplies vectors."""

    def is_list(node: Node) -> bool:
        return is_vector(node) and bool(node.parts) and (len(node.parts) > 1 or node.cells[0].kind != "matrix")

    products = (node for node in whole.walk() if node.kind == "product" and name in node.names())
    lasts = (_through_names(node.parts[-1], script, at) for node in products)
    return name.islower() and (habit(name) is Habit.PARAMETER or all(map(is_list, lasts)))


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
        self.evaluator = replace(self.values.evaluator(at), in_equation=True)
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
        firsts = (each for name, shape in shapes.items() for each in islice(entry_names(name, shape), 1000))
        setters = (self.script.setter(name, self.at) for name in firsts)
        fixed = list(filter(None, setters))
        if len(forms) == 1 and len(shapes) == 1 and forms[0][1].is_whole and not fixed:
            return self._matrix_equation(forms[0][1], *shapes.popitem(), listed, is_whole)
        for step in fixed:  # x1 = 0 beside P x = x is one more equation.
            self.values.used.add(step)
            sides = [Affine((), {step.sets[0]: ONE}), self.values.value(step.node, step.index)]
            forms.append((step.node, self.evaluator.add("+-", sides, step.node)))
        cells = [(node, form_of(cell)) for node, value in forms for cell in self.evaluator.cells(value, node).flat]
        entries = {name: list(entry_names(name, shape)) for name, shape in shapes.items()}
        columns = list(dict.fromkeys([*(name for each in entries.values() for name in each), *self.unknowns.numbers]))
        system = system_of(cells, columns, self.source)
        if len(shapes) > 1 or any(1 not in shape for shape in shapes.values()):
            system.matrices = {name: (columns.index(entries[name][0]), shape) for name, shape in shapes.items()}
        return system

    def _listed_matrix(self) -> list[str] | None:
        """Take a factor such as [a b; c d], where it holds all the unknowns, as one unknown matrix."""
        lists = _lists_of_names(self.equations, self.script, self.at)
        if len(self.equations) != 1 or len(lists) != 1 or not is_wide_and_tall(lists[0]):
            return None
        listed, equation = lists[0], self.equations[0]
        if sorted(each.text for each in self.script.free_names(equation, True)) != sorted(self.unknowns.numbers):
            return None
        name = next(letter for letter in "XYZUVWΞ" if letter not in self.script.defined)
        self.equations = [rewritten(equation, lambda node: node.leaf("name", name) if node is listed else None)]
        self.shapes = Shapes(self.evaluator, [name])
        self.shapes.unknowns[name].rows.value = len(listed.parts)
        self.shapes.unknowns[name].columns.value = len(listed.parts[0].parts)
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
