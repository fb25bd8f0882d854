"""Decide what students get. When in doubt they get nothing, and the lecturer is told.

We cut what is marked or hidden, what is tagged, what a label covers, and what is folded under an
exercise. Then `outputs` clears those that a solution could have touched. Last we read all that
remains, outputs included. Any sign of a solution that is left is a doubt. What stands under an
exercise with no such sign is only named.
"""

import copy
import re
from collections import defaultdict
from pathlib import Path
from urllib.parse import unquote

from ...notebook import roles, solution_words
from ...notebook.messages import Problem, place, places
from ...notebook.outline import Exercise, Outline
from ...notebook.queries import Cell, Notebook, tagged
from . import comments, hidden, labelled, markers, outputs

_REMEDY = 'tag the cell "solution", or "student" if it is for students; or split it in two'
_QUOTED_LENGTH = 30  # of a label or an exercise's title

_TASK_COMMENT = re.compile(  # "# your code here"
    r"^\s* \# .* \b(exercise|problem|question|task|your|todo)\b", re.I | re.M | re.X
)
_PART_OF_A_BLOCK = re.compile(
    r"""
      \s* ( [-+*] | \d+[.)] | \(?\w\) ) \s   # an item of a list: "- ", "2. ", "(b) "
    | \s{2,}                                 # an indented line
    | [^$]* \|                               # a row of a table
    """,
    re.X,
)


class Selection:
    """What students get of a notebook.

    Parameters
    ----------
    notebook : Notebook
        The lecturer's notebook, which is left as it is.
    path : Path
        Where it lies.
    stored_outputs : bool, optional
        Whether to trust the stored outputs, whether or not a solution may have touched them.

    Attributes
    ----------
    cells : dict
        Copies of the students' cells, under their places in the notebook.
    notes : list of str
        What was withheld and why, unless the lecturer's tag asked for just that.
    untagged : list of str
        A line for each exercise under which untagged cells reach the students.

    Raises
    ------
    Problem
        With one line for each cell that may still hold a solution.
    """

    def __init__(self, notebook: Notebook, path: Path, stored_outputs: bool = False) -> None:
        originals = notebook.cells
        cells = copy.deepcopy(originals)
        self._doubts: dict[int, str] = {}  # under each cell's place, as are the reasons
        self._reasons = markers.cut(cells, self._doubts)
        self._cut_hidden(cells)

        outline = Outline(dict(enumerate(cells)))
        self._folded = {index for e in outline.exercises for index in _folded(e, outline)}
        self._cut_lines(outline, self._covered_lines(outline))
        self._cut_folded(outline)
        for cell, original in zip(cells, originals):
            for name in list(cell.get("attachments", [])):
                if f"attachment:{name}" not in unquote(cell.source):
                    del cell.attachments[name]
            if cell.cell_type == "code" and cell.source != original.source:
                outputs.clear(cell)
        self.cells: dict[int, Cell] = {
            index: cell
            for index, cell in enumerate(cells)
            if cell.source.strip() or cell == originals[index]
        }

        if not stored_outputs and not self._doubts:
            self._reasons |= outputs.withhold(self.cells, notebook, path)

        last_lines = {line.cell: position for position, line in enumerate(outline.lines)}
        for index, cell in self.cells.items():
            if not tagged(cell, "student"):
                self._audit(index, cell, outline.in_exercise(last_lines[index]))
        if self._doubts:
            doubts = sorted(self._doubts.items())
            raise Problem(*(f"{place(path.name, i, originals[i])}: {why}" for i, why in doubts))

        cut_for = defaultdict(list)
        for index, reason in sorted(self._reasons.items()):
            if roles.teachers_tag(originals[index]) not in ("solution", "teacher"):
                cut_for[reason].append(index)
        self.notes = [f"{places(path.name, cut)}: {reason}" for reason, cut in cut_for.items()]

        self.untagged = []
        for exercise in outline.exercises:
            issued = [index for index in exercise.cells if index in self.cells]
            unsure = [index for index in issued if _needs_a_look(self.cells[index])]
            if unsure:
                title = outline.lines[exercise.start].words[:_QUOTED_LENGTH]
                self.untagged.append(
                    f'{places(path.name, unsure)}: students get this, under "{title}"; '
                    'tag it "solution" or "student"'
                )

    def _cut_hidden(self, cells: list[Cell]) -> None:
        for index, cell in enumerate(cells):
            if cell.cell_type != "markdown":
                continue
            self._shorten(index, cell, hidden.without_comments(cell.source), "hidden text")
            if not tagged(cell, "student"):
                unfolded = hidden.without_folded_solutions(cell.source)
                self._shorten(index, cell, unfolded, "a folded solution")

    def _shorten(self, index: int, cell: Cell, text: str, reason: str) -> None:
        if text != cell.source:
            cell.source = text
            self._reasons[index] = reason

    def _covered_lines(self, outline: Outline) -> dict[int, str]:
        """Return the position of each line that a label covers, with the reason to give for it."""
        lines = outline.lines
        labels = {p: line for p, line in enumerate(lines) if labelled.is_label(outline, p)}
        covered: dict[int, str] = {}
        for start, label in labels.items():
            is_tagged = bool(roles.teachers_tag(outline.cells[label.cell]))
            if label.is_prose and not label.level and not is_tagged:
                # To cut the rest of its cell may cut a question.
                cut_above = [lines[p] for p in covered if p < start and lines[p].cell == label.cell]
                follows_cut_text = any(line.text.strip() and not line.level for line in cut_above)
                if start in covered and follows_cut_text:
                    self._doubt(label.cell, "a question may stand between its solutions")
                if _PART_OF_A_BLOCK.match(label.text):
                    self._doubt(label.cell, "it is not clear where its solution ends")

            end = labelled.end(outline, start)
            if end < len(lines) and lines[end - 1].is_prose:
                sequel = lines[end].cell
                if _is_plain_code(outline.cells[sequel]) and sequel not in self._reasons:
                    if is_tagged:
                        end += sum(line.cell == sequel for line in lines)
                    elif not any(line.cell == sequel for line in labels.values()):
                        self._doubt(sequel, "it may go on with the solution above it")

            reason = f'what belongs to "{solution_words.visible(label.text)[:_QUOTED_LENGTH]}"'
            for position in range(start, end):
                covered.setdefault(position, reason)
        return covered

    def _cut_lines(self, outline: Outline, covered: dict[int, str]) -> None:
        """Empty the cells that are tagged for the teacher, and cut covered lines from the rest."""
        kept = defaultdict(list)
        first_reason: dict[int, str] = {}
        for position, line in enumerate(outline.lines):
            if position in covered:
                first_reason.setdefault(line.cell, covered[position])
            else:
                kept[line.cell].append(line.text)

        for index, cell in outline.cells.items():
            if tag := roles.teachers_tag(cell):
                cell.source = ""
                self._reasons[index] = f'what is tagged "{tag}"'
            elif index in first_reason and cell.source.strip():
                text = "\n".join(kept[index]).rstrip()
                cell.source = text if solution_words.says_something(text) else ""
                self._reasons[index] = first_reason[index]

    def _cut_folded(self, outline: Outline) -> None:
        for index in (index for exercise in outline.exercises for index in exercise.cells):
            cell = outline.cells[index]
            if not cell.source.strip() or roles.has_role(cell):
                continue
            if index in self._folded:
                self._shorten(index, cell, "", "what is folded under an exercise")
            elif roles.has_folded_output(cell):
                outputs.clear(cell)
                self._reasons.setdefault(index, "output that is folded under an exercise")

    def _audit(self, index: int, cell: Cell, in_exercise: bool) -> None:
        """Doubt a cell that students would get, if it still has any sign of a solution."""
        texts = comments.lines(cell.source) if cell.cell_type == "code" else [cell.source]
        for output in cell.get("outputs", []):
            texts.append(output.get("text", ""))
            for kind, content in output.get("data", {}).items():
                if kind.startswith("text/"):
                    texts.append(content)
        if any(hidden.without_folded_solutions(text) != text for text in (cell.source, *texts)):
            self._doubt(index, "it shows a folded solution")
        for line in "\n".join(texts).split("\n"):
            if solution_words.is_doubtful(line, in_exercise):
                self._doubt(index, f'"{line.strip()[:40]}" may be a solution')

    def _doubt(self, index: int, reason: str) -> None:
        if index not in self._folded:  # all of it will be cut anyway
            self._doubts.setdefault(index, f"{reason}; {_REMEDY}")


