"""The one tree of errors that a user can cause, and the warnings that go with an answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

Location = tuple[str | int, ...]


@dataclass(frozen=True)
class Choice:
    """One answer to a question. `request` holds the fields to merge into the request to get it."""

    label: str
    request: dict[str, Any]


class GivensError(ValueError):
    """A refusal. The message names the place and the remedy; `loc` is the place for programs."""

    status = 422
    code = "bad_input"

    def __init__(
        self, message: str, loc: Location = (), code: str | None = None, choices: tuple[Choice, ...] = ()
    ) -> None:
        super().__init__(message)
        self.message = message
        self.loc = loc
        self.choices = choices
        if code:
            self.code = code


class BadInput(GivensError):
    """The input is not a linear system that doubles can hold."""


class OutOfRange(BadInput):
    """An entry or the solution lies outside the range of doubles."""

    code = "out_of_range"


class TooLarge(GivensError):
    """The work would pass a limit."""

    status = 413
    code = "too_large"


class Unavailable(GivensError):
    """The service cannot take the work now; the same request may succeed later."""

    status = 503
    code = "busy"


class Failure(GivensError):
    """A fault of ours."""

    status = 500
    code = "internal_error"


@dataclass(frozen=True)
class Notice:
    """A warning that comes with an answer. The message says what to do."""

    code: str
    message: str
    choices: tuple[Choice, ...] = ()

    @property
    def is_question(self) -> bool:
        """Tell whether the answer is for one of several readings of the input."""
        return self.code == "ambiguous"

    @property
    def comes_first(self) -> bool:
        """Tell whether the answer may not be all that was meant, so that this must be read before it."""
        return self.is_question or self.code in ("unanswered", "last_column_is_b")


@contextmanager
def offering(choice: Choice) -> Iterator[None]:
    """Give a way out to any refusal from within that has none."""
    try:
        yield
    except GivensError as error:
        error.choices = error.choices or (choice,)
        raise


def quote(text: str, longest: int = 40) -> str:
    """Return a piece of the user's input, cut short and made printable, in quotation marks."""
    piece = text.strip()
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in piece[:longest])
    return f"“{shown}{'…' if len(piece) > longest else ''}”"


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun: "1 row", "2 rows"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
