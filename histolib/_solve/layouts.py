"""Recognize the cells of a transform or of the Chebyshev grid, however the cells were made."""

from typing import NamedTuple

import numpy as np

from .._core.types import EPS, Array
from ..cells import AngularCells, Cells, half_length, spans_of
from ..transforms import Transform

_ROUNDING = 4 * EPS  # how far an end may be off, relative to the larger end of the domain
_COARSEST = 1e-11  # past this fraction of the half-length, rounding hides what the layout is
_NEARLY_WHOLE = 1e-3  # a rho this close to a whole number of units may be meant to be one


class Match(NamedTuple):
    """A transform's cells, which are the user's in another order and on another domain."""

    cells: AngularCells
    order: Array | slice  # sorts the user's cells by rising angle


def match_transform(cells: Cells, transform: Transform) -> Match | None:
    """Return the transform's cells if these are they, for some rho."""
    n = len(cells)
    if isinstance(cells, AngularCells):
        same_centres = cells.first == transform.first and cells.period == n + transform.extra
        if not same_centres:
            return None
        step = -1 if cells.rising else 1
        return Match(transform.cells(n, cells.rho), slice(None, None, step))
    if n < 3:  # the middle cell might be cut off at an end
        return None

    order = np.argsort(-cells.intervals.sum(axis=1), kind="stable")
    for rho in _guess_rho(cells, transform, order):
        try:
            angular = transform.cells(n, rho)
        except ValueError:  # no admissible rho gives this width
            continue
        if _same_points(cells, angular.intervals[np.argsort(order)]):
            return Match(angular, order)
    return None


def _guess_rho(cells: Cells, transform: Transform, order: Array) -> list[float]:
    """Read rho from width = 2 sin(tau) sin(rho), at the middle cell, which shows it best."""
    middle = len(cells) // 2
    unit = np.pi / (2 * (len(cells) + transform.extra))
    tau = (transform.first + 2 * middle) * unit
    width = spans_of(cells, order[[middle]]).width[0]
    rho = np.arcsin(min(1, width / (2 * np.sin(tau))))
    whole = round(rho / unit) * unit  # for cells that meet exactly
    return [whole, rho] if abs(rho - whole) < _NEARLY_WHOLE * rho else [rho]


def match_chebyshev_grid(cells: Cells) -> Array | None:
    """Return the index pairs of n cells' ends, if all those are points -cos(j pi / n)."""
    n = len(cells)
    spans = spans_of(cells)
    angles = np.arccos(-np.column_stack([spans.left, spans.right]))
    pairs = np.rint(angles * (n / np.pi)).astype(np.int64)
    points = np.sin((2 * pairs - n) * (np.pi / (2 * n)))  # as a sine, to be accurate near 0
    if (pairs[:, 0] == pairs[:, 1]).any():  # a cell that is tiny beside its domain
        return None
    return pairs if _same_points(cells, points) else None


def _same_points(cells: Cells, points: Array) -> bool:
    """Whether the cells' ends are these points of [-1, 1], up to the rounding of the ends."""
    low, high = cells.domain
    rounding = _ROUNDING * max(abs(low), abs(high))
    if rounding >= _COARSEST * half_length(cells):
        return False
    stretched = (low + high) / 2 + half_length(cells) * points
    return bool(np.abs(cells.intervals - stretched).max() <= rounding)
