import numpy as np
import pytest

import histolib as hl
from entry import Entries, OutOfRange, from_one
from lopsided import ALPHA, BETA, DATA, RHO, WEIGHT, N, jacobi

entries = Entries("03")


def first_kind():
    """Return the names of Section 3, with H integrated and not taken from its closed form."""
    arcs = hl.first_kind(N, RHO)
    H = hl.moment_matrix(arcs.cells, arcs.weight, normalized=True)
    mu = hl.criterion.gram(H).diagonal()
    return {
        "N": N,
        r"\rho": RHO,
        r"\tau_": from_one(arcs.centres),
        "s_": from_one(arcs.cells.intervals),
        "P_": lambda k: jacobi(k, -0.5, -0.5),
        "a_": hl.default_basis(arcs.weight, N + 2)(1.0),
        "H_N": H,
        r"\mu": arcs.gram_diagonal(),
        r"\mu_": mu,
    }


@entries.tested("62a394b5", 1)
def centres():
    limit = np.pi / (2 * N)
    for rho in 0.001 * limit, 0.999 * limit:
        yield {"N": N, "i": 2, r"\rho": rho, r"\tau_": from_one(hl.first_kind(N, rho).centres)}
    for rho in 0, 1.001 * limit:
        with pytest.raises(ValueError):
            hl.first_kind(N, rho)
        yield OutOfRange({"N": N, r"\rho": rho})


@entries.tested("62a394b5", 2)
def cells():
    yield first_kind() | {"i": 2}


@entries.tested("9227f1a2", 1, read={r"\cdots": r"\cdot\frac{5}{6}\cdot"})  # since k = 4
def chebyshev_polynomials():
    yield first_kind() | {"k": 4, r"\theta": 0.83}


@entries.tested("ac1d6eba", 1)
def average_of_a_cosine():
    yield {"k": 3, r"\tau": 0.83, r"\rho": RHO}


@entries.tested("39ec8842", 1, read={"_{ik}": "_{i-1,k}"})  # the array's rows count from 0
def entries_of_H():
    for i, k in (1, 3), (4, 1):
        yield first_kind() | {"i": i, "k": k}


@entries.tested("b3691882", 1)
def sum_of_cosines():
    for m in 1, 4, 2 * N - 1:
        yield first_kind() | {"m": m}


@entries.tested("b3691882", 2)
def sum_of_products():
    for k, ell in (1, 3), (3, 3), (N - 1, 1):
        yield first_kind() | {"k": k, r"\ell": ell, r"\delta_": np.eye(N)}


@entries.tested("ed460904", 1)
def primitive():
    """F is the sum of the cosines so far, since it vanishes at τ_1 - h."""
    m, h = 3, np.pi / N
    centres = hl.first_kind(N, RHO).centres

    def F(t):
        return np.sum(np.cos(m * centres[centres < t + h / 2]))

    for t in centres[[1, 3]]:
        yield {"m": m, "h": h, "t": t, "F": F}


@entries.tested("d494210c", 1, 2, read={r"\mu_0,\ldots,\mu_{N-1}": r"\mu"})
def theorem_3():
    for k in 0, 1, 3:
        yield first_kind() | {"k": k}


@entries.tested("7b512d0f", 1)
def coefficients():
    names = first_kind()
    yield names | {"f": DATA, "c_": np.linalg.solve(names["H_N"], DATA), "k": 2}


@entries.tested("41381443", 1)
def remark_6():
    yield first_kind() | {r"\kappa_2": np.linalg.cond}


@entries.tested("b21adc00", 1)
def sums_of_point_values():
    """The text says that these are the sums of the columns of H, as ρ tends to 0."""
    H = hl.moment_matrix(hl.first_kind(N, 1e-6).cells, WEIGHT, normalized=True)
    names = {r"\alpha": ALPHA, r"\beta": BETA, "P_": jacobi, "S_": H.sum(axis=0)}
    for k in 1, 2:
        yield first_kind() | names | {"k": k}


@entries.tested("a0f073a7", 1, read={"_{ik}": "_{i-1,k}"})
@entries.tested("a0f073a7", 2)
def recap():
    names = first_kind()
    damping = names["H_N"][0] / names["a_"][:N] / np.cos(np.arange(N) * names[r"\tau_"][1])
    for i, k in (1, 3), (4, 1), (2, 0):
        yield names | {"i": i, "k": k, "D_": damping}
