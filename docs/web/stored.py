"""The notebooks as they are stored, and the records that they hold."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from histolib.cli import files

ROOT = Path(__file__).resolve().parents[2]


def read(path: Path) -> Any:
    """Return a notebook."""
    return files.parse(path.read_bytes(), path.name)


def notebooks() -> dict[Path, Any]:
    """Return the notebooks in order, under their paths."""
    return {path: read(path) for path in sorted((ROOT / "notebooks").glob("[!.]*.ipynb"))}


def title(notebook: Any) -> str:
    """Return a notebook's first heading."""
    return str(notebook.cells[0].source.partition("\n")[0].lstrip("# "))


def states(cell: Any) -> dict[str, str]:
    """Return a few words on each statement that a cell makes, under its label."""
    return dict(cell.metadata.get("histolib", {}).get("states", {}))


def rests_on(cell: Any) -> dict[str, list[str]]:
    """Return the statements that each proof in a cell uses, under the label of what it proves."""
    return dict(cell.metadata.get("histolib", {}).get("rests_on", {}))


def plural(kind: str) -> str:
    """Return Lemmas for Lemma, and Corollaries for Corollary."""
    return re.sub("y$", "ie", kind) + "s"


def anchor(label: str) -> str:
    """Return the name of a statement's or a figure's place in its chapter, such as lemma-5."""
    return re.sub(r"\W+|_", "-", label.lower())


def under_headings(notebook: Any) -> Iterator[tuple[str, Any]]:
    """Yield each cell with the last heading that came before its statement, or its end."""
    heading = ""
    for cell in notebook.cells:
        text = cell.source if cell.cell_type == "markdown" else ""
        first = min((text.find(f"**{label}") for label in states(cell)), default=len(text))
        before, after = (re.findall(r"^#+ (.*)", t, re.M) for t in (text[:first], text))
        yield [heading, *before][-1], cell
        heading = [heading, *after][-1]
