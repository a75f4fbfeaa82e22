"""The limits on one problem. Each is checked before the work or the memory is spent."""

from pydantic import BaseModel, ConfigDict, PositiveInt

from app.errors import TooLarge

MIB = 2**20
SMALLER_OR_SPARSE = "Send a smaller one, or use a sparse form if most entries are zero"


class Limits(BaseModel):
    """The service reads each field from the environment variable `GIVENS_<FIELD>`."""

    model_config = ConfigDict(frozen=True)

    max_body_bytes: PositiveInt = 128 * MIB
    max_reply_bytes: PositiveInt = 128 * MIB
    max_unpacked_bytes: PositiveInt = 512 * MIB
    max_dense_entries: PositiveInt = 16_000_000
    max_sparse_dimension: PositiveInt = 1_000_000
    max_sparse_nonzeros: PositiveInt = 10_000_000
    max_factor_bytes: PositiveInt = 2048 * MIB
    max_entry_characters: PositiveInt = 2000
    max_nesting: PositiveInt = 50
    max_exact_unknowns: PositiveInt = 300
    max_exact_entries: PositiveInt = 400_000
    max_exact_digits: PositiveInt = 200_000
    max_equation_size: PositiveInt = 1500
    max_parametric_unknowns: PositiveInt = 12
    max_parameters: PositiveInt = 8
    max_cases: PositiveInt = 64
    max_formula_terms: PositiveInt = 5000
    auto_exact_unknowns: PositiveInt = 40
    auto_exact_entries: PositiveInt = 4000
    auto_exact_digits: PositiveInt = 20_000
    auto_proof_unknowns: PositiveInt = 500
    max_eigenvalues: PositiveInt = 40
    max_constrained_unknowns: PositiveInt = 2000
    max_batch_problems: PositiveInt = 10_000

    def describe(self, name: str) -> str:
        """Return a limit's value and the setting that holds it."""
        return f"{getattr(self, name):,} (GIVENS_{name.upper()})"

    def require(self, name: str, amount: int, what: str, remedy: str = "Send a smaller problem") -> None:
        """Refuse an `amount` past the limit `name`. `what` is a clause with {} for the amount."""
        if amount > getattr(self, name):
            shown = f"{amount:,}" if amount < 10**18 else "more than 10^18"
            raise TooLarge(f"{what.replace('{}', shown)}, but the limit is {self.describe(name)}. {remedy}.")

    def require_dense(self, rows: int, columns: int, name: str = "The matrix", remedy: str = SMALLER_OR_SPARSE) -> None:
        """Refuse a dense matrix that is too large to hold."""
        self.expect_work(rows * columns)
        self.require("max_dense_entries", rows * columns, name + " has {} entries", remedy)

    def require_sparse(self, rows: int, columns: int, nonzeros: int) -> None:
        """Refuse a sparse matrix that is too large to hold."""
        self.expect_work(rows * columns)
        self.require("max_sparse_dimension", max(rows, columns), "The sparse matrix has {} rows or columns")
        self.require("max_sparse_nonzeros", nonzeros, "The sparse matrix has {} nonzeros")

    def expect_work(self, entries: int) -> None:
        """Announce work like that of solving a dense system with this many entries."""

    def leave_event_loop(self) -> None:
        """Announce work whose length is hard to foresee."""
        self.expect_work(self.max_body_bytes + MIB)


class NotCheap(Exception):
    """A released name: what `CheapLimits` raise."""


class CheapLimits(Limits):
    """A released name. The service does not use it, since announced work is no bound on time."""

    def expect_work(self, entries: int) -> None:
        if entries > 2500:
            raise NotCheap


DEFAULT_LIMITS = Limits()
