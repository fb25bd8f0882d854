"""Solve on the cells of a cosine or sine transform, by that transform (Proposition 3)."""

import numpy as np
from scipy import fft

from .._core.guards import Array
from ..cells import AngularCells
from ..transforms import Transform, row_weights


def analyse(transform: Transform, cells: AngularCells, samples: Array) -> Array:
    """Solve Psi Gamma c = samples along the last axis, in O(n log n)."""
    c = (fft.dst if transform.sine else fft.dct)(samples, type=transform.type)
    gamma = transform.gains(cells)
    gamma[transform.doubled(cells)] *= 2
    gamma *= cells.period
    c /= gamma
    return c


def solve(transform: Transform, cells: AngularCells, averages: Array) -> Array:
    """Return the Chebyshev coefficients of the histopolant, along the last axis."""
    # The basis starts with 1, so the masses are the first column of Psi Gamma.
    if not transform.offset:
        c = analyse(transform, cells, averages)
        c *= 2 * cells.rho
        return c
    c = analyse(transform, cells, averages * _masses(transform, cells))
    if transform.sine:
        return from_second_kind(c) if transform.offset == 1 else from_fourth_kind(c)
    signs = np.resize([1.0, -1.0], cells.n)  # V_k(x) = (-1)^k W_k(-x)
    return signs * from_fourth_kind(signs * c)


def growth(transform: Transform, cells: AngularCells) -> float:
    """Return the larger value of the Lebesgue function at the two ends of [-1, 1]."""
    if not transform.offset and cells.reach <= 1:
        return 1 + np.log(cells.n)  # an estimate, for cosines on cells that do not overlap
    k = np.arange(cells.n)
    tall = {0.0: np.ones(cells.n), 0.5: 2.0 * k + 1, 1.0: k + 1.0}[transform.offset]
    other = np.ones(cells.n) if transform.offset == 0.5 else tall
    at_ends = np.array([tall, other] if transform.sine else [other, tall])
    at_ends[1, 1::2] *= -1
    inverse = fft.idst if transform.sine else fft.idct
    waves = inverse(at_ends / transform.gains(cells), type=transform.type)
    cardinal = waves * _masses(transform, cells) / row_weights(cells)
    return float(2 * np.abs(cardinal).sum(axis=1).max())


def _masses(transform: Transform, cells: AngularCells) -> Array:
    """Return the masses, those of cut cells doubled."""
    gain = 2 * cells.rho * np.sinc(transform.offset * cells.rho / np.pi)
    return transform.amplitude * gain * transform.waves(cells, 1)[:, 0]


def from_second_kind(c: Array) -> Array:
    """Convert a series in U_k = 2 (T_k + T_{k-2} + ...) to one in T_k, along the last axis."""
    result = np.empty_like(c)
    for last in range(-1, -min(c.shape[-1], 2) - 1, -1):
        np.cumsum(c[..., last::-2], axis=-1, out=result[..., last::-2])
    result[..., 1:] *= 2
    return result


def from_fourth_kind(c: Array) -> Array:
    """Convert a series in W_k = 2 (T_k + ... + T_1) + 1 to one in T_k, along the last axis."""
    result = np.cumsum(c[..., ::-1], axis=-1)[..., ::-1]
    result[..., 1:] *= 2
    return result
