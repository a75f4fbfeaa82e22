"""What each case of A x = 0 means for a task, where A has parameters.

In a case the null space has one basis throughout. That fixes the rank, and the rows of A span all that is
perpendicular to it, which fixes the reduced echelon form wherever its entries have values.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from app.errors import counted
from app.explain import statements
from app.explain.document import Block, Formulas, Offer, Paragraph, Section
from app.explain.formulas import matrix, relation
from app.explain.report import Listing
from app.explain.tasks.shown import EXACT_FORMULAS, Shown, vectors
from app.explain.tasks.subject import Answer, Subject
from app.explain.working.words import listed, numbered
from app.numbers.echelon import Echelon
from app.numbers.formula import Formula, named_factors
from app.numbers.matrices import identity, objects
from app.numbers.rational import ZERO
from app.options import TASK_NAMES, Task
from app.problem.expression import Call, Expression, Product
from app.problem.plain import plain
from app.solver.arrays import Array
from app.solver.solution import Case


@dataclass(frozen=True)
class Meaning:
    """What one case means for a task."""

    outcome: str
    """The end of its heading."""
    blocks: Sequence[Block] = ()
    values: Array | None = None
    """For the formats that hold only numbers."""


ONLY_ZERO = Meaning("only the zero vector")


def homogeneous(subject: Subject) -> Expression:
    return relation(Product((subject.symbol, subject.letter("x"))), "=", 0)


def where_regular(subject: Subject, lead: str) -> list[Block]:
    """Say for which values a square matrix has an inverse."""
    found = subject.findings
    if found.singular_where is not None:
        zeros = found.singular_where
    elif value := np.asarray(found.results["determinant"].exact).item():
        zeros = named_factors([value], "top")
    else:
        return [Paragraph([subject.symbol, " is singular for every value."])]
    poles = named_factors(list(np.asarray(subject.a.formulas).flat), "bottom")
    if not (conditions := [statements.condition(each, "≠") for each in dict.fromkeys([*zeros, *poles])]):
        return [Paragraph(f"{lead} for every value.")]
    ending = f" Elsewhere {subject.word} is singular{' or has no value' * bool(poles)}." if zeros else ""
    return [Paragraph([f"{lead} if ", *listed(conditions), f".{ending}"])]


def rank(subject: Subject) -> Answer:
    return _answer(subject, "rank", _of_rank)


def rref(subject: Subject) -> Answer:
    if subject.findings.symbolic is None:
        words = "The right-hand side has parameters. Give each a value to see the reduced echelon form."
        return Answer("The reduced echelon form", [Paragraph(words)], EXACT_FORMULAS)
    return _answer(subject, "rref", _of_rref)


def null_space(subject: Subject) -> Answer:
    return _answer(subject, "null_space", _of_null_space)


def column_space(subject: Subject) -> Answer:
    return _answer(subject, "column_space", _of_column_space)


def _answer(subject: Subject, task: Task, interpret: Callable[[Subject, Case, Array], Meaning]) -> Answer:
    """`interpret` is given each case that is worked out, and the basis of its null space."""
    symbolic, title = subject.findings.symbolic, f"The {TASK_NAMES[task]}"
    assert symbolic is not None
    sections, listings = [], []
    for k, statement in enumerate(statements.statements(symbolic, subject.unknowns), 1):
        case, meaning = statement.case, Meaning(statements.OUTCOMES[None])
        if case.null_space is not None:
            meaning = interpret(subject, case, case.null_space.reshape(-1, subject.a.shape[1]))
        blocks = [*[Paragraph(statements.NOT_REAL, is_quiet=True)] * statement.is_unreal, *meaning.blocks]
        if choices := statement.choices(subject.options.values):
            blocks.append(Offer(choices, "Show the working for "))
        heading = [*statement.premise(), f": {meaning.outcome}"]
        sections.append(Section(heading, blocks, is_case=True))
        words = "".join(part if isinstance(part, str) else plain(part) for part in heading)
        listings.append(Listing(f"{task}_case_{k}", words, None, meaning.values))
    return Answer(f"{title}: {statements.verdict(symbolic)}", sections, EXACT_FORMULAS, listings=listings)


def _reduced(subject: Subject, basis: Array) -> Echelon:
    m, n = subject.a.shape
    rows = Echelon(basis, limits=subject.limits).null_space() if len(basis) else identity(n)
    return Echelon(np.vstack([rows, np.full((m - len(rows), n), ZERO, object)]), limits=subject.limits)


def _proviso(reduced: Array, case: Case) -> list[Block]:
    """A case keeps its rank throughout, but its pivots may move where a denominator is zero."""
    poles = [each for each in named_factors(list(reduced.flat), "bottom") if each not in case.nonzero]
    if not poles:
        return []
    conditions = listed([statements.condition(each, "≠") for each in poles])
    return [
        Paragraph(["This needs ", *conditions, ". Otherwise the rank is the same, but a pivot moves to the right."])
    ]


def _of_rank(subject: Subject, case: Case, basis: Array) -> Meaning:
    count = basis.shape[1] - len(basis)
    return Meaning(f"rank {count}", values=objects([fmpq(count)], ()))


def _of_rref(subject: Subject, case: Case, basis: Array) -> Meaning:
    echelon = _reduced(subject, basis)
    form = Formulas([relation(Call("rref", subject.symbol), "=", matrix(echelon.reduced))], "The reduced echelon form")
    return Meaning(counted(echelon.rank, "pivot"), [form, *_proviso(echelon.reduced, case)], echelon.reduced)


def _basis(rows: Array, letter: str) -> Formulas:
    return Formulas(vectors(Shown(rows, rows.shape, True, EXACT_FORMULAS), letter), "A basis", "inline")


def _of_null_space(subject: Subject, case: Case, basis: Array) -> Meaning:
    if not len(basis):
        return ONLY_ZERO
    return Meaning(f"dimension {len(basis)}, with this basis", [_basis(basis, "v")], basis)


def _of_column_space(subject: Subject, case: Case, basis: Array) -> Meaning:
    """Where the null space is given by free unknowns, the other columns are a basis throughout the case."""
    if case.free is None:
        echelon = _reduced(subject, basis)
        pivots, proviso = echelon.pivots, _proviso(echelon.reduced, case)
    else:
        pivots, proviso = [j for j in range(basis.shape[1]) if j not in case.free], []
    if not pivots:
        return ONLY_ZERO
    columns = np.asarray(subject.a.formulas)[:, pivots].T
    given = (value.substituted(case.values) if isinstance(value, Formula) else value for value in columns.flat)
    columns = objects(given, columns.shape)
    outcome = f"dimension {len(pivots)}, with {numbered('column', pivots)} as a basis"
    return Meaning(outcome, [_basis(columns, "u"), *proviso], columns)
