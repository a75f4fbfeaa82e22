"""Sums and names in plain text. The other notations take their signs from here."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeVar

Thing = TypeVar("Thing")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def is_compound(value: object) -> bool:
    """Tell whether a number has two parts, as 1-2i has."""
    return bool(re.search(r"[\d.][-+]", str(value)))


def signed(terms: Iterable[tuple[object, Thing]]) -> Iterator[tuple[str, str, Thing]]:
    """Yield the sign, the size and the thing of each term that is not zero. The first has no plus."""
    plus = ""
    for value, thing in terms:
        if (text := str(value)) != "0":
            is_negative = text[0] == "-" and not is_compound(text)
            yield "−" if is_negative else plus, text[is_negative:], thing
            plus = "+"


def weighted(terms: Iterable[tuple[object, str]], times: str = " × ") -> str:
    """Return a sum such as 2 × (1) − (2). With nothing for `times`, it reads as (1/2)x + 3 apples."""
    text = ""
    for sign, size, thing in signed(terms):
        is_enclosed = is_compound(size) or ("/" in size and not times)
        between = times or " " * (not is_enclosed and (len(thing) > 2 or "e" in size))
        text += f" {sign} " if text else sign
        shown = f"({size.replace('-', '−')})" if is_enclosed else size
        text += thing if size == "1" else f"{shown}{between}{thing}"
    return text or "0"


def of_equations(weights: Iterable[object]) -> str:
    return weighted((weight, f"({i})") for i, weight in enumerate(weights, 1))
