"""Finding, reading and writing notebooks, without ever leaving half a file."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

Notebook = Any  # nbformat's nodes are untyped


class Problem(Exception):
    """A failure that the user can mend. It is printed without a traceback."""


def packaged() -> Path:
    """Return the folder of the notebooks: inside the package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "notebooks" if _listed(package / "notebooks") else package.parent / "notebooks"


def _listed(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))


def notebooks_in(folder: Path) -> list[Path]:
    """List the notebooks of a project, after copying in the packaged ones if it has none."""
    target = folder / "notebooks"
    if not _listed(target):
        for source in _listed(packaged()):
            write(target / source.name, source.read_bytes())
        print(f"Copied the packaged notebooks to {target}")
    return _listed(target)


def parse(content: bytes, name: str) -> Notebook:
    """Read a notebook from its bytes."""
    try:
        notebook = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
        if not all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            raise ValueError("a cell has no text")
    except Exception as error:  # nbformat raises many types for a damaged file
        raise Problem(f"{name} is not a readable notebook ({error}); mend or move it") from None
    return notebook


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


def records(notebook: Notebook, key: str) -> Iterator[dict[str, str]]:
    """Yield what checks (key "check") or figures (key "figure") left in the outputs."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if key in (record := output.get("metadata", {}).get("histolib", {})):
                yield record


def place(name: str, index: int, cell: Any) -> str:
    """Name a cell by its notebook, its position and its first words."""
    first = next(iter(cell.source.strip().splitlines()), "")
    return f'{name}, cell {index + 1} ("{first[:50]}{"..." * (len(first) > 50)}")'
