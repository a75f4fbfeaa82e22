"""The entries of a listing as strings: every digit for a program, and the sure ones for a reader."""

import re

import numpy as np

from app.explain import digits
from app.explain.report import Listing, Report
from app.explain.spelling import entry_strings
from app.numbers.matrices import objects
from app.problem.entries import Entries
from app.solver.arrays import Array


def double_strings(values: Array, unit: str = "i") -> Array:
    """Return every digit of each double."""
    texts = entry_strings(Entries(values.astype(np.result_type(values, float)), lambda: None))
    return objects((re.sub("i$", unit, text) for text in texts.flat), values.shape)


def as_rows(values: Array) -> Array:
    """A single number is one row, and a flat array is a column."""
    return values if values.ndim == 2 else values.reshape(-1, 1)


def in_full(listing: Listing, report: Report) -> tuple[str, Array]:
    """Return = with the exact values, where the display takes them, and else ≈ with the sure digits.

    Only some eigenvalues and their vectors may have exact forms. Then all are given in digits.
    """
    exact = listing.exact
    if exact is not None and any(value is None for value in exact.flat):
        exact = None
    if exact is not None and (listing.value is None or report.display.shows_exactly(exact)):
        return "=", as_rows(exact)
    doubles = np.asarray(listing.value)
    if doubles.dtype.kind == "i":
        return "=", as_rows(doubles)
    count = digits.UNVERIFIED_DIGITS if exact is None else digits.MOST_DIGITS
    return "≈", as_rows(listing.sure() if listing.sure else digits.decimals(doubles, count))
