"""Put the service together."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import FastAPI, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from app import __version__
from app.solver.warm import load_kernels
from app.web.api.routes import add_api, request_schemas
from app.web.api.schemas import Health
from app.web.pages.routes import add_pages
from app.web.service.dispatch import Dispatcher
from app.web.service.metrics import Metrics
from app.web.service.middleware import Lingering, Observed, Shortcut, hide_query
from app.web.settings import Settings
from app.web.warm import warm_up

SUMMARY = "Solve any linear system by Givens rotations: the answer, how far to trust it, and every rotation."


class Service(FastAPI):
    def openapi(self) -> dict[str, Any]:
        schema = super().openapi()
        schema["components"]["schemas"] |= request_schemas()
        return schema


def create_app(settings: Settings | None = None) -> FastAPI:
    settings, metrics = settings or Settings(), Metrics()
    dispatcher = Dispatcher(settings, metrics)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        load_kernels()  # First, so that the workers find the kernels in the cache. No request is taken until it ends.
        dispatcher.workers.start()
        warm_up()
        yield
        await dispatcher.workers.stop()

    app = Service(
        title="Givens Solver",
        summary=SUMMARY,
        version=__version__,
        lifespan=lifespan,
        root_path=settings.root_path,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},  # It records queries.
    )
    add_api(app, dispatcher)
    app.add_middleware(Shortcut, routes=[route for route in app.routes if isinstance(route, APIRoute)])
    add_pages(app, dispatcher)

    @app.head("/healthz", include_in_schema=False)
    @app.get("/healthz", summary="Tell that the kernels are loaded", operation_id="health", tags=["Operating"])
    async def health() -> Health:
        return Health(status="ready", version=__version__)

    @app.get("/metrics", include_in_schema=False)
    async def prometheus() -> Response:
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            expose_headers=["Retry-After"],
        )
    app.add_middleware(Lingering, seconds=settings.max_upload_seconds)
    app.add_middleware(Observed, metrics=metrics)
    logging.getLogger("uvicorn.access").addFilter(hide_query)
    return app
