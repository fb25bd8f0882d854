"""The paper's definitions in exact arithmetic, with symbols where numbers would hide the result.

Functions and weights are SymPy expressions in `x`, or in any symbol of that name. Other symbols
are parameters. Nothing here uses a result of the paper, or any code of the floating-point library,
so both can be checked against it.
"""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from itertools import zip_longest
from math import comb, factorial, prod
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from .._core.guards import whole_number
from ._algebra import cos, sin
from ._formulas import show, x
from ._sums import increasing, wave_sum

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

_HALF = sp.S.Half
# For each singular part of a weight: it times sin(theta) is a factor, times a wave, of this
# frequency.
_IN_THE_ANGLE = {
    sp.S.One: (1, sin, 1),
    (1 - x) ** -_HALF: (sp.sqrt(2), cos, _HALF),
    (1 + x) ** -_HALF: (sp.sqrt(2), sin, _HALF),
    (1 - x) ** -_HALF * (1 + x) ** -_HALF: (1, cos, 0),
}


def _exact(value: Any, name: str) -> sp.Expr:
    expression = sp.sympify(value.as_expr() if isinstance(value, sp.Poly) else value, strict=True)
    if expression.has(sp.Float):
        raise ValueError(f"{name} is {value}, which is rounded; write 0.3 as sympy.Rational(3, 10)")
    if not expression.is_Matrix and not expression.is_commutative:
        raise ValueError(f"{name} is {value}, which need not commute; use ordinary symbols")
    own = {s: x for s in expression.free_symbols if str(s) == "x" and s != x}
    return expression.xreplace(own) if own else expression


def _exponents(alpha: Any, beta: Any) -> tuple[sp.Expr, sp.Expr]:
    pair = _exact(alpha, "alpha"), _exact(beta, "beta")
    if any(exponent.is_number and exponent <= -1 for exponent in pair):
        raise ValueError(f"alpha and beta are {pair}, which gives infinite mass; use values > -1")
    return pair


def weight(alpha: Any, beta: Any) -> sp.Expr:
    """Return the Jacobi weight (1 - x)^alpha (1 + x)^beta of Section 1."""
    alpha, beta = _exponents(alpha, beta)
    return (1 - x) ** alpha * (1 + x) ** beta


def powers(n: int) -> list[sp.Expr]:
    """Return the basis 1, x, ..., x^(n-1), from which Section 4.1 starts."""
    return [x**k for k in range(whole_number(n, "n", 1))]


def jacobi(n: int, alpha: Any, beta: Any) -> sp.Expr:
    """Return the Jacobi polynomial P_n, with P_n(1) = (alpha + 1)_n / n! as in Section 5."""
    return _jacobi(whole_number(n, "n", 0), *_exponents(alpha, beta))


@cache
def _jacobi(n: int, alpha: sp.Expr, beta: sp.Expr) -> sp.Expr:
    _, (a, b, t) = sp.sring([alpha, beta, x], field=True)
    terms = (
        prod([n + a + b + 1 + j for j in range(m)] + [a + j for j in range(m + 1, n + 1)])
        * (t - 1) ** m
        / (2**m * factorial(m) * factorial(n - m))
        for m in range(n + 1)
    )
    return sum(terms, 0 * t).as_expr()


class Arc(NamedTuple):
    """The cell [cos(centre + half), cos(centre - half)] of Section 3, inside [-1, 1]."""

    centre: Any
    half: Any


def arcs(centres: Iterable[Any], rho: Any) -> list[Arc]:
    """Return the arcs of half-length rho around some angles. One around 0 or pi is cut in half."""
    rho = _exact(rho, "rho")
    cut = {0: Arc(rho / 2, rho / 2), sp.pi: Arc(sp.pi - rho / 2, rho / 2)}
    return [cut.get(centre, Arc(centre, rho)) for centre in centres]


def moment_matrix(
    cells: Iterable[Any], weight: Any, basis: Iterable[Any], *, normalized: bool = False
) -> sp.Matrix:
    """Integrate each basis function, times the weight, over each cell (Section 2).

    Parameters
    ----------
    cells : iterable of Arc or of (left, right)
        The ends may hold symbols. A symbolic arc is taken to lie inside [0, pi].
    weight : expression in x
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

    Examples
    --------
    >>> moment_matrix([(-1, 0), (0, 1)], 1 - x, powers(2))
    Matrix([
    [3/2, -5/6],
    [1/2,  1/6]])
    """
    weight, rows = _exact(weight, "weight"), []
    functions = [_exact(f, "a basis function") for f in (1, *basis)]
    for cell in cells:
        ends = [_exact(end, "a cell's end") for end in cell]
        integrate = _over_arc if isinstance(cell, Arc) else _over_interval
        factor, singular = _split(_by_ends(weight) if isinstance(cell, Arc) else weight)
        mass, *row = (integrate(factor * f, singular, *ends) for f in functions)
        rows.append([entry / mass for entry in row] if normalized else row)
    return sp.Matrix(rows)


