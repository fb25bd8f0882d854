"""Moment matrices: weighted integrals of a basis over cells."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from .._core.guards import DENSE_LIMIT, Array, Function, evaluate, require_dense
from .._core.recurrence import jacobi
from ..bases import Basis, default_basis
from ..cells import AngularCells, Cells, Spans, as_cells
from ..weights import JacobiWeight, Weight, as_weight
from .adaptive import adaptive_averages, adaptive_rule
from .gauss import Rule, jacobi_rule, locate
from .masses import from_logs, log_masses


def moment_matrix(
    cells: Cells,
    weight: Weight | None,
    basis: Sequence[Function] | None = None,
    *,
    normalized: bool = False,
) -> Array:
    """Integrate a basis against a weight over each cell: M of Section 2, or H of Section 3.

    Parameters
    ----------
    cells : Cells
    weight : JacobiWeight, callable or None
        None is the constant weight. A `JacobiWeight` is stretched over the cells' domain, and
        any other callable is a function of the cells' own coordinate.
    basis : Basis or sequence of callables, optional
        The default is `default_basis`, with one polynomial for each cell. A `Basis` on [-1, 1]
        is stretched over the domain like a `JacobiWeight`; all other callables, its single
        elements included, take the cells' own coordinate.
    normalized : bool, optional
        Divide each row by its cell's mass, which turns integrals into averages.

    Returns
    -------
    ndarray
        One row for each cell and one column for each element of the basis.

    Examples
    --------
    >>> print(moment_matrix(Cells.from_edges([-1, 0, 1]), None).round(12))
    [[ 1.  -0.5]
     [ 1.   0.5]]
    """
    cells, weight = as_cells(cells), as_weight(weight)
    listed = isinstance(basis, Collection) and len(basis) > 0
    if not (basis is None or isinstance(basis, Basis) or (listed and all(map(callable, basis)))):
        raise ValueError(f"basis is {basis!r}; give a list of one or more functions, or None")
    require_dense(len(cells), len(cells if basis is None else basis), "use fewer cells")
    basis = default_basis(weight, len(cells)) if basis is None else basis
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(basis, Basis) and basis._domain in ((-1, 1), cells.domain):
            matrix, log_mass = _parent_averages(cells, weight, basis)
            matrix = basis._combine(matrix)
        else:
            matrix, log_mass = _listed_averages(cells, weight, basis)
        if not normalized:
            matrix *= from_logs(log_mass, cells)[:, None]
    if not np.isfinite(matrix).all():
        raise ValueError(
            "the basis overflows the range of a double; use a lower degree or milder exponents"
        )
    return matrix


def rule_for(cells: Cells, weight: Weight, degree: Array | int, own: bool = False) -> Rule:
    """Return a rule that averages polynomials of this degree, with nodes in t or in own units."""
    if not isinstance(weight, JacobiWeight):
        return adaptive_rule(cells, weight, degree, own)
    spans: Any = locate(cells) if own else cells._spans()
    return jacobi_rule(spans, weight, degree)


def chebyshev_averages(cells: Cells, weight: Weight, degree: int) -> tuple[Array, Array]:
    """Average T_0, ..., T_degree over the cells. Also return their log-masses."""
    return _by_rule(cells, weight, lambda rule: rule.chebyshev_averages(degree), degree)


def _by_rule(
    cells: Cells, weight: Weight, average: Callable[[Rule], Array], degree: int, own: bool = False
) -> tuple[Array, Array]:
    """Average polynomials by a rule for their degree. Also return the cells' log-masses."""
    if not isinstance(cells, AngularCells) and np.diff(cells.intervals).sum() > 16 * cells._half:
        # Heavy overlap: integrate each stretch between two endpoints once (Proposition 1).
        grid, index = np.unique(cells.intervals, return_inverse=True)
        left, right = index.reshape(-1, 2).T
        if len(cells) * len(grid) <= 2 * DENSE_LIMIT:
            j = np.arange(len(grid) - 1)
            inside = (left[:, None] <= j) & (j < right[:, None])
            used = inside.any(axis=0)
            pieces = Cells(np.column_stack([grid[:-1], grid[1:]])[used], cells.domain)
            rule = rule_for(pieces, weight, degree, own)
            shares = np.where(inside[:, used], rule.log_mass, -np.inf)
            peak = shares.max(axis=1, keepdims=True)
            total = np.exp(shares - peak, out=shares).sum(axis=1, keepdims=True)
            return shares @ average(rule) / total, (peak + np.log(total))[:, 0]
    rule = rule_for(cells, weight, degree, own)
    return average(rule), rule.log_mass


