"""The computer exercises of our notebooks: each stands alone, and its check can tell."""

import builtins
import functools
import re

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import histolib as hl
from cell_runner import code_cells, run
from histolib.companion import exercises, plots

# The exercise, some text of its solution, and what a student might write in its place.
MISTAKES = [
    ("1.3", "hl.JacobiWeight(0, 2)", "hl.JacobiWeight(2, 0)"),
    ("1.3", ", weight=hl.JacobiWeight(0, 2)", ""),
    ("1.3", "p(radius)", "p(2)"),
    ("1.4", "return degree", "return degree + 1"),
    ("1.4", "return degree", "return degree - 1"),
    ("1.4", "hl.cell_averages(fit, bins)", "fit(bins.intervals.mean(axis=1))"),
    ("2.3", "np.maximum(q, N - q)", "(N - q)"),
    ("2.5", "return B @ B.T", "return B.T @ B"),
    ("2.5", "np.abs(tree.inverse())", "tree.inverse()"),
    ("2.3", "2 * np.maximum", "np.maximum"),
    ("3.3", "np.sqrt(2) / D", "1 / D"),
    ("3.3", "np.sqrt(2 / E)", "np.sqrt(2) / E"),
    ("3.3", "np.sqrt(2 / E)", "np.sqrt(2) + 0 * E"),
    ("3.4", "np.clip([tau + rho, tau - rho], 0, np.pi)", "np.array([tau + rho, tau - rho])"),
    ("3.4", ", normalized=True", ""),
    ("4.3", "return kappa", "return kappa**2"),
    ("4.4", "return Q", "return np.linalg.qr(M).Q"),
    ("4.4", "return classical, library", "return library, library"),
    ("4.4", "gram_schmidt(hl.moment_matrix(cells, None, powers))", "np.vander(range(N))"),
    ("4.4", "np.abs(cosines).max()", "cosines.max()"),
    ("4.4", "np.abs(cosines).max()", "(cosines**2).max()"),
    ("5.3", "(2 * p + 1) / (2 * p + 3)", "(p + 1) / (p + 3)"),
    ("5.4", "return shift,", "return -shift,"),
    ("5.4", "return shift,", "return (-1) ** N * shift,"),
    ("5.4", "k * T_k(zeta)", "k * zeta**k"),
    ("5.4", "4 * N * rho**2 * shift", "2 * N * np.sin(rho) ** 2"),
    ("6.2", "return B.T @ B", "return B @ B.T"),
    ("6.4", "return chains", "return chains[1:]"),
    ("6.4", "return chains", "return chains + chains[:1]"),
    ("6.4", "N).matrix())", "N).matrix(), np.inf)"),
    ("7.3", "+ [np.pi]", "+ [1]"),
    ("7.3", "2 * t / np.tan(t)", "2 * np.cos(t)"),
    ("7.4", "constant / target", "1 / target"),
    ("7.4", "constant / target", "constant / target**2"),
]
# The exercise, a function of its solution, and another form of what that function returns.
ROUNDED = [
    ("1.3", "shell_factors", lambda v: np.round(v, 6)),
    ("1.4", "misfits", lambda v: np.round(v, 3)),
    ("3.3", "perfect_factors", lambda v: np.round(v, 6)),
    ("3.3", "robust_factors", lambda v: np.round(v, 3)),
    ("3.4", "cut_gram", lambda v: np.round(v, 3)),
    ("4.3", "sine_kappa", lambda v: round(v, 8)),
    ("4.4", "worst_cosine", lambda v: round(v, 2)),
    ("5.3", "positive_zero", lambda v: round(v, 6)),
    ("5.4", "corrected_gram", lambda v: (round(v[0], 4), np.round(v[1], 4))),
    ("6.4", "kappa_range", lambda v: np.round(v, 6)),
    ("7.3", "formula_for_b", lambda v: np.round(v, 4)),
]
OTHER_FORMS = [
    ("1.3", "shell_factors", iter),
    ("1.4", "highest_degree", np.floor),
    ("1.4", "highest_degree", float),
    ("1.4", "misfits", pd.Series),
    ("2.3", "star_kappas", np.matrix),
    ("2.3", "star_kappas", iter),
    ("2.5", "covariance", sp.Matrix),
    ("2.5", "shared_edges", np.ndarray.tolist),
    ("3.3", "robust_factors", sp.Matrix),
    ("3.4", "cut_gram", np.matrix),
    ("3.4", "cut_gram", sp.Matrix),
    ("3.4", "cut_gram", pd.DataFrame),
    ("4.3", "sine_kappa", sp.Float),
    ("5.4", "corrected_gram", lambda v: [v[0], iter(v[1])]),
    ("6.2", "undoing_matrix", sp.Matrix),
    ("6.4", "all_chains", iter),
    ("6.4", "all_chains", lambda v: {frozenset(map(tuple, chain)) for chain in v}),
    ("7.3", "solve_for_b", tuple),
]
OTHER_NUMBERS = {
    "1.3": "edges=(0, 1, 3, 4, 6), radii=(5,)",
    "1.4": "N=25, bound=8",
    "2.3": "sizes=(5,)",
    "2.5": "N=6, seed=5",
    "3.3": "sizes=(5,)",
    "3.4": "N=5, rho=1.0",
    "4.3": "N=7, fractions=(0.3,)",
    "4.4": "sizes=(12,)",
    "5.3": "p_max=6",
    "5.4": "sizes=(3,), rho=0.1, zetas=(2,)",
    "6.2": "N=5",
    "6.4": "N=4",
    "7.3": "sizes=(4,)",
    "7.4": "targets=(0.002,)",
}


