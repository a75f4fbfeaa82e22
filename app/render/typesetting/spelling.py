"""How a user writes numbers, so that theirs come back as they were typed."""

import re
from dataclasses import dataclass

import numpy as np

from app.explain.digits import are_wieldy
from app.numbers.formula import Formula
from app.problem.entries import Entries
from app.render.reply import entry_strings
from app.solver.arrays import Array

UNIT = re.compile(r"(?<![^\W\d])i\b")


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
