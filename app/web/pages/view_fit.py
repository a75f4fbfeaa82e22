"""What the page shows of a fit."""

import numpy as np
from markupsafe import Markup

from app.explain import fits
from app.explain.pictures.plot import Series, plot
from app.reading import Regression
from app.render.typesetting.mathml import name, number, row, sign
from app.render.typesetting.trees import formula, node
from app.solver.arrays import Array
from app.solver.by_hand.rotations import MOST_STEPS
from app.web.pages.view import MOST_SHOWN, View
from app.web.pages.view_figures import Figure

CURVE_POINTS = 300


def _by_terms(equation: str) -> list[Markup]:
    """Typeset an equation term by term, so that it can wrap."""
    left, right = fits.relation(equation).parts
    (first_sign, first), *rest = zip(right.text, right.parts, strict=True) if right.kind == "sum" else [("+", right)]
    start = node("relation", "=", left, node("sum", first_sign, first))
    return [formula(start), *(row(row(), sign(each), formula(term)) for each, term in rest)]


class FitView(View):
    def __post_init__(self) -> None:
        super().__post_init__()
        assert isinstance(self.system, Regression)
        self.problem, self.fitted = self.system, fits.Fitted(self.system, self.solution)
        self.verdict, self.trust = fits.VERDICT, self.fitted.arithmetic(self.as_fractions)
        self.caveat = "" if self.fitted.gives_curve else fits.UNPRINTABLE

    def model(self) -> list[Markup]:
        return _by_terms(self.problem.equation())

    def fitted_equation(self) -> list[Markup]:
        return _by_terms(self.fitted.equation)

    def estimates(self) -> list[Markup]:
        return [
            row(name(unknown), sign("="), number(value), *([sign("±"), number(error)] if error else []))
            for unknown, value, error in self.fitted.estimates()[:MOST_SHOWN]
        ]

    def residuals(self) -> None:
        """The plot shows them."""

    def as_read(self) -> list[Markup]:
        return super().as_read() if self.solution.shape[0] <= MOST_STEPS else []

    def figures(self) -> list[Figure]:
        """Return the data with the model, and the residuals. Rows of weight 0 take no part."""
        problem, roots, title = self.problem, self.problem.terms.roots, self.problem.observed_name
        rows = slice(None) if roots is None else roots > 0
        observed, weighted = problem.observed[rows], self.solution.residuals[rows]
        fitted = observed - (weighted if roots is None else weighted / roots[rows])
        if len(problem.inputs) == 1 and problem.is_explicit:
            ((across, column),) = problem.inputs.items()
            x = column[rows]
            series = [Series("points", x, observed), self._curve(across, x, fitted)]
            first = plot("The data, and the fitted curve.", across, title, series)
        else:
            across, x = f"fitted {title}", fitted
            ends = np.array([x.min(), x.max()])
            series = [Series("points", x, observed), Series("line", ends, ends)]
            first = plot("Observed against fitted. A perfect fit lies on the line.", across, title, series)
        zero = Series("guide", np.array([x.min(), x.max()]), np.zeros(2))
        what = "Observed minus fitted" + ", times the root of the weight" * (roots is not None)
        caption = f"{what}. A pattern here means that the model misses something."
        return list(filter(None, [first, plot(caption, across, "residual", [zero, Series("points", x, weighted)])]))

    def _curve(self, across: str, x: Array, fitted: Array) -> Series:
        """Where doubles cannot give the curve back, join its values at the data, which the residuals give."""
        if not self.fitted.gives_curve:
            order = np.argsort(x)[np.linspace(0, len(x) - 1, min(len(x), CURVE_POINTS)).astype(int)]
            return Series("line", x[order], fitted[order])
        with np.errstate(all="ignore"):
            grid = np.linspace(x.min(), x.max(), CURVE_POINTS)
            return Series("line", grid, self.problem.fitted(self.solution.x, {across: grid}))
