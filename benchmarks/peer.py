"""The plain FastAPI endpoint that the service is measured against."""

import numpy as np
from fastapi import FastAPI
from pydantic import BaseModel

app = FastAPI()


class System(BaseModel):
    a: list[list[float]]
    b: list[float]


@app.post("/api/v1/solve")
async def solve(system: System) -> dict[str, list[float]]:
    return {"x": np.linalg.solve(system.a, system.b).tolist()}


@app.get("/healthz")
async def health() -> None:
    return None
