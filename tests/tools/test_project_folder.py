"""Which notebooks the commands act on, and what the ledger then speaks of."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from pypdf import PdfReader

from histolib._tools.notebook import files, queries
from histolib._tools.notebook.project import choose, locate, packaged
from histolib._tools.reproduce.ledger import PAPER, Ledger
from histolib.cli import main

SETUP = "from histolib.companion import check, plots"
FALSE = "check.equal('Lemma 1', 'false', 1, 2)"
DRAW = "fig, ax = plots.figure(); ax.set(title='$x^2$ y'); plots.show(fig, 'A plot', '{}')"


@pytest.mark.slow
def test_the_notebooks_folder_means_its_notebooks(project, add_notebook, monkeypatch, capsys):
    add_notebook("a", SETUP, FALSE)
    monkeypatch.chdir(project / "notebooks")
    assert main(["reproduce"]) == 1 and "Lemma 1: false" in capsys.readouterr().err
    add_notebook("a", nbformat.v4.new_markdown_cell("My edit."))
    monkeypatch.chdir(project)
    assert main(["handouts", "notebooks"]) == 0
    assert "My edit" in PdfReader("handouts/a-student.pdf").pages[0].extract_text()
    assert [path.name for path in (project / "notebooks").iterdir()] == ["a.ipynb"]


def test_notebooks_that_are_not_used_are_named(project, add_notebook, capsys):
    used = add_notebook("a")
    for name in "loose", "notebooks/notebooks/old", "drafts/b", "handouts/a-student", ".trash/c":
        files.write(project / f"{name}.ipynb", used.read_bytes())
    assert locate(project) == (project, [used])
    assert sorted(re.findall(r"(\w+)\.ipynb", capsys.readouterr().out)) == ["b", "loose", "old"]
    assert locate(used.parent) == (project, [used]) and "old.ipynb" in capsys.readouterr().out
    assert locate(project / "drafts") == (project / "drafts", [project / "drafts/b.ipynb"])
    assert main(["handouts", str(used)]) == 1 and "is a file" in capsys.readouterr().err


def test_a_stray_notebook_in_the_current_folder_is_left_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("Untitled.ipynb").write_text('{"cells": ["import histolib"]}')
    assert locate(None)[1] == [Path("Untitled.ipynb")]
    Path("Untitled.ipynb").write_text("{}")
    assert [path.name for path in locate(None)[1]] == [path.name for path in packaged()]
    assert "not used Untitled.ipynb" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["02", "2", "02_unisolvence.ipynb", "fig2_star", "fig2_star.pdf"])
def test_the_names_of_a_notebook(name):
    assert [path.stem for path in choose(packaged(), [name])] == ["02_unisolvence"]


@pytest.mark.slow
def test_only_runs_and_judges_what_is_named(project, add_notebook, capsys):
    good = add_notebook("a", SETUP, DRAW.format("one"), "check.equal('Theorem 3', 'true', 1, 1)")
    bad = add_notebook("b", SETUP, FALSE)
    before, command = bad.read_bytes(), ["reproduce", str(project), "--only"]
    assert main([*command, "one", "--only", "a"]) == 0 and bad.read_bytes() == before
    out = capsys.readouterr().out
    assert "Only a.ipynb ran" in out and "1 of 1 numbered statements in these" in out
    assert main([*command, "b"]) == 1 and "Lemma 1        FAILED" in capsys.readouterr().out
    assert main([*command, "two"]) == 1 and "\n  a: one\n  b" in capsys.readouterr().err
    good.rename(good.with_name("03_diagonal_gram.ipynb"))  # it now owes that notebook's statements
    assert main([*command, "03"]) == 1 and "Theorem 4      NO CHECK" in capsys.readouterr().out


def test_each_shipped_notebook_pays_what_it_owes(shipped):
    cells = nbformat.read(shipped, 4).cells
    ledger = Ledger({*queries.stated(cells)} & {*PAPER})
    ledger.read(shipped.stem, cells)
    if shipped.stem == "01_introduction":  # it states nothing, and so owes nothing
        assert not ledger.owed and not ledger.findings
        return
    assert ledger.holds()

    unchecked = Ledger(ledger.owed)
    unchecked.read(shipped.stem, [cell for cell in cells if cell.cell_type == "markdown"])
    assert not unchecked.holds()
    assert {*ledger.owed, *ledger.findings} == {*queries.stated(cells)}


@pytest.mark.slow
def test_own_notebooks_get_no_ledger_of_the_paper_and_keep_their_order(
    project, add_notebook, capsys
):
    code = "print('Low', end='', flush=True); print('er:'); display(0)\n"
    path = add_notebook("a", code + "print('1%\\rUpper:'); display(1)", SETUP, "plots.figure()[0]")
    assert main(["reproduce", str(project)]) == 0
    out = capsys.readouterr().out
    assert "None of the paper's notebooks" in out and "NO CHECK" not in out
    first, _, bare = nbformat.read(path, 4).cells
    shown = [output.get("text") or output.data["text/plain"] for output in first.outputs]
    assert shown == ["Lower:\n", "0", "Upper:\n", "1"] and "image/png" in bare.outputs[0].data


def test_another_language_is_not_run_as_python(project, add_notebook, capsys):
    path = add_notebook("a", "x <- 1")
    kernel = {"kernelspec": {"name": "ir", "display_name": "R", "language": "R"}}
    path.write_text(json.dumps(json.loads(path.read_text()) | {"metadata": kernel}))
    for command in "reproduce", "handouts":
        assert main([command, str(project)]) == 1
        assert "a.ipynb is written in R" in capsys.readouterr().err


@pytest.mark.slow
def test_further_formats_have_the_same_bytes_and_no_type_3(project, add_notebook):
    add_notebook("a", SETUP, DRAW.format("one"))
    runs = []
    for _ in range(2):
        assert main(["reproduce", str(project), "--format", "SVG", "--format", "eps"]) == 0
        runs.append({p.suffix: p.read_bytes() for p in project.glob("figures/one.*")})
    assert runs[0] == runs[1] and {*runs[0]} == {".pdf", ".png", ".svg", ".eps"}
    assert b"/FontType 42" in runs[0][".eps"] and b"/FontType 3" not in runs[0][".eps"]
    assert b"/Type3" not in runs[0][".pdf"] and b"<svg" in runs[0][".svg"]


def test_a_broken_installation_shows_its_own_error(tmp_path):
    (tmp_path / "nbformat.py").write_text("raise ImportError('nbformat is broken')")
    command = [sys.executable, "-m", "histolib", "reproduce"]
    errors = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert errors.splitlines()[-1] == "ImportError: nbformat is broken"


def test_the_commands_in_the_docs_name_what_exists(root):
    names = re.findall(r"--only (\w+)", (root / "docs/figures.md").read_text("utf-8"))
    assert len(names) > 1 and [path.stem for path in choose(packaged(), names)] == [
        "02_unisolvence"
    ]
