"""Symbols with ranges, and sums of N waves: what it takes to compute with N as a symbol."""

from itertools import accumulate
from typing import Any

import sympy as sp

from ._algebra import is_zero
from ._ranges import require_defined


def increasing(count: int) -> list[sp.Expr]:
    """Return expressions that range over all whole numbers with 0 < first < second < ....

    Examples
    --------
    >>> k, N = increasing(2)  # the range 1 <= k < N of Lemma 1
    >>> (N - k).is_positive
    True
    """
    return list(accumulate(sp.symbols(f"n_1:{count + 1}", integer=True, positive=True)))


def wave_sum(term: Any, i: sp.Symbol, count: Any) -> sp.Expr:
    """Add up a term for i = 1, ..., count, where the count may be a symbol (Lemmas 1 and 2).

    Each wave is verified to be a difference F(i) - F(i - 1), so its sum is F(count) - F(0).
    If the denominator of F may be zero on the range of the symbols, it is an error.

    Parameters
    ----------
    term : expression
        A polynomial in sines and cosines whose angles are linear in i.
    i : Symbol
    count : whole number or expression

    Returns
    -------
    expression
    """
    total = sp.S.Zero
    for factor, angle in _cosines(sp.sympify(term, strict=True), i):
        if (step := sp.factor(angle.diff(i))).has(i):
            raise ValueError(f"the angle {angle} is not linear in {i}")
        if step == 0:
            total += count * factor * sp.cos(angle.subs(i, 0), evaluate=False)
            continue
        # Held, since SymPy would turn 0 / 0 into 0, or cancel it.
        reciprocal = sp.Pow(2 * sp.sin(step / 2, evaluate=False), -1, evaluate=False)
        require_defined(reciprocal)
        angles = (angle.subs(i, at) + step / 2 for at in (i, i - 1, count, 0))
        here, before, last, first = (reciprocal * sp.sin(a, evaluate=False) for a in angles)
        if not is_zero(here - before - sp.cos(angle, evaluate=False)):
            raise ValueError(f"cos({angle}) was not verified to telescope in {i}")
        total += factor * (last - first)
    return total


def _cosines(e: sp.Expr, i: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Write e as a sum of factor * cos(angle), with factors that are free of i."""
    if not e.has(i):
        return [(e, sp.S.Zero)]
    if isinstance(e, (sp.cos, sp.sin)):
        return [(sp.S.One, e.args[0] - (sp.pi / 2 if isinstance(e, sp.sin) else 0))]
    if e.is_Add:
        return [wave for part in e.args for wave in _cosines(part, i)]
    if not (e.is_Mul or (e.is_Pow and e.exp.is_Integer and e.exp > 0)):
        raise ValueError(f"{e} is no polynomial in sines and cosines of {i}")
    factor, rest = e.as_independent(i, as_Add=False)
    if factor != 1:
        return [(factor * c, a) for c, a in _cosines(rest, i)]
    left, right = e.as_two_terms() if e.is_Mul else (e.base, e.base ** (e.exp - 1))
    pairs = [(c * d / 2, a, b) for c, a in _cosines(left, i) for d, b in _cosines(right, i)]
    return [(c, angle) for c, a, b in pairs for angle in (a + b, a - b)]
