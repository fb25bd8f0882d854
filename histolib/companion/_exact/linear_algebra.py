"""Exact Gram matrices, orthogonalization, divisibility and characteristic polynomials.

SymPy's DomainMatrix computes in the field of the entries, so it recognizes a zero pivot.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np
import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from .._checker.types import Exact, ExactMatrix
from .arguments import expression
from .show import x


def gram(M: ExactMatrix, W: ExactMatrix | Sequence[Exact] | None = None) -> sp.Matrix:
    """Return the Gram matrix M^T W M of Section 4.

    Parameters
    ----------
    M : matrix, shape (m, n)
    W : matrix of shape (m, m), or its diagonal, optional
        The default is the identity.

    Returns
    -------
    sympy.Matrix, shape (n, n)

    Examples
    --------
    >>> from histolib.companion import exact
    >>> exact.gram([[1, 1], [1, -1]], [1, 2])
    Matrix([
    [ 3, -1],
    [-1,  3]])
    """
    matrix = sp.Matrix(M)
    if np.asarray(W, object).ndim == 2:
        return matrix.T @ (sp.Matrix(W) @ matrix)
    weighted = matrix if W is None else sp.diag(*W) @ matrix
    if all(entry.is_Rational for entry in matrix):  # SymPy has a fast product for these
        return matrix.T @ weighted
    if not all(entry.is_commutative for entry in matrix):  # the result need not be symmetric
        return matrix.T @ weighted
    return _symmetric_product(matrix, weighted)


def _symmetric_product(A: sp.Matrix, B: sp.Matrix) -> sp.Matrix:
    """Return a symmetric A^T B from one triangle, since products of expressions are slow."""
    columns_of_A = A.T.tolist()
    columns_of_B = B.T.tolist()
    G = sp.zeros(A.cols)
    for j, k in combinations_with_replacement(range(A.cols), 2):
        products = (a * b for a, b in zip(columns_of_A[j], columns_of_B[k]))
        G[j, k] = G[k, j] = sp.Add(*products)
    return G


def gram_schmidt(G: ExactMatrix) -> list[sp.Expr]:
    """Return the monic orthogonal polynomials of an inner product (Section 4.1).

    Parameters
    ----------
    G : matrix, shape (n, n)
        The inner products of 1, x, x^2, ... with each other.

    Returns
    -------
    list of n expressions in x
        By rising degree.

    Raises
    ------
    ValueError
        If G is rounded or not symmetric, or gives a polynomial the length 0.

    Examples
    --------
    >>> from histolib.companion import exact
    >>> exact.gram_schmidt([[2, 1], [1, 1]])
    [1, x - 1/2]
    """
    products = _field_matrix(G).to_dense()
    if products != products.transpose():
        raise ValueError("G is not symmetric, so it is no inner product")

    # With G = L D L^T, the rows of L^-1 hold the polynomials, and D their squared lengths.
    lower, upper, swaps = products.lu()
    zero_pivots = [k for k, _ in swaps]
    zero_pivots += [k for k, pivot in enumerate(upper.diagonal()) if not pivot]
    if zero_pivots:
        degree = min(zero_pivots)
        raise ValueError(f"a polynomial of degree {degree} has length 0; G is no inner product")
    powers = sp.Matrix([x**k for k in range(lower.shape[0])])
    return list(lower.inv().to_Matrix() @ powers)


def make_divisible(f: Exact, others: Sequence[Exact], chi: Exact) -> tuple[list[sp.Expr], sp.Expr]:
    """Add a combination of d polynomials to f, so that chi divides it (Lemmas 3 and 5).

    Parameters
    ----------
    f : polynomial in x
    others : sequence of d polynomials in x
    chi : polynomial in x, of degree d

    Returns
    -------
    coefficients : list of d expressions
        Those of the one combination that works.
    quotient : polynomial in x

    Raises
    ------
    ValueError
        If no combination works, or several do, or if there are not d others.

    Examples
    --------
    >>> from histolib.companion import exact
    >>> from histolib.companion.exact import x
    >>> exact.make_divisible(x**2, [1], x - 1)
    ([-1], x + 1)
    """
    given = [expression(p, "a polynomial") for p in (chi, f, *others)]
    (divisor, *polynomials), options = sp.parallel_poly_from_expr(given, x, field=True)
    field = options.domain
    d = divisor.degree()
    if len(others) != d:
        raise ValueError(f"others holds {len(others)} polynomials; give the degree of chi, {d}")

    # The remainders must cancel. Column 0 holds that of f, and the rest those of the others.
    quotients, remainders = zip(*(p.div(divisor) for p in polynomials))
    rows = [[remainder.rep.nth(k) for remainder in remainders] for k in range(d)]
    system = DomainMatrix(rows, (d, d + 1), field)
    try:
        amounts = system[:, 1:].lu_solve(-system[:, :1]).to_list_flat() if d else []
    except DMNonInvertibleMatrixError:
        raise ValueError("a combination of the others is divisible by chi; replace one") from None

    quotient = quotients[0].rep  # `rep` keeps the coefficients in the field, which is faster
    for other, amount in zip(quotients[1:], amounts):
        quotient += other.rep.mul_ground(amount)
    terms = (field.to_sympy(c) * x**k for (k,), c in quotient.terms())
    return [field.to_sympy(amount) for amount in amounts], sp.Add(*terms)


def characteristic(G: ExactMatrix) -> list[int | sp.Rational]:
    """Return the coefficients of det(t I - G), for a matrix of fractions.

    Parameters
    ----------
    G : matrix, shape (n, n)

    Returns
    -------
    list of n + 1 whole numbers or fractions
        The highest power comes first.

    Examples
    --------
    >>> from histolib.companion import exact
    >>> exact.characteristic([[2, 1], [1, 2]])
    [1, -4, 3]
    """
    array = np.asarray(G)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(f"G has shape {array.shape}; give a square matrix")
    if array.dtype.kind in "iu":  # many times faster than through SymPy's own numbers
        return list(map(int, DomainMatrix.from_list(array.tolist(), sp.ZZ).charpoly()))
    matrix = _field_matrix(G)
    if matrix.domain != sp.QQ:
        raise ValueError(f"G has entries in {matrix.domain}; give whole numbers or fractions")
    return list(map(sp.QQ.to_sympy, matrix.charpoly()))


def _field_matrix(G: ExactMatrix) -> DomainMatrix:
    return DomainMatrix.from_Matrix(expression(sp.ImmutableMatrix(G), "G"), field=True)
