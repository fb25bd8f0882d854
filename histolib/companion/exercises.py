"""A check that tells a student whether an answer is right, without saying what is right."""

import functools
import html
import inspect
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stdout
from typing import Any, NamedTuple

import numpy as np

from ._answers import Answers, Stop
from ._checker import sides, tolerances
from ._display import display
from .check import CheckFailed

__all__ = ["self_check"]

Comparisons = Callable[..., Iterable[tuple[Any, Any, str]]]


class _Outcome(NamedTuple):
    verdict: str  # "right", "not yet" or "not answered yet"
    remark: str = ""
    passed: int = 0  # the comparisons before the one that decided
    is_about_form: bool = False  # whether a result was refused before any comparison with it


def self_check(label: str, tol: float = 1e-9) -> Callable[[Comparisons], Callable[..., None]]:
    """Turn a function that yields comparisons into an exercise's check.

    The function takes the student's functions, and holds the exercise's numbers as the defaults of
    its other arguments. It yields triples: the student's value, the value that it has computed
    itself, and a pointer for the case that they differ. The values are numbers or truth values,
    alone or in arrays.

    The check answers in one line: "not answered yet" while a student's function returns `...` or
    nothing, "not yet" with the first pointer that applies, or ✓. It never shows its own values,
    never raises on a student's account, and leaves nothing in the ledger. An answer that is only
    rounded is told so, and gets no pointer.

    A student may return numbers in any ordinary container. If the check fails on the answers as
    they are, it runs once more with lists, generators and matrices as numpy arrays, and with a
    whole number such as 3.0 as an `int`.

    A solution calls the check with ``solution=True``. Anything but ✓ then raises `CheckFailed`,
    and what the solution prints is folded away.

    Parameters
    ----------
    label : str
        Such as "Exercise 2.3".
    tol : float, optional
        The error that is allowed, relative to the largest computed entry of each comparison.

    Returns
    -------
    callable
        A decorator.

    Examples
    --------
    >>> from histolib.companion.exercises import self_check
    >>> @self_check("Exercise 1")
    ... def try_1(formula, sizes=(3, 10)):
    ...     for n in sizes:
    ...         yield formula(n), sum(range(n)), f"it fails for n = {n}"
    ...
    >>> try_1(lambda n: n)
    Exercise 1: not yet: it fails for n = 10
    >>> try_1(lambda n: n * (n - 1) / 2)
    ✓ Exercise 1: right
    """
    if not isinstance(label, str):
        raise ValueError('self_check needs a label; write @self_check("Exercise 1")')

    def decorate(comparisons: Comparisons) -> Callable[..., None]:
        @functools.wraps(comparisons)
        def check(*answers: Any, solution: bool = False, **others: Any) -> None:
            if not solution:
                _report(label, _judge(comparisons, answers, others, tol))
                return
            with redirect_stdout(io.StringIO()) as printed:
                outcome = _judge(comparisons, answers, others, tol)
            if outcome.verdict != "right":
                raise CheckFailed(f"{label}: the solution is not accepted: {outcome.remark}")
            _report(label, outcome, folded=printed.getvalue())

        return check

    return decorate


def _judge(
    comparisons: Comparisons, arguments: tuple[Any, ...], options: dict[str, Any], tol: float
) -> _Outcome:
    """Judge the answers as they are, and if need be as arrays. The one that gets further counts."""
    signature = inspect.signature(comparisons)
    try:
        given = signature.bind_partial(*arguments, **options).arguments
    except TypeError as error:
        return _Outcome("not yet", f"the call of the check is not the starter's: {error}")
    for name, parameter in signature.parameters.items():
        is_starred = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if name not in given and parameter.default is parameter.empty and not is_starred:
            return _Outcome("not yet", f"the call of the check leaves out {name}")

    def attempt(answers: Answers) -> _Outcome:
        def start() -> Iterable[tuple[Any, Any, str]]:
            named = {name: answers.watch(value) for name, value in options.items()}
            return comparisons(*map(answers.watch, arguments), **named)

        return _compare(start, answers, tol)

    as_they_are = Answers(as_arrays=False)
    first = attempt(as_they_are)
    if first.verdict != "not yet" or not as_they_are.have_another_form:
        return first
    with redirect_stdout(io.StringIO()):  # the student has seen these prints already
        second = attempt(Answers(as_arrays=True))
    is_better = second.verdict == "right" or second.passed >= first.passed
    return second if is_better or second.is_about_form else first


