"""Finding 7.5 and its proof."""

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special
from scipy.integrate import quad

import histolib as hl
from entry import Entries, from_one
from lopsided import ALPHA, BETA, X, form

entries = Entries("07")


def equal_masses(N, alpha, beta):
    """Return the names of the proof, for a Jacobi weight that is scaled to the mass 1."""
    weight = hl.JacobiWeight(alpha, beta)
    total = hl.masses([-1, 1], weight).item()
    grid = 2 * special.betaincinv(beta + 1, alpha + 1, np.arange(N + 1) / N) - 1
    centres = hl.cell_averages(lambda x: x, grid, weight)
    mean = centres.mean()

    def mass_and_moment(x):
        """Integrate ω and xω from -1."""
        mass = special.betainc(beta + 1, alpha + 1, (1 + x) / 2)
        with_factor = (1 + mean) * special.betainc(beta + 2, alpha + 1, (1 + x) / 2)  # 1 + x
        return np.array([mass, with_factor - mass])

    def cell_of(x):
        return np.searchsorted(grid[1:-1], x)

    def arch(x, left, centre):
        mass, moment = mass_and_moment(x) - mass_and_moment(left)
        return centre * mass - moment

    def omega(x):
        return (1 - x) ** alpha * (1 + x) ** beta / total

    return {
        "N": N,
        "x": X,
        "kinks": grid,
        "s_": from_one(zip(grid, grid[1:])),
        r"\omega": omega,
        r"\bar x": mean,
        "p": lambda x: x - mean,
        r"\xi_N": lambda x: centres[cell_of(x)],
        "F_N": lambda x: arch(x, grid[cell_of(x)], centres[cell_of(x)]),
        "F_1": lambda x: arch(x, -1, mean),
        "<,>": lambda q, p: hl.cell_averages(lambda x: q(x) * p(x), [-1, 1], weight).item(),
        "[,]": form(grid, weight, np.full(N, 1 / total**2)),
    }


def area(function, grid):
    return sum(quad(function, left, right)[0] for left, right in zip(grid, grid[1:]))


def with_ratio(names):
    areas = [area(names[key], names["kinks"]) for key in ("F_N", "F_1")]
    return names | {"r_N": areas[0] / areas[1]}


@entries.tested("7f82d5e2", 1)
@entries.tested("16c87123", 1)
@entries.tested("30ade346", 1)
def arches():
    yield equal_masses(3, 2, 1) | {"q": Polynomial([0.3, -1.1, 0.7, 1.9])}


@entries.tested("30ade346", 2)
def arches_follow_the_large_one():
    """The Gram matrix is diagonal for two cells of any weight, and three of an even one."""
    for N, alpha, beta in (2, 2, 1), (3, 1, 1):
        names = with_ratio(equal_masses(N, alpha, beta))
        for degree in N - 2, N - 1:
            f = Polynomial([0.3, -1.1, 0.7][: degree + 1])
            yield names | {"f": f, r"\deg f": degree}


@entries.tested("30ade346", 3)
def limit_of_step_2():
    yield with_ratio(equal_masses(4, -0.5, -0.5)) | {"f": np.exp}


@entries.tested("13af1110", 1)
def one_arch():
    names = equal_masses(20, ALPHA, BETA)
    for left in 2, 12:  # the weight is above 1 on one cell, and below 1 on the other
        cell = names["kinks"][left : left + 2]
        u, ell = (names[r"\omega"](end) for end in cell)  # the weight falls
        h = cell[1] - cell[0]
        yield names | {r"\ell": ell, "u": u, "h": h, r"\text{area}": area(names["F_N"], cell)}


@entries.tested("13af1110", 2)
def limit_of_step_3():
    names = equal_masses(20, ALPHA, BETA)
    names["kinks"] = sorted([*names["kinks"], -0.8, 0.3])
    yield names | {"f": lambda x: max(0, (x + 0.8) * (0.3 - x)) ** 2}


@entries.tested("13af1110", 3)
def differential_equation():
    yield equal_masses(2, -0.5, -0.5) | {"C": np.pi**2}
    # Here the proof does not yet know that x̄ = 0. So solve C a a' = x̄ - x for another x̄ too.
    C, centre = 1.7, 0.2
    half_square = Polynomial([centre, -1]).integ(lbnd=-1) / C
    yield {"x": X, "C": C, r"\bar x": centre, "F_1": lambda x: np.sqrt(2 * half_square(x))}


@entries.tested("89f6229a", 1, read={"_{13}": "_{1,3}"})
def constant_weight():
    for N in 3, 4, 7:
        H = hl.moment_matrix(np.linspace(-1, 1, N + 1), None, normalized=True)
        yield {"N": N, "H": H}
