"""The pivots of a system with parameters, chosen so that the answer fails for as few of their values as can be."""

from app.numbers.elimination import Elimination, Pivot
from app.numbers.formula import Polynomial
from app.solver.exact.letters.regions import Region

Rows = list[list[Polynomial]]


def simplest_pivot(work: Elimination[Polynomial], region: Region) -> Pivot | None:
    """The least degree vanishes in the fewest places; then the leftmost leaves the usual unknowns free."""
    rows, names, best = work.rows, len(region.ring.names), None
    for j in (j for j in range(work.columns) if j not in work.pivots):
        for i in range(len(work.pivots), len(rows)):
            if entry := rows[i][j] and (region.normal(rows[i][j]) if region.conditions else rows[i][j]):
                rank = sum(entry.degrees()[:names]), j, len(entry), i
                best = min(best, rank) if best else rank
        if best and best[0] == 0:
            break
    return best and Pivot(best[3], best[1])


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
