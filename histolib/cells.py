"""Cells: the intervals over which averages are taken."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ._core.alignment import OPEN_BIN, aligned, as_ends, warn_of_inclusive_groups
from ._core.arguments import first_true, frozen, real_array, whole_number
from ._core.fixed import Fixed
from ._core.third_party import axis_labels, interval_ends, is_collection
from ._core.types import EPS, Array


class Spans(NamedTuple):
    """Intervals of [-1, 1], with the three lengths that subtraction would spoil."""

    left: Array
    right: Array
    width: Array  # right - left
    below: Array  # 1 + left
    above: Array  # 1 - right

    def take(self, rows: Array | slice) -> Spans:
        """Select some of the intervals."""
        return Spans(*(field[rows] for field in self))


class Cells(Fixed):
    """Intervals s_1, ..., s_N of a domain, in any order, with gaps or overlaps (Section 2).

    Two are equal if they have the same domain, and the same intervals in the same order.

    Parameters
    ----------
    intervals : array_like of shape (N, 2)
        The left and the right end of each cell, or a pandas ``IntervalIndex``. Each cell has a
        positive length, and lies in the domain.
    domain : pair of floats, optional
        The interval that plays the part of the paper's [-1, 1].

    Warns
    -----
    AccuracyWarning
        If pandas intervals look like the rounded labels of ``pandas.cut``, or integers like
        groups that include both their ends, such as the ages 0-4, 5-9 and 10-14.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.Cells([[1990, 2000], [1995, 2020]], domain=(1990, 2020))
    <2 cells on [1990, 2020]>
    """

    def __init__(self, intervals: ArrayLike, domain: ArrayLike = (-1, 1)) -> None:
        pairs = interval_ends(intervals)
        if pairs:
            ends = as_ends(pairs, "intervals")
        else:
            ends = real_array(intervals, "intervals", OPEN_BIN)
        self._domain = _as_domain(domain)
        _require_cells(ends, self._domain)
        if not pairs and np.asarray(intervals).dtype.kind in "iu":
            warn_of_inclusive_groups(ends, "intervals", is_labelled=False)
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

        Examples
        --------
        >>> import histolib as hl
        >>> hl.Cells.from_edges([0, 1, 3]).intervals.tolist()
        [[0.0, 1.0], [1.0, 3.0]]
        """
        x = real_array(edges, "edges", OPEN_BIN)
        if x.ndim != 1 or x.size < 2:
            raise ValueError(
                f"edges has shape {x.shape}, which makes no cells; give a list of two or more"
            )
        steps = np.diff(x)
        is_rising = np.sign(steps).sum() >= 0  # as most steps are, so that the odd one is blamed
        widths = steps if is_rising else -steps
        i = first_true(widths <= 0)
        if i is not None:
            pair = f"edges[{i}] = {x[i]} and edges[{i + 1}] = {x[i + 1]}"
            rule = "edges must be strictly rising or strictly falling"
            if widths[i] == 0:
                raise ValueError(f"{pair} make an empty cell; {rule}")
            raise ValueError(
                f"{pair} are not sorted; {rule}. "
                "For angles in degrees that wrap around, pass np.unwrap(edges, period=360)"
            )
        neighbours = np.column_stack([x[:-1], x[1:]])
        return Cells(np.sort(neighbours, axis=1), domain=(x.min(), x.max()))

    @staticmethod
    def chebyshev(n: int, domain: ArrayLike = (-1, 1)) -> Cells:
        """Tile a domain with cells of equal angle: the limit rho = pi/(2N) of Theorem 3.

        Parameters
        ----------
        n : int
            The number of cells.
        domain : pair of floats, optional
            The interval to tile.

        Returns
        -------
        Cells
            From left to right, with edges -cos(j pi / n) stretched over the domain.

        Examples
        --------
        >>> import histolib as hl
        >>> hl.Cells.chebyshev(3, domain=(0, 4)).intervals.round(12).tolist()
        [[0.0, 1.0], [1.0, 3.0], [3.0, 4.0]]
        """
        n = whole_number(n, "n", 1)
        rho = np.pi / (2 * n)
        return AngularCells(n, first=1, period=n, rho=rho, rising=True, domain=_as_domain(domain))

    @property
    def intervals(self) -> Array:
        """The ends of the cells, as a read-only array of shape (N, 2)."""
        return self._intervals

    @property
    def domain(self) -> tuple[float, float]:
        """The left and the right end of the domain."""
        return self._domain

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cells):
            return NotImplemented
        # The ends of very narrow arcs do not hold their widths.
        are_arcs = isinstance(self, AngularCells) and isinstance(other, AngularCells)
        if are_arcs and not np.array_equal(self._spans().width, other._spans().width):
            return False
        return self.domain == other.domain and np.array_equal(self.intervals, other.intervals)

    def __hash__(self) -> int:
        return hash((self.domain, (self.intervals + 0.0).tobytes()))  # -0.0 + 0.0 is 0.0

    def __len__(self) -> int:
        return len(self._intervals)

    def __repr__(self) -> str:
        low, high = self.domain
        # Six digits, and more if the domain is short for its distance from 0.
        distance = max(abs(low), abs(high))
        digits = min(17, max(6, 3 + round(np.log10(distance / (high - low)))))
        return f"<{len(self)} cells on [{low:.{digits}g}, {high:.{digits}g}]>"

    def _spans(self, rows: Array | slice = slice(None)) -> Spans:
        """Map some of the cells to [-1, 1]."""
        low, high = self.domain
        half = half_length(self)
        middle = low + half
        # The true middle is middle + rounding, which matters on a short domain far from 0.
        rounding = (low - middle) + half

        def mapped(x: Array) -> Array:
            return np.clip(((x - middle) - rounding) / half, -1, 1)

        a, b = self.intervals[rows].T
        return Spans(
            left=mapped(a),
            right=mapped(b),
            width=(b - a) / half,
            below=(a - low) / half,
            above=(high - b) / half,
        )


