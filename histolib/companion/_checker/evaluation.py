"""Find the digits of a SymPy number, or refuse.

Where terms cancel, as in sin(log 6 - log 2 - log 3), `evalf` can call its noise accurate.
Noise changes with the precision, so a value counts only if two precisions agree on it.
"""

import mpmath as mp
import sympy as sp

from .ranges import enclosure

NOT_FINITE = "a value is NaN or infinite"

_GUARD_DIGITS = 10
# How many digits may cancel: at first, and in a second attempt.
_FEW_CANCELLED = 100
_MANY_CANCELLED = 1000


def evaluated(e: sp.Expr) -> mp.mpf | mp.mpc:
    """Return a number at mpmath's working precision. What cancels to almost nothing is zero."""
    if e.is_Rational:
        return mp.fdiv(e.p, e.q)
    interval = enclosure(e)
    if interval is not None:  # quicker than evalf, and certain
        middle = mp.mpf(interval.mid)
        if mp.mpf(interval.delta.b) < mp.eps * abs(middle):
            return middle
    return _confirmed_estimate(e)


def _confirmed_estimate(e: sp.Expr) -> mp.mpf | mp.mpc:
    attempts = [_FEW_CANCELLED]
    if not e.has(sp.Integral):  # an integral would take too long
        attempts.append(_MANY_CANCELLED)

    for cancelled in attempts:
        coarse = _estimate(e, _GUARD_DIGITS, cancelled)
        fine = _estimate(e, 2 * _GUARD_DIGITS, cancelled)
        if abs(fine - coarse) <= mp.eps * abs(fine):
            return fine
    negligible = mp.mpf(10) ** -(attempts[-1] // 2)
    if abs(fine) < negligible:
        return mp.mpf(0)
    raise ValueError(f"no digit of {e} could be found; simplify it first")


def _estimate(e: sp.Expr, extra_digits: int, cancelled: int) -> mp.mpf | mp.mpc:
    digits = mp.mp.dps + extra_digits
    value = e.evalf(digits, maxn=digits + cancelled)
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError(NOT_FINITE)
    real, imaginary = value.as_real_imag()
    if not (real.is_Number and imaginary.is_Number):
        raise ValueError(f"no digit of {e} could be found; simplify it first")
    if imaginary:
        return mp.mpc(real, imaginary)
    return mp.mpmathify(real)
