"""The index of the paper, from the notebooks' records. Run this file to rewrite it and its map."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import paper_map
import stored
from histolib.cli import files
from histolib.cli.ledger import NUMBERED, UNNUMBERED, Ledger

PAGE = stored.ROOT / "docs" / "paper-index.md"
MAP = PAGE.with_name("paper-map.svg")
_HEAD = """\
# Index of the paper

{map}

The map shows which statement rests on which: an arrow leads from a statement to one whose proof
uses it. The tables list the paper's statements and figures, and our own findings, each with a link
to its place.

A statement's colour and its evidence give its [strongest check](layout.md#the-ledger). Only rows
marked "every N" hold for all sizes: their identities are verified with N as a symbol, and the row
says what is left to words. The others cover just the cases that they name. `make book` writes this
page from the notebooks.
"""


def _ledger(notebooks: dict[Path, Any]) -> Ledger:
    ledger = Ledger()
    for path, notebook in notebooks.items():
        ledger.read(path.stem, notebook.cells)
    return ledger


def picture(web: bool = False) -> str:
    """Return the map as a file, or for the web as HTML with links, in a wide and a narrow form."""
    notebooks = stored.notebooks()
    cells = [(path, cell) for path, notebook in notebooks.items() for cell in notebook.cells]
    graph, kind = paper_map.graph(cell for _, cell in cells), _ledger(notebooks).strongest
    if not web:
        return paper_map.svg(graph, kind)
    links = {
        label: (f"../notebooks/{path.stem}.html#{stored.anchor(label)}", words)
        for path, cell in cells
        for label, words in stored.states(cell).items()
    }
    forms = (paper_map.svg(graph, kind, room, links) for room in (paper_map.WIDE, paper_map.NARROW))
    return f'<div class="paper-map">\n{"".join(forms)}</div>'


def escaped(text: str) -> str:
    """Return plain text as Markdown for one cell of a table."""
    return re.sub(r"[\\|<_*`$&~\[]", r"\\\g<0>", " ".join(text.split()))


def markdown(web: bool = False) -> str:
    """Return the page. On the web it links to the statements, and otherwise to their sections."""
    notebooks = stored.notebooks()
    ledger, entries, figures = _ledger(notebooks), {}, []
    for path, notebook in notebooks.items():
        for heading, cell in stored.under_headings(notebook):
            found = [(label, words, label) for label, words in stored.states(cell).items()]
            for record in files.records([cell], "figure"):
                if match := re.fullmatch(r"(Figure \d)\. (.*)", record["caption"]):
                    found.append((match[1], match[2], record["figure"]))
                    figures.append((match[1], f"[PDF](../figures/{record['figure']}.pdf)"))
            for label, words, place in found:
                section = f"../notebooks/{path.name}#{quote(heading.replace(' ', '-'), safe=':,')}"
                link = f"#{stored.anchor(place)}" if web else section
                entries[label] = f"| [{label}]({link}) | {escaped(words)} |"

    def table(title: str, last: str, rows: list[tuple[str, str]]) -> str:
        if missing := [label for label, _ in rows if label not in entries]:
            raise ValueError(f"no cell's metadata states {', '.join(missing)}; see docs/layout.md")
        lines = "".join(f"{entries[label]} {more} |\n" for label, more in rows)
        return f"\n## {title}\n\n| Name | What it says | {last} |\n|---|---|---|\n{lines}"

    def evidence(labels: list[str]) -> list[tuple[str, str]]:
        return [(label, escaped(ledger.evidence(label))) for label in labels]

    image = f"![A map of which statement rests on which]({MAP.name})"
    page = _HEAD.format(map=picture(web) if web else image)
    for kind in dict.fromkeys(label.split()[0] for label in NUMBERED):
        labels = [label for label in NUMBERED if label.startswith(kind)]
        page += table(stored.plural(kind), "Evidence", evidence(labels))
    page += table("Unnumbered results", "Evidence", evidence(UNNUMBERED))
    page += table("Figures", "File", figures)
    for status, title in (
        ("proved", "Our findings, with proofs"),
        ("checked", "Our findings on finitely many cases"),
        ("conjectured", "Our conjectures"),
    ):
        page += table(title, "Evidence", evidence(ours)) if (ours := ledger.ours(status)) else ""
    return page


if __name__ == "__main__":
    files.write(MAP, picture().encode())
    files.write(PAGE, markdown().encode())
