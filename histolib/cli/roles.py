"""What a cell is for: the tags that decide which handouts it reaches."""

import re
from typing import Any

_SOLUTION = re.compile(r"<summary>[^\w<]*(<\w+>)?\s*Solution|\A\s*(#+|\*\*)\s*Solutions?\b", re.I)
_EXERCISE = re.compile(r"\A\s*(#+|\*\*)\s*Exercise\b")


def tagged(cell: Any, tag: str) -> bool:
    """Whether the cell has this tag, in any case."""
    return tag in (own.strip().lower() for own in cell.metadata.get("tags", []))


def for_teachers(cell: Any) -> bool:
    """Whether the cell must not reach a student. A solution is known by its heading too."""
    return (
        tagged(cell, "solution") or tagged(cell, "teacher") or bool(_SOLUTION.search(cell.source))
    )


def is_exercise(cell: Any) -> bool:
    """Whether the cell sets an exercise, and so needs room for an answer."""
    asks = tagged(cell, "exercise") or bool(_EXERCISE.match(cell.source))
    return cell.cell_type == "markdown" and asks and not for_teachers(cell)


def printed(cell: Any) -> bool:
    """Whether the cell goes into the teacher's PDF."""
    return not tagged(cell, "notebook-only") and bool(cell.source.strip())
