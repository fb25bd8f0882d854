import numpy as np
import pytest

from histolib import criterion


def system(seed, n=6):
    """A random positive definite W, and a Psi whose columns are orthonormal for it."""
    rng = np.random.default_rng(seed)
    root = rng.standard_normal((n, n)) + 3 * np.eye(n)
    Psi = np.linalg.solve(root, np.linalg.qr(rng.standard_normal((n, n)))[0])
    return root.T @ root, Psi, rng.uniform(1, 2, n)


@pytest.mark.parametrize("seed", range(5))
def test_match_and_correction_for_a_full_w(seed):
    (W, Psi, gamma), m = system(seed), seed + 1
    M = Psi * gamma
    assert criterion.match_columns(M, Psi, W) == pytest.approx(gamma)
    assert criterion.match_columns(M * (np.arange(6) != m), Psi, W) is None
    M[:, 0] += 0.7 * Psi[:, m]
    assert criterion.match_columns(M, Psi, W) is None
    before = M.copy()
    corrected, shift = criterion.correct_column(M, m, W)
    assert shift == pytest.approx(0.7 * gamma[m] / (gamma[0] ** 2 + 0.49))
    assert criterion.off_diagonal(corrected.T @ W @ corrected) < 1e-12
    assert (before == M).all()


def test_each_column_is_matched_at_its_own_scale():
    Psi = np.array([[1, 1], [1, -1]])
    assert criterion.match_columns(Psi * [1e20, 1] + [[2**20, 0], [-(2**20), 0]], Psi) is not None
    assert criterion.match_columns([[1e20, 1], [1e20, -2]], Psi) is None


def test_orthogonal_columns_need_no_correction():
    assert criterion.correct_column([[1, 1], [1, -1]], 1).shift == 0
    assert criterion.correct_column([[1, 0], [0, 0]], 1).shift == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: criterion.gram(np.eye(2), [1, -1]), "positive"),
        (lambda: criterion.gram(np.eye(2), [1, 0]), "positive"),
        (lambda: criterion.gram(np.eye(2), [[2e-20, 1e-20], [0, 2e-20]]), "not symmetric"),
        (lambda: criterion.match_columns(np.eye(2), [[1, 0], [1, 0]]), "not W-orthogonal"),
        (lambda: criterion.correct_column([[0, 1], [0, 2]], 1), "column 0 of M is zero"),
        (lambda: criterion.gram(np.eye(2), [[1, 2], [2, 1]]), "not positive definite"),
        (lambda: criterion.gram(np.eye(2), [[2, 1], [0, 2]]), "not symmetric"),
        (lambda: criterion.gram(np.eye(2), [1, 1, 1]), "shape"),
        (lambda: criterion.match_columns(np.eye(2), np.tri(2)), "not W-orthogonal"),
        (lambda: criterion.correct_column(np.eye(2), 2), "m is 2"),
        (lambda: criterion.off_diagonal(np.ones((2, 3))), "square"),
        (lambda: criterion.off_diagonal(np.zeros((2, 2))), "positive diagonal"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("tol", [np.nan, -1e-10])
def test_a_tolerance_that_nothing_could_meet_is_refused(tol):
    with pytest.raises(ValueError, match="tol is"):
        criterion.match_columns(np.eye(2), np.eye(2), tol=tol)
