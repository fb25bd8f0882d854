"""Panels: the pieces into which a cell is cut, each to get a short Gauss rule.

Panels travel with an array `owner`, which gives the index of each panel's cell.
"""

from typing import NamedTuple, TypeVar

import numpy as np

from .._core.types import Array
from ..cells import Cells, Spans, spans_of

# The side of a panel is the end of [-1, 1] that it touches, if any.
LEFT, INSIDE, RIGHT = -1, 0, 1


class Located(NamedTuple):
    """`Spans` that keep their ends in x too, as `start` and `end`.

    Mapping t back would blur a small cell near x = 0 to the rounding error of the whole domain.
    """

    left: Array
    right: Array
    width: Array
    below: Array
    above: Array
    start: Array
    end: Array

    def take(self, rows: Array | slice) -> "Located":
        """Select some of the intervals."""
        return Located(*(field[rows] for field in self))

    def points(self, s: Array, side: int) -> Array:
        """Return x at the fractions s of each panel, a column a panel.

        On the side RIGHT the fractions count from the right, like the nodes of its rule.
        """
        offset = s[:, None] * (self.end - self.start)
        return self.end - offset if side == RIGHT else self.start + offset


Panels = TypeVar("Panels", Spans, Located)


def locate(cells: Cells, rows: Array | slice = slice(None)) -> Located:
    """Return some of the cells in both coordinates."""
    start, end = cells.intervals[rows].T
    return Located(*spans_of(cells, rows), start, end)


def join(parts: list[Panels]) -> Panels:
    """Put several sets of panels into one."""
    fields = [np.concatenate(field) for field in zip(*parts)]
    return type(parts[0])(*fields)


def halve(owner: Array, panels: Panels) -> tuple[Array, Panels]:
    """Split every panel in two. Return the halves' owners, and the halves."""
    half = panels.width / 2
    middle = panels.left + half
    lower = panels._replace(right=middle, width=half, above=panels.above + half)
    upper = panels._replace(left=middle, width=half, below=panels.below + half)
    if isinstance(panels, Located):
        centre = panels.start / 2 + panels.end / 2  # the sum might overflow
        lower = lower._replace(end=centre)
        upper = upper._replace(start=centre)
    return np.concatenate([owner, owner]), join([lower, upper])


def side_of(panels: Panels) -> Array:
    """Return LEFT, INSIDE or RIGHT for each panel. None may touch both ends."""
    sides = np.full(len(panels.width), INSIDE)
    sides[panels.below == 0] = LEFT
    sides[panels.above == 0] = RIGHT
    return sides


def half_angle(panels: Panels) -> Array:
    """Return rho for each panel [cos(tau + rho), cos(tau - rho)].

    The width is 2 sin(tau) sin(rho), and the sines at the two ends add up to 2 sin(tau) cos(rho).
    So their ratio is tan(rho), and nothing is subtracted.
    """
    sine_at_left = np.sqrt(panels.below * (panels.above + panels.width))
    sine_at_right = np.sqrt(panels.above * (panels.below + panels.width))
    return np.arctan2(panels.width, sine_at_left + sine_at_right)


def as_if_alone(panels: Panels, degree: Array | float) -> Array:
    """Return the degrees at which T_k turns as often in each panel as T_degree does in [-1, 1]."""
    rho = np.maximum(half_angle(panels), 1e-250)  # keeps the quotient finite
    return degree * (np.pi / 2) / rho
