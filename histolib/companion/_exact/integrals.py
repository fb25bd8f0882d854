"""Integrate a polynomial times the singular part of a weight, over intervals and over arcs.

Nearly all is cached, since the entries of a matrix share their powers, their waves and their cells.
"""

from collections.abc import Callable
from functools import cache, reduce
from itertools import product, zip_longest
from math import comb
from typing import NamedTuple

import sympy as sp

from .._checker.algebra import cos, sin
from .show import x

Wave = Callable[[sp.Expr], sp.Expr]  # cos or sin


class _InTheAngle(NamedTuple):
    """With x = cos(theta): singular(x) sin(theta) = scale * wave(frequency * theta)."""

    scale: sp.Expr | int
    wave: Wave
    frequency: sp.Expr | int


_HALF = sp.S.Half
_IN_THE_ANGLE = {
    sp.S.One: _InTheAngle(1, sin, 1),
    (1 - x) ** -_HALF: _InTheAngle(sp.sqrt(2), cos, _HALF),
    (1 + x) ** -_HALF: _InTheAngle(sp.sqrt(2), sin, _HALF),
    (1 - x) ** -_HALF * (1 + x) ** -_HALF: _InTheAngle(1, cos, 0),
}


@cache
def factor_at_ends(weight: sp.Expr) -> sp.Expr:
    """Take the factors 1 - x and 1 + x, which are positive on arcs, out of roots and fractions."""
    result = sp.S.One
    for part in sp.Mul.make_args(weight):
        base, exponent = part.as_base_exp()
        if not part.is_polynomial(x) and base.is_rational_function(x):
            for end in (1, -1):
                base, order = _without_end(base, end)
                result *= (1 - end * x) ** (order * exponent)
        result *= base**exponent
    return result


def _without_end(f: sp.Expr, end: int) -> tuple[sp.Expr, int]:
    """Write a rational function as rest * (1 - end x)^order, and return the rest and the order."""
    factor = 1 - end * x
    order = 0
    while sp.numer(sp.cancel(f)).subs(x, end) == 0:
        f = sp.cancel(f / factor)
        order += 1
    while sp.denom(sp.cancel(f)).subs(x, end) == 0:
        f = sp.cancel(f * factor)
        order -= 1
    return f, order


