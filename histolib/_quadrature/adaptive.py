"""Adaptive quadrature, for functions and weights that we can only evaluate.

Panels are halved until the miss of each is negligible beside the integral over its own cell.
Arrays with two rows hold a quantity for the weight, and for the weight times |f|.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._core.accuracy import warn
from .._core.arguments import listing
from .._core.types import TINY, Array, Function
from ..cells import Cells
from ..weights import Weight
from . import gauss
from .integrand import Integrand, Sample, join_samples
from .panels import Located, as_if_alone, halve, locate, side_of
from .rule import Group, Rule, assemble, log_totals

WARN_ABOVE = 1e-9  # for the estimated error on a cell, relative to its mean of |f|
_TOLERANCE = 1e-13  # the same, for the error that one panel may add
_NOISE = 1e-14  # relative to the largest such mean
_BLOCK = 4096  # cells refined together
_MOST_PANELS = 2**17  # sampled at once
_MOST_LEVELS = 400
_LEAST_DEGREE = 256  # makes the first panels small enough to notice a narrow peak
_AS_IF_ALONE = 256  # up to this many cells, each is searched as closely as if it were the domain
_LOG_TINY = np.log(TINY)


class _Refined(NamedTuple):
    """The accepted panels of a block of cells."""

    rows: Array  # the cells
    owner: Array  # of each panel, counted from the block's first cell
    found: Sample
    errors: Array  # two rows, relative to each cell's integrals
    log_mean: Array  # of |f| on each cell


def adaptive_rule(cells: Cells, weight: Function, degree: Array | int, *, in_x: bool) -> Rule:
    """Return a rule that averages polynomials of this degree against any weight."""
    groups = []
    # Twice the degree, because the rule must resolve the weight and the polynomial together.
    for block in _refined_blocks(Integrand(cells, weight, None), 2 * degree):
        nodes = block.found.x if in_x else block.found.t
        groups.append(Group(block.rows[block.owner], nodes, block.found.log_weight))
    return assemble(groups, len(cells))


def adaptive_averages(f: Function, cells: Cells, weight: Weight) -> Array:
    """Return the weighted average of f over each cell."""
    averages = np.empty(len(cells))
    for block in _refined_blocks(Integrand(cells, weight, f), 0):
        owner, found = block.owner, block.found
        log_mass = log_totals([Group(owner, found.t, found.log_weight)], len(block.rows))
        share = np.exp(found.log_weight - log_mass[owner])
        whole = np.bincount(owner, share.sum(axis=0))  # 1, but for the rounding of log_mass
        with np.errstate(over="ignore"):
            averages[block.rows] = np.bincount(owner, (share * found.f).sum(axis=0)) / whole
    require_no_overflow(averages)
    return averages


def require_no_overflow(averages: Array) -> None:
    """Refuse averages of finite values that have not come out finite."""
    if not np.isfinite(averages).all():
        raise ValueError("f is too close to the end of the range of a double; scale it down")


def is_noise(errors: Array, sizes: Array) -> Array:
    """Whether errors are no more than the rounding of f's largest average.

    A function that cancels to almost nothing has such errors. They deserve no warning, once
    refinement has tried to remove them.
    """
    return errors < _NOISE * sizes.max()


def _refined_blocks(integrand: Integrand, degree: Array | int) -> Iterator[_Refined]:
    """Refine the cells a block at a time, to bound the memory. Warn once, after the last."""
    count = len(integrand.cells)
    degrees = np.broadcast_to(degree, count)
    errors = np.empty((2, count))
    log_means = np.empty(count)
    for start in range(0, count, _BLOCK):
        rows = np.arange(start, min(start + _BLOCK, count))
        block = _refine(integrand, rows, degrees[rows])
        errors[:, rows] = block.errors
        log_means[rows] = block.log_mean
        yield block
    _warn_unless_converged(errors, log_means)


def _refine(integrand: Integrand, rows: Array, degree: Array) -> _Refined:
    """Sample and halve the panels of some cells, until all are accepted."""
    whole_cells = locate(integrand.cells, rows)
    owner, panels = _first_panels(integrand, whole_cells, degree)
    log_least_mass = _log_least_mass(integrand, whole_cells)
    accepted_owners, accepted_samples = [], []
    log_accepted = np.full((2, len(rows)), -np.inf)  # the integrals over the accepted panels

    for level in range(_MOST_LEVELS + 1):
        owner, panels, found = _sample_by_side(integrand, rows, owner, panels)
        log_integrals = _add_by_cell(log_accepted, owner, found.log_size)
        log_scale = _log_scale(log_integrals, log_least_mass)
        too_rough = (found.log_miss > np.log(_TOLERANCE) + log_scale[:, owner]).any(axis=0)
        may_split = found.divisible & (level < _MOST_LEVELS)
        split = _within_budget(too_rough & may_split, owner, len(rows))
        accepted_owners.append(owner[~split])
        accepted_samples.append(found.take(~split))
        if not split.any():
            break
        log_accepted = _add_by_cell(log_accepted, owner[~split], found.log_size[:, ~split])
        owner, panels = _next_panels(integrand, owner[split], panels.take(split))

    log_mass, _ = log_integrals
    _require_mass(log_mass, log_least_mass, rows)
    owner = np.concatenate(accepted_owners)
    found = join_samples(accepted_samples)
    with np.errstate(over="ignore"):
        relative_misses = np.exp(found.log_miss - log_scale[:, owner])
    errors = np.array([np.bincount(owner, row) for row in relative_misses])
    return _Refined(rows, owner, found, errors, log_mean=log_scale[1] - log_scale[0])


def _first_panels(integrand: Integrand, cells: Located, degree: Array) -> tuple[Array, Located]:
    """Cut cells finely enough for polynomials of this degree, and to notice a narrow peak."""
    degree_in_each_cell = _LEAST_DEGREE * min(1, _AS_IF_ALONE / len(integrand.cells))
    for_peaks = np.maximum(as_if_alone(cells, degree_in_each_cell), _LEAST_DEGREE)
    owner, panels, _ = gauss.resolve(cells, integrand.jacobi, degree + for_peaks)
    return owner, panels


def _next_panels(integrand: Integrand, owner: Array, panels: Located) -> tuple[Array, Located]:
    """Halve panels. The inner half of one at an end loses its Gauss-Jacobi rule, so resolve it."""
    owner, halves = halve(owner, panels)
    parent, panels, _ = gauss.resolve(halves, integrand.jacobi, 0)
    return owner[parent], panels


def _sample_by_side(
    integrand: Integrand, rows: Array, owner: Array, panels: Located
) -> tuple[Array, Located, Sample]:
    """Sort the panels by side, since each side has its own rule, and sample them."""
    sides = side_of(panels)
    samples = []
    for side in np.unique(sides).tolist():
        here = sides == side
        samples.append(integrand.sample(rows[owner[here]], panels.take(here), side))
    order = np.argsort(sides, kind="stable")
    return owner[order], panels.take(order), join_samples(samples)


def _add_by_cell(log_sums: Array, owner: Array, log_terms: Array) -> Array:
    """Return the cells' sums with the panels' terms added, all as logarithms in two rows."""
    result = log_sums.copy()
    for sums, terms in zip(result, log_terms):
        np.logaddexp.at(sums, owner, terms)
    return result


def _log_least_mass(integrand: Integrand, cells: Located) -> Array:
    """Return the log-masses below which a weight's values have lost digits to underflow."""
    if integrand.weight_is_sampled:
        return _LOG_TINY + np.log(cells.width)
    return np.full(len(cells.width), -np.inf)  # a Jacobi weight is computed in logarithms


