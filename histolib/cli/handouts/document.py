"""Make the PDFs of a notebook."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from ..files import Notebook, Problem, place
from . import markdown, outputs, roles, scan
from .elements import Writer
from .maths import Maths
from .pictures import string

_PAPERS = {"a4": "a4", "letter": "us-letter"}


class Document:
    """A notebook in Typst, with its pictures in the folder `work`, and a list of its troubles.

    Parameters
    ----------
    notebook : Notebook
        The lecturer's notebook. Cells that are left out still define macros, and number equations.
    public : dict
        The students' cells, under their places in that notebook.
    """

    def __init__(self, notebook: Notebook, public: dict[int, Any], path: Path, work: Path) -> None:
        texts = [cell.source * (cell.cell_type == "markdown") for cell in notebook.cells]
        formulas = [[span.tex for span in scan.spans(text)] for text in texts]
        self.writer = Writer(path.parent, work, Maths(sum(formulas, []), work))
        self.path, self.work, self.troubles = path, work, list[str]()
        self.titles: dict[str, tuple[str, str]] = {}  # a part's title, as Typst and as plain text
        self.parts: dict[str, dict[str, str]] = {"teacher": {}, "student": {}}
        for index, cell in enumerate(notebook.cells):
            where = place(path.name, index, cell)
            try:
                if roles.printed(cell):
                    self.parts["teacher"][where] = whole = self._cell(cell)
                    if (own := public.get(index)) and roles.printed(own):
                        self.parts["student"][where] = whole if own == cell else self._cell(own)
            except Problem as problem:
                self.troubles += [f"{where}: {reason}" for reason in problem.args]
            for source in formulas[index] * (not roles.printed(cell)):
                with suppress(Problem):  # it is not printed, so it need not be printable
                    self.writer.maths.draw(source, True)

    def _cell(self, cell: Any) -> str:
        self.writer.attachments, h1 = cell.get("attachments", {}), None
        if cell.cell_type == "markdown":
            tree = markdown.from_markdown(cell.source)
            body, h1 = self.writer.write(tree), tree.find("h1")
        else:
            body = outputs.markup(cell, self.writer)
        body = f"#exercise[{body}];" if roles.is_exercise(cell) else body
        body = f"#aside[{body}];" if roles.tagged(cell, "teacher") else body
        if h1:
            self.titles[body] = self.writer.children(h1), " ".join(h1.text.split())
        return body

    def pdf(self, reader: str, paper: str) -> bytes:
        """Return the PDF for the "student" or the "teacher", or raise with all its troubles."""
        parts, troubles = self.parts[reader], self.troubles[:]
        titles = (self.titles[body] for body in parts.values() if body in self.titles)
        title, name = next(titles, (f"#{string(self.path.stem)}", self.path.stem))
        start = f'#show: handout.with([{title}], {string(name)}, "{reader}", "{_PAPERS[paper]}")'
        rare = {c: where for where in parts for c in parts[where] if c > "ſ" and c.isprintable()}
        fonts = not self._can_show(" ".join(rare), False)  # whether the system's are needed
        for letter in rare if fonts and not self._can_show(" ".join(rare), True) else ():
            if not self._can_show(letter, True):
                reason = f"no font here has the character {letter} (U+{ord(letter):04X})"
                troubles.append(f"{rare[letter]}: {reason}; install one, or write it otherwise")
        content, refusal = self._compile([start, *parts.values()], fonts)
        if refusal:  # find the cells that Typst objects to
            own = {where: self._compile([start, body], fonts)[1] for where, body in parts.items()}
            for where, reason in (own if any(own.values()) else {self.path.name: refusal}).items():
                if reason:
                    troubles.append(f"{where}: {reason}; simplify it, or tag it notebook-only")
        if troubles:
            raise Problem(*troubles)
        return content

    def _can_show(self, letters: str, system_fonts: bool) -> bool:
        # Typst prints an empty box for a missing character, but refuses to in an archival PDF.
        dated = "#set document(date: datetime(year: 2000, month: 1, day: 1))"
        return not self._compile([dated, f"#{string(letters)}"], system_fonts, "a-2b")[1]

    def _compile(self, bodies: list[str], system_fonts: bool, *standards: str) -> tuple[bytes, str]:
        """Return a PDF, or else the reason why Typst refuses."""
        import typst

        template = Path(__file__).with_name("handout.typ").read_text("utf-8")
        source = self.work / "handout.typ"
        source.write_text("\n\n".join([template, *bodies]), "utf-8")
        options: Any = {"ignore_system_fonts": not system_fonts, "pdf_standards": list(standards)}
        try:
            return bytes(typst.compile(str(source), **options)), ""
        except (typst.TypstError, RuntimeError) as error:
            return b"", str(error).removeprefix("panicked with: ").strip('"')
