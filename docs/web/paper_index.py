"""The index of the paper, from the notebooks' records. Run this file to rewrite it and its map."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from histolib._tools.notebook import files
from histolib._tools.reproduce.figures import as_markdown
from histolib._tools.reproduce.ledger import NUMBERED, UNNUMBERED, Ledger
from histolib.companion import _notation
from web import paper_map, stored

PAGE = stored.ROOT / "docs" / "paper-index.md"
MAP = PAGE.with_name("paper-map.svg")
_HEAD = """\
# Index of the paper

{map}

The map shows which statement rests on which: an arrow leads from a statement to one whose proof
uses it. The tables list the paper's statements and figures, and our own findings, each with a link
to its place in the argument and another to its evidence in the notebook's appendix. The paper's
[numbered equations](#equations) come last.

A statement's colour and its evidence give its [strongest check](evidence.md). Only rows
marked "every N" hold for all sizes: their identities are verified with N as a symbol, or for
Theorem 5 in one case to which all others reduce, and the row says what is left to words. The
others cover just the cases that they name. `make book` writes this page from the notebooks.
"""
_EQUATIONS = """
## Equations

The numbers were counted in the paper's TeX source, and a printed edition may count otherwise. An
equation that is *shown* stands in the notebook with its number, perhaps in our letters. One that
is *used* stands in the running text, as a formula or in words. One that is *replaced* is a step of
a proof that our argument does not need, and the link leads to what takes its place.

| Number | What it says | Where |
|---|---|---|
"""
EQUATION_COUNT = 77
_OUR_TABLES = {  # by a finding's status
    "proved": "Our findings, with proofs",
    "checked": "Our findings on finitely many cases",
    "conjectured": "Our conjectures",
}


class _Entry(NamedTuple):
    """A statement or a figure, and where it stands."""

    label: str
    words: str
    chapter: str  # the notebook's address, from the index
    heading: str  # of its section
    figure: str = ""  # the name of a figure's files


def picture(web: bool = False) -> str:
    """Return the map as a file, or for the web as HTML with links, in a wide and a narrow form."""
    notebooks = stored.notebooks()
    graph = paper_map.graph(cell for notebook in notebooks.values() for cell in notebook.cells)
    kind = _ledger(notebooks).strongest
    if not web:
        return paper_map.svg(graph, kind)

    links = {}
    for path, notebook in notebooks.items():
        for cell in notebook.cells:
            for label, words in stored.states(cell).items():
                address = f"../notebooks/{path.stem}.html#{stored.anchor(label)}"
                links[label] = paper_map.Link(address, words)
    wide = paper_map.svg(graph, kind, paper_map.WIDE, links)
    narrow = paper_map.svg(graph, kind, paper_map.NARROW, links)
    return f'<div class="paper-map">\n{wide}{narrow}</div>'


def markdown(web: bool = False) -> str:
    """Return the page. On the web it links to the statements, and otherwise to their sections.

    Raises
    ------
    ValueError
        If no cell's metadata states one of the paper's statements, or one of our findings.
    """
    notebooks = stored.notebooks()
    ledger = _ledger(notebooks)
    entries = {entry.label: entry for entry in _entries(notebooks)}

    def evidence_table(title: str, labels: list[str]) -> str:
        missing = [label for label in labels if label not in entries]
        if missing:
            raise ValueError(f"no cell's metadata states {', '.join(missing)}; see CONTRIBUTING.md")
        listed = [entries[label] for label in labels]
        rows = [_row(entry, _evidence(entry, ledger, web), web) for entry in listed]
        return _table(title, "Evidence", rows)

    image = f"![A map of which statement rests on which]({MAP.name})"
    page = _HEAD.format(map=picture(web) if web else image)

    kinds = dict.fromkeys(label.split()[0] for label in NUMBERED)  # Theorem, Proposition, ...
    for kind in kinds:
        labels = [label for label in NUMBERED if label.startswith(kind)]
        page += evidence_table(stored.plural(kind), labels)
    page += evidence_table("Unnumbered results", UNNUMBERED)

    figures = [entry for entry in entries.values() if entry.figure]
    figure_rows = [_row(entry, f"[PDF](../figures/{entry.figure}.pdf)", web) for entry in figures]
    page += _table("Figures", "File", figure_rows)

    for status, title in _OUR_TABLES.items():
        findings = ledger.ours(status)
        if findings:
            page += evidence_table(title, findings)
    return page + equation_table(notebooks, web)


def equation_table(notebooks: dict[Path, NotebookNode], web: bool = False) -> str:
    """Return a row for each of the paper's numbered equations.

    Raises
    ------
    ValueError
        Unless each number is recorded in exactly one cell.
    """
    rows = []
    for path, notebook in notebooks.items():
        for equation, _ in stored.equations(notebook):
            number, words, role, heading = equation
            if web:
                address = "#" + stored.anchor(equation.label)
            else:
                address = f"../notebooks/{path.name}#{stored.jupyter_anchor(heading)}"
            where = f"{role} in notebook {int(path.name[:2])}, “{heading}”"
            rows.append((number, f"| [({number})]({address}) | {escaped(words)} | {where} |\n"))

    recorded = Counter(number for number, _ in rows)
    wanted = Counter(range(1, EQUATION_COUNT + 1))
    if recorded != wanted:
        raise ValueError(
            f"equations that no cell's metadata records: {sorted(wanted - recorded)}; "
            f"recorded twice, or not the paper's: {sorted(recorded - wanted)}; see CONTRIBUTING.md"
        )
    return _EQUATIONS + "".join(row for _, row in sorted(rows))


def escaped(text: str) -> str:
    """Return plain text as Markdown for one cell of a table, with its subscripts and powers."""
    one_line = " ".join(text.split())
    return _notation.html(one_line, as_markdown)


def _ledger(notebooks: dict[Path, NotebookNode]) -> Ledger:
    ledger = Ledger()
    for path, notebook in notebooks.items():
        ledger.read(path.stem, notebook.cells)
    return ledger


def _entries(notebooks: dict[Path, NotebookNode]) -> Iterator[_Entry]:
    """Yield the statements that the notebooks make, and those figures that are the paper's."""
    for path, notebook in notebooks.items():
        chapter = f"../notebooks/{path.name}"
        for heading, cell in stored.under_headings(notebook):
            for label, words in stored.states(cell).items():
                yield _Entry(label, words, chapter, heading)
            for figure in stored.figures(cell):
                if figure.label:
                    yield _Entry(figure.label, figure.words, chapter, heading, figure.name)


def _evidence(entry: _Entry, ledger: Ledger, web: bool) -> str:
    """Describe the strongest check, with its kind as a link to the appendix."""
    anchor = stored.jupyter_anchor(stored.evidence_heading(entry.label))
    if web:
        anchor = stored.web_anchor(anchor)
    kind, colon, cases = escaped(ledger.evidence(entry.label)).partition(":")
    return f"[{kind}]({entry.chapter}#{anchor}){colon}{cases}"


def _row(entry: _Entry, last_cell: str, web: bool) -> str:
    if web:
        address = f"#{stored.anchor(entry.figure or entry.label)}"
    else:
        address = f"{entry.chapter}#{stored.jupyter_anchor(entry.heading)}"
    return f"| [{entry.label}]({address}) | {escaped(entry.words)} | {last_cell} |\n"


def _table(title: str, last_column: str, rows: list[str]) -> str:
    head = f"| Name | What it says | {last_column} |\n|---|---|---|\n"
    return f"\n## {title}\n\n{head}{''.join(rows)}"


if __name__ == "__main__":
    files.write(MAP, picture().encode())
    files.write(PAGE, markdown().encode())
