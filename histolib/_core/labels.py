"""Put labelled data, such as a pandas Series, into the order of its cells."""

from typing import Any

import numpy as np

from . import foreign
from .guards import Array, real_array, warn


def as_ends(pairs: list[tuple[Any, Any]], name: str) -> Array:
    """Return the ends of pandas intervals as cells, and warn if they look like rounded labels."""
    ends = real_array(pairs, name)
    if (ends != ends.round(2)).any() and (_rounding(ends) > 1e-4 * np.diff(ends)).any():
        warn(
            f"{name} may be the rounded labels of pandas.cut or value_counts, and not the true "
            "bins; pass their edges, which pd.cut(..., retbins=True) returns"
        )
    return ends


def _rounding(labels: Array) -> Array:
    """Return how far pandas may have moved these ends, if they are its labels.

    It keeps three or more decimals, counted from the first that is not zero if there is no whole
    part. Then it may lower the first end by that many decimals, however small the bins are.
    """
    first = labels == labels.min()
    scale = np.minimum(10 ** np.floor(np.log10(np.abs(labels) + 1e-300) + 1), 1)
    shown = (labels / scale)[~first]
    digits = next((p for p in range(3, 14) if np.allclose(shown, shown.round(p), 1e-14, 0)), 99)
    return 10.0**-digits * (scale / 2 + first)


def aligned(data: Array, labels: Any, ends: Array, axis: int, name: str) -> Array:
    """Reorder one axis of the data, if its labels are intervals. Others are read by position.

    Parameters
    ----------
    data : ndarray
    labels : pandas.Index or None
    ends : ndarray
        The cells' intervals.
    axis : int
    name : str
        The argument, for messages.
    """
    if not (pairs := foreign.interval_ends(labels)):
        if labels is not None and _out_of_order(labels, ends):
            warn(
                f"{name} is read by position, but its labels suggest another order than the "
                "cells'; sort it, as with .sort_index(), or pass .to_numpy() if this order is right"
            )
        return data
    dated = foreign.is_date(pairs[0][0])
    origin, unit = pairs[0][0], pairs[0][1] - pairs[0][0]
    own = np.array([[(e - origin) / unit if dated else e for e in pair] for pair in pairs], float)
    source, target = (np.lexsort(side.T[::-1]) for side in (own, ends))
    own, ends = own[source], ends[target]
    if not _agree(own, ends):
        stretched = ends.min() + (own - own.min()) * np.ptp(ends) / np.ptp(own)
        if not _agree(stretched, ends) or not (dated or np.array_equal(source, target)):
            raise ValueError(
                f"{name} is indexed by intervals that are not the cells; use the edges that it "
                "was cut at, or put it in the cells' order and pass .to_numpy()"
            )
        if not dated:
            warn(
                f"{name} is indexed by intervals that match the cells only after a shift or a "
                "change of unit; it is read by position. Pass .to_numpy() if that is right"
            )
    return np.take(data, source[np.argsort(target)], axis)


def _out_of_order(labels: Any, ends: Array) -> bool:
    """Whether categories are unsorted, or numbers lie one in each cell but not in their own."""
    if labels.dtype.kind not in "iuf":
        return getattr(labels, "ordered", False) and not labels.is_monotonic_increasing
    x = labels.to_numpy(float, na_value=np.nan)
    if np.array_equal(x, np.arange(len(x))) or (x == x.clip(*ends.T)).all():
        return False
    return bool((np.sort(x) == np.sort(x).clip(*np.sort(ends, axis=0).T)).all())


def _agree(labels: Array, ends: Array) -> bool:
    """Whether the ends are the same, but for pandas.cut, which rounds them and widens the first."""
    slack = 0.1 * np.diff(ends) + _rounding(labels)
    slack[0, 0] += 1e-3 * max(1, np.ptp(ends))
    return bool((np.abs(labels - ends) <= slack).all())
