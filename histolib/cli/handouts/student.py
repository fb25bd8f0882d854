"""The student's notebook: the cells that they may see, and a cell for each answer."""

import copy
import re
from pathlib import Path

import nbformat

from ..._stored import roles, solution_words
from ..._stored.files import Cell, Notebook, record_of
from ..widgets import WIDGET
from . import edits, extents, links, questions
from .questions import Mark

# Other metadata, such as a title or the state of a widget, could hold a solution.
_HARMLESS_METADATA = "kernelspec", "language_info"
_FIRST_MINOR_VERSION_WITH_IDS = 5
_BY_PEN = re.compile(r"\(pen(cil)?\b")  # "Exercise 2 (pen and paper)", but not "(pendulum)"
_RULE = re.compile(r" {0,3}(-{3,}|\*{3,}|_{3,}|<hr\b.*>)\s*")


def build(cells: dict[int, Cell], notebook: Notebook, folder: Path, target: Path) -> Notebook:
    """Return a notebook of these cells, to be moved from `folder` to `target`."""
    student = copy.copy(notebook)
    kept = {key: value for key, value in notebook.metadata.items() if key in _HARMLESS_METADATA}
    student.metadata = nbformat.from_dict(kept)
    student.cells = []
    titles = _last_cells_of_questions(cells, solutions(notebook.cells, cells))
    for index, original in cells.items():
        cell = links.relinked(original, folder, target)
        _forget_widgets(cell)
        student.cells.append(cell)
        if index in titles:
            answer = _answer_cell(titles[index], f"answer-{index}")
            if student.nbformat_minor < _FIRST_MINOR_VERSION_WITH_IDS:
                del answer["id"]
            student.cells.append(answer)
    student.metadata["histolib"] = {"fingerprint": edits.fingerprint(student)}
    return student


def solutions(cells: list[Cell], public: dict[int, Cell]) -> set[int]:
    """Return the places of the cells that students get in part or not at all, but for notes."""
    cut = {i for i, cell in enumerate(cells) if i not in public or public[i].source != cell.source}
    return {index for index in cut if not roles.tagged(cells[index], "teacher")}


def _last_cells_of_questions(cells: dict[int, Cell], solved: set[int]) -> dict[int, str]:
    """Return the first line of each question, under the place of the cell in which it ends."""
    places = list(cells)
    marks: list[Mark] = []
    texts = []
    for line in extents.lines(list(cells.values())):
        if not line.text.strip():
            continue
        index = places[line.cell]
        previous = marks[-1].cell if marks else -1
        opens_exercise_cell = (
            line.is_prose and index != previous and roles.is_exercise(cells[index])
        )
        is_title = line.is_prose and line.in_exercise and solution_words.sets_exercise(line.text)
        mark = Mark(
            cell=index,
            heading_level=line.heading_level,
            sets_exercise=opens_exercise_cell or is_title,
            is_code=not line.is_prose,
            is_rule=line.is_prose and bool(_RULE.fullmatch(line.text)),
            follows_solution=questions.follows_solution(index, previous, solved),
        )
        marks.append(mark)
        texts.append(line.text)
    answered = [question for question in questions.find(marks) if not question.has_parts]
    return {marks[question.stop - 1].cell: texts[question.start] for question in answered}


def _answer_cell(title: str, cell_id: str) -> Cell:
    if _BY_PEN.search(title):
        return nbformat.v4.new_markdown_cell("*Your answer.*", id=cell_id)
    return nbformat.v4.new_code_cell("", id=cell_id)


def _forget_widgets(cell: Cell) -> None:
    """Replace the text that stands for a live widget, since it lists the hidden children too."""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if WIDGET in data and "jupyter_only" not in record_of(output):
            del data[WIDGET]
            data["text/plain"] = "Run this cell to see its widget."
