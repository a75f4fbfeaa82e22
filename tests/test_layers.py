"""Imports go only downwards, and in no circle; and what they take from others is declared."""

import ast
import re
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

APP = Path(__file__).parents[1] / "app"
SHARED = {"errors", "limits", "options"}
MAY_USE = {
    "errors": set(),
    "limits": {"errors"},
    "options": set(),
    "numbers": SHARED,
    "formula": {"numbers"},
    "problem": SHARED | {"numbers"},
    "reading": SHARED | {"numbers", "problem"},
    "solver": SHARED | {"numbers", "problem"},
    "explain": SHARED | {"numbers", "problem", "solver"},
    "render": SHARED | {"numbers", "problem", "solver", "explain"},
    "pipeline": SHARED | {"numbers", "problem", "reading", "solver", "explain"},
    "library": SHARED | {"numbers", "problem", "reading", "solver", "explain", "render", "pipeline"},
    "web": SHARED | {"numbers", "problem", "reading", "solver", "explain", "render", "pipeline"},
    "cli": SHARED | {"problem", "reading", "solver", "explain", "render", "pipeline", "web"},
    "main": {"web"},
}


def name_of(path):
    return ".".join(path.relative_to(APP.parent).with_suffix("").parts).removesuffix(".__init__")


FILES = {name_of(path): path for path in APP.rglob("*.py")}


def imports_of(path):
    """Yield the modules of the project that a file imports, inside its functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names if each.name in FILES)
        elif isinstance(node, ast.ImportFrom) and node.module in FILES:
            inner = (f"{node.module}.{each.name}" for each in node.names)
            yield from (name if name in FILES else node.module for name in inner)


IMPORTS = {name: set(imports_of(path)) - {"app"} for name, path in FILES.items() if name != "app"}


def layer(module):
    return module.split(".")[1]


def test_every_layer_has_a_rule():
    assert set(map(layer, IMPORTS)) == set(MAY_USE)


@pytest.mark.parametrize("name", MAY_USE)
def test_a_layer_uses_only_those_below_it(name):
    used = {(module, other) for module, others in IMPORTS.items() if layer(module) == name for other in others}
    assert [pair for pair in sorted(used) if layer(pair[1]) not in MAY_USE[name] | {name}] == []


def plain_name(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_every_import_is_declared():
    project = tomllib.loads((APP.parent / "pyproject.toml").read_text("utf-8"))["project"]
    declared, providers = set(map(plain_name, project["dependencies"])), packages_distributions()
    nodes = [node for path in FILES.values() for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    modules = {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    others = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names - {"app"}
    assert "numpy" in others
    assert {name for name in others if not declared & set(map(plain_name, providers.get(name, ())))} == set()


def test_no_imports_run_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)


@pytest.mark.parametrize("folder", ["app.render", "app.web.pages"])
def test_what_writes_a_report_takes_only_types_from_the_solver(folder):
    for module, path in FILES.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))) if module.startswith(folder) else ():
            if isinstance(node, ast.ImportFrom) and node.module.startswith("app.solver"):
                assert [each.name for each in node.names if not each.name[0].isupper()] == [], module
