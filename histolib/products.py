"""Cartesian products of configurations and of polynomials (Remark 7)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.polynomial import chebyshev, polyutils
from numpy.typing import ArrayLike

from ._core.arguments import real_array, require_dense
from ._core.fixed import Fixed
from ._core.types import Array
from .cells import ProductCells
from .configurations import Configuration
from .weights import JacobiWeight


class ProductConfiguration(Fixed):
    """The product of diagonal configurations, which is again diagonal (Remark 7).

    Below, N is the number of boxes: the product of the factors' sizes.

    Parameters
    ----------
    *factors : Configuration
        One for each axis. Rows and columns are in the order of `numpy.kron`, in which the last
        axis runs fastest.

    Attributes
    ----------
    cells : ProductCells
        The boxes.
    weight : tuple of JacobiWeight
        One for each axis.

    Examples
    --------
    >>> import numpy as np
    >>> import histolib as hl
    >>> square = hl.ProductConfiguration(hl.first_kind(2, 0.3), hl.sine(3, 0.2))
    >>> square.cells.shape
    (2, 3)
    >>> M = square.matrix()
    >>> bool(np.allclose(M.T @ M, np.diag(square.gram_diagonal())))
    True
    """

    _FIXED = "cells", "weight"

    def __init__(self, *factors: Configuration) -> None:
        if not all(isinstance(factor, Configuration) for factor in factors):
            raise ValueError("factors must be configurations, such as first_kind(n, rho)")
        self._factors = factors
        self.cells = ProductCells(*(factor.cells for factor in factors))
        self.weight: tuple[JacobiWeight, ...] = tuple(factor.weight for factor in factors)

    def __repr__(self) -> str:
        return " x ".join(map(repr, self._factors))

    @property
    def row_weights(self) -> Array:
        """The diagonal of W, in an array of shape (N,)."""
        return _kronecker_product(factor.row_weights for factor in self._factors)

    def matrix(self) -> Array:
        """Return the moment matrix (Remark 7).

        Returns
        -------
        ndarray of shape (N, N)
            The Kronecker product of the factors' matrices.
        """
        size = math.prod(self.cells.shape)
        require_dense(size, size, "gram_diagonal, cond and histopolate need no matrix")
        return _kronecker_product(factor.matrix() for factor in self._factors)

    def gram_diagonal(self) -> Array:
        """Return the diagonal of M^T W M, with no matrix (Remark 7).

        Returns
        -------
        ndarray of shape (N,)
            All products of the factors' Gram diagonals.
        """
        return _kronecker_product(factor.gram_diagonal() for factor in self._factors)

    def cond(self) -> float:
        """Return the 2-norm condition number of W^(1/2) M (Remark 7).

        Returns
        -------
        float
            The product of the factors' condition numbers.
        """
        return math.prod(factor.cond() for factor in self._factors)


def _kronecker_product(arrays: Iterable[Array]) -> Array:
    return reduce(np.kron, arrays)


@dataclass(frozen=True, eq=False)
class ProductChebyshev:
    """A polynomial in several variables, as `histopolate` returns it for `ProductCells`.

    Call it to evaluate at scattered points, and use `grid` for all points of a grid.

    Attributes
    ----------
    coef : ndarray
        ``coef[j, k, ...]`` multiplies T_j T_k ..., each stretched over its axis.
    domains : tuple of (float, float)
        One for each axis.

    Examples
    --------
    >>> import numpy as np
    >>> import histolib as hl
    >>> p = hl.ProductChebyshev(np.array([[0, 0], [0, 1]]), ((-1, 1), (0, 2)))  # x (y - 1)
    >>> print(p([0.5, 1], 2))
    [0.5 1. ]
    """

    coef: Array
    domains: tuple[tuple[float, float], ...]

    def __call__(self, *coordinates: ArrayLike) -> Array:
        """Evaluate at points.

        Parameters
        ----------
        *coordinates : array_like
            One array for each axis. They are broadcast together.

        Returns
        -------
        ndarray
            The values, in the broadcast shape.
        """
        first, *rest = np.broadcast_arrays(*self._mapped(coordinates))
        require_dense(first.size, self.coef[0].size, "use the grid method, or fewer points")
        # Summing over the first axis leaves, for each point, a series in the other variables.
        values = chebyshev.chebval(first, self.coef)
        for t in rest:
            values = chebyshev.chebval(t, values, tensor=False)
        return values

    def grid(self, *coordinates: ArrayLike) -> Array:
        """Evaluate on a grid, which is much faster than a call on all its points.

        Parameters
        ----------
        *coordinates : array_like
            One flat array for each axis.

        Returns
        -------
        ndarray of shape (len(x), len(y), ...)
            Entry ``[i, j, ...]`` is the value at ``x[i], y[j], ...``.

        Examples
        --------
        >>> import numpy as np
        >>> import histolib as hl
        >>> p = hl.ProductChebyshev(np.array([[0, 0], [0, 1]]), ((-1, 1), (-1, 1)))  # x y
        >>> print(p.grid([1, 2], [1, 2, 3]))
        [[1. 2. 3.]
         [2. 4. 6.]]
        """
        values = self.coef
        # Each pass sums over the degrees on the first axis, and adds the points as the last.
        for t in self._mapped(coordinates):
            T = chebyshev.chebvander(t, len(values) - 1)
            values = np.tensordot(values, T, axes=(0, -1))
        return values

    def _mapped(self, coordinates: Sequence[ArrayLike]) -> list[Array]:
        """Map each coordinate from its domain to [-1, 1]."""
        if len(coordinates) != len(self.domains):
            raise ValueError(f"got {len(coordinates)} coordinates; give {len(self.domains)}")
        mapped = []
        for coordinate, domain in zip(coordinates, self.domains):
            x = real_array(coordinate, "coordinates")
            mapped.append(np.asarray(polyutils.mapdomain(x, domain, (-1, 1))))
        return mapped
