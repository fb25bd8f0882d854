"""The notebooks as they are stored, and the records that they hold."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from histolib._tools.notebook import files, outline, queries, scan

ROOT = Path(__file__).resolve().parents[2]

_NUMBERS = re.compile(r"\((\d+)\)(?: to \((\d+)\))?")  # "(5)", or "(56) to (59)"
EXERCISE = re.compile(r"^### Exercise (?P<number>\d+\.\d+) .*", re.MULTILINE)
# As in "The star (Figure 2 of the paper)".
_CAPTION = re.compile(r"(?P<words>.*?)(?: \((?P<label>Figure \d) of the paper\))?")


class Equation(NamedTuple):
    """One of the paper's numbered equations, as a cell records it."""

    number: int
    words: str
    role: str  # "shown" with its number, "used" in the text, or "replaced" by another argument
    heading: str  # of its section

    @property
    def label(self) -> str:
        """Its name, such as "Equation 42"."""
        return f"Equation {self.number}"


class Figure(NamedTuple):
    """A figure that has files of its own."""

    name: str  # of its files
    label: str  # such as "Figure 2" if it is one of the paper's, and otherwise ""
    words: str  # its caption, without that label


def read(path: Path) -> NotebookNode:
    """Return a notebook, with its cells in the order of its chapter."""
    notebook = files.parse(path.read_bytes(), path.name)
    notebook.cells = [notebook.cells[index] for index in outline.reading_order(notebook.cells)]
    return notebook


def notebooks() -> dict[Path, NotebookNode]:
    """Return the notebooks in order, under their paths."""
    paths = sorted((ROOT / "notebooks").glob("[!.]*.ipynb"))  # but no hidden ones
    return {path: read(path) for path in paths}


def title(notebook: NotebookNode) -> str:
    """Return a notebook's first heading."""
    first_line, _, _ = notebook.cells[0].source.partition("\n")
    return str(first_line.lstrip("# "))


def states(cell: NotebookNode) -> dict[str, str]:
    """Return a few words on each statement that a cell makes, under its label."""
    return dict(cell.metadata.get("histolib", {}).get("states", {}))


def rests_on(cell: NotebookNode) -> dict[str, list[str]]:
    """Return the statements that each proof in a cell uses, under the label of what it proves."""
    return dict(cell.metadata.get("histolib", {}).get("rests_on", {}))


def equations(notebook: NotebookNode) -> Iterator[tuple[Equation, NotebookNode]]:
    """Yield the paper's equations that a notebook accounts for, each with its cell."""
    heading = ""
    for cell in notebook.cells:
        if cell.cell_type != "markdown":
            continue
        record = cell.metadata.get("histolib", {})
        for key, role in ("equations", "used"), ("replaces", "replaced"):
            for number, words in record.get(key, {}).items():
                before, is_shown, _ = cell.source.partition(rf"\tag{{{number}}}")
                if not is_shown:
                    before = cell.source[: mention_of(int(number), cell.source)]
                section = _last_heading(before, default=heading)
                yield Equation(int(number), words, "shown" if is_shown else role, section), cell
        heading = _last_heading(cell.source, default=heading)


def mention_of(number: int, text: str) -> int:
    """Return the position at which some Markdown names an equation, alone or within a range."""
    for mention in _NUMBERS.finditer(scan.masked(text, "code", "inline", "display")):
        if int(mention[1]) <= number <= int(mention[2] or mention[1]):
            return mention.start()
    raise ValueError(f"a cell's metadata lists equation {number}, but its text has no ({number})")


def figures(cell: NotebookNode) -> Iterator[Figure]:
    """Yield the figures that a cell exports."""
    for record in queries.records([cell], "figure"):
        caption = _CAPTION.fullmatch(" ".join(record["caption"].splitlines()))
        assert caption is not None
        yield Figure(record["figure"], caption["label"] or "", caption["words"])


def exercises(notebook: NotebookNode) -> list[str]:
    """List the numbers of a notebook's exercises, such as "3.1"."""
    return [number for cell in notebook.cells for number in EXERCISE.findall(cell.source)]


def plural(kind: str) -> str:
    """Return Lemmas for Lemma, and Corollaries for Corollary."""
    if kind.endswith("y"):
        return kind.removesuffix("y") + "ies"
    return kind + "s"


def anchor(label: str) -> str:
    """Return the name of a place in a chapter, such as lemma-5 or equation-42."""
    return re.sub(r"\W+|_", "-", label.lower())


def jupyter_anchor(heading: str) -> str:
    """Return a heading's name in Jupyter's links, such as The-inverse,-from-paths."""
    return quote(heading.replace(" ", "-"), safe=":,")


def web_anchor(name_in_jupyter: str) -> str:
    """Return the same heading's name in MyST's links, such as the-inverse-from-paths."""
    return re.sub(r"[^\w-]", "", unquote(name_in_jupyter).lower())


def evidence_heading(label: str) -> str:
    """Return the heading in a notebook's appendix under which a statement is checked."""
    return f"Evidence for {label}"


def under_headings(notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Yield each cell with the last heading that came before its statement, or its end."""
    heading = ""
    for cell in notebook.cells:
        text = cell.source if cell.cell_type == "markdown" else ""
        starts = [text.find(f"**{label}") for label in states(cell)]
        statement_start = min(starts, default=len(text))
        yield _last_heading(text[:statement_start], default=heading), cell
        heading = _last_heading(text, default=heading)


def _last_heading(text: str, default: str) -> str:
    lines = outline.Outline({0: new_markdown_cell(text)}).lines
    headings = [line.text.strip("# ") for line in lines if line.level]
    return headings[-1] if headings else default
