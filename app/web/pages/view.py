"""What the page shows of an answer, worked out for its templates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from markupsafe import Markup

from app.explain import digits, evidence
from app.explain.cases import in_roots
from app.explain.spelling import Spelling
from app.limits import Limits
from app.numbers.formula import Formula
from app.problem.entries import Entries, objects, rounded
from app.reading import System
from app.reading.values.grammar import Node
from app.render.exports import FORMATS, Export
from app.render.typesetting import equations, mathml
from app.render.typesetting.mathml import Line, combination, matrix, name, number, row, sign
from app.render.typesetting.trees import formula, pieces, tree
from app.solver import Solution
from app.solver.arrays import Array
from app.web.pages.display import Display
from app.web.pages.view_figures import Figure, figures
from app.web.pages.working.comparison import ComparisonView
from app.web.pages.working.steps import StepsView
from app.web.pages.working.why import WhyView, why_view

MOST_SHOWN = 40
"""Rows of the answer."""
MOST_ACROSS = 16
"""Columns of a matrix, and free unknowns."""


def _fits(shape: tuple[int, ...]) -> bool:
    return shape[0] <= MOST_SHOWN and (len(shape) == 1 or shape[1] <= MOST_ACROSS)


def _given(entries: Entries, spelling: Spelling) -> Markup:
    """Typeset a matrix as it was typed, but for long decimals."""
    cells, longest = spelling.cells(entries), 12 if entries.formulas is None else 40
    for at, cell in np.ndenumerate(cells):
        if isinstance(cell, Formula):
            cells[at] = formula(tree(cell))
        elif len(cell) > longest and not ("/" in cell and len(cell) <= 60):
            cells[at] = digits.written(entries.dense.item(at), 12)
    return matrix(cells)


def as_read(export: Export[Any]) -> list[Markup]:
    """Return the system as it was read, if it is small enough to show."""
    problem, spelling = export.problem, export.spelling
    if not isinstance(problem, System):
        given = sorted(problem.matrices.items())
        shown = [row(name(key), sign("="), _given(each, spelling)) for key, each in given if _fits(each.shape)]
        return [equations.typed(problem), *shown]
    if not (_fits(problem.a.shape) and _fits(problem.b.shape)):
        return []
    unknowns = matrix(map(name, export.solution.unknowns))
    return [row(_given(problem.a, spelling), unknowns, sign("="), _given(problem.b, spelling))]


def typeset_lines(lines: list[tuple[Node, str]]) -> Sequence[Line]:
    return [
        row(formula(line), mathml.tag("mtext", words.replace(" ", "\u00a0"))) if words else pieces(line)
        for line, words in lines
    ]


@dataclass
class View:
    export: Export[Solution]
    display: Display
    link: str | None
    limits: Limits

    def __post_init__(self) -> None:
        self.solution, problem = self.export.solution, self.export.problem
        self.system = problem if isinstance(problem, System) else None
        self.equation = None if isinstance(problem, System) else problem
        self.verdict = digits.VERDICTS[self.solution.kind]
        self.is_whole = _fits(self.solution.x.shape)
        exact = self.solution.exact
        self.wants_fractions = self.display.fractions
        self._has_fractions = bool(exact and digits.are_wieldy(exact.x, exact.particular, exact.null_space))
        self.as_fractions = self.wants_fractions and self._has_fractions
        self._in_roots = in_roots(self.solution) if self.is_whole else []
        self.roots = typeset_lines(self._in_roots) if self.wants_fractions else []
        self._is_unrounded = self.as_fractions or self._are_decimals_exact()
        self.trust = digits.trust_sentence(self.solution, self._is_unrounded or bool(self.roots))
        self.free_count = self.solution.shape[1] - self.solution.rank

    def _are_decimals_exact(self) -> bool:
        exact = self.solution.exact
        if not (exact and self.is_whole and self.solution.kind == "unique"):
            return False
        return all(map(digits.is_exactly, digits.trusted(self.solution).flat, exact.x.flat))

    def switches(self) -> dict[str, list[tuple[str, str, bool]]]:
        """Return the other ways to write this answer: for each field its values, their labels, and which is on."""
        found, exact = {}, self.solution.exact
        is_fractional = exact and self._has_fractions and self.is_whole and any("/" in str(v) for v in exact.x.flat)
        if is_fractional or self._in_roots or (self._has_fractions and not self.wants_fractions):
            label = "Roots" if self._in_roots else "Fractions"
            found["show"] = [
                ("fractions", label, self.wants_fractions),
                ("decimals", "Decimals", not self.wants_fractions),
            ]
        if np.iscomplexobj(self.solution.x):
            polar = self.display.polar
            found["complex"] = [("parts", f"a + b{self.display.spelling.unit}", not polar), ("polar", "r ∠ θ", polar)]
        return found

    def _are_wieldy(self, *arrays: Array | None) -> bool:
        return self.wants_fractions and digits.are_wieldy(*arrays)

    def _shown(self, exact: Array | None, doubles: Array | None = None, count: int = 6) -> Array:
        """Return exact values where they are short, and decimals otherwise."""
        if exact is not None and self._are_wieldy(exact):
            return exact
        return digits.decimals(rounded(exact) if doubles is None and exact is not None else np.asarray(doubles), count)

    @cached_property
    def names(self) -> list[Markup]:
        return [name(each) for each in self.solution.unknowns[:MOST_SHOWN]]

    @cached_property
    def _unknown(self) -> Markup:
        x = self.solution.x
        if not self.equation:
            return matrix(self.names[: len(x) if self.is_whole else 10])
        if self.equation.unknowns and x.size <= MOST_SHOWN:
            return matrix(objects(self.names, x.shape))
        return name(self.equation.unknown)

    def answer(self) -> Sequence[Line]:
        """Return x: a line for each unknown, or one matrix. Of a large x, only the start."""
        if self.roots and self.solution.kind == "unique":
            return self.roots
        solution, rows = self.solution, slice(None if self.is_whole else 10)
        decimal = digits.trusted(solution, rows)
        values = solution.exact.x[rows] if solution.exact and self.as_fractions else decimal
        equals = sign("=" if self._is_unrounded else "≈")
        if values.ndim == 2:
            return [row(self._unknown, equals, matrix(values[:, :MOST_ACROSS]))]
        lines = [[row(unknown, equals, number(value))] for unknown, value in zip(self.names, values, strict=False)]
        for k, line in enumerate(lines):
            if self.as_fractions and "/" in str(values[k]):
                short = digits.written(solution.x[k], 6)
                line.append(mathml.tag("mrow", sign("=" if short == decimal[k] else "≈"), number(short), kind="aside"))
        return lines

    def phasors(self) -> list[Markup]:
        """Return the same part of x as magnitudes and angles, if that was chosen. An entry without a sure one stays."""
        solution, rows = self.solution, slice(None if self.is_whole else 10)
        if not (self.display.polar and np.iscomplexobj(solution.x)):
            return []
        x = rounded(solution.exact.x[rows]) if solution.exact else solution.x[rows]
        pairs = map(digits.polar, x.flat, digits.errors_of(solution)[rows].flat)
        plain = digits.trusted(solution, rows).flat
        cells = [mathml.phasor(*pair) if pair else number(text) for pair, text in zip(pairs, plain, strict=True)]
        if x.ndim == 2:
            return [row(self._unknown, sign("≈"), matrix(objects(cells, x.shape)[:, :MOST_ACROSS]))]
        return [row(unknown, sign("≈"), cell) for unknown, cell in zip(self.names, cells, strict=False)]

    def general_solution(self) -> Sequence[Line]:
        """Return every solution: in the free unknowns where exact arithmetic knows them, else with parameters."""
        solution, exact = self.solution, self.solution.exact
        if self.roots:
            return self.roots
        if solution.null_space is None or not 0 < self.free_count <= MOST_ACROSS or not self.is_whole:
            return []
        if exact and exact.particular is not None:
            start, basis = self._shown(exact.particular, count=15), self._shown(exact.null_space, count=15)
        else:
            start = exact.x if exact and self.as_fractions else digits.trusted(solution)
            noise = abs(solution.null_space) < 1e-14
            basis = self._shown(exact.null_space) if exact else digits.decimals(np.where(noise, 0, solution.null_space))
        if exact and exact.particular is not None and start.ndim == 1:
            free = [self.names[j] for j in exact.free]
            return [
                row(unknown, mathml.tag("mtext", "\u00a0is free"))
                if i in exact.free
                else row(unknown, sign("="), combination([(start[i], None), *zip(basis[:, i], free, strict=True)]))
                for i, unknown in enumerate(self.names)
            ]
        terms: list[Markup] = []
        for k, member in enumerate(basis, 1):
            parameter = name(f"t{k}" if len(basis) > 1 else "t")
            each_side = member.ndim < start.ndim  # Each right-hand side has its own parameter.
            terms += [
                sign("+"),
                *([matrix(member), mathml.turned(parameter)] if each_side else [parameter, matrix(member)]),
            ]
        is_zero = all(str(value) == "0" for value in start.flat)
        return [row(self._unknown, sign("="), *(terms[1:] if is_zero else [matrix(start), *terms]))]

    def residuals(self) -> Markup | None:
        solution = self.solution
        if solution.kind != "inconsistent" or not _fits(solution.residuals.shape):
            return None
        return matrix(digits.decimals(solution.residuals, 4))

    def as_read(self) -> list[Markup]:
        return as_read(self.export)

    def rearrangement(self) -> tuple[Markup | None, Markup]:
        """Return the equation with its unknown on the left, unless it was typed so, and what is solved."""
        assert self.equation
        moved = equations.rearranged(self.equation)
        is_as_typed = moved.striptags() == equations.typed(self.equation).striptags()
        return None if is_as_typed else moved, equations.reduced(self.equation)

    def facts(self) -> list[evidence.Fact]:
        return evidence.facts(self.solution)

    def method(self) -> str:
        return evidence.method(self.solution)

    def figures(self) -> list[Figure]:
        return figures(self.solution, self.system, self.is_whole)

    def extras(self) -> list[Markup | str]:
        """Return the determinant, the inverse, Q and R, as asked for; or a sentence where one cannot be shown."""
        solution, exact, include = self.solution, self.solution.exact, self.export.options.include
        found: list[Markup | str] = []
        a = name("A" if self.system else "M")
        if "determinant" in include:
            values = np.array([exact.determinant], object) if exact and exact.determinant is not None else None
            if solution.determinant is None and not (values is not None and self._are_wieldy(values)):
                found.append("There is no determinant: the matrix is not square, or doubles cannot hold it.")
            else:
                sure = max(1, min(6, int(15 - np.log10(solution.condition_number or 1))))
                shown = self._shown(values, np.array([solution.determinant]), 15 if exact else sure)
                equals = sign("=" if shown is values else "≈")
                found.append(row(mathml.tag("mi", "det", kind="word"), a, equals, number(shown[0])))
        wanted: dict[str, tuple[Markup, Array | None, Array | None]] = {}
        if "inverse" in include:
            is_regular = solution.rank == solution.shape[0] == solution.shape[1]
            wanted["The inverse"] = (
                mathml.turned(a, "−1" if is_regular else "+"),
                exact.inverse if exact else None,
                solution.inverse,
            )
        if solution.qr:
            wanted |= {"Q": (name("Q"), None, solution.qr.q), "R": (name("R"), None, solution.qr.r)}
        for title, (symbol, rational, doubles) in wanted.items():
            if doubles is None or not _fits(doubles.shape):
                found.append(
                    f"{title} is too large {'for doubles' if doubles is None else 'to show. Download the JSON'}."
                )
            else:
                shown = self._shown(rational, doubles)
                found.append(row(symbol, sign("=" if shown is rational else "≈"), matrix(shown)))
        return found

    @cached_property
    def steps(self) -> StepsView | None:
        if self.solution.steps is None:
            return None
        return StepsView(self.export.problem, self.solution, self.display, self.export.options.convention, self.limits)

    @cached_property
    def why(self) -> WhyView | None:
        return why_view(self.export.problem, self.solution, self.display, self.limits)

    @cached_property
    def comparison(self) -> ComparisonView | None:
        return ComparisonView(self.solution, bool(self.system)) if self.solution.comparison else None

    def exports(self) -> list[tuple[str, str, str | None]]:
        """Return each format's key and label, and its text if that is short."""
        is_small = self.link and self.is_whole and max(self.solution.shape) <= MOST_SHOWN
        return [(key, each.label, each.write(self.export) if is_small else None) for key, each in FORMATS.items()]
