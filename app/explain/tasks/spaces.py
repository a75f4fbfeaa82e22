"""The rank, the reduced echelon form, the null space and the column space: one elimination, read in four ways."""

from collections.abc import Callable, Sequence

import numpy as np

from app.errors import counted
from app.explain import digits
from app.explain.display import MOST_SHOWN
from app.explain.document import Block, Formulas, Method, Paragraph, Section, Text
from app.explain.formulas import combination, matrix, relation, total
from app.explain.tasks import by_cases
from app.explain.tasks import steps as shared
from app.explain.tasks.shown import EXACT, MATRIX_DIGITS, TICK, Shown, shown, vectors
from app.explain.tasks.subject import Answer, Subject
from app.explain.working import elimination as by_hand
from app.explain.working.ending import pivots_of
from app.explain.working.words import listed, numbered
from app.numbers.echelon import Echelon
from app.problem.entries import Entries
from app.problem.expression import Call, Expression, Name, Product, Row, Words
from app.solver.arrays import Array
from app.solver.solution import Result

NOISE = 1e-14
"""An entry of a unit vector that is no more than rounding."""
MOST_CHECKED = 4
"""Null vectors that are multiplied out."""


def _columns(indices: Sequence[int]) -> str:
    if len(indices) > MOST_SHOWN:
        return f"{len(indices):,} columns, of which the first are {numbered('column', indices[:5])}"
    return numbered("column", indices)


def rank(subject: Subject) -> Answer:
    found, (m, n), a = subject.findings, subject.a.shape, subject.symbol
    if found.rank is None:
        return by_cases.rank(subject)
    if found.rank == min(m, n):
        lines = "rows and its columns" if m == n else "rows" if m < n else "columns"
        meaning = f" has full rank: its {lines} are independent{', so it has an inverse' * (m == n)}."
    elif found.rank:
        meaning = (
            f" has {counted(found.rank, 'independent row')} among its {m:,}, and "
            f"{counted(found.rank, 'independent column')} among its {n:,}."
        )
    else:
        meaning = " is zero."
    blocks: list[Block] = [
        Formulas([relation(Call("rank", a), "=", found.rank)], "The rank", "result"),
        Paragraph([a, f"{meaning} Its nullity is {n:,} − {found.rank:,} = {n - found.rank:,}."]),
    ]
    return Answer(f"Rank {found.rank:,}", blocks, _trust_in_rank(subject))


def _trust_in_rank(subject: Subject) -> str:
    if subject.findings.is_exact:
        return EXACT
    if (tolerance := subject.options.rank_tolerance) is not None:
        return f"Directions weaker than {digits.decimal(tolerance, 3)} of the strongest were counted as zero."
    return "The rank was judged in doubles, where a direction as weak as rounding counts as zero."


def rref(subject: Subject) -> Answer:
    results, n = subject.findings.results, subject.a.shape[1]
    if results["rref"].exact is None:
        return by_cases.rref(subject)
    reduced, pivots = shown(results["rref"], subject.display), np.asarray(results["pivots"].value).tolist()
    name = Row((Words("rref ["), subject.symbol, Words(" | "), Name("b"), Words("]")))
    line = relation(name if subject.b else Call("rref", subject.symbol), reduced.sign, reduced.expression(n))
    where = f"The {'pivot is' if len(pivots) == 1 else 'pivots are'} in {_columns(pivots)}." if pivots else ""
    blocks = [
        Formulas([line], "The reduced echelon form", "result"),
        *reduced.note(),
        Paragraph(where or "The matrix is zero, so it has no pivot."),
    ]
    return Answer("The reduced echelon form", blocks, reduced.trust, is_whole=reduced.is_whole)


def null_space(subject: Subject) -> Answer:
    found = subject.findings
    if found.rank is None:
        return by_cases.null_space(subject)
    count, equation = found.shape[1] - found.rank, by_cases.homogeneous(subject)
    if not count:
        words: Text = [
            "The columns are independent, so only the zero vector solves ",
            equation,
            ". The basis is empty.",
        ]
        return Answer("The null space is {0}", [Paragraph(words)], _trust_in_rank(subject))
    result = found.results["null_space"]
    if result.exact is None:
        result = Result(np.where(abs(values := np.asarray(result.value)) < NOISE, 0, values))
    orthonormal = f"The basis is orthonormal, and is rounded to {MATRIX_DIGITS} digits."
    basis = shown(result, subject.display, trust=f"{_trust_in_rank(subject)} {orthonormal}")
    span = "multiples of this vector:" if count == 1 else "combinations of these vectors, which are a basis:"
    blocks = [Paragraph(["The solutions of ", equation, f" are the {span}"]), *_basis(basis, "v")]
    return Answer(f"A null space of dimension {count:,}", blocks, basis.trust, is_whole=basis.is_whole)


def column_space(subject: Subject) -> Answer:
    found = subject.findings
    if found.rank is None:
        return by_cases.column_space(subject)
    if not found.pivots:
        return Answer("The column space is {0}", [Paragraph("Every column is zero, so the basis is empty.")], EXACT)
    basis = shown(found.results["column_space"], subject.display)
    lead: Text = ["A basis is ", _columns(found.pivots), " of ", subject.symbol, ":"]
    blocks = [Paragraph(lead), *_basis(basis, "u")]
    if found.rank == found.shape[0]:
        blocks.append(Paragraph(f"That is the whole space, so every vector of length {found.rank:,} lies in it."))
    return Answer(f"A column space of dimension {found.rank:,}", blocks, basis.trust, is_whole=basis.is_whole)


