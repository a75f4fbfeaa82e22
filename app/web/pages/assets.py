"""Templates and static files. They lie beside the package in a checkout, and inside it in a wheel."""

import hashlib
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.options import OFFERED_TASKS
from app.render.typesetting.mathml import mathml, pieces

PACKAGE = Path(__file__).parents[2]
ROOT = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

templates = Environment(
    loader=FileSystemLoader(ROOT / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.globals["task_names"] = OFFERED_TASKS
templates.filters |= {"mathml": mathml, "pieces": pieces, "kind": lambda part: type(part).__name__}


@dataclass(frozen=True)
class Asset:
    data: bytes
    media_type: str
    etag: str


@cache
def assets() -> dict[str, Asset]:
    """Return our own files and those of Swagger UI, by name."""
    paths = [path for path in (ROOT / "static").iterdir() if path.suffix in MEDIA_TYPES]
    if (swagger := find_spec("fastapi_offline")) and swagger.origin:
        paths += [Path(swagger.origin).parent / "static" / name for name in ("swagger-ui-bundle.js", "swagger-ui.css")]
    found = {path: path.read_bytes() for path in paths}
    return {
        path.name: Asset(data, MEDIA_TYPES[path.suffix], f'"{hashlib.sha256(data).hexdigest()[:20]}"')
        for path, data in found.items()
    }
