"""What the page shows of a system with parameters."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from app.explain import cases
from app.render.exports import CASE_FORMATS, Export
from app.render.typesetting import mathml
from app.render.typesetting.trees import formula, tree
from app.solver import Parametric
from app.web.pages.display import Display
from app.web.pages.view import as_read, typeset_lines


@dataclass
class CasesView:
    export: Export[Parametric]
    display: Display
    link: str | None

    def __post_init__(self) -> None:
        self.solution, self.symbolic = self.export.solution, self.export.solution.symbolic
        self.verdict = cases.verdict(self.symbolic)
        self.statements = cases.statements(self.symbolic, self.solution.unknowns)
        self.trust = cases.trust_sentence(self.solution)
        self.not_real = cases.NOT_REAL

    def heading(self, statement: cases.Statement) -> Markup:
        return Markup(statement.heading(lambda condition: mathml.tag("math", formula(condition))))

    def lines(self, statement: cases.Statement) -> Sequence[mathml.Line]:
        return typeset_lines(statement.lines())

    def determinant(self) -> Markup | None:
        return None if self.symbolic.determinant is None else formula(tree(self.symbolic.determinant))

    def as_read(self) -> list[Markup]:
        return as_read(self.export)

    def exports(self) -> list[tuple[str, str, str | None]]:
        return [(key, each.label, each.write(self.export) if self.link else None) for key, each in CASE_FORMATS.items()]
