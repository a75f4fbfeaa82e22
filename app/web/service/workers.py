"""Worker processes, which can be stopped in the middle of a solve.

They form two lanes. A short request first gets a second in the quick lane, where no large solve is ahead of it. If
that is not enough it is stopped, and starts again in the main lane.

Each worker has a pebble pool to itself. In a shared pool, a worker that is killed while it holds the
queue's lock stalls all the others.
"""

import asyncio
import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Awaitable, Callable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing import forkserver
from multiprocessing.context import BaseContext
from typing import Any

import psutil
from pebble import ProcessExpired, ProcessPool

from app.errors import BadInput, GivensError, TooLarge, Unavailable
from app.limits import MIB
from app.web.service.jobs import Call, Job, Reply, log
from app.web.settings import Settings

DIED = "The process that was solving this stopped, perhaps for lack of memory. Try again, or send a smaller problem."
CRASHED = "The process that was reading or solving this crashed. If it is a file, save it again, or save it as .csv."
FAULTS = {-getattr(signal, name, signal.SIGSEGV) for name in ("SIGSEGV", "SIGBUS", "SIGABRT", "SIGFPE", "SIGILL")}
"""The exit codes of a process that its own work brought down."""
FIRST_WINDOWS_FAULT = 0xC0000000
MOST_SHORT_BYTES = 16_000
QUICK_SECONDS = 1.0
QUICK_WORKERS = 2
"""One goes on answering while the other is stuck."""
MOST_QUICK_WAITING = 256
QUICK_NICENESS, MAIN_NICENESS = 3, 10
"""The event loop comes first, and then the quick lane."""
WATCH_SECONDS = 0.05
"""How often a busy worker's memory is read. A limit set in the worker would abort FLINT and BLAS, not refuse."""
MOST_KEPT_BYTES = 512 * MIB
"""A worker that holds more after a job is told to hand its free memory back."""


class ClientGone(Exception):
    """Nobody is left to take the reply."""


class OutOfTime(Exception):
    """A job was stopped at the end of the time that it was given."""


def _context() -> BaseContext:
    """Fork workers from one warm process, in milliseconds. That is safe only on Linux, and needs a temporary file."""
    if sys.platform == "linux":
        with suppress(OSError):
            forkserver.set_forkserver_preload([__name__, "app.web.preload"])
            forkserver.ensure_running()
            return multiprocessing.get_context("forkserver")
    return multiprocessing.get_context("spawn")


