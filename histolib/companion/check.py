"""Checks that answer in one line, raise when they fail, and leave a record for the ledger.

Each takes a `label`, such as "Theorem 3", and a `claim` in words. With `covers`, it also says
which cases it has tried. The kind of evidence follows from the values: expressions with a symbol
besides x are symbolic, whole numbers and fractions exact, mpmath numbers high precision, and floats
double precision. A check that passes shows no digits of rounding error, so that its output is the
same on every machine. One that fails shows both sides.

On screen and paper, a claim's subscripts and powers are set as such. Data with labels, from
pandas or xarray, are matched by their labels.

A check may refuse a true claim that it cannot prove. It shows its line, or in a plain script
prints it, and returns nothing.
"""

import html
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _notation
from ._checker import arrays, sides, tolerances
from ._checker.compare import compare, entries
from ._checker.inequalities import require_at_most
from ._checker.ranges import require_positive
from ._display import display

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
        The statement, such as "Theorem 3", and what it says, in words.
    computed, expected
        Whole numbers, truth values, fractions, sets or SymPy expressions, alone or in lists and
        matrices of one shape. A single expected value stands for every entry. For multiples of
        pi, write `exact.cos` and `exact.sin`: SymPy's own give roots that cannot be compared.
        Floats, matrix symbols and symbols that do not commute are refused.
    exhaustive : bool, optional
        The values cover every case up to some size.
    covers : str, optional
        The cases, such as "every ρ, N ≤ 12".

    Raises
    ------
    CheckFailed
        Unless the sides are proved equal. The message says "differ" if it has found values that
        tell them apart, and "not proved equal" otherwise.

    Examples
    --------
    >>> from histolib.companion import check
    >>> check.equal("Lemma 1", "a sum", 1 + 2, 3)
    ✓ Lemma 1: a sum  [exact]
    """
    with _failing_as(label, claim):
        symbolic = compare(*sides.both(computed, expected))
    if symbolic:
        kind = "symbolic"
    elif exhaustive:
        kind = "exhaustive"
    else:
        kind = "exact"
    _report(label, claim, kind, covers=covers)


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
        The statement, such as "Theorem 3", and what it says, in words.
    computed, expected
        As for `equal`.
    positive : optional
        Expressions that must be proved positive throughout.
    covers : str
        What the identities say, and their range.
    words : str
        The steps from the identities to the statement, which the machine does not check.

    Raises
    ------
    CheckFailed
        Unless all of it is proved on the whole range, or if neither side holds a symbol.
    """
    with _failing_as(label, claim):
        if not (covers and words):
            raise ValueError("say what it covers, and what is left to words")
        symbolic = compare(*sides.both(computed, expected), everywhere=True)
        if not symbolic:
            raise ValueError("neither side holds a symbol; use check.equal")
        for value in entries(sides.plain(positive)):
            require_positive(value)
    _report(label, claim, "every N", covers=f"{covers}. In words: {words}")


def positive(label: str, claim: str, values: Any, *, covers: str = "") -> None:
    """Prove that exact values are positive, for all values that their symbols' assumptions allow.

    It knows the signs of products, of sums of like signs, and of sines within a half turn.

    Parameters
    ----------
    label, claim : str
        The statement, such as "Theorem 3", and what it says, in words.
    values
        Exact values, alone or in lists and matrices.
    covers : str, optional
        The cases that were tried.

    Raises
    ------
    CheckFailed
        Unless each value is proved to be defined and positive.
    """
    with _failing_as(label, claim):
        listed = entries(sides.plain(values))
        for value in listed:
            require_positive(value)
    symbolic = any(value.free_symbols for value in listed)
    _report(label, claim, "symbolic" if symbolic else "exact", covers=covers)


def close(
    label: str,
    claim: str,
    computed: ArrayLike,
    expected: ArrayLike,
    tol: float = 1e-12,
    *,
    entrywise: bool = False,
    covers: str = "",
) -> None:
    """Check that numbers agree to a relative tolerance.

    Parameters
    ----------
    label, claim : str
        The statement, such as "Theorem 3", and what it says, in words.
    computed, expected : array_like
        Of one shape, unless `expected` is a single value. SymPy numbers are evaluated to as many
        digits as the tolerance needs, and are reported as double precision.
    tol : float, optional
        Relative to the largest expected entry, or absolute if all are zero.
    entrywise : bool, optional
        Make it relative to each entry. An expected zero must then be met exactly.
    covers : str, optional
        The cases that were tried.

    Raises
    ------
    CheckFailed
        If the error is not below `tol`, the shapes differ, or a value is not a finite number.

    Examples
    --------
    >>> from histolib.companion import check
    >>> check.close("Lemma 1", "a sum", 0.1 + 0.2, 0.3)
    ✓ Lemma 1: a sum  [double precision, error < 1e-12]
    """
    with _failing_as(label, claim):
        computed, expected = sides.both(computed, expected)
        tolerances.require_close(computed, expected, tol, entrywise)
    kind = arrays.tolerance_kind(computed, expected)
    _report(label, claim, kind, covers=covers, bound=f"error < {tol:g}")


