"""Make one notebook's handouts, and decide what becomes of its earlier ones."""

import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import nbformat

from ..notebook import files
from ..notebook.messages import Problem
from ..notebook.queries import Notebook
from . import edits, library, results
from .select import imports, on_paper, on_screen
from .select.what_students_get import Selection
from .typeset.document import Document, Page

_OUT_OF_DATE = "it has been edited, and it is out of date, so it may hold what is now withheld"


_ENDINGS = (  # in the order of `_Files`
    *("teacher.pdf", "student.pdf", "exercises.pdf", "slides.pdf"),
    *("student.ipynb", "exercises.ipynb"),
)
# The PDFs that a flag asks for, and why a notebook may have none.
_OPTIONAL = {
    "exercises": 'no cell is headed or tagged "exercise"',
    "slides": 'no cell that students get has the slide type "slide"; set it in Jupyter',
}


class Options(NamedTuple):
    """What the command line asks for. `wanted` holds "exercises", "slides", both or neither."""

    page: Page
    wanted: set[str]
    linkable: set[str]  # the stems of the notebooks whose student's copy a link may lead to
    stored_outputs: bool


class _Files(NamedTuple):
    """Where a notebook's handouts go. All but the first are for students."""

    teacher: Path
    handout: Path
    sheet: Path
    slides: Path
    notebook: Path
    exercises: Path


def build(path: Path, target: Path, options: Options) -> None:
    """Write a notebook's handouts into the folder `target`, or raise with all its troubles.

    After any failure the earlier student files go, since they may hold what is withheld by now.
    """
    names = _Files(*(target / f"{path.stem}-{ending}" for ending in _ENDINGS))
    source = nbformat.v4.new_notebook()  # in case it cannot be read
    try:
        source = files.parse(path.read_bytes(), path.name)
        in_use = _write(source, path, names, options)
    except BaseException:
        _withdraw(names, source)
        raise
    print(f"wrote    {target / path.stem}-*")
    if in_use:  # the other files are new and sound, so they stay
        raise Problem(*in_use)


def name_the_orphans(target: Path, stems: set[str]) -> None:
    """Name the handouts whose notebook is gone. They may be someone's work, so they stay."""
    orphans = defaultdict(list)
    for ending in _ENDINGS:
        for path in sorted(target.glob(f"*-{ending}")):
            orphans[path.name.removesuffix(f"-{ending}")].append(str(path))
    for stem in sorted(orphans.keys() - stems):
        print(
            f"stale    {', '.join(orphans[stem])}: there is no notebook {stem} any more, so these "
            "are not renewed, and may hold what is now withheld; move or delete them"
        )


def _write(source: Notebook, path: Path, names: _Files, options: Options) -> list[str]:
    """Write the files, and return a line for each PDF that a viewer keeps from being replaced."""
    page, wanted, linkable, stored_outputs = options
    in_use = []

    def write(pdf: Path, content: bytes) -> None:
        try:
            files.write(pdf, content)
        except files.InUse as problem:
            in_use.append(str(problem))

    notebook, notes = results.complete(source, path)
    public = {}
    troubles: list[str] = []
    try:
        selection = Selection(notebook, path, stored_outputs)
        public = selection.cells
    except Problem as doubts:
        troubles = [*doubts.args, "Students get no new files for this notebook until then."]

    editions = on_paper.editions(notebook, public, path.stem)
    with tempfile.TemporaryDirectory() as work:
        document = Document(notebook, editions.values(), path, Path(work))
        for note in [*notes, *document.notes]:
            print(f"note     {note}")
        try:
            write(names.teacher, document.pdf(editions["teacher"], page))
        except Problem as problem:
            troubles = [*problem.args, *troubles]
        if troubles:
            raise Problem(*troubles)
        write(names.handout, document.pdf(editions["student"], page))

        for edition, pdf in ("exercises", names.sheet), ("slides", names.slides):
            if edition not in wanted and not pdf.exists():  # an earlier one must not go stale
                continue
            is_edited = edits.pdf_is_edited(pdf)
            if edition not in editions:
                print(f"note     there is no {pdf.name}: {_OPTIONAL[edition]}")
                _remove(pdf, is_edited)
            elif edition in wanted or not is_edited:
                write(pdf, document.pdf(editions[edition], page))
            else:
                print(f"kept     {pdf}: {_OUT_OF_DATE}; --{edition} replaces it")

    for note in selection.notes:
        print(f"withheld {note}")
    for note in selection.untagged:
        print(f"look at  {note}")
    notebooks = on_screen.notebooks(notebook, public, path.parent, names.notebook.parent, linkable)
    if imports.of_histolib(public.values()):
        archive = names.notebook.with_name(on_screen.LIBRARY)
        if files.write(archive, library.zipped()):
            print(f"wrote    {archive}")
    _renew_notebook(names.notebook, notebook, notebooks["student"])
    if "exercises" not in notebooks:
        _remove(names.exercises, edits.state(names.exercises, notebook, None) != "replaceable")
    elif "exercises" in wanted or names.exercises.exists():
        _renew_notebook(names.exercises, notebook, notebooks["exercises"])
    return in_use


def _renew_notebook(path: Path, source: Notebook, new: Notebook) -> None:
    """Write a notebook for students, unless someone has worked in the earlier one."""
    state = edits.state(path, source, new)
    if state == "replaceable":
        new.metadata["histolib"] = {"fingerprint": edits.fingerprint(new)}
        files.write(path, files.serialize(new))
    else:
        reason = _OUT_OF_DATE if state == "outdated" else "it has been edited"
        print(f"kept     {path}: {reason}; move it away to get a new one")


def _withdraw(names: _Files, source: Notebook) -> None:
    """Remove the student files that hold nobody's work."""
    for path in names[1:]:
        try:
            if path.suffix == ".ipynb":
                _remove(path, is_edited=edits.state(path, source, None) != "replaceable")
            else:
                _remove(path, is_edited=edits.pdf_is_edited(path))
        except OSError as error:  # the others must still go, and the first failure be reported
            print(f"kept     {path}: it is out of date, but cannot be read ({error.strerror})")


def _remove(path: Path, is_edited: bool) -> None:
    if is_edited:
        print(f"kept     {path}: {_OUT_OF_DATE}")
    elif path.exists():
        try:
            path.unlink()
        except OSError as error:
            print(f"kept     {path}: it is out of date, but cannot be removed ({error.strerror})")
        else:
            print(f"removed  {path}: it is out of date")
