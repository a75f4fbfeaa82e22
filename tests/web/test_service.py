"""Headers, logs, metrics and settings."""

import sys

import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.solver.cpus import cpu_quota
from app.web.service.jobs import Call, Job
from app.web.settings import read_settings
from tests.server import Server


@pytest.mark.parametrize("path", ["/", "/rotations", "/docs", "/static/base.css", "/openapi.json", "/nowhere"])
def test_every_reply_has_the_security_headers(server, path):
    headers = server.client.get(path).headers
    assert headers["content-security-policy"].startswith("default-src 'none'")
    assert "unsafe" not in headers["content-security-policy"]
    assert (headers["x-content-type-options"], headers["referrer-policy"]) == ("nosniff", "no-referrer")


def test_other_origins_are_closed_by_default(server):
    assert (
        "access-control-allow-origin" not in server.client.get("/healthz", headers={"origin": "http://a.test"}).headers
    )


def test_static_files_are_revalidated(server):
    etag = server.client.get("/static/solver.js").headers["etag"]
    assert server.client.get("/static/solver.js", headers={"if-none-match": etag}).status_code == 304


def test_plain_uvicorn_with_settings_logs_no_matrix():
    command = (sys.executable, "-m", "uvicorn", "app.main:app")
    with Server(command, cors_origins="http://a.test, http://b.test", root_path="tools/givens/", workers=1) as server:
        asking = {"access-control-request-method": "POST", "access-control-request-headers": "content-type"}
        for origin, status in (("http://b.test", 200), ("http://c.test", 400)):
            assert server.client.options("/api/v1/solve", headers=asking | {"origin": origin}).status_code == status
        for prefix in ("", "/tools/givens"):
            page = server.client.get(f"{prefix}/", params={"system": "987123x = 1"})
            assert f"{server.url}/tools/givens/api/v1/solve" in page.text
            assert server.client.get(f"{prefix}/static/base.css").status_code == 200
        server.solve(text="987123o 1")
        metrics = server.client.get("/metrics").text
        assert '"GET / HTTP/1.1" 200' in server.log and "987123" not in server.log + metrics
        assert server.metric('givens_requests_total{route="/api/v1/solve",status="422"}') == 1
        assert server.metric('givens_outcomes_total{outcome="unique"}') == 2
        assert server.metric('givens_request_seconds_count{route="/"}') == 2


def test_a_fault_of_ours_is_logged_without_the_input(caplog):
    sent = Call(b"secret")
    reply = Job(lambda call, _: int(call.body))(sent, DEFAULT_LIMITS)
    assert reply.status == 500 and "ValueError" in caplog.text and "secret" not in caplog.text


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("GIVENS_MAX_SECONDS", "soon")
    with pytest.raises(BadInput, match="GIVENS_MAX_SECONDS"):
        read_settings()


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 1.5),
        ({"cpu.max": "max 100000"}, None),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 0.5),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_the_cpu_quota(tmp_path, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert cpu_quota(tmp_path) == cores
