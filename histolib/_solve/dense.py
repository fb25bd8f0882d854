"""The solve that works for any cells, weight and degree."""

import numpy as np
from scipy import fft
from scipy.linalg import lapack, qr, solve_triangular

from .._core.guards import Array, require_dense
from .._quadrature.moments import chebyshev_averages
from ..cells import Cells
from ..weights import Weight

_ESTIMATE_ABOVE = 256


def chebyshev_values(series: Array, size: int, axis: int = -1) -> Array:
    """Evaluate Chebyshev series along an axis, at the points cos(j pi / (size - 1))."""
    return (fft.dct(series, 1, size, axis) + series.take([0], axis)) / 2


class DenseSolver:
    """A factored matrix of the cell averages of T_0, ..., T_degree.

    Averages of Chebyshev polynomials are at most 1 whatever the weight, so this matrix is
    about as well conditioned as the problem. Integrals of Jacobi polynomials are not.
    """

    def __init__(self, cells: Cells, weight: Weight, degree: int) -> None:
        remedy = "fit a lower degree=, or use Cells.chebyshev with a JacobiWeight (no matrix)"
        require_dense(len(cells), degree + 1, remedy)
        H, self.log_mass = chebyshev_averages(cells, weight, degree)
        self.square = degree + 1 == len(cells)
        if self.square:
            self.flipped = not H.flags.f_contiguous  # LAPACK takes the transpose without a copy
            self.triangle, self.pivots, _ = lapack.dgetrf(H.T if self.flipped else H, overwrite_a=1)
        else:
            # Heavy rows first keeps Householder QR accurate when the masses differ widely.
            order = np.argsort(-self.log_mass, kind="stable")
            root = np.exp((self.log_mass[order] - self.log_mass.max()) / 2)[:, None]
            Q, self.triangle = qr(H[order] * root, mode="economic", overwrite_a=True)
            self.projection = (Q * root)[np.argsort(order)]

    def solve(self, averages: Array) -> Array:
        """Return the Chebyshev coefficients, along the last axis."""
        y = averages.reshape(-1, averages.shape[-1]).T
        if self.square:
            c = lapack.dgetrs(self.triangle, self.pivots, y, trans=int(self.flipped))[0]
        else:
            c = solve_triangular(self.triangle, self.projection.T @ y, check_finite=False)
        return c.T.reshape(*averages.shape[:-1], -1)

    def _transposed(self, c: Array) -> Array:
        """Apply the transpose of `solve` to some columns."""
        if self.square:
            return lapack.dgetrs(self.triangle, self.pivots, c, trans=int(not self.flipped))[0]
        return self.projection @ solve_triangular(self.triangle, c, trans=1, check_finite=False)

    def growth(self) -> float:
        """Return about how much errors in the averages can grow; infinity if singular.

        The Lebesgue function needs the whole inverse, which costs more than the solve. So for a
        high degree we climb to its maximum, as Hager's estimate of a matrix norm does: take the
        data that are worst for one point, and move to the point where their histopolant peaks.
        """
        count = len(self.triangle)
        if count <= _ESTIMATE_ABOVE or not np.diag(self.triangle).all():
            return self.lebesgue(2)
        size = fft.next_fast_len(2 * count, real=True) + 1
        data = np.random.default_rng(0).choice([-1.0, 1.0], (6, len(self.log_mass)))
        with np.errstate(all="ignore"):
            for _ in range(2):
                peaks = np.abs(chebyshev_values(self.solve(data), size)).argmax(axis=1)
                angles = np.r_[0, peaks, size - 1] * (np.pi / (size - 1))
                cardinals = self._transposed(np.cos(np.outer(np.arange(count), angles))).T
                data = np.sign(cardinals)
            heights = np.abs(cardinals).sum(axis=1)
        return float(heights.max()) if np.isfinite(heights).all() else np.inf

    def lebesgue(self, samples_per_degree: int) -> float:
        """Return the largest sampled value of the Lebesgue function; infinity if singular."""
        if not np.diag(self.triangle).all():
            return np.inf
        if self.square:
            cardinals = self.solve(np.eye(len(self.triangle)))
        else:
            cardinals = solve_triangular(self.triangle, self.projection.T).T
        size = fft.next_fast_len(samples_per_degree * cardinals.shape[1], real=True) + 1
        total, step = np.zeros(size), max(1, 2**20 // size)
        with np.errstate(all="ignore"):
            for start in range(0, len(cardinals), step):
                total += np.abs(chebyshev_values(cardinals[start : start + step], size)).sum(axis=0)
        return float(total.max()) if np.isfinite(total).all() else np.inf
