import math

import mpmath as mp
import numpy as np
import pytest

import histolib as hl

WHOLE = hl.Cells([[-1, 1]])


@pytest.mark.parametrize("c", [*np.random.default_rng(0).uniform(-1, 1, 20), 1e-5, 1 - 1e-6])
def test_a_kink_or_a_jump_anywhere(c):
    kink = hl.cell_averages(lambda x: np.abs(x - c), WHOLE)
    assert kink == pytest.approx((1 + c * c) / 2, abs=1e-12)
    jump = hl.cell_averages(lambda x: 1 + (x > c), WHOLE)
    assert jump == pytest.approx((3 - c) / 2, abs=1e-11)


@pytest.mark.parametrize(
    ("f", "cells", "weight", "exact"),
    [
        (abs, WHOLE, hl.JacobiWeight(-0.5, -0.5), 2 / np.pi),
        (abs, WHOLE, lambda x: 1 / np.sqrt(1 - x * x), 2 / np.pi),
        (lambda x: x, WHOLE, hl.JacobiWeight(-0.99, 0), 0.99 / 1.01),
        (lambda x: x, WHOLE, lambda x: (1 - x) ** -0.9, 0.9 / 1.1),
        (lambda x: x, [1990, 2020], lambda x: (x - 1990) ** -0.5, 2000),
        (lambda x: x * x, WHOLE, lambda x: np.abs(x) ** -0.5, 1 / 5),
        (lambda x: x, WHOLE, lambda x: np.maximum(x, 0), 2 / 3),
        (np.log, [0, 1], None, -1),
        (lambda x: x**-0.5, [0, 4], None, 1),
        (lambda x: np.exp(-((300 * x - 50) ** 2)), WHOLE, None, np.sqrt(np.pi) / 600),
        (lambda x: np.cos(2000 * x) + 1, WHOLE, None, 1 + np.sin(2000) / 2000),
        (lambda x: np.sum([x**k for k in range(3)]), WHOLE, None, 4 / 3),
        (lambda x: np.multiply(x, 2, out=x), [0, 1], lambda x: np.add(x, 1, out=x), 10 / 9),
        (lambda x: x / (np.exp(x) - 1), [0, 1], None, 0.7775046341122482),
        (mp.sin, [0, np.pi], None, 2 / np.pi),
        (math.exp, WHOLE, None, math.sinh(1)),
        (lambda x: 1 if x > 0.5 else 0, WHOLE, lambda x: 3, 1 / 4),
        (lambda x: 0, WHOLE, None, 0),
    ],
)
def test_known_averages(f, cells, weight, exact):
    assert hl.cell_averages(f, cells, weight) == pytest.approx(exact, rel=1e-10)


def test_a_steep_weight():
    cells, weight, f = (
        hl.Cells.chebyshev(100),
        hl.JacobiWeight(600, 0),
        np.polynomial.Chebyshev.basis(12),
    )
    exact = hl.moment_matrix(cells, weight, [f], normalized=True)[:, 0]
    assert hl.cell_averages(f, cells, weight) == pytest.approx(exact, abs=1e-12)


def test_nan_is_refused_on_a_cell_of_two_rounding_errors():
    with pytest.raises(ValueError, match="f is nan"):
        hl.cell_averages(lambda x: np.nan * x, [1, 1 + 2**-51])


def test_jumps_on_the_edges_are_not_seen():
    assert hl.cell_averages(np.floor, [0, 1, 2, 3]) == pytest.approx([0, 1, 2], abs=1e-15)


@pytest.mark.parametrize(
    "f", [lambda x: np.sin(1e9 * x), lambda x: 1 / (1 - x), lambda x: 1 / math.sqrt(abs(x - 0.5))]
)
def test_warns_without_convergence(f):
    with pytest.warns(hl.AccuracyWarning, match="not converged") as caught:
        hl.cell_averages(f, WHOLE)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("f", "weight", "message"),
    [
        (np.sqrt, None, "f is nan"),
        (np.exp, lambda x: x + 0.999, "not negative"),
        (np.exp, lambda x: 0 * x, "zero all over cell 0"),
        (np.exp, lambda x: 1 / (1 - x), "mass is infinite"),
        (np.exp, (1, 2), "JacobiWeight"),
        (lambda x: 1j * x, None, "real number"),
        ([1, 2], None, "function of x"),
    ],
)
def test_bad_input(f, weight, message):
    with pytest.raises(ValueError, match=message):
        hl.cell_averages(f, WHOLE, weight)


