"""The README, the docs and the files that describe the environment."""

import ast
import re
import subprocess
import sys
import tomllib

import networkx as nx
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import histolib as hl


@pytest.mark.parametrize("page", ["README.md", "docs/own-data.md", "docs/figures.md"])
def test_the_examples_run_and_print_what_they_say(root, page, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.S))
    exec(code, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
    assert promised and capsys.readouterr().out.splitlines() == promised


def test_links_lead_somewhere(root):
    for page in (root / "README.md", root / "figures/README.md", *(root / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_every_public_name_is_in_the_docs(root):
    page = (root / "docs/names.md").read_text("utf-8")
    modules = hl, hl.families, hl.spectra, hl.criterion, hl.generalized
    assert not [name for module in modules for name in module.__all__ if name not in page]


def test_the_lock_and_the_conda_file_agree_with_pyproject(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    conda, lock = ((root / name).read_text() for name in ("environment.yml", "requirements.txt"))
    assert re.findall(r"^  - (\S+>=\S+)$", conda, re.M) == [
        f"python{project['requires-python']}",
        *project["dependencies"],
    ]
    assert f"-e .[{','.join(project['optional-dependencies'])}]" in conda
    pinned = dict(re.findall(r"^(\S+)==(\S+)", lock, re.M))
    for line in sum(project["optional-dependencies"].values(), project["dependencies"]):
        wanted = Requirement(line)
        if wanted.name != project["name"]:
            assert pinned[canonicalize_name(wanted.name)] in wanted.specifier
    assert "://" not in lock


def test_the_library_loads_no_plotting_or_jupyter():
    code = "import sys, histolib; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "histolib" in loaded and not loaded & {
        "matplotlib",
        "IPython",
        "nbformat",
        "mpmath",
        "sympy",
    }


ROOMS = [  # a module imports only from its own room and earlier ones, and never in a circle
    ["_core"],
    ["cells", "weights", "bases"],
    ["_quadrature"],
    ["endpoint_graph", "families", "spectra", "criterion", "orthogonal", "generalized"],
    ["transforms", "configurations", "products"],
    ["_solve"],
    ["_version_1", "__init__"],
    ["companion"],
    ["cli", "__main__"],
]


def test_imports_point_one_way(root):
    graph, package = nx.DiGraph(), root / "histolib"
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                for name in node.names:
                    options = (
                        base / f"{name.name}.py",
                        base.with_suffix(".py"),
                        base / "__init__.py",
                    )
                    graph.add_edge(path, next(option for option in options if option.exists()))
    level = {name: i for i, room in enumerate(ROOMS) for name in room}
    rooms = {path: level[path.relative_to(package).parts[0].removesuffix(".py")] for path in graph}
    assert [(a.name, b.name) for a, b in graph.edges if rooms[a] < rooms[b]] == []
    assert list(nx.simple_cycles(graph)) == []
