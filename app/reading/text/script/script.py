"""The steps of a passage as a whole: which of them are equations, and which step a name has its value from."""

from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import replace

from app.reading.letters import Habit, habit
from app.reading.lexicon.functions import FUNCTION
from app.reading.lexicon.letters import IDENTITY
from app.reading.lexicon.signs import UPDATES
from app.reading.text.evaluate.builders import BUILDERS
from app.reading.text.evaluate.evaluator import builtin
from app.reading.text.prose.passage import Passage
from app.reading.text.script.steps import Step, Steps, faulty
from app.reading.text.tree import Node, joined

NOT_RUN = "starts a loop or a branch that changes {}, and those are not run. Write the matrix out."
SHARED = "changes a matrix that another name may share. Write each matrix out."
BRANCHES = ("if", "else", "elif", "elseif", "try")


class Script(Steps):
    def __init__(self, passage: Passage, given: tuple[str, ...] = ()) -> None:
        """`given` names matrices that come from outside the text."""
        super().__init__(passage, given)
        self.end = len(self.steps)
        """The index at which every step has been taken."""
        self.is_code = self.dialect.is_code or (passage.has_matrices and "\\begin" not in self.source.text)
        """Its numbers are written as in a program."""
        nodes = [node for step in self.steps for node in step.node.walk()]
        self.has_solver = any(self.operation(node) in ("solve", "iterate") for node in nodes)
        self._find_equations(nodes, given)
        self.setters: dict[str, list[Step]] = defaultdict(list)
        self.readers: dict[str, list[Step]] = defaultdict(list)
        self._aliases: dict[str, set[str]] = {}
        """Names that may stand for the same entries, as after C = A or C = A.T, share one set of them all."""
        for index, step in enumerate(self.steps):
            self._complete(step, index)

    def of_kind(self, *kinds: str) -> list[Step]:
        return [step for step in self.steps if step.kind in kinds]

    def setter(self, name: str, at: int) -> Step | None:
        """Return the last step before an index that set a name. In prose, a matrix may be defined after its use."""
        steps = self.setters.get(name, [])
        if count := bisect_left(steps, at, key=lambda step: step.index):
            return steps[count - 1]
        if self.dialect.is_code or not (later := next((step for step in steps if step.index > at), None)):
            return None
        return later if later.statement.is_given or name in self.matrices or self.steps[at].kind == "bare" else None

    def behind(self, node: Node, at: int) -> tuple[Step | None, Node]:
        """Return the step that a name has its value from, and the tree there. Any other node stands for itself."""
        step = self.setter(node.text, at) if node.kind == "name" else None
        return step, step.node if step else node

    def needed(self, steps: list[Step]) -> set[str]:
        """Return the names that some steps depend on."""
        names = set().union(*(step.reads for step in steps))
        for step in reversed(self.steps):
            names |= step.reads if not names.isdisjoint(step.sets) else set()
        return names

    def has_matrix(self, node: Node) -> bool:
        return any(each.kind in ("matrix", "table") or each.text in self.matrices for each in node.walk())

    def free_names(self, node: Node, in_brackets: bool = False) -> list[Node]:
        """Return the names that stand for nothing, outside the brackets of matrices or `in_brackets` too."""
        if node.kind == "name":
            name = node.text
            is_given = name in self.defined or name in self.source.letters.declared or name in self.dialect.imaginary
            is_reserved = name == "end" or IDENTITY.fullmatch(name) or FUNCTION.fullmatch(name)
            return [] if is_given or is_reserved or builtin(name) is not None else [node]
        is_option = node.kind == "relation" and node.text == "=" and node.parts[0].text in self.dialect.options
        if is_option or (node.kind == "matrix" and not in_brackets):
            return []
        parts = node.parts[node.kind == "apply" and node.parts[0].kind == "name" :]
        return [each for part in parts for each in self.free_names(part, in_brackets)]

    def _find_equations(self, nodes: list[Node], given: tuple[str, ...]) -> None:
        """Ax = b and X = A X + B define nothing. With neither a matrix nor a solver, nor does k = 2."""
        reads = {node.text for node in nodes if node.kind == "name"}
        counts = Counter(name for step in self.steps for name in set(step.sets))
        has_question = self.has_solver or any(map(self._is_question, nodes))
        may_define = self.passage.has_matrices or self.has_solver
        for k, step in enumerate(self.steps):
            if step.kind != "definition" or len(step.sets) != 1 or self.operation(step.node) == "declare":
                continue
            name, is_whole = step.sets[0], step.node.kind == "fault" or any(map(self._is_relation, step.node.walk()))
            is_equation = not may_define or (name not in reads and self._is_product(name, step.node))
            if is_equation or (not (has_question or is_whole) and self._has_unknown(step, counts[name] == 1)):
                whole = step.node if is_whole else joined("relation", "=", [step.target or step.node, step.node])
                self.steps[k] = Step(step.statement, "equation", whole)
                counts[name] -= 1
                if not counts[name] and name not in given:
                    self.defined.discard(name)
                    self.matrices.discard(name)

    def _is_question(self, node: Node) -> bool:
        return (node.kind == "product" and "\\" in node.text) or self.operation(node) in ("rref", "null_space")

    def _is_relation(self, node: Node) -> bool:
        return node.kind == "relation" or self.operation(node) == "equation"

    def _has_unknown(self, step: Step, is_only: bool) -> bool:
        """Tell whether a value has an unknown in it. If the step `is_only` in setting its name, that may be one."""
        self.defined.difference_update(step.sets if is_only else ())
        value = self.notation(step.node)
        is_call = any(each.kind == "apply" and self.operation(each) not in BUILDERS for each in value.walk())
        free = {each.text for each in self.free_names(value) if not self.dialect.is_code or each.text in step.sets}
        self.defined.update(step.sets)
        names = [name for name in free - self.passage.symbols if not (name.islower() and "I" in value.names())]
        return not is_call and any(habit(name) is not Habit.PARAMETER for name in names)

    def _is_product(self, name: str, value: Node) -> bool:
        """Tell the Ax of Ax = b from a new name."""
        others, is_zero = [letter for letter in name if letter not in self.matrices], value.text == "0"
        if not 1 < len(name) < 4 or len(others) != 1 or (letter := others[0]) in self.defined:
            return False
        is_usual = letter in "xyzuvw" or (letter.isupper() and letter not in "IT")
        return (is_usual or name.isalpha()) if is_zero else (is_usual and not self.dialect.is_code)

    def _complete(self, step: Step, index: int) -> None:
        """Put a step in its one notation, and find all that it reads and all that it may change."""
        step.index, step.node = index, self.notation(step.node)
        step.reads = step.node.names()
        if step.kind == "change" and step.target:
            step.target = step.target._replace(parts=(step.target.parts[0], *map(self.notation, step.target.parts[1:])))
            step.reads |= step.target.names()
        operation, control = self.operation(step.node), step.control
        if operation == "declare":
            self.passage.symbols.update(step.sets)
            self.defined.difference_update(step.sets)
            step.kind, step.sets = "bare", []
        elif control and step.sets and (control.text(0) not in BRANCHES or self.setters.get(step.sets[0])):
            step.node = step.node.leaf("fault", "")._replace(value=control.fault(NOT_RUN.format(step.sets[0][:40])))
        elif self.dialect.shares and step.kind == "bare" and step.node.kind == "apply" and not operation:
            step.sets = sorted(step.reads & self.matrices)
        elif self.dialect.shares and step.sets and (step.kind == "change" or step.statement.line.find(*UPDATES)):
            changed = replace(step, node=faulty(step.target or step.node, SHARED), kind="definition")
            for alias in self._aliases.get(step.sets[0], set()) - {step.sets[0]}:
                self.setters[alias].append(changed)
        elif self.dialect.shares and len(step.sets) == 1:
            self._bind(step.sets[0], step.node)
        for name in step.reads:
            self.readers[name].append(step)
        for name in step.sets:
            self.setters[name].append(step)

    def _bind(self, name: str, value: Node) -> None:
        """A name that is defined anew leaves its aliases, and joins those of the matrix that it views."""
        viewed = self._viewed(value)
        is_view = viewed in self.matrices and (name in self.matrices or self._is_row(value))
        shared = self._aliases.setdefault(viewed, {viewed}) if is_view else set()
        self._aliases.get(name, set()).discard(name)
        shared.add(name)
        self._aliases[name] = shared

    def _is_row(self, value: Node) -> bool:
        """Tell A[0] of a list of rows from b[0], which is a number."""
        if value.kind != "apply" or len(value.parts) != 2:
            return False
        nodes = (node for step in self.setters.get(value.parts[0].text, [])[:1] for node in step.node.walk())
        return any(cell.kind == "matrix" for node in nodes if node.kind == "matrix" for cell in node.cells)

    def _viewed(self, node: Node) -> str:
        """Return the name whose entries a value only shows in another way."""
        operation = self.operation(node)
        is_kept = operation in ("", "reshape_by_rows", "flatten") or node.parts[0].text in ("asarray", "asmatrix")
        is_view = node.kind in ("group", "postfix", "apply") and is_kept
        inner = node.parts[1:] if operation else node.parts
        return self._viewed(inner[0]) if is_view and inner else node.text
