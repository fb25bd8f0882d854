"""Checks on arguments, the size limit, and the one warning that the library gives."""

import inspect
import re
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import foreign

Array = NDArray[Any]
Function = Callable[..., Any]

EPS = float(np.finfo(float).eps)
TINY = float(np.finfo(float).tiny)
DENSE_LIMIT = 8192**2
FAR = 1e3  # a domain this many half-lengths from 0 loses digits to the rounding of x


class AccuracyWarning(UserWarning):
    """A result was returned, but it may have far fewer correct digits than usual."""


def warn(message: str) -> None:
    """Give an `AccuracyWarning` that points at the first line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and re.match(r"histolib\.(?!companion)", frame.f_globals.get("__name__", "")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def warn_if_far(coefficients: Array, domain: tuple[float, float], size: float) -> None:
    """Warn if numpy's map of the domain to [-1, 1] spoils a Chebyshev series along axis 0."""
    low, high = domain
    if (distance := abs(low + high) / (high - low)) > FAR:
        slope = (np.abs(coefficients).T * np.arange(len(coefficients)) ** 2.0).sum()
        if (error := EPS * distance * slope) > 1e-6 * size:
            warn(
                f"the domain [{low}, {high}] is too short for its distance from 0, so rounding x "
                f"changes the polynomial's values by up to {error:.0e}; subtract the first time "
                "stamp, or the first edge, from the edges and from the points where you evaluate"
            )


def _inspect(value: Any, name: str) -> bool:
    """Warn of units, refuse dates and complex numbers, and return whether an entry is masked."""
    units, masked = set(), False
    for part in foreign.parts(value):
        if foreign.is_date(part):
            raise ValueError(f"{name} holds dates or time spans; {foreign.DATE_ADVICE}")
        if isinstance(part, complex) or getattr(getattr(part, "dtype", None), "kind", "") == "c":
            raise ValueError(f"{name} needs real numbers, not complex; {foreign.COMPLEX_ADVICE}")
        units.add(foreign.unit(part))
        masked = masked or bool(np.ma.is_masked(part))
    if units := units - {""}:
        warn(
            f"{name} has the unit {listing(sorted(units), ' and ')}, which histolib ignores; "
            "convert everything to one unit yourself, and pass plain numbers"
        )
    return masked


def real_array(value: Any, name: str) -> Array:
    """Return `value` as finite doubles, without a copy where it already is that."""
    plain = type(value) in (float, int) or type(value) is np.ndarray and value.dtype.kind in "biuf"
    if not plain and _inspect(value, name):
        raise ValueError(f"{name} has masked entries; drop them, with their cells, or fill them")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(
            f"{name} must hold real numbers in a regular shape ({error}); convert it to floats"
        ) from None
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        entry = f"{name}{index or ''} is {array[*index]}"
        raise ValueError(f"{entry}; remove or replace every NaN and infinite value")
    return array


def real_number(value: Any, name: str) -> float:
    """Return `value` as one finite double."""
    array = real_array(value, name)
    if array.ndim:
        raise ValueError(f"{name} has shape {array.shape}; give a single number")
    return float(array)


def whole_number(value: Any, name: str, least: int) -> int:
    """Return `value` as an integer that is at least `least`."""
    number = value if type(value) is int else real_number(value, name)
    if isinstance(value, bool) or number != int(number) or number < least:
        raise ValueError(f"{name} is {value}; give a whole number that is at least {least}")
    return int(number)


def require_dense(rows: int, columns: int, remedy: str = "use a smaller size") -> None:
    """Refuse a dense matrix past the size limit. Call this before allocating it."""
    if rows * columns > DENSE_LIMIT:
        raise ValueError(
            f"this needs a dense {rows} x {columns} matrix, past the size limit of "
            f"{DENSE_LIMIT:,} entries (8192 x 8192); {remedy}"
        )


def evaluate(function: Function, name: str, *points: Array) -> Array:
    """Call a user's function on arrays of one shape, or point by point if it needs that."""
    if not callable(function):
        raise ValueError(f"{name} is a {type(function).__name__}; give a function of x")
    size, flat = points[0].size, [x.flat for x in points]
    with np.errstate(all="ignore"):
        try:
            result = function(*(x.flatten() for x in points))  # copies, in case it alters them
        except (TypeError, ValueError, AttributeError):
            result = None
        if np.ndim(result) == 0:  # one number may be a sum or a maximum over all the points
            result = [_at(function, point) for point in zip(*(x.ravel().tolist() for x in points))]
        elif np.shape(result) == (size,) and _mixes_points(function, name, flat, result):
            result = [function(*point) for point in zip(*flat)]
    _inspect(result, name)
    try:
        values = result if np.ma.isMaskedArray(result) else np.asarray(result)
        if values.dtype.kind not in "biufO" or values.shape != (size,):
            raise TypeError(f"got {values.dtype} of shape {values.shape} for {size} points")
        return np.ma.filled(values.astype(float, copy=False), np.nan).reshape(points[0].shape)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must return one real number for each point: {error}") from None


def _mixes_points(function: Function, name: str, flat: list[Any], result: Any) -> bool:
    """Whether a few points, each alone, give other values. So it is with a sum that has no axis."""
    if (values := np.asarray(result)).dtype.kind not in "biuf" or hasattr(function, "mapparms"):
        return False  # numpy's polynomials need no test, which would take longer than they do
    picks = np.r_[0 : len(values) : len(values) // 5 + 1, -1, values.argmax()]
    few, values, mixes = [x[picks] for x in flat], values[picks].astype(float), False
    slack = 1e-9 * np.abs(values).max(initial=0, where=np.isfinite(values))
    with suppress(Exception):  # it may take nothing but arrays
        alone = [function(*point) for point in zip(*few)]
        differs = np.abs(np.ravel(alone) - values) > slack  # by chance, if a second call does too
        return any(function(*point) == y for bad, y, *point in zip(differs, alone, *few) if bad)
    with suppress(Exception):
        mixes = (np.abs(function(*few) - values) > slack).any()
    if mixes:
        warn(f"{name} gives a point a value that depends on the other points, or on chance")
    return False


def _at(function: Function, point: tuple[float, ...]) -> Any:
    try:
        return function(*point)
    except ArithmeticError:  # where numpy would give infinity
        return np.inf


def listing(items: Iterable[Any], separator: str = ", ") -> str:
    """Join items for a message, leaving out the middle of a long list."""
    words = [str(item) for item in items]
    return separator.join(words if len(words) <= 14 else [*words[:9], "...", *words[-3:]])


def frozen(array: Array) -> Array:
    """Make an array read-only, so that what was derived from it stays true."""
    array.setflags(write=False)
    return array
