"""The pieces that a text is cut into, once. Every character is in exactly one token, and every token has a role."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "number", "word", "sign", "open", "close", "string", "command", "space", "newline", "prompt",
    "numbers", "terms", "table",
]  # fmt: skip
"""A name with its subscript is one `word`, and an operator such as := or .* is one `sign`.

The last three each hold a long stretch whole: plain decimals, terms such as + 2x1, and the rows of a printout.
"""
Role = Literal["math", "markup", "comment", "label", "note"]


@dataclass(slots=True)
class Token:
    """`start` and `end` are its place in the source. `text` is what it stands for, as α for \\alpha."""

    kind: Kind
    text: str
    start: int
    end: int
    role: Role = "math"
