"""Identities with N as a symbol, and the checker's verdicts against mpmath."""

import random
from itertools import product

import mpmath as mp
import pytest
import sympy as sp
from sympy import Rational, pi

from histolib.companion import check, exact
from histolib.companion._checker.ranges import sign

i, rho = sp.Symbol("i", integer=True), sp.Symbol("rho", positive=True)
k, N = exact.increasing(2)
SCOPE = {"covers": "all", "words": "none"}


def cosine_sum(m, N):
    return exact.wave_sum(sp.cos(m * (2 * i - 1) * pi / (2 * N)), i, N)


MPMATH = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: mp.power,
    sp.cos: mp.cos,
    sp.sin: mp.sin,
    sp.gamma: mp.gamma,
    sp.factorial: mp.factorial,
    sp.rf: mp.rf,
    type(pi): lambda: +mp.pi,
}


def value(e, point):
    """Evaluate with mpmath alone, to 60 digits."""
    e = point.get(e, e)
    with mp.workdps(60):
        if e.is_Rational:
            return mp.mpf(e.p) / e.q
        return MPMATH[type(e)](*(value(part, point) for part in e.args))


def points(rng):
    """Yield every parity of k and N, with values of rho on both sides of 1."""
    for turn, parities in enumerate(product((1, 2), repeat=2)):
        counts = [sp.S(parity + 2 * rng.randint(0, 2)) for parity in parities]
        yield {k: counts[0], N - k: counts[1], rho: turn + Rational(rng.randint(1, 96), 97)}


def verdict(computed, claimed):
    try:
        check.equal("L", "c", computed, claimed)
    except check.CheckFailed as failure:
        return "differ" if "sides differ" in str(failure) else "not proved"
    return "equal"


def test_a_sum_is_refused_where_its_denominator_can_vanish():
    check.for_every_n("L", "c", [cosine_sum(k, N), k], [0, k], **SCOPE)
    check.equal("L", "c", cosine_sum(2 * N, N), -N)  # SymPy sees that each term is -1
    with pytest.raises(ValueError, match="denominator .* may be zero"):
        exact.wave_sum(sp.cos(2 * pi * sp.Symbol("t")), sp.Symbol("t"), N)
    for m in 2 * k + 2, k + N + 1, sp.Symbol("m", integer=True, positive=True):
        with pytest.raises(ValueError, match="denominator .* may be zero"):
            cosine_sum(m, N)


@pytest.mark.parametrize(
    ("computed", "claimed", "options", "reason"),
    [
        ((k**2 - 1) / (k - 1), k + 1, {}, "may be zero"),
        (sp.sin(2 * rho) / sp.sin(rho), 2 * sp.cos(rho), {}, "may be zero"),
        (sp.gamma(k - 1) * (k - 1), sp.gamma(k), {}, "may have a pole"),
        (sp.tan(rho), sp.tan(rho), {}, "no rule"),
        (k, k, {"positive": sp.sin(pi * (k + 1) / N)}, "not proved positive"),
        (k, k, {"words": ""}, "left to words"),
        (k, N, {}, "differ"),
        (1, 1, {}, "neither side holds a symbol"),
    ],
)
def test_every_n_is_refused_unless_the_whole_range_is_proved(computed, claimed, options, reason):
    with pytest.raises(check.CheckFailed, match=reason):
        check.for_every_n("L", "c", computed, claimed, **SCOPE | options)


@pytest.mark.parametrize("term", [sp.cos(i**2), i * sp.cos(i), 1 / sp.cos(i)])
def test_only_waves_are_summed(term):
    with pytest.raises(ValueError, match="not linear|no polynomial"):
        exact.wave_sum(term, i, N)


def test_sums_of_waves_against_adding_up():
    rng = random.Random(0)
    for _ in range(12):
        a, b = (step * i * pi / (3 * N) + rng.randint(-2, 2) * rho for step in (k, 2 * N))
        term = rng.choice([sp.sin, sp.cos])(a) ** rng.randint(1, 2) * (1 + rho * sp.sin(b))
        point = next(points(rng))
        added = mp.fsum(value(term, point | {i: sp.S(n)}) for n in range(1, N.subs(point) + 1))
        assert abs(value(exact.wave_sum(term, i, N), point) - added) < 1e-12


def test_signs_against_mpmath():
    rng = random.Random(1)
    proved = 0
    for _ in range(80):
        angle = pi * (rng.randint(-2, 2) * k + rng.randint(-1, 1)) / (rng.randint(1, 3) * N)
        line = rng.randint(-1, 2) * N + rng.randint(-2, 2) * k + rng.randint(-2, 2)
        e = rng.choice([sp.sin, sp.cos])(angle) ** rng.randint(1, 2) * line + rng.choice([0, rho])
        claimed = sign(e)
        if claimed:
            proved += 1
            assert all(claimed * value(e, point) > 1e-50 for point in points(rng)), e
    assert proved > 10


def random_identity(rng):
    """Return two sides that are equal, unless a sign or a shift has been spoilt."""
    units = [rho, rho / 2, pi / 7, pi * k, pi * k / 2, pi * k / N, pi * N / (N + 1)]
    a, b = (sum(rng.randint(-2, 2) * unit for unit in rng.sample(units, 2)) for _ in range(2))
    s, shift, z = rng.choice([1, 1, -1]), rng.choice([0, 0, 1]), k + rng.choice([rho, sp.S.Half])
    cos, sin = exact.cos, exact.sin
    identities = [  # SymPy is slow to build a cosine, so only the chosen one is built
        lambda: (cos(a + b), cos(a) * cos(b) - s * sin(a) * sin(b)),
        lambda: (2 * sin(a) * cos(b), sin(a + b) + s * sin(a - b)),
        lambda: (cos(a + pi * k), (-1) ** (k + shift * N) * cos(a)),
        lambda: (sin(a + pi * k / 2) ** 2, (1 - s * (-1) ** k * cos(2 * a)) / 2),
        lambda: (sp.gamma(z + 2), (z + 1) * (z + shift) * sp.gamma(z)),
        lambda: (
            sp.rf(rho, k + 1) / sp.factorial(k),
            sp.rf(rho, k) * (rho + s * k) / sp.gamma(k + 1),
        ),
        lambda: ((1 + rho) ** (z + 1), (1 + s * rho) * (1 + rho) ** z),
        lambda: (sp.sqrt(rho**2 - 2 * rho + 1), s * (rho - 1)),
    ]
    return rng.choice(identities)()


def test_the_verdicts_agree_with_mpmath_on_random_true_and_false_identities():
    rng = random.Random(2)
    verdicts = []
    for _ in range(120):
        (a, b), (c, d) = random_identity(rng), random_identity(rng)
        left, right = a + c / (3 + sp.cos(rho)), b + d / (3 + sp.cos(rho))
        true = all(abs(value(left - right, point)) < 1e-40 for point in points(rng))
        verdicts.append(verdict(left, right))
        assert verdicts[-1] == ("equal" if true else "differ"), (left, right)
    assert 20 < verdicts.count("equal") < 100
