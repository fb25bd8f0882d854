"""Tell whether anyone has worked in a student file. A notebook carries a fingerprint for this."""

import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from ..notebook import files
from ..notebook.messages import Problem
from ..notebook.queries import Notebook

State = Literal["replaceable", "edited", "outdated"]

_KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
_LANGUAGE = {"language_info": {"name": "python"}}
_MINOR_VERSIONS_WITHOUT_IDS = range(5)
_TYPST_HEADER = re.compile(rb"%PDF-\d\.\d\n%\x80\x80\x80\x80\n")


def pdf_is_edited(path: Path) -> bool:
    """Whether a PDF has been saved by another program than Typst.

    Such a program writes the file afresh, under its own header, or appends its changes together
    with a second table of contents. So this needs no fingerprint, and old handouts have none.
    """
    if not path.exists():
        return False
    content = path.read_bytes()
    has_one_table = content.count(b"startxref") == 1 and content.endswith(b"%%EOF")
    return not (_TYPST_HEADER.match(content) and has_one_table)


def state(path: Path, source: Notebook, new: Notebook | None) -> State:
    """Say whether the file is "replaceable", "edited", or edited and "outdated".

    `source` is the lecturer's notebook, and `new` is what would replace the file, if anything.
    """
    if not path.exists():
        return "replaceable"
    try:
        old = files.parse(path.read_bytes(), path.name)
    except Problem:
        return "outdated"
    issued = old.metadata.get("histolib", {}).get("fingerprint")
    wanted = None if new is None else fingerprint(new)
    if fingerprint(old) in (issued, wanted) or issued in _first_fingerprints(old, source):
        return "replaceable"
    if wanted is not None and issued == wanted:
        return "edited"
    return "outdated"


def fingerprint(notebook: Notebook) -> str:
    """Hash what a person writes. Opening, running and saving change none of it."""
    written = []
    for cell in notebook.cells:
        if cell.source.strip():
            tags = cell.metadata.get("tags", [])
            attachments = sorted(cell.get("attachments", {}))
            written.append([cell.cell_type, cell.source, tags, attachments])
    return _digest(written)


def _first_fingerprints(notebook: Notebook, source: Notebook) -> Iterator[str]:
    """Yield the hashes of format version 1 that the notebook may have had before Jupyter saved it.

    They covered the whole file, so we undo what saving does: it rewrites the kernel's description,
    and may raise the format's minor version, add ids to the cells, and mark them as trusted.
    """
    content = json.loads(files.serialize(notebook))
    for cell in content["cells"]:
        cell["metadata"].pop("trusted", None)
    cells_without_ids = [_without(cell, "id") for cell in content["cells"]]

    as_saved = _without(content["metadata"], "histolib", "widgets")
    of_source = _without(source.metadata, "histolib", "widgets")
    for metadata in as_saved, of_source, of_source | _LANGUAGE, _KERNEL | _LANGUAGE, _LANGUAGE, {}:
        earlier = content | {"metadata": metadata}
        yield _digest(earlier)
        for minor in _MINOR_VERSIONS_WITHOUT_IDS:
            yield _digest(earlier | {"cells": cells_without_ids, "nbformat_minor": minor})


def _without(mapping: dict[str, object], *keys: str) -> dict[str, object]:
    return {key: value for key, value in mapping.items() if key not in keys}


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
