import re
import shutil
import subprocess
from itertools import pairwise

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from pypdf import PdfWriter

from histolib._tools.handouts import command
from histolib._tools.notebook import roles
from histolib._tools.notebook.queries import tagged
from histolib._tools.notebook.runner import Run
from histolib.cli import main


@pytest.mark.slow
def test_the_shipped_notebooks(shipped, project, printed, capsys):
    shutil.copy(shipped, project / "notebooks")
    assert main(["handouts", str(project), "--paper", "letter", "--exercises"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["wrote"] * 2
    cells = nbformat.read(shipped, 4).cells
    student, teacher = printed(shipped.stem), printed(shipped.stem, "teacher")
    assert 3 <= len(student.pages) <= 16 and student.pages[0].mediabox.width == 612
    drawn = [c for c in cells if roles.printed(c) and "image/png" in str(c.get("outputs"))]
    assert teacher.pictures == len(drawn)
    for_students = [c for c in drawn if roles.printed_for_students(c) and not roles.teachers_tag(c)]
    assert student.pictures == len(for_students) > 0
    figures = re.findall(r"Figure(\d\.\d+)\.", student.text)
    assert figures == [f"{shipped.stem[1]}.{n + 1}" for n in range(student.pictures)]
    assert student.text.count("#Imports") <= 1 and not re.search(r"check\.\w+\(", teacher.text)
    assert "\\" not in teacher.text and "show(" not in teacher.text
    assert sum(tagged(c, "output-only") for c in cells) >= 3
    assert "Prerequisites" in teacher.text and "Prerequisites" not in student.text

    path = project / "handouts" / f"{shipped.stem}-student.ipynb"
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    numbers = [re.search(r"Exercise (\d\.\d)", c.source)[1] for c in cells if tagged(c, "exercise")]
    for number in numbers:
        assert f"Exercise{number}" in student.text and f"Solution{number}" in teacher.text
    sheet = printed(shipped.stem, "exercises")
    assert re.findall(r"Exercise(\d\.\d)\(", sheet.text) == numbers and "Sol" not in sheet.text
    assert student.story.count("____") >= len(numbers) == sheet.story.count("_" * 8)
    assert sheet.text.startswith("Name:") and f"{shipped.stem}exercises.ipynb" in sheet.text
    assert "self_check" not in sheet.text + student.text + teacher.text
    for pdf in student, teacher, sheet:
        assert pdf.text.count("Hints") == 1 and pdf.text.find("Hints") > pdf.text.rfind("return...")
        assert_that_no_page_break_harms_a_listing(pdf, cells)
    assert teacher.text.find("Appendix") == -1 or re.search("Solutions.*Appendix", teacher.text)
    assert "Solution" not in student.text and "Solution" not in path.read_text("utf-8")
    assert '"self_check": "right"' not in path.read_text("utf-8")
    # The code is all the notebook's but for the solutions, and empty cells for the answers.
    code = [c.source for c in notebook.cells if c.cell_type == "code" and c.source][1:]
    assert code == [c.source for c in cells if c.cell_type == "code" and not roles.is_solution(c)]
    assert not any(tagged(c, "solution") for c in notebook.cells)

    (empty := project / "empty").mkdir()
    path = (project / "handouts" / f"{shipped.stem}-exercises.ipynb").rename(empty / "mine.ipynb")
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert "Solution" not in path.read_text("utf-8")
    assert [cell.source for cell in notebook.cells].count("*Your answer.*") == len(numbers)
    locked = [cell for cell in notebook.cells if cell.metadata.get("editable") is False]
    assert locked == [cell for cell in notebook.cells if "@self_check" in cell.source]
    assert all(cell.metadata.jupyter.source_hidden for cell in locked)
    Run(notebook, path, on_error="fail if shown").execute()
    said = [output.data["text/plain"] for c in notebook.cells for output in c.get("outputs", [])]
    assert len(said) == len(locked) and all("not answered yet" in line for line in said)


@pytest.mark.slow
def test_sheet_3_fits_three_pages(root, project, printed):
    shutil.copy(root / "notebooks/03_diagonal_gram.ipynb", project / "notebooks")
    course = "Numerical Analysis II, week 3"
    assert main(["handouts", str(project), "--exercises", "--course", course]) == 0
    assert len(printed("03_diagonal_gram", "exercises").pages) == 3


def assert_that_no_page_break_harms_a_listing(pdf, cells):
    pages = pdf.story.split("\f")
    shown = [cell for cell in cells if roles.printed(cell) and not tagged(cell, "hint")]
    for before, cell in pairwise(shown):
        listing = re.sub(r"\s", "", cell.source)
        starts_on = [page for page in pages if listing[:60] in page]
        if cell.cell_type == "code" and starts_on:
            (page,) = [page for page in starts_on if listing in page]
            assert before.cell_type == "code" or not page.startswith(listing)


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


EXERCISE = new_markdown_cell("### Exercise 1\nAdd the cubes.")


def listing(project):
    return sorted(path.name for path in (project / "handouts").iterdir())


def test_only_leaves_the_other_notebooks_alone(project, add_notebook, capsys):
    for name in "01_a", "02_b", "03_c":
        add_notebook(name, EXERCISE)
    assert main(["handouts", str(project), "--only", "1", "--only", "03_c.ipynb"]) == 0
    before = {path: path.read_bytes() for path in (project / "handouts").iterdir()}
    assert {path.name[:4] for path in before} == {"01_a", "03_c"}
    add_notebook("01_a", new_markdown_cell(r"$\broken$"))
    assert main(["handouts", str(project), "--only", "02", "--course", "New"]) == 0
    assert all(path.read_bytes() == content for path, content in before.items())
    assert main(["handouts", str(project), "--only", "9"]) == 1
    assert "no notebook or figure is called '9'" in capsys.readouterr().err


COURSE = r"""-Ana's "II" $x$ $(info no) $(( #1 \n `id` *b* <i> @c ] // ~ --"""


def test_the_course_heads_each_page_as_text(page, printed):
    course = COURSE + " W" * 115
    page(EXERCISE, "line<br>" * 60, options=[f"--course={course}", "--exercises"])
    for edition in "student", "teacher", "exercises":
        pdf = printed("a", edition)
        pages = pdf.story.split("\f")[:-1]
        assert len(pages) > 1 and all(text.startswith(course.replace(" ", "")) for text in pages)
        assert max(y for _, y, _ in pdf.places.values()) < 842 - 30  # within a printer's reach


def test_a_course_that_cannot_be_printed_is_named(project, add_notebook, capsys):
    add_notebook("a", EXERCISE)
    for course in "x" * 301, "\U00016f00":
        assert main(["handouts", str(project), "--course", course]) == 1
        assert "--course" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_passes_the_options_on_unchanged(root, tmp_path):
    stand_in = tmp_path / "histolib"
    stand_in.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    stand_in.chmod(0o755)

    def arguments(*variables):
        make = ["make", "-s", "-f", root / "Makefile", "-o", ".venv/ready", "handouts", "BIN=."]
        output = subprocess.check_output([*make, *variables], cwd=tmp_path, text=True)
        return output.splitlines()

    assert arguments("EXERCISES=0") == ["handouts", "--course="]
    assert arguments(
        f"COURSE={COURSE}", "ONLY=02 3", "EXERCISES=1", "SLIDES=1", "STORED_OUTPUTS=1"
    ) == [
        "handouts",
        f"--course={COURSE}",
        "--only",
        "02",
        "--only",
        "3",
        "--exercises",
        "--slides",
        "--stored-outputs",
    ]


@pytest.mark.parametrize("fault", ["picture", "code", "file", "disk", "interruption"])
def test_any_failure_removes_the_student_files(fault, project, add_notebook, monkeypatch):
    path = add_notebook("a", EXERCISE)
    assert main(["handouts", str(project), "--exercises"]) == 0
    assert len(listing(project)) == 5

    def fail(*_):
        raise OSError("no space") if fault == "disk" else KeyboardInterrupt

    if fault == "picture":
        add_notebook("a", EXERCISE, new_markdown_cell("![](gone.png)"))
    elif fault == "code":
        add_notebook("a", EXERCISE, "1 / 0")
    elif fault == "file":
        path.write_text("{ half saved")
    else:
        monkeypatch.setattr("histolib._tools.handouts.select.on_screen.notebooks", fail)
    assert main(["handouts", str(project)]) in (1, 130)
    assert listing(project) == ["a-teacher.pdf"]


def test_a_failure_spares_and_names_what_a_person_has_edited(project, add_notebook, capsys):
    add_notebook("a", EXERCISE)
    assert main(["handouts", str(project), "--exercises"]) == 0
    for name, incremental in ("a-student.pdf", True), ("a-exercises.pdf", False):
        path = project / "handouts" / name
        writer = PdfWriter(path, incremental=True) if incremental else PdfWriter(clone_from=path)
        writer.pages[0].rotate(90)
        writer.write(path)
    copy = project / "handouts" / "a-student.ipynb"
    copy.write_text(copy.read_text().replace("cubes", "squares"))
    add_notebook("a", new_markdown_cell("![](gone.png)"))
    assert main(["handouts", str(project)]) == 1
    assert len(listing(project)) == 4
    assert len(re.findall("kept .* may hold what is now withheld", capsys.readouterr().out)) == 3


def test_an_edited_exercises_notebook_is_kept(page, project, capsys):
    path = project / "handouts" / "a-exercises.ipynb"
    page(EXERCISE, options=["--exercises"])
    page("### Exercise 1\nAdd the squares.")
    assert "squares" in path.read_text()
    path.write_text(work := path.read_text().replace("**Name:**", "**Name:** Me"))
    for cell in EXERCISE, "No work this week.":
        page(cell, options=["--exercises"])
        assert path.read_text() == work and f"kept     {path}" in capsys.readouterr().out


def test_an_earlier_sheet_never_goes_stale(page, printed, project, capsys):
    page(EXERCISE, "It is 3025.", options=["--exercises"])
    assert "3025" in printed("a", "exercises").text
    page(EXERCISE, new_markdown_cell("It is 3025.", metadata={"tags": ["solution"]}))
    assert "3025" not in printed("a", "exercises").text
    page("No work this week.", options=["--exercises"])
    assert not list(project.glob("handouts/a-exercises.*"))
    assert "there is no a-exercises.pdf" in capsys.readouterr().out

    mine = project / "handouts" / "a-exercises.pdf"
    mine.write_bytes(b"%PDF-1.5 made with LaTeX")
    page(EXERCISE)
    assert mine.read_bytes() == b"%PDF-1.5 made with LaTeX"
