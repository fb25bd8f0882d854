"""From weighted averages over cells to the polynomial that has them."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from .._core.guards import whole_number
from .._quadrature.masses import from_logs
from ..cells import Cells, ProductCells, as_cells
from ..products import ProductChebyshev
from ..weights import Weight, as_weight
from . import doubts
from .dense import DenseSolver
from .routes import choose_route


def histopolate(
    cells: Cells | ProductCells,
    *,
    averages: ArrayLike | None = None,
    integrals: ArrayLike | None = None,
    weight: Weight | Sequence[Weight | None] | None = None,
    degree: int | Sequence[int] | None = None,
) -> Any:
    """Find the polynomial with given weighted averages or integrals over cells (Section 1).

    The solve takes O(n log n) for the diagonal configurations, and for a Jacobi weight on any
    connected family on the Chebyshev grid. Otherwise it is dense.

    Parameters
    ----------
    cells : Cells or ProductCells
        A flat list is read as edges, as by `Cells.from_edges`, and a pandas ``IntervalIndex`` as
        the cells of the domain that it spans.
    averages, integrals : array_like
        One number for each cell. Give exactly one of the two. A pandas Series or DataFrame that
        is indexed by intervals is matched to the cells; all else is read by position.
    weight : JacobiWeight or callable, optional
        The default is constant. A `JacobiWeight` is stretched over the cells' domain, and any
        other callable is a function of the cells' own coordinate. Product cells take one
        weight for all axes or one for each.
    degree : int, optional
        The default, N - 1, matches the data exactly. A lower degree minimizes the sum of each
        cell's mass times the squared error of its average, so a partition keeps its total.
        Product cells take one degree for all axes or one for each.

    Returns
    -------
    numpy.polynomial.Chebyshev or ProductChebyshev
        On the cells' domain.

    Raises
    ------
    ValueError
        If the data do not determine a polynomial to working precision, or an argument is bad.

    Warns
    -----
    AccuracyWarning
        If errors in the averages can grow more than about 1000-fold, if the curve swings far
        outside its data, or if the domain is too short for its distance from 0.

    Examples
    --------
    >>> p = histopolate(Cells.from_edges([0, 1, 2, 3]), integrals=[1, 7, 19])
    >>> print(p([1, 2]).round(10))  # 3 x^2
    [ 3. 12.]
    """
    if (averages is None) == (integrals is None):
        raise ValueError("give exactly one of averages= and integrals=")
    name, given = ("integrals", integrals) if averages is None else ("averages", averages)
    boxes = cells if isinstance(cells, ProductCells) else ProductCells(cells)
    data = boxes._data(given, name)
    weights = boxes._per_axis(weight, "weight") if boxes is cells else [weight]
    degrees = boxes._per_axis(degree, "degree") if boxes is cells else [degree]
    choices = zip(boxes.axes, map(as_weight, weights), degrees)
    routes = [choose_route(axis, w, _degree(d, axis)) for axis, w, d in choices]
    doubts.require_unisolvent(routes)
    with np.errstate(over="ignore", invalid="ignore"):
        if averages is None:
            masses = [from_logs(r.log_masses(), axis) for r, axis in zip(routes, boxes.axes)]
            data = reduce(np.divide, np.ix_(*masses), data)
        means = data
        for route in routes:
            data = route.solve(np.moveaxis(data, 0, -1))
    if not np.isfinite(data).all():
        raise ValueError(f"the polynomial overflows the range of a double; rescale the {name}")
    doubts.warn_if_doubtful(data, means, boxes, routes)
    if boxes is cells:
        return ProductChebyshev(data, tuple(axis.domain for axis in boxes.axes))
    return Chebyshev(data, boxes.axes[0].domain)


def lebesgue_constant(
    cells: Cells, weight: Weight | None = None, *, degree: int | None = None
) -> float:
    """Return the most that `histopolate` can magnify errors in the averages.

    This is our measure, not the paper's: unlike a condition number it depends on no basis.

    Parameters
    ----------
    cells, weight, degree
        As for `histopolate`, in one dimension.

    Returns
    -------
    float
        The largest |p(x)| on the domain for averages of size at most 1. It is sampled at 16
        points per degree, which falls short of the maximum by less than 0.5%.
    """
    cells = as_cells(cells)
    return DenseSolver(cells, as_weight(weight), _degree(degree, cells)).lebesgue(16)


def _degree(degree: Any, cells: Cells) -> int:
    highest = len(cells) - 1
    degree = highest if degree is None else whole_number(degree, "degree", 0)
    if degree > highest:
        raise ValueError(
            f"degree is {degree}, too high for {len(cells)} cells; use at most {highest}"
        )
    return degree
