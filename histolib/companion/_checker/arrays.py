"""Line up the two sides of a numerical check as arrays, and name their kind of evidence."""

from numbers import Rational

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..._core.types import Array
from .ranges import enclosure


def as_arrays(computed: ArrayLike, expected: ArrayLike, dtype: type | None) -> tuple[Array, Array]:
    """Return both sides as arrays, refusing what would pass without meaning.

    They have one shape, unless the second holds a single value.
    """
    if computed is None or expected is None:
        raise ValueError("a side is None")
    if np.ma.is_masked(computed) or np.ma.is_masked(expected):
        raise ValueError("a value is masked")
    a = np.atleast_1d(np.asarray(computed, dtype))
    b = np.atleast_1d(np.asarray(expected, dtype))
    if a.shape != b.shape and np.ndim(expected) != 0:
        raise ValueError(f"the shapes {a.shape} and {b.shape} differ")
    if a.dtype.kind in "SU" or b.dtype.kind in "SU":
        raise ValueError("a side holds text; give numbers")
    if not a.size:
        raise ValueError("there is nothing to compare")
    names = {str(symbol) for value in _from_sympy(a, b) for symbol in value.free_symbols}
    if names:
        raise ValueError(f"give {', '.join(sorted(names))} a value, or use check.equal")
    return a, b


def failure(reason: str, errors: Array, **sides: Array) -> ValueError:
    """Return an error that shows the named sides where they are worst."""
    worst = np.unravel_index(np.argmax(errors), errors.shape)
    lines = [f"{reason}; at {list(map(int, worst))}:"]
    lines += [f"{name:8}  {side[worst]}" for name, side in sides.items()]
    return ValueError("\n  ".join(lines))


def inequality_kind(a: Array, b: Array) -> str:
    """Return the kind of evidence of a comparison that has no tolerance."""
    if all(map(_is_exact, [*a.flat, *b.flat])):
        return "exact"
    return _precision(a, b)


def tolerance_kind(*sides: ArrayLike) -> str:
    """Return the kind of evidence of a comparison with a tolerance, which is never exact."""
    arrays = [np.asarray(side) for side in sides]
    if _from_sympy(*arrays):
        return "double precision"
    return _precision(*arrays)


def _from_sympy(*sides: Array) -> list[sp.Basic]:
    objects = [side for side in sides if side.dtype == object]
    return [value for side in objects for value in side.flat if isinstance(value, sp.Basic)]


def _is_exact(value: object) -> bool:
    if isinstance(value, sp.Expr):
        return enclosure(value) is not None
    return isinstance(value, (Rational, np.bool_))


def _is_mpmath(value: object) -> bool:
    return hasattr(value, "_mpf_") and not isinstance(value, sp.Basic)


def _precision(*sides: Array) -> str:
    """Call it high precision if some values are mpmath's, and all others exact."""
    values: list[object] = []
    for side in sides:
        # In an array of one type, the first value speaks for all.
        values.extend(side.flat if side.dtype == object else side.flat[:1])
    others = [value for value in values if not _is_mpmath(value)]
    if len(others) < len(values) and all(map(_is_exact, others)):
        return "high precision"
    return "double precision"
