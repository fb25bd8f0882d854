"""The solve that works for any cells, weight and degree."""

import numpy as np
from scipy import fft
from scipy.linalg import lapack, qr, solve_triangular

from .._core.arguments import require_dense
from .._core.types import Array
from .._quadrature.moments import chebyshev_averages
from ..cells import AngularCells, Cells
from ..weights import JacobiWeight, Weight

_ESTIMATE_ABOVE = 256  # coefficients; up to here the whole inverse is cheap
_SAMPLES_FOR_GROWTH = 2  # per degree
_STARTS = 6  # from which the estimate climbs
_CLIMBS = 2
_MOST_VALUES = 2**20  # in one table, to bound the memory


def chebyshev_values(series: Array, size: int, axis: int = -1) -> Array:
    """Evaluate Chebyshev series along an axis, at the points cos(j pi / (size - 1)).

    `size` must exceed the series' length. Then the DCT-I doubles every term but the first.
    """
    doubled = fft.dct(series, type=1, n=size, axis=axis) + series.take([0], axis)
    return doubled / 2


class _Square:
    """The inverse of a square matrix H, by LU factors that overwrite it."""

    def __init__(self, H: Array) -> None:
        # LAPACK wants a matrix stored by columns. If H is stored by rows, its transpose is.
        self.transposed = not H.flags.f_contiguous
        by_columns = H.T if self.transposed else H
        self.triangle, self.pivots, _ = lapack.dgetrf(by_columns, overwrite_a=1)

    def apply(self, y: Array) -> Array:
        """Multiply some columns by the inverse."""
        return self._solve(y, transpose=self.transposed)

    def apply_transpose(self, c: Array) -> Array:
        """Multiply some columns by the transpose of the inverse."""
        return self._solve(c, transpose=not self.transposed)

    def matrix(self) -> Array:
        """Return the whole inverse."""
        return self.apply(np.eye(len(self.triangle), order="F"))

    def _solve(self, columns: Array, transpose: bool) -> Array:
        solution, _ = lapack.dgetrs(self.triangle, self.pivots, columns, trans=int(transpose))
        return solution


class _LeastSquares:
    """The inverse of a tall matrix H in the sense of least squares, with rows weighted by mass.

    With D = diag(sqrt(mass)) and D H = Q R, it is R^-1 (D Q)^T. We call D Q the projection.
    """

    def __init__(self, H: Array, log_mass: Array) -> None:
        # Heavy rows first keeps Householder QR accurate when the masses differ widely.
        order = np.argsort(-log_mass, kind="stable")
        root = np.exp((log_mass[order] - log_mass.max()) / 2)[:, None]
        Q, self.triangle = qr(H[order] * root, mode="economic", overwrite_a=True)
        self.projection = (Q * root)[np.argsort(order)]

    def apply(self, y: Array) -> Array:
        """Multiply some columns by the inverse."""
        return solve_triangular(self.triangle, self.projection.T @ y, check_finite=False)

    def apply_transpose(self, c: Array) -> Array:
        """Multiply some columns by the transpose of the inverse."""
        return self.projection @ solve_triangular(self.triangle, c, trans=1, check_finite=False)

    def matrix(self) -> Array:
        """Return the whole inverse."""
        return solve_triangular(self.triangle, self.projection.T)


class DenseSolver:
    """A factored matrix of the cell averages of T_0, ..., T_degree.

    Averages of Chebyshev polynomials are at most 1 whatever the weight, so this matrix is
    about as well conditioned as the problem. Integrals of Jacobi polynomials are not.

    The cardinal polynomial l_i is the solution for the average 1 on cell i and 0 on the others.
    The Lebesgue function is the sum of the |l_i(x)|.
    """

    def __init__(self, cells: Cells, weight: Weight, degree: int) -> None:
        self._count = degree + 1
        remedy = "pass a lower degree=, or use fewer cells"
        if not (isinstance(cells, AngularCells) and isinstance(weight, JacobiWeight)):
            remedy += ". For Cells.chebyshev with a JacobiWeight, histopolate needs no matrix"
        require_dense(len(cells), self._count, remedy)
        H, self.log_mass = chebyshev_averages(cells, weight, degree)
        is_square = self._count == len(cells)
        self._inverse = _Square(H) if is_square else _LeastSquares(H, self.log_mass)

    def solve(self, averages: Array) -> Array:
        """Return the Chebyshev coefficients, along the last axis."""
        columns = averages.reshape(-1, averages.shape[-1]).T
        return self._inverse.apply(columns).T.reshape(*averages.shape[:-1], -1)

    def growth(self) -> float:
        """Return about how much errors in the averages can grow; infinity if singular."""
        if self._count <= _ESTIMATE_ABOVE or self._is_singular():
            return self.lebesgue(_SAMPLES_FOR_GROWTH)
        return self._estimate_lebesgue()

    def lebesgue(self, samples_per_degree: int) -> float:
        """Return the largest sampled value of the Lebesgue function; infinity if singular."""
        if self._is_singular():
            return np.inf
        cardinals = self._inverse.matrix().T  # row i is the series of l_i
        size = self._sample_count(samples_per_degree)
        heights = np.zeros(size)
        step = max(1, _MOST_VALUES // size)
        with np.errstate(all="ignore"):
            for start in range(0, len(cardinals), step):
                values = chebyshev_values(cardinals[start : start + step], size)
                heights += np.abs(values).sum(axis=0)
        return _highest(heights)

    def _estimate_lebesgue(self) -> float:
        """Climb to the Lebesgue function's maximum, as Hager's estimate of a matrix norm does.

        The whole inverse would cost more than the solve. So take the data that are worst for one
        point x, the signs of the l_i(x), and move to the point where their histopolant peaks.
        """
        size = self._sample_count(_SAMPLES_FOR_GROWTH)
        data = np.random.default_rng(0).choice([-1.0, 1.0], (_STARTS, len(self.log_mass)))
        with np.errstate(all="ignore"):
            for _ in range(_CLIMBS):
                peaks = np.abs(chebyshev_values(self.solve(data), size)).argmax(axis=1)
                peaks_and_ends = np.r_[0, peaks, size - 1]
                angles = peaks_and_ends * (np.pi / (size - 1))
                basis_values = np.cos(np.outer(np.arange(self._count), angles))
                cardinal_values = self._inverse.apply_transpose(basis_values).T  # a row a point
                data = np.sign(cardinal_values)
            return _highest(np.abs(cardinal_values).sum(axis=1))

    def _is_singular(self) -> bool:
        return bool((np.diag(self._inverse.triangle) == 0).any())

    def _sample_count(self, samples_per_degree: int) -> int:
        """Round a number of Chebyshev points up to one for which the DCT-I is fast."""
        return fft.next_fast_len(samples_per_degree * self._count, real=True) + 1


def _highest(heights: Array) -> float:
    """Return the maximum, where NaN comes from an overflow and so counts as infinity."""
    return float(heights.max()) if np.isfinite(heights).all() else np.inf
