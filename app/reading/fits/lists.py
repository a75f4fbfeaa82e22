"""Named lists with an equation under them, which may be data with a model as well as an equation in matrices."""

import re

from app.errors import BadInput
from app.problem.fit import Regression
from app.problem.matrix_equation import MatrixEquation
from app.reading.ambiguity import fits as questions
from app.reading.fits.regression import closing_equation, regression
from app.reading.fits.series import NAMED_LIST, series_in_text
from app.reading.ledger import Ledger
from app.reading.source import Misread, Source

FLAT = re.compile(r"(?:[^;\[\]]*|[^\s;,]+(?:; ?[^\s;,]+)+)[)\]; ]*")
"""One row or one column, after its opening bracket."""


def or_fit(equation: MatrixEquation, source: Source) -> MatrixEquation | Regression:
    """Ask which is meant, if the unknown has a small letter and the text can be fitted."""
    above, last, model = closing_equation(source.text, " ;")
    if not model or source.options.parameters or source.options.values or not equation.unknown.islower():
        return equation
    lines = [line for line in above.splitlines() if line.strip() and line.lstrip()[0] not in "#%"]
    if not all((name := NAMED_LIST.match(line)) and FLAT.fullmatch(line, name.end()) for line in lines):
        return equation
    trial = source.trial()
    try:
        regression(series_in_text(above, model, trial), model, trial)
    except (BadInput, Misread):
        return equation
    usual = "fit" if source.letters.used else "matrices"
    earlier = len(source.notices)
    if source.doubt(questions.model_or_matrices(usual), len(above) + 1, len(above) + 1 + len(last)) == "matrices":
        return equation
    del source.notices[:earlier]  # They were about the other reading.
    source.ledger = Ledger()
    return regression(series_in_text(above, model, source), model, source)
