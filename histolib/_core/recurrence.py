"""Three-term recurrences of the orthogonal polynomials of Jacobi and generalized Jacobi weights."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import daxpy

from .types import TINY, Array

_MOST_MONIC = 1000  # the monic polynomial of degree k has size about 2^-k


class Recurrence(NamedTuple):
    """p_0 = 1 and p_{k+1} = (slope_k t + shift_k) p_k - back_k p_{k-1}, for k < n - 1."""

    slope: Array
    shift: Array
    back: Array

    def values(self, t: Array) -> Array:
        """Return p_k(t) in row k, for a flat array t."""
        rows = np.empty((len(self.slope) + 1, len(t)))
        rows[0] = 1
        if len(t) == 0:  # BLAS refuses empty vectors
            return rows
        # This is the hot loop of every moment matrix. One product puts slope_k t + shift_k into
        # row k + 1 for all k, which leaves two calls for each degree, both in place.
        np.matmul(np.column_stack([self.slope, self.shift]), [t, rows[0]], out=rows[1:])
        for k, back in enumerate(self.back[1:].tolist(), start=1):
            row = rows[k + 1]
            row *= rows[k]
            daxpy(rows[k - 1], row, len(t), -back)  # row -= back * rows[k - 1]
        return rows

    def chebyshev(self) -> Array:
        """Return the Chebyshev coefficients of p_k in column k."""
        n = len(self.slope) + 1
        rows = np.zeros((n, n))
        rows[0, 0] = 1
        for k, (slope, shift, back) in enumerate(zip(self.slope, self.shift, self.back)):
            times_t = np.polynomial.chebyshev.chebmulx(rows[k, : k + 1])
            rows[k + 1] = shift * rows[k] - back * rows[k - 1]
            rows[k + 1, : len(times_t)] += slope * times_t
        return rows.T

    def leading(self) -> Array:
        """Return the leading coefficients: the paper's kappa_k for Jacobi polynomials."""
        with np.errstate(over="ignore"):
            kappa = np.cumprod(np.append(1.0, self.slope))
        if kappa[-1] * TINY > 1:
            raise ValueError(_underflow_message(len(kappa) - 1))
        return kappa

    def symmetric(self) -> tuple[Array, Array]:
        """Return the diagonal and off-diagonal of the Jacobi matrix of order n - 1."""
        diagonal = -self.shift / self.slope
        beside = np.sqrt(self.back[1:] / (self.slope[1:] * self.slope[:-1]))
        return diagonal, beside

    def norms(self) -> Array:
        """Return the norms of p_0, ..., p_{n-2} under the weight, relative to that of p_0."""
        _, beside = self.symmetric()
        ratios = beside * self.slope[:-1]  # |p_{k+1}| / |p_k|
        return np.cumprod(np.append(1.0, ratios))


def _underflow_message(degree: int) -> str:
    return (
        f"monic polynomials of degree {degree} have size about 2^-{degree}, outside the range of "
        "a double; stay below degree 1000, or use a Chebyshev or Jacobi basis"
    )


def jacobi(alpha: float, beta: float, n: int) -> Recurrence:
    """Return the recurrence of the first n Jacobi polynomials, normalized as in the paper.

    With s = 2k + alpha + beta, it is::

        2 (k + 1) (k + alpha + beta + 1) s P_{k+1}
            = (s + 1) (s (s + 2) t + alpha^2 - beta^2) P_k
              - 2 (k + alpha) (k + beta) (s + 2) P_{k-1}
    """
    # Written in a and b, nothing cancels as the exponents approach -1.
    a = alpha + 1
    b = beta + 1
    k = np.arange(1.0, n - 1)
    s = (2 * k - 2) + (a + b)
    scale = 2 * (k + 1) * ((k - 1) + (a + b)) * s
    # The general formula is 0/0 at k = 0 when alpha + beta is -1 or 0, so P_1 stands apart.
    slope = np.append((a + b) / 2, (s + 1) * (s + 2) * s / scale)
    shift = np.append((a - b) / 2, (s + 1) * (a - b) * (alpha + beta) / scale)
    back = np.append(0.0, 2 * ((k - 1) + a) * ((k - 1) + b) * (s + 2) / scale)
    return Recurrence(slope[: n - 1], shift[: n - 1], back[: n - 1])


def endpoint_values(exponent: float, n: int) -> Array:
    """Return P_k(1) = (exponent + 1)_k / k! for k < n, by a product that does not overflow."""
    k = np.arange(1.0, n)
    return np.cumprod(np.append(1.0, (k + exponent) / k))


def recurrence(alpha: float, beta: float, p: int, n: int) -> Recurrence:
    """Return the recurrence of a Jacobi weight's P_k or, if p > 0, of its monic Q_k."""
    if p == 0:
        return jacobi(alpha, beta, n)
    if n > _MOST_MONIC:
        raise ValueError(_underflow_message(n - 1))
    diagonal, beside = jacobi(alpha, beta, n + 2 * p + 1).symmetric()
    for _ in range(p):
        diagonal, beside = _times_square(diagonal, beside)
    back = np.append(0.0, beside**2)
    return Recurrence(slope=np.ones(n - 1), shift=-diagonal[: n - 1], back=back[: n - 1])


def _times_square(diagonal: Array, beside: Array) -> tuple[Array, Array]:
    """Multiply a weight by t^2: one unshifted QR step on its Jacobi matrix, less the last rows.

    Rotation k clears the entry below the pivot in J = QR, and gives row k of the new matrix RQ.
    """
    new_diagonal = []
    new_beside = []
    pivot = diagonal[0]  # entry (k, k), after the rotations so far
    upper = beside[0]  # entry (k, k + 1), likewise
    last_cos = 1.0
    last_sin = 0.0
    for k in range(len(diagonal) - 2):
        radius = math.hypot(pivot, beside[k])  # R[k, k]
        cos = pivot / radius
        sin = beside[k] / radius
        right_of_radius = cos * upper + sin * diagonal[k + 1]  # R[k, k + 1]
        new_diagonal.append(last_cos * cos * radius + sin * right_of_radius)
        new_beside.append(last_sin * radius)
        pivot = cos * diagonal[k + 1] - sin * upper
        upper = cos * beside[k + 1]
        last_cos, last_sin = cos, sin
    return np.array(new_diagonal), np.array(new_beside[1:])
