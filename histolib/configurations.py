"""Cells, weights and bases whose Gram matrix is exactly diagonal."""

from functools import cached_property

import numpy as np

from ._core.arguments import listing, require_dense, whole_number
from ._core.fixed import Fixed
from ._core.recurrence import endpoint_values
from ._core.types import Array
from .bases import Basis, default_basis, expansion_of
from .cells import Cells
from .generalized import shifted_basis
from .transforms import TRANSFORMS, Transform, row_weights
from .weights import JacobiWeight

FOURTH_KIND_WEIGHT = JacobiWeight(0.5, -0.5)
_GAUSS_POINTS = 10  # they integrate 1 - cos over a cell to full precision


class Configuration(Fixed):
    """Cells, a weight and a basis for which M^T W M is diagonal (Proposition 3).

    Get one from `first_kind`, `sine`, `fourth_kind` or `transform_configuration`. The rows run
    by rising angle, as in the paper, which is from right to left in x.

    Attributes
    ----------
    n : int
        The number of cells, and of polynomials.
    rho : float
        Half the angular length of a cell.

    Examples
    --------
    >>> import numpy as np
    >>> import histolib as hl
    >>> config = hl.transform_configuration("DCT-I", 5, 0.3)
    >>> M, W = config.matrix(), np.diag(config.row_weights)
    >>> bool(np.allclose(M.T @ W @ M, np.diag(config.gram_diagonal())))
    True
    """

    _FIXED = "n", "rho", "basis"

    def __init__(self, transform: Transform, n: int, rho: float) -> None:
        self._transform = transform
        self._cells = transform.cells(n, rho)
        self.n = self._cells.n
        self.rho = self._cells.rho

    def __repr__(self) -> str:
        return f"<configuration of {self.n} cells, rho = {self.rho:.6g}, {self.weight}>"

    @property
    def cells(self) -> Cells:
        """The cells [cos(tau_i + rho), cos(tau_i - rho)]."""
        return self._cells

    @property
    def centres(self) -> Array:
        """The rising angles tau_i, in an array of shape (n,)."""
        return self._cells.centres() * self._cells.unit

    @property
    def weight(self) -> JacobiWeight:
        """The weight under which the moments are taken."""
        return self._transform.weight

    @cached_property
    def basis(self) -> Basis:
        """The n polynomials that give the columns."""
        parent, factors = self._transform.parent(self.n)
        return Basis(parent, factors)

    @property
    def row_weights(self) -> Array:
        """The diagonal of W, of shape (n,). It is 2 for a cell cut in half at an end, else 1."""
        return row_weights(self._cells)

    def matrix(self) -> Array:
        """Return the moment matrix, in closed form (Proposition 3).

        Returns
        -------
        ndarray of shape (n, n)
            Row i belongs to cell i, and column k to ``basis[k]``. The entries are weighted
            integrals, or for `first_kind` weighted averages.

        Examples
        --------
        >>> import numpy as np
        >>> import histolib as hl
        >>> print(hl.first_kind(2, np.pi / 4).matrix().round(4))  # 1 and +-1/pi
        [[ 1.      0.3183]
         [ 1.     -0.3183]]
        """
        require_dense(self.n, self.n, "gram_diagonal, cond and histopolate need no matrix")
        Psi = self._transform.waves(self._cells, self.n)
        # A cell that is cut in half holds half of the integral.
        return Psi * self._gains() / self.row_weights[:, None]

    def gram_diagonal(self) -> Array:
        """Return the diagonal of M^T W M, in closed form and with no matrix.

        Returns
        -------
        ndarray of shape (n,)
            The nu_k gamma_k^2 of Proposition 3. They are the mu_k of Theorem 3 for `first_kind`,
            and `fourth_kind` gives the d_k of Theorem 6.

        Examples
        --------
        >>> import numpy as np
        >>> import histolib as hl
        >>> print(hl.first_kind(2, np.pi / 4).gram_diagonal().round(4))  # 2 and 2/pi^2
        [2.     0.2026]
        """
        return self._transform.norms(self._cells) * self._gains() ** 2

    def cond(self) -> float:
        """Return the 2-norm condition number of W^(1/2) M (Remarks 6 and 11).

        Returns
        -------
        float
            The square root of the largest entry of `gram_diagonal` over the smallest.

        Examples
        --------
        >>> import numpy as np
        >>> import histolib as hl
        >>> round(hl.first_kind(2, np.pi / 4).cond(), 4)
        3.1416
        """
        diagonal = self.gram_diagonal()
        return float(np.sqrt(diagonal.max() / diagonal.min()))

    def _gains(self) -> Array:
        """Return the column factors gamma_k in M = Psi diag(gamma)."""
        return self._transform.gains(self._cells)


class _FirstKind(Configuration):
    """DCT-II with P_k = a_k T_k for its basis, and rows divided by the mass 2 rho."""

    @cached_property
    def basis(self) -> Basis:
        return default_basis(self.weight, self.n)

    def _gains(self) -> Array:
        a = endpoint_values(-0.5, self.n)  # a_k = P_k(1)
        mass = 2 * self.rho
        return super()._gains() * a / mass


