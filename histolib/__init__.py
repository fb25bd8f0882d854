"""Weighted histopolation: polynomials from their averages over intervals.

Theorem numbers refer to A. Guessab, F. Nudo and S. Serra-Capizzano, "Exactly Diagonal Gram
Matrices in Jacobi Weighted Histopolation". Import names from here, or from the modules
that `__all__` lists.

A problem is made of `Cells`, a weight such as a `JacobiWeight`, and data. `cell_averages` gives
the data of a function, and `histopolate` the polynomial of the data. `moment_matrix` is the
matrix that the paper studies: Section 2 with `IntervalFamily`, `families` and `spectra`,
Section 3 with `first_kind`, Section 4 with `criterion` and `orthogonal_basis`, and Section 5
with `generalized` and `fourth_kind`.

Bad input raises `ValueError`, and a doubtful result gives an `AccuracyWarning`. No dense matrix
may pass the size limit of 8192 x 8192 entries.

Examples
--------
>>> import numpy as np
>>> import histolib as hl
>>> cells = hl.Cells.chebyshev(16)
>>> weight = hl.JacobiWeight(0.5, -0.5)
>>> averages = hl.cell_averages(np.exp, cells, weight)
>>> p = hl.histopolate(cells, averages=averages, weight=weight)
>>> print(p(1.0).round(8))
2.71828183
"""

from . import (
    _moved_modules,  # noqa: F401
    criterion,
    families,
    generalized,
    spectra,
)
from ._core.accuracy import AccuracyWarning
from ._quadrature.averages import cell_averages
from ._quadrature.masses import masses
from ._quadrature.moments import moment_matrix
from ._solve.histopolate import histopolate, lebesgue_constant
from .bases import Basis, default_basis
from .cells import Cells, ProductCells
from .configurations import Configuration, first_kind, fourth_kind, sine, transform_configuration
from .endpoint_graph import IntervalFamily
from .orthogonal import orthogonal_basis
from .products import ProductChebyshev, ProductConfiguration
from .weights import JacobiWeight

__version__ = "0.6.0"

__all__ = [
    "AccuracyWarning",
    "Basis",
    "Cells",
    "Configuration",
    "IntervalFamily",
    "JacobiWeight",
    "ProductCells",
    "ProductChebyshev",
    "ProductConfiguration",
    "cell_averages",
    "criterion",
    "default_basis",
    "families",
    "first_kind",
    "fourth_kind",
    "generalized",
    "histopolate",
    "lebesgue_constant",
    "masses",
    "moment_matrix",
    "orthogonal_basis",
    "sine",
    "spectra",
    "transform_configuration",
]
