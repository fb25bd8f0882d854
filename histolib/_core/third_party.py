"""What converting to floats would lose: masks, units, dates and intervals.

The libraries that make such objects are recognized by their attributes, and never imported.
"""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np

IntervalEnds = list[tuple[Any, Any]]  # (left, right), as numbers or as dates

_PLAIN = {float, int, bool, np.float64, np.float32, np.int64}
_DATES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
DATE_ADVICE = (
    "count days from the first date, as in (dates - dates[0]) / np.timedelta64(1, 'D'), "
    "and evaluate the result at days counted in the same way"
)
COMPLEX_ADVICE = "treat the real and the imaginary part one after the other"


def parts(value: Any) -> Iterator[object]:
    """Yield a value and whatever it holds at any depth, but for plain numbers."""
    yield value
    holds_objects = getattr(value, "dtype", None) == np.dtype(object)
    if holds_objects and np.ndim(value) > 0:
        value = np.asarray(value).ravel().tolist()
    if not isinstance(value, (list, tuple)):
        return
    if set(map(type, value)) <= _PLAIN:  # much faster than the loop, on a long list of numbers
        return
    for item in value:
        if type(item) not in _PLAIN:
            yield from parts(item)


def unit(part: object) -> str:
    """Return the unit that an object of astropy, pint, unyt or xarray carries, or ""."""
    if type(part).__module__.startswith("pandas"):  # there, attributes can be the user's labels
        dtype = getattr(part, "dtype", None)
        return str(getattr(dtype, "units", ""))
    found = getattr(part, "unit", None)
    if found is None:
        found = getattr(part, "units", None)
    if found is None or str(found) in ("dimensionless", "1"):
        return ""
    return str(found)


def is_date(part: object) -> bool:
    """Whether this is a date, a time span or a period, or an array of them."""
    dtype = getattr(part, "dtype", None)
    if getattr(dtype, "kind", "") in ("M", "m"):  # datetime64 and timedelta64
        return True
    if str(dtype).startswith("period"):
        return True
    return isinstance(part, _DATES) or type(part).__name__ in ("Period", "Time")


def is_complex(part: object) -> bool:
    """Whether this is a complex number, or an array of them."""
    dtype = getattr(part, "dtype", None)
    return isinstance(part, complex) or getattr(dtype, "kind", "") == "c"


def is_collection(value: Any) -> bool:
    """Whether one can look at the items without using them up, as one would a generator's."""
    return np.iterable(value) and hasattr(value, "__len__")


def interval_ends(value: Any) -> IntervalEnds | None:
    """Return the ends of a sequence of pandas intervals, or None if it is something else."""
    if hasattr(value, "dims"):  # xarray wraps each item
        value = np.asarray(value)
    if not is_collection(value):
        return None
    first_item = next(iter(value), None)
    if not hasattr(first_item, "closed"):
        return None
    # A missing interval is a bare NaN, which has no ends.
    return [(getattr(item, "left", np.nan), getattr(item, "right", np.nan)) for item in value]


def axis_labels(value: Any) -> list[Any]:
    """Return the index of each axis of a pandas or an xarray object, and [] for anything else."""
    if hasattr(value, "axes"):  # pandas
        return list(value.axes)
    if hasattr(value, "indexes"):  # xarray
        return [value.indexes.get(dim) for dim in value.dims]
    return []
