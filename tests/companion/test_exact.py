import random

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from scipy.special import eval_jacobi
from sympy import Rational, pi

import histolib as hl
from histolib.companion import exact
from histolib.companion._checker.algebra import is_zero
from histolib.companion._exact import show
from histolib.companion.exact import cos, sin, x

rho, alpha, beta = sp.symbols("rho alpha beta")


@pytest.mark.parametrize(
    "zero",
    [
        cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
        4 * cos(pi / 12) - sp.sqrt(2) - sp.sqrt(6),
        2 * cos(pi / 8) ** 2 - 1 - 1 / sp.sqrt(2),
        sin(rho + pi / 5) - sin(rho) * cos(pi / 5) - cos(rho) * sin(pi / 5),
        sin(rho) / sin(rho / 2) - 2 * cos(rho / 2),
        1 / (1 + 1 / (1 + 1 / rho)) - (rho + 1) / (2 * rho + 1),
        (1 - x) ** (alpha + 2) - (1 - 2 * x + x**2) * (1 - x) ** alpha,
        (1 - x) ** (1 - alpha) * (1 + (1 - x) ** alpha) - (1 - x) * (1 + (1 - x) ** -alpha),
    ],
)
def test_an_identity_is_proved_and_a_near_miss_is_not(zero):
    assert is_zero(zero)
    assert not any(is_zero(zero + miss / 10**30) for miss in (sp.S.One, rho, cos(pi / 9)))


def test_the_verdict_agrees_with_high_precision_on_random_expressions():
    rng = random.Random(0)
    verdicts = set()
    for _ in range(150):
        a, b = (Rational(rng.randint(-9, 9), rng.choice([2, 5, 8])) * pi for _ in range(2))
        a, b = a + rng.choice([0, 1, -2]) * rho, b + rng.choice([0, 1]) * rho / 2
        left = rng.choice([cos, sin])(a + b)
        e = (left - cos(a) * cos(b) + rng.choice([1, -1]) * sin(a) * sin(b)) / (2 + cos(a))
        verdict = is_zero(e)
        verdicts.add(verdict)
        assert verdict == (abs(e.evalf(40, subs={rho: Rational(7, 10)}, maxn=60)) < 1e-30)
    assert verdicts == {True, False}


def test_the_held_cosine_and_sine_have_their_values():
    for angle in (k * pi / 14 for k in range(-30, 31)):
        assert np.allclose(
            [float(cos(angle)), float(sin(angle))], [np.cos(float(angle)), np.sin(float(angle))]
        )


@pytest.mark.parametrize(
    "bad", [0.5 * rho, sp.cos(0.5 * rho), x**0.5, sp.zoo, rho / (sin(rho) ** 2 + cos(rho) ** 2 - 1)]
)
def test_what_is_rounded_or_undefined_is_refused(bad):
    with pytest.raises(ValueError, match="exact number|is zero"):
        is_zero(bad)


@pytest.mark.parametrize("exponents", [(-1, -1), (-1, 0), (2, -1), (0, 0), (3, 2), (1, 5)])
def test_arcs_against_quadrature(exponents):
    a, b = (Rational(e, 2) for e in exponents)
    cells = exact.arcs([0, 2 * pi / 7, pi], rho)
    M = exact.moment_matrix(cells, exact.weight(a, b), [exact.jacobi(k, a, b) for k in range(5)])

    def integrand(theta, k):
        c, s = np.cos(theta / 2), np.sin(theta / 2)
        density = 2 ** float(a + b + 1) * s ** float(2 * a + 1) * c ** float(2 * b + 1)
        return eval_jacobi(k, float(a), float(b), np.cos(theta)) * density

    ends = (0, 0.5), (2 * np.pi / 7 - 0.5, 2 * np.pi / 7 + 0.5), (np.pi - 0.5, np.pi)
    expected = [[quad(integrand, *arc, args=k)[0] for k in range(5)] for arc in ends]
    assert np.allclose(np.array(M.subs(rho, Rational(1, 2)), float), expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "weight", [exact.weight(2, 1), exact.weight(Rational(13, 10), -sp.S.Half), 3 / (2 + x)]
)
def test_intervals_against_quadrature(weight):
    f = 2 * x**3 - x + 1
    (value,) = exact.moment_matrix([(Rational(-3, 4), Rational(1, 3))], weight, [f])
    assert float(value) == pytest.approx(quad(sp.lambdify(x, f * weight), -3 / 4, 1 / 3)[0])


def test_means_and_gram_schmidt_give_the_jacobi_polynomials():
    G = sp.Matrix(3, 3, lambda j, k: exact.mean(x ** (j + k), alpha, beta))
    for k, p in enumerate(exact.gram_schmidt(G)):
        P = exact.jacobi(k, alpha, beta)
        assert is_zero(p * sp.LC(P, x) - P)


