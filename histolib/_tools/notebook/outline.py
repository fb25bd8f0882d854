"""Where each section, exercise and question of a notebook starts and ends.

A section reaches from its heading to the next one that is not a subheading of its own.

An exercise starts at a line such as "### Exercise 2" or "**Problem 2.**", or with a cell that is
tagged "exercise". It reaches as far as a section would, but on past its solution's heading. One
with no heading ends at any heading, and at the next exercise. Those within another are its parts.

Its question may end sooner, and the room for the answer comes there. With no heading, that is at a
rule or where its solution stands. A question that is set in a code cell is just that cell.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from . import roles, scan, solution_words
from .queries import Cell, tagged

_BELOW_ALL_HEADINGS = 7  # the level of an exercise that has no heading
_RULE = re.compile(r" {0,3}(-{3,}|\*{3,}|_{3,}|<hr\b.*>)\s*")


class Line(NamedTuple):
    """A line of a cell."""

    cell: int  # the cell's place in the notebook
    text: str
    masked: str  # without the blocks of code and the displayed formulas, which title nothing
    is_prose: bool
    level: int  # of a heading, from 1 to 6, or 0 if it is none

    @property
    def words(self) -> str:
        """What a reader sees of the line."""
        return solution_words.visible(self.text).lstrip("# ")


@dataclass
class Exercise:
    """An exercise's lines run from `start` up to `end`, and its question's to `question_end`."""

    start: int
    question_end: int
    end: int
    level: int
    has_parts: bool = False
    cells: list[int] = field(default_factory=list)  # the later ones, but for those of its parts


class Outline:
    """The outline of a notebook, or of what one reader gets of it.

    Parameters
    ----------
    cells : mapping
        The cells in the order of reading, under their places in the lecturer's notebook.
    solved : collection of int, optional
        The places where solutions stand or stood.

    Attributes
    ----------
    lines : list of Line
        At least one for each cell. A *position* is an index into this list.
    exercises : list of Exercise
        In the order of their starts, with their parts.
    """

    def __init__(self, cells: Mapping[int, Cell], solved: Collection[int] = ()) -> None:
        self.cells = cells
        self.lines = [line for index, cell in cells.items() for line in _lines(index, cell)]
        self.exercises: list[Exercise] = []
        self._solved = solved
        self._find_exercises()

    def section_end(self, start: int) -> int:
        """Return where the section of a heading ends. After other text, any heading will do."""
        level = self.lines[start].level or _BELOW_ALL_HEADINGS
        for position in range(start + 1, len(self.lines)):
            if 0 < self.lines[position].level <= level:
                return position
        return len(self.lines)

    def sections(self, title: str) -> Iterator[range]:
        """Yield the positions of each section whose title matches this pattern, in any case."""
        for start, line in enumerate(self.lines):
            if line.level and re.fullmatch(title, line.words, re.IGNORECASE):
                yield range(start, self.section_end(start))

    def cells_in(self, positions: range) -> list[int]:
        """List the places of the cells that have any text at these positions."""
        lines = [self.lines[position] for position in positions]
        return list(dict.fromkeys(line.cell for line in lines if line.text.strip()))

    def in_exercise(self, position: int) -> bool:
        """Whether a line stands within an exercise."""
        return any(exercise.start <= position < exercise.end for exercise in self.exercises)

    def questions(self) -> list[range]:
        """List the positions of each question that wants an answer, which its parts do for it."""
        return [range(e.start, e.question_end) for e in self.exercises if not e.has_parts]

    def set_work(self) -> list[range]:
        """List the whole questions, and all that stands under a heading "Exercises"."""
        stretches = [range(e.start, e.question_end) for e in self.exercises]
        stretches += self.sections(r"[\d.\s]*exercises\W*")
        wholes: list[range] = []
        for stretch in sorted(stretches, key=lambda stretch: stretch.start):
            if not wholes or stretch.start >= wholes[-1].stop:
                wholes.append(stretch)
        return wholes

    def _find_exercises(self) -> None:
        around: list[Exercise] = []  # those that have not ended, as "Exercise 1" and its "Part 2"
        for index, group in groupby(enumerate(self.lines), lambda pair: pair[1].cell):
            cell = self.cells[index]
            if roles.teachers_tag(cell):
                continue
            written = {p: line for p, line in group if solution_words.says_something(line.text)}
            is_folded_away = roles.is_folded(cell) and not roles.has_role(cell)
            if around and (is_folded_away or not written):
                around[-1].cells.append(index)  # whatever headings it may hide
                continue
            if not written:
                continue

            first = min(written)
            asking = [exercise for exercise in around if first < exercise.question_end]
            if cell.cell_type == "markdown":
                starts = [p for p in written if solution_words.sets_exercise(written[p].masked)]
                if not starts and tagged(cell, "exercise"):
                    starts = [first]
            else:
                # Within a question, the comment "# Exercise 1" heads the answer. Even after one it
                # may, so the cell counts as standing under the earlier exercise too.
                has_comment = solution_words.sets_exercise(written[first].text)
                is_new = (has_comment or tagged(cell, "exercise")) and not asking
                starts = [first] if is_new else []
                if is_new and around:
                    around[-1].cells.append(index)

            for position, line in written.items():
                level = line.level or _BELOW_ALL_HEADINGS
                if position in starts or (line.level and not solution_words.is_label(line.masked)):
                    while around and around[-1].level >= level:
                        around.pop().end = position
                if position in starts:
                    for outer in around:
                        outer.has_parts |= position < outer.question_end
                    question_end = self._question_end(position)
                    around.append(Exercise(position, question_end, len(self.lines), level))
                    self.exercises.append(around[-1])
                elif position == first and around:
                    around[-1].cells.append(index)

    def _question_end(self, start: int) -> int:
        title = self.lines[start]
        for position in range(start + 1, len(self.lines)):
            line, above = self.lines[position], self.lines[position - 1]
            cell = self.cells[line.cell]
            opens_cell = line.cell != above.cell
            if not title.is_prose:
                ends = opens_cell
            elif tagged(cell, "teacher"):  # a note, whose headings are its own affair
                ends = False
            elif title.level:
                ends = 0 < line.level <= title.level
            else:
                is_titled = solution_words.sets_exercise(line.masked)
                is_next = line.is_prose and (is_titled or (opens_cell and tagged(cell, "exercise")))
                is_rule = line.is_prose and bool(_RULE.fullmatch(line.masked))
                is_solved = any(index in self._solved for index in range(above.cell, line.cell))
                ends = line.level > 0 or is_next or is_rule or is_solved
            if ends:
                return position
        return len(self.lines)


def _lines(index: int, cell: Cell) -> Iterator[Line]:
    is_prose = cell.cell_type == "markdown"
    masked_source = scan.masked(cell.source, "code", "display") if is_prose else cell.source
    masked = masked_source.split("\n")
    for text, own, below in zip(cell.source.split("\n"), masked, [*masked[1:], ""]):
        level = solution_words.heading_level(own, below) if is_prose else 0
        yield Line(index, text, own, is_prose, level)


def reading_order(cells: list[Cell]) -> list[int]:
    """Return the cells' places, with those of the section "Appendix" last.

    In Jupyter the exercises must follow it, since people write there. On paper and on the web
    they follow the summary.
    """
    outline = Outline(dict(enumerate(cells)))
    appendix = []
    for section in outline.sections("appendix"):
        if outline.lines[section.start].level == 2:
            appendix += outline.cells_in(section)
    return sorted(range(len(cells)), key=lambda index: index in appendix)
