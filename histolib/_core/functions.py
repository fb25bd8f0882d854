"""Evaluate a user's function, whether it takes arrays or single points.

A function written for one point may accept an array and still be wrong on it: in
``lambda x: x + np.sum([x, x**2])`` the sum runs over all the points. So a few of the values
that an array gave are probed.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .accuracy import warn
from .arguments import NUMBER_KINDS, screen
from .types import Array, Function

_SPREAD_PROBES = 5  # at most this many evenly spaced points, besides the last and the highest
_PROBE_TOLERANCE = 1e-9  # relative to the largest probed value


def evaluate(function: Function, name: str, *points: Array) -> Array:
    """Call a user's function on arrays of one shape, or point by point if it needs that.

    `points` holds one array for each coordinate, and the result has their shape. It may hold
    infinities, and has NaN where the function masks a value. `name` is for messages.
    """
    if not callable(function):
        raise ValueError(f"{name} is a {type(function).__name__}; give a function of x")
    with np.errstate(all="ignore"):
        result = _call(function, name, points)
    screen(result, name)
    return _as_floats(result, name, points[0].size).reshape(points[0].shape)


def _call(function: Function, name: str, points: Sequence[Array]) -> Any:
    """Return whatever the function gives for the flattened points."""
    try:
        result = function(*(x.flatten() for x in points))  # copies, in case it alters them
    except (TypeError, ValueError, AttributeError):
        result = None
    if np.ndim(result) == 0:  # one number may be a sum or a maximum over all the points
        coordinates = [x.ravel().tolist() for x in points]
        return [_at(function, point) for point in zip(*coordinates)]
    one_for_each_point = np.shape(result) == (points[0].size,)
    if one_for_each_point and _needs_single_points(function, name, points, np.asarray(result)):
        return [function(*point) for point in zip(*(x.flat for x in points))]
    return result


def _at(function: Function, point: tuple[float, ...]) -> Any:
    """Call the function on Python floats."""
    try:
        return function(*point)
    except ArithmeticError:  # where numpy would give infinity
        return np.inf


def _as_floats(result: Any, name: str, size: int) -> Array:
    """Return the function's result as a flat array of `size` doubles."""
    try:
        values = result if np.ma.isMaskedArray(result) else np.asarray(result)
        if values.dtype.kind not in NUMBER_KINDS + "O" or values.shape != (size,):
            raise TypeError(f"got {values.dtype} of shape {values.shape} for {size} points")
        return np.ma.filled(values.astype(float, copy=False), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must return one real number for each point: {error}") from None


def _needs_single_points(
    function: Function, name: str, points: Sequence[Array], values: Array
) -> bool:
    """Whether the `values` from one call on all points are wrong, and single calls would be right.

    A function that takes nothing but arrays cannot be mended so, and gets a warning.
    """
    # numpy's polynomials need no probe, which would take longer than they do.
    is_polynomial = hasattr(function, "mapparms")
    if is_polynomial or values.dtype.kind not in NUMBER_KINDS:
        return False

    stride = len(values) // _SPREAD_PROBES + 1
    picks = [*range(0, len(values), stride), len(values) - 1, int(values.argmax())]
    probes = [x.flat[picks] for x in points]
    expected = values[picks].astype(float)
    slack = _PROBE_TOLERANCE * np.abs(expected).max(initial=0, where=np.isfinite(expected))

    differs_alone = _probe_each_alone(function, probes, expected, slack)
    if differs_alone is not None:
        return differs_alone
    if _probe_as_short_array(function, probes, expected, slack):
        warn(f"{name} gives a point a value that depends on the other points, or on chance")
    return False


def _probe_each_alone(
    function: Function, probes: list[Array], expected: Array, slack: float
) -> bool | None:
    """Whether some point, alone, repeatably gets another value. None if single points fail."""
    try:
        alone = [function(*point) for point in zip(*probes)]
        differs = np.abs(np.ravel(alone) - expected) > slack
        for point, value, is_different in zip(zip(*probes), alone, differs):
            # A random function differs too, but does not give the same value a second time.
            if is_different and function(*point) == value:
                return True
    except Exception:
        return None
    return False


def _probe_as_short_array(
    function: Function, probes: list[Array], expected: Array, slack: float
) -> bool:
    """Whether the points get other values in an array without the rest. False if that fails."""
    try:
        return bool((np.abs(function(*probes) - expected) > slack).any())
    except Exception:
        return False
