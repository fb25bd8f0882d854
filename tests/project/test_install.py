"""Install the package into new environments, and use it away from the checkout.

These take minutes and need the package index, so only `make test-install` runs them.
"""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from histolib._tools.handouts import library
from histolib.cli import main

pytestmark = pytest.mark.install
UV = [sys.executable, "-m", "uv", "--quiet"]
LIBRARY = "handouts/histolib.zip"


def run(*command, status=0, **options):
    result = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.fixture
def scripts(tmp_path):
    """The folder of programs of a new environment."""
    run(
        *UV, "venv", "--python", os.environ.get("HISTOLIB_PYTHON", sys.executable), tmp_path / "env"
    )
    return tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")


def install(scripts, *arguments):
    run(*UV, "pip", "install", "--compile-bytecode", "--python", scripts.parent, *arguments)


def use(scripts, folder, *options, reproduced, printed, handouts, figure):
    """Run both commands on a folder, and return the files that they leave."""
    for command, expected in ("reproduce", reproduced), ("handouts", printed):
        output = run(scripts / "histolib", command, folder.name, *options, cwd=folder.parent)
        assert expected in output
    assert len(list(folder.glob("handouts/*"))) == handouts
    assert (folder / "figures" / figure).exists()
    return {path: path.read_bytes() for path in folder.rglob("*.*")}


def test_from_a_git_url_and_twice_the_same(root, scripts, tmp_path):
    source, pins = f"git+{root.as_uri()}", ("--constraint", root / "requirements.txt")
    install(scripts, f"histolib @ {source}", *pins)
    assert "[handouts]" in run(scripts / "histolib", "handouts", tmp_path / "x", status=1)
    install(scripts, f"histolib[handouts] @ {source}", *pins)
    folder = tmp_path / "cours d'été"
    first, second = (
        use(
            scripts,
            folder,
            "--only",
            "01",
            reproduced="Only 01_introduction.ipynb ran",
            printed="01_introduction",
            handouts=4,
            figure="overview.pdf",
        )
        for _ in range(2)
    )
    assert [path for path in second if first[path] != second[path]] == []
    committed = tmp_path / "clone"
    run("git", "clone", "--quiet", root, committed)
    run(sys.executable, "-m", "histolib", "handouts", "--only", "01", cwd=committed)
    assert second[folder / LIBRARY] == (committed / LIBRARY).read_bytes()


@pytest.mark.skipif(
    "HISTOLIB_PYTHON" in os.environ or sys.version_info >= (3, 13), reason="no old wheels"
)
def test_from_a_wheel_with_the_oldest_dependencies(root, scripts, tmp_path):
    run(*UV, "build", "--out-dir", tmp_path, root)
    oldest = "--resolution", "lowest-direct", "--requirement", root / "pyproject.toml"
    install(scripts, *oldest, "--extra", "handouts", "--extra", "test", *tmp_path.glob("*.whl"))
    assert run(scripts / "python", "-c", "import numpy; print(numpy.__version__)").startswith(
        "2.0."
    )
    use(
        scripts,
        tmp_path / "año 2",
        reproduced="38 of 38",
        printed="06_open_questions",
        handouts=22,
        figure="fig4_sliding_window.pdf",
    )
    assert (tmp_path / "año 2" / LIBRARY).read_bytes() == library.zipped()
    topics = "quadrature", "solve", "library/test_configurations.py", "library/test_generalized.py"
    tests = [root / "tests" / topic for topic in topics]
    run(scripts / "pytest", "-q", "-n2", "-p", "no:cacheprovider", *tests, cwd=tmp_path)


def test_the_homework_runs_where_histolib_is_not_installed(root, scripts, tmp_path):
    """Each sheet runs from its two files alone, and our solutions earn their ✓ there."""
    packages = (
        "numpy",
        "scipy",
        "sympy==1.13.*",
        "matplotlib",
        "networkx",
        "ipykernel",
        "ipywidgets",
    )
    install(scripts, *packages)
    run(scripts / "python", "-c", "import histolib", status=1, cwd=tmp_path)
    kernel = tmp_path / "kernels" / "student"
    kernel.mkdir(parents=True)
    command = [str(scripts / "python"), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "language": "python"}))
    specs = KernelSpecManager(kernel_dirs=[str(kernel.parent)])

    course, home = tmp_path / "course", tmp_path / "home"
    assert main(["handouts", str(course), "--exercises"]) == 0
    home.mkdir()
    shutil.copy(course / LIBRARY, home)

    def lines_of(notebook):
        manager = AsyncKernelManager(kernel_name="student", kernel_spec_manager=specs)
        client = NotebookClient(notebook, km=manager, resources={"metadata": {"path": home}})
        client.execute(cleanup_kc=True)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert "error" not in [output.output_type for output in outputs]
        return "\n".join(output.get("data", {}).get("text/plain", "") for output in outputs)

    for source in sorted(course.glob("notebooks/*.ipynb")):
        cells = nbformat.read(source, 4).cells
        solutions = [cell for cell in cells if cell.source.endswith("solution=True)")]
        homework = nbformat.read(course / "handouts" / f"{source.stem}-exercises.ipynb", 4)
        homework.cells += solutions
        said = lines_of(homework)
        assert said.count("not answered yet") == said.count("✓") == len(solutions) >= 2
    whole = nbformat.read(course / "handouts" / "01_introduction-student.ipynb", 4)
    assert "✓ Terrain" in lines_of(whole)
