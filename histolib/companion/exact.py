"""The paper's definitions in exact arithmetic, with symbols where numbers would hide the result.

Functions and weights are SymPy expressions in `exact.x`, or in any symbol named x. Other symbols
are parameters. Nothing here uses a result of the paper, or computes with the floating-point
library, so both can be checked against it.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from math import factorial, prod
from typing import NamedTuple

import numpy as np
import sympy as sp

from .._core.arguments import whole_number
from ..cells import AngularCells, Cells
from ..endpoint_graph import IntervalFamily
from ..weights import JacobiWeight
from ._checker.algebra import cos, sin
from ._checker.sums import increasing, wave_sum
from ._checker.types import Exact, ExactMatrix
from ._exact import arguments, integrals
from ._exact.linear_algebra import characteristic, gram, gram_schmidt, make_divisible
from ._exact.show import show, x

__all__ = [
    "Arc",
    "Inertia",
    "arcs",
    "characteristic",
    "cos",
    "gram",
    "gram_schmidt",
    "increasing",
    "inertia",
    "jacobi",
    "make_divisible",
    "mean",
    "moment_matrix",
    "powers",
    "show",
    "sin",
    "wave_sum",
    "weight",
    "x",
]


def weight(alpha: Exact, beta: Exact) -> sp.Expr:
    """Return the Jacobi weight (1 - x)^alpha (1 + x)^beta of Section 1.

    Parameters
    ----------
    alpha, beta : fractions above -1, or expressions

    Returns
    -------
    expression in x
    """
    alpha, beta = arguments.exponents(alpha, beta)
    return (1 - x) ** alpha * (1 + x) ** beta


def powers(n: int) -> list[sp.Expr]:
    """Return the basis 1, x, ..., x^(n-1), from which Section 4.1 starts.

    Parameters
    ----------
    n : int
        At least 1.

    Returns
    -------
    list of n expressions in x
    """
    return [x**k for k in range(whole_number(n, "n", 1))]


def jacobi(n: int, alpha: Exact, beta: Exact) -> sp.Expr:
    """Return the Jacobi polynomial P_n, with P_n(1) = (alpha + 1)_n / n! as in Section 5.

    Parameters
    ----------
    n : int
        The degree.
    alpha, beta : fractions above -1, or expressions

    Returns
    -------
    expression in x

    Examples
    --------
    >>> from histolib.companion import exact
    >>> exact.jacobi(2, 0, 0)
    3*x**2/2 - 1/2
    """
    return _jacobi(whole_number(n, "n", 0), *arguments.exponents(alpha, beta))


@cache
def _jacobi(n: int, alpha: sp.Expr, beta: sp.Expr) -> sp.Expr:
    """Add up (n + a + b + 1)_m (a + m + 1)_(n-m) (x - 1)^m / (2^m m! (n - m)!) over m."""
    ring, (a, b, t) = sp.sring([alpha, beta, x], field=True)  # far faster than expressions
    total = ring.zero
    for m in range(n + 1):
        first = prod(n + a + b + 1 + j for j in range(m))
        second = prod(a + m + 1 + j for j in range(n - m))
        total += first * second * (t - 1) ** m / (2**m * factorial(m) * factorial(n - m))
    return total.as_expr()


class Arc(NamedTuple):
    """The cell [cos(centre + half), cos(centre - half)] of Section 3, inside [-1, 1].

    Attributes
    ----------
    centre, half : expressions
        The middle of the arc and half its length, as angles.
    """

    centre: Exact
    half: Exact


def arcs(centres: Iterable[Exact], rho: Exact) -> list[Arc]:
    """Return the arcs of half-length rho around some angles (Section 3).

    Parameters
    ----------
    centres : iterable of expressions
        Angles in [0, pi]. An arc around 0 or pi is cut in half.
    rho : expression
        Exact, not a float.

    Returns
    -------
    list of Arc

    Examples
    --------
    >>> import sympy as sp
    >>> from histolib.companion import exact
    >>> exact.arcs([0, sp.pi / 2], sp.Symbol("rho"))
    [Arc(centre=rho/2, half=rho/2), Arc(centre=pi/2, half=rho)]
    """
    rho = arguments.expression(rho, "rho")
    cut = {0: Arc(rho / 2, rho / 2), sp.pi: Arc(sp.pi - rho / 2, rho / 2)}
    return [cut.get(centre, Arc(centre, rho)) for centre in centres]


def moment_matrix(
    cells: Iterable[Arc | Sequence[Exact]] | Cells,
    weight: Exact | JacobiWeight | None,
    basis: Iterable[Exact],
    *,
    normalized: bool = False,
) -> sp.Matrix:
    """Integrate each basis function, times the weight, over each cell (Section 2).

    Parameters
    ----------
    cells : iterable of Arc or of (left, right), or Cells
        The ends may hold symbols, but no floats. A symbolic arc is taken to lie inside [0, pi].
        `Cells` store floats, so they serve only if they are `Cells.chebyshev` on [-1, 1], or if
        each end is a float that is exactly its decimal, as 0.25 is and 0.1 is not.
    weight : expression in x, JacobiWeight or None
        None stands for 1. The exponents of a `JacobiWeight` must be exact in the same way.
        On arcs: a polynomial times `weight(alpha, beta)`, with 2 alpha and 2 beta whole. On
        other cells anything, but the integrals of x^k times a weight that is no polynomial stay
        unevaluated, as unknowns.
    basis : iterable of expressions in x
        Polynomials, or quotients whose denominators the weight cancels.
    normalized : bool, optional
        Divide each row by its cell's mass, which gives H and not M.

    Returns
    -------
    sympy.Matrix
        A row for each cell, and a column for each basis function.

    Examples
    --------
    >>> from histolib.companion import exact
    >>> from histolib.companion.exact import x
    >>> exact.moment_matrix([(-1, 0), (0, 1)], 1 - x, exact.powers(2))
    Matrix([
    [3/2, -5/6],
    [1/2,  1/6]])
    """
    weight = arguments.weight(weight, cells.domain if isinstance(cells, Cells) else (-1, 1))
    if isinstance(cells, IntervalFamily):
        raise ValueError(f"cells is a family, which has no grid; {arguments.PAIRS}")
    if isinstance(cells, AngularCells):
        cells = arcs(*arguments.angles(cells))
    elif isinstance(cells, Cells):
        cells = arguments.ends(cells)
    # The integral of the leading 1 is the cell's mass.
    functions = [arguments.expression(f, "a basis function") for f in (1, *basis)]
    rows = []
    for cell in cells:
        mass, *row = _moments(cell, weight, functions)
        if normalized:
            row = [entry / mass for entry in row]
        rows.append(row)
    return sp.Matrix(rows)


def _moments(
    cell: Arc | Sequence[Exact], weight: sp.Expr, functions: list[sp.Expr]
) -> list[sp.Expr]:
    """Integrate each function, times the weight, over one cell."""
    pair = [arguments.expression(value, "a cell's end") for value in cell]
    if isinstance(cell, Arc):
        polynomial, singular = integrals.split_weight(integrals.factor_at_ends(weight))
        return [integrals.over_arc(polynomial * f, singular, *pair) for f in functions]
    polynomial, singular = integrals.split_weight(weight)
    return [integrals.over_interval(polynomial * f, singular, *pair) for f in functions]


def mean(f: Exact, alpha: Exact, beta: Exact) -> sp.Expr:
    """Return the average of a polynomial over [-1, 1], under a Jacobi weight (Section 5).

    Parameters
    ----------
    f : polynomial in x
        With exact coefficients, not floats.
    alpha, beta : fractions above -1, or expressions

    Returns
    -------
    expression

    Examples
    --------
    >>> from histolib.companion import exact
    >>> from histolib.companion.exact import x
    >>> exact.mean(x**2, 0, 0)
    1/3
    """
    alpha, beta = arguments.exponents(alpha, beta)
    terms = integrals.nonzero(integrals.coefficients(arguments.expression(f, "f")))
    return sp.Add(*(c * integrals.mean_of_power(n, alpha, beta) for n, c in terms))


class Inertia(NamedTuple):
    """How many eigenvalues are negative, zero and positive.

    Attributes
    ----------
    negative, zero, positive : int
        The three counts, with multiplicity.
    """

    negative: int
    zero: int
    positive: int


def inertia(G: ExactMatrix, level: Exact = 0) -> Inertia:
    """Count the eigenvalues of a symmetric matrix of fractions below, at and above a level.

    All roots of the characteristic polynomial are real, so Descartes' rule of signs is exact.

    Parameters
    ----------
    G : matrix, shape (n, n)
    level : whole number or fraction, optional

    Returns
    -------
    Inertia
        That of G - level I.

    Examples
    --------
    >>> from histolib.companion import exact
    >>> exact.inertia([[2, 1], [1, 2]], 1)
    Inertia(negative=0, zero=1, positive=1)
    """
    shift = arguments.expression(level, "level")
    polynomial = sp.Poly(characteristic(G), x, domain=sp.QQ)
    entries = np.asarray(G)
    if not shift.is_Rational or not np.array_equal(entries, entries.T):
        raise ValueError(f"inertia needs a symmetric G, and a fraction for the level {shift}")
    coefficients = polynomial.shift(shift).rep.to_list()

    # 0 is a root once for each trailing zero, and each change of sign is a positive root.
    zero = next(k for k, c in enumerate(reversed(coefficients)) if c)
    is_positive = [bool(c > 0) for c in coefficients if c]
    positive = sum(1 for before, after in pairwise(is_positive) if before != after)
    size = len(coefficients) - 1
    return Inertia(size - zero - positive, zero, positive)
