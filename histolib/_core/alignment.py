"""Put labelled data, such as a pandas Series, into the order of its cells.

The labels that `pandas.cut` makes are not quite its bins, and the constants below say by how
much. With ``include_lowest=True``, the edges 0, 1/3, 1 get the labels (-0.001, 0.333] and
(0.333, 1.0]: every end is rounded, and the first is lowered as well.

>>> labels = np.array([[-0.001, 0.333], [0.333, 1.0]])
>>> _agree(labels, np.array([[0, 1 / 3], [1 / 3, 1]]))
True
>>> _agree(labels, np.array([[0, 1 / 2], [1 / 2, 1]]))
False
"""

from typing import Any

import numpy as np

from . import third_party
from .accuracy import warn
from .arguments import listing, real_array
from .third_party import IntervalEnds
from .types import Array

OPEN_BIN = "a polynomial has no average over an open bin, so end it where its data end, or drop it"

_PANDAS_DIGITS = range(3, 14)  # it keeps 3 digits, or more if labels would coincide
_ALL_DIGITS = 99  # stands for labels that were not rounded at all
_SAME_NUMBER = 1e-14  # the relative change that rounding makes to a number already rounded
_PANDAS_WIDENING = 1e-3  # asked for a number of bins, it lowers the first end by 0.1% of the range
_TYPED_DECIMALS = 2  # ends as short as 0.25 were chosen by a person, and not rounded
_HARMLESS_ROUNDING = 1e-4  # as a share of a cell's width
_LABEL_SLACK = 0.1  # a label still names a cell if it is off by this share of the width


def as_ends(pairs: IntervalEnds, name: str) -> Array:
    """Return the ends of pandas intervals as cells, and warn if they look like rounded labels."""
    ends = real_array(pairs, name, OPEN_BIN)
    warn_of_inclusive_groups(ends, name, is_labelled=True)
    looks_typed = (ends == ends.round(_TYPED_DECIMALS)).all()
    if not looks_typed and (_rounding(ends) > _HARMLESS_ROUNDING * np.diff(ends)).any():
        warn(
            f"{name} may be the rounded labels of pandas.cut or value_counts, and not the true "
            "bins; pass their edges, which pd.cut(..., retbins=True) returns"
        )
    return ends


def _are_inclusive_groups(ends: Array) -> bool:
    """Whether these are whole numbers, and each interval starts 1 after the one before it ends."""
    left, right = np.sort(ends, axis=0).T
    return len(ends) > 1 and bool((ends % 1 == 0).all() and (left[1:] - right[:-1] == 1).all())


def warn_of_inclusive_groups(ends: Array, name: str, is_labelled: bool) -> None:
    """Warn of groups such as the ages 0-4 and 5-9, which stand for the cells [0, 5] and [5, 10].

    Plain pairs may well have gaps on purpose, so they must look more like such groups than labels.
    """
    if not _are_inclusive_groups(ends):
        return
    if is_labelled or (len(ends) > 2 and np.diff(ends).max() > 1):
        edges = [int(edge) for edge in (*np.sort(ends[:, 0]), ends.max() + 1)]
        warn(
            f"{name} looks like groups that include both their ends, but is read as cells with "
            f"gaps of 1; pass the edges [{listing(edges)}]. If the gaps are meant, pass "
            "hl.Cells an array of floats"
        )


def _rounding(labels: Array) -> Array:
    """Return how far pandas may have moved these ends, if they are its labels.

    It keeps three or more decimals, counted from the first that is not zero if there is no whole
    part: 12.3456 becomes 12.346, and 0.0123456 becomes 0.0123. Then it may lower the first end by
    a unit in that many decimals, however small the bins are.

    >>> print(_rounding(np.array([[1.0, 1.333], [1.333, 2.0]])))
    [[0.0015 0.0005]
     [0.0005 0.0005]]
    """
    is_first = labels == labels.min()
    magnitude = np.abs(labels) + 1e-300  # so that 0 has a logarithm
    next_power_of_ten = 10 ** np.floor(np.log10(magnitude) + 1)
    scale = np.minimum(next_power_of_ten, 1)  # 1 for 12.346, and 0.1 for 0.0123
    digits = _digits_kept((labels / scale)[~is_first])
    lowering = np.where(is_first, 1.0, 0.0)
    return 10.0**-digits * (scale / 2 + lowering)


