"""The report of some tasks on one matrix."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.errors import counted
from app.explain import digits, evidence
from app.explain.display import can_show
from app.explain.document import Block, Formulas, Method, Paragraph, Section
from app.explain.formulas import relation
from app.explain.report import Listing, Report, Switch
from app.explain.reports.given import as_typed, named_matrices
from app.explain.tasks import determinant, eigenvalues, inverse, qr, spaces, value
from app.explain.tasks.shown import corner, has_exact, size
from app.explain.tasks.subject import Answer, Subject
from app.explain.working.words import listed
from app.numbers.formula import Formula
from app.options import TASK_NAMES, Task
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.solver.arrays import Array
from app.solver.by_hand.rotations import MOST_STEPS, has_steps
from app.solver.solution import Result
from app.solver.tasks import Findings


@dataclass(frozen=True)
class Explanation:
    answer: Callable[[Subject], Answer]
    working: Callable[[Subject], list[Method]]


TASKS: dict[Task, Explanation] = {
    "qr": Explanation(qr.answer, qr.working),
    "inverse": Explanation(inverse.answer, inverse.working),
    "determinant": Explanation(determinant.answer, determinant.working),
    "rank": Explanation(spaces.rank, spaces.rank_working),
    "rref": Explanation(spaces.rref, spaces.rref_working),
    "null_space": Explanation(spaces.null_space, spaces.null_space_working),
    "column_space": Explanation(spaces.column_space, spaces.column_space_working),
    "eigenvalues": Explanation(eigenvalues.answer, eigenvalues.working),
    "value": Explanation(value.answer, value.working),
}
LISTINGS = {
    "q": ("Q", "Q"),
    "r": ("R", "R"),
    "rref": ("rref", "Reduced echelon form"),
    "pivots": ("pivots", "Pivot columns, counted from 1"),
    "pseudo_inverse": ("pseudo_inverse", "Pseudo-inverse"),
    "null_space": ("null_space", "Null space, one member in each row"),
    "column_space": ("column_space", "Column space, one member in each row"),
    "eigenvectors": ("eigenvectors", "Eigenvectors, one in each row"),
    "belongs_to": ("belongs_to", "The eigenvalue of each eigenvector, counted from 1"),
    "polynomial": ("polynomial", "Coefficients of the characteristic polynomial, highest first"),
}
"""The variable and the title of each result whose own name will not do."""
INDICES = ("pivots", "belongs_to")


class TaskReport(Report):
    """Its problem is a system only where it stands beside the report of that system."""

    problem: MatrixProblem | System
    findings: Findings

    @cached_property
    def _subject(self) -> Subject:
        problem, rest = self.problem, (self.findings, self.options, self.display, self.limits)
        if isinstance(problem, System):
            return Subject(problem.a, "A", *rest, b=problem.b)
        return Subject(problem.a, problem.name, *rest, origin=problem.origin)

    @cached_property
    def _answers(self) -> list[Answer]:
        return [TASKS[task].answer(self._subject) for task in self.findings.tasks]

    @property
    def _is_alone(self) -> bool:
        return len(self.findings.tasks) == 1 and isinstance(self.problem, MatrixProblem)

    @cached_property
    def verdict(self) -> str:
        if self._is_alone:
            return self._answers[0].verdict
        return f"The {''.join(listed([TASK_NAMES[task] for task in self.findings.tasks]))} of {self._subject.word}"

    @cached_property
    def answer(self) -> Sequence[Block]:
        """Among several, each has its heading, and its reasons with it."""
        if self._is_alone:
            return self._answers[0].blocks
        return [Section(each.verdict, [*each.blocks, *each.reasons]) for each in self._answers]

    @cached_property
    def trust(self) -> str:
        sentences = [each.trust for each in self._answers]
        if len(set(sentences)) == 1:
            return digits.qualified(sentences[0], self.outcome)
        names = (_capitalized(TASK_NAMES[task]) for task in self.findings.tasks)
        each = (f"{name}: {words[0].lower()}{words[1:]}" for name, words in zip(names, sentences, strict=True))
        return "For this reading of the input only. " * digits.is_doubted(self.outcome) + " ".join(each)

    @cached_property
    def is_whole(self) -> bool:
        return all(each.is_whole for each in self._answers)

    @cached_property
    def switches(self) -> Sequence[Switch]:
        """There is nothing to switch where all is in whole numbers."""
        if self.findings.parameters:
            return []
        results = self.findings.results.values()
        values = [value for each in results if has_exact(each) for value in corner(np.asarray(each.exact)).flat]
        if any(isinstance(value, Formula) for value in values):
            return [Switch.of_fractions(self.display, "Roots")]
        return [Switch.of_fractions(self.display)] if any("/" in str(value) for value in values) else []

    @cached_property
    def reasons(self) -> Sequence[Block]:
        return self._answers[0].reasons if self._is_alone else []

    @cached_property
    def given(self) -> Sequence[Block]:
        """A value that is asked for is the answer, and is not repeated."""
        subject, spelling = self._subject, self.display.spelling
        lines = named_matrices(subject.origin.matrices, spelling) if subject.origin else []
        if can_show(subject.a.shape) and not (subject.origin and "value" in self.findings.tasks):
            lines.append(relation(*subject.definition, "=", as_typed(subject.a, spelling)))
        return [Formulas(lines, "The matrix as it was read", "inline")] if lines else []

    @property
    def _is_value(self) -> bool:
        """Only a value is asked for, on which no rank or rotation bears."""
        return self.findings.tasks == ("value",)

    @cached_property
    def facts(self) -> Sequence[evidence.Fact]:
        found, (m, n) = self.findings, self.findings.shape
        if found.rank is None or self._is_value:
            return []
        lack = min(m, n) - found.rank
        meaning = f"That is {lack:,} short of full." if lack else "That is full rank."
        facts = [
            evidence.Fact("Rank", f"{found.rank:,}", meaning + " It was judged in doubles." * (not found.is_exact))
        ]
        facts = [] if "rank" in found.tasks and found.is_exact else facts
        if found.condition_number:
            facts.append(evidence.Fact("Condition number", *evidence.condition(found)))
        if found.errors and not found.is_exact:
            bound = found.error_bound
            figure = (
                ("none", "No digit is verified.") if bound is None else (digits.decimal(1.05 * bound, 2), "Estimated.")
            )
            facts.append(evidence.Fact("Relative error bound", *figure))
        return facts

    @cached_property
    def method(self) -> str:
        found = self.findings
        if self._is_value:
            return f"It was worked out in {'exact arithmetic' if found.is_exact else 'doubles'}."
        how = "in exact arithmetic" if found.is_exact else "by Givens rotations in doubles"
        if "qr" in found.tasks:
            how = "by Givens rotations" + " in doubles" * (found.results["q"].exact is None)
            how += " and in exact arithmetic" * (found.is_exact and len(found.tasks) > 1)
        sentence = (
            f"A matrix of {counted(found.shape[0], 'row')} and {counted(found.shape[1], 'column')}, worked {how}."
        )
        if not has_steps(self.problem.a):
            return f"{sentence} Steps are shown for up to {size((MOST_STEPS, MOST_STEPS))}."
        if self.working or (found.no_inverse and not found.no_inverse.is_square):
            return sentence
        if found.parameters:
            return f"{sentence} Give each parameter a value to see the steps."
        why = "its fractions grow too long to read" if found.is_exact else "it needs exact arithmetic"
        return f"{sentence} The working is not shown, because {why}."

    @cached_property
    def working(self) -> Sequence[Method]:
        found = []
        for task in self.findings.tasks:
            methods = TASKS[task].working(self._subject)
            found += methods if self._is_alone else [_of_task(method, task) for method in methods]
        return found

    @cached_property
    def listings(self) -> Sequence[Listing]:
        """An inverse that does not exist has a listing with no values, whose title says so."""
        found = []
        for key, result in self.findings.results.items():
            name, title = LISTINGS.get(key, (key, key.capitalize()))
            if key in INDICES and result.value is not None:
                found.append(Listing(name, title, result.value + 1))
            elif result.scientific:
                found.append(Listing(name, f"{title}, about {result.scientific}", None, result.exact))
            elif result.value is not None or result.exact is not None:
                found.append(Listing(name, title, result.value, _if_any(result.exact), sure=self._sure(key, result)))
            elif key == "inverse":
                found.append(Listing(name, f"{self._subject.word} has no inverse", None))
        for answer in self._answers:
            found = [replace(each, is_left_out=True) if each.name in answer.left_out else each for each in found]
            found += answer.listings
        return sorted(found, key=lambda each: each.value is None and each.exact is None)

    def _sure(self, key: str, result: Result) -> Callable[[], Array] | None:
        """Eigenvalues and their vectors have every digit right, with an exact form or without."""
        if self.findings.spectrum and key in ("eigenvalues", "eigenvectors"):
            return lambda: digits.decimals(np.asarray(result.value), digits.MOST_DIGITS)
        if error := self.findings.errors.get(key):
            return lambda: digits.by_columns(np.asarray(result.value), digits.MOST_DIGITS, error)
        return None


def _if_any(exact: Array | None) -> Array | None:
    """It may be that no eigenvalue has an exact form."""
    return None if exact is None or (exact.size and all(value is None for value in exact.flat)) else exact


def _capitalized(words: str) -> str:
    return words[0].upper() + words[1:]


def _of_task(method: Method, task: Task) -> Method:
    """Name a method for its task, since it stands among others."""
    label = f"{_capitalized(TASK_NAMES[task])} {method.label[0].lower()}{method.label[1:]}"
    return Method(label, replace(method.section, title=label, key=f"{method.section.key}-{task}"))


@dataclass(frozen=True)
class Beside:
    """What the tasks on a system's A add to the report of that system."""

    blocks: Sequence[Block] = ()
    working: Sequence[Method] = ()
    listings: Sequence[Listing] = ()
    is_whole: bool = True


def beside_system(report: Report) -> Beside:
    if report.findings is None:
        return Beside()
    tasks = TaskReport(report.problem, report.outcome, report.options, report.limits, report.display, report.findings)
    listings = [replace(each, name=f"{each.name}_of_A") for each in tasks.listings]
    return Beside([*tasks.answer, Paragraph(tasks.trust, is_quiet=True)], tasks.working, listings, tasks.is_whole)
