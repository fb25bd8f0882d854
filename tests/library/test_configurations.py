from functools import partial

import mpmath as mp
import numpy as np
import pytest

import histolib as hl
from histolib.companion import reference

NAMES = [f"{kind}-{type_}" for kind in ("DCT", "DST") for type_ in ("I", "II", "III", "IV")]
MAKERS = {name: partial(hl.transform_configuration, name) for name in NAMES}
MAKERS |= {"first": hl.first_kind, "sine": hl.sine, "fourth": hl.fourth_kind}


def largest_rho(name, n):
    spans = {"DCT-I": n - 0.99, "DST-I": n + 1, "sine": n + 1, "DCT-III": n, "DST-III": n}
    return np.pi / spans.get(name, 2 * n)


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize(("n", "fill"), [(2, 1), (5, 0.4), (4, 1), (3, 1e-9)])
def test_closed_forms_against_the_reference(name, n, fill):
    config = MAKERS[name](n, fill * largest_rho(name, n))
    M = reference.moment_matrix(
        config.cells, config.weight, config.basis, normalized=name == "first"
    )
    assert np.abs(config.matrix() - M).max() < 1e-13 * np.abs(M).max()
    root = np.sqrt(config.row_weights)[:, None] * M
    assert config.gram_diagonal() == pytest.approx((root**2).sum(axis=0), rel=1e-11, abs=0)
    assert config.cond() == pytest.approx(np.linalg.cond(root), rel=1e-11)


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize("rho", [1e-10, 1e-4, np.pi / 500])
def test_diagonal_at_250_cells(name, rho):
    config = MAKERS[name](250, rho)
    M = hl.moment_matrix(config.cells, config.weight, config.basis, normalized=name == "first")
    for matrix in (M, config.matrix()):
        G = hl.criterion.gram(matrix, config.row_weights)
        assert hl.criterion.off_diagonal(G) < 1e-12
        assert np.diag(G) == pytest.approx(config.gram_diagonal(), rel=1e-12, abs=0)


@pytest.mark.parametrize("digits", [25, 50])
def test_the_off_diagonal_falls_with_the_precision(digits):
    config = hl.first_kind(6, 0.15)
    H = reference.moment_matrix(config.cells, config.weight, normalized=True, digits=digits)
    with mp.workdps(digits):
        assert abs(np.triu(H.T @ H, 1)).max() < 10.0 ** (2 - digits)


@pytest.mark.parametrize(("name", "kind"), list(zip(NAMES, "TTVVUUWW")))
def test_the_bases_are_the_chebyshev_polynomials(name, kind):
    x = np.linspace(-1, 1, 9)
    expected = np.array([p(x) for p in reference.chebyshev(kind, 6)]).T
    assert MAKERS[name](6, 0.1).basis(x) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("name", MAKERS)
def test_cheap_to_make_and_guarded(name):
    config = MAKERS[name](10**12, 1e-13)
    assert len(config.cells) == 10**12
    with pytest.raises(ValueError, match="size limit"):
        config.matrix()
    for rho in (0, -1, np.nan, 1.01 * largest_rho(name, 6)):
        with pytest.raises(ValueError, match="rho is"):
            MAKERS[name](6, rho)


def test_special_cases():
    assert hl.first_kind(1, np.pi / 2).matrix().tolist() == [[1]]
    with pytest.raises(ValueError, match="rho < pi/5"):
        hl.transform_configuration("DCT-I", 6, np.pi / 5)
    with pytest.raises(ValueError, match="DST-IV"):
        hl.transform_configuration("DCT-V", 6, 0.1)
    with pytest.raises(ValueError, match="at least 2"):
        hl.fourth_kind(1, 0.1)