def _listed_averages(
    cells: Cells, weight: Weight, basis: Sequence[Function]
) -> tuple[Array, Array]:
    """Average a list of numpy polynomials by one rule, and other functions adaptively."""
    degrees = [getattr(f, "degree", None) for f in basis]
    if not all(callable(degree) for degree in degrees):
        columns = [adaptive_averages(f, cells, weight) for f in basis]
        return np.column_stack(columns), log_masses(cells, weight)

    def values(x: Array) -> Array:
        return np.array([evaluate(f, "basis", x) for f in basis])

    top = int(max(degree() for degree in degrees if degree))
    return _by_rule(cells, weight, lambda rule: rule.averages(values, len(basis)), top, own=True)


def _parent_averages(cells: Cells, weight: Weight, basis: Basis) -> tuple[Array, Array]:
    """Average the orthogonal polynomials in which the basis is expanded."""
    count, values, parent = len(basis._mix), basis._recurrence.values, basis._parent
    if weight != parent or parent.p or count < 3:
        return _by_rule(cells, weight, lambda rule: rule.averages(values, count), count - 1)
    # Lemma 4 subtracts two endpoint values and so errs by eps / width. Where that is too much,
    # the polynomials hardly turn within the cell and a short Gauss rule is cheap.
    spans = cells._spans()
    narrow = spans.width < max(1e-4, 0.2 / count)
    linear = jacobi_rule(spans, parent, 1)
    rows = endpoint_formula(spans, parent, count, linear.log_mass)
    if narrow.any():
        short = jacobi_rule(spans.take(narrow), parent, count - 1)
        rows[:, narrow] = short.averages(values, count).T
    # P_1 fades as alpha and beta approach -1, and Lemma 4 would lose it on any cell.
    rows[:2] = linear.averages(jacobi(parent.alpha, parent.beta, 2).values, 2).T
    return rows.T, linear.log_mass


def endpoint_formula(spans: Spans, weight: JacobiWeight, count: int, log_unit: Array) -> Array:
    """Return J_i(n) / exp(log_unit[i]) by Lemma 4, in rows 1 to count - 1. Row 0 is zero."""
    alpha, beta = weight.alpha + 1, weight.beta + 1
    index: Any
    points, index = np.unique([spans.left, spans.right], return_inverse=True)
    values = jacobi(alpha, beta, count - 1).values(points)
    left, right = index.reshape(2, -1)
    with np.errstate(divide="ignore"):
        below = np.log([spans.below, spans.below + spans.width])
        above = np.log([spans.above + spans.width, spans.above])
    at_left, at_right = np.exp(alpha * above + beta * below - log_unit)
    if np.array_equal(left, np.arange(len(points) - 1)) and np.array_equal(right, left + 1):
        left, right = np.s_[:-1], np.s_[1:]  # adjacent cells in order need no gathering
    moments, step = np.zeros((count, len(log_unit))), max(1, 2**15 // len(log_unit))
    for n in range(1, count, step):  # a few degrees at a time, to stay in the cache
        block, out = values[n - 1 : n - 1 + step], moments[n : n + step]
        np.multiply(block[:, left], at_left, out=out)
        out -= block[:, right] * at_right
        out *= 0.5 / np.arange(n, n + len(out))[:, None]
    return moments
