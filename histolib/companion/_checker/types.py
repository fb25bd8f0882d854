"""What the checks and the exact functions take."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from ..._core.types import Array

# One exact value.
Exact: TypeAlias = int | Fraction | sp.Expr | sp.Poly
# A matrix of them.
ExactMatrix: TypeAlias = sp.MatrixBase | Array | Sequence[Sequence[Exact]]
