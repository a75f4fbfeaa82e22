"""The report of a fit. The scatter of the data is told apart from the error of the arithmetic."""

from collections.abc import Sequence
from functools import cached_property

from app.explain import fits
from app.explain.display import MOST_SHOWN
from app.explain.document import Block, Formulas, Paragraph, Section, Table
from app.explain.formulas import number, relation
from app.explain.pictures.figures import fit_figures
from app.explain.report import Figure
from app.explain.reports.system import SystemReport
from app.problem.expression import Expression, Name, Sum
from app.problem.fit import Regression
from app.solver.by_hand.rotations import MOST_STEPS


class FitReport(SystemReport):
    problem: Regression

    @cached_property
    def fitted(self) -> fits.Fitted:
        return fits.Fitted(self.problem, self.outcome)

    @cached_property
    def verdict(self) -> str:
        return fits.VERDICT

    @cached_property
    def answer(self) -> Sequence[Block]:
        fitted = self.fitted
        values = dict(zip(self.outcome.unknowns, fitted.values, strict=True))
        return [
            Formulas([self.problem.formula(values)], "Fitted equation", "result"),
            *([] if fitted.gives_curve else [Paragraph(fits.UNPRINTABLE, is_warning=True)]),
            Paragraph(f"From this model, fitted to {fitted.basis()}:", is_quiet=True),
            Formulas([self.problem.formula()], "Model"),
            self._scatter(),
            self._arithmetic(),
        ]

    @cached_property
    def trust(self) -> str:
        return self.fitted.arithmetic(self._as_fractions)

    @cached_property
    def reasons(self) -> Sequence[Block]:
        """A fit is not expected to meet its equations."""
        return []

    @cached_property
    def given(self) -> Sequence[Block]:
        return super().given if self.outcome.shape[0] <= MOST_STEPS else []

    @cached_property
    def figures(self) -> Sequence[Figure]:
        return fit_figures(self.fitted)

    def _residuals(self) -> list[Block]:
        """The plot shows them."""
        return []

    def _scatter(self) -> Section:
        fitted = self.fitted
        blocks: list[Block] = [
            Formulas([_estimate(*each) for each in fitted.estimates()[:MOST_SHOWN]], "Coefficients"),
            Paragraph(fitted.scatter(), is_quiet=True),
            Table([], list(fitted.statistics().items()), "Statistics"),
        ]
        return Section("Scatter of the data", blocks)

    def _arithmetic(self) -> Section:
        blocks: list[Block] = [Formulas(self._x(), "Coefficients in full", "inline")]
        if not self._shows_all_of_x:
            blocks.append(Paragraph(f"This is only the start of {self.outcome.x.size:,} coefficients."))
        return Section("Error of the arithmetic", blocks)


def _estimate(name: str, value: str, error: str | None) -> Expression:
    return relation(Name(name), "=", Sum((("+", number(value)), ("±", number(error)))) if error else number(value))
