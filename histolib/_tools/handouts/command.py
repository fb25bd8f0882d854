"""`histolib handouts`: PDFs and a student notebook from each notebook."""

import sys
from importlib.util import find_spec
from pathlib import Path

from ..notebook import messages, project
from ..notebook.messages import Problem

_MODULES_OF_THE_EXTRA = (
    "bs4",
    "html5lib",
    "markdown_it",
    "quickjs",
    "sphinx-mathjax-offline",
    "typst",
)
_LONGEST_COURSE = 300  # characters, which fill about three lines


def handouts(
    folder: Path | None,
    only: list[str],
    paper: str,
    wanted: set[str],
    course: str,
    stored_outputs: bool,
) -> int:
    """Run the command on a project folder and return its exit status."""
    if not all(find_spec(name) for name in _MODULES_OF_THE_EXTRA):
        raise Problem('handouts need the extra "handouts": in a clone, pip install ".[handouts]"')
    # These import the extra's modules.
    from .build import Options, build, name_the_orphans
    from .typeset.document import Page

    if len(course) > _LONGEST_COURSE:
        raise Problem(f"--course has {len(course)} characters; shorten it to {_LONGEST_COURSE}")
    root, everything = project.locate(folder)
    paths = project.choose(everything, only) if only else everything
    target = root / "handouts"
    linkable = {
        path.stem
        for path in everything
        if path in paths or (target / f"{path.stem}-student.ipynb").exists()
    }
    options = Options(Page(paper, " ".join(course.split())), wanted, linkable, stored_outputs)
    status = 0
    for path in paths:
        try:
            build(path, target, options)
        except Exception as error:  # one notebook's trouble must not end the others
            print(f"FAILED {messages.describe(error, path)}", file=sys.stderr)
            status = 1
    name_the_orphans(target, {path.stem for path in everything})
    return status
