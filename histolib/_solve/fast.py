"""Two O(n log n) solves that take more than one transform. Both work along the last axis."""

from functools import partial

import numpy as np
from scipy import fft
from scipy.linalg.blas import dtbsv

from .._core.angles import sine_run
from .._core.guards import Array
from ..cells import AngularCells
from ..configurations import fourth_kind_masses
from ..transforms import TRANSFORMS
from ..weights import JacobiWeight
from .transform import analyse, from_fourth_kind, from_second_kind


def solve_fourth_kind(cells: AngularCells, averages: Array) -> Array:
    """Return the histopolant's Chebyshev coefficients for the cells and weight of Theorem 6."""
    tau, rho, k = cells.centres() * cells.unit, cells.rho, np.arange(cells.n)
    mass = fourth_kind_masses(tau, rho)

    def solve(integrals: Array) -> Array:
        # (1 - x) p is the first-kind histopolant, less the multiple of the invisible T_N that
        # makes it vanish at 1; and (T_k - T_N) / (1 - x) = W_k + ... + W_{N-1}.
        return from_fourth_kind(np.cumsum(analyse(TRANSFORMS["DCT-II"], cells, integrals), axis=-1))

    # Dividing by 1 - x costs a factor n^2 in accuracy near x = 1. One step of refinement wins
    # it back, if the residual keeps its relative accuracy there. So at theta = tau + s we use
    # 1 - cos(theta) = (1 - cos(tau)) + cos(tau) (1 - cos(s)) + sin(tau) sin(s).
    c = solve(averages * mass)
    plain, even, odd = np.zeros((3, cells.n))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    for s, w in zip(rho * nodes[6:], 2 * rho * weights[6:]):
        cosines = w * np.cos(k * s)
        plain += cosines
        even += 2 * np.sin(s / 2) ** 2 * cosines
        odd += w * np.sin(s) * sine_run(0, s, cells.n)
    halves = c * np.where(k, 0.5, 1)
    integrals = (
        2 * np.sin(tau / 2) ** 2 * fft.dct(halves * plain, type=3)
        + np.cos(tau) * fft.dct(halves * even, type=3)
        - np.sin(tau) * fft.dst(np.roll(halves * odd, -1, axis=-1), type=3)
    )
    return c + solve(averages * mass - integrals)


def solve_on_grid(weight: JacobiWeight, log_mass: Array, averages: Array) -> Array:
    """Return the histopolant's Chebyshev coefficients on the tiling cells, given by rising angle.

    By Lemma 4, p omega = c_0 omega + (omega_{alpha+1,beta+1} q)' with q of degree n - 2 or less.
    Partial sums of the data give q at the interior grid points, and a sine transform its series.
    """
    n, alpha, beta = len(log_mass), weight.alpha, weight.beta
    if n == 1:
        return averages.copy()
    if averages.ndim > 1:
        return np.apply_along_axis(lambda y: solve_on_grid(weight, log_mass, y), -1, averages)
    mass = log_mass - log_mass.max()
    np.exp(mass, out=mass)
    mean = (mass * averages).sum() / mass.sum()
    # Each sum starts from the end that has less mass behind it; from the other it would cancel.
    split = min(int(np.searchsorted(np.cumsum(mass, out=mass), mass[-1] / 2)), n - 1)

    # E = omega_{alpha+1,beta+1} / sin(theta), so that the partial sums are E q sin(theta).
    logs = np.log(sine_run(np.pi / (2 * n), np.pi / (2 * n), n - 1))
    log_e = (2 * alpha + 1) * logs
    logs *= 2 * beta + 1
    log_e += logs[::-1]
    log_e += (alpha + beta + 1) * np.log(2)
    near, near_ones = _sums(mean - averages[:split], log_mass[:split], log_e[:split])
    far, far_ones = _sums(averages[:split:-1] - mean, log_mass[:split:-1], log_e[split:][::-1])
    # Rounding leaves a step where the two sums meet, and q' would magnify it n-fold. Shift c_0
    # so that the cell between them has its average too.
    step, response = mean - averages[split], 1.0
    for sums, ones, sign, j in ((near, near_ones, 1, split - 1), (far, far_ones, -1, split)):
        if len(sums):
            ratio = np.exp(log_e[j] - log_mass[split])
            step, response = step + sign * ratio * sums[-1], response + ratio * ones[-1]
    shift = -step / response
    mean += shift
    wave = np.concatenate([near + shift * near_ones, (far - shift * far_ones)[::-1]])

    # With q = sum of b_k U_{k-1}: (1 - x^2) q' - x q = -sum of k b_k T_k. What remains of p is
    # c_0 + (beta - alpha - (alpha + beta + 1) x) q.
    b = _sine_transform(wave)
    b /= n
    q = from_second_kind(b)
    c = np.zeros(n)
    np.multiply(b, np.arange(-1.0, -n, -1), out=c[1:])
    c[:-1] += (beta - alpha) * q
    q *= (alpha + beta + 1) / 2
    c[1:] -= q
    c[:-2] -= q[1:]
    c[1] -= q[0]
    c[0] += mean
    return c


def _sums(values: Array, log_mass: Array, log_e: Array) -> tuple[Array, Array]:
    """Return cumsum(values * mass) / E and cumsum(mass) / E, even if the masses and E underflow."""
    if not len(values):
        return values, values
    terms = np.exp(log_mass - log_e)
    band = np.zeros((2, len(terms)), order="F")  # s_j - (E_{j-1} / E_j) s_{j-1} = terms_j
    np.negative(np.exp(log_e[:-1] - log_e[1:]), out=band[1, :-1])
    sums = partial(dtbsv, 1, band, lower=1, diag=1, overwrite_x=1)
    return sums(terms * values), sums(terms)


def _sine_transform(x: Array) -> Array:
    """Return the DST-I of x. Splitting it by parity avoids a transform of twice the length."""
    half = len(x) // 2
    if len(x) % 2 == 0 or len(x) < 2**14:
        return fft.dst(x, type=1)
    result, mirror = np.empty(len(x)), x[: half - 1 : -1]
    result[::2] = fft.dst(x[: half + 1] + mirror, type=3, overwrite_x=True)
    result[1::2] = _sine_transform(x[:half] - mirror[:-1])
    return result
