"""One rotation, on a circle."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Turn:
    """(f, g) and the point on the axis where it lands, on a circle of radius 80 around the origin."""

    x: float
    y: float
    end: int
    arc: str
    is_complex: bool


def turn(f: complex, g: complex, r: complex, is_complex: bool) -> Turn:
    """For complex entries, their sizes are drawn."""
    angle = math.atan2(abs(g), abs(f)) if is_complex else math.atan2(g.real, f.real)
    x, y, end = round(80 * math.cos(angle), 1), round(-80 * math.sin(angle), 1), 80 if is_complex or r.real > 0 else -80
    clockwise = (angle > 0) == (end > 0)
    arc = f"M{0.45 * x:.1f} {0.45 * y:.1f}A36 36 0 0 {int(clockwise)} {0.45 * end:.0f} 0"
    return Turn(x, y, end, arc, is_complex)
