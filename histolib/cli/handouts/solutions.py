"""Decide what students may see. When in doubt they get nothing, and the lecturer is told.

We cut what is marked or hidden, then what a label covers, then the outputs that came from either.
Last we read all that remains, outputs included. Any sign of a solution that is left is a doubt.
"""

import ast
import copy
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from urllib.parse import unquote

from ..files import Notebook, Problem, place
from . import extents, hidden, labels, markers, roles

_REMEDY = 'tag the cell "solution", or "student" if it is for students; or split it in two'
_TASK_COMMENT = r"(?im)^\s*#.*\b(exercise|problem|question|task|your|todo)\b"


class Selection:
    """The students' cells under their places in the notebook, and notes on what was withheld."""

    def __init__(self, notebook: Notebook, name: str) -> None:
        originals, cells = notebook.cells, copy.deepcopy(notebook.cells)
        self._doubts: dict[int, str] = {}
        self._reasons = markers.cut(cells, self._doubts)
        self._cut_hidden(cells)
        lines = list(extents.lines(cells))
        self._cut_labelled(cells, lines)
        self._cut_outputs(cells, originals)
        self.cells = {i: c for i, c in enumerate(cells) if c.source.strip() or c == originals[i]}
        for index, in_exercise in {line.cell: line.in_exercise for line in lines}.items():
            if index in self.cells and not roles.tagged(cells[index], "student"):
                self._audit(index, cells[index], in_exercise)
        if doubts := sorted(self._doubts.items()):
            raise Problem(*(f"{place(name, i, originals[i])}: {doubt}" for i, doubt in doubts))
        runs = defaultdict(list)
        for index, reason in sorted(self._reasons.items()):
            if roles.teachers_tag(originals[index]) not in ("solution", "teacher"):
                runs[reason].append(index + 1)
        self.notes = [f"{name}, {_listed(numbers)}: {reason}" for reason, numbers in runs.items()]

    def _cut_hidden(self, cells: list[Any]) -> None:
        for index, cell in enumerate(cells):
            steps = {"hidden text": hidden.without_comments} if cell.cell_type == "markdown" else {}
            if steps and not roles.tagged(cell, "student"):
                steps["a folded solution"] = hidden.without_folded_solutions
            for reason, step in steps.items():
                if (text := step(cell.source)) != cell.source:
                    cell.source, self._reasons[index] = text, reason

    def _cut_labelled(self, cells: list[Any], lines: list[extents.Line]) -> None:
        covered: dict[int, str] = {}  # each line's place, and the label that covers it
        for start, label in enumerate(lines):
            if not label.is_label:
                continue
            end, tagged = extents.end(lines, start), roles.teachers_tag(cells[label.cell])
            above = [lines[i] for i in covered if i < start and lines[i].cell == label.cell]
            if label.is_prose and not (label.level % 7 or tagged):
                if start in covered and any(l.text.strip() and not l.level % 7 for l in above):
                    self._doubt(label.cell, "a question may stand between its solutions")
                if re.match(r"\s*([-+*]|\d+[.)]|\(?\w\))\s|\s{2,}|[^$]*\|", label.text):
                    self._doubt(label.cell, "it is not clear where its solution ends")
            # Code straight after a solution's text may carry it on.
            after = lines[end].cell if end < len(lines) and lines[end - 1].is_prose else None
            if after and _is_plain_code(cells[after]) and after not in self._reasons:
                if tagged:
                    end += cells[after].source.count("\n") + 1
                elif not any(line.is_label for line in lines if line.cell == after):
                    self._doubt(after, "it may go on with the solution above it")
            for i in range(start, end):
                covered.setdefault(i, f'what belongs to "{labels.visible(label.text)[:30]}"')
        for index, own in groupby(enumerate(lines), lambda pair: pair[1].cell):
            cell, texts = cells[index], {i: line.text for i, line in own}
            if tag := roles.teachers_tag(cell):
                cell.source, self._reasons[index] = "", f'what is tagged "{tag}"'
            elif (cut := texts.keys() & covered.keys()) and cell.source.strip():
                text = "\n".join(texts[i] for i in texts if i not in cut).rstrip()
                empty = not re.sub(r"(?m)^\s*%.*|</?(?!img)\w+[^>]*>|[-*_>#=\s]", "", text)
                cell.source, self._reasons[index] = "" if empty else text, covered[min(cut)]
            for name in list(cell.get("attachments", [])):
                if f"attachment:{name}" not in unquote(cell.source):
                    del cell.attachments[name]

    def _cut_outputs(self, cells: list[Any], originals: list[Any]) -> None:
        """Clear the outputs that came from a solution, or from the names that one defined."""
        secret: set[str] = set()
        for index, (cell, original) in enumerate(zip(cells, originals)):
            if cell.cell_type != "code":
                continue
            read, bound = _names(cell, ast.Load), _names(cell, ast.Store)
            if cell.source == original.source and not (read - bound) & secret:
                secret -= bound - read
                continue
            secret |= _names(original, ast.Store)
            if cell.outputs:
                self._reasons.setdefault(index, "output that uses a name from a solution")
            cell.outputs, cell.execution_count = [], None

    def _audit(self, index: int, cell: Any, in_exercise: bool) -> None:
        texts = list(_prose(cell.source)) if cell.cell_type == "code" else [cell.source]
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            texts += [output.get("text", ""), *(data[k] for k in data if k.startswith("text/"))]
        if any(hidden.without_folded_solutions(text) != text for text in (cell.source, *texts)):
            self._doubt(index, "it shows a folded solution")
        for line in "\n".join(texts).split("\n"):
            if labels.is_doubtful(line, in_exercise):
                self._doubt(index, f'"{line.strip()[:40]}" may be a solution')

    def _doubt(self, index: int, reason: str) -> None:
        self._doubts.setdefault(index, f"{reason}; {_REMEDY}")


