"""SECRET marks what students must never get, and PUBLIC what they must."""

import json
from itertools import product

import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output, new_raw_cell
from nbformat.v4 import new_markdown_cell as md

from histolib.cli.files import Problem
from histolib.cli.handouts.solutions import Selection


def select(*cells):
    cells = [md(cell) if isinstance(cell, str) else cell for cell in cells]
    return Selection(new_notebook(cells=cells), "a.ipynb")


def code(source, prints="", **metadata):
    outputs = [new_output("stream", text=prints)] if prints else []
    return new_code_cell(source, outputs=outputs, metadata=metadata)


CUT = [
    ["PUBLIC?\n\n**Solution.** SECRET\n\nSECRET\n\n**Exercise 2.** PUBLIC\n\n*Ans.* SECRET"],
    ["PUBLIC?\n<details>\n<summary><b>Click for the answer</b></summary>SECRET</details>\nPUBLIC"],
    ["<details><summary>Hint</summary>PUBLIC</details><div class='solution'>SECRET</div>"],
    ["## Worked solutions", "### Part (b)\nSECRET", code("SECRET"), "## Reading\nPUBLIC"],
    ["PUBLIC\n\nSolution:", code("SECRET"), "PUBLIC"],
    ["<u>Worked solution</u>\n\nSECRET", code("SECRET"), "SECRET", "**Exercise 2.** PUBLIC"],
    ["**Answer:** SECRET", "PUBLIC"],
    ["PUBLIC <!-- SECRET --> <span hidden>SECRET</span>\n\n[//]: # (SECRET)"],
    [code("PUBLIC = 1\n# --- SOLUTION ---\nSECRET", "SECRET")],
    [code("SECRET", tags=["Solutions"]), code("PUBLIC")],
    [code("x = SECRET", tags=["solution"]), code("print(x)  # PUBLIC", "SECRET")],
    [code("# Answer 1:\nSECRET\n\n# Exercise 2: PUBLIC\nPUBLIC\n# Answer 2:\nSECRET")],
    ["PUBLIC\n\n__Sol'n (a):__ SECRET"],
    ["::: {.solution}\nSECRET\n:::"],
    # nbgrader
    [code("def PUBLIC():\n  ### BEGIN SOLUTION\n  SECRET\n  ### END SOLUTION", "SECRET")],
    [code("PUBLIC\n### BEGIN HIDDEN TESTS\nSECRET\n### END HIDDEN TESTS")],
    ["PUBLIC\n=== BEGIN MARK SCHEME ===\nSECRET\n=== END MARK SCHEME ==="],
    [md("SECRET", metadata={"nbgrader": {"solution": True}})],
    # Otter
    [code("PUBLIC = SECRET # SOLUTION\nSECRET # SOLUTION NO PROMPT")],
    [new_raw_cell("# BEGIN SOLUTION"), "SECRET", new_raw_cell("# END SOLUTION"), "PUBLIC"],
    [code("# HIDDEN\nSECRET")],
]


@pytest.mark.parametrize("cells", CUT)
def test_a_clear_solution_is_cut_and_listed(cells):
    selection = select(*cells)
    kept = json.dumps(selection.cells)
    assert "SECRET" not in kept and kept.count("PUBLIC") == json.dumps(cells).count("PUBLIC")
    assert selection.notes and all(note.startswith("a.ipynb, cell") for note in selection.notes)


@pytest.mark.parametrize(
    "cell",
    [
        "1. Why?\n   > **Answer:** SECRET\n2. How?",
        "How many? (Answer: SECRET)",
        "| Exercise | Answer |\n|---|---|\n| 1 | SECRET |",
        "**Answer:** SECRET\n\nAnd its zeros?\n\n**Answer:** SECRET",
        code("# Solution with a loop\nSECRET"),
        code("### BEGIN SOLUTION\nSECRET"),
        code("report()", "Answer: SECRET"),
    ],
)
def test_a_doubt_stops_the_notebook(cell):
    with pytest.raises(Problem, match="a.ipynb, cell 2"):
        select("### Exercise 1", cell)


