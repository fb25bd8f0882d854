"""What users stored with a released format still opens: tests/released holds such files."""

import pickle
import zipfile
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from packaging.version import Version

import histolib as hl
from histolib._tools.notebook import files
from histolib._tools.reproduce.ledger import NUMBERED, Ledger
from histolib.cli import main
from histolib.companion import exact
from web import paper_map

ARCHIVES = sorted(Path(__file__).parents[1].glob("released/version-*.zip"))
WEIGHT = hl.JacobiWeight(0.3, -0.4, 1)


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.stem)
def folder(tmp_path, request):
    zipfile.ZipFile(request.param).extractall(tmp_path)
    return tmp_path


@pytest.mark.slow
def test_the_notebooks_rerun_pass_and_print(folder, capsys):
    assert main(["reproduce", str(folder)]) == 0
    assert "38 of 38 numbered statements" in capsys.readouterr().out
    assert main(["handouts", str(folder)]) == 0
    for edition in "student", "teacher":
        printed = list(folder.glob(f"handouts/*-{edition}.pdf"))
        assert len(printed) == len(list(folder.glob("notebooks/*.ipynb"))) >= 6
    report = capsys.readouterr().out
    assert "kept" not in report and "withheld" not in report


def test_the_version_is_above_that_of_every_release(root, capsys):
    recorded = [zipfile.Path(archive, "VERSION") for archive in ARCHIVES]
    assert recorded[-1].exists()  # the first four, all 0.1.0, have no record
    for record in recorded:
        assert not record.exists() or Version(hl.__version__) > Version(record.read_text())
    assert metadata.version("histolib") == hl.__version__
    assert f"\nversion: {hl.__version__}\n" in (root / "CITATION.cff").read_text()
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"histolib {hl.__version__}\n"


@pytest.mark.slow
def test_an_exercises_notebook_of_version_5_is_renewed_unless_edited(root, tmp_path, capsys):
    zipfile.ZipFile(root / "tests/released/version-5.zip").extractall(tmp_path)
    untouched, edited = sorted(tmp_path.glob("handouts/*-exercises.ipynb"))
    work = edited.read_text("utf-8").replace("*Your answer.*", "Mine.", 1)
    edited.write_text(work, "utf-8")
    assert main(["handouts", str(tmp_path), "--only", "01", "--only", "03"]) == 0
    assert "histolib.zip" in untouched.read_text("utf-8")
    assert edited.read_text("utf-8") == work and f"kept     {edited}" in capsys.readouterr().out


def test_stored_records_are_read(folder):
    ledger = Ledger()
    for path in folder.glob("notebooks/*.ipynb"):
        ledger.read(path.stem, files.parse(path.read_bytes(), path.name).cells)
    assert ledger.holds() and ledger.ours("proved")[:2] in (
        ["Finding 1", "Finding 2"],
        ["Finding 6.1", "Finding 6.2"],  # from version 4 on
    )


def test_the_records_and_classes_that_version_3_added(root, tmp_path):
    zipfile.ZipFile(root / "tests/released/version-3.zip").extractall(tmp_path)
    paths = tmp_path.glob("notebooks/*.ipynb")
    cells = [cell for path in paths for cell in files.parse(path.read_bytes(), path.name).cells]
    ledger = Ledger()
    ledger.read("all", cells)
    assert [ledger.strongest(label) for label in NUMBERED].count("every N") == 11
    assert set(paper_map.graph(cells).predecessors("Theorem 4")) == {"Lemma 1", "Theorem 3"}
    old = pickle.loads((tmp_path / "objects.pickle").read_bytes())
    assert isinstance(old["arc"], exact.Arc) and 4 * old["arc"].half == 1
    assert old["inertia"] == exact.Inertia(negative=0, zero=1, positive=1)


def test_pickles_load_and_work(folder):
    with open(folder / "objects.pickle", "rb") as file:
        old = pickle.load(file)
    family, grid = hl.IntervalFamily([(0, 4), (1, 3), (1, 4), (2, 4)], 4), [-1, -0.6, -0.1, 0.5, 1]
    assert old["family"].inverse().tolist() == family.inverse().tolist()
    for name, cells in {
        "cells": hl.Cells([[0, 2], [1, 5]], (0, 5)),
        "chebyshev": hl.Cells.chebyshev(5, (0, 2)),
        "family_cells": family.cells(grid),
    }.items():
        averages = hl.cell_averages(lambda x: 2 * x + 1, old[name], old["weight"])
        assert averages == pytest.approx(hl.cell_averages(lambda x: 2 * x + 1, cells, WEIGHT))
        assert hl.histopolate(old[name], averages=averages, weight=WEIGHT)(1) == pytest.approx(3)
    assert old["basis"](0.3) == pytest.approx(hl.default_basis(WEIGHT, 4)(0.3))
    assert old["orthogonal"][3](0.3) == pytest.approx(
        hl.orthogonal_basis(family.cells(grid), None)[3](0.3)
    )
    for name, config in {
        "first_kind": hl.first_kind(4, 0.2),
        "sine": hl.sine(4, 0.3),
        "fourth_kind": hl.fourth_kind(4, 0.2),
        "transform": hl.transform_configuration("DCT-III", 4, 0.2),
        "product": hl.ProductConfiguration(hl.first_kind(2, 0.3), hl.sine(3, 0.2)),
    }.items():
        assert type(old[name]) is type(config)
        assert old[name].matrix() == pytest.approx(config.matrix())
    assert hl.cell_averages(old["surface"], old["boxes"]).ravel() == pytest.approx(
        np.arange(6) ** 2
    )
    assert old["modification"] == hl.generalized.Modification(0.3, -0.4, 1, 1, 0)
    assert old["correction"].shift == pytest.approx(0.2)
    assert isinstance(old["warning"], hl.AccuracyWarning) and isinstance(
        old["failure"], AssertionError
    )
