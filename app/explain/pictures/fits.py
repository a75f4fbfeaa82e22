"""The pictures of a fit: the data with the model, and the residuals."""

import numpy as np

from app.explain.fits import Fitted
from app.explain.pictures import sizes
from app.explain.pictures.plot import Plot, Series, plot
from app.problem.fit import Regression
from app.solver.arrays import Array

CURVE_POINTS = 300
MOST_BARS = 300
"""Rows past which error bars would hide the points."""
MOST_BANDED = 60
"""Unknowns. The band evaluates the model once for each."""


@np.errstate(all="ignore")
def fit_figures(fit: Fitted) -> list[Plot]:
    problem, is_weighted = fit.problem, fit.problem.terms.roots is not None
    scale = ", in units of σ" if problem.has_sigma else ", times the root of the weight" * is_weighted
    title = "residual / σ" if problem.has_sigma else "residual"
    if not isinstance(problem, Regression):
        found = [sizes.bars(f"Measured minus adjusted{scale}.", "measurement", title, fit.solution.residuals)]
        return list(filter(None, found))
    rows = slice(None) if problem.terms.roots is None else problem.terms.roots > 0
    first, across, x = _data(fit, problem, rows)
    zero = Series("guide", np.array([x.min(), x.max()]), np.zeros(2))
    caption = f"Observed minus fitted{scale}. A pattern here means that the model misses something."
    second = plot(caption, across, title, [zero, Series("points", x, fit.solution.residuals[rows])])
    return list(filter(None, [first, second]))


def _data(fit: Fitted, problem: Regression, rows: Array | slice) -> tuple[Plot | None, str, Array]:
    """Return the plot, and the title and the values of its first axis. Rows of weight 0 take no part."""
    observed, title, roots = problem.observed[rows], problem.observed_name, problem.terms.roots
    fitted = observed - fit.misses()[rows]
    sigma = 1 / roots[rows] if problem.has_sigma and roots is not None and len(observed) <= MOST_BARS else None
    bars = " Each bar is ± one σ." * (sigma is not None)
    if len(problem.inputs) == 1 and problem.is_explicit:
        ((across, column),) = problem.inputs.items()
        x = column[rows]
        line = _curve(fit, problem, across, x, fitted)
        band = f" with its {fit.level} confidence band" * (line.spread is not None)
        caption = f"The data, and the fitted curve{band}.{bars}"
    else:
        across, x = f"fitted {title}", fitted
        ends = np.array([x.min(), x.max()])
        line, caption = Series("line", ends, ends), f"Observed against fitted. A perfect fit lies on the line.{bars}"
    return plot(caption, across, title, [line, Series("points", x, observed, sigma)]), across, x


def _curve(fit: Fitted, problem: Regression, across: str, x: Array, fitted: Array) -> Series:
    """Where doubles cannot give the curve back, join its values at the data, which the residuals give."""
    if not fit.gives_curve:
        order = np.argsort(x)[np.linspace(0, len(x) - 1, min(len(x), CURVE_POINTS)).astype(int)]
        return Series("line", x[order], fitted[order])
    inputs = {across: np.linspace(x.min(), x.max(), CURVE_POINTS)}
    return Series("line", inputs[across], problem.fitted(fit.solution.x, inputs), _margins(fit, problem, inputs))


def _margins(fit: Fitted, problem: Regression, inputs: dict[str, Array]) -> Array | None:
    """The model is affine in its unknowns, so a term is its value at a unit vector less its value at zero."""
    n = len(fit.solution.x)
    if not fit.fit.margins or n > MOST_BANDED:
        return None
    start = problem.fitted(np.zeros(n), inputs)
    terms = np.column_stack([np.broadcast_to(problem.fitted(unit, inputs) - start, CURVE_POINTS) for unit in np.eye(n)])
    has_value, margins = np.isfinite(terms).all(axis=1), np.full(CURVE_POINTS, np.nan)
    if has_value.any():
        margins[has_value] = fit.fit.margins(terms[has_value])
    return margins if (margins > 0).any() else None
