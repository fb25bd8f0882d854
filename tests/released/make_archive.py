"""Archive what a user of a release may have stored. docs/CONTRIBUTING.md says when and how.

Run this with a Python in which that release is installed:  python make_archive.py version-6.zip
"""

import base64
import io
import pickle
import sys
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path

import nbformat
import numpy as np
import sympy as sp
from PIL import Image

import histolib as hl
from histolib.cli import main
from histolib.companion import check, exact


def objects():
    """Return one object of each public class. test_released.py knows them by these names."""
    family = hl.IntervalFamily([(0, 4), (1, 3), (1, 4), (2, 4)], 4)
    family_cells = family.cells([-1, -0.6, -0.1, 0.5, 1])
    weight = hl.JacobiWeight(0.3, -0.4, 1)
    boxes = hl.ProductCells(hl.Cells.chebyshev(2), hl.Cells.chebyshev(3))
    return {
        "family": family,
        "cells": hl.Cells([[0, 2], [1, 5]], (0, 5)),
        "chebyshev": hl.Cells.chebyshev(5, (0, 2)),
        "family_cells": family_cells,
        "weight": weight,
        "basis": hl.default_basis(weight, 4),
        "orthogonal": hl.orthogonal_basis(family_cells, None),
        "first_kind": hl.first_kind(4, 0.2),
        "sine": hl.sine(4, 0.3),
        "fourth_kind": hl.fourth_kind(4, 0.2),
        "transform": hl.transform_configuration("DCT-III", 4, 0.2),
        "product": hl.ProductConfiguration(hl.first_kind(2, 0.3), hl.sine(3, 0.2)),
        "modification": hl.generalized.Modification(0.3, -0.4, 1, 1, 0),
        "warning": hl.AccuracyWarning("w"),
        "failure": check.CheckFailed("f"),
        "boxes": boxes,
        "surface": hl.histopolate(boxes, averages=np.arange(6).reshape(2, 3) ** 2),
        "correction": hl.criterion.correct_column([[3, 1], [1, -1]], 1),
        "arc": exact.Arc(sp.pi / 2, sp.Rational(1, 4)),
        "inertia": exact.Inertia(negative=0, zero=1, positive=1),
    }


def shrink_the_pictures(path):
    """Replace each picture by a grey dot, which keeps the archive small."""
    dot = io.BytesIO()
    Image.new("RGB", (26, 9), "grey").save(dot, "png")
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = base64.b64encode(dot.getvalue()).decode()
    nbformat.write(notebook, path)


def write_archive(target, folder):
    assert main(["handouts", str(folder), "--only", "01"]) == 0  # which copies the notebooks
    for path in folder.glob("notebooks/*.ipynb"):
        shrink_the_pictures(path)
    assert main(["handouts", str(folder), "--only", "01", "--only", "03", "--exercises"]) == 0
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects()))
    (folder / "VERSION").write_text(version("histolib"))

    patterns = "VERSION", "objects.pickle", "*/*.ipynb", "handouts/01*-exercises.pdf"
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED) as archive:
        for pattern in patterns:
            for path in sorted(folder.glob(pattern)):
                archive.write(path, path.relative_to(folder))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        write_archive(Path(sys.argv[1]), Path(empty))
