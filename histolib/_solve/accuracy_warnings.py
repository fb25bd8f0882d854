"""When a histopolant is refused, and when it comes with a warning.

There is one route for each axis, and their growths multiply.
"""

import math

import numpy as np

from .._core.accuracy import FAR, warn, warn_if_far
from .._core.types import Array
from ..cells import ProductCells, half_length
from .dense import chebyshev_values
from .routes import Route

# Limits on the growth of errors.
_SWINGS_ABOVE = 10
_WARN_ABOVE = 1e3
_REFUSE_ABOVE = 1e14  # rounding alone would leave fewer than two digits
_CROWDED = 1e-3  # the share of the range that all edges but one may take, before that one is blamed

_FEWEST_TO_SWING = 6  # coefficients; with fewer, a swing cannot be told from a trend
_DECAYED = 0.02  # the size of the last two coefficients, relative to the swing
_ROUNDING = 1e-9  # a swing below this fraction of the averages is none
_REMEDY = "fit a lower degree= by least squares, or use Chebyshev cells (Cells.chebyshev)"


def require_unisolvent(boxes: ProductCells, routes: list[Route]) -> None:
    """Refuse cells on which no digit of the answer could be trusted."""
    if math.prod(route.growth for route in routes) <= _REFUSE_ABOVE:
        return
    cause = (
        "a polynomial of this degree has (almost) zero average on all of them, "
        f"so the data cannot determine it; {_REMEDY}"
    )
    for axis in boxes.axes:
        edges = np.unique(axis.intervals)
        if len(edges) < 4:
            continue
        for far, others in (edges[-1], edges[:-1]), (edges[0], edges[1:]):
            if np.ptp(others) < _CROWDED * np.ptp(edges):
                cause = f"the edge {far:g} is too far from the others; if it stands for an open "
                cause += "bin, end that bin where its data end, or drop it"
    raise ValueError(f"the cells are not unisolvent to working precision: {cause}")


def warn_if_misleading(
    series: Array, averages: Array, boxes: ProductCells, routes: list[Route]
) -> None:
    """Warn of a Chebyshev series that has these averages, but would mislead."""
    for r, axis in enumerate(boxes.axes):
        low, high = axis.domain
        may_be_far = abs(low + high) > FAR * half_length(axis)  # spares a pass over the data
        if may_be_far:
            warn_if_far(np.moveaxis(series, r, 0), axis.domain, np.abs(averages).max())

    growth = math.prod(route.growth for route in routes)
    swinging_growth = math.prod(route.growth for route in routes if route.can_swing)
    if growth > _WARN_ABOVE:
        warn(f"errors in the data can grow about {growth:.0e}-fold on these cells; {_REMEDY}")
    elif swinging_growth > _SWINGS_ABOVE:
        _warn_if_swinging(series, averages)


def _warn_if_swinging(series: Array, averages: Array) -> None:
    """Warn if the curve leaves the data by more than their range, and its series has not decayed.

    A smooth function can leave its averages too, as a steep one does at an end. But then the last
    two coefficients are small, since the data did not need them.
    """
    values = series
    for axis, count in enumerate(series.shape):
        values = chebyshev_values(values, 2 * count + 1, axis)
    swing = max(values.max() - averages.max(), averages.min() - values.min())
    leaves_the_data = swing > np.ptp(averages) + _ROUNDING * np.abs(averages).max()
    has_decayed = _tail(series) <= _DECAYED * swing
    if leaves_the_data and not has_decayed:
        warn(
            f"the curve swings from {values.min():.3g} to {values.max():.3g}, far outside the "
            f"averages, which run from {averages.min():.3g} to {averages.max():.3g}; fit a lower "
            "degree= by least squares, or use a spline of the running total"
        )


def _tail(series: Array) -> float:
    """Return the size of the last two coefficients, along the axes that are long enough."""
    tail = 0.0
    for axis, count in enumerate(series.shape):
        if count >= _FEWEST_TO_SWING:
            tail = max(tail, np.abs(series.take([-2, -1], axis)).max())
    return tail
