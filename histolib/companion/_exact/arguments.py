"""Read the arguments of `exact` as SymPy expressions, refusing what is rounded."""

import sympy as sp

from .._checker.types import Exact
from .._formulas import x


def expression(value: Exact, name: str) -> sp.Expr:
    """Return an exact expression, in which any symbol named x has become `x`."""
    e = sp.sympify(value.as_expr() if isinstance(value, sp.Poly) else value, strict=True)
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
