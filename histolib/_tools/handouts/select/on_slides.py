"""Arrange the students' cells as slides, by Jupyter's own `slideshow.slide_type`.

As in Jupyter, "slide" and "subslide" start a slide, "skip" and "notes" stay off, and any other cell
goes on the current slide. A "fragment" is revealed later, so the slide is printed again with it.
"""

import copy

from nbformat.v4 import new_markdown_cell

from ...notebook.outline import Outline
from ...notebook.queries import Cell
from ..edition import Entry, Passage

_STARTS = "slide", "subslide"


def deck(outline: Outline) -> list[Passage]:
    """Return a passage for each slide, or none if no cell starts one.

    The first entry of each is the title of its section.
    """
    if not any(_slide_type(cell) in _STARTS for cell in outline.cells.values()):
        return []
    slides: list[list[Entry]] = []
    section = ""
    for index, cell in outline.cells.items():
        lines = [line for line in outline.lines if line.cell == index and line.text.strip()]
        headings = [line for line in lines if line.level]
        titles = [_title(line.text, line.words) if line.level > 1 else "" for line in headings]
        opens_section = bool(headings) and headings[0] is lines[0]
        if opens_section:
            section = titles[0]

        kind = _slide_type(cell)
        if kind not in ("skip", "notes"):
            if kind in _STARTS or not slides:
                slides.append([Entry(new_markdown_cell(section, id="title"), index)])
                if opens_section and lines[0].text.startswith("##"):  # it is the title already
                    cell = copy.copy(cell)
                    cell.source = cell.source.partition(lines[0].text)[2]
            elif kind == "fragment":
                slides.append(list(slides[-1]))
            slides[-1].append(Entry(cell, index))
        if titles:
            section = titles[-1]
    return [Passage(entries) for entries in slides]


def _slide_type(cell: Cell) -> str:
    settings = cell.metadata.get("slideshow")
    return settings.get("slide_type", "") if isinstance(settings, dict) else ""


def _title(text: str, words: str) -> str:
    """Return a heading as Markdown that keeps its formulas, and in which "2. Cells" is no list."""
    return f"<span></span>{text.strip('# ') if text.startswith('#') else words}"
