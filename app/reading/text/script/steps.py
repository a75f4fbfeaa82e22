"""Tell what each statement does, from its form alone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from app.reading.lexicon.calls import CONSTANTS, DECLARING, FUNCTION_HEADS, LOADING, MEASURING, SHOWING
from app.reading.source import Misread, Source
from app.reading.text.evaluate import Evaluator, Given, has_matrix
from app.reading.text.passage import Passage, Statement
from app.reading.text.tree import Node

Kind = Literal["definition", "entry", "change", "equation", "expression", "command"]
"""A `change` may alter its names in a way that is not worked out. A `command` prints, draws or declares."""
LITERALS = ("matrix", "list", "table", "numbers")
NOT_RUN = "starts a loop, a branch or a function, and those are not run. Write the matrices out."
NOT_UNDERSTOOD = "is not understood. Write A = [1 2; 3 4], an equation, or x = A\\b."
UNKNOWN_FUNCTION = "is not a function that is known here, and may change a matrix. Write out its result."
PIECE = re.compile(r"[^\W\d]\d*")
AUGMENTED = re.compile(r"[\[(] *\w *\| *\w *[\])]")
OWN_FUNCTION = re.compile(r"^ *(?:def|function) (?:[^=(\n]{1,80}= *)?(\w+)", re.MULTILINE)


@dataclass(eq=False)
class Step:
    statement: Statement
    index: int
    """That of its statement."""
    kind: Kind
    value: Node
    names: tuple[str, ...] = ()
    """Those that it sets."""
    target: Node | None = None
    error: Misread | None = None
    """Raised if one of its names is needed."""
    is_matrix: bool = False
    needs: list["Step"] = field(default_factory=list)
    """The steps whose values it took."""

    @property
    def tree(self) -> Node:
        return self.statement.tree

    @property
    def span(self) -> tuple[int, int]:
        ends = [self.tree, *self.statement.tokens[:1], *self.statement.tokens[-1:]]
        return min(each.start for each in ends), max(each.end for each in ends)


def names_in(node: Node) -> list[str]:
    """Return the names in a tree, but for those of functions of three letters or more."""
    names, functions = [], set()
    for each in node.walk():
        if each.kind == "apply" and len(each.parts[0].text) > 2:
            functions.add(id(each.parts[0]))
        elif each.kind == "name" and id(each) not in functions:
            names.append(each.text)
    return names


def callee(node: Node) -> str:
    """Return the name of the function or the method that a node applies, if it does."""
    return node.parts[0].text if node.kind == "apply" and node.parts[0].kind in ("name", "member") else ""


def is_literal(node: Node) -> bool:
    return node.kind in LITERALS or (node.kind in ("postfix", "group") and is_literal(node.parts[0]))


def members_of(node: Node) -> list[Node]:
    """Return what a pair of brackets lists, or the node alone."""
    if node.kind in ("list", "matrix", "row", "group"):
        return [member for part in node.parts for member in members_of(part)]
    return [node]


class Steps:
    """The steps of a passage. Where nothing shows a script, every statement is an equation: x = 2y sets nothing."""

    def __init__(self, passage: Passage, source: Source) -> None:
        self.source, self.dialect = source, passage.dialect
        self.plain = Evaluator(source, passage.dialect, Given())
        self.all: list[Step] = []
        self.symbols: set[str] = set()
        self.defined: set[str] = set()
        self.matrices: set[str] = set()
        self.is_script = any(map(self._shows_a_script, passage.statements))
        self._subject: str | None = None
        self._own_functions = set(OWN_FUNCTION.findall(source.text)) if self.is_script else set()
        self._read: set[str] = set()
        self._bracketed: set[str] = set()
        for tree in (statement.tree for statement in passage.statements if self.is_script):
            is_setting = tree.kind == "relation" and tree.parts[0].kind == "name"
            self._read.update(name for part in tree.parts[is_setting:] for name in names_in(part))
            if is_setting and has_matrix(self.plain, tree.parts[1]):
                self._bracketed.add(tree.parts[0].text)
        for index, statement in enumerate(passage.statements):
            source.limits.expect_work(200 * index)
            for step in list(self._steps(statement, index)):
                self._add(step)

    def resolved(self, node: Node) -> set[str]:
        """Return the defined names that a tree may use, as AB1 may use A and B1."""
        words = {each.text for each in node.walk() if each.kind == "name"}
        glued = (piece for word in set(names_in(node)) - self.defined if len(word) < 6 for piece in PIECE.findall(word))
        return self.defined.intersection((*words, *glued))

    def _shows_a_script(self, statement: Statement) -> bool:
        calls = (callee(node) for node in statement.tree.walk())
        is_called = any(name in (*DECLARING, "Eq") or self.dialect.operation(name) for name in calls if len(name) > 1)
        if is_called or _head(statement) == "syms" or statement.control:
            return True
        return has_matrix(self.plain, statement.tree)

    def _add(self, step: Step) -> None:
        if self.is_script and step.kind != "command":
            step.is_matrix = has_matrix(self.plain, step.value) or bool(self.resolved(step.value) & self.matrices)
        if step.kind == "definition":
            self.matrices.difference_update(step.names)
            self.matrices.update(step.names if step.is_matrix else ())
        self.defined.update(step.names)
        if step.statement.is_prompted:
            shown = step.names or ([step.value.text] if step.value.kind == "name" else [])
            self._subject = shown[0] if len(shown) == 1 else None
        self.all.append(step)

    def _steps(self, statement: Statement, index: int) -> Iterator[Step]:
        tree = statement.tree
        if self._is_command(statement):
            yield Step(statement, index, "command", tree)
        elif not self.is_script:
            yield Step(statement, index, "equation", tree)
        elif statement.control:
            yield from self._controlled(statement, index, statement.control)
        elif statement.is_printed and (tree.kind != "relation" or tree.parts[0].text == "ans"):
            yield self._printed(statement, index)
        else:
            yield from self._acts(statement, index)

    def _is_command(self, statement: Statement) -> bool:
        """Tell print(A) and x = Symbol("x"), and note the names that are declared."""
        head, tree = _head(statement), statement.tree
        if tree.kind == "relation" and callee(tree.parts[1]) in (*DECLARING, "require"):
            self.symbols.update(names_in(tree.parts[0]))
            return True
        head = callee(tree) or head
        if head in self.defined or head in MEASURING or head not in (*self.dialect.no_effect, *SHOWING):
            return False
        if head == "syms":
            self.symbols.update(token.text for token in statement.tokens[1:] if token.kind == "word")
        if tree.kind == "relation":
            return tree.text == "≔" and tree.parts[0].kind == "apply"  # R's colnames(A) <- ...
        return tree.kind == "apply" or not _equals_signs(statement) or head == "assert"

    def _controlled(self, statement: Statement, index: int, head: Node) -> Iterator[Step]:
        """What a loop or a branch sets is not known. What a function sets is its own."""
        words = re.findall(r"\w+", self.source.text[head.start : head.end]) or [""]
        if words[0] in FUNCTION_HEADS:
            yield Step(statement, index, "command", head._replace(parts=()), error=head.fault(NOT_RUN))
        elif statement.tree.start <= head.end and head.start <= statement.tree.end:
            counters = tuple(words[1:2]) if words[0] == "for" else ()
            yield Step(statement, index, "command", head._replace(parts=()), counters, error=head.fault(NOT_RUN))
        else:
            for step in self._acts(statement, index):
                is_read = step.kind in ("definition", "expression")
                kind: Kind = step.kind if is_read else "change"
                names = step.names or (
                    () if is_read else tuple(self.resolved(step.value.parts[0] if step.value.parts else step.value))
                )
                yield Step(statement, index, kind, step.value, names, error=head.fault(NOT_RUN))

    def _printed(self, statement: Statement, index: int) -> Step:
        """What a console prints is the value of the name before it, or of no use."""
        value = statement.tree.parts[-1] if statement.tree.kind == "relation" else statement.tree
        if self._subject:
            return Step(statement, index, "definition", value, (self._subject,))
        is_first = not any(step.is_matrix for step in self.all[-50:]) and not self.matrices
        return Step(statement, index, "expression" if is_first else "command", value)

    def _acts(self, statement: Statement, index: int) -> Iterator[Step]:
        tree = statement.tree
        if tree.kind == "update":
            target, value = tree.parts
            kind, signs = ("sum", "+" + tree.text) if tree.text in "+-" else ("product", "*" + tree.text)
            updated = Node(kind, signs, (target, Node("group", "(", (value,), value.start, value.end)), *tree[3:5])
            yield from self._settings(statement, index, target, updated, "≔")
        elif tree.kind == "relation" and tree.text[0] in "=≔" and (len(tree.parts) == 2 or _names_a_formula(tree)):
            target, first, *rest = tree.parts
            value = Node("relation", tree.text[1:], (first, *rest), first.start, tree.end) if rest else first
            yield from self._settings(statement, index, target, value, tree.text[0])
        elif tree.kind == "relation" or callee(tree) == "Eq":
            yield Step(statement, index, "equation", tree)
        elif tree.kind == "fault":
            yield self._fault(statement, index)
        elif tree.kind == "apply" and tree.text == "{" and not self.dialect.operation(callee(tree)):
            braces = Node("list", "{", tree.parts[1:], tree.parts[0].end, tree.end)  # C++'s b{1, 2}.
            yield Step(statement, index, "definition", braces, (callee(tree),), tree.parts[0])
        elif changed := self._changed_by_call(statement):
            yield Step(statement, index, "change", tree, changed, error=tree.fault(UNKNOWN_FUNCTION))
        else:
            yield Step(statement, index, "expression", tree)

    def _settings(self, statement: Statement, index: int, target: Node, value: Node, sign: str) -> Iterator[Step]:
        root, listed = _root(target), members_of(target)
        is_assigned = sign == "≔" or self.dialect.is_code
        if target.kind == "name" and not self._is_product(target.text, value):
            yield Step(statement, index, "definition", value, (target.text,), target)
        elif AUGMENTED.fullmatch(self.source.text, target.start, target.end):
            yield Step(statement, index, "expression", value)
        elif root and root in self.defined and (is_assigned or self._is_index(target)):
            yield Step(statement, index, "entry", value, (root,), target)
        elif root and self.source.text[value.start] == "{":
            yield Step(statement, index, "definition", value, (root,), target)
        elif root and len(members := target.parts[1:]) + (target.parts[0].kind != "name") > 1 and _are_numbers(members):
            complaint = "sets an entry of a matrix that is not defined. Write it whole, as in A = [[1, 2], [3, 4]]."
            raise target.fault(complaint)
        elif len(listed) > 1 and all(each.kind == "name" for each in listed) and self._is_unpacked(target, value):
            names = tuple(each.text for each in listed)
            if value.kind == "list" and len(value.parts) == len(names):
                for name, part in zip(listed, value.parts, strict=True):
                    yield Step(statement, index, "definition", part, (name.text,), name)
            else:
                several = value.fault("has several results, which are not worked out. Write x = A\\b instead.")
                yield Step(statement, index, "definition", value, names, error=several)
        elif target.kind == "member" or sign == "≔":
            changed = tuple(self.resolved(target))
            yield Step(statement, index, "change", value, changed, error=statement.tree.fault(NOT_UNDERSTOOD))
        else:
            yield Step(statement, index, "equation", statement.tree)

    def _is_unpacked(self, target: Node, value: Node) -> bool:
        """Tell A, b = ... and [L, U] = lu(A) from the equation [x, y] = [1, 2]."""
        is_bracketed = self.source.text[target.start] in "[({\\"
        return not is_bracketed or len(callee(value)) > 1

    def _is_index(self, target: Node) -> bool:
        """Tell A(1, 2) = 5 from the equation A(X + B) = C."""
        inside = set(names_in(target)) - {_root(target)}
        is_ranged = any(node.kind == "range" for node in target.walk())
        return is_ranged or inside <= self.defined | CONSTANTS

    def _is_product(self, name: str, value: Node) -> bool:
        """Tell the Ax of Ax = b from a new name. A may be defined later, as in "Solve Ax = 0, where A = ..."."""
        is_zero = (value.kind, value.text) == ("number", "0")
        if len(name) < 2 or name in self._read or (self.dialect.is_code and not is_zero):
            return False
        known = self._bracketed | self.matrices
        is_small = name[0].isupper() and name[-1].islower() and (is_zero or name[-1] in "uvwyz")
        is_last = name[:-1] in known and (name[-1] in "xX" or is_small)
        return is_last or (name[1:] in known and name[0] in "xyX" and name[1].isupper())

    def _fault(self, statement: Statement, index: int) -> Step:
        """A statement that does not parse may set the name that it starts with, or else any that it mentions."""
        tree, signs = statement.tree, _equals_signs(statement)
        shown = [token for token in statement.tokens if token.kind != "space"]
        error = tree.error or tree.fault(NOT_UNDERSTOOD)
        if signs == [1] and shown[0].kind == "word":
            return Step(statement, index, "definition", tree, (shown[0].text,), error=error)
        changed = tuple(self.defined.intersection(token.text for token in shown))
        return Step(statement, index, "equation" if signs and not changed else "change", tree, changed, error=error)

    def _changed_by_call(self, statement: Statement) -> tuple[str, ...]:
        """A call whose result is not kept is made for its effect, where a language lets it change its arguments."""
        tree, name = statement.tree, callee(statement.tree) or _head(statement)
        if name in self.defined or name in MEASURING or self.dialect.operation(name):
            return ()
        if name in LOADING or (name in self._own_functions and tree.kind == "apply"):
            return tuple(self.defined)
        is_by_reference = self.dialect.has_vectors and len(callee(tree)) > 2
        return tuple(self.resolved(tree) & self.matrices) if is_by_reference else ()


def _head(statement: Statement) -> str:
    return statement.tokens[0].text if statement.tokens else ""


def _equals_signs(statement: Statement) -> list[int]:
    """Return the places of the equals signs outside all brackets, among the tokens that are not spaces."""
    depth, places = 0, []
    for k, token in enumerate(token for token in statement.tokens if token.kind != "space"):
        depth += (token.kind == "open") - (token.kind == "close")
        if token.text in ("=", "==", ":=", "<-", "≔", "⩵") and (depth <= 0 or statement.tree.kind == "fault"):
            places.append(k)
    return places


def _names_a_formula(tree: Node) -> bool:
    """Tell eq1 = x + y == 3 and e := x + y = 3 from a chain such as B = A X = C."""
    return tree.parts[0].kind == "name" and (tree.text[:2] != "==" or tree.parts[0].text.lower().startswith("eq"))


def _root(target: Node) -> str:
    """Return the A of A(1, 2) and of A[0][1]."""
    node = target
    while node.kind == "apply":
        node = node.parts[0]
    return node.text if node.kind == "name" and node is not target else ""


def _are_numbers(nodes: tuple[Node, ...]) -> bool:
    return all(node.kind == "number" and node.text in ("0", "1") for node in nodes)
