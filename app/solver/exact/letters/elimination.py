"""Gauss-Jordan elimination without fractions (Bareiss, 1968), for polynomials in parameters and roots.

Each step divides exactly by the pivot before, so every entry stays a minor of [A | B]. Every pivot ends as the last
one, the determinant of the pivot rows and columns, and only where that is zero can the result fail.
"""

from dataclasses import dataclass

from app.numbers.formula import Polynomial
from app.solver.exact.letters.groebner import Swelling
from app.solver.exact.letters.regions import Region

Rows = list[list[Polynomial]]


@dataclass(frozen=True)
class Reduced:
    rows: Rows
    pivots: list[int]
    """The column of each of the first rows. Beside B, the other rows are zero throughout the region."""
    determinant: Polynomial
    sign: int
    """That of the permutations of rows and columns, for a square A of full rank."""


def eliminate(given: Rows, unknowns: int, region: Region, most_terms: int) -> Reduced:
    ring, rows = region.ring, [list(map(region.normal, row)) for row in given]
    pivots: list[int] = []
    before, sign = ring.context.constant(1), 1
    while found := _simplest_pivot(rows, pivots, unknowns, region):
        (i, column), k = found, len(pivots)
        rows[k], rows[i] = rows[i], rows[k]
        sign *= (-1) ** ((i != k) + sum(each > column for each in pivots))
        pivots.append(column)
        pivot, others = rows[k][column], [j for j in range(len(rows[k])) if j not in pivots]
        conjugates = ring.conjugates(before)
        norm = ring.reduced(before * conjugates)
        for row in rows[:k] + rows[k + 1 :]:
            for j in others:
                cross = row[j] * pivot - rows[k][j] * row[column]
                row[j] = (ring.reduced(ring.reduced(cross) * conjugates) if ring.relations else cross) / norm
                if len(row[j]) > most_terms:
                    raise Swelling
        before = pivot
    return Reduced(rows, pivots, before, sign)


def _simplest_pivot(rows: Rows, pivots: list[int], unknowns: int, region: Region) -> tuple[int, int] | None:
    """The least degree vanishes in the fewest places; then the leftmost leaves the usual unknowns free."""
    names, best = len(region.ring.names), None
    for j in (j for j in range(unknowns) if j not in pivots):
        for i in range(len(pivots), len(rows)):
            if entry := rows[i][j] and (region.normal(rows[i][j]) if region.conditions else rows[i][j]):
                rank = sum(entry.degrees()[:names]), j, len(entry), i
                best = min(best, rank) if best else rank
        if best and best[0] == 0:
            break
    return best and (best[3], best[1])


def with_independent_columns(given: Rows, unknowns: int) -> tuple[Rows, Rows]:
    """Return [A U | B] and U for polynomials in one letter, by Euclid's algorithm on the columns.

    The determinant of U is constant, and each column of A U is zero or independent of the others. So the last
    columns of U span the null space wherever the rank does not drop.
    """
    zero = given[0][0] * 0
    columns = [[row[j] for row in given] + [zero + int(i == j) for i in range(unknowns)] for j in range(unknowns)]
    done: Rows = []
    for i in range(len(given)):
        while len(active := sorted((each for each in columns if each[i]), key=lambda each: each[i].total_degree())) > 1:
            for other in active[1:]:
                quotient = other[i] // active[0][i]
                other[:] = [mine - quotient * theirs for mine, theirs in zip(other, active[0], strict=True)]
        done += active
        columns = [each for each in columns if not each[i]]
    rows = [list(row) for row in zip(*done, *columns, strict=True)]
    return [left + row[unknowns:] for left, row in zip(rows, given, strict=False)], rows[len(given) :]