def _as_domain(domain: ArrayLike) -> tuple[float, float]:
    ends = real_array(domain, "domain")
    if ends.shape == (2,):
        low, high = ends.tolist()
        if 0 < high - low < np.inf:
            return low, high
    raise ValueError(f"domain is {ends.tolist()}; give (low, high) with low < high")


def _require_cells(ends: Array, domain: tuple[float, float]) -> None:
    """Refuse anything but one or more pairs left < right inside the domain."""
    if ends.size == 0:
        raise ValueError("intervals is empty, so there are no cells; give at least one")
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise ValueError(
            f"intervals has shape {ends.shape}; give one (left, right) pair for each cell, "
            "or use Cells.from_edges for a list of edges"
        )
    left, right = ends.T
    i = first_true(left >= right)
    if i is not None:
        raise ValueError(
            f"intervals[{i}] is {ends[i].tolist()}, an empty or reversed cell; "
            "each cell needs left < right"
        )
    low, high = domain
    i = first_true((left < low) | (right > high))
    if i is not None:
        raise ValueError(
            f"intervals[{i}] is {ends[i].tolist()}, outside the domain "
            f"[{low}, {high}]; pass a domain=(low, high) that holds every cell"
        )


class AngularCells(Cells):
    """Cells [cos(tau + rho), cos(tau - rho)], cut off at the angles 0 and pi.

    They keep their angles, since the ends of a narrow cell do not hold its width. Angles are
    counted in a unit that makes every centre a whole number. Nothing of size n is computed until
    it is asked for.

    Attributes
    ----------
    n : int
        The number of cells.
    period : int
        The centres are pi / period apart.
    unit : float
        The angle pi / (2 period). So a right angle is `period` units.
    first : int
        The centres are first, first + 2, ... units.
    rho, reach : float
        Half the angular length of a cell, in radians and in units.
    rising : bool
        Whether the cells run by rising x. If not, they run by rising angle, as in the paper.
    """

    _FIXED = "n", "first", "period", "rho", "rising", "unit", "reach", "intervals"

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
        self.n = n
        self.first = first
        self.period = period
        self.rho = rho
        self.rising = rising
        self._domain = domain
        self.unit = np.pi / (2 * period)
        reach = rho / self.unit
        # A rho within rounding of a whole number of units means cells that meet exactly.
        whole = float(round(reach))
        self.reach = whole if abs(reach - whole) <= 4 * EPS * reach else reach

    def __len__(self) -> int:
        return self.n

    def centres(self, rows: Array | slice = slice(None)) -> Array:
        """Return the centres of some of the cells, in units."""
        index = np.arange(*rows.indices(self.n)) if isinstance(rows, slice) else rows
        if self.rising:
            index = self.n - 1 - index
        return self.first + 2 * index

    @cached_property
    def intervals(self) -> Array:
        """The ends of the cells, as a read-only array of shape (N, 2)."""
        spans = self._spans()
        left = self._locate(spans.left, below=spans.below, above=1 - spans.left)
        right = self._locate(spans.right, below=1 + spans.right, above=spans.above)
        if self.reach == 1:  # neighbours share an end, and must agree on its last bit
            if self.rising:
                right[:-1] = left[1:]
            else:
                right[1:] = left[:-1]
        return frozen(np.column_stack([left, right]))

    def _locate(self, t: Array, below: Array, above: Array) -> Array:
        """Map t back to the domain, measuring from the nearest of its ends and its middle.

        `below` is 1 + t, and `above` is 1 - t.
        """
        low, high = self.domain
        half = half_length(self)
        from_end = np.where(t < 0, low + half * below, high - half * above)
        from_middle = (low + half) + half * t
        return np.where(np.abs(t) <= 0.5, from_middle, from_end)

    def _spans(self, rows: Array | slice = slice(None)) -> Spans:
        """Map some of the cells to [-1, 1], by sines, which are accurate where they are small.

        For a cell that covers the angles from a to b::

            left  = cos b         = sin(pi/2 - b)
            right = cos a         = sin(pi/2 - a)
            width = cos a - cos b = 2 sin((a + b) / 2) sin((b - a) / 2)
            below = 1 + cos b     = 2 sin((pi - b) / 2)^2
            above = 1 - cos a     = 2 sin(a / 2)^2
        """
        unit = self.unit
        # All in units. The whole numbers are subtracted first, since that is exact.
        centre = self.centres(rows)
        to_right_angle = self.period - centre
        to_pi = 2 * self.period - centre
        before = np.minimum(self.reach, centre)  # a = centre - before
        after = np.minimum(self.reach, to_pi)  # b = centre + after
        shift = (after - before) / 2  # (a + b) / 2 = centre + shift
        middle = np.minimum(centre + shift, to_pi - shift)  # sin(pi - x) = sin(x)
        return Spans(
            left=np.sin((to_right_angle - after) * unit),
            right=np.sin((to_right_angle + before) * unit),
            width=2 * np.sin(middle * unit) * np.sin((before + after) * (unit / 2)),
            below=2 * np.sin((to_pi - after) * (unit / 2)) ** 2,
            above=2 * np.sin((centre - before) * (unit / 2)) ** 2,
        )


