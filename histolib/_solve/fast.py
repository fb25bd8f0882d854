"""Two O(n log n) solves that take more than one transform. Both work along the last axis.

Each ends in a correction that is zero in exact arithmetic, and wins back digits in floating point.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.linalg.blas import dtbsv

from .._core.angles import sine_run
from .._core.types import Array
from ..cells import AngularCells
from ..configurations import fourth_kind_masses
from ..transforms import TRANSFORMS
from ..weights import JacobiWeight
from .transform import analyse, from_fourth_kind, from_second_kind

_GAUSS_POINTS = 12  # enough for one cell, on which no wave turns by more than pi
_SPLIT_FROM = 2**14  # the length from which it pays to split a sine transform


def solve_fourth_kind(cells: AngularCells, averages: Array) -> Array:
    """Return the histopolant's Chebyshev coefficients for the cells and weight of Theorem 6.

    Dividing by 1 - x costs a factor n^2 in accuracy near x = 1. One step of refinement wins it
    back: we solve again for what the first answer leaves of the data.
    """
    tau = cells.centres() * cells.unit
    integrals = averages * fourth_kind_masses(tau, cells.rho)
    c = _fourth_kind_series(cells, integrals)
    residual = integrals - _fourth_kind_integrals(tau, cells.rho, c)
    return c + _fourth_kind_series(cells, residual)


def _fourth_kind_series(cells: AngularCells, integrals: Array) -> Array:
    """Return the Chebyshev coefficients of the p that has these integrals.

    (1 - x) p is the first-kind histopolant sum of a_k T_k, less the multiple of the invisible T_N
    that makes it vanish at 1. And (T_k - T_N) / (1 - x) = W_k + ... + W_(N-1), so the coefficient
    of W_k in p is a_0 + ... + a_k.
    """
    a = analyse(TRANSFORMS["DCT-II"], cells, integrals)
    return from_fourth_kind(np.cumsum(a, axis=-1))


def _fourth_kind_integrals(tau: Array, rho: float, c: Array) -> Array:
    """Integrate (1 - cos(theta)) sum of c_k cos(k theta) over each [tau - rho, tau + rho].

    The results must keep their relative accuracy near theta = 0. So at theta = tau + s we use

        1 - cos(theta) = (1 - cos(tau)) + cos(tau) (1 - cos(s)) + sin(tau) sin(s),
        cos(k theta) = cos(k tau) cos(k s) - sin(k tau) sin(k s).

    Three of the six products are even in s, and each of those is one transform.
    """
    n = len(tau)
    k = np.arange(n)
    plain = np.zeros(n)  # the integral of cos(k s) over [-rho, rho]
    even = np.zeros(n)  # of (1 - cos(s)) cos(k s)
    odd = np.zeros(n)  # of sin(s) sin(k s)
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    positive = nodes > 0
    for s, w in zip(rho * nodes[positive], 2 * rho * weights[positive]):
        cosines = w * np.cos(k * s)
        plain += cosines
        even += 2 * np.sin(s / 2) ** 2 * cosines
        odd += w * np.sin(s) * sine_run(0, s, n)

    halves = c * np.where(k == 0, 1, 0.5)  # scipy's transforms double the terms with k > 0
    from_k_1 = np.roll(halves * odd, -1, axis=-1)  # sines start at k = 1; odd[0] is 0
    return (
        2 * np.sin(tau / 2) ** 2 * fft.dct(halves * plain, type=3)
        + np.cos(tau) * fft.dct(halves * even, type=3)
        - np.sin(tau) * fft.dst(from_k_1, type=3)
    )


def solve_on_grid(weight: JacobiWeight, log_mass: Array, averages: Array) -> Array:
    """Return the histopolant's Chebyshev coefficients on the cells of the Chebyshev grid.

    Cell j is [j pi / n, (j + 1) pi / n] in the angle theta, where x = cos(theta).

    By the paper's Lemma 4, p omega = p_bar omega + (omega_(alpha+1,beta+1) q)', where p_bar is the
    weighted mean of the data and q has degree n - 2 or less. Partial sums of the data give q at the
    interior grid points, and a sine transform gives its series.
    """
    n = len(log_mass)
    if n == 1:
        return averages.copy()
    if averages.ndim > 1:
        return np.apply_along_axis(lambda y: solve_on_grid(weight, log_mass, y), -1, averages)
    mean, middle = _mean_and_middle(log_mass, averages)
    mean, wave = _wave(weight, log_mass, averages, mean, middle)
    b = _sine_transform(wave)
    b /= n  # q sin(theta) = sum of b_k sin(k theta), so q = sum of b_k U_(k-1)
    return _series_of_p(weight, mean, b)


def _mean_and_middle(log_mass: Array, averages: Array) -> tuple[float, int]:
    """Return the weighted mean of the data, and the cell at which half of the mass is reached."""
    mass = log_mass - log_mass.max()
    np.exp(mass, out=mass)
    mean = (mass * averages).sum() / mass.sum()
    running_mass = np.cumsum(mass, out=mass)
    middle = int(np.searchsorted(running_mass, running_mass[-1] / 2))
    return mean, min(middle, len(mass) - 1)


class _Sums(NamedTuple):
    """Sums over the first 1, 2, ... cells from one end, each divided by E at the point reached."""

    deficit: Array  # of (p_bar - average) * mass
    mass: Array  # which is also the derivative of `deficit` by p_bar
    log_e: Array


def _wave(
    weight: JacobiWeight, log_mass: Array, averages: Array, mean: float, middle: int
) -> tuple[float, Array]:
    """Return a corrected p_bar, and q sin(theta) at the interior grid points.

    Let E = omega_(alpha+1,beta+1) / sin(theta). The sum of (p_bar - average) * mass over the cells
    from angle 0 to a grid point is E q sin(theta), and the sum over the other cells is minus that.
    We take the sum that has less mass in it, since the other one cancels. So the two kinds of sums
    meet at the cell `middle`, which is in neither.
    """
    log_e = _log_e(weight, len(log_mass))
    before, after = slice(None, middle), slice(None, middle, -1)
    from_zero = _partial_sums(mean - averages[before], log_mass[before], log_e[:middle])
    from_pi = _partial_sums(mean - averages[after], log_mass[after], log_e[middle:][::-1])
    shift = _closing_shift(mean - averages[middle], log_mass[middle], from_zero, from_pi)

    wave = np.empty(len(log_e))
    wave[:middle] = from_zero.deficit + shift * from_zero.mass
    np.negative(from_pi.deficit + shift * from_pi.mass, out=wave[middle:][::-1])
    return mean + shift, wave


def _log_e(weight: JacobiWeight, n: int) -> Array:
    """Return log E at the interior grid points theta = j pi / n.

    E = 2^(alpha + beta + 1) sin^(2 alpha + 1)(theta/2) cos^(2 beta + 1)(theta/2), and the cosines
    are the sines in reverse.
    """
    log_sines = np.log(sine_run(np.pi / (2 * n), np.pi / (2 * n), n - 1))
    log_e = (2 * weight.alpha + 1) * log_sines
    log_e += (2 * weight.beta + 1) * log_sines[::-1]
    log_e += (weight.alpha + weight.beta + 1) * np.log(2)
    return log_e


def _partial_sums(deficits: Array, log_mass: Array, log_e: Array) -> _Sums:
    """Return cumsum(deficits * mass) / E and cumsum(mass) / E, even if the masses and E underflow.

    Each obeys s_j - (E_(j-1) / E_j) s_(j-1) = term_j / E_j, which holds only ratios. That is a
    bidiagonal system, and BLAS runs its loop.
    """
    if len(deficits) == 0:
        return _Sums(deficits, log_mass, log_e)
    band = np.zeros((2, len(deficits)), order="F")  # row 0 is the unit diagonal, and is not read
    np.negative(np.exp(log_e[:-1] - log_e[1:]), out=band[1, :-1])

    def accumulate(terms: Array) -> Array:
        return dtbsv(1, band, terms, lower=1, diag=1, overwrite_x=1)

    mass_over_e = np.exp(log_mass - log_e)
    deficit = accumulate(mass_over_e * deficits)
    return _Sums(deficit, accumulate(mass_over_e), log_e)


def _closing_shift(shortfall: float, log_mass: float, from_zero: _Sums, from_pi: _Sums) -> float:
    """Return the change of p_bar that gives the middle cell its average too.

    The deficits of all cells should add up to 0. What rounding leaves of them is a step in q where
    the two sums meet, which q' would magnify n-fold. The step is largest for data with a large
    mean. The shift is -(total deficit) / (total mass), both in units of the mass of the middle
    cell, whose `log_mass` is given, and whose average is `shortfall` below the mean.
    """
    total_deficit, total_mass = shortfall, 1.0
    for sums in (from_zero, from_pi):
        if len(sums.deficit) > 0:
            to_units = np.exp(sums.log_e[-1] - log_mass)
            total_deficit += to_units * sums.deficit[-1]
            total_mass += to_units * sums.mass[-1]
    return -total_deficit / total_mass


def _series_of_p(weight: JacobiWeight, mean: float, b: Array) -> Array:
    """Return the Chebyshev coefficients of p, from p_bar and q = sum of b_k U_(k-1).

    p = p_bar + ((1 - x^2) q' - x q) + (beta - alpha) q - (alpha + beta + 1) x q,
    and the bracket is minus the sum of k b_k T_k.
    """
    n = len(b) + 1
    q = from_second_kind(b)
    c = np.zeros(n)
    np.multiply(b, np.arange(-1.0, -n, -1), out=c[1:])
    c[:-1] += (weight.beta - weight.alpha) * q
    q *= (weight.alpha + weight.beta + 1) / 2
    _subtract_2x_times(q, c)
    c[0] += mean
    return c


def _subtract_2x_times(q: Array, c: Array) -> None:
    """Subtract 2 x q from the Chebyshev series c, in place: 2 x T_k = T_(k+1) + T_|k-1|."""
    c[1:] -= q  # the T_(k+1)
    c[:-2] -= q[1:]  # the T_(k-1), for k > 0
    c[1] -= q[0]  # the T_|k-1|, for k = 0


def _sine_transform(x: Array) -> Array:
    """Return the DST-I of x, for which scipy would take an FFT of twice the length.

    For an odd length, the waves with odd k are symmetric about the middle, and see x plus its
    mirror image by a DST-III. Those with even k see x less its mirror image, by a shorter DST-I.
    """
    if len(x) % 2 == 0 or len(x) < _SPLIT_FROM:
        return fft.dst(x, type=1)
    half = len(x) // 2
    mirror = x[: half - 1 : -1]
    result = np.empty(len(x))
    result[::2] = fft.dst(x[: half + 1] + mirror, type=3, overwrite_x=True)
    result[1::2] = _sine_transform(x[:half] - mirror[:-1])
    return result
