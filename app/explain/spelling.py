"""How a user writes numbers, so that theirs come back as they were typed."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.explain.digits import are_wieldy
from app.numbers.formula import Formula
from app.numbers.matrices import objects
from app.numbers.rational import Gaussian, as_written
from app.problem.entries import Entries
from app.solver.arrays import Array

UNIT = re.compile(r"(?<![^\W\d])i\b")


def entry_strings(entries: Entries) -> Array:
    """Return each entry in a form that reads back to the same value: as its decimal where that is exact."""

    def text(double: complex, exact: Any) -> str:
        if isinstance(exact, Formula):
            return str(exact)
        if exact is not None and (isinstance(exact, Gaussian) or exact.q == 1 or as_written(double.real) != exact):
            shown = str(exact)
            if len(shown) <= 24 or as_written(double) != exact:
                return shown
        real, imaginary = (repr(part + 0.0).removesuffix(".0") for part in (double.real, double.imag))
        return f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}i" if double.imag else real

    doubles = entries.dense.ravel().tolist()
    exact = [None] * len(doubles) if entries.formulas is None else entries.formulas.flat
    return objects(map(text, doubles, exact), entries.shape)


@dataclass(frozen=True)
class Spelling:
    unit: str = "i"
    """The letter for the root of -1."""
    has_fractions: bool = False
    """A half was typed as 1/2, and not as 0.5."""

    def __call__(self, numbers: object) -> str:
        """Put the unit into entry strings."""
        return UNIT.sub(self.unit, str(numbers))

    def cells(self, entries: Entries) -> Array:
        """Return an entry string or a `Formula` for each entry. If one is a fraction, none is a decimal."""
        texts, values = entry_strings(entries), entries.formulas
        if values is None:
            return texts
        is_rational = ~np.vectorize(isinstance)(values, Formula)
        if (self.has_fractions or any("/" in text for text in texts[is_rational])) and are_wieldy(values[is_rational]):
            texts = np.frompyfunc(str, 1, 1)(values)
        return np.where(is_rational, texts, values)


USUAL = Spelling()
