"""What each statement of a passage is: a definition, a change to one, an equation, or a bare expression."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Literal

from app.reading.letters import Habit, habit
from app.reading.lexicon.functions import FUNCTION
from app.reading.lexicon.letters import IDENTITY, plain_name
from app.reading.lexicon.signs import EQUALS, INEQUALITIES, UPDATES
from app.reading.text.evaluate.brackets import is_literal
from app.reading.text.evaluate.builders import BUILDERS, NUMBERS
from app.reading.text.evaluate.evaluator import builtin
from app.reading.text.evaluate.indexing import taken_apart
from app.reading.text.evaluate.notation import Notation
from app.reading.text.prose.passage import Passage
from app.reading.text.prose.sentences import Statement
from app.reading.text.tree import Node, joined

NOT_RUN = "starts a loop or a branch that changes {}, and those are not run. Write the matrix out."
NO_EQUALS_SIGN = "has no equals sign. Write it as in 2x + y = 3, or start a note with #."
SHARED = "changes a matrix that another name may share. Write each matrix out."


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


class Script:
    def __init__(self, passage: Passage, given: tuple[str, ...] = ()) -> None:
        """`given` names matrices that come from outside the text."""
        self.passage, self.source, self.dialect = passage, passage.source, passage.dialect
        self.steps: list[Step] = []
        self.defined, self.matrices = set(given), set(given)
        self.notation = Notation(self.dialect, self.defined, self.matrices, passage.has_matrices)
        self.trees = {statement: passage.tree(statement.line) for statement in passage.statements}
        for statement, tree in self.trees.items():
            for step in self._steps_of(statement, tree):
                self.steps.append(step)
                self.defined.update(step.sets)
                self.matrices.update(step.sets if self._is_matrix(step.node) else ())
        self.has_solver = any(
            self.operation(each) in ("solve", "iterate") for step in self.steps for each in step.node.walk()
        )
        self._find_equations(given)
        self.setters: dict[str, list[Step]] = defaultdict(list)
        for index, step in enumerate(self.steps):
            self._complete(step, index)

    def operation(self, node: Node) -> str:
        if node.kind == "apply" and node.parts[0].kind == "member":
            return self.dialect.operation(node.parts[0].text)
        return self.notation.operation(node)

    def setter(self, name: str, at: int) -> Step | None:
        """Return the last step before an index that set a name. In prose, a matrix may be defined after its use."""
        steps = self.setters.get(name, [])
        if count := bisect_left(steps, at, key=lambda step: step.index):
            return steps[count - 1]
        later = next((step for step in steps if step.index > at), None)
        is_usable = (
            later
            and not self.dialect.is_code
            and (later.statement.is_given or name in self.matrices or self.steps[at].kind == "bare")
        )
        return later if is_usable else None

    def needed(self, steps: list[Step]) -> set[str]:
        """Return the names that some steps depend on."""
        names = set().union(*(step.reads for step in steps))
        for step in reversed(self.steps):
            names |= step.reads if not names.isdisjoint(step.sets) else set()
        return names

    def free_names(self, node: Node, in_brackets: bool = False) -> list[Node]:
        """Return the names that stand for nothing, outside the brackets of matrices or `in_brackets` too."""
        if node.kind == "name":
            name = node.text
            is_known = name in self.defined or name in self.source.letters.declared or name in self.dialect.imaginary
            return (
                []
                if is_known
                or builtin(name) is not None
                or IDENTITY.fullmatch(name)
                or FUNCTION.fullmatch(name)
                or name == "end"
                else [node]
            )
        if (node.kind == "matrix" and not in_brackets) or (
            node.kind == "relation" and node.text == "=" and node.parts[0].text in self.dialect.options
        ):
            return []
        parts = node.parts[node.kind == "apply" and node.parts[0].kind == "name" :]
        return [each for part in parts for each in self.free_names(part, in_brackets)]

    def _is_matrix(self, node: Node) -> bool:
        if (operation := self.operation(node)) in NUMBERS or operation == "declare" or node.kind == "relation":
            return False
        if node.kind == "fault":
            return "[" in self.source.text[node.start : node.end]
        is_built = operation in BUILDERS.keys() - {"array", "copy", "solve"} and not (
            operation == "size" and node.parts[2:]
        )
        is_listed = node.kind in ("matrix", "table", "range") and not any(
            each.kind == "relation" for each in node.cells
        )
        is_entry = (
            node.kind == "apply"
            and node.parts[0].text in self.matrices
            and all(each.kind == "number" for each in node.parts[1:])
        )
        if (
            is_built
            or is_listed
            or (is_literal(node) and node.kind == "group" and self.passage.has_matrices and node.text == "[")
        ):
            return True
        if node.kind == "name":
            return node.text in self.matrices or (node.text.isupper() and not self.matrices.isdisjoint(node.text))
        return not is_entry and any(map(self._is_matrix, node.parts))

    def _steps_of(self, statement: Statement, tree: Node) -> list[Step]:
        line = statement.line
        if tree.kind == "fault":
            at = line.find(*EQUALS, *UPDATES)
            bracket = int(line.kind(0) == "word")
            is_bracketed = line.text(bracket) in "([" and at[:1] == [line.partner.get(bracket, -2) + 1]
            is_defining = at and (at[0] == 1 or is_bracketed or line.text(1) == ",")
            names = (
                [
                    plain_name(each.text)
                    for each in line.tokens[: at[0] if line.text(1) not in "([" else 1]
                    if each.kind == "word"
                ]
                if is_defining
                else []
            )
            if not (
                self.passage.has_matrices
                or self.dialect.is_code
                or line.relations()
                or line.text(0).lower().endswith("solve")
            ):
                tree = _fault(tree, NO_EQUALS_SIGN)
            return [Step(statement, "definition" if names else "bare", tree, names, tree)]
        if tree.kind == "product" and self.dialect.is_code and tree.text == "* " and tree.parts[1].text[:1] == "{":
            tree = joined("relation", "=", tree.parts)  # C++'s b{1, 2}.
        if tree.kind != "relation":
            return self._bare(statement, tree)
        (sign, *signs), (left, *rest) = tree.text.split(), tree.parts
        if any(each in INEQUALITIES for each in (sign, *signs)):
            return [Step(statement, "condition", tree)]
        is_named = sign == ":=" or signs == ["=="] or (signs == ["="] and left.text.lower().startswith("eq"))
        if sign not in ("=", ":=", *UPDATES) or (signs and not is_named):
            return [Step(statement, "equation", tree)]
        value = joined("relation", " ".join(signs), rest) if signs else rest[0]
        if sign in UPDATES:
            parts = left, value.over("group", "(", value)
            value = (
                tree.over("sum", "+" + sign[0], *parts)
                if sign[0] in "+-"
                else tree.over("product", "*" + sign[0], *parts)
            )
        return self._assignment(statement, left, value, sign) or [Step(statement, "equation", tree)]

    def _assignment(self, statement: Statement, left: Node, value: Node, sign: str) -> list[Step]:
        head = taken_apart(left)[0] if left.kind == "apply" else left
        if left.kind == "name" and (sign not in UPDATES or left.text in self.defined):
            return self._printed(statement, left.text, value) or [
                Step(statement, "definition", value, [left.text], left)
            ]
        if (
            head.kind == "name"
            and head.text in self.matrices
            and not any(
                name not in self.defined and name != "end" and not statement.clause.control for name in left.names()
            )
        ):
            return [Step(statement, "change", value, [head.text], left)]
        if head.kind == "name" and self.dialect.is_code and value.text[:1] == "{":
            return [Step(statement, "definition", value, [head.text], left)]
        if left.kind == "apply" and self.dialect.is_code and (changed := sorted(left.names() & self.matrices)):
            return [
                Step(
                    statement,
                    "definition",
                    _fault(left, "changes a matrix in a way that is not read. Write it out."),
                    changed,
                    left,
                )
            ]
        if (
            head.kind == "name"
            and head is not left
            and not left.names() - {head.text}
            and len(taken_apart(left)[1]) > 1
            and value.unsigned.kind == "number"
        ):
            complaint = "sets an entry of a matrix that is not defined. Write it whole, as in A = [[1, 2], [3, 4]]."
            raise left.fault(complaint)
        if [each.kind for each in left.cells] == ["name", "bar", "name"]:
            return [Step(statement, "bare", value)]
        names = (
            [each.text for each in left.cells if each.kind == "name"]
            if left.kind == "matrix" and ";" not in left.text
            else []
        )
        if names and left.text == value.text == "(," and len(names) == len(value.cells):
            return [
                Step(statement, "definition", each, [name], at)
                for name, at, each in zip(names, left.cells, value.cells, strict=False)
            ]
        is_call = value.kind in ("apply", "member") and (len(value.parts[0].text) > 1 or value.kind == "member")
        return [Step(statement, "definition", value, names, left)] if names and is_call else []

    def _printed(self, statement: Statement, name: str, value: Node) -> list[Step]:
        """What a console prints under the statement before is its echo, or the value of the name that was typed."""
        last = self.steps[-1] if self.steps else None
        if not (statement.clause.is_printed and last and last.statement.clause.is_prompted):
            return []
        if last.kind == "bare" and last.node.kind == "name" and name in ("", "ans", last.node.text):
            earlier = next((each for each in reversed(self.steps) if last.node.text in each.sets), None)
            if not earlier:
                return [Step(statement, "definition", value, [last.node.text], last.node)]
            earlier.echo = earlier.echo or value
        elif last.kind == "definition" and name in ("", *last.sets) and len(last.sets) == 1:
            last.echo = value
        elif name not in ("", "ans"):
            return []
        return [Step(statement, "bare", value.leaf("empty", ""))]

    def _bare(self, statement: Statement, tree: Node) -> list[Step]:
        last = (self.steps[-1].continues or self.steps[-1]) if self.steps else None
        if printed := self._printed(statement, "", tree):
            return printed
        is_row = tree.kind in ("matrix", "group") and tree.text[0] == "[" and len(tree.parts) == 1
        if is_row and last and last.kind in ("definition", "bare") and _goes_on(last.node, tree, self.source.text):
            rows = [
                each if each.kind == "row" else each.over("row", "", each) for each in (*last.node.parts, *tree.parts)
            ]
            last.node = joined("matrix", "[;", rows)._replace(start=last.node.start, end=tree.end)
            return [Step(statement, "bare", tree.leaf("empty", ""), continues=last)]
        is_listed = tree.text == "(," and statement.line.text(0) != "("
        return [Step(statement, "bare", each) for each in (tree.cells if is_listed else [tree])]

    def _find_equations(self, given: tuple[str, ...]) -> None:
        """Ax = b and X = A X + B define nothing. With neither a matrix nor a solver, nor does k = 2."""
        reads = set().union(*(step.node.names() for step in self.steps))
        has_question = self.has_solver or any(
            "\\" in each.text or self.operation(each) in ("rref", "null_space")
            for step in self.steps
            for each in step.node.walk()
            if each.kind in ("product", "apply")
        )
        for k, step in enumerate(self.steps):
            if (
                step.kind != "definition"
                or len(step.sets) != 1
                or not step.target
                or self.operation(step.node) == "declare"
            ):
                continue
            name, is_formula = (
                step.sets[0],
                any(each.kind == "relation" or self.operation(each) == "equation" for each in step.node.walk()),
            )
            if self.passage.has_matrices or self.has_solver:
                is_equation = name not in reads and self._is_product(name, step.node)
                if not (has_question or is_equation or is_formula or step.node.kind == "fault"):
                    self.defined -= {name} if sum(name in each.sets for each in self.steps) == 1 else set()
                    value = self.notation(step.node)
                    is_call = any(
                        each.kind == "apply" and self.operation(each) not in BUILDERS for each in value.walk()
                    )
                    is_equation = not is_call and any(
                        habit(each.text) is not Habit.PARAMETER
                        and each.text not in self.passage.symbols
                        and not (each.text.islower() and "I" in value.names())
                        for each in self.free_names(value)
                        if not self.dialect.is_code or each.text == name
                    )
                    self.defined.add(name)
            else:
                is_equation = True
            if is_equation:
                whole = (
                    step.node
                    if is_formula or step.node.kind == "fault"
                    else joined("relation", "=", [step.target, step.node])
                )
                self.steps[k] = Step(step.statement, "equation", whole)
                if not any(name in each.sets for each in self.steps) and name not in given:
                    self.defined.discard(name)
                    self.matrices.discard(name)

    def _is_product(self, name: str, value: Node) -> bool:
        """Tell the Ax of Ax = b from a new name."""
        others = [letter for letter in name if letter not in self.matrices]
        if (
            not 1 < len(name) < 4
            or len(others) != 1
            or others[0] in self.defined
            or (self.dialect.is_code and value.text != "0")
        ):
            return False
        return (
            others[0] in "xyzuvw"
            or (others[0].isupper() and others[0] not in "IT")
            or (value.text == "0" and name.isalpha())
        )

    def _complete(self, step: Step, index: int) -> None:
        """Put a step in its one notation, and find all that it may change."""
        step.index, step.node = index, self.notation(step.node)
        if step.kind == "change" and step.target:
            step.target = step.target._replace(parts=(step.target.parts[0], *map(self.notation, step.target.parts[1:])))
        step.reads = step.node.names() | (step.target.names() if step.kind == "change" and step.target else set())
        operation, control = self.operation(step.node), step.statement.clause.control
        if operation == "declare":
            self.passage.symbols.update(step.sets)
            self.defined.difference_update(step.sets)
            step.kind, step.sets = "bare", []
        elif (
            control
            and step.sets
            and not (control.text(0) in ("if", "else", "elif", "elseif", "try") and not self.setters.get(step.sets[0]))
        ):
            step.node = step.node._replace(
                kind="fault", parts=(), value=control.fault(NOT_RUN.format(step.sets[0][:40]))
            )
        elif self.dialect.shares and step.kind == "bare" and step.node.kind == "apply" and not operation:
            step.sets = sorted(step.reads & self.matrices)
        elif self.dialect.shares and (step.kind == "change" or step.statement.line.find(*UPDATES)):
            for alias in self._aliases(step.sets[0]) if step.sets else ():
                self.setters[alias].append(
                    replace(step, node=_fault(step.target or step.node, SHARED), kind="definition")
                )
        for name in step.sets:
            self.setters[name].append(step)

    def _aliases(self, name: str) -> set[str]:
        """Return the names that may stand for the same entries, as after C = A or C = A.T."""

        def viewed(node: Node) -> str:
            is_view = node.kind in ("group", "postfix") or (
                node.kind == "apply" and self.operation(node) in ("", "reshape_by_rows", "flatten")
            )
            return (
                viewed(node.parts[bool(self.operation(node))])
                if is_view and len(node.parts) > bool(self.operation(node))
                else node.text
            )

        pairs = [
            {other, viewed(steps[0].node)} for other, steps in self.setters.items() if steps and other in self.matrices
        ]
        return set().union(*(pair for pair in pairs if name in pair)) & self.matrices - {name}


def _fault(node: Node, complaint: str) -> Node:
    return node._replace(kind="fault", parts=(), value=node.fault(complaint))


def _goes_on(above: Node, row: Node, text: str) -> bool:
    """Tell a row in brackets of its own under others like it, as where "A = [1 2]" has "[3 4]" below it."""
    between = text[above.end : row.start]
    is_stack = (
        above.kind in ("matrix", "group")
        and above.text[0] == "["
        and text.count("[", above.start, above.end) == len(above.parts)
    )
    return (
        is_stack and "\n" in between and not between.strip() and len(above.cells) == len(row.cells) * len(above.parts)
    ) or (
        is_stack
        and len(row.cells) == 1
        and row.kind == "group"
        and len(above.cells) <= len(above.parts)
        and between.strip(" ") == "\n"
    )
