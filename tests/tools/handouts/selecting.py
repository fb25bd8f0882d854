"""Make a few cells, and select from them what students may see. A string stands for Markdown."""

from pathlib import Path

from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbformat.v4 import new_markdown_cell as md

from histolib._tools.handouts.select.what_students_get import Selection


def select(*cells):
    cells = [md(cell) if isinstance(cell, str) else cell for cell in cells]
    return Selection(new_notebook(cells=cells), Path("a.ipynb"))


def code(source, prints="", **metadata):
    outputs = [new_output("stream", text=prints)] if prints else []
    return new_code_cell(source, outputs=outputs, metadata=metadata)
