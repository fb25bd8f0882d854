"""Cells: the intervals over which averages are taken."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ._core.foreign import axis_labels, interval_ends
from ._core.guards import EPS, Array, frozen, real_array, whole_number
from ._core.labels import aligned, as_ends


class Spans(NamedTuple):
    """Intervals of [-1, 1], with the three lengths that subtraction would spoil."""

    left: Array
    right: Array
    width: Array
    below: Array  # 1 + left
    above: Array  # 1 - right

    def take(self, rows: Array | slice) -> Spans:
        """Select some of the intervals."""
        return Spans(*(field[rows] for field in self))


def _domain(domain: ArrayLike) -> tuple[float, float]:
    ends = real_array(domain, "domain")
    if ends.shape != (2,) or not 0 < float(ends[1]) - float(ends[0]) < np.inf:
        raise ValueError(f"domain is {ends.tolist()}; give (low, high) with low < high")
    return float(ends[0]), float(ends[1])


class Cells:
    """Intervals s_1, ..., s_N of a domain, in any order, with gaps or overlaps (Section 2).

    Parameters
    ----------
    intervals : array_like of shape (N, 2)
        The left and the right end of each cell, or a pandas ``IntervalIndex``.
    domain : (float, float), optional
        The interval that plays the part of the paper's [-1, 1].

    Examples
    --------
    >>> Cells([[1990, 2000], [1995, 2020]], domain=(1990, 2020))
    <2 cells on [1990, 2020]>
    """

    def __init__(self, intervals: ArrayLike, domain: ArrayLike = (-1, 1)) -> None:
        pairs = interval_ends(intervals)
        ends = as_ends(pairs, "intervals") if pairs else real_array(intervals, "intervals")
        low, high = self._domain = _domain(domain)
        if ends.size == 0:
            raise ValueError("intervals is empty, so there are no cells; give at least one")
        if ends.ndim != 2 or ends.shape[1] != 2:
            raise ValueError(
                f"intervals has shape {ends.shape}; give one (left, right) pair for each cell, "
                "or use Cells.from_edges for a list of edges"
            )
        if (bad := np.flatnonzero(ends[:, 0] >= ends[:, 1])).size:
            raise ValueError(
                f"intervals[{bad[0]}] is {ends[bad[0]].tolist()}, an empty or reversed cell; "
                "each cell needs left < right"
            )
        if (bad := np.flatnonzero((ends[:, 0] < low) | (ends[:, 1] > high))).size:
            raise ValueError(
                f"intervals[{bad[0]}] is {ends[bad[0]].tolist()}, outside the domain "
                f"[{low}, {high}]; pass a domain=(low, high) that holds every cell"
            )
        self._intervals = frozen(ends.copy())

    @staticmethod
    def from_edges(edges: ArrayLike) -> Cells:
        """Make adjacent cells: the elementary cells e_j of Section 2.

        Parameters
        ----------
        edges : array_like of shape (N + 1,)
            Strictly rising or strictly falling. Their range is the domain.

        Returns
        -------
        Cells
            Cell i lies between ``edges[i]`` and ``edges[i + 1]``.
        """
        x = real_array(edges, "edges")
        if x.ndim != 1 or x.size < 2:
            raise ValueError(
                f"edges has shape {x.shape}, which makes no cells; give a list of two or more"
            )
        steps = np.diff(x) * (1 if x[-1] > x[0] else -1)
        if (bad := np.flatnonzero(steps <= 0)).size:
            i = bad[0]
            fault = "make an empty cell" if steps[i] == 0 else "are not sorted"
            raise ValueError(
                f"edges[{i}] = {x[i]} and edges[{i + 1}] = {x[i + 1]} {fault}; "
                "edges must be strictly rising or strictly falling"
            )
        return Cells(np.sort(np.column_stack([x[:-1], x[1:]])), (x.min(), x.max()))

    @staticmethod
    def chebyshev(n: int, domain: ArrayLike = (-1, 1)) -> Cells:
        """Tile a domain with cells of equal angle: the limit rho = pi/(2N) of Theorem 3.

        Parameters
        ----------
        n : int
            The number of cells.
        domain : (float, float), optional
            The interval to tile.

        Returns
        -------
        Cells
            From left to right, with edges -cos(j pi / n) stretched over the domain.
        """
        n = whole_number(n, "n", 1)
        return AngularCells(n, 1, n, np.pi / (2 * n), rising=True, domain=_domain(domain))

    @property
    def intervals(self) -> Array:
        """The ends of the cells, as a read-only N x 2 array."""
        return self._intervals

    @property
    def domain(self) -> tuple[float, float]:
        """The ends of the domain."""
        return self._domain

    def __len__(self) -> int:
        return len(self._intervals)

    def __repr__(self) -> str:
        return f"<{len(self)} cells on [{self.domain[0]:g}, {self.domain[1]:g}]>"

    @property
    def _half(self) -> float:
        """Half the length of the domain: dx/dt, where t runs over [-1, 1]."""
        return (self.domain[1] - self.domain[0]) / 2

    def _spans(self, rows: Array | slice = slice(None)) -> Spans:
        """Map some of the cells to [-1, 1]."""
        (low, high), half = self.domain, self._half
        a, b = self.intervals[rows].T
        middle = low + half
        rounding = (low - middle) + half  # matters on a short domain far from 0
        left, right = (np.clip(((x - middle) - rounding) / half, -1, 1) for x in (a, b))
        return Spans(left, right, (b - a) / half, (a - low) / half, (high - b) / half)


class AngularCells(Cells):
    """Cells [cos(tau + rho), cos(tau - rho)], cut off at the angles 0 and pi.

    They keep their angles, since the ends of a narrow cell do not hold its width. In units of
    pi / (2 * period), the centres are first, first + 2, ... and the half-length is `reach`.
    Nothing of size n is computed until it is asked for.
    """

    def __init__(
        self,
        n: int,
        first: int,
        period: int,
        rho: float,
        *,
        rising: bool = False,
        domain: tuple[float, float] = (-1.0, 1.0),
    ) -> None:
        self.n, self.first, self.period, self.rho, self.rising = n, first, period, rho, rising
        self._domain = domain
        self.unit = np.pi / (2 * period)
        reach = rho / self.unit
        # A rho within rounding of a whole number of units means cells that meet exactly.
        self.reach = float(round(reach)) if abs(reach - round(reach)) <= 4 * EPS * reach else reach

    def __len__(self) -> int:
        return self.n

    def centres(self, rows: Array | slice = slice(None)) -> Array:
        """Return the centres of some of the cells, in units."""
        index = np.arange(*rows.indices(self.n)) if isinstance(rows, slice) else rows
        return self.first + 2 * (self.n - 1 - index if self.rising else index)

    @cached_property
    def intervals(self) -> Array:
        """The ends of the cells, as a read-only N x 2 array."""
        s = self._spans()
        left = self._locate(s.left, s.below, 1 - s.left)
        right = self._locate(s.right, 1 + s.right, s.above)
        if self.reach == 1:  # neighbours share an end, and must agree on its last bit
            lower, upper = (slice(-1), slice(1, None))[:: 1 if self.rising else -1]
            right[lower] = left[upper]
        return frozen(np.column_stack([left, right]))

    def _locate(self, t: Array, below: Array, above: Array) -> Array:
        """Map t back to the domain, measuring from the nearest of its ends and its middle."""
        (low, high), half = self.domain, self._half
        outer = np.where(t < 0, low + half * below, high - half * above)
        return np.where(np.abs(t) <= 0.5, (low + half) + half * t, outer)

    def _spans(self, rows: Array | slice = slice(None)) -> Spans:
        m, unit, period = self.centres(rows), self.unit, self.period
        inward, outward = np.minimum(self.reach, m), np.minimum(self.reach, 2 * period - m)
        shift = (outward - inward) / 2  # of the centre of a cell that was cut
        from_pole = np.minimum(m + shift, (2 * period - m) - shift)
        return Spans(
            left=np.sin(((period - m) - outward) * unit),
            right=np.sin(((period - m) + inward) * unit),
            width=2 * np.sin(from_pole * unit) * np.sin((inward + outward) * (unit / 2)),
            below=2 * np.sin(((2 * period - m) - outward) * (unit / 2)) ** 2,
            above=2 * np.sin((m - inward) * (unit / 2)) ** 2,
        )


class ProductCells:
    """Boxes s_i x s_j x ..., with one set of cells for each axis (Remark 7).

    Parameters
    ----------
    *axes : Cells
        Data on the boxes is an array whose axis r runs over the cells ``axes[r]``.

    Attributes
    ----------
    axes : tuple of Cells
    shape : tuple of int
    """

    def __init__(self, *axes: Cells) -> None:
        if not axes:
            raise ValueError("there are no cells; give one Cells for each axis")
        self.axes = tuple(as_cells(cells) for cells in axes)
        self.shape = tuple(len(cells) for cells in self.axes)

    def __repr__(self) -> str:
        return " x ".join(map(repr, self.axes))

    def _data(self, given: Any, name: str) -> Array:
        """Return one number for each box, matched by its labels if those are intervals."""
        data = real_array(given, name)
        if data.shape != self.shape:
            raise ValueError(
                f"{name} has shape {data.shape}, but there are {' x '.join(map(str, self.shape))} "
                f"cells; give one number for each cell, in the shape {self.shape}"
            )
        for axis, (cells, labels) in enumerate(zip(self.axes, axis_labels(given))):
            data = aligned(data, labels, cells.intervals, axis, name)
        return data

    def _per_axis(self, value: Any, name: str) -> Sequence[Any]:
        """Repeat a single value for every axis, or check that there is one for each."""
        values = list(value) if np.iterable(value) and not callable(value) else None
        if values is not None and len(values) != len(self.axes):
            raise ValueError(f"{name} has {len(values)} entries; give one, or one for each axis")
        return [value] * len(self.axes) if values is None else values


def as_cells(cells: Any) -> Cells:
    """Accept `Cells`, a flat list of edges, or pandas intervals on the domain that they span."""
    if isinstance(cells, Cells):
        return cells
    if pairs := interval_ends(cells):
        ends = as_ends(pairs, "cells")
        return Cells(ends, (ends.min(), ends.max()))
    if not (np.iterable(cells) and hasattr(cells, "__len__")) or np.ndim(next(iter(cells), 0)):
        raise ValueError(
            f"cells is a {type(cells).__name__}; give Cells(intervals, domain), a flat list of "
            "edges, family.cells(grid) or configuration.cells"
        )
    return Cells.from_edges(cast(ArrayLike, cells))
