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


def test_links_lead_somewhere(root):
    for page in (root / "README.md", root / "figures/README.md", *(root / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_every_public_name_is_in_the_docs(root):
    page = (root / "docs/names.md").read_text("utf-8")
    in_code = " ".join(re.findall(r"`([^`]*)`", page))
    documented = set(re.findall(r"\w+", in_code))
    modules = hl, hl.families, hl.spectra, hl.criterion, hl.generalized
    assert {name for module in modules for name in module.__all__} <= documented


def test_the_lock_and_the_conda_file_agree_with_pyproject(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    conda, lock = ((root / name).read_text() for name in ("environment.yml", "requirements.txt"))
    assert re.findall(r"^  - (\S+>=\S+)$", conda, re.M) == [
        f"python{project['requires-python']}",
        *project["dependencies"],
        *extras["lab"],
        *(line for line in extras["test"] if line.startswith("nbval")),
    ]
    assert f"-e .[{','.join(extras)}]" in conda
    pinned = dict(re.findall(r"^(\S+)==(\S+)", lock, re.M))
    for line in sum(extras.values(), project["dependencies"]):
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
    ["_moved_modules", "__init__"],
    ["companion"],
    ["_tools"],
    ["cli", "__main__"],
]


def imported_files(path, package):
    """Yield the package's files that a module imports, by relative or by absolute name."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            wanted = [package.parent.joinpath(*name.name.split(".")) for name in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = path.parents[node.level - 1] if node.level else package.parent
            module = start.joinpath(*(node.module or "").split("."))
            wanted = [module / name.name for name in node.names]
        else:
            continue
        for target in wanted:
            if target.is_relative_to(package):
                # It is a module or a package, or else a name inside its parent.
                places = target, target.parent
                files = [f for p in places for f in (p.with_suffix(".py"), p / "__init__.py")]
                yield next(file for file in files if file.exists())


def test_each_kind_of_import_is_seen(tmp_path):
    package = tmp_path / "histolib"
    package.mkdir()
    for name in "__init__", "a", "b", "c", "d":
        (package / f"{name}.py").touch()
    code = (
        "import histolib.a\nfrom histolib.b import x\nfrom histolib import c, y\nfrom .d import z"
    )
    (package / "user.py").write_text(f"import os\n{code}")
    found = [path.stem for path in imported_files(package / "user.py", package)]
    assert found == ["a", "b", "c", "__init__", "d"]


@pytest.fixture(scope="module")
def graph(root):
    package = root / "histolib"
    graph = nx.DiGraph()
    for path in package.rglob("*.py"):
        graph.add_edges_from((path, target) for target in imported_files(path, package))
    return graph


def test_imports_point_one_way(root, graph):
    package = root / "histolib"
    level = {name: i for i, room in enumerate(ROOMS) for name in room}
    rooms = {path: level[path.relative_to(package).parts[0].removesuffix(".py")] for path in graph}
    assert [(a.name, b.name) for a, b in graph.edges if rooms[a] < rooms[b]] == []
    assert list(nx.simple_cycles(graph)) == []


def reached_from(folder, graph):
    """Return the files that a folder's modules import, directly or through others."""
    own = [path for path in graph if path.is_relative_to(folder)]
    assert own
    return set(own).union(*(nx.descendants(graph, path) for path in own))


def test_the_tools_import_none_of_the_mathematics(root, graph):
    tools = root / "histolib" / "_tools"
    outside = {path for path in reached_from(tools, graph) if not path.is_relative_to(tools)}
    companion = root / "histolib" / "companion"
    assert outside == {companion / "__init__.py", companion / "_pictures.py"}


@pytest.mark.parametrize(
    "room, closed, unknown",
    [
        ("notebook", ["handouts", "reproduce"], r"import typst"),
        ("reproduce", ["handouts"], r"import typst"),
        ("handouts/select", ["handouts/typeset", "reproduce"], r"import typst|\.typ\b"),
        (
            "handouts/typeset",
            ["handouts/select", "reproduce", "notebook/roles.py", "notebook/solution_words.py"],
            r"(?i)solution|teacher|student",
        ),
    ],
)
def test_the_doors_between_the_tools(root, graph, room, closed, unknown):
    tools = root / "histolib" / "_tools"
    assert all((tools / name).exists() for name in closed)
    for path in reached_from(tools / room, graph):
        assert not any(path.is_relative_to(tools / name) for name in closed), path
    for path in (tools / room).glob("*.*"):
        assert not re.search(unknown, path.read_text("utf-8")), path
