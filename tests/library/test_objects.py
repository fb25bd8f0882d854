"""The library's objects behave as Python's do: by value, and with no change behind one's back."""

import copy
import os
import pickle
import subprocess
import sys

import pytest

import histolib as hl

MAKERS = [
    lambda: hl.families.nested(3),
    lambda: hl.families.elementary(3),
    lambda: hl.IntervalFamily([(0, 1), (0, 2), (0, 3)], 4),
    lambda: hl.Cells([(0, 1)]),
    lambda: hl.Cells([(0, 1)], (0, 1)),
    lambda: hl.Cells.chebyshev(4),
    lambda: hl.first_kind(4, 1e-18).cells,
    lambda: hl.first_kind(4, 1e-19).cells,
    lambda: hl.ProductCells([0, 1], [0, 2]),
    lambda: hl.ProductCells([0, 2], [0, 1]),
]


def test_families_and_cells_compare_by_value():
    for first in MAKERS:
        for second in MAKERS:
            assert (first() == second()) is (first is second)
        assert len({first(), first(), pickle.loads(pickle.dumps(first())), copy.copy(first())}) == 1
    arcs = hl.Cells.chebyshev(4)
    assert len({arcs, hl.Cells(arcs.intervals)}) == 1
    assert len({hl.Cells([(0.0, 1)]), hl.Cells([(-0.0, 1)])}) == 1


@pytest.mark.parametrize(
    "thing, name",
    [
        *((hl.first_kind(4, 0.3), name) for name in ("rho", "n", "basis", "cells", "weight")),
        (hl.first_kind(4, 0.3).cells, "rho"),
        (hl.ProductConfiguration(hl.sine(2, 0.3)), "weight"),
        (hl.families.nested(3), "pairs"),
        (hl.ProductCells([0, 1]), "axes"),
    ],
)
def test_what_defines_an_object_cannot_be_changed(thing, name):
    with pytest.raises(AttributeError):
        setattr(thing, name, 0.1)
    thing.remark = "a name of the user's own"
    thing.remark = "may still be set"


def test_the_ends_of_a_short_domain_are_shown_apart():
    cells = hl.Cells.from_edges([2460000.5, 2460001.5, 2460002.5])
    assert repr(cells) == "<2 cells on [2460000.5, 2460002.5]>"


@pytest.mark.parametrize("encoding, mark", [("utf-8", "✓"), ("cp1252", r"\u2713")])
def test_a_plain_script_prints_lines_of_text(encoding, mark):
    script = """
from histolib.companion import check, exact, exercises, plots
check.equal("A", "b", 1, 1)
exact.show({"p": exact.x + 1})
plots.show(plots.figure()[0], "A caption")
exercises.self_check("E")(lambda: [(1, 1, "")])()
"""
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    said = subprocess.check_output([sys.executable, "-c", script], env=environment)
    expected = [f"{mark} A: b  [exact]", "p = x + 1", "<A caption>", f"{mark} E: right"]
    assert said.decode(encoding).splitlines() == expected
