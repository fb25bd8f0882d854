"""The Sphinx extension that joins the parts of the web edition."""

import multiprocessing
import re
import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from sphinx.errors import ExtensionError
from sphinx.util.display import status_iterator

import chapters
import formulas
import frames
import gallery
import mentions
import paper_index
import stored
from histolib.cli import files, main
from histolib.cli.handouts import mathjax

WORK = stored.ROOT / "build" / "book"
_CONTENTS = {
    "Chapters": ["notebooks/*"],
    "Look up": ["docs/paper-index", "figures/README", "docs/differences"],
    "Use": [
        "docs/own-data",
        "docs/figures",
        "docs/teaching",
        "docs/accuracy",
        "docs/names",
        "docs/web/reference",
    ],
    "Contribute": ["docs/layout", "docs/web-edition"],
}

matplotlib.rcdefaults()  # here, so that the processes that draw also ignore a user's settings


def setup(app: Any) -> dict[str, Any]:
    """Connect to Sphinx."""
    app.connect("builder-inited", _keep_the_root_clean, priority=600)
    app.connect("env-get-outdated", lambda app, env, *_: env.found_docs)  # pages share records
    app.connect("source-read", _prepare)
    app.connect("doctree-read", _mark_places)
    app.connect("doctree-resolved", _link_mentions)
    app.connect("doctree-resolved", lambda app, tree, name: formulas.wrap(tree))
    app.connect("autodoc-process-docstring", _as_plain_text, priority=600)
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": False}


def _keep_the_root_clean(app: Any) -> None:
    app.env.mystnb_config = app.env.mystnb_config.copy(output_folder=str(WORK / "myst-nb"))


def _prepare(app: Any, name: str, source: list[str]) -> None:
    if name.startswith("notebooks/"):
        source[0] = chapters.chapter(stored.ROOT / f"{name}.ipynb", Path(app.outdir))
    elif name == "docs/paper-index":
        source[0] = paper_index.markdown(web=True)
    elif name == "figures/README":
        source[0] = gallery.markdown()
    elif name == "README":
        for caption, pages in _CONTENTS.items():
            lines = ["```{toctree}", f":caption: {caption}", ":hidden:", ":glob:", "", *pages]
            source[0] += "\n".join(["", *lines, "```", ""])


def _mark_places(app: Any, tree: Any) -> None:
    name = app.env.docname
    if name.startswith("notebooks/"):
        places = chapters.places(stored.read(stored.ROOT / f"{name}.ipynb"), tree)
        for anchor, element in places.items():
            element["ids"].append(anchor)
            app.env.domains.standard_domain.note_hyperlink_target(anchor, name, anchor, anchor)


def _link_mentions(app: Any, tree: Any, name: str) -> None:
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


def _as_plain_text(app: Any, what: str, name: str, obj: Any, options: Any, lines: Any) -> None:
    """Keep |x| from being read as markup."""
    lines[:] = [re.sub(r"(`[^`]*`)|\|", lambda match: match[1] or r"\|", line) for line in lines]


def _finish(app: Any, error: Exception | None) -> None:
    if error is None:
        book = Path(app.outdir)
        _copy_mathjax(book / "_static" / "mathjax")
        _offer_files(book / "_files")
        _draw_frames(book / "_frames")
        shutil.copy(book / "README.html", book / "index.html")
        (book / ".nojekyll").touch()  # or GitHub Pages drops the folders that start with _


def _copy_mathjax(target: Path) -> None:
    """Copy the 2 MB that we use. The package's own extension would copy 24."""
    source, fonts = mathjax.folder(), "output/chtml/fonts/woff-v2"
    shutil.copytree(source / fonts, target / fonts, dirs_exist_ok=True)
    shutil.copy(source / "tex-chtml-full.js", target)


def _offer_files(target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    for path in stored.notebooks():
        files.write(target / "notebooks" / path.name, path.read_bytes())
    if main(["handouts", str(target)]):
        raise ExtensionError("a handout could not be made; the reason is above")
    for path in target.glob("handouts/*-teacher.pdf"):
        path.unlink()


def _draw_frames(target: Path) -> None:
    kept = WORK / "frames"
    sliders = [
        frames.Frames(path, name)
        for path, notebook in stored.notebooks().items()
        for name in filter(None, map(frames.shown_by, notebook.cells))
    ]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        try:
            jobs = {
                name: pool.submit(slider.draw, position)
                for slider in sliders
                for name, position in slider.positions().items()
                if not (kept / name).exists()
            }
            for name in status_iterator(jobs, "drawing the sliders... ", length=len(jobs)):
                files.write(kept / name, jobs[name].result())
        finally:
            pool.shutdown(cancel_futures=True)
    for folder in kept.iterdir():
        if folder.name not in [slider.folder for slider in sliders]:
            shutil.rmtree(folder)
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(kept, target)
