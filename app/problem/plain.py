"""An expression as plain text. A matrix takes a line for each row, and what stands beside it is set at its middle."""

from app.problem.expression import Expression, Matrix, Name, Number, Words
from app.problem.notation import Notation

TIGHT_SIGNS = ("·", "⋅", "°", "%", "∠", "|", "∗")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def printable(text: str) -> str:
    """Return a text that stays on its line, and cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " if char.isspace() else "?" for char in text)


def side_by_side(*pieces: str) -> str:
    """Join texts of any heights."""
    if "\n" not in (joined := "".join(pieces)):
        return joined
    blocks = [piece.split("\n") for piece in pieces]
    height = max(map(len, blocks), default=1)
    columns = []
    for lines in blocks:
        above, width = (height - 1) // 2 - (len(lines) - 1) // 2, max(map(len, lines))
        columns.append([line.ljust(width) for line in [*[""] * above, *lines, *[""] * (height - above - len(lines))]])
    return "\n".join(map("".join, zip(*columns, strict=True)))


class Plain(Notation):
    is_flat = True

    def number(self, number: Number) -> str:
        return number.digits + " ?" * number.is_uncertain

    def words(self, text: str) -> str:
        return printable(text)

    name = words

    def function(self, name: str) -> str:
        return printable(name)

    def sign(self, text: str) -> str:
        text = printable(text)
        return text if text in TIGHT_SIGNS else f"{text} " if text in ",;" else f" {text} "

    def term_sign(self, text: str, is_first: bool) -> str:
        return text if is_first else f" {text} "

    def after(self, factor: str, left: Expression, right: Expression) -> str:
        is_long = isinstance(right, Name | Words) and len(right.text) > 2
        is_apart = isinstance(left, Matrix) or (isinstance(left, Number) and (is_long or "e" in left.digits))
        return side_by_side(" ", factor) if is_apart or isinstance(right, Matrix) else factor

    def row(self, *pieces: str) -> str:
        return side_by_side(*pieces)

    def fenced(self, inside: str, fence: str = "()") -> str:
        return side_by_side(fence[0], inside, fence[1])

    def fraction(self, top: str, bottom: str) -> str:
        return side_by_side(top, "/", bottom)

    def power(self, base: str, exponent: str) -> str:
        return side_by_side(base, "^", exponent)

    def root(self, inside: str, degree: int) -> str:
        return f"√{inside}" if degree == 2 else f"{inside}^(1/{degree})"

    def matrix(self, matrix: Matrix) -> str:
        cells = [list(map(self, row)) for row in matrix.rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        gaps = ["  |  " if j == matrix.bar else "  " * (j > 0) for j in range(len(widths))]
        lines = ("".join(map(lambda gap, cell, width: gap + cell.rjust(width), gaps, row, widths)) for row in cells)
        return "\n".join(f"[ {line} ]" for line in lines)

    def aside(self, inside: str) -> str:
        return side_by_side("  ", inside.strip(" ") if "\n" not in inside else inside)


def plain(expression: Expression, unit: str = "i") -> str:
    return "\n".join(line.rstrip() for line in Plain(unit)(expression).split("\n"))