def _is_plain_code(cell: Any) -> bool:
    """Whether a cell is code that neither a tag nor a comment gives to anyone."""
    assigned = roles.teachers_tag(cell) or roles.tagged(cell, "student") or not cell.source.strip()
    return cell.cell_type == "code" and not (assigned or re.search(_TASK_COMMENT, cell.source))


def _listed(numbers: list[int]) -> str:
    """Name cells by runs, as in "cells 2–4, 7"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0]))
    names = (f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"cell{'s' * (len(numbers) > 1)} {', '.join(names)}"


def _prose(code: str) -> Iterator[str]:
    """Yield the lines of the comments and the strings in some code."""
    long = [f"{q * 3}(.*?){q * 3}" for q in "\"'"]
    short = [rf"{q}(?:([^{q}\n]* [^{q}\n]*|[^{q}\n]*:)|[^{q}\n]*){q}" for q in "\"'"]  # not a key
    for groups in re.findall("|".join([*long, *short, r"(\S[ \t]+)?(#[^\n]*)"]), code, re.S):
        for line in re.split(r"\n|\\n", "".join(groups)):
            if not re.match(r"\s*[a-z]+ : \w", line):  # a parameter in a docstring
                yield re.sub(r"^\S[ \t]+#", "x #", line)


def _names(cell: Any, context: type) -> set[str]:
    """Return the names that a code cell defines at its top level, or those that it reads."""
    try:
        tree = ast.parse(re.sub(r"(?m)^\s*[%!].*", "", cell.source))
    except (SyntaxError, ValueError):
        return set(re.findall(r"[^\W\d]\w*", cell.source))
    kinds = ast.FunctionDef, ast.ClassDef
    own = {s: s.name for s in tree.body if context is ast.Store and isinstance(s, kinds)}
    nodes = (n for s in tree.body if s not in own for n in ast.walk(s) if isinstance(n, ast.Name))
    return {*own.values(), *(node.id for node in nodes if isinstance(node.ctx, context))}
