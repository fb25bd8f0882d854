"""Averages over product cells, by product rules with more and more points."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.sparse import csr_array, sparray

from .._core.accuracy import warn
from .._core.arguments import real_array
from .._core.functions import evaluate
from .._core.types import TINY, Array, Function
from ..cells import Cells, ProductCells, spans_of
from ..weights import Weight
from .adaptive import WARN_ABOVE, is_noise, require_no_overflow
from .integrand import BLUR_ULPS, JUST_INSIDE, MOST_BLUR, harmless_ulp, keep_inside
from .moments import rule_for
from .panels import as_if_alone
from .rule import Rule

_POINTS = (4, 6, 9, 14, 21, 32, 48, 72, 108, 162, 243)  # across a narrow cell, in turn
_SECOND = _POINTS[1]  # an error estimate takes two rules, so we always get this far
_TOLERANCE = 1e-11  # for the change from one rule to the next, relative to the box's mean of |f|
_MOST_POINTS = 2**28  # for one product rule
_MOST_FOR_NOISE = 2**22  # the same, once all errors are as small as rounding elsewhere
_LOG2_AT_ONCE = 18  # f gets about 2^18 points in one call, and the first rule has no fewer
_MOST_ACROSS = 256  # unless that would put more than this many across an axis


class _AxisRule(NamedTuple):
    """The points on one axis, and the matrix that turns values there into averages."""

    x: Array
    shares: csr_array  # a row for each cell that has points


def box_averages(f: Function, cells: ProductCells, weights: list[Weight]) -> Array:
    """Refine until two rules in a row agree on each box, relative to that box's own size."""
    _require_few_boxes(cells)
    multiples = [_multiples(axis, len(cells.axes)) for axis in cells.axes]
    blur = sum(np.ix_(*(_blur(axis) for axis in cells.axes)))  # of each box, over its axes
    averages = np.full(cells.shape, np.inf)
    change = np.full(cells.shape, np.inf)
    size = np.zeros(cells.shape)  # the mean of |f|
    pending = np.ones(cells.shape, bool)

    for m in _POINTS:
        active = _shadows(pending)
        counts = [_counts(m, multiple, used) for multiple, used in zip(multiples, active)]
        points = math.prod(int(count.sum()) for count in counts)
        only_noise_is_left = is_noise(change, size)[pending].all()
        budget = _MOST_FOR_NOISE if only_noise_is_left else _MOST_POINTS
        if m > _SECOND and points > budget:
            break

        rules = [_axis_rule(*arguments) for arguments in zip(cells.axes, weights, counts)]
        block = np.ix_(*active)
        with np.errstate(over="ignore", invalid="ignore"):
            means = _product_rule(f, rules)
            require_no_overflow(means)
            mean_of_f, mean_of_abs = means
            change[block] = np.abs(mean_of_f - averages[block])
        averages[block] = mean_of_f
        size[block] = np.abs(mean_of_abs)  # a rule may have negative weights
        pending &= change > (_TOLERANCE + blur) * np.maximum(size, TINY)
        if not pending.any():
            break

    bad = pending & (change > WARN_ABOVE * size) & ~is_noise(change, size)
    if bad.any():
        error = (change[bad] / np.maximum(size, change)[bad]).max()
        warn(
            f"quadrature has not converged on {bad.sum()} of the boxes (estimated relative error "
            f"{error:.0e}); on product cells f must be smooth within each cell"
        )
    return averages


def _require_few_boxes(cells: ProductCells) -> None:
    boxes = math.prod(cells.shape)
    dimension = len(cells.axes)
    most_boxes = _MOST_POINTS // _SECOND**dimension
    if boxes > most_boxes:
        raise ValueError(
            f"{boxes:,} boxes are past the size limit of {most_boxes:,} for averaging "
            f"a function in {dimension} dimensions; use fewer cells"
        )


def _multiples(axis: Cells, dimension: int) -> Array:
    """Return how many times more points each cell gets than a narrow one.

    Two coarse rules can both step over a peak. So a wide cell starts with more points: a whole axis
    has at least 256 in two dimensions, 64 in three and 22 in four.
    """
    across = min(_MOST_ACROSS, 2 ** (_LOG2_AT_ONCE / dimension))
    return np.maximum(1, across / _POINTS[0] * spans_of(axis).width / 2)


def _counts(m: int, multiples: Array, active: Array) -> Array:
    """Return the number of points for each cell of an axis, when a narrow cell gets m."""
    wanted = np.rint(m * multiples).astype(int)
    most = 2 * _MOST_ACROSS + 4 * m  # grows with m, since two equal rules would always agree
    return np.where(active, np.minimum(wanted, most), 0)


