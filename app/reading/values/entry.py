"""Read entries: one string to its value, or many cells to a matrix."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import islice

import numpy as np
from flint import acb, fmpq, fmpz

from app.limits import Limits
from app.numbers.formula import Formula
from app.numbers.matrices import objects
from app.numbers.rational import from_decimal
from app.problem.entries import Entries
from app.reading.ambiguity.asking import Questions
from app.reading.letters import Letters, is_letter
from app.reading.lexicon.functions import FUNCTION, IMAGINARY_NAMES
from app.reading.lexicon.letters import names_of
from app.reading.source import Mark, Misread, Source
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.evaluator import Evaluator, builtin
from app.reading.text.evaluate.notation import Notation
from app.reading.text.parser import parse_text
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.bulk import read_grid
from app.reading.values.marks import with_points
from app.reading.values.scalars import Scalar

DECIMAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
FRACTION = re.compile(r"(-?\d+)/(0*[1-9]\d*)", re.ASCII)
SPLIT_BY_SIGN = re.compile(r"[\d.] +[-+]\.?\d[\d.]*(?![\d.]*(?:[eE][-+]?\d+)?\*?[ij])")
DATE = re.compile(r"\d{4}([-/])\d\d?\1\d\d?|\d\d?([-/])\d\d?\2\d{4}|\d\d([-/])\d\d\3\d\d")
NOT_A_NUMBER = "is not a number. Write entries such as 2, -0.5, 3/4, 1e-6, 1+2i or sqrt(2)."
FEWEST_IN_BULK, CHUNK = 8, 4096


@dataclass
class EntryReader:
    """Reads the entries of one input, which share a decimal mark. `Misread` counts from the entry's start."""

    limits: Limits
    mark: Mark | None = None
    questions: Questions = field(default_factory=Questions)
    is_code: bool = False
    letters: Letters = field(default_factory=Letters)
    _worked_out: dict[str, Scalar] = field(default_factory=dict)

    def value(self, text: str) -> Scalar:
        scalars.require_short(0, len(text), self.limits)
        if not text.strip():
            raise Misread(0, 0, "cell is empty. Type 0 if it is zero.")
        plain = with_points(text, self.mark)
        bare = plain.strip()
        if DECIMAL.fullmatch(bare):
            return from_decimal(bare)
        if fraction := FRACTION.fullmatch(bare):
            return fmpq(fmpz(fraction[1]), fmpz(fraction[2]))
        if plain not in self._worked_out:
            self._worked_out[plain] = self._work_out(plain)
        return self._worked_out[plain]

    @property
    def has_irrationals(self) -> bool:
        return any(isinstance(value, Formula | acb) for value in self._worked_out.values())

    def double(self, text: str) -> complex:
        value = self.value(text)
        if not isinstance(value, acb):
            return scalars.nearest_double(value, 0, len(text))
        with scalars.precisely():
            return scalars.nearest_double(value, 0, len(text))

    def _work_out(self, text: str) -> Scalar:
        if DATE.fullmatch(text.strip()):
            raise Misread(0, len(text), "looks like a date. Put the number there, or brackets around a calculation.")
        if SPLIT_BY_SIGN.search(text) and "(" not in text:
            complaint = "can be one entry or two. Put a separator before the sign, or a space after it."
            raise Misread(0, len(text), complaint)
        source = Source(text, self.limits, letters=self.letters)
        source.questions, declared = self.questions, self.letters.declared

        def meaning(name: Node) -> Affine | None:
            if name.text not in declared and set(name.text) <= set(declared):
                return Affine((), reduce(scalars.multiply, map(self.letters.value, name.text)))
            if name.text not in declared and builtin(name.text) is None:
                is_function = FUNCTION.match(name.text)
                raise Misread(0, len(text), "needs brackets, as in sqrt(2)." if is_function else NOT_A_NUMBER)
            return None

        try:
            tree = Notation(defined=(*declared, *IMAGINARY_NAMES))(parse_text(source))
        except Misread as fault:
            raise fault if fault.kind.status != 422 else Misread(0, len(text), NOT_A_NUMBER) from None
        if any(node.kind in ("relation", "matrix", "range", "string", "member") for node in tree.walk()):
            raise Misread(0, len(text), NOT_A_NUMBER)
        with scalars.precisely():
            return Evaluator(source, meaning=meaning, is_code=self.is_code).scalar(tree)

    def offering(self, fault: Misread, cells: Iterable[str]) -> Misread:
        """Offer the letters in the cells as parameters, if a cell was no number."""
        if fault.complaint == NOT_A_NUMBER:
            names = names_of(" ".join(cell[:100] for cell in islice(cells, CHUNK)))
            fault.choices = self.letters.offer(name for name in names if is_letter(name, "d"))
        return fault

    def matrix(
        self, cells: Sequence[str], shape: tuple[int, ...], placed: Callable[[int, Misread], Exception]
    ) -> Entries:
        """Read cells, given row after row. `placed` makes the error for a fault in the cell at an index."""
        chunks = []
        for first in range(0, len(cells), CHUNK):
            chunk = cells[first : first + CHUNK]
            plain = read_grid("\t".join(chunk), "\t", self.mark, self.limits) if len(chunk) >= FEWEST_IN_BULK else None
            if plain and plain.shape == (1, len(chunk)):
                chunks.append(plain.doubles[0])
                continue
            doubles = []
            for index, cell in enumerate(chunk, first):
                try:
                    doubles.append(self.double(cell))
                except Misread as fault:
                    raise placed(index, self.offering(fault, cells)) from None
            chunks.append(np.array(doubles))
        rounded = np.concatenate(chunks).reshape(shape)
        return Entries(rounded, lambda: objects(map(self.value, cells), shape), is_rounded=self.has_irrationals)
