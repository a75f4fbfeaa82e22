"""Make A and b of a fit: each row of the table makes one equation of the model."""

import re
from contextlib import nullcontext
from functools import partial

import numpy as np
from flint import fmpq

from app.errors import BadInput, Choice, offering, quote
from app.numbers.rational import ZERO
from app.problem.entries import Entries
from app.problem.expression import Relation
from app.problem.fit import Regression
from app.reading.ambiguity import fits as questions
from app.reading.fits import columns
from app.reading.fits.columns import Column, as_column
from app.reading.fits.data import NO_ROWS, Data
from app.reading.fits.design import Design, fitted, form
from app.reading.fits.doubts import measurements
from app.reading.fits.header import in_text, unnamed_points
from app.reading.fits.letters import RESERVED, letters_for, names_in, recased
from app.reading.fits.model import Model, model_of
from app.reading.fits.notation import plain_model
from app.reading.fits.offers import headings_in
from app.reading.fits.points import points_of
from app.reading.fits.trees import shown
from app.reading.fits.weights import Formula, Weights, weights_option
from app.reading.lexicon.letters import natural_order
from app.reading.source import Misread, Source
from app.reading.tables.table import is_table
from app.reading.text.evaluate.affine import CONSTANT
from app.reading.values import scalars

LAST_LINE = re.compile(r"(?:(?:model|fit)\b:? *)?([^=\t;|]+=[^=\t;|]+?)[.\s]*", re.IGNORECASE)
NO_HEADER = "A model needs a table whose first row names its columns, as in x,y. No row has a name that the model uses."


def read_fit(source: Source) -> Regression | None:
    """Return the fit that a text is, if it has a model as an option or as its last line."""
    if source.options.model:
        model = plain_model(source.options.model, source)
        return regression(in_text(source.text, model, source) or unnamed_points(model, source), model, source)
    return _with_closing_model(source)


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
    model = model_of(text, data.header.cells, data.letters, source)
    try:
        if not model.is_known(model.observed) or set(model.names) <= set(data.letters):
            return None
    except Misread:
        return None
    return regression(in_text(above, text, source), text, source)


@np.errstate(all="ignore")
def regression(data: Data | None, text: str, source: Source) -> Regression:
    if not data:
        raise _no_data(text, source)
    model = model_of(text, data.header.cells, data.letters, source)
    other_case = _in_other_case(text, data.letters)
    with offering(*other_case) if other_case else nullcontext(), model.source.placing("In the model"):
        used = [name for name in model.names if name in data.letters]
        unknowns = sorted(set(model.names) - set(used), key=natural_order)
        _require_plausible(model, unknowns, other_case)
        trial = form(model, {name: Column(np.ones(1), np.zeros(1)) for name in used}, columns)
        if not isinstance(known := trial[CONSTANT], Column) and scalars.is_zero(known):
            remedy = "Put a column alone on one side, as in y = a + b x."
            raise Misread(0, len(model.source.text), f"has an unknown in every term, so zeros would fit it. {remedy}")
    _doubt_twins(data, used, text)
    formula = _weights_formula(model, data, source)
    wanted = [data.letters.index(name) for name in dict.fromkeys(used + (formula.names if formula else []))]
    given = measurements(data, wanted)
    source.limits.require_dense(len(given[0].high), len(unknowns), "The fit")
    weights = (
        _weights(formula, data, {data.letters[j]: each for j, each in zip(wanted, given, strict=True)})
        if formula
        else None
    )
    has_constant = any(not isinstance(trial.get(name, ZERO), Column) for name in unknowns)
    terms, observed = Design(model, data, wanted, unknowns, given, weights).terms(has_constant)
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
        weights=weights.text if weights else None,
        has_sigma=bool(weights and weights.is_sigma),
        points=points_of(model, unknowns, source),
        table=lambda: {data.letters[j]: list(map(_fraction_or_double, data.values(j))) for j in wanted},
    )


def _no_data(model: str, source: Source) -> BadInput:
    if headings := headings_in(source.text):
        unused = f"The model uses none of the table's columns. Write it in their names: {', '.join(headings[:12])}."
        return BadInput(unused, ("model",), choices=_in_other_case(model, headings))
    first, _, rest = source.text[:2000].strip().partition("\n")
    if not re.search(r"\d", rest) and names_in(model, re.split(r"[,;|\s]+", first)) and "=" not in first:
        return BadInput(NO_ROWS, source.loc)
    return BadInput(NO_HEADER, ("model",))


def _in_other_case(model: str, letters: list[str]) -> tuple[Choice, ...]:
    other = recased(model, letters)
    return (Choice(f"Fit {other}", {"model": other}),) if other != model else ()


def _fraction_or_double(value: scalars.Scalar) -> fmpq | float:
    return value if isinstance(value, fmpq) else float(as_column(value).high)


def _require_plausible(model: Model, unknowns: list[str], other_case: tuple[Choice, ...]) -> None:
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
            model.source.doubt(questions.other_case(node.text, twin, *other_case), node.start, node.end)


def _doubt_twins(data: Data, used: list[str], model: str) -> None:
    """Of two headings that make one name, as y (cm) and y (in) do, the first has it."""
    headings = data.header.cells
    for j, heading in enumerate(headings[:1000]):
        name = letters_for([heading])[0]
        if name in used and name != data.letters[j] and not name.startswith("col"):
            first = headings[data.letters.index(name)]
            if first == heading or (first != name and first not in model):
                data.source.doubt(questions.second_column(name, data.letters[j]), *data.header.span(j))


def _weights_formula(model: Model, data: Data, source: Source) -> Formula | None:
    """A column of cells such as 2.7 ± 0.1 gives its own deviations, if it is the observed side."""
    option, given = weights_option(source)
    if model.observed.text in data.letters and (name := data.deviations(data.letters.index(model.observed.text))):
        if given:
            raise BadInput(f"The cells have their own deviations, after ±. Leave {option} out.", (option,))
        return Formula.read(name, "sigma", data.header.cells, data.letters, source)
    return Formula.read(given, option, data.header.cells, data.letters, source) if given else None


def _weights(formula: Formula, data: Data, given: dict[str, Column]) -> Weights:
    def cell(index: int, name: str) -> scalars.Scalar:
        return data.value(index, data.letters.index(name), given[name].high[index])

    def fault(index: int, complaint: str) -> Misread:
        row, text = data.rows[index], formula.model.source.text
        if formula.tree.kind == "name" and formula.names:
            return Misread(*row.span(data.place(data.letters.index(formula.tree.text))), complaint)
        return row.fault(f"is a row in which {quote(text)} {complaint}")

    return formula.weights(given, len(next(iter(given.values())).high), cell, fault)
