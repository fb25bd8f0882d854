"""Lay out a graph without cycles in rows, so that every arrow points down.

Nothing depends on rounding or on a set's order, so the result is the same on every machine.
"""

from fractions import Fraction
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

import networkx as nx

_STARTS = 40  # random orders of the rows, of which the best is kept
_SWEEPS = 6  # passes over all the rows, when untangling them and when spreading them

# A place in a row holds a node, or (tail, head, row) for an arrow that only passes that row.
_Slot = str | tuple[str, str, int]
_Rows = list[list[_Slot]]


class Point(NamedTuple):
    """The middle of a slot."""

    x: int  # the distance from the left
    row: int


class Arrangement(NamedTuple):
    """A graph that is laid out in rows."""

    width: int
    places: dict[str, Point]  # of the nodes
    routes: dict[tuple[str, str], list[Point]]  # for each arrow a point in every row, tail to head


def arrange(graph: nx.DiGraph, wide: int, narrow: int) -> Arrangement:
    """Place the nodes and route the arrows, with few crossings.

    Parameters
    ----------
    graph : networkx.DiGraph
        Without cycles. Its nodes are strings.
    wide : int
        The width of a node's slot in its row.
    narrow : int
        The width of an arrow's slot in each row that it only passes. This keeps it clear of the
        nodes there.

    Returns
    -------
    Arrangement
    """
    row_of = _rows_of_nodes(graph)

    steps = nx.Graph()  # joins slots in neighbouring rows
    steps.add_nodes_from(graph)
    paths = {}
    for tail, head in graph.edges:
        path: list[_Slot] = [tail]
        for row in range(row_of[tail] + 1, row_of[head]):
            slot = (tail, head, row)
            row_of[slot] = row
            path.append(slot)
        path.append(head)
        paths[tail, head] = path
        nx.add_path(steps, path)

    row_count = max(row_of.values()) + 1
    rows = [[slot for slot in steps if row_of[slot] == row] for row in range(row_count)]
    size = {slot: wide if slot in graph else narrow for slot in steps}
    width = max(sum(size[slot] for slot in row) for row in rows)

    x = _spread(steps, _best_order(steps, rows, size, width), size, width)
    point = {slot: Point(x[slot], row_of[slot]) for slot in steps}
    places = {node: point[node] for node in graph}
    routes = {edge: [point[slot] for slot in path] for edge, path in paths.items()}
    return Arrangement(width, places, routes)


def _rows_of_nodes(graph: nx.DiGraph) -> dict[_Slot, int]:
    """Put each node below all that lead to it."""
    row_of: dict[_Slot, int] = {}
    for row, generation in enumerate(nx.topological_generations(graph)):
        for node in generation:
            row_of[node] = row
    for node in graph:
        if graph.in_degree(node) == 0:  # what rests on nothing moves down to its first use
            first_use = min((row_of[user] for user in graph[node]), default=1)
            row_of[node] = first_use - 1
    return row_of


def _best_order(steps: nx.Graph, rows: _Rows, size: dict[_Slot, int], width: int) -> _Rows:
    """Order the slots of each row: first for few crossings, and then for upright arrows."""

    def cost(order: _Rows) -> tuple[int, int]:
        x = _spread(steps, order, size, width)
        slant = sum((x[a] - x[b]) ** 2 for a, b in steps.edges)
        return _crossings(steps, order), slant

    chance = Random(0).random  # the one method whose sequence Python promises to keep
    candidates = []
    for _ in range(_STARTS):
        shuffled = [sorted(row, key=lambda slot: chance()) for row in rows]
        candidates.append(_untangled(steps, shuffled))
    return min(candidates, key=cost)


def _crossings(steps: nx.Graph, rows: _Rows) -> int:
    count = 0
    for upper, lower in pairwise(rows):
        lines = [(i, j) for i, a in enumerate(upper) for j, b in enumerate(lower) if b in steps[a]]
        for (top, bottom), (other_top, other_bottom) in combinations(lines, 2):
            if (top - other_top) * (bottom - other_bottom) < 0:  # they change sides
                count += 1
    return count


def _untangled(steps: nx.Graph, rows: _Rows) -> _Rows:
    """Sort each row by the row before it, going down and then up."""
    rows = list(rows)
    for _ in range(_SWEEPS):
        for i in range(1, len(rows)):
            rows[i] = _sorted_by_neighbours(steps, rows[i], rows[i - 1])
        for i in reversed(range(len(rows) - 1)):
            rows[i] = _sorted_by_neighbours(steps, rows[i], rows[i + 1])
    return rows


def _sorted_by_neighbours(steps: nx.Graph, row: list[_Slot], fixed_row: list[_Slot]) -> list[_Slot]:
    """Sort slots by the mean rank of their neighbours in another row, or else by their rank."""
    mean_rank = {}
    for rank, slot in enumerate(row):
        ranks = [i for i, other in enumerate(fixed_row) if other in steps[slot]]
        mean_rank[slot] = Fraction(sum(ranks), len(ranks)) if ranks else Fraction(rank)
    return sorted(row, key=lambda slot: mean_rank[slot])


def _spread(steps: nx.Graph, rows: _Rows, size: dict[_Slot, int], width: int) -> dict[_Slot, int]:
    """Centre the rows, and then draw each slot towards its neighbours, as far as there is room."""
    x = {}
    for row in rows:
        left = (width - sum(size[slot] for slot in row)) // 2
        for slot in row:
            x[slot] = left + size[slot] // 2
            left += size[slot]

    half = {slot: size[slot] // 2 for slot in size}
    for _ in range(_SWEEPS):
        for row in rows:
            for before, slot, after in zip([None, *row], row, [*row[1:], None]):
                free_from = 0 if before is None else x[before] + half[before]
                free_to = width if after is None else x[after] - half[after]
                neighbours = [x[other] for other in steps[slot]]
                wanted = sum(neighbours) // len(neighbours) if neighbours else x[slot]
                x[slot] = min(max(wanted, free_from + half[slot]), free_to - half[slot])
    return x