def _set_up_process(niceness: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A Python handler would wait for the kernel that is running.
    if hasattr(os, "setpgrp"):
        os.setpgrp()  # A signal to the server's group must not cut short the requests that it is finishing.
        os.nice(niceness)
    threading.Thread(target=_end_with_server, daemon=True).start()


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _warm_up() -> int:
    from app.web.warm import warm_up

    warm_up()
    return os.getpid()


def _release() -> None:
    """Give freed memory back to the system. Being a task, this also displaces the last job's body and reply."""
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # Only glibc has this, and needs it.
        ctypes.CDLL(None).malloc_trim(0)


def _close(pool: ProcessPool, process: psutil.Process | None) -> None:
    pool.stop()  # type: ignore[no-untyped-call]
    if process:
        with suppress(psutil.Error):
            process.kill()  # pebble loses sight of a worker if the process that forked it has died.
    pool.join()


def _death(exit_code: int) -> GivensError:
    """A crash would come again with the same input. A worker that was killed from outside says nothing about it."""
    if exit_code in FAULTS or exit_code >= FIRST_WINDOWS_FAULT:
        log.error("A worker crashed with the exit code %d", exit_code)
        return BadInput(CRASHED, code="worker_crashed")
    return Unavailable(DIED, code="worker_died")


class Workers:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._quick = Lane(settings, QUICK_WORKERS, QUICK_NICENESS)
        self._main = Lane(settings, settings.workers, MAIN_NICENESS)

    @property
    def waiting(self) -> int:
        return self._quick.waiting + self._main.waiting

    @property
    def busy(self) -> int:
        return self._quick.busy + self._main.busy

    def start(self) -> None:
        context = _context()
        self._quick.start(context)
        self._main.start(context)

    async def stop(self) -> None:
        await asyncio.gather(self._quick.stop(), self._main.stop())

    def require_room(self) -> None:
        """Refuse a job for the main lane if its queue is full."""
        if self._main.waiting + self._main.busy >= self._settings.workers + self._settings.max_queue:
            limit = self._settings.describe("max_queue")
            raise Unavailable(f"The server is busy: its queue is at the limit, {limit}. Try again in a few seconds.")

    async def run(self, job: Job, call: Call, disconnect: Callable[[], Awaitable[Any]], spent: float = 0) -> Reply:
        """Run a job, and stop it when its memory or the time not yet `spent` is used up, or its client has gone."""
        gone, seconds = asyncio.ensure_future(disconnect()), self._settings.max_seconds - spent
        try:
            if len(call.body) <= MOST_SHORT_BYTES and seconds > 0:
                if self._quick.waiting >= MOST_QUICK_WAITING:
                    raise Unavailable(f"The server is busy: {MOST_QUICK_WAITING} requests wait. Try again shortly.")
                with suppress(OutOfTime):
                    return await self._quick.run(job, call, min(seconds, QUICK_SECONDS), gone)
                seconds -= QUICK_SECONDS
            if seconds > 0:
                self.require_room()
                with suppress(OutOfTime):
                    return await self._main.run(job, call, seconds, gone)
        finally:
            gone.cancel()
        limit = f"{self._settings.max_seconds:g} s (GIVENS_MAX_SECONDS)"
        raise TooLarge(f"The work was stopped at the limit of {limit}. Send a smaller problem.", code="timeout")


class Lane:
    """A fixed number of workers and the jobs that wait for them. A worker that is stopped or dies is replaced."""

    _context: BaseContext

    def __init__(self, settings: Settings, size: int, niceness: int) -> None:
        self._limits, self._settings, self._size, self._niceness = settings.limits(), settings, size, niceness
        self._idle: asyncio.Queue[ProcessPool] = asyncio.Queue()
        self._pools: dict[ProcessPool, psutil.Process | None] = {}
        self._starting: set[asyncio.Task[None]] = set()
        self.waiting = self.busy = 0

    def start(self, context: BaseContext) -> None:
        self._context = context
        for _ in range(self._size):
            self._add()

    async def stop(self) -> None:
        for task in self._starting:
            task.cancel()
        await asyncio.gather(*(asyncio.to_thread(_close, *each) for each in self._pools.items()))

    def _add(self) -> None:
        task = asyncio.create_task(self._start_one())
        self._starting.add(task)
        task.add_done_callback(self._starting.discard)

    async def _start_one(self) -> None:
        pool = ProcessPool(1, initializer=_set_up_process, initargs=[self._niceness], context=self._context)
        self._pools[pool] = None
        try:
            warming = await asyncio.to_thread(pool.schedule, _warm_up)  # The first fork waits for the preload.
            self._pools[pool] = psutil.Process(await asyncio.wrap_future(warming))
        except Exception as error:
            log.error("A worker could not start: %s", error)
            await asyncio.sleep(1)
            self._replace(pool)
        else:
            self._idle.put_nowait(pool)

    def _replace(self, pool: ProcessPool) -> None:
        threading.Thread(target=_close, args=(pool, self._pools.pop(pool, None)), daemon=True).start()
        self._add()

    async def _take(self, gone: "asyncio.Future[Any]") -> ProcessPool:
        self.waiting += 1
        try:
            while not gone.done():
                taking = asyncio.ensure_future(self._idle.get())
                try:
                    await asyncio.wait([taking, gone], return_when=asyncio.FIRST_COMPLETED)
                finally:
                    taking.cancel()
                if not taking.done():
                    break
                if (process := self._pools[pool := taking.result()]) and process.is_running() and pool.active:
                    return pool
                self._replace(pool)  # It died while idle.
            raise ClientGone
        finally:
            self.waiting -= 1

    async def run(self, job: Job, call: Call, seconds: float, gone: "asyncio.Future[Any]") -> Reply:
        pool = await self._take(gone)
        self.busy += 1
        reply: Reply | None = None
        try:
            work = asyncio.wrap_future(pool.schedule(job, (call, self._limits)))
            try:
                await self._watch(pool, work, seconds, gone)
            finally:
                work.cancel()
            reply = work.result()
            if self._memory(pool) > MOST_KEPT_BYTES:
                pool.schedule(_release)
            return reply
        except ProcessExpired as death:
            raise _death(death.exitcode) from None
        except (BrokenProcessPool, RuntimeError):
            raise Unavailable(DIED, code="worker_died") from None
        finally:
            self.busy -= 1
            if reply:
                self._idle.put_nowait(pool)
            else:
                self._replace(pool)

    async def _watch(
        self, pool: ProcessPool, work: "asyncio.Future[Reply]", seconds: float, gone: "asyncio.Future[Any]"
    ) -> None:
        """Return when the work is done, and raise as soon as it should stop."""
        settings = self._settings
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            await asyncio.wait([work, gone], timeout=min(left, WATCH_SECONDS), return_when=asyncio.FIRST_COMPLETED)
            if work.done():
                return
            if gone.done():
                raise ClientGone
            settings.require("max_worker_bytes", self._memory(pool), "The work was stopped at {} bytes of memory")
        raise OutOfTime

    def _memory(self, pool: ProcessPool) -> int:
        with suppress(psutil.Error):
            if process := self._pools.get(pool):
                return int(process.memory_info().rss)
        return 0
