"""Models as textbooks and statistics programs write them."""

import re
from collections.abc import Sequence

from app.errors import Choice
from app.reading.fits.letters import NAME, RESERVED
from app.reading.fits.offers import free_names
from app.reading.source import Source, tidy
from app.reading.text.dialects import ENTRY
from app.reading.text.markup import undressed
from app.reading.text.tokens import Line

HAT = re.compile(r"\\(?:wide)?hat *(?:\{(\\?\w+)\}|(\\?[a-zA-Z]+))")
FORMULA = re.compile(r"(?:\w+\((?=[^()]*(?:\([^()]*\)[^()]*)*~))?([^~=]+)~([^~=]+?)(?:,.*)?")
PLUS = re.compile(r"\+(?![^()]*\))")


def plain_model(model: str, like: Source) -> str:
    """Return a model without its LaTeX, and without the hats on its estimates."""
    model = tidy(model).replace("ŷ", "y").replace("Ŷ", "Y").replace("\u0302", "").strip()
    if "\\" not in model and not (model.startswith("$") and model.endswith("$")):
        return model
    source = Source(HAT.sub(r" \1\2", model), like.limits, like.options, ("model",))
    with source.placing("In the model"):
        tokens = undressed(source, ENTRY)
    for token, before in zip(tokens[1:], tokens, strict=False):
        token.gap += token.kind == before.kind == "word"
    return Line(tokens).spaced()


def equations_for(formula: str, columns: Sequence[str]) -> tuple[Choice, ...]:
    """Offer the equation that a formula such as y ~ x + I(x^2) stands for, if it is a plain sum of terms."""
    if not (found := FORMULA.fullmatch(re.sub(r"\blog\(", "ln(", formula[:2000]))):
        return ()
    observed, right = found[1].strip(), found[2].strip()
    right = right.removesuffix(")") if right.count(")") > right.count("(") else right
    terms = [term.strip() for term in PLUS.split(re.sub(r"- ?1$", "+ 0", right))]
    if any(name not in (*columns, "I") and not RESERVED.fullmatch(name) for name in NAME.findall(right)):
        model = f"{observed} = {right}"  # It has its coefficients already.
    elif terms != ["0"] and all(term and not re.search(r"[-*/^|.]", re.sub(r"\(.*\)", "", term)) for term in terms):
        factors = [re.sub(r"^I(?=\()", "", term).replace(":", "*") for term in terms if term not in ("0", "1")]
        constant, *slopes = free_names(columns, len(factors) + 1)
        products = [f"{slope} {factor}" for slope, factor in zip(slopes, factors, strict=True)]
        model = f"{observed} = {' + '.join([constant] * ('0' not in terms) + products)}"
    else:
        return ()
    return (Choice(f"Fit {model}", {"model": model}),)
