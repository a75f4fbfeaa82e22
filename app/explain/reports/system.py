"""The report of a system or a matrix equation: x, every other solution, and the evidence."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from app.explain import constraints, digits, evidence, statements
from app.explain.display import MOST_ACROSS, MOST_SHOWN, can_show
from app.explain.document import Block, Formulas, Method, Paragraph, Section, Strong
from app.explain.formulas import combination, matrix, number, phasor, relation, transposed
from app.explain.pictures.figures import figures
from app.explain.report import Figure, Listing, Report, Switch
from app.explain.reports import equation, extras, listings, unknown_matrices
from app.explain.reports.given import as_read
from app.explain.reports.why import reasons
from app.explain.tasks.report import Beside, beside_system
from app.explain.working import comparison, methods
from app.numbers.matrices import objects
from app.problem.constraints import Constraints
from app.problem.entries import rounded
from app.problem.expression import Aside, Expression, Matrix, Name, Product, Relation, Row, Sign, Sum
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.solver import Solution
from app.solver.arrays import Array

SHOWN_OF_LARGE = 10
"""Rows of an x that is too large to show whole."""


class SystemReport(Report):
    problem: System | MatrixEquation
    outcome: Solution

    @cached_property
    def verdict(self) -> str:
        return constraints.verdict(self.outcome) if self._constraints else digits.VERDICTS[self.outcome.kind]

    @cached_property
    def answer(self) -> Sequence[Block]:
        if self._constraints:
            listed = constraints.section(self._constraints, self.outcome)
            return [*constraints.lead(self.outcome), *self._values(is_foremost=True), *listed]
        general = self._general_solution() if self.outcome.kind == "infinite" else []
        return [*self._lead(general), *self._values(is_foremost=not general)]

    @cached_property
    def trust(self) -> str:
        return digits.trust_sentence(self.outcome, self._is_unrounded or bool(self._roots))

    @cached_property
    def is_whole(self) -> bool:
        return self._shows_all_of_x and self._of_tasks.is_whole

    @cached_property
    def switches(self) -> Sequence[Switch]:
        found, exact, display = [], self.outcome.exact, self.display
        is_fractional = (
            exact and self._has_fractions and self._shows_all_of_x and any("/" in str(v) for v in exact.x.flat)
        )
        if is_fractional or self._in_roots or (self._has_fractions and not display.fractions):
            found.append(Switch.of_fractions(display, "Roots" if self._in_roots else "Fractions"))
        if np.iscomplexobj(self.outcome.x):
            found.append(Switch.of_complex_form(display))
        return found

    @cached_property
    def reasons(self) -> Sequence[Block]:
        return [] if self._constraints else reasons(self.problem, self.outcome, self.display, self.limits)

    @cached_property
    def details(self) -> Sequence[Block]:
        a = equation.ordinary_matrix(self.problem)
        blocks = [
            *self._of_tasks.blocks,
            *([] if self._constraints else self._other_fits()),
            *self._residuals(),
            *([] if self._constraints else extras.included(a, self.outcome, self.options, self.display)),
        ]
        if self.outcome.comparison:
            blocks.append(comparison(self.outcome, isinstance(self.problem, System), len(self._methods) > 1))
        return blocks

    @cached_property
    def given(self) -> Sequence[Block]:
        return as_read(self.problem, self.outcome.unknowns, self.display.spelling)

    @cached_property
    def facts(self) -> Sequence[evidence.Fact]:
        return evidence.facts(self.outcome, equation.one_side(self.problem), bool(self._constraints))

    @cached_property
    def method(self) -> str:
        return evidence.method(self.outcome, equation.one_side(self.problem), bool(self._constraints))

    @cached_property
    def reduction(self) -> Section | None:
        return None if isinstance(self.problem, System) else equation.reduction(self.problem, self.outcome)

    @cached_property
    def figures(self) -> Sequence[Figure]:
        return figures(self.outcome, self.problem if isinstance(self.problem, System) else None, self._shows_all_of_x)

    @cached_property
    def working(self) -> Sequence[Method]:
        return [*self._methods, *self._of_tasks.working]

    @cached_property
    def listings(self) -> Sequence[Listing]:
        return [*listings.of_solution(self.problem, self.outcome), *self._of_tasks.listings]

    @cached_property
    def _of_tasks(self) -> Beside:
        return beside_system(self)

    @cached_property
    def _methods(self) -> list[Method]:
        if self._constraints:
            return []
        return methods(self.problem, self.outcome, self.options, self.display, self.limits)

    @property
    def _constraints(self) -> Constraints:
        return self.problem.constraints if isinstance(self.problem, System) else Constraints()

    @property
    def _shows_all_of_x(self) -> bool:
        return can_show(self.outcome.x.shape) or unknown_matrices.are_shown(self.problem)

    @cached_property
    def _has_fractions(self) -> bool:
        exact = self.outcome.exact
        return bool(exact and digits.are_wieldy(exact.x, exact.particular, exact.null_space))

    @property
    def _as_fractions(self) -> bool:
        return self.display.fractions and self._has_fractions

    @cached_property
    def _is_unrounded(self) -> bool:
        """Whether x is shown in fractions, or in decimals that are exactly it."""
        solution, exact = self.outcome, self.outcome.exact
        if self._as_fractions or not (exact and self._shows_all_of_x and solution.kind == "unique"):
            return self._as_fractions
        return all(map(digits.is_exactly, digits.trusted(solution).flat, exact.x.flat))

    @cached_property
    def _in_roots(self) -> list[Expression]:
        return statements.in_roots(self.outcome) if self._shows_all_of_x else []

    @property
    def _roots(self) -> list[Expression]:
        return self._in_roots if self.display.fractions else []

    @property
    def _free_count(self) -> int:
        return self.outcome.shape[1] - self.outcome.rank

    @property
    def _rows(self) -> slice:
        return slice(None if self._shows_all_of_x else SHOWN_OF_LARGE)

    @cached_property
    def _names(self) -> list[Expression]:
        return [Name(each) for each in self.outcome.unknowns[: None if self._shows_all_of_x else MOST_SHOWN]]

    @cached_property
    def _unknown(self) -> Expression:
        """What stands before the equals sign when x is written as one matrix."""
        problem, x = self.problem, self.outcome.x
        if isinstance(problem, System):
            return matrix(self._names[self._rows])
        if problem.unknowns and x.size <= MOST_SHOWN:
            return matrix(objects(self._names, x.shape))
        return Name(problem.unknown)

    def _lead(self, general: list[Expression]) -> list[Block]:
        """Say which x follows, if it is not the only one."""
        solution, free = self.outcome, self._free_count
        if general:
            noun = "unknown" if (solution.exact and solution.x.ndim == 1) or self._roots else "parameter"
            subject = f"value of the free {noun} gives" if free == 1 else f"values of the free {noun}s give"
            return [
                Paragraph(f"Any {subject} a solution:"),
                Formulas(self._gathered(general), "General solution", "result"),
                Paragraph("The shortest of them:"),
            ]
        if solution.kind == "infinite":
            count = "is 1 free direction" if free == 1 else f"are {free:,} free directions"
            return [Paragraph(f"There {count}. This is the shortest solution:")]
        if solution.kind == "inconsistent":
            ending = ", by least squares" + ", and the shortest of many equally good ones" * bool(free) + ":"
            return [Paragraph(["The equations contradict each other. This is the ", Strong("best fit"), ending])]
        return []

    def _values(self, is_foremost: bool) -> list[Block]:
        blocks: list[Block] = []
        if phasors := self._phasors():
            blocks.append(
                Formulas(self._gathered(phasors), "Magnitudes and angles", "result" if is_foremost else "inline")
            )
            blocks.append(Paragraph("Those are rounded. In real and imaginary parts:", is_quiet=True))
        blocks.append(
            Formulas(self._gathered(self._x()), "Solution", "result" if is_foremost and not phasors else "inline")
        )
        if not self._shows_all_of_x:
            blocks.append(Paragraph(f"This is only the start of {self.outcome.x.size:,} numbers."))
        return blocks

    def _x(self) -> list[Expression]:
        """Return a line for each unknown, or one matrix. A fraction has its decimal beside it."""
        solution = self.outcome
        if self._roots and solution.kind == "unique":
            return self._roots
        decimals = digits.trusted(solution, self._rows)
        values = solution.exact.x[self._rows] if solution.exact and self._as_fractions else decimals
        equals = "=" if self._is_unrounded else "≈"
        if values.ndim == 2:
            return [self._x_matrix(equals, matrix(values[:, :MOST_ACROSS]))]
        lines: list[Expression] = []
        for unknown, value, decimal, double in zip(self._names, values, decimals, solution.x, strict=False):
            line: Expression = relation(unknown, equals, number(value))
            if self._as_fractions and "/" in str(value) and not unknown_matrices.are_shown(self.problem):
                short = digits.written(double, 6)
                line = Row((line, Aside(Row((Sign("=" if short == decimal else "≈"), number(short))))))
            lines.append(line)
        return lines

    def _gathered(self, lines: list[Expression]) -> list[Expression]:
        """A general solution with parameters t is one vector of all the entries, and stays so."""
        is_one_vector = isinstance(lines[0], Relation) and isinstance(lines[0].first, Matrix)
        return lines if is_one_vector else unknown_matrices.gathered(self.problem, lines, self.outcome.unknowns)

    def _x_matrix(self, equals: str, values: Expression) -> Expression:
        return relation(self._unknown, equals, values)

    def _phasors(self) -> list[Expression]:
        """Return the same part of x as magnitudes and angles, if that was chosen. An entry without a sure one stays."""
        solution, rows = self.outcome, self._rows
        if not (self.display.polar and np.iscomplexobj(solution.x)):
            return []
        x = rounded(solution.exact.x[rows]) if solution.exact else solution.x[rows]
        pairs = map(digits.polar, x.flat, digits.errors_of(solution)[rows].flat)
        plain = digits.trusted(solution, rows).flat
        cells = [Row((phasor(*pair),)) if pair else number(text) for pair, text in zip(pairs, plain, strict=True)]
        if x.ndim == 2:
            return [self._x_matrix("≈", matrix(objects(cells, x.shape)[:, :MOST_ACROSS]))]
        return [relation(unknown, "≈", cell) for unknown, cell in zip(self._names, cells, strict=False)]

    def _general_solution(self) -> list[Expression]:
        """Return every solution: in the free unknowns where exact arithmetic knows them, else with parameters."""
        solution, exact = self.outcome, self.outcome.exact
        if self._roots:
            return self._roots
        if solution.null_space is None or not 0 < self._free_count <= MOST_ACROSS or not self._shows_all_of_x:
            return []
        if exact and exact.particular is not None:
            start, basis = (self.display.shown(each, count=15) for each in (exact.particular, exact.null_space))
            cut_start, cut_basis = _are_cut(start, exact.particular), _are_cut(basis, exact.null_space)
            if start.ndim == 1:
                return _in_free_unknowns(self._names, exact.free, start, basis, cut_start | cut_basis.any(axis=0))
            sign = "≈" if cut_start.any() or cut_basis.any() else "="
        else:
            start, basis, sign = digits.trusted(solution), _rounded_basis(solution.null_space), "≈"
        return [relation(self._unknown, sign, _with_parameters(start, basis))]

    def _other_fits(self) -> list[Block]:
        """With no solution and free unknowns, the null space leads from one best fit to all the others."""
        solution, exact = self.outcome, self.outcome.exact
        if solution.kind != "inconsistent" or not self._shows_all_of_x or solution.null_space is None:
            return []
        if not 0 < self._free_count <= MOST_ACROSS:
            return []
        basis = self.display.shown(exact.null_space) if exact else _rounded_basis(solution.null_space)
        sign = "=" if exact and basis is exact.null_space else "≈"
        members = [relation(Name(f"v{k}"), sign, matrix(member)) for k, member in enumerate(basis, 1)]
        these = "multiple of this" if len(members) == 1 else "combination of these"
        meaning = Paragraph(f"Adding any {these} to the best fit gives another that is just as good.", is_quiet=True)
        return [Section("The null space", [meaning, Formulas(members, "A basis of the null space", "inline")])]

    def _residuals(self) -> list[Block]:
        solution = self.outcome
        if solution.kind != "inconsistent" or not can_show(solution.residuals.shape):
            return []
        meaning = Paragraph("Its right side minus its left side, at the best fit.", is_quiet=True)
        values = Formulas([matrix(digits.decimals(solution.residuals, 4))], "Residuals")
        return [Section("Each equation’s residual", [meaning, values])]


def _rounded_basis(orthonormal: Array) -> Array:
    return digits.decimals(np.where(abs(orthonormal) < 1e-14, 0, orthonormal))


def _are_cut(shown: Array, exact: Array) -> Array:
    """Tell of each entry whether it is a decimal that differs from its exact value."""
    pairs = zip(shown.flat, exact.flat, strict=True)
    return np.reshape([isinstance(text, str) and not digits.is_exactly(text, v) for text, v in pairs], shown.shape)


def _in_free_unknowns(
    names: list[Expression], free: list[int], start: Array, basis: Array, is_cut: Array
) -> list[Expression]:
    letters, signs = [names[j] for j in free], ["≈" if each else "=" for each in is_cut]
    return [
        statements.is_free(unknown)
        if i in free
        else relation(unknown, signs[i], combination([(start[i], None), *zip(basis[:, i], letters, strict=True)]))
        for i, unknown in enumerate(names)
    ]


def _with_parameters(start: Array, basis: Array) -> Expression:
    """Return start + t₁ v₁ + t₂ v₂. With several right-hand sides, each t is a row with an entry for each."""
    terms: list[Expression] = [] if all(str(value) == "0" for value in start.flat) else [matrix(start)]
    for k, member in enumerate(basis, 1):
        t, vector = Name(f"t{k}" if len(basis) > 1 else "t"), matrix(member)
        terms.append(Product((vector, transposed(t)) if member.ndim < start.ndim else (t, vector)))
    return Sum(tuple(("+", term) for term in terms))
