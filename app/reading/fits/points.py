"""The points at which a fitted model is to be evaluated."""

import re

from app.numbers.matrices import objects
from app.numbers.rational import ZERO
from app.problem.fit import Point
from app.reading.constraints import real_fraction
from app.reading.fits.letters import respelled
from app.reading.fits.model import Model
from app.reading.lexicon.letters import plain_name
from app.reading.source import Misread, Source, tidy
from app.reading.text.evaluate.affine import CONSTANT
from app.reading.values import scalars
from app.reading.values.entry import EntryReader
from app.reading.values.marks import evidence

NEXT_SETTING = re.compile(r"(?:[,;]|\band\b|\s)\s*(?=[^\W\d]\w*\s*=)")


def points_of(model: Model, unknowns: list[str], like: Source) -> list[Point]:
    inputs, points = [name for name in model.columns if name in model.fitted.names()], []
    for k, text in enumerate(like.options.predict):
        source = Source(" ".join(tidy(text).split()), like.limits, like.options, ("predict", k))
        with source.placing(f"In point {k + 1} of predict"), scalars.precisely():
            values = _settings(model, inputs, source)
            try:
                form = model.evaluator(values, scalars).form(model.fitted)
                *terms, constant = (real_fraction(form.get(name, ZERO), model.fitted) for name in (*unknowns, CONSTANT))
            except Misread:
                complaint = "gives the model no real value in doubles, as with ln(0) or 1/0. Choose another point."
                raise Misread(0, len(source.text), complaint) from None
        label = source.text if "=" in source.text else f"{inputs[0]}={source.text}"
        points.append(Point(label, objects(terms, (len(terms),)), constant))
    return points


def _settings(model: Model, inputs: list[str], source: Source) -> dict[str, scalars.Scalar]:
    """Read t=2, u=0.5. A model of one column takes a bare value too. Its other columns may be set, to no effect."""
    whole, values = (0, len(source.text)), dict[str, scalars.Scalar]()
    remedy = f"Write it as {', '.join(f'{name}=1' for name in inputs[:12])}."
    if not inputs:
        raise Misread(*whole, "is a point, but the fitted side of the model uses no column. Leave predict out.")
    for setting in NEXT_SETTING.split(respelled(source.text, model.headings).strip()):
        name, sign, text = (each.strip(" ,;") for each in setting.rpartition("="))
        name = plain_name(name) if sign or len(inputs) > 1 else inputs[0]
        if name and name not in model.columns:
            raise Misread(*whole, f"sets {name[:40]}, which is not a column. {remedy}")
        if not (name and text) or name in values:
            raise Misread(*whole, f"does not give each column one value. {remedy}")
        reader = EntryReader(source.limits, source.decimal or evidence([text]), model.source.questions)
        try:
            reader.double(text)
        except Misread as fault:
            raise fault.at(*whole) from None
        values[name] = reader.value(text)
    for name in (name for name in inputs if name not in values):
        raise Misread(*whole, f"has no value for {name}. {remedy}")
    return values
