"""Arrange each reader's cells for print: hints, imports, room to write, and the exercise sheet."""

import copy
import html
import re
from itertools import groupby

from nbformat.v4 import new_code_cell, new_markdown_cell

from ...notebook import queries, roles
from ...notebook.outline import Outline, reading_order
from ...notebook.queries import Cell, Notebook, tagged
from ..edition import Edition, Entry, Passage
from . import captions, imports, on_slides
from .what_students_get import solved

_OPENING_TAGS = re.compile(r"\s*(<\w[^>]*>\s*)*")  # or a blank line
_LINK_DEFINITION = re.compile(r"^ {0,3}\[[^\]\n^]+\]:.*", re.MULTILINE)  # "[name]: address"
_SUMMARY = re.compile(r"<summary\b.*?</summary>", re.DOTALL)


def editions(notebook: Notebook, public: dict[int, Cell], stem: str) -> dict[str, Edition]:
    """Return the editions "teacher" and "student", and "exercises" and "slides" if it has any."""
    order = reading_order(notebook.cells)
    everything = {i: notebook.cells[i] for i in order if roles.printed(notebook.cells[i])}
    issued = {i: public[i] for i in order if i in public and roles.printed_for_students(public[i])}
    everything, issued = captions.numbered(everything, issued, stem)
    solutions = solved(notebook, public)
    teacher = _Pages(Outline(everything, solutions))
    student = _Pages(Outline(issued, solutions))

    solving = [i for i, cell in everything.items() if i in solutions and _shows_its_code(cell)]
    solving_code = queries.code(everything[index] for index in solving)
    work = student.outline.set_work()
    asked = [entry.cell for stretch in work for entry in student.entries(stretch)]
    wanted = imports.for_exercises(asked, solving_code, queries.code(public.values()))

    def listed(cells: list[Cell]) -> list[str]:
        return queries.code(filter(_shows_its_code, cells))

    lecture = listed([cell for index, cell in everything.items() if index not in solutions])
    teacher.add_imports("the exercises", imports.statements(wanted, lecture))
    if solving:
        needed = imports.needed_by(solving_code, queries.code(notebook.cells))
        statements = imports.statements(needed, listed(list(everything.values())))
        teacher.add_imports("the solutions", statements, before_cell=solving[0])
    student.add_imports("the exercises", imports.statements(wanted, listed(list(issued.values()))))
    found = {
        "teacher": Edition("Teacher’s copy, with solutions", teacher.whole(lines=0)),
        "student": Edition("Handout", student.whole(lines=4)),
    }
    if work:
        sheet = _Pages(student.outline)
        sheet.add_imports("the exercises", imports.statements(wanted, listed(asked)))
        found["exercises"] = Edition("Exercises", sheet.work(stem, lines=8), asks_for_name=True)
    if deck := on_slides.deck(student.outline):
        found["slides"] = Edition("Slides", deck, is_deck=True)
    return found


def _shows_its_code(cell: Cell) -> bool:
    hides_it = tagged(cell, "picture-only") or tagged(cell, "output-only")
    return cell.cell_type == "code" and not hides_it