class _FourthKind(Configuration):
    """The cells of DCT-II, with the corrected basis of Theorem 6.

    By Lemma 6, column k >= 1 is minus that of DCT-II, and column 0 holds the masses. Only
    columns 0 and 1 fail to be orthogonal, which Theorem 5 mends.
    """

    @property
    def weight(self) -> JacobiWeight:
        return FOURTH_KIND_WEIGHT

    @property
    def _lambda(self) -> float:
        """The shift lambda_1 = sin(rho)^2 / (2 rho^2 + sin(rho)^2)."""
        ratio = self.rho / np.sin(self.rho)
        return float(1 / (2 * ratio**2 + 1))

    @cached_property
    def basis(self) -> Basis:
        parent, mix, domain = expansion_of(shifted_basis(-0.5, -0.5, zeta=1, n=self.n))
        mix[0, 1] -= self._lambda  # Q_1 - lambda_1, since the parent's P_0 is 1
        return Basis(parent, mix, domain)

    def matrix(self) -> Array:
        matrix = -super().matrix()
        matrix[:, 0] = fourth_kind_masses(self.centres, self.rho)
        matrix[:, 1] -= self._lambda * matrix[:, 0]
        return matrix

    def gram_diagonal(self) -> Array:
        diagonal = super().gram_diagonal()
        diagonal[0] = 2 * self.n * (2 * self.rho**2 + np.sin(self.rho) ** 2)
        diagonal[1] = 4 * self.n * self.rho**2 * self._lambda
        return diagonal


def fourth_kind_masses(tau: Array, rho: float) -> Array:
    """Return the masses 2 rho - 2 sin(rho) cos(tau) of Lemma 6, as a sum of positive terms.

    They are 2 (rho - sin(rho)) + 4 sin(rho) sin(tau / 2)^2. The first term would cancel for a
    small rho, so it is taken as the integral of 1 - cos(s) = 2 sin(s / 2)^2 over [-rho, rho].
    """
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    integrand = 2 * np.sin(rho * nodes / 2) ** 2
    excess = (rho * weights) @ integrand
    return excess + 4 * np.sin(rho) * np.sin(tau / 2) ** 2


def first_kind(n: int, rho: float) -> Configuration:
    """Return the configuration of Theorem 3, for the weight 1 / sqrt(1 - x^2).

    Parameters
    ----------
    n : int
        The number of cells, which are centred on the angles (2i - 1) pi / (2n).
    rho : float
        Half their angular length, 0 < rho <= pi / (2n).

    Returns
    -------
    Configuration
        Its matrix is the normalized H_N, in the Jacobi basis a_k T_k.

    Examples
    --------
    >>> import numpy as np
    >>> import histolib as hl
    >>> config = hl.first_kind(3, 0.2)
    >>> H = config.matrix()
    >>> bool(np.allclose(H.T @ H, np.diag(config.gram_diagonal())))
    True
    """
    return _FirstKind(TRANSFORMS["DCT-II"], n, rho)


def sine(n: int, rho: float) -> Configuration:
    """Return the configuration of Proposition 4, for the constant weight.

    Parameters
    ----------
    n : int
        The number of cells, which are centred on the angles i pi / (n + 1).
    rho : float
        Half their angular length, 0 < rho <= pi / (n + 1).

    Returns
    -------
    Configuration
        Its matrix holds the integrals of U_0, ..., U_{n-1}.

    Examples
    --------
    >>> import numpy as np
    >>> import histolib as hl
    >>> print(hl.sine(2, np.pi / 6).gram_diagonal().round(12))  # 2 (n + 1) sin(k rho)^2 / k^2
    [1.5   1.125]
    """
    return transform_configuration("DST-I", n, rho)


def fourth_kind(n: int, rho: float) -> Configuration:
    """Return the configuration of Theorem 6, for the weight sqrt((1 - x) / (1 + x)).

    Parameters
    ----------
    n : int
        The number of cells, at least 2. They are the cells of `first_kind`.
    rho : float
        Half their angular length, 0 < rho <= pi / (2n).

    Returns
    -------
    Configuration
        Its basis is 1 and (T_n - T_k) / (1 - x), with lambda_1 subtracted at k = 1.

    Examples
    --------
    >>> import numpy as np
    >>> import histolib as hl
    >>> config = hl.fourth_kind(4, 0.3)
    >>> M = config.matrix()
    >>> bool(np.allclose(M.T @ M, np.diag(config.gram_diagonal())))
    True
    """
    n = whole_number(n, "n", 2)
    return _FourthKind(TRANSFORMS["DCT-II"], n, rho)


def transform_configuration(name: str, n: int, rho: float) -> Configuration:
    """Return the configuration of one of the eight transforms that Section 4 names.

    Parameters
    ----------
    name : str
        "DCT-I" to "DCT-IV", or "DST-I" to "DST-IV".
    n : int
        The number of cells; at least 2 for DCT-I.
    rho : float
        Half their angular length: at most pi / (2n) for types II and IV, pi / n for type III
        and pi / (n + 1) for DST-I, and less than pi / (n - 1) for DCT-I.

    Returns
    -------
    Configuration
        Its matrix holds the integrals of T_k (DCT-I, II), V_k (DCT-III, IV), U_k (DST-I, II)
        or W_k (DST-III, IV).

    Examples
    --------
    >>> import histolib as hl
    >>> config = hl.transform_configuration("DCT-III", 3, 0.2)
    >>> config.weight
    JacobiWeight(alpha=-0.5, beta=0.0, p=0)
    >>> print(config.row_weights)  # the first cell is centred on the angle 0
    [2. 1. 1.]
    """
    if not isinstance(name, str) or name not in TRANSFORMS:
        raise ValueError(f"name is {name!r}; use one of {listing(TRANSFORMS)}")
    return Configuration(TRANSFORMS[name], n, rho)
