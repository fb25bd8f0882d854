"""What a cell is for: the tags that decide which handouts it reaches."""

import re

from nbformat import NotebookNode

from .queries import tagged, tags

_EXACT_TAGS = ("solution", "teacher")
_NEAR_MISS = re.compile(  # "solutions", "instructor-only", "soln"
    r"solution | answer | teacher | instructor | lecturer | ^soln?$", re.VERBOSE
)
_OTHER_ROLES = (
    *("student", "exercise", "hint", "starter"),
    *("notebook-only", "long-proof", "picture-only", "output-only"),
)


def teachers_tag(cell: NotebookNode) -> str:
    """Return the tag that keeps the cell from students, or "".

    A near miss, such as "answers", counts too, unless the cell is also tagged "student".
    """
    for tag in tags(cell):
        if tag in _EXACT_TAGS:
            return tag
    if tagged(cell, "student"):
        return ""
    return next((tag for tag in tags(cell) if _NEAR_MISS.search(tag)), "")


def is_solution(cell: NotebookNode) -> bool:
    """Whether the cell is kept from students as a solution, and not as a note for the teacher."""
    if not teachers_tag(cell):
        return False
    return any("sol" in tag or "answer" in tag for tag in tags(cell))


def has_role(cell: NotebookNode) -> bool:
    """Whether a tag says which handouts the cell reaches. Other tools' tags do not."""
    return bool(teachers_tag(cell)) or any(tagged(cell, tag) for tag in _OTHER_ROLES)


def is_self_check(cell: NotebookNode) -> bool:
    """Whether the cell is code that a question needs, but that students need not read."""
    return cell.cell_type == "code" and tagged(cell, "starter") and tagged(cell, "notebook-only")


def is_folded(cell: NotebookNode) -> bool:
    """Whether the cell's text or code is out of view until a reader asks for it."""
    metadata = cell.metadata
    in_jupyterlab = metadata.get("jupyter", {}).get("source_hidden")
    in_classic_notebook = metadata.get("hide_input")
    in_colab = metadata.get("cellView") == "form"
    in_jupyter_book = tagged(cell, "hide-cell") or tagged(cell, "hide-input")
    return bool(in_jupyterlab or in_classic_notebook or in_colab or in_jupyter_book)


def has_folded_output(cell: NotebookNode) -> bool:
    """Whether the cell has an output that is out of view."""
    metadata = cell.metadata
    is_hidden = metadata.get("jupyter", {}).get("outputs_hidden") or metadata.get("collapsed")
    return bool(cell.get("outputs")) and bool(is_hidden or tagged(cell, "hide-output"))


def folds_its_section(cell: NotebookNode) -> bool:
    """Whether the cells under this one's heading are out of view."""
    metadata = cell.metadata
    return bool(metadata.get("jp-MarkdownHeadingCollapsed") or metadata.get("heading_collapsed"))


def printed(cell: NotebookNode) -> bool:
    """Whether the cell goes into the teacher's PDF."""
    return not tagged(cell, "notebook-only") and bool(cell.source.strip())


def printed_for_students(cell: NotebookNode) -> bool:
    """Whether a cell that students may see goes into their PDF, and not only their notebook."""
    return printed(cell) and not tagged(cell, "long-proof")
