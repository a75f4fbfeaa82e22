"""Read a submitted form or a query string from its bytes."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any
from urllib.parse import parse_qsl

from python_multipart.multipart import Field, FormParser, parse_options_header
from python_multipart.multipart import File as Upload

from app.errors import BadInput
from app.options import Options
from app.reading import File, validated
from app.web.service.jobs import Call

MOST_FIELDS = 100
PART_NAME, FIELD_NAME = re.compile(rb'\bname="?([^";\r]*)'), re.compile(rb"([^&=]*)=")
LISTS = {
    name
    for name, schema in Options.model_json_schema()["properties"].items()
    if any(each.get("type") == "array" for each in schema.get("anyOf", [schema]))
}
"""The options that are given by repeating their field."""


@dataclass
class Form:
    pairs: list[tuple[str, str]] = field(default_factory=list)
    files: dict[str, File] = field(default_factory=dict)
    raw: dict[str, bytes] = field(default_factory=dict)
    """The bytes of each multipart field, which may be a file that was sent without a name."""

    def values(self, name: str) -> list[str]:
        found = [value for key, value in self.pairs if key == name and value]
        return " ".join(found).replace(",", " ").split() if name in ("include", "parameters") else found

    def get(self, name: str) -> str:
        return (self.values(name) or [""])[-1]

    def file(self, name: str) -> File | None:
        data = self.raw.get(name) or self.get(name).encode()
        return self.files.get(name) or (File("", data) if data else None)

    def put(self, name: str, values: list[str]) -> None:
        self.pairs = [pair for pair in self.pairs if pair[0] != name] + [(name, value) for value in values]

    def options(self, others: tuple[str, ...] | None = None) -> Options:
        """Return the options. Given `others`, fields that are neither options nor among those are refused."""
        names = [key for key, _ in self.pairs if (key in Options.model_fields if others is None else key not in others)]
        fields = {name: self.values(name) if name in LISTS else self.get(name).strip() for name in names}
        fields |= {name: fields[name][0] for name in ("weights", "sigma") if len(fields.get(name, ())) == 1}
        return validated(Options, {name: value for name, value in fields.items() if value}, strict=False)


def as_fields(request: dict[str, Any]) -> dict[str, list[str]]:
    """Return the fields of a JSON request as a form or a link holds them."""
    listed = {name: value if isinstance(value, list) else [value] for name, value in request.items()}
    return {
        name: [str(each).lower() if isinstance(each, bool) else str(each) for each in values if each is not None]
        for name, values in listed.items()
    }


def read_form(call: Call) -> Form:
    kind, parameters = parse_options_header(call.content_type)
    with suppress(ValueError, LookupError):
        if kind.lower() == b"multipart/form-data":
            return _read_multipart(call.body, parameters[b"boundary"])
        return Form(parse_qsl(call.body.decode(errors="replace"), max_num_fields=MOST_FIELDS))
    raise BadInput(f"The form cannot be read, or has more than {MOST_FIELDS} fields. Send it as multipart/form-data.")


def short_fields(call: Call, most_bytes: int) -> tuple[Call, set[str]]:
    """Return a form without its longest fields, so that it has about `most_bytes` at most, and the names of those.

    The body is only searched for its separators. What is left out is neither copied nor decoded.
    """
    body = call.body
    if len(body) <= most_bytes:
        return call, set()
    kind, parameters = parse_options_header(call.content_type)
    is_multipart = kind.lower() == b"multipart/form-data"
    separator = b"--" + parameters.get(b"boundary", b"") if is_multipart else b"&"
    starts = [0]
    while len(starts) <= MOST_FIELDS and (at := body.find(separator, starts[-1] + 1)) > 0:
        starts.append(at)
    kept, left_out = [], set()
    for start, end in sorted(pairwise([*starts, len(body)]), key=lambda span: span[1] - span[0]):
        if (most_bytes := most_bytes - (end - start)) >= 0:
            kept.append((start, end))
        elif name := (PART_NAME if is_multipart else FIELD_NAME).search(body, start, start + 500):
            left_out.add(_text(name[1]))
    return replace(call, body=b"".join(body[start:end] for start, end in sorted(kept)).lstrip(b"&")), left_out


def _read_multipart(body: bytes, boundary: bytes) -> Form:
    form, ended = Form(), []
    if body.count(b"--" + boundary) > MOST_FIELDS:
        raise ValueError

    def on_field(part: Field) -> None:
        form.pairs.append((_text(part.field_name), _text(part.value)))
        form.raw[_text(part.field_name)] = part.value or b""

    def on_file(part: Upload) -> None:
        part.file_object.seek(0)
        if (data := part.file_object.read()) or part.file_name:  # A browser sends an empty part for no choice.
            form.files[_text(part.field_name)] = File(_text(part.file_name), data)

    parser = FormParser(
        "multipart/form-data",
        on_field,
        on_file,
        lambda: ended.append(True),
        boundary,
        config={"MAX_MEMORY_FILE_SIZE": 2**62},
    )
    parser.write(body)
    if not ended:
        raise ValueError
    return form


def _text(data: bytes | None) -> str:
    return (data or b"").decode(errors="replace")
