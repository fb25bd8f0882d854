"""The library travels with the homework, and the manual's script marks what comes back."""

import re
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

import histolib as hl
from histolib._tools.handouts.select import imports
from histolib._tools.notebook.runner import Run
from histolib.cli import main

EXERCISE = new_markdown_cell("### Exercise 1\nTry `hl.Cells`.")


def test_the_zip_holds_the_library_and_no_solution(project, add_notebook):
    add_notebook("a", new_code_cell("import histolib as hl", execution_count=1), EXERCISE)
    assert main(["handouts", str(project)]) == 0
    with zipfile.ZipFile(project / "handouts" / "histolib.zip") as archive:
        names = archive.namelist()
        assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    assert {"histolib/__init__.py", "histolib/companion/exercises.py"} < set(names)
    assert names == sorted(names) and all(name.endswith(".py") for name in names)
    assert not re.search("_tools|notebooks|cli|__main__", " ".join(names))


def test_a_notebook_without_histolib_gets_no_zip(project, add_notebook):
    add_notebook("a", new_code_cell("import os  # not histolib", execution_count=1), EXERCISE)
    assert main(["handouts", str(project), "--exercises"]) == 0
    assert not (project / "handouts" / "histolib.zip").exists()
    text = (project / "handouts" / "a-exercises.ipynb").read_text("utf-8")
    assert "double-click" in text and "histolib.zip" not in text


@pytest.mark.parametrize(
    "code", ["import os, histolib", "def f():\n    from histolib.companion import plots"]
)
def test_any_import_of_histolib_is_seen(code):
    assert imports.of_histolib([new_code_cell(code)])


@pytest.mark.slow
@pytest.mark.parametrize("edition", ["student", "exercises"])
def test_the_zip_comes_before_an_installed_histolib(project, add_notebook, edition):
    add_notebook("a", new_code_cell("import histolib as hl", execution_count=1), EXERCISE)
    assert main(["handouts", str(project), "--exercises"]) == 0
    path = project / "handouts" / f"a-{edition}.ipynb"

    def library_in_use():
        notebook = nbformat.read(path, 4)
        later = "os.chdir('..'); from histolib.companion import terrain; print(terrain.__file__)"
        notebook.cells.append(new_code_cell(later))
        Run(notebook, path).execute()
        return notebook.cells[-1].outputs[0].text

    assert "histolib.zip" in library_in_use()
    path.with_name("histolib.zip").unlink()
    assert library_in_use().startswith(hl.__path__[0])


@pytest.mark.slow
def test_the_script_that_marks_the_homework(root, project, capsys):
    page = (root / "docs/teaching.md").read_text("utf-8")
    (script,) = [b for b in re.findall(r"```python\n(.*?)```", page, re.S) if "def mark(" in b]
    exec(script, names := {})
    source = shutil.copy(root / "notebooks/03_diagonal_gram.ipynb", project / "notebooks")
    assert main(["handouts", str(project), "--exercises"]) == 0
    sheet = project / "handouts" / "03_diagonal_gram-exercises.ipynb"
    cells = nbformat.read(source, 4).cells
    first, second = (c.source.rpartition("\n")[0] for c in cells if "solution=True" in c.source)
    (returned := project / "returned").mkdir()

    def hand_in(name, *answers, edit=lambda text: text):
        notebook = nbformat.reads(edit(sheet.read_text("utf-8")), 4)
        notebook.cells += [new_code_cell(answer) for answer in answers]
        nbformat.write(notebook, returned / f"{name}.ipynb")

    def loosened(text):
        assert "tol=1e-4" in text
        return text.replace("tol=1e-4", "tol=0.5")

    hand_in("student_1", first, "1 / 0", second, "self_check = try_3_4 = N_cut = None")
    hand_in("student_2", first, second.replace("n H.T @ H", "n 1.1 * H.T @ H"), edit=loosened)
    hand_in("student_3")
    hand_in("student_4", "del robust_factors", "def cut_gram(N, rho):\n    while True: pass")
    (returned / "student_5.ipynb").write_text("{ half saved")
    hand_in("student_6", "import os; os._exit(1)")
    hand_in("student_7", "while True: pass", first, second)
    before = {path: path.read_bytes() for path in returned.iterdir()}

    capsys.readouterr()
    names["mark"](sheet, returned, seconds=15)
    table = [line.rstrip() for line in capsys.readouterr().out.splitlines()]
    assert "\n".join(table[:6]) in page
    assert table[6].split() == ["student_6", "failed:", "DeadKernelError"]
    assert table[7].split() == ["student_7", "right", "right"]
    assert {path: path.read_bytes() for path in returned.iterdir()} == before
