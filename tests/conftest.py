import os

import pytest
from hypothesis import HealthCheck, settings

from tests.server import Server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("GIVENS_TEST_SEEDS", 150)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


def lacking(what):
    """Skip a test whose tool is missing; but never in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
