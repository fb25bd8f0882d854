"""Sines that keep their relative accuracy near zeros, and long runs of them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .types import Array

_LONG_RUN = 4096  # a shorter run is left to numpy.sin
_ABOUT_RIGHT_ANGLE = 1.6  # pi/2, with room for a run that ends just past it


def sin_pi(numerator: ArrayLike, denominator: int) -> Array:
    """Return sin(pi * numerator / denominator) for whole numbers, reduced without rounding."""
    m = np.asarray(numerator) % (2 * denominator)  # sin(x + 2 pi) = sin(x)
    sign = np.where(m > denominator, -1.0, 1.0)  # sin(x + pi) = -sin(x)
    m = m % denominator
    m = np.minimum(m, denominator - m)  # sin(pi - x) = sin(x)
    return sign * np.sin(m * (np.pi / denominator))


def sine_run(start: float, step: float, count: int) -> Array:
    """Return sin(start + k * step) for k < count.

    Each angle is a coarse one a plus a fine one b, and sin(a + b) = sin a cos b + cos a sin b.
    That needs only about 4 sqrt(count) sines and cosines, and one matrix product. The two terms
    have one sign on [0, pi/2], so nothing cancels there.
    """
    if count < _LONG_RUN or start + step * (count - 1) > _ABOUT_RIGHT_ANGLE:
        return np.sin(start + step * np.arange(count))
    side = math.isqrt(count) + 1
    coarse = start + step * side * np.arange(side)
    fine = step * np.arange(side)
    rows = np.column_stack([np.sin(coarse), np.cos(coarse)])
    columns = np.array([np.cos(fine), np.sin(fine)])
    return (rows @ columns).ravel()[:count]
