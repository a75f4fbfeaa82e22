"""A matrix or a vector as it was written: its doubles, and its exact values on demand."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray
from scipy.sparse import coo_array

from app.numbers.formula import PRECISION, Formula, approximation, as_ball, nearest, parameters_of
from app.numbers.matrices import objects
from app.numbers.rational import ZERO, as_written, is_rational, of_double, working_precision
from app.problem.rounding import NEAR_BITS, ONE_ROUNDING, SURE_BITS, Lost, differences, summed

LONGEST_CHAIN = 40
SINGLE = (np.float16, np.float32, np.complex64)
MOST_DENSE = 10_000
"""Entries up to which a matrix that was written by its nonzeros is held dense."""
MOST_WRITTEN_OUT = 300_000
"""Entries past which it takes too long to find what each lost in rounding."""


def rounded(exact: NDArray[Any], dtype: Any = None) -> NDArray[Any]:
    """Return the nearest doubles to an array of exact values."""
    return np.array([nearest(value) for value in exact.flat], dtype).reshape(exact.shape)


@dataclass
class Entries:
    """Exact values cost far more than doubles, so `written` makes them only when they are wanted.

    It returns a dense array of rationals, formulas and balls, or None if the values are not known. Without it, each
    double stands for its shortest decimal. The double of an entry with a parameter in it is NaN.
    """

    doubles: Any
    """A NumPy array, or a SciPy sparse one."""
    written: Callable[[], NDArray[Any] | None] | None = None
    noise: float = 0.0
    """For sums and products of irrational values: how far their rounding may have moved an entry, over the largest."""
    depth: int = 0
    """How many other entries, one behind another, `written` waits for."""
    is_rounded: bool = False
    """There is an irrational value among them, or beside them. So even a solve in doubles is for the true values."""
    is_single: bool = False
    """They were saved in single precision."""
    losing: Callable[[bool], Lost] | None = None
    """Stands in for `lost` in a matrix that was written by its nonzeros."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.doubles.shape)

    @property
    def is_dense(self) -> bool:
        return isinstance(self.doubles, np.ndarray)

    @property
    def dense(self) -> NDArray[Any]:
        return np.asarray(self.doubles if self.is_dense else self.doubles.toarray())

    @cached_property
    def exact(self) -> NDArray[Any] | None:
        """The entries, if all are rational."""
        values = self.formulas
        return None if values is None or (self.written and Formula in set(map(type, values.flat))) else values

    @cached_property
    def formulas(self) -> NDArray[Any] | None:
        """The entries, if none is a ball."""
        values = self.values
        return None if values is None or (self.is_rounded and acb in set(map(type, values.flat))) else values

    @cached_property
    def values(self) -> NDArray[Any] | None:
        if self.written:
            return self.written()
        return objects(map(as_written, self.dense.ravel().tolist()), self.shape)

    def near(self, bits: int = NEAR_BITS) -> NDArray[Any]:
        """Return the fractions that a solve in doubles is for. Those of irrational values have so many bits."""
        if self.is_rounded and self.values is not None:
            return objects((approximation(value, bits) for value in self.values.flat), self.shape)
        return objects(map(of_double, self.dense.ravel().tolist()), self.shape)

    def lost(self, is_rounded: bool) -> Lost:
        """Return what the doubles lack: of the true values, or else of plain numbers that were each rounded first."""
        if self.losing:
            low, radius = self.losing(is_rounded)
            return Lost(low.toarray() if low is not None and self.is_dense else low, radius)
        stored = self.doubles if self.is_dense else self.doubles.data
        if not is_rounded or (not self.written and (stored == stored.round()).all() and abs(stored).max() < 2**53):
            return Lost()
        if math.prod(self.shape) > MOST_WRITTEN_OUT or not self.is_dense or self.values is None:
            return Lost(None, ONE_ROUNDING)
        low, radius = Lost.of(differences(self.values, self.doubles), self.doubles)
        spread = self.noise and self.noise * abs(stored).max() / abs(stored[stored != 0]).min(initial=math.inf)
        return Lost(low, radius + float(spread) + self.is_rounded * 2.0**-SURE_BITS)

    @property
    def has_parameters(self) -> bool:
        return bool(np.isnan(self.doubles if self.is_dense else self.doubles.data).any())

    @property
    def parameters(self) -> list[str]:
        return parameters_of(self.formulas.flat) if self.has_parameters and self.formulas is not None else []

    def dense_if_small(self) -> "Entries":
        return replace(self, doubles=self.dense) if math.prod(self.shape) <= MOST_DENSE else self

    def select(self, pick: Callable[[NDArray[Any]], NDArray[Any]]) -> "Entries":
        """Return a slice, a transpose or a reshaping of the entries."""
        return Entries.arranged([self], pick)

    @staticmethod
    def arranged(parts: Sequence["Entries"], arrange: Callable[..., NDArray[Any]]) -> "Entries":
        """Move the entries of some matrices to new places, with no arithmetic."""

        def written() -> NDArray[Any] | None:
            exact = [part.values for part in parts]
            return None if any(each is None for each in exact) else arrange(*exact)

        entries = Entries(
            arrange(*(part.dense for part in parts)),
            noise=max(part.noise for part in parts),
            is_rounded=any(part.is_rounded for part in parts),
            is_single=any(part.is_single for part in parts),
        )
        return replace(entries, written=written).after(parts) if any(part.written for part in parts) else entries

    def after(self, parts: Sequence["Entries"]) -> "Entries":
        """Note the entries that `written` waits for. A long chain of them is worked out before it gets deeper."""
        if (depth := 1 + max(part.depth for part in parts)) < LONGEST_CHAIN:
            return replace(self, depth=depth)
        exact = self.values
        return replace(self, written=lambda: exact, depth=0)

    @staticmethod
    def of_values(values: NDArray[Any], doubles: Any = None) -> "Entries":
        """Return the entries of an array of rationals, formulas and balls."""
        is_rounded = not {Formula, acb}.isdisjoint(map(type, values.flat))
        return Entries(rounded(values) if doubles is None else doubles, lambda: values, is_rounded=is_rounded)

    @staticmethod
    def of_numbers(values: NDArray[Any], doubles: Any) -> "Entries":
        """Return the entries of an array whose integers or fractions doubles may not hold."""
        if values.dtype.kind not in "iuO":
            return Entries(doubles, is_single=values.dtype in SINGLE)
        if values.dtype.kind == "O" and not all(map(is_rational, values.flat)):
            return Entries(doubles, lambda: None, is_rounded=True)
        return Entries(doubles, lambda: objects(map(as_written, values.ravel().tolist()), values.shape))


