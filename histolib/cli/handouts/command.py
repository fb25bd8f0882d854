"""`histolib handouts`: two PDFs and a student notebook from each notebook."""

import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from .. import files, project
from ..files import Notebook, Problem
from ..runner import Run, execute, is_skipped
from ..widgets import WIDGET
from . import roles, student
from .document import Document
from .solutions import Selection


def handouts(folder: Path | None, paper: str) -> int:
    """Run the command on a project folder and return its exit status."""
    needed = ("quickjs", "sphinx-mathjax-offline", "typst", "markdown_it", "bs4", "html5lib")
    if not all(map(find_spec, needed)):
        raise Problem('handouts need the extra "handouts": in a clone, pip install ".[handouts]"')
    (root, paths), status = project.locate(folder), 0
    for path in paths:
        try:
            _build(path, root / "handouts", paper)
        except Exception as error:  # one notebook's trouble must not end the others
            print(f"FAILED {files.describe(error, path)}", file=sys.stderr)
            status = 1
    return status


def _build(path: Path, target: Path, paper: str) -> None:
    notebook = files.parse(path.read_bytes(), path.name)
    printed = [cell for cell in notebook.cells if cell.cell_type == "code" and roles.printed(cell)]
    if any(_lacks_output(cell) for cell in printed if not is_skipped(cell)):
        print(f"{path.name} lacks some of its outputs, so it is run in memory")
        if failed := execute([Run(notebook, path, None)]):
            raise Problem(failed[path])
    pdf, copy = (target / f"{path.stem}-student.{suffix}" for suffix in ("pdf", "ipynb"))
    try:
        selection, doubts = Selection(notebook, path.name), []
    except Problem as problem:
        # Earlier files may hold the very solution that is now in doubt.
        pdf.unlink(missing_ok=True)
        if _may_replace(copy, notebook, None):
            copy.unlink(missing_ok=True)
        doubts = [*problem.args, "There are no student files for this notebook until then."]
    with tempfile.TemporaryDirectory() as work:
        document = Document(notebook, {} if doubts else selection.cells, path, Path(work))
        try:
            files.write(target / f"{path.stem}-teacher.pdf", document.pdf("teacher", paper))
        except Problem as problem:
            doubts[:0] = problem.args
        if doubts:
            raise Problem(*doubts)
        files.write(pdf, document.pdf("student", paper))
    for note in selection.notes:
        print(f"withheld {note}")
    new = student.build(selection.cells, notebook, path.parent, target)
    if _may_replace(copy, notebook, new):
        files.write(copy, files.serialize(new))
    print(f"wrote    {target / path.stem}-*")


def _lacks_output(cell: Notebook) -> bool:
    bundles = [output.get("data", {}) for output in cell.outputs]
    live = any(WIDGET in data and "image/png" not in data for data in bundles)
    return cell.execution_count is None or live


def _may_replace(path: Path, source: Notebook, new: Notebook | None) -> bool:
    state = student.state(path, source, new)
    if state != "replaceable":
        stale = ", and it is out of date, so it may hold what is now withheld"
        reason = "it has been edited" + stale * (state == "outdated")
        print(f"kept     {path}: {reason}; move it away to get a new one")
    return state == "replaceable"
