"""Dress a notebook as a chapter, in memory: folds, captions, sliders and links to its files."""

import base64
import json
import re
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from PIL import Image

import frames
import stored
from histolib.cli import files
from histolib.cli.handouts import roles

_FOLDS = {"Draw": "drawing code", "Check": "check", "Prove": "check"}  # by a cell's first word


def chapter(path: Path, book: Path) -> str:
    """Return the notebook's text for myst-nb, and write its pictures into the book."""
    notebook = stored.read(path)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
    cells = notebook.cells
    heading, _, rest = cells[0].source.partition("\n")
    cells[0].source = f"{heading}\n\n{_downloads(path.stem)}\n{rest}"
    for index, cell in reversed(list(enumerate(cells))):
        if cell.cell_type != "code":
            continue
        slider = frames.Frames(path, name) if (name := frames.shown_by(cell)) else None
        for i, output in enumerate(cell.outputs):
            record = output.get("metadata", {}).get("histolib", {})
            if "caption" in record:
                picture = f"_pictures/{path.stem}-{index}-{i}.png"
                files.write(book / picture, base64.b64decode(output.data["image/png"]))
                output.data = {"text/html": _figure(picture, book, record["caption"], slider)}
            elif "check" in record:
                output.data = {"text/html": _check(output.data["text/plain"])}
        if slider:
            cell.metadata.setdefault("tags", []).append("remove-input")
        elif roles.tagged(cell, "solution") and cells[index - 1].source.endswith("</details>"):
            # A solution's code goes into the fold of its text.
            cells[index - 1].source = cells[index - 1].source.removesuffix("</details>")
            cells.insert(index + 1, nbformat.v4.new_markdown_cell("</details>"))
        elif what := _folded(cell):
            cell.metadata.setdefault("tags", []).append(
                "hide-cell" if what == "solution" else "hide-input"
            )
            cell.metadata.mystnb = {
                "code_prompt_show": f"Show the {what}",
                "code_prompt_hide": f"Hide the {what}",
            }
    return str(nbformat.writes(notebook))


def _folded(cell: Any) -> str:
    """Name what a cell's fold holds, or return "" if it stays open."""
    if roles.teachers_tag(cell):
        return "solution"
    if roles.tagged(cell, "setup"):
        return "set-up"
    if not cell.metadata.get("jupyter", {}).get("source_hidden"):
        return ""
    verb = re.match(r"\s*# (\w+)", cell.source)
    return _FOLDS.get(verb[1] if verb else "", "code")


def _downloads(stem: str) -> str:
    offered = {
        "Notebook": f"notebooks/{stem}.ipynb",
        "Student handout (PDF)": f"handouts/{stem}-student.pdf",
        "Student notebook": f"handouts/{stem}-student.ipynb",
    }
    links = (f'<a href="../_files/{path}" download>{name}</a>' for name, path in offered.items())
    return f'<p class="downloads">{" ".join(links)}</p>'


def _check(line: str) -> str:
    claim, _, evidence = line[2:].rpartition("  [")
    return (
        f'<p class="check {"held" if line[0] == "✓" else "broken"}"><b>{line[0]}</b> '
        f"{escape(claim)} <small>[{escape(evidence)}</small></p>"
    )


def _figure(picture: str, book: Path, caption: str, slider: frames.Frames | None) -> str:
    address, caption, data = f"../{picture}", escape(caption), ""
    with Image.open(book / picture) as image:  # so that the page does not move as pictures load
        size = f'width="{image.width}" height="{image.height}"'
    if slider:
        spec = {"folder": f"../_frames/{slider.folder}", "controls": [*slider.controls.values()]}
        data = f' data-slider="{escape(json.dumps(spec))}"'
    return (
        f'<figure class="picture"{data}><a href="{address}">'
        f'<img class="dark-light" src="{address}" alt="{caption}" {size}></a>'
        f"<figcaption>{caption}.</figcaption></figure>"
    )


def places(notebook: Any, tree: Any) -> dict[str, Any]:
    """Return the element of the parsed chapter for each statement and figure, under its anchor."""
    found = {}
    for label in (label for cell in notebook.cells for label in stored.states(cell)):
        names = re.compile(rf"{re.escape(label)}($|[.:]| \()")
        bold = next((b for b in tree.findall(nodes.strong) if names.match(b.astext())), None)
        if bold is None:
            raise ValueError(f"a cell's metadata states {label}, but its text has no **{label}**")
        found[stored.anchor(label)] = bold.parent
    drawing = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shown = [box for box in tree.findall(nodes.container) if box.get("nb_element") == "cell_code"]
    for cell, box in zip(drawing, shown, strict=True):
        found |= {stored.anchor(r["figure"]): box for r in files.records([cell], "figure")}
    return found
