"""A self-check says how far an answer is, and gives nothing away."""

from fractions import Fraction
from functools import partial

import nbformat
import numpy as np
import pytest
import sympy as sp

from histolib.cli import main
from histolib.companion import check, exercises


@exercises.self_check("Exercise 1")
def try_1(halves, total=np.sum, numbers=(17, 38)):
    numbers = np.array(numbers)
    yield halves(numbers), numbers / 2, "look again"
    yield total(numbers), 55, "add again"


@pytest.fixture
def said(monkeypatch):
    shown = []
    monkeypatch.setattr(exercises, "display", lambda data, **_: shown.append(data))

    def say(*answers, **options):
        assert try_1(*answers, **options) is None
        return shown.pop()

    return say


def spoil(numbers):
    numbers *= 0
    return numbers


def crash(numbers):
    return np.linalg.inv(numbers)


@pytest.mark.parametrize(
    "answer",
    [
        lambda v: v / 2,
        lambda v: [Fraction(int(n), 2) for n in v],
        lambda v: sp.Matrix(v) / 2,
        lambda v: (v / 2)[:, None] + 0j,
        np.vectorize(lambda n: n / 2),
        lambda v: (n / 2 for n in v),
        lambda v: dict(enumerate(v / 2)).values(),
    ],
)
def test_a_right_answer_in_any_form(said, answer):
    assert said(answer)["text/plain"] == "✓ Exercise 1: right"


@pytest.mark.parametrize(
    ("answer", "start"),
    [
        (lambda v: ..., "not answered yet: <lambda> returns no result"),
        (lambda v: None, "not answered yet"),
        (lambda v: (1, ...), "not answered yet"),
        (..., "not answered yet"),
        (lambda v: v / 2 + 1e-6, "not yet: <lambda> is close; do not round"),
        (lambda v: v / 2 + 0.3, "not yet: look again"),
        (lambda v: v * np.nan, "not yet: <lambda> gives NaN"),
        (lambda v: ["a", "b"], "not yet: <lambda> gives text; return numbers"),
        (lambda v: [f"{n / 2:.1f}" for n in v], "not yet: <lambda> gives text; return numbers"),
        (lambda v: v * sp.Symbol("t"), "not yet: look again"),
        (spoil, "not yet: look again"),
        (lambda v: 8.5, "not yet: you give one value, and not 2 values"),
        (crash, 'not yet: crash stops at "return np.linalg.inv(numbers)", with LinAlgError'),
        (lambda: 1, "not yet: <lambda>() is called with 1 argument; keep those of the starter"),
        (lambda v, q: 1, "not yet: <lambda>(v, q) is called with 1 argument"),
        (partial(spoil), "not yet: look again"),
        (partial(crash), 'not yet: crash stops at "return np.linalg.inv(numbers)"'),
        (lambda v: (1 / 0 for n in v), "not yet: <lambda> stops with ZeroDivisionError"),
        ([4, 5], "not yet: the check cannot use what your answer gives (TypeError"),
    ],
)
def test_any_other_answer_raises_nothing_and_learns_no_value(said, answer, start):
    data = said(answer)
    assert data["text/plain"].startswith(f"Exercise 1: {start}")
    assert "8.5" not in str(data) and "19" not in str(data)
    with pytest.raises(check.CheckFailed, match="Exercise 1: the solution is not accepted"):
        try_1(answer, solution=True)


def test_a_later_part_is_reached_only_by_a_right_earlier_one(said):
    line = said(lambda v: v / 2, total=lambda v: ...)["text/plain"]
    assert line.endswith("returns no result. All before it is right")
    assert said(lambda v: v / 2, lambda v: 54)["text/plain"].endswith("add again")


def test_a_wrong_call_of_the_check_is_explained(said):
    assert said()["text/plain"].endswith("not yet: the call of the check leaves out halves")
    assert "not answered yet" in said(halves=...)["text/plain"]
    assert "the call of the check is not the starter's" in said(spoil, half=1)["text/plain"]


@pytest.fixture
def verdict(monkeypatch):
    """Judge an answer by some comparisons, and return the line."""
    shown = []
    monkeypatch.setattr(exercises, "display", lambda data, **_: shown.append(data["text/plain"]))

    def judge(comparisons, answer):
        exercises.self_check("E")(comparisons)(answer)
        return shown.pop()

    return judge


def test_an_argument_by_keyword_is_a_copy_too(verdict):
    def comparisons(answer):
        numbers = np.array([17.0, 38.0])
        yield answer(numbers=numbers), numbers, "look again"

    assert verdict(comparisons, spoil) == "E: not yet: look again"


def test_a_check_may_rely_on_a_list_or_on_an_error(verdict):
    def comparisons(answer):
        yield answer(2) + [5] == [0, 1, 5], True, "look again"
        with pytest.raises(TypeError):
            answer("two")

    assert verdict(comparisons, lambda n: list(range(n))) == "✓ E: right"


def test_a_formula_that_is_close_in_one_case_gets_its_pointer(verdict):
    def comparisons(answer):
        for t in 0.01, 1:
            yield answer(t), np.sin(t), f"it fails at {t}"

    assert verdict(comparisons, lambda t: t) == "E: not yet: it fails at 1"


def test_a_count_is_never_close(verdict):
    assert verdict(lambda answer: [(answer(), 1001, "count")], lambda: 1000) == "E: not yet: count"


def test_what_a_solution_prints_is_folded(said, capsys):
    data = said(lambda v: print("a<b") or v / 2, solution=True)
    assert data["text/plain"] == "a<b\n✓ Exercise 1: right" and not capsys.readouterr().out
    assert data["text/html"].startswith("<details>") and "a&lt;b" in data["text/html"]


def test_a_check_with_no_label_or_no_comparison_is_refused():
    with pytest.raises(ValueError, match="needs a label"):
        exercises.self_check(crash)
    with pytest.raises(ValueError, match="no comparison"):
        exercises.self_check("Exercise 1")(lambda: [])()


@pytest.mark.slow
def test_only_a_wrong_solution_fails_a_rerun(root, project, capsys):
    notebook = nbformat.read(root / "notebooks" / "03_diagonal_gram.ipynb", 4)
    tags = {"setup", "starter", "solution"}
    notebook.cells = [c for c in notebook.cells if tags & set(c.metadata.get("tags", []))]
    first, second = [c for c in notebook.cells if "raises-exception" in c.metadata.tags]
    first.source = "N, rho, check, sum = 1, 2, 3, 4\n1 / 0"
    second.source = second.source.replace("return ...", "return np.eye(N)")
    path = project / "notebooks" / "mine.ipynb"
    nbformat.write(notebook, path)
    assert main(["reproduce", str(project)]) == 0
    assert "Exercise 3.4: not yet" in path.read_text("utf-8")

    path.write_text(path.read_text("utf-8").replace("np.sqrt(2 / E)", "np.sqrt(3 / E)"), "utf-8")
    assert main(["reproduce", str(project)]) == 1
    assert "Exercise 3.3: the solution is not accepted" in capsys.readouterr().err
