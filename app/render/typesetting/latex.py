"""An expression in LaTeX with amsmath. A user's text is escaped here, as it enters the markup."""

import re

from app.problem.expression import Expression, Matrix, Number
from app.problem.notation import Notation, mantissa_and_exponent, stem_and_index
from app.render.typesetting.letters import latex_letter

MOST_BMATRIX_COLUMNS = 10
"""The default of amsmath's MaxMatrixCols."""
ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
ESCAPES |= {char: "\\" + char for char in "&%$#_{}"}
SIGNS = {"≠": r"\neq", "±": r"\pm", "≈": r"\approx", "·": r"\cdot", "°": r"{}^\circ", "∠": r"\angle"}
SIGNS |= {"⇒": r"\quad\Rightarrow\quad", ",": r",\ ", "\\": r"\backslash", "^": r"\wedge", "~": r"\sim"}
TALL = re.compile(r"\\(frac|begin)")


def escaped(text: str) -> str:
    return "".join(ESCAPES.get(char, char if char.isprintable() else " ") for char in text)


class Latex(Notation):
    def number(self, number: Number) -> str:
        mantissa, exponent = mantissa_and_exponent(number.digits)
        parts = filter(None, [mantissa, exponent and f"10^{{{exponent}}}"])
        return r" \times ".join(parts) + r"\,?" * number.is_uncertain

    def name(self, text: str) -> str:
        stem, index = stem_and_index(text)
        letter = latex_letter(stem) if len(stem) == 1 else None
        if not letter:
            return self.words(text)
        return letter + (index and f"_{{{index if re.fullmatch('[0-9,]+', index) else self.words(index)}}}")

    def words(self, text: str) -> str:
        return self.sign(text) if text == "°" else f"\\text{{{escaped(text)}}}"

    def sign(self, text: str) -> str:
        return f" {SIGNS.get(text) or escaped(text)} "

    def term_sign(self, text: str, is_first: bool) -> str:
        return text if is_first and text in "+-" else self.sign(text)

    def row(self, *pieces: str) -> str:
        return "".join(pieces)

    def fenced(self, inside: str, fence: str = "()") -> str:
        left, right = {"()": "()", "||": (r"\lvert ", r"\rvert "), "{}": (r"\{", r"\}")}[fence]
        return f"\\left{left}{inside}\\right{right}" if TALL.search(inside) else f"{left}{inside}{right}"

    def fraction(self, top: str, bottom: str) -> str:
        return f"\\frac{{{top}}}{{{bottom}}}"

    def power(self, base: str, exponent: str) -> str:
        return (f"{{{base}}}" if base.endswith("}") and "^" in base else base) + f"^{{{exponent}}}"

    def root(self, inside: str, degree: int) -> str:
        return "\\sqrt" + f"[{degree}]" * (degree != 2) + f"{{{inside}}}"

    def function(self, name: str) -> str:
        return f"\\operatorname{{{escaped(name)}}}"

    def matrix(self, matrix: Matrix) -> str:
        """Rows of fractions would touch, so they are set further apart."""
        rows = [" & ".join(map(self, row)) for row in matrix.rows]
        ending = " \\\\[3pt]\n  " if any(map(TALL.search, rows)) else " \\\\\n  "
        body, columns = ending.join(rows), len(matrix.rows[0]) if rows else 0
        if matrix.bar is None and columns <= MOST_BMATRIX_COLUMNS:
            return f"\\begin{{bmatrix}}\n  {body}\n\\end{{bmatrix}}"
        layout = "".join("@{\\quad\\vline\\quad}" * (j == matrix.bar) + "r" for j in range(columns))
        return f"\\left[\\begin{{array}}{{{layout}}}\n  {body}\n\\end{{array}}\\right]"

    def aside(self, inside: str) -> str:
        return f"\\;{inside}"


def latex(expression: Expression, unit: str = "i") -> str:
    """Return the content of a formula. Other characters than ASCII stay, for `letters.for_pdflatex` to replace."""
    return Latex(unit)(expression)
