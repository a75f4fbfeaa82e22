"""What each statement of a passage is: a definition, a change to one, an equation, or a bare expression."""

from dataclasses import dataclass, field
from typing import Literal

from app.reading.lexicon.letters import plain_name
from app.reading.lexicon.signs import EQUALS, INEQUALITIES, UPDATES
from app.reading.text.evaluate.brackets import is_literal
from app.reading.text.evaluate.builders import BUILDERS, NUMBERS
from app.reading.text.evaluate.indexing import taken_apart
from app.reading.text.evaluate.notation import Notation
from app.reading.text.prose.passage import Passage
from app.reading.text.prose.sentences import Statement
from app.reading.text.tokens import Line
from app.reading.text.tree import Node, joined

NO_EQUALS_SIGN = "has no equals sign. Write it as in 2x + y = 3, or start a note with #."
NOT_DEFINED = "sets an entry of a matrix that is not defined. Write it whole, as in A = [[1, 2], [3, 4]]."
BUILDING = BUILDERS.keys() - {"array", "copy", "solve"}
"""The calls that give a matrix whatever their arguments are, unless they give a number."""


@dataclass(eq=False)
class Step:
    statement: Statement
    kind: Literal["definition", "change", "equation", "condition", "bare"]
    node: Node
    """The value that is given, or else the whole statement."""
    sets: list[str] = field(default_factory=list)
    target: Node | None = None
    """The entries that a change sets, or the name that is defined, perhaps with its sizes."""
    index: int = 0
    reads: set[str] = field(default_factory=set)
    continues: "Step | None" = None
    """The step whose matrix it is one more row of."""
    echo: Node | None = None
    """What a console printed as its value."""

    @property
    def span(self) -> tuple[int, int]:
        return self.statement.line.span()

    @property
    def control(self) -> Line | None:
        """The head of the loop or the branch that it is in."""
        return self.statement.clause.control

    @property
    def is_option(self) -> bool:
        """Tell one of the answers of a multiple-choice question, such as B. (2, 3)."""
        return self.kind == "bare" and self.statement.is_labelled and self.node.text == "(,"


class Steps:
    """Reads the statements in order, since what one is depends on the names that those before it define."""

    def __init__(self, passage: Passage, given: tuple[str, ...]) -> None:
        self.passage, self.source, self.dialect = passage, passage.source, passage.dialect
        self.steps: list[Step] = []
        self.defined, self.matrices = set(given), set(given)
        self.notation = Notation(self.dialect, self.defined, self.matrices, passage.has_matrices)
        self.trees = {statement: passage.tree(statement.line) for statement in passage.statements}
        self._latest: dict[str, Step] = {}
        for statement, tree in self.trees.items():
            for step in self._steps_of(statement, tree):
                self.steps.append(step)
                self.defined.update(step.sets)
                self.matrices.update(step.sets if self._is_matrix(step.node) else ())
                self._latest |= dict.fromkeys(step.sets, step)

    def operation(self, node: Node) -> str:
        if node.kind == "apply" and node.parts[0].kind == "member":
            return self.dialect.operation(node.parts[0].text)
        return self.notation.operation(node)

    def _is_matrix(self, node: Node) -> bool:
        if (operation := self.operation(node)) in (*NUMBERS, "declare") or node.kind == "relation":
            return False
        if node.kind == "fault":
            return "[" in self.source.text[node.start : node.end]
        if node.kind == "name":
            return node.text in self.matrices or (node.text.isupper() and not self.matrices.isdisjoint(node.text))
        if operation in BUILDING and not (operation == "size" and node.parts[2:]):
            return True
        if node.kind in ("matrix", "table", "range") and all(each.kind != "relation" for each in node.cells):
            return True
        if node.kind == "group" and node.text == "[" and self.passage.has_matrices:
            return True
        is_indexed = node.kind == "apply" and node.parts[0].text in self.matrices
        is_entry = is_indexed and all(each.kind == "number" for each in node.parts[1:])
        return not is_entry and any(map(self._is_matrix, node.parts))

    def _steps_of(self, statement: Statement, tree: Node) -> list[Step]:
        if tree.kind == "fault":
            line, names = statement.line, _names_set_by(statement.line)
            is_program = self.passage.has_matrices or self.dialect.is_code or line.text(0).lower().endswith("solve")
            tree = tree if is_program or line.relations() else faulty(tree, NO_EQUALS_SIGN)
            return [Step(statement, "definition" if names else "bare", tree, names, tree)]
        if tree.kind == "product" and self.dialect.is_code and tree.text == "* " and tree.parts[1].text[:1] == "{":
            tree = joined("relation", "=", tree.parts)  # C++'s b{1, 2}.
        if tree.kind != "relation":
            return self._printed(statement, "", tree) or self._bare(statement, tree)
        (sign, *signs), (left, *rest) = tree.text.split(), tree.parts
        if any(each in INEQUALITIES for each in (sign, *signs)):
            return [Step(statement, "condition", tree)]
        is_named = sign == ":=" or signs == ["=="] or (signs == ["="] and left.text.lower().startswith("eq"))
        if sign not in ("=", ":=", *UPDATES) or (signs and not is_named):
            return [Step(statement, "equation", tree)]
        value = joined("relation", " ".join(signs), rest) if signs else rest[0]
        if sign in UPDATES:
            parts, op = (left, value.over("group", "(", value)), sign[0]
            value = tree.over("sum", "+" + op, *parts) if op in "+-" else tree.over("product", "*" + op, *parts)
        if left.kind == "name" and (sign not in UPDATES or left.text in self.defined):
            definition = Step(statement, "definition", value, [left.text], left)
            return self._printed(statement, left.text, value) or [definition]
        steps = self._of_entries(statement, left, value) or _of_several(statement, left, value)
        return steps or [Step(statement, "equation", tree)]

    def _of_entries(self, statement: Statement, left: Node, value: Node) -> list[Step]:
        """Read A(1, 2) = 5, and C's A[2][2] = {...}."""
        head, indices = taken_apart(left) if left.kind == "apply" else (left, [])
        name, names = head.text if head.kind == "name" else "", left.names()
        if self.operation(left) == "look":  # R's colnames(A) <- ... changes no entry.
            return [Step(statement, "bare", left)]
        if name in self.defined and self.dialect.shares and left.text == "[":
            self.matrices.add(name)  # It may be a row of another, as after r = A[0].
        if name in self.matrices and (statement.clause.control or names - {"end"} <= self.defined):
            return [Step(statement, "change", value, [name], left)]
        if name and self.dialect.is_code and value.text[:1] == "{":
            return [Step(statement, "definition", value, [name], left)]
        if left.kind == "apply" and self.dialect.is_code and (changed := sorted(names & self.matrices)):
            fault = faulty(left, "changes a matrix in a way that is not read. Write it out.")
            return [Step(statement, "definition", fault, changed, left)]
        if names == {name} and len(indices) > 1 and value.unsigned.kind == "number":
            raise left.fault(NOT_DEFINED)
        return []

    def _printed(self, statement: Statement, name: str, value: Node) -> list[Step]:
        """What a console prints under the statement before is its echo, or the value of the name that was typed."""
        if not (statement.clause.is_printed and self.steps and (last := self.steps[-1]).statement.clause.is_prompted):
            return []
        if last.kind == "bare" and last.node.kind == "name" and name in ("", "ans", last.node.text):
            if not (earlier := self._latest.get(last.node.text)):
                return [Step(statement, "definition", value, [last.node.text], last.node)]
            earlier.echo = earlier.echo or value
        elif last.kind == "definition" and name in ("", *last.sets) and len(last.sets) == 1:
            last.echo = value
        elif name not in ("", "ans"):
            return []
        return [Step(statement, "bare", value.leaf("empty", ""))]

    def _bare(self, statement: Statement, tree: Node) -> list[Step]:
        last = (self.steps[-1].continues or self.steps[-1]) if self.steps else None
        if last and last.kind in ("definition", "bare") and _goes_on(last.node, tree, self.source.text):
            rows = [row if row.kind == "row" else row.over("row", "", row) for row in (*last.node.parts, *tree.parts)]
            last.node = Node("matrix", "[;", tuple(rows), last.node.start, tree.end)
            return [Step(statement, "bare", tree.leaf("empty", ""), continues=last)]
        is_listed = tree.text == "(," and statement.line.text(0) != "("
        return [Step(statement, "bare", each) for each in (tree.cells if is_listed else [tree])]


