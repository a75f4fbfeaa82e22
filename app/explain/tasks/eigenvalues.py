"""The eigenvalues as a course finds them: the polynomial, its factors, and a null space for each root."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.errors import counted
from app.explain import digits
from app.explain.document import Block, Formulas, Method, Paragraph, Section
from app.explain.formulas import combination, inverted, matrix, product, raised, relation
from app.explain.tasks.determinant import det
from app.explain.tasks.shown import (
    EXACT,
    LONGEST_NUMBER,
    MATRIX_DIGITS,
    Shown,
    is_readable,
    shown,
    vectors,
    with_decimal,
)
from app.explain.tasks.subject import Answer, Subject
from app.numbers.echelon import rref
from app.numbers.formula import Value
from app.numbers.matrices import objects
from app.numbers.rational import ZERO
from app.problem.expression import Aside, Expression, Name, Product, Row, Sum, Words
from app.solver.solution import Result
from app.solver.tasks import Eigenspace, Spectrum

LAMBDA = Name("λ")
MOST_WITH_VECTORS = 8
"""Rows of a matrix whose eigenvectors are all shown."""
ROUNDED = "All digits are right: they come from the exact polynomial, and so do the multiplicities."


def _spectrum(subject: Subject) -> Spectrum:
    assert subject.findings.spectrum is not None
    return subject.findings.spectrum


def _value(subject: Subject, space: Eigenspace) -> Shown:
    exact = None if space.exact is None else np.array(space.exact, object)
    return shown(Result(np.array(space.value), exact), subject.display, trust=ROUNDED)


def _named(subject: Subject) -> Iterator[tuple[Name, Eigenspace, int]]:
    """Yield each eigenvalue's name, its space, and the number of its first eigenvector."""
    spaces, first = _spectrum(subject).spaces, 1
    for k, space in enumerate(spaces, 1):
        yield Name(f"λ{k}") if len(spaces) > 1 else LAMBDA, space, first
        first += space.dimension


def answer(subject: Subject) -> Answer:
    spectrum, has_vectors = _spectrum(subject), subject.a.shape[0] <= MOST_WITH_VECTORS
    values = [_value(subject, space) for space in spectrum.spaces]
    lines = [_line(name, space, value) for (name, space, _), value in zip(_named(subject), values, strict=True)]
    blocks: list[Block] = [Formulas(lines, "The eigenvalues", "result")]
    if has_vectors:
        bases = [shown(space.vectors, subject.display) for space in spectrum.spaces]
        spaces = [
            Row((Row((Words("for "), name, Words(": "))), *_apart(vectors(basis, "v", first))))
            for (name, _, first), basis in zip(_named(subject), bases, strict=True)
        ]
        blocks += [Paragraph("The independent eigenvectors:"), Formulas(spaces, "The eigenvectors", "inline")]
        values += bases
    else:
        blocks.append(Paragraph("The eigenvectors are too long to show here."))
    count = len(spectrum.spaces)
    verdict = counted(count, "eigenvalue" if count in (1, subject.a.shape[0]) else "different eigenvalue")
    trust = EXACT if all(value.is_exact for value in values) else ROUNDED
    left_out = () if has_vectors else ("eigenvectors", "belongs_to")
    return Answer(verdict, blocks, trust, [_diagonalizable(subject)], has_vectors, left_out=left_out)


def _apart(lines: Sequence[Expression]) -> list[Expression]:
    return [*(Row((line, Words(", "))) for line in lines[:-1]), lines[-1]]


def _line(name: Name, space: Eigenspace, value: Shown) -> Expression:
    line = value.named(name)
    if value.is_exact:
        line = with_decimal(line, value.cells.item(), space.value)
    return Row((line, Aside(Words(f"(multiplicity {space.multiplicity})")))) if space.multiplicity > 1 else line


def _diagonalizable(subject: Subject) -> Paragraph:
    spectrum, n, a = _spectrum(subject), subject.a.shape[0], subject.symbol
    if spectrum.is_diagonalizable:
        is_real = subject.is_complex or not any(complex(space.value).imag for space in spectrum.spaces)
        field = "" if is_real else " over the complex numbers, though not over the real ones"
        return Paragraph([a, f" has {counted(n, 'independent eigenvector')}, so it can be diagonalised{field}."])
    name, space = next((name, space) for name, space, _ in _named(subject) if space.dimension < space.multiplicity)
    lack = f" has multiplicity {space.multiplicity}, but only {counted(space.dimension, 'independent eigenvector')}."
    return Paragraph([a, " cannot be diagonalised: ", name, lack])


def working(subject: Subject) -> list[Method]:
    spectrum, values = _spectrum(subject), subject.values
    if not all(len(str(each)) <= LONGEST_NUMBER for each in spectrum.polynomial):
        return []
    blocks = _characteristic(subject, spectrum)
    if values is not None:
        blocks += [_eigenspace(subject, *named) for named in _named(subject)]
        blocks.append(Section("Diagonalising", [_diagonalizable(subject), *_diagonalized(subject)]))
    return [Method("By the polynomial", Section("The characteristic polynomial", blocks, "by-polynomial"))]


