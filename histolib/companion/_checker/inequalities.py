"""Decide inequalities between numbers. A rounded number counts as the fraction that it stores."""

from decimal import Decimal

import mpmath as mp
import numpy as np
import sympy as sp
from mpmath.libmp import to_rational

from ..._core.types import Array
from .algebra import is_zero
from .arrays import failure
from .evaluation import evaluated
from .ranges import enclosure, sign_by_interval

_ESTIMATED_DIGITS = 40


def require_at_most(smaller: Array, larger: Array) -> None:
    """Raise unless each entry of one array of objects is at most that of the other."""
    larger = np.broadcast_to(larger, smaller.shape)
    false = ~np.vectorize(_is_at_most, [bool])(smaller, larger)
    if false.any():
        reason = f"it is false for {false.sum()} of {false.size} values"
        with mp.workprec(_stored_bits(smaller, larger)):  # or both might be shown as 1.0
            raise failure(reason, false, smaller=smaller, larger=larger)


def _stored_bits(*sides: Array) -> int:
    """Return the precision at which no mpmath number of these arrays is rounded."""
    bits = [value.bc for side in sides for value in side.flat if isinstance(value, mp.mpf)]
    return max([mp.mp.prec, *bits])


def _is_at_most(a: object, b: object) -> bool:
    if isinstance(a, float) and isinstance(b, float) and np.isfinite(a - b):
        return a <= b
    low, high = _unrounded(a), _unrounded(b)
    if not (low.is_real and high.is_real):
        raise ValueError(f"a value is NaN, infinite or not real: {a}, {b}")

    gap = high - low
    if is_zero(gap):
        return True
    if enclosure(gap) is None:  # no interval rule, so the check is reported as rounded evidence
        with mp.workdps(_ESTIMATED_DIGITS):
            sign = mp.sign(evaluated(gap).real)
    else:
        sign = sign_by_interval(gap)
    if sign == 0:
        raise ValueError(f"{a} and {b} are neither proved equal, nor told apart")
    return bool(sign > 0)


def _unrounded(value: object) -> sp.Expr:
    """Convert to SymPy with no arithmetic, which would round to the working precision."""
    if isinstance(value, (bool, np.bool_)):
        return sp.Integer(int(value))
    if isinstance(value, sp.Basic):
        return value.xreplace({number: sp.Rational(number) for number in value.atoms(sp.Float)})
    if isinstance(value, (complex, np.complexfloating, mp.mpc)):
        return _unrounded(value.real) + sp.I * _unrounded(value.imag)
    if hasattr(value, "_mpf_"):
        if not mp.isfinite(value):
            return sp.nan
        return sp.Rational(*to_rational(value._mpf_))  # noqa: SLF001 (mpmath's protocol)
    if isinstance(value, (float, np.floating, Decimal)):
        try:
            return sp.Rational(*value.as_integer_ratio())
        except (ValueError, OverflowError):  # NaN, or infinite
            return sp.nan
    return sp.sympify(value, strict=True)
