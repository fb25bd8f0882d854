"""Checks that answer in one line, raise when they fail, and leave a record for the ledger.

Each takes a `label`, such as "Theorem 3", and a `claim` in words. With `covers`, it also says
which cases it has tried. The kind of evidence follows from the values: expressions with a symbol
besides x are symbolic, whole numbers and fractions exact, mpmath numbers high precision, and floats
double precision. A check that passes shows no digits of rounding error, so that its output is the
same on every machine. One that fails shows both sides.
"""

import html
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Rational
from typing import Any

import numpy as np
import sympy as sp
from IPython.display import display

from .._core.guards import Array
from ._algebra import is_zero
from ._compare import compare, entries
from ._ranges import enclosure, require_positive, sign

__all__ = [
    "CheckFailed",
    "at_most",
    "close",
    "diagonal",
    "differs",
    "equal",
    "for_every_n",
    "holds",
    "not_diagonal",
    "positive",
]

_CLEARLY = 1e-3  # a counterexample must miss by far more than rounding could


class CheckFailed(AssertionError):
    """A statement did not hold. The message starts with its label."""


def equal(
    label: str,
    claim: str,
    computed: Any,
    expected: Any,
    *,
    exhaustive: bool = False,
    covers: str = "",
) -> None:
    """Check that two sides agree exactly, for all values of their symbols where both are defined.

    Parameters
    ----------
    label, claim : str
    computed, expected
        Whole numbers, truth values, fractions, sets or SymPy expressions, alone or in lists and
        matrices of one shape. A single expected value stands for every entry. For multiples of
        pi, write `exact.cos` and `exact.sin`: SymPy's own give roots that cannot be compared.
        Floats, matrix symbols and symbols that do not commute are refused.
    exhaustive : bool, optional
        The values cover every case up to some size.
    covers : str, optional
        The cases, such as "every ρ, N ≤ 12".
    """
    with _failing_as(label, claim):
        symbolic = compare(computed, expected)
    finite = "exhaustive" if exhaustive else "exact"
    _report(label, claim, "symbolic" if symbolic else finite, covers)


def for_every_n(
    label: str,
    claim: str,
    computed: Any,
    expected: Any,
    *,
    positive: Any = 1,
    covers: str,
    words: str,
) -> None:
    """Prove identities in which the size is a symbol, with their ranges.

    Every denominator must be proved not to vanish, so build the ranges into the symbols, as
    `exact.increasing` does. SymPy may cancel a denominator before the check sees it; list such a
    one under `positive`.

    Parameters
    ----------
    label, claim : str
    computed, expected
        As for `equal`.
    positive : optional
        Expressions that must be proved positive throughout.
    covers : str
        What the identities say, and their range.
    words : str
        The steps from the identities to the statement, which the machine does not check.
    """
    with _failing_as(label, claim):
        if not (covers and words):
            raise ValueError("say what it covers, and what is left to words")
        if not compare(computed, expected, everywhere=True):
            raise ValueError("neither side holds a symbol; use check.equal")
        for value in entries(positive):
            require_positive(value)
    _report(label, claim, "every N", f"{covers}. In words: {words}")


def positive(label: str, claim: str, values: Any, *, covers: str = "") -> None:
    """Prove that exact values are positive, for all values that their symbols' assumptions allow.

    It knows the signs of products, of sums of like signs, and of sines within a half turn.
    """
    with _failing_as(label, claim):
        for value in (listed := entries(values)):
            require_positive(value)
    _report(label, claim, "symbolic" if any(v.free_symbols for v in listed) else "exact", covers)


def close(
    label: str,
    claim: str,
    computed: Any,
    expected: Any,
    tol: float = 1e-12,
    *,
    entrywise: bool = False,
    covers: str = "",
) -> None:
    """Check that numbers agree to a relative tolerance.

    Parameters
    ----------
    label, claim : str
    computed, expected : array_like
        Of one shape, unless `expected` is a single value. SymPy numbers are rounded to doubles.
    tol : float, optional
        Relative to the largest expected entry, or absolute if all are zero.
    entrywise : bool, optional
        Make it relative to each entry.
    covers : str, optional
    """
    a, b = _sides(label, claim, computed, expected)
    errors = np.abs(a - b) / (np.abs(b) if entrywise else np.abs(b).max() or 1)
    if not (error := float(errors.max())) < tol:
        reason = f"the error is {error:.1e}, not below {tol:g}"
        _fail(label, claim, reason, errors, computed=a, expected=b)
    _report(label, claim, _precision(a, b), covers, f", error < {tol:g}")


