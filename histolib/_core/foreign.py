"""What converting to floats would lose: masks, units, dates and intervals.

The libraries that make such objects are recognized by their attributes, and never imported.
"""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np

_PLAIN = {float, int, bool, np.float64, np.float32, np.int64}
_DATES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
DATE_ADVICE = (
    "count days from the first date, as in (dates - dates[0]) / np.timedelta64(1, 'D'), "
    "and evaluate the result at days counted in the same way"
)
COMPLEX_ADVICE = "treat the real and the imaginary part one after the other"


def parts(value: Any) -> Iterator[Any]:
    """Yield a value and whatever it holds at any depth, but for plain numbers."""
    yield value
    if getattr(value, "dtype", None) == np.dtype(object) and np.ndim(value):
        value = np.asarray(value).ravel().tolist()
    if isinstance(value, (list, tuple)) and not set(map(type, value)) <= _PLAIN:
        for item in value:
            if type(item) not in _PLAIN:
                yield from parts(item)


def unit(part: Any) -> str:
    """Return the unit that an object of astropy, pint, unyt or xarray carries, or ""."""
    if type(part).__module__.startswith("pandas"):  # there, attributes can be the user's labels
        return str(getattr(getattr(part, "dtype", None), "units", ""))
    found = next((u for a in ("unit", "units") if (u := getattr(part, a, None)) is not None), "")
    return "" if str(found) in ("dimensionless", "1") else str(found)


def is_date(part: Any) -> bool:
    """Whether this is a date, a time span or a period, or an array of them."""
    dtype = getattr(part, "dtype", None)
    if getattr(dtype, "kind", "") in ("M", "m") or str(dtype).startswith("period"):
        return True
    return isinstance(part, _DATES) or type(part).__name__ in ("Period", "Time")


def interval_ends(value: Any) -> list[tuple[Any, Any]] | None:
    """Return the ends of a sequence of pandas intervals, or None if it is something else."""
    value = np.asarray(value) if hasattr(value, "dims") else value  # xarray wraps each item
    sized = np.iterable(value) and hasattr(value, "__len__")  # a generator must not be used up
    if not sized or not hasattr(next(iter(value), None), "closed"):
        return None
    return [(getattr(item, "left", np.nan), getattr(item, "right", np.nan)) for item in value]


def axis_labels(value: Any) -> list[Any]:
    """Return the index of each axis of a pandas or an xarray object, and [] for anything else."""
    if hasattr(value, "axes"):
        return list(value.axes)
    return [value.indexes.get(dim) for dim in value.dims] if hasattr(value, "indexes") else []
