"""Call a student's functions for a self-check, and word what goes wrong in the student's terms."""

import copy
import functools
import inspect
import re
import traceback
from collections.abc import Callable, Iterator, Set, ValuesView
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

_COLLECTIONS = list, tuple, range, Iterator, Set, ValuesView
_NUMBER_AS_TEXT = re.compile(r"\s*[-+]?\.?\d[\d.]*(e[-+]?\d+)?\s*", re.IGNORECASE)


class Stop(Exception):
    """Ends a check at once, with a verdict."""

    def __init__(self, verdict: str, remark: str) -> None:
        self.verdict = verdict
        self.remark = remark


def _as_array(value: Any) -> Any:
    """Return any ordinary container as a numpy array, or as a list if its parts differ in shape."""
    if isinstance(value, Fraction):
        return float(value)
    if isinstance(value, sp.Expr) and value.is_number and value.is_real:
        return int(value) if value.is_Integer else float(value)
    if isinstance(value, np.ma.MaskedArray):  # an array would show what its mask hides
        return value
    if isinstance(value, _COLLECTIONS):
        parts = [_as_array(part) for part in value]
    elif hasattr(value, "tolist") and not isinstance(value, np.generic):  # as most matrices have
        listed = value.tolist()
        if not isinstance(listed, list):
            return listed
        parts = [_as_array(part) for part in listed]
    elif hasattr(value, "to_numpy"):
        return _as_array(value.to_numpy())
    else:
        return value
    with suppress(ValueError):
        return np.array(parts)
    return parts


def _has_nan(value: Any) -> bool:
    is_float = isinstance(value, (float, np.ndarray)) and np.asarray(value).dtype.kind in "fc"
    return is_float and bool(np.isnan(value).any())


class Answers:
    """The student's side of one run of a check.

    Parameters
    ----------
    as_arrays : bool
        Whether the check gets each result as an array, or as it was returned.

    Attributes
    ----------
    latest : str
        The name of the function that was called last.
    have_another_form : bool
        Whether `as_arrays` would change any result so far.
    """

    def __init__(self, as_arrays: bool) -> None:
        self.latest = "your answer"
        self.have_another_form = False
        self._as_arrays = as_arrays
        self._raised: Exception | None = None  # by the student's function, and not by the check

    def watch(self, answer: Any) -> Any:
        """Return a function that stands in for the student's. Any other argument stays as it is."""
        if answer is ...:
            raise Stop("not answered yet", "an argument is still ...")
        is_wrapper = isinstance(answer, (functools.partial, np.vectorize))
        if not inspect.isroutine(answer) and not is_wrapper:
            return answer

        @functools.wraps(answer)
        def watched(*arguments: Any, **options: Any) -> Any:
            return self._call(answer, *copy.deepcopy((arguments, options)))

        return watched

    def _call(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        named = function.func if isinstance(function, functools.partial) else function
        self.latest = name = getattr(named, "__name__", "your function")
        with suppress(ValueError):  # some built-in functions have no signature
            signature = inspect.signature(function, follow_wrapped=False)
            try:
                signature.bind(*arguments, **options)
            except TypeError:
                count = len(arguments) + len(options)
                wanted = "1 argument" if count == 1 else f"{count} arguments"
                remark = f"{name}{signature} is called with {wanted}; keep those of the starter"
                raise Stop("not yet", remark) from None

        try:
            result = function(*arguments, **options)
            parts = result if isinstance(result, tuple) else [result]
            if any(part is None or part is ... for part in parts):
                raise Stop("not answered yet", f"{name} returns no result")
            if not self._as_arrays:
                is_whole = isinstance(result, float) and result.is_integer()
                is_usual = type(result) is np.ndarray or isinstance(result, (int, float))
                self.have_another_form |= is_whole or not is_usual or _has_nan(result)
                return result
            result = _as_array(
                result
            )  # which runs a generator, and so may raise the student's error
        except Exception as error:
            self._raised = error
            raise

        for part in result if isinstance(result, list) else [result]:
            first = np.ravel(part)[0] if isinstance(part, np.ndarray) and part.size else part
            if isinstance(first, str) and _NUMBER_AS_TEXT.fullmatch(first):
                raise Stop("not yet", f"{name} gives text; return numbers")
            if _has_nan(part):
                remark = f"{name} gives NaN; look for 0/0, or for a function outside its domain"
                raise Stop("not yet", remark)
        return int(result) if isinstance(result, float) and result.is_integer() else result

    def describe(self, error: Exception) -> str:
        """Say where an error arose, without naming any function but the student's."""
        cause = f"{type(error).__name__}: {error}"
        if error is not self._raised:
            return f"the check cannot use what {self.latest} gives ({cause})"
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.name == self.latest and frame.line:
                return f'{self.latest} stops at "{frame.line}", with {cause}'
        return f"{self.latest} stops with {cause}"
