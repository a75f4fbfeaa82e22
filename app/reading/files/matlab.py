"""Take apart a .mat file of versions 5 to 7, as MathWorks' "MAT-File Format" lays it out.

SciPy's compiled reader trusts the types and lengths that a file states, and a damaged one can crash it. Here a wrong
one raises an exception. Cells, text and objects are passed over unread.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

import numpy as np
from scipy.sparse import csc_array

from app.limits import Limits
from app.reading.files.packed import require_unpacked
from app.reading.files.variables import Shape

Element = tuple[int, memoryview]
"""A type and its bytes."""

HEADER_BYTES = 128
BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
COMPRESSED = 15
STRUCT, SPARSE, OBJECT, NUMERIC_CLASSES = 2, 5, 17, range(5, 16)
LOGICAL, COMPLEX = 0x200, 0x800


@dataclass(frozen=True)
class Variable:
    name: str
    kind: int
    flags: int
    dimensions: Shape
    content: memoryview
    order: str

    @classmethod
    def of(cls, content: memoryview, order: str) -> Self:
        """Read the flags, the dimensions, which an object lacks, and the name. An empty field has none of them."""
        if not content:
            return cls("", 0, 0, (), content, order)
        parts = _elements(content, order)
        flags = int(_numbers(next(parts), order)[0])
        dimensions = () if flags & 0xFF == OBJECT else tuple(map(int, _numbers(next(parts), order)[:32]))
        if any(each < 0 for each in dimensions):
            raise ValueError("A dimension is negative.")
        return cls(_name(next(parts)[1]), flags & 0xFF, flags, dimensions, content, order)

    @property
    def shape(self) -> Shape | None:
        """What holds no numbers has none."""
        return self.dimensions if self.kind in NUMERIC_CLASSES else None

    def fields(self) -> dict[str, Self]:
        """Return those of a single struct. Anything else has none."""
        if (self.kind, self.dimensions) != (STRUCT, (1, 1)):
            return {}
        parts = self._parts()
        width, names = int(_numbers(next(parts), self.order)[0]), next(parts)[1]
        starts = range(0, len(names), max(1, width))
        return {_name(names[k : k + width]): self.of(next(parts)[1], self.order) for k in starts}

    def array(self) -> Any:
        parts = self._parts()
        if self.kind != SPARSE:
            return self._values(parts).reshape(self.dimensions, order="F")
        rows, starts = (_numbers(next(parts), self.order) for _ in range(2))
        count = int(starts[-1])
        # MATLAB may call the bytes of a logical matrix doubles. Each that is stored is true.
        values = np.ones(len(rows), bool) if self.flags & LOGICAL else self._values(parts)
        return csc_array((values[:count], rows[:count], starts), shape=self.dimensions)  # type: ignore[arg-type]

    def _parts(self) -> Iterator[Element]:
        return islice(_elements(self.content, self.order), 3, None)

    def _values(self, parts: Iterator[Element]) -> Any:
        real = _numbers(next(parts), self.order)
        if not self.flags & COMPLEX:
            return real.astype(real.dtype.newbyteorder("="))
        values = real.astype(np.complex64 if real.dtype.char == "f" else complex)
        values.imag = _numbers(next(parts), self.order).reshape(real.shape)
        return values


def variables(data: bytes, limits: Limits) -> dict[str, Variable]:
    """Return the variables by name. The one without a name is the workspace of the file's functions and objects."""
    order, found, size = BYTE_ORDERS[data[HEADER_BYTES - 2 : HEADER_BYTES]], {}, 0
    for kind, content in _elements(memoryview(data)[HEADER_BYTES:], order):
        if kind == COMPRESSED:
            stream = zlib.decompressobj()
            for start in range(0, len(content), 2**14):  # Measured first, so that a refusal takes no memory.
                size += len(stream.decompress(content[start : start + 2**14]))
                require_unpacked(size, limits)
            _, content = next(_elements(memoryview(zlib.decompressobj().decompress(content)), order))
        if (variable := Variable.of(content, order)).name:
            found[variable.name] = variable
    return found


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    """An element of up to four bytes shares eight with its tag. Others are padded to eight, unless compressed."""
    at = 0
    while at < len(data):
        kind, length = struct.unpack_from(order + "II", data, at)
        if kind >> 16:
            kind, length, start, at = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + length + (0 if kind == COMPRESSED else -length % 8)
        if start + length > min(at, len(data)):
            raise ValueError("An element is cut short.")
        yield kind, data[start : start + length]


def _numbers(element: Element, order: str) -> Any:
    return np.frombuffer(element[1], order + NUMBER_TYPES[element[0]])


def _name(letters: memoryview) -> str:
    return bytes(letters).partition(b"\0")[0].decode("latin-1")
