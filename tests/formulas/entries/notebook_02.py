import numpy as np

import histolib as hl
from entry import Entries, from_one
from lopsided import DATA, GRID, TREE, WEIGHT, N

entries = Entries("02")

entries.skipped("d5e94295", 1, because="It names the points of a grid")
entries.skipped("d5e94295", 2, because="It chooses the running example")


def matrices(family, grid):
    return {
        r"A_{\mathcal{S}}": family.matrix(),
        r"B_{\mathcal{S}}": family.inverse(),
        r"M_{\mathcal{S}}": hl.moment_matrix(family.cells(grid), WEIGHT),
        r"M_{\mathcal{E}}": hl.moment_matrix(grid, WEIGHT),
        r"W_{\max}": family.max_width,
        r"L_{\max}": family.max_path_length,
    }


@entries.tested("25ae4873", 1, 2)
@entries.tested("cb96fb93", 1)
@entries.tested("ef3a24a0", 1, 2)
def factors_and_inverse():
    yield matrices(TREE, GRID) | {r"\kappa_\infty": lambda M: np.linalg.cond(M, np.inf)}


@entries.tested("e049228a", 1, read={r"c_1+\cdots+c_j": r"\sum_{n=1}^jc_n"})
@entries.tested("11e8bc54", 1)
def staircase():
    heights = [0, *(hl.families.nested(N).matrix() @ DATA)]
    left, right = TREE.pairs.T
    names = {"c": DATA, "c_": from_one(DATA), "u_": heights, "j": 3}
    # The rows of the array count from 0, and so does i here.
    yield matrices(TREE, GRID) | names | {r"\ell_": left, "r_": right, "i": 2}


@entries.tested("7cec6937", 1)
def remark_4():
    for family in TREE, hl.families.elementary(N):  # the second attains the bound
        yield matrices(family, GRID) | {r"\kappa_\infty": lambda M: np.linalg.cond(M, np.inf)}


@entries.tested("9ead73d1", 1)
def corollary_3():
    eigenvalues = np.linalg.eigvalsh(hl.criterion.gram(TREE.inverse()))
    yield matrices(TREE, GRID) | {
        r"\kappa_2": np.linalg.cond,
        r"\lambda_{\min}": eigenvalues[0],
        r"\lambda_{\max}": eigenvalues[-1],
    }


@entries.tested("8e96506e", 1)
def sliding_window():
    yield {
        r"A_{\mathrm{sw}}": hl.families.sliding_window(N, "left").matrix(),
        r"A_{\mathrm{nest}}": hl.families.nested(N).matrix(),
        "D": np.diag((-1) ** np.arange(N)),
    }


@entries.tested("8c8216d9", 1)
def proposition_2():
    for family in hl.families.nested(N), hl.families.sliding_window(8, "left"):
        yield {"N": family.n, r"\kappa_2": np.linalg.cond(family.matrix())}


@entries.tested("6a276083", 1)
def solution_2_1():
    family = hl.IntervalFamily([(0, 2), (1, 3), (0, 3)], 3)
    yield matrices(family, [-1, -0.3, 0.5, 1]) | {r"\kappa_\infty": family.cond(np.inf)}