def diagonal(
    label: str,
    claim: str,
    G: ArrayLike,
    expected: ArrayLike | None = None,
    tol: float = 1e-12,
    *,
    covers: str = "",
) -> None:
    """Check that a Gram matrix is diagonal and, if given, that its diagonal is as expected.

    Parameters
    ----------
    label, claim : str
        The statement, such as "Theorem 3", and what it says, in words.
    G : array_like, shape (n, n)
    expected : array_like of shape (n,), or one value, optional
    tol : float, optional
        A bound on |G_jk| / sqrt(G_jj G_kk), and on each diagonal entry's relative error.
    covers : str, optional
        The cases that were tried.

    Raises
    ------
    CheckFailed
        If an error is not below `tol`, or the diagonal is not positive.
    """
    with _failing_as(label, claim):
        expected = sides.plain(expected, G, follows_labels=True)
        G = sides.square(G)
        tolerances.require_diagonal(G, expected, tol)
    given = [G] if expected is None else [G, expected]
    kind = arrays.tolerance_kind(*given)
    _report(label, claim, kind, covers=covers, bound=f"error < {tol:g}")


def at_most(
    label: str, claim: str, smaller: ArrayLike, larger: ArrayLike, *, covers: str = ""
) -> None:
    """Check an inequality, entry by entry and with no tolerance. A tie must be exact.

    Parameters
    ----------
    label, claim : str
        The statement, such as "Theorem 3", and what it says, in words.
    smaller, larger : array_like
        Real numbers, of one shape unless `larger` is a single value. Every stored digit counts,
        whatever mpmath's working precision is.
    covers : str, optional
        The cases that were tried.

    Raises
    ------
    CheckFailed
        If it is false for an entry, or cannot be decided.
    """
    with _failing_as(label, claim):
        a, b = arrays.as_arrays(*sides.both(smaller, larger), object)
        require_at_most(a, b)
    _report(label, claim, arrays.inequality_kind(a, b), covers=covers)


def holds(label: str, claim: str, condition: bool | np.bool_, *, covers: str = "") -> None:
    """Check a verdict that was reached in floating point, from digits that vary by machine.

    Parameters
    ----------
    label, claim : str
        The statement, such as "Theorem 3", and what it says, in words.
    condition : bool
    covers : str, optional
        The cases that were tried.

    Raises
    ------
    CheckFailed
        Unless the condition is Python's, numpy's or SymPy's True. A number or an array will not do.
    """
    with _failing_as(label, claim):
        verdict = sides.plain(condition)
        if not isinstance(verdict, (bool, np.bool_)):
            raise ValueError(f"it is {condition}, which is no truth value")
        if not verdict:
            raise ValueError("it is False")
    _report(label, claim, "double precision", covers=covers)


def differs(
    label: str, claim: str, computed: ArrayLike, expected: ArrayLike, *, without: str = ""
) -> None:
    """Check that a conclusion clearly fails once a hypothesis is broken.

    Parameters
    ----------
    label, claim : str
        The statement, and its conclusion.
    computed, expected : array_like
        The two sides of the conclusion.
    without : str, optional
        The hypothesis that was dropped, such as "arcs of one length".

    Raises
    ------
    CheckFailed
        Unless the error is above 1e-3, relative to the largest expected entry. Floats must also be
        over 1e-8 apart, since less could be rounding: divide tiny sides by their natural scale.
    """
    with _failing_as(label, claim):
        tolerances.require_apart(*sides.both(computed, expected))
    _report(label, claim, "counterexample", without=without)


def not_diagonal(label: str, claim: str, G: ArrayLike, *, without: str = "") -> None:
    """Check that a Gram matrix is clearly not diagonal once a hypothesis is broken.

    Parameters
    ----------
    label, claim : str
        The statement, and its conclusion.
    G : array_like, shape (n, n)
    without : str, optional
        The hypothesis that was dropped, such as "arcs of one length".

    Raises
    ------
    CheckFailed
        Unless the diagonal is positive, and some ``|G_jk| / sqrt(G_jj G_kk)`` is above 1e-3.
    """
    with _failing_as(label, claim):
        cosine = tolerances.largest_cosine(sides.square(G))
        if not cosine > tolerances.CLEARLY:
            raise ValueError(f"the off-diagonal is only {cosine:.1e}")
    _report(label, claim, "counterexample", bound=f"largest cosine {cosine:.2g}", without=without)


@contextmanager
def _failing_as(label: str, claim: str) -> Iterator[None]:
    """Turn an objection of the machinery into a failure of this statement."""
    try:
        yield
    except ValueError as error:
        raise CheckFailed(f"{label}: {claim}: {error}") from None


def _report(
    label: str, claim: str, kind: str, *, covers: str = "", bound: str = "", without: str = ""
) -> None:
    """Show a check's line, and attach its record for the ledger."""
    if kind == "counterexample":
        mark = "✗"
        evidence = "fails, as it should"
    else:
        mark = "✓"
        evidence = kind
    if bound:
        evidence += f", {bound}"
    record = {"check": label, "kind": kind}
    if covers:
        evidence += f": {covers}"
        record["covers"] = covers
    subject = f"Without {without}, {label} does not apply" if without else label
    statement = f"{mark} {subject}: {claim}"

    # Jupyter breaks plain text in the middle of a word, so browsers get a paragraph.
    line = f"{mark} {html.escape(subject)}: {_notation.html(claim)}"
    page = f"<div>{line} <small>[{_notation.html(evidence)}]</small></div>"
    if label.startswith("Exercise"):  # Jupyter unfolds an output when its cell is run
        page = f"<details><summary>{html.escape(label)}: checked</summary>{page}</details>"
    data = {"text/plain": f"{statement}  [{evidence}]", "text/html": page}
    display(data, metadata={"histolib": record}, raw=True)
