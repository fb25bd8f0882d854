"""Recognize cells and weights that have a fast solve, however the cells were made."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._core.guards import EPS, TINY, Array
from .._core.tree import interval_sums, path_sums
from .._quadrature.masses import log_masses
from ..cells import AngularCells, Cells
from ..configurations import FOURTH_KIND_WEIGHT
from ..endpoint_graph import IntervalFamily, require_no_cycle
from ..transforms import TRANSFORMS, Transform
from ..weights import JacobiWeight, Weight
from . import transform as by_transform
from .dense import DenseSolver
from .fast import solve_fourth_kind, solve_on_grid


class Route(NamedTuple):
    """A way from averages to Chebyshev coefficients, along the last axis."""

    name: str
    solve: Callable[[Array], Array]
    growth: float  # about how much errors in the averages can grow
    log_masses: Callable[[], Array]


def choose_route(cells: Cells, weight: Weight, degree: int) -> Route:
    """Return the fastest route to the polynomial of this degree."""
    if degree == len(cells) - 1:
        require_no_cycle(cells)
        if isinstance(weight, JacobiWeight) and not weight.p and (fast := _fast(cells, weight)):
            return fast
    dense = DenseSolver(cells, weight, degree)
    return Route("dense", dense.solve, dense.growth(), lambda: dense.log_mass)


def _fast(cells: Cells, weight: JacobiWeight) -> Route | None:
    own_masses = cache(partial(log_masses, cells, weight))
    find = cache(partial(_match, cells))  # DCT-II is tried first, and again in the table
    # The growth on separate cells around the angles tau_i, fitted to measured Lebesgue constants.
    gentle = min((1 + np.log(len(cells))) * (1 + max(0, weight.alpha, weight.beta)), 2 * len(cells))

    def reordered(name: str, solve: Callable[[Array], Array], growth: float) -> Route:
        return Route(name, lambda averages: solve(averages[..., order]), growth, own_masses)

    if match := find(TRANSFORMS["DCT-II"]):
        angular, order = match
        if angular.reach == 1 and weight != TRANSFORMS["DCT-II"].weight:
            exact = isinstance(cells, AngularCells)
            log_mass = own_masses()[order] if exact else log_masses(angular, weight)
            return reordered("grid", partial(solve_on_grid, weight, log_mass), gentle)
        if weight == FOURTH_KIND_WEIGHT:
            return reordered("fourth kind", partial(solve_fourth_kind, angular), gentle)
    for transform in TRANSFORMS.values():
        if transform.weight == weight and (match := find(transform)):
            angular, order = match
            solve = partial(by_transform.solve, transform, angular)
            return reordered(transform.name, solve, by_transform.growth(transform, angular))
    return None if isinstance(cells, AngularCells) else _tree_route(cells, weight, gentle)


def _same_points(cells: Cells, points: Array) -> bool:
    """Whether the cells' ends are these points of [-1, 1], up to the rounding of the ends."""
    low, high = cells.domain
    moved = (low + high) / 2 + cells._half * points
    rounding = 4 * EPS * max(abs(low), abs(high))
    # Far from 0, rounding is too coarse to tell one layout from another.
    return rounding < 1e-11 * cells._half and np.abs(cells.intervals - moved).max() <= rounding


def _match(cells: Cells, transform: Transform) -> tuple[AngularCells, Array | slice] | None:
    """Find the transform's cells among these. Also return the order that sorts ours by angle."""
    n, period = len(cells), len(cells) + transform.extra
    if isinstance(cells, AngularCells):
        if (cells.first, cells.period) != (transform.first, period):
            return None
        return transform.cells(n, cells.rho), slice(None, None, -1 if cells.rising else 1)
    if n < 3:
        return None
    order = np.argsort(-cells.intervals.sum(axis=1), kind="stable")
    unit = np.pi / (2 * period)
    width = cells._spans(order[n // 2 :][:1]).width[0]  # the middle cell shows rho best
    rho = np.arcsin(min(1, width / (2 * np.sin((transform.first + n // 2 * 2) * unit))))
    whole = round(rho / unit) * unit
    for guess in (whole, rho) if abs(rho - whole) < 1e-3 * rho else (rho,):
        try:
            angular = transform.cells(n, guess)
        except ValueError:  # no admissible rho gives this width
            continue
        if _same_points(cells, angular.intervals[np.argsort(order)]):
            return angular, order
    return None


def _tree_route(cells: Cells, weight: JacobiWeight, gentle: float) -> Route | None:
    """Reduce a connected family on the Chebyshev grid to its elementary cells (Theorem 2)."""
    n, spans = len(cells), cells._spans()
    pairs = np.rint(np.arccos(-np.column_stack(spans[:2])) * (n / np.pi)).astype(np.int64)
    if not _same_points(cells, np.sin((2 * pairs - n) * (np.pi / (2 * n)))):
        return None
    family = IntervalFamily(pairs, n)
    tree = family._require_tree()
    grid = np.empty(n + 1)
    grid[pairs] = cells.intervals
    grid[[0, n]] = cells.domain
    # The user's integrals belong to the user's rounded grid, so take its masses.
    small = np.exp(log_masses(Cells.from_edges(grid), weight))
    if not TINY < small.min() <= small.max() < 1e290:
        return None
    large = interval_sums(pairs, small)
    log_mass = log_masses(AngularCells(n, 1, n, np.pi / (2 * n)), weight)

    def solve(averages: Array) -> Array:
        integrals = np.apply_along_axis(family.solve, -1, averages * large)
        return solve_on_grid(weight, log_mass, (integrals / small)[..., ::-1])

    growth = max(gentle, float((path_sums(tree, large) / small).max()))
    return Route("tree", solve, growth, lambda: np.log(large))
