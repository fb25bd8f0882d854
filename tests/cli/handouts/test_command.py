import re
import shutil

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from histolib.cli import main
from histolib.cli.handouts import command, roles
from histolib.cli.runner import Run


def test_the_shipped_notebooks(shipped, project, printed, capsys):
    shutil.copy(shipped, project / "notebooks")
    assert main(["handouts", str(project), "--paper", "letter"]) == 0
    assert "withheld" not in capsys.readouterr().out
    cells = nbformat.read(shipped, 4).cells
    student, teacher = printed(shipped.stem), printed(shipped.stem, "teacher")
    assert 3 <= len(student.pages) <= 12 and student.pages[0].mediabox.width == 612
    outputs = [o for c in cells if roles.printed(c) for o in c.get("outputs", [])]
    figures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert student.pictures == teacher.pictures == figures > 0
    assert "import" not in student.text and "check." not in student.text
    assert "\\" not in teacher.text and "show(" not in teacher.text
    assert sum(roles.tagged(c, "output-only") for c in cells) >= 3
    assert "Prerequisites" in teacher.text and "Prerequisites" not in student.text

    path = project / "handouts" / f"{shipped.stem}-student.ipynb"
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    numbers = [re.search(r"Exercise (\d\.\d)", c.source)[1] for c in cells if roles.is_exercise(c)]
    for number in numbers:
        assert f"Exercise{number}" in student.text and f"Solution{number}" in teacher.text
    assert "Solution" not in student.text and "Solution" not in path.read_text("utf-8")
    assert '"check": "Exercise' not in path.read_text("utf-8")
    # The code is an opening run of the notebook's, which nbval has run, and then empty cells.
    code = [c.source for c in notebook.cells if c.cell_type == "code" and c.source]
    assert code == [c.source for c in cells if c.cell_type == "code"][: len(code)]
    assert not any(roles.tagged(c, "solution") for c in notebook.cells)


def test_solutions_reach_only_the_teacher_and_the_student_can_run_the_rest(
    project, add_notebook, printed, capsys
):
    path = add_notebook(
        "mine",
        "print('six times seven', 6 * 7)",
        new_markdown_cell("### Exercise 7\nLlamas?<details><summary>Answer</summary>SECRET1"),
        new_code_cell("print('SECRET' + '2')", metadata={"tags": ["solution"]}),
        "# Solution\nprint('SECRET3')",
        new_markdown_cell("# Solutions: SECRET4"),  # the only title, which the footer would take
    )
    before = path.read_bytes()
    assert main(["handouts", str(project)]) == 0
    assert re.findall(r"withheld mine.ipynb, cell (\d)", capsys.readouterr().out) == list("245")
    student, copy = printed("mine"), project / "handouts" / "mine-student.ipynb"
    assert "sixtimesseven42" in student.text and "Llamas?" in student.text
    assert all(f"SECRET{n}" in printed("mine", "teacher").text for n in range(1, 5))
    assert "SECRET" not in student.text + copy.read_text("utf-8")
    assert b"SECRET" not in copy.with_suffix(".pdf").read_bytes()
    assert round(student.pages[0].mediabox.width) == 595 and path.read_bytes() == before
    notebook = nbformat.read(copy, 4)
    Run(notebook, copy, None).execute()
    assert notebook.cells[0].outputs[0].text == "six times seven 42\n"


def test_a_doubt_removes_the_student_files_and_spares_the_rest(project, add_notebook, capsys):
    for name in "ab":
        add_notebook(name, new_markdown_cell("What is 6 times 7?"))
    assert main(["handouts", str(project)]) == 0
    add_notebook("a", new_markdown_cell("What is 6 times 7? (Answer: 42)"))
    assert main(["handouts", str(project)]) == 1
    assert "a.ipynb, cell 1" in capsys.readouterr().err
    left = sorted(path.name for path in (project / "handouts").iterdir())
    assert left == ["a-teacher.pdf", "b-student.ipynb", "b-student.pdf", "b-teacher.pdf"]


def test_without_the_extra_it_says_what_to_install(project, monkeypatch, capsys):
    monkeypatch.setattr(command, "find_spec", lambda name: None)
    assert main(["handouts", str(project)]) == 1
    assert "[handouts]" in capsys.readouterr().err
