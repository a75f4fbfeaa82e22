"""Find by bisection the parts of a job that bring a worker down, and answer all the others."""

import time
from collections.abc import Awaitable, Callable
from dataclasses import replace

from app.errors import GivensError, TooLarge
from app.limits import Limits
from app.web.service.jobs import Call, Job, Reply

OF_ONE_PART = ("worker_crashed", TooLarge.code)
"""A crash, or a worker's memory passing its limit. A lack of time or of workers is no one part's fault."""


async def run_in_parts(job: Job, call: Call, run: Callable[..., Awaitable[Reply]], limits: Limits) -> Reply:
    """The whole is tried first. All the tries share the time of one job."""
    assert job.parts
    began = time.monotonic()

    async def attempt(task: Job, part: slice) -> Reply:
        return await run(task, replace(call, part=part), spent=time.monotonic() - began)

    try:
        return await run(job, call)
    except GivensError as error:
        if error.code not in OF_ONE_PART:
            raise
    if (counted := await attempt(job.parts.count, call.part)).status != 200:
        return counted
    replies: list[Reply] = []
    waiting, size = _halves(range(int(counted.body))), 0
    while waiting:
        some = waiting.pop()
        try:
            if (reply := await attempt(job, slice(some.start, some.stop))).status != 200:
                return reply
        except GivensError as error:
            if error.code not in OF_ONE_PART:
                raise
            if len(some) > 1:
                waiting += _halves(some)
                continue
            reply = job.brief_refusal(error, call)
        replies.append(reply)
        if (size := size + len(reply.body)) > 2 * limits.max_reply_bytes:
            break  # `joined` refuses these already, so no more are gathered.
    return job.parts.joined(replies, limits)


def _halves(parts: range) -> list[range]:
    """The first half comes last, to be taken first."""
    middle = len(parts) // 2
    return [half for half in (parts[middle:], parts[:middle]) if half]
