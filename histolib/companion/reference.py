"""Slow, plain computations from the definitions, to check the library against.

Integrals come from `mpmath.quad`, polynomials from explicit sums in powers of x, and determinants
from integer elimination. No formula is shared with the fast code, and nothing is imported from it
but the types that describe a problem.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import Any

import mpmath as mp
import numpy as np
from numpy.typing import ArrayLike
from sympy import ZZ
from sympy.polys.matrices import DomainMatrix

from .._core.guards import Array, Function, whole_number
from ..bases import Basis
from ..cells import AngularCells, Cells, as_cells
from ..weights import CONSTANT, JacobiWeight, Weight, as_weight

__all__ = ["box_averages", "chebyshev", "determinant", "moment_matrix", "monic_orthogonal"]


def moment_matrix(
    cells: Cells,
    weight: Weight | None,
    basis: Sequence[Any] | None = None,
    *,
    normalized: bool = False,
    digits: int | None = None,
) -> Array:
    """Integrate a basis over each cell, from the definition in Section 2.

    Parameters
    ----------
    cells, weight, normalized
        As for `histolib.moment_matrix`. A callable weight is given mpmath numbers; it and the
        basis must be smooth within each cell.
    basis : sequence, optional
        numpy polynomials, or other callables, which are given mpmath numbers. The default is
        that of `histolib.moment_matrix`, built here independently.
    digits : int, optional
        Return mpmath numbers that are correct to about this many digits.

    Returns
    -------
    ndarray
        Doubles, unless `digits` is given.
    """
    cells, weight = as_cells(cells), as_weight(weight)
    wanted = 16 if digits is None else whole_number(digits, "digits", 1)
    listed = None if basis is None else list(basis)
    if listed and isinstance(basis, Basis) and basis._domain == (-1, 1):
        listed = [np.polynomial.Chebyshev(f.coef, cells.domain) for f in listed]
    series = listed is None or all(hasattr(f, "mapparms") for f in listed)
    count = len(cells) if listed is None else max(len(f.coef) if series else 1 for f in listed)
    with mp.workdps(wanted + 4 + count // 2):  # powers of x lose about 0.4 digits per degree
        functions: list[Function] = [lambda t, k=k: t**k for k in range(count)]
        low, high = map(mp.mpf, cells.domain)

        def own(t: Any) -> Any:
            return (low + high) / 2 + (high - low) / 2 * t

        if listed is None:
            columns = _default_basis(weight, count)
        elif series:
            columns = [_powers(f, own(0), own(1) - own(0)) for f in listed]
        else:
            functions += [lambda t, f=f: f(own(t)) for f in listed]
            columns = [[0] * k + [1] for k in range(1, len(functions))]
        rows = []
        for a, b in _ends(cells):
            if series and isinstance(weight, JacobiWeight):
                integrals = _power_moments(a, b, weight, count, mp.mp.prec)
            else:
                try:
                    integrals = _integrate(functions, a, b, weight, own)
                except TypeError as error:
                    remedy = "write it with mpmath, as in mpmath.exp for numpy.exp"
                    raise ValueError(f"a function refused an mpmath number; {remedy}") from error
            scale = 1 / integrals[0] if normalized else (high - low) / 2
            rows.append([scale * mp.fdot(column, integrals[: len(column)]) for column in columns])
    return np.array(rows, dtype=float if digits is None else object)


def monic_orthogonal(weight: JacobiWeight, n: int) -> list[np.polynomial.Polynomial]:
    """Return the first n monic orthogonal polynomials, by Gram-Schmidt in high precision."""
    with mp.workdps(20 + n):
        return [np.polynomial.Polynomial(np.array(c, float)) for c in _gram_schmidt(weight, n)]


def chebyshev(kind: str, n: int) -> list[np.polynomial.Chebyshev]:
    """Return the first n of the Chebyshev polynomials "T", "U", "V" or "W", by their recurrence."""
    x = np.polynomial.Chebyshev([0, 1])
    second = {"T": x, "U": 2 * x, "V": 2 * x - 1, "W": 2 * x + 1}
    if kind not in second:
        raise ValueError(f'kind is {kind!r}; use "T", "U", "V" or "W"')
    polynomials = [x**0, second[kind]]
    while len(polynomials) < n:
        polynomials.append(2 * x * polynomials[-1] - polynomials[-2])
    return polynomials[:n]


def box_averages(f: Function, axes: Sequence[Cells], nodes: int = 16) -> Array:
    """Average f over product cells against the first-kind weight (Remark 7).

    Parameters
    ----------
    f : callable
        A function of d arrays. Its values may have further, trailing axes.
    axes : sequence of Cells
    nodes : int, optional
        Gauss-Legendre nodes along each axis of a box, laid in the angle, in double precision.

    Returns
    -------
    ndarray
        One row for each box, the last axis running fastest.
    """
    s, w = np.polynomial.legendre.leggauss(nodes)
    lines, rows = [], []
    for cells in axes:
        low, high = cells.domain
        a, b = np.arccos(np.array(_ends(cells), float)).T[:, :, None]
        lines.append((low + high) / 2 + (high - low) / 2 * np.cos((a + b) / 2 + (b - a) / 2 * s))
    for box in product(*lines):
        values = f(*np.meshgrid(*box, indexing="ij"))
        for _ in box:
            values = np.tensordot(w / 2, values, 1)
        rows.append(values)
    return np.array(rows)


def determinant(matrix: ArrayLike) -> int:
    """Return the determinant of an integer matrix exactly, by fraction-free elimination."""
    array = np.asarray(matrix)
    if array.dtype.kind not in "iu" or array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(f"matrix is {array.dtype} of shape {array.shape}; give square integers")
    return int(DomainMatrix.from_list(array.tolist(), ZZ).det())


def _ends(cells: Cells) -> list[tuple[Any, Any]]:
    """Return the exact ends of the cells, mapped to [-1, 1]."""
    with mp.extradps(40):  # so that a narrow cell keeps its width
        if not isinstance(cells, AngularCells):
            low, high = map(mp.mpf, cells.domain)
            return list((2 * cells.intervals.astype(object) - low - high) / (high - low))
        full = 2 * cells.period
        reach = mp.mpf(cells.reach) if cells.reach % 1 == 0 else mp.mpf(cells.rho) * full / mp.pi
        return [
            (mp.cospi(min((m + reach) / full, 1)), mp.cospi(max((m - reach) / full, 0)))
            for m in cells.centres().tolist()
        ]


@lru_cache(maxsize=4096)  # `precision` is the current one, and keeps the results apart
def _power_moments(a: Any, b: Any, weight: JacobiWeight, count: int, precision: int) -> list[Any]:
    return _integrate([lambda t, k=k: t**k for k in range(count)], a, b, weight, None)


def _integrate(
    functions: Sequence[Function], a: Any, b: Any, weight: Weight, own: Function | None
) -> list[Any]:
    """Integrate functions of t over [a, b]. A piece that is near an end is measured from it."""
    if b - a > min(1 + a, 1 - b) and a < 0 < b:
        halves = (_integrate(functions, *ends, weight, own) for ends in ((a, 0 * a), (0 * b, b)))
        return [left + right for left, right in zip(*halves)]
    side = 1 if a + b > 0 else -1
    gap, width = (1 - b if side == 1 else 1 + a), b - a
    jacobi = weight if isinstance(weight, JacobiWeight) else CONSTANT
    near, far = map(mp.mpf, (jacobi.alpha, jacobi.beta)[::side])
    # On a cell that touches the end, distance = width y^power removes the singularity.
    power = 1 / (1 + near) if gap == 0 and near < 0 else mp.mpf(1)

    # On one that nearly touches it, distance = gap exp(stretch y) moves it far away.
    stretch = mp.log1p(width / gap) if 0 < gap < width / 4 and near % 1 else 0

    @cache
    def point(y: Any) -> tuple[Any, Any]:
        offset = gap * mp.expm1(stretch * y) if stretch else width * y**power
        t, distance = (b - offset if side == 1 else a + offset), gap + offset
        density = stretch * distance if stretch else power * offset / y
        density *= distance**near * (2 - distance) ** far * t ** (2 * jacobi.p)
        if own is not None and weight is not jacobi:
            density *= weight(own(t))
        return t, density

    known_smooth = weight is jacobi and (gap > 0 or near in (-0.5, int(near)))
    method = "gauss-legendre" if known_smooth or gap > width / 4 else "tanh-sinh"
    unit = max(point(mp.mpf(y) / 8)[1] for y in (1, 3, 5, 7))  # quad's tolerance is absolute

    def integral(f: Callable[[Any], Any]) -> Any:
        def integrand(y: Any) -> Any:
            t, density = point(y)
            return f(t) * density / unit

        value, error = mp.quad(integrand, [0, 1], method=method, error=True, maxdegree=8)
        if not error <= 1000 * mp.eps * max(1, abs(value)):
            raise ValueError(
                f"the reference has not converged on [{float(a)}, {float(b)}]; split the cell at "
                "any kink, and write the functions with mpmath"
            )
        return value * unit

    return [integral(f) for f in functions]


def _powers(f: Any, centre: Any, half: Any) -> list[Any]:
    """Expand a numpy polynomial of x = centre + half t in powers of t, without rounding."""
    (a, b), (c, d) = map(mp.mpf, f.domain.tolist()), map(mp.mpf, f.window.tolist())
    slope = (d - c) / (b - a)
    t = np.polynomial.Polynomial(np.array([c + slope * (centre - a), slope * half], object))
    return list((type(f)(np.array([mp.mpf(c) for c in f.coef.tolist()], object))(t) + 0 * t).coef)


def _default_basis(weight: Weight, n: int) -> list[list[Any]]:
    jacobi = weight if isinstance(weight, JacobiWeight) else CONSTANT
    with mp.extradps(n):
        if jacobi.p:
            return _gram_schmidt(jacobi, n)
        alpha, beta = mp.mpf(jacobi.alpha), mp.mpf(jacobi.beta)

        def term(k: int, m: int) -> Any:  # of the hypergeometric sum, in powers of (x - 1) / 2
            rising = mp.rf(k + alpha + beta + 1, m) * mp.rf(alpha + m + 1, k - m)
            return rising / (mp.factorial(m) * mp.factorial(k - m))

        sums = ([term(k, m) for m in range(k + 1)] for k in range(n))
        return [_powers(np.polynomial.Polynomial(terms), -0.5, 0.5) for terms in sums]


def _gram_schmidt(weight: JacobiWeight, n: int) -> list[list[Any]]:
    moments = _power_moments(mp.mpf(-1), mp.mpf(1), weight, 2 * n - 1, mp.mp.prec)
    columns: list[list[Any]] = []
    for k in range(n):
        new = [mp.mpf(0)] * k + [mp.mpf(1)]
        for j, old in enumerate(columns):  # <x^k, Q_j> / <x^j, Q_j>
            ratio = mp.fdot(old, moments[k : k + j + 1]) / mp.fdot(old, moments[j : 2 * j + 1])
            new[: j + 1] = [x - ratio * y for x, y in zip(new, old)]
        columns.append(new)
    return columns
