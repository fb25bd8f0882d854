"""Weighted histopolation: polynomials from their averages over intervals.

Theorem numbers refer to A. Guessab, F. Nudo and S. Serra-Capizzano, "Exactly Diagonal Gram
Matrices in Jacobi Weighted Histopolation". Modules that start with an underscore are private.
"""

from . import criterion, families, generalized, spectra
from ._averages import cell_averages
from ._basis import Basis, default_basis
from ._cells import Cells
from ._configurations import Configuration, first_kind, fourth_kind, sine, transform_configuration
from ._family import IntervalFamily
from ._guards import AccuracyWarning
from ._histopolate import histopolate, lebesgue_constant
from ._masses import masses
from ._moments import moment_matrix
from ._orthogonal import orthogonal_basis
from ._product import ProductCells, ProductChebyshev, ProductConfiguration
from ._weights import JacobiWeight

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
