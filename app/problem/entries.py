"""A matrix or a vector as it was written: its doubles, and its exact values on demand."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from app.numbers.formula import Formula, nearest, parameters_of
from app.numbers.matrices import objects
from app.numbers.rational import ZERO, as_written, is_rational

LONGEST_CHAIN = 40
MOST_DENSE = 10_000
"""Entries up to which a matrix that was written by its nonzeros is held dense."""


def rounded(exact: NDArray[Any], dtype: Any = None) -> NDArray[Any]:
    """Return the nearest doubles to an array of exact values."""
    return np.array([nearest(value) for value in exact.flat], dtype).reshape(exact.shape)


@dataclass
class Entries:
    """Exact values cost far more than doubles, so `written` makes them only when they are wanted.

    It returns a dense array of rationals and formulas, or None if an entry is neither. Without it, each double
    stands for its shortest decimal. The double of an entry with a parameter in it is NaN.
    """

    doubles: Any
    """A NumPy array, or a SciPy sparse one."""
    written: Callable[[], NDArray[Any] | None] | None = None
    noise: float = 0.0
    """For sums and products of irrational values: how far their rounding may have moved an entry, over the largest."""
    depth: int = 0
    """How many other entries, one behind another, `written` waits for."""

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
        if self.written:
            return self.written()
        return objects(map(as_written, self.dense.ravel().tolist()), self.shape)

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
            exact = [part.formulas for part in parts]
            return None if any(each is None for each in exact) else arrange(*exact)

        doubles, noise = arrange(*(part.dense for part in parts)), max(part.noise for part in parts)
        if not any(part.written for part in parts):
            return Entries(doubles, None, noise)
        return Entries(doubles, written, noise).after(parts)

    def after(self, parts: Sequence["Entries"]) -> "Entries":
        """Note the entries that `written` waits for. A long chain of them is worked out before it gets deeper."""
        if (depth := 1 + max(part.depth for part in parts)) < LONGEST_CHAIN:
            return replace(self, depth=depth)
        exact = self.formulas
        return Entries(self.doubles, lambda: exact, self.noise)

    @staticmethod
    def of_numbers(values: NDArray[Any], doubles: Any) -> "Entries":
        """Return the entries of an array whose integers or fractions doubles may not hold."""
        if values.dtype.kind not in "iuO":
            return Entries(doubles)
        if values.dtype.kind == "O" and not all(map(is_rational, values.flat)):
            return Entries(doubles, lambda: None)
        return Entries(doubles, lambda: objects(map(as_written, values.ravel().tolist()), values.shape))


def sparse_entries(values: Entries, rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]) -> Entries:
    """Place values in a sparse matrix. Those in the same place add up."""

    def written() -> NDArray[Any] | None:
        if values.formulas is None:
            return None
        exact = np.full(shape, ZERO, object)
        np.add.at(exact, (rows, columns), values.formulas)
        return exact

    return Entries(coo_array((values.doubles, (rows, columns)), shape=shape), written)
