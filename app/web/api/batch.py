"""Many requests in one body. Each is decoded, solved and refused apart, just as if it had been sent alone."""

from typing import Annotated

import msgspec
from pydantic import BaseModel, ConfigDict, Field

from app.errors import BadInput
from app.limits import Limits
from app.reading import Request
from app.web.api.endpoints import SOLVE
from app.web.service.jobs import Call, Job, Parts, Reply

START, END = b'{"replies":[', b"]}"
FEWER = "Send them in several batches"


class BatchRequest(BaseModel):
    """This describes the body. `Batch` decodes it, and leaves each problem as bytes."""

    model_config = ConfigDict(extra="forbid")

    problems: Annotated[list[Request], Field(description="Each is a body for `/api/v1/solve`.")]


class Batch(msgspec.Struct, forbid_unknown_fields=True):
    problems: list[msgspec.Raw]


DECODER = msgspec.json.Decoder(Batch)


def _problems(call: Call, limits: Limits) -> list[msgspec.Raw]:
    try:
        problems = DECODER.decode(call.body.removeprefix(b"\xef\xbb\xbf")).problems
    except msgspec.ValidationError:
        message = 'The body is not a batch. Send {"problems": [...]}, with a request for each and no other field.'
        raise BadInput(message, ("problems",)) from None
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        message = "The JSON cannot be read. Check its brackets, commas and quotes; NaN and Infinity are not JSON."
        raise BadInput(message, code="json_invalid") from None
    limits.require("max_batch_problems", len(problems), "The batch has {} problems", FEWER)
    return problems


def solve_batch(call: Call, limits: Limits) -> Reply:
    replies, size = [], len(START + END) - 1
    for problem in _problems(call, limits)[call.part]:
        replies.append(SOLVE(Call(bytes(problem)), limits).body)
        size += len(replies[-1]) + 1
        limits.require("max_reply_bytes", size, "The replies have {} bytes or more", FEWER)
    return Reply(START + b",".join(replies) + END, "batch")


def count_problems(call: Call, limits: Limits) -> Reply:
    return Reply(b"%d" % len(_problems(call, limits)), "batch")


def joined(replies: list[Reply], limits: Limits) -> Reply:
    """Each is that of some problems, or the refusal of a single one."""
    bodies = [each.body.removeprefix(START).removesuffix(END) if each.status == 200 else each.body for each in replies]
    body = START + b",".join(bodies) + END
    limits.require("max_reply_bytes", len(body), "The replies have {} bytes", FEWER)
    return Reply(body, "batch")


SOLVE_BATCH = Job(solve_batch, parts=Parts(Job(count_problems), joined))
