"""A job turns the bytes of a request into the bytes of a reply, so it can run here or in a worker process."""

import logging
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field

import msgspec

from app.errors import Failure, GivensError, TooLarge
from app.limits import Limits

log = logging.getLogger("givens")

MOST_REFUSAL_BYTES = 4000
ASK_FOR_LESS = "Use the command line, which has no such limit, or ask for a smaller result"


@dataclass(slots=True)
class Call:
    body: bytes
    content_type: str = ""
    base_url: str = ""
    part: slice = field(default_factory=lambda: slice(None))
    """For a job with `Parts`: those to do."""


@dataclass(slots=True)
class Reply:
    body: bytes
    outcome: str
    """For the metrics: the kind of solution, or the code of the refusal."""
    status: int = 200
    media_type: str = "application/json"
    headers: dict[str, str] = field(default_factory=dict)


def json_refusal(error: GivensError, _call: Call | None = None) -> Reply:
    """A refusal never repeats a large input, so it loses its longest choices until it is short."""
    detail: dict[str, object] = {"loc": ["body", *error.loc], "msg": error.message, "type": error.code}
    choices = list(error.choices)
    while True:
        body = msgspec.json.encode({"detail": [detail | ({"choices": choices} if choices else {})]})
        if len(body) < MOST_REFUSAL_BYTES or not choices:
            return Reply(body, error.code, error.status)
        choices.remove(max(choices, key=lambda choice: len(msgspec.json.encode(choice))))


@dataclass(frozen=True)
class Parts:
    """How to do a job piece by piece, so that a part that brings its worker down is refused alone."""

    count: "Job"
    """Its reply is their number, in digits."""
    joined: Callable[[list[Reply], Limits], Reply]


@dataclass(frozen=True)
class Job:
    work: Callable[[Call, Limits], Reply]
    refusal: Callable[[GivensError, Call], Reply] = json_refusal
    brief_refusal: Callable[[GivensError, Call], Reply] = json_refusal
    """For work that was stopped or never begun. The server's own process draws it, so it costs little for any call."""
    is_bounded: Callable[[bytes], bool] | None = None
    """Tells whether a short body is sure to take only milliseconds, and so needs no worker."""
    parts: Parts | None = None

    def __call__(self, call: Call, limits: Limits) -> Reply:
        try:
            reply = self.work(call, limits)
            limits.require("max_reply_bytes", len(reply.body), "The reply has {} bytes", ASK_FOR_LESS)
            return reply
        except GivensError as error:
            return self.refusal(error, call)
        except MemoryError:
            message = "The server has too little memory for this. Send a smaller problem."
            return self.brief_refusal(TooLarge(message), call)
        except Exception as error:  # Its message may quote the input, so only its type and place are logged.
            log.error("%s\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))
            return self.refusal(Failure("The solver failed on this input. Please report it as a fault."), call)