def _digits_kept(numbers: Array) -> int:
    """Return the fewest decimals to which pandas can have rounded all these numbers."""
    for digits in _PANDAS_DIGITS:
        if np.allclose(numbers, numbers.round(digits), rtol=_SAME_NUMBER, atol=0):
            return digits
    return _ALL_DIGITS


def aligned(data: Array, labels: Any, ends: Array, axis: int, name: str) -> Array:
    """Reorder one axis of the data, if its labels are intervals. Others are read by position.

    Parameters
    ----------
    data : ndarray
        With N entries along `axis`.
    labels : pandas.Index or None
        The index of that axis.
    ends : ndarray of shape (N, 2)
        The cells' intervals.
    axis : int
        The axis to reorder.
    name : str
        The argument, for messages.

    Returns
    -------
    ndarray
        The data, with entry i along `axis` belonging to cell i.

    Raises
    ------
    ValueError
        If the labels are intervals, but not the cells.
    """
    pairs = third_party.interval_ends(labels)
    if pairs:
        return np.take(data, _label_of_each_cell(pairs, ends, name), axis)
    if labels is not None and _out_of_order(labels, ends):
        warn(
            f"{name} is read by position, but its labels suggest another order than the "
            "cells'; sort it, as with .sort_index(), or pass .to_numpy() if this order is right"
        )
    return data


def _label_of_each_cell(pairs: IntervalEnds, ends: Array, name: str) -> Array:
    """Return, for each cell, the position of the interval among `pairs` that names it."""
    dated = third_party.is_date(pairs[0][0])
    labels = _dates_as_numbers(pairs) if dated else np.array(pairs, float)
    label_order = _sorting_order(labels)
    cell_order = _sorting_order(ends)
    labels = labels[label_order]
    ends = ends[cell_order]
    positions = label_order[np.argsort(cell_order)]
    if _agree(labels, ends):
        return positions
    if _are_inclusive_groups(labels) and np.array_equal(labels + [0, 1], ends):
        return positions

    # Dates have no origin or unit in common with the cells, so they are expected to need this.
    stretched = ends.min() + (labels - labels.min()) * np.ptp(ends) / np.ptp(labels)
    if _agree(stretched, ends):
        if dated:
            return positions
        if np.array_equal(label_order, cell_order):
            warn(
                f"{name} is indexed by intervals that match the cells only after a shift or a "
                "change of unit; it is read by position. Pass .to_numpy() if that is right"
            )
            return positions
    raise ValueError(
        f"{name} is indexed by intervals that are not the cells; use the edges that it "
        "was cut at, or put it in the cells' order and pass .to_numpy()"
    )


def _dates_as_numbers(pairs: IntervalEnds) -> Array:
    """Measure time so that the first interval is [0, 1]."""
    origin, first_end = pairs[0]
    unit = first_end - origin
    return np.array([[(end - origin) / unit for end in pair] for pair in pairs], float)


def _sorting_order(intervals: Array) -> Array:
    """Return the order that sorts intervals by their left ends, and then by their right ends."""
    left, right = intervals.T
    return np.lexsort((right, left))


def _out_of_order(labels: Any, ends: Array) -> bool:
    """Whether categories are unsorted, or numbers lie one in each cell but not in their own."""
    if labels.dtype.kind not in "iuf":
        return getattr(labels, "ordered", False) and not labels.is_monotonic_increasing
    x = labels.to_numpy(float, na_value=np.nan)
    is_default_index = np.array_equal(x, np.arange(len(x)))
    if is_default_index or _each_in_its_cell(x, ends):
        return False
    return _each_in_its_cell(np.sort(x), np.sort(ends, axis=0))


def _each_in_its_cell(x: Array, ends: Array) -> bool:
    left, right = ends.T
    return bool(((left <= x) & (x <= right)).all())


def _agree(labels: Array, ends: Array) -> bool:
    """Whether sorted labels are the sorted cells, but for what pandas.cut does to them."""
    slack = _LABEL_SLACK * np.diff(ends) + _rounding(labels)
    slack[0, 0] += _PANDAS_WIDENING * max(1, np.ptp(ends))
    return bool((np.abs(labels - ends) <= slack).all())
