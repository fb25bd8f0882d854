"""The room to write, the exercise sheet, and the code that exercises and solutions need."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from histolib._tools.handouts.select import imports


def text(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def code(source, *tags, outputs=()):
    metadata = {"tags": list(tags)}
    return new_code_cell(source, execution_count=1, metadata=metadata, outputs=list(outputs))


def story(pdf):
    """The text without its footers, with one _ for each room to write."""
    pages = [page.rpartition("·")[0].removesuffix("T") for page in pdf.story.split("\f")]
    return re.sub("_+", "_", "".join(pages)).removeprefix("Name:")


@pytest.mark.parametrize(
    "cells, handout, sheet",
    [
        (
            ["### Exercise 1", "Q", "#### Hint", "H", "### Exercise 2\nR", code("d = 1"), "## L"],
            "Exercise1QHintH_Exercise2Rd=1_L",
            "Exercise1QHintH_Exercise2Rd=1_",
        ),
        (
            ["L\n\n### Exercise 1\nQ\n\n### Exercise 2\nR\n\n### M"],
            "LExercise1Q_Exercise2R_M",
            "Exercise1Q_Exercise2R_",
        ),
        (
            ["## Problem 1\nQ", "### Part 1\nR", text("S", "solution"), "### Part 2\nU"],
            "Problem1QPart1R_Part2U_",
            "Problem1QPart1R_Part2U_",
        ),
        (
            [
                "**Exercise 1.** Q",
                "R",
                text("S", "solution"),
                "L",
                text("U", "exercise"),
                "---",
                "M",
            ],
            "Exercise1.QR_LU_M",
            "Exercise1.QR_U_",
        ),
        (
            ["L", "## 4. Exercises\nTake N = 5.", "1. Q\n2. R", "## M"],
            "L4.ExercisesTakeN=5.1.Q2.RM",
            "4.ExercisesTakeN=5.1.Q2.R_",
        ),
        (["L", code("# Exercise 1\nq = ..."), "M"], "L#Exercise1q=..._M", "#Exercise1q=..._"),
        (
            ["## Exercise 1\nQ", "## L", "### Exercise 2\nR", "### M", "**Exercise 3.** U"],
            "Exercise1Q_LExercise2R_MExercise3.U_",
            "Exercise1Q_Exercise2R_Exercise3.U_",
        ),
    ],
    ids=["later cells", "one cell", "parts", "no heading", "a plain list", "code", "mixed levels"],
)
def test_the_room_comes_after_the_whole_question(page, printed, cells, handout, sheet):
    assert story(page("# T", *cells, options=["--exercises"])) == "T" + handout
    assert story(printed("a", "exercises")) == "T" + sheet
    assert "_" not in printed("a", "teacher").story


def test_a_title_may_set_the_exercise(page, printed):
    page("# Homework 4", "1. Q\n2. R", options=["--exercises"])
    for edition, lines in ("student", 4), ("exercises", 8):
        assert "Homework41.Q2.R" + "_" * lines + "Homework" in printed("a", edition).story


def test_the_answer_cell_comes_after_the_whole_question(page, project):
    cells = ["### Exercise 1 (pen)", "Q", "### Exercise 2 (pendulum)", code("d = 1"), "## L"]
    page(*cells)
    notebook = nbformat.read(project / "handouts" / "a-student.ipynb", 4)
    nbformat.validate(notebook)
    sources = [cell.source for cell in notebook.cells]
    assert sources == [*cells[:2], "*Your answer.*", cells[2], "d = 1", "", "## L"]


def test_hints_stand_together_on_paper_and_in_place_on_screen(page, printed, project, capsys):
    hint = text("<details><summary>Hint</summary>\n\nH\n\n</details>", "hint")
    cells = "### Exercise 1 (pen)\nQ", hint, "### Exercise 2\nR", code("s = ...", "starter")
    student = page("# T", *cells, "## L", options=["--exercises"])
    assert story(student) == "TExercise1(pen)Q_Exercise2Rs=..._HintsExercise1HL"
    where = "Dothecomputerexercisesinthenotebooka-exercises.ipynb."
    assert story(printed("a", "exercises")) + "L" == "T" + where + story(student)[1:]
    assert story(printed("a", "teacher")) == story(student).replace("_", "")
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["wrote"]
    notebook = nbformat.read(project / "handouts" / "a-exercises.ipynb", 4)
    answer = "*Your answer.*"
    sources = [cell.source for cell in notebook.cells]
    assert sources[-6:] == [cells[0], hint.source, answer, cells[2], "s = ...", answer]


def test_the_imports_are_shown_where_they_are_needed(page, printed):
    setup = "import os, numpy as np\nfrom math import pi, tau\nfrom histolib.companion import check"
    solution = 'import cmath\nr = np.cos(tau)\ncheck.close("Exercise 1", "a turn", r, cmath.e**0)'
    held = new_output("stream", text="held")
    student = page(
        "# T",
        code(setup, "notebook-only"),
        "### Exercise 1\nDouble `pi`.",
        code(solution, "solution", outputs=[held]),
        options=["--exercises"],
    )
    needed = "T#Importsfortheexercisesimportnumpyasnpfrommathimportpi" + "Exercise1Doublepi."
    assert story(student) == story(printed("a", "exercises")) == needed + "_"
    assert story(printed("a", "teacher")) == needed + (
        "#Importsforthesolutionsimportnumpyasnpfrommathimporttaufromhistolib.companionimportcheck"
        'importcmathr=np.cos(tau)check.close("Exercise1","aturn",r,cmath.e**0)held'
    )


def test_the_sheet_repeats_an_import_that_the_handout_prints_anyway(page, printed):
    student = page(code("import numpy as np"), "### Exercise 1\n`np.pi`", options=["--exercises"])
    assert student.text.count("importnumpy") == 1
    assert printed("a", "exercises").text.count("importnumpy") == 1


@pytest.mark.parametrize(
    "quoted, needed",
    [
        ("Use np.linalg.cond(A", ["import numpy as np"]),
        ("fft.np, 'np'", ["from scipy import fft"]),
        ("for fft in range(3): print(fft)", []),
        ("scipy.special.erf(x)", ["import scipy.special"]),
        (
            "plt.plot(J(1), gamma(2))",
            ["import pylab as plt", "from scipy.special import gamma, jv as J"],
        ),
        ("secret.solve(), local", []),
    ],
)
def test_which_imports_an_exercise_needs(quoted, needed):
    public = [
        "%matplotlib inline\nimport numpy as np\nfrom scipy import fft",
        "from scipy.special import gamma, jv as J\ndef f():\n    import local",
        "try:\n    import pylab as plt\nexcept ImportError:\n    pass",
    ]
    wanted = imports.for_exercises([code(quoted)], ["import secret"], public)
    assert imports.statements(wanted, shown=[]) == needed