def faulty(node: Node, complaint: str) -> Node:
    return node._replace(kind="fault", parts=(), value=node.fault(complaint))


def _names_set_by(line: Line) -> list[str]:
    """Return the names that a line which cannot be parsed seems to give values to."""
    if not (signs := line.find(*EQUALS, *UPDATES)):
        return []
    bracket = int(line.kind(0) == "word")
    is_bracketed = line.text(bracket) in "([" and signs[0] == line.partner.get(bracket, -2) + 1
    if not (signs[0] == 1 or is_bracketed or line.text(1) == ","):
        return []
    stop = 1 if line.text(1) in "([" else signs[0]
    return [plain_name(each.text) for each in line.tokens[:stop] if each.kind == "word"]


def _of_several(statement: Statement, left: Node, value: Node) -> list[Step]:
    """Read [A | b] = [...], or a, b = 1, 2, or [Q, R] = qr(A)."""
    if [each.kind for each in left.cells] == ["name", "bar", "name"]:
        return [Step(statement, "bare", value)]
    names = [each.text for each in left.cells if each.kind == "name"]
    if left.kind != "matrix" or ";" in left.text or not names:
        return []
    if left.text == value.text == "(," and len(names) == len(value.cells):
        triples = zip(names, left.cells, value.cells, strict=False)
        return [Step(statement, "definition", each, [name], target) for name, target, each in triples]
    is_call = value.kind == "member" or (value.kind == "apply" and len(value.parts[0].text) > 1)
    return [Step(statement, "definition", value, names, left)] if is_call else []


def _goes_on(above: Node, row: Node, text: str) -> bool:
    """Tell a row in brackets of its own under others like it, as where "A = [1 2]" has "[3 4]" below it."""
    if not all(is_literal(each) and each.kind != "table" and each.text[0] == "[" for each in (above, row)):
        return False
    between, height = text[above.end : row.start], len(above.parts)
    if len(row.parts) != 1 or text.count("[", above.start, above.end) != height:
        return False
    is_column = row.kind == "group" and len(above.cells) <= height and between.strip(" ") == "\n"
    return is_column or ("\n" in between and not between.strip() and len(above.cells) == len(row.cells) * height)
