"""From a function to its weighted averages over cells."""

from collections.abc import Sequence

from .._core.guards import Array, Function
from ..cells import Cells, ProductCells, as_cells
from ..weights import Weight, as_weight
from .adaptive import adaptive_averages
from .boxes import box_averages


def cell_averages(
    f: Function,
    cells: Cells | ProductCells,
    weight: Weight | Sequence[Weight | None] | None = None,
) -> Array:
    """Average a function over each cell: the data of the histopolation problem (Section 1).

    Parameters
    ----------
    f : callable
        A real function of the cells' own coordinate, or of one coordinate for each axis. It is
        given arrays, unless it refuses them or a few single points show that it misreads them.
    cells : Cells or ProductCells
        In one dimension the quadrature adapts to kinks, jumps and singularities. On product
        cells it raises the degree, which suits smooth functions. A feature can be missed if it is
        narrower than 1/400 of its cell (more, past 256 cells), or on product cells 1/200 of the
        domain in two dimensions and 1/50 in three.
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
        return box_averages(f, cells, [as_weight(w) for w in cells._per_axis(weight, "weight")])
    return adaptive_averages(f, as_cells(cells), as_weight(weight))
