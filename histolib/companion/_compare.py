"""Compare nested collections of exact values, and say where they first differ."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from ._algebra import is_zero, require_scalar
from ._formulas import x
from ._ranges import require_defined

_WHOLE = (int, np.integer, np.bool_)
_SETS = (set, frozenset)
_ADVICE = "exact checks need whole numbers, fractions or SymPy expressions; use check.close"


def compare(computed: Any, expected: Any, everywhere: bool = False) -> bool:
    """Return whether the two sides hold a symbol besides x, or raise if they are not equal.

    With `everywhere`, each side must also be proved to be defined for all values of its symbols.
    """
    symbolic = compared = False
    for place, a, b in _pairs(computed, expected, (), spread=not _is_nested(expected)):
        compared = True
        if isinstance(a, np.ndarray):
            for index in np.argwhere(a != b)[:1].tolist():
                raise _differ((*place, *index), a[*index], b[*index])
        elif any(all(isinstance(side, kind) for side in (a, b)) for kind in (_WHOLE, _SETS)):
            _require_exact(a, b)
            if a != b:
                raise _differ(place, a, b)
        else:
            a, b = _expression(a), _expression(b)
            symbolic = symbolic or bool((a.free_symbols | b.free_symbols) - {x})
            if not is_zero(sp.Add(a, -b, evaluate=False)):
                raise _differ(place, a, b)
            for side in (a, b) if everywhere else ():
                require_defined(side)
    if not compared:
        raise ValueError("there is nothing to compare")
    return symbolic


def entries(values: Any) -> list[sp.Expr]:
    """Return the exact values of a nested collection, in one list."""
    return [_expression(a) for _, a, _ in _pairs(values, 0, (), spread=True)]


def _is_nested(value: Any) -> bool:
    if isinstance(value, (list, tuple, sp.MatrixBase)):
        return True
    return not isinstance(value, (*_WHOLE, sp.Expr)) and np.ndim(value) > 0


def _pairs(
    a: Any, b: Any, place: tuple[int, ...], spread: bool
) -> Iterator[tuple[tuple[int, ...], Any, Any]]:
    """Walk both sides together.

    A single expected value stands for all of the computed side, or for a whole matrix in a list,
    but never for a row.
    """
    if not _is_nested(a) and not _is_nested(b):
        a, b = (side[()] if isinstance(side, np.ndarray) else side for side in (a, b))
        yield place, a, b
    elif all(type(s) is np.ndarray and s.dtype.kind in "biu" for s in (a, b)) and (
        a.shape == b.shape and a.size
    ):
        yield place, a, b
    else:
        left, right = _items(a), _items(b)
        if spread := not _is_nested(b) and (spread or len(getattr(a, "shape", ())) > 1):
            right *= len(left) or 1
        if len(left) != len(right):
            raise _differ(place, a, b, "shapes")
        for i, (p, q) in enumerate(zip(left, right)):
            yield from _pairs(p, q, (*place, i), spread)


def _items(value: Any) -> list[Any]:
    if isinstance(value, (list, tuple)):
        return list(value)
    if not _is_nested(value):
        return [value]
    return (value if hasattr(value, "tolist") else np.asarray(value, object)).tolist()


def _require_exact(*members: Any) -> None:
    for member in members:
        if isinstance(member, (*_SETS, tuple)):
            _require_exact(*member)
        elif isinstance(member, sp.Expr):
            require_scalar(member)
        elif isinstance(member, (float, complex, np.inexact)) or hasattr(member, "_mpf_"):
            raise ValueError(f"{member!r}: {_ADVICE}")


def _expression(value: Any) -> sp.Expr:
    if isinstance(value, _WHOLE) or value is sp.true or value is sp.false:
        return sp.Integer(int(value) if isinstance(value, _WHOLE) else int(bool(value)))
    if not isinstance(value, (sp.Expr, Fraction, sp.Poly)):
        raise ValueError("a side is None" if value is None else f"{value!r}: {_ADVICE}")
    return value.as_expr() if isinstance(value, sp.Poly) else sp.sympify(value)


def _differ(place: tuple[int, ...], a: Any, b: Any, what: str = "two sides") -> ValueError:
    names = [str(s) for s in set().union(*(getattr(side, "free_symbols", ()) for side in (a, b)))]
    twins = sorted({name for name in names if names.count(name) > 1})
    hint = "".join(f"\n  two symbols with different assumptions are named {n}" for n in twins)
    sides = {"computed": str(a), "expected": str(b)}
    both = "".join(f"\n  {name}  {s[:600]}{' ...' * (len(s) > 600)}" for name, s in sides.items())
    return ValueError(f"the {what} differ{f' at {list(place)}' if place else ''}: {both}{hint}")
