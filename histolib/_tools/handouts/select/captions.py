"""Number the figures that have a caption, in a way that cannot clash with the paper's numbers.

Those of notebook 3 are Figure 3.1, 3.2 and so on, and those of a notebook with no number are
Figure A, B and so on. Both copies agree: a figure that only the teacher gets is Figure 3.T1.
"""

import copy
import re
from collections.abc import Iterator
from itertools import count, product
from string import ascii_uppercase

from ...notebook.queries import Cell, records

_NUMBERED = re.compile(r"Fig(?:ure|\.) ?(?P<number>\d+(?:\.\d+)*|[A-Z]\b)")  # "Figure 2. The star"
_LEADING_NUMBER = re.compile(r"\d+")


def numbered(
    everything: dict[int, Cell], issued: dict[int, Cell], stem: str
) -> tuple[dict[int, Cell], dict[int, Cell]]:
    """Return copies of the teacher's and the students' cells, with numbers in their captions."""
    everything, issued = copy.deepcopy(everything), copy.deepcopy(issued)
    matches = [_NUMBERED.match(r["caption"]) for r in records(everything.values(), "caption")]
    taken = {match["number"] for match in matches if match}

    chapter = _LEADING_NUMBER.match(stem)
    prefix = f"{int(chapter[0])}." if chapter else ""
    series = (f"{prefix}{n}" for n in count(1)) if chapter else _letters()
    for_all = (number for number in series if number not in taken)
    for_teacher = (f"{prefix}T{n}" for n in count(1))

    for index, cell in everything.items():
        of_students = records([issued[index]] if index in issued else [], "caption")
        for record in records([cell], "caption"):
            twin = next(of_students, None)
            if record["caption"] and not _NUMBERED.match(record["caption"]):
                number = next(for_all if twin else for_teacher)
                for own in filter(None, [record, twin]):
                    own["caption"] = f"Figure {number}. {own['caption']}"
    return everything, issued


def _letters() -> Iterator[str]:
    """Yield A to Z, then AA, AB and so on."""
    for length in count(1):
        for letters in product(ascii_uppercase, repeat=length):
            yield "".join(letters)
