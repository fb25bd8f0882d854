"""The interval families of Examples 1-3, and all or random trees."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal

import networkx as nx
import numpy as np

from ._core.arguments import whole_number
from .endpoint_graph import IntervalFamily

__all__ = [
    "all_trees",
    "disconnected",
    "elementary",
    "nested",
    "random_tree",
    "sliding_window",
    "star",
    "zigzag",
]


def elementary(n: int) -> IntervalFamily:
    """Return the elementary cells [x_{j-1}, x_j] of Section 2.

    Parameters
    ----------
    n : int
        The number of intervals.

    Returns
    -------
    IntervalFamily
        Unisolvent, with A_S = I.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.elementary(3)
    IntervalFamily([(0, 1), (1, 2), (2, 3)], 3)
    """
    n = whole_number(n, "n", 1)
    return IntervalFamily([(j, j + 1) for j in range(n)], n)


def zigzag(n: int) -> IntervalFamily:
    """Return the zig-zag family of Example 1.

    Parameters
    ----------
    n : int
        The number of intervals.

    Returns
    -------
    IntervalFamily
        Unisolvent: its graph is the path 0, n, 1, n - 1, and so on.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.zigzag(4)
    IntervalFamily([(0, 4), (1, 4), (1, 3), (2, 3)], 4)
    """
    n = whole_number(n, "n", 1)
    return IntervalFamily([((i + 1) // 2, n - i // 2) for i in range(n)], n)


def star(n: int, q: int) -> IntervalFamily:
    """Return the star family of Example 1.

    Parameters
    ----------
    n : int
        The number of intervals, at least 2.
    q : int
        The interior grid point, 1 <= q <= n - 1, at which every interval ends.

    Returns
    -------
    IntervalFamily
        Unisolvent: its graph joins q to every other grid point.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.star(3, 1)
    IntervalFamily([(0, 1), (1, 2), (1, 3)], 3)
    """
    n = whole_number(n, "n", 2)
    q = whole_number(q, "q", 1)
    if q >= n:
        raise ValueError(f"q is {q}; use an interior grid point, 1 <= q <= {n - 1}")
    to_the_left = [(i, q) for i in range(q)]
    to_the_right = [(q, i) for i in range(q + 1, n + 1)]
    return IntervalFamily(to_the_left + to_the_right, n)


def disconnected(n: int) -> IntervalFamily:
    """Return the family of Example 1 that is not unisolvent.

    Parameters
    ----------
    n : int
        The number of intervals, at least 3.

    Returns
    -------
    IntervalFamily
        Its graph has the cycle 0, 1, n - 1, and misses the grid point n.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.disconnected(4)
    IntervalFamily([(0, 1), (0, 2), (0, 3), (1, 3)], 4)
    """
    n = whole_number(n, "n", 3)
    from_zero = [(0, i) for i in range(1, n)]
    return IntervalFamily([*from_zero, (1, n - 1)], n)


def nested(n: int) -> IntervalFamily:
    """Return the nested intervals [x_0, x_i], i = 1, ..., n, of Example 2.

    Parameters
    ----------
    n : int
        The number of intervals.

    Returns
    -------
    IntervalFamily
        Unisolvent: A_S is the lower triangle of ones.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.nested(3)
    IntervalFamily([(0, 1), (0, 2), (0, 3)], 3)
    """
    n = whole_number(n, "n", 1)
    return IntervalFamily([(0, i) for i in range(1, n + 1)], n)


def sliding_window(n: int, anchor: Literal["left", "right"] | None = None) -> IntervalFamily:
    """Return the windows [x_i, x_{i+2}] of Example 3.

    Parameters
    ----------
    n : int
        The number of elementary cells, at least 2. There are n - 1 windows.
    anchor : {None, "left", "right"}, optional
        Add [x_0, x_1] as the first interval, or [x_{n-1}, x_n] as the last.

    Returns
    -------
    IntervalFamily
        Unisolvent if it has an anchor, which joins the even grid points to the odd ones.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.sliding_window(3, "left")
    IntervalFamily([(0, 1), (0, 2), (1, 3)], 3)
    >>> hl.families.sliding_window(3).is_unisolvent
    False
    """
    n = whole_number(n, "n", 2)
    if anchor not in (None, "left", "right"):
        raise ValueError(f'anchor is {anchor!r}; use None, "left" or "right"')
    pairs = [(i, i + 2) for i in range(n - 1)]
    if anchor == "left":
        pairs.insert(0, (0, 1))
    elif anchor == "right":
        pairs.append((n - 1, n))
    return IntervalFamily(pairs, n)


def all_trees(n: int) -> Iterator[IntervalFamily]:
    """Go through all the unisolvent families of Theorem 1.

    Parameters
    ----------
    n : int
        The number of intervals.

    Returns
    -------
    iterator of IntervalFamily
        The (n + 1)^(n - 1) trees on the grid points, each with sorted pairs. They are made one
        at a time.

    Examples
    --------
    >>> import histolib as hl
    >>> for family in hl.families.all_trees(2):
    ...     print(family)
    IntervalFamily([(0, 1), (0, 2)], 2)
    IntervalFamily([(0, 1), (1, 2)], 2)
    IntervalFamily([(0, 2), (1, 2)], 2)
    """
    n = whole_number(n, "n", 1)
    codes = product(range(n + 1), repeat=n - 1)
    return map(_from_pruefer_code, codes)


def random_tree(n: int, rng: int | np.random.Generator | None = None) -> IntervalFamily:
    """Draw one of the unisolvent families of Theorem 1, all being equally likely.

    Parameters
    ----------
    n : int
        The number of intervals.
    rng : int or numpy.random.Generator, optional
        A seed or a generator.

    Returns
    -------
    IntervalFamily
        With sorted pairs.

    Examples
    --------
    >>> import histolib as hl
    >>> hl.families.random_tree(100, rng=0).is_unisolvent
    True
    """
    n = whole_number(n, "n", 1)
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng is {rng!r}; give a whole number from 0 on, or a Generator") from None
    code = generator.integers(n + 1, size=n - 1)
    return _from_pruefer_code(code.tolist())


def _from_pruefer_code(code: Sequence[int]) -> IntervalFamily:
    """Decode n - 1 numbers from 0, ..., n. Each tree on n + 1 vertices has exactly one code."""
    tree = nx.from_prufer_sequence(code)
    pairs = [sorted(edge) for edge in tree.edges]
    return IntervalFamily(sorted(pairs), len(code) + 1)