class _Pages:
    """One reader's cells, from which stretches of lines are taken as the outline gives them."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._imports: dict[int, Entry] = {}  # under the position of the line that follows each

    def add_imports(self, purpose: str, statements: list[str], before_cell: int = -1) -> None:
        """Print some imports before a cell, or else before the first question."""
        lines = self.outline.lines
        if before_cell >= 0:
            starts = [p for p, line in enumerate(lines) if line.cell == before_cell]
        else:
            starts = [stretch.start for stretch in self.outline.questions()]
        if statements and starts:
            position = starts[0]
            if lines[position].level == 1:  # as with "Homework 4", it heads the page
                position += 1
            listing = new_code_cell("\n".join([f"# Imports for {purpose}", *statements]))
            self._imports[position] = Entry(listing, lines[starts[0]].cell, "leading")

    def whole(self, lines: int) -> list[Passage]:
        """Return all the cells, with the hints after the last question."""
        questions = self.outline.questions()
        end = max((e.question_end for e in self.outline.exercises), default=0)
        rest = self._with_imports(range(end, len(self.outline.lines)))
        return [*self._with_room(range(end), questions, lines), self._hints(), Passage(rest)]

    def work(self, stem: str, lines: int) -> list[Passage]:
        """Return the exercises alone, under the notebook's title, and then the hints."""
        outline = self.outline
        stretches = outline.set_work()
        titles = [position for position, line in enumerate(outline.lines) if line.level == 1]
        passages = []
        if not titles:
            heading = new_markdown_cell(f"<h1>{html.escape(stem)}</h1>")
            passages.append(Passage([Entry(heading, 0)]))
        elif titles[0] not in stretches[0]:
            index = outline.lines[titles[0]].cell
            passages.append(Passage([Entry(outline.cells[index], index, "title")]))
        if any(tagged(cell, "starter") for cell in outline.cells.values()):
            name = f"<code>{html.escape(stem)}-exercises.ipynb</code>"
            where = new_markdown_cell(f"<p>Do the computer exercises in the notebook {name}.</p>")
            passages.append(Passage([Entry(where, outline.lines[stretches[0].start].cell)]))
        for stretch in stretches:
            questions = [question for question in outline.questions() if question.start in stretch]
            # Under the heading "Exercises", a plain list is one question.
            passages += self._with_room(stretch, questions or [stretch], lines)
        return [*passages, self._hints()]

    def entries(self, stretch: range) -> list[Entry]:
        """Return the cells at these positions. Text is cut where the stretch starts or ends."""
        outline = self.outline
        positions = range(self._cut_at(stretch.start), self._cut_at(stretch.stop))
        found = []
        for index, group in groupby(positions, lambda position: outline.lines[position].cell):
            cell = outline.cells[index]
            text = "\n".join(outline.lines[position].text for position in group)
            if text != cell.source:
                definitions = _LINK_DEFINITION.findall(cell.source)
                cell = copy.copy(cell)
                cell.source = "\n\n".join([text, *definitions])
            found.append(Entry(cell, index, "framed" if tagged(cell, "teacher") else "plain"))
        return found

    def _cut_at(self, position: int) -> int:
        """Move a cut up, so that it parts no title from its box, and leaves a code cell whole."""
        lines = self.outline.lines
        while 0 < position < len(lines) and lines[position - 1].cell == lines[position].cell:
            line, above = lines[position], lines[position - 1]
            is_indented = line.text.startswith(("  ", "\t"))
            if line.is_prose and not is_indented and not _OPENING_TAGS.fullmatch(above.text):
                break
            position -= 1
        return position

    def _with_room(self, stretch: range, questions: list[range], lines: int) -> list[Passage]:
        """Return a stretch with room after each of these questions, and without their hints."""
        passages = []
        position = stretch.start
        for question in questions:
            passages.append(Passage(self._with_imports(range(position, question.start))))
            asked = [e for e in self._with_imports(question) if not tagged(e.cell, "hint")]
            if asked and asked[0].style == "leading":  # a long question may then break after them
                passages.append(Passage([asked.pop(0)]))
            passages.append(Passage(asked, lines))
            position = question.stop
        passages.append(Passage(self._with_imports(range(position, stretch.stop))))
        return passages

    def _with_imports(self, stretch: range) -> list[Entry]:
        found = []
        start = stretch.start
        for position in sorted(position for position in self._imports if position in stretch):
            found += [*self.entries(range(start, position)), self._imports[position]]
            start = position
        return found + self.entries(range(start, stretch.stop))

    def _hints(self) -> Passage:
        """Return the hints under one heading, each after the title of its exercise."""
        hints = []
        for question in self.outline.questions():
            title = self.outline.lines[question.start]
            own = [entry for entry in self.entries(question) if tagged(entry.cell, "hint")]
            if own:
                name = html.escape(title.words.partition("(")[0].strip())
                hints.append(Entry(new_markdown_cell(f"<dt>{name}</dt>"), title.cell))
            for entry in own:
                cell = copy.copy(entry.cell)
                cell.source = _SUMMARY.sub("", cell.source, count=1)
                hints.append(entry._replace(cell=cell))
        if hints:
            hints.insert(0, Entry(new_markdown_cell("## Hints"), hints[0].origin))
        return Passage(hints)