def _compare(
    start: Callable[[], Iterable[tuple[Any, Any, str]]], answers: Answers, tol: float
) -> _Outcome:
    """Make the comparisons, up to the first that clearly fails."""
    passed = 0
    rounded = ""
    try:
        for given, computed, pointer in start():
            given, computed = sides.both(given, computed)
            given, computed = _squeezed(given), _squeezed(computed)
            if given.dtype.kind in "SU":
                return _Outcome("not yet", f"{answers.latest} gives text; return numbers", passed)
            if given.shape != computed.shape:
                remark = f"you give {_size(given)}, and not {_size(computed)}"
                return _Outcome("not yet", remark, passed)
            if not _agree(given, computed, tol):
                # A wrong formula may be close in one case, so the later ones are still tried.
                if not _is_close(given, computed):
                    return _Outcome("not yet", pointer, passed)
                rounded = rounded or f"{answers.latest} is close; do not round or approximate"
            passed += 1
    except Stop as stop:
        if rounded:
            return _Outcome("not yet", rounded, passed)
        is_progress = passed and stop.verdict == "not answered yet"
        progress = ". All before it is right" if is_progress else ""
        return _Outcome(stop.verdict, stop.remark + progress, passed, stop.verdict == "not yet")
    except Exception as error:
        return _Outcome("not yet", answers.describe(error), passed)
    if not passed:
        raise ValueError("the check yields no comparison")
    return _Outcome("not yet" if rounded else "right", rounded, passed)


def _squeezed(side: Any) -> np.ndarray:
    """Return an array in which a column is a list, too. Exact numbers stay exact."""
    if isinstance(side, Iterator):
        side = list(side)
    if isinstance(side, np.matrix):  # it would keep two axes
        side = np.asarray(side)
    return np.squeeze(side)


def _agree(given: np.ndarray, computed: np.ndarray, tol: float) -> bool:
    try:
        tolerances.require_close(given, computed, tol, entrywise=False)
    except ValueError:  # its message would show the right value
        return False
    return True


def _is_close(given: np.ndarray, computed: np.ndarray) -> bool:
    """Whether rounding could explain the difference: it is below 1%, or is just that rounding."""
    if computed.dtype.kind in "biu" and given.dtype.kind in "biu":  # nobody rounds a count
        return False
    if computed.dtype.kind not in "fc":
        return _agree(given, computed, 0.01)
    roundings = [np.round(computed, decimals) for decimals in range(2, 13)]
    is_rounded = any(value.any() and _agree(given, value, 1e-12) for value in roundings)
    return is_rounded or _agree(given, computed, 0.01)


def _size(values: np.ndarray) -> str:
    if values.ndim == 0:
        return "one value"
    if values.ndim == 1:
        return f"{values.size} values"
    return f"a {' × '.join(map(str, values.shape))} array"


def _report(label: str, outcome: _Outcome, folded: str | None = None) -> None:
    """Show the check's line, under what a solution has printed if it is one."""
    verdict = outcome.verdict
    remark = " ".join(str(outcome.remark).split())
    line = f"✓ {label}: right" if verdict == "right" else f"{label}: {verdict}: {remark}"
    page = f"<div>{html.escape(line)}</div>"
    if folded is not None:  # Jupyter unfolds an output when its cell is run, but not this
        line = folded + line
        summary = f"<summary>{html.escape(label)}: the result</summary>"
        page = f"<details>{summary}<pre>{html.escape(line)}</pre></details>"
    record = {"self_check": verdict, "jupyter_only": verdict == "not answered yet"}
    display({"text/plain": line, "text/html": page}, metadata={"histolib": record}, raw=True)