def _basis(basis: Shown, letter: str) -> list[Block]:
    blocks: list[Block] = [Formulas(vectors(basis, letter), "A basis", "inline")]
    if not basis.is_whole:
        whole = f"{counted(basis.shape[0], 'vector')} of {counted(basis.shape[1], 'entry', 'entries')}"
        blocks.append(Paragraph(f"This is only the start of {whole}."))
    return blocks


Reading = Callable[[Subject, Array], list[Block]]
"""Reads one task's answer off the reduced form."""


def _eliminated(subject: Subject, reading: Reading, b: Entries | None = None) -> list[Method]:
    """With a b, its columns are reduced too, so that the end is the reduced form of all of [A | b]."""
    a, bar = subject.a, subject.a.shape[1] if b else None
    if subject.values is None or (b and b.formulas is None):
        return []
    start = subject.values if b is None else np.column_stack([subject.values, np.asarray(b.formulas)])
    whole = a if b is None else Entries(np.column_stack([a.dense, b.dense]), lambda: start)
    if (operations := shared.operations(subject, whole)) is None:
        return []
    ending = [*by_hand.last_matrix(operations, bar), *reading(subject, operations[-1].matrix if operations else start)]
    blocks = [
        Paragraph(by_hand.GAUSS_JORDAN),
        *by_hand.reduction(start, operations, bar),
        Section("Reading off the answer", ending),
    ]
    return [Method("By elimination", Section(by_hand.TITLE, blocks, "by-elimination"))]


def rank_working(subject: Subject) -> list[Method]:
    return _eliminated(subject, _read_rank)


def rref_working(subject: Subject) -> list[Method]:
    return _eliminated(subject, _read_rref, subject.b)


def null_space_working(subject: Subject) -> list[Method]:
    return _eliminated(subject, _read_null_space)


def column_space_working(subject: Subject) -> list[Method]:
    return _eliminated(subject, _read_column_space)


def _read_rank(subject: Subject, reduced: Array) -> list[Block]:
    count = len(pivots_of(reduced)[0])
    words = "Row operations keep the rank. In the reduced form it is the number of rows that are not zero, so "
    return [Paragraph([words, relation(Call("rank", subject.symbol), "=", count), "."])]


def _read_rref(subject: Subject, reduced: Array) -> list[Block]:
    return [
        Paragraph(
            "Each row that is not zero starts with a 1, further right than the one above and alone in its column. "
            "So this is the reduced echelon form, and a matrix has only one."
        )
    ]


def _read_null_space(subject: Subject, reduced: Array) -> list[Block]:
    (pivots, free), unknowns = pivots_of(reduced), list(map(Name, subject.unknowns))
    same: list[str | Expression] = ["Row operations keep the solutions of ", by_cases.homogeneous(subject), ". "]
    if not free:
        return [Paragraph([*same, "Every column has a pivot, so every unknown is 0."])]
    letters, basis = [unknowns[j] for j in free], Echelon(reduced, limits=subject.limits).null_space()
    blocks: list[Block] = [
        Paragraph(
            [
                *same,
                "There is no pivot for ",
                *listed(letters),
                f", so {'it is' if len(free) == 1 else 'they are'} free.",
            ]
        )
    ]
    if lines := [relation(unknowns[j], "=", combination(zip(basis[:, j], letters, strict=True))) for j in pivots]:
        blocks += [Paragraph("Each row gives one of the others:"), Formulas(lines, "The other unknowns", "inline")]
    general = total(("+", Product((letter, matrix(v)))) for letter, v in zip(letters, basis, strict=True))
    scaled = np.asarray(subject.findings.results["null_space"].exact)
    ending = "The vectors on the right are a basis."
    if any((scaled - basis).flat):
        ending += " Any multiple of each will do, and the answer takes the one with the smallest whole numbers."
    blocks += [Formulas([relation(matrix(unknowns), "=", general)], "Every solution"), Paragraph(ending)]
    checks = [_sent_to_zero(subject, v, k) for k, v in enumerate(scaled[:MOST_CHECKED], 1)]
    return [*blocks, Formulas(checks, "The matrix times each vector", caption="The check")]


def _sent_to_zero(subject: Subject, vector: Array, k: int) -> Expression:
    values = np.asarray(subject.values)
    image = values @ vector
    result = matrix(image) if any(image) else Row((matrix(image), TICK))
    return relation(
        Product((subject.symbol, Name(f"v{k}"))), "=", Product((matrix(values), matrix(vector))), "=", result
    )


def _read_column_space(subject: Subject, reduced: Array) -> list[Block]:
    pivots, free = pivots_of(reduced)
    if not pivots:
        return [Paragraph("There is no pivot, so no column is needed.")]
    words: Text = [
        f"The {'pivot is' if len(pivots) == 1 else 'pivots are'} in {numbered('column', pivots)}. Row operations keep "
        "the relations between columns, but not the columns themselves. So take the basis from ",
        subject.symbol,
        ", and not from the reduced form.",
    ]
    if not free:
        return [Paragraph(words)]
    columns = [Name(f"C{j + 1}") for j in range(reduced.shape[1])]
    lines = [
        relation(columns[j], "=", combination(zip(reduced[:, j], (columns[p] for p in pivots), strict=False)))
        for j in free
    ]
    others = Paragraph("The reduced form also shows how each other column is made of these:")
    return [Paragraph(words), others, Formulas(lines, "The other columns", "inline")]
