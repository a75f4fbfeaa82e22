"""Enclose the roots of a polynomial g that has no repeated one, however different their sizes or tight their clusters.

Aberth's iteration moves n points towards the n roots. It starts on the circles that the sizes of the coefficients give
(Bini, 1996). It nears a cluster by only a bit or so in each step, so the points of one start again around its centre.
Every root lies in a disc of radius n |g(zᵢ)| / ∏ |zᵢ - zⱼ| around some zᵢ, and one that meets no other has just one.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from flint import acb, acb_poly, arb, ctx

from app.numbers.rational import working_precision

STEPS = 16
"""Of an iteration, between two looks at the clusters."""
ROUGH_BITS = 64
"""Enough for all but the values of g, in which digits cancel."""


def enclosed_roots(coefficients: Sequence[acb]) -> list[acb] | None:
    """Return a box around each root of a monic g, given highest first; None if the working precision is too low."""
    g: Any = acb_poly(list(coefficients)[::-1])
    points = list(_circles(g.coeffs()))
    for _ in range(len(points) + STEPS):
        is_settled = _iterate(g, points)
        boxes = _boxes(g, points)
        clusters = _clusters(boxes)
        if is_settled:
            is_real = all(each.imag.is_zero() for each in coefficients)
            return None if clusters else [_on_axis(box, boxes) if is_real else box for box in boxes]
        for cluster in clusters:
            for k, point in zip(cluster, _restarted(g, [points[k] for k in cluster]), strict=True):
                points[k] = point
    return None


def _circles(coefficients: Sequence[acb]) -> Iterator[acb]:
    """Yield the starts, given cₖ lowest first. Each edge of the hull above log |cₖ| stands for roots of one size."""
    hull: list[tuple[int, float]] = []
    for k, size in enumerate(each.abs_upper() for each in coefficients):
        if size.is_zero():
            continue
        corner = k, float(size.log())
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) <= _slope(hull[-1], corner):
            hull.pop()
        hull.append(corner)
    yield from [acb(0)] * hull[0][0]
    for left, right in pairwise(hull):
        count = right[0] - left[0]
        angles = (math.tau * j / count + left[0] + 0.7 for j in range(count))  # No two are conjugates, or on one ray.
        yield from (acb(-_slope(left, right), angle).exp().mid() for angle in angles)


def _slope(left: tuple[int, float], right: tuple[int, float]) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])


def _iterate(g: Any, points: list[acb]) -> bool:
    """Move the points, and tell whether each is as near to a root as the working precision can show."""
    derivative, moving = g.derivative(), list(range(len(points)))
    last_bits = arb(1, arb(2) ** (2 - ctx.prec))
    for _ in range(STEPS):
        for k in list(moving):
            z = points[k]
            if abs((value := g(z * last_bits)).mid()) <= 4 * value.rad():
                moving.remove(k)
                continue
            with working_precision(ROUGH_BITS):
                repulsion = sum((1 / (z - other) for other in points if other != z), acb(0)).mid()
            points[k] = (z - value.mid() / (derivative(z) - value * repulsion).mid()).mid()
    return not moving


def _boxes(g: Any, points: list[acb]) -> list[acb]:
    def box(k: int, z: acb) -> acb:
        value = g(z)
        with working_precision(ROUGH_BITS):
            gaps = math.prod((abs(z - other) for j, other in enumerate(points) if j != k), start=arb(1))
            reach = arb(0, (len(points) * abs(value) / gaps).abs_upper())
        return z + acb(reach, reach)

    return [box(k, z) for k, z in enumerate(points)]


def _clusters(boxes: list[acb]) -> list[list[int]]:
    """Return each set of two or more boxes that a chain of overlaps joins."""
    groups: list[list[int]] = []
    for k, box in enumerate(boxes):
        met = [group for group in groups if any(box.overlaps(boxes[j]) for j in group)]
        groups = [*(group for group in groups if group not in met), [k, *(j for group in met for j in group)]]
    return [group for group in groups if len(group) > 1]


def _restarted(g: Any, points: list[acb]) -> list[acb]:
    """Return new starts for the k points of a cluster, if they are much closer together.

    Its centre is a simple root of the (k - 1)th derivative of g, which Newton's method finds quickly.
    """
    count, flattened = len(points), g
    for _ in range(count - 1):
        flattened = flattened.derivative()
    centre, slope = (sum(points, acb(0)) / count).mid(), flattened.derivative()
    for _ in range(STEPS):
        centre = (centre - flattened(centre).mid() / slope(centre).mid()).mid()
    if not centre.is_finite():
        return points
    offsets = list(_circles(g(acb_poly([centre, 1])).coeffs()[: count + 1]))
    spread = max(abs(z - points[0]).mid() for z in points)
    is_closer = len(offsets) == count and all(8 * abs(offset) < spread for offset in offsets)
    is_near = abs(centre - points[0]) < 2 * spread
    return [(centre + offset).mid() for offset in offsets] if is_closer and is_near else points


def _on_axis(box: acb, boxes: list[acb]) -> acb:
    """The conjugate of a root of a real g is a root. If it can be no other one, the root is real."""
    mirrored = box.conjugate()
    return box if any(mirrored.overlaps(other) for other in boxes if other is not box) else acb(box.real)
