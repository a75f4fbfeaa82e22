"""The pieces of a text that its problem does not depend on."""

from typing import NamedTuple


class Skipped(NamedTuple):
    """`start` and `end` count code points of the text as it was sent."""

    start: int
    end: int
    is_markup: bool = False
