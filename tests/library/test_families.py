from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import histolib as hl
from histolib.companion import reference


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_unisolvent_exactly_when_the_determinant_is_not_zero(n):
    found = set()
    for pairs in combinations(combinations(range(n + 1), 2), n):
        family = hl.IntervalFamily(pairs, n)
        assert family.is_unisolvent == (reference.determinant(family.matrix()) != 0)
        if family.is_unisolvent:
            found.add(pairs)
        else:
            c = family.kernel_vector()
            assert c.any() and not (family.matrix() @ c).any()
    assert found == {tuple(map(tuple, t.pairs.tolist())) for t in hl.families.all_trees(n)}


@pytest.mark.parametrize("seed", range(12))
def test_inverse_paths_and_norms_of_a_random_tree(seed):
    family = hl.families.random_tree(1 + 5 * seed, seed)
    A, B = family.matrix(), family.inverse()
    assert A.dtype.kind == B.dtype.kind == "i"
    assert (np.eye(family.n) == B @ A).all()
    distances = [nx.shortest_path_length(family.graph(), j, j + 1) for j in range(family.n)]
    assert family.path_lengths.tolist() == distances == np.abs(B).sum(axis=1).tolist()
    assert family.cond(np.inf) == pytest.approx(np.linalg.cond(A, np.inf))
    assert family.cond() == pytest.approx(np.linalg.cond(A))
    y = np.random.default_rng(seed).integers(-9, 9, family.n)
    assert (family.solve(y) == B @ y).all()


def test_solve_keeps_a_tiny_cell_beyond_large_ones():
    assert hl.families.elementary(3).solve([1e30, 1, 1e-30]).tolist() == [1e30, 1, 1e-30]


def test_named_families():
    assert hl.families.zigzag(4).pairs.tolist() == [[0, 4], [1, 4], [1, 3], [2, 3]]
    assert hl.families.star(3, 1).pairs.tolist() == [[0, 1], [1, 2], [1, 3]]
    assert hl.families.disconnected(3).pairs.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert hl.families.sliding_window(3, "right").pairs.tolist() == [[0, 2], [1, 3], [2, 3]]
    assert not hl.families.sliding_window(5).is_unisolvent


@pytest.mark.parametrize("n", [2, 3, 40])
def test_spectra_against_the_svd(n):
    nested, window = hl.families.nested(n).matrix(), hl.families.sliding_window(n, "left").matrix()
    for matrix, sigma in (
        (nested, hl.spectra.nested_singular_values(n)),
        (window, hl.spectra.sliding_window_singular_values(n)),
    ):
        assert sigma == pytest.approx(np.linalg.svd(matrix, compute_uv=False), rel=1e-12)
        assert hl.spectra.nested_cond(n) == pytest.approx(np.linalg.cond(matrix), rel=1e-12)


def test_the_smallest_sizes():
    for make in hl.families.elementary, hl.families.zigzag, hl.families.nested:
        assert make(1).pairs.tolist() == [[0, 1]]
    assert hl.families.star(2, 1).pairs.tolist() == [[0, 1], [1, 2]]
    assert hl.spectra.sliding_window_singular_values(1) == pytest.approx([1])
    assert hl.spectra.nested_cond(1) == pytest.approx(1)


def test_a_random_tree_can_be_any_tree():
    rng = np.random.default_rng(0)
    assert len({repr(hl.families.random_tree(3, rng)) for _ in range(200)}) == 16


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hl.IntervalFamily([(0, 1.5)], 2), "fractional"),
        (lambda: hl.IntervalFamily([(0, 1), (0, 1)], 2), "repeated"),
        (lambda: hl.IntervalFamily([(0, 3)], 2), "out of range"),
        (lambda: hl.IntervalFamily([(1, 1)], 2), "empty"),
        (lambda: hl.IntervalFamily([], 2), "one or more"),
        (lambda: hl.families.nested(2.5), "whole number"),
        (lambda: hl.families.star(4, 4), "interior"),
        (lambda: hl.families.sliding_window(4, "top"), "anchor"),
        (lambda: hl.families.nested(2).cells([0, 2, 1]), "rising"),
        (lambda: hl.IntervalFamily([(0, 2)], 2).cells([0, 1, 1]), "rising"),
        (lambda: hl.families.nested(2).cells([0, 1]), "3 points"),
        (lambda: hl.families.nested(2).path(3), "j is 3"),
        (lambda: hl.families.nested(2).kernel_vector(), "connected"),
        (lambda: hl.families.disconnected(5).inverse(), "1 - 0 - 4 - 1 form a cycle.*points 5;"),
        (lambda: hl.families.sliding_window(4).inverse(), "grid points 1, 3"),
        (lambda: hl.families.nested(10**4).matrix(), "size limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_bad_seed_is_a_value_error():
    with pytest.raises(ValueError, match="rng is 1.5"):
        hl.families.random_tree(3, rng=1.5)
