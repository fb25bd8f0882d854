"""The students' notebooks: the cells that they get, and a cell for each answer."""

import copy
import re
from collections.abc import Container
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from ...notebook import queries, repair, roles
from ...notebook.outline import Outline
from ...notebook.queries import Cell, Notebook, record_of, tagged
from ...notebook.widgets import WIDGET
from . import imports, links
from .what_students_get import solved

# The metadata that students need. Any other could hold a solution, or say who ran a cell.
_OF_THE_NOTEBOOK = "kernelspec", "language_info"
_OF_A_CELL = (
    *("tags", "histolib", "editable", "deletable", "format", "raw_mimetype", "slideshow"),
    *("jupyter", "collapsed", "scrolled", "hide_input", "cellView"),  # what is folded
    *("jp-MarkdownHeadingCollapsed", "heading_collapsed"),
)
_OF_AN_OUTPUT = "histolib", "needs_background", "isolated"  # and that on each of its forms
_BY_PEN = re.compile(r"\(pen(cil)?\b")  # "Exercise 2 (pen and paper)", but not "(pendulum)"

LIBRARY = "histolib.zip"
_WHAT_TO_KEEP = (
    f"Keep this notebook in one folder with `{LIBRARY}`, and run it in Jupyter with the packages "
    "numpy, scipy, sympy, matplotlib, networkx and ipywidgets."
)
_HOW_TO_TYPE = (
    "To type in a text cell, such as “Your answer”, double-click it, and press Shift+Enter when "
    "you have finished."
)
# Python remembers that a path was missing, so a file that is uploaded late must not be on it yet.
_USE_THE_LIBRARY = f"""\
# Use the library in {LIBRARY}, or else an installed histolib.
import os
import sys

if os.path.exists("{LIBRARY}"):
    sys.path.insert(0, os.path.abspath("{LIBRARY}"))"""


def notebooks(
    notebook: Notebook,
    public: dict[int, Cell],
    folder: Path,
    target: Path,
    linkable: Container[str],
) -> dict[str, Notebook]:
    """Return the notebook "student", and "exercises" if there are any, for the folder `target`.

    The second is what a student hands in: the exercises, and the imports that they need. Links to
    fellow notebooks stay only if their stems are in `linkable`.
    """
    solutions = solved(notebook, public)
    outline = Outline(public, solutions)
    cells = {
        index: [_for_students(links.relinked(cell, folder, target, linkable))]
        for index, cell in public.items()
    }
    for question in outline.questions():
        asking = outline.cells_in(question)
        has_starter = any(tagged(public[index], "starter") for index in asking)
        name = f"answer-{asking[-1]}"
        if has_starter or _BY_PEN.search(outline.lines[question.start].text):
            answer = new_markdown_cell("*Your answer.*", id=name)
        else:
            answer = new_code_cell("", id=name)
        cells[asking[-1]][1:] = [answer]  # questions that share a cell share this one
    whole = sum(cells.values(), [])
    if imports.of_histolib(whole):
        top = 1 if whole[0].cell_type == "markdown" else 0  # under the title
        whole[top:top] = _instructions(whole)
    found = {"student": _notebook(whole, notebook)}

    work = sorted({index for stretch in outline.set_work() for index in outline.cells_in(stretch)})
    if work:
        asked = [public[index] for index in work]
        solving_code = queries.code(notebook.cells[index] for index in solutions)
        wanted = imports.for_exercises(asked, solving_code, queries.code(public.values()))
        titles = [f"# {line.words}\n\n" for line in outline.lines if line.level == 1]
        title = new_markdown_cell("".join(titles[:1]) + "**Name:**", id="name")
        handed_in = [
            new_code_cell("\n".join(imports.statements(wanted, queries.code(asked))), id="imports"),
            *(cell for index in work for cell in cells[index]),
        ]
        found["exercises"] = _notebook([title, *_instructions(handed_in), *handed_in], notebook)
    return found


def _instructions(cells: list[Cell]) -> list[Cell]:
    """Return the cells that tell a student how to start, and that find the library."""
    if not imports.of_histolib(cells):
        return [new_markdown_cell(_HOW_TO_TYPE, id="instructions")]
    return [
        new_markdown_cell(f"{_WHAT_TO_KEEP} {_HOW_TO_TYPE}", id="instructions"),
        new_code_cell(_USE_THE_LIBRARY, id="library"),
    ]


def _for_students(cell: Cell) -> Cell:
    _keep_metadata(cell, _OF_A_CELL)
    if roles.is_self_check(cell):
        cell.metadata.update(editable=False, deletable=False, jupyter={"source_hidden": True})
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "metadata" in output:
            _keep_metadata(output, [*_OF_AN_OUTPUT, *data])
        if WIDGET in data and "jupyter_only" not in record_of(output):
            del data[WIDGET]
            data["text/plain"] = "Run this cell to see its widget."  # it listed hidden parts too
    return cell


def _notebook(cells: list[Cell], source: Notebook) -> Notebook:
    student = copy.copy(source)
    _keep_metadata(student, _OF_THE_NOTEBOOK)
    student.cells = copy.deepcopy(cells)
    if student.nbformat_minor < repair.FIRST_MINOR_WITH_IDS:
        for cell in student.cells:
            cell.pop("id", None)
    repair.ids(student)  # the lecturer may have used the id of a cell that we add
    return student


def _keep_metadata(node: nbformat.NotebookNode, keys: Container[str]) -> None:
    node.metadata = {key: value for key, value in node.metadata.items() if key in keys}
