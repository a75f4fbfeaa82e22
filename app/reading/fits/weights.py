"""The weights or the known deviations of rows. Each row of a fit is multiplied by the root of its weight, or by 1/σ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from app.errors import BadInput, GivensError
from app.numbers.rational import ZERO
from app.reading.ambiguity import fits as questions
from app.reading.fits import columns
from app.reading.fits.columns import COARSE, Column, as_column
from app.reading.fits.model import Model, model_of
from app.reading.fits.notation import plain_model
from app.reading.lexicon.functions import PI_NAMES
from app.reading.lexicon.tables import DEVIATION, VARIANCE
from app.reading.source import Misread, Source
from app.reading.text.evaluate.affine import CONSTANT
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

NO_WEIGHT = "Every weight is 0. Give some rows a weight above it."
NOWHERE = Node("empty", "", (), 0, 0)


def weights_option(source: Source) -> tuple[str, Any]:
    """Return which of the two options is given, and its value."""
    options = source.options
    if options.weights and options.sigma:
        raise BadInput(
            "Both weights and sigma are given. Keep one: a deviation σ stands for the weight 1/σ².", ("sigma",)
        )
    return ("sigma", options.sigma) if options.sigma else ("weights", options.weights)


@dataclass
class Weights:
    text: str
    """How a report names them."""
    is_sigma: bool
    values: Column
    value: Callable[[int], Scalar]
    """Returns that of a row, as it is written."""
    fault: Callable[[int, str], Misread | GivensError]
    """Places a complaint about a row."""

    def root(self, index: int) -> Scalar:
        with scalars.precisely():
            value = self.value(index)
            return scalars.invert(value, NOWHERE) if self.is_sigma else scalars.nth_root(value, 2, NOWHERE)

    @cached_property
    def roots(self) -> Column:
        values = self._mended(self.values, self.value)
        if self.is_sigma:
            for i in np.flatnonzero(values.high <= 0)[:1]:
                raise self.fault(int(i), "is a deviation of 0 or less. Give each row a deviation above 0.")
            return self._mended(as_column(columns.invert(values, NOWHERE)), self.root)
        for i in np.flatnonzero(values.high < 0)[:1]:
            raise self.fault(int(i), "is a negative weight. Give each row a weight of 0 or more.")
        if not values.high.any():
            raise BadInput(NO_WEIGHT, ("weights",))
        return self._mended(columns.square_root(values), self.root)

    def _mended(self, column: Column, exactly: Callable[[int], Scalar]) -> Column:
        """Work out anew the rows in which doubled precision left too few digits."""
        parts = np.array(np.broadcast_arrays(column.high, column.low, column.radius))
        for i in np.flatnonzero(~(np.isfinite(parts[0] + parts[1]) & (parts[2] <= COARSE))).tolist():
            try:
                found = as_column(exactly(i))
                parts[:, i] = found.high, found.low, columns.STEP
            except Misread:
                parts[0, i] = np.nan
            if not np.isfinite(parts[0, i]):
                raise self.fault(i, "has no real value in doubles, as with 1/0. Remove the row, or mend it.")
        return Column(*parts)


@dataclass
class Formula:
    """The option `weights` or `sigma`, as a formula in the columns of a table."""

    model: Model
    tree: Node

    @staticmethod
    def read(text: object, option: str, headings: Sequence[str], letters: list[str], like: Source) -> "Formula":
        if not isinstance(text, str):
            raise BadInput(
                f"With a model, {option} is a column or a formula in columns. Put the list in the table.", (option,)
            )
        model = model_of(plain_model(text, like), headings, letters, like, option)
        with model.source.placing(f"In {option}"):
            formula = Formula(model, model.formula())
            for node in formula.tree.walk():
                if node.kind == "name" and node.text not in (*letters, *PI_NAMES):
                    raise node.fault(f"is not a column. Take {option} from {', '.join(letters[:12])}.")
            formula._value(dict.fromkeys(formula.names, Column(np.ones(1), np.zeros(1))), columns)
        name = formula.tree.bare.text if formula.tree.bare.kind == "name" else ""
        if option == "weights" and (DEVIATION.fullmatch(name) or VARIANCE.fullmatch(name)):
            like.questions.doubt(questions.deviations_as_weights(name, bool(VARIANCE.fullmatch(name))))
        return formula

    @property
    def names(self) -> list[str]:
        return [name for name in self.model.columns if name in self.tree.names()]

    def _value(self, values: dict[str, Any], arithmetic: Any) -> Any:
        with scalars.precisely():
            return self.model.evaluator(values, arithmetic).form(self.tree).get(CONSTANT, ZERO)

    def weights(
        self,
        given: dict[str, Column],
        count: int,
        cell: Callable[[int, str], Scalar],
        fault: Callable[[int, str], Misread | GivensError],
    ) -> Weights:
        """`cell` returns the value that is written in a row and a column."""
        names = self.names
        found = as_column(self._value({name: given[name].unless_faint(given[name]) for name in names}, columns))
        values = Column(*(np.broadcast_to(part, count) for part in (found.high, found.low, found.radius)))

        def value(index: int) -> Any:
            return self._value({name: cell(index, name) for name in names}, scalars)

        return Weights(self.model.source.text, self.model.source.loc == ("sigma",), values, value, fault)