@pytest.mark.parametrize(
    "cell",
    [
        "# Answers to selected exercises\nSECRET",
        "**Solution in brief, for Homework 3**\n\nSECRET",
        "```{solution} sums\nSECRET\n```",
        "\\begin{solution}SECRET\\end{solution}",
        "| Question | Answer |\n|---|---|\n| Why? | SECRET |",
        code("#%% Model answer, with Cholesky\nSECRET"),
        code("#@title Solution (click) { display-mode: 'form' }\nSECRET"),
        "Here is one possible solution:",
        r"$\color{blue}{\textit{Your Answer:}}$ SECRET",
        code("k = SECRET  # SOLUTION by symmetry"),
        code("# %load solutions/two.py\nSECRET"),
        code("def f():\n    # --- solution starts here ---\n    SECRET"),
    ],
)
def test_a_title_that_is_no_known_label_is_still_a_doubt(cell):
    with pytest.raises(Problem, match="may be a solution"):
        select(cell)


def test_code_straight_after_a_labelled_solution_is_a_doubt():
    with pytest.raises(Problem, match="cell 2.*may go on"):
        select("**Solution:** Use Welch's test.", code("SECRET"))
    assert select("**Solution:** Use Welch's test.", code("# your code here")).cells[1]


@pytest.mark.parametrize("title", ["### Solution", "### Part (b)", "**Solution in brief**"])
def test_a_tagged_heading_covers_its_section(title):
    heading = md(title, metadata={"tags": ["solution"]})
    selection = select("## Exercise 1", heading, code("SECRET"), "SECRET", "## More", "PUBLIC")
    assert list(selection.cells) == [0, 4, 5]
    assert [note.split(":")[0] for note in selection.notes] == ["a.ipynb, cells 3–4"]


def test_a_link_hides_no_heading():
    assert not select("### Solution to[ Exercise 1](https://example.org)", code("SECRET")).cells


def test_a_title_for_the_teacher_covers_nothing():
    assert list(select(md("# Notes", metadata={"tags": ["teacher"]}), "PUBLIC").cells) == [1]


def test_tagging_is_never_less_safe():
    texts = "### Solution", "Solution:", "**Answer.** 3", "Here is one solution:", "# Answers (all)"
    for text, tag, after in product(texts, ("solution", "teacher"), (code("SECRET"), "SECRET")):
        try:
            shown = set(select("## Exercise 1", text, after).cells)
        except Problem:
            shown = {0}
        assert (
            set(select("## Exercise 1", md(text, metadata={"tags": [tag]}), after).cells) <= shown
        )


def test_no_markup_hides_a_label():
    labels = "Solution", "ANSWER", "Model answer", "Solution to Exercise 2", "Solution 3(b)"
    marks = "**%s:**", "__%s__:", "*%s.*", "<b>%s</b>:", '<font color="red">%s:</font>', "%s:"
    places = "%s", "Why?\n\n%s", "Why? %s", "- %s", "> %s", "#### %s", "<div>%s", "| a | %s"
    for label, mark, place in product(labels, marks, places):
        text = place % (mark % label) + " SECRET"
        try:
            assert "SECRET" not in json.dumps(select(text).cells), text
        except Problem as problem:
            assert 'tag the cell "solution"' in str(problem)


@pytest.mark.parametrize(
    "cell",
    [
        "## Solution of the linear system\nThe solution is unique.",
        "## Solution methods\n### Solution of the two-point problem\n### The exact solution",
        code('"""Solve it.\n\nsolution : float\n"""\n# solution at t = 0\n# plot the solution'),
        "*Your answer:* fill this in\n\nPlot the solution:",
        "**Solutions** exist for every $b$. The answer depends on $h$.",
        "### Exercise 1\nGive your answer as a fraction.\n\nAnswer: ______",
        code("# Solution of the linear system\nsolution = {'answer': 1}  # your solution here"),
        md("**Solution.** A worked example.", metadata={"tags": ["student"]}),
    ],
)
def test_lecture_text_reaches_the_students(cell):
    selection = select(cell)
    assert selection.cells[0].source == getattr(cell, "source", cell) and not selection.notes