def _shadows(pending: Array) -> list[Array]:
    """Return, for each axis, which of its cells are a side of some pending box."""
    axes = range(pending.ndim)
    return [np.asarray(pending.any(axis=tuple(s for s in axes if s != r))) for r in axes]


def _blur(axis: Cells) -> Array:
    """Return the fraction of each cell by which rounding can move a point."""
    ulp = np.spacing(np.abs(axis.intervals).max(axis=1))
    shift = BLUR_ULPS * harmless_ulp(ulp, axis)
    return shift / np.maximum(np.ptp(axis.intervals, axis=1), shift / MOST_BLUR)


def _axis_rule(cells: Cells, weight: Weight, counts: Array) -> _AxisRule:
    """Put counts[i] points on cell i, with weights that average the polynomial through them.

    The points are Chebyshev's and reach to the cell's ends, where a feature could hide. Cells with
    no points are left out.
    """
    rule = rule_for(cells, weight, as_if_alone(spans_of(cells), counts), in_x=True)
    left, right = cells.intervals[rule.owner].T
    s = ((rule.nodes - left) + (rule.nodes - right)) / np.maximum(right - left, TINY)
    s = np.clip(s, -1, 1)  # the nodes, with each one's cell mapped to [-1, 1]

    first_point = np.r_[0, np.cumsum(counts)]
    total = first_point[-1]
    x, shares = np.empty(total), np.empty(total)
    for m in np.unique(counts[counts > 0]).tolist():
        rows = np.flatnonzero(counts == m)
        in_rows = counts[rule.owner] == m
        owner = np.searchsorted(rows, rule.owner[in_rows])
        part = Rule(owner, s[in_rows], rule.share[in_rows], rule.log_mass[rows])
        places = first_point[rows, None] + np.arange(m)
        x[places] = _chebyshev_points(cells.intervals[rows], m)
        shares[places] = _clenshaw_curtis(part, m)
    row_starts = np.r_[first_point[:-1][counts > 0], total]
    return _AxisRule(x, csr_array((shares, np.arange(total), row_starts)))


def _chebyshev_points(intervals: Array, m: int) -> Array:
    """Return the points cos(j pi / (m - 1)), stretched over each interval, in its row."""
    fractions = np.sin(np.linspace(np.pi / 2, 0, m)) ** 2  # (1 + cos(2 u)) / 2 = sin(pi/2 - u)^2
    fractions = np.clip(fractions, JUST_INSIDE, 1 - JUST_INSIDE)
    a, b = intervals[:, [0]], intervals[:, [1]]
    return keep_inside(a + (b - a) * fractions, a, b)


def _clenshaw_curtis(rule: Rule, m: int) -> Array:
    """Return weights for m Chebyshev points, a row a cell, that average T_k as the rule does.

    A DCT-I takes values at these points to Chebyshev coefficients, so its transpose takes the
    averages of the T_k to the weights.
    """
    weights = fft.dct(rule.chebyshev_averages(m - 1), type=1) / (m - 1)
    weights[:, [0, -1]] /= 2
    return weights


def _product_rule(f: Function, rules: list[_AxisRule]) -> Array:
    """Return the averages of f and of |f| by these rules, stacked.

    To bound the memory, f is evaluated on slabs, which hold a few points of the first axis.
    """
    first, *rest = rules
    means = np.zeros([2] + [rule.shares.shape[0] for rule in rules])
    first_shares = first.shares.tocsc()
    step = max(1, 2**_LOG2_AT_ONCE // math.prod(len(rule.x) for rule in rest))
    for start in range(0, len(first.x), step):
        slab = slice(start, start + step)
        points = np.meshgrid(first.x[slab], *(rule.x for rule in rest), indexing="ij", copy=False)
        values = real_array(evaluate(f, "f", *points), "f")
        slab_shares = first_shares[:, slab]
        touched = np.unique(slab_shares.indices)  # the cells that have a point in the slab
        matrices = [slab_shares[touched], *(rule.shares for rule in rest)]
        means[0, touched] += _along_each_axis(matrices, values)
        means[1, touched] += _along_each_axis(matrices, np.abs(values))
    return means


def _along_each_axis(matrices: list[sparray], values: Array) -> Array:
    """Multiply axis r of the values by matrices[r], for every r."""
    for matrix in reversed(matrices):
        # Work on the last axis and move it to the front. In the end the order is as it was.
        other_axes = values.shape[:-1]
        columns = values.reshape(-1, values.shape[-1]).T
        values = (matrix @ columns).reshape(-1, *other_axes)
    return values
