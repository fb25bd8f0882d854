"""Remove what nbgrader's and Otter's markers enclose."""

import re
from typing import Any

from ..files import Problem
from . import roles

_KINDS = "SOLUTION|HIDDEN TESTS|MARK SCHEME|PROMPT|QUESTION|TESTS"
_MARKER = re.compile(
    rf"\s*(?:(?:\"\"\"|''');?\s*)?(?:#+|=+|<!--|%+|//+)\s*(BEGIN|END)[ _]({_KINDS})\b(.*)", re.I
)
_ENDING = re.compile(r"(\s*)(.*?)\s*# ?(SOLUTION(?: NO PROMPT)?|SEED)\s*$")
_SECRET = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
_WHOLE = {"code": r"\s*#+ ?(HIDDEN|IGNORE)\b", "raw": r"(?i)\s*#\s*ASSIGNMENT CONFIG"}


def cut(cells: list[Any], doubts: dict[int, str]) -> dict[int, str]:
    """Cut what is marked out of the cells, and return the reasons. Bad markers become doubts."""
    reasons, opened = {}, None  # where Otter's block of cells began
    for index, cell in enumerate(cells):
        lines = cell.source.strip().splitlines() or [""]
        mark = _MARKER.match(lines[0].strip("`") or "".join(lines[1:2]))
        alone = not lines[1:] or cell.cell_type == "raw" and not any(map(_MARKER.match, lines[1:]))
        if mark and alone and mark[2].upper() in _SECRET:
            if (opened is None) != (mark[1].upper() == "BEGIN"):
                doubts[index] = f"{mark[1]} {mark[2]} has no partner; pair the markers"
            opened = index if mark[1].upper() == "BEGIN" else None
        try:
            text = "" if mark and alone else _with_prompts(cell)
        except Problem as problem:
            text, doubts[index] = "", str(problem)
        whole = re.match(_WHOLE.get(cell.cell_type, "(?!)"), cell.source)
        text = "" if whole or (opened is not None and text == cell.source) else text
        if roles.teachers_tag(cell):
            doubts.pop(index, None)
        elif text != cell.source:
            cell.source, reasons[index] = text, "what the markers of nbgrader or Otter enclose"
    if opened is not None:
        doubts[opened] = "no later cell says END; add one"
    return reasons


def _with_prompts(cell: Any) -> str:
    """Return a cell's text, with a prompt in the place of each marked solution."""
    code, inside, kept = cell.cell_type == "code", "", []
    prompt = "...  # your code here" if code else "*Your answer.*"
    for line in cell.source.split("\n"):
        indent = line[: len(line) - len(line.lstrip())]
        if match := _MARKER.match(line):
            begins, kind = match[1].upper() == "BEGIN", match[2].upper()
            if kind in _SECRET and (inside if begins else inside != kind):
                raise Problem(f"{match[1]} {match[2]} has no partner; pair the markers")
            inside = kind * begins if kind in _SECRET else inside
            if kind == "SOLUTION" and begins and "NO PROMPT" not in match[3].upper():
                kept.append(indent + prompt)
        elif inside:
            continue
        elif code and (match := _ENDING.match(line)) and match[2] and match[2][0] != "#":
            if sum(map(match[2].count, "([{")) != sum(map(match[2].count, ")]}")):
                raise Problem("# SOLUTION marks a part of a statement; use BEGIN and END SOLUTION")
            if match[3] == "SOLUTION":
                target = re.match(r"[\w\s,.\[\]]+=(?!=)|return\b", match[2])
                kept.append(f"{indent}{target[0] + ' ' if target else ''}...")
        else:
            kept.append(line)
    if inside:
        raise Problem(f"BEGIN {inside} has no END {inside}; add it")
    text = "\n".join(kept)
    graded = cell.metadata.get("nbgrader", {}).get("solution")
    hidden = cell.metadata.get("solution2") or cell.metadata.get("solution")
    first = cell.metadata.get("solution2_first") or cell.metadata.get("solution_first")
    return prompt if (graded and prompt not in text) or (hidden and not first) else text
