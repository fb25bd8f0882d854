"""Generalized and shifted Jacobi weights, reduced to the classical one (Section 5)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy.linalg import qr, solve_triangular
from scipy.special import poch

from ._core.guards import EPS, Array, require_dense, warn, whole_number
from ._core.recurrence import endpoint_values, jacobi
from ._quadrature.moments import endpoint_formula, moment_matrix
from .bases import Basis, default_basis
from .cells import Cells, as_cells
from .weights import JacobiWeight

__all__ = ["Modification", "endpoint_moments", "shifted_basis", "shifted_moments"]


@dataclass(frozen=True)
class Modification:
    """A Jacobi weight times chi = x^(2p) (1 - x)^gamma_plus (1 + x)^gamma_minus (Section 5).

    Parameters
    ----------
    alpha, beta : float
        The exponents of the classical weight, whose polynomials are the P_k below.
    p, gamma_plus, gamma_minus : int, optional
        The factor chi. Its degree is d = 2p + gamma_plus + gamma_minus.

    Examples
    --------
    >>> print(Modification(0, 0, p=1).numerator(0).round(12) + 0)  # x^2 = P_0/3 + 2 P_2/3
    [0.33333333 0.         0.66666667]
    """

    alpha: float
    beta: float
    p: int = 0
    gamma_plus: int = 0
    gamma_minus: int = 0

    def __post_init__(self) -> None:
        for name in ("alpha", "beta"):
            object.__setattr__(self, name, getattr(self.classical, name))
        for name in ("p", "gamma_plus", "gamma_minus"):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, 0))

    @property
    def d(self) -> int:
        """The degree of chi."""
        return 2 * self.p + self.gamma_plus + self.gamma_minus

    @property
    def chi(self) -> Polynomial:
        """The polynomial factor."""
        x = Polynomial([0, 1])
        return x ** (2 * self.p) * (1 - x) ** self.gamma_plus * (1 + x) ** self.gamma_minus

    @property
    def classical(self) -> JacobiWeight:
        """The weight without chi."""
        return JacobiWeight(self.alpha, self.beta)

    @property
    def weight(self) -> JacobiWeight:
        """The weight with chi."""
        return JacobiWeight(self.alpha + self.gamma_plus, self.beta + self.gamma_minus, self.p)

    def numerator(self, k: int) -> Array:
        """Return a_{k,0}, ..., a_{k,d} of Lemma 3: chi Q_k is the sum of a_{k,j} P_{k+j}."""
        k = whole_number(k, "k", 0)
        return self._numerators(k + 1)[k:, k]

    def monic_basis(self, n: int) -> Basis:
        """Return the monic orthogonal Q_0, ..., Q_{n-1} of Lemma 3, as quotients by chi."""
        return Basis(self.classical, self._divide(self._numerators(n), graded=True))

    def reduced_moments(self, cells: Cells) -> Array:
        """Return the moment matrix of the Q_k from classical moments alone (Proposition 6)."""
        n = len(as_cells(cells))
        numerators = self._numerators(n)
        classical = moment_matrix(cells, self.classical, default_basis(self.classical, n + self.d))
        return classical @ numerators

    def corrections(self, n: int) -> Array:
        """Return, in column k < n, C-tilde_k of Lemma 5 as a series in P_n, ..., P_{n+d-1}."""
        n = whole_number(n, "n", 1)
        if not self.d:
            raise ValueError("Lemma 5 needs d >= 1; make p, gamma_plus or gamma_minus positive")
        conditions = self._conditions(n + self.d)
        return _solve(conditions[:, n:], conditions[:, :n])

    def quotient_basis(self, n: int, *, constant_first: bool = False) -> Basis:
        """Return a basis of Lemma 5.

        Parameters
        ----------
        n : int
            The number of polynomials Q-tilde_k = (C-tilde_k - P_k) / chi.
        constant_first : bool, optional
            Put 1 in the place of Q-tilde_0, which gives B_2 and not B_1.

        Returns
        -------
        Basis
        """
        n = whole_number(n, "n", 1)
        require_dense(n + self.d, n)
        mix = self._divide(np.vstack([-np.eye(n), self.corrections(n)]))
        if constant_first:
            mix[:, 0] = np.eye(n)[0]
        return Basis(self.classical, mix)

    def _conditions(self, count: int) -> Array:
        """Apply the d vanishing conditions (rows) to P_0, ..., P_{count-1} (columns)."""
        zeros = ((0.0, 2 * self.p), (1.0, self.gamma_plus), (-1.0, self.gamma_minus))
        rows = np.zeros((self.d, count))
        for row, (x, r) in zip(rows, ((x, r) for x, order in zeros for r in range(order))):
            lower = jacobi(self.alpha + r, self.beta + r, count - r).values(np.array([x]))[:, 0]
            row[r:] = poch(np.arange(r, count) + self.alpha + self.beta + 1, r) / 2**r * lower
        if self.d:  # the last d columns make the hardest of the systems that we solve
            last = rows[:, -self.d :]
            _warn_if_lossy(np.linalg.cond(last / np.abs(last).max(axis=1, keepdims=True)))
        return rows

    def _numerators(self, n: int) -> Array:
        """Return the banded matrix whose column k expands chi Q_k in the P_j."""
        n, d = whole_number(n, "n", 1), self.d
        require_dense(n + d, n)
        kappa = jacobi(self.alpha, self.beta, n + d).leading()
        conditions, columns = self._conditions(n + d), np.zeros((n + d, n))
        for k in range(n):
            lower = _solve(conditions[:, k : k + d], -conditions[:, [k + d]])
            columns[k : k + d + 1, k] = np.append(lower, 1) * (-1) ** self.gamma_plus / kappa[k + d]
        return columns

    def _divide(self, numerators: Array, graded: bool = False) -> Array:
        """Divide series in the P_j by chi. Dividing values would give 0/0 at its zeros.

        If `graded`, quotient k has degree k, and is kept clear of the errors of higher degrees.
        """
        size, n = numerators.shape
        recurrence = jacobi(self.alpha, self.beta, size + 1)
        diagonal, beside = recurrence.symmetric()
        # Multiplication by x is symmetric, and best conditioned, in the orthonormal polynomials.
        x = np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)
        norms = recurrence.norms()[:, None]
        times_chi = np.zeros((size, n))
        for coefficient in self.chi.coef[::-1]:
            times_chi = x @ times_chi + coefficient * np.eye(size, n)
        Q, R = qr(times_chi, mode="economic")
        _warn_if_lossy(np.linalg.cond(R))
        projected = Q.T @ (numerators * norms)
        return solve_triangular(R, np.triu(projected) if graded else projected) / norms[:n]


def _warn_if_lossy(growth: float) -> None:
    if growth * EPS > 1e-8:
        warn(
            f"cancelling chi magnifies rounding errors up to {growth:.0e}-fold here; lower n or "
            "the degree of chi, or use default_basis and moment_matrix, which do not divide"
        )


def _solve(matrix: Array, right: Array) -> Array:
    """Solve with equilibrated rows, since the r-th derivatives grow like k^(2r)."""
    scale = np.abs(matrix).max(axis=1, keepdims=True, initial=0)
    return np.linalg.solve(matrix / scale, right / scale)


def endpoint_moments(cells: Cells, alpha: float, beta: float, degree: int) -> Array:
    """Evaluate Lemma 4 as it stands. It cancels on narrow cells; `moment_matrix` does not.

    Parameters
    ----------
    cells : Cells
    alpha, beta : float
        The exponents of the Jacobi weight.
    degree : int
        The highest degree, at least 1.

    Returns
    -------
    ndarray
        J_i(1), ..., J_i(degree) in row i.
    """
    cells, degree = as_cells(cells), whole_number(degree, "degree", 1)
    require_dense(len(cells), degree)
    weight, unit = JacobiWeight(alpha, beta), np.zeros(len(cells))
    return cells._half * endpoint_formula(cells._spans(), weight, degree + 1, unit)[1:].T


def _shift(alpha: float, beta: float, zeta: int) -> tuple[JacobiWeight, float]:
    """Return the weight (1 - zeta x) omega, and the exponent of omega at x = zeta."""
    weight = JacobiWeight(alpha, beta)
    if zeta == 1:
        return JacobiWeight(weight.alpha + 1, beta), weight.alpha
    if zeta == -1:
        return JacobiWeight(alpha, weight.beta + 1), weight.beta
    raise ValueError(f"zeta is {zeta!r}; use 1 or -1")


def shifted_basis(alpha: float, beta: float, zeta: int, n: int) -> Basis:
    """Return 1 and the Q_k = (R_n - R_k) / (1 - zeta x), 0 < k < n, of Section 5.2.

    Parameters
    ----------
    alpha, beta : float
        The exponents before the shift. R_k is their P_k divided by P_k(zeta).
    zeta : {1, -1}
        The end at which the weight gains the factor 1 - zeta x.
    n : int
        The number of polynomials.

    Returns
    -------
    Basis
    """
    (shifted, exponent), n = _shift(alpha, beta, zeta), whole_number(n, "n", 1)
    alpha, beta = float(alpha), float(beta)
    require_dense(n, n)
    # (R_{j+1} - R_j) / (1 - zeta x) is a multiple of the shifted weight's P_j: sum from k up.
    j = np.arange(n)
    steps = -(2 * j + alpha + beta + 2) / (2 * exponent + 2) * zeta**j
    mix = np.tri(n) * (steps / endpoint_values(exponent + 1, n))[:, None]
    mix[:, 0] = j == 0
    return Basis(shifted, mix)


def shifted_moments(cells: Cells, alpha: float, beta: float, zeta: int) -> Array:
    """Return the moments of `shifted_basis` from the classical J_i(k) alone (Section 5.2).

    Parameters
    ----------
    cells : Cells
    alpha, beta, zeta
        As for `shifted_basis`.

    Returns
    -------
    ndarray of shape (N, N)
    """
    n, weight = len(as_cells(cells)), JacobiWeight(alpha, beta)
    alpha, beta, total = weight.alpha, weight.beta, weight.alpha + weight.beta + 2
    at_zeta = endpoint_values(_shift(alpha, beta, zeta)[1], n + 1) * zeta ** np.arange(n + 1)
    J = moment_matrix(cells, weight, default_basis(weight, n + 1))
    moments = J[:, n:] / at_zeta[n] - J[:, :n] / at_zeta[:n]
    moments[:, 0] = (1 + zeta * (alpha - beta) / total) * J[:, 0] - 2 * zeta / total * J[:, 1]
    return moments
