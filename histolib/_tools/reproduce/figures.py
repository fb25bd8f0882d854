"""The folder of figures: who may write which name, what has changed, and the index."""

import os
import re
from collections import defaultdict
from collections.abc import Container, Iterator
from pathlib import Path
from urllib.parse import quote

from ...companion._pictures import has_a_seal, is_sealed, outputs_look_the_same
from ..notebook import files, queries
from ..notebook.queries import Cell, Notebook

_PNG = "image/png"
_INDEX_HEAD = """\
# Figures

`histolib reproduce` writes these files and this index, so an edit here does not last. A caption is
changed in the notebook that draws the figure, where it calls `plots.show`.

"""
_EARLIER_HEAD = "# Figures\n\n`histolib reproduce` writes these files and this index.\n\n"
_MARKUP = re.compile(r"[\\`*_\[\]<>&$~|]")
_ESCAPED = re.compile(rf"\\({_MARKUP.pattern})")
_TABLE_HEAD = "| Figure | Shows | Drawn by |\n|---|---|---|\n"
# As in: | `star` ([PDF](star.pdf), [PNG](star.png)) | A star | [02](../notebooks/02.ipynb) |
_INDEX_ROW = re.compile(r"\| `(?P<name>[^`]*)` \(\[PDF\].*?\) \| (?P<caption>.*) \| \[.*\) \|")


def clashes(notebooks: dict[Path, Notebook], ran: list[Path]) -> dict[str, list[str]]:
    """Return each figure name that is used twice, and by a notebook that ran, with its users.

    The names are in lower case, since some disks ignore case.
    """
    users = defaultdict(list)
    for path, notebook in notebooks.items():
        for record in queries.records(notebook.cells, "figure"):
            users[record["figure"].lower()].append(path)
    return {
        name: sorted({path.name for path in paths})
        for name, paths in users.items()
        if len(paths) > 1 and not set(paths).isdisjoint(ran)
    }


def store(drawn: Path, folder: Path, clashing: Container[str]) -> list[str]:
    """Copy the files that one notebook has drawn anew into the folder of figures, and name them.

    Return a line for each file that a viewer keeps from being replaced.
    """
    written = defaultdict(list)
    in_use = []
    for path in sorted(drawn.iterdir()):
        if path.stem.lower() not in clashing:
            try:
                files.write(folder / path.name, path.read_bytes())
                written[path.stem].append(path.suffix)
            except files.InUse as problem:
                in_use.append(str(problem))
    for name, suffixes in written.items():
        print(f"wrote    {folder / name}{', '.join(suffixes)}")
    return in_use


def name_the_stale(notebooks: dict[Path, Notebook], folder: Path, formats: list[str]) -> None:
    """Name the files that no longer show a figure of these notebooks. None is deleted."""
    cells = [cell for notebook in notebooks.values() for cell in notebook.cells]
    drawn = {record["figure"] for record in queries.records(cells, "figure")}
    index = folder / "README.md"
    listed = _captions(index.read_text("utf-8", errors="replace")) if index.exists() else None
    by_name = defaultdict(list)
    for path in sorted(folder.glob("*.*")):
        if path.suffix in (".pdf", ".png", ".svg", ".eps") and path.is_file():
            by_name[path.stem].append(path)

    for name, paths in by_name.items():
        png = folder / f"{name}.png"
        if name not in drawn:
            if name in (listed or {}) or any(has_a_seal(path.read_bytes()) for path in paths):
                print(f"stale    {', '.join(map(str, paths))}: no notebook draws this figure now")
            continue
        for path in paths:
            suffix = path.suffix.removeprefix(".")
            is_renewed = suffix in ("pdf", "png", *formats) or not png.exists()
            if not is_renewed and not is_sealed(path.read_bytes(), suffix, png.read_bytes()):
                print(f"stale    {path}: it does not match {png.name}; pass --format {suffix}")


def keep_unchanged_pictures(before: Notebook, after: Notebook) -> None:
    """Put back each old picture that looks the same as the new one in its place."""
    for old_cell, new_cell in zip(before.cells, after.cells):
        for old, new in zip(_pictures(old_cell), _pictures(new_cell)):
            if outputs_look_the_same(old[_PNG], new[_PNG]):
                new[_PNG] = old[_PNG]


def _pictures(cell: Cell) -> Iterator[dict[str, str]]:
    """Yield the data of each output that holds a PNG."""
    for output in cell.get("outputs", []):
        if _PNG in output.get("data", {}):
            yield output["data"]


def write_index(notebooks: dict[Path, Notebook], folder: Path, clashing: Container[str]) -> None:
    """List the figures of these notebooks in the folder's README.md, unless a person wrote it."""
    rows = []
    for path, notebook in notebooks.items():
        for record in queries.records(notebook.cells, "figure"):
            name = record["figure"]
            if (folder / f"{name}.pdf").exists() and name.lower() not in clashing:
                rows.append(_row(name, record["caption"], path, folder))
    if not rows:
        return
    index = folder / "README.md"
    text = _INDEX_HEAD + _TABLE_HEAD + "".join(rows)
    earlier = _captions(index.read_text("utf-8", errors="replace")) if index.exists() else {}
    if earlier is None:
        print(f"kept     {index}: it holds text that histolib did not write")
        return
    for name, caption in (_captions(text) or {}).items():
        if earlier.get(name, caption) != caption:
            print(f'note     {index}: the notebook\'s caption of {name} replaces "{earlier[name]}"')
    # A notebook's name may hold bytes that are not UTF-8.
    files.write(index, text.encode(errors="replace"))


def as_markdown(text: str) -> str:
    """Return one line of Markdown that shows this text as it was typed."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.splitlines()))


def _row(name: str, caption: str, notebook: Path, folder: Path) -> str:
    links = f"`{name}` ([PDF]({name}.pdf), [PNG]({name}.png))"
    caption = as_markdown(caption)
    relative = Path(os.path.relpath(notebook, folder))
    address = quote(os.fsencode(relative.as_posix()))
    return f"| {links} | {caption} | [{notebook.stem}]({address}) |\n"


def _captions(text: str) -> dict[str, str] | None:
    """Return an index's captions by name, or None if it holds more than our head and our rows."""
    head, _, table = text.partition(_TABLE_HEAD)
    rows = [_INDEX_ROW.fullmatch(line) for line in table.splitlines()]
    if head not in (_INDEX_HEAD, _EARLIER_HEAD) or not all(rows):
        return None
    return {row["name"]: _ESCAPED.sub(r"\1", row["caption"]) for row in rows if row}
