"""Read many plain decimals at once. Anything unusual, faults too, is left to the reader of single entries."""

import io
import re
import warnings
from contextlib import suppress
from typing import Any, cast

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from app.limits import Limits
from app.numbers.matrices import objects
from app.numbers.rational import ZERO, Rational, from_decimal, rational
from app.problem.entries import Entries
from app.reading.blocks import Block
from app.reading.source import Mark

TINY_EXPONENTS = [re.compile(letter + rb"-0*[1-9]\d\d") for letter in (b"e", b"E")]
PARTS = re.compile(r"(.*?)([-+]?[\d.]+(?:[eE][-+]?\d+)?)j")
SHORT = r"(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d\d?(?!\d))?"
"""A decimal so short that its double neither overflows nor underflows."""
TERM = re.compile(
    rf" ?([-+]) ?((?>-?(?:\d{{1,30}}/[1-9]\d{{0,29}}(?![\d.eE])|{SHORT})))? ?\*? ?(?![eE]\d)"
    r"(?:([a-zA-Z])[(\[](\d{1,9})[)\]]|([a-zA-Z]{1,24}+(?:_[a-zA-Z]{1,24})?)(?:_?\{?(\d{1,9})\}?)?)"
)
IN_BRACKETS = re.compile(r"[-+\d.,;\s\[\]{}eEij]+")
BETWEEN_ROWS = re.compile(r"[\]}]\s*,?\s*[\[{]")


def read_grid(text: str, separator: str, mark: Mark | None, limits: Limits) -> Entries | None:
    """Read lines of real or complex decimals that form a rectangle. The separator " " stands for any blanks.

    Commas are read as decimal marks only if `mark` says so.
    """
    data = text.encode(errors="replace").strip(b"\n")
    blanks = b" \t" if separator == " " else b" "
    rest = data.translate(None, b"0123456789+-eE" + blanks + separator.encode())
    if rest.translate(None, b"\n.,ij") or not data.strip():
        return None
    if b"," in rest or (mark == "," and separator != ","):
        if b"." in rest or mark != ",":
            return None
        data = data.replace(b",", b".")
    elif mark == ",":
        return None
    if is_complex := b"i" in rest or b"j" in rest:
        data = data.replace(b"i", b"j")
        data = data if separator == " " else data.replace(b" + ", b"+").replace(b" - ", b"-")
    rows, delimiter = rest.count(b"\n") + 1, separator.strip(" ") or None
    first = data[: data.find(b"\n")] if rows > 1 else data
    if b"\n\n" in data or (is_complex and b"+-" in data):
        return None
    limits.require_dense(rows, max(1, (first.count(separator.encode()) + 1 if delimiter else len(first.split())) - 1))
    doubles = loaded(data, dtype=complex if is_complex else float, delimiter=delimiter)
    if doubles is None or len(doubles) != rows or not are_faithful(doubles, data, limits):
        return None

    def written() -> NDArray[Any]:
        return objects(map(_exact, data.decode().replace(separator, " ").split()), doubles.shape)

    return Entries(doubles if not is_complex or doubles.imag.any() else doubles.real.copy(), written)


def loaded(data: bytes, **options: Any) -> NDArray[Any] | None:
    """Return the table that `numpy.loadtxt` reads, or nothing if it finds a fault."""
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        return np.loadtxt(io.BytesIO(data), ndmin=2, **options)
    return None


def may_underflow(data: bytes) -> bool:
    """Tell whether some plain decimal might round to zero."""
    return b"0" * 200 in data or ((b"e" in data or b"E" in data) and any(each.search(data) for each in TINY_EXPONENTS))


def are_faithful(doubles: NDArray[Any], data: bytes, limits: Limits) -> bool:
    """Tell whether no decimal overflowed, rounded to zero, or is too long."""
    if not np.isfinite(doubles).all() or may_have_long_number(data, min(200, limits.max_entry_characters // 2)):
        return False
    return bool(doubles.view(float).all()) or not may_underflow(data)


def may_have_long_number(data: bytes, length: int) -> bool:
    """Tell whether any stretch of half the length, at a multiple of that, is all digits, points and slashes."""
    half = max(1, length // 2)
    stretches = np.frombuffer(data, np.uint8, len(data) // half * half).reshape(-1, half)
    for width in (24, half):  # A glance at their starts rules out nearly all of them.
        stretches = stretches[(stretches[:, :width] - np.uint8(ord(".")) <= ord("9") - ord(".")).all(axis=1)]
    return len(stretches) > 0


def _exact(decimal: str) -> Rational:
    if parts := decimal[-1] == "j" and PARTS.fullmatch(decimal):
        return rational(from_decimal(parts[1]) if parts[1] else ZERO, from_decimal(parts[2]))
    return from_decimal(decimal)


def read_brackets(text: str, start: int, limits: Limits) -> tuple[Block | None, int]:
    """Read a rectangle of plain decimals in the bracket at `start`. Return where it ends, or where they do."""
    closer = "]" if text[start] == "[" else "}"
    if is_nested := text[start + 1 : start + 200].lstrip().startswith(text[start]):
        found = re.compile(rf"\{closer}[\s,]*\{closer}").search(text, start)
        end = found.end() if found else 0
    else:
        end = text.find(closer, start) + 1
    inside = text[start + 1 : max(start, end - 1)].strip()
    if is_nested:
        lines = BETWEEN_ROWS.split(inside.rstrip(",")[1:-1].replace("\n", " "))
    else:
        lines = inside.replace(";", "\n").split("\n")
    lines = [line.strip() for line in lines if line and not line.isspace()]
    is_list = not is_nested and "," in inside and ";" not in inside
    is_grid = len(inside) > 500 and not (is_list and len(lines) > 1 and (lines[0].endswith(",") or closer == "}"))
    if is_grid and (entries := read_grid("\n".join(lines), "," if "," in inside else " ", ".", limits)):
        return Block(entries, is_flat=is_list and len(lines) == 1), end
    return None, cast(re.Match[str], IN_BRACKETS.match(text, start)).end()


def terms_of(text: str) -> list[tuple[str, str]]:
    """Return each coefficient, as a signed decimal or fraction, and each name of a sum such as + 2x1 - x_2."""
    return [
        ((size or "1") if sign == "+" else size[1:] if size[:1] == "-" else "-" + (size or "1"), "".join(name))
        for sign, size, *name in TERM.findall(text)
    ]


def exact(coefficient: str) -> fmpq:
    top, _, bottom = coefficient.partition("/")
    return from_decimal(top) / from_decimal(bottom) if bottom else from_decimal(top)
