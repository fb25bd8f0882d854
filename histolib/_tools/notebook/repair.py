"""Make a notebook, as some tool has saved it, into a valid one, wherever its meaning is clear.

Nothing that a person wrote is lost: what has no place in the format moves into the metadata.
"""

import copy
import re
from typing import Any

from nbformat import NotebookNode

FIRST_MINOR_WITH_IDS = 5

# The fields that each kind of cell and output must have, with what stands for a missing one.
_CELL = {"cell_type": "", "metadata": {}, "source": ""}
_CODE_CELL: dict[str, Any] = _CELL | {"execution_count": None, "outputs": []}
_OUTPUTS: dict[str, dict[str, Any]] = {
    "stream": {"name": "stdout", "text": ""},
    "error": {"ename": "", "evalue": "", "traceback": []},
    "display_data": {"data": {}, "metadata": {}},
    "execute_result": {"data": {}, "metadata": {}, "execution_count": None},
}
_VALID_ID = re.compile(r"[a-zA-Z0-9_-]{1,64}")


def notebook(whole: NotebookNode) -> None:
    """Repair all but the content of the cells."""
    _fit(whole, {"nbformat": 4, "nbformat_minor": 0, "metadata": {}}, optional=["cells"])
    kernel = whole.metadata.get("kernelspec")
    if kernel is not None:
        _drop_nulls(kernel)
        kernel.setdefault("name", "python3")
        kernel.setdefault("display_name", kernel.name)
    language = whole.metadata.get("language_info")
    if language is not None:
        _drop_nulls(language)
        language.setdefault("name", (kernel or {}).get("language", "python"))


def cell(one: NotebookNode) -> None:
    """Repair a cell and its outputs, or raise a `ValueError` if it is no cell at all."""
    if not isinstance(one, dict) or one.get("cell_type") not in ("code", "markdown", "raw"):
        raise ValueError(f"{one!r:.80} has no cell_type of code, markdown or raw")
    beside = one.pop("tags", None)  # typed next to the metadata, and not into them
    if one.cell_type == "code":
        _fit(one, _CODE_CELL, optional=["id"])
    else:
        _fit(one, _CELL, optional=["id", "attachments"])

    tags = one.metadata.get("tags")
    if isinstance(tags, str):  # as typed by hand: "solution", or "solution, hide-input"
        tags = [tags]
    if beside and isinstance(tags, list | None):
        tags = [*(tags or []), *(beside if isinstance(beside, list) else [beside])]
    if isinstance(tags, list):
        words = [word.strip() for tag in tags for word in str(tag).split(",")]
        one.metadata.tags = [word for word in dict.fromkeys(words) if word]

    for index, output in enumerate(one.get("outputs", [])):
        kind = output.get("output_type")
        if kind in _OUTPUTS:  # its other fields are a program's, and Jupyter ignores them
            fields = copy.deepcopy(_OUTPUTS[kind])
            fields |= {key: output[key] for key in fields if output.get(key) is not None}
            one.outputs[index] = NotebookNode(output_type=kind)
            one.outputs[index].update(fields)


def ids(whole: NotebookNode) -> None:
    """Give each cell an id of its own, if any has one or the format's version asks for them."""
    if any("id" in one for one in whole.cells):
        whole.nbformat_minor = max(whole.nbformat_minor, FIRST_MINOR_WITH_IDS)
    if whole.nbformat_minor < FIRST_MINOR_WITH_IDS:
        return
    taken = set()
    for index, one in enumerate(whole.cells):
        name = one.get("id")
        if not (isinstance(name, str) and _VALID_ID.fullmatch(name)):
            name = f"cell-{index + 1}"  # nbformat's own would differ on each run
        while name in taken:
            name = f"{index + 1}-{name}"[:64]
        taken.add(name)
        one.id = name


def _fit(node: NotebookNode, required: dict[str, Any], optional: list[str]) -> None:
    """Give a cell or a notebook the fields that it must have, and only those that it may have."""
    _drop_nulls(node)
    for key, default in required.items():
        if key not in node:
            node[key] = copy.copy(default)
    if not isinstance(node.metadata, dict):
        raise ValueError("its metadata are not a table of names and values")
    _drop_nulls(node.metadata)
    for key in [key for key in node if key not in required and key not in optional]:
        value = node.pop(key)
        if value:
            node.metadata["misplaced"] = {**node.metadata.get("misplaced", {}), key: value}


def _drop_nulls(node: dict[str, Any]) -> None:
    for key in [key for key in node if node[key] is None]:
        del node[key]
