"""A system whose rows have weights or known deviations: from an option, or from the ± of its equations."""

import re
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any

import numpy as np
from flint import fmpq

from app.errors import BadInput, Notice, counted
from app.numbers.formula import approximation
from app.numbers.matrices import objects
from app.numbers.rational import ZERO
from app.problem.entries import Entries
from app.problem.fit import SETTLING_BITS, Fractions, Measurements, Terms
from app.problem.system import System
from app.reading.ambiguity import fits as questions
from app.reading.constraints import Constrainer, real_fraction, real_system
from app.reading.files.json_arrays import ArrayReader
from app.reading.fits import columns
from app.reading.fits.columns import STEP, Column, as_column, underflow
from app.reading.fits.letters import letters_for
from app.reading.fits.weights import Formula, Weights, weights_option
from app.reading.lexicon.tables import DEVIATION, SIDE_NAME, VARIANCE, WEIGHT
from app.reading.source import Misread, Source
from app.reading.tables.cells.kinds import PLAIN
from app.reading.text.evaluate.affine import Form, entries_of
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.evaluate.systems import system_of
from app.reading.text.tree import Node
from app.reading.values import scalars


@np.errstate(all="ignore")
def weighted(system: System, source: Source) -> Measurements:
    """Apply the option `weights` or `sigma` to a system that has no model."""
    (option, given), count = weights_option(source), system.a.shape[0]
    if isinstance(system, Measurements):
        raise BadInput(f"The equations have their own deviations, after ±. Leave {option} out.", (option,))
    source.limits.require_dense(system.a.shape[0], system.a.shape[1], "A weighted system")

    def fault(index: int, complaint: str) -> BadInput:
        return BadInput(f"In {option}, the value for row {index + 1} {complaint}", (option, index))

    if isinstance(given, str):
        cells = re.split(r"[;\s]+|,\s" if source.decimal == "," or ", " in given else r"[,;\s]+", given.strip(" \n[]"))
        if len(cells) < 2 or not all(PLAIN.fullmatch(cell.replace(",", ".")) for cell in cells):
            return _measured(*_by_formula(system, source, fault))
        given = cells
    entries = ArrayReader(option, (option,), source).read(given)
    if len(given) != count:
        have = f"{option} has {counted(len(given), 'value')}, but the system has {counted(count, 'row')}"
        raise BadInput(f"{have}. Give one for each row.", (option,))
    for i in np.flatnonzero(np.iscomplex(entries.doubles) | np.isnan(entries.doubles))[:1]:
        raise fault(int(i), "is not a real number. Write one.")
    return _measured(system, Weights("the list", option == "sigma", _column(entries), _cells(entries), fault))


def _by_formula(system: System, source: Source, fault: Callable[[int, str], BadInput]) -> tuple[System, Weights]:
    """The formula may use b, and the columns under a header. One that only holds weights leaves the system."""
    whole = Entries.arranged([system.a, system.b], lambda *both: np.column_stack(both))
    names = list(system.unknowns or ()) if system.headings else []
    names.append(next((each for each in system.headings if letters_for([each])[0] not in letters_for(names)), "b"))
    letters, (option, text) = letters_for(names), weights_option(source)
    formula = Formula.read(text, option, names, letters, source)
    places = {name: letters.index(name) - len(letters) for name in formula.names}
    given = {name: whole.select(lambda values, j=j: values[:, j]) for name, j in places.items()}  # type: ignore[misc]
    cells = {name: _cells(each) for name, each in given.items()}
    doubled = {name: _column(each) for name, each in given.items()}
    weights = formula.weights(doubled, whole.shape[0], lambda index, name: cells[name](index), fault)

    def is_apart(name: str) -> bool:
        is_alone = formula.tree.kind == "name" and not SIDE_NAME.fullmatch(name)
        return name in given and (is_alone or any(each.fullmatch(name) for each in (DEVIATION, VARIANCE, WEIGHT)))

    if len(kept := [j for j, name in enumerate(letters) if not is_apart(name)]) < len(letters):
        if len(kept) < 2:
            raise BadInput(
                "Without its column of weights, the table has no A and b. Give a model, such as y = a.", ("model",)
            )
        a, b = whole.select(lambda values: values[:, kept[:-1]]), whole.select(lambda values: values[:, kept[-1]])
        if SIDE_NAME.fullmatch(letters[kept[-1]]):  # It is last now, so its place is in no doubt.
            system.warnings = [each for each in system.warnings if not _asks_for_side(each)]
        system = replace(system, a=a, b=b, unknowns=[names[j] for j in kept[:-1]])
    return system, weights


def _asks_for_side(notice: Notice) -> bool:
    return any(each.startswith("side=") for choice in notice.choices for each in choice.request.get("assume", ())[-1:])