def solved(notebook: Notebook, public: dict[int, Cell]) -> set[int]:
    """Return the places of the cells that students get in part or not at all, but for notes."""
    return {
        index
        for index, cell in enumerate(notebook.cells)
        if (index not in public or public[index].source != cell.source)
        and not tagged(cell, "teacher")
    }


def _folded(exercise: Exercise, outline: Outline) -> set[int]:
    """Return an exercise's untagged cells that are folded, by themselves or under a subheading."""
    cells, lines = outline.cells, outline.lines
    found = {index for index in exercise.cells if roles.is_folded(cells[index])}
    for position in range(exercise.start, exercise.end):
        heading = lines[position]
        is_subheading = heading.level > 0 and heading.cell in exercise.cells
        if is_subheading and roles.folds_its_section(cells[heading.cell]):
            end = outline.section_end(position)
            next_section = lines[end].cell if end < len(lines) else len(cells)
            found |= {index for index in exercise.cells if heading.cell < index < next_section}
    return {index for index in found if not roles.has_role(cells[index])}


def _needs_a_look(cell: Cell) -> bool:
    """Whether a cell under an exercise may reach the students without the lecturer's knowing."""
    if not cell.source.strip() or tagged(cell, "student") or roles.is_self_check(cell):
        return False
    # A tag that keeps a folded cell out of their PDF does not keep it out of their notebook.
    seems_withheld = roles.is_folded(cell) and not roles.printed_for_students(cell)
    return seems_withheld or not roles.has_role(cell)


def _is_plain_code(cell: Cell) -> bool:
    """Whether a cell is code that neither a tag nor a comment gives to anyone."""
    if cell.cell_type != "code" or not cell.source.strip():
        return False
    is_tagged = roles.teachers_tag(cell) or tagged(cell, "student")
    return not is_tagged and not _TASK_COMMENT.search(cell.source)
