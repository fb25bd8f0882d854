from fractions import Fraction

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
import sympy as sp

from histolib.companion import check
from histolib.companion.exact import x

rho = sp.Symbol("rho")


@pytest.fixture
def shown(monkeypatch):
    outputs = []

    def record(data, metadata, raw):
        outputs.append((data["text/plain"], metadata["histolib"]["kind"]))

    monkeypatch.setattr(check, "display", record)
    return outputs


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (check.equal, ([1, 2], [1, 3])),
        (check.equal, (1.0, 1.0)),
        (check.equal, ([], [])),
        (check.equal, ([], 0)),
        (check.equal, (None, None)),
        (check.equal, (1, [1, 1])),
        (check.equal, (np.eye(2, dtype=int), [1, 0])),
        (check.equal, (np.eye(2, dtype=int), np.ones((2, 2), int))),
        (check.equal, (np.zeros((0, 2), int), np.zeros((0, 2), int))),
        (check.equal, ([[1, 2], [3]], [[1], [2, 3]])),
        (check.equal, ({1, 2}, {1})),
        (check.equal, (0.5 * rho, 0.5 * rho)),
        (check.equal, (sp.nan, sp.nan)),
        (check.equal, (sp.sin(rho), rho)),
        (check.equal, (sp.Rational(1, 3), sp.Rational(10**40 // 3, 10**40))),
        (check.at_most, (1 + sp.Rational(1, 10**40), 1)),
        (check.close, (rho, 1)),
        (check.close, (1, 1 + 1e-9)),
        (check.close, (1e-30, 2e-30)),
        (check.close, (np.nan, np.nan)),
        (check.close, (np.inf, np.inf)),
        (check.close, (None, 1)),
        (check.close, (np.ones((2, 2)), np.ones(2))),
        (check.diagonal, ([[1, 1e-20], [1e-20, 1e-30]],)),
        (check.diagonal, (np.zeros((2, 2)),)),
        (check.diagonal, (np.eye(2), [1, 1.001])),
        (check.diagonal, ([[1, np.nan], [np.nan, 1]],)),
        (check.at_most, ([1, 3], 2)),
        (check.at_most, (np.nan, 2)),
        (check.differs, (1, 1 + 1e-9)),
        (check.differs, (np.nan, 1)),
        (check.holds, (False,)),
        (check.holds, (np.nan,)),
        (check.not_diagonal, (np.eye(2),)),
    ],
)
def test_a_false_or_empty_claim_raises_and_leaves_no_record(function, arguments, shown):
    with pytest.raises(check.CheckFailed, match="^Theorem 9: the claim"):
        function("Theorem 9", "the claim", *arguments)
    assert not shown


def test_the_kind_of_evidence_follows_from_the_numbers(shown):
    check.equal("L", "c", [1, 2], [1, 2])
    check.equal("L", "c", True, True, exhaustive=True)
    check.close("L", "c", mp.mpf(1), 1)
    check.close("L", "c", mp.mpf(1), 1.0)
    check.differs("L", "c", True, False)
    check.equal("L", "c", (1 + x) ** 2, 1 + 2 * x + x**2)
    check.equal("L", "c", sp.Matrix([sp.sin(rho) ** 2]), sp.Matrix([1 - sp.cos(rho) ** 2]))
    check.at_most("L", "c", sp.Rational(1, 3), 1)
    check.close("L", "c", sp.Rational(1, 3), sp.Rational(1, 3))
    kinds = ["exact", "exhaustive", "high precision", "double precision", "counterexample"]
    kinds += ["exact", "symbolic", "exact", "double precision"]
    assert [kind for _, kind in shown] == kinds


def test_rounding_does_not_reach_the_output(shown):
    for noise in (3e-16, -3e-16):
        check.close("L", "c", np.array([0.15625, 0]) + noise, [0.15625, 0])
    assert shown[0] == shown[1] == ("✓ L: c  [double precision, error < 1e-12]", "double precision")


@pytest.mark.parametrize(
    ("function", "arguments", "sides"),
    [
        (check.equal, ([1, [2, 3 * rho]], [1, [2, rho]]), r"\[1, 1\].*3\*rho.*expected  rho"),
        (check.close, ([1, 2.5, 3], [1, 2.25, 3]), r"\[1\].*2\.5.*2\.25"),
        (check.diagonal, ([[1, 0.25], [0.25, 2]],), r"\[0, 1\].*0\.25.*expected  0"),
        (check.diagonal, (np.eye(2), [1, 7]), r"\[1\].*1\.0.*7"),
        (check.at_most, ([1, 9], [2, 8]), r"\[1\].*9.*8"),
    ],
)
def test_a_failure_shows_both_sides_and_the_place(function, arguments, sides):
    with pytest.raises(check.CheckFailed, match=f"(?s){sides}"):
        function("L", "c", *arguments)


A, B = sp.MatrixSymbol("A", 2, 2), sp.MatrixSymbol("B", 2, 2)
P, Q = sp.symbols("P Q", commutative=False)
HIDDEN_ZERO = sp.log(6) - sp.log(2) - sp.log(3)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (check.equal, (A * B, B * A), "need not commute"),
        (check.equal, (P * Q, Q * P), "need not commute"),
        (check.equal, (sp.sin(P + Q), sp.sin(P) * sp.cos(Q) + sp.cos(P) * sp.sin(Q)), "commute"),
        (check.equal, (rho * sp.AccumBounds(0, 1), rho * sp.AccumBounds(0, 1)), "no single value"),
        (check.equal, (sp.Matrix([[1, 1], [2, 2]]), [1, 2]), "shapes differ"),
        (check.equal, (np.zeros((2, 2), int), [0, 0]), "shapes differ"),
        (check.equal, ([[1, 1], [2, 2]], [1, 2]), "shapes differ"),
        (check.equal, ([[], 0], 0), "shapes differ"),
        (check.equal, (pd.DataFrame([[5, 6], [7, 8]]), [0, 1]), "shapes differ"),
        (check.equal, (np.ma.array([1, 5], mask=[0, 1]), np.array([1, 2])), "None"),
        (check.equal, ({0.5}, {0.5}), "exact checks need"),
        (check.equal, ({(1, 2.0)}, {(1, 2)}), "exact checks need"),
        (check.equal, (sp.cos(rho**0.5), sp.cos(rho**0.5)), "not an exact number"),
        (check.equal, ((rho * HIDDEN_ZERO).expand() / HIDDEN_ZERO, rho), "is zero"),
        (check.equal, (sp.Symbol("x", real=True), x), "different assumptions are named x"),
        (check.at_most, (sp.exp(sp.Rational(1, 10**17)), 1), "false for 1 of 1"),
        (check.at_most, ([0.5, 2**53 + 1], 2.0**53), "false for 1 of 2"),
        (check.at_most, (Fraction(1, 10), Fraction(1, 10) - Fraction(1, 10**30)), "false"),
        (check.at_most, (0.1, sp.Rational(1, 10)), "false"),
        (check.at_most, (HIDDEN_ZERO, 0), "neither proved equal"),
        (check.positive, (-sp.sinh(HIDDEN_ZERO),), "no rule"),
        (check.positive, (sp.sinh(HIDDEN_ZERO),), "no rule"),
        (check.positive, (1 + 1 / HIDDEN_ZERO**2,), "may be zero"),
        (check.at_most, (1j, 2), "not real"),
        (check.close, (np.ma.array([1, 5], mask=[0, 1]), [1, 2]), "masked"),
        (check.close, (np.int64(-(2**63)), 0), "the error is"),
        (check.positive, (sp.sin(sp.Symbol("t", positive=True)),), "not proved positive"),
        (check.positive, (sp.Symbol("t", real=True) ** 2,), "not proved positive"),
        (check.positive, (sp.Float(1),), "not an exact number"),
        (check.positive, ([],), "shapes differ"),
    ],
)
def test_what_the_method_is_not_sound_for_is_refused_by_name(function, arguments, reason, shown):
    with pytest.raises(check.CheckFailed, match=reason):
        function("L", "c", *arguments)
    assert not shown


