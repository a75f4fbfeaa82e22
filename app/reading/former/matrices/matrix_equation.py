"""Read one equation, or one expression, in named matrices."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from app.errors import Notice
from app.problem.entries import Entries
from app.problem.matrix_equation import MINUS, Known, MatrixEquation, collected
from app.problem.system import System
from app.reading.former.matrices.combinations import combination
from app.reading.former.matrices.expressions import Expressions
from app.reading.former.matrices.shapes import Sizes
from app.reading.former.tokens import Spelling, Token, fault, parted, tokenise, visible
from app.reading.letters import Habit, Letters, habit, is_letter
from app.reading.source import Misread, Source, blank
from app.reading.values import scalars
from app.reading.values.entry import MODULE, exact_array
from app.reading.values.grammar import MATRIX, Node, parse, walk
from app.reading.values.marks import with_points
from app.reading.values.scalars import Scalar

TURN = re.compile(r"\^ *(?:([TtH])|[{(] *([TtH]) *[})])")
PLAIN_TRANSPOSE = "' was read as the plain transpose of a complex matrix. For the conjugate transpose, write ^H."
PRIME_READINGS = {"plain": "Plain transpose", "conjugate": "Conjugate transpose"}


@dataclass(frozen=True)
class Names:
    """A matrix of unknowns, such as [x; y]."""

    names: list[str]
    shape: tuple[int, int]

    def are_letters(self) -> bool:
        """Tell whether they could all be parameters."""
        return all(is_letter(name, self.names) and habit(name) is not Habit.UNKNOWN for name in self.names)

    def as_parameters(self, letters: Letters) -> Entries:
        values = list(map(letters.value, self.names))
        with scalars.precisely():
            doubles = np.array([scalars.nearest_double(value, 0, 0) for value in values])
        return Entries(doubles.reshape(self.shape), lambda: exact_array(values, self.shape))


@dataclass
class Scope:
    """What the names stand for."""

    source: Source
    matrices: dict[str, Entries] = field(default_factory=dict)
    constants: dict[str, Scalar] = field(default_factory=dict)
    unknowns: dict[str, Names] = field(default_factory=dict)
    written_out: dict[int, str] = field(default_factory=dict)
    """The name of each matrix that stands inside a statement, by its start."""
    is_code: bool = False
    symbols: set[str] = field(default_factory=set)
    """The names that a script declares, as in syms k."""

    def expressions(self) -> Expressions:
        source = self.source
        return Expressions(
            source.text, self.matrices, self.constants, source.limits, source.questions, self.is_code, source.letters
        )

    def write_out(self, start: int, found: Entries | Names, letters: set[str]) -> None:
        """Give a matrix inside a statement a name that is not among the statement's letters."""
        taken = {*letters, *self.matrices, *self.unknowns, *self.constants}
        choices = "xuwvsrq" if isinstance(found, Names) else "ABCDEFGKLMN"
        name = self.written_out[start] = next((each for each in choices if each not in taken), f"M{start}")
        if isinstance(found, Names):
            self.unknowns[name] = found
        else:
            self.matrices[name] = found

    def tree(self, tokens: list[Token]) -> Node:
        """Parse an expression. The tree's offsets are those of the whole source."""
        spelling = Spelling(replace(token, text=" ") if token.text.isspace() else token for token in tokens)
        with spelling.placing():
            scalars.require_short(0, len(spelling.text.strip()), self.source.limits)
            self.source.limits.expect_work(5 * len(spelling.text))
            text = MODULE.sub(blank, spelling.text)
            text = TURN.sub(lambda turn: ("ᴴ" if "H" in turn[0] else "ᵀ").ljust(len(turn[0])), text)
            tree = parse(with_points(text, self.source.decimal), self.source.limits)
        return self.expressions().prepared(self._placed(tree, spelling))

    def _placed(self, node: Node, spelling: Spelling) -> Node:
        start, end = spelling.place(node.start, node.end)
        node = node._replace(parts=tuple(self._placed(part, spelling) for part in node.parts), start=start, end=end)
        if node.kind != "matrix":
            return node
        if start not in self.written_out:
            raise node.fault("is not a name or a number. Remove it.")
        return node._replace(kind="name", text=self.written_out[start])

    def value(self, tokens: list[Token]) -> Entries | Scalar:
        """Work out an expression that has no unknown. Here ' usually conjugates, as it does in MATLAB."""
        tree, expressions = self.tree(tokens), self.expressions()
        for name in self._multipliers(tree):
            if (
                habit(name) is Habit.PARAMETER
                or name in self.symbols | self.source.letters.used
                or "eye" in self._spelled(tree)
            ):
                self.constants[name] = self.source.letters.value(name)
        for stranger in expressions.undefined(tree):
            raise Misread(
                stranger.start, stranger.end, "is not defined. Define it first, as in A = [1 2; 3 4].", code="undefined"
            )
        if self._prime(tree, "prime", "conjugate") == "conjugate":
            tree = _conjugating(tree)
        with scalars.precisely():
            if expressions.sizes(tree) is None:
                return expressions.number(tree)
            known = expressions.linear(tree).known
        if not known:
            raise tree.fault("has no value as a matrix. Write it out.")
        return known.entries(self.source.limits)

    def _spelled(self, tree: Node) -> str:
        return self.source.text[tree.start : tree.end]

    def _multipliers(self, tree: Node) -> set[str]:
        """Return the undefined letters that may be numbers: those before another factor, or in a divisor."""
        undefined, found = self.expressions().undefined, set[str]()
        for node in (node for node in walk(tree) if node.kind == "product"):
            factors = node.parts if node.text.endswith("/") else node.parts[:-1]
            found |= {each.text for part in factors for each in undefined(part)}
        found |= {each.text for each in undefined(tree) if habit(each.text) is Habit.PARAMETER}
        letters = {name for name in found if (is_letter(name) and name.islower()) or name in self.symbols}
        return {name for name in letters - self.unknowns.keys() if habit(name) is not Habit.UNKNOWN}

    def _take_parameters(self, whole: Node) -> None:
        """Where several names are undefined, all but one may be parameters: the λ of A x = λ x, or [p; q] beside x."""
        names = {node.text for node in self.expressions().undefined(whole)}
        numbers = self._multipliers(whole)
        lists = {name for name in names & self.unknowns.keys() if self.unknowns[name].are_letters()}
        lists = lists if len(names - numbers) > 1 else set()
        if len(names - numbers - lists) == 1:
            self.constants |= {name: self.source.letters.value(name) for name in numbers}
            self.matrices |= {name: self.unknowns.pop(name).as_parameters(self.source.letters) for name in lists}

    def _prime(self, tree: Node, topic: str, usual: str) -> str | None:
        """Ask what ' means, if it stands on something that may be complex."""
        expressions = self.expressions()
        for node in walk(tree):
            if node.text == "'" and self._is_complex(tree if expressions.undefined(node) else node):
                doubt = f"is complex, and was read as the {PRIME_READINGS[usual].lower()}. Write ^T or ^H to say which."
                return self.source.ask(topic, node.start, node.end, doubt, PRIME_READINGS, usual)
        return None

    def _is_complex(self, tree: Node) -> bool:
        names = {node.text for node in walk(tree) if node.kind == "name"}
        has_unit = any(self.expressions().is_complex_number(name) for name in names)
        return has_unit or any(np.iscomplexobj(self.matrices[name].doubles) for name in names & self.matrices.keys())

    def equation(self) -> MatrixEquation:
        """Read a source that is one equation."""
        tokens = tokenise(self.source.text.replace("==", "= "))
        equation = self._matrix_equation(self._difference(tokens or [Token("space", " ", 0, 0)]), tokens)
        equation.warnings = self.source.notices + equation.warnings
        return equation

    def problem(self, tokens: list[Token]) -> System | MatrixEquation:
        """Read an equation, as a plain system if it is A x = b or a combination of vectors."""
        whole = self._difference(tokens)
        if system := combination(whole, self.expressions()):
            return system
        equation = self._matrix_equation(whole, tokens)
        term = equation.terms[0] if len(equation.terms) == 1 else None
        if term and equation.is_vector and term.right.op == "identity" and not term.transposed:
            a, b = term.sides()[0].without_arithmetic(), equation.constant.without_arithmetic()
            if a and b:
                return System(a, b.select(lambda values: values[:, 0]), equation.unknowns, equation.warnings)
        return equation

    def _difference(self, tokens: list[Token]) -> Node:
        sides, shown = parted(tokens, "="), visible(tokens) or tokens
        if len(sides) != 2 or not all(map(visible, sides)):
            raise fault(shown, "is not one equation. Write one equals sign between two sides, as in A X + X B = C.")
        return Node("sum", "+-", tuple(map(self.tree, sides)), shown[0].start, shown[-1].end)

    def _matrix_equation(self, whole: Node, tokens: list[Token]) -> MatrixEquation:
        self._take_parameters(whole)
        expressions = self.expressions()
        unknown = _the_unknown(whole, expressions.undefined(whole))
        prime = self._prime(whole, "prime_in_equation", "plain")
        whole = _conjugating(whole) if prime == "conjugate" else whole
        named = self.unknowns.get(unknown)
        expressions.unknown = Sizes.of(named.shape) if named else expressions.unknown
        sizes = expressions.sizes(whole)
        used = {node.text: self.matrices[node.text] for node in walk(whole) if node.text in self.matrices}
        if not sizes or not used:
            raise whole.fault("uses no matrix that is defined. Define the known ones, as in A = [1 2; 3 4].")
        shapes = {name: matrix.shape for name, matrix in used.items()}
        for name, shape in (shapes | {unknown: expressions.unknown.shape, "Each side": sizes.shape}).items():
            self.source.limits.require_dense(shape[0], shape[1], name)
        with scalars.precisely():
            form = expressions.linear(whole)
        constant = Known.sum(sizes.shape, [(MINUS, form.known)] if form.known else [])
        shown = "".join(f" {self.written_out[each.start]} " if each.text == MATRIX else each.text for each in tokens)
        shown = " ".join((shown.replace("'", "^H") if prime == "conjugate" else shown).split())
        equation = MatrixEquation(collected(form.terms), constant, unknown, expressions.unknown.shape, shown, used)
        equation.is_vector = equation.shape[1] == 1 and (bool(named) or unknown.islower())
        equation.unknowns = named.names if named else None
        if "'" in shown and any(np.iscomplexobj(matrix.doubles) for matrix in used.values()):
            equation.warnings.append(Notice("plain_transpose", PLAIN_TRANSPOSE))
        return equation


def _conjugating(node: Node) -> Node:
    return node._replace(text="ᴴ" if node.text == "'" else node.text, parts=tuple(map(_conjugating, node.parts)))


def _the_unknown(whole: Node, strangers: list[Node]) -> str:
    names = list(dict.fromkeys(node.text[:40] for node in sorted(strangers, key=lambda node: node.start)))
    if not names:
        raise whole.fault("has no unknown: every name in it is defined. Leave one matrix undefined, such as X.")
    if len(names) > 1:
        listed = f"{', '.join(names[:5][:-1])} and {names[:5][-1]}"
        raise whole.fault(f"has more than one unknown: {listed}. Define all but one, as in A = [1 2; 3 4].")
    return strangers[0].text