@cache
def split_weight(weight: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Write a weight as a polynomial, times a rest whose exponents lie in (-1, 0] if they can."""
    polynomial = singular = sp.S.One
    for part in sp.Mul.make_args(weight):
        base, exponent = part.as_base_exp()
        if not part.has(x):
            taken = exponent
        elif base.is_polynomial(x):
            constant, _ = exponent.as_coeff_Add()
            taken = max(0, sp.ceiling(constant))
        else:
            taken = 0
        polynomial *= base**taken
        singular *= base ** (exponent - taken)
    return polynomial, singular


@cache
def coefficients(f: sp.Expr) -> list[sp.Expr]:
    """Return the coefficients of 1, x, x^2, ... in a polynomial."""
    if not f.has(x):
        return [f]
    if f == x:
        return [sp.S.Zero, sp.S.One]
    if not f.is_polynomial(x):
        cancelled = sp.cancel(f)
        if not cancelled.is_polynomial(x):
            raise ValueError(f"{f} is no polynomial in x; use companion.reference for it")
        return coefficients(cancelled)

    # sympy.Poly would also cancel each coefficient, which is slow when they hold symbols.
    if f.is_Add:
        by_power = zip_longest(*map(coefficients, f.args), fillvalue=0)
        return [sp.Add(*terms) for terms in by_power]
    factors = [f.base] * int(f.exp) if f.is_Pow else f.args
    return reduce(_convolve, map(coefficients, factors))


def _convolve(p: list[sp.Expr], q: list[sp.Expr]) -> list[sp.Expr]:
    """Return the coefficients of a product of two polynomials."""
    by_power: list[list[sp.Expr]] = [[] for _ in range(len(p) + len(q) - 1)]
    for (j, a), (k, b) in product(nonzero(p), nonzero(q)):
        by_power[j + k].append(a * b)
    return [sp.Add(*terms) for terms in by_power]


def nonzero(coefficients: list[sp.Expr]) -> list[tuple[int, sp.Expr]]:
    """Return the pairs (power, coefficient) that count. SymPy is slow to multiply by 0."""
    return [(k, c) for k, c in enumerate(coefficients) if c != 0]


@cache
def over_interval(f: sp.Expr, singular: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    """Integrate f * singular from a to b, power by power."""
    if (b - a).is_nonpositive:
        raise ValueError(f"the cell [{a}, {b}] is empty or reversed; each cell needs left < right")
    return sp.Add(*(c * _power_integral(k, singular, a, b) for k, c in nonzero(coefficients(f))))


@cache
def _power_integral(k: int, singular: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if singular == 1:
        return (b ** (k + 1) - a ** (k + 1)) / (k + 1)
    return sp.Integral(x**k * singular, (x, a, b))


def over_arc(f: sp.Expr, singular: sp.Expr, centre: sp.Expr, half: sp.Expr) -> sp.Expr:
    """Integrate f * singular over an arc, wave by wave in the angle."""
    if singular not in _IN_THE_ANGLE:
        raise ValueError(
            f"the weight's factor {singular} has no exact integral on arcs; "
            "use exact.weight(alpha, beta) with 2 alpha and 2 beta whole"
        )
    _require_inside(centre, half)
    wave = _IN_THE_ANGLE[singular].wave
    amplitudes = _fourier(f, singular)
    return sp.Add(*(c * _wave_integral(wave, k, centre, half) for k, c in amplitudes.items()))


@cache
def _require_inside(centre: sp.Expr, half: sp.Expr) -> None:
    if half.is_nonpositive or (centre - half).is_negative or (sp.pi - centre - half).is_negative:
        raise ValueError(f"the arc {centre} +- {half} is empty or leaves [0, pi]; change rho")


@cache
def _fourier(f: sp.Expr, singular: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Expand f(x) singular(x) sin(theta) in waves, and return the amplitude of each frequency.

    cos(theta)^n wave(m theta) is the sum over j of C(n, j) wave((m + n - 2j) theta) / 2^n.
    """
    scale, wave, m = _IN_THE_ANGLE[singular]
    terms: dict[sp.Expr, list[sp.Expr]] = {}
    for n, c in nonzero(coefficients(f)):
        for j in range(n + 1):
            k = m + n - 2 * j
            share = sp.Rational(comb(n, j), 2**n)
            if k < 0 and wave is sin:  # the sine is odd
                share = -share
            terms.setdefault(abs(k), []).append(c * share)
    totals = {k: sp.Add(*parts) for k, parts in terms.items()}
    return {k: scale * total for k, total in totals.items() if total != 0}


@cache
def _wave_integral(wave: Wave, k: sp.Expr, centre: sp.Expr, half: sp.Expr) -> sp.Expr:
    """Integrate wave(k theta) from centre - half to centre + half."""
    if k == 0:
        return 2 * half * wave(0)
    if not centre.free_symbols:  # the same as below, with the difference written as a product
        return 2 * sin(k * half) / k * wave(k * centre)
    low = sp.expand(k * (centre - half))
    high = sp.expand(k * (centre + half))
    if wave is cos:
        return (sin(high) - sin(low)) / k
    return (cos(low) - cos(high)) / k


@cache
def mean_of_power(n: int, alpha: sp.Expr, beta: sp.Expr) -> sp.Expr:
    """Return the average of x^n over [-1, 1] under a Jacobi weight, by expanding it in 1 + x."""
    total = sp.S.Zero
    mean = sp.S.One  # of (1 + x)^j, which is 2^j (beta + 1)_j / (alpha + beta + 2)_j
    for j in range(n + 1):
        total += (-1) ** (n - j) * comb(n, j) * mean
        mean *= 2 * (beta + 1 + j) / (alpha + beta + 2 + j)
    return total
