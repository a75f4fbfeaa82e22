"""Read equations that must hold exactly, and bounds on single unknowns, from the options or from a text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from flint import fmpq

from app.errors import BadInput, quote
from app.numbers.formula import approximation
from app.numbers.rational import ONE, ZERO, as_written, parts
from app.problem import Problem
from app.problem.constraints import Bound, Equation
from app.problem.fit import SETTLING_BITS
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.ambiguity import fits as questions
from app.reading.fits.letters import NAME, letters_for, respelled
from app.reading.fits.notation import plain_model
from app.reading.lexicon import signs
from app.reading.source import Source
from app.reading.text.dialects import ENTRY
from app.reading.text.evaluate.affine import CONSTANT, Affine, Form
from app.reading.text.evaluate.evaluator import Evaluator, builtin
from app.reading.text.evaluate.notation import Notation
from app.reading.text.lexer import tokens_in
from app.reading.text.parser import parse
from app.reading.text.tokens import Line
from app.reading.text.tree import Node, joined
from app.reading.values import scalars
from app.reading.values.marks import evidence, with_points

NO_RELATION = "is no equation and no bound. Write it as in a + b = 1 or b >= 0."


def real_system(problem: Problem, subject: str, loc: tuple[str | int, ...]) -> System:
    """Return a problem as one real system with one side, which is all that can be weighted or constrained."""
    if isinstance(problem, MatrixEquation):
        fault = "this is a matrix equation of another form. Write it as A x = b"
    elif not isinstance(problem, System):
        fault = "this is a task on one matrix. Give b too, and no task"
    elif problem.b.shape[1:] not in ((), (1,)):
        fault = "this has several right-hand sides. Solve for one at a time"
    elif problem.a.has_parameters or problem.b.has_parameters:
        fault = "this has parameters. Give them values"
    elif np.iscomplexobj(problem.a.doubles) or np.iscomplexobj(problem.b.doubles):
        fault = "this is complex. Write the real and imaginary parts as equations of their own"
    else:
        problem.b = problem.b.select(np.ravel) if problem.b.shape[1:] else problem.b
        return problem
    raise BadInput(f"{subject} need a real system A x = b, but {fault}.", loc)


def real_fraction(value: scalars.Scalar, node: Node) -> fmpq:
    """Return a real value as a fraction, which has `SETTLING_BITS` of one that is irrational."""
    if scalars.has_parameters(value) or scalars.nearest_double(value, node.start, node.end).imag:
        raise node.fault("has a complex number or a parameter. Only real numbers can stand here.")
    return parts(approximation(value, SETTLING_BITS))[0]


@dataclass
class Constrainer:
    """Adds to the constraints of a system."""

    system: System

    @cached_property
    def names(self) -> list[str]:
        return self.system.unknowns or [f"x{j}" for j in range(1, self.system.a.shape[1] + 1)]

    @cached_property
    def headings(self) -> list[str]:
        """The names, if a table's header gave some that a formula cannot hold."""
        return [] if all(map(NAME.fullmatch, self.names)) else self.names

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: j for names in (letters_for(self.headings), self.names) for j, name in enumerate(names)}

    def entries(self, vector: str) -> list[str]:
        """Return the x1, x2, ... that x stands for."""
        return [] if vector in self.places else [name for name in self.names if name.rstrip("0123456789_") == vector]

    def read_options(self, like: Source) -> None:
        for k, text in enumerate(like.options.constraints):
            text = plain_model(text, like)
            source = replace(
                like.trial(respelled(text, self.headings) if self.headings else text), loc=("constraints", k)
            )
            source.questions = like.questions
            with source.placing(f"In constraint {k + 1}"):
                self.read(source)
        for j, name in enumerate(self.names if like.options.nonnegative else ()):
            self._tighten(j, Bound(ZERO, f"{name} ≥ 0"), True, ("nonnegative",))

    def read(self, source: Source, start: int = 0) -> None:
        self.add(list(map(Notation(defined=self.places), _relations(source, start))), source)

    def add(self, relations: Sequence[Node], source: Source) -> None:
        for relation in _with_shared_ends(relations, source):
            if relation.kind != "relation":
                raise relation.fault(NO_RELATION)
            for sign, sides in zip(relation.text.split(), pairwise(relation.parts), strict=True):
                for pair in product(*map(self._members, sides)):
                    form = self._form(joined("sum", "+-", pair), source)
                    if sign in signs.EQUALS:
                        self.equation(form, relation, source)
                    else:
                        self._bound(form, sign, relation, source)

    def _members(self, side: Node) -> list[Node]:
        """Return each of x, y; or each entry of a vector."""
        vectors = ((cell, self.entries(cell.text) if cell.kind == "name" else []) for cell in side.cells)
        return [each for cell, names in vectors for each in [cell.leaf("name", name) for name in names] or [cell]]

    def _form(self, node: Node, source: Source) -> Form:
        def meaning(name: Node) -> Affine | None:
            if name.text in self.places:
                return Affine((), {name.text: ONE})
            if name.text in source.letters.given or builtin(name.text) is not None:
                return None
            listed = ", ".join(self.names[:12]) + ", …" * (len(self.names) > 12)
            raise name.fault(f"is not one of the unknowns, which are {listed}. Check its spelling.")

        with scalars.precisely():
            return Evaluator(source, meaning=meaning).form(node)

    def _terms(self, form: Form, node: Node) -> tuple[dict[int, fmpq], fmpq]:
        """Return the coefficients that are not zero, and the right-hand side."""
        self.system.constraints.is_rounded |= not all(isinstance(value, fmpq) for value in form.values())
        fractions = {name: real_fraction(value, node) for name, value in form.items()}
        return {self.places[name]: each for name, each in fractions.items() if name and each}, -fractions.get(
            CONSTANT, ZERO
        )

    def equation(self, form: Form, node: Node, source: Source) -> None:
        equations, (terms, side) = self.system.constraints.equations, self._terms(form, node)
        if not terms:
            raise node.fault("constrains no unknown. Mend it, or remove it.")
        source.limits.require_dense(len(equations) + 1, len(self.names), "The constraints")
        row = np.full(len(self.names) + 1, ZERO, object)
        row[[*terms, -1]] = [*terms.values(), side]
        equations.append(Equation(row, " ".join(source.text[node.start : node.end].split())))

    def _bound(self, form: Form, sign: str, node: Node, source: Source) -> None:
        terms, side = self._terms(form, node)
        if sign not in signs.BOUNDS or len(terms) != 1:
            raise node.fault(signs.REASONS.get(sign, NO_RELATION))
        if sign in ("<", ">"):
            source.doubt(questions.STRICT, node.start, node.end)
        ((j, factor),) = terms.items()
        value, is_low = side / factor, (sign in ("≥", ">")) == (factor > 0)
        double = scalars.nearest_double(value, node.start, node.end).real
        is_fraction = as_written(double) != value and len(str(value)) < 20
        text = f"{self.names[j]} {'≤≥'[is_low]} {value if is_fraction else repr(double).removesuffix('.0')}"
        self._tighten(j, Bound(value, text), is_low, source.loc)

    def _tighten(self, j: int, bound: Bound, is_low: bool, loc: tuple[str | int, ...]) -> None:
        lows, highs = self.system.constraints.lows, self.system.constraints.highs
        own, tightest = (lows, max) if is_low else (highs, min)
        own[j] = tightest(own.get(j, bound), bound, key=lambda each: each.value)
        if j in lows and j in highs and lows[j].value > highs[j].value:
            both = f"{quote(lows[j].text)} and {quote(highs[j].text)}"
            raise BadInput(f"The bounds {both} contradict each other. Mend one, or remove it.", loc)


