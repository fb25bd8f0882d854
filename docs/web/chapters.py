"""Dress a notebook as a chapter, in memory: folds, captions, sliders and links to its files."""

import base64
import json
import re
from html import escape
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from PIL import Image

from histolib._tools.notebook import files, messages, queries, roles
from histolib.companion import _notation
from web import formulas, frames, stored

_FOLDS = {"Draw": "drawing code", "Check": "check", "Prove": "check"}  # by a cell's first word
_END_OF_FOLD = "</details>"
_FIRST_WORD_OF_COMMENT = re.compile(r"\s*# (?P<word>\w+)")  # Draw, in "# Draw the cells."
_ANCHOR_FOR_JUPYTER = re.compile(r'<a id="[^"]*"></a>')  # at a statement; `places` makes our own
_HEADING_OF_EVIDENCE = re.compile(r"^#+ (?:Evidence for|Proof of) (?P<label>.*)", re.MULTILINE)
_FOLD_OF_A_SOLUTION = re.compile(r"<details>\n<summary>Solution (?P<number>[\d.]+)</summary>")
# As in [Theorem 1](#The-endpoint-graph), or [it](02_unisolvence.ipynb#The-staircase).
_LINK_TO_A_HEADING = re.compile(
    r"""
    \]\(
    (?P<notebook> (?:\w+\.ipynb)? )     # empty within a notebook
    \#
    (?P<heading> [^)\s]+ )
    \)
    """,
    re.VERBOSE,
)


def chapter(path: Path, book: Path) -> str:
    """Return the text for myst-nb of the notebook at `path`, and write its pictures into `book`.

    Raises
    ------
    ValueError
        If a slider's cell has no stored picture.
    """
    notebook = stored.read(path)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
    cells = notebook.cells
    heading, _, rest = cells[0].source.partition("\n")
    cells[0].source = f"{heading}\n\n{_downloads(path.stem)}\n{rest}"
    for equation, cell in stored.equations(notebook):
        if equation.role != "shown":  # `places` finds the others
            at = stored.mention_of(equation.number, cell.source)
            anchor = f'<span id="{stored.anchor(equation.label)}"></span>'
            cell.source = cell.source[:at] + anchor + cell.source[at:]

    stated = {label for cell in cells for label in stored.states(cell)}
    for index in reversed(range(len(cells))):  # so that a new cell moves none that is still to do
        cell = cells[index]
        if cell.cell_type != "code":
            cell.source = _with_links_for_the_web(cell.source, stated)
            cell.source = _with_links_to_and_fro(cell.source, stated)
            continue

        expression = frames.shown_by(cell)
        slider = frames.Frames(path, expression) if expression else None
        cell.outputs = [output for output in cell.outputs if not queries.is_for_jupyter(output)]
        if slider:  # Jupyter's controls give way to those that static/book.js makes
            cell.outputs = [output for output in cell.outputs if _is_picture(output)]
            if not cell.outputs:
                place = messages.place(path.name, index, cell)
                raise ValueError(f"{place} has no stored picture; run histolib reproduce")
        _dress_outputs(cell, book, f"_pictures/{path.stem}-{index}", slider)

        follows_a_fold = cells[index - 1].source.endswith(_END_OF_FOLD)
        if slider:
            _add_tag(cell, "remove-input")
        elif queries.tagged(cell, "solution") and follows_a_fold:
            _take_into_the_fold_above(cells, index)
        else:
            _fold(cell)
    return str(nbformat.writes(notebook))


def places(notebook: NotebookNode, tree: nodes.document) -> dict[str, nodes.Element]:
    """Return the element of the parsed chapter for each statement, figure and numbered display.

    Raises
    ------
    ValueError
        If a cell's metadata names a statement that the text does not set in bold.
    """
    found = {}
    for cell in notebook.cells:
        for label in stored.states(cell):
            found[stored.anchor(label)] = _paragraph_that_states(label, tree)

    for display in tree.findall(nodes.math_block):
        tag = formulas.TAG.search(display.astext())
        if tag:
            found[stored.anchor(f"Equation {tag['number']}")] = display

    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    boxes = [box for box in tree.findall(nodes.container) if box.get("nb_element") == "cell_code"]
    for cell, box in zip(code_cells, boxes, strict=True):
        for record in queries.records([cell], "figure"):
            found[stored.anchor(record["figure"])] = box
    return found


def _paragraph_that_states(label: str, tree: nodes.document) -> nodes.Element:
    # "Lemma 1", "Lemma 1.", "Lemma 1: sums" or "Lemma 1 (sums)", but not "Lemma 12".
    opening = re.compile(rf"{re.escape(label)}($|[.:]| \()")
    for bold in tree.findall(nodes.strong):
        if opening.match(bold.astext()):
            return bold.parent
    raise ValueError(f"a cell's metadata states {label}, but its text has no **{label}**")


def _with_links_for_the_web(text: str, stated: set[str]) -> str:
    """Rename the targets of links, which are headings or statements."""

    def renamed(link: re.Match[str]) -> str:
        is_statement = link["heading"].replace("-", " ") in stated
        name = stored.anchor if is_statement else stored.web_anchor
        return f"]({link['notebook']}#{name(link['heading'])})"

    return _LINK_TO_A_HEADING.sub(renamed, text)


