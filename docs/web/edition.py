"""The Sphinx extension that joins the parts of the web edition."""

import multiprocessing
import shutil
from collections.abc import Set
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, cast

import matplotlib
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError
from sphinx.util.display import status_iterator
from sphinx.util.typing import ExtensionMetadata

from histolib._tools.notebook import files
from histolib._tools.notebook.mathjax_files import mathjax_folder
from histolib.cli import main
from web import chapters, formulas, frames, gallery, mentions, names, paper_index, search, stored

if TYPE_CHECKING:
    from myst_nb.sphinx_ import SphinxEnvType

WORK = stored.ROOT / "build" / "book"
_CONTENTS = {
    "Chapters": ["notebooks/*"],
    "Look up": ["docs/paper-index", "docs/evidence", "figures/README", "docs/differences"],
    "Use": [
        "docs/rerunning",
        "docs/own-data",
        "docs/figures",
        "docs/teaching",
        "docs/handouts",
        "docs/accuracy",
        "docs/names",
        "docs/web/reference",
    ],
    "Contribute": ["docs/CONTRIBUTING", "docs/web-edition"],
}
_TOCTREE = """
```{{toctree}}
:caption: {caption}
:hidden:
:glob:

{pages}
```
"""
_LATE = 600  # a priority that runs after the handlers of myst-nb, which have 500

matplotlib.rcdefaults()  # here, so that the processes that draw also ignore a user's settings


def setup(app: Sphinx) -> ExtensionMetadata:
    """Connect the steps of the build to Sphinx's events."""
    app.connect("builder-inited", _keep_the_root_clean, priority=_LATE)
    app.connect("env-get-outdated", _every_page)
    app.connect("source-read", _prepare)
    app.connect("doctree-read", _mark_places)
    app.connect("doctree-resolved", _link_mentions)
    app.connect("doctree-resolved", _wrap_formulas)
    app.connect("doctree-resolved", _link_names)
    app.connect("doctree-resolved", _guide_the_search)
    app.add_node(search.Place, html=(search.skip, None))
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": False}


def _keep_the_root_clean(app: Sphinx) -> None:
    """Send myst-nb's working files to build/, and not to a folder beside the book."""
    env = cast("SphinxEnvType", app.env)
    env.mystnb_config = env.mystnb_config.copy(output_folder=str(WORK / "myst-nb"))


def _every_page(
    app: Sphinx, env: BuildEnvironment, added: Set[str], changed: Set[str], removed: Set[str]
) -> set[str]:
    """Call all the pages outdated, since each may show the records of another."""
    return env.found_docs


def _prepare(app: Sphinx, name: str, source: list[str]) -> None:
    """Replace the text of a page, which is the one item of `source`, by its form for the web."""
    if name.startswith("notebooks/"):
        source[0] = chapters.chapter(stored.ROOT / f"{name}.ipynb", Path(app.outdir))
    elif name == "docs/paper-index":
        source[0] = paper_index.markdown(web=True)
    elif name == "figures/README":
        source[0] = gallery.markdown()
    elif name == "README":
        for caption, pages in _CONTENTS.items():
            source[0] += _TOCTREE.format(caption=caption, pages="\n".join(pages))


def _mark_places(app: Sphinx, tree: nodes.document) -> None:
    """Give each statement, figure and equation of a chapter an anchor that any page can link to."""
    name = app.env.docname
    if not name.startswith("notebooks/"):
        return
    notebook = stored.read(stored.ROOT / f"{name}.ipynb")
    for anchor, element in chapters.places(notebook, tree).items():
        element["ids"].append(anchor)
        app.env.domains.standard_domain.note_hyperlink_target(anchor, name, anchor, anchor)
    for equation, _ in stored.equations(notebook):
        if equation.role != "shown":  # `chapter` has put its anchor into the sentence
            anchor = stored.anchor(equation.label)
            app.env.domains.standard_domain.note_hyperlink_target(anchor, name, anchor, anchor)


def _link_mentions(app: Sphinx, tree: nodes.document, name: str) -> None:
    addresses = {
        label: f"{app.builder.get_relative_uri(name, chapter)}#{stored.anchor(label)}"
        for label, chapter in _chapter_of_each_statement().items()
    }
    mentions.link(tree, addresses)


@cache
def _chapter_of_each_statement() -> dict[str, str]:
    return {
        label: f"notebooks/{path.stem}"
        for path, notebook in stored.notebooks().items()
        for cell in notebook.cells
        for label in stored.states(cell)
    }


def _wrap_formulas(app: Sphinx, tree: nodes.document, name: str) -> None:
    formulas.wrap(tree)


def _link_names(app: Sphinx, tree: nodes.document, name: str) -> None:
    if name == "docs/names":
        names.link(app, tree, name)


def _guide_the_search(app: Sphinx, tree: nodes.document, name: str) -> None:
    search.add_places(tree, name, app.env)


def _finish(app: Sphinx, error: Exception | None) -> None:
    """Add the files that are not pages, unless the build has failed."""
    if error is not None:
        return
    book = Path(app.outdir)
    _copy_mathjax(book / "_static" / "mathjax")
    _offer_files(book / "_files")
    _offer_frames(book / "_frames")
    shutil.copy(book / "README.html", book / "index.html")
    (book / ".nojekyll").touch()  # or GitHub Pages drops the folders that start with _


def _copy_mathjax(target: Path) -> None:
    """Copy the 2 MB that we use. The package's own extension would copy 24."""
    source = mathjax_folder()
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(source / fonts, target / fonts, dirs_exist_ok=True)
    shutil.copy(source / "tex-chtml-full.js", target)


def _offer_files(target: Path) -> None:
    """Write the notebooks and the students' handouts that the chapters link to."""
    shutil.rmtree(target, ignore_errors=True)
    for path in stored.notebooks():
        files.write(target / "notebooks" / path.name, path.read_bytes())
    exit_status = main(["handouts", str(target)])
    if exit_status != 0:
        raise ExtensionError("a handout could not be made; the reason is above")
    for path in target.glob("handouts/*-teacher.pdf"):
        path.unlink()


def _offer_frames(target: Path) -> None:
    """Copy the sliders' pictures into the book. They are kept from one build to the next."""
    kept = WORK / "frames"
    sliders = _all_sliders()
    _draw_missing_frames(sliders, kept)
    current = {slider.folder for slider in sliders}
    for folder in kept.iterdir():
        if folder.name not in current:
            shutil.rmtree(folder)
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(kept, target)


def _all_sliders() -> list[frames.Frames]:
    sliders = []
    for path, notebook in stored.notebooks().items():
        for cell in notebook.cells:
            expression = frames.shown_by(cell)
            if expression:
                sliders.append(frames.Frames(path, expression))
    return sliders


def _draw_missing_frames(sliders: list[frames.Frames], kept: Path) -> None:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        try:
            jobs = {}
            for slider in sliders:
                for name, position in slider.positions().items():
                    if not (kept / name).exists():
                        jobs[name] = pool.submit(slider.draw, position)
            for name in status_iterator(jobs, "drawing the sliders... ", length=len(jobs)):
                files.write(kept / name, jobs[name].result())
        finally:
            pool.shutdown(cancel_futures=True)  # after an error, do not wait for all the rest
