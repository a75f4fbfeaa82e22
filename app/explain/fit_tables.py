"""The tables of a fit: its unknowns, its predictions, its measurements and its statistics."""

import math

import numpy as np

from app.explain import digits
from app.explain.display import MOST_ACROSS, MOST_SHOWN
from app.explain.document import Block, Formulas, Paragraph, Section, Table, Text
from app.explain.fits import Fitted, to_error, to_place_of
from app.explain.formulas import combination, matrix, number, signed
from app.explain.spelling import Spelling
from app.numbers.rational import to_float
from app.problem.expression import Expression, Name, Sum
from app.problem.fit import Regression
from app.problem.plain import shortened

MOST_MEASURED = 12
"""Measurements past which their table is folded."""
OUT_OF_RANGE = "past the range of doubles"
LEAST_P = 1e-300


def estimates(fitted: Fitted) -> Table:
    """An unknown that the constraints hold has a word on that in place of its interval."""
    fit, held = fitted.fit, fitted.held
    rows: list[list[Text]] = []
    for j, (name, value, error) in enumerate(fitted.estimates()[:MOST_SHOWN]):
        interval = None if fit.intervals is None or not error else tuple(fit.intervals[j])
        size = 0.0 if fit.standard_errors is None else fit.standard_errors[j]
        rows.append([[Name(name)], [_with_error(value, error)], held.get(j) or _span(interval, size)])
    head = ["Unknown", "Value ± error" if fit.standard_errors is not None else "Value", ""]
    if any(row[2] and j not in held for j, row in enumerate(rows)):
        head[2] = f"{fitted.level} interval"
    elif held:
        head[2] = "Constraint"
    count = 3 if head[2] else 2
    return Table(head[:count], [row[:count] for row in rows], "Estimates")


def predictions(fitted: Fitted) -> list[Block]:
    problem, found = fitted.problem, fitted.fit.predictions
    if not (found and isinstance(problem, Regression)):
        return []
    rows: list[list[Text]] = []
    for point, each in zip(problem.points, found, strict=True):
        half, wider = (
            (pair[1] / 2 - pair[0] / 2) if pair else 0.0 for pair in (each.interval, each.prediction_interval)
        )
        value = to_place_of(each.value, half) if 0 < half < math.inf else digits.decimal(each.value, 10)
        spans = _span(each.interval, half), _span(each.prediction_interval, wider)
        rows.append([shortened(point.text, 60), _cell(value), *spans])
    name = shortened(problem.observed_name, 30) if problem.is_explicit else "Fitted side"
    head = ["At", name, f"{fitted.level} interval", "For a new row"]
    kept = [k for k in range(len(head)) if any(row[k] for row in rows)]
    blocks: list[Block] = [Table([head[k] for k in kept], [[row[k] for k in kept] for row in rows], "Predictions")]
    if 3 in kept:
        row = "new row" + " of weight 1" * (problem.terms.roots is not None)
        blocks.append(Paragraph(f"The first interval is the curve’s. The second adds the scatter of one {row}.", True))
    return [Section("Predictions", blocks, "predictions")]


@np.errstate(all="ignore")
def measurements(fitted: Fitted, spelling: Spelling) -> list[Block]:
    """Return each equation as it was read, and what the adjustment leaves of it."""
    problem, solution, roots = fitted.problem, fitted.solution, fitted.problem.terms.roots
    m, n = problem.a.shape
    if max(m, n) > MOST_SHOWN:
        return []
    names, misses, rows = list(map(Name, solution.unknowns)), fitted.misses(), list[list[Text]]()
    for i, (cells, right) in enumerate(zip(spelling.cells(problem.a), spelling.cells(problem.b).flat, strict=True)):
        root = 1.0 if roots is None else float(roots[i])
        terms = sorted(zip(cells, names, strict=True), key=lambda term: signed(term[0])[0] == "-")  # b - a, not -a + b
        row: list[Text] = [[combination(terms)]]
        if problem.has_sigma and root and math.isfinite(1 / root):
            measured = Sum((signed(right), ("±", number(digits.decimal(1 / root, 6)))))
            scaled = to_place_of(solution.residuals[i], 0.1)
            row += [[measured], _cell(to_place_of(misses[i], 1 / root)), _cell(scaled)]
        else:
            weight = digits.decimal(root * root, 4)
            row += [
                [number(right)],
                _cell(digits.decimal(misses[i], 3)),
                "" if problem.has_sigma else _cell(weight),
            ]
        rows.append(row)
    table = Table(["Of", "Measured", "Residual", "In σ" if problem.has_sigma else "Weight"], rows, "Residuals")
    meaning = Paragraph("A residual is the measured value minus the adjusted one.", is_quiet=True)
    return [Section("Each measurement", [table, meaning], "measurements", is_folded=m > MOST_MEASURED)]


def data(problem: Regression) -> Table:
    """Return the columns and the rows that the fit used."""
    columns = problem.table()
    texts = (
        [digits.decimal(value if isinstance(value, float) else to_float(value), digits.MOST_DIGITS) for value in each]
        for each in columns.values()
    )
    rows: list[list[Text]] = [
        [str(k), *([number(text)] for text in row)] for k, row in enumerate(zip(*texts, strict=True), 1)
    ]
    return Table(["Row", *(shortened(name, 40) for name in columns)], rows, "The data as they were read")


def statistics(fitted: Fitted) -> Section:
    fit, names = fitted.fit, fitted.solution.unknowns
    blocks: list[Block] = [Table([], list(fitted.statistics().items()), "Statistics")]
    if fit.p_values is not None:
        pairs = zip(names[:MOST_SHOWN], fit.p_values, strict=False)
        if rows := [[[Name(name)], _p_value(p)] for name, p in pairs if not math.isnan(p)]:
            law = "the normal law" if fitted.problem.has_sigma else "Student’s t"
            blocks.append(Table(["Unknown", "p-value"], rows, "p-values"))
            blocks.append(Paragraph(f"Each p is two-sided, for the unknown being 0, by {law}.", is_quiet=True))
    if fit.covariance is not None and len(names) <= MOST_ACROSS:
        caption = "Covariance, in the order of the unknowns"
        blocks.append(Formulas([matrix(digits.decimals(fit.covariance, 4))], "Covariance", caption=caption))
    elif fit.covariance is not None:
        blocks.append(Paragraph("The covariance is too large to show. The CSV and the JSON hold it.", is_quiet=True))
    return Section("Statistics", blocks, "statistics", is_folded=True)


def _p_value(p: float) -> Text:
    return [number(digits.decimal(p, 2))] if p > LEAST_P else ["below ", number(digits.decimal(LEAST_P, 1))]


def _cell(decimal: str) -> Text:
    return OUT_OF_RANGE if decimal.endswith(("inf", "nan")) else [number(decimal)]


def _with_error(value: str, error: str | None) -> Expression:
    return Sum((signed(value), ("±", number(error)))) if error else number(value)


def _span(interval: tuple[float, ...] | None, error: float) -> Text:
    """Write an interval's ends to the place at which its error is rounded."""
    if interval is None or not 0 < error < math.inf:
        return ""
    if not all(map(math.isfinite, interval)):
        return OUT_OF_RANGE
    low, high = (number(to_error(end, error)[0]) for end in interval)
    return [low, " to ", high]
