"""The API's routes and their OpenAPI description.

A route hands its body over unparsed, so that a large one is parsed in a worker. FastAPI therefore
does not see the request models, and `request_schemas` adds them to the description.
"""

from functools import cache
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.options import Options
from app.reading import Request as SolveRequest
from app.web.api import batch, endpoints, schemas
from app.web.service.dispatch import Dispatcher
from app.web.service.jobs import Job

REFUSALS: dict[int | str, dict[str, Any]] = {
    413: {"model": schemas.Refusal, "description": "Past a limit of size or time"},
    422: {"model": schemas.Refusal, "description": "Bad input"},
    503: {"model": schemas.Refusal, "description": "Busy; see the Retry-After header"},
}
SOLVE_EXAMPLES = {
    "A square system": {"a": [[2, 1], [1, -3]], "b": [3, 5]},
    "Equations, with every rotation": {"text": "3x + y = 5\n4x + 2y = 6", "include": ["steps", "qr"]},
    "Fractions and complex entries": {"a": [["1/3", "1+2i"], [2, {"re": 0, "im": -1}]], "b": [1, "0.1"]},
    "A parameter": {"text": "x + ky = 1\nkx + y = 1", "parameters": ["k"]},
    "A fit": {"text": "x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.8", "model": "y = a + b x"},
    "A task: Q and R, with every rotation": {"a": [[3, 1], [4, 2]], "task": "qr", "include": ["steps"]},
    "A sparse matrix": {"a": {"shape": [2, 2], "rows": [0, 1], "cols": [1, 0], "values": [2, 4]}, "b": [1, 1]},
    "A matrix equation": {
        "equation": "A X + X B = C",
        "matrices": {"A": [[1, 2], [0, 3]], "B": [[4, 0], [1, 5]], "C": [[1, 0], [0, 1]]},
    },
}
BATCH_EXAMPLES = {"Two problems": {"problems": [{"a": [[2, 1], [1, -3]], "b": [3, 5]}, {"text": "x + y = 2, x = y"}]}}
PARSE_EXAMPLES = {"Equations": {"text": "2x + y = 3, x - 3y = 5"}}
ROTATE_EXAMPLES = {"Onto the axis": {"vector": [3, 4], "rotations": [{"p": 0, "q": 1, "angle": 0.9272952180016122}]}}


@cache
def request_schemas() -> dict[str, Any]:
    models = (SolveRequest, batch.BatchRequest, endpoints.ParseRequest, endpoints.RotateRequest)
    _, found = models_json_schema(
        [(model, "validation") for model in models], ref_template="#/components/schemas/{model}"
    )
    return dict(found["$defs"])


def _json_body(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    named = {summary: {"summary": summary, "value": value} for summary, value in examples.items()}
    return {"application/json": {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}, "examples": named}}


def _file_body() -> dict[str, Any]:
    def file(description: str) -> dict[str, str]:
        return {"type": "string", "format": "binary", "description": description}

    fields: dict[str, Any]
    fields = {"a": file("The whole system, or A alone."), "b": file("The right-hand side, if `a` lacks it.")}
    for name, field in Options.model_json_schema()["properties"].items():
        fields[name] = field.get("anyOf", [field])[0] | {"description": field["description"]}
        # Swagger UI sends whatever it fills a field with. An empty field counts as left out.
        fields[name]["examples"] = [[] if fields[name].get("type") == "array" else ""]
    return {"multipart/form-data": {"schema": {"type": "object", "required": ["a"], "properties": fields}}}


def add_api(app: FastAPI, dispatcher: Dispatcher) -> None:
    def add(path: str, job: Job, summary: str, body: dict[str, Any], model: type[BaseModel]) -> None:
        async def route(request: Request) -> Response:
            return await dispatcher.respond(job, request)

        app.add_api_route(
            f"/api/v1/{path}",
            route,
            methods=["POST"],
            summary=summary,
            tags=["Solving"],
            operation_id=path.replace("/", "_"),
            response_model=model,
            responses=REFUSALS,
            openapi_extra={"requestBody": {"required": True, "content": body}},
        )

    add("solve", endpoints.SOLVE, "Solve a system", _json_body(SolveRequest, SOLVE_EXAMPLES), schemas.SolveResponse)
    add("solve/file", endpoints.SOLVE_FILE, "Solve a system in one or two files", _file_body(), schemas.SolveResponse)
    body = _json_body(batch.BatchRequest, BATCH_EXAMPLES)
    add("solve/batch", batch.SOLVE_BATCH, "Solve many problems, each apart", body, schemas.BatchResponse)
    body = _json_body(endpoints.ParseRequest, PARSE_EXAMPLES)
    add("parse", endpoints.PARSE, "Show how a text is read", body, schemas.ParseResponse)
    body = _json_body(endpoints.RotateRequest, ROTATE_EXAMPLES)
    add("rotate", endpoints.ROTATE, "Turn a vector by plane rotations", body, schemas.RotateResponse)
