"""Questions about a notebook's cells and outputs: their tags, their code and their records."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TypeAlias

import nbformat

# nbformat holds all three in one class: a dict whose keys are also attributes.
Notebook: TypeAlias = nbformat.NotebookNode
Cell: TypeAlias = nbformat.NotebookNode
Output: TypeAlias = nbformat.NotebookNode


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
