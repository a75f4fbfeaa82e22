"""The body of a request, which is also the format of a problem file."""

import re
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, PositiveInt, SkipValidation, ValidationError
from pydantic_core import ErrorDetails

from app.errors import BadInput, quote
from app.limits import Limits
from app.options import Extra, Options
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.blocks import task_choices
from app.reading.files.json_arrays import ArrayReader
from app.reading.lexicon.letters import NAME, plain_name
from app.reading.parameters import letters_in
from app.reading.skipped import skipped_in
from app.reading.source import Source, tidy
from app.reading.tasks import finished
from app.reading.text.reader import read_text
from app.reading.text.script.solves import given_equation

Model = TypeVar("Model", bound=BaseModel)


class ComplexEntry(BaseModel):
    model_config = ConfigDict(extra="forbid")

    re: float | str = 0
    im: float | str = 0


Entry = Annotated[
    float | str | ComplexEntry,
    Field(description='A number, `{"re", "im"}`, or a string such as `"-2/3"`, `"1+2i"` or `"sqrt(2)/2"`.'),
]
Vector = Annotated[list[Entry], Field(min_length=1)]
Rows = Annotated[list[Vector], Field(min_length=1)]


class SparseMatrix(BaseModel):
    """Entries by their places, counted from 0. Those in the same place add up."""

    model_config = ConfigDict(extra="forbid")

    shape: tuple[PositiveInt, PositiveInt]
    rows: list[NonNegativeInt]
    cols: list[NonNegativeInt]
    values: list[Entry]


class Request(Options):
    """Give `a` and `b`, or `a` and `task`, or `text`, or `equation` and `matrices`."""

    # Matrices pass through `ArrayReader`: a union of types, tried on each number, would take longer than the solve.
    a: Annotated[SkipValidation[Rows | SparseMatrix | None], Field(description="The matrix, of any shape.")] = None
    b: Annotated[SkipValidation[Vector | Rows | None], Field(description="A vector, or rows for several sides.")] = None
    text: Annotated[str | None, Field(description="The system as a person types or pastes it.")] = None
    equation: Annotated[str | None, Field(description="A matrix equation, such as `A X + X B = C`.")] = None
    matrices: Annotated[
        dict[str, SkipValidation[Rows | Vector | SparseMatrix]] | None,
        Field(max_length=100, description="The known matrices of `equation`, by name. A vector is one column."),
    ] = None
    version: Annotated[Literal[1], Field(description="The version of this format, which problem files state.")] = 1

    def problem(self, limits: Limits) -> Problem:
        given = [name for name in ("a", "b", "text", "equation", "matrices") if getattr(self, name) is not None]
        if self.text is not None and given == ["text"]:
            return read_sent(self.text, self, limits)
        letters = letters_in(self, limits)
        require_no_model(self)
        if given in (["a", "b"], ["a"]):
            return finished(self._system(Source("", limits, self, ("a",), letters=letters)), letters, self)
        if self.equation is not None and given == ["equation", "matrices"]:
            source = Source(tidy(self.equation), limits, self, ("equation",), letters=letters)
            return finished(self._equation(source), letters, self)
        have = f"The request has {' and '.join(given)}{' alone' * (len(given) == 1)}" if given else "No system was sent"
        missing = {"b": ("a",), "equation": ("matrices",), "matrices": ("equation",)}.get("".join(given), ())
        raise BadInput(f"{have}. Give a and b, or a and a task, or text, or equation and matrices.", missing, "missing")

    def _system(self, source: Source) -> System | MatrixProblem:
        a = ArrayReader("a", ("a",), source).read(self.a)
        if len(a.shape) == 1:
            raise BadInput("a is a flat list. Give a list of rows, as in [[1, 2], [3, 4]].", ("a",))
        if self.b is None and self.task:
            return MatrixProblem(a, (self.task,), warnings=source.notices)
        if self.b is None:
            message = "The request has a alone. Give b as well, or a task to do on a."
            raise BadInput(message, ("b",), "missing", task_choices(a))
        b = ArrayReader("b", ("b",), source).read(self.b)
        source.limits.require_dense(b.shape[0], b.shape[-1] if len(b.shape) == 2 else 1, "b")
        return System(a, b, warnings=source.notices)

    def _equation(self, source: Source) -> MatrixEquation:
        matrices, has_vector = {}, False
        for name, value in (self.matrices or {}).items():
            if len(name) > 40 or not re.fullmatch(NAME, name):
                raise BadInput(f"{quote(name)} cannot name a matrix. Use letters, as in A or B2.", ("matrices",))
            reader = ArrayReader(name, ("matrices", name), source)
            matrix = value if isinstance(value, Entries) else reader.read(value)
            has_vector |= len(matrix.shape) == 1
            matrices[plain_name(name)] = as_matrix(matrix)
        equation = given_equation(source, matrices)
        equation.warnings = source.notices + equation.warnings
        equation.is_vector &= has_vector
        return equation


def read_sent(text: str, options: Options, limits: Limits) -> Problem:
    """Read a text as it was sent, and say which pieces of it were passed over."""
    source = Source(tidy(text), limits, options, letters=letters_in(options, limits))
    problem = finished(read_text(source), source.letters, options)
    problem.skipped = skipped_in(text, source)
    return problem


def require_no_model(options: Options) -> None:
    """Refuse a model for an input that cannot be a table with a header."""
    if options.model:
        message = "A fit needs one table whose header names its columns. Send it as text, a CSV file or a spreadsheet."
        raise BadInput(message, ("model",))


def as_matrix(entries: Entries) -> Entries:
    """Return a vector as one column."""
    return entries.select(lambda values: values[:, None]) if len(entries.shape) == 1 else entries


def validated(model: type[Model], data: Any, strict: bool = True) -> Model:
    """Check data against a model, and refuse its first fault in a plain sentence."""
    try:
        return model.model_validate(data, strict=strict)
    except ValidationError as error:
        fault = error.errors(include_url=False, include_input=False)[0]
        loc = tuple(part[:40] if isinstance(part, str) else part for part in fault["loc"])
        raise BadInput(_sentence(model, fault), loc, fault["type"]) from None


def _sentence(model: type[BaseModel], fault: ErrorDetails) -> str:
    if not fault["loc"]:
        return f"The body is not a JSON object. Send one with the fields {', '.join(model.model_fields)}."
    place = " of ".join(f"entry {p + 1}" if isinstance(p, int) else quote(p) for p in reversed(fault["loc"]))
    place = place[0].upper() + place[1:]
    if fault["type"] == "extra_forbidden":
        known = f" The fields are {', '.join(model.model_fields)}." if len(fault["loc"]) == 1 else ""
        return f"{place} is not a known field. Check its spelling, or remove it.{known}"
    if fault["type"] == "missing":
        return f"{place} is missing. Add it."
    if fault["loc"] == ("version",):
        return "This problem file is of a version that this release does not know. Open it with a newer release."
    if fault["loc"] == ("include",):
        return f"{place} must be a list with any of {', '.join(get_args(Extra))}."
    return f"{place} is not valid: {fault['msg'][0].lower()}{fault['msg'][1:]}."
