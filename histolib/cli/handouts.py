"""`histolib handouts`: two PDFs and a student notebook from each notebook."""

import copy
import hashlib
import json
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import nbformat

from . import files, roles
from .files import Notebook, Problem
from .runner import Run
from .typeset import Typesetter


def handouts(folder: Path, paper: str) -> int:
    """Run the command on a project folder and return its exit status."""
    if not (find_spec("pypandoc") and find_spec("typst")):
        raise Problem(
            'handouts need Pandoc and Typst, the extra "handouts". Install it with '
            'pip install ".[handouts]" in a clone, or with '
            'pip install "pypandoc_binary==1.17" "typst>=0.14.9,<0.15"'
        )
    status = 0
    for path in files.notebooks_in(folder):
        try:
            _build(path, folder / "handouts", paper)
        except Problem as problem:
            print(f"FAILED {problem}", file=sys.stderr)
            status = 1
    return status


def _build(path: Path, target: Path, paper: str) -> None:
    notebook = files.parse(path.read_bytes(), path.name)
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and roles.printed(cell)]
    if any(cell.execution_count is None or _has_widget_only(cell) for cell in code):
        print(f"running  {path.name}, since some of its outputs are missing")
        Run(notebook, path).execute()
    with tempfile.TemporaryDirectory() as work:
        typesetter = Typesetter(notebook, path, Path(work), paper)
        pdfs = {reader: typesetter.pdf(reader) for reader in ("student", "teacher")}
    for reader, pdf in pdfs.items():
        files.write(target / f"{path.stem}-{reader}.pdf", pdf)
    student = target / f"{path.stem}-student.ipynb"
    if student.exists() and _was_edited(student):
        print(f"kept     {student}: it has been edited; move it away to get a new one")
    else:
        files.write(student, files.serialize(student_notebook(notebook)))
    print(f"wrote    {target / path.stem}-*")


def _has_widget_only(cell: Notebook) -> bool:
    kinds = [set(output.get("data", ())) for output in cell.outputs]
    return {"application/vnd.jupyter.widget-view+json", "text/plain"} in kinds


def student_notebook(notebook: Notebook) -> Notebook:
    """Return a copy without solutions, and with a cell to answer in after each exercise."""
    student = copy.deepcopy(notebook)
    cells, student.cells = student.cells, []
    student.metadata.pop("widgets", None)  # saved widget state can hold a solution's output
    for index, cell in enumerate(cells):
        if not roles.for_teachers(cell):
            student.cells.append(cell)
        if roles.is_exercise(cell):
            by_pen = "(pen" in cell.source.strip().partition("\n")[0]
            new = nbformat.v4.new_markdown_cell if by_pen else nbformat.v4.new_code_cell
            student.cells.append(new("*Your answer.*" if by_pen else "", id=f"answer-{index}"))
            if student.nbformat_minor < 5:
                del student.cells[-1]["id"]
    student.metadata["histolib"] = {"fingerprint": _fingerprint(student)}
    return student


def _fingerprint(notebook: Notebook) -> str:
    """Hash all but the fingerprint itself, as it reads back from a file."""
    content = json.loads(files.serialize(notebook))
    content["metadata"].pop("histolib", None)
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _was_edited(path: Path) -> bool:
    try:
        notebook = files.parse(path.read_bytes(), path.name)
    except Problem:
        return True
    return notebook.metadata.get("histolib", {}).get("fingerprint") != _fingerprint(notebook)
