from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[1]

LONG_FILES = "test_released", "test_parameters", "test_planted_errors", "test_command"


def pytest_collection_modifyitems(items):
    """Start the long files first, so that no worker is left alone with one at the end."""

    def is_long(item):
        return item.path.suffix == ".ipynb" or item.path.stem in LONG_FILES

    items.sort(key=is_long, reverse=True)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(params=sorted((ROOT / "notebooks").glob("0?_*.ipynb")), ids=lambda p: p.stem)
def shipped(request):
    """The path of each of the project's notebooks in turn."""
    return request.param


@pytest.fixture
def project(tmp_path):
    """An empty project, in a folder whose name has a space and an accent."""
    (tmp_path / "cours d'été" / "notebooks").mkdir(parents=True)
    return tmp_path / "cours d'été"


@pytest.fixture
def add_notebook(project):
    """Write a notebook into the project. A cell is given as a node, or as its code."""

    def add(name, *cells):
        cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
        path = project / "notebooks" / f"{name}.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
        return path

    return add
