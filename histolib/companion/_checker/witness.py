"""Look for values of the symbols at which two expressions are proved to differ.

A failed proof of a = b does not show that a != b. Such values do.
"""

import random

import sympy as sp

from .ranges import allows, sign_by_interval

Point = dict[sp.Symbol, sp.Expr]

_TRIALS = 24
# Small, since they may become exponents. SymPy knows gamma exactly at whole numbers and halves.
_VALUES = [sp.Rational(n, 2) for n in (-4, -2, -1, 0, 1, 2, 3, 4, 6, 8, 10)] + [sp.Rational(1, 3)]
# Interval arithmetic knows these, and is far quicker than SymPy's own evaluation.
_LEFT_TO_INTERVALS = (sp.Pow, sp.sin, sp.cos, sp.tan, sp.exp, sp.log)


def witness(a: sp.Expr, b: sp.Expr) -> Point | None:
    """Return values at which both sides are real and differ, or None if it finds none."""
    symbols = list(sp.ordered(a.free_symbols | b.free_symbols))
    if not all(isinstance(symbol, sp.Symbol) for symbol in symbols):
        return None  # entries such as A[j] and A[k] cannot be chosen independently
    choices = {symbol: [v for v in _VALUES if allows(symbol, v)] for symbol in symbols}
    if not all(choices.values()):
        return None

    gap = sp.Add(a, sp.Mul(-1, b, evaluate=False), evaluate=False)
    rng = random.Random(0)  # the same message on every run
    for _ in range(_TRIALS if symbols else 1):
        point = {symbol: rng.choice(values) for symbol, values in choices.items()}
        try:
            value = _value(gap, point)
        except (ValueError, TypeError, ZeroDivisionError):  # how SymPy meets a bad argument
            continue
        if sign_by_interval(value):
            return point
    return None


def _value(e: sp.Expr, point: Point) -> sp.Expr:
    """Put in the values, and let SymPy compute only with fractions.

    With anything else it could cancel what has no value, as in sin(0) / sin(0).
    """
    if e.is_Atom:
        return point.get(e, e)
    if not isinstance(e, (sp.Add, sp.Mul, sp.Pow, sp.Function)):
        raise ValueError(f"there is no rule for the value of a {type(e).__name__}")
    parts = [_value(part, point) for part in e.args]
    of_fractions = all(part.is_Rational for part in parts)
    return e.func(*parts, evaluate=of_fractions and not isinstance(e, _LEFT_TO_INTERVALS))
