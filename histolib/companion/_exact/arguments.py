"""Read the arguments of `exact` as SymPy expressions, refusing what is rounded."""

import sympy as sp

from ...cells import AngularCells, Cells
from ...weights import JacobiWeight
from .._checker.types import Exact
from .show import x

PAIRS = (
    "pass the cells' ends as SymPy numbers, such as [(grid[l], grid[r]) for l, r in family.pairs] "
    "for a grid of sympy.Rational"
)


def expression(value: Exact, name: str) -> sp.Expr:
    """Return an exact expression, in which any symbol named x has become `x`."""
    try:
        e = sp.sympify(value.as_expr() if isinstance(value, sp.Poly) else value, strict=True)
    except sp.SympifyError:
        raise ValueError(
            f"{name} is a {type(value).__name__}; give a SymPy number or an expression in exact.x"
        ) from None
    if e.has(sp.Float):
        raise ValueError(f"{name} is {value}, which is rounded; write 0.3 as sympy.Rational(3, 10)")
    if not e.is_Matrix and not e.is_commutative:
        raise ValueError(f"{name} is {value}, which need not commute; use ordinary symbols")
    namesakes = {symbol: x for symbol in e.free_symbols if str(symbol) == "x" and symbol != x}
    return e.xreplace(namesakes) if namesakes else e


def exponents(alpha: Exact, beta: Exact) -> tuple[sp.Expr, sp.Expr]:
    """Return the exponents of a Jacobi weight."""
    pair = expression(alpha, "alpha"), expression(beta, "beta")
    if any(exponent.is_number and exponent <= -1 for exponent in pair):
        raise ValueError(f"alpha and beta are {pair}, which gives infinite mass; use values > -1")
    return pair


def _fraction(value: float, name: str, remedy: str) -> sp.Rational:
    """Return a float as a fraction, if it is exactly the decimal that stands for it."""
    fraction = sp.Rational(value)
    if fraction != sp.Rational(repr(value)):
        raise ValueError(f"{name} is the float {value}, which is rounded; {remedy}")
    return fraction


def weight(given: Exact | JacobiWeight | None, domain: tuple[float, float]) -> sp.Expr:
    """Return a weight as an expression. `domain` is that of the cells."""
    if given is None:
        return sp.S.One
    if not isinstance(given, JacobiWeight):
        return expression(given, "weight")
    if domain != (-1, 1):
        raise ValueError(f"the cells' domain is {domain}; give the weight as an expression in x")
    remedy = "pass exact.weight(alpha, beta), with exponents of sympy.Rational"
    alpha = _fraction(given.alpha, "alpha", remedy)
    beta = _fraction(given.beta, "beta", remedy)
    return x ** (2 * given.p) * (1 - x) ** alpha * (1 + x) ** beta


def ends(cells: Cells) -> list[list[sp.Rational]]:
    """Return the two ends of each cell."""
    pairs = cells.intervals.tolist()
    return [[_fraction(end, "a cell's end", PAIRS) for end in pair] for pair in pairs]


def angles(cells: AngularCells) -> tuple[list[sp.Expr], sp.Expr]:
    """Return the centres and the half-length of arcs whose ends are fractions of pi."""
    if not cells.reach.is_integer() or cells.domain != (-1, 1):
        raise ValueError(
            "these arcs are stored in floating point; pass exact.arcs(centres, rho), "
            "which lie in [-1, 1], with a SymPy number or a symbol as rho"
        )
    unit = sp.pi / (2 * cells.period)
    return [centre * unit for centre in cells.centres().tolist()], int(cells.reach) * unit
