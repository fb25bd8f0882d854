"""What stands under an exercise: folded cells are withheld, and the other untagged ones named."""

import json

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell as md

from histolib._tools.handouts.select.what_students_get import Selection
from histolib._tools.notebook.messages import Problem
from histolib.cli import main
from selecting import code, select

FOLDED = {"jupyter": {"source_hidden": True}}


def named(selection):
    return [line.split(":")[0].removeprefix("a.ipynb, ") for line in selection.untagged]


EXERCISES = [
    "### Exercise 1\nAdd them.",
    "Some text.\n\n**Problem 2.** Add them.",
    '<div class="alert">\n<b>EXERCISE</b>: Add them.\n</div>',
    md("Add them.", metadata={"tags": ["exercise"]}),
    code("total = ...", tags=["exercise"]),
    code("# Exercise 1: add them"),
]
FOLDS = [FOLDED, {"hide_input": True}, {"cellView": "form"}, {"tags": ["hide-cell"]}]


@pytest.mark.parametrize("exercise", EXERCISES)
@pytest.mark.parametrize("fold", FOLDS)
def test_a_folded_cell_is_withheld_and_listed(exercise, fold):
    folded = [code("SECRET", "SECRET", **fold), md("SECRET", metadata=fold)]
    selection = select(code("before", **fold), exercise, *folded, "## More", code("after", **fold))
    assert list(selection.cells) == [0, 1, 4, 5]
    assert selection.notes == ["a.ipynb, cells 3–4: what is folded under an exercise"]
    assert not selection.untagged


@pytest.mark.parametrize(
    "text", ["## How it goes\nSECRET", "**Part 1.** SECRET", "- Answer: SECRET", "So (Answer: 3)"]
)
def test_a_folded_cell_is_withheld_whatever_it_says(text):
    assert list(select("### Exercise 1", md(text, metadata=FOLDED)).cells) == [0]


def test_a_folded_label_still_covers_its_section():
    assert list(select("### Exercise 1", md("#### Solution", metadata=FOLDED), "X").cells) == [0]


def test_an_exercise_goes_on_under_its_subheadings():
    with pytest.raises(Problem, match="may be a solution"):
        select("### Exercise 1\nIntegrate.\n\n#### (a)\n\nSolution by parts: SECRET")
    assert select("### Exercise 1\nIntegrate.\n\n### More\n\nSolution by parts: PUBLIC").cells


def test_a_folded_subheading_folds_its_section():
    spoiler = md("#### Spoiler", metadata={"jp-MarkdownHeadingCollapsed": True})
    selection = select("### Exercise 1", spoiler, "SECRET", "##### SECRET", "#### Hint", "PUBLIC")
    assert list(selection.cells) == [0, 1, 4, 5]
    assert named(selection) == ["cells 2, 5–6"]


@pytest.mark.parametrize("fold", [{"collapsed": True}, {"jupyter": {"outputs_hidden": True}}])
def test_a_folded_output_is_withheld_and_its_code_named(fold):
    selection = select("### Exercise 1", code("f()", "SECRET", **fold), code("g()", **fold))
    assert list(selection.cells) == [0, 1, 2] and "SECRET" not in json.dumps(selection.cells)
    assert selection.notes == ["a.ipynb, cell 2: output that is folded under an exercise"]
    assert named(selection) == ["cells 2–3"]


@pytest.mark.parametrize("tag", ["student", "exercise", "picture-only", "output-only"])
def test_a_tag_gives_a_folded_cell_to_the_students(tag):
    selection = select(
        "### Exercise 1", code("f()", "PUBLIC", tags=[tag], collapsed=True, **FOLDED)
    )
    assert selection.cells[1].outputs and not selection.notes and not selection.untagged


def test_a_folded_cell_that_reaches_only_their_notebook_is_named():
    tags = ["notebook-only"]
    selection = select("### Exercise 1", code("f()", tags=tags), code("g()", tags=tags, **FOLDED))
    assert list(selection.cells) == [0, 1, 2] and named(selection) == ["cell 3"]


@pytest.mark.parametrize("exercise", EXERCISES)
def test_any_other_untagged_cell_is_named_and_kept(exercise):
    foreign_tag = code("f()", tags=["raises-exception"])
    selection = select(
        "Before.", exercise, "Text.", code(""), foreign_tag, "---\n## More", "After."
    )
    assert list(selection.cells) == list(range(7)) and not selection.notes
    assert named(selection) == ["cells 3, 5"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["### Exercise 1", "A", "### Exercise 2", "### Exercise 3", "B"], ["cell 2", "cell 5"]),
        (["### Exercise 1", "#### My way", "A", "### More", "B"], ["cells 2–3"]),
        (["### Exercise 1", "#### Part 1", "A", "#### My way"], ["cell 4", "cell 3"]),
        (["### Exercise 1", "**Solution.** A", "So B."], ["cell 3"]),
        (["### Exercise 1", "#### Solution", "A", "### Exercise 2", "B"], ["cell 5"]),
        (["### Exercise 1", "A\n## More", "B"], ["cell 2"]),
        (["### Exercise 1\n## More", "A"], []),
        (["### Exercise 1", code("# Exercise 1\nf()"), code("%run mine.py")], ["cells 2–3"]),
        (["### Exercise 1", md("# Timing", metadata={"tags": ["teacher"]}), "A"], ["cell 3"]),
        (["**Exercise 1.**", "A", "#### More", "B"], ["cell 2"]),
    ],
)
def test_how_far_an_exercise_reaches(cells, expected):
    assert named(select(*cells)) == expected


def test_the_run_names_the_cells_and_still_writes(project, add_notebook, capsys):
    add_notebook("a", md("### Exercise 1"), md("It is 3."), md("SECRET", metadata=FOLDED))
    assert main(["handouts", str(project)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "withheld a.ipynb, cell 3: what is folded under an exercise" in lines
    assert (
        'look at  a.ipynb, cell 2: students get this, under "Exercise 1"; '
        'tag it "solution" or "student"'
    ) in lines
    text = (project / "handouts" / "a-student.ipynb").read_text("utf-8")
    assert "It is 3." in text and "SECRET" not in text


@pytest.mark.slow
def test_our_notebooks_need_no_word(shipped):
    selection = Selection(nbformat.read(shipped, 4), shipped)
    assert selection.notes == [] and selection.untagged == []
