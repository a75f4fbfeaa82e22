"""A real server process on loopback, for tests and benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

ROOT = Path(__file__).parents[1]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(holds, seconds=120):
    """Return the first true value of `holds`. The deadline only keeps a failing test from hanging."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if value := holds():
                return value
        time.sleep(0.02)
    raise TimeoutError(f"{holds} did not come true")


class Server:
    """Keyword arguments are settings. `command` starts another program, which is given --port."""

    def __init__(self, command=(sys.executable, "-m", "app.cli", "serve"), cwd=ROOT, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        environment = os.environ | {f"GIVENS_{name.upper()}": str(value) for name, value in settings.items()}
        self.process = subprocess.Popen(
            [*command, "--port", str(self.port)], cwd=cwd, env=environment, stdout=self._log, stderr=self._log
        )
        idle = httpx.Limits(keepalive_expiry=2)  # By default both ends close at 5 s, and a request could fall between.
        self.client = httpx.Client(base_url=self.url, timeout=120, trust_env=False, limits=idle)

    def __enter__(self):
        wait_until(lambda: self.process.poll() is not None or self.client.get("/healthz").is_success)
        assert self.process.poll() is None, self.log
        return self

    def __exit__(self, *_):
        self.client.close()
        self.process.terminate()
        try:
            self.process.wait(60)
        finally:
            self.process.kill()

    @property
    def log(self):
        shared = getattr(os, "O_TEMPORARY", 0)  # Without it, Windows does not open a temporary file twice.
        with open(self._log.name, "rb", opener=lambda name, flags: os.open(name, flags | shared)) as file:
            return file.read().decode()

    def solve(self, **fields):
        return self.client.post("/api/v1/solve", json=fields)

    def metric(self, name):
        lines = self.client.get("/metrics").text.splitlines()
        return next((float(line.rpartition(" ")[2]) for line in lines if line.startswith(name + " ")), 0.0)

    def workers(self, niceness=None):
        """Return the worker processes, or those of the lane that runs at `niceness`."""
        server, found = psutil.Process(self.process.pid), []
        for child in server.children(recursive=True):
            with suppress(psutil.Error):
                is_worker = child.ppid() != server.pid or "--multiprocessing-fork" in child.cmdline()
                if is_worker and (niceness is None or child.nice() == min(19, server.nice() + niceness)):
                    found += [child] if child.status() != psutil.STATUS_ZOMBIE else []
        return found
