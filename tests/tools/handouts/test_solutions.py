"""SECRET marks what students must never get, and PUBLIC what they must."""

import json
from itertools import product

import pytest
from nbformat.v4 import new_markdown_cell as md
from nbformat.v4 import new_raw_cell

from histolib._tools.notebook.messages import Problem
from selecting import code, select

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


@pytest.mark.parametrize("tag", ["solution", "teacher"])
@pytest.mark.parametrize(
    "text", ["### Solution", "Solution:", "Here is one solution:", "# Answers (all)"]
)
def test_a_tagged_label_still_covers_what_it_announces(text, tag):
    label = md(text, metadata={"tags": [tag]})
    for sequel in code("SECRET"), "SECRET":
        assert list(select("## Exercise 1", label, sequel).cells) == [0]


@pytest.mark.parametrize("tag", ["solution", "teacher"])
def test_a_tagged_answer_covers_the_code_after_it_but_not_the_text(tag):
    answer = md("**Answer.** 3", metadata={"tags": [tag]})
    assert list(select("## Exercise 1", answer, code("SECRET")).cells) == [0]
    assert list(select("## Exercise 1", answer, "PUBLIC").cells) == [0, 2]


LABELS = "Solution", "ANSWER", "Model answer", "Solution to Exercise 2", "Solution 3(b)"
MARKS = "**%s:**", "__%s__:", "*%s.*", "<b>%s</b>:", '<font color="red">%s:</font>', "%s:"
SOLUTIONS = [f"{mark % label} SECRET" for label, mark in product(LABELS, MARKS)]


@pytest.mark.parametrize("place", ["%s", "> %s", "#### %s", "<div>%s"])
def test_a_label_that_starts_a_line_is_cut_in_any_markup(place):
    for solution in SOLUTIONS:
        assert select("PUBLIC?\n\n" + place % solution).cells[0].source == "PUBLIC?", solution
        assert not select(place % solution).cells, solution


@pytest.mark.parametrize("place", ["Why? %s", "- %s", "| a | %s"])
def test_a_label_elsewhere_is_a_doubt_in_any_markup(place):
    assert select(place % "**Remark:** PUBLIC").cells
    for solution in SOLUTIONS:
        with pytest.raises(Problem, match='cell 1.*tag the cell "solution"'):
            select(place % solution)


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


@pytest.mark.parametrize(
    "text",
    [
        '<img src="a.png" alt="the hidden layer">',
        "<img src='a.png' alt='x > 0 is hidden here'>",
        '<abbr title="display: none">PUBLIC</abbr>',
        '<p aria-hidden="true" style="overflow: hidden">PUBLIC</p>',
    ],
)
def test_a_word_within_an_attribute_hides_nothing(text):
    selection = select(text)
    assert selection.cells[0].source == text and not selection.notes


@pytest.mark.parametrize(
    "attributes",
    [
        "HIDDEN",
        'hidden=""',
        'title="x > 0" hidden',
        "style=display:none",
        "style = 'display: none'",
    ],
)
def test_a_hidden_element_is_cut(attributes):
    assert select(f"<p {attributes}>SECRET</p>PUBLIC").cells[0].source == "PUBLIC"


@pytest.mark.parametrize("line", ["Answer: SECRET. ...", "**Answer:** it tends to SECRET...."])
def test_dots_after_an_answer_are_no_blank_to_fill(line):
    assert "SECRET" not in json.dumps(select(f"PUBLIC\n\n{line}").cells)


def test_two_inequalities_are_no_tag_that_hides_a_label():
    with pytest.raises(Problem):
        select("Is a<b? Answer: SECRET, a>b")
