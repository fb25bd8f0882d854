"""Remove what nbgrader's and Otter's markers enclose."""

import re
from typing import NamedTuple

from nbformat import NotebookNode

from ...notebook import roles
from ...notebook.messages import Problem

_MARKER = re.compile(  # "### BEGIN SOLUTION" or "=== END MARK SCHEME ==="
    r"""
    \s* (?: (?: "{3} | '{3} ) ;? \s* )?           # Otter puts its prompts in a string
    (?: \#+ | =+ | <!-- | %+ | //+ ) \s*
    (?P<side> BEGIN | END ) [ _]
    (?P<kind> SOLUTION | HIDDEN[ ]TESTS | MARK[ ]SCHEME | PROMPT | QUESTION | TESTS ) \b
    (?P<options> .* )
    """,
    re.I | re.X,
)
_SECRET_KINDS = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
_MARKED_LINE = re.compile(  # "x = 42  # SOLUTION"
    r"""
    \s* (?P<code> .*? ) \s*
    \#[ ]? (?P<kind> SOLUTION (?:[ ]NO[ ]PROMPT)? | SEED ) \s*$
    """,
    re.X,
)
_TARGET = re.compile(r"[\w\s,.\[\]]+ =(?!=) | return\b", re.X)  # "x, y =" or "return"
_HIDDEN_CELL = re.compile(r"\s* \#+ [ ]? (?:HIDDEN|IGNORE) \b", re.X)  # "# HIDDEN"
_CONFIGURATION = re.compile(r"\s* \# \s* ASSIGNMENT[ ]CONFIG", re.I | re.X)


class _Marker(NamedTuple):
    begins: bool
    kind: str  # in capitals
    wants_prompt: bool
    words: str  # as they were typed

    @property
    def is_secret(self) -> bool:
        return self.kind in _SECRET_KINDS

    @property
    def unpaired(self) -> str:
        return f"{self.words} has no partner; pair the markers"


def cut(cells: list[NotebookNode], doubts: dict[int, str]) -> dict[int, str]:
    """Cut what is marked out of the cells.

    Parameters
    ----------
    cells : list of NotebookNode
        A notebook's cells, which are changed in place.
    doubts : dict
        Gains a message for each bad marker, under its cell's place.

    Returns
    -------
    dict
        The reason for each cut, under its cell's place.
    """
    reasons = {}
    block_start = None  # the place of the cell that began Otter's block of secret cells
    for index, cell in enumerate(cells):
        if marker := _lone_marker(cell):
            text = ""
            if marker.is_secret:
                in_block = block_start is not None
                if marker.begins == in_block:
                    doubts[index] = marker.unpaired
                block_start = index if marker.begins else None
        else:
            try:
                text = _with_prompts(cell)
            except Problem as problem:
                text = ""
                doubts[index] = str(problem)

        # Within a block, only a cell with markers of its own leaves something for the student.
        is_unmarked_in_block = block_start is not None and text == cell.source
        if is_unmarked_in_block or _is_wholly_hidden(cell):
            text = ""
        if roles.teachers_tag(cell):  # all of it will be cut anyway
            doubts.pop(index, None)
        elif text != cell.source:
            cell.source = text
            reasons[index] = "what the markers of nbgrader or Otter enclose"
    if block_start is not None:
        doubts[block_start] = "no later cell says END; add one"
    return reasons


def _marker(line: str) -> _Marker | None:
    match = _MARKER.match(line)
    if not match:
        return None
    begins = match["side"].upper() == "BEGIN"
    kind = match["kind"].upper()
    wants_prompt = begins and kind == "SOLUTION" and "NO PROMPT" not in match["options"].upper()
    return _Marker(begins, kind, wants_prompt, f"{match['side']} {match['kind']}")


def _lone_marker(cell: NotebookNode) -> _Marker | None:
    """Return the marker that is all of a cell. In a raw cell, settings may follow it."""
    first, *others = cell.source.strip().splitlines() or [""]
    if others and (cell.cell_type != "raw" or any(map(_marker, others))):
        return None
    return _marker(first.strip("`"))


def _is_wholly_hidden(cell: NotebookNode) -> bool:
    if cell.cell_type == "code":
        return bool(_HIDDEN_CELL.match(cell.source))
    return cell.cell_type == "raw" and bool(_CONFIGURATION.match(cell.source))


def _with_prompts(cell: NotebookNode) -> str:
    """Return a cell's text, with a prompt in the place of each marked solution."""
    is_code = cell.cell_type == "code"
    prompt = "...  # your code here" if is_code else "*Your answer.*"
    open_kind = ""  # of the secret stretch that we are in
    kept = []
    for line in cell.source.split("\n"):
        if marker := _marker(line):
            if marker.is_secret:
                expected_kind = "" if marker.begins else marker.kind
                if open_kind != expected_kind:
                    raise Problem(marker.unpaired)
                open_kind = marker.kind if marker.begins else ""
            if marker.wants_prompt:
                kept.append(_indent(line) + prompt)
        elif not open_kind:
            kept += _left_of_code(line) if is_code else [line]
    if open_kind:
        raise Problem(f"BEGIN {open_kind} has no END {open_kind}; add it")

    text = "\n".join(kept)
    is_graded = cell.metadata.get("nbgrader", {}).get("solution")
    if (is_graded and prompt not in text) or _is_folded_by_extension(cell):
        return prompt
    return text


def _left_of_code(line: str) -> list[str]:
    """Return what students get for a line of code: the line, a prompt, or nothing."""
    marked = _MARKED_LINE.match(line)
    if not marked or not marked["code"] or marked["code"].startswith("#"):
        return [line]
    code = marked["code"]
    if sum(map(code.count, "([{")) != sum(map(code.count, ")]}")):
        raise Problem("# SOLUTION marks a part of a statement; use BEGIN and END SOLUTION")
    if marked["kind"] != "SOLUTION":
        return []
    if target := _TARGET.match(code):
        return [f"{_indent(line)}{target[0]} ..."]
    return [f"{_indent(line)}..."]


def _is_folded_by_extension(cell: NotebookNode) -> bool:
    """Whether Jupyter's "exercise" extensions hide the cell. Their first cell is the question."""
    metadata = cell.metadata
    is_in_group = metadata.get("solution2") or metadata.get("solution")
    is_first = metadata.get("solution2_first") or metadata.get("solution_first")
    return bool(is_in_group) and not is_first


def _indent(line: str) -> str:
    return line.removesuffix(line.lstrip())
