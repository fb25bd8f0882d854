"""Checks on arguments, and the size limit.

A check takes the `name` of the argument, and raises a `ValueError` that gives it.
"""

from collections.abc import Iterable

import numpy as np

from . import third_party
from .accuracy import warn
from .types import Array

DENSE_LIMIT = 8192**2  # entries of one matrix: 512 MiB of doubles
NUMBER_KINDS = "biuf"  # numpy's codes for booleans, signed and unsigned integers, and floats

# `listing` shortens a list that is longer than this to its first and its last few items.
_LONGEST_LISTING = 14
_FIRST_LISTED = 9
_LAST_LISTED = 3


def screen(value: object, name: str) -> bool:
    """Warn of units, refuse dates and complex numbers, and return whether an entry is masked."""
    units = set()
    masked = False
    for part in third_party.parts(value):
        if third_party.is_date(part):
            raise ValueError(f"{name} holds dates or time spans; {third_party.DATE_ADVICE}")
        if third_party.is_complex(part):
            raise ValueError(
                f"{name} needs real numbers, not complex; {third_party.COMPLEX_ADVICE}"
            )
        units.add(third_party.unit(part))
        if np.ma.is_masked(part):
            masked = True
    units.discard("")
    if units:
        warn(
            f"{name} has the unit {listing(sorted(units), ' and ')}, which histolib ignores; "
            "convert everything to one unit yourself, and pass plain numbers"
        )
    return masked


def _is_plain(value: object) -> bool:
    """Whether `screen` can be skipped. It cannot for a subclass, which may have a mask or unit."""
    if type(value) is np.ndarray:
        return value.dtype.kind in NUMBER_KINDS
    return type(value) in (float, int)


def real_array(value: object, name: str, if_infinite: str = "") -> Array:
    """Return `value` as finite doubles, with no copy if it is that. `if_infinite` is a remedy."""
    if not _is_plain(value) and screen(value, name):
        raise ValueError(f"{name} has masked entries; drop them, with their cells, or fill them")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in NUMBER_KINDS + "O":  # objects may be fractions or decimals
            raise TypeError(f"its type is {array.dtype}")
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(
            f"{name} must hold real numbers in a regular shape ({error}); convert it to floats"
        ) from None
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        entry = f"{name}{index}" if index else name
        number = array[tuple(index)]
        remedy = "remove or replace every NaN and infinite value"
        if if_infinite and np.isinf(number):
            remedy = if_infinite
        raise ValueError(f"{entry} is {number}; {remedy}")
    return array


def real_number(value: object, name: str) -> float:
    """Return `value` as one finite double."""
    array = real_array(value, name)
    if array.ndim:
        raise ValueError(f"{name} has shape {array.shape}; give a single number")
    return float(array)


def whole_number(value: object, name: str, least: int) -> int:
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


def listing(items: Iterable[object], separator: str = ", ") -> str:
    """Join items for a message, leaving out the middle of a long list."""
    words = [str(item) for item in items]
    if len(words) > _LONGEST_LISTING:
        words = [*words[:_FIRST_LISTED], "...", *words[-_LAST_LISTED:]]
    return separator.join(words)


def first_true(flags: Array) -> int | None:
    """Return the index of the first true entry of a flat array, or None if there is none."""
    indices = np.flatnonzero(flags)
    return int(indices[0]) if indices.size else None


def frozen(array: Array) -> Array:
    """Make an array read-only, so that what was derived from it stays true."""
    array.setflags(write=False)
    return array
