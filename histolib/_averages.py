"""From a function to its weighted averages over cells."""

import math
from collections.abc import Sequence

import numpy as np

from ._adaptive import adaptive_averages
from ._cells import Cells, as_cells
from ._guards import Array, Function, evaluate, real_array, require_dense, warn
from ._moments import rule_for
from ._product import ProductCells
from ._weights import Weight, as_weight


def cell_averages(
    f: Function,
    cells: Cells | ProductCells,
    weight: Weight | Sequence[Weight | None] | None = None,
) -> Array:
    """Average a function over each cell: the data of the histopolation problem (Section 1).

    Parameters
    ----------
    f : callable
        A real function of the cells' own coordinate, or of one coordinate for each axis.
    cells : Cells or ProductCells
        In one dimension the quadrature adapts to kinks, jumps and singularities. On product
        cells it refines everywhere alike, which suits smooth functions.
    weight : JacobiWeight or callable, optional
        As for `histopolate`.

    Returns
    -------
    ndarray
        The integral of f times the weight over each cell, divided by the cell's mass.

    Warns
    -----
    AccuracyWarning
        If the estimated relative error on a cell exceeds 1e-9.

    Examples
    --------
    >>> print(cell_averages(abs, Cells.from_edges([-1, 1, 2])).round(12))
    [0.5 1.5]
    """
    if isinstance(cells, ProductCells):
        return _on_boxes(f, cells, [as_weight(w) for w in cells._per_axis(weight, "weight")])
    return adaptive_averages(f, as_cells(cells), as_weight(weight))


def _on_boxes(f: Function, cells: ProductCells, weights: list[Weight]) -> Array:
    """Apply product rules of rising degree until two different ones agree."""
    previous, used, change = np.zeros(cells.shape), [0] * len(weights), np.inf
    for degree in (4**j for j in range(1, 9)):
        rules = [rule_for(axis, w, degree) for axis, w in zip(cells.axes, weights)]
        sizes = [len(rule.t) for rule in rules]
        if any(size == before for size, before in zip(sizes, used)):
            continue
        if change < np.inf and math.prod(sizes) > 2**25:
            break
        require_dense(sizes[0], math.prod(sizes[1:]) // 8, "use fewer cells")
        x = [axis._locate(r.t, 1 + r.t, 1 - r.t) for axis, r in zip(cells.axes, rules)]
        result, largest = np.zeros(cells.shape), 0.0
        step = max(1, 2**20 // math.prod(sizes[1:]))  # bounds the memory
        for part in (slice(i, i + step) for i in range(0, sizes[0], step)):
            points = np.meshgrid(x[0][part], *x[1:], indexing="ij")
            values = real_array(evaluate(f, "f", *points), "f")
            largest = max(largest, np.abs(values).max())
            for rule in rules[:0:-1]:  # sum over the last axis, and move it behind the first
                first = np.flatnonzero(np.diff(rule.owner, prepend=-1))
                values = np.moveaxis(np.add.reduceat(values * rule.share, first, axis=-1), -1, 1)
            np.add.at(result, rules[0].owner[part], (values.T * rules[0].share[part]).T)
        change = np.abs(result - previous).max() / largest if used[0] and largest else np.inf
        previous, used = result, sizes
        if change <= 1e-12 or not largest:
            return result
    if change > 1e-9:
        warn(
            f"quadrature has not converged (estimated relative error {change:.0e}); "
            "on product cells f must be smooth within each cell"
        )
    return previous
