import numpy as np
import pytest

import histolib as hl


def test_edges_may_fall_and_be_unsigned():
    cells = hl.Cells.from_edges(np.array([200, 100, 0], np.uint8))
    assert cells.intervals.tolist() == [[100, 200], [0, 100]]
    assert cells.domain == (0, 200)


@pytest.mark.parametrize("n", [1, 2, 3, 6, 999])
@pytest.mark.parametrize("domain", [(-1, 1), (0.1, 0.7), (1990, 2020)])
def test_chebyshev_cells_tile_the_domain(n, domain):
    left, right = hl.Cells.chebyshev(n, domain).intervals.T
    assert (left[0], right[-1]) == domain
    assert (left[1:] == right[:-1]).all()
    edges = np.interp(-np.cos(np.arange(n) * np.pi / n), (-1, 1), domain)
    assert left == pytest.approx(edges, rel=1e-14, abs=1e-15)


def test_cells_do_not_share_the_callers_array():
    ends = np.array([[0.0, 1.0]])
    cells = hl.Cells(ends)
    ends[0, 0] = 0.5
    assert cells.intervals[0, 0] == 0 and not cells.intervals.flags.writeable


def test_weight_values():
    assert hl.JacobiWeight(2, 1, p=1)(0.5) == pytest.approx(0.25 * 0.25 * 1.5)
    assert hl.JacobiWeight(-0.5, 0)([-1, 1]) == pytest.approx([2**-0.5, np.inf])
    assert hl.JacobiWeight(2000, 2000)(0.5) == pytest.approx(0.75**2000, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hl.Cells([]), "no cells"),
        (lambda: hl.Cells([0, 0.5, 1]), "from_edges"),
        (lambda: hl.Cells([[0.5, 0.5]]), "empty"),
        (lambda: hl.Cells([[0, 2]]), "outside the domain"),
        (lambda: hl.Cells([[0, np.nan]]), r"intervals\[0, 1\] is nan"),
        (lambda: hl.Cells([[0, 1]], domain=(1, 0)), "low < high"),
        (lambda: hl.Cells.from_edges([1]), "no cells"),
        (lambda: hl.Cells.from_edges([0, 2, 1, 3]), "not sorted"),
        (lambda: hl.Cells.from_edges([0, 1, 1]), "empty cell"),
        (lambda: hl.Cells.from_edges(np.array(["2020", "2021"], "M8[Y]")), "count days"),
        (lambda: hl.Cells.chebyshev(0), "at least 1"),
        (lambda: hl.JacobiWeight(-1, 0), "alpha > -1"),
        (lambda: hl.JacobiWeight(0, np.nan), "beta is nan"),
        (lambda: hl.JacobiWeight(0, 0, p=0.5), "whole number"),
        (lambda: hl.JacobiWeight(0.5, 0)(2), r"into \[-1, 1\]"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "edges, i", [([300, 330, 0, 30], 1), ([330, 0, 30], 0), ([30, 0, 330, 300], 1), ([0, 2, 1], 1)]
)
def test_the_step_that_breaks_the_order_is_blamed(edges, i):
    with pytest.raises(ValueError, match=rf"^edges\[{i}\] .* edges\[{i + 1}\] .*np.unwrap"):
        hl.Cells.from_edges(edges)
