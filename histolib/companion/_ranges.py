"""Prove signs, and that a formula is defined, over the whole range of its symbols.

A range is built into the symbols: k = l + p with p whole and positive says that k > l.
"""

from functools import lru_cache
from math import prod
from typing import Any

import sympy as sp
from mpmath.ctx_iv import MPIntervalContext

from ._algebra import require_scalar

_IV = MPIntervalContext()
_IV.dps = 100
_RULES = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: prod(factors),
    sp.Pow: pow,
    sp.Abs: abs,
    type(sp.pi): lambda: +_IV.pi,
    type(sp.E): lambda: +_IV.e,
    **{getattr(sp, name): getattr(_IV, name) for name in ("sin", "cos", "tan", "exp", "log")},
}


@lru_cache(maxsize=2**12)
def enclosure(e: sp.Expr) -> Any:
    """Return an interval that is sure to hold a real number, or None if there is no rule for it."""
    if e.is_Rational:
        return _IV.mpf(e.p) / e.q
    parts = list(map(enclosure, e.args))
    if type(e) not in _RULES or any(part is None for part in parts):
        return None
    try:
        box = _RULES[type(e)](*parts)
    except ValueError:  # the logarithm of an interval that reaches below 0
        return None
    return box if isinstance(box, _IV.mpf) and box.delta < _IV.inf else None


@lru_cache(maxsize=2**12)
def sign(e: sp.Expr) -> int:
    """Return 1 or -1 if e is proved to have that sign for all values of its symbols, or else 0."""
    if e.is_number:
        box = enclosure(e)
        return 0 if box is None else int(box.a > 0) - int(box.b < 0)
    if isinstance(e, (sp.sin, sp.cos)):
        angle = e.args[0] + (sp.pi / 2 if isinstance(e, sp.cos) else 0)
        return next((s for s in (1, -1) if sign(s * angle) == sign(sp.pi - s * angle) == 1), 0)
    if e.is_Mul and (product := prod(map(sign, e.args))):
        return product
    if e.is_Pow and (base := sign(e.base)):
        if e.exp.is_even or (base == 1 and e.exp.is_real):
            return 1
        return base if e.exp.is_odd else 0
    if isinstance(e, (sp.gamma, sp.factorial, sp.rf)):  # a rising factorial has two gammas
        first = e.args[0] + int(isinstance(e, sp.factorial))
        return int(sign(first) == sign(first + sp.Add(*e.args[1:])) == 1)
    if e.is_Add and len(signs := set(map(sign, e.args))) == 1 and 0 not in signs:
        return signs.pop()
    if e.is_positive or e.is_negative:
        return 1 if e.is_positive else -1
    # SymPy knows that 1 + 2n is positive for n >= 0, but not that 2n - 1 is for n >= 1.
    counts = [n for n in e.free_symbols if n.is_integer and n.is_positive]
    plain = e.xreplace({n: 1 + sp.Dummy(integer=True, nonnegative=True) for n in counts})
    return sign(factored) if e.is_Add and (factored := sp.factor(plain)) != e else 0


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
        if not (sign(e.base) or e.base.is_zero is False or e.exp.is_positive):
            raise ValueError(f"the denominator {e.base} may be zero on the range of its symbols")
    elif isinstance(e, (sp.gamma, sp.factorial, sp.rf)):
        if not sign(e):
            raise ValueError(f"{e} may have a pole on the range of its symbols")
    elif not (e.is_Atom or isinstance(e, (sp.Add, sp.Mul, sp.Pow, sp.sin, sp.cos))):
        raise ValueError(f"there is no rule for where {e} is defined; use check.equal")
    for part in e.args:
        require_defined(part)
