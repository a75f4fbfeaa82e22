"""What a user can ask for beside the system itself. The API, the form and the command line share it."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Extra = Literal["steps", "elimination", "qr", "comparison", "inverse", "determinant"]
Task = Literal["qr", "inverse", "determinant", "rank", "rref", "null_space", "column_space", "eigenvalues", "value"]
Order = Literal["down", "up", "adjacent"]
TASK_NAMES: dict[Task, str] = {
    "qr": "QR factors",
    "inverse": "inverse",
    "determinant": "determinant",
    "rank": "rank",
    "rref": "reduced echelon form",
    "null_space": "null space",
    "column_space": "column space",
    "eigenvalues": "eigenvalues",
    "value": "value",
}
"""What each task finds, as a sentence would name it."""
OFFERED_TASKS: dict[Task, str] = {task: name for task, name in TASK_NAMES.items() if task != "value"}
"""Those that a control or a choice lists. A value is asked for by writing its expression."""
FOR_SQUARES: tuple[Task, ...] = ("inverse", "determinant", "eigenvalues")
Assumed = Annotated[
    list[Annotated[str, Field(max_length=120, pattern="^.+=[^=]+$")]],
    Field(max_length=40, description="Answers to questions about the input, as their `choices` give them."),
]
PerRow = Annotated[str, Field(max_length=10_000)] | list[int | float | str] | None


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    exact: Annotated[
        bool | None,
        Field(
            description="Left out: exact arithmetic when the system is small and rational. "
            "`true`: up to 300 unknowns. `false`: doubles only."
        ),
    ] = None
    rank_tolerance: Annotated[
        float | None,
        Field(
            ge=0,
            lt=1,
            description="For noisy data: directions weaker than this fraction of the strongest count as zero. "
            "Implies doubles.",
        ),
    ] = None
    prove: Annotated[
        bool | None,
        Field(
            description="Left out: try for `proved_error` on a dense system of up to 500 unknowns. "
            "`true`: at any dense size. `false`: never."
        ),
    ] = None
    decimal: Annotated[Literal[".", ","] | None, Field(description="The decimal mark, for an ambiguous text.")] = None
    assume: Assumed = Field(default_factory=list)
    parameters: Annotated[
        list[Annotated[str, Field(min_length=1, max_length=40)]],
        Field(max_length=40, description="Letters that are not unknowns. The reply gives the cases of their values."),
    ] = Field(default_factory=list)
    values: Annotated[
        list[Annotated[str, Field(max_length=2100, pattern="^[^=]+=[^=]+$")]],
        Field(max_length=40, description="Values for parameters, each as `k=2` or `k=sqrt(2)/2`."),
    ] = Field(default_factory=list)
    model: Annotated[
        str | None,
        Field(max_length=10_000, description="Fit this equation to the columns of a table, as in `y = a + b x`."),
    ] = None
    weights: Annotated[
        PerRow, Field(description="w ≥ 0 for each row, to minimise Σ w r²: a column, a formula in columns, or a list.")
    ] = None
    sigma: Annotated[
        PerRow, Field(description="Instead of `weights`, each row's known standard deviation, in the same forms.")
    ] = None
    confidence: Annotated[float, Field(gt=0, lt=1, description="Of the intervals of a fit.")] = 0.95
    predict: Annotated[
        list[Annotated[str, Field(max_length=2000)]],
        Field(max_length=1000, description="Points at which to evaluate a model, each as `x=5` or `t=2, u=0.5`."),
    ] = Field(default_factory=list)
    constraints: Annotated[
        list[Annotated[str, Field(max_length=100_000)]],
        Field(max_length=6000, description="Equations that must hold, as `a + b = 1`; and bounds, as `0 <= a <= 5`."),
    ] = Field(default_factory=list)
    nonnegative: Annotated[bool, Field(description="Bound every unknown below by 0.")] = False
    include: Annotated[list[Extra], Field(max_length=10, description="More to put in the reply.")] = Field(
        default_factory=list
    )
    convention: Annotated[
        Literal["positive", "lapack"],
        Field(description="For `steps` and `qr`. `positive` has r ≥ 0; `lapack` gives r the sign of the pivot."),
    ] = "positive"
    task: Annotated[
        Task | None, Field(description="What to find out about one matrix, or about the A of a whole system.")
    ] = None
    order: Annotated[
        Order,
        Field(
            description="For `steps` and `qr`: how each column is cleared. `down` and `up` turn every row against the "
            "pivot's, from the top or from the bottom. `adjacent` turns neighbouring rows, from the bottom."
        ),
    ] = "down"

    def chosen(self) -> dict[str, object]:
        """Return the options that differ from their defaults."""
        return self.model_dump(include=set(Options.model_fields), exclude_defaults=True)
