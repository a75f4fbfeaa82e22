"""Compile kernels that make no array, and so need not count references to any.

Numba counts each slice and each argument with an atomic operation. In a loop over millions of short rows, that takes
longer than the arithmetic.
"""

from app.solver.kernels.jit import F, _compile


def jit_borrowing(function: F) -> F:
    return _compile(function, fastmath=False, _nrt=False)


def jit_borrowing_reordered(function: F) -> F:
    return _compile(function, fastmath={"reassoc", "contract", "nsz"}, _nrt=False)


def jit_owning(function: F) -> F:
    """Compile one that does make arrays, although its caller borrows. It would otherwise inherit that setting."""
    return _compile(function, fastmath=False, _nrt=True)