def test_inertia_against_eigenvalues():
    rng = np.random.default_rng(0)
    for _ in range(50):
        A, level = rng.integers(-2, 3, (rng.integers(1, 6), 4)), Rational(int(rng.integers(9)), 2)
        gaps = (np.linalg.eigvalsh(A.T @ A) - float(level)).round(9)
        expected = (sum(gaps < 0), sum(gaps == 0), sum(gaps > 0))
        assert exact.inertia(A.T @ A, level) == expected
        assert exact.inertia(sp.Matrix(A.T @ A) / 3, level / 3) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exact.weight(0.3, 0), "Rational"),
        (lambda: exact.jacobi(2, -1, 0), "infinite mass"),
        (lambda: exact.moment_matrix([(1, 0)], 1, [1]), "reversed"),
        (lambda: exact.moment_matrix([(0, 1)], 1, [sp.exp(x)]), "no polynomial"),
        (lambda: exact.moment_matrix(exact.arcs([pi / 8], 1), 1, [1]), "leaves"),
        (lambda: exact.moment_matrix(exact.arcs([1], rho), exact.weight(alpha, 0), [1]), "on arcs"),
        (lambda: exact.make_divisible(x, [1 - x], 1 - x), "divisible"),
        (lambda: exact.make_divisible(x, [1, x], 1 - x), "degree of chi"),
        (lambda: exact.gram_schmidt([[1, 1], [1, 1]]), "no inner product"),
        (lambda: exact.inertia([[1, 2], [0, 1]]), "symmetric"),
        (lambda: exact.inertia([[0.5]]), "rounded"),
        (lambda: exact.show({"a": 0.1}), "exact number"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_results_are_typeset_and_reach_the_text_that_nbval_compares(monkeypatch):
    shown = []
    monkeypatch.setattr(show, "display", lambda data, raw: shown.append(data))
    G = sp.Matrix([[sin(rho) ** 2 + cos(rho) ** 2 - 1, (rho**2 - 1) / (rho - 1)]])
    exact.show({"G": G, "p": 1 - (alpha - beta) * x - x**2 / 2})
    assert shown[0]["text/latex"] == (
        r"$$G=\begin{pmatrix}0 & \rho + 1\end{pmatrix},\qquad "
        r"p=- \frac{1}{2} x^{2} - \left(\alpha - \beta\right) x + 1$$"
    )
    assert "rho + 1" in shown[0]["text/plain"]


@pytest.mark.parametrize("variable", [sp.Symbol("x", real=True), sp.Symbol("x", positive=True)])
def test_any_symbol_named_x_is_the_variable(variable):
    assert exact.moment_matrix([(0, 1)], 1, [variable**2])[0] == Rational(1, 3)
    assert exact.moment_matrix([(0, 1)], variable, [sp.Poly(variable**2)])[0] == Rational(1, 4)
    assert exact.mean(variable**2, 0, 0) == Rational(1, 3)
    assert exact.make_divisible(variable, [1], 1 - variable) == ([-1], -1)


def test_a_weight_need_be_integrable_on_its_cell_only():
    assert exact.moment_matrix([(Rational(1, 2), 1)], 1 / x, [1]).doit()[0] == sp.log(2)


@pytest.mark.parametrize(
    ("written", "exponents"),
    [
        (sp.sqrt((1 - x) / (1 + x)), (1, -1)),
        (1 / sp.sqrt(1 - x**2), (-1, -1)),
        (sp.sqrt(1 - x**2) / (1 - x), (-1, 1)),
        (sp.sqrt(4 * (x + 1) * (x - 1) ** 2) / 2, (2, 1)),
    ],
)
def test_a_weight_on_arcs_may_be_written_in_any_way(written, exponents):
    cells, weight = exact.arcs([pi / 5], rho), exact.weight(*(Rational(e, 2) for e in exponents))
    found, wanted = (exact.moment_matrix(cells, w, exact.powers(3)) for w in (written, weight))
    assert all(map(is_zero, found - wanted))


@pytest.mark.parametrize(
    "cells, weight",
    [
        (hl.families.zigzag(3).cells([-1, -0.75, 0.125, 1]), hl.JacobiWeight(2, 1, 1)),
        (hl.Cells([(-0.5, 0.25), (0, 1), (-1, 0.5)]), None),
        (hl.Cells.chebyshev(3), hl.JacobiWeight(0.5, -0.5)),
    ],
)
def test_the_librarys_own_cells_and_weights(cells, weight):
    M = exact.moment_matrix(cells, weight, exact.powers(3))
    powers = [np.polynomial.Polynomial.basis(k) for k in range(3)]
    assert not M.has(sp.Float)
    assert np.array(M, float) == pytest.approx(hl.moment_matrix(cells, weight, powers), abs=1e-13)


@pytest.mark.parametrize(
    "cells, weight, advice",
    [
        (hl.families.nested(2), 1, "family.pairs"),
        (hl.families.nested(2).cells([-1, 1 / 3, 1]), 1, "family.pairs"),
        (hl.Cells([(0, 0.1)]), 1, "0.1, which is rounded"),
        (hl.first_kind(3, 0.2).cells, 1, "exact.arcs"),
        ([(0, 1)], hl.JacobiWeight(0.3, 0), "exact.weight"),
        (hl.Cells.from_edges([0, 4]), hl.JacobiWeight(0, 1), "as an expression"),
        ([(0, 1)], np.exp, "expression in exact.x"),
    ],
)
def test_what_is_not_exact_is_told_what_to_pass(cells, weight, advice):
    with pytest.raises(ValueError, match=advice):
        exact.moment_matrix(cells, weight, exact.powers(2))
