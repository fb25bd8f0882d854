"""Find how far each labelled solution reaches.

1. A heading, or a label alone on a cell's first line, covers its section, even in later cells.
2. Any other label covers the rest of its cell, down to the next heading. If that text ends by
   announcing more, it covers the next cell too.
3. The next exercise ends them all, and so does a cell that is tagged "student".
4. Tags only add to what is covered. In a cell for the teacher, a doubtful line counts as a label.
   In one that is tagged as a solution, so does every heading.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from . import labels, roles, scan


class Line(NamedTuple):
    """A line of a cell, and the part that it plays."""

    cell: int
    text: str
    is_prose: bool
    level: int  # of a heading; 7 for a label that serves as one
    is_label: bool
    starts_anew: bool
    in_exercise: bool


def lines(cells: list[Any]) -> Iterator[Line]:
    """Yield all the lines of a notebook."""
    asked = False
    for index, cell in enumerate(cells):
        prose, private = cell.cell_type == "markdown", bool(roles.teachers_tag(cell))
        public, posed = (roles.tagged(cell, tag) and not private for tag in ("student", "exercise"))
        marks = (scan.masked(cell.source, "code", "display") if prose else cell.source).split("\n")
        for i, (text, below) in enumerate(zip(cell.source.split("\n"), [*marks[1:], ""])):
            level = prose * labels.heading_level(marks[i], below)
            task = prose and not private and labels.sets_exercise(marks[i])
            asked = task or posed or (asked and (private or not level))
            label = (cell.cell_type != "code" or text.startswith("#")) and labels.is_label(marks[i])
            label |= private and labels.is_doubtful(marks[i], asked)
            label |= bool(level) and roles.is_solution(cell)
            if label and prose and not "".join(marks[:i]).strip() and labels.stands_alone(marks[i]):
                level = level or 7
            anew = task or (not i and (public or posed))
            yield Line(index, text, prose, level, label and not public, anew, asked)


def end(lines: list[Line], start: int) -> int:
    """Return the place of the first line that the label at `start` does not cover."""
    label = last = lines[start]
    for place, line in enumerate(lines[start + 1 :], start + 1):
        if line.cell != lines[place - 1].cell and not label.level:
            bare = last is label and labels.stands_alone(last.text)
            if not (last.is_prose and (bare or labels.visible(last.text).endswith(":"))):
                return place
        in_code = not label.is_prose and labels.sets_exercise(line.text)
        if line.starts_anew or in_code or 0 < line.level <= min(label.level or 6, 6):
            return place
        last = line if line.text.strip() else last
    return len(lines)