def diagonal(
    label: str, claim: str, G: Any, expected: Any = None, tol: float = 1e-12, *, covers: str = ""
) -> None:
    """Check that a Gram matrix is diagonal and, if given, that its diagonal is as expected.

    Parameters
    ----------
    label, claim : str
    G : array_like
    expected : array_like, optional
    tol : float, optional
        A bound on |G_jk| / sqrt(G_jj G_kk), and on each diagonal entry's relative error.
    covers : str, optional
    """
    G, cosines = _cosines(label, claim, G)
    if not (error := float(cosines.max())) < tol:
        reason = f"the off-diagonal is {error:.1e}, not below {tol:g}"
        _fail(label, claim, reason, cosines, computed=G, expected=np.diag(np.diag(G)))
    wanted = np.diag(G) if expected is None else expected
    close(label, claim, np.diag(G), wanted, tol, entrywise=True, covers=covers)


def at_most(label: str, claim: str, smaller: Any, larger: Any, *, covers: str = "") -> None:
    """Check an inequality, entry by entry and with no tolerance. A tie must be exact."""
    a, b = _shaped(label, claim, smaller, larger, object)
    with _failing_as(label, claim):
        false = ~np.vectorize(_is_at_most, [bool])(a, b)
    if false.any():
        reason = f"it is false for {false.sum()} of {a.size} values"
        _fail(label, claim, reason, false, smaller=a, larger=b)
    exact = all(map(_is_exact, [*a.flat, *b.flat]))
    _report(label, claim, "exact" if exact else _precision(a, b), covers)


def holds(label: str, claim: str, condition: Any, *, covers: str = "") -> None:
    """Check a verdict that was reached in floating point, from digits that vary by machine."""
    _require(condition is True or condition is np.True_, label, claim, f"it is {condition}")
    _report(label, claim, "double precision", covers)


def differs(label: str, claim: str, computed: Any, expected: Any) -> None:
    """Check that a conclusion clearly fails once a hypothesis is broken."""
    a, b = _sides(label, claim, computed, expected)
    gaps = np.abs(a - b)
    if not gaps.max() > _CLEARLY * (np.abs(b).max() or 1):
        _fail(label, claim, "the two sides agree, but should differ", gaps, computed=a, expected=b)
    _report(label, claim, "counterexample")


def not_diagonal(label: str, claim: str, G: Any) -> None:
    """Check that a Gram matrix is clearly not diagonal once a hypothesis is broken."""
    error = float(_cosines(label, claim, G)[1].max())
    _require(error > _CLEARLY, label, claim, f"the off-diagonal is only {error:.1e}")
    _report(label, claim, "counterexample", "", f", largest cosine {error:.2g}")


def _require(condition: Any, label: str, claim: str, reason: str) -> None:
    if not condition:
        raise CheckFailed(f"{label}: {claim}: {reason}")