def _log_scale(log_integrals: Array, log_least_mass: Array) -> Array:
    """Return what errors are measured against: each cell's two integrals.

    A mean of the weight or of |f| below TINY counts as TINY, lest we refine on its rounding.
    """
    log_mass = np.maximum(log_integrals[0], log_least_mass)
    return np.array([log_mass, np.maximum(log_integrals[1], log_mass + _LOG_TINY)])


def _within_budget(split: Array, owner: Array, cell_count: int) -> Array:
    """Return the splits that are granted. Past the budget, the cells that ask for most give up."""
    halves = 2 * np.bincount(owner[split], minlength=cell_count)
    if halves.sum() <= _MOST_PANELS:
        return split
    modest_first = np.argsort(halves, kind="stable")
    served = modest_first[np.cumsum(halves[modest_first]) <= _MOST_PANELS]
    return split & np.isin(owner, served)


def _require_mass(log_mass: Array, log_least_mass: Array, rows: Array) -> None:
    """Refuse a cell on which the weight is zero, or so small that it has lost its digits."""
    empty = rows[log_mass == -np.inf]
    if empty.size:
        raise ValueError(
            f"weight is zero all over cell {empty[0]}, which therefore has no average; "
            "drop that cell or use a weight that is positive on it"
        )
    faint = rows[log_mass < log_least_mass]
    if faint.size:
        raise ValueError(
            f"weight averages less than {TINY:.0e} on cell {faint[0]}, below the range of a "
            "double; drop that cell, or scale the weight up, which changes no average"
        )


def _warn_unless_converged(errors: Array, log_means: Array) -> None:
    in_weight, in_f = errors
    means = np.exp(log_means - log_means.max())  # relative to the largest
    in_f = np.where(is_noise(in_f * means, means), 0, in_f)
    error = np.maximum(in_weight, in_f)
    converged = error <= WARN_ABOVE  # false for NaN
    if not converged.all():
        warn(
            f"quadrature has not converged on the cells {listing(np.flatnonzero(~converged))} "
            f"(estimated relative error {error.max():.0e}); the function or the weight is "
            "singular, noisy or oscillates too fast there. Smooth it, give a power singularity at "
            "an end of the domain as a JacobiWeight, or move a short domain nearer to 0"
        )
