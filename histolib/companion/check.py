"""Checks that show both sides, raise when they fail, and leave a record for the ledger.

Each takes a `label`, such as "Theorem 3", and a `claim` in words. The kind of evidence follows
from the numbers: integers are exact, mpmath numbers high precision, floats double precision.
Only bounds and rounded values are shown, so that the output is the same on every machine.
"""

import html
from typing import Any

import numpy as np
from IPython.display import display

from .._guards import Array

__all__ = [
    "CheckFailed",
    "at_most",
    "close",
    "diagonal",
    "differs",
    "equal",
    "holds",
    "not_diagonal",
]

_CLEARLY = 1e-3  # a counterexample must miss by far more than rounding could


class CheckFailed(AssertionError):
    """A statement did not hold. The message starts with its label."""


def equal(
    label: str, claim: str, computed: Any, expected: Any, *, exhaustive: bool = False
) -> None:
    """Check that integers or truth values agree exactly.

    Parameters
    ----------
    label, claim : str
    computed, expected : array_like
        Of one shape, unless `expected` is a single value.
    exhaustive : bool, optional
        The values cover every case up to some size.
    """
    a, b = _sides(label, claim, computed, expected)
    _require(_kind(a, b) == "exact", label, claim, "exact checks need integers; use check.close")
    _require((a == b).all(), label, claim, f"{np.sum(a != b)} of {a.size} values differ")
    _report(label, claim, "exhaustive" if exhaustive else "exact", "", computed=a, expected=b)


def close(
    label: str,
    claim: str,
    computed: Any,
    expected: Any,
    tol: float = 1e-12,
    *,
    entrywise: bool = False,
) -> None:
    """Check that numbers agree to a relative tolerance.

    Parameters
    ----------
    label, claim : str
    computed, expected : array_like
        Of one shape, unless `expected` is a single value.
    tol : float, optional
        Relative to the largest expected entry, or absolute if all are zero.
    entrywise : bool, optional
        Make it relative to each entry.
    """
    a, b = _sides(label, claim, computed, expected)
    scale = np.abs(b) if entrywise else np.abs(b).max() or 1
    error = float((np.abs(a - b) / scale).max())
    _require(error < tol, label, claim, f"the error is {error:.1e}, not below {tol:g}")
    noise = 0 if entrywise else min(100 * tol, 1e-6) * scale
    a, b = (np.where(np.abs(side) < noise, 0 * side, side) for side in (a, b))
    _report(label, claim, _kind(a, b), f", error < {tol:g}", computed=a, expected=b)


def diagonal(label: str, claim: str, G: Any, expected: Any = None, tol: float = 1e-12) -> None:
    """Check that a Gram matrix is diagonal and, if given, that its diagonal is as expected.

    Parameters
    ----------
    label, claim : str
    G : array_like
    expected : array_like, optional
    tol : float, optional
        A bound on |G_jk| / sqrt(G_jj G_kk), and on each diagonal entry's relative error.
    """
    error = _cosine(label, claim, G)
    _require(error < tol, label, claim, f"the off-diagonal is {error:.1e}, not below {tol:g}")
    sides = {"diagonal": np.diag(G)}
    if expected is not None:
        a, sides["expected"] = _sides(label, claim, np.diag(G), expected)
        error = float(np.abs(a / sides["expected"] - 1).max())
        _require(error < tol, label, claim, f"the diagonal is off by {error:.1e}, over {tol:g}")
    bound = f", off-diagonal{' and error' * (expected is not None)} < {tol:g}"
    _report(label, claim, _kind(*sides.values()), bound, **sides)


def at_most(label: str, claim: str, smaller: Any, larger: Any) -> None:
    """Check an inequality, entry by entry and with no tolerance."""
    a, b = _sides(label, claim, smaller, larger)
    _require((a <= b).all(), label, claim, f"it is false for {np.sum(a > b)} of {a.size} values")
    _report(label, claim, _kind(a, b), "", smaller=a, larger=b)


def holds(label: str, claim: str, condition: Any) -> None:
    """Check a verdict that was reached in floating point, from digits that vary by machine."""
    _require(condition is True or condition is np.True_, label, claim, f"it is {condition}")
    _report(label, claim, "double precision", "")


