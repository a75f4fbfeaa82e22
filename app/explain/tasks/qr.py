"""A = Q R, set out so that a student can match their own sheet line by line."""

import math
from collections.abc import Sequence

import numpy as np

from app.explain import digits
from app.explain.document import Block, Formulas, Link, Method, Paragraph, Section, Text
from app.explain.formulas import combination, matrix, relation
from app.explain.tasks import steps as shared
from app.explain.tasks.shown import MATRIX_DIGITS, TICK, Shown, has_exact, shown, size
from app.explain.tasks.subject import Answer, Subject
from app.explain.working.rotations import rotation_matrix
from app.numbers.matrices import objects
from app.problem.expression import Expression, Name, Power, Product, Row, Sign, Words
from app.solver.arrays import EPS, Array
from app.solver.by_hand.records import Step
from app.solver.doubles.factorization import quietly
from app.solver.solution import Result

OTHER_NAME = (
    "Some books give this name to the transpose, so that their s has the other sign. The matrices afterwards agree."
)
MOST_NAMED = 6
"""Rotations in a product, past which the middle ones are dots."""
MOST_WRITTEN = 3
"""Rotations that are written out in the product for Q, and terms in each entry of the check."""


def answer(subject: Subject) -> Answer:
    (q, r), (q_name, r_name) = _factors(subject), _names(subject)
    kind = "unitary" if subject.is_complex else "orthogonal"
    has = f" is {kind}" if q.shape[0] == q.shape[1] else " has orthonormal columns"
    lead: list[str | Expression] = [
        relation(subject.symbol, "=", Product((q_name, r_name))),
        ", where ",
        q_name,
        f"{has} and ",
        r_name,
    ]
    blocks: list[Block] = [
        Paragraph([*lead, " is upper triangular:"]),
        Formulas([q.named(q_name), r.named(r_name)], "The factors", "result"),
    ]
    if not (q.is_whole and r.is_whole):
        sizes: list[str | Expression] = [q_name, f" is {size(q.shape)} and ", r_name, f" is {size(r.shape)}"]
        blocks.append(Paragraph([*sizes, ", so only a corner is shown."]))
    trust = r.trust if q.is_exact else q.trust
    return Answer("QR factorization", blocks, trust, _remarks(subject, q.shape), q.is_whole and r.is_whole)


def _names(subject: Subject) -> tuple[Expression, Expression]:
    return subject.letter("Q"), subject.letter("R")


def _factors(subject: Subject) -> tuple[Shown, Shown]:
    """Both are exact, or neither is. In doubles Q has an error of about eps times the condition number."""
    found, display = subject.findings, subject.display
    q, r = found.results["q"], found.results["r"]
    if has_exact(q) and has_exact(r):
        return shown(q, display), shown(r, display)
    error = max(found.shape) * EPS * (found.condition_number or 1)
    trust = _trust_in_doubles(subject, np.asarray(q.value), np.asarray(r.value), error)
    return shown(Result(q.value), display, 4 * EPS, trust), shown(Result(r.value), display, 0.0, trust)


@quietly
def _trust_in_doubles(subject: Subject, q: Array, r: Array, error: float) -> str:
    a = subject.a.dense
    scale = abs(a).max() or 1.0
    misfit = digits.decimal(float(abs(q @ (r / scale) - a / scale).max()), 1)
    gap = f"is {subject.word}" if misfit == "0" else f"differs from {subject.word} by {misfit} of its largest entry"
    sentence = f"The factors are rounded to {MATRIX_DIGITS} digits. Multiplied out in doubles, their product {gap}."
    if error > 10.0**-MATRIX_DIGITS:
        sure = max(0, math.floor(-math.log10(error)))
        sentence += (
            f" But {subject.word} is ill-conditioned, so the factors of a matrix that differs only by"
            f" rounding may share {f'just {sure}' if sure else 'none'} of their digits."
        )
    return sentence


def _remarks(subject: Subject, q_shape: tuple[int, ...]) -> list[Block]:
    (m, n), (q, r), rank = subject.a.shape, _names(subject), subject.findings.rank
    found: list[Block] = []
    if q_shape[1] > n:
        zero = "row of " if m - n == 1 else f"{m - n:,} rows of "
        columns, rows = ("column", "row") if n == 1 else (f"{n:,} columns", f"{n:,} rows")
        first: list[str | Expression] = [
            f"The last {zero}",
            r,
            f" {'is' if m - n == 1 else 'are'} zero. So the first {columns} of ",
            q,
        ]
        rest = [
            f" and the first {rows} of ",
            r,
            " give ",
            subject.symbol,
            " too: that is the economy size, or thin QR.",
        ]
        found.append(Paragraph([*first, *rest]))
    elif m > n:
        found.append(Paragraph(["This is the economy size: ", q, " has only as many columns as ", subject.symbol, "."]))
    if rank is not None and rank < min(m, n):
        lack = f" has only rank {rank:,}, so its factors are not unique, and yours may differ by more than signs."
        found.append(Paragraph([subject.symbol, lack]))
    else:
        signs: list[str | Expression] = [
            "A book or a program may give some rows of ",
            r,
            " the other sign, and the same columns of ",
            q,
        ]
        found.append(Paragraph([*signs, ". Both are correct."], is_quiet=True))
    return found