def _relations(source: Source, start: int) -> Iterator[Node]:
    """Cut an option wherever a separator follows a relation. Before one it lists names, as in x, y ≥ 0."""
    text = source.text[:start] + with_points(source.text[start:], source.decimal or evidence([source.text[start:]]))
    line, first, is_whole = Line(tokens_in(source.trial(text), ENTRY, span=(start, len(text)))), 0, False
    for k in [*line.outside, len(line)]:
        is_whole |= line.text(k) in signs.RELATIONS
        if k == len(line) or line.text(k) in (";", "\n") or (is_whole and line.text(k) in signs.LISTING):
            yield from [parse(line.part(first, k), source.limits)] if first < k else []
            first, is_whole = k + 1, False
        elif line.text(k) in signs.LISTING:
            line.tokens[k].become("sign", ",")


def _with_shared_ends(relations: Sequence[Node], source: Source) -> Iterator[Node]:
    """0 ≤ x, y ≤ 5 may put both ends on both unknowns."""
    for one, other in pairwise(relations):
        is_pair = (
            one.text == other.text and one.text in signs.BOUNDS and source.text[one.end : other.start].strip() == ","
        )
        is_open = is_pair and not one.parts[0].names() and other.parts[0].names()
        if is_open and source.doubt(questions.SHARED_ENDS, one.start, other.end) == "both":
            yield one._replace(parts=(one.parts[0], other.parts[0]))
            yield other._replace(parts=(one.parts[1], other.parts[1]))
    yield from relations
