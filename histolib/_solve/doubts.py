"""When a histopolant is refused, and when it comes with a warning."""

import math

import numpy as np

from .._core.guards import FAR, Array, warn, warn_if_far
from ..cells import ProductCells
from .dense import chebyshev_values
from .routes import Route

_WARN_ABOVE = 1e3
_REFUSE_ABOVE = 1e14  # rounding alone would leave fewer than two digits
_SWINGS_ABOVE = 10
_REMEDY = "fit a lower degree= by least squares, or use Chebyshev cells (Cells.chebyshev)"


def require_unisolvent(routes: list[Route]) -> None:
    """Refuse cells on which no digit of the answer could be trusted."""
    if math.prod(route.growth for route in routes) > _REFUSE_ABOVE:
        raise ValueError(
            "the cells are not unisolvent to working precision: a polynomial of this degree has "
            f"(almost) zero average on all of them, so the data cannot determine it; {_REMEDY}"
        )


def warn_if_doubtful(series: Array, means: Array, boxes: ProductCells, routes: list[Route]) -> None:
    """Warn of a Chebyshev series that has these averages, but would mislead."""
    for r, axis in enumerate(boxes.axes):
        if abs(sum(axis.domain)) > FAR * axis._half:
            warn_if_far(np.moveaxis(series, r, 0), axis.domain, np.abs(means).max())
    if (growth := math.prod(route.growth for route in routes)) > _WARN_ABOVE:
        warn(f"errors in the data can grow about {growth:.0e}-fold on these cells; {_REMEDY}")
    # The other routes have cells at evenly spaced angles, on which a histopolant cannot swing.
    elif math.prod(r.growth for r in routes if r.name in ("dense", "tree")) > _SWINGS_ABOVE:
        _warn_if_swinging(series, means)


def _warn_if_swinging(series: Array, means: Array) -> None:
    """Warn if the curve leaves the data by more than their range, and its series has not decayed.

    A smooth function can leave its averages too, as a steep one does at an end. But then the last
    two coefficients are small, since the data did not need them.
    """
    values = series
    for axis, count in enumerate(series.shape):
        values = chebyshev_values(values, 2 * count + 1, axis)
    beyond = max(values.max() - means.max(), means.min() - values.min())
    # On five cells or fewer, a swing cannot be told from a trend.
    long_axes = [axis for axis, count in enumerate(series.shape) if count > 5]
    tail = max((np.abs(series.take([-2, -1], axis)).max() for axis in long_axes), default=0)
    if beyond > np.ptp(means) + 1e-9 * np.abs(means).max() and tail > 0.02 * beyond:
        warn(
            f"the curve swings from {values.min():.3g} to {values.max():.3g}, far outside the "
            f"averages, which run from {means.min():.3g} to {means.max():.3g}; fit a lower degree= "
            "by least squares, or use a spline of the running total"
        )
