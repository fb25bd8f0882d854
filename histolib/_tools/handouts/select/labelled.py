"""Find the solutions that a label announces, and how far each reaches.

1. A heading, or a label alone on a cell's first line, covers its section, even in later cells.
2. Any other label covers the rest of its cell, down to the next heading. If that text ends by
   announcing more, it covers the next cell too.
3. The next exercise ends them all, and so does a cell that is tagged "student".
4. Tags only add to what is covered. In a cell for the teacher, a doubtful line counts as a label.
   In one that is tagged as a solution, so does every heading.
"""

from ...notebook import roles, solution_words
from ...notebook.outline import Outline
from ...notebook.queries import tagged


def is_label(outline: Outline, position: int) -> bool:
    """Whether a line announces a solution."""
    line = outline.lines[position]
    cell = outline.cells[line.cell]
    is_text = cell.cell_type != "code" or line.masked.startswith("#")
    if not roles.teachers_tag(cell):
        return is_text and solution_words.is_label(line.masked) and not tagged(cell, "student")
    if is_text and solution_words.is_label(line.masked):
        return True
    if line.level and roles.is_solution(cell):
        return True
    return solution_words.is_doubtful(line.masked, outline.in_exercise(position))


def end(outline: Outline, start: int) -> int:
    """Return the position of the first line that the label at `start` does not cover."""
    lines = outline.lines
    label = lines[start]
    is_first = not any(line.text.strip() for line in lines[:start] if line.cell == label.cell)
    is_bare = label.is_prose and solution_words.stands_alone(label.masked)
    opens_section = label.level > 0 or (is_first and is_bare)
    exercise_starts = {exercise.start for exercise in outline.exercises}

    announces_more = is_bare or (label.is_prose and label.words.endswith(":"))
    section_end = outline.section_end(start)
    for position in range(start + 1, section_end):
        line = lines[position]
        if line.cell != lines[position - 1].cell:
            cell = outline.cells[line.cell]
            is_given = tagged(cell, "student") or tagged(cell, "exercise")
            if is_given and not roles.teachers_tag(cell):
                return position
            if not opens_section and not announces_more:
                return position
        # Under the heading "Solutions", the comment "# Exercise 2" heads one more of them.
        if line.is_prose and position in exercise_starts:
            return position
        if not label.is_prose and solution_words.sets_exercise(line.text):
            return position
        if line.text.strip():
            announces_more = line.is_prose and line.words.endswith(":")
    return section_end
