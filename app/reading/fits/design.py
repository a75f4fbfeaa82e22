"""Work a model's terms out in every row: in doubled precision, and exactly where that leaves too few digits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from app.numbers.formula import approximation
from app.numbers.matrices import objects
from app.numbers.rational import ONE, ZERO
from app.problem.fit import SETTLING_BITS, Fractions, Terms
from app.reading.fits import columns
from app.reading.fits.columns import CHUNK, COARSE, FINE, STEP, Column, as_column, distinct_rows, underflow
from app.reading.fits.data import Data
from app.reading.fits.model import Model
from app.reading.fits.weights import Weights
from app.reading.source import Misread
from app.reading.text.evaluate.affine import CONSTANT, form_of, total
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

OBSERVED = "="
FEW_ROWS = 2000
NO_VALUE = "gives the model no real value in doubles, as with ln(0) or 1/0. Remove the row, or change the model."


def form(model: Model, values: dict[str, Any], arithmetic: Any) -> dict[str, Any]:
    """Return the fitted side less the observed one, and the latter's known part under OBSERVED."""
    evaluator = model.evaluator(values, arithmetic)
    try:
        with scalars.precisely():
            terms, observed = evaluator.form(model.fitted), evaluator.form(model.observed)
            terms = form_of(total([("+", terms), ("-", observed)], arithmetic))
    except Misread as fault:
        raise model.nonlinear(fault) if fault.code == "nonlinear" else fault from None
    return terms | {OBSERVED: observed.get(CONSTANT, ZERO), CONSTANT: -terms.get(CONSTANT, ZERO)}


@np.errstate(all="ignore")
def fitted(model: Model, unknowns: list[str], x: NDArray[Any], inputs: dict[str, NDArray[Any]]) -> NDArray[Any]:
    values: dict[str, Any] = {name: Column(each, np.zeros(len(each))) for name, each in inputs.items()}
    values |= {name: Column(each, np.float64(0)) for name, each in zip(unknowns, x, strict=True)}
    return np.asarray(as_column(model.evaluator(values, columns).form(model.fitted)[CONSTANT]).high)


@dataclass
class Design:
    """`given` has the `wanted` columns of the data. Those that only the weights use come last."""

    model: Model
    data: Data
    wanted: list[int]
    unknowns: list[str]
    given: list[Column]
    weights: Weights | None

    def __post_init__(self) -> None:
        self._used = [name for name in self.model.names if name in self.data.letters]
        self.roots = self.weights.roots if self.weights else None
        self._names, self._count = [*self.unknowns, CONSTANT], len(self.given[0].high)

    def terms(self, has_constant: bool) -> tuple[Terms, NDArray[Any]]:
        """Return the terms, and the observed side in each row."""
        a, b = np.empty((2, self._count, len(self.unknowns))), np.empty((2, self._count))
        observed, radii, are_finite = np.empty(self._count), np.empty(self._count), np.empty(self._count, bool)

        def put(rows: Any, parts: NDArray[Any]) -> None:
            a[:, rows], b[:, rows] = parts[:, :-1].transpose(0, 2, 1), parts[:, -1]
            are_finite[rows] = np.isfinite(parts.sum(axis=(0, 1)))

        for rows in (slice(at, at + CHUNK) for at in range(0, self._count, CHUNK)):
            parts, radii[rows], observed[rows] = self._chunk(rows)
            put(rows, parts)
        if len(rough := np.flatnonzero(~(radii <= (FINE if self._count <= FEW_ROWS else COARSE)))):
            put(rough, self._again(rough))
            radii[rough] = STEP + underflow(np.vstack([a[0].T, b[0]]))
        for i in np.flatnonzero(~are_finite)[:1]:
            raise self.data.rows[int(i)].fault(NO_VALUE)
        roots, radius = self.roots.high if self.roots else None, 1.01 * float(radii.max())
        return Terms(a[0], a[1], b[0], b[1], radius, roots, has_constant, self._fractions), observed

    def _chunk(self, rows: slice) -> tuple[NDArray[Any], NDArray[Any], Any]:
        """Return both parts of the terms in some rows, the radius of each row, and the observed side."""
        given = [column[rows] for column in self.given]
        values = {name: column.unless_faint(column) for name, column in zip(self._used, given, strict=False)}
        terms, radii = form(self.model, values, columns), np.zeros(len(given[0].high))
        parts = np.empty((2, len(self._names), len(radii)))
        for j, name in enumerate(self._names):
            term = as_column(columns.multiply(terms.get(name, ZERO), self.roots[rows] if self.roots else ONE))
            parts[0, j], parts[1, j], radii = term.high, term.low, np.maximum(radii, term.radius)
        if self.roots:
            is_out = self.roots.high[rows] == 0
            radii[is_out] = parts[:, :, is_out] = 0
        return parts, radii, as_column(terms[OBSERVED]).high

    def _again(self, rows: NDArray[Any]) -> NDArray[Any]:
        """Return both parts of the terms in some rows, from exact values and narrow balls."""
        _, firsts, back = distinct_rows(*(part[rows] for each in self.given for part in (each.high, each.low)))
        found = np.empty((2, len(self._names), len(firsts)))
        for k in np.argsort(firsts):
            index = int(rows[firsts[k]])
            try:
                terms, root = self._row(index)
                with scalars.precisely():
                    parts = [as_column(scalars.multiply(term, root)) for term in terms]
            except Misread:
                raise self.data.rows[index].fault(NO_VALUE) from None
            found[:, :, k] = [each.high for each in parts], [each.low for each in parts]
            if not np.isfinite(found[:, :, k]).all():
                raise self.data.rows[index].fault(NO_VALUE)
        return found[:, :, back]

    def _row(self, index: int) -> tuple[list[Scalar], Scalar]:
        """Return the terms of a row, and the root of its weight."""
        row = [self.data.value(index, j, each.high[index]) for j, each in zip(self.wanted, self.given, strict=True)]
        if scalars.is_zero(root := self.weights.root(index) if self.weights else ONE):
            return [ZERO] * len(self._names), ZERO
        terms = form(self.model, dict(zip(self._used, row, strict=False)), scalars)
        return [terms.get(name, ZERO) for name in self._names], root

    def _fractions(self) -> Fractions:
        rows = list(map(self._row, range(self._count)))
        near = (
            approximation(term, SETTLING_BITS) * factor
            for terms, root in rows
            for factor in [approximation(root, SETTLING_BITS)]
            for term in terms
        )
        return Fractions(
            objects(near, (-1, len(self._names))),
            has_exact_terms=all(isinstance(term, fmpq) for terms, _ in rows for term in terms),
            has_exact_roots=all(isinstance(root, fmpq) for _, root in rows),
        )