def sparse_entries(values: Entries, rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]) -> Entries:
    """Place values in a sparse matrix. Those in the same place add up."""
    matrix, groups, low = summed(coo_array((values.doubles, (rows, columns)), shape=shape))
    if groups is not None:
        values = _added(values, groups, matrix.data)
        matrix.data = values.doubles

    def written() -> NDArray[Any] | None:
        if values.values is None:
            return None
        exact = np.full(shape, ZERO, object)
        exact[matrix.coords] = values.values
        return exact

    def losing(is_rounded: bool) -> Lost:
        lost = values.lost(True) if is_rounded else Lost.of(low, matrix.data)
        return lost if lost.low is None else lost._replace(low=coo_array((lost.low, matrix.coords), shape=shape))

    return replace(values, doubles=matrix, written=written, losing=losing)


def _added(values: Entries, groups: NDArray[Any], doubles: NDArray[Any]) -> Entries:
    """Add up each group of values, whose doubles add up to `doubles`."""

    def written() -> NDArray[Any] | None:
        if (terms := values.values) is None:
            return None
        sums = np.full(len(doubles), ZERO, object)
        with working_precision(PRECISION):
            np.add.at(sums, groups, terms if values.formulas is not None else objects(map(as_ball, terms), (-1,)))
        return sums

    added = replace(values, doubles=doubles, written=written)
    return Entries.of_values(added.values) if values.is_rounded and added.values is not None else added
