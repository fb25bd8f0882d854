"""Reading and writing notebooks, without ever leaving half a file."""

import json
import os
import shutil
import textwrap
from pathlib import Path

import nbformat

from . import repair
from .messages import Problem, places
from .queries import Notebook

_ANY_WRITE_PERMISSION = 0o222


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
