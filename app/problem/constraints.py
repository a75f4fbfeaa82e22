"""Linear equations that must hold exactly, and bounds on single unknowns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flint import fmpq
from numpy.typing import NDArray


class Bound(NamedTuple):
    value: fmpq
    text: str
    """How a message names it, as in x ≥ 0."""


class Equation(NamedTuple):
    row: NDArray[Any]
    """A real fraction for each unknown, and then the right-hand side."""
    text: str


@dataclass
class Constraints:
    equations: list[Equation] = field(default_factory=list)
    lows: dict[int, Bound] = field(default_factory=dict)
    highs: dict[int, Bound] = field(default_factory=dict)
    """By the index of the unknown. Each holds only its tightest bounds."""
    is_rounded: bool = False
    """Some fraction stands for an irrational value, of which it has `SETTLING_BITS`."""

    def __bool__(self) -> bool:
        return bool(self.equations or self.lows or self.highs)

    @property
    def texts(self) -> list[str]:
        bounds = (each.text for each in (*self.lows.values(), *self.highs.values()))
        return list(dict.fromkeys([*(each.text for each in self.equations), *bounds]))
