"""A plot of points and lines, on axes with round ticks. The macro in plot.html draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from app.problem.plain import shortened
from app.solver.arrays import Array

WIDTH, HEIGHT = 400, 270
TOP, BOTTOM = 26, HEIGHT - 42
LETTER_WIDTH = 7.5
LONGEST_TITLE = 48
PENS = 6
MOST_POINTS = 1500
"""Past this, points that would cover one another are drawn once."""
Kind = Literal["points", "line", "guide"]


@dataclass(frozen=True)
class Series:
    """A line has a gap where a value is not finite. A guide is a faint line."""

    kind: Kind
    x: Array
    y: Array
    spread: Array | None = None
    """How far the bars of points, or the band of a line, reach to either side."""


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    ticks: dict[str, float]

    def placed(self, values: Array | float, start: float, end: float) -> Array:
        return np.asarray(start + (values - self.low) / (self.high - self.low) * (end - start))

    @property
    def room(self) -> float:
        """The width of its longest label."""
        return LETTER_WIDTH * max(map(len, self.ticks))


class Label(NamedTuple):
    text: str
    x: float
    y: float
    degrees: float
    kind: str


@dataclass(frozen=True)
class Plot:
    description: str
    across: Axis
    up: Axis
    left: float
    right: float
    paths: Sequence[tuple[str, str]] = ()
    """The class and the path of each series."""
    labels: Sequence[Label] = ()
    key: Sequence[tuple[str, str]] = ()
    """The class and the meaning of each entry in the legend."""
    is_thinned: bool = False
    width: int = WIDTH
    height: int = HEIGHT
    top: int = TOP
    bottom: int = BOTTOM

    def x(self, values: Array | float) -> Array:
        return self.across.placed(values, self.left, self.right)

    def y(self, values: Array | float) -> Array:
        return self.up.placed(values, BOTTOM, TOP)

    @property
    def x_ticks(self) -> dict[str, float]:
        ticks = list(self.across.ticks.items())
        stride = math.ceil(len(ticks) * (self.across.room + 6) / (self.right - self.left))
        return {label: round(float(self.x(at)), 1) for label, at in ticks[::stride]}

    @property
    def y_ticks(self) -> dict[str, float]:
        return {label: round(float(self.y(at)), 1) for label, at in self.up.ticks.items()}


def frame(description: str, across: Axis, up: Axis) -> Plot:
    """Return an empty plot, with room for the labels of its axes."""
    return Plot(description, across, up, round(max(up.room + 10, across.room / 2)), round(WIDTH - across.room / 2))


def pen(equation: int) -> str:
    """Return the class that gives an equation its colour and its dash."""
    return f"pen-{equation % PENS}"


def counting(title: str, count: int) -> Axis:
    """Return an axis for the whole numbers from 1 to `count`."""
    step = next(each * 10**power for power in range(19) for each in (1, 2, 5) if each * 10**power * 8 >= count)
    return Axis(title, 0.5, count + 0.5, {f"{k:,}": k for k in (1, *range(max(step, 2), count + 1, step))})


def axis(title: str, values: Array, count: int) -> Axis | None:
    """Return an axis around the values, with at most `count` steps of 1, 2 or 5 times a power of ten."""
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high)) or 1.0
    if not 1e-290 < size < 1e300:
        return None
    margin = 0.05 * (high - low) if high - low > 1e-14 * size else size / 2
    low, high = low - margin, high + margin
    power = math.floor(math.log10((high - low) / count))
    steps = (Decimal(each).scaleb(power) for each in (1, 2, 5, 10))
    step = next(each for each in steps if float(each) * count >= 0.999 * (high - low))
    ticks = [k * step for k in range(math.ceil(Decimal(low) / step), math.floor(Decimal(high) / step) + 1)]
    ticks = ticks or [Decimal(f"{(low + high) / 2:.15g}")]
    notations = ([f"{tick.normalize():{form}}" if tick else "0" for tick in ticks] for form in "fe")
    labels = min(notations, key=lambda each: max(7, *map(len, each)))
    signed = (label.replace("e+", "e").replace("-", "−") for label in labels)
    return Axis(shortened(title, LONGEST_TITLE), low, high, dict(zip(signed, map(float, ticks), strict=True)))


@np.errstate(all="ignore")
def plot(description: str, x_title: str, y_title: str, series: Sequence[Series]) -> Plot | None:
    """Frame the points, and the lines as far as they stay near them. None stands for values that cannot be drawn."""
    framed = [each for each in series if each.kind == "points"] or series
    xs, ys = (np.concatenate(parts) for parts in zip(*((each.x, each.y) for each in framed), strict=True))
    is_finite = np.isfinite(xs) & np.isfinite(ys)
    if not is_finite.any():
        return None
    xs, ys = xs[is_finite], ys[is_finite]
    low, high = float(ys.min()), float(ys.max())
    edges = [[each.y] if each.spread is None else [each.y - each.spread, each.y + each.spread] for each in series]
    near = [edge[(edge >= 2 * low - high) & (edge <= 2 * high - low)] for edge in chain(*edges)]
    across, up = axis(x_title, xs, 7), axis(y_title, np.concatenate([[low, high], *near]), 7)
    if not (across and up):
        return None
    empty = frame(description, across, up)
    placed = [(each.kind, empty.x(each.x), empty.y(each.y)) for each in series]
    spreads = [
        _spread(each.kind, empty.x(each.x), *map(empty.y, pair))
        for each, pair in zip(series, edges, strict=True)
        if each.spread is not None
    ]
    return replace(
        empty,
        paths=spreads + [_points(x, y) if kind == "points" else (kind, _line(x, y)) for kind, x, y in placed],
        is_thinned=any(kind == "points" and len(x) > MOST_POINTS for kind, x, _ in placed),
    )


def _spread(kind: Kind, x: Array, *edges: Array) -> tuple[str, str]:
    """Return bars with caps, or a band that has a gap wherever its line has."""
    low, high = (edge.clip(-HEIGHT, 2 * HEIGHT) for edge in edges)
    drawn = np.flatnonzero(np.isfinite(x + low + high))
    if kind == "points":
        return "error-bars", "".join(f"M{x[k] - 3:.1f} {low[k]:.1f}h6m-3 0V{high[k]:.1f}m-3 0h6" for k in drawn)
    runs = (run for run in np.split(drawn, np.flatnonzero(np.diff(drawn) > 1) + 1) if len(run))
    outlines = ([*zip(x[run], low[run], strict=True), *zip(x[run[::-1]], high[run[::-1]], strict=True)] for run in runs)
    return "band", "".join("M" + "L".join(f"{at:.1f} {up:.1f}" for at, up in each) + "Z" for each in outlines)


def _points(x: Array, y: Array) -> tuple[str, str]:
    """Of many points, keep one in each small cell. So a crowd is thinned, and a point that stands alone is kept."""
    is_finite = np.isfinite(x) & np.isfinite(y)
    x, y = x[is_finite], y[is_finite]
    kind = "points" if len(x) <= 100 else "points many"
    if len(x) > MOST_POINTS:
        cells = np.full((WIDTH // 3 + 1, HEIGHT // 3 + 1), -1)
        cells[(x / 3).astype(int), (y / 3).astype(int)] = np.arange(len(x))
        x, y = x[cells[cells >= 0]], y[cells[cells >= 0]]
    return kind, "".join(f"M{across:.1f} {up:.1f}h0" for across, up in zip(x.tolist(), y.tolist(), strict=True))


def _line(x: Array, y: Array) -> str:
    """Lift the pen where the line has no value, or lies far outside the frame."""
    is_drawn = np.isfinite(x) & (abs(y - HEIGHT / 2) < 4 * HEIGHT)
    pens = np.where(np.append(False, is_drawn[:-1]), "L", "M")
    return "".join(f"{pens[k]}{x[k]:.1f} {y[k]:.1f}" for k in np.flatnonzero(is_drawn))
