"""Build the real Dockerfile, run it, and solve through it. `scripts/test-image` runs this."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

from tests.server import ROOT, free_port, wait_until

IMAGE = "givens-solver-test"
CPUS = {"the builder's CPU": {}, "another CPU": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}}


def output(*command):
    return subprocess.check_output(list(map(str, command)), cwd=ROOT, text=True).strip()


def flags(environment):
    return [f"--env={name}={value}" for name, value in environment.items()]


class Docker:
    def build(self, _scratch):
        output("docker", "build", "--tag", IMAGE, ".")
        return json.loads(output("docker", "image", "inspect", IMAGE))[0]["Config"]

    @contextmanager
    def running(self, _config, environment):
        port = environment["PORT"]
        options = ["--detach", "--read-only", "--tmpfs=/tmp", "--cpus=1", f"--publish=127.0.0.1:{port}:{port}"]
        container = output("docker", "run", *options, *flags(environment), IMAGE)
        try:
            yield lambda *command: output("docker", "exec", container, *command)
        finally:
            output("docker", "rm", "--force", container)


class Buildah:
    """Needs root, but neither an engine nor a registry: Debian's own Python stands in for the base image."""

    def build(self, scratch):
        os.environ.update(BUILDAH_ISOLATION="chroot", STORAGE_DRIVER="vfs")
        self.buildah = ["buildah", "--root", scratch / "storage", "--runroot", scratch / "run"]
        root = scratch / "base"
        output("debootstrap", "--variant=minbase", "--include=python3,python3-venv", "bookworm", root)
        wheels = ["--dest", root / "wheels", "--only-binary=:all:", "--python-version=3.11"]
        output(
            sys.executable,
            "-m",
            "pip",
            "download",
            "--quiet",
            *wheels,
            "--requirement",
            "requirements.txt",
            "hatchling",
        )
        base = output(*self.buildah, "from", "scratch")
        output(*self.buildah, "copy", base, root, "/")
        settings = {"PIP_NO_INDEX": 1, "PIP_FIND_LINKS": "/wheels", "PATH": "/usr/bin:/bin"}
        output(*self.buildah, "config", *flags(settings), base)
        output(*self.buildah, "commit", "--quiet", "--rm", base, "stand-in")
        output(*self.buildah, "build", "--format=docker", "--build-arg=BASE=localhost/stand-in", "--tag", IMAGE, ".")
        return json.loads(output(*self.buildah, "inspect", "--type=image", IMAGE))["Docker"]["config"]

    @contextmanager
    def running(self, config, environment):
        container = output(*self.buildah, "from", IMAGE)
        # The container shares this machine's network, so it is kept to loopback.
        command = [*config["Cmd"], "--host", "127.0.0.1"]
        run = [*map(str, self.buildah), "run", *flags(environment), container, "--"]
        process = psutil.Popen([*run, *command], stdin=subprocess.DEVNULL)
        try:
            yield lambda *command: output(*run, *command)
        finally:
            for child in process.children(recursive=True):
                with suppress(psutil.Error):
                    if "serve" in child.cmdline():
                        child.terminate()
            process.wait(60)
            output(*self.buildah, "rm", container)


def check(engine, config, environment):
    port, n = free_port(), 200
    with (
        engine.running(config, environment | {"PORT": port}) as execute,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
    ):
        wait_until(lambda: client.get("/healthz").is_success, 180)
        execute(*config["Healthcheck"]["Test"][1:])
        assert execute("id", "-u") != "0"
        assert not execute("find", "/opt/givens", "-type", "d", "-writable")
        compiled_anew = execute("find", "/tmp", "-name", "*.nbc")
        assert bool(compiled_anew) == bool(environment), compiled_anew
        assert "One solution" in client.get("/", params={"system": "2x = 1"}).text
        assert client.get("/static/swagger-ui.css").is_success
        a = [[1 + (i == j) for j in range(n)] for i in range(n)]
        assert client.post("/api/v1/solve", json={"a": a, "b": [n + 1] * n}).json()["x"] == [1] * n


def main():
    if shutil.which("docker") and subprocess.run(["docker", "info"], capture_output=True, check=False).returncode == 0:
        engine = Docker()
    elif shutil.which("buildah") and shutil.which("debootstrap") and os.geteuid() == 0:
        engine = Buildah()
    else:
        sys.exit("This needs a Docker engine; or else root, buildah and debootstrap.")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o755)
        config = engine.build(Path(scratch))
        for name, environment in CPUS.items():
            check(engine, config, environment)
            print(f"With {type(engine).__name__}, the image starts and solves on {name}.")


if __name__ == "__main__":
    main()
