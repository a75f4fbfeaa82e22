"""Read written equations: 2x + y = 3."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.errors import BadInput
from app.numbers.rational import ONE, ZERO
from app.problem.entries import Entries, sparse_entries
from app.problem.system import System
from app.reading.former.algebra.constants import Definitions, readings_of, with_factors_apart
from app.reading.former.algebra.names import Census
from app.reading.former.algebra.notation import chains_in, plain_equation
from app.reading.former.algebra.parameters import doubt_parameters, first_factors
from app.reading.former.algebra.plausibility import plausible
from app.reading.former.algebra.sides import Row, Side, exact, nearest, rows_of, sides_of, spellings_of
from app.reading.former.around.lines import equations_in
from app.reading.former.around.tasks import doubt_real_unknowns
from app.reading.former.around.words import DEFINING
from app.reading.former.runs import Run
from app.reading.former.tokens import Spelling, Token, unpacked
from app.reading.source import Misread, Source
from app.reading.values import scalars
from app.reading.values.entry import exact_array
from app.reading.values.grammar import Node, plain_name
from app.reading.values.linear import CONSTANT, Evaluator, Form, imaginary_number
from app.reading.values.marks import evidence
from app.reading.values.scalars import Scalar

IMAGINARY_UNITS = ("i", "j")
ASKED_FOR = re.compile(r"(?i:solve\b.*?\bfor|nach)((?: (?:and |und |, )*[^\W\d](?: _ \d+|\d*)\b)+)(?! [-+*=])")
MOST_DENSE = 10_000


def read_equations(tokens: list[Token], source: Source) -> System:
    """A refusal that comes after a question may be due to the usual reading, so it offers the others."""
    try:
        with source.placing():
            equations = [run.tokens for run in equations_in(tokens, source)]
            system = system_of(equations, source, unknowns=_asked_for(tokens))
            doubt_real_unknowns(system, source)
            return system
    except BadInput as refusal:
        question = next((notice for notice in source.notices if notice.choices), None)
        if refusal.choices or not question:
            raise
        message = f"{refusal.message} This may be why. {question.message}"
        raise BadInput(message, refusal.loc, refusal.code, question.choices) from None


def _asked_for(tokens: list[Token]) -> list[str] | None:
    """Return the unknowns that "solve ... for x and y" names."""
    ends = tokens if len(tokens) < 600 else tokens[:300] + tokens[-300:]
    said = (token.text for token in ends if token.role in ("note", "label") and token.kind != "space")
    found = ASKED_FOR.search(" ".join(said))
    return re.sub(r"\b[au]nd\b|,| _ ", lambda m: " " * (m[0] != " _ "), found[1]).split() if found else None


def system_of(
    equations: list[list[Token]],
    source: Source,
    *,
    constants: dict[str, Scalar] | None = None,
    unknowns: list[str] | None = None,
    is_code: bool = False,
) -> System:
    """Each list of tokens is one equation or chain. `unknowns` are those that a call or a sentence names."""
    source.limits.expect_work(sum(30 + len(tokens) for tokens in equations))
    known = frozenset(constants or ())
    runs = [plain_equation(unpacked(tokens, "numbers"), source) for tokens in equations]
    given = _given(equations, runs)
    runs = runs if is_code else [chain for run in runs for chain in chains_in(run, source)]
    runs, glued = with_factors_apart([run for run in runs if run], known)
    census = plausible(runs, known, set(map(plain_name, unknowns or ())), source)
    census.equations = [run for run in census.equations if run]
    if not census.equations:
        raise BadInput("There is no equation here. Write one in each line, as in 2x + y = 3.", source.loc)
    mark = source.decimal or evidence(Spelling(run.tokens).text for run in census.equations)
    constants = (constants or {}) | {name: source.letters.value(name) for name in census.parameters}
    reader = _Reader(census, [sides_of(run, mark, source) for run in census.equations], constants, source, is_code)
    with scalars.precisely():
        rows = reader.first_linear(list(readings_of(census, known | census.parameters, given | glued)))
        names = sorted(set().union(*(row for _, row in rows)) - {CONSTANT}, key=natural_order)
        if not names:
            remedy = "Name the unknowns with letters, as in 2x + y = 3."
            raise BadInput(f"The equations have no unknown. {remedy}", source.loc)
        doubt_parameters(names, len(rows), census, source)
        return _system(rows, names, source)


def _given(equations: list[list[Token]], runs: list[Run]) -> set[str]:
    """Return the names that are set after a word such as "where"."""
    for k, tokens in enumerate(equations[1:], 1):
        if any(token.role == "note" and token.text.lower() in DEFINING for token in tokens[:20]):
            return {plain_name(run.text(0)) for run in runs[k:]}
    return set()


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    pieces = re.split(r"(\d+)", name.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if k % 2 else (0, p) for k, p in enumerate(pieces)], name


@dataclass
class _Reader:
    """Tries the readings of the names in turn: which are constants, and whether i, j and j2 are imaginary."""

    census: Census
    sides: list[list[Side]]
    constants: dict[str, Scalar]
    source: Source
    is_code: bool

    def first_linear(self, readings: list[Definitions]) -> list[tuple[Run, Row]]:
        faults = []
        for definitions in readings:
            for imaginary in self._imaginary_names():
                try:
                    return self._rows(definitions, imaginary)
                except Misread as fault:
                    if fault.code != "nonlinear":
                        raise
                    faults.append(fault)
        faults[-1].choices = self.source.letters.offer(first_factors(self.census, self.source))
        raise faults[-1]

    def _imaginary_names(self) -> Iterator[set[str]]:
        names = self.census.uses.keys()
        units = {
            name for name in names if name in IMAGINARY_UNITS or (name[0] in IMAGINARY_UNITS and name[1:] in names)
        }
        numbers = {name for name in names if imaginary_number(name) is not None}
        count = sum(len(sides) - 1 for sides in self.sides)
        if not units | numbers or len(names) <= count or names == units | numbers:
            yield set()
        if numbers and (len(names - units) <= count or "j1" in numbers):
            yield units
        if units | numbers and names != units | numbers:
            yield units | numbers

    def _rows(self, definitions: Definitions, imaginary: set[str]) -> list[tuple[Run, Row]]:
        values = dict(self.constants)

        def meaning(node: Node) -> Form:
            name = plain_name(node.text)
            if name in values:
                return {CONSTANT: values[name]}
            if (name in imaginary or "." in name) and (number := imaginary_number(name)) is not None:
                return {CONSTANT: number}
            if name not in imaginary:
                return {name: ONE}
            rest = name[1:]
            return (
                {CONSTANT: scalars.multiply(scalars.IMAGINARY, values[rest])}
                if rest in values
                else {rest: scalars.IMAGINARY}
            )

        evaluator = Evaluator(self.source.limits, meaning, self.source.questions, self.is_code)
        for name, index in definitions.items():
            side = self.sides[index][1]
            with side.spelling.placing():
                values[name] = evaluator.number(side.tree, side.tree, "a constant is defined by an unknown")
        spellings, defining = (
            spellings_of(self.census.uses.keys() - values.keys() - imaginary),
            set(definitions.values()),
        )
        return [
            (run, row)
            for index, run in enumerate(self.census.equations)
            if index not in defining
            for row in rows_of(self.sides[index], evaluator, spellings)
        ]


def _system(rows: list[tuple[Run, Row]], unknowns: list[str], source: Source) -> System:
    shape, column = (len(rows), len(unknowns)), {name: j for j, name in enumerate(unknowns)}
    sides = [-exact(row.pop(CONSTANT, ZERO)) for _, row in rows]
    counts = [len(row) for _, row in rows]
    source.limits.require_sparse(*shape, sum(counts))
    doubles = [
        nearest(value) if isinstance(value, str) else scalars.nearest_double(value, *run.span())
        for run, row in rows
        for value in row.values()
    ]

    def written() -> np.ndarray | None:
        return exact_array([exact(value) for _, row in rows for value in row.values()], (len(doubles),))

    columns = np.array([column[name] for _, row in rows for name in row])
    a = sparse_entries(Entries(np.array(doubles), written), np.repeat(np.arange(len(rows)), counts), columns, shape)
    side_doubles = [scalars.nearest_double(side, *run.span()) for side, (run, _) in zip(sides, rows, strict=True)]
    b = Entries(np.array(side_doubles), lambda: exact_array(sides, shape[:1]))
    return System(Entries(a.dense, a.written) if shape[0] * shape[1] <= MOST_DENSE else a, b, unknowns)
