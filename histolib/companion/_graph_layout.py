"""Where the vertices and the labels of an endpoint graph go.

Places are complex numbers, in printer's points, and a box is its width + 1j * its height. No one
kind of drawing suits every graph, so several are tried, and the first that is roomy enough wins.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import networkx as nx
import numpy as np

from .._core.types import Array

RADIUS = 6.5  # of a vertex, and nearly that of a label
_ROOMY = 3.0  # the gap between two things that needs no widening
_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73])  # where on its edge a label may sit
_COLLAPSED = -99  # stands for the gap of a drawing that has both ends of an edge in one place
_MOST_STRETCH = 1.8  # of one direction against the other
_LEAST_EXTENT = 1e-3  # stands for the height of a shape that is a straight line
_MARGIN = 2 * RADIUS + 2  # what a box loses in width and in height, so that vertices stay inside
_BETWEEN_PARTS = 14  # the further space between two connected parts
_LONE_COLUMN = 4 * RADIUS  # the width of the column for vertices that have no edge
_LONE_SPACING = 24  # the greatest distance between two neighbours in that column
_CYCLE_WORTH = 3  # a cycle needs the room of this many vertices

_Shape = Mapping[int, complex]  # a place for each vertex, at any scale


class _Merit(NamedTuple):
    """How good a drawing is. The greater is the better, and an earlier field outranks a later.

    So a legible drawing with two crossings, (True, -2, 0.5), beats one that has none but covers a
    label, (False, 0, -1.0), and loses to a tight one with a single crossing, (True, -1, 0.1).
    """

    legible: bool  # nothing is covered, and a tree has no crossing
    minus_crossings: int
    gap: float  # the narrowest, up to _ROOMY


_PERFECT = _Merit(legible=True, minus_crossings=0, gap=_ROOMY)


def vertices(pairs: Array, size: int, box: complex) -> Array:
    """Place the vertices in a box around 0. Parts get strips, and lone vertices a column.

    Parameters
    ----------
    pairs : ndarray of int, shape (E, 2)
        The two vertices of each edge.
    size : int
        The number of vertices, counting those that have no edge.
    box : complex
        The room for the drawing.

    Returns
    -------
    ndarray of complex, shape (size,)
    """
    graph = nx.Graph(sorted(pairs.tolist()))
    points = np.zeros(size, complex)
    lone = [v for v in range(size) if v not in graph]
    column_width = 0.0
    if lone:
        column_width = _LONE_COLUMN
        points[lone] = _column(len(lone), box)

    # Not `subgraph`, which lists the vertices in no fixed order.
    parts = [nx.Graph(sorted(graph.edges(part))) for part in nx.connected_components(graph)]
    if not parts:
        return points

    def drawing(side_by_side: bool) -> Array:
        places = points.copy()
        for part, (strip, centre) in zip(parts, _strips(parts, box - column_width, side_by_side)):
            places[sorted(part)] = _draw_part(part, strip) + (centre - column_width / 2)
        return places

    stacked = drawing(side_by_side=False)
    if len(parts) == 1:
        return stacked
    options = [stacked, drawing(side_by_side=True)]
    return max(options, key=lambda places: _merit(graph, places[sorted(graph)]))


def labels(points: Array, pairs: Array) -> tuple[Array, float]:
    """Place a label on each edge, as near to its middle as there is room.

    Parameters
    ----------
    points : ndarray of complex, shape (V,)
        The places of the vertices.
    pairs : ndarray of int, shape (E, 2)
        The two vertices of each edge.

    Returns
    -------
    places : ndarray of complex, shape (E,)
    gap : float
        The narrowest gap between any two things. It is negative if one covers another.
    """
    start = points[pairs[:, 0]]
    step = points[pairs[:, 1]] - start

    vertex_to_edge = _distances_to_edges(points, start, step)
    vertex_to_edge[pairs.T, np.arange(len(pairs))] = np.inf  # an edge may touch its two ends
    vertex_to_vertex = np.abs(points[:, None] - points)[np.triu_indices(len(points), 1)]
    gaps = [vertex_to_edge.min(initial=np.inf) - RADIUS, vertex_to_vertex.min() - 2 * RADIUS]

    taken = list(points)  # the vertices, and then each label that has been placed
    all_spots = start[:, None] + _ALONG * step[:, None]
    spot_to_edge = _distances_to_edges(all_spots, start, step)
    for edge, spots in enumerate(all_spots):
        to_other_edges = np.delete(spot_to_edge[edge], edge, axis=1).min(axis=1, initial=np.inf)
        to_taken = np.abs(spots[:, None] - taken).min(axis=1)
        room = np.minimum(to_other_edges - RADIUS, to_taken - 2 * RADIUS)
        # Spots that are roomy, or equal but for rounding, tie. The first is the most central.
        best = np.minimum(room, _ROOMY).round(3).argmax()
        taken.append(spots[best])
        gaps.append(room[best])
    return np.array(taken[len(points) :]), min(gaps)


def crossings(points: Array, pairs: Array) -> int:
    """Count the pairs of edges that cross. The arguments are those of `labels`."""
    start, end = points[pairs].T

    def side(z: Array) -> Array:
        # Im (z - start) / (end - start) is positive to the left of an edge, and 0 on its line.
        return ((z[:, None] - start) / (end - start)).imag.round(9)

    straddles = side(start) * side(end) < 0  # [i, j]: edge i has an end on each side of edge j
    return int(np.sum(straddles & straddles.T)) // 2


def _distances_to_edges(z: Array, start: Array, step: Array) -> Array:
    """Return the distance from each z to each segment start + [0, 1] step, along a last axis."""
    offset = z[..., None] - start
    nearest = np.clip((offset / step).real, 0, 1)  # z projects on start + Re(offset / step) step
    return np.abs(offset - nearest * step)


def _merit(graph: nx.Graph, places: Array) -> _Merit:
    """Rank a drawing, whose places are in the order of the vertices."""
    pairs = np.searchsorted(sorted(graph), list(graph.edges))
    with np.errstate(all="ignore"):  # a poor drawing may have two vertices in one place
        _, gap = labels(places, pairs)
        count = crossings(places, pairs)
    gap = np.nan_to_num(gap, nan=_COLLAPSED)
    rounded_gap = round(min(gap, _ROOMY), 2)
    nothing_covered = gap >= 0
    if nx.is_forest(graph):
        return _Merit(nothing_covered and count == 0, -count, rounded_gap)
    if nothing_covered:
        return _Merit(True, -count, rounded_gap)
    return _Merit(False, 0, rounded_gap)  # cycles may have to cross, so just cover the least


def _column(count: int, box: complex) -> Array:
    """Return places in a column that stands in the lower right corner, from the top down."""
    corner = (box - _MARGIN * (1 + 1j)).conjugate() / 2
    heights = np.arange(count)[::-1] * min(_LONE_SPACING, box.imag / count)
    return corner + 1j * heights


def _strips(
    parts: list[nx.Graph], box: complex, side_by_side: bool
) -> Iterator[tuple[complex, complex]]:
    """Share a box among connected parts, and yield the box and the centre that each gets."""
    needs = np.array([_room_needed(part) for part in parts], float)
    shares = needs / needs.sum()

    direction: complex  # in which the strips follow each other
    if side_by_side:
        direction = 1
        length = box.real
        axis = 1 + 0j
    else:
        direction = -1j  # downwards
        length = box.imag
        axis = 1j
    padding = _MARGIN * (1 + 1j)
    if len(parts) > 1:
        padding += _BETWEEN_PARTS * axis

    for share, end in zip(shares, shares.cumsum()):
        strip = box - (1 - share) * length * axis
        centre = (end - share / 2 - 0.5) * length * direction
        yield strip - padding, centre


def _room_needed(part: nx.Graph) -> int:
    cycles = part.number_of_edges() - len(part) + 1
    return len(part) + _CYCLE_WORTH * cycles


def _draw_part(graph: nx.Graph, box: complex) -> Array:
    """Draw a connected graph in a box, with its vertices in their order."""
    tried = []
    for shape in _shapes(graph):
        unscaled = np.array([shape[v] for v in sorted(graph)], complex)
        for stretch in False, True:
            places = _fit(unscaled, box, stretch)
            merit = _merit(graph, places)
            if merit == _PERFECT:
                return places
            tried.append((merit, places))
    _, best_places = max(tried, key=lambda attempt: attempt[0])
    return best_places


def _fit(shape: Array, box: complex, stretch: bool) -> Array:
    """Centre a shape in a box. Unless it is stretched, it keeps its proportions."""
    xy = np.array([shape.real, shape.imag])
    xy -= (xy.max(axis=1) + xy.min(axis=1))[:, None] / 2
    extents = np.maximum(np.ptp(xy, axis=1), _LEAST_EXTENT)
    scales_that_fill = np.array([box.real, box.imag]) / extents
    greatest_scale = scales_that_fill.min()
    if stretch:
        greatest_scale *= _MOST_STRETCH
    x_scale, y_scale = np.minimum(scales_that_fill, greatest_scale)
    return xy[0] * x_scale + 1j * xy[1] * y_scale


def _shapes(graph: nx.Graph) -> Iterator[_Shape]:
    """Yield drawings of a connected graph, the most regular first."""
    size = len(graph)
    circle = np.exp(1j * np.pi * (1.5 - (2 * np.arange(size) + 1) / size))  # clockwise from below
    # The busiest vertex makes the best root, and of two such the more central.
    roots = sorted(graph, key=lambda v: (-graph.degree[v], nx.eccentricity(graph, v), v))
    trees = [_tree_shapes(graph, root) for root in roots]
    rows = [row for row, _ in trees]
    wheels = [wheel for _, wheel in trees]
    # In the order of a depth-first search, a tree has no crossing on a circle.
    rings = [dict(zip(nx.dfs_preorder_nodes(graph, root), -1j * circle)) for root in roots]

    yield {v: i for i, v in enumerate(sorted(graph))}  # a straight line
    has_hub = nx.radius(graph) == 1  # one vertex is joined to all the others
    if has_hub:
        yield wheels[0]
    yield dict(zip(sorted(graph), circle))
    yield from rows
    yield from wheels
    yield from rings
    for start in [*rings, *wheels]:  # springs are slow, and differ between processors, so come last
        yield from _relaxed_shapes(graph, start)


def _tree_shapes(graph: nx.Graph, root: int) -> tuple[_Shape, _Shape]:
    """Draw the breadth-first tree from a root twice: left to right, and as a wheel around it."""
    tree = nx.bfs_tree(graph, root)
    depth = nx.shortest_path_length(graph, root)
    order = list(nx.dfs_preorder_nodes(tree, root))
    leaves = [v for v in order if tree.out_degree(v) == 0]
    row, wheel = {}, {}
    for v in order:
        ranks_below = [rank for rank, leaf in enumerate(leaves) if nx.has_path(tree, v, leaf)]
        level = np.mean(ranks_below)
        turn = 0.75 - (level + 0.5) / len(leaves)  # in whole turns, clockwise from below
        row[v] = depth[v] + 1j * level
        wheel[v] = depth[v] * np.exp(2j * np.pi * turn)
    return row, wheel


def _relaxed_shapes(graph: nx.Graph, start: _Shape) -> Iterator[_Shape]:
    """Let springs move a shape, and yield the result turned by 0, 45, 90 and 135 degrees."""
    relaxed = nx.kamada_kawai_layout(graph, pos={v: (z.real, z.imag) for v, z in start.items()})
    for angle in np.arange(4) * np.pi / 4:
        yield {v: complex(*xy.round(2)) * np.exp(1j * angle) for v, xy in relaxed.items()}
