import math

import numpy as np
from numpy.polynomial import Chebyshev

import histolib as hl
from entry import Entries, from_one
from lopsided import ALPHA, BETA, CELLS, DATA, RHO, WEIGHT, N, X, in_powers, jacobi

entries = Entries("05")


def classical(degree):
    """Return the names of a Jacobi weight and its moments."""
    J = hl.moment_matrix(CELLS, WEIGHT, hl.default_basis(WEIGHT, degree + 1))
    left, right = CELLS.intervals.T
    return {
        "N": N,
        "x": X,
        "i": 2,
        r"\alpha": ALPHA,
        r"\beta": BETA,
        r"\omega": WEIGHT,
        "P_": lambda n, alpha=ALPHA, beta=BETA: jacobi(n, alpha, beta),
        "s_": from_one(CELLS.intervals),
        "l_": from_one(left),
        "r_": from_one(right),
        r"\mathcal{J}_": from_one(row.item for row in J),
    }


@entries.tested("3db55533", 1)
@entries.tested("5baca928", 2, 3)
@entries.tested(
    "5baca928", 1, read={r"a_{k,0}P_k+\cdots+a_{k,d}P_{k+d}": r"\sum_{j=0}^da_{k,j}P_{k+j}"}
)
@entries.tested("11b98fee", 1, 2)
def lemma_3_and_proposition_6():
    for p, gamma_plus, gamma_minus in (1, 1, 2), (2, 0, 1):
        modified = hl.generalized.Modification(ALPHA, BETA, p, gamma_plus, gamma_minus)
        # These Q_k come from the recurrence of the new weight, and not from Lemma 3.
        Q = [q / q.coef[-1] for q in in_powers(hl.default_basis(modified.weight, 4))]
        degree = 4 + modified.d
        yield classical(degree) | {
            "k": 2,
            "n": 3,
            "p": p,
            "d": modified.d,
            r"\gamma_+": gamma_plus,
            r"\gamma_-": gamma_minus,
            r"\chi": modified.chi,
            r"\kappa_": [P.coef[-1] for P in in_powers(hl.default_basis(WEIGHT, degree))],
            "a_": [modified.numerator(k) for k in range(4)],
            r"\mathcal{Q}_": Q,
            r"\mathcal{N}_": [modified.chi * q for q in Q],
        }


@entries.tested("4b50b655", 1)
def lemma_4():
    for n in 1, 4:
        yield classical(5) | {"n": n}


@entries.tested("3f7a6e0f", 1)
def lemma_4_as_a_derivative():
    for n in 0, 1, 4:
        yield classical(5) | {"n": n, r"\omega_+": hl.JacobiWeight(ALPHA + 1, BETA + 1)}


@entries.tested("4d1717b7", 1)
def fourth_kind_weight():
    yield {"x": X}


def fourth_kind():
    """Return the names of Lemma 6 and Theorem 6, from a matrix that is integrated."""
    arcs = hl.fourth_kind(N, RHO)
    basis = hl.generalized.shifted_basis(-0.5, -0.5, 1, N)
    M = hl.moment_matrix(arcs.cells, arcs.weight, basis)
    u = np.cos(np.outer(range(N), arcs.centres))
    in_cosines = np.linalg.solve(u.T, M)
    corrected = hl.criterion.correct_column(M, 1)
    return {
        "N": N,
        "x": X,
        r"\rho": RHO,
        r"\theta": 0.83,
        "T_": Chebyshev.basis,
        "Q_": [{1: polynomial} for polynomial in basis],
        "c_": M.T,
        "u_": u,
        r"\nu_": hl.criterion.gram(u.T).diagonal(),
        r"\eta_": in_cosines[:, 0],
        r"\hat a_": in_cosines.diagonal(),
        r"\lambda_": [0, corrected.shift, 0],
        "d_": hl.criterion.gram(corrected.matrix).diagonal(),
    }


@entries.tested("eb821438", 1)
@entries.tested("3f7a6e0f", 2)
def quotients():
    for k in 0, 1, N - 1, N:
        yield fourth_kind() | {"k": k}


@entries.tested("e6ad8a22", 1, 2)
@entries.tested("52187a28", 1)
@entries.tested("e95d2460", 1, 2, 3, 4)
def lemma_6_and_theorem_6():
    names = fourth_kind()
    for k in range(N):
        yield names | {"k": k}


@entries.tested("b8930783", 1)
def integrand_in_the_angle():
    yield fourth_kind() | {"k": 2}


@entries.tested("c08f64f3", 1)
def coefficients():
    M = hl.fourth_kind(N, RHO).matrix()
    yield {"k": 1, "c_": M.T, "b": DATA, "y_": np.linalg.solve(M, DATA)}


def one_factor(zeta):
    return classical(N + 1) | {
        r"\zeta": zeta,
        "Q_": [{zeta: Q} for Q in hl.generalized.shifted_basis(ALPHA, BETA, zeta, N)],
        "R_": [P / P(zeta) for P in hl.default_basis(WEIGHT, N + 2)],
    }


@entries.tested("8d72cc25", 1)
def shifted_basis():
    for zeta, k in (1, 0), (1, 1), (-1, N - 1), (-1, N):
        yield one_factor(zeta) | {"k": k}


@entries.tested("7ff29230", 1)
@entries.tested("c5aaef6a", 1)
def shifted_moments():
    for zeta, k in (1, 0), (1, 1), (-1, 3):
        yield one_factor(zeta) | {"k": k}


@entries.tested("664d5f91", 1)
def lemma_5():
    modified = hl.generalized.Modification(ALPHA, BETA, 1, 1, 0)
    helpers = list(hl.default_basis(WEIGHT, N + modified.d))[N:]
    corrections = [sum(a * P for a, P in zip(c, helpers)) for c in modified.corrections(N).T]
    yield classical(N) | {
        "k": 2,
        r"\chi": modified.chi,
        r"\tilde C_": corrections,
        r"\tilde{\mathcal{Q}}_": list(modified.quotient_basis(N)),
    }


@entries.tested("83d4b72b", 1)
def series():
    names = classical(N) | {r"\Gamma": math.gamma, "P_": list(hl.default_basis(WEIGHT, N))}
    yield names | {"n": 3}


def factor_outside():
    """The basis comes from a division of polynomials, and its moments from the library."""
    zeta, T = -1.3, Chebyshev.basis
    factor = 1 - T(1) / zeta
    Q = [T(0), *((T(N) / T(N)(zeta) - T(k) / T(k)(zeta)) // factor for k in range(1, N))]
    arcs = hl.first_kind(N, RHO)
    M = hl.moment_matrix(arcs.cells, arcs.weight, [factor * Q_k for Q_k in Q])
    corrected = hl.criterion.correct_column(M, 1)
    names = {"N": N, "x": X, r"\rho": RHO, r"\zeta": zeta, "T_": T, "Q_": Q}
    names[r"\lambda_"] = [0, corrected.shift, 0]
    names["d_"] = hl.criterion.gram(corrected.matrix).diagonal()
    return names


@entries.tested("9471a7a9", 1)
def exercise_5_4():
    for k in 0, 1, N - 1, N:
        yield factor_outside() | {"k": k}


@entries.tested("e9bcf68c", 1, 2)
def solution_5_4():
    for k in range(N):
        yield factor_outside() | {"k": k}
