"""Solve on the cells of a cosine or sine transform, by that transform (Proposition 3).

The basis is T_k for the offset 0, and U_k for the offset 1. For the offset 1/2 it is V_k with
cosines, and W_k with sines.
"""

import numpy as np
from scipy import fft

from .._core.types import Array
from ..cells import AngularCells
from ..transforms import Transform, row_weights


def analyse(transform: Transform, cells: AngularCells, samples: Array) -> Array:
    """Solve Psi Gamma c = samples along the last axis, in O(n log n).

    The columns of Psi are orthogonal, with squared norms nu_k, and scipy's transform is twice the
    product with them. So c_k is that transform divided by 2 nu_k gamma_k.
    """
    forward = fft.dst if transform.sine else fft.dct
    c = forward(samples, type=transform.type)
    divisors = transform.gains(cells)
    divisors[transform.doubled(cells)] *= 2
    divisors *= cells.period
    c /= divisors
    return c


def solve(transform: Transform, cells: AngularCells, averages: Array) -> Array:
    """Return the Chebyshev coefficients of the histopolant, along the last axis."""
    if transform.offset == 0:
        c = analyse(transform, cells, averages)
        c *= 2 * cells.rho  # the mass of every cell
        return c
    c = analyse(transform, cells, averages * _masses(transform, cells))
    if transform.offset == 1:
        return from_second_kind(c)
    if transform.sine:
        return from_fourth_kind(c)
    signs = np.resize([1.0, -1.0], cells.n)  # V_k(x) = (-1)^k W_k(-x)
    return signs * from_fourth_kind(signs * c)


def growth(transform: Transform, cells: AngularCells) -> float:
    """Return the larger value of the Lebesgue function at the two ends of [-1, 1].

    It is the sum of |l_i(x)|, where l_i has the average 1 on cell i and 0 on the others. The
    transpose of `solve` takes the values of the basis at x to all the l_i(x) at once.
    """
    cells_overlap = cells.reach > 1
    if transform.offset == 0 and not cells_overlap:
        return 1 + np.log(cells.n)  # an estimate, which saves a transform
    inverse = fft.idst if transform.sine else fft.idct
    at_ends = _basis_at_ends(transform, cells.n)
    waves = inverse(at_ends / transform.gains(cells), type=transform.type)
    half_cardinals = waves * _masses(transform, cells) / row_weights(cells)
    return float(2 * np.abs(half_cardinals).sum(axis=1).max())


def _basis_at_ends(transform: Transform, n: int) -> Array:
    """Return the basis at x = 1 in the first row, and at x = -1 in the second."""
    k = np.arange(n)
    if transform.offset == 0:  # T_k
        values = np.ones((2, n))
    elif transform.offset == 1:  # U_k
        values = np.array([k + 1.0, k + 1.0])
    elif transform.sine:  # W_k
        values = np.array([2.0 * k + 1, np.ones(n)])
    else:  # V_k
        values = np.array([np.ones(n), 2.0 * k + 1])
    values[1, 1::2] *= -1  # the sign at -1 is (-1)^k
    return values


def _masses(transform: Transform, cells: AngularCells) -> Array:
    """Return the masses, those of cut cells doubled: column 0 of Psi Gamma, as P_0 is 1."""
    gain = 2 * cells.rho * np.sinc(transform.offset * cells.rho / np.pi)
    return transform.amplitude * gain * transform.waves(cells, 1)[:, 0]


def from_second_kind(c: Array) -> Array:
    """Convert a series in U_k to one in T_k, along the last axis.

    U_k = 2 (T_k + T_(k-2) + ...), where T_0 counts half. So every second coefficient is summed,
    from the top down.
    """
    result = np.empty_like(c)
    for every_second in (slice(-1, None, -2), slice(-2, None, -2)):
        np.cumsum(c[..., every_second], axis=-1, out=result[..., every_second])
    result[..., 1:] *= 2
    return result


def from_fourth_kind(c: Array) -> Array:
    """Convert a series in W_k = 2 (T_k + ... + T_1) + 1 to one in T_k, along the last axis."""
    result = np.cumsum(c[..., ::-1], axis=-1)[..., ::-1]
    result[..., 1:] *= 2
    return result
