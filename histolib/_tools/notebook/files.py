"""Reading and writing notebooks, without ever leaving half a file."""

import json
import os
import shutil
import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

import nbformat

from . import repair

# nbformat holds all three in one class: a dict whose keys are also attributes.
Notebook: TypeAlias = nbformat.NotebookNode
Cell: TypeAlias = nbformat.NotebookNode
Output: TypeAlias = nbformat.NotebookNode

_ANY_WRITE_PERMISSION = 0o222
_QUOTED_LENGTH = 50  # of a cell's first line, in a message


class Problem(Exception):
    """Failures that the user can mend. They are printed one to a line, without a traceback."""

    def __str__(self) -> str:
        return "\n       ".join(self.args)


class InUse(Problem):
    """A file cannot be replaced or removed. Windows refuses that while a viewer has it open."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} is out of date, but is open or protected; close it and run again")


def parse(content: bytes, name: str) -> Notebook:
    """Read a valid notebook from its bytes, or raise a `Problem` with the place and the cause.

    Every notebook is read through this door, which repairs what has only one meaning.
    """
    where = name
    try:
        text = content.decode("utf-8-sig")
        notebook = nbformat.from_dict(json.loads(text))
        if notebook.get("nbformat") not in (4, None):
            notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        repair.notebook(notebook)
        for index, cell in enumerate(notebook.cells):
            where = places(name, [index])
            repair.cell(cell)
        where = name
        repair.ids(notebook)

        for fault in nbformat.validator.iter_validate(notebook):
            path = list(fault.absolute_path)
            if path[:1] == ["cells"] and len(path) > 1:
                where, path = places(name, [path[1]]), path[2:]
            field = ".".join(map(str, path)) or "it"
            raise ValueError(f"{field}: {textwrap.shorten(fault.message, 150)}")
        return nbformat.v4.to_notebook_json(notebook)  # which joins each text's lines
    except Exception as error:  # nbformat raises many types for a damaged file
        what = "notebook" if where == name else "cell"
        raise Problem(f"{where} is not a readable {what} ({error}); mend or move it") from None


def describe(error: Exception, path: Path) -> str:
    """Word an error for the user. A `Problem` names its notebook already."""
    if isinstance(error, Problem):
        return str(error)
    return f"{path.name}: {type(error).__name__}: {error}"


def is_read_only(path: Path) -> bool:
    """Whether the file is protected. Replacing it would need only the folder's permission."""
    has_permission = bool(path.stat().st_mode & _ANY_WRITE_PERMISSION)  # root may write anything
    return not (has_permission and os.access(path, os.W_OK))


def serialize(notebook: Notebook) -> bytes:
    """Return a notebook's bytes, as Jupyter would save them."""
    text = nbformat.writes(notebook) + "\n"
    return text.encode(errors="backslashreplace")  # half a surrogate pair keeps its JSON escape


def write(path: Path, content: bytes) -> bool:
    """Replace a file in one step, if its content differs. Return whether it was written."""
    path = path.resolve()
    if path.is_file() and path.read_bytes() == content:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if path.exists():
            shutil.copymode(path, draft)
        try:
            draft.replace(path)
        except PermissionError:
            raise InUse(path) from None
    finally:
        draft.unlink(missing_ok=True)
    return True


def tags(cell: Cell) -> list[str]:
    """List a cell's tags, in small letters."""
    return [tag.lower() for tag in cell.metadata.get("tags", [])]


def tagged(cell: Cell, tag: str) -> bool:
    """Whether the cell has this tag, in any case."""
    return tag in tags(cell)


def code(cells: Iterable[Cell]) -> list[str]:
    """List the text of the code cells among these."""
    return [cell.source for cell in cells if cell.cell_type == "code"]


def has_code(cell: Cell) -> bool:
    """Whether the cell has something to run, and not just a comment such as "# your code here"."""
    lines = [line.strip() for line in cell.source.splitlines()]
    return cell.cell_type == "code" and any(line and not line.startswith("#") for line in lines)


def joined(outputs: Iterable[Output]) -> list[Output]:
    """Join the text that a kernel sent in pieces, as Jupyter does before it shows it."""
    result: list[Output] = []
    for stream, pieces in groupby(outputs, key=lambda output: output.get("name")):
        if stream is None:
            result += pieces
        else:
            text = "".join(piece.text for piece in pieces)
            result.append(nbformat.NotebookNode(output_type="stream", name=stream, text=text))
    return result


def record_of(output: Output) -> dict[str, str]:
    """Return what a check or a figure noted in its output, or {} for any other output."""
    return output.get("metadata", {}).get("histolib", {})


def records(cells: Iterable[Cell], key: str) -> Iterator[dict[str, str]]:
    """Yield what checks (key "check") or figures (key "figure") left in the outputs."""
    for cell in cells:
        for output in cell.get("outputs", []):
            record = record_of(output)
            if key in record:
                yield record


def is_for_jupyter(output: Output) -> bool:
    """Whether only Jupyter needs an output: a hint, a slider's controls, or a repeated caption."""
    record = record_of(output)
    return "repeats_caption" in record or bool(record.get("jupyter_only"))


def results(cell: Cell) -> list[Output]:
    """List a cell's outputs, but for those that speak only to a reader in Jupyter."""
    return [output for output in cell.get("outputs", []) if not is_for_jupyter(output)]


def language(notebook: Notebook) -> str:
    """Return the language of a notebook's code. One that names none is taken for Python."""
    of_the_kernel = notebook.metadata.get("kernelspec", {}).get("language")
    of_the_code = notebook.metadata.get("language_info", {}).get("name")
    return of_the_kernel or of_the_code or "python"


def is_in_python(notebook: Notebook) -> bool:
    """Whether a notebook's code is Python, under any name such as "ipython3"."""
    return "python" in language(notebook).lower()


def stated(cells: Iterable[Cell]) -> list[str]:
    """List the statements that these cells make, by their metadata."""
    labels: list[str] = []
    for cell in cells:
        labels += cell.metadata.get("histolib", {}).get("states", [])
    return labels


def place(name: str, index: int, cell: Cell) -> str:
    """Name a cell by its notebook, its position and its first words."""
    first_line = next(iter(cell.source.strip().splitlines()), "")
    if len(first_line) > _QUOTED_LENGTH:
        first_line = first_line[:_QUOTED_LENGTH] + "..."
    return f'{name}, cell {index + 1} ("{first_line}")'


def places(name: str, indices: Iterable[int]) -> str:
    """Name several cells by their notebook and their positions, as in "a.ipynb, cells 2–4, 7"."""
    numbers = sorted(index + 1 for index in indices)
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    listed = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    noun = "cells" if len(numbers) > 1 else "cell"
    return f"{name}, {noun} {', '.join(listed)}"