@contextmanager
def _failing_as(label: str, claim: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise CheckFailed(f"{label}: {claim}: {error}") from None


def _fail(label: str, claim: str, reason: str, errors: Array, **sides: Array) -> None:
    """Raise, showing both sides where they are worst."""
    worst = np.unravel_index(np.argmax(errors), errors.shape)
    lines = "".join(f"\n  {name:8}  {side[worst]}" for name, side in sides.items())
    raise CheckFailed(f"{label}: {claim}: {reason}; at {list(map(int, worst))}:{lines}")


def _shaped(label: str, claim: str, computed: Any, expected: Any, dtype: Any) -> list[Array]:
    """Return both sides as arrays of one shape, refusing what would pass without meaning."""
    _require(computed is not None and expected is not None, label, claim, "a side is None")
    masked = np.ma.is_masked(computed) or np.ma.is_masked(expected)
    _require(not masked, label, claim, "a value is masked")
    a, b = (np.atleast_1d(np.asarray(side, dtype)) for side in (computed, expected))
    fits = a.shape == b.shape or np.ndim(expected) == 0
    _require(fits, label, claim, f"the shapes {a.shape} and {b.shape} differ")
    _require(a.size, label, claim, "there is nothing to compare")
    exact = [v for s in (a, b) if s.dtype == object for v in s.flat if isinstance(v, sp.Basic)]
    symbols = sorted({str(symbol) for value in exact for symbol in value.free_symbols})
    _require(not symbols, label, claim, f"give {', '.join(symbols)} a value, or use check.equal")
    return [a, np.broadcast_to(b, a.shape)]


def _sides(label: str, claim: str, computed: Any, expected: Any) -> list[Array]:
    """Return both sides as finite arrays, with SymPy's numbers rounded to doubles."""
    sides = _shaped(label, claim, computed, expected, None)
    for i, side in enumerate(sides):
        if side.dtype.kind in "biu":  # as Python's whole numbers, which cannot overflow
            sides[i] = side.astype(object) * 1
        elif side.dtype == object and any(isinstance(v, sp.Basic) for v in side.flat):
            sides[i] = side.astype(float)
        finite = np.isfinite(side.astype(complex)).all()
        _require(finite, label, claim, "a value is NaN or infinite")
    return sides


def _is_exact(value: Any) -> bool:
    if isinstance(value, sp.Expr):
        return enclosure(value) is not None
    return isinstance(value, (Rational, np.bool_))


def _is_at_most(a: Any, b: Any) -> bool:
    if isinstance(a, float) and isinstance(b, float) and np.isfinite(a - b):
        return a <= b
    sides = [sp.sympify(1 * value, strict=True) for value in (a, b)]
    if not all(side.is_real for side in sides):
        raise ValueError(f"a value is NaN, infinite or not real: {a}, {b}")
    low, high = (s.xreplace({f: sp.Rational(f) for f in s.atoms(sp.Float)}) for s in sides)
    if is_zero(gap := high - low):
        return True
    if enclosure(gap) is None and abs(gap.evalf(60)) > 1e-30 * (1 + abs(low.evalf())):
        return bool(gap.evalf(60) > 0)  # no interval rule: reported as rounded evidence
    if not sign(gap):
        raise ValueError(f"{a} and {b} are neither proved equal, nor told apart")
    return sign(gap) > 0


def _cosines(label: str, claim: str, G: Any) -> tuple[Array, Array]:
    G, _ = _sides(label, claim, G, 0)
    square = G.ndim == 2 and G.shape[0] == G.shape[1]
    _require(square and (np.diag(G) > 0).all(), label, claim, "the diagonal is not positive")
    norms = np.diag(G) ** 0.5
    return G, np.abs((G - np.diag(np.diag(G))) / np.outer(norms, norms))


def _precision(*sides: Array) -> str:
    values = [v for side in sides for v in (side.flat if side.dtype == object else side.flat[:1])]
    precise = [hasattr(v, "_mpf_") and not isinstance(v, sp.Basic) for v in values]
    rest_exact = all(is_precise or _is_exact(v) for v, is_precise in zip(values, precise))
    return "high precision" if any(precise) and rest_exact else "double precision"


def _report(label: str, claim: str, kind: str, covers: str = "", bound: str = "") -> None:
    mark, evidence = ("✗", "fails, as it should") if kind == "counterexample" else ("✓", kind)
    line = f"{mark} {label}: {claim}  [{evidence}{bound}{': ' * bool(covers)}{covers}]"
    data = {"text/plain": line}
    if label.startswith("Exercise"):  # Jupyter unfolds an output when its cell is run
        summary, answer = (html.escape(x) for x in (f"{label}: checked", line))
        data["text/html"] = f"<details><summary>{summary}</summary><pre>{answer}</pre></details>"
    record = {"check": label, "kind": kind} | ({"covers": covers} if covers else {})
    display(data, metadata={"histolib": record}, raw=True)
