"""The report of a system with parameters: one section for each case."""

from collections.abc import Sequence
from functools import cached_property

from app.explain import statements
from app.explain.document import Block, Formulas, Method, Offer, Paragraph, Section
from app.explain.formulas import number
from app.explain.report import Listing, Report
from app.explain.reports import listings, unknown_matrices
from app.explain.reports.given import as_read
from app.explain.tasks.report import Beside, beside_system
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.solver import Parametric


class CasesReport(Report):
    problem: System | MatrixEquation
    outcome: Parametric

    @cached_property
    def verdict(self) -> str:
        return statements.verdict(self.outcome.symbolic)

    @cached_property
    def answer(self) -> Sequence[Block]:
        return [self._section(statement, k) for k, statement in enumerate(self._statements, 1)]

    @cached_property
    def trust(self) -> str:
        return statements.trust_sentence(self.outcome)

    @cached_property
    def reasons(self) -> Sequence[Block]:
        if (determinant := self.outcome.symbolic.determinant) is None:
            return []
        lead = Paragraph("There is exactly one solution where this determinant is not zero:")
        return [lead, Formulas([number(determinant)], "Determinant")]

    @cached_property
    def details(self) -> Sequence[Block]:
        return self._of_tasks.blocks

    @cached_property
    def working(self) -> Sequence[Method]:
        return self._of_tasks.working

    @cached_property
    def given(self) -> Sequence[Block]:
        return as_read(self.problem, self.outcome.unknowns, self.display.spelling)

    @cached_property
    def listings(self) -> Sequence[Listing]:
        own = listings.of_cases(self.problem, self._statements, self.outcome.symbolic.determinant)
        return [*own, *self._of_tasks.listings]

    @cached_property
    def _of_tasks(self) -> Beside:
        return beside_system(self)

    @cached_property
    def _statements(self) -> list[statements.Statement]:
        return statements.statements(self.outcome.symbolic, self.outcome.unknowns)

    def _section(self, statement: statements.Statement, count: int) -> Section:
        blocks: list[Block] = [Paragraph(statements.NOT_REAL, is_quiet=True)] if statement.is_unreal else []
        if roots := statement.decimal_roots():
            blocks.append(Paragraph("The roots, in decimals:", is_quiet=True))
            blocks.append(Formulas(roots, f"The roots in case {count}", "inline"))
        if lines := statement.lines():
            lines = unknown_matrices.gathered(self.problem, lines, self.outcome.unknowns)
            blocks.append(Formulas(lines, f"Solution in case {count}", "inline"))
        if choices := statement.choices(self.options.values):
            blocks.append(Offer(choices, "Solve with "))
        return Section(statement.heading(), blocks, is_case=True)
