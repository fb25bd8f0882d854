"""Compare nested collections of exact values, and say where the first proof fails.

A side is typed `Any` here: it is whatever a notebook has computed, and these functions sort it out.
"""

from collections.abc import Iterable, Iterator, Set
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from ..._core.types import Array
from .._exact.show import x
from .algebra import is_zero, require_scalar
from .ranges import require_defined
from .witness import witness

Place = tuple[int, ...]  # the indices that lead to an entry

_WHOLE = (int, np.integer, np.bool_)
_SETS = (set, frozenset)
_ADVICE = "exact checks need whole numbers, fractions or SymPy expressions; use check.close"
_DIFFER = "the two sides differ"
_NOT_PROVED = "the two sides are not proved equal"
_LONGEST_SIDE = 600  # characters in a message


def compare(computed: Any, expected: Any, everywhere: bool = False) -> bool:
    """Return whether the two sides hold a symbol besides x, or raise unless they are proved equal.

    With `everywhere`, each side must also be proved to be defined for all values of its symbols.
    """
    symbolic = False
    compared = False
    for place, a, b in _pairs(computed, expected, (), spread=not _is_nested(expected)):
        compared = True
        if isinstance(a, np.ndarray):
            _compare_arrays(place, a, b)
        elif isinstance(a, _WHOLE) and isinstance(b, _WHOLE):
            if a != b:
                raise _objection(_DIFFER, place, a, b)
        elif isinstance(a, _SETS) and isinstance(b, _SETS):
            _compare_sets(place, a, b, everywhere)
        else:
            a, b = _expression(a), _expression(b)
            _compare_expressions(place, a, b)
            if everywhere:
                require_defined(a)
                require_defined(b)
            symbolic = symbolic or _has_parameter(a) or _has_parameter(b)
    if not compared:
        raise ValueError("there is nothing to compare")
    return symbolic


def entries(values: Any) -> list[sp.Expr]:
    """Return the exact values of a nested collection, in one list."""
    return [_expression(a) for _, a, _ in _pairs(values, 0, (), spread=True)]


def _has_parameter(e: sp.Expr) -> bool:
    return bool(e.free_symbols - {x})


def _compare_arrays(place: Place, a: Array, b: Array) -> None:
    unequal = np.argwhere(a != b)
    if len(unequal):
        index = tuple(unequal[0].tolist())
        raise _objection(_DIFFER, place + index, a[index], b[index])


def _compare_sets(place: Place, a: Set[object], b: Set[object], everywhere: bool) -> None:
    members = [*_members(a), *_members(b)]
    for member in members:
        if isinstance(member, sp.Expr):
            require_scalar(member)
            if everywhere:
                require_defined(member)
        elif isinstance(member, (float, complex, np.inexact)) or hasattr(member, "_mpf_"):
            raise ValueError(f"{member!r}: {_ADVICE}")
    if a != b:
        # Sets compare expressions by their form, and one value can have several forms.
        has_forms = any(isinstance(m, sp.Basic) and not m.is_Integer for m in members)
        raise _objection(_NOT_PROVED if has_forms else _DIFFER, place, a, b)


def _members(collection: Iterable[object]) -> Iterator[object]:
    """Yield what lies at the bottom of nested sets and tuples."""
    for member in collection:
        if isinstance(member, (*_SETS, tuple)):
            yield from _members(member)
        else:
            yield member


def _compare_expressions(place: Place, a: sp.Expr, b: sp.Expr) -> None:
    if is_zero(sp.Add(a, -b, evaluate=False)):  # held, so that 1/0 - 1/0 cannot cancel
        return
    point = witness(a, b)
    if point is None:
        raise _objection(_NOT_PROVED, place, a, b)
    values = ", ".join(f"{symbol} = {value}" for symbol, value in point.items())
    raise _objection(_DIFFER, place, a, b, values)


def _is_nested(value: Any) -> bool:
    if isinstance(value, (list, tuple, sp.MatrixBase)):
        return True
    if isinstance(value, (*_WHOLE, sp.Expr)):  # the usual case, for which np.ndim is slow
        return False
    return np.ndim(value) > 0


def _is_whole_array(value: Any) -> bool:
    """Whether it is a plain array of whole numbers. A subclass may hide entries behind a mask."""
    return type(value) is np.ndarray and value.dtype.kind in "biu" and value.size > 0


def _pairs(a: Any, b: Any, place: Place, spread: bool) -> Iterator[tuple[Place, Any, Any]]:
    """Walk both sides together, and yield single values, or two arrays of whole numbers.

    A single expected value stands for all of the computed side, or for a whole matrix in a list,
    but never for a row. `spread` says that b already stands for many entries.
    """
    if not _is_nested(a) and not _is_nested(b):
        yield place, _unwrapped(a), _unwrapped(b)
        return
    if _is_whole_array(a) and _is_whole_array(b) and a.shape == b.shape:
        yield place, a, b  # numpy compares these at once
        return

    left, right = _items(a), _items(b)
    is_matrix = len(getattr(a, "shape", ())) > 1
    spread = not _is_nested(b) and (spread or is_matrix)
    if spread and left:
        right = right * len(left)
    if len(left) != len(right):
        raise _objection("the shapes differ", place, a, b)
    for index, (left_item, right_item) in enumerate(zip(left, right)):
        yield from _pairs(left_item, right_item, (*place, index), spread)


def _unwrapped(value: Any) -> Any:
    """Take the one value out of an array with no axes."""
    return value[()] if isinstance(value, np.ndarray) else value


def _items(value: Any) -> list[Any]:
    if isinstance(value, (list, tuple)):
        return list(value)
    if not _is_nested(value):
        return [value]
    if hasattr(value, "tolist"):
        return value.tolist()
    return np.asarray(value, object).tolist()


def _expression(value: Any) -> sp.Expr:
    if isinstance(value, _WHOLE):
        return sp.Integer(int(value))
    if value is sp.true:
        return sp.S.One
    if value is sp.false:
        return sp.S.Zero
    if isinstance(value, sp.Poly):
        return value.as_expr()
    if isinstance(value, (sp.Expr, Fraction)):
        return sp.sympify(value)
    if value is None:
        raise ValueError("a side is None")
    raise ValueError(f"{value!r}: {_ADVICE}")


def _objection(verdict: str, place: Place, a: Any, b: Any, values: str = "") -> ValueError:
    """Return an error that shows both sides, and the values of the symbols that tell them apart."""
    if place:
        verdict += f" at {list(place)}"
    lines = [f"{verdict}: ", f"computed  {_shortened(a)}", f"expected  {_shortened(b)}"]
    if values:
        lines.append(f"for example where {values}")
    lines += _namesakes(a, b)
    return ValueError("\n  ".join(lines))


def _shortened(side: Any) -> str:
    text = str(side)
    if len(text) > _LONGEST_SIDE:
        return f"{text[:_LONGEST_SIDE]} ..."
    return text


def _namesakes(a: Any, b: Any) -> list[str]:
    """Return a hint for each name that two different symbols share."""
    symbols = {*getattr(a, "free_symbols", ()), *getattr(b, "free_symbols", ())}
    names = [str(symbol) for symbol in symbols]
    hints = set()
    for symbol in symbols:
        if names.count(str(symbol)) == 1:
            continue
        if isinstance(symbol, sp.Dummy):
            hints.add(f"two symbols are named {symbol}; each exact.increasing makes new ones")
        else:
            hints.add(f"two symbols with different assumptions are named {symbol}")
    return sorted(hints)
