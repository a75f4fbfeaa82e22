"""The only requests that the server's own process solves: those whose size alone bounds the work."""

import re
from typing import Annotated

import msgspec

FEW = msgspec.Meta(max_length=12)
"""Rows, unknowns and right-hand sides."""
LONG_OR_EXTREME = re.compile(rb"[0-9.]{25}|[eE][-+]?0*(?:[2-9][0-9]|1[0-9]{2})")
"""A number of 25 characters, or an exponent past 19. Exact arithmetic pays for each digit, and 1e-308 has 308."""
Row = Annotated[list[float], FEW]


class Plain(msgspec.Struct, forbid_unknown_fields=True):
    """A field that is not listed here, such as a new option, sends its request to a worker."""

    a: Annotated[list[Row], FEW]
    b: Annotated[list[float | Row], FEW]
    exact: bool | None = None
    prove: bool | None = None
    rank_tolerance: float | None = None


DECODER = msgspec.json.Decoder(Plain)


def is_plain(body: bytes) -> bool:
    """Tell whether a body is a small dense system of short JSON numbers, and asks only for its solution."""
    try:
        DECODER.decode(body)
    except (msgspec.DecodeError, UnicodeError):
        return False
    return not LONG_OR_EXTREME.search(body)