def test_a_cell_is_as_accurate_among_others_as_alone():
    edges = np.logspace(0, 20, 11)
    exact = (edges[:-1] ** -2 - edges[1:] ** -2) / (2 * np.diff(edges))
    assert exact[7] == pytest.approx(5.05e-45, rel=1e-3, abs=0)
    assert hl.cell_averages(lambda x: x**-3.0, edges) == pytest.approx(exact, rel=1e-12, abs=0)
    boxes = hl.cell_averages(lambda x, y: x**-3.0 * y, hl.ProductCells(edges, [0, 2]))
    assert boxes[:, 0] == pytest.approx(exact, rel=1e-9, abs=0)


def test_a_peak_in_a_small_cell_of_a_large_domain():
    peak = hl.cell_averages(lambda x: np.exp(-((600 * x - 200) ** 2)), [0, 1, 1e9])
    assert peak[0] == pytest.approx(np.sqrt(np.pi) / 600, rel=1e-11)


def test_a_hopeless_cell_does_not_stop_the_others():
    with pytest.warns(hl.AccuracyWarning, match="on the cells 0 "):
        averages = hl.cell_averages(lambda x: np.where(x < 1, np.sin(1e9 * x), x > 1.3), [0, 1, 2])
    assert averages[1] == pytest.approx(0.7, abs=1e-11)


def test_a_small_cell_near_zero_keeps_its_digits():
    edges, line = [-1e9, 0, 1e-6, 1, 3e9], np.polynomial.Polynomial([0, 1])
    found = [
        hl.cell_averages(lambda x: x, edges)[1],
        hl.cell_averages(lambda x, y: x, hl.ProductCells(edges, [0, 1]))[1, 0],
        hl.moment_matrix(edges, None, [line], normalized=True)[1, 0],
        hl.moment_matrix(edges, abs, [line], normalized=True)[1, 0] * 3 / 4,
        hl.masses(edges, abs)[1] * 1e6,
    ]
    assert found == pytest.approx([5e-7] * 5, rel=1e-12, abs=0)


def test_zeros_and_cancellation_draw_no_warning():
    cells = hl.Cells.chebyshev(20000)
    a, b = cells.intervals.T
    exact = 1 - (a * a + a * b + b * b) / 3
    assert hl.cell_averages(lambda x: 1 - x * x, cells) == pytest.approx(exact, abs=1e-15)
    # The average of x^2 / 2, to the 1e-16 with which the cosine is rounded.
    cancelled = hl.cell_averages(lambda x: 1 - np.cos(x), [0, 1e-6, 1])[0]
    assert cancelled == pytest.approx(1e-12 / 6, rel=0, abs=1e-16)


@pytest.mark.parametrize(("d", "width"), [(2, 0.04), (2, 0.005), (3, 0.02)])
def test_boxes_resolve_a_narrow_peak(d, width):
    centre = 0 if width == 0.04 else 0.3137

    def peak(*x):
        return 1 + 100 * np.exp(-sum((t - centre) ** 2 for t in x) / (2 * width**2))

    exact = 1 + 100 * (np.sqrt(2 * np.pi) * width / 2) ** d
    assert hl.cell_averages(peak, hl.ProductCells(*[[-1, 1]] * d)) == pytest.approx(exact, rel=1e-9)


def test_a_disc_on_boxes_warns_and_is_roughly_right():
    with pytest.warns(hl.AccuracyWarning, match="must be smooth"):
        disc = hl.cell_averages(
            lambda x, y: 1.0 * (x * x + y * y < 0.16), hl.ProductCells([-1, 1], [-1, 1])
        )
    assert disc == pytest.approx(0.04 * np.pi, rel=1e-3)
