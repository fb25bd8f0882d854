"""Walks on an endpoint tree, none of which forms a matrix."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .types import Array


class Walk(NamedTuple):
    """A breadth-first walk from vertex 0. All but `order` are indexed by vertex."""

    order: list[int]  # the vertices reached, parents first
    parent: list[int]
    edge: list[int]  # the interval that joins a vertex to its parent
    depth: list[int]  # the number of edges from vertex 0, or -1 if no path leads there


def walk(pairs: Array, n: int) -> Walk:
    """Walk the graph with these edges on the vertices 0, ..., n."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(n + 1)]
    for i, (l, r) in enumerate(pairs.tolist()):
        neighbours[l].append((r, i))
        neighbours[r].append((l, i))
    order = [0]
    parent = [0] * (n + 1)
    edge = [0] * (n + 1)
    depth = [0] + [-1] * n
    for u in order:  # the list grows as we go, and so serves as the queue
        for v, i in neighbours[u]:
            if depth[v] < 0:
                parent[v] = u
                edge[v] = i
                depth[v] = depth[u] + 1
                order.append(v)
    return Walk(order, parent, edge, depth)


def _as_integers(values: Array) -> tuple[list[int], int]:
    """Write doubles exactly as integers over one denominator.

    Both sums below are differences of running totals. In floating point, a cell of tiny mass
    at the far end of the grid would drown in the rounding of those totals.
    """
    ratios = [value.as_integer_ratio() for value in values.tolist()]
    denominator = max(d for _, d in ratios)
    bits = denominator.bit_length()
    # Every d is a power of two, so m * (denominator / d) is a shift.
    numerators = [m << (bits - d.bit_length()) for m, d in ratios]
    return numerators, denominator


def interval_sums(pairs: Array, c: Array) -> Array:
    """Return A_S c, correctly rounded."""
    terms, denominator = _as_integers(c)
    totals = [0, *accumulate(terms)]
    return np.array([(totals[r] - totals[l]) / denominator for l, r in pairs.tolist()])


def solve(tree: Walk, y: Array) -> Array:
    """Return the solution of A_S c = y, correctly rounded (Theorem 2).

    With totals[v] = c_1 + ... + c_v, the interval (l, r) gives totals[r] - totals[l].
    """
    terms, denominator = _as_integers(y)
    totals = [0] * len(tree.order)
    for v in tree.order[1:]:
        parent = tree.parent[v]
        term = terms[tree.edge[v]]
        if parent < v:
            totals[v] = totals[parent] + term
        else:
            totals[v] = totals[parent] - term
    return np.array([(after - before) / denominator for before, after in pairwise(totals)])


class _Jump(NamedTuple):
    """A climb of a fixed number of edges towards vertex 0, from every vertex at once."""

    target: Array  # where it ends
    cost: Array  # the sum of the lengths of its edges


def _jumps(tree: Walk, depth: Array, lengths: Array) -> list[_Jump]:
    """Return the climbs of 1, 2, 4, ... edges. Each is the one before it, made twice."""
    jumps = [_Jump(np.array(tree.parent), np.where(depth > 0, lengths[tree.edge], 0))]
    while 2 ** len(jumps) <= depth.max():
        target, cost = jumps[-1]
        jumps.append(_Jump(target[target], cost + cost[target]))
    return jumps


def path_sums(tree: Walk, lengths: Array) -> Array:
    """Add up the edges' `lengths` along each path P_j, in O(n log n).

    The two ends of every path climb until they meet, by jumps of 1, 2, 4, ... edges.
    """
    depth = np.array(tree.depth)
    jumps = _jumps(tree, depth, lengths)
    j = np.arange(1, len(depth))
    right_is_deeper = depth[j] > depth[j - 1]
    u = np.where(right_is_deeper, j, j - 1)  # the deeper end
    v = np.where(right_is_deeper, j - 1, j)
    total = np.zeros(len(j), lengths.dtype)

    # Bring u level with v, by one jump for each binary digit of its lead that is 1.
    lead = depth[u] - depth[v]
    for digit, (target, cost) in enumerate(jumps):
        moves = (lead >> digit) & 1 == 1
        total += np.where(moves, cost[u], 0)
        u = np.where(moves, target[u], u)

    # Climb together, stopping one edge short of meeting.
    for target, cost in reversed(jumps):
        moves = target[u] != target[v]
        total += np.where(moves, cost[u] + cost[v], 0)
        u = np.where(moves, target[u], u)
        v = np.where(moves, target[v], v)

    to_parent = jumps[0].cost
    return total + np.where(u != v, to_parent[u] + to_parent[v], 0)
