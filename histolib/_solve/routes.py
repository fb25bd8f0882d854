"""Choose the fastest solve that the cells and the weight allow."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._core.tree import interval_sums, path_sums
from .._core.types import TINY, Array
from .._quadrature.masses import log_masses
from ..cells import AngularCells, Cells
from ..configurations import FOURTH_KIND_WEIGHT
from ..endpoint_graph import IntervalFamily, require_no_cycle, require_tree
from ..transforms import TRANSFORMS, Transform
from ..weights import JacobiWeight, Weight
from . import transform as by_transform
from .dense import DenseSolver
from .fast import solve_fourth_kind, solve_on_grid
from .layouts import Match, match_chebyshev_grid, match_transform

Solve = Callable[[Array], Array]  # from averages to Chebyshev coefficients, along the last axis

_FIRST_KIND = TRANSFORMS["DCT-II"]
_HEAVIEST = 1e290  # a larger mass might overflow in the sums along a tree
_SMALL_DATA = 2.0**-10


class Route(NamedTuple):
    """A way to the polynomial, for given cells, weight and degree."""

    name: str
    solve: Solve
    growth: float  # about how much errors in the averages can grow
    log_masses: Callable[[], Array]  # a function, since only integrals as data need them
    can_swing: bool  # far outside its data, as no histopolant does on cells at evenly spaced angles


def choose_route(cells: Cells, weight: Weight, degree: int) -> Route:
    """Return the fastest route to the polynomial of this degree."""
    if degree == len(cells) - 1:
        require_no_cycle(cells)
        if isinstance(weight, JacobiWeight) and weight.p == 0:
            route = _angular_route(cells, weight) or _tree_route(cells, weight)
            if route is not None:
                return route
    dense = DenseSolver(cells, weight, degree)
    solve = _without_underflow(dense.solve)
    return Route("dense", solve, dense.growth(), lambda: dense.log_mass, can_swing=True)


def _angular_route(cells: Cells, weight: JacobiWeight) -> Route | None:
    """Return a route for cells at evenly spaced angles, if the weight has one on them."""
    first_kind = match_transform(cells, _FIRST_KIND)
    if first_kind is not None:
        tiles_the_domain = first_kind.cells.reach == 1
        if tiles_the_domain and weight != _FIRST_KIND.weight:
            return _grid_route(cells, weight, first_kind)
        if weight == FOURTH_KIND_WEIGHT:
            return _fourth_kind_route(cells, first_kind)
    for transform in TRANSFORMS.values():
        if transform.weight != weight:
            continue
        match = first_kind if transform is _FIRST_KIND else match_transform(cells, transform)
        if match is not None:
            return _transform_route(cells, transform, match)
    return None


def _grid_route(cells: Cells, weight: JacobiWeight, match: Match) -> Route:
    given_log_masses = cache(partial(log_masses, cells, weight))
    if isinstance(cells, AngularCells):
        log_mass = given_log_masses()[match.order]
    else:  # the solve needs the masses of the true grid, and these cells' ends are rounded
        log_mass = log_masses(match.cells, weight)
    solve = _by_rising_angle(partial(solve_on_grid, weight, log_mass), match)
    growth = _growth_at_even_angles(len(cells), weight)
    return Route("grid", solve, growth, given_log_masses, can_swing=False)


def _fourth_kind_route(cells: Cells, match: Match) -> Route:
    solve = _by_rising_angle(partial(solve_fourth_kind, match.cells), match)
    growth = _growth_at_even_angles(len(cells), FOURTH_KIND_WEIGHT)
    masses = partial(log_masses, cells, FOURTH_KIND_WEIGHT)
    return Route("fourth kind", _without_underflow(solve), growth, masses, can_swing=False)


def _transform_route(cells: Cells, transform: Transform, match: Match) -> Route:
    solve = _by_rising_angle(partial(by_transform.solve, transform, match.cells), match)
    multiplies_by_masses = transform.offset != 0
    if multiplies_by_masses:
        solve = _without_underflow(solve)
    growth = by_transform.growth(transform, match.cells)
    masses = partial(log_masses, cells, transform.weight)
    return Route(transform.name, solve, growth, masses, can_swing=False)


def _tree_route(cells: Cells, weight: JacobiWeight) -> Route | None:
    """Reduce a connected family on the Chebyshev grid to its elementary cells (Theorem 2)."""
    if isinstance(cells, AngularCells):
        return None
    pairs = match_chebyshev_grid(cells)
    if pairs is None:
        return None
    n = len(cells)
    family = IntervalFamily(pairs, n)
    tree = require_tree(family)

    # The user's integrals belong to the user's rounded grid, so take its masses.
    grid = np.empty(n + 1)
    grid[pairs] = cells.intervals
    grid[[0, n]] = cells.domain
    elementary_mass = np.exp(log_masses(Cells.from_edges(grid), weight))
    in_range = elementary_mass.min() > TINY and elementary_mass.max() < _HEAVIEST
    if not in_range:
        return None
    cell_mass = interval_sums(pairs, elementary_mass)
    true_grid = AngularCells(n, first=1, period=n, rho=np.pi / (2 * n))
    true_log_mass = log_masses(true_grid, weight)

    def solve(averages: Array) -> Array:
        elementary_integrals = np.apply_along_axis(family.solve, -1, averages * cell_mass)
        left_to_right = elementary_integrals / elementary_mass
        return solve_on_grid(weight, true_log_mass, left_to_right[..., ::-1])

    # An elementary integral is a signed sum of the data along a path, and gets all their errors.
    along_paths = float((path_sums(tree, cell_mass) / elementary_mass).max())
    growth = max(_growth_at_even_angles(n, weight), along_paths)
    masses = partial(np.log, cell_mass)
    return Route("tree", _without_underflow(solve), growth, masses, can_swing=True)


def _growth_at_even_angles(n: int, weight: JacobiWeight) -> float:
    """Estimate the Lebesgue constant of n separate cells around the angles (2i - 1) pi / (2n).

    The formula is fitted to measured values.
    """
    steepest = max(0, weight.alpha, weight.beta)
    return min((1 + np.log(n)) * (1 + steepest), 2 * n)


def _by_rising_angle(solve: Solve, match: Match) -> Solve:
    """Let a solve that wants its data by rising angle take them in the user's order."""
    return lambda averages: solve(averages[..., match.order])


def _without_underflow(solve: Solve) -> Solve:
    """Guard a solve that multiplies its data by masses, which may be as small as 1e-300.

    Small data are scaled up to size 1 by a power of 2, which is exact, and the result down again.
    """

    def guarded(averages: Array) -> Array:
        size = max(averages.max(), -averages.min())
        if size >= _SMALL_DATA:
            return solve(averages)
        _, exponent = np.frexp(size)
        return np.ldexp(solve(np.ldexp(averages, -exponent)), exponent)

    return guarded
