"""From weighted averages over cells to the polynomial that has them."""

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from .._core.arguments import whole_number
from .._core.types import Array
from .._quadrature.masses import from_logs
from ..cells import Cells, ProductCells, as_cells, box_data, per_axis
from ..products import ProductChebyshev
from ..weights import Weight, as_weight
from . import accuracy_warnings
from .dense import DenseSolver
from .routes import Route, choose_route

_SAMPLES_PER_DEGREE = 16


@overload
def histopolate(
    cells: Cells | ArrayLike,
    *,
    averages: ArrayLike | None = None,
    integrals: ArrayLike | None = None,
    weight: Weight | None = None,
    degree: int | None = None,
) -> Chebyshev: ...


@overload
def histopolate(
    cells: ProductCells,
    *,
    averages: ArrayLike | None = None,
    integrals: ArrayLike | None = None,
    weight: Weight | Sequence[Weight | None] | None = None,
    degree: int | Sequence[int | None] | None = None,
) -> ProductChebyshev: ...


def histopolate(
    cells: Cells | ProductCells | ArrayLike,
    *,
    averages: ArrayLike | None = None,
    integrals: ArrayLike | None = None,
    weight: Weight | Sequence[Weight | None] | None = None,
    degree: int | Sequence[int | None] | None = None,
) -> Chebyshev | ProductChebyshev:
    """Find the polynomial with given weighted averages or integrals over cells (Section 1).

    The solve takes O(n log n) for the diagonal configurations, and for a Jacobi weight on any
    connected family on the Chebyshev grid. Otherwise it is dense.

    Parameters
    ----------
    cells : Cells, ProductCells or array_like
        A flat list is read as edges, as by `Cells.from_edges`, and a pandas ``IntervalIndex`` as
        the cells of the domain that it spans.
    averages, integrals : array_like of shape (N,), or ``cells.shape`` for product cells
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
        On the cells' domain, with degree + 1 coefficients along each axis. It is a
        `ProductChebyshev` exactly when the cells are `ProductCells`.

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
    >>> import histolib as hl
    >>> p = hl.histopolate(hl.Cells.from_edges([0, 1, 2, 3]), integrals=[1, 7, 19])
    >>> print(p([1, 2]).round(10))  # 3 x^2
    [ 3. 12.]
    """
    if averages is not None and integrals is None:
        name, given = "averages", averages
    elif integrals is not None and averages is None:
        name, given = "integrals", integrals
    else:
        raise ValueError("give exactly one of averages= and integrals=")

    # Cells in one dimension are treated as a product with one axis.
    is_product = isinstance(cells, ProductCells)
    boxes = cells if isinstance(cells, ProductCells) else ProductCells(as_cells(cells))
    data = box_data(boxes, given, name)
    weights = per_axis(boxes, weight, "weight") if is_product else [weight]
    degrees = per_axis(boxes, degree, "degree") if is_product else [degree]
    routes = [
        choose_route(axis, as_weight(axis_weight), _degree(axis_degree, axis))
        for axis, axis_weight, axis_degree in zip(boxes.axes, weights, degrees)
    ]
    accuracy_warnings.require_unisolvent(boxes, routes)

    with np.errstate(over="ignore", invalid="ignore"):
        means = data if name == "averages" else _divide_by_masses(data, boxes, routes)
        series = means
        for route in routes:
            # A route solves along the last axis. After one turn each, the axes are back in order.
            series = route.solve(np.moveaxis(series, 0, -1))
    if not np.isfinite(series).all():
        raise ValueError(f"the polynomial overflows the range of a double; rescale the {name}")
    accuracy_warnings.warn_if_misleading(series, means, boxes, routes)

    if is_product:
        return ProductChebyshev(series, tuple(axis.domain for axis in boxes.axes))
    return Chebyshev(series, boxes.axes[0].domain)


def _divide_by_masses(integrals: Array, boxes: ProductCells, routes: list[Route]) -> Array:
    """Turn integrals into averages. The mass of a box is the product of its sides' masses."""
    masses = [from_logs(route.log_masses(), axis) for route, axis in zip(routes, boxes.axes)]
    if len(masses) == 1:
        return integrals / masses[0]
    # One axis may have huge masses and the next tiny ones. So the powers of 2 are kept apart.
    fractions, exponents = np.frexp(integrals)
    for mass_along_axis in np.ix_(*masses):
        mass_fractions, mass_exponents = np.frexp(mass_along_axis)
        fractions /= mass_fractions
        exponents -= mass_exponents
    return np.ldexp(fractions, exponents)


def lebesgue_constant(
    cells: Cells | ArrayLike, weight: Weight | None = None, *, degree: int | None = None
) -> float:
    """Return the most that `histopolate` can magnify errors in the averages.

    This is our measure, not the paper's: unlike a condition number it depends on no basis.

    Parameters
    ----------
    cells : Cells or array_like
        The N cells, in one dimension. A flat list is read as their edges.
    weight : JacobiWeight or callable, optional
        The default is constant.
    degree : int, optional
        At most N - 1, the default. A lower degree means the least-squares fit of `histopolate`.

    Returns
    -------
    float
        The largest |p(x)| on the domain for averages of size at most 1. It is sampled at 16
        points per degree, which falls short of the maximum by less than 0.5%. For cells that are
        not unisolvent it is infinite, or as large as rounding allows.

    Examples
    --------
    On two cells p(0) = 3/2 y_1 - 1/2 y_2, which is 2 for the averages 1 and -1.

    >>> import histolib as hl
    >>> round(hl.lebesgue_constant(hl.Cells.from_edges([0, 1, 2])), 10)
    2.0
    """
    cells = as_cells(cells)
    solver = DenseSolver(cells, as_weight(weight), _degree(degree, cells))
    return solver.lebesgue(_SAMPLES_PER_DEGREE)


def _degree(degree: object, cells: Cells) -> int:
    """Check a degree, and read None as the highest that the cells determine."""
    highest = len(cells) - 1
    if degree is None:
        return highest
    wanted = whole_number(degree, "degree", 0)
    if wanted > highest:
        raise ValueError(
            f"degree is {wanted}, too high for {len(cells)} cells; use at most {highest}"
        )
    return wanted
