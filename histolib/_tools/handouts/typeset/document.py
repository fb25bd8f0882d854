"""Put the editions of one notebook together as PDFs."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ...notebook import scan
from ...notebook.messages import Problem, place
from ...notebook.queries import Cell, Notebook
from ..edition import Edition, Entry
from . import blocks, markdown, markup, outputs, typesetter
from .blocks import Block
from .elements import Writer
from .maths import Maths

_PAPERS = {"a4": "a4", "letter": "us-letter"}  # under Typst's names


class Page(NamedTuple):
    """The paper, "a4" or "letter", and the line at the head of each page, or ""."""

    paper: str
    course: str


class _Title(NamedTuple):
    markup: str
    text: str


class _Part(NamedTuple):
    """A cell in Typst, with its heading of the first level if it has one."""

    entry: Entry
    blocks: list[Block]
    title: _Title | None


class Document:
    """The cells of some editions in Typst. One that they share is converted once.

    Parameters
    ----------
    source : Notebook
        The notebook from which they come. Its formulas define macros and number equations in its
        own order, even those that are not printed.
    editions : iterable of Edition
    path : Path
        Where that notebook lies.
    work : Path
        An empty folder, for the pictures and for Typst.

    Attributes
    ----------
    notes : list of str
        What is printed otherwise than Jupyter shows it.
    """

    def __init__(
        self, source: Notebook, editions: Iterable[Edition], path: Path, work: Path
    ) -> None:
        self._path = path
        self._work = work
        self._places = [place(path.name, index, cell) for index, cell in enumerate(source.cells)]
        maths = Maths([tex for cell in source.cells for tex in _formulas(cell)], work)

        wanted: dict[int, list[Entry]] = defaultdict(list)
        for entry in (entry for edition in editions for entry in edition.entries):
            if entry not in wanted[entry.origin]:
                wanted[entry.origin].append(entry)

        notes, troubles = [], []
        self._parts: dict[int, list[_Part]] = defaultdict(list)
        for index, cell in enumerate(source.cells):
            where = self._places[index]
            if not wanted[index]:
                maths.learn_macros(_formulas(cell))
            for entry in wanted[index]:
                writer = Writer(path.parent, work, maths, entry.cell.get("attachments", {}))
                try:
                    self._parts[index].append(_convert(entry, writer))
                except Problem as problem:
                    troubles += [f"{where}: {reason}" for reason in problem.args]
                except RecursionError:
                    troubles.append(f"{where}: it is nested too deeply; simplify it")
                notes += [f"{where}: {note}" for note in writer.notes]
        self.notes = list(dict.fromkeys(notes))
        self._troubles = list(dict.fromkeys(troubles))

    def pdf(self, edition: Edition, page: Page) -> bytes:
        """Return a PDF, or raise with all its troubles."""
        body = [Block("#name-line();", "other")] if edition.asks_for_name else []
        titles = []
        origins: dict[str, str] = defaultdict(str)
        for passage in edition.passages:
            parts = [p for e in passage.entries for p in self._parts[e.origin] if p.entry == e]
            written = [block for part in parts for block in part.blocks]
            if edition.is_deck:
                head = blocks.join(parts[0].blocks) if parts else ""
                rest = blocks.join([block for part in parts[1:] for block in part.blocks])
                written = [Block(markup.wrap(f"slide([{head}])", rest), "other")]
            elif passage.lines and written:
                with_room = markup.wrap(f"with-room({passage.lines})", blocks.join(written))
                written = [written[0]._replace(markup=with_room, kind="other")]
            body += written
            titles += [part.title for part in parts if part.title]
            for part in parts:
                origins[self._places[part.entry.origin]] += blocks.join(part.blocks)
        origins["--course"] = markup.plain(page.course)

        title = titles[0] if titles else _Title(markup.plain(self._path.stem), self._path.stem)
        settings = [
            f"title: [{title.markup}]",
            f"name: {markup.string(title.text)}",
            f"edition: {markup.string(edition.label)}",
            f"paper: {markup.string(_PAPERS[page.paper])}",
            f"course: {markup.string(page.course)}",
        ]
        template = "deck" if edition.is_deck else "handout"
        start = f"#show: {template}.with({', '.join(settings)})"
        try:
            content = typesetter.pdf(self._path.name, start, blocks.join(body), origins, self._work)
        except Problem as problem:
            raise Problem(*self._troubles, *problem.args) from None
        if self._troubles:
            raise Problem(*self._troubles)
        return content


def _convert(entry: Entry, writer: Writer) -> _Part:
    cell = entry.cell
    title = None
    if entry.style == "leading":
        written = [Block(markup.listing(cell.source, stays_with_next=True), "other")]
    elif cell.cell_type != "markdown":
        written = outputs.code_cell(cell, writer)
    else:
        tree = markdown.from_markdown(cell.source)
        written = [] if entry.style == "title" else writer.write(tree, is_prose=True)
        if tree.h1:  # the footer takes it, with no pictures or addresses
            for picture in tree.h1.find_all(["img", "svg"]):
                picture.extract()
            for link in tree.h1.find_all("a"):
                link.unwrap()
            title = _Title(writer.children(tree.h1), " ".join(tree.h1.text.split()))

    if entry.style == "title" and title:
        written = [Block(markup.wrap("heading(level: 1)", title.markup), "other")]
    elif entry.style == "framed":
        written = [Block(markup.wrap("aside", blocks.join(written)), "other")]
    return _Part(entry, written, title)


def _formulas(cell: Cell) -> list[str]:
    if cell.cell_type != "markdown":
        return []
    return [span.tex for span in scan.spans(cell.source) if span.tex]
