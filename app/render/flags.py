"""Choices as the command line offers them: each with the flags that take it."""

import shlex
from collections.abc import Sequence
from typing import Any

from app.errors import Choice
from app.problem.plain import printable


def offers(choices: Sequence[Choice], given: dict[str, Any]) -> list[str]:
    """Return a line for each choice. `given` holds the options that the command already has."""
    return [f"  {printable(choice.label)} -> {_change(choice.request, given)}" for choice in choices]


def _change(request: dict[str, Any], given: dict[str, Any]) -> str:
    wanted = [flag for name, value in request.items() if name != "text" for flag in _flags(name, value)]
    present = [flag for name in request for flag in _flags(name, given.get(name))]
    changes = {
        "add": [flag for flag in wanted if flag not in present],
        "leave out": [flag for flag in present if flag not in wanted],
    }
    parts = [f"{verb} {printable(' '.join(flags))}" for verb, flags in changes.items() if flags]
    if "text" in request:
        lines = (printable(line.expandtabs()) for line in request["text"].splitlines())
        parts.append("\n    ".join(["write the system as", *lines]))
    return ", and ".join(parts)


def _flags(name: str, value: Any) -> list[str]:
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    words = map(str, value if isinstance(value, list) else [] if value is None else [value])
    return [f"--{flag}{'=' if word.startswith('-') else ' '}{shlex.quote(word)}" for word in words]