def differs(label: str, claim: str, computed: Any, expected: Any) -> None:
    """Check that a conclusion clearly fails once a hypothesis is broken."""
    a, b = _sides(label, claim, computed, expected)
    gap, scale = np.abs(1 * a - 1 * b).max(), np.abs(1 * b).max() or 1
    _require(gap > _CLEARLY * scale, label, claim, "the two sides agree, but should differ")
    a, b = (side * (np.abs(1 * side) >= 1e-9 * scale) for side in (a, b))
    _report(label, claim, "counterexample", "", computed=a, claimed=b)


def not_diagonal(label: str, claim: str, G: Any) -> None:
    """Check that a Gram matrix is clearly not diagonal once a hypothesis is broken."""
    error = _cosine(label, claim, G)
    _require(error > _CLEARLY, label, claim, f"the off-diagonal is only {error:.1e}")
    _report(label, claim, "counterexample", f", off-diagonal {error:.2g}")


def _require(condition: Any, label: str, claim: str, reason: str) -> None:
    if not condition:
        raise CheckFailed(f"{label}: {claim}: {reason}")


def _sides(label: str, claim: str, computed: Any, expected: Any) -> tuple[Array, Array]:
    """Return both sides as arrays of one shape, refusing what would pass without meaning."""
    _require(computed is not None and expected is not None, label, claim, "a side is None")
    a, b = np.atleast_1d(computed), np.atleast_1d(expected)
    fits = a.shape == b.shape or np.ndim(expected) == 0
    _require(fits, label, claim, f"the shapes {a.shape} and {b.shape} differ")
    _require(a.size, label, claim, "there is nothing to compare")
    finite = all(np.isfinite(side.astype(float)).all() for side in (a, b))
    _require(finite, label, claim, "a value is NaN or infinite")
    return a, np.broadcast_to(b, a.shape)


def _cosine(label: str, claim: str, G: Any) -> float:
    G, _ = _sides(label, claim, G, 0)
    square = G.ndim == 2 and G.shape[0] == G.shape[1]
    _require(square and (np.diag(G) > 0).all(), label, claim, "the diagonal is not positive")
    norms = np.diag(G) ** 0.5
    return float(np.abs((G - np.diag(np.diag(G))) / np.outer(norms, norms)).max())


def _kind(*sides: Array) -> str:
    if all(side.dtype.kind in "biu" for side in sides):
        return "exact"
    precise = all(side.dtype.kind in "biuO" for side in sides)
    precise = precise and any(hasattr(x, "_mpf_") for side in sides for x in side.flat)
    return "high precision" if precise else "double precision"


def _word(x: Any) -> str:
    if isinstance(x, (int, np.integer, np.bool_)):
        return str(x)
    # Rounding twice keeps a value such as 0.15625 from tipping either way with its last bit.
    return f"{float(f'{float(x):.8g}') + 0.0:.4g}"


def _report(label: str, claim: str, kind: str, bound: str, **sides: Array) -> None:
    broken = kind == "counterexample"
    evidence = "fails, as it should" if broken else kind
    lines = [f"{'✗' if broken else '✓'} {label}: {claim}  [{evidence}{bound}]"]
    if sides:
        arrays = [side.ravel() for side in sides.values()]
        size = arrays[0].size
        shown = np.unique(np.linspace(0, size - 1, 6).round().astype(int))
        if broken and size > 6:  # show where they differ
            shown = np.flatnonzero([_word(a) != _word(b) for a, b in zip(*arrays)])[:6]
        words = [[_word(array[i]) for i in shown] for array in arrays]
        width = max(len(word) for row in words for word in row) + 2
        count = f"   ({len(shown)} of {size})" if len(shown) < size else ""
        for name, row in zip(sides, words):
            lines.append(f"    {name:9}{''.join(word.rjust(width) for word in row)}{count}")
            count = ""
    record = {"histolib": {"check": label, "kind": kind}}
    data = {"text/plain": "\n".join(lines)}
    if label.startswith("Exercise"):  # Jupyter unfolds an output when its cell is run
        summary, answer = (html.escape(x) for x in (f"{label}: checked", data["text/plain"]))
        data["text/html"] = f"<details><summary>{summary}</summary><pre>{answer}</pre></details>"
    display(data, metadata=record, raw=True)
