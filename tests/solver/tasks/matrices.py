"""Matrices for the tests of the tasks, and the passage of exact values to SymPy, which checks them."""

import numpy as np
import sympy

from app.limits import DEFAULT_LIMITS
from app.numbers.formula import formula_text
from app.reading import Request


def written(rows, **fields):
    """Return the entries that a request with these rows is read as."""
    rows = [[str(entry) for entry in row] for row in rows]
    return Request(a=rows, b=["0"] * len(rows), **fields).problem(DEFAULT_LIMITS).a


def in_sympy(values):
    each = np.vectorize(lambda value: sympy.sympify(formula_text(value), {"i": sympy.I}), [object])(values)
    return sympy.Matrix(*each.shape, list(each.flat)) if each.ndim == 2 else each.tolist()


def is_zero(matrix):
    return all(sympy.simplify(sympy.expand(entry)) == 0 for entry in matrix)


def of_rank(random, m, n, rank):
    return random.integers(-4, 5, (m, rank)) @ random.integers(-4, 5, (rank, n))


def disguised(random, matrix):
    """Return a similar matrix, by adding rows to others and taking the columns back."""
    matrix = np.array(matrix)
    for _ in range(2 * len(matrix)):
        i, j = random.choice(len(matrix), 2, replace=False)
        matrix[i] += matrix[j]
        matrix[:, j] -= matrix[:, i]
    return matrix


def codes(found):
    return [notice.code for notice in found.warnings]
