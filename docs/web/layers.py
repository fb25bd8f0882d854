"""Lay out a graph without cycles in rows, so that every arrow points down.

Nothing depends on rounding or on a set's order, so the result is the same on every machine.
"""

from fractions import Fraction
from itertools import combinations, pairwise
from random import Random
from typing import Any

import networkx as nx

Point = tuple[int, int]  # the middle's distance from the left, and the row
_STARTS, _SWEEPS = 40, 6


def arrange(
    graph: nx.DiGraph, wide: int, narrow: int
) -> tuple[int, dict[str, Point], dict[tuple[str, str], list[Point]]]:
    """Return the drawing's width, the nodes' places, and the places that each arrow passes.

    A node has a `wide` slot in its row. An arrow has a `narrow` one in each row that it only
    passes, which keeps it clear of the nodes there.
    """
    depth: dict[Any, int] = {}
    for i, generation in enumerate(nx.topological_generations(graph)):
        depth |= dict.fromkeys(generation, i)
    for node in graph:  # what rests on nothing moves down to its first use
        if not graph.in_degree(node):
            depth[node] = min((depth[user] for user in graph[node]), default=1) - 1

    steps, paths = nx.Graph(), {}
    steps.add_nodes_from(graph)
    for a, b in graph.edges:
        passed = {(a, b, i): i for i in range(depth[a] + 1, depth[b])}
        depth |= passed
        paths[a, b] = [a, *passed, b]
        nx.add_path(steps, paths[a, b])
    rows = [[node for node in steps if depth[node] == i] for i in range(max(depth.values()) + 1)]
    size = {node: wide if node in graph else narrow for node in steps}
    width = max(sum(map(size.__getitem__, row)) for row in rows)

    def cost(order: list[list[Any]]) -> tuple[int, int]:
        x = _spread(steps, order, size, width)
        return _crossings(steps, order), sum((x[a] - x[b]) ** 2 for a, b in steps.edges)

    chance = Random(0).random  # the one method whose sequence Python promises to keep
    starts = ([sorted(row, key=lambda _: chance()) for row in rows] for _ in range(_STARTS))
    x = _spread(steps, min((_untangled(steps, start) for start in starts), key=cost), size, width)
    at = {node: (x[node], depth[node]) for node in steps}
    routes = {edge: [at[node] for node in path] for edge, path in paths.items()}
    return width, {node: at[node] for node in graph}, routes


def _crossings(steps: nx.Graph, rows: list[list[Any]]) -> int:
    count = 0
    for upper, lower in pairwise(rows):
        lines = [(i, j) for i, a in enumerate(upper) for j, b in enumerate(lower) if b in steps[a]]
        count += sum((i - k) * (j - l) < 0 for (i, j), (k, l) in combinations(lines, 2))
    return count


def _untangled(steps: nx.Graph, rows: list[list[Any]]) -> list[list[Any]]:
    """Sort each row by its neighbours' mean place, going down and up."""
    rows, down = [*rows], [*pairwise(range(len(rows)))]
    for fixed, free in _SWEEPS * [*down, *((j, i) for i, j in reversed(down))]:
        mean = {}
        for own, node in enumerate(rows[free]):
            places = [i for i, other in enumerate(rows[fixed]) if other in steps[node]] or [own]
            mean[node] = Fraction(sum(places), len(places))
        rows[free] = sorted(rows[free], key=mean.__getitem__)
    return rows


def _spread(
    steps: nx.Graph, rows: list[list[Any]], size: dict[Any, int], width: int
) -> dict[Any, int]:
    """Centre the rows, and then draw each slot towards its neighbours, as far as there is room."""
    x = {}
    for row in rows:
        left = (width - sum(map(size.__getitem__, row))) // 2
        for node in row:
            x[node], left = left + size[node] // 2, left + size[node]
    for row in _SWEEPS * rows:
        for before, node, after in zip([None, *row], row, [*row[1:], None]):
            low = x[before] + size[before] // 2 if before else 0
            high = x[after] - size[after] // 2 if after else width
            near = [x[other] for other in steps[node]] or [x[node]]
            wanted = sum(near) // len(near)
            x[node] = min(max(wanted, low + size[node] // 2), high - size[node] // 2)
    return x
