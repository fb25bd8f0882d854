"""Take a check's sides out of other libraries' containers, and keep what they mean.

numpy alone would flatten an mpmath matrix, and drop the labels and the units of data.
"""

from typing import Any

import numpy as np
import sympy as sp
from mpmath.matrices.matrices import _matrix as MpmathMatrix  # the base of each context's own

from ..._core import third_party


def both(computed: Any, expected: Any) -> tuple[Any, Any]:
    """Return two sides whose entries correspond by their places."""
    return plain(computed, expected), plain(expected, computed, follows_labels=True)


def plain(side: Any, other: Any = None, follows_labels: bool = False) -> Any:
    """Return a side as lists, arrays, SymPy's matrices and single values."""
    if isinstance(side, (int, float, sp.Expr)) or type(side) is np.ndarray:  # nearly all are
        return side
    if isinstance(side, (list, tuple)):
        is_parallel = isinstance(other, (list, tuple)) and len(other) == len(side)
        if isinstance(other, np.ndarray):
            is_parallel = other.shape[:1] == (len(side),)
        others = other if is_parallel else [None] * len(side)
        return [plain(item, partner, follows_labels) for item, partner in zip(side, others)]

    units = third_party.unit(side), third_party.unit(other)
    if all(units) and units[0] != units[1]:
        raise ValueError(f"the units {' and '.join(units)} differ; give plain numbers in one unit")
    if side is sp.true or side is sp.false:
        return bool(side)
    if isinstance(side, MpmathMatrix):
        table = np.array(side.tolist(), object)
        is_vector = 1 in table.shape  # mpmath has no other kind of vector
        if is_vector and not isinstance(other, MpmathMatrix) and np.ndim(other) == 1:
            return table.ravel()
        return table
    if third_party.axis_labels(side):
        return _in_the_order_of(other, side) if follows_labels else np.asarray(side)
    return side


def square(G: Any) -> Any:
    """Return a Gram matrix as `plain` does, with its columns in the order of its rows' labels."""
    labels = third_party.axis_labels(G)
    if len(labels) != 2 or labels[0] is None or labels[1] is None:
        return plain(G)
    rows, columns = labels
    if set(rows).isdisjoint(columns):  # two ways to name the same things, in the same order
        return plain(G)
    return _reordered(np.asarray(G), [(rows, rows), (rows, columns)])


def _in_the_order_of(leader: Any, side: Any) -> Any:
    """Return the values of a pandas or an xarray object, in the order of the leader's labels."""
    if hasattr(side, "dims") and hasattr(leader, "dims") and side.dims:
        if set(side.dims) == set(leader.dims):
            side = side.transpose(*leader.dims)
        elif "dim_0" not in (*side.dims, *leader.dims):  # xarray's name for one that has none
            raise ValueError(
                f"the dimensions {leader.dims} and {side.dims} differ; to ignore them, use .values"
            )
    pairs = zip(third_party.axis_labels(leader), third_party.axis_labels(side))
    return _reordered(np.asarray(side), list(pairs))


def _reordered(values: Any, pairs: list[tuple[Any, Any]]) -> Any:
    """Reorder each axis, for which `pairs` holds the labels that are wanted and those it has."""
    for axis, (wanted, labels) in enumerate(pairs):
        if wanted is None or labels is None or labels.equals(wanted):
            continue
        is_reordered = len(labels) == len(wanted) and set(labels) == set(wanted)
        positions = list(range(len(labels)))  # pandas' index for data that were given no labels
        if labels.is_unique and is_reordered:
            values = values.take(labels.get_indexer(wanted), axis)
        elif list(labels) != positions and list(wanted) != positions:
            raise ValueError("the labels of the two sides differ; to ignore them, use .to_numpy()")
    return values
