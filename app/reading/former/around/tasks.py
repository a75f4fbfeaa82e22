"""Ask where a sentence sets another task than the one that the mathematics shows."""

import re

import numpy as np

from app.problem.entries import Entries
from app.problem.system import System
from app.reading.blocks import Block
from app.reading.source import Source

HOMOGENEOUS = re.compile(
    r"\b(?<!non-)(?:homogeneous (?:linear )?(?:system|equation)s?|null ?space|kernel of|nul [A-Z])\b", re.IGNORECASE
)
REAL = re.compile(r"\breal\b(?! *=)|(?:∈|\\in) *(?:\\mathbb\W*)?R")
DETERMINANT = re.compile(
    r"(?:[\s$]|\\\[)*+\\begin\{vmatrix\}(?:(?!matrix).)*\\end\{vmatrix\}(?:[\s$]|\\\])*+", re.DOTALL
)
MOST_SEARCHED = 20_000


def unbarred(source: Source) -> str:
    """Return the text, with brackets for the bars of a lone determinant in LaTeX if that is the task."""
    is_asked = source.options.task == "determinant" and len(source.text) < MOST_SEARCHED
    return source.text.replace("vmatrix", "bmatrix") if is_asked and DETERMINANT.fullmatch(source.text) else source.text


def with_zero_side(blocks: list[Block], source: Source) -> list[Block]:
    """Beside a lone matrix, a word such as "null space" may stand for b."""
    if source.options.task or len(blocks) > 1 or blocks[0].split:
        return blocks
    if not (said := HOMOGENEOUS.search(source.text, 0, MOST_SEARCHED)):
        return blocks
    if said[0].lower().startswith("homogeneous") and not blocks[0].entries.dense[:, -1].any():
        return blocks
    readings = {"last": "The last column is b", "zero": "The whole matrix is A, and b is zero"}
    doubt = "may say that b is zero, but the last column of the matrix was read as b."
    if source.ask("b", *said.span(), doubt, readings, "last") == "last":
        return blocks
    return [*blocks, zero_side(blocks[0])]


def zero_side(matrix: Block) -> Block:
    return Block(Entries(np.zeros((matrix.entries.shape[0], 1))))


def doubt_real_unknowns(system: System, source: Source) -> None:
    """In real unknowns, one complex equation is two."""
    is_complex = np.iscomplexobj(system.a.doubles) or np.iscomplexobj(system.b.doubles)
    if is_complex and not source.letters.used and (said := REAL.search(source.text, 0, MOST_SEARCHED)):
        doubt = (
            "may ask for real unknowns, but they were solved as complex ones. "
            "For real ones, write the real and the imaginary part of each equation as two equations."
        )
        source.ask("real", *said.span(), doubt, {"complex": "Complex unknowns"}, "complex")