def working(subject: Subject) -> list[Method]:
    if (steps := subject.findings.steps) is None:
        return []
    (q, r), rotation = _factors(subject), shared.rotation_name(subject, 1)
    introduction: Text = [
        *("Each rotation ", Name(f"{rotation.text[0]}_k"), " turns two rows so that one entry below the diagonal "),
        *("becomes zero: the entries ", Name("f"), " and ", Name("g"), " become ", Name("r"), " and 0. "),
        Link("See what a rotation is.", "rotations"),
    ]
    blocks = [
        Paragraph(introduction),
        *[Paragraph(OTHER_NAME, is_quiet=True)] * bool(steps),
        *shared.rotations(subject, steps),
        Section("The factors", _collected(subject, steps, q, r)),
        Section("The check", _check(subject, q, r)),
    ]
    return [Method("By rotations", Section("Every rotation", blocks, "by-rotations"))]


def _adjoint(subject: Subject, base: Expression) -> Expression:
    return Power(base, Words("H" if subject.is_complex else "T"))


def _chain(factors: Sequence[Expression]) -> Expression:
    return Row(tuple(factors if len(factors) <= MOST_NAMED else [*factors[:2], Sign("⋯"), factors[-1]]))


def _collected(subject: Subject, steps: Sequence[Step], q: Shown, r: Shown) -> list[Block]:
    q_name, r_name = _names(subject)
    if not steps:
        lines = [relation(q_name, "=", Name("I")), relation(r_name, "=", subject.symbol)]
        return [Formulas(lines, "The factors", "inline")]
    names = [shared.rotation_name(subject, k) for k in range(1, len(steps) + 1)]
    last, applied = shared.name_after(subject, len(steps)), Product((_chain(names[::-1]), subject.symbol))
    undone = _chain([_adjoint(subject, name) for name in names])
    written: list[object] = []
    if 1 < len(steps) <= MOST_WRITTEN:
        is_exact = all(shared.is_exact(subject, step) for step in steps)
        turns = tuple(matrix(rotation_matrix(step, is_exact, is_undone=True)) for step in steps)
        written = ["=" if is_exact else "≈", Product(turns)]
    how = "conjugate transpose" if subject.is_complex else "transpose"
    return [
        Paragraph("The last matrix is the triangle:"),
        Formulas([relation(r_name, "=", last, "=", applied, r.sign, r.expression())], "The triangle"),
        Paragraph(
            [
                f"Each rotation is undone by its {how}. Undoing them all takes ",
                r_name,
                " back to ",
                subject.symbol,
                ", so:",
            ]
        ),
        Formulas([relation(q_name, "=", undone, *written, q.sign, q.expression())], "The product of the rotations"),
    ]


@quietly
def _check(subject: Subject, q: Shown, r: Shown) -> list[Block]:
    """Multiply the factors out, and tick the product only if it is A."""
    results, (q_name, r_name), values = subject.findings.results, _names(subject), subject.values
    left, right = results["q"].exact, results["r"].exact
    sides: list[object] = [q.sign if r.is_exact else "≈", Product((q.expression(), r.expression()))]
    if q.is_exact and r.is_exact and left is not None and right is not None:
        if 1 < len(right) <= MOST_WRITTEN:
            sums = (combination((term, None) for term in row * column) for row in left for column in right.T)
            sides += ["=", matrix(objects(sums, subject.a.shape))]
        product = left @ right
        sides += ["=", matrix(product), "=" if (is_right := not any((product - values).flat)) else "≠"]
    else:
        a, product = subject.a.dense, np.asarray(results["q"].value) @ np.asarray(results["r"].value)
        noise = 64 * EPS * abs(a).max(axis=0)
        is_right = bool((abs(product - a) <= noise).all())
        cells = map(
            lambda value, error: digits.written(value, MATRIX_DIGITS, error), product.flat, np.resize(noise, a.size)
        )
        sides += ["≈", matrix(objects(cells, a.shape)), "≈"]
    last = Row((subject.symbol, TICK)) if is_right else subject.symbol
    return [Formulas([relation(Product((q_name, r_name)), *sides, last)], "The product of the factors")]
