"""Read x·[1; 2] + y·[3; 4] = [5; 6], where the unknowns are numbers and each component makes one equation."""

from dataclasses import replace

import numpy as np
from flint import acb

from app.errors import BadInput
from app.numbers.formula import ONLY_ROOTS
from app.numbers.rational import ONE, ZERO
from app.problem.entries import Entries
from app.problem.system import System
from app.reading.former.equations import natural_order
from app.reading.former.matrices.expressions import Expressions
from app.reading.values import scalars
from app.reading.values.entry import exact_array
from app.reading.values.grammar import Node, walk
from app.reading.values.linear import CONSTANT, Form
from app.reading.values.scalars import Scalar


def combination(whole: Node, expressions: Expressions) -> System | None:
    """Return None unless there are several unknowns, and every term has one of some vectors of the same shape."""
    unknowns = sorted({node.text for node in expressions.undefined(whole)}, key=natural_order)
    vectors = {node.text: expressions.matrices[node.text] for node in walk(whole) if node.text in expressions.matrices}
    shapes = {vector.shape for vector in vectors.values()}
    if len(unknowns) < 2 or len(shapes) != 1 or min(shape := shapes.pop()) != 1 or max(shape) == 1:
        return None
    as_numbers = replace(expressions, constants=expressions.constants | dict.fromkeys(unknowns, ONE), _sizes={})
    if any(name.isupper() and name != "I" and len(vectors) < 3 for name in unknowns) or not _has_vectors(
        whole, as_numbers
    ):
        return None
    expressions.limits.expect_work(20 * max(shape) * len(walk(whole)))
    with scalars.precisely():
        forms = [_component(whole, expressions, vectors, k) for k in range(max(shape))]
        a = _entries([form.get(name, ZERO) for form in forms for name in unknowns], (len(forms), len(unknowns)), whole)
        return System(a, _entries([-form.get(CONSTANT, ZERO) for form in forms], (len(forms),), whole), unknowns)


def _has_vectors(node: Node, expressions: Expressions) -> bool:
    """Tell whether each term of an expression is a number times one vector, or is 0."""
    if node.kind in ("sum", "group"):
        return all(part.text == "0" or _has_vectors(part, expressions) for part in node.parts)
    if node.kind != "product":
        return node.text in expressions.matrices
    sized = [(sign, part) for sign, part in zip(node.text, node.parts, strict=True) if expressions.sizes(part)]
    return len(sized) == 1 and sized[0][0] != "/" and _has_vectors(sized[0][1], expressions)


def _component(whole: Node, expressions: Expressions, vectors: dict[str, Entries], k: int) -> Form:
    def meaning(name: str) -> Form:
        if name not in vectors:
            return {name: ONE}
        exact = vectors[name].formulas
        if exact is None and vectors[name].has_parameters:
            raise BadInput(ONLY_ROOTS)
        return {CONSTANT: acb(complex(vectors[name].dense.flat[k])) if exact is None else exact.flat[k]}

    return expressions.evaluator(meaning).form(whole)


def _entries(values: list[Scalar], shape: tuple[int, ...], whole: Node) -> Entries:
    doubles = np.array([scalars.nearest_double(value, whole.start, whole.end) for value in values])
    return Entries(doubles.reshape(shape), lambda: exact_array(values, shape))
