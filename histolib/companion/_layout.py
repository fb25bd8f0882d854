"""Where the vertices and the labels of an endpoint graph go.

Places are complex numbers, in printer's points, and a box is its width + 1j * its height. No one
kind of drawing suits every graph, so several are tried, and the first that is roomy enough wins.
"""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from .._core.guards import Array

RADIUS = 6.5  # of a vertex, and nearly that of a label
_ROOMY = 3.0  # the gap between two things that needs no widening
_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73])  # where on its edge a label may sit


def labels(points: Array, pairs: Array) -> tuple[Array, float]:
    """Return the places of the edges' labels, and the narrowest gap between any two things."""
    start, step = points[pairs[:, 0]], np.diff(points[pairs]).ravel()

    def to_edges(z: Array) -> Array:
        offset = z[..., None] - start
        return np.abs(offset - np.clip((offset / step).real, 0, 1) * step)

    passing = to_edges(points)
    passing[pairs.T, np.arange(len(pairs))] = np.inf
    apart = np.abs(points[:, None] - points)[np.triu_indices(len(points), 1)]
    gaps, taken = [passing.min(initial=np.inf) - RADIUS, apart.min() - 2 * RADIUS], list(points)
    spots = start[:, None] + _ALONG * step[:, None]
    for i, (row, distances) in enumerate(zip(spots, to_edges(spots))):
        others = np.delete(distances, i, axis=1).min(axis=1, initial=np.inf)
        room = np.minimum(others - RADIUS, np.abs(row[:, None] - taken).min(axis=1) - 2 * RADIUS)
        best = np.minimum(room, _ROOMY).round(3).argmax()
        taken.append(row[best])
        gaps.append(room[best])
    return np.array(taken[len(points) :]), min(gaps)


def crossings(points: Array, pairs: Array) -> int:
    """Count the pairs of edges that cross."""
    a, b = points[pairs].T
    sides = [((z[:, None] - a) / (b - a)).imag.round(9) for z in (a, b)]
    parted = sides[0] * sides[1] < 0
    return int(np.sum(parted & parted.T)) // 2


def _merit(graph: nx.Graph, places: Array) -> tuple[bool, int, float]:
    """Rank a drawing: nothing covered, then few crossings, then room. A tree may never cross."""
    pairs = np.searchsorted(sorted(graph), list(graph.edges))
    with np.errstate(all="ignore"):  # a poor drawing may have two vertices in one place
        gap, count = np.nan_to_num(labels(places, pairs)[1], nan=-99), crossings(places, pairs)
    fit = gap >= 0 and not (count and nx.is_forest(graph))
    return fit, -count * (fit or nx.is_forest(graph)), round(min(gap, _ROOMY), 2)


def _fit(shape: Array, box: complex, stretch: bool) -> Array:
    """Centre a shape in a box. Unless it is stretched, it keeps its proportions."""
    xy = np.array([shape.real, shape.imag])
    xy -= (xy.max(axis=1) + xy.min(axis=1))[:, None] / 2
    scales = np.array([box.real, box.imag]) / np.maximum(np.ptp(xy, axis=1), 1e-3)
    scales = np.minimum(scales, 1.8 * scales.min() if stretch else scales.min())
    return xy[0] * scales[0] + 1j * xy[1] * scales[1]


def _shapes(graph: nx.Graph) -> Iterator[dict[int, Any]]:
    """Yield drawings of a connected graph, the most regular first."""
    size, wheels, rows, rings = len(graph), [], [], []
    circle = np.exp(1j * np.pi * (1.5 - (2 * np.arange(size) + 1) / size))  # clockwise from below
    for root in sorted(graph, key=lambda v: (-graph.degree[v], nx.eccentricity(graph, v), v)):
        tree, depth = nx.bfs_tree(graph, root), nx.shortest_path_length(graph, root)
        order = list(nx.dfs_preorder_nodes(tree, root))
        leaves = [v for v in order if not tree[v]]
        level = {  # the mean rank of the leaves below a vertex
            v: np.mean([i for i, u in enumerate(leaves) if nx.has_path(tree, v, u)]) for v in order
        }
        turn = {v: 0.75 - (level[v] + 0.5) / len(leaves) for v in order}
        wheels.append({v: depth[v] * np.exp(2j * np.pi * turn[v]) for v in order})
        rows.append({v: depth[v] + 1j * level[v] for v in order})
        # In the order of a depth-first search, a tree has no crossing on a circle.
        rings.append(dict(zip(nx.dfs_preorder_nodes(graph, root), -1j * circle)))
    yield {v: i for i, v in enumerate(sorted(graph))}
    if nx.radius(graph) == 1:
        yield wheels[0]
    yield from [dict(zip(sorted(graph), circle)), *rows, *wheels, *rings]
    for start in rings + wheels:  # springs are slow, and differ between processors, so come last
        relaxed = nx.kamada_kawai_layout(graph, pos={v: (z.real, z.imag) for v, z in start.items()})
        for angle in np.arange(4) * np.pi / 4:
            yield {v: complex(*xy.round(2)) * np.exp(1j * angle) for v, xy in relaxed.items()}


def _part(graph: nx.Graph, box: complex) -> Array:
    """Draw a connected graph in a box, with its vertices in their order."""
    best: Any = None
    for shape in _shapes(graph):
        for stretch in False, True:
            places = _fit(np.array([shape[v] for v in sorted(graph)], complex), box, stretch)
            if (merit := _merit(graph, places)) == (True, 0, _ROOMY):
                return places
            best = (merit, places) if best is None or merit > best[0] else best
    return best[1]


def vertices(pairs: Array, size: int, box: complex) -> Array:
    """Place the vertices in a box around 0. Parts get strips, and lone vertices a column."""
    graph, margin = nx.Graph(sorted(pairs.tolist())), 2 * RADIUS + 2
    lone, points = [v for v in range(size) if v not in graph], np.zeros(size, complex)
    column = 4 * RADIUS * bool(lone)
    heights = np.arange(len(lone))[::-1] * min(24, box.imag / max(len(lone), 1))
    points[lone] = (box - margin * (1 + 1j)).conjugate() / 2 + 1j * heights
    # Not `subgraph`, which lists the vertices in no fixed order.
    parts = [nx.Graph(sorted(graph.edges(part))) for part in nx.connected_components(graph)]
    shares = np.array([len(part) + 3 * (part.size() - len(part) + 1) for part in parts], float)
    shares /= shares.sum()
    inner, options = box - column, []
    for side in (-1j * inner.imag, inner.real)[: len(parts)]:  # stacked, or side by side
        for part, share, end in zip(parts, shares, shares.cumsum()):
            own = inner - (1 - share) * complex(side.real, -side.imag)
            own -= margin * (1 + 1j) + (len(parts) > 1) * 14 * (1 if side.real else 1j)
            centre = (end - share / 2 - 0.5) * side - column / 2
            points[sorted(part)] = _part(part, own) + centre
        options.append(points.copy())
    return max(options, key=lambda places: _merit(graph, places[sorted(graph)]), default=points)
