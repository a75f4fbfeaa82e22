"""Make A and b of a fit: each row of the table makes one equation of the model."""

import re
from functools import partial

import numpy as np
from flint import fmpq

from app.errors import BadInput, quote
from app.numbers.rational import ZERO
from app.problem.entries import Entries
from app.problem.expression import Relation
from app.problem.fit import Regression
from app.reading.ambiguity import fits as questions
from app.reading.fits import columns
from app.reading.fits.columns import Column, as_column
from app.reading.fits.data import Data
from app.reading.fits.design import Design, fitted, form
from app.reading.fits.doubts import measurements
from app.reading.fits.header import in_text, unnamed_points
from app.reading.fits.letters import RESERVED, letters_for, respelled
from app.reading.fits.model import Model
from app.reading.fits.notation import plain_model
from app.reading.fits.offers import headings_in
from app.reading.fits.trees import shown
from app.reading.lexicon.letters import natural_order
from app.reading.source import Misread, Source, tidy
from app.reading.tables.table import is_table
from app.reading.text.evaluate.affine import CONSTANT
from app.reading.values import scalars

LAST_LINE = re.compile(r"(?:(?:model|fit)\b:? *)?([^=\t;|]+=[^=\t;|]+?)[.\s]*", re.IGNORECASE)
NO_MODEL = "Weights belong to a fit. Give a model too, such as y = a + b x."
NO_HEADER = "A model needs a table whose first row names its columns, as in x,y. No row has a name that the model uses."


def read_fit(source: Source) -> Regression | None:
    """Return the fit that a text is, if it has a model as an option or as its last line."""
    if source.options.model:
        model = plain_model(source.options.model, source)
        return regression(in_text(source.text, model, source) or unnamed_points(model, source), model, source)
    if (found := _with_closing_model(source)) or not source.options.weights:
        return found
    raise BadInput(NO_MODEL, ("weights",))


def closing_equation(text: str, margins: str) -> tuple[str, str, str]:
    """Return the text above the last line, that line, and its equation if it has one between these margins."""
    above, _, last = text.rstrip().rpartition("\n")
    found = len(last) <= 2000 and LAST_LINE.fullmatch(last.strip(margins))
    return above, last, found[1] if found else ""


def _with_closing_model(source: Source) -> Regression | None:
    if "=" not in source.text[-2100:]:
        return None
    above, _, text = closing_equation(source.text, ' ,;\t"')
    if not text or "=" in above or not is_table(above) or not (data := in_text(above, text, source.trial())):
        return None
    model = _model(text, data, source)
    try:
        if not model.is_known(model.observed) or set(model.names) <= set(data.letters):
            return None
    except Misread:
        return None
    return regression(in_text(above, text, source), text, source)


def _model(text: str, data: Data, like: Source) -> Model:
    source = Source(" ".join(respelled(text, data.header.cells).split()), like.limits, like.options, ("model",))
    source.questions = like.questions
    return Model(source, data.letters)


