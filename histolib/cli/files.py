"""Reading and writing notebooks, without ever leaving half a file."""

import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import nbformat

Notebook = Any  # nbformat's nodes are untyped


class Problem(Exception):
    """Failures that the user can mend. They are printed one to a line, without a traceback."""

    def __str__(self) -> str:
        return "\n       ".join(self.args)


def parse(content: bytes, name: str) -> Notebook:
    """Read a notebook from its bytes."""
    try:
        notebook = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
        if not all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            raise ValueError("a cell has no text")
    except Exception as error:  # nbformat raises many types for a damaged file
        raise Problem(f"{name} is not a readable notebook ({error}); mend or move it") from None
    for cell in notebook.cells:
        cell.setdefault("metadata", nbformat.NotebookNode())
        if cell.cell_type == "code":  # Jupyter opens a cell that lacks these
            cell.setdefault("execution_count", None)
            cell.setdefault("outputs", [])
    return notebook


def describe(error: Exception, path: Path) -> str:
    """Word an error for the user, with the notebook's name if it lacks one."""
    source = "" if isinstance(error, Problem) else f"{path.name}: {type(error).__name__}: "
    return f"{source}{error}"


def is_read_only(path: Path) -> bool:
    """Whether the file is protected. Replacing it would need only the folder's permission."""
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def serialize(notebook: Notebook) -> bytes:
    """Return a notebook's bytes, as Jupyter would save them."""
    return (nbformat.writes(notebook) + "\n").encode()


def write(path: Path, content: bytes) -> None:
    """Replace a file in one step, unless it already has this content."""
    path = path.resolve()
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def records(cells: Iterable[Any], key: str) -> Iterator[dict[str, str]]:
    """Yield what checks (key "check") or figures (key "figure") left in the outputs."""
    for cell in cells:
        for output in cell.get("outputs", []):
            if key in (record := output.get("metadata", {}).get("histolib", {})):
                yield record


def stated(cells: Iterable[Any]) -> list[str]:
    """List the statements that these cells make, by their metadata."""
    return [label for c in cells for label in c.metadata.get("histolib", {}).get("states", [])]


def place(name: str, index: int, cell: Any) -> str:
    """Name a cell by its notebook, its position and its first words."""
    first = next(iter(cell.source.strip().splitlines()), "")
    return f'{name}, cell {index + 1} ("{first[:50]}{"..." * (len(first) > 50)}")'
