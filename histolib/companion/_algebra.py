"""Prove that an expression is zero for all values of its symbols, with no rounding.

The expression is rewritten as a polynomial with rational coefficients. A cosine or sine becomes
powers of w = exp(i pi / L) and of exp(i rho / q). A reciprocal becomes a new variable, which is
multiplied out at the end. Any other scalar, such as a logarithm, is an unknown of its own. The
expression is zero if that polynomial is a multiple of the minimal polynomial of w.

This is sound for unknowns that are single numbers and commute, and all others are refused. So
"zero" is a proof, wherever the expression is defined. "Not zero" can miss a relation between the
unknowns.
"""

from functools import cache, lru_cache
from math import lcm, prod
from typing import Any

import sympy as sp
from sympy.core.function import Application
from sympy.matrices.expressions.matexpr import MatrixElement

# SymPy writes the cosines of pi/4 and pi/6 with these roots.
_ROOTS = {sp.sqrt(2): [sp.pi / 4], sp.sqrt(3): [sp.pi / 6], sp.sqrt(6): [sp.pi / 4, sp.pi / 6]}
_SCALARS = (sp.Symbol, sp.NumberSymbol, type(sp.I), sp.Pow, Application, sp.Indexed, MatrixElement)
_OPERATIONS = (sp.Integral, sp.Derivative, sp.Sum, sp.Product, sp.Subs, sp.CRootOf)


def cos(angle: Any) -> sp.Expr:
    """Return the cosine, keeping cos(pi/8) and the like, which SymPy turns into nested roots."""
    turns = sp.sympify(angle) / sp.pi
    if not turns.is_Rational or turns.q in (1, 2, 3, 4, 6):
        return sp.cos(angle)
    turns = abs((turns + 1) % 2 - 1)
    sign, turns = (-1, 1 - turns) if 2 * turns > 1 else (1, turns)
    return sign * sp.cos(turns * sp.pi, evaluate=False)


def sin(angle: Any) -> sp.Expr:
    """Return the sine, in the form that `cos` gives."""
    return cos(sp.pi / 2 - angle) if (sp.sympify(angle) / sp.pi).is_Rational else sp.sin(angle)


def is_zero(expression: sp.Expr) -> bool:
    """Whether the expression is proved to vanish wherever it is defined."""
    if expression.is_Rational:
        return bool(expression == 0)
    unknowns, angles = set(), {sp.pi: 2}
    for leaf in _leaves(expression):
        if isinstance(leaf, tuple):
            angles[leaf[0]] = lcm(angles.get(leaf[0], 1), leaf[1])
        else:
            unknowns.add(leaf)
    return _ring(frozenset(unknowns), frozenset(angles.items())).vanishes(expression)


def require_scalar(e: sp.Basic) -> None:
    """Raise unless the expression is exact, has one value, and commutes."""
    if e.has(sp.Float, sp.nan, sp.zoo) or e.is_infinite:
        raise ValueError(f"{e} is not an exact number")
    if not e.is_commutative or getattr(e, "is_Matrix", False):
        raise ValueError(f"{e} need not commute; give its entries, in a sympy.Matrix")
    for part in e.atoms(sp.AccumBounds, sp.Order):
        raise ValueError(f"{part} has no single value")


def _rewritten(e: sp.Expr) -> tuple[Any, ...]:
    """Return factors whose product is e, if e is not yet in its simplest form."""
    if e in _ROOTS:
        return tuple(f for angle in _ROOTS[e] for f in (sp.S(2), sp.cos(angle, evaluate=False)))
    if e.is_Pow and not e.exp.is_Integer:
        if e.base == -1 and e.exp.is_integer:
            return (sp.cos(sp.pi * e.exp, evaluate=False),)
        if whole := sp.floor(e.exp.as_coeff_Add()[0]):
            return e.base**whole, e.base ** (e.exp - whole)
        if e.exp.could_extract_minus_sign():
            return (sp.Pow(e.base**-e.exp, -1, evaluate=False),)
    if isinstance(e, sp.factorial):
        return (sp.gamma(e.args[0] + 1),)
    if isinstance(e, sp.rf) and e.args[0].is_positive:
        return sp.gamma(sp.Add(*e.args)), 1 / sp.gamma(e.args[0])
    if isinstance(e, sp.gamma) and (whole := sp.floor(e.args[0].as_coeff_Add()[0])):
        return sp.rf(e.args[0] - whole, whole), sp.gamma(e.args[0] - whole)
    if isinstance(e, sp.Integral) and len(e.limits) == 1 and len(e.limits[0]) == 3:
        variable, *ends = e.limits[0]
        if not any(end.is_extended_real is False for end in ends):  # or the path would matter
            low, high = (sp.Integral(e.function, (variable, end)) for end in ends)
            return (high - low,)  # the values of an unknown primitive
    return ()


@lru_cache(maxsize=2**14)
def _terms(angle: sp.Expr) -> dict[sp.Expr, sp.Rational]:
    """Write an angle as a sum of units with rational factors, and fractions in lowest terms."""
    require_scalar(angle)
    return sp.Add(*map(_divided, sp.Add.make_args(angle.expand()))).as_coefficients_dict()


@lru_cache(maxsize=2**14)
def _divided(term: sp.Expr) -> sp.Expr:
    """Take the whole part out of a fraction, which uncovers the pi in pi N / (N + 1)."""
    top, bottom = term.as_numer_denom()
    if not (bottom.is_Add and bottom.free_symbols):
        return term
    top, bottom = sp.sring([top, bottom], field=True)[1]
    whole, rest = top.div(bottom)
    parts = sp.Add.make_args(rest.quo_ground(bottom.LC).as_expr())
    return sp.Add(whole.as_expr(), *(part / bottom.monic().as_expr() for part in parts))