def test_what_it_is_sound_for_is_accepted(shown):
    check.equal("L", "c", sp.Matrix([1, 2]), [1, 2])
    check.equal("L", "c", [sp.zeros(2), np.ones((3, 1), int)], [0, 1])
    check.equal("L", "c", [[], [1]], [[], [1]])
    check.equal("L", "c", sp.Poly(x**2 - 1), (x - 1) * (x + 1))
    check.equal("L", "c", {"a", (1, sp.pi)}, {(1, sp.pi), "a"})
    check.at_most("L", "c", [1, sp.sqrt(2) ** 3 / 2], [sp.exp(sp.Rational(1, 10**17)), sp.sqrt(2)])
    check.positive("L", "c", sp.pi - sp.Rational(314159265358979323, 10**17))
    assert {kind for _, kind in shown} == {"exact"}


def test_a_tolerance_is_never_called_exact(shown):
    check.close("L", "c", 10**13 + 1, 10**13)
    check.at_most("L", "c", sp.erf(1), 1)
    check.diagonal("L", "c", [[10**13, 1], [1, 10**13]])
    assert {kind for _, kind in shown} == {"double precision"}


def test_complex_roots_are_compared_whole_and_draw_no_warning():
    check.close("Lemma 1", "real roots", [np.complex128(2)], [2.0])
    with pytest.raises(check.CheckFailed):
        check.close("Lemma 1", "complex roots", [2 + 1e-3j], [2.0])
