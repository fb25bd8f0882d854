"""The student's notebook: its answer cells and links, and whether anyone has worked in it."""

import base64
import copy
import hashlib
import json
import mimetypes
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import nbformat

from .. import files
from ..files import Notebook, Problem
from . import roles, scan

_ADDRESS = re.compile(
    r"\]\(\s*(?:<(?P<a>[^>\n]+)>|(?P<b>(?:[^\s()]|\([^\s()]*\))+))"  # [text](address)
    r"|^ {0,3}\[[^\]\n^]+\]:\s*(?P<c>\S+)"  # [name]: address
    r"|<\w[^>]*?\s(?:src|href)\s*=\s*(?:\"(?P<d>[^\"]*)\"|'(?P<e>[^']*)'|(?P<f>[^\s>]+))",
    re.M | re.I,
)
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def build(cells: dict[int, Any], notebook: Notebook, folder: Path, target: Path) -> Notebook:
    """Return a notebook of the students' cells, with a cell to answer in after each exercise."""
    student = copy.copy(notebook)
    student.cells = []
    # Other metadata, such as a title or the state of a widget, could hold a solution.
    kept = notebook.metadata.keys() & {"kernelspec", "language_info"}
    student.metadata = nbformat.from_dict({key: notebook.metadata[key] for key in kept})
    for index, cell in cells.items():
        student.cells.append(_relinked(cell, folder, target))
        if roles.is_exercise(cell):
            by_pen = "(pen" in cell.source.strip().partition("\n")[0]
            new = nbformat.v4.new_markdown_cell if by_pen else nbformat.v4.new_code_cell
            student.cells.append(new("*Your answer.*" if by_pen else "", id=f"answer-{index}"))
            if student.nbformat_minor < 5:
                del student.cells[-1]["id"]
    student.metadata["histolib"] = {"fingerprint": _fingerprint(student)}
    return student


def _relinked(original: Any, folder: Path, target: Path) -> Any:
    """Attach local pictures, and point links at what lies beside the student's notebook."""
    cell = copy.deepcopy(original)
    markup = scan.masked(cell.source, "code", "inline", "display") * (cell.cell_type == "markdown")
    for match in reversed(list(_ADDRESS.finditer(markup))):
        start, end = match.span(match.lastgroup or 0)
        address = cell.source[start:end]
        if re.match(r"[a-zA-Z][\w+.-]*:|[#/]|$", address):
            continue
        local = urlsplit(address).path
        path, kind = folder / unquote(local), mimetypes.guess_type(local)[0] or ""
        before = markup[: start if match[0].startswith("<") else match.start()]
        is_link = re.search(r"(?<!!)\[[^\[\]]*$|href\s*=\s*.?$", before, re.I)
        if kind.startswith("image/") and path.is_file() and not is_link:
            content = path.read_bytes()
            name = hashlib.sha256(content).hexdigest()[:12] + path.suffix
            cell.setdefault("attachments", {})[name] = {kind: base64.b64encode(content).decode()}
            address = f"attachment:{name}"
        elif path.suffix == ".ipynb" and path.resolve().parent == folder.resolve():
            address = f"{local.rpartition('/')[2][:-6]}-student.ipynb{address[len(local) :]}"
        else:
            address = f"{quote(Path(os.path.relpath(folder, target)).as_posix())}/{address}"
        cell.source = cell.source[:start] + address + cell.source[end:]
    return cell


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _fingerprint(notebook: Notebook) -> str:
    """Hash what a person writes. Opening, running and saving change none of it."""
    written = [
        [c.cell_type, c.source, c.metadata.get("tags", []), sorted(c.get("attachments", {}))]
        for c in notebook.cells
        if c.source.strip()
    ]
    return _digest(written)


def _first_fingerprints(notebook: Notebook, source: Notebook) -> Iterator[str]:
    """Yield the hashes of format version 1 that the notebook may have had before Jupyter saved it.

    They covered the whole file, so we undo what saving does: it rewrites the kernel's description,
    and may raise the format's minor version, add ids to the cells, and mark them as trusted.
    """
    content = json.loads(files.serialize(notebook))
    for cell in content["cells"]:
        cell["metadata"].pop("trusted", None)
    plain = {"language_info": {"name": "python"}}
    own, theirs = (
        {key: value for key, value in metadata.items() if key not in ("histolib", "widgets")}
        for metadata in (content["metadata"], source.metadata)
    )
    without_ids = content | {"cells": [{k: c[k] for k in c if k != "id"} for c in content["cells"]]}
    for metadata in own, theirs, theirs | plain, {"kernelspec": _KERNEL} | plain, plain, {}:
        yield _digest(content | {"metadata": metadata})
        for minor in range(5):
            yield _digest(without_ids | {"metadata": metadata, "nbformat_minor": minor})


def state(path: Path, source: Notebook, new: Notebook | None) -> str:
    """Say whether the file is "replaceable", "edited", or edited and "outdated"."""
    if not path.exists():
        return "replaceable"
    try:
        old = files.parse(path.read_bytes(), path.name)
    except Problem:
        return "outdated"
    issued, wanted = old.metadata.get("histolib", {}).get("fingerprint"), new and _fingerprint(new)
    if _fingerprint(old) in (issued, wanted) or issued in _first_fingerprints(old, source):
        return "replaceable"
    return "edited" if wanted and issued == wanted else "outdated"