@pytest.fixture
def lines(monkeypatch):
    """What the checks have said."""
    said = []
    monkeypatch.setattr(exercises, "display", lambda data, **_: said.append(data["text/plain"]))
    monkeypatch.setattr(plots, "show", lambda *arguments: None)
    return said


def prepared(root, number):
    """Run the imports and one exercise's check. Return the names, and its solution's code."""
    cells = code_cells(next(root.glob(f"notebooks/0{number[0]}_*.ipynb")))
    needed = [
        c
        for c in cells
        if "setup" in c.tags or ("starter" in c.tags and "raises-exception" not in c.tags)
    ]
    run(needed, names := {})
    (solution,) = [cell for cell in cells if cell.source.startswith(f"# Solution {number}")]
    return names, solution.source


def test_every_computer_exercise_is_in_both_tables(root):
    text = "".join(path.read_text("utf-8") for path in root.glob("notebooks/*.ipynb"))
    numbers = set(re.findall(r"### Exercise (\S+) \(computer\)", text))
    assert numbers == set(OTHER_NUMBERS) == {number for number, _, _ in MISTAKES}


@pytest.mark.parametrize(("number", "right", "wrong"), MISTAKES)
def test_a_check_rejects_a_plausible_mistake(root, lines, number, right, wrong):
    names, solution = prepared(root, number)
    assert solution.count(right) == 1
    exec(solution.replace(right, wrong).replace(", solution=True", ""), names)
    (line,) = lines
    assert line.startswith(f"Exercise {number}: not yet: ") and "Error" not in line
    assert "is close" not in line


def said_of_another_form(root, lines, number, name, form):
    names, solution = prepared(root, number)
    definitions, _, call = solution.rpartition("\n")
    exec(definitions, names)
    right = names[name]
    exec(definitions, names := dict(names))  # so that the other functions still use the right one
    names = names | {name: functools.wraps(right)(lambda *given: form(right(*given)))}
    exec(call.replace(", solution=True", ""), names)
    return lines.pop()


@pytest.mark.parametrize(("number", "name", "form"), ROUNDED)
def test_a_rounded_answer_is_told_so(root, lines, number, name, form):
    line = said_of_another_form(root, lines, number, name, form)
    assert line == f"Exercise {number}: not yet: {name} is close; do not round or approximate"


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(("number", "name", "form"), OTHER_FORMS)
def test_a_right_answer_in_another_container(root, lines, number, name, form):
    assert said_of_another_form(root, lines, number, name, form) == f"✓ Exercise {number}: right"


def test_gram_schmidt_may_return_nested_lists(root, lines):
    line = said_of_another_form(root, lines, "4.4", "gram_schmidt", np.ndarray.tolist)
    assert line == "✓ Exercise 4.4: right"


def test_a_forgotten_factor_is_pointed_at(root, lines):
    assert "factor" in said_of_another_form(root, lines, "2.3", "star_kappas", lambda v: v / 2)


@pytest.mark.parametrize("number", OTHER_NUMBERS)
def test_the_solution_follows_the_numbers_of_its_check(root, lines, number):
    names, solution = prepared(root, number)
    exec(solution, names)
    exec(solution.replace("solution=True", f"{OTHER_NUMBERS[number]}, solution=True"), names)
    as_set, changed = lines
    assert as_set != changed and changed.endswith(f"✓ Exercise {number}: right")
    assert re.search(r"\d", as_set.partition("✓")[0]), "the solution shows no result"


def test_no_name_that_an_answer_binds_disturbs_the_rest(shipped, lines):
    cells = code_cells(shipped)
    run([cell for cell in cells if "setup" in cell.tags], names := {})
    needed = {"np", "hl", "self_check", "len", "range", "print", "float", "int", "frozenset"}
    ordinary = set().union(dir(builtins), *(cell.binds for cell in cells)) - needed
    spoilt = {name: None for name in ordinary if not name.startswith(("try_", "__"))}
    starters = [cell for cell in cells if "starter" in cell.tags]
    solutions = [cell for cell in cells if "solution" in cell.tags]
    assert cells[-len(starters + solutions) :] == starters + solutions
    follows_its_numbers = False
    for cell in starters + solutions:
        if not follows_its_numbers:
            names.update(spoilt)
        run([cell], names)
        follows_its_numbers = cell.tags == ["starter"]
    verdicts = [re.search("not answered yet|not yet|✓", line)[0] for line in lines]
    assert verdicts == ["not answered yet"] * 2 + ["✓"] * 2


def test_the_error_at_the_kink_is_what_solution_7_4_says():
    for N in 2, 4, 10, 64:
        cells = hl.Cells.chebyshev(N)
        error = hl.histopolate(cells, averages=hl.cell_averages(np.abs, cells))(0)
        terms = (-1) ** np.arange(N // 2) * np.sin(np.arange(1, N // 2 + 1) * np.pi / N)
        assert error == pytest.approx(np.tan(np.pi / (2 * N)) / 2, rel=1e-10)
        assert error == pytest.approx(terms.sum() - terms[-1] / 2, rel=1e-10)


def test_a_check_is_folded_and_off_paper(shipped):
    checks = [cell for cell in code_cells(shipped) if "@self_check" in cell.source]
    assert len(checks) >= 2
    for cell in checks:
        assert cell.tags == ["starter", "notebook-only"] and cell.source.startswith("# Check")


def test_the_exercise_that_the_manual_adds(root, lines):
    page = (root / "docs/teaching.md").read_text("utf-8")
    page = page.partition("## Add an exercise with a check")[2].partition("\n## ")[0]
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)), {})
    assert lines == [
        "Exercise 3.6: not answered yet: first_entry returns no result",
        "the entry is 5\n✓ Exercise 3.6: right",
    ]
