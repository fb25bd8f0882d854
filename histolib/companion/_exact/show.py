"""Typeset exact results in a notebook."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import sympy as sp

from .._checker.algebra import is_zero
from .._checker.types import Exact, ExactMatrix
from .._display import display

x = sp.Symbol("x")

Result: TypeAlias = "str | Exact | ExactMatrix | Sequence[Result]"


def show(results: Mapping[str, Result], *, stacked: bool = False) -> None:
    """Typeset named results as equations, each in its simplest form.

    Parameters
    ----------
    results : mapping
        From a name in LaTeX to a SymPy expression, a matrix, or a list that is shown as a row.
        A string is taken as LaTeX. Floats are refused.
    stacked : bool, optional
        Give each equation a line of its own.

    Raises
    ------
    ValueError
        If a result is rounded, or divides by zero.
    """
    tidy = {name: _tidy(value) for name, value in results.items()}
    if stacked:
        rows = r"\\[6pt]".join(f"{name}&={_latex(value)}" for name, value in tidy.items())
        body = rf"\begin{{aligned}}{rows}\end{{aligned}}"
    else:
        body = r",\qquad ".join(f"{name}={_latex(value)}" for name, value in tidy.items())
    plain = "\n".join(f"{name} = {value}" for name, value in tidy.items())
    display({"text/latex": f"$${body}$$", "text/plain": plain}, raw=True)


def _is_polynomial(e: sp.Expr) -> bool:
    """Whether e is a polynomial in x, and no constant."""
    return bool(e.has(x) and e.is_polynomial(x))


def _tidy(value: Result) -> Result:
    """Simplify each expression in a result, and make its lists tuples."""
    if isinstance(value, str):
        return value
    if isinstance(value, (sp.MatrixBase, np.ndarray)) and np.ndim(value) == 2:
        return sp.Matrix(value).applyfunc(_tidy)
    if isinstance(value, (list, tuple, np.ndarray)):
        return tuple(map(_tidy, value))
    return _simplified(sp.sympify(value))


def _simplified(e: sp.Expr) -> sp.Expr:
    if is_zero(e):
        return sp.S.Zero
    if _is_polynomial(e):
        return sp.Add(*(sp.factor(c) * x**k for (k,), c in sp.Poly(e, x).terms()))
    e = sp.expand(e.doit(integrals=False))
    if e.free_symbols or e.has(sp.pi):
        e = sp.factor(e)
    return _without_leading_minus(e)


def _without_leading_minus(e: sp.Expr) -> sp.Expr:
    """Write b - a for -(a - b) in a product."""
    if not (e.is_Mul and e.args[0].is_negative):
        return e
    for factor in e.args:
        if factor.is_Add and any(term.could_extract_minus_sign() for term in factor.args):
            return -e / factor * -factor
    return e


def _latex(value: Result) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, sp.MatrixBase):
        # Rows that may hold fractions need more room.
        row_end = r"\\" if all(entry.is_Integer for entry in value) else r"\\[5pt]"
        rows = row_end.join(" & ".join(map(_latex, row)) for row in value.tolist())
        return rf"\begin{{pmatrix}}{rows}\end{{pmatrix}}"
    if isinstance(value, tuple):
        return r"\left(" + r",\ ".join(map(_latex, value)) + r"\right)"
    if _is_polynomial(value):
        terms = [_term(c, k) for (k,), c in sp.Poly(value, x).terms()]
        return " ".join(terms).removeprefix("+ ")
    return str(sp.latex(value, fold_func_brackets=True))


def _term(coefficient: sp.Expr, k: int) -> str:
    """Write a term with its coefficient in front, where SymPy would put x^k over the bar."""
    size = sp.factor(coefficient)
    sign = "+"
    if size.could_extract_minus_sign():
        sign = "-"
        size = -size
    factor = rf"\left({_latex(size)}\right)" if size.is_Add else _latex(size)
    if k == 0:
        return f"{sign} {factor}"
    if size == 1:
        factor = ""
    return f"{sign} {factor} {sp.latex(x**k)}"
