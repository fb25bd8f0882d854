"""The repository's `conftest.py` keeps a reader's own settings out of nbval's kernels."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook


@pytest.mark.slow
def test_nbval_ignores_personal_settings(root, tmp_path, monkeypatch):
    personal = tmp_path / "personal"
    startup = personal / "profile_default" / "startup"
    startup.mkdir(parents=True)
    (startup / "mine.py").write_text("import numpy; numpy.set_printoptions(precision=2)")
    (personal / "matplotlibrc").write_text("text.usetex: True")
    monkeypatch.setenv("IPYTHONDIR", str(personal))
    monkeypatch.setenv("MATPLOTLIBRC", str(personal))

    clone = tmp_path / "clone"
    clone.mkdir()
    cells = [
        new_code_cell("import numpy; assert numpy.get_printoptions()['precision'] == 8"),
        new_code_cell("import matplotlib; assert not matplotlib.rcParams['text.usetex']"),
    ]
    nbformat.write(new_notebook(cells=cells), clone / "a.ipynb")
    command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env"]

    exposed = subprocess.run(command, cwd=clone, capture_output=True, text=True)
    assert "2 failed" in exposed.stdout, exposed.stdout
    shutil.copy(root / "conftest.py", clone)
    shielded = subprocess.run(command, cwd=clone, capture_output=True, text=True)
    assert "2 passed" in shielded.stdout, shielded.stdout
