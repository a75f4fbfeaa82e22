"""Take in a request within the limits, and run its job: at once if its size bounds the work, or else in a worker."""

import asyncio
from functools import partial

from starlette.requests import Request
from starlette.responses import Response

from app.errors import GivensError, TooLarge, Unavailable
from app.web.service.jobs import Call, Job, Reply
from app.web.service.metrics import Metrics
from app.web.service.parts import run_in_parts
from app.web.service.workers import MOST_SHORT_BYTES, ClientGone, Workers
from app.web.settings import Settings

RETRY_SECONDS = "5"


class Dispatcher:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self._settings, self._metrics, self._limits = settings, metrics, settings.limits()
        self.workers = Workers(settings)
        self._held = 0
        metrics.queue.set_function(lambda: self.workers.waiting)
        metrics.busy.set_function(lambda: self.workers.busy)
        metrics.held.set_function(lambda: self._held)

    async def respond(self, job: Job, request: Request, base_url: str = "") -> Response:
        call, held = Call(b"", request.headers.get("content-type", ""), base_url), [0]
        try:
            call.body = await self._body(request, held) if request.method == "POST" else request.scope["query_string"]
            reply = await self._run(job, call, request)
        except GivensError as error:
            reply = await asyncio.to_thread(job.brief_refusal, error, call)
        except ClientGone:
            reply = Reply(b"", "client_gone", 499)
        finally:
            self._held -= held[0]
        self._metrics.outcome(reply.outcome).inc()
        headers = reply.headers | {"Retry-After": RETRY_SECONDS} if reply.status == 503 else reply.headers
        return Response(reply.body, reply.status, headers or None, reply.media_type)

    async def _run(self, job: Job, call: Call, request: Request) -> Reply:
        if job.is_bounded and len(call.body) <= MOST_SHORT_BYTES and job.is_bounded(call.body):
            return job(call, self._limits)

        async def disconnect() -> None:
            while (await request.receive())["type"] != "http.disconnect":
                pass

        if job.parts:
            return await run_in_parts(job, call, partial(self.workers.run, disconnect=disconnect), self._limits)
        return await self.workers.run(job, call, disconnect)

    async def _body(self, request: Request, held: list[int]) -> bytes:
        """Read the body. `held` is what it adds to the memory that large bodies hold together."""
        settings, chunks, size, more = self._settings, [], 0, True
        declared = request.headers.get("content-length", "")
        self._admit(int(declared) if declared.isdigit() else 0)
        try:
            async with asyncio.timeout(settings.max_upload_seconds):
                while more:
                    message = await request.receive()
                    if message["type"] == "http.disconnect":
                        raise ClientGone
                    chunk, more = message.get("body", b""), message.get("more_body", False)
                    size += len(chunk)
                    if size > min(MOST_SHORT_BYTES, settings.max_body_bytes):
                        self._admit(size, held[0])
                        self._held, held[0] = self._held + size - held[0], size
                    chunks.append(chunk)
        except TimeoutError:
            limit = f"{settings.max_upload_seconds:g} s (GIVENS_MAX_UPLOAD_SECONDS)"
            raise TooLarge(f"The body did not arrive within {limit}. Send a smaller one.", code="slow_upload") from None
        return b"".join(chunks)

    def _admit(self, size: int, counted: int = 0) -> None:
        settings = self._settings
        settings.require("max_body_bytes", size, "The request has {} bytes or more", "Send less, or upload a .gz file")
        if size > MOST_SHORT_BYTES:
            self.workers.require_room()
            if self._held > counted and self._held - counted + size > settings.max_waiting_bytes:
                limit = settings.describe("max_waiting_bytes")
                raise Unavailable(f"The server is busy: waiting requests fill its {limit} bytes. Try again shortly.")
