"""How a failure is worded, and how a message names a cell."""

from collections.abc import Iterable
from pathlib import Path

from .queries import Cell

_QUOTED_LENGTH = 50  # of a cell's first line, in a message


class Problem(Exception):
    """Failures that the user can mend. They are printed one to a line, without a traceback."""

    def __str__(self) -> str:
        return "\n       ".join(self.args)


def describe(error: Exception, path: Path) -> str:
    """Word an error for the user. A `Problem` names its notebook already."""
    if isinstance(error, Problem):
        return str(error)
    return f"{path.name}: {type(error).__name__}: {error}"


def place(name: str, index: int, cell: Cell) -> str:
    """Name a cell by its notebook, its position and its first words."""
    first_line = next(iter(cell.source.strip().splitlines()), "")
    if len(first_line) > _QUOTED_LENGTH:
        first_line = first_line[:_QUOTED_LENGTH] + "..."
    return f'{name}, cell {index + 1} ("{first_line}")'


def places(name: str, indices: Iterable[int]) -> str:
    """Name several cells by their notebook and their positions, as in "a.ipynb, cells 2–4, 7"."""
    numbers = sorted(index + 1 for index in indices)
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    listed = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    noun = "cells" if len(numbers) > 1 else "cell"
    return f"{name}, {noun} {', '.join(listed)}"
