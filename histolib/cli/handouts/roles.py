"""What a cell is for: the tags that decide which handouts it reaches."""

import re
from typing import Any

from . import labels

_TEACHERS = re.compile(r"solution|answer|teacher|instructor|lecturer|^soln?$")


def _tags(cell: Any) -> list[str]:
    return [str(tag).strip().lower() for tag in cell.metadata.get("tags", [])]


def tagged(cell: Any, tag: str) -> bool:
    """Whether the cell has this tag, in any case."""
    return tag in _tags(cell)


def teachers_tag(cell: Any) -> str:
    """Return the tag that keeps the cell from students, or "". Near misses count."""
    own = [tag for tag in _tags(cell) if _TEACHERS.search(tag)]
    meant = [tag for tag in own if tag in ("solution", "teacher")]
    return next(iter(meant or ([] if tagged(cell, "student") else own)), "")


def is_solution(cell: Any) -> bool:
    """Whether the cell is kept from students as a solution, and not as a note for the teacher."""
    return bool(teachers_tag(cell)) and any(re.search("sol|answer", tag) for tag in _tags(cell))


def is_exercise(cell: Any) -> bool:
    """Whether the cell sets an exercise, and so needs room for an answer."""
    first = cell.source.strip().partition("\n")[0]
    asks = tagged(cell, "exercise") or labels.sets_exercise(first)
    return cell.cell_type == "markdown" and asks and not teachers_tag(cell)


def printed(cell: Any) -> bool:
    """Whether the cell goes into a PDF."""
    return not tagged(cell, "notebook-only") and bool(cell.source.strip())