def _hides_zero(e: sp.Expr) -> bool:
    """Whether e is a number whose terms cancel, by a relation between its unknowns."""
    if not (e.is_Add and e.is_number) or e.has(sp.Integral):
        return False
    terms = [term.evalf(80) for term in e.args]
    return bool(abs(sum(terms)) <= 1e-70 * sum(map(abs, terms)))


@lru_cache(maxsize=2**16)
def _leaves(e: sp.Expr) -> frozenset[Any]:
    """Collect the unknowns, and for each angle the pair (angle, denominator of its factor)."""
    if e.is_Rational:
        return frozenset()
    if isinstance(e, (sp.cos, sp.sin)):
        return frozenset((unit, factor.q) for unit, factor in _terms(e.args[0]).items())
    if e.is_Pow and e.exp.is_Integer:
        return _leaves(e.base) | ({sp.Pow(e.base, -1, evaluate=False)} if e.exp < 0 else set())
    if not (e.is_Add or e.is_Mul) or e.is_Matrix:
        require_scalar(e)
    if parts := e.args if e.is_Add or e.is_Mul else _rewritten(e):
        return frozenset().union(*map(_leaves, parts))
    if not isinstance(e, _SCALARS + _OPERATIONS):
        raise ValueError(f"there is no rule for the {type(e).__name__} {e}; evaluate it first")
    return frozenset([e])


class _Ring:
    """Polynomials in w, in exp(i angle / q) and its inverse for each other angle, and unknowns."""

    def __init__(self, unknowns: frozenset[Any], angles: frozenset[tuple[Any, int]]) -> None:
        self.steps = dict(angles)
        free = [angle for angle in self.steps if angle != sp.pi]
        self.ring, self.w, *rest = sp.ring(f"t:{1 + 2 * len(free) + len(unknowns)}", sp.QQ)
        self.waves = {angle: (rest.pop(), rest.pop()) for angle in free}
        self.unknowns = dict(zip(unknowns, rest))
        self.order = 2 * self.steps[sp.pi]
        # For a whole n, exp(i pi n) is 1 or -1, so the powers of its roots repeat.
        self.periods = {
            self.ring.index(variable): 2 * self.steps[angle]
            for angle, pair in self.waves.items()
            for variable in pair
            if (angle / sp.pi).is_integer
        }
        minimal = sp.cyclotomic_poly(self.order, polys=True)
        self.minimal = sum(c * self.w**k for (k,), c in minimal.terms())
        # A reciprocal is multiplied out before those that its denominator holds.
        self.reciprocals = sorted(
            (e for e in unknowns if e.is_Pow and e.exp == -1), key=lambda e: -len(_leaves(e))
        )
        self.convert, self.vanishes = cache(self._convert), cache(self._vanishes)
        self.power = cache(lambda k: (self.w**k).rem(self.minimal))

    def _vanishes(self, e: sp.Expr) -> bool:
        p = self._reduce(self.convert(e))
        for reciprocal in self.reciprocals:
            if reciprocal in _leaves(e):
                if self.vanishes(base := reciprocal.base) or _hides_zero(base):
                    raise ValueError(f"the denominator {base} is zero")
                p = self._clear(p, self.unknowns[reciprocal], self.convert(base))
        for forward, backward in self.waves.values():
            p = self._clear(p, backward, forward)
        return not self._reduce(p)

    def _clear(self, p: Any, inverse: Any, denominator: Any) -> Any:
        """Multiply by the power of the denominator that removes its inverse."""
        result = self.ring.zero
        for k in range(p.degree(inverse) + 1 if p else 0):
            result = result * denominator + p.coeff_wrt(inverse, k)
        return result

    def _reduce(self, p: Any) -> Any:
        """Return the remainder after division by the minimal polynomial of w."""
        terms: dict[tuple[int, ...], Any] = {}
        for (k, *others), c in p.items():
            for index, period in self.periods.items():
                others[index - 1] %= period
            for (j, *_), factor in self.power(k % self.order).items():
                terms[j, *others] = terms.get((j, *others), 0) + c * factor
        return self.ring.from_dict(terms)

    def _wave(self, angle: sp.Expr) -> Any:
        """Return exp(i angle)."""
        result = self.ring.one
        for unit, factor in _terms(angle).items():
            k, free = int(factor * self.steps.get(unit, 0)), self.waves.get(unit)
            result *= free[k < 0] ** abs(k) if free else self.w ** (k % self.order)
        return result

    def _convert(self, e: sp.Expr) -> Any:
        if e.is_Rational:
            return self.ring(e)
        if isinstance(e, (sp.cos, sp.sin)):
            angle = e.args[0] - (sp.pi / 2 if isinstance(e, sp.sin) else 0)
            return (self._wave(angle) + self._wave(-angle)) / 2
        if e.is_Add:
            return sum(map(self.convert, e.args), self.ring.zero)
        if e.is_Pow and e.exp.is_Integer:
            reciprocal = sp.Pow(e.base, -1, evaluate=False)
            base = self.convert(e.base) if e.exp > 0 else self.unknowns[reciprocal]
            return base ** abs(int(e.exp))
        factors = e.args if e.is_Mul else _rewritten(e)
        return prod(map(self.convert, factors)) if factors else self.unknowns[e]


_ring = lru_cache(maxsize=64)(_Ring)