@cache
def _by_ends(weight: sp.Expr) -> sp.Expr:
    """Take the factors 1 - x and 1 + x, which are positive on arcs, out of roots and fractions."""
    result = sp.S.One
    for part in sp.Mul.make_args(weight):
        base, exponent = part.as_base_exp()
        for end in (1, -1) if not part.is_polynomial(x) and base.is_rational_function(x) else ():
            for side, power in (0, 1), (1, -1):  # the numerator, and then the denominator
                while sp.fraction(sp.cancel(base))[side].subs(x, end) == 0:
                    base = sp.cancel(base / (1 - end * x) ** power)
                    result *= (1 - end * x) ** (power * exponent)
        result *= base**exponent
    return result


@cache
def _split(weight: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Write a weight as a polynomial, times a rest whose exponents lie in (-1, 0] if they can."""
    factor = singular = sp.S.One
    for part in sp.Mul.make_args(weight):
        base, exponent = part.as_base_exp()
        whole = max(0, sp.ceiling(exponent.as_coeff_Add()[0])) if base.is_polynomial(x) else 0
        whole = whole if part.has(x) else exponent
        factor, singular = factor * base**whole, singular * base ** (exponent - whole)
    return factor, singular


@cache
def _coefficients(f: sp.Expr) -> list[sp.Expr]:
    """Return the coefficients of 1, x, x^2, ... in a polynomial."""
    if not f.has(x) or f == x:
        return [sp.S.Zero, sp.S.One] if f == x else [f]
    if not f.is_polynomial(x):
        if not (cancelled := sp.cancel(f)).is_polynomial(x):
            raise ValueError(f"{f} is no polynomial in x; use companion.reference for it")
        return _coefficients(cancelled)
    # sympy.Poly would also cancel each coefficient, which is slow when they hold symbols.
    parts = list(map(_coefficients, [f.base] * int(f.exp) if f.is_Pow else f.args))
    if f.is_Add:
        return [sp.Add(*terms) for terms in zip_longest(*parts, fillvalue=0)]
    product = reduce(np.convolve, (np.array(part, object) for part in parts))
    return list(product)


@cache
def _over_interval(f: sp.Expr, singular: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if (b - a).is_nonpositive:
        raise ValueError(f"the cell [{a}, {b}] is empty or reversed; each cell needs left < right")
    return sp.Add(*(c * _power_integral(k, singular, a, b) for k, c in enumerate(_coefficients(f))))


@cache
def _power_integral(k: int, singular: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if singular == 1:
        return (b ** (k + 1) - a ** (k + 1)) / (k + 1)
    return sp.Integral(x**k * singular, (x, a, b))


def _over_arc(f: sp.Expr, singular: sp.Expr, centre: sp.Expr, half: sp.Expr) -> sp.Expr:
    if singular not in _IN_THE_ANGLE:
        raise ValueError(
            f"the weight's factor {singular} has no exact integral on arcs; "
            "use exact.weight(alpha, beta) with 2 alpha and 2 beta whole"
        )
    _require_inside(centre, half)
    wave = _IN_THE_ANGLE[singular][1]
    return sp.Add(*(c * _wave_integral(wave, k, centre, half) for k, c in _fourier(f, singular)))


@cache
def _require_inside(centre: sp.Expr, half: sp.Expr) -> None:
    if half.is_nonpositive or (centre - half).is_negative or (sp.pi - centre - half).is_negative:
        raise ValueError(f"the arc {centre} +- {half} is empty or leaves [0, pi]; change rho")


@cache
def _fourier(f: sp.Expr, singular: sp.Expr) -> list[tuple[Any, sp.Expr]]:
    """Expand f(x) singular(x) sin(theta) in waves, from x = (e^(i theta) + e^(-i theta)) / 2."""
    scale, wave, lowest = _IN_THE_ANGLE[singular]
    terms: dict[Any, list[sp.Expr]] = {}
    for n, c in enumerate(_coefficients(f)):
        for j in range(n + 1 if c != 0 else 0):
            k = lowest + n - 2 * j
            sign = -1 if k < 0 and wave is sin else 1
            terms.setdefault(abs(k), []).append(c * sp.Rational(sign * comb(n, j), 2**n))
    return [(k, scale * c) for k, parts in terms.items() if (c := sp.Add(*parts)) != 0]


@cache
def _wave_integral(wave: Any, k: Any, centre: sp.Expr, half: sp.Expr) -> sp.Expr:
    if not k:
        return 2 * half * wave(0)
    if not centre.free_symbols:  # the same as below, with the difference written as a product
        return 2 * sin(k * half) / k * wave(k * centre)
    low, high = (sp.expand(k * end) for end in (centre - half, centre + half))
    return (sin(high) - sin(low) if wave is cos else cos(low) - cos(high)) / k


def mean(f: Any, alpha: Any, beta: Any) -> sp.Expr:
    """Return the average of a polynomial over [-1, 1], under a Jacobi weight (Section 5)."""
    exponents = _exponents(alpha, beta)
    terms = enumerate(_coefficients(_exact(f, "f")))
    return sp.Add(*(c * _mean_power(n, *exponents) for n, c in terms))


@cache
def _mean_power(n: int, alpha: sp.Expr, beta: sp.Expr) -> sp.Expr:
    """Expand x^n in powers of 1 + x, whose integrals are beta functions."""
    total, ratio = sp.S.Zero, sp.S.One
    for j in range(n + 1):
        total += (-1) ** (n - j) * comb(n, j) * ratio
        ratio *= 2 * (beta + 1 + j) / (alpha + beta + 2 + j)
    return total


def gram(M: Any, W: Any = None) -> sp.Matrix:
    """Return the Gram matrix M^T W M of Section 4. W is a matrix, its diagonal, or None for I."""
    M = sp.Matrix(M)
    return M.T @ (M if W is None else (sp.Matrix(W) if np.ndim(W) == 2 else sp.diag(*W)) @ M)


def gram_schmidt(G: Any) -> list[sp.Expr]:
    """Return the monic orthogonal polynomials of an inner product (Section 4.1).

    Parameters
    ----------
    G : matrix
        The inner products of 1, x, x^2, ... with each other.

    Returns
    -------
    list of expressions in x
    """
    products = _field_matrix(G).to_dense()
    if products != products.transpose():
        raise ValueError("G is not symmetric, so it is no inner product")
    lower, upper, swaps = products.lu()  # G = L D L^T, so the rows of the inverse of L hold them
    if bad := [k for k, _ in swaps] + [k for k, h in enumerate(upper.diagonal()) if not h]:
        raise ValueError(f"a polynomial of degree {min(bad)} has length 0; G is no inner product")
    return list(lower.inv().to_Matrix() @ sp.Matrix(powers(lower.shape[0])))


def make_divisible(f: Any, others: Sequence[Any], chi: Any) -> tuple[list[sp.Expr], sp.Expr]:
    """Add a combination of d polynomials to f, so that chi divides it (Lemmas 3 and 5).

    Parameters
    ----------
    f : polynomial in x
    others : sequence of d polynomials in x
    chi : polynomial in x, of degree d

    Returns
    -------
    coefficients : list
        Those of the one combination that works. If there is none, or several, it is an error.
    quotient : polynomial in x
    """
    given = [_exact(p, "a polynomial") for p in (chi, f, *others)]
    (divisor, *polynomials), options = sp.parallel_poly_from_expr(given, x, field=True)
    d, field = divisor.degree(), options.domain
    if len(others) != d:
        raise ValueError(f"others holds {len(others)} polynomials; give the degree of chi, {d}")
    quotients, remainders = zip(*(p.div(divisor) for p in polynomials))
    rows = [[r.rep.nth(i) for r in remainders] for i in range(d)]
    system = DomainMatrix(rows, (d, d + 1), field)
    try:
        amounts = system[:, 1:].lu_solve(-system[:, :1]).to_list_flat() if d else []
    except DMNonInvertibleMatrixError:
        raise ValueError("a combination of the others is divisible by chi; replace one") from None
    quotient = sum((q.rep.mul_ground(c) for q, c in zip(quotients[1:], amounts)), quotients[0].rep)
    terms = (field.to_sympy(c) * x**k for (k,), c in quotient.terms())
    return [field.to_sympy(c) for c in amounts], sp.Add(*terms)


def _field_matrix(G: Any) -> DomainMatrix:
    return DomainMatrix.from_Matrix(_exact(sp.ImmutableMatrix(G), "G"), field=True)


def characteristic(G: Any) -> list[Any]:
    """Return the coefficients of det(t I - G), highest first, for a matrix of fractions."""
    array = np.asarray(G)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(f"G has shape {array.shape}; give a square matrix")
    if array.dtype.kind in "iu":  # many times faster than through SymPy's own numbers
        return list(map(int, DomainMatrix.from_list(array.tolist(), sp.ZZ).charpoly()))
    matrix = _field_matrix(G)
    if matrix.domain != sp.QQ:
        raise ValueError(f"G has entries in {matrix.domain}; give whole numbers or fractions")
    return list(map(sp.QQ.to_sympy, matrix.charpoly()))


class Inertia(NamedTuple):
    """How many eigenvalues are negative, zero and positive."""

    negative: int
    zero: int
    positive: int


def inertia(G: Any, level: Any = 0) -> Inertia:
    """Count the eigenvalues of a symmetric matrix of fractions below, at and above a level.

    All roots of the characteristic polynomial are real, so Descartes' rule of signs is exact.

    Examples
    --------
    >>> inertia([[2, 1], [1, 2]], 1)
    Inertia(negative=0, zero=1, positive=1)
    """
    level, c = _exact(level, "level"), characteristic(G)
    if not level.is_Rational or not np.array_equal(G, np.transpose(G)):
        raise ValueError(f"inertia needs a symmetric G, and a fraction for the level {level}")
    c = sp.Poly(c, x, domain=sp.QQ).shift(level).rep.to_list()
    signs = [bool(a > 0) for a in c if a]
    zero = next(k for k, a in enumerate(reversed(c)) if a)
    positive = sum(a != b for a, b in zip(signs, signs[1:]))
    return Inertia(len(c) - 1 - zero - positive, zero, positive)