def _cells(entries: Entries) -> Callable[[Any], Any]:
    values = cache(lambda: entries.near() if entries.values is None else entries.values)
    return lambda index: values()[index]


def _column(entries: Entries) -> Column:
    """Plain numbers stand for what is written."""
    entries = replace(entries, doubles=entries.dense)
    low, radius = entries.lost(True)
    return Column(entries.doubles, np.zeros(entries.shape) if low is None else low, radius + STEP)


def _measured(system: System, weights: Weights) -> Measurements:
    whole = Entries.arranged([system.a, system.b], lambda *both: np.column_stack(both))
    roots, plain, cell = weights.roots, _column(whole), _cells(whole)
    terms = as_column(columns.multiply(plain, roots[:, None]))
    high, low, radii = terms.high, terms.low, np.array(np.broadcast_to(terms.radius, whole.shape))
    is_out = roots.high == 0
    high[is_out] = low[is_out] = radii[is_out] = 0
    radius = float(radii[(is_sound := np.isfinite(high + low) & (radii < np.inf))].max(initial=STEP))
    for i, j in np.argwhere(~is_sound).tolist():
        with scalars.precisely():
            term = as_column(scalars.multiply(cell((i, j)), weights.root(i)))
        if not np.isfinite(term.high):
            raise weights.fault(i, "takes its row out of the range of doubles. Change the units.")
        high[i, j], low[i, j] = term.high, term.low

    def exactly() -> Fractions:
        factors, values = [weights.root(i) for i in range(len(high))], cell(...)
        near = (
            approximation(value, SETTLING_BITS) * factor
            for row, root in zip(values, factors, strict=True)
            for factor in [approximation(root, SETTLING_BITS)]
            for value in row
        )
        are_exact = (all(isinstance(each, fmpq) for each in part) for part in (values.flat, factors))
        return Fractions(objects(near, whole.shape), *are_exact)

    radius = 1.01 * radius + (0 if is_sound.all() else underflow(high.T))
    parts = (np.ascontiguousarray(part[:, j]) for j in (slice(-1), -1) for part in (high, low))
    found = Terms(next(parts), next(parts), next(parts), next(parts), radius, roots.high, False, exactly)
    own = {each.name: getattr(system, each.name) for each in fields(System)}
    return Measurements(**own, terms=found, weights=weights.text, has_sigma=weights.is_sigma)


@np.errstate(all="ignore")
def adjustment(
    rows: Sequence[tuple[Node, Form]], stated: Sequence[Node], unknowns: list[str], evaluator: Evaluator
) -> Measurements:
    """Return the system of the rows that were `stated` with ±. The other rows hold exactly."""
    source, by_end = evaluator.source, {each.end: each for each in stated}
    measured = [row for row in rows if row[0].end in by_end]
    for end in by_end.keys() - {node.end for node, _ in measured}:
        raise by_end[end].fault("is a measurement, so it cannot give a constant its value. Leave its ± out.")
    nodes = [by_end[node.end] for node, _ in measured]
    entries = entries_of([_deviation(each, evaluator) for each in nodes], (len(nodes),), nodes)
    if len(stated) == 1 and not re.search(r"[.,%]", source.text[stated[0].parts[-1].start : stated[0].end]):
        source.doubt(questions.two_signs(is_alone=len(rows) == 1), stated[0].start, stated[0].end)
    system = real_system(system_of(measured, unknowns, source), "Measurements", source.loc)
    source.limits.require_dense(system.a.shape[0], system.a.shape[1], "A weighted system")
    exact = Constrainer(system)
    for node, form in (row for row in rows if row[0].end not in by_end):
        exact.equation(form, node, source)

    def fault(index: int, complaint: str) -> Misread:
        return nodes[index].parts[-1].fault(complaint)

    return _measured(system, Weights("the deviations after ±", True, _column(entries), _cells(entries), fault))


def _deviation(measurement: Node, evaluator: Evaluator) -> scalars.Scalar:
    """A percentage is one of the measured value."""
    _, value, written = measurement.parts
    is_relative = (written.kind, written.text) == ("postfix", "%")
    if written.names() - {"pi", "π"} or (is_relative and value.names()):
        complaint = "has a name beside its ±. Write a measurement in numbers with no units, as in x = 1.2 ± 0.1."
        raise measurement.fault(f"{complaint} If it stands for two equations, solve one system for each sign.")
    deviation = evaluator.scalar(written)
    if is_relative:
        size = evaluator.scalar(value)
        deviation = scalars.multiply(deviation, -size if real_fraction(size, value) < ZERO else size)
    real_fraction(deviation, written)
    return deviation
