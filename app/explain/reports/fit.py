"""The report of a fit, or of equations that are measurements. The result leads, and what supports it is folded."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from app.explain import constraints, fit_tables, fits
from app.explain.display import MOST_SHOWN
from app.explain.document import Block, Formulas, Method, Paragraph, Section
from app.explain.pictures.fits import fit_figures
from app.explain.report import Figure, Switch
from app.explain.reports.system import SystemReport
from app.explain.working import methods
from app.problem.entries import Entries
from app.problem.fit import Measurements, Regression
from app.solver.by_hand.rotations import MOST_STEPS

WEIGHTED_ROWS = Paragraph("Each row has first been multiplied by the root of its weight.")


class FitReport(SystemReport):
    problem: Measurements
    is_fit = True

    @cached_property
    def fitted(self) -> fits.Fitted:
        return fits.Fitted(self.problem, self.outcome)

    @cached_property
    def verdict(self) -> str:
        return fits.VERDICT if isinstance(self.problem, Regression) else fits.ADJUSTED

    @cached_property
    def answer(self) -> Sequence[Block]:
        fitted = self.fitted
        blocks = [*self._equation(), fit_tables.estimates(fitted)]
        if not self._shows_all_of_x:
            blocks.append(Paragraph(f"This is only the start of {self.outcome.x.size:,} unknowns."))
        return [
            *blocks,
            Paragraph(f"{fitted.basis()} {fitted.scatter()}", is_quiet=True),
            *(Paragraph(doubt, is_warning=True) for doubt in fitted.doubts()),
            *fit_tables.predictions(fitted),
            *constraints.section(self.problem.constraints, self.outcome),
            *([] if isinstance(self.problem, Regression) else fit_tables.measurements(fitted, self.display.spelling)),
        ]

    @cached_property
    def trust(self) -> str:
        return self.fitted.arithmetic(self._as_fractions)

    @cached_property
    def switches(self) -> Sequence[Switch]:
        """The table is rounded to its errors, so fractions would change only the values in full."""
        return super().switches if self.options.exact else []

    @cached_property
    def reasons(self) -> Sequence[Block]:
        """A fit is not expected to meet its equations."""
        return []

    @cached_property
    def details(self) -> Sequence[Block]:
        in_full = Formulas(self._x()[:MOST_SHOWN], fits.IN_FULL, "inline")
        return [
            *super().details,
            fit_tables.statistics(self.fitted),
            Section(fits.IN_FULL, [in_full], "in-full", is_folded=True),
        ]

    @cached_property
    def given(self) -> Sequence[Block]:
        if self.outcome.shape[0] > MOST_STEPS:
            return []
        return [fit_tables.data(self.problem)] if isinstance(self.problem, Regression) else super().given

    @cached_property
    def figures(self) -> Sequence[Figure]:
        return fit_figures(self.fitted)

    @cached_property
    def _methods(self) -> list[Method]:
        problem, terms = self.problem, self.problem.terms
        if problem.constraints:
            return []
        if terms.roots is None:
            return super()._methods
        weighted = replace(problem, a=Entries(terms.a), b=Entries(terms.b))
        found = methods(weighted, self.outcome, self.options, self.display, self.limits)
        return [replace(m, section=replace(m.section, blocks=[WEIGHTED_ROWS, *m.section.blocks])) for m in found]

    def _equation(self) -> list[Block]:
        if not isinstance(self.problem, Regression):
            return []
        values = dict(zip(self.outcome.unknowns, self.fitted.values, strict=True))
        return [
            Formulas([self.problem.formula(values)], "Fitted equation", "result"),
            *([] if self.fitted.gives_curve else [Paragraph(fits.UNPRINTABLE, is_warning=True)]),
            Paragraph(["The model is ", self.problem.formula(), "."], is_quiet=True),
        ]

    def _residuals(self) -> list[Block]:
        """The plot or the table of measurements shows them."""
        return []
