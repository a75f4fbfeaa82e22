"""The replies, as OpenAPI describes them. `app.render.reply` writes them, and a test holds the two together."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from app.options import Task
from app.solver.by_hand.elimination import Operation
from app.solver.by_hand.records import Method
from app.solver.solution import Kind


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid")


class ComplexNumber(Model):
    re: float
    im: float


class ComplexFraction(Model):
    re: str
    im: str


Number: TypeAlias = float | ComplexNumber
Fraction: TypeAlias = str | ComplexFraction
Numbers: TypeAlias = list[Number] | list[list[Number]]
Fractions: TypeAlias = list[Fraction] | list[list[Fraction]]


def said(description: str) -> Any:
    return Field(description=description)


class Skipped(Model):
    """A piece of `text` that was not used. Its places count the code points of the text as it was sent, from 0."""

    start: int
    end: Annotated[int, said("Just past its last character.")]


class Choice(Model):
    """One answer to a question, or one remedy."""

    label: str
    request: Annotated[
        dict[str, Any],
        said("The fields to merge into the request: options, or a rewritten `text`. Each replaces its own."),
    ]


Choices: TypeAlias = Annotated[list[Choice], Field(default_factory=list, description="Left out where there are none.")]


class SolveWarning(Model):
    code: str
    message: Annotated[str, said("Says what to do.")]
    choices: Choices


class ExactAnswer(Model):
    """Strings in lowest terms. The general solution is that of the reduced echelon form."""

    x: Fractions
    free: Annotated[list[int], said("The indices of the free unknowns.")]
    particular: Annotated[Fractions | None, said("With the free unknowns at 0; null if inconsistent.")]
    null_space: Annotated[list[Fractions], said("One member for each free unknown.")]
    determinant: Fraction | None
    inverse: list[list[Fraction]] | None
    contradiction: Annotated[
        list[Fraction] | None, said("If inconsistent: a weight for each equation, whose sum reads 0 = c with c ≠ 0.")
    ]


class ExactStep(Model):
    """Entry strings such as `sqrt(5)/5`."""

    c: str
    s: str
    matrix: list[list[str]]


class Step(Model):
    """A rotation of the rows p and q that clears the entry of row q in `column`."""

    p: int
    q: int
    column: int
    c: Number
    s: Number
    angle: Annotated[float | None, said("In radians; null if complex.")]
    matrix: Annotated[list[list[Number]], said("[A | b] after the rotation; for a task, A alone.")]
    exact: Annotated[ExactStep | None, said("For real rational input up to 6 by 6.")]


class RowOperation(Model):
    """`swap` exchanges `row` and `other`; `scale` multiplies `row` by `factor`; `add` adds `factor` times `other`."""

    operation: Operation
    row: int
    other: int | None
    factor: Fraction | None
    matrix: Annotated[list[list[Fraction]], said("[A | b] after the operation; for a task, A or [A | I].")]


class Factors(Model):
    """A = Q R, in economy size and unpivoted."""

    q: list[list[Number]]
    r: list[list[Number]]


class Compared(Model):
    method: Method
    x: Annotated[Numbers | None, said("Null where the method breaks down.")]
    error: float | None
    residual_norm: float | None
    growth: Annotated[float | None, said("The largest entry met, over the largest entry of A.")]
    seconds: float


Formulas: TypeAlias = list[str] | list[list[str]]


class Case(Model):
    """The general solution wherever all of `zero` are zero and none of `nonzero` is."""

    kind: Annotated[Kind | None, said("Null for a special case that is not worked out.")]
    zero: list[str]
    nonzero: list[str]
    particular: Annotated[Formulas | None, said("Shaped as x; null if inconsistent or not worked out.")]
    null_space: list[Formulas] | None


class Symbolic(Model):
    """Formulas in integers, names, `i`, `sqrt(...)`, `+ - * / ^` and brackets."""

    parameters: list[str]
    cases: list[Case]
    determinant: Annotated[str | None, said("Null if A is not square.")]


Interval = Annotated[list[float], Field(min_length=2, max_length=2)]


class Prediction(Model):
    value: float
    interval: Annotated[Interval | None, said("Of the model's value there.")]
    prediction_interval: Annotated[Interval | None, said("Of a new row of weight 1; null where σ is known.")]


class Fit(Model):
    """The scatter of the data about a model. Null stands where the data cannot tell."""

    degrees_of_freedom: Annotated[int, said("The rows of nonzero weight, less the rank that the constraints leave.")]
    residual_sd: Annotated[float | None, said("√(Σ w r² / degrees of freedom)")]
    chi_squared: Annotated[float | None, said("Σ w r², where σ is known.")]
    covariance: Annotated[list[list[float]] | None, said("Rescaled by the scatter unless σ is known.")]
    standard_errors: Annotated[list[float] | None, said("One for each unknown; null if the rank is deficient.")]
    intervals: Annotated[list[Interval] | None, said("For each unknown, at the `confidence` that was asked for.")]
    p_values: Annotated[list[float | None] | None, said("Two-sided, of each unknown being 0; null for a fixed one.")]
    predictions: Annotated[list[Prediction] | None, said("One for each point of `predict`.")]
    r_squared: Annotated[float | None, said("About the weighted mean if the model has a constant term, else about 0.")]


class TaskResult(Model):
    """One thing that was asked about a matrix: a number, a list, a matrix, or a list of vectors."""

    value: Annotated[
        Number | Numbers | None, said("In doubles. Null if there is none, with parameters, or past their range.")
    ]
    exact: Annotated[
        Fraction | list[Fraction | None] | list[list[Fraction]] | None,
        said("Of the same shape, in fractions or formulas. An eigenvalue that needs more than a square root is null."),
    ]
    scientific: Annotated[str, said("Only for a number past the range of doubles, such as `1.25e+400`.")] = ""


class SolveResponse(Model):
    """The answer is in `symbolic` for `kind: parametric` and in `results` for `kind: matrix`. Both have a null `x`."""

    kind: Literal[Kind, "parametric", "matrix"]
    shape: tuple[int, int]
    rank: int | None
    unknowns: list[str]
    x: Annotated[Numbers | None, said("The least-squares solution of least norm.")]
    null_space: Annotated[list[Numbers] | None, said("A basis; null past a million numbers.")]
    residual_norm: Annotated[float | None, said("‖b − A x‖₂")]
    condition_number: Annotated[float | None, said("In the 2-norm, within a factor of 10; null if rank-deficient.")]
    error_bound: Annotated[float | None, said("Not below max|x − x*| / max|x*| in any column; null if unverified.")]
    proved_error: Annotated[
        list[float] | list[list[float]] | None,
        said("Shaped as x: proved not to be below each error; null where no proof was tried or found."),
    ]
    method: Annotated[Literal["givens", "exact"] | None, said("`exact` where x is the rounded exact answer.")]
    exact: ExactAnswer | None
    fit: Annotated[Fit | None, said("For a table with a model.")]
    active: Annotated[list[int] | None, said("Under constraints, the unknowns that lie on a bound.")]
    symbolic: Annotated[Symbolic | None, said("For a system with parameters, or a small one with square roots.")]
    skipped: Annotated[list[Skipped] | None, said("For `text`: its labels, comments, sentences and markup.")]
    warnings: list[SolveWarning]
    steps: list[Step] | None
    elimination: Annotated[list[RowOperation] | None, said("Gauss-Jordan, for exact systems up to 12 by 12.")]
    qr: Factors | None
    comparison: list[Compared] | None
    inverse: Annotated[list[list[Number]] | None, said("The pseudo-inverse.")]
    determinant: Annotated[Number | None, said("Null if A is not square, or doubles cannot hold it.")]
    results: Annotated[dict[str, TaskResult] | None, said("What the tasks found, and unknown matrices, by name.")]


class ParseResponse(Model):
    """Entry strings: `a` and `b`; for a task perhaps `a` alone; for a matrix equation `equation` and `matrices`."""

    a: list[list[str]] | None
    b: list[str] | list[list[str]] | None
    equation: str | None
    matrices: dict[str, list[list[str]]] | None
    unknowns: list[str]
    tasks: Annotated[list[Task], said("What is asked about A.")]
    constraints: Annotated[list[str], said("The equations that hold exactly, and the tightest bounds.")]
    weights: Annotated[list[str] | None, said("Each row's weight, to 15 digits.")]
    sigma: Annotated[list[str] | None, said("Each row's known standard deviation, to 15 digits.")]
    skipped: list[Skipped]
    warnings: list[SolveWarning]


class RotateResponse(Model):
    matrix: list[list[float]]
    result: list[float]


class Fault(Model):
    loc: list[str | int]
    msg: Annotated[str, said("A plain sentence with the place and the remedy.")]
    type: str
    choices: Choices


class Refusal(Model):
    detail: list[Fault]


class BatchResponse(Model):
    replies: Annotated[list[SolveResponse | Refusal], said("For each problem in order, its reply or its refusal.")]


class Health(Model):
    status: Literal["ready"]
    version: str