def _with_links_to_and_fro(text: str, stated: set[str]) -> str:
    """Join each statement to its evidence, and each exercise to its solution."""

    def jump(label: str, words: str, own: str = "") -> str:
        name = f' id="{stored.anchor(own)}"' if own else ""
        return f'\n\n<p class="jump"{name}><a href="#{stored.anchor(label)}">{words}</a></p>\n'

    def evidence(heading: re.Match[str]) -> str:
        label = heading["label"]
        return heading[0] + jump(label, f"Back to {label}") if label in stated else heading[0]

    def exercise(heading: re.Match[str]) -> str:
        target = stored.anchor(f"Exercise {heading['number']}")
        # A browser opens a fold each time that a link leads to something inside it.
        link = jump(f"Solution {heading['number']} text", "To the solution")
        return f"({target})=\n{heading[0]}{link}"

    def solution(fold: re.Match[str]) -> str:
        target = stored.anchor(f"Solution {fold['number']}")
        start = fold[0].replace("<details>", f'<details id="{target}">')
        inside = f"Solution {fold['number']} text"
        return start + jump(f"Exercise {fold['number']}", "Back to the exercise", inside)

    text = _ANCHOR_FOR_JUPYTER.sub("", text)
    text = _HEADING_OF_EVIDENCE.sub(evidence, text)
    text = stored.EXERCISE.sub(exercise, text)
    return _FOLD_OF_A_SOLUTION.sub(solution, text)


def _downloads(stem: str) -> str:
    offered = {
        "Notebook": f"notebooks/{stem}.ipynb",
        "Student handout (PDF)": f"handouts/{stem}-student.pdf",
        "Student notebook": f"handouts/{stem}-student.ipynb",
        "Its library (zip)": "handouts/histolib.zip",
    }
    links = (f'<a href="../_files/{path}" download>{name}</a>' for name, path in offered.items())
    return f'<p class="downloads">{" ".join(links)}</p>'


def _add_tag(cell: NotebookNode, tag: str) -> None:
    cell.metadata.setdefault("tags", []).append(tag)


def _take_into_the_fold_above(cells: list[NotebookNode], index: int) -> None:
    """Close the fold of a solution's text only after the solution's code."""
    text = cells[index - 1]
    text.source = text.source.removesuffix(_END_OF_FOLD)
    cells.insert(index + 1, nbformat.v4.new_markdown_cell(_END_OF_FOLD))


def _fold(cell: NotebookNode) -> None:
    """Fold a cell's code, if it should start closed. A solution hides its outputs too."""
    contents = _name_of_fold(cell)
    if not contents:
        return
    _add_tag(cell, "hide-cell" if contents == "solution" else "hide-input")
    cell.metadata.mystnb = {
        "code_prompt_show": f"Show the {contents}",
        "code_prompt_hide": f"Hide the {contents}",
    }


def _name_of_fold(cell: NotebookNode) -> str:
    """Name what a cell's fold holds, or return "" if it stays open."""
    if roles.teachers_tag(cell):
        return "solution"
    if queries.tagged(cell, "setup"):
        return "set-up"
    if not cell.metadata.get("jupyter", {}).get("source_hidden"):
        return ""
    comment = _FIRST_WORD_OF_COMMENT.match(cell.source)
    if comment is None:
        return "code"
    return _FOLDS.get(comment["word"], "code")


def _is_picture(output: NotebookNode) -> bool:
    return "caption" in queries.record_of(output)


def _dress_outputs(
    cell: NotebookNode, book: Path, picture_stem: str, slider: frames.Frames | None
) -> None:
    """Turn a cell's pictures and checks into HTML, and write the pictures into the book."""
    for i, output in enumerate(cell.outputs):
        record = queries.record_of(output)
        if _is_picture(output):
            picture = f"{picture_stem}-{i}.png"
            files.write(book / picture, base64.b64decode(output.data["image/png"]))
            output.data = {"text/html": _figure_html(picture, book, record["caption"], slider)}
        elif "check" in record:
            output.data = {"text/html": _check_html(output.data["text/plain"])}
        elif "self_check" in record:  # its HTML would be a fold within the solution's fold
            del output.data["text/html"]


def _check_html(line: str) -> str:
    """Set a check's line, such as "✓ Lemma 1: the sums agree  [exact]"."""
    mark = line[0]
    claim, _, evidence = line[2:].rpartition("  [")
    verdict = "held" if mark == "✓" else "broken"
    return (
        f'<p class="check {verdict}"><b>{mark}</b> '
        f"{_notation.html(claim)} <small>[{_notation.html(evidence)}</small></p>"
    )


def _figure_html(picture: str, book: Path, caption: str, slider: frames.Frames | None) -> str:
    address = f"../{picture}"
    caption = escape(caption)
    with Image.open(book / picture) as image:  # so that the page does not move as pictures load
        size = f'width="{image.width}" height="{image.height}"'
    slider_attribute = ""
    if slider:  # static/book.js makes the controls from this
        settings = {
            "folder": f"../_frames/{slider.folder}",
            "controls": [*slider.controls.values()],
        }
        slider_attribute = f' data-slider="{escape(json.dumps(settings))}"'
    return (
        f'<figure class="picture"{slider_attribute}><a href="{address}">'
        f'<img class="dark-light" src="{address}" alt="{caption}" {size}></a>'
        f"<figcaption>{caption}.</figcaption></figure>"
    )
