"""Where a language keeps to whole numbers, and so drops a fraction that its user may have meant to keep."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from app.problem.entries import Entries
from app.reading.former.scripts.evaluating.namespace import Namespace
from app.reading.former.scripts.parsing.pieces import Item, fault, flattened
from app.reading.source import Misread
from app.reading.values.grammar import Node, parse

READINGS = {"fraction": "Keep the fraction", "whole": "Drop the remainder"}
DECLARED = re.compile(r"\b(?:int|long)\b[\w\[\], ]*$")


def as_divided(namespace: Namespace, text: str, items: Sequence[Item]) -> str:
    """Return a calculation as it stands; or, if the user chooses, with 1/2 as the 0 that it is in C."""
    limits, cuts = namespace.source.limits, []
    if namespace.dialect.divides_integers and "/" in text and len(text) <= limits.max_entry_characters:
        with suppress(Misread, ZeroDivisionError):
            cuts = list(_cuts(parse(text, limits)))
    doubt = "divides whole numbers, so this language drops the remainder. Choose, or write 1.0/2."
    if cuts and namespace.source.ask("division", items[0].start, items[-1].end, doubt, READINGS, "fraction") == "whole":
        for node, value in reversed(cuts):
            text = f"{text[: node.start]}({value}){text[node.end :]}"
    return text


def _cuts(node: Node) -> Iterator[tuple[Node, Fraction]]:
    """Yield each calculation in whole numbers that loses a remainder, with what is left."""
    count = next((k for k, part in enumerate(node.parts) if not _is_whole(part)), len(node.parts))
    if node.kind != "product" or count < 2 or not set(node.text[:count]) <= set("*/"):
        count = 0
    else:
        front = node._replace(text=node.text[:count], parts=node.parts[:count], end=node.parts[count - 1].end)
        if (value := _value(front, math.trunc)) != _value(front, Fraction):
            yield front, value
    for part in node.parts[count:]:
        yield from _cuts(part)


def _is_whole(node: Node) -> bool:
    if node.kind == "number":
        return node.text.isdigit()
    return node.kind in ("sum", "product", "group") and "∠" not in node.text and all(map(_is_whole, node.parts))


def _value(node: Node, quotient: Callable[[Fraction], Fraction | int]) -> Fraction:
    if node.kind == "number":
        return Fraction(node.text)
    total = Fraction(node.kind == "product")
    for sign, part in zip(node.text or "+", node.parts, strict=True):
        value = _value(part, quotient)
        if sign in "+-":
            total += value if sign == "+" else -value
        else:
            total = Fraction(quotient(total / value)) if sign == "/" else total * value
    return total


def is_integer_array(namespace: Namespace, entries: Entries, statement: Sequence[Item]) -> bool:
    """Tell whether a definition makes an array that can hold only whole numbers."""
    if not (signs := namespace.dialect.fraction_signs):
        return False
    text, start = namespace.source.text, statement[0].start
    declaration = re.split(r"[;{\n]", text[max(0, start - 80) : start])[-1]
    if has_fractions(entries):
        if DECLARED.search(declaration):
            raise fault(statement, "is declared to hold whole numbers, but has fractions. Declare it as double.")
        return False
    used = {each.text for each in flattened(statement[1:])} & namespace.blocks.keys()
    return used <= namespace.integers and not re.search(signs, declaration + text[start : statement[-1].end])


def has_fractions(entries: Entries) -> bool:
    return bool((entries.dense.real % 1).any())


def as_stored(namespace: Namespace, entry: Entries, items: Sequence[Item]) -> Entries:
    """Return what an array of whole numbers takes of an entry; or all of it, if the user does not choose that."""
    doubt = "goes into an array of whole numbers, so this language drops its fraction. Choose, or make the array real."
    if entry.has_parameters or not has_fractions(entry):
        return entry
    reading = namespace.source.ask("truncation", items[0].start, items[-1].end, doubt, READINGS, "fraction")
    return Entries(np.trunc(entry.dense.real)) if reading == "whole" else entry