def _polynomial(coefficients: Sequence[Value]) -> Expression:
    powers = range(len(coefficients) - 1, -1, -1)
    return combination((c, raised(LAMBDA, k) if k else None) for c, k in zip(coefficients, powers, strict=True))


def _characteristic(subject: Subject, spectrum: Spectrum) -> list[Block]:
    a, values = subject.symbol, subject.values
    pencil = Sum((("+", Product((LAMBDA, subject.letter("I")))), ("-", a)))
    written: list[object] = []
    if values is not None and is_readable(values):
        cells = (combination([(int(i == j), LAMBDA), (-value, None)]) for (i, j), value in np.ndenumerate(values))
        written = ["=", det(matrix(objects(cells, values.shape)))]
    blocks: list[Block] = [
        Paragraph(
            ["A number ", LAMBDA, " is an eigenvalue just when ", pencil, " is singular, so that its determinant is 0:"]
        ),
        Formulas([relation(det(pencil), *written, "=", _polynomial(spectrum.polynomial))], "The polynomial"),
    ]
    if subject.a.shape[0] % 2:
        other = det(Sum((("+", a), ("-", Product((LAMBDA, subject.letter("I")))))))
        blocks.append(Paragraph(["Some books take ", other, ", which has the other sign and the same roots."], True))
    factors = spectrum.factors
    if len(factors) > 1 or factors[0].multiplicity > 1:
        factored = product(*(raised(_polynomial(each.coefficients), each.multiplicity) for each in factors))
        blocks += [Paragraph("In factors:"), Formulas([relation(det(pencil), "=", factored)], "Its factors")]
    if any(space.factor.degree == 2 and space.exact is not None for space in spectrum.spaces):
        blocks.append(Paragraph("The quadratic formula gives the roots of a factor of degree 2."))
    if any(space.exact is None for space in spectrum.spaces):
        blocks.append(Paragraph("Roots that need more than a square root of a fraction are given as decimals."))
    return blocks


def _eigenspace(subject: Subject, name: Name, space: Eigenspace, first: int) -> Section:
    shifted = Sum((("+", subject.symbol), ("-", Product((name, subject.letter("I"))))))
    counts = f"Its algebraic multiplicity is {space.multiplicity}, and its geometric multiplicity is {space.dimension}."
    blocks: list[Block] = [Paragraph(["Its eigenvectors make up the null space of ", shifted, "."])]
    if space.shifted is not None and is_readable(space.shifted):
        reduced = rref(space.shifted, subject.limits)
        reduction = ["→", matrix(reduced)] if is_readable(reduced) and any((reduced - space.shifted).flat) else []
        blocks = [
            Paragraph(
                [
                    "Its eigenvectors make up the null space of ",
                    shifted,
                    ". Row operations reduce that:" if reduction else ":",
                ]
            )
        ]
        blocks.append(Formulas([relation(shifted, "=", matrix(space.shifted), *reduction)], "The shifted matrix"))
    free = f"That leaves {counted(space.dimension, 'unknown')} free, and each free one gives a vector:"
    if len(blocks) > 1:
        blocks.append(Paragraph(free if space.dimension > 1 else "One unknown is free, which gives one vector:"))
    blocks += [
        Formulas(vectors(shown(space.vectors, subject.display), "v", first), "A basis", "inline"),
        Paragraph(counts),
    ]
    return Section(["For ", _value(subject, space).named(name)], blocks)


def _diagonalized(subject: Subject) -> list[Block]:
    """Return A = P D P⁻¹, with the eigenvectors in P and their eigenvalues in D."""
    spectrum = _spectrum(subject)
    if not spectrum.is_diagonalizable or subject.a.shape[0] > MOST_WITH_VECTORS:
        return []
    bases = [shown(space.vectors, subject.display) for space in spectrum.spaces]
    values = [_value(subject, space) for space in spectrum.spaces for _ in range(space.dimension)]
    diagonal = np.full(subject.a.shape, ZERO, object)
    np.fill_diagonal(diagonal, [_short(value) for value in values])
    p, d = subject.letter("P"), subject.letter("D")
    lines = [
        relation(
            p, "=" if all(each.is_exact for each in bases) else "≈", matrix(np.vstack([each.cells for each in bases]).T)
        ),
        relation(d, "=" if all(each.is_exact for each in values) else "≈", matrix(diagonal)),
    ]
    identity = relation(subject.symbol, "=", Product((p, d, inverted(p))))
    words = ["With the eigenvectors as the columns of ", p, " and their eigenvalues in ", d, ", ", identity, "."]
    return [Paragraph(words), Formulas(lines, "The diagonal form", "inline")]


def _short(value: Shown) -> object:
    cell = value.cells.item()
    return cell if value.is_exact else digits.written(complex(cell.replace("i", "j")), MATRIX_DIGITS)
