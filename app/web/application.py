"""Put the service together."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import HTMLResponse
from fastapi.routing import APIRoute
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from app import __version__
from app.web import page
from app.web.api import add_api, request_schemas
from app.web.assets import assets, templates
from app.web.dispatch import Dispatcher
from app.web.metrics import Metrics
from app.web.middleware import Observed, Shortcut, hide_query
from app.web.schemas import Health
from app.web.settings import Settings
from app.web.warm import warm_up

SUMMARY = "Solve any linear system by Givens rotations: the answer, how far to trust it, and every rotation."
READ = ["GET", "HEAD"]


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
        warm_up()  # First, so that the workers find the kernels in the cache. No request is taken until it ends.
        dispatcher.workers.start()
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
    _add_pages(app, dispatcher)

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
    app.add_middleware(Observed, metrics=metrics)
    logging.getLogger("uvicorn.access").addFilter(hide_query)
    return app


def _add_pages(app: FastAPI, dispatcher: Dispatcher) -> None:
    """Links between the pages are relative, so they hold under any path prefix."""

    @app.api_route("/", methods=[*READ, "POST"], include_in_schema=False)
    async def solver(request: Request) -> Response:
        return await dispatcher.respond(page.PAGE, request, str(request.base_url))

    @app.api_route("/rotations", methods=READ, include_in_schema=False)
    async def rotations() -> Response:
        return HTMLResponse(templates.get_template("rotations.html").render())

    @app.api_route("/docs", methods=READ, include_in_schema=False)
    async def docs() -> Response:
        return HTMLResponse(templates.get_template("docs.html").render())

    @app.api_route("/static/{name}", methods=READ, include_in_schema=False)
    async def static(name: str, request: Request) -> Response:
        if not (asset := assets().get(name)):
            raise HTTPException(404)
        headers = {"ETag": asset.etag, "Cache-Control": "no-cache"}
        if asset.etag in request.headers.get("if-none-match", ""):
            return Response(status_code=304, headers=headers)
        return Response(asset.data, headers=headers, media_type=asset.media_type)
