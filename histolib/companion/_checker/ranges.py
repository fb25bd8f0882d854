"""Prove signs, and that a formula is defined, over the whole range of its symbols.

A range is built into the symbols: k = l + p with p whole and positive says that k > l.
"""

from collections.abc import Callable
from functools import lru_cache
from math import prod

import sympy as sp
from mpmath.ctx_iv import MPIntervalContext, ivmpf

from .algebra import require_scalar

_INTERVALS = MPIntervalContext()  # a context of its own, which a notebook's precision leaves alone
_INTERVALS.dps = 100
_INTERVAL_RULES: dict[type, Callable[..., ivmpf]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: prod(factors),
    sp.Pow: pow,
    sp.Abs: abs,
    sp.sin: _INTERVALS.sin,
    sp.cos: _INTERVALS.cos,
    sp.tan: _INTERVALS.tan,
    sp.exp: _INTERVALS.exp,
    sp.log: _INTERVALS.log,
    type(sp.pi): lambda: +_INTERVALS.pi,  # the plus sign evaluates the constant
    type(sp.E): lambda: +_INTERVALS.e,
}
_GAMMAS = (sp.gamma, sp.factorial, sp.rf)


@lru_cache(maxsize=2**12)
def enclosure(e: sp.Expr) -> ivmpf | None:
    """Return an interval that is sure to hold a real number, or None if there is no rule for it."""
    if e.is_Rational:
        return _INTERVALS.mpf(e.p) / e.q
    if type(e) not in _INTERVAL_RULES:
        return None
    parts = [enclosure(part) for part in e.args]
    if any(part is None for part in parts):
        return None
    try:
        interval = _INTERVAL_RULES[type(e)](*parts)
    except ValueError:  # the logarithm of an interval that reaches below 0
        return None
    is_real_and_finite = isinstance(interval, _INTERVALS.mpf) and interval.delta < _INTERVALS.inf
    return interval if is_real_and_finite else None


def allows(symbol: sp.Symbol, value: sp.Expr) -> bool:
    """Whether a number meets every assumption of a symbol."""
    assumptions = symbol.assumptions0.items()
    return all(getattr(value, f"is_{name}", None) == wanted for name, wanted in assumptions)


@lru_cache(maxsize=2**12)
def sign(e: sp.Expr) -> int:
    """Return 1 or -1 if e is proved to have that sign for all values of its symbols, or else 0."""
    if e.is_number and enclosure(e) is not None:
        return sign_by_interval(e)
    if isinstance(e, (sp.sin, sp.cos)):
        return _sign_of_wave(e)
    if isinstance(e, _GAMMAS):
        return _sign_of_gamma(e)
    if e.is_Pow and sign(e.base):
        return _sign_of_power(sign(e.base), e.exp)
    if e.is_Mul:
        product = prod(map(sign, e.args))
        if product:
            return product
    if e.is_Add:
        signs = set(map(sign, e.args))
        if signs in ({1}, {-1}):
            return signs.pop()
    if _may_mislead_sympy(e):
        return 0
    if e.is_positive:
        return 1
    if e.is_negative:
        return -1
    if e.is_Add:
        return _sign_by_factoring(e)
    return 0


def _may_mislead_sympy(e: sp.Expr) -> bool:
    """Whether e is a compound number, or holds one whose sign is not proved.

    SymPy judges those by rounded digits: it is sure that sin(log 6 - log 2 - log 3) is not zero.
    """
    if e.is_number:
        return not e.is_Atom
    numbers = (part for part in sp.preorder_traversal(e) if part.is_number and not part.is_Atom)
    return any(sign(number) == 0 for number in numbers)


def _is_nonzero(e: sp.Expr) -> bool:
    if sign(e):
        return True
    return not _may_mislead_sympy(e) and e.is_zero is False


def sign_by_interval(e: sp.Expr) -> int:
    """Return 1 or -1 if an interval around a number shows that sign, or else 0."""
    interval = enclosure(e)
    if interval is None:
        return 0
    if interval.a > 0:
        return 1
    if interval.b < 0:
        return -1
    return 0


def _sign_of_wave(e: sp.Expr) -> int:
    """Use that the sine is positive on (0, pi), and negative on (-pi, 0)."""
    angle = e.args[0]
    if isinstance(e, sp.cos):
        angle += sp.pi / 2
    for side in (1, -1):
        if sign(side * angle) == 1 and sign(sp.pi - side * angle) == 1:
            return side
    return 0


def _sign_of_gamma(e: sp.Expr) -> int:
    """Use that gamma is positive on the positive numbers."""
    z = e.args[0]
    if isinstance(e, sp.factorial):
        arguments = [z + 1]
    elif isinstance(e, sp.rf):  # (z)_n = gamma(z + n) / gamma(z)
        arguments = [z, z + e.args[1]]
    else:
        arguments = [z]
    return 1 if all(sign(argument) == 1 for argument in arguments) else 0


def _sign_of_power(base_sign: int, exponent: sp.Expr) -> int:
    if exponent.is_even or (base_sign == 1 and exponent.is_real):
        return 1
    if exponent.is_odd:
        return base_sign
    return 0


def _sign_by_factoring(e: sp.Expr) -> int:
    # SymPy knows that 1 + 2n is positive for n >= 0, but not that 2n - 1 is for n >= 1.
    counts = [n for n in e.free_symbols if n.is_integer and n.is_positive]
    from_zero = e.xreplace({n: 1 + sp.Dummy(integer=True, nonnegative=True) for n in counts})
    factored = sp.factor(from_zero)
    return 0 if factored == e else sign(factored)


def require_positive(e: sp.Expr) -> None:
    """Raise unless e is proved to be defined and positive throughout."""
    require_scalar(e)
    require_defined(e)
    if sign(e) != 1:
        raise ValueError(f"{e} is not proved positive on the range of its symbols")


@lru_cache(maxsize=2**14)
def require_defined(e: sp.Expr) -> None:
    """Raise unless e is proved to have a value for all values of its symbols."""
    if e.is_number and enclosure(e) is not None:
        return
    if e.is_Pow and not (e.exp.is_integer and e.exp.is_nonnegative):
        if not (_is_nonzero(e.base) or sign(e.exp) == 1):
            raise ValueError(f"the denominator {e.base} may be zero on the range of its symbols")
    elif isinstance(e, _GAMMAS):
        if not sign(e):
            raise ValueError(f"{e} may have a pole on the range of its symbols")
    elif not (e.is_Atom or isinstance(e, (sp.Add, sp.Mul, sp.Pow, sp.sin, sp.cos))):
        raise ValueError(f"there is no rule for where {e} is defined; use check.equal")
    for part in e.args:
        require_defined(part)
