"""An expression in MathML Core. A user's text is escaped here, as it enters the markup."""

import re

from markupsafe import Markup, escape

from app.problem.expression import Expression, Matrix, Name, Number
from app.problem.notation import Notation, mantissa_and_exponent, stem_and_index
from app.problem.plain import shortened

LONGEST_NAME = 40
SIGN_CLASSES = {"∠": "angle", "⇒": "so"}
TALL = re.compile("<m(frac|table)>")


def _tag(name: str, *children: str, kind: str = "") -> str:
    opening = f'<{name} class="{kind}">' if kind else f"<{name}>"
    return f"{opening}{''.join(children)}</{name}>"


def _token(name: str, text: str, kind: str = "") -> str:
    return _tag(name, escape(text), kind=kind)


class MathML(Notation):
    def number(self, number: Number) -> str:
        mantissa, exponent = mantissa_and_exponent(number.digits)
        parts = [_token("mn", mantissa)] if mantissa else []
        if exponent:
            parts += [self.sign("×")] * len(parts)
            parts.append(self.power(_token("mn", "10"), _token("mn", exponent.replace("-", "−"))))
        if number.is_uncertain:
            parts.append(_token("mtext", "\u00a0?", "aside"))
        return self.row(*parts)

    def name(self, text: str) -> str:
        stem, index = stem_and_index(shortened(text, LONGEST_NAME))
        if index:
            return _tag("msub", _token("mi", stem), _token("mn" if index[0].isdigit() else "mtext", index))
        return _token("mi" if stem.isalpha() else "mtext", stem)

    def words(self, text: str) -> str:
        """A browser drops plain spaces at the ends of a token."""
        return _token("mtext", re.sub("^ | $", "\u00a0", text))

    def sign(self, text: str) -> str:
        return self.words(text) if text == "°" else _token("mo", text.replace("-", "−"), SIGN_CLASSES.get(text, ""))

    def term_sign(self, text: str, is_first: bool) -> str:
        """A sign that opens a piece would be spaced as that of a negative number."""
        return self.sign(text) if is_first else self.sign(text).replace("<mo>", '<mo form="infix">')

    def after(self, factor: str, left: Expression, right: Expression) -> str:
        return _tag("mrow", factor, kind="after") if isinstance(right, Name) and not isinstance(left, Name) else factor

    def row(self, *pieces: str) -> str:
        return pieces[0] if len(pieces) == 1 else _tag("mrow", *pieces)

    def fenced(self, inside: str, fence: str = "()") -> str:
        """Chromium pads a bracket that may stretch, so only those around something tall may."""
        bracket = "<mo>{}</mo>" if TALL.search(inside) else '<mo stretchy="false">{}</mo>'
        return self.row(bracket.format(fence[0]), inside, bracket.format(fence[1]))

    def fraction(self, top: str, bottom: str) -> str:
        return _tag("mfrac", top, bottom)

    def power(self, base: str, exponent: str) -> str:
        """A name's index stands right under its exponent."""
        if base.startswith("<msub>"):
            return _tag("msubsup", base.removeprefix("<msub>").removesuffix("</msub>"), exponent)
        return _tag("msup", base, exponent)

    def root(self, inside: str, degree: int) -> str:
        return _tag("msqrt", inside) if degree == 2 else _tag("mroot", inside, _token("mn", str(degree)))

    def function(self, name: str) -> str:
        return _token("mi", name, "word")

    def matrix(self, matrix: Matrix) -> str:
        """The style sheet draws the brackets, which few fonts can stretch."""

        def cell(i: int, j: int) -> str:
            kinds = ["bar" * (j == matrix.bar), matrix.marks.get((i, j), "")]
            return _tag("mtd", self(matrix.rows[i][j]), kind=" ".join(filter(None, kinds)))

        rows = (_tag("mtr", *(cell(i, j) for j in range(len(row)))) for i, row in enumerate(matrix.rows))
        return _tag("mrow", _tag("mtable", *rows), kind="matrix")

    def aside(self, inside: str) -> str:
        return _tag("mrow", inside, kind="aside")


def mathml(expression: Expression, unit: str = "i") -> Markup:
    """Return the content of a <math> element."""
    return Markup(MathML(unit)(expression))


def pieces(line: Expression, unit: str = "i") -> list[Markup]:
    """Return the contents of several <math> elements, between which the page may wrap the line."""
    return list(map(Markup, MathML(unit).pieces(line)))
