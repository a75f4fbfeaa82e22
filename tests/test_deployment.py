"""The proxy's real configuration before two servers, and the wheel outside the checkout."""

import re
import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx

from tests.conftest import lacking
from tests.server import ROOT, Server, free_port, wait_until

SOLVED = 'givens_outcomes_total{outcome="unique"}'


CONFIG = (ROOT / "deploy/nginx.conf").read_text()


@contextmanager
def proxy(config, folder, *servers):
    """Run nginx before the servers, and yield a client of it. Its log is the file `log` in the folder."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin") or lacking("nginx")
    port = free_port()
    for real, local in {
        "/tmp/": f"{folder}/",
        "listen 8080;": f"listen 127.0.0.1:{port};",
        "server givens:8000;": " ".join(f"server 127.0.0.1:{each.port};" for each in servers),
    }.items():
        assert real in config
        config = config.replace(real, local)
    (folder / "nginx.conf").write_text(config)
    command = [nginx, "-e", "stderr", "-c", folder / "nginx.conf", "-g", "daemon off;"]
    with (folder / "log").open("a") as log, subprocess.Popen(command, stdout=log, stderr=log) as process:
        try:
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client:
                wait_until(lambda: client.get("/healthz"), 30)
                yield client
        finally:
            process.terminate()


def test_two_replicas_behind_the_proxy(tmp_path):
    log, settings = tmp_path / "log", {"workers": 1, "max_body_bytes": 3_000_000}
    with Server(**settings) as first, Server(**settings) as second, proxy(CONFIG, tmp_path, first, second) as client:
        pages = {client.get("/", params={"system": "987123x = 1"}).text for _ in range(6)}
        assert len(pages) == 1 and f"127.0.0.1:{client.base_url.port}/api/v1/solve" in pages.pop()
        assert 0 < first.metric(SOLVED) == 6 - second.metric(SOLVED) < 6
        assert client.post("/api/v1/solve", json={"text": "2x = 1" + " " * 2_000_000}).json()["x"] == [0.5]
        assert client.get("/metrics").status_code == 404
        early = [client.post("/api/v1/solve", content=b" " * 20_000_000) for _ in range(4)]
        assert all(reply.status_code == 413 and "GIVENS_MAX_BODY_BYTES" in reply.text for reply in early)

        first.process.terminate()
        first.process.wait(60)
        assert [client.post("/api/v1/solve", json={"text": "2x = 1"}).json()["x"] for _ in range(4)] == [[0.5]] * 4

        with ThreadPoolExecutor(4) as pool:
            replies = list(pool.map(client.get, ["/healthz?987123"] * 300))
        refused = next(reply for reply in replies if reply.status_code == 429)
        assert refused.headers["retry-after"] and refused.json()["detail"][0]["type"] == "rate_limited"
    assert "GET / 200" in log.read_text() and "987123" not in log.read_text()


def test_the_recipe_for_a_prefix_hides_the_metrics(tmp_path):
    (recipe,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text("utf-8"), re.DOTALL)
    config = CONFIG[: CONFIG.index("location / {")] + recipe + CONFIG[CONFIG.index("location @slow_down") :]
    with Server(workers=1, root_path="/givens") as server, proxy(config, tmp_path, server) as client:
        assert client.post("/givens/api/v1/solve", json={"text": "2x = 1"}).json()["x"] == [0.5]
        assert client.get("/givens/static/base.css").is_success
        for path in (
            "/metrics",
            "/givens/metrics",
            "/givens/givens/metrics",
            "/givens/%6detrics",
            "/givens/metrics%0A",
        ):
            assert client.get(path).status_code == 404, path


def test_every_link_is_relative_and_so_holds_under_a_prefix(server):
    for path in ("/?system=2x%3D1", "/rotations", "/docs"):
        links = re.findall(r'(?:href|src|action|data-link)="([^"]*)"', server.client.get(path).text)
        assert links and not [link for link in links if re.match(r"/|\w+:", link)]


def test_the_wheel_serves_and_solves_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("givens_solver-*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path)
    cache = "app/solver/kernels/__pycache__"
    if (ROOT / cache).exists():  # A copy saves compiling again.
        shutil.copytree(ROOT / cache, tmp_path / cache, ignore=shutil.ignore_patterns("*.pyc"))
    where = subprocess.check_output([sys.executable, "-c", "import app; print(app.__file__)"], cwd=tmp_path, text=True)
    assert where.startswith(str(tmp_path))
    with Server(cwd=tmp_path, workers=1) as server:
        assert "One solution" in server.client.get("/", params={"system": "2x = 1"}).text
        assert server.client.get("/static/solver.js").is_success
