"""The inverse, by elimination of [A | I] and by the adjugate; or the reason why there is none."""

import numpy as np

from app.errors import counted
from app.explain import digits
from app.explain.document import Block, Formulas, Method, Paragraph, Section, Text
from app.explain.formulas import combination, inverted, matrix, number, relation
from app.explain.tasks import by_cases
from app.explain.tasks import steps as shared
from app.explain.tasks.determinant import MOST_EXPANDED, det, minor
from app.explain.tasks.shown import EXACT_FORMULAS, TICK, is_readable, shown
from app.explain.tasks.subject import Answer, Subject
from app.explain.working import elimination as by_hand
from app.numbers.echelon import determinant
from app.numbers.matrices import identity, objects
from app.numbers.rational import ONE
from app.problem.entries import Entries
from app.problem.expression import Call, Expression, Name, Power, Product, Quotient, Row, Words
from app.solver.arrays import Array
from app.solver.solution import Result

MOST_TERMS = 8
"""Columns in a combination that is written out."""
NEGLIGIBLE = 1e-12
"""Of the largest weight in a null vector of doubles."""


def answer(subject: Subject) -> Answer:
    found = subject.findings
    if found.no_inverse:
        return _no_inverse(subject, found.no_inverse.null_vector)
    inverse = shown(found.results["inverse"], subject.display, found.errors.get("inverse"))
    blocks = inverse.blocks(inverted(subject.symbol), "The inverse")
    if not found.parameters:
        return Answer("The inverse", blocks, inverse.trust, is_whole=inverse.is_whole)
    return Answer("The inverse", [*blocks, *by_cases.where_regular(subject, "This holds")], EXACT_FORMULAS)


def _no_inverse(subject: Subject, null_vector: Result | None) -> Answer:
    found, (m, n) = subject.findings, subject.a.shape
    why: Text
    if m != n:
        shape = f"it has {counted(m, 'row')} and {counted(n, 'column')}"
        why = [subject.symbol, f" has no inverse, because it is not square: {shape}."]
    else:
        always = " for any value" if found.parameters else "" if found.is_exact else " as far as doubles can tell"
        why = [subject.symbol, f" has no inverse{always}, because ", *_dependence(subject, null_vector)]
    if "pseudo_inverse" not in found.results:
        return Answer("No inverse", [Paragraph(why)], EXACT_FORMULAS)
    nearest = shown(found.results["pseudo_inverse"], subject.display, found.errors.get("pseudo_inverse"))
    blocks = [
        Paragraph(why),
        Paragraph("The nearest thing to one is its pseudo-inverse:"),
        *nearest.blocks(Power(subject.symbol, Words("+")), "The pseudo-inverse"),
    ]
    return Answer("No inverse", blocks, nearest.trust, is_whole=nearest.is_whole)


def _dependence(subject: Subject, null_vector: Result | None) -> list[str | Expression]:
    """Solve A v = 0 for the last column that it uses."""
    if null_vector is None:
        return ["its columns depend on each other."]
    is_exact = null_vector.exact is not None
    v = np.asarray(null_vector.exact if is_exact else null_vector.value)
    *others, last = np.flatnonzero(v if is_exact else abs(v) > NEGLIGIBLE * abs(v).max())
    if not others:
        return [f"column {last + 1:,} is zero."]
    weights = -v[others] / v[last]
    if len(others) > MOST_TERMS or (is_exact and not is_readable(weights)):
        return [f"column {last + 1:,} is a combination of {counted(len(others), 'earlier column')}."]
    terms = zip(weights if is_exact else digits.decimals(weights), (Name(f"C{j + 1}") for j in others), strict=True)
    line = relation(Name(f"C{last + 1}"), "=" if is_exact else "≈", combination(terms))
    how = f"a multiple of column {others[0] + 1:,}" if len(others) == 1 else "a combination of earlier columns"
    return [f"column {last + 1:,} is {how}: ", line, "."]


def working(subject: Subject) -> list[Method]:
    values, (m, n) = subject.values, subject.a.shape
    if values is None or m != n:
        return []
    return [method for method in (_by_elimination(subject, values), _by_adjugate(subject, values)) if method]


def _by_elimination(subject: Subject, values: Array) -> Method | None:
    n, a = len(values), subject.symbol
    operations = shared.operations(subject, subject.a, Entries(np.eye(n), lambda: identity(n)))
    if operations is None:
        return None
    start = np.column_stack([values, identity(n)])
    final = operations[-1].matrix if operations else start
    plan: list[str | Expression] = [
        "Write the identity beside ",
        a,
        ". The row operations that turn ",
        a,
        " into the identity turn the ",
    ]
    blocks = [Paragraph([*plan, "identity into ", inverted(a), "."]), *by_hand.reduction(start, operations, n)]
    ending = by_hand.last_matrix(operations, n)
    if subject.findings.no_inverse:
        stuck = (
            f"Row {(subject.findings.rank or 0) + 1} is zero on the left, so no row operations can make the identity"
        )
        blocks.append(
            Section("Reading off the answer", [*ending, Paragraph([f"{stuck} there. ", a, " has no inverse."])])
        )
    else:
        inverse = Formulas([relation(inverted(a), "=", matrix(final[:, n:]))], "The inverse by elimination")
        ending += [Paragraph("The left half is the identity, so the right half is the inverse:"), inverse]
        blocks += [Section("Reading off the answer", ending), _check(subject, values, final[:, n:])]
    return Method("By elimination", Section(by_hand.TITLE, blocks, "by-elimination"))


def _by_adjugate(subject: Subject, values: Array) -> Method | None:
    n, a, inverse = len(values), subject.symbol, subject.findings.results["inverse"].exact
    if inverse is None or not 1 < n <= MOST_EXPANDED or not (is_readable(inverse) or subject.findings.parameters):
        return None
    whole = determinant(values, subject.limits)
    cofactors = (determinant(minor(values, i, j), subject.limits) * (-ONE) ** (i + j) for i, j in np.ndindex(n, n))
    adjugate, adjugate_name = matrix(objects(cofactors, (n, n)).T), Call("adj", a)
    how = (
        "For a 2 by 2, swap the two entries of the diagonal and change the signs of the other two."
        if n == 2
        else "Replace each entry by the determinant that is left without its row and column, with the signs + and − "
        "alternating as on a chessboard. Then transpose."
    )
    scaled = Product((Quotient(number(1), number(whole)), adjugate))
    formula = Quotient(adjugate_name, det(a))
    blocks: list[Block] = [
        Paragraph(f"The inverse is the adjugate over the determinant. {how}"),
        Formulas([relation(adjugate_name, "=", adjugate), relation(det(a), "=", whole)], "The adjugate", "inline"),
        Formulas([relation(inverted(a), "=", formula, "=", scaled, "=", matrix(inverse))], "The inverse by formula"),
        _check(subject, values, inverse),
    ]
    return Method("By the adjugate", Section("The adjugate over the determinant", blocks, "by-adjugate"))


def _check(subject: Subject, values: Array, inverse: Array) -> Section:
    """Multiply out, and tick the product only if it is the identity."""
    product, factors = values @ inverse, Product((matrix(values), matrix(inverse)))
    ending = ["=", Row((subject.letter("I"), TICK))] if not any((product - identity(len(values))).flat) else []
    line = relation(Product((subject.symbol, inverted(subject.symbol))), "=", factors, "=", matrix(product), *ending)
    return Section("The check", [Formulas([line], "The matrix times its inverse")])
