"""After Run All, a reader can rerun any cell, and set a parameter to what its comment allows."""

import os
import random
import re
from collections import Counter
from fractions import Fraction

import pytest
from sympy import Rational

from cell_runner import code_cells, defined_functions, depending_on, run
from histolib.companion import check, plots, sliders

FRACTIONS = [Rational(Fraction(f)) for f in ("-999/1000", "-9/10", "-1/2", "0", "1/2", "7/3", "40")]
EVERY_VALUE = bool(os.environ.get("HISTOLIB_EVERY_VALUE"))

# How many cells `changed_checks` alters, and in how many ways. Update this when a check is added.
CHANGED = {
    "01_introduction": (0, 0),  # none of its checks starts with a size or a weight of its own
    "02_unisolvence": (20, 21),
    "03_diagonal_gram": (13, 13),
    "04_diagonalization_criterion": (13, 13),
    "05_generalized_jacobi": (12, 12),
    "06_open_questions": (18, 19),
    "07_beyond_the_paper": (12, 12),
}


def test_no_cell_reads_a_name_that_another_rebinds(shipped):
    """An answer may bind any name, so the exercises have a test of their own."""
    cells = [c for c in code_cells(shipped) if not {"starter", "solution"} & set(c.tags)]
    count = Counter(name for cell in cells for name in cell.binds)
    reused = {name for name in count if count[name] > 1}
    assert [(c.source[:40], clash) for c in cells if (clash := (c.reads - c.binds) & reused)] == []
    assert not reused & set().union(*map(defined_functions, cells))


def allowed(comment, names):
    if match := re.fullmatch(r"a whole number from (-?\d+) to (.+)", comment):
        return list(range(int(match[1]), eval(match[2], names) + 1))
    return {"any fraction above -1": FRACTIONS, "any whole number from 0 on": [0, 1, 2**70]}[
        comment
    ]


def settings(lines, rng):
    """Yield all the lowest values, all the highest, and mixtures until each value has come up.

    A range of more than eight is sampled, unless HISTOLIB_EVERY_VALUE is set.
    """
    turn, longest = 0, 2
    while turn < longest:
        chosen = {}
        for name, comment in lines:
            values = allowed(comment, dict(chosen))
            middle = values[1:-1]
            random.Random(name).shuffle(middle)
            order = [
                values[0],
                values[-1],
                *middle[: None if EVERY_VALUE or len(values) < 9 else 2],
            ]
            chosen[name] = order[turn] if turn < len(order) else rng.choice(values)
            longest = max(longest, len(order))
        yield chosen
        turn += 1


def changed_checks(cell):
    """Yield the cell as a reader might change it: with a smaller size, or with another weight."""
    top = cell.source.partition("\n\n")[0]
    for size in re.finditer(r"^(?:N|[Nnkd]_max|N_all|N_broom) = (\d+)\b", top, re.M):
        smaller = int(size[1]) - 2  # which keeps its parity
        if smaller >= 3:
            yield cell.source[: size.start(1)] + str(smaller) + cell.source[size.end(1) :]
    for weight in re.finditer(r"^alpha, beta = (\d+, \d+)$", top, re.M):
        yield cell.source[: weight.start(1)] + "1, 1" + cell.source[weight.end(1) :]


def run_with_changed_checks(cells, names, printed):
    """Run all cells, each after its changed forms, which must pass under labels of their own.

    Return how many cells were changed, and in how many ways.
    """
    counts = []
    for cell in cells:
        variants = []
        if "check." in cell.source and "solution" not in cell.tags:
            variants = list(changed_checks(cell))
        reports = []
        for source in [*variants, cell.source]:
            printed.clear()
            exec(source, names)
            reports.append(tuple(printed))
        assert len(set(reports)) == len(reports), cell.source
        if variants:
            counts.append(len(variants))
    return len(counts), sum(counts)


def rerun_each_part(cells, names):
    """Rerun what depends on each cell of parameters, with the values that its comments allow."""
    parameters = [cell for cell in cells if "parameters" in cell.tags]
    assert parameters
    for cell in parameters:
        lines = [re.fullmatch(r"(\w+) = .+  # (.+)", s).groups() for s in cell.source.splitlines()]
        part = depending_on(cells, cell)
        assert part
        for chosen in settings(lines, random.Random(0)):
            print(chosen)
            names.update(chosen)
            run(part, names)


@pytest.mark.slow
def test_a_reader_can_change_each_check_and_each_parameter(shipped, monkeypatch):
    """The two share a test, so that the whole notebook runs only once."""
    for module in plots, sliders:
        monkeypatch.setattr(module, "show", lambda *arguments: None)
    cells, names, printed = code_cells(shipped), {}, []
    monkeypatch.setattr(check, "display", lambda data, **_: printed.append(data["text/plain"]))
    changed, ways = run_with_changed_checks(cells, names, printed)
    print(f"{shipped.stem}: changed {changed} cells, in {ways} ways")
    assert (changed, ways) == CHANGED[shipped.stem]
    rerun_each_part(cells, names)