class ProductCells(Fixed):
    """Boxes s_i x s_j x ..., with one set of cells for each axis (Remark 7).

    Parameters
    ----------
    *axes : Cells
        Data on the boxes is an array whose axis r runs over the cells ``axes[r]``. A flat list
        is read as edges.

    Attributes
    ----------
    axes : tuple of Cells
        The cells of each axis.
    shape : tuple of int
        Their numbers, and so the shape of data on the boxes.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.ProductCells(hl.Cells.chebyshev(4), [0, 1, 3]).shape
    (4, 2)
    """

    _FIXED = "axes", "shape"

    def __init__(self, *axes: Cells | ArrayLike) -> None:
        if not axes:
            raise ValueError("there are no cells; give one Cells for each axis")
        self.axes = tuple(as_cells(cells) for cells in axes)
        self.shape = tuple(len(cells) for cells in self.axes)

    def __eq__(self, other: object) -> bool:
        return self.axes == other.axes if isinstance(other, ProductCells) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.axes)

    def __repr__(self) -> str:
        return " x ".join(map(repr, self.axes))


def half_length(cells: Cells) -> float:
    """Return half the length of the domain: dx/dt, where t runs over [-1, 1]."""
    low, high = cells.domain
    return (high - low) / 2


def spans_of(cells: Cells, rows: Array | slice = slice(None)) -> Spans:
    """Map some of the cells to [-1, 1], in the way that suits their class."""
    return cells._spans(rows)


def box_data(boxes: ProductCells, given: object, name: str) -> Array:
    """Return one number for each box, matched by its labels if those are intervals."""
    data = real_array(given, name)
    if data.shape != boxes.shape:
        counts = " x ".join(map(str, boxes.shape))
        raise ValueError(
            f"{name} has shape {data.shape}, but there are {counts} "
            f"cells; give one number for each cell, in the shape {boxes.shape}"
        )
    for axis, (cells, labels) in enumerate(zip(boxes.axes, axis_labels(given))):
        data = aligned(data, labels, cells.intervals, axis, name)
    return data


def per_axis(boxes: ProductCells, value: Any, name: str) -> list[Any]:
    """Repeat a single value for every axis, or check that there is one for each.

    The values themselves are left for the caller to check.
    """
    is_single = callable(value) or not np.iterable(value)  # a numpy polynomial is iterable too
    if is_single:
        return [value] * len(boxes.axes)
    values = list(value)
    if len(values) != len(boxes.axes):
        raise ValueError(f"{name} has {len(values)} entries; give one, or one for each axis")
    return values


def as_cells(cells: object) -> Cells:
    """Accept `Cells`, a flat list of edges, or pandas intervals on the domain that they span."""
    if isinstance(cells, Cells):
        return cells
    pairs = interval_ends(cells)
    if pairs:
        ends = as_ends(pairs, "cells")
        return Cells(ends, domain=(ends.min(), ends.max()))
    if not _is_flat(cells):
        raise ValueError(
            f"cells is a {type(cells).__name__}; give hl.Cells(intervals, domain) for a table of "
            "left and right ends, a flat list of edges, family.cells(grid) or configuration.cells"
        )
    return Cells.from_edges(cast(ArrayLike, cells))


def _is_flat(value: object) -> bool:
    """Whether this is a collection that is empty or starts with a scalar."""
    if not is_collection(value) or getattr(value, "ndim", 1) > 1:  # a DataFrame yields its labels
        return False
    first_item = next(iter(cast(Iterable[float], value)), 0)
    return np.ndim(first_item) == 0
