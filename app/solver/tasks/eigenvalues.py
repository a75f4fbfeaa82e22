"""Eigenvalues and eigenvectors, from the exact characteristic polynomial.

Let g be a factor of it that does not split, λ a root of g, and w a vector with g(A) w = 0. With h(x) = g(x)/(x - λ),
v = h(A) w has (A - λI) v = g(A) w = 0. So v is a sum of the exact vectors w, A w, A² w, ... and only their weights
are rounded, in intervals, to as many digits as it takes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from app.errors import OutOfRange, TooLarge
from app.numbers.echelon import rref
from app.numbers.formula import Value, nearest
from app.numbers.matrices import objects
from app.numbers.rational import ONE, midpoint, to_float, working_precision
from app.problem.entries import rounded
from app.solver.arrays import Array
from app.solver.solution import Result
from app.solver.tasks.findings import Eigenspace, Findings, Spectrum
from app.solver.tasks.polynomial import Part, exact_roots, parts_of, product_of
from app.solver.tasks.results import in_whole_numbers, interval, of_exact, sharp_interval
from app.solver.tasks.roots import enclosed_roots
from app.solver.tasks.study import Study

LARGEST_WHOLE = 10**6
"""An exact eigenvector that would have a larger entry is scaled to have the largest entry 1."""
SURE_BITS = 80
MOST_BITS = 1_000_000
"""The working precision times the degree of a factor, past which its roots take more than a few seconds."""


def admit(study: Study) -> None:
    remedy = "They are found exactly, which takes too long beyond that. Send a smaller matrix"
    study.limits.require("max_eigenvalues", study.shape[0], "The matrix has {} eigenvalues", remedy)


def eigenvalues(study: Study, found: Findings) -> Findings:
    parts = parts_of(study.values)
    spaces = [space for part in parts for space in _spaces(part, study)]
    spaces.sort(key=lambda space: (-space.value.real, -space.value.imag))
    factors = list({id(space.factor): space.factor for space in spaces}.values())
    spectrum = Spectrum(product_of(factors), factors, spaces)
    return replace(found, results=found.results | _results(spectrum, study.dtype), spectrum=spectrum)


def _results(spectrum: Spectrum, dtype: np.dtype[Any]) -> dict[str, Result]:
    spaces = spectrum.spaces
    repeated = [space for space in spaces for _ in range(space.multiplicity)]
    values = np.array([space.value for space in repeated])
    values, n = values.astype(np.result_type(values, dtype)), len(repeated)
    firsts = accumulate((space.multiplicity for space in spaces), initial=0)
    owners = [first for space, first in zip(spaces, firsts, strict=False) for _ in range(space.dimension)]
    vectors = np.vstack([np.asarray(space.vectors.value, values.dtype) for space in spaces])
    exact_vectors = [
        np.full((space.dimension, n), None) if space.vectors.exact is None else space.vectors.exact for space in spaces
    ]
    has_exact = any(space.exact is not None for space in spaces)
    return {
        "eigenvalues": Result(values, objects((space.exact for space in repeated), (n,))),
        "eigenvectors": Result(vectors, np.vstack(exact_vectors) if has_exact else None),
        "belongs_to": Result(np.array(owners)),
        "polynomial": of_exact(objects(spectrum.polynomial, (n + 1,)), dtype),
    }


def _spaces(part: Part, study: Study) -> list[Eigenspace]:
    roots = exact_roots(part.factor)
    if roots is not None:
        return [_exact_space(part, root, study) for root in roots]
    bits = 320
    while bits * part.factor.degree <= MOST_BITS:
        with working_precision(bits):
            if spaces := _rounded_spaces(part, study.dtype):
                return spaces
        bits *= 4
    raise TooLarge(
        f"Some eigenvalues are so close together, or so sensitive, that working to {bits * 3 // 40:,} digits does not "
        "settle them. Round the entries, or subtract a large number that the diagonal has in common."
    )


def _weights(coefficients: Sequence[Any], root: Any) -> list[Any]:
    """Return the coefficients of g(x)/(x - root), lowest first."""
    return list(accumulate(coefficients[:-1], lambda total, coefficient: total * root + coefficient))[::-1]


def _exact_space(part: Part, root: Value, study: Study) -> Eigenspace:
    """Return the basis that elimination of A - λI gives: each free unknown is 1 in one vector and 0 in the others.

    The free unknowns are the last that can be, so that basis is any other one in reduced form, read backwards.
    """
    weights = objects(_weights(part.factor.coefficients, root), (part.factor.degree,))
    basis = np.array([weights @ chain for chain in part.chains])
    vectors = in_whole_numbers(rref(basis[:, ::-1], study.limits)[::-1, ::-1])
    vectors = np.array([_of_modest_size(vector) for vector in vectors])
    shifted = study.values.copy()
    np.fill_diagonal(shifted, shifted.diagonal() - root)
    value = _within_doubles(nearest(root), bool(root))
    doubles = rounded(vectors, np.result_type(type(value), study.dtype)) + 0.0
    return Eigenspace(value, root, part.factor, Result(doubles, vectors), shifted)


def _of_modest_size(vector: Array) -> Array:
    sizes = [abs(sharp_interval(value)).mid() for value in vector]
    largest = max(range(len(sizes)), key=sizes.__getitem__)
    return vector if sizes[largest] <= LARGEST_WHOLE else vector * (ONE / vector[largest])


def _rounded_spaces(part: Part, dtype: np.dtype[Any]) -> list[Eigenspace] | None:
    """Return the space of each root, or None if the working precision leaves a digit in doubt."""
    coefficients = list(map(interval, part.factor.coefficients))
    roots = enclosed_roots(coefficients)
    if roots is None or None in (values := [_nearest(root) for root in roots]):
        return None
    weights = acb_mat([_weights(coefficients, root) for root in roots])
    tables = [(weights * acb_mat([list(map(interval, row)) for row in chain])).tolist() for chain in part.chains]
    spaces = []
    for value, *basis in zip(values, *tables, strict=True):
        balls = list(_orthonormal(basis))
        if not all(entry.rad() < arb(2) ** -SURE_BITS for vector in balls for entry in vector):
            return None
        value = _within_doubles(value, True)
        vectors = np.array([[complex(*map(_middle, (each.real, each.imag))) for each in vector] for vector in balls])
        is_real = isinstance(value, float) and dtype.kind != "c"
        spaces.append(Eigenspace(value, None, part.factor, Result(vectors.real if is_real else vectors), None))
    return spaces


def _orthonormal(basis: list[list[acb]]) -> Iterator[list[acb]]:
    """Yield an orthonormal basis of the same space, by Gram and Schmidt. Each largest entry is real and positive."""
    done: list[list[acb]] = []
    for vector in basis:
        for other in done:
            overlap = sum(u.conjugate() * v for u, v in zip(other, vector, strict=True))
            vector = [v - overlap * u for u, v in zip(other, vector, strict=True)]
        largest = max(vector, key=lambda entry: abs(entry).mid())
        length = sum((entry * entry.conjugate() for entry in vector), acb(0)).real.sqrt()
        scale = abs(largest) / (largest * length)
        done.append([entry * scale for entry in vector])
        yield done[-1]


def _middle(part: arb) -> float:
    return 0.0 if part.contains(0) else float(part.mid())


def _nearest(root: acb) -> complex | None:
    """Return the nearest double, if the interval shows it. A part that is zero must lie below the least double."""
    both = root.real, root.imag
    if not all(part.rel_accuracy_bits() >= 100 or abs(part) < arb(2) ** -1080 for part in both):
        return None
    return complex(*(0.0 if part.contains(0) else to_float(midpoint(part)) for part in both))


def _within_doubles(value: complex, is_nonzero: bool) -> complex:
    if not math.isfinite(max(abs(value.real), abs(value.imag))) or (is_nonzero and not value):
        raise OutOfRange("An eigenvalue lies outside the range of doubles (5e-324 to 1.8e308). Rescale A.", ("a",))
    return value + 0.0 if value.imag else value.real + 0.0