@np.errstate(all="ignore")
def regression(data: Data | None, text: str, source: Source) -> Regression:
    if not data:
        listed = ", ".join(headings_in(source.text)[:12])
        unused = f"The model uses none of the table's columns. Write it in their names: {listed}."
        raise BadInput(unused if listed else NO_HEADER, ("model",))
    model = _model(text, data, source)
    with model.source.placing("In the model"):
        used = [name for name in model.names if name in data.letters]
        unknowns = sorted(set(model.names) - set(used), key=natural_order)
        _require_plausible(model, unknowns)
        trial = form(model, {name: Column(np.ones(1), np.zeros(1)) for name in used}, columns)
        if not isinstance(known := trial[CONSTANT], Column) and scalars.is_zero(known):
            remedy = "Put a column alone on one side, as in y = a + b x."
            raise Misread(0, len(model.source.text), f"has an unknown in every term, so zeros would fit it. {remedy}")
    _doubt_twins(data, used, text)
    weight = _weight_column(data, source)
    wanted = [data.letters.index(name) for name in used] + ([] if weight is None else [weight])
    given = measurements(data, wanted)
    source.limits.require_dense(len(given[0].high), len(unknowns), "The fit")
    roots = None if weight is None else _roots(given[-1], data, weight)
    has_constant = any(not isinstance(trial.get(name, ZERO), Column) for name in unknowns)
    terms, observed = Design(model, data, wanted, unknowns, given, roots).terms(has_constant)
    inputs = {name: column.high for name, column in zip(used, given, strict=False) if name in model.fitted.names()}
    return Regression(
        Entries(terms.a),
        Entries(terms.b),
        unknowns,
        headings=data.header.cells,
        terms=terms,
        model=Relation(shown(model.sides[0]), (("=", shown(model.sides[1])),)),
        written=lambda values: " = ".join(model.written(side, values) for side in model.sides),
        inputs=inputs,
        observed=observed,
        observed_name=model.written(model.observed, {}),
        is_explicit=model.is_known(model.observed),
        fitted=partial(fitted, model, unknowns),
        weights=None if weight is None else data.letters[weight],
        table=lambda: {data.letters[j]: list(map(_fraction_or_double, data.values(j))) for j in wanted},
    )


def _fraction_or_double(value: scalars.Scalar) -> fmpq | float:
    return value if isinstance(value, fmpq) else float(as_column(value).high)


def _require_plausible(model: Model, unknowns: list[str]) -> None:
    whole = 0, len(model.source.text)
    if not unknowns:
        raise Misread(*whole, "has no unknown: each of its names is a column. Give it coefficients, as in y = a + b x.")
    if model.is_known(model.fitted) or not set(model.names) & set(model.columns):
        raise Misread(*whole, f"uses no column. The columns are {', '.join(model.columns[:12])}.")
    if model.observed.names().isdisjoint(model.columns) and not model.is_known(model.observed):
        raise model.observed.fault(f"is not a column. The columns are {', '.join(model.columns[:12])}.")
    by_case = {name.casefold(): name for name in model.columns if name not in model.names}
    for node in (node for side in model.sides for node in side.walk() if node.text in unknowns):
        if RESERVED.fullmatch(node.text):
            raise node.fault(f"is a function. Put its argument in brackets, as in {node.text}(x).")
        if twin := by_case.get(node.text.casefold()):
            model.source.doubt(questions.other_case(node.text, twin), node.start, node.end)


def _doubt_twins(data: Data, used: list[str], model: str) -> None:
    """Of two headings that make one name, as y (cm) and y (in) do, the first has it."""
    headings = data.header.cells
    for j, heading in enumerate(headings[:1000]):
        name = letters_for([heading])[0]
        if name in used and name != data.letters[j] and not name.startswith("col"):
            first = headings[data.letters.index(name)]
            if first == heading or (first != name and first not in model):
                data.source.doubt(questions.second_column(name, data.letters[j]), *data.header.span(j))


def _weight_column(data: Data, source: Source) -> int | None:
    if not (name := source.options.weights):
        return None
    if name in data.header.cells:
        return data.header.cells.index(name)
    if (letter := letters_for([tidy(name)])[0]) in data.letters:
        return data.letters.index(letter)
    listed = ", ".join(data.letters[:12])
    raise BadInput(f"No column is named {quote(name)}. Take the weights from one of {listed}.", ("weights",))


def _roots(weights: Column, data: Data, j: int) -> Column:
    for i in np.flatnonzero(weights.high < 0)[:1]:
        raise Misread(
            *data.rows[int(i)].span(data.place(j)), "is a negative weight. Give each row a weight of 0 or more."
        )
    if not weights.high.any():
        raise BadInput("Every weight is 0. Give some rows a weight above it.", ("weights",))
    return columns.square_root(weights)
